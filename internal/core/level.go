package core

import "slices"

// Level is a level in normal form: the largest of Floor and of its atoms.
// Floor is at least every offset, so levels that are equal for all values have equal parts.
type Level struct {
	Floor Natural
	Atoms []Atom
	later map[Value]int // one more than the position of each atom past the first few
}

// fewAtoms is how many atoms are searched one by one.
const fewAtoms = 16

// Atom is a level that does not compute, plus an offset.
type Atom struct {
	Of     Value
	Offset Natural
}

// Level returns the normal form of a level.
func (m *Machine) Level(v Value) Level {
	var l Level
	var seen map[Atom]bool
	for todo := []Atom{{Of: v}}; len(todo) > 0; {
		m.Tick()
		a := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		switch x := m.Force(a.Of).(type) {
		case *NumVal:
			a = Atom{x.Base, a.Offset.Add(x.N)}
			if x.Base != nil {
				todo = append(todo, a)
			}
		case *MaxVal:
			if key := (Atom{x, a.Offset}); !seen[key] {
				Put(&seen, key, true)
				todo = append(todo, Atom{x.B, a.Offset}, Atom{x.A, a.Offset})
			}
		default:
			if i := l.Find(m, x); i < 0 {
				if l.Atoms = append(l.Atoms, Atom{x, a.Offset}); len(l.Atoms) > fewAtoms {
					Put(&l.later, x, len(l.Atoms))
				}
			} else if l.Atoms[i].Offset.Cmp(a.Offset) < 0 {
				l.Atoms[i].Offset = a.Offset
			}
		}
		if l.Floor.Cmp(a.Offset) < 0 {
			l.Floor = a.Offset
		}
	}
	return l
}

// Find returns the position of an atom, or -1. In the kernel every atom is a variable.
func (l Level) Find(m *Machine, of Value) int {
	if _, isVar := of.(*Var); !isVar {
		return slices.IndexFunc(l.Atoms, func(a Atom) bool { return m.Conv(a.Of, of) })
	}
	return max(l.later[of]-1, slices.IndexFunc(l.Atoms[:min(len(l.Atoms), fewAtoms)], func(a Atom) bool { return a.Of == of }))
}

// AtMost reports whether l is at most k for all values of the atoms.
func (l Level) AtMost(m *Machine, k Level) bool {
	for _, a := range l.Atoms {
		if i := k.Find(m, a.Of); i < 0 || k.Atoms[i].Offset.Cmp(a.Offset) < 0 {
			return false
		}
	}
	return l.Floor.Cmp(k.Floor) <= 0
}

// Max returns the larger of two levels.
func Max(a, b Value) Value {
	x, _ := a.(*NumVal)
	y, _ := b.(*NumVal)
	switch {
	case a == b || y != nil && y.N.IsZero():
		return a
	case x != nil && x.Base == nil && (x.N.IsZero() || y != nil && x.N.Cmp(y.N) <= 0):
		return b
	}
	return &MaxVal{a, b}
}
