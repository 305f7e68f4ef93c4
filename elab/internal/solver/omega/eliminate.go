package omega

import (
	"cmp"
	"math/big"
	"math/bits"
	"slices"
)

// row is an inequality, "at least 0", in the variables that the search has changed to.
type row struct {
	Linear
	why *reason
	// shape is a hash of the terms that is the same for their negation. It is 0 until they are divided by their content.
	shape uint64
	// sources has a bit for each row of which it is a sum, counted from where pruned began.
	sources uint64
}

func (s *search) known(f *Formula, l Linear) row {
	return row{Linear: l, why: s.note(reason{known: f})}
}

// plus returns a*x + b*y, for a and b above 0.
func (s *search) plus(a *big.Int, x row, b *big.Int, y row) row {
	l := combine(a, x.Linear, b, y.Linear)
	s.work(l)
	return row{Linear: l, why: s.note(reason{a: a, x: x.why, b: b, y: y.why}), sources: x.sources | y.sources}
}

// tightened divides a row with variables by its content.
func (s *search) tightened(r row) row {
	if g := r.content(); !isUnit(g) {
		rounded := new(big.Int).Mod(r.Const, g).Sign() != 0
		r = row{Linear: r.divided(g), why: s.note(reason{a: g, x: r.why, rounded: rounded}), sources: r.sources}
		s.work(r.Linear)
	}
	const prime = 1099511628211 // as in the FNV hash
	for _, t := range r.Terms {
		r.shape = (r.shape*prime+uint64(t.Var))*prime + uint64(t.Coef.Int64()*int64(r.Terms[0].Coef.Sign()))
	}
	r.shape |= 1
	return r
}

// parallel reports whether two rows have the same terms, or opposite ones.
func parallel(a, b row) bool {
	turn := a.Terms[0].Coef.Sign() * b.Terms[0].Coef.Sign()
	return slices.EqualFunc(a.Terms, b.Terms, func(x, y Term) bool {
		return x.Var == y.Var && x.Coef.CmpAbs(y.Coef) == 0 && x.Coef.Sign()*y.Coef.Sign() == turn
	})
}

// band is the strongest rows on one sum of terms: that with a positive first coefficient, and the
// opposite one. A row without a reason is absent.
type band [2]row

// width returns how far the two rows are apart, or nil if one is absent. At 0 they are an equation.
func (b *band) width() *big.Int {
	if b[0].why == nil || b[1].why == nil {
		return nil
	}
	return add(b[0].Const, b[1].Const)
}

// tidy tightens rows, and keeps the strongest of parallel ones. It also returns the closed
// bands; or only a reason that is a contradiction.
func (s *search) tidy(rows []row) (kept []row, closed []band, contradiction *reason) {
	s.spend(len(rows) * stepsPerTerm)
	bands := make([]band, 0, len(rows))
	places := make(map[uint64]int, len(rows))
	for _, r := range rows {
		if len(r.Terms) == 0 {
			if r.Const.Sign() < 0 {
				return nil, nil, r.why
			}
			continue
		}
		if r.shape == 0 {
			r = s.tightened(r)
		}
		var b *band
		for key := r.shape; b == nil; key++ {
			i, taken := places[key]
			if !taken {
				places[key], bands = len(bands), append(bands, band{})
				b = &bands[len(bands)-1]
			} else if old := &bands[i]; old[0].why != nil && parallel(old[0], r) || old[0].why == nil && parallel(old[1], r) {
				b = old
			}
		}
		if side := &b[(1-r.Terms[0].Coef.Sign())/2]; side.why == nil || r.Const.Cmp(side.Const) < 0 {
			*side = r
		}
	}
	kept = make([]row, 0, len(rows))
	for _, b := range bands {
		if w := b.width(); w != nil && w.Sign() < 0 {
			return nil, nil, s.plus(one, b[0], one, b[1]).why
		} else if w != nil {
			closed = append(closed, b)
		}
		for _, r := range b {
			if r.why != nil {
				kept = append(kept, r)
			}
		}
	}
	return kept, closed, nil
}

// narrowest returns the narrowest of closed bands, and of several the one with the smallest coefficient; or nil.
func narrowest(bands []band) *band {
	if len(bands) == 0 {
		return nil
	}
	b := slices.MinFunc(bands, func(a, b band) int {
		return cmp.Or(a.width().Cmp(b.width()), smallest(a[0]).Coef.CmpAbs(smallest(b[0]).Coef))
	})
	return &b
}

// smallest returns a term whose coefficient is nearest to 0.
func smallest(r row) Term {
	return slices.MinFunc(r.Terms, func(a, b Term) int { return a.Coef.CmpAbs(b.Coef) })
}

// solve refutes rows or finds a model of them. Unless it is to be complete, it makes no case splits,
// and may return neither.
func (s *search) solve(rows []row, complete bool) (*Refutation, Model) {
	rows, bands, contradiction := s.tidy(rows)
	narrow := narrowest(bands)
	switch {
	case contradiction != nil:
		return s.contradiction(contradiction), nil
	case len(rows) == 0:
		return nil, Model{}
	case narrow != nil && narrow.width().Sign() == 0:
		return s.equation(rows, *narrow, complete)
	}
	x, exact, growth := easiest(rows)
	if (growth > muchGrowth || complete && !exact) && s.mostSources == 0 {
		if refuted, model := s.pruned(rows); refuted != nil || model != nil || !complete {
			return refuted, model
		}
	}
	if exact || !complete {
		return s.shadow(rows, len(rows), x, complete)
	}
	return s.inexact(rows, bands, x)
}

// muchGrowth is the number of rows, added by one elimination, from which pruning is tried.
const muchGrowth = 8

// pruned is solve without case splits, and with Chernikov's rule: over the reals, after k eliminations, a sum of more than
// k + 1 of the rows follows from the others. That keeps their number from being squared each time.
func (s *search) pruned(rows []row) (*Refutation, Model) {
	rows = slices.Clone(rows)
	for i := range rows {
		rows[i].sources = 1 << (i % 64)
	}
	s.mostSources = 1
	defer func() { s.mostSources = 0 }()
	return s.solve(rows, false)
}

// equation removes a variable by an equation. If none has the coefficient 1 or -1, it first changes
// variables so that the coefficients shrink, as in Euclid's algorithm.
func (s *search) equation(rows []row, eq band, complete bool) (*Refutation, Model) {
	pivot := smallest(eq[0])
	x := pivot.Var
	if pivot.Coef.Sign() < 0 {
		eq[0], eq[1] = eq[1], eq[0]
	}
	// In both cases x becomes x - shift.
	shift, unit := eq[0].Linear, isUnit(pivot.Coef)
	if !unit {
		a := abs(pivot.Coef)
		shift = Linear{Const: zero}
		for _, t := range eq[0].Terms {
			if q := nearest(t.Coef, a); t.Var != x && q.Sign() != 0 {
				shift.Terms = append(shift.Terms, Term{t.Var, q})
			}
		}
	}
	for i, r := range rows {
		switch c := r.coef(x); {
		case c.Sign() == 0:
		case !unit:
			rows[i] = row{Linear: combine(one, r.Linear, neg(c), shift), why: r.why, sources: r.sources}
			s.work(rows[i].Linear)
		default:
			rows[i] = s.plus(one, r, abs(c), eq[(1+c.Sign())/2])
			rows[i].sources = r.sources
		}
	}
	refuted, model := s.solve(rows, complete)
	if model != nil {
		model[x] = sub(Linear{[]Term{{x, one}}, zero}.At(model), shift.At(model))
	}
	return refuted, model
}

// easiest chooses the variable to eliminate: one whose shadow is exact, if possible, and adds fewest rows.
func easiest(rows []row) (best Var, exact bool, growth int) {
	type tally struct {
		count [2]int // of its lower and upper bounds
		bits  [2]int // the largest size of a coefficient in those, less that of 1
	}
	var last Var
	for _, r := range rows {
		last = max(last, r.Terms[len(r.Terms)-1].Var)
	}
	tallies := make([]tally, last+1)
	for _, r := range rows {
		for _, t := range r.Terms {
			side, n := (1-t.Coef.Sign())/2, &tallies[t.Var]
			n.count[side], n.bits[side] = n.count[side]+1, max(n.bits[side], t.Coef.BitLen()-1)
		}
	}
	var least []int
	for x, n := range tallies {
		cost := [...]int{min(n.bits[0], n.bits[1]), n.count[0]*n.count[1] - n.count[0] - n.count[1]}
		if n.count != [2]int{} && (least == nil || slices.Compare(cost[:], least) < 0) {
			best, least = Var(x), cost[:]
		}
	}
	return best, least[0] == 0, least[1]
}

// bounds sorts rows into the lower bounds of x, its upper bounds, and the rest.
func bounds(rows []row, x Var) (lower, upper, rest []row) {
	rest = make([]row, 0, len(rows))
	for _, r := range rows {
		switch r.coef(x).Sign() {
		case 1:
			lower = append(lower, r)
		case -1:
			upper = append(upper, r)
		default:
			rest = append(rest, r)
		}
	}
	return lower, upper, rest
}

// without eliminates x as over the reals, after Fourier and Motzkin. Unless mostSources is 0, it leaves out sums of more.
func (s *search) without(rows []row, x Var, mostSources int) []row {
	lower, upper, rest := bounds(rows, x)
	for _, l := range lower {
		s.spend(len(upper) / 8)
		for _, u := range upper {
			if mostSources == 0 || bits.OnesCount64(l.sources|u.sources) <= mostSources {
				rest = append(rest, s.plus(neg(u.coef(x)), l, l.coef(x), u))
			}
		}
	}
	return rest
}

// shadow solves rows without x, and then looks for an x. It returns neither a refutation nor
// a model if the model of the shadow leaves no integer between the bounds of x. Only the first few rows
// bind that integer: the others are margins.
func (s *search) shadow(rows []row, few int, x Var, complete bool) (*Refutation, Model) {
	if s.mostSources > 0 {
		s.mostSources++
	}
	refuted, model := s.solve(s.without(rows, x, s.mostSources), complete)
	if model == nil {
		return refuted, nil
	}
	lower, upper, _ := bounds(rows[:few], x)
	value := zero // or the nearest that the bounds allow
	for _, l := range lower {
		if least := neg(floor(l.At(model), l.coef(x))); least.Cmp(value) > 0 {
			value = least
		}
	}
	for _, u := range upper {
		if most := floor(u.At(model), neg(u.coef(x))); most.Cmp(value) < 0 {
			value = most
		}
	}
	model[x] = value
	if slices.ContainsFunc(lower, func(l row) bool { return l.At(model).Sign() < 0 }) {
		return nil, nil
	}
	return nil, model
}
