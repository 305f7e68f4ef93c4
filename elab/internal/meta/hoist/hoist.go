// Package hoist finishes a term whose solutions repeat one another, in linear size.
//
// In xs ++ xs ++ … ++ xs, the length inferred for each ++ holds that of the next. Written out one by one
// the solutions are quadratic, for the elaborator and again for the kernel. So once they have grown past
// an allowance, each large part is bound by a let, as low in the term as its uses permit, and named after that.
//
// Its interface is Zonk. The result is equal by computation to that of meta.State.Zonk.
package hoist

import (
	"delc/elab/internal/meta"
	"delc/internal/core"
)

// Zonk returns the finished body of the declaration in hand.
func Zonk(state *meta.State, body core.Term) core.Term {
	body, spared := state.ZonkSparing(body, func(state *meta.State) meta.Sparer {
		return &reader{State: state, known: map[key]*piece{}, parts: map[*core.Global]*part{}, solutions: map[*core.Var]core.Term{}}
	})
	r, _ := spared.(*reader)
	if r == nil || len(r.solutions) == 0 {
		return body
	}
	defer state.M.Enter(state.M.Scope())
	return place(r, body)
}

// deep runs f one level of recursion down, on a new stack if need be.
func deep[T any](m *core.Machine, f func() T) T {
	m.Tick()
	defer m.Ascend()
	if m.Descend() {
		return core.OnNewStack(f)
	}
	return f()
}
