package rewrite_test

import (
	"testing"

	"delc/elab/internal/elabtest"
	"delc/internal/diag"
)

func TestTheGoalThatIsLeft(t *testing.T) {
	const binders = "theorem t (f : Nat -> Nat) (g : Nat -> Bool) (a b : Nat) (e : f a = b) : "
	for text, want := range map[string]string{
		"f (f a) = f a := rewrite e in ?":                             "f b = b",
		"(x : Nat) -> f a + x = x := rewrite e in ?":                  "(x : Nat) -> b + x = x",
		"g a = g b := elim g a with h { true := ? ; false := undef }": "true = g b",
		"f a = 0 := calc f a { = b by e ; = 0 by ? }":                 "b = 0",
	} {
		ds := elabtest.Check(t, binders+text).Diagnostics
		if len(ds) != 1 || ds[0].Code != diag.Hole || ds[0].Goal.Type != want {
			t.Errorf("%s: got %v, want the goal %s", text, ds, want)
		}
	}
}

func TestAGoalThatIsNoLongerATypeIsRefused(t *testing.T) {
	ds := elabtest.Check(t, `
theorem t (f : Nat -> Nat) (e : f 0 = 1) (xs : Vec Nat (f 0)) (P : (n : Nat) -> Vec Nat n -> Set) : P (f 0) xs := rewrite e in undef`).Diagnostics
	if len(ds) != 1 || ds[0].Code != diag.Rewrite {
		t.Errorf("got %v", ds)
	}
}
