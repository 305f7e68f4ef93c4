// Package trial tries a unification, and undoes it. It serves whoever must choose among
// candidates: overloading, and the searches.
//
// Its interface is Trial. The caller stands a meta.Wildcard in for each argument of a candidate,
// and asks Unify or MayUnify inside Undoing. A trial solves wildcards alone, never the
// declaration's unknowns, and does so in a scope of the machine: when that is left, the solutions
// lapse, with all that was computed from them. What a trial finds is a proposal, and no proof.
package trial

import (
	"delc/elab/internal/meta"
	"delc/internal/core"
)

// Trial unifies on the machine of a State.
type Trial struct {
	m     *core.Machine
	state *meta.State
}

// On returns a Trial for the values of state.
func On(state *meta.State) Trial { return Trial{state.M, state} }

// Undoing returns f(), and then forgets what f has solved. Calls may nest.
func (t Trial) Undoing(f func() bool) bool {
	outer := t.m.Scope()
	t.m.Branch()
	result := f()
	t.m.Enter(outer)
	return result
}

// Unsolved returns the wildcard without a solution that v is, or nil.
func (t Trial) Unsolved(v core.Value) *core.Var {
	if x, ok := t.m.Open(v).(*core.Var); ok && meta.IsWildcard(x) {
		return x
	}
	return nil
}

// Mentions reports whether the wildcard x, or any unsolved one if x is nil, is in v.
func (t Trial) Mentions(v core.Value, x *core.Var) bool {
	return !t.without(v, x, map[core.Value]bool{})
}

func (t Trial) without(v core.Value, x *core.Var, seen map[core.Value]bool) bool {
	t.m.Tick()
	if y := t.Unsolved(v); y != nil {
		return x != nil && x != y
	}
	if v = t.m.Open(v); seen[v] {
		return true
	}
	seen[v] = true
	return t.state.Parts(v, func(part core.Value) bool { return t.without(part, x, seen) })
}

// Assign solves an unsolved wildcard, unless v contains it.
func (t Trial) Assign(x *core.Var, v core.Value) bool {
	if t.Mentions(v, x) {
		return false
	}
	t.m.Learn(x, v)
	return true
}
