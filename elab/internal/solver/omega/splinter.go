package omega

import (
	"math/big"
	"slices"
)

// margin is a bound of a variable, and the least value of it from which an integer surely fits between
// it and every opposite bound that the shadow admits.
type margin struct {
	row
	safe *big.Int
}

// margins returns those of the near bounds of x that have a margin, and the sum of the margins.
func margins(near, far []row, x Var) (ms []margin, total *big.Int) {
	m := one
	for _, r := range far {
		if c := r.coef(x); c.CmpAbs(m) > 0 {
			m = abs(c)
		}
	}
	total = zero
	for _, r := range near {
		b := abs(r.coef(x))
		if safe := floor(sub(mul(m, b), b), m); safe.Sign() > 0 {
			ms, total = append(ms, margin{r, safe}), add(total, safe)
		}
	}
	return ms, total
}

// fewValues is the width of a band that is always worth trying value by value.
const fewValues = 16

// inexact decides rows although no variable has an exact shadow. A narrow band is split into equations. Without one,
// either each bound on one side of x has its margin, and then the shadow, Pugh's dark one, is exact; or a bound takes
// one of the few values below its margin, which is an equation too.
func (s *search) inexact(rows []row, bands []band, x Var) (*Refutation, Model) {
	lower, upper, _ := bounds(rows, x)
	ms, total := margins(lower, upper, x)
	if other, n := margins(upper, lower, x); n.Cmp(total) < 0 {
		ms, total = other, n
	}
	narrow := narrowest(bands)
	if len(bands) > 1 {
		thin, contradiction := s.thinnest(bands)
		if contradiction != nil {
			return s.contradiction(contradiction), nil
		} else if thin != nil && thin.width().Cmp(narrow.width()) < 0 {
			narrow, rows = thin, append(slices.Clip(rows), thin[:]...)
		}
	}
	if narrow != nil && (narrow.width().Cmp(total) < 0 || narrow.width().Cmp(big.NewInt(fewValues)) < 0) {
		return s.between(rows, narrow[0], zero, narrow.width())
	}
	if refuted, model := s.shadow(rows, len(rows), x, true); refuted != nil || model != nil {
		return refuted, model
	}
	return s.beyond(rows, len(rows), x, ms)
}

// beyond adds the margins ms to the first few rows, one by one.
func (s *search) beyond(rows []row, few int, x Var, ms []margin) (*Refutation, Model) {
	if len(ms) == 0 {
		return s.shadow(rows, few, x, true)
	}
	m := ms[0]
	return s.branch(rows, m.row, m.safe,
		func(rows []row) (*Refutation, Model) { return s.beyond(rows, few, x, ms[1:]) },
		func(rows []row) (*Refutation, Model) { return s.between(rows, m.row, zero, sub(m.safe, one)) })
}

// between decides rows, by which r lies from least to most, by halving that range.
func (s *search) between(rows []row, r row, least, most *big.Int) (*Refutation, Model) {
	single := least.Cmp(most) == 0
	if refuted, model := s.solve(rows, single); refuted != nil || model != nil {
		return refuted, model
	}
	middle := new(big.Int).Rsh(add(add(least, most), one), 1)
	return s.branch(rows, r, middle,
		func(rows []row) (*Refutation, Model) { return s.between(rows, r, middle, most) },
		func(rows []row) (*Refutation, Model) { return s.between(rows, r, least, sub(middle, one)) })
}

// branch decides rows where r is at least c, and then where it is less.
func (s *search) branch(rows []row, r row, c *big.Int, atLeast, less func([]row) (*Refutation, Model)) (*Refutation, Model) {
	above := &Formula{Linear: s.inequality(r.why).less(c)}
	rows = slices.Clip(rows)
	a, model := atLeast(append(rows, s.known(above, r.less(c))))
	if a == nil || !a.Needs(above) {
		return a, model
	}
	below := above.Not()
	b, model := less(append(rows, s.known(below, r.less(c).opposite())))
	if b == nil {
		return nil, model
	}
	return split(a, above, b, below), nil
}
