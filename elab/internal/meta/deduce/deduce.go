// Package deduce finds what pattern unification leaves unknown.
//
// Its interface is New, whose result a meta.State calls: for a maximum of levels at once, and
// for the rest when no job can run. Some steps are forced, so that every solution
// agrees with them, and come before any default: inverting a function, dropping arguments that no
// solution can use, and levels whose bounds meet. The others are guesses, and come after every default.
package deduce

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/internal/slab"
	"delc/internal/core"
)

type deducer struct {
	*meta.State

	stalled []*meta.Equation // in the order in which they stalled
	forced  int              // how many of them Force has looked at
	levels  []*meta.Equation // those between levels
	bounded progress         // when their bounds were last worked out

	compared []comparison
	guesses
}

// comparison is of the two types of its origin.
type comparison struct {
	origin meta.Origin
	scope  *core.Scope
}

// New returns the Deducer of state.
func New(state *meta.State) meta.Deducer {
	return &deducer{State: state}
}

// Stalled implements meta.Deducer.
func (d *deducer) Stalled(q *meta.Equation) { d.stalled = append(d.stalled, q) }

// Compared implements meta.Deducer.
func (d *deducer) Compared(q meta.Equation) {
	d.compared = slab.Append(d.compared, comparison{q.Origin, q.Scope})
}

// Forget implements meta.Deducer.
func (d *deducer) Forget() {
	d.stalled, d.forced, d.levels, d.compared, d.guesses = nil, 0, nil, d.compared[:0], guesses{}
	d.bounded = progress{}
}

// Force implements meta.Deducer. It looks at an equation once: one that can go on stalls anew.
func (d *deducer) Force() bool {
	for d.forced < len(d.stalled) {
		q := d.stalled[d.forced]
		if d.forced++; !q.Waits() {
			continue
		}
		d.M.Enter(q.Scope)
		if d.isMax(q.A) || d.isMax(q.B) {
			d.levels = append(d.levels, q)
			continue
		}
		for _, sides := range [][2]core.Value{{q.A, q.B}, {q.B, q.A}} {
			if d.invert(q.Origin, sides[0], sides[1]) || d.prune(sides[0], sides[1]) {
				return true
			}
		}
		if d.expandApplied(q) {
			return true
		}
	}
	d.levels = slices.DeleteFunc(d.levels, func(q *meta.Equation) bool { return !q.Waits() })
	return d.solveBounded()
}

func (d *deducer) isMax(v core.Value) bool {
	_, ok := d.M.Open(v).(*core.MaxVal)
	return ok
}

// inferred returns v as an unknown that may be solved, perhaps applied. An open goal is the user's to fill.
func (d *deducer) inferred(v core.Value) (meta.Flex, bool) {
	f := d.AsFlex(v)
	return f, f.Unknown != nil && f.Solvable() && f.Kind != meta.Goal
}
