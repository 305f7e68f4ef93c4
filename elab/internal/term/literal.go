package term

import (
	"fmt"
	"slices"
	"strings"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/build"
	"delc/elab/internal/meta/inspect"
	"delc/elab/internal/resolve"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

func natArg(x syntax.Expr, n core.Natural) syntax.Expr {
	return &elaborated{x, &core.Num{N: n}, core.Nat}
}

// number elaborates a numeral: a Nat or a Level as it is, and anything else through from_nat.
func (e *Elaborator) number(c meta.Context, x *syntax.Number, want core.Value) core.Term {
	if typ := e.M.Force(want); typ == core.Value(core.Nat) || typ == core.Value(core.LevelType) {
		return e.Made.Num(resolve.Natural(x), nil)
	}
	t := e.whenKnown(c, x.Span(), want, meta.NumeralTier, "this numeral", func(force bool) core.Term {
		typ := e.M.Force(want)
		switch n := meta.Blocker(typ); {
		case typ == core.Value(core.Nat) || typ == core.Value(core.LevelType):
			return e.Made.Num(resolve.Natural(x), nil)
		case n == nil:
			t, _ := e.convert(c, x, "from_nat", want, natArg(x, resolve.Natural(x)))
			return t
		case !force && e.Wait(n):
			return nil
		}
		t, _ := e.conform(c, x, &core.Num{N: resolve.Natural(x)}, core.Nat, want)
		return t
	})
	if hole, ok := t.(*core.Hole); ok && meta.Of(hole.Meta).Kind == meta.Pending {
		meta.Of(hole.Meta).Source = resolve.Natural(x)
	}
	return t
}

// converted elaborates a negation, a decimal or a string, through the function that it stands for.
func (e *Elaborator) converted(c meta.Context, x syntax.Expr, want core.Value) (core.Term, core.Value) {
	switch x := x.(type) {
	case *syntax.Decimal:
		return e.convert(c, x, "from_ratio", want, natArg(x, core.FromBig(x.Num)), natArg(x, core.FromBig(x.Den)))
	case *syntax.String:
		return e.convert(c, x, "from_chars", want, &codePoints{x})
	}
	operand := x.(*syntax.Neg).X
	if n, ok := operand.(*syntax.Number); ok && (e.IsDeclared(c, "from_neg") || !e.IsDeclared(c, "neg")) {
		return e.convert(c, x, "from_neg", want, natArg(n, resolve.Natural(n)))
	}
	if !e.IsDeclared(c, "neg") && !e.Scope.Partial {
		e.Errorf(diag.Scope, x.Span(), "`-` before a term stands for `neg`, which is not in scope",
			message.Hint("a Nat has no negative; Std.Int has the integers"))
		return e.Broken(c)
	}
	return e.application(c, x, resolve.NameAt("neg", x), resolve.Explicit(operand), want)
}

func (e *Elaborator) convert(c meta.Context, x syntax.Expr, name string, want core.Value, args ...syntax.Expr) (core.Term, core.Value) {
	a := &call{c: c, x: x, fun: resolve.NameAt(name, x), args: resolve.Explicit(args...), want: want, literal: x}
	if k := e.crowdOf(c, name); k != nil {
		return e.crowded(a, k)
	}
	l, cands, known := e.Bare(c, name, e.meanings[:0])
	switch {
	case l != nil:
		return e.applyLocal(a, l)
	case len(cands) > 0:
		return e.overloaded(a, cands)
	case known || e.Scope.Partial:
		return e.Broken(c)
	}
	e.noConversion(c, x, want)
	return e.Broken(c)
}

// noConversion reports a literal that the expected type, which may be nil, has no function for.
func (e *Elaborator) noConversion(c meta.Context, x syntax.Expr, want core.Value) core.Term {
	what, name, module := "a numeral", "from_nat", ""
	switch x.(type) {
	case *syntax.Neg:
		what, name, module = "a negative numeral", "from_neg", "Std.Int"
	case *syntax.Decimal:
		what, name, module = "a decimal", "from_ratio", "Std.F64"
	case *syntax.String:
		what, name, module = "a string", "from_chars", "Std.String"
	}
	if want == nil || meta.Blocker(e.M.Force(want)) != nil {
		e.Report(diag.Diagnostic{Code: diag.Literal, Span: x.Span(), Message: "no type in scope has " + what + " as a literal",
			Notes: []diag.Note{message.Hint("import %s, or define `%s`", module, name)}, Fixes: diag.Importing(strings.Fields(module)...)})
		return e.BrokenTerm(c)
	}
	typ := e.M.Force(want)
	if e.Excused(typ) {
		return e.BrokenTerm(c)
	}
	notes := []diag.Note{e.Labelled(c, "expected", want), {Label: "found", Text: what}}
	if data, _ := meta.Datatype(typ); data != nil && data != core.Nat && data != core.Eq {
		notes = append(notes, message.Hint("%s is read by `%s`, and none for this type is in scope", what, name))
	}
	return e.ErrorTerm(c, diag.Mismatch, x.Span(), what+" cannot have this type", notes...)
}

// codePoints is the argument of a string's conversion.
type codePoints struct{ *syntax.String }

// codePoints builds a list by the constructors of its type, which need not be in scope.
func (e *Elaborator) codePoints(c meta.Context, x *codePoints, want core.Value) core.Term {
	data, _ := meta.Datatype(e.M.Force(want))
	if inspect.ConstructorNamed(data, "[]") == nil || inspect.ConstructorNamed(data, "::") == nil {
		return e.ErrorTerm(c, diag.Mismatch, x.Span(), "`from_chars` must take a list, with the constructors `[]` and `::`",
			e.Labelled(c, "it takes", want))
	}
	points := []rune(x.Value)
	list, numbers := &syntax.List{Loc: x.Loc, Elems: make([]syntax.Expr, len(points))}, make([]syntax.Number, len(points))
	for i, r := range points {
		numbers[i], list.Elems[i] = syntax.Number{Loc: x.Loc, Small: uint64(r)}, &numbers[i]
	}
	return e.cells(c, list, data, want)
}

// list elaborates a list literal. It waits for its type if several kinds of list are in scope.
func (e *Elaborator) list(c meta.Context, x *syntax.List, want core.Value) core.Term {
	name := "[]"
	if len(x.Elems) > 0 {
		name = "::"
	}
	n := e.Scope.Entry(name)
	if len(n.Symbols) == 0 && c.Lookup(name) == nil && !e.Scope.Partial {
		e.Report(diag.Diagnostic{Code: diag.Scope, Span: x.Span(), Message: fmt.Sprintf("a list literal needs the constructor `%s`, which is not in scope", name),
			Notes: []diag.Note{message.Hint("import Std.List or Std.Vec")}, Fixes: diag.Importing("Std.List", "Std.Vec")})
		return e.BrokenTerm(c)
	}
	return e.whenKnown(c, x.Span(), want, meta.OwnTier, "this list", func(force bool) core.Term {
		typ := e.M.Force(want)
		if len(n.Symbols) > 1 && !force && e.Wait(meta.Blocker(typ)) {
			return nil
		}
		data, _ := meta.Datatype(typ)
		i := slices.IndexFunc(n.Symbols, func(s *scope.Symbol) bool { return s.Global == data && s.Con > 0 })
		if data != nil && i >= 0 && inspect.ConstructorNamed(data, "[]") != nil && c.Lookup(name) == nil {
			e.Scope.NoteUse(n, n.Symbols[i])
			if !e.Hasty && e.wrongLength(c, x, want) {
				return e.BrokenTerm(c)
			}
			if len(x.Elems) == 0 {
				e.NoteGlobal(x.Span(), scope.Candidate{Target: scope.Target{Global: data, Con: inspect.ConstructorNamed(data, "[]")}})
			}
			return e.cells(c, x, data, want)
		}
		var args []syntax.Arg
		if len(x.Elems) > 0 {
			args = resolve.Explicit(x.Elems[0], resolve.Tail(x))
		}
		t, _ := e.application(c, x, resolve.NameAt(name, x), args, want)
		return t
	})
}

// listCell stands for the rest of a list literal, and takes note of the type that it must have.
type listCell struct {
	*syntax.List
	want core.Value
}

// cells elaborates a list of the datatype data in a loop, since it may be very long.
func (e *Elaborator) cells(c meta.Context, x *syntax.List, data *core.Global, want core.Value) core.Term {
	var result core.Term
	slot := &result
	cons := inspect.ConstructorNamed(data, "::")
	if elem := e.elementType(cons, want); elem != nil {
		cells, fields := make([]core.Con, len(x.Elems)), make([]core.Term, 2*len(x.Elems))
		for i, written := range x.Elems {
			fields[2*i] = e.Check(c, written, elem)
			cells[i] = core.Con{Con: cons, Fields: fields[2*i : 2*i+2 : 2*i+2]}
			*slot, slot = &cells[i], &fields[2*i+1]
		}
		x = &syntax.List{Loc: x.Loc}
	}
	for len(x.Elems) > 0 {
		rest := &listCell{List: resolve.Tail(x)}
		a := &call{c: c, x: x, fun: resolve.NameAt("::", x), args: resolve.Explicit(x.Elems[0], rest), want: want}
		if !e.independent(cons) || !lastIsExplicit(cons) {
			a.args[1].X = rest.List // the type needs the value of the rest
			*slot, _ = e.applyTarget(a, scope.Target{Global: data, Con: cons})
			return result
		}
		*slot, _ = e.applyTarget(a, scope.Target{Global: data, Con: cons})
		cell, ok := (*slot).(*core.Con)
		if !ok || rest.want == nil {
			return result
		}
		slot, want = &cell.Fields[len(cell.Fields)-1], rest.want
		if next, _ := meta.Datatype(e.M.Force(want)); next != data {
			*slot = e.Check(c, rest.List, want)
			return result
		}
		x = rest.List
	}
	*slot, _ = e.applyTarget(&call{c: c, x: x, fun: resolve.NameAt("[]", x), args: nil, want: want}, scope.Target{Global: data, Con: inspect.ConstructorNamed(data, "[]")})
	return result
}

// elementType returns the one type of all the elements of a list of the type want, if cons is written as that of List is; or nil.
func (e *Elaborator) elementType(cons *core.Constructor, want core.Value) core.Value {
	data, params := meta.Datatype(e.M.Force(want))
	if data != cons.Data || data.Indices > 0 || cons.Fields != 2 || inspect.ExplicitFields(cons) != 2 {
		return nil
	}
	head := cons.Type.(*core.Pi)
	rest := head.Cod.(*core.Pi).Dom
	if app, ok := rest.(*core.App); ok && slices.Equal(app.Args, build.Variables(data.Params, 1)) {
		rest = app.Fun
	}
	if rest != core.Term(data) {
		return nil
	}
	return e.M.Under(head.Dom, nil, params...)
}

func lastIsExplicit(con *core.Constructor) (explicit bool) {
	for pi, ok := con.Type.(*core.Pi); ok; pi, ok = pi.Cod.(*core.Pi) {
		explicit = !pi.Implicit
	}
	return explicit && inspect.ExplicitFields(con) == 2
}

// wrongLength reports a list literal that is not as long as its type says.
func (e *Elaborator) wrongLength(c meta.Context, x *syntax.List, want core.Value) bool {
	n, ok := e.Length(want)
	if !ok || n.Cmp(core.Small(uint64(len(x.Elems)))) == 0 {
		return false
	}
	e.Errorf(diag.Mismatch, x.Span(), fmt.Sprintf("expected %s but got %d", message.Elements(n), len(x.Elems)), e.Labelled(c, "expected", want))
	return true
}
