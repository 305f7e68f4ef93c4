package dag_test

import (
	"testing"

	"delc/elab/internal/solver/dag"
	"delc/elab/internal/solver/solvertest"
)

const module = `import Std
let Type (b : Bool) : Set := if b then Nat else Bool
let plain (xs : List Nat) : Nat := 1 + elim xs { [] := 0 ; x :: _ := x }
let refining (b : Bool) : Pair (Type b) Nat := ((elim b { true := 1 ; false := true } : Type b), 2)
let rec eager (n : Nat) : Nat := suc (elim n { 0 := 0 ; suc k := eager k })
let Same : Set := (f : Nat -> Nat) -> (xs : List Nat) -> map (\x. f x) xs = map f xs
let Computed : Set := (n : Nat) -> (x : Nat) -> length ([x, x] : List Nat) + n = suc (suc n)
let Plain : Set := (xs : List Nat) -> plain xs = 1
let Refining : Set := (b : Bool) -> refining b = refining b
let Eager : Set := (n : Nat) -> eager n = n
let Large : Set := (n : Nat) -> 1000000000 * n = n
let Family : Set := (n : Nat) -> (xs : Vec Nat (suc n)) -> head xs = head xs`

func TestTerms(t *testing.T) {
	m := solvertest.Check(t, module)
	open := func(name string) (b *dag.Book, last, left, right *dag.Term) {
		g := m.Goal(m.Declared[name].Body)
		b = dag.NewBook(g)
		typ := b.Read(g.Target, nil)
		for typ.Kind == dag.Pi {
			last, typ = b.Open(typ)
		}
		left, right = typ.Sides()
		return b, last, left, right
	}
	if _, _, left, right := open("Same"); left != right {
		t.Error("terms that differ by η are two")
	}
	if b, _, left, right := open("Computed"); left == right || b.Compute(left) != right {
		t.Error("computing does not make the sides one term")
	}
	if b, _, left, _ := open("Plain"); !b.Compute(left).HasCase() || !b.WellTyped(b.Compute(left)) {
		t.Error("an elim that refines nothing is not read in place")
	}
	if b, _, left, _ := open("Refining"); b.Compute(left) != left {
		t.Error("an elim that refines a variable is read in place")
	}
	if b, _, left, _ := open("Eager"); b.Compute(left).Kind != dag.Num || !b.Conv(left, b.Compute(left)) {
		t.Error("a function that always unfolds is not unfolded once")
	}
	if b, _, left, _ := open("Large"); b.Compute(left) != left {
		t.Error("a product with a large numeral is unfolded")
	}

	b, xs, left, _ := open("Family")
	cases := b.Cases(b.Given(xs))
	if len(cases.Branches) != 1 {
		t.Fatalf("a vector that is not empty has %d cases", len(cases.Branches))
	}
	b.Elim(cases, func(c *dag.Branch) dag.Proof {
		if b.Compute(left) != c.Fields[1] {
			t.Error("the branch has not learnt the vector")
		}
		return nil
	})
	if b.Compute(left) != left {
		t.Error("what a branch learnt has outlived it")
	}
}
