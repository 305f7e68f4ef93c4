package polynomial

import (
	"math/big"
	"math/rand/v2"
	"testing"
)

func valueOf(p Poly, point []int64) *big.Int {
	sum := new(big.Int)
	for m, c := range p {
		term := new(big.Int).Set(c)
		for _, atom := range m.Atoms() {
			term.Mul(term, big.NewInt(point[atom]))
		}
		sum.Add(sum, term)
	}
	return sum
}

func TestArithmeticAgreesWithValuesAndIsCanonical(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	point := []int64{3, -5, 7, 11}
	var random func(depth int) (Poly, *big.Int)
	random = func(depth int) (Poly, *big.Int) {
		if atom, c := r.IntN(len(point)), big.NewInt(r.Int64N(5)-2); depth == 0 {
			return Poly{monomialOf(atom): big.NewInt(1)}.Plus(constant(c)), new(big.Int).Add(c, big.NewInt(point[atom]))
		}
		p, x := random(depth - 1)
		q, y := random(r.IntN(depth))
		if r.IntN(2) == 0 {
			return p.Minus(q), x.Sub(x, y)
		}
		return p.times(q), x.Mul(x, y)
	}
	for range 200 {
		p, x := random(3)
		q, _ := random(2)
		if got := valueOf(p, point); got.Cmp(x) != 0 {
			t.Fatalf("%v is %v, want %v", p, got, x)
		}
		if rest := p.Plus(q).times(p.Minus(q)).Minus(p.times(p).Minus(q.times(q))); len(rest) > 0 {
			t.Fatalf("(p + q)(p - q) - (pp - qq) leaves %v", rest)
		}
	}
}
