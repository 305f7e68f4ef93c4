package meta

import "delc/internal/core"

// A hasty attempt leaves a long computation to the kernel, so that it is done once.
// It gives up after checkingSteps, or after solvingSteps if going on may solve an unknown.
const checkingSteps, solvingSteps = 4000, 200_000

// Quickly runs f, which computes with vals, and reports whether it has finished. Only a hasty attempt gives up.
func (e *State) Quickly(f func(), vals ...core.Value) bool {
	if !e.Hasty || e.unseen {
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

// Unseen runs f, which elaborates something that the finished term may not keep. None of it is left to the kernel.
func (e *State) Unseen(f func()) {
	defer func(outer bool) { e.unseen = outer }(e.unseen)
	e.unseen = true
	f()
}
