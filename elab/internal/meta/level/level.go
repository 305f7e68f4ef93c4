// Package level keeps the levels that unknowns stand for cheap to look at. Each function stands by itself.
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

// fewAtoms is the most atoms of a level that is written out wherever it stands.
const fewAtoms = 16

// Compactor gives the solved unknowns in a level their normal forms, where those are small. In a nest of
// types each level is the maximum of the next and another, so finding each normal form anew would be quadratic.
// The zero value is ready to use.
type Compactor struct{ large map[*core.Var]bool }

// Small compacts v, and reports whether it has few atoms. A level that is large once counts as large until Forget.
func (c *Compactor) Small(m *core.Machine, v core.Value) bool { return c.atoms(m, v) <= fewAtoms }

// Forget is for when unknowns have been solved that large levels may mention.
func (c *Compactor) Forget() { c.large = nil }

// atoms returns at least the number of atoms of v, or more than fewAtoms.
func (c *Compactor) atoms(m *core.Machine, v core.Value) int {
	inside := func(v core.Value) int { return core.Nested(m, (*Compactor).atoms, c, m, v) }
	switch v := m.Peel(v).(type) {
	case *core.NumVal:
		if v.Base == nil {
			return 0
		}
		return inside(v.Base)
	case *core.MaxVal:
		m.Tick()
		if a := inside(v.A); a <= 2*fewAtoms {
			return a + inside(v.B)
		}
		return 2*fewAtoms + 1
	case *core.Var:
		if v.Meta != nil && v.Def != nil {
			return c.solution(m, v)
		}
	}
	return 1
}

func (c *Compactor) solution(m *core.Machine, x *core.Var) int {
	n := 2*fewAtoms + 1
	if c.large[x] {
		return n
	}
	if n = core.Nested(m, (*Compactor).atoms, c, m, x.Def); n > 2*fewAtoms {
		if c.large == nil {
			c.large = map[*core.Var]bool{}
		}
		c.large[x] = true
	} else if _, isMax := m.Peel(x.Def).(*core.MaxVal); isMax {
		l := m.Level(x.Def)
		x.Def, n = Value(l, core.Natural{}), len(l.Atoms)
	} else {
		x.Def = m.Open(x.Def)
	}
	return n
}
