package tests

import (
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// A costly comparison, decision or scrutinee is computed by the kernel alone, or by nobody.
func TestComputedOnce(t *testing.T) {
	const elaborating = 30_000 // steps; each computation takes a million or more
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{"Main.del": `import Std
let rec slow (n r : Nat) : Nat := elim n { 0 := r ; suc k := slow k r }
data Box : Set { box : Nat -> Box }
let rec boxed (n : Nat) : Box := elim n { 0 := box 7 ; suc k := boxed k }
theorem compared : slow 4000000 1 = 1 := refl
theorem decided : slow 4000000 1 < 2 := by decide
theorem searched : (n : Nat) -> n < 20000 -> (b : Bool) -> slow 20 n < 20000 := by decide
theorem bounded (i : Fin 100) (n : Nat) (p : n <= 200) : slow n (to_nat i) < 100 := by decide
let opened : Nat := elim boxed 4000000 { box n := n }
let True (b : Bool) : Set := if b then Unit else Empty
let guarded (n : Nat) {ok : slow 1000000 n = 1} : Nat := n
let checked (n : Nat) {ok : True (slow 1000000 n == 1)} : Nat := n
let before {A : Set} (p : slow 1000000 1 = 1) (a : A) : A := a
let defaulted : Nat := guarded 1
let reflected : Nat := checked 1
theorem witnessed : True (slow 1000000 1 == 1) := unit
let inferring : Nat := before refl 3
theorem rewritten (x : Nat) (p : x = 1) : slow 1000000 1 = x := rewrite p in refl
theorem refuted (p : slow 1000000 1 = 2) : Empty := elim p {}
`, "Needed.del": `import Main
let needed : Nat := elim boxed 2000000 { box n := let p : n = 7 := refl in n }
`, "False.del": `import Std
import Main
theorem wrong : slow 2000000 2 < 2 := by decide
theorem late : (n : Nat) -> n < 5000 -> Not (n = 2500) := by decide
theorem vast : (m : Nat) -> m < 100000 -> (n : Nat) -> n < 100000 -> n < m + 100000 := by decide
`, "Presumed.del": `import Std
import Main
let unguarded : Nat := guarded 2
let unchecked : Nat := checked 2
theorem unwitnessed : True (slow 100000 2 == 1) := unit
theorem unrefuted (p : slow 100000 1 = 1) : Empty := elim p {}
let misnamed : Vec Nat (slow 1000000 1) -> Nat := \(v : Vec Nat (slow 1000000 2)). 0
let Tagged (p : slow 1000000 1 = 2) : Set := Nat
let in_binder : Nat -> Nat := \(n : Tagged refl). n
let by_solver : Nat -> Nat := \(n : (let _ : slow 3000000 1 = 2 := by decide in Nat)). n
let in_parameter : Maybe Nat := some {A := Tagged refl} 0
theorem in_lemma (n : Nat) : n = n := by simp [(refl : slow 1000000 1 = 2)]
`})
	cache := t.TempDir()
	got := delc(t, dir, cache, "check", "--profile", "Main.del")
	rows := regexp.MustCompile(`(?m)^\s*[\d.]+\s+(\d+)\s.*Main\.(compared|decided|searched|bounded|opened|defaulted|reflected|witnessed|inferring|rewritten|refuted) `).FindAllStringSubmatch(got.Stdout+got.Stderr, -1)
	if got.Status != 0 || len(rows) != 11 {
		t.Fatal(got.brief())
	}
	for _, row := range rows {
		if steps, _ := strconv.Atoi(row[1]); steps > elaborating {
			t.Errorf("elaborating `%s` takes %d steps", row[2], steps)
		}
	}
	if got := delc(t, dir, cache, "check", "Needed.del"); got.Status != 0 {
		t.Error(got.brief())
	}
	if got := delc(t, dir, cache, "check", "Presumed.del"); got.Status != 1 || strings.Count(got.Stderr, ": error[") != 9 {
		t.Error(got.brief())
	}
	if got := delc(t, dir, cache, "check", "False.del"); got.Status != 1 || strings.Count(got.Stderr, "error[unproved]") != 3 {
		t.Error(got.brief())
	}
}
