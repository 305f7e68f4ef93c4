// Package omega decides conjunctions and disjunctions of linear inequalities over the integers, by
// Pugh's Omega test. Decide returns a model, or a refutation made only of sums and case splits, which a
// short checker can follow. The package knows nothing of terms.
package omega

import "math/big"

// Var names a variable.
type Var int

// Term is a coefficient, never zero, times a variable.
type Term struct {
	Var  Var
	Coef *big.Int
}

// Linear is a sum of terms, in increasing order of their variables, and a constant.
// Neither it nor its numbers are ever changed.
type Linear struct {
	Terms []Term
	Const *big.Int
}

// Model gives variables their values. One that is absent is zero.
type Model map[Var]*big.Int

// These are never changed.
var zero, one, minusOne = big.NewInt(0), big.NewInt(1), big.NewInt(-1)

func neg(a *big.Int) *big.Int    { return new(big.Int).Neg(a) }
func abs(a *big.Int) *big.Int    { return new(big.Int).Abs(a) }
func add(a, b *big.Int) *big.Int { return new(big.Int).Add(a, b) }
func sub(a, b *big.Int) *big.Int { return new(big.Int).Sub(a, b) }
func isUnit(a *big.Int) bool     { return a.BitLen() == 1 }

// floor returns a / b rounded down, for b above 0.
func floor(a, b *big.Int) *big.Int { return new(big.Int).Div(a, b) }

// nearest returns a / b rounded to the nearest integer, for b above 0.
func nearest(a, b *big.Int) *big.Int { return floor(add(a, new(big.Int).Rsh(b, 1)), b) }

func mul(a, b *big.Int) *big.Int {
	if isUnit(a) && a.Sign() > 0 {
		return b
	}
	return new(big.Int).Mul(a, b)
}

// combine returns a*l + b*k, for a and b not zero.
func combine(a *big.Int, l Linear, b *big.Int, k Linear) Linear {
	xs, ys := l.Terms, k.Terms
	terms := make([]Term, 0, len(xs)+len(ys))
	for len(xs) > 0 || len(ys) > 0 {
		switch {
		case len(ys) == 0 || len(xs) > 0 && xs[0].Var < ys[0].Var:
			terms, xs = append(terms, Term{xs[0].Var, mul(a, xs[0].Coef)}), xs[1:]
		case len(xs) == 0 || ys[0].Var < xs[0].Var:
			terms, ys = append(terms, Term{ys[0].Var, mul(b, ys[0].Coef)}), ys[1:]
		default:
			if c := add(mul(a, xs[0].Coef), mul(b, ys[0].Coef)); c.Sign() != 0 {
				terms = append(terms, Term{xs[0].Var, c})
			}
			xs, ys = xs[1:], ys[1:]
		}
	}
	return Linear{terms, add(mul(a, l.Const), mul(b, k.Const))}
}

// opposite returns -1 - l, which is at least 0 exactly when l is not.
func (l Linear) opposite() Linear { return combine(minusOne, l, one, Linear{Const: minusOne}) }

// less returns l - c.
func (l Linear) less(c *big.Int) Linear { return Linear{l.Terms, sub(l.Const, c)} }

// coef returns the coefficient of x.
func (l Linear) coef(x Var) *big.Int {
	for _, t := range l.Terms {
		if t.Var == x {
			return t.Coef
		}
	}
	return zero
}

// content returns the greatest common divisor of the coefficients, of which there is at least one.
func (l Linear) content() *big.Int {
	for _, t := range l.Terms {
		if isUnit(t.Coef) {
			return one
		}
	}
	g := new(big.Int)
	for _, t := range l.Terms {
		g.GCD(nil, nil, g, t.Coef)
	}
	return g
}

// divided returns l / g, where g divides the coefficients; the constant is rounded down.
func (l Linear) divided(g *big.Int) Linear {
	terms := make([]Term, len(l.Terms))
	for i, t := range l.Terms {
		terms[i] = Term{t.Var, floor(t.Coef, g)}
	}
	return Linear{terms, floor(l.Const, g)}
}

// At returns the value of l.
func (l Linear) At(m Model) *big.Int {
	sum, product := new(big.Int).Set(l.Const), new(big.Int)
	for _, t := range l.Terms {
		if v := m[t.Var]; v != nil {
			sum.Add(sum, product.Mul(t.Coef, v))
		}
	}
	return sum
}

// Kind tells the forms of a Formula apart.
type Kind uint8

// The kinds of Formula.
const (
	AtLeast Kind = iota // Linear is at least 0
	Both                // A and B hold
	OneOf               // A or B holds
)

// Formula is a constraint. A refutation names it by its address, so no part may be shared.
type Formula struct {
	Kind   Kind
	Linear Linear
	A, B   *Formula
}

// Not returns the negation of f, with De Morgan's laws applied.
func (f *Formula) Not() *Formula {
	switch f.Kind {
	case Both:
		return &Formula{Kind: OneOf, A: f.A.Not(), B: f.B.Not()}
	case OneOf:
		return &Formula{Kind: Both, A: f.A.Not(), B: f.B.Not()}
	}
	return &Formula{Linear: f.Linear.opposite()}
}

// Holds reports whether f is true in m.
func (f *Formula) Holds(m Model) bool {
	switch f.Kind {
	case Both:
		return f.A.Holds(m) && f.B.Holds(m)
	case OneOf:
		return f.A.Holds(m) || f.B.Holds(m)
	}
	return f.Linear.At(m).Sign() >= 0
}

// Conjuncts appends the parts of f that are no conjunctions, from left to right.
func (f *Formula) Conjuncts(to []*Formula) []*Formula {
	if f.Kind == Both {
		return f.B.Conjuncts(f.A.Conjuncts(to))
	}
	return append(to, f)
}
