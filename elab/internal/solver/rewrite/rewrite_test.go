package rewrite_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"delc/internal/deltest"
)

// tree groups operands at random.
func tree(r *rand.Rand, operands []string) string {
	if len(operands) == 1 {
		return operands[0]
	}
	cut := 1 + r.IntN(len(operands)-1)
	return fmt.Sprintf("(f %s %s)", tree(r, operands[:cut]), tree(r, operands[cut:]))
}

// With an operation that is only known to have its laws, and the rule f p q = c, two trees are equal just when their
// operands are the same once c is put for p and q: in order, or in any order if it commutes.
func TestRewritingUpToLaws(t *testing.T) {
	const laws = "(A : Set) (f : A -> A -> A) (a b c p q : A) (h : f p q = c) (assoc : (x y z : A) -> f (f x y) z = f x (f y z))"
	r := rand.New(rand.NewPCG(5, 6))
	var statements []string
	var equal []bool
	for i := range 60 {
		commutes := i%2 == 0
		left := make([]string, 1+r.IntN(7))
		for k := range left {
			left[k] = string("abc"[r.IntN(3)])
		}
		right := slices.Clone(left)
		if r.IntN(5) == 0 {
			right[r.IntN(len(right))] = "a"
		}
		holds, hypotheses := slices.Equal(left, right), laws
		left = strings.Fields(strings.ReplaceAll(strings.Join(left, " "), "c", "p q"))
		if commutes {
			r.Shuffle(len(left), func(i, k int) { left[i], left[k] = left[k], left[i] })
			hypotheses += " (comm : (x y : A) -> f x y = f y x)"
		}
		statements, equal = append(statements, fmt.Sprintf("%s : %s = %s", hypotheses, tree(r, left), tree(r, right))), append(equal, holds)
	}
	for i, failure := range deltest.Prove(t, "", "simp", statements) {
		if equal[i] != (failure == "") {
			t.Errorf("%s: equal is %v, but the answer is %q", statements[i], equal[i], failure)
		}
	}
}
