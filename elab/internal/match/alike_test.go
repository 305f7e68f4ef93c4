package match_test

import (
	"fmt"
	"strings"
	"testing"

	"delc/elab/internal/elabtest"
	"delc/internal/diag"
)

// What is copied or shared between the cases of a catch-all must mean what elaborating each case would.
func TestCatchAllOverManyConstructors(t *testing.T) {
	const n = 20
	each := func(text string) (all string) {
		for i := range n {
			all += strings.ReplaceAll(text, "#", fmt.Sprint(i))
		}
		return all
	}
	ops := "data Op : Set {" + each(" op# : Nat -> Op ; bare# : Op ;") + " last : Nat -> Nat -> Op }\n"
	count := func(otherwise string) string {
		return "let rec count (p : List Op) (n : Nat) : Nat := elim p { [] := n ;" + each(" op# a :: op# b :: r := count r (a + b) ;") + otherwise + " }\n"
	}
	large := strings.Repeat(" + 0", 20)
	const counted = "theorem t : count [last 1 2, op3 1, bare2, op7 2, op7 3, op19 0, last 0 0] 0 = 7 := refl\n"
	for name, test := range map[string]struct {
		text string
		want diag.Code
	}{
		"copied to other depths": {count("_ :: r := count r (suc n)") + counted, ""},
		"bound by a let":         {count("_ :: r := count r (suc n"+large+")") + counted, ""},
		"endless copy":           {count("i :: r := count (i :: r) n"), diag.Termination},
		"endless let":            {count("i :: r := count (i :: r) (n" + large + ")"), diag.Termination},
		"smaller in each case, and not around them": {"let rec f (k : Nat) (x y : Op) : Nat := elim k, x, y { 0, _, _ := 0 ;" + each(" _, op# _, op# _ := 0 ;") +
			" _, _, _ := f 0 x y" + large + " }", ""},
		"false in the last case": {"let size (o : Op) : Nat := elim o { last _ _ := 1 ; _ := 0 }\n" +
			"theorem t (o : Op) : size o = 0 := elim o { bare0 := refl ; _ := refl }", diag.Mismatch},
		"another type in the last case": {"let T (o : Op) : Set := elim o { last _ _ := Vec Nat 0 ; _ := List Nat }\n" +
			"data Other : Set { nil : Other }\nlet U (o : Op) : Set := elim o { last _ _ := Vec Nat 0 ; _ := Other }\n" +
			"let v (o : Op) : U o := elim o { bare0 := nil ; _ := nil }", ""},
		"an instance in the last case": {"class Seed : Set := seeded { seed : Nat }\ninstance _ : Seed := seeded 0\n" +
			"data D : Set {" + each(" d# : D ;") + " with_seed : Seed -> D }\nlet f (d : D) : Nat := elim d { d0 := 0 ; _ := suc seed }\n" +
			"theorem t : f (with_seed (seeded 6)) = 7 := refl", ""},
	} {
		var got diag.Code
		ds := elabtest.Check(t, ops+test.text).Diagnostics
		if len(ds) > 0 {
			got = ds[0].Code
		}
		if got != test.want {
			t.Errorf("%s: got %v, want %q", name, ds, test.want)
		}
	}
}

// A recursive function stays folded at a match on its argument, however many cases lead there.
func TestLargeCatchAllKeepsACallFolded(t *testing.T) {
	cons := ""
	for i := range 20 {
		cons += fmt.Sprintf(" ; c%d : T", i)
	}
	r := elabtest.Check(t, "data T : Set { first : T"+cons+" }\n"+
		"let rec f (t : T) (b : Bool) : Nat := elim t { first := 0 ; _ := if b then 1"+strings.Repeat(" + 0", 20)+" else 2 }\n"+
		"theorem t (b : Bool) : f c19 b = (if b then 1 else 2) := refl")
	if len(r.Diagnostics) != 1 || r.Diagnostics[0].Code != diag.Mismatch {
		t.Errorf("got %v, want a mismatch, as with few constructors", r.Diagnostics)
	}
}
