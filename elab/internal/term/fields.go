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
	"delc/internal/syntax"
)

// recordLiteral elaborates `record { … }`. If nothing else tells its type, the names of its fields do.
func (e *Elaborator) recordLiteral(c meta.Context, x *syntax.RecordLit, want core.Value) core.Term {
	if x.Base != nil {
		return e.update(c, x, want)
	}
	var fitting []*scope.Symbol
	try := func(force bool) core.Term {
		typ := e.M.Force(want)
		var con *core.Constructor
		if force && e.IsFlexible(typ) {
			fitting = e.recordsWith(x.Fields)
		}
		if n := meta.Blocker(typ); n == nil {
			con, _ = e.record(c, x.Span(), want, typ, "this is a record, and none is expected", "expected")
		} else if force && len(fitting) == 1 {
			con = fitting[0].Global.Cons[0]
			e.Scope.NoteUse(e.Scope.Entry(fitting[0].Name), fitting[0])
		} else if e.Wait(n) {
			return nil
		}
		values := e.fieldValues(x, con)
		if values == nil {
			return e.BrokenTerm(c)
		}
		return e.inferringRest(c, x, con, values, want)
	}
	if t := try(false); t != nil {
		return t
	}
	return e.Postpone(c, x.Span(), want, meta.LastTier, try, func() bool {
		notes := []diag.Note{{Label: "note", Text: "no record in scope has exactly these fields"}}
		if len(fitting) > 1 {
			notes = nil
			for _, sym := range fitting {
				notes = append(notes, diag.Note{Label: "could be", Text: message.Names{Scope: e.Scope}.Global(sym.Global, false)})
			}
		}
		e.Errorf(diag.Unsolved, x.Span(), "cannot infer the type of this record", append(notes, message.Hint("give it, as in `(term : Type)`"))...)
		return true
	})
}

// recordIndex gives, for a set of fields, the names that may mean a record with exactly those.
type recordIndex struct {
	names map[string][]string
	own   int // how many of the module's own records it has read
}

func fieldsKey(names []string) string {
	slices.Sort(names)
	return strings.Join(names, " ")
}

// eachRecord calls visit for the complete records that a name means, with the key of their fields.
func (e *Elaborator) eachRecord(name string, visit func(sym *scope.Symbol, key string)) {
	for _, sym := range e.Scope.Entry(name).Symbols {
		if sym.Con > 0 || sym.Field > 0 || sym.Global == nil {
			continue
		}
		if sym.Ready(); sym.Global.Record && len(sym.Global.Cons) > 0 && !slices.Contains(e.Group, sym.Global) {
			visit(sym, fieldsKey(meta.FieldNames(sym.Global.Cons[0])))
		}
	}
}

// recordsWith returns the records in scope whose fields are exactly these.
func (e *Elaborator) recordsWith(fields []syntax.FieldValue) (found []*scope.Symbol) {
	x, own, horizon := &e.records, e.Scope.OwnRecords(), e.Scope.Horizon
	fresh := own[x.own:]
	if e.Scope.Horizon = 0; x.names == nil {
		x.names, fresh = map[string][]string{}, e.Scope.Names()
	}
	for _, name := range fresh {
		e.eachRecord(name, func(_ *scope.Symbol, key string) { x.names[key] = append(x.names[key], name) })
	}
	x.own, e.Scope.Horizon = len(own), horizon

	given := make([]string, len(fields))
	for i, f := range fields {
		given[i] = f.Name.Name
	}
	wanted := fieldsKey(given)
	for _, name := range slices.Compact(slices.Sorted(slices.Values(x.names[wanted]))) {
		e.eachRecord(name, func(sym *scope.Symbol, key string) {
			if key == wanted && !slices.ContainsFunc(found, func(other *scope.Symbol) bool { return other.Global == sym.Global }) {
				found = append(found, sym)
			}
		})
	}
	return found
}

// fieldValues returns what x gives for each field of con, in their order, with nil for those that it leaves out.
// It returns nil after an error, as it does if con is nil.
func (e *Elaborator) fieldValues(x *syntax.RecordLit, con *core.Constructor) []syntax.Expr {
	if con == nil {
		return nil
	}
	places := make(map[string]int, con.Fields)
	for i, name := range meta.FieldNames(con) {
		places[name] = i
	}
	values := make([]syntax.Expr, con.Fields)
	for _, f := range x.Fields {
		i, ok := places[f.Name.Name]
		if !ok {
			e.unknownField(f.Name, con)
			return nil
		}
		if values[i] != nil {
			e.Errorf(diag.Duplicate, f.Name.Span(), fmt.Sprintf("the field `%s` is given twice", f.Name.Name))
			return nil
		}
		values[i] = f.X
		e.NoteGlobal(f.Name.Span(), scope.Candidate{Target: scope.Target{Global: con.Data, Con: con, Field: i + 1}})
	}
	return values
}

func (e *Elaborator) construct(c meta.Context, x syntax.Expr, con *core.Constructor, values []syntax.Expr, want core.Value) core.Term {
	t, _ := e.applyTarget(&call{c: c, x: x, fun: resolve.NameAt(con.Name, x), args: resolve.Explicit(values...), want: want},
		scope.Target{Global: con.Data, Con: con})
	return t
}

// omitted is a field that a record leaves out. It is inferred as an implicit argument is.
type omitted struct {
	syntax.Expr
	name    string
	unknown *meta.Unknown
}

func (e *Elaborator) omitted(c meta.Context, x *omitted, want core.Value) core.Term {
	x.unknown = e.NewUnknown(c, meta.Implicit, x.name, x.Span(), want)
	x.unknown.Source = x.Expr
	return &x.unknown.Hole
}

// inferringRest builds a record, with unknowns for the fields that have no value. Those that stay unknown are missing.
func (e *Elaborator) inferringRest(c meta.Context, x *syntax.RecordLit, con *core.Constructor, values []syntax.Expr, want core.Value) core.Term {
	var left []*omitted
	for i, name := range meta.FieldNames(con) {
		if values[i] == nil {
			left = append(left, &omitted{Expr: resolve.NameAt(con.Name, x), name: name})
			values[i] = left[len(left)-1]
		}
	}
	t := e.construct(c, x, con, values, want)
	missing := func() (names []string) {
		for _, f := range left {
			if f.unknown != nil && e.IsFlexible(&f.unknown.Var) && e.Wait(meta.Blocker(e.M.Force(&f.unknown.Var))) {
				names = append(names, f.name)
			}
		}
		return names
	}
	if missing() != nil {
		e.Suspend(&meta.Job{Tier: meta.NoDefault, Run: func(bool) bool { return missing() == nil }, Stuck: func() bool {
			e.Errorf(diag.Mismatch, x.Span(), fmt.Sprintf("this %s lacks some of its fields", con.Data.Name),
				diag.Note{Label: "missing", Text: strings.Join(missing(), ", ")})
			return true
		}})
	}
	return t
}

// update elaborates `record r { x := a }` to `let r := … in make a r.y`.
func (e *Elaborator) update(c meta.Context, x *syntax.RecordLit, want core.Value) core.Term {
	m := e.M
	base, typ := e.Infer(c, x.Base)
	return e.whenKnown(c, x.Base.Span(), want, meta.StructureTier, "this record", func(force bool) core.Term {
		// Each of the two types is the other, unless something says otherwise: a field may change its type.
		if e.IsFlexible(m.Force(typ)) && meta.Blocker(m.Force(want)) == nil {
			e.Unify(c, x.Base, typ, want)
		}
		if e.Wait(meta.Blocker(m.Force(typ))) {
			return nil
		}
		con, params := e.record(c, x.Base.Span(), typ, m.Force(typ), "this is not a record, so it has no fields to replace", "its type")
		values := e.fieldValues(x, con)
		if values == nil {
			return e.BrokenTerm(c)
		}
		if e.IsFlexible(m.Force(want)) {
			e.Unify(c, x, typ, want)
		}
		let := &core.Let{Name: "r", Value: e.Typed(c, base, typ)}
		inner, r := c.Hidden("", typ, m.Lazy(base, c.Env))
		for i, name := range meta.FieldNames(con) {
			if values[i] == nil {
				written := &syntax.Dot{Loc: syntax.Loc(x.Base.Span()), X: x.Base, Name: resolve.Ident(name, x.Base.Span())}
				values[i] = &elaborated{written, &core.Proj{Of: inner.Term(r), Con: con, Field: i}, m.FieldType(r, con, params, i)}
			}
		}
		let.Body = e.construct(inner, x, con, values, want)
		return let
	})
}
