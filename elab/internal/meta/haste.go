package meta

import "delc/internal/core"

// A hasty attempt leaves a long computation to the kernel, so that it is done once.
// It gives up after checkingSteps, or after solvingSteps if going on may solve an unknown.
const checkingSteps, solvingSteps = 4000, 200_000

// Quickly runs f, which computes with vals, and reports whether it has finished. Only a hasty attempt gives up.
func (e *State) Quickly(f func(), vals ...core.Value) bool {
	if !e.Hasty {
		f()
		return true
	}
	return e.M.Within(checkingSteps, f) || e.UnknownsIn(vals...) != nil && e.M.Within(solvingSteps, f)
}

// Costly computes v, unless this is a hasty attempt and that takes long: then the kernel alone should.
func (e *State) Costly(v core.Value) bool {
	if data, _ := Datatype(e.M.Open(v)); data != nil || !e.Hasty {
		return false
	}
	return !e.Quickly(func() { e.M.Force(v) }, v)
}

// UnifyUnseen is Unify for an equation of which the finished term keeps no trace, so that none of it is left to the kernel.
func (e *State) UnifyUnseen(c Context, x any, found, want core.Value) bool {
	defer func(outer bool) { e.unseen = outer }(e.unseen)
	e.unseen = true
	return e.Unify(c, x, found, want)
}
