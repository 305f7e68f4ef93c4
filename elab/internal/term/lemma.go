package term

import (
	"delc/elab/internal/meta"
	"delc/elab/internal/resolve"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// This file has what rewrite.Host asks of an Elaborator.

// Known returns an expression, at the place of x, for a term that has been elaborated already.
func (e *Elaborator) Known(x syntax.Expr, t core.Term, typ core.Value) syntax.Expr {
	return &elaborated{x, t, typ}
}

// InferLemma is Infer. If x calls a name with several meanings, choose has a say among them.
func (e *Elaborator) InferLemma(c meta.Context, x syntax.Expr, choose scope.Chooser) (core.Term, core.Value) {
	a := &call{c: c, x: resolve.Unparen(x), fun: resolve.Unparen(x), choose: choose}
	if app, ok := a.x.(*syntax.App); ok {
		a.fun, a.args = resolve.Unparen(app.Fun), app.Args
	}
	if cands := e.Meanings(c, a.fun); len(cands) > 1 {
		return e.overloaded(a, cands)
	}
	return e.Infer(c, x)
}

// Lemma returns a closed term for t, which takes all the arguments of its full type.
func (e *Elaborator) Lemma(t scope.Target) core.Term {
	if t.Con == nil {
		return t.Global
	}
	return &core.Ann{Term: e.asFunction(t), Type: e.FullType(t)}
}

// CheckJoiner returns the error of a mark `@trans`, at span, on a lemma that cannot join two steps; or nil.
func (e *Elaborator) CheckJoiner(span diag.Span, lemma scope.Target) []diag.Diagnostic {
	return e.rewriter.CheckJoiner(span, lemma)
}
