package omega

import (
	"math/big"
	"slices"
)

// thinnest returns a narrow band that follows from closed bands, or a contradiction; or neither.
//
// Remainders give many such bands, and between them the solutions are often confined to one value of some sum of
// variables, though to no few values of any single one. As in Lenstra's algorithm, a basis of the variables that is
// reduced with respect to the bands shows that sum as its last coordinate; eliminating the others then bounds it.
func (s *search) thinnest(bands []band) (best *band, contradiction *reason) {
	l := s.newLattice(bands)
	l.reduce()
	var rows []row
	for _, b := range bands {
		for _, r := range b {
			changed := row{Linear: Linear{Const: r.Const}, why: r.why, sources: 1 << (len(rows) % 64)}
			for j, vector := range l.basis {
				if c := dot(r.Linear, vector); c.Sign() != 0 {
					changed.Terms = append(changed.Terms, Term{Var(j), c})
				}
			}
			s.work(changed.Linear)
			rows = append(rows, changed)
		}
	}
	for x := range Var(len(l.basis)) {
		if rows, bands, contradiction = s.tidy(rows); contradiction != nil {
			return nil, contradiction
		}
		if b := narrowest(bands); b != nil && (best == nil || b.width().Cmp(best.width()) < 0) {
			if best = b; b.width().Sign() == 0 {
				break
			}
		}
		rows = s.without(rows, x, int(x)+2)
	}
	if best == nil {
		return nil, nil
	}
	for i, r := range best {
		best[i] = row{Linear: Linear{Const: r.Const}, why: r.why}
		for _, t := range r.Terms {
			best[i].Linear = combine(one, best[i].Linear, t.Coef, l.dual[t.Var])
		}
	}
	return best, nil
}

// dot multiplies the terms of two sums pairwise.
func dot(a, b Linear) *big.Int {
	sum := zero
	for _, t := range a.Terms {
		if c := b.coef(t.Var); c.Sign() != 0 {
			sum = add(sum, mul(t.Coef, c))
		}
	}
	return sum
}

// lattice is a basis of the integer points, with its Gram-Schmidt data kept in integers, after de Weger.
type lattice struct {
	*search
	basis, dual []Linear     // dual[j] gives the j-th coordinate of a point
	d           []*big.Int   // d[j] is the Gram determinant of the first j vectors
	lambda      [][]*big.Int // lambda[k][j] is d[j+1] times the Gram-Schmidt coefficient, for j below k
}

// newLattice measures a step by how far it moves across each band, in widths of that band. A little of its
// plain length is added, since some steps cross no band.
func (s *search) newLattice(bands []band) *lattice {
	var vars []Var
	size := 0
	for _, b := range bands {
		size = max(size, b.width().BitLen())
		for _, t := range b[0].Terms {
			vars, size = append(vars, t.Var), max(size, t.Coef.BitLen())
		}
	}
	slices.Sort(vars)
	vars = slices.Compact(vars)
	unit := new(big.Int).Lsh(one, uint(3*size+8))
	l := &lattice{search: s, d: []*big.Int{one}}
	var columns []Linear // by band
	for k, x := range vars {
		var column Linear
		for i, b := range bands {
			if c := b[0].coef(x); c.Sign() != 0 {
				column.Terms = append(column.Terms, Term{Var(i), mul(c, floor(unit, add(b.width(), one)))})
			}
		}
		column.Terms = append(column.Terms, Term{Var(len(bands) + k), one})
		columns, l.basis = append(columns, column), append(l.basis, Linear{[]Term{{x, one}}, zero})
		l.lambda = append(l.lambda, make([]*big.Int, k+1))
		for j := range k + 1 {
			u := dot(column, columns[j])
			for i := range j {
				u = l.cross(l.d[i+1], u, neg(l.lambda[k][i]), l.lambda[j][i], l.d[i])
			}
			l.lambda[k][j] = u
		}
		l.d = append(l.d, l.lambda[k][k])
	}
	l.dual = slices.Clone(l.basis)
	return l
}

// cross returns (a*b + c*d) / e, which comes out even.
func (l *lattice) cross(a, b, c, d, e *big.Int) *big.Int {
	words := 1 + e.BitLen()/64
	l.spend(2*stepsPerTerm + words*words/8)
	return floor(add(mul(a, b), mul(c, d)), e)
}

// reduce is the algorithm of Lenstra, Lenstra and Lovász.
func (l *lattice) reduce() {
	d := l.d
	for k := 1; k < len(l.basis); {
		l.shorten(k, k-1)
		m := l.lambda[k][k-1]
		swapped := l.cross(d[k-1], d[k+1], m, m, d[k]) // what d[k] would be
		if mul(big.NewInt(4), swapped).Cmp(mul(big.NewInt(3), d[k])) >= 0 {
			for j := k - 2; j >= 0; j-- {
				l.shorten(k, j)
			}
			k++
			continue
		}
		l.basis[k], l.basis[k-1], l.dual[k], l.dual[k-1] = l.basis[k-1], l.basis[k], l.dual[k-1], l.dual[k]
		for j := range k - 1 {
			l.lambda[k][j], l.lambda[k-1][j] = l.lambda[k-1][j], l.lambda[k][j]
		}
		for _, later := range l.lambda[k+1:] {
			t := later[k]
			later[k] = l.cross(d[k+1], later[k-1], neg(m), t, d[k])
			later[k-1] = l.cross(swapped, t, m, later[k], d[k+1])
		}
		d[k], k = swapped, max(1, k-1)
	}
}

// shorten takes from the k-th vector the nearest multiple of the j-th.
func (l *lattice) shorten(k, j int) {
	q := nearest(l.lambda[k][j], l.d[j+1])
	if l.spend(stepsPerTerm); q.Sign() == 0 {
		return
	}
	l.basis[k], l.dual[j] = combine(one, l.basis[k], neg(q), l.basis[j]), combine(one, l.dual[j], q, l.dual[k])
	l.spend(stepsPerTerm * (j + len(l.basis[k].Terms) + len(l.dual[j].Terms)))
	l.lambda[k][j] = sub(l.lambda[k][j], mul(q, l.d[j+1]))
	for i := range j {
		l.lambda[k][i] = sub(l.lambda[k][i], mul(q, l.lambda[j][i]))
	}
}
