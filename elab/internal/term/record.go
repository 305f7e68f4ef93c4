package term

import (
	"fmt"
	"slices"
	"strings"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/resolve"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// record returns the constructor and parameters of a forced record type; or nil, having reported that.
func (e *Elaborator) record(c meta.Context, span diag.Span, typ, forced core.Value, message, label string, advice ...diag.Note) (*core.Constructor, []core.Value) {
	switch data, params := meta.Datatype(forced); {
	case data != nil && slices.Contains(e.Group, data):
		e.Incomplete(span, data)
	case data != nil && data.Record:
		return data.Cons[0], params
	case !e.Excused(forced):
		e.Errorf(diag.Mismatch, span, message, append([]diag.Note{e.Labelled(c, label, typ)}, advice...)...)
	}
	return nil, nil
}

func (e *Elaborator) unknownField(name syntax.Ident, con *core.Constructor) {
	names := meta.FieldNames(con)
	e.Report(message.Suggest(diag.Diagnostic{Code: diag.Scope, Span: name.Span(),
		Message: fmt.Sprintf("the record %s has no field `%s`", con.Data.Name, name.Name),
		Notes:   []diag.Note{{Label: "fields", Text: strings.Join(names, ", ")}}}, name.Name, names))
}

// methodAdvice is for a function that is written after its argument, whose type is typ, like a field.
func (e *Elaborator) methodAdvice(c meta.Context, x *syntax.Dot, typ core.Value) []diag.Note {
	if data, _ := meta.Datatype(e.M.Force(typ)); data != nil && data.Record || !e.IsDeclared(c, x.Name.Name) {
		return nil
	}
	return []diag.Note{message.Hint("a function comes before its argument: `%s …`", pretty.Bracketed(x.Name.Name))}
}

// fieldIndex returns the position of a record's field, or -1.
func (e *Elaborator) fieldIndex(con *core.Constructor, name string) int {
	if e.fields[con] == nil {
		if e.fields == nil {
			e.fields = map[*core.Constructor]map[string]int{}
		}
		e.fields[con] = map[string]int{}
		for i, field := range slices.Backward(meta.FieldNames(con)) {
			e.fields[con][field] = i + 1
		}
	}
	return e.fields[con][name] - 1
}

// field elaborates p.x, once the type of p is known.
func (e *Elaborator) field(c meta.Context, x *syntax.Dot) (core.Term, core.Value) {
	of, ofType := e.Infer(c, x.X)
	project := func() (core.Term, core.Value) {
		con, params := e.record(c, x.X.Span(), ofType, e.M.Force(ofType),
			fmt.Sprintf("this is not a record, so it has no field `%s`", x.Name.Name), "its type", e.methodAdvice(c, x, ofType)...)
		if con == nil {
			return e.Broken(c)
		}
		i := e.fieldIndex(con, x.Name.Name)
		if i < 0 {
			e.unknownField(x.Name, con)
			return e.Broken(c)
		}
		e.NoteGlobal(x.Name.Span(), scope.Candidate{Target: scope.Target{Global: con.Data, Con: con, Field: i + 1}})
		proj := &core.Proj{Of: e.Typed(c, of, ofType), Con: con, Field: i}
		return proj, e.M.FieldType(e.M.Lazy(of, c.Env), con, params, i)
	}
	if meta.Blocker(e.M.Force(ofType)) == nil {
		return project()
	}
	typ := e.NewType(c, x.Span())
	return e.Typed(c, e.whenKnown(c, x.X.Span(), typ, meta.NoDefault, "this record", func(bool) core.Term {
		if e.Wait(meta.Blocker(e.M.Force(ofType))) {
			return nil
		}
		t, found := project()
		t, _ = e.applyTerm(&call{c: c, x: x, fun: x, args: nil, want: typ}, e.Typed(c, t, found), found)
		return t
	}), typ), typ
}

// tuple elaborates a tuple. If nothing tells its type, it is a Pair; of a type that is stuck, that is the last guess.
func (e *Elaborator) tuple(c meta.Context, x *syntax.Tuple, want core.Value) core.Term {
	try := func(force bool) core.Term {
		typ := e.M.Force(want)
		var con *core.Constructor
		if n := meta.Blocker(typ); n == nil {
			if con, _ = e.record(c, x.Span(), want, typ, "this is a tuple, and no record is expected", "expected"); con == nil {
				return e.BrokenTerm(c)
			}
		} else if con = e.pair(); !force || con == nil || !e.IsFlexible(typ) {
			if force && con != nil && n.Solvable() {
				e.guessPairs(c, x, want)
			}
			e.Wait(n)
			return nil
		} else {
			e.usePair()
		}
		if e.ShortTuple(diag.Mismatch, x, con) {
			return e.BrokenTerm(c)
		}
		return e.construct(c, x, con, resolve.Nest(x, con.Fields), want)
	}
	if t := try(false); t != nil {
		return t
	}
	return e.Postpone(c, x.Span(), want, meta.StructureTier, try, func() bool {
		notes := []diag.Note{message.Hint("give it, as in `(term : Type)`")}
		if e.pair() == nil {
			notes = append(notes, diag.Note{Label: "note", Text: "a tuple with no type is a `Pair`, if one record of that name is in scope; `import Std` brings one"})
		}
		e.Errorf(diag.Unsolved, x.Span(), "cannot infer the type of this tuple", notes...)
		e.brokenCall(&call{c: c, args: resolve.Explicit(x.Elems...)})
		return true
	})
}

// guessPairs has typ made a Pair, and likewise the types of the tuples inside x, wherever nothing else tells them.
func (e *Elaborator) guessPairs(c meta.Context, x syntax.Expr, typ core.Value) {
	tuple, ok := resolve.Unparen(x).(*syntax.Tuple)
	if !ok {
		return
	}
	m := e.M
	e.Suspend(&meta.Job{Tier: meta.GuessTier, Run: func(force bool) bool {
		if !force {
			return false
		}
		known := m.Force(typ)
		if n, con := meta.Blocker(known), e.pair(); n != nil && n.Solvable() && con != nil && takesTwoTypes(con.Data) {
			e.usePair()
			pair, _ := e.applyTarget(&call{c: c, x: x, fun: resolve.NameAt("Pair", x), args: e.elementTypes(c, tuple)}, scope.Target{Global: con.Data})
			known = m.Force(m.Eval(pair, c.Env))
			e.Unify(c, x, known, typ)
		}
		if data, params := meta.Datatype(known); data != nil && data.Record && len(data.Cons) > 0 && len(tuple.Elems) >= data.Cons[0].Fields {
			whole := core.Fresh("")
			for i, elem := range resolve.Nest(tuple, data.Cons[0].Fields) {
				// A type that may depend on the other fields is none that c can state.
				field := m.FieldType(whole, data.Cons[0], params, i)
				if search := (core.Occurrence{M: m, Wanted: func(v core.Value) bool { return v == core.Value(whole) }}); !search.In(field) {
					e.guessPairs(c, elem, field)
				}
			}
		}
		return true
	}})
}

// elementTypes returns unknowns for the types of the first element of x and of the rest.
func (e *Elaborator) elementTypes(c meta.Context, x *syntax.Tuple) (types []syntax.Arg) {
	for _, elem := range resolve.Nest(x, 2) {
		n := e.NewUnknown(c, meta.TermType, "", elem.Span(), e.NewSort(c, elem.Span()))
		if _, ok := elem.(*syntax.Name); ok {
			n.Kind, n.Name = meta.BinderType, "_"
		}
		types = append(types, syntax.Arg{X: &elaborated{elem, &n.Hole, n.Type}})
	}
	return types
}

// takesTwoTypes reports whether the explicit parameters of data are two types.
func takesTwoTypes(data *core.Global) bool {
	n := 0
	for pi, ok := data.Type.(*core.Pi); ok; pi, ok = pi.Cod.(*core.Pi) {
		if _, isType := pi.Dom.(*core.Sort); !pi.Implicit && !isType {
			return false
		} else if !pi.Implicit {
			n++
		}
	}
	return n == 2
}

func (e *Elaborator) usePair() {
	n := e.Scope.Entry("Pair")
	e.Scope.NoteUse(n, n.Symbols[len(n.Symbols)-1])
}

// pair returns the constructor of the one record Pair in scope, or of the file's own; or nil.
func (e *Elaborator) pair() *core.Constructor {
	n := e.Scope.Entry("Pair")
	if len(n.Symbols) != 1 && len(n.Own()) != 1 {
		return nil
	}
	s := n.Symbols[len(n.Symbols)-1]
	if s.Ready(); s.Global == nil || !s.Global.Record || len(s.Global.Cons) == 0 {
		return nil
	}
	return s.Global.Cons[0]
}
