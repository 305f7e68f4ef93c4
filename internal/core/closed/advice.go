package closed

import "delc/internal/core"

// Urgency says when a term is computed. From 0 up it names a variable: the term is
// computed Now if that is a function that needs all its arguments, and else IfCheap.
type Urgency int

// The urgencies.
const (
	Later   Urgency = iota - 3 // when it is needed
	IfCheap                    // at once if a few calls finish it
	Now                        // at once
)

// Adviser says what a computation is sure to need. It is not trusted: every function is total,
// so whatever it says changes only the cost.
type Adviser interface {
	// When says when to compute the i-th argument of an App, or the value of a Let.
	When(t core.Term, i int) Urgency
	// NeedsAll reports whether a Global, a Fix or a Lam needs all of its last n arguments.
	NeedsAll(function core.Term, n int) bool
}

// needsAll reports whether w is a function that needs all the arguments that it lacks.
func (vm *machine) needsAll(w word) bool {
	s := vm.shapeOf(vm.follow(w))
	if !s.asked && s.lacks > 0 {
		s.asked, s.needsAll = true, vm.adviser.NeedsAll(s.proc.term, s.lacks)
	}
	return s.needsAll
}
