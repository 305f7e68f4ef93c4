// Package polynomial reads values of a commutative semiring as polynomials in atoms, for the solvers ring
// and arith. A Reader makes a Node of each value, which holds the polynomial and knows how the value is built;
// a Writer turns nodes into the terms of Std.Internal.Polynomial, which the kernel multiplies out again.
package polynomial

import (
	"maps"
	"math/big"
	"slices"
)

// Monomial is a product of atoms: each rune stands for one factor, in increasing order. The empty one is 1.
type Monomial string

// firstAtom is the rune of atom 0. All from here on are valid in a string.
const firstAtom = 0x10000

func monomialOf(atom int) Monomial { return Monomial(rune(firstAtom + atom)) }

// Atoms returns the numbers of the factors.
func (m Monomial) Atoms() []int {
	var atoms []int
	for _, r := range m {
		atoms = append(atoms, int(r-firstAtom))
	}
	return atoms
}

func (m Monomial) times(n Monomial) Monomial {
	if m == "" || n == "" {
		return m + n
	}
	factors := []rune(m + n)
	slices.Sort(factors)
	return Monomial(factors)
}

// Poly gives monomials their coefficients, none of which is zero. It is never changed once made.
type Poly map[Monomial]*big.Int

func constant(c *big.Int) Poly {
	if c.Sign() == 0 {
		return nil
	}
	return Poly{"": c}
}

// Monomials returns those of p, in a fixed order.
func (p Poly) Monomials() []Monomial { return slices.Sorted(maps.Keys(p)) }

// add adds a term to a polynomial that is being made.
func (p Poly) add(m Monomial, c *big.Int) {
	if old := p[m]; old != nil {
		c = new(big.Int).Add(old, c)
	}
	if p[m] = c; c.Sign() == 0 {
		delete(p, m)
	}
}

// Plus returns p + q.
func (p Poly) Plus(q Poly) Poly {
	sum := make(Poly, len(p)+len(q))
	maps.Copy(sum, p)
	for m, c := range q {
		sum.add(m, c)
	}
	return sum
}

// Equal reports whether p and q are one polynomial.
func (p Poly) Equal(q Poly) bool {
	return maps.EqualFunc(p, q, func(c, d *big.Int) bool { return c.Cmp(d) == 0 })
}

// Minus returns p - q.
func (p Poly) Minus(q Poly) Poly { return p.Plus(q.times(constant(big.NewInt(-1)))) }

func (p Poly) times(q Poly) Poly {
	product := make(Poly, max(len(p), len(q)))
	for m, c := range p {
		for n, d := range q {
			product.add(m.times(n), new(big.Int).Mul(c, d))
		}
	}
	return product
}

// weight measures p: its terms, their factors, and the words of their coefficients.
func (p Poly) weight() (n int) {
	for m, c := range p {
		n += 1 + len(m)/4 + len(c.Bits())/4
	}
	return n
}
