package browse

import (
	"context"

	"delc/elab/query"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/modules/engine"
)

// Evaluating returns opts with what Run and Eval need of a check.
func Evaluating(opts engine.Options) engine.Options {
	opts.Proofs, opts.Keep = true, func(m *engine.Module) bool { return m.Entry }
	return opts
}

// Value is a normal form and its type, as source text.
type Value struct{ Term, Type string }

// Main returns the entry module's declaration main, or nil. The check must have been Evaluating.
func Main(r *engine.Result) *core.Global {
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
func Run(ctx context.Context, r *engine.Result) (v Value, ok bool) {
	m, main := r.Entry(), Main(r)
	if m == nil {
		name := "Main"
		if home := r.Runs()[0].Root; home != nil && home.Manifest != nil {
			name = home.Manifest.Main
		}
		r.Refuse(engine.Invalid, diag.Manifest, "nothing to run: there is no module %s; name a file, or set main in dep.toml", name)
		return v, false
	}
	if main == nil {
		r.AddIn(m, diag.Diagnostic{Code: diag.Scope, Message: "nothing to run: the module " + m.Name + " declares no main",
			Notes: diag.Hint("add one, such as: let main : Nat := 42")})
		return v, false
	}
	return evaluate(ctx, r, m, engine.Diagnostic{Source: m.Source, File: m.File}, func(s *scope.Scope) (string, string, []diag.Diagnostic) {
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
func Eval(ctx context.Context, r *engine.Result, term string) (v Value, ok bool) {
	return evaluate(ctx, r, r.Entry(), engine.Diagnostic{Source: diag.NewSource("<term>", term)}, func(s *scope.Scope) (string, string, []diag.Diagnostic) {
		e, ds := syntax.ParseExpr(term)
		if diag.HasErrors(ds) {
			return "", "", ds
		}
		value, typ, more := query.Eval(s, e)
		return value, typ, append(ds, more...)
	})
}

// InScope runs work in the scope of the entry module, within the limits, and returns what went
// wrong. It leaves r as it is. The check must have been Evaluating.
func InScope(ctx context.Context, r *engine.Result, work func(*scope.Scope) []diag.Diagnostic) (ds []diag.Diagnostic) {
	aside := engine.NewResult(r.Options())
	evaluate(ctx, aside, r.Entry(), engine.Diagnostic{}, func(s *scope.Scope) (string, string, []diag.Diagnostic) { return "", "", work(s) })
	for _, d := range aside.Diagnostics {
		ds = append(ds, d.Diagnostic)
	}
	return ds
}

// evaluate runs work within the limits, and adds its diagnostics at the given file.
func evaluate(ctx context.Context, r *engine.Result, m *engine.Module, at engine.Diagnostic, work func(*scope.Scope) (string, string, []diag.Diagnostic)) (v Value, ok bool) {
	defer r.Guard()
	ds := r.Within(ctx, m.Stop(), func() (ds []diag.Diagnostic) {
		v.Term, v.Type, ds = work(m.Elab.Scope)
		return ds
	})
	for _, at.Diagnostic = range ds {
		r.Add(at)
	}
	return v, !r.Interrupted && !diag.HasErrors(ds)
}
