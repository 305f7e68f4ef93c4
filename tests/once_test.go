package tests

import (
	"regexp"
	"strconv"
	"testing"
)

// A costly comparison, decision or scrutinee is computed by the kernel alone, or by nobody.
func TestComputedOnce(t *testing.T) {
	const elaborating = 300_000 // steps; each computation takes a million or more
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{"Main.del": `import Std
let rec slow (n r : Nat) : Nat := elim n { 0 := r ; suc k := slow k r }
data Box : Set { box : Nat -> Box }
let rec boxed (n : Nat) : Box := elim n { 0 := box 7 ; suc k := boxed k }
theorem compared : slow 4000000 1 = 1 := refl
theorem decided : slow 4000000 1 < 2 := by decide
let opened : Nat := elim boxed 4000000 { box n := n }
`, "Needed.del": `import Main
let needed : Nat := elim boxed 2000000 { box n := let p : n = 7 := refl in n }
`, "False.del": `import Std
import Main
theorem wrong : slow 2000000 2 < 2 := by decide
`})
	cache := t.TempDir()
	got := delc(t, dir, cache, "check", "--profile", "Main.del")
	rows := regexp.MustCompile(`(?m)^\s*[\d.]+\s+(\d+)\s.*Main\.(compared|decided|opened) `).FindAllStringSubmatch(got.Stdout+got.Stderr, -1)
	if got.Status != 0 || len(rows) != 3 {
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
	if got := delc(t, dir, cache, "check", "False.del"); got.Status != 1 || !regexp.MustCompile(`error\[unproved\]`).MatchString(got.Stderr) {
		t.Error(got.brief())
	}
}
