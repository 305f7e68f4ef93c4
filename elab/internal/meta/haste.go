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

// probeSteps is well below any solver's budget, which finding out that a value is costly must never use up.
const probeSteps = 250_000

// Costly reports whether v is best computed by the kernel alone: this is a hasty attempt, and v takes long.
func (e *State) Costly(v core.Value) bool {
	if data, _ := Datatype(e.M.Open(v)); data != nil || !e.Hasty || e.unseen {
		return false
	}
	quick := false
	e.M.Within(probeSteps, func() { quick = e.Quickly(func() { e.M.Force(v) }, v) })
	return !quick
}

// Unseen runs f, which elaborates something that the finished term may not keep. None of it is left to the kernel.
func (e *State) Unseen(f func()) {
	defer func(outer bool) { e.unseen = outer }(e.unseen)
	e.unseen = true
	f()
}
