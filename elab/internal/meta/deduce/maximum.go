package deduce

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/internal/meta/level"
	"delc/internal/core"
)

// EquateLevels solves an equation with a maximum in it, where only one solution is possible.
func (d *deducer) EquateLevels(a, b core.Value, lenient bool) meta.Outcome {
	m := d.M
	// The usual case needs no normal forms, which would make a nest of types over many levels quadratic.
	for _, sides := range [][2]core.Value{{a, b}, {b, a}} {
		if f := d.AsFlex(sides[0]); f.Unknown != nil && f.Solvable() && d.SolveAsItStands(f, sides[1]) {
			return meta.Solved
		}
	}
	k, l := m.Level(a), m.Level(b)
	if k.AtMost(m, l) && l.AtMost(m, k) {
		return meta.Solved
	}
	flexK, flexL := flexAtoms(k), flexAtoms(l)
	if len(flexK)+len(flexL) == 0 {
		return meta.Hopeless
	}
	for range 2 {
		if result := d.solveLevel(k, flexK, l, lenient); result != meta.Waiting {
			return result
		}
		k, l, flexK, flexL = l, k, flexL, flexK
	}
	for _, atom := range append(flexK, flexL...) {
		d.Wait(meta.Blocker(atom.Of))
	}
	return meta.Waiting
}

// solveLevel tries to solve a metavariable of k, whose flexible atoms are given, so that k is l.
func (d *deducer) solveLevel(k core.Level, flexible []core.Atom, l core.Level, lenient bool) meta.Outcome {
	m := d.M
	for _, atom := range flexible {
		f := d.AsFlex(atom.Of)
		if f.Unknown == nil || !f.Solvable() || l.Find(m, atom.Of) >= 0 {
			continue
		}
		// Under a numeral that its offset already reaches, it can only be 0.
		if len(l.Atoms) == 0 && l.Floor.Cmp(atom.Offset) <= 0 {
			if l.Floor.Cmp(atom.Offset) < 0 || d.SolveFlex(f, core.Numeral(core.Natural{}), lenient) == meta.Hopeless {
				return meta.Hopeless
			}
			if f.Def != nil {
				if m.Unify(level.Value(k, core.Natural{}), level.Value(l, core.Natural{})) {
					return meta.Solved
				}
				return meta.Hopeless
			}
		}
		// If it must supply all of l, it is l less its offset.
		alone := len(k.Atoms) == 1 && (k.Floor.Cmp(atom.Offset) == 0 || len(l.Atoms) == 0 && k.Floor.Cmp(l.Floor) < 0)
		if alone && l.Floor.Cmp(atom.Offset) >= 0 &&
			!slices.ContainsFunc(l.Atoms, func(a core.Atom) bool { return a.Offset.Cmp(atom.Offset) < 0 }) {
			return d.SolveFlex(f, level.Value(l, atom.Offset), lenient)
		}
	}
	return meta.Waiting
}

// flexAtoms returns the atoms of l that wait for unknowns.
func flexAtoms(l core.Level) []core.Atom {
	return slices.DeleteFunc(slices.Clone(l.Atoms), func(a core.Atom) bool { return meta.Blocker(a.Of) == nil })
}
