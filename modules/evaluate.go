package modules

import (
	"context"

	"delc/elab/query"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// Evaluating returns opts with what Run and Eval need of a check.
func Evaluating(opts Options) Options {
	opts.Proofs, opts.Keep = true, func(m *Module) bool { return m.Entry }
	return opts
}

// Value is a normal form and its type, as source text.
type Value struct{ Term, Type string }

// Main returns the entry module's declaration main, or nil. The check must have been Evaluating.
func (r *Result) Main() *core.Global {
	if m := r.Entry(); m != nil && m.Elab != nil {
		for _, d := range m.Elab.Decls {
			if d.Global != nil && d.Global.Name == "main" {
				return d.Global
			}
		}
	}
	return nil
}

// Run computes main. What goes wrong is added to r, and then ok is false.
func (r *Result) Run(ctx context.Context) (v Value, ok bool) {
	m, main := r.Entry(), r.Main()
	if m == nil {
		name := "Main"
		if home := r.runs[0].Root; home != nil && home.Manifest != nil {
			name = home.Manifest.Main
		}
		r.refuse(Invalid, diag.Manifest, "nothing to run: there is no module %s; name a file, or set main in dep.toml", name)
		return v, false
	}
	if main == nil {
		r.addIn(m, diag.Diagnostic{Code: diag.Scope, Message: "nothing to run: the module " + m.Name + " declares no main",
			Notes: hint("add one, such as: let main : Nat := 42")})
		return v, false
	}
	return r.evaluate(ctx, m, Diagnostic{Source: m.Source, File: m.File}, func(s *scope.Scope) (string, string, []diag.Diagnostic) {
		value, typ, ds := query.Run(s, main)
		for i := range ds {
			for _, d := range m.Elab.Decls {
				if d.Global == main && ds[i].Span == (diag.Span{}) {
					ds[i].Span = d.Span
				}
			}
		}
		return value, typ, ds
	})
}

// Eval computes a term in the scope of the entry module, as Run does main.
func (r *Result) Eval(ctx context.Context, term string) (v Value, ok bool) {
	return r.evaluate(ctx, r.Entry(), Diagnostic{Source: diag.NewSource("<term>", term)}, func(s *scope.Scope) (string, string, []diag.Diagnostic) {
		e, ds := syntax.ParseExpr(term)
		if diag.HasErrors(ds) {
			return "", "", ds
		}
		value, typ, more := query.Eval(s, e)
		return value, typ, append(ds, more...)
	})
}

// evaluate runs work within the limits, and adds its diagnostics at the given file.
func (r *Result) evaluate(ctx context.Context, m *Module, at Diagnostic, work func(*scope.Scope) (string, string, []diag.Diagnostic)) (v Value, ok bool) {
	defer r.guard()
	l := newLimiter(ctx, r.opts.MaxMemory)
	defer l.close()
	var ds []diag.Diagnostic
	l.watch(m.stop, func() { v.Term, v.Type, ds = work(m.Elab.Scope) })
	if stopped := m.stop.Swap(false); ctx.Err() != nil {
		r.interrupt()
		return v, false
	} else if stopped {
		ds = outOfMemory(ds, r.opts.MaxMemory)
	}
	for _, at.Diagnostic = range ds {
		r.add(at)
	}
	return v, !diag.HasErrors(ds)
}
