package term

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/syntax"
)

func (e *Elaborator) operators(c meta.Context, x *syntax.Ops, want core.Value) (core.Term, core.Value) {
	if want != nil && !e.Hasty && e.wrongChain(c, x, want) {
		return e.BrokenTerm(c), want
	}
	return e.dispatch(c, e.Regroup(x), want)
}

// wrongChain reports a :: b :: [] if it is not as long as its type says, as it would the literal [a, b].
func (e *Elaborator) wrongChain(c meta.Context, x *syntax.Ops, want core.Value) bool {
	last, ok := x.Operands[len(x.Ops)].(*syntax.List)
	if !ok || slices.ContainsFunc(x.Ops, func(op syntax.Ident) bool { return op.Name != "::" }) ||
		c.Lookup("::") != nil || slices.ContainsFunc(e.Scope.Entry("::").Symbols, func(s *scope.Symbol) bool { return !scope.IsConstructor(s) }) {
		return false
	}
	if fixity, _ := e.Scope.Fixity("::"); len(x.Ops) > 1 && fixity.Assoc != scope.Right {
		return false
	}
	return e.wrongLength(c, &syntax.List{Loc: x.Loc, Elems: slices.Concat(x.Operands[:len(x.Ops)], last.Elems)}, want)
}
