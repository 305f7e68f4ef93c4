package elab

import (
	"fmt"
	"slices"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

func natural(x *syntax.Number) core.Natural {
	if x.Big != nil {
		return core.FromBig(x.Big)
	}
	return core.Small(x.Small)
}

func natArg(x syntax.Expr, n core.Natural) syntax.Expr {
	return &elaborated{x, &core.Num{N: n}, core.Nat}
}

// number elaborates a numeral: a Nat or a Level as it is, and anything else through from_nat.
func (e *elaborator) number(c context, x *syntax.Number, want core.Value) core.Term {
	if typ := e.m.Force(want); typ == core.Value(core.Nat) || typ == core.Value(core.LevelType) {
		return &core.Num{N: natural(x)}
	}
	t := e.whenKnown(c, x.Span(), want, numeralTier, "this numeral", func(force bool) core.Term {
		typ := e.m.Force(want)
		switch n := blocker(typ); {
		case typ == core.Value(core.Nat) || typ == core.Value(core.LevelType):
			return &core.Num{N: natural(x)}
		case n == nil:
			t, _ := e.convert(c, x, "from_nat", want, natArg(x, natural(x)))
			return t
		case !force && e.wait(n):
			return nil
		}
		t, _ := e.conform(c, x, &core.Num{N: natural(x)}, core.Nat, want)
		return t
	})
	if hole, ok := t.(*core.Hole); ok && metaOf(hole.Meta).kind == pendingMeta {
		metaOf(hole.Meta).of = x
	}
	return t
}

// converted elaborates a negation, a decimal or a string, through the function that it stands for.
func (e *elaborator) converted(c context, x syntax.Expr, want core.Value) (core.Term, core.Value) {
	switch x := x.(type) {
	case *syntax.Decimal:
		return e.convert(c, x, "from_ratio", want, natArg(x, core.FromBig(x.Num)), natArg(x, core.FromBig(x.Den)))
	case *syntax.String:
		return e.convert(c, x, "from_chars", want, &codePoints{x})
	}
	operand := x.(*syntax.Neg).X
	if n, ok := operand.(*syntax.Number); ok && (e.declared(c, "from_neg") || !e.declared(c, "neg")) {
		return e.convert(c, x, "from_neg", want, natArg(n, natural(n)))
	}
	if !e.declared(c, "neg") && !e.scope.partial {
		e.errorf(diag.Scope, x.Span(), "`-` before a term stands for `neg`, which is not in scope",
			hint("a Nat has no negative; Std.Int has the integers"))
		return e.broken(c)
	}
	return e.application(c, x, nameAt("neg", x), explicit(operand), want)
}

func (e *elaborator) declared(c context, name string) bool {
	return c.lookup(name) != nil || len(e.scope.entry(name).symbols) > 0
}

func (e *elaborator) convert(c context, x syntax.Expr, name string, want core.Value, args ...syntax.Expr) (core.Term, core.Value) {
	a := call{c, x, nameAt(name, x), explicit(args...), want}
	defer func() { e.literal = nil }()
	if e.literal = x; c.lookup(name) != nil {
		return e.application(c, x, a.fun, a.args, want)
	}
	n := e.scope.entry(name)
	cands := candidates(nil, n.symbols, n)
	switch {
	case len(cands) > 0:
		return e.overloaded(a, cands)
	case len(n.symbols) > 0 || e.scope.partial:
		return e.broken(c)
	}
	e.noConversion(c, x, want)
	return e.broken(c)
}

// noConversion reports a literal that the expected type, which may be nil, has no function for.
func (e *elaborator) noConversion(c context, x syntax.Expr, want core.Value) core.Term {
	what, name, module := "a numeral", "from_nat", ""
	switch x.(type) {
	case *syntax.Neg:
		what, name, module = "a negative numeral", "from_neg", "Std.Int"
	case *syntax.Decimal:
		what, name, module = "a decimal", "from_ratio", "Std.F64"
	case *syntax.String:
		what, name, module = "a string", "from_chars", "Std.String"
	}
	if want == nil || blocker(e.m.Force(want)) != nil {
		return e.errorTerm(c, diag.Literal, x.Span(), "no type in scope has "+what+" as a literal",
			hint("import %s, or define `%s`", module, name))
	}
	typ := e.m.Force(want)
	if e.excused(typ) {
		return e.brokenTerm(c)
	}
	notes := []diag.Note{e.labelled(c, "expected", want), {Label: "found", Text: what}}
	if data, _ := datatype(typ); data != nil && data != core.Nat && data != core.Eq {
		notes = append(notes, hint("%s is read by `%s`, and none for this type is in scope", what, name))
	}
	return e.errorTerm(c, diag.Mismatch, x.Span(), what+" cannot have this type", notes...)
}

// codePoints is the argument of a string's conversion.
type codePoints struct{ *syntax.String }

func constructorNamed(data *core.Global, name string) *core.Constructor {
	if data == nil {
		return nil
	}
	if i := slices.IndexFunc(data.Cons, func(con *core.Constructor) bool { return con.Name == name }); i >= 0 {
		return data.Cons[i]
	}
	return nil
}

// codePoints builds a list by the constructors of its type, which need not be in scope.
func (e *elaborator) codePoints(c context, x *codePoints, want core.Value) core.Term {
	data, _ := datatype(e.m.Force(want))
	if constructorNamed(data, "[]") == nil || constructorNamed(data, "::") == nil {
		return e.errorTerm(c, diag.Mismatch, x.Span(), "`from_chars` must take a list, with the constructors `[]` and `::`",
			e.labelled(c, "it takes", want))
	}
	list := &syntax.List{Loc: x.Loc}
	for _, r := range x.Value {
		list.Elems = append(list.Elems, &syntax.Number{Loc: x.Loc, Small: uint64(r)})
	}
	return e.cells(c, list, data, want)
}

// list elaborates a list literal. It waits for its type if several kinds of list are in scope.
func (e *elaborator) list(c context, x *syntax.List, want core.Value) core.Term {
	name := "[]"
	if len(x.Elems) > 0 {
		name = "::"
	}
	n := e.scope.entry(name)
	if len(n.symbols) == 0 && c.lookup(name) == nil && !e.scope.partial {
		return e.errorTerm(c, diag.Scope, x.Span(), fmt.Sprintf("a list literal needs the constructor `%s`, which is not in scope", name),
			hint("import Std.List or Std.Vec"))
	}
	return e.whenKnown(c, x.Span(), want, ownTier, "this list", func(force bool) core.Term {
		typ := e.m.Force(want)
		if len(n.symbols) > 1 && !force && e.wait(blocker(typ)) {
			return nil
		}
		data, _ := datatype(typ)
		i := slices.IndexFunc(n.symbols, func(s *Symbol) bool { return s.Global == data && s.Con > 0 })
		if data != nil && i >= 0 && constructorNamed(data, "[]") != nil && c.lookup(name) == nil {
			e.scope.noteUse(n, n.symbols[i])
			if e.wrongLength(c, x, want) {
				return e.brokenTerm(c)
			}
			if len(x.Elems) == 0 {
				e.noteGlobal(x.Span(), candidate{target: target{g: data, con: constructorNamed(data, "[]")}})
			}
			return e.cells(c, x, data, want)
		}
		var args []syntax.Arg
		if len(x.Elems) > 0 {
			args = explicit(x.Elems[0], tail(x))
		}
		t, _ := e.application(c, x, nameAt(name, x), args, want)
		return t
	})
}

func tail(x *syntax.List) *syntax.List {
	rest := &syntax.List{Loc: x.Loc, Elems: x.Elems[1:]}
	if len(rest.Elems) > 0 {
		rest.Start = rest.Elems[0].Span().Start
	}
	return rest
}

// listCell stands for the rest of a list literal, and takes note of the type that it must have.
type listCell struct {
	*syntax.List
	want core.Value
}

// cells elaborates a list of the datatype data in a loop, since it may be very long.
func (e *elaborator) cells(c context, x *syntax.List, data *core.Global, want core.Value) core.Term {
	var result core.Term
	slot := &result
	cons := constructorNamed(data, "::")
	for len(x.Elems) > 0 {
		rest := &listCell{List: tail(x)}
		a := call{c, x, nameAt("::", x), explicit(x.Elems[0], rest), want}
		if !e.shapeOf(target{g: data, con: cons}).independent || !lastIsExplicit(cons) {
			a.args[1].X = rest.List // the type needs the value of the rest
			*slot, _ = e.applyTarget(a, target{g: data, con: cons})
			return result
		}
		*slot, _ = e.applyTarget(a, target{g: data, con: cons})
		cell, ok := (*slot).(*core.Con)
		if !ok || rest.want == nil {
			return result
		}
		slot, want = &cell.Fields[len(cell.Fields)-1], rest.want
		if next, _ := datatype(e.m.Force(want)); next != data {
			*slot = e.check(c, rest.List, want)
			return result
		}
		x = rest.List
	}
	*slot, _ = e.applyTarget(call{c, x, nameAt("[]", x), nil, want}, target{g: data, con: constructorNamed(data, "[]")})
	return result
}

func lastIsExplicit(con *core.Constructor) (explicit bool) {
	for pi, ok := con.Type.(*core.Pi); ok; pi, ok = pi.Cod.(*core.Pi) {
		explicit = !pi.Implicit
	}
	return explicit && explicitFields(con) == 2
}

// length returns the number of elements that a type fixes: its last index, if each :: adds one to that.
func (e *elaborator) length(typ core.Value) (n core.Natural, ok bool) {
	data, args := datatype(e.m.Force(typ))
	empty, cons := constructorNamed(data, "[]"), constructorNamed(data, "::")
	if empty == nil || cons == nil || data.Indices == 0 || !lastIndexIs(empty, 0) || !lastIndexIs(cons, 1) {
		return n, false
	}
	return e.closedNumber(args[len(args)-1])
}

func lastIndexIs(con *core.Constructor, successors uint64) bool {
	t := con.Type
	for range con.Fields {
		t = t.(*core.Pi).Cod
	}
	args := t.(*core.App).Args
	n, ok := args[len(args)-1].(*core.Num)
	return ok && n.N.Cmp(core.Small(successors)) == 0 && (n.Base == nil) == (successors == 0)
}

func elements(n core.Natural) string {
	if n.Cmp(core.Small(1)) == 0 {
		return "1 element"
	}
	return n.String() + " elements"
}

// wrongLength reports a list literal that is not as long as its type says.
func (e *elaborator) wrongLength(c context, x *syntax.List, want core.Value) bool {
	n, ok := e.length(want)
	if !ok || n.Cmp(core.Small(uint64(len(x.Elems)))) == 0 {
		return false
	}
	e.errorf(diag.Mismatch, x.Span(), fmt.Sprintf("expected %s but got %d", elements(n), len(x.Elems)), e.labelled(c, "expected", want))
	return true
}
