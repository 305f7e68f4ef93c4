package deduce

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/internal/core"
)

// bounds is what the waiting equations say of one unknown level.
type bounds struct {
	of    core.Value
	from  *meta.Equation
	lower core.Value
	upper *core.Level // nil if there is none
}

// solveBounded solves each level whose lower bound has reached its upper bound, as in
// ?l = lmax ?l a together with a = lmax ?l a; and reports whether there was one.
func (d *deducer) solveBounded() (solved bool) {
	m := d.M
	var all []*bounds
	byUnknown := map[*meta.Unknown][]*bounds{}
	for _, q := range d.levels {
		m.Enter(q.Scope)
		k, l := m.Level(q.A), m.Level(q.B)
		for _, sides := range [][2]core.Level{{k, l}, {l, k}} {
			for _, atom := range sides[0].Atoms {
				f, ok := d.inferred(atom.Of)
				if !ok {
					continue
				}
				i := slices.IndexFunc(byUnknown[f.Unknown], func(b *bounds) bool { return m.Conv(b.of, atom.Of) })
				if i < 0 {
					b := &bounds{of: atom.Of, from: q, lower: core.Numeral(core.Natural{})}
					i, all, byUnknown[f.Unknown] = len(byUnknown[f.Unknown]), append(all, b), append(byUnknown[f.Unknown], b)
				}
				d.narrow(byUnknown[f.Unknown][i], atom.Offset, sides[0], sides[1])
			}
		}
	}
	for _, b := range all {
		m.Enter(b.from.Scope)
		if f, open := d.inferred(b.of); open && b.upper != nil && b.upper.AtMost(m, m.Level(b.lower)) {
			d.Restate(b.from.Origin, b.of, meta.LevelValue(*b.upper, core.Natural{}))
			solved = solved || f.Def != nil
		}
	}
	return solved
}

// narrow adds what own = other says of an unknown that stands in own with this offset.
func (d *deducer) narrow(b *bounds, offset core.Natural, own, other core.Level) {
	m := d.M
	known, unknowns := knownPart(own)
	target, open := knownPart(other)
	if other.Floor.Cmp(offset) < 0 {
		return
	}
	if open == 0 { // it is at most the other side
		upper := core.Level{Floor: other.Floor.Sub(offset)}
		for _, a := range other.Atoms {
			if a.Offset.Cmp(offset) >= 0 {
				upper.Atoms = append(upper.Atoms, core.Atom{Of: a.Of, Offset: a.Offset.Sub(offset)})
			}
		}
		b.upper = d.meet(b.upper, upper)
	}
	if unknowns > 1 {
		return
	}
	// It is the only unknown of its side, so it must supply what the rest of that side does not.
	if known.Floor.Cmp(target.Floor) < 0 {
		b.lower = core.Max(b.lower, core.Numeral(target.Floor.Sub(offset)))
	}
	for _, a := range target.Atoms {
		if needed := (core.Level{Atoms: []core.Atom{a}}); !needed.AtMost(m, known) && a.Offset.Cmp(offset) >= 0 {
			b.lower = core.Max(b.lower, core.Successors(a.Offset.Sub(offset), a.Of))
		}
	}
}

// knownPart returns l without its atoms that wait for unknowns, and how many those are.
func knownPart(l core.Level) (known core.Level, unknowns int) {
	known = core.Level{Floor: l.Floor, Atoms: slices.DeleteFunc(slices.Clone(l.Atoms), func(a core.Atom) bool { return meta.Blocker(a.Of) != nil })}
	return known, len(l.Atoms) - len(known.Atoms)
}

// meet returns the greatest level that is at most k and l. A nil k is no bound.
func (d *deducer) meet(k *core.Level, l core.Level) *core.Level {
	if k == nil {
		return &l
	}
	both := &core.Level{Floor: k.Floor.Min(l.Floor)}
	for _, a := range k.Atoms {
		if i := l.Find(d.M, a.Of); i >= 0 {
			both.Atoms = append(both.Atoms, core.Atom{Of: a.Of, Offset: a.Offset.Min(l.Atoms[i].Offset)})
		}
	}
	return both
}
