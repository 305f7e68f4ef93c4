package auto_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"delc/internal/deltest"
)

// formula is a proposition in P, Q and R, with its truth table as bits.
type formula struct {
	text  string
	table uint8
}

func randomFormula(r *rand.Rand, depth int) formula {
	if depth == 0 {
		return []formula{{"P", 0xF0}, {"Q", 0xCC}, {"R", 0xAA}}[r.IntN(3)]
	}
	a, b := randomFormula(r, depth-1), randomFormula(r, r.IntN(depth))
	return []formula{
		{fmt.Sprintf("(Pair %s %s)", a.text, b.text), a.table & b.table},
		{fmt.Sprintf("(Either %s %s)", a.text, b.text), a.table | b.table},
		{fmt.Sprintf("(%s -> %s)", a.text, b.text), ^a.table | b.table},
		{fmt.Sprintf("(%s -> %s)", b.text, a.text), ^b.table | a.table},
		{fmt.Sprintf("(Iff %s %s)", a.text, b.text), ^(a.table ^ b.table)},
		{fmt.Sprintf("(Not %s)", a.text), ^a.table},
	}[r.IntN(6)]
}

// By Glivenko's theorem, a double negation has a proof exactly when its truth table is all true.
func TestPropositionalLogicIsDecided(t *testing.T) {
	const each = 40
	r := rand.New(rand.NewPCG(3, 4))
	var statements []string
	var valid []bool
	count := map[bool]int{}
	for len(statements) < each+each/4 {
		f := randomFormula(r, 2+r.IntN(3))
		if holds := f.table == 0xFF; holds && count[true] < each || !holds && count[false] < each/4 {
			statements, valid = append(statements, "(P Q R : Set) : Not (Not "+f.text+")"), append(valid, holds)
			count[holds]++
		}
	}
	for i, failure := range deltest.Prove(t, "import Std", "auto", statements) {
		if valid[i] != (failure == "") {
			t.Errorf("%s: valid is %v, but the answer is %q", statements[i], valid[i], failure)
		}
	}
}

func TestClassicalLawsAreNotProved(t *testing.T) {
	statements := []string{
		"(P : Set) : Not (Not P) -> P",
		"(P Q : Set) : ((P -> Q) -> P) -> P",
		"(P Q : Set) : Either (P -> Q) (Q -> P)",
		"(A : Set) (P : A -> Set) (h : Not ((x : A) -> P x)) : Sigma A (\\x. Not (P x))",
		"(A : Set) (P : A -> Set) (h : (x : A) -> P x) : Sigma A P",
	}
	for i, failure := range deltest.Prove(t, "import Std", "auto", statements) {
		if failure == "" {
			t.Errorf("%s is proved", statements[i])
		}
	}
}
