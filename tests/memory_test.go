package tests

import "testing"

// Kept alive, the lists of all the rounds take 300 MiB.
func TestLongComputationLetsGoOfItsPast(t *testing.T) {
	heavy(t)
	got := tryText(t, "check", listType+`
let rec copy (xs : List Nat) : List Nat := elim xs { [] := [] ; x :: r := x :: copy r }
let rec turn (xs done : List Nat) : List Nat := elim xs { [] := done ; x :: r := turn r (x :: done) }
let rec down (n : Nat) : List Nat := elim n { 0 := [] ; suc k := k :: down k }
let rec rounds (n : Nat) (xs : List Nat) : List Nat := elim n { 0 := xs ; suc k := rounds k (turn (copy xs) []) }
let same : rounds 1000 (down 1500) = down 1500 := refl
`, "--max-memory", "100MiB")
	if got.Status != 0 {
		t.Error(got.brief())
	}
}
