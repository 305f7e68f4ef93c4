package omega

import "slices"

// stepsPerTerm is what making one term of an inequality is charged.
const stepsPerTerm = 6

// search holds the state of one call of Decide.
type search struct {
	spend   func(steps int)
	reasons int
	// mostSources is 0 unless rows are being pruned.
	mostSources int
}

func (s *search) work(l Linear) {
	s.spend(stepsPerTerm * (len(l.Terms) + 2) * (1 + l.Const.BitLen()/128))
}

// Decide returns a refutation of the formulas, or else a model of them. It always ends; spend is told
// of all work, and may end it sooner by a panic. Of the disjunctions, later ones are split first.
func Decide(formulas []*Formula, spend func(steps int)) (*Refutation, Model) {
	s := &search{spend: spend}
	return s.assume(nil, nil, formulas...)
}

// assume decides rows and open disjunctions, with further formulas. It solves the inequalities alone,
// and splits a disjunction only if their model fails it; so most are never split.
func (s *search) assume(rows []row, open []*Formula, formulas ...*Formula) (*Refutation, Model) {
	rows, open = slices.Clip(rows), slices.Clip(open)
	for _, f := range formulas {
		for _, part := range f.Conjuncts(nil) {
			if part.Kind == OneOf {
				open = append(open, part)
			} else if rows = append(rows, s.known(part, part.Linear)); absurd(part) {
				return s.contradiction(rows[len(rows)-1].why), nil
			}
		}
	}
	s.spend(len(open) * stepsPerTerm)
	next := slices.IndexFunc(open, func(f *Formula) bool { return absurd(f.A) || absurd(f.B) })
	if next < 0 {
		refuted, model := s.solve(rows, true)
		if refuted != nil {
			return refuted, nil
		}
		for next = len(open) - 1; next >= 0 && open[next].Holds(model); next-- {
			s.spend(2 * stepsPerTerm)
		}
		if next < 0 {
			return nil, model
		}
	}
	f, rest := open[next], slices.Delete(slices.Clone(open), next, next+1)
	a, model := s.assume(rows, rest, f.A)
	if a == nil || !a.Needs(f.A) {
		return a, model
	}
	b, model := s.assume(rows, rest, f.B)
	if b == nil || !b.Needs(f.B) {
		return b, model
	}
	r := fork(a, f.A, b, f.B)
	r.Cases, r.needs[f] = f, true
	return r, nil
}

// absurd reports whether a conjunct of f says that a negative constant is at least 0.
func absurd(f *Formula) bool {
	if f.Kind == Both {
		return absurd(f.A) || absurd(f.B)
	}
	return f.Kind == AtLeast && len(f.Linear.Terms) == 0 && f.Linear.Const.Sign() < 0
}
