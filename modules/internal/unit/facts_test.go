package unit

import (
	"testing"

	"delc/internal/core"
)

// Whatever the elaborator reports, a declaration that the kernel never accepted shows in the facts.
func TestIncomplete(t *testing.T) {
	for text, want := range map[string]bool{
		"infixl 60 +\nlet (+) (m n : Nat) : Nat := m\nmutual { let rec f : Nat := 0 let rec g : Nat := f }": false,
		"let x : Nat := refl":          true,
		"let x : Missing := 0":         true,
		"private let x : Missing := 0": true,
		"theorem _ : Missing := 0":     true,
	} {
		u, _, _ := Check(Input{Module: core.Module{Name: "M"}, Text: text})
		if facts, err := ReadFacts(u.Facts); err != nil || facts.Incomplete != want {
			t.Errorf("%q: incomplete is %v, %v", text, facts.Incomplete, err)
		}
	}
}
