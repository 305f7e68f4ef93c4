package query_test

import (
	"testing"

	"delc/elab/internal/elabtest"
	"delc/elab/query"
)

// Statement falls back on a longer form if the short one does not check again as the same term.
func TestStatementsShowInstancesAsTheyAreWritten(t *testing.T) {
	const classes = `infixl 70 <>
class Magma (A : Set) : Set := magma { (<>) : A -> A -> A ; size : Nat }
class Unital (A : Set) : Set := unital { base : Magma A ; one : A }
instance _ : Magma Nat := magma (\x _. x) 3
let square {A : Set} {_ : Magma A} (x : A) : A := x <> x
let (¬) (P : Set) : Set := P -> 0 = 1
let (∀) {A : Set} (P : A -> Set) : Set := (x : A) -> P x
infix 35 ¬
`
	for _, statement := range []string{
		"{A : Set} {_ : Unital A} (x : A) -> one <> x <> x = one <> (x <> square x)",
		"{A : Set} {M : Magma A} {N : Magma A} (x : A) -> M.(<>) x x = x <> x",
		"{A : Set} {M : Magma A} {N : Magma A} (x : A) -> square {_} {M} x = square x",
		"(n : Nat) -> n <> n = square n",
		"size {Nat} = 3",
		"¬ (∀ (n : Nat). ¬ n = n)",
	} {
		r := elabtest.Check(t, classes+"axiom stated : "+statement)
		if len(r.Diagnostics) > 0 {
			t.Fatal(r.Diagnostics[0])
		}
		if got := query.Statement(r.Scope, r.Decls[len(r.Decls)-1].Global); got != statement {
			t.Errorf("got  %s\nwant %s", got, statement)
		}
	}
}
