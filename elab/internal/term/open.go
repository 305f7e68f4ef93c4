package term

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/internal/resolve"
	"delc/elab/internal/variable"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/syntax"
)

// openIn elaborates `import r in t`, once the type of r is known.
func (e *Elaborator) openIn(c meta.Context, x *syntax.OpenIn, want core.Value) core.Term {
	record, typ := e.Infer(c, x.Open.Record)
	return e.whenKnown(c, x.Open.Record.Span(), want, meta.NoDefault, "this record", func(bool) core.Term {
		if n := meta.Blocker(e.M.Force(typ)); n != nil && n.Kind != meta.Broken && e.Wait(n) {
			return nil
		}
		inner, ok := e.importFields(c, x.Open, record, typ)
		if !ok {
			return e.BrokenTerm(c)
		}
		return e.Check(inner, x.Body, want)
	})
}

// ImportRecord returns c with the names that an import at the start of a block brings.
func (e *Elaborator) ImportRecord(c meta.Context, open *syntax.Open) meta.Context {
	record, typ := e.Infer(c, open.Record)
	if meta.Blocker(e.M.Force(typ)) != nil {
		e.ApplyDefaults(meta.OwnTier)
	}
	c, _ = e.importFields(c, open, record, typ)
	return c
}

func (e *Elaborator) importFields(c meta.Context, open *syntax.Open, record core.Term, typ core.Value) (_ meta.Context, ok bool) {
	con, params := e.record(c, open.Record.Span(), typ, e.M.Force(typ), "this is not a record, so it has no fields to import", "its type")
	if con == nil {
		e.Fail()
		return c, false
	}
	value, fields := e.M.Eval(record, c.Env), meta.FieldNames(con)
	ok = true
	for i, name := range open.Names {
		field := slices.Index(fields, name.Name)
		if field < 0 {
			e.unknownField(name, con)
			ok = false
			continue
		}
		target, brought := scope.Target{Global: con.Data, Con: con, Field: field + 1}, variable.Brought(open.Selection, i)
		if e.NoteGlobal(name.Span(), scope.Candidate{Target: target}); brought != name {
			e.NoteGlobal(brought.Span(), scope.Candidate{Target: target, As: brought.Name})
		}
		if open.Only {
			c = e.ImportField(c, brought, value, con, params, field)
		}
	}
	for field, name := range fields {
		if !open.Only && !slices.ContainsFunc(open.Names, func(hidden syntax.Ident) bool { return hidden.Name == name }) {
			c = e.ImportField(c, resolve.Ident(name, open.Span()), value, con, params, field)
		}
	}
	return c, ok
}
