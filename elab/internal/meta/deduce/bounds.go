package deduce

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/internal/meta/level"
	"delc/internal/core"
)

// bounds is what the waiting equations say of one unknown level.
type bounds struct {
	of    core.Value
	from  *meta.Equation
	lower core.Value
	upper *core.Level // nil if there is none
	below []*bounds   // of the unknowns that are at most this one
}

// mostRounds is through how many equations a bound is carried.
const mostRounds = 16

// progress counts the solutions and the stalled equations. While it stays the same, so do the bounds.
type progress struct{ solutions, stalled int }

// levels is the bounds of the unknown levels of the waiting equations.
type levels struct {
	*deducer
	all       []*bounds
	byUnknown map[*meta.Unknown][]*bounds
	changed   bool
}

// solveBounded solves each level whose lower bound has reached its upper bound, as in
// ?l = lmax ?l a together with a = lmax ?l a; and reports whether there was one.
func (d *deducer) solveBounded() (solved bool) {
	now := progress{d.Solutions(), len(d.stalled)}
	if len(d.levels) == 0 || d.bounded == now {
		return false
	}
	d.bounded = now
	m := d.M
	s := &levels{deducer: d, byUnknown: map[*meta.Unknown][]*bounds{}, changed: true}
	for round := 0; round < mostRounds && s.changed && !solved; round++ {
		s.changed = false
		for _, q := range d.levels {
			m.Enter(q.Scope)
			k, l := m.Level(q.A), m.Level(q.B)
			s.narrow(q, k, l)
			s.narrow(q, l, k)
		}
		for _, b := range s.all {
			m.Enter(b.from.Scope)
			if f, open := d.inferred(b.of); open && b.upper != nil && b.upper.AtMost(m, m.Level(b.lower)) {
				d.Restate(b.from.Origin, b.of, level.Value(*b.upper, core.Natural{}))
				solved = solved || f.Def != nil
			}
		}
	}
	return solved || s.solveMutual()
}

// boundsOf returns those of v, which stands in q; or nil if v is no unknown that may be solved.
func (s *levels) boundsOf(q *meta.Equation, v core.Value) *bounds {
	f, ok := s.inferred(v)
	if !ok {
		return nil
	}
	if i := slices.IndexFunc(s.byUnknown[f.Unknown], func(b *bounds) bool { return s.M.Conv(b.of, v) }); i >= 0 {
		return s.byUnknown[f.Unknown][i]
	}
	b := &bounds{of: v, from: q, lower: core.Numeral(core.Natural{})}
	s.all, s.byUnknown[f.Unknown] = append(s.all, b), append(s.byUnknown[f.Unknown], b)
	return b
}

// extremes returns the least and the most that l can be without its atom but. most is nil if there is no such bound.
func (s *levels) extremes(q *meta.Equation, l core.Level, but core.Value) (least core.Level, most *core.Level) {
	var low, high core.Value = core.Numeral(l.Floor), core.Numeral(l.Floor)
	bounded := true
	for _, a := range l.Atoms {
		lower, upper := a.Of, a.Of
		if a.Of == but {
			continue
		} else if meta.Blocker(a.Of) != nil {
			b := s.boundsOf(q, a.Of)
			if lower = core.Numeral(core.Natural{}); b != nil {
				lower = b.lower
			}
			if bounded = bounded && b != nil && b.upper != nil; bounded {
				upper = level.Value(*b.upper, core.Natural{})
			}
		}
		low, high = core.Max(low, core.Successors(a.Offset, lower)), core.Max(high, core.Successors(a.Offset, upper))
	}
	if bounded {
		l := s.M.Level(high)
		most = &l
	}
	return s.M.Level(low), most
}

// narrow adds what own = other says of each unknown of own.
func (s *levels) narrow(q *meta.Equation, own, other core.Level) {
	m := s.M
	least, most := s.extremes(q, other, nil)
	for _, atom := range own.Atoms {
		b, offset := s.boundsOf(q, atom.Of), atom.Offset
		if b == nil {
			continue
		}
		if len(own.Atoms) == 1 && own.Floor.Cmp(offset) == 0 {
			for _, a := range other.Atoms {
				if lesser := s.boundsOf(q, a.Of); lesser != nil && lesser != b && a.Offset.Cmp(offset) >= 0 && !slices.Contains(b.below, lesser) {
					b.below = append(b.below, lesser)
				}
			}
		}
		if most != nil && most.Floor.Cmp(offset) >= 0 { // it is at most the other side
			upper := core.Level{Floor: most.Floor.Sub(offset)}
			for _, a := range most.Atoms {
				if a.Offset.Cmp(offset) >= 0 {
					upper.Atoms = append(upper.Atoms, core.Atom{Of: a.Of, Offset: a.Offset.Sub(offset)})
				}
			}
			if b.upper == nil || !b.upper.AtMost(m, upper) {
				b.upper, s.changed = s.meet(b.upper, upper), true
			}
		}
		// It must supply what the rest of its side cannot.
		_, rest := s.extremes(q, own, atom.Of)
		if rest == nil {
			continue
		}
		if rest.Floor.Cmp(least.Floor) < 0 {
			s.raise(b, core.Numeral(least.Floor.Sub(offset)))
		}
		for _, a := range least.Atoms {
			if needed := (core.Level{Atoms: []core.Atom{a}}); !needed.AtMost(m, *rest) && a.Offset.Cmp(offset) >= 0 {
				s.raise(b, core.Successors(a.Offset.Sub(offset), a.Of))
			}
		}
	}
}

func (s *levels) raise(b *bounds, lower core.Value) {
	if !s.M.Level(lower).AtMost(s.M, s.M.Level(b.lower)) {
		b.lower, s.changed = core.Max(b.lower, lower), true
	}
}

// solveMutual equates two unknown levels that are on a cycle of which each is at most the next.
// It reports whether that has solved one.
func (s *levels) solveMutual() bool {
	onPath := map[*bounds]bool{} // false once it has been left
	var visit func(b *bounds) bool
	visit = func(b *bounds) bool {
		if _, seen := onPath[b]; seen {
			return false
		}
		onPath[b] = true
		for _, lesser := range b.below {
			if onPath[lesser] {
				before := s.Solutions()
				s.M.Enter(b.from.Scope)
				if s.Restate(b.from.Origin, b.of, lesser.of); s.Solutions() > before {
					return true
				}
			} else if visit(lesser) {
				return true
			}
		}
		onPath[b] = false
		return false
	}
	return slices.ContainsFunc(s.all, visit)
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
