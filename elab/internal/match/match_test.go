package match_test

import (
	"slices"
	"testing"

	"delc/elab/internal/elabtest"
	"delc/internal/diag"
)

func TestMissingCasesAreListedWithFreshNames(t *testing.T) {
	for text, want := range map[string][]string{
		"(n : Nat) : Nat := elim n { 0 := 0 ; 2 := 0 }":                                                  {"1", "suc (suc (suc n'))"},
		"(a b : Bool) : Nat := elim a, b { true, _ := 0 ; _, true := 1 }":                                {"false, false"},
		"(xs : Vec Bool 1) : Nat := elim xs { cons true _ := 0 }":                                        {"cons false xs'"},
		"(n : Nat) (xs ys : Vec Nat n) : Nat := elim xs, ys { nil, nil := 0 ; cons _ _, cons _ _ := 1 }": nil,
	} {
		var got []string
		for _, gap := range elabtest.Check(t, "let f "+text).Index.Gaps {
			got = append(got, gap.Pattern)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s lacks %q, want %q", text, got, want)
		}
	}
}

func TestTheFirstBranchThatFitsWins(t *testing.T) {
	r := elabtest.Check(t, `
let f (m n : Nat) : Nat := elim m, n { 0, _ := 1 ; _, 1000 := 2 ; suc k, _ := k ; 5, 5 := 9 }
theorem a : f 0 1000 = 1 := refl
theorem b : f 7 1000 = 2 := refl
theorem c : f 5 5 = 4 := refl`)
	if ds := r.Diagnostics; len(ds) != 1 || ds[0].Code != diag.Unreachable {
		t.Errorf("got %v, want only the last branch to be unreachable", ds)
	}
}

func TestCasesOfAVariable(t *testing.T) {
	p := elabtest.In(t, "(n : Nat) (xs : Vec Nat (suc n)) (ys : Vec Nat (n + n)) (f : Nat -> Nat)")
	for name, want := range map[string]int{"n": 2, "xs": 1, "ys": 0, "f": 0} {
		if got, splits := p.Matcher().Cases(p.Context, p.Var(name), name); len(got) != want || splits != (want > 0) {
			t.Errorf("%s splits into %q", name, got)
		}
	}
}
