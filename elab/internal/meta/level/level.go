// Package level keeps levels cheap to look at. Its interface is Compactor, and two functions that stand by themselves.
package level

import (
	"slices"

	"delc/internal/core"
)

// Value returns l less an offset that each of its parts has.
func Value(l core.Level, less core.Natural) core.Value {
	var v core.Value = core.Numeral(l.Floor.Sub(less))
	if slices.ContainsFunc(l.Atoms, func(a core.Atom) bool { return a.Offset.Cmp(l.Floor) == 0 }) {
		v = core.Numeral(core.Natural{})
	}
	for _, a := range l.Atoms {
		v = core.Max(v, core.Successors(a.Offset.Sub(less), a.Of))
	}
	return v
}

// mostParts is the most atoms and numerals of a level that is written out wherever it stands.
const mostParts = 32

// Compactor rewrites the maxima in a level to their normal forms, where those are small. In a nest of
// types each level is the maximum of the next and another, so finding each normal form anew would be quadratic.
// The zero value is ready to use.
type Compactor struct{ large map[*core.MaxVal]bool }

// Small compacts v, and reports whether it has few parts. A maximum that is large once counts as large from then on.
func (c *Compactor) Small(m *core.Machine, v core.Value) bool { return c.size(m, v) <= mostParts }

// size returns the number of numerals and atoms that v has once it is compacted, or any number over mostParts.
func (c *Compactor) size(m *core.Machine, v core.Value) int {
	switch v := m.Open(v).(type) {
	case *core.NumVal:
		if v.Base != nil {
			return core.Nested(m, (*Compactor).size, c, m, v.Base)
		}
	case *core.MaxVal:
		if m.Tick(); c.large[v] {
			return mostParts + 1
		}
		n := core.Nested(m, (*Compactor).size, c, m, v.A) + core.Nested(m, (*Compactor).size, c, m, v.B)
		if n > mostParts/2 && n <= mostParts {
			l := m.Level(v)
			normal := Value(l, core.Natural{})
			v.A, v.B, n = normal, core.Numeral(core.Natural{}), len(l.Atoms)+2
		} else if n > mostParts {
			core.Put(&c.large, v, true)
		}
		return min(n, mostParts+1)
	}
	return 1
}

// IsMaximum reports whether v is the larger of two levels, or successors of that.
func IsMaximum(m *core.Machine, v core.Value) bool {
	for {
		switch x := m.Open(v).(type) {
		case *core.MaxVal:
			return true
		case *core.NumVal:
			v = x.Base
		default:
			return false
		}
	}
}
