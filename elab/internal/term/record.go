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
	"delc/kernel"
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
		return proj, kernel.FieldType(e.M, e.M.Lazy(of, c.Env), con, params, i)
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
		t, _ = e.applyTerm(call{c: c, x: x, fun: x, args: nil, want: typ}, e.Typed(c, t, found), found)
		return t
	}), typ), typ
}

func (e *Elaborator) tuple(c meta.Context, x *syntax.Tuple, want core.Value) core.Term {
	return e.whenKnown(c, x.Span(), want, meta.StructureTier, "this tuple", func(force bool) core.Term {
		typ := e.M.Force(want)
		var con *core.Constructor
		if n := meta.Blocker(typ); n == nil {
			if con, _ = e.record(c, x.Span(), want, typ, "this is a tuple, and no record is expected", "expected"); con == nil {
				return e.BrokenTerm(c)
			}
		} else if con = e.pair(); !force || con == nil || !e.IsFlexible(typ) {
			e.Wait(n)
			return nil
		} else {
			n := e.Scope.Entry("Pair")
			e.Scope.NoteUse(n, n.Symbols[len(n.Symbols)-1])
		}
		if e.ShortTuple(diag.Mismatch, x, con) {
			return e.BrokenTerm(c)
		}
		return e.construct(c, x, con, resolve.Nest(x, con.Fields), want)
	})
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
