package ring_test

import (
	"flag"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"delc/internal/deltest"
)

var goals = flag.Int("goals", 16, "random goals of each type")

// expression is a term in x, y and z, written in two ways that the laws of rings make equal, and its value at a point.
type expression struct {
	one, other string
	value      *big.Int
}

// The point is so far out that small polynomials that agree there are the same.
func point(i int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), []uint{40, 1200, 36000}[i]) }

func random(r *rand.Rand, typ string, signed bool, depth int) expression {
	if i := r.IntN(4); depth == 0 && i < 3 {
		return expression{"xyz"[i : i+1], "xyz"[i : i+1], point(i)}
	} else if k := r.Int64N(4); depth == 0 {
		return expression{fmt.Sprintf("(%d : %s)", k+1, typ), fmt.Sprintf("((1 : %s) + %d)", typ, k), big.NewInt(k + 1)}
	}
	a, b, c := random(r, typ, signed, depth-1), random(r, typ, signed, r.IntN(depth)), random(r, typ, signed, 0)
	forms := 3
	if signed {
		forms++
	}
	value := new(big.Int)
	switch r.IntN(forms) {
	case 0:
		return expression{fmt.Sprintf("(%s + %s)", a.one, b.one), fmt.Sprintf("(%s + %s)", b.other, a.other), value.Add(a.value, b.value)}
	case 1:
		return expression{fmt.Sprintf("(%s * (%s + %s))", c.one, a.one, b.one), fmt.Sprintf("(%s * %s + %[2]s * %s)", a.other, c.other, b.other),
			value.Mul(c.value, value.Add(a.value, b.value))}
	case 2:
		return expression{fmt.Sprintf("(%s ^ 2)", b.one), fmt.Sprintf("(%s * %s)", b.other, b.one), value.Mul(b.value, b.value)}
	}
	return expression{fmt.Sprintf("(%s - %s)", a.one, b.one), fmt.Sprintf("(-(%s + -%s))", b.other, a.other), value.Sub(a.value, b.value)}
}

// power is a power with variables in its exponent, written in two ways that the laws of powers make equal.
func power(r *rand.Rand, typ string, depth int) (one, other string) {
	if depth == 0 {
		bases := [][2]string{{"x", "x"}, {"y", "y + 0"}, {"x + y", "y + x"}, {"x + x", "2 * x"}, {"12", "2 * 6"}, {"1", "1 + 0"}, {"y * x * y", "x * y ^ 2"}}
		base := bases[r.IntN(len(bases))]
		return fmt.Sprintf("(%s : %s)", base[0], typ), fmt.Sprintf("(%s : %s)", base[1], typ)
	}
	exponents := [][2]string{{"m", "m"}, {"n", "(n + 0)"}, {"2", "2"}, {"(m * n)", "(n * m)"}, {"(suc n * m)", "(m + m * n)"}, {"(2 ^ n * m)", "(m * 2 ^ n)"}}
	j, k := exponents[r.IntN(len(exponents))], exponents[r.IntN(len(exponents))]
	a, b := power(r, typ, depth-1)
	switch r.IntN(3) {
	case 0:
		return fmt.Sprintf("((%s ^ %s) ^ %s)", a, j[0], k[0]), fmt.Sprintf("(%s ^ (%s * %s))", b, k[1], j[1])
	case 1:
		return fmt.Sprintf("(%s ^ (%s + %s))", a, j[0], k[0]), fmt.Sprintf("(%s ^ %s * %[1]s ^ %[3]s)", b, k[1], j[1])
	}
	return fmt.Sprintf("((%s * x) ^ %s)", a, j[0]), fmt.Sprintf("(x ^ %s * %s ^ %[1]s)", j[1], b)
}

func TestProvesTheLawsOfPowers(t *testing.T) {
	for binders, typ := range map[string]string{"": "Nat", " ": "Int", "{A : Set} {_ : CommutativeSemiring A}": "A", "{A : Set 1} {_ : CommutativeRing A}": "A"} {
		r := rand.New(rand.NewPCG(7, 8))
		var statements []string
		for i := range *goals {
			one, other := power(r, typ, 1+i%2)
			if i%8 == 7 {
				other += " + y ^ (m * n)"
			}
			statements = append(statements, fmt.Sprintf("%s (x y : %s) (m n : Nat) : %s = %s", binders, typ, one, other))
		}
		for i, failure := range deltest.Prove(t, "import Std\nimport Std.Algebra\nimport Std.Int", "ring", statements) {
			if (i%8 != 7) != (failure == "") {
				t.Errorf("%s\ngives %q", statements[i], failure)
			}
		}
	}
}

func TestProvesExactlyTheIdentities(t *testing.T) {
	for _, carrier := range []struct {
		binders, typ string
		signed       bool
	}{{"", "Nat", false}, {"", "Int", true}, {"{A : Set} {_ : CommutativeSemiring A}", "A", false}, {"{A : Set 1} {_ : CommutativeRing A}", "A", true}} {
		r := rand.New(rand.NewPCG(5, 6))
		var statements []string
		var valid []bool
		for i := range *goals {
			left := random(r, carrier.typ, carrier.signed, 3)
			right := left
			if i%8 == 0 {
				right = random(r, carrier.typ, carrier.signed, r.IntN(3))
			}
			statements = append(statements, fmt.Sprintf("%s (x y z : %s) : %s = %s", carrier.binders, carrier.typ, left.one, right.other))
			valid = append(valid, left.value.Cmp(right.value) == 0)
		}
		for i, failure := range deltest.Prove(t, "import Std\nimport Std.Algebra\nimport Std.Int", "ring", statements) {
			if valid[i] != (failure == "") {
				t.Errorf("%s\nvalid is %v, but: %q", statements[i], valid[i], failure)
			}
		}
	}
}
