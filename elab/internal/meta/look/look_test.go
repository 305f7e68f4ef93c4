package look_test

import (
	"testing"

	"delc/elab/internal/elabtest"
	"delc/elab/internal/meta/look"
	"delc/internal/core"
)

func TestContracted(t *testing.T) {
	p := elabtest.In(t, "(f : Nat -> Nat -> Nat) (n : Nat)")
	for text, want := range map[string]core.Value{
		"\\(x y : Nat). f x y": p.Var("f"), "\\(x y : Nat). f y x": nil, "0 + n": p.Var("n"), "suc n": nil,
	} {
		if got := p.Contracted(p.Value(text)); got != want {
			t.Errorf("%s contracts to %v, want %v", text, got, want)
		}
	}
}

func TestAtom(t *testing.T) {
	p := elabtest.In(t, "(m n : Nat)")
	for text, want := range map[string]core.Term{"m": core.Index(1), "n": core.Index(0), "suc n": nil} {
		first, second := p.Blank("Nat"), p.Blank("Nat")
		first.Def, second.Def = &second.Var, p.Value(text)
		if got := look.Atom(&first.Var); got != want {
			t.Errorf("%s reads as %v, want %v", text, got, want)
		}
	}
}
