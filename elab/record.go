package elab

import (
	"fmt"
	"slices"
	"strings"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/kernel"
)

func fieldNames(con *core.Constructor) []string {
	names := make([]string, con.Fields)
	t := con.Type
	for i := range names {
		pi := t.(*core.Pi)
		names[i], t = pi.Name, pi.Cod
	}
	return names
}

// record returns the constructor and parameters of a forced record type; or nil, having reported that.
func (e *elaborator) record(c context, span diag.Span, typ, forced core.Value, message, label string, advice ...diag.Note) (*core.Constructor, []core.Value) {
	switch data, params := datatype(forced); {
	case data != nil && slices.Contains(e.group, data):
		e.incomplete(span, data)
	case data != nil && data.Record:
		return data.Cons[0], params
	case !e.excused(forced):
		e.errorf(diag.Mismatch, span, message, append([]diag.Note{e.labelled(c, label, typ)}, advice...)...)
	}
	return nil, nil
}

func (e *elaborator) unknownField(name syntax.Ident, con *core.Constructor) {
	names := fieldNames(con)
	e.report(suggest(diag.Diagnostic{Code: diag.Scope, Span: name.Span(),
		Message: fmt.Sprintf("the record %s has no field `%s`", con.Data.Name, name.Name),
		Notes:   []diag.Note{{Label: "fields", Text: strings.Join(names, ", ")}}}, name.Name, names))
}

// field elaborates p.x, once the type of p is known.
func (e *elaborator) field(c context, x *syntax.Dot) (core.Term, core.Value) {
	of, ofType := e.infer(c, x.X)
	project := func() (core.Term, core.Value) {
		con, params := e.record(c, x.X.Span(), ofType, e.m.Force(ofType),
			fmt.Sprintf("this is not a record, so it has no field `%s`", x.Name.Name), "its type", e.methodAdvice(c, x, ofType)...)
		if con == nil {
			return e.broken(c)
		}
		i := slices.Index(fieldNames(con), x.Name.Name)
		if i < 0 {
			e.unknownField(x.Name, con)
			return e.broken(c)
		}
		e.noteGlobal(x.Name.Span(), candidate{target: target{con.Data, con, i + 1}})
		proj := &core.Proj{Of: e.typed(c, of, ofType), Con: con, Field: i}
		return proj, kernel.FieldType(e.m, e.m.Lazy(of, c.env), con, params, i)
	}
	if blocker(e.m.Force(ofType)) == nil {
		return project()
	}
	typ := e.newType(c, x.Span())
	return e.typed(c, e.whenKnown(c, x.X.Span(), typ, noDefault, "this record", func(bool) core.Term {
		if e.wait(blocker(e.m.Force(ofType))) {
			return nil
		}
		t, found := project()
		t, _ = e.applyTerm(call{c, x, x, nil, typ}, e.typed(c, t, found), found)
		return t
	}), typ), typ
}

// nest fits the elements of a tuple, or of a tuple pattern, to n fields: the last takes the rest.
func nest(x *syntax.Tuple, n int) []syntax.Expr {
	if len(x.Elems) == n {
		return x.Elems
	}
	rest := x.Elems[n-1:]
	return append(slices.Clone(x.Elems[:n-1]), &syntax.Tuple{Loc: syntax.Loc(rest[0].Span().To(x.Span())), Elems: rest})
}

func (e *elaborator) shortTuple(code diag.Code, x *syntax.Tuple, con *core.Constructor) bool {
	if len(x.Elems) < con.Fields {
		e.errorf(code, x.Span(), fmt.Sprintf("the record %s has %d fields, and this tuple has %d", con.Data.Name, con.Fields, len(x.Elems)),
			diag.Note{Label: "fields", Text: strings.Join(fieldNames(con), ", ")})
	}
	return len(x.Elems) < con.Fields
}

func (e *elaborator) tuple(c context, x *syntax.Tuple, want core.Value) core.Term {
	return e.whenKnown(c, x.Span(), want, structureTier, "this tuple", func(force bool) core.Term {
		typ := e.m.Force(want)
		var con *core.Constructor
		if n := blocker(typ); n == nil {
			if con, _ = e.record(c, x.Span(), want, typ, "this is a tuple, and no record is expected", "expected"); con == nil {
				return e.brokenTerm(c)
			}
		} else if con = e.pair(); !force || con == nil || !e.asFlex(typ).solvable() {
			e.wait(n)
			return nil
		} else {
			n := e.scope.entry("Pair")
			e.scope.noteUse(n, n.symbols[len(n.symbols)-1])
		}
		if e.shortTuple(diag.Mismatch, x, con) {
			return e.brokenTerm(c)
		}
		t, _ := e.applyTarget(call{c, x, nameAt(con.Name, x), explicit(nest(x, con.Fields)...), want}, target{g: con.Data, con: con})
		return t
	})
}

// pair returns the constructor of the one record Pair in scope, or of the file's own; or nil.
func (e *elaborator) pair() *core.Constructor {
	n := e.scope.entry("Pair")
	if len(n.symbols) != 1 && len(n.own()) != 1 {
		return nil
	}
	s := n.symbols[len(n.symbols)-1]
	if s.load(); s.Global == nil || !s.Global.Record || len(s.Global.Cons) == 0 {
		return nil
	}
	return s.Global.Cons[0]
}

func (e *elaborator) recordLiteral(c context, x *syntax.RecordLit, want core.Value) core.Term {
	return e.whenKnown(c, x.Span(), want, noDefault, "this record", func(bool) core.Term {
		typ := e.m.Force(want)
		if e.wait(blocker(typ)) {
			return nil
		}
		con, _ := e.record(c, x.Span(), want, typ, "this is a record, and none is expected", "expected")
		if con == nil {
			return e.brokenTerm(c)
		}
		names := fieldNames(con)
		values := make([]syntax.Expr, len(names))
		for _, f := range x.Fields {
			i := slices.Index(names, f.Name.Name)
			if i < 0 {
				e.unknownField(f.Name, con)
				return e.brokenTerm(c)
			}
			if values[i] != nil {
				return e.errorTerm(c, diag.Duplicate, f.Name.Span(), fmt.Sprintf("the field `%s` is given twice", f.Name.Name))
			}
			values[i] = f.X
			e.noteGlobal(f.Name.Span(), candidate{target: target{con.Data, con, i + 1}})
		}
		var missing []string
		for i, v := range values {
			if v == nil {
				missing = append(missing, names[i])
			}
		}
		if missing != nil {
			return e.errorTerm(c, diag.Mismatch, x.Span(), fmt.Sprintf("this %s lacks some of its fields", con.Data.Name),
				diag.Note{Label: "missing", Text: strings.Join(missing, ", ")})
		}
		t, _ := e.applyTarget(call{c, x, nameAt(con.Name, x), explicit(values...), want}, target{g: con.Data, con: con})
		return t
	})
}
