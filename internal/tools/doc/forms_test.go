package doc

import (
	"testing"

	"delc/modules"
)

const formsSource = `import Std

data Colour : Set { red green blue : Colour }
record Point : Set := point { x y : Nat }
let next : Colour -> Colour := elim { red := green ; _ := red }
let sum : {m n : Nat} -> Pair Nat Nat -> Nat := \{n := k} (a, b). a + b + k
let moved (p : Point) : Point := record p { y := 0 }
let both (f : Nat -> Bool) (P : Bool -> Set) (p : P (f 0)) : Nat := elim f 0, p with h, _ { _, q := 0 }
@simp theorem carried (P : Nat -> Set) (n : Nat) (p : P (n + 0)) : n * 1 = n := rewrite add_zero_right, mul_one_right with p in refl
theorem chain (n : Nat) : n < n + 2 := calc n { <= n + 1 by arith ; < n + 2 by by arith ; = n + 2 }
@trans [le_trans]
`

func TestFormsAreDocumented(t *testing.T) {
	r := check(t, app(map[string]string{"Main": formsSource}), 1)
	page := build(t, r, modules.Proved).page(t, "api/app/Main.html")
	for anchor, want := range map[string]string{"Colour.red": "red : Colour", "Colour.blue": "blue : Colour", "Point.x": "x : Nat"} {
		same(t, anchor, page.first(t, "#"+anchor, "pre").text(), want+"\n")
	}
	model := newSite(r)
	for _, m := range model.modules {
		if m.Own {
			everyNameLeadsSomewhere(t, model, m)
		}
	}
}

const structureSource = `import Std.Nat ((+) as (⊞))

class Magma (T : Set) : Set := magma { (<>) : T -> T -> T }
instance _ : Magma Nat := magma (⊞)
instance _ : Magma (Nat -> Nat) := undef
record Point : Set := point { across : Nat }
variable {A : Set} {_ : Magma A}
let square (x : A) : A := x <> x
variable (origin : Point) in {
  import origin (across as left)
  infixl 70 <>
  let shifted : Nat := left <> 1
}
`

func TestClassesAndSharedParametersAreDocumented(t *testing.T) {
	r := check(t, app(map[string]string{"Main": structureSource}), 1)
	page := build(t, r, modules.Proved).page(t, "api/app/Main.html")
	for anchor, want := range map[string]string{"square": "{A : Set} {_ : Magma A} -> A -> A", "shifted": "Point -> Nat"} {
		same(t, anchor, page.first(t, "#"+anchor, ".inferred", "pre").text(), want+"\n")
	}
	model := newSite(r)
	for _, m := range model.modules {
		if m.Own {
			everyNameLeadsSomewhere(t, model, m)
			same(t, "a proved instance", m.byName["instance(Magma,Nat)"].marks, 0)
			same(t, "an admitted instance", m.byName["instance(Magma,Nat,Nat)"].marks, onUndef)
		}
	}
}
