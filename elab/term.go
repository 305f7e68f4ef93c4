package elab

import (
	"errors"

	"delc/elab/internal/message"
	"delc/elab/internal/resolve"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/strictness"
	"delc/internal/syntax"
	"delc/kernel"
)

// Term returns a term as a definition that the kernel has accepted, or nil.
func Term(s *scope.Scope, x syntax.Expr) (*core.Global, []diag.Diagnostic) {
	e := newDeclarer(s)
	d := &syntax.Def{Header: syntax.Header{Name: resolve.Ident(message.Anonymous, x.Span())}, Body: x}
	decls := []syntax.Decl{d}
	e.Begin(decls, false)
	e.Guarded(decls, func() {
		var refusal *kernel.Error
		if e.plainLet(d); !e.Failed && errors.As(kernel.New(s.Fuel, s.Interrupt, strictness.New).Add(e.Group), &refusal) {
			e.Report(e.refusal(refusal, decls))
		}
	})
	for _, a := range e.Admissions {
		e.Errorf(diag.Undef, a.Span, "`undef` has no value")
	}
	if e.Failed && !diag.HasErrors(e.Diagnostics) {
		e.Errorf(diag.Scope, x.Span(), "this uses a declaration or an import that has an error")
	}
	if e.Failed {
		return nil, e.Diagnostics
	}
	return e.Decl, e.Diagnostics
}
