package meta_test

import (
	"strings"
	"testing"

	"delc/elab/internal/elabtest"
)

// An unknown level leaves a deep context, but keeps a variable that only later turns out to be a level.
func TestLevelUnderManyBinders(t *testing.T) {
	text := "let use {l : Level} (n : Nat) (A : Set l) : Nat := n\n" +
		"let f {a}" + strings.Repeat(" (n : Nat)", 40) + " : Nat := use 0 (Set a)"
	if ds := elabtest.Check(t, text).Diagnostics; len(ds) > 0 {
		t.Error(ds)
	}
}
