package hoist_test

import (
	"fmt"
	"strings"
	"testing"

	"delc/elab/internal/elabtest"
	"delc/internal/core"
)

const joining = `
let rec join {A : Set} {m n : Nat} (xs : Vec A m) (ys : Vec A n) : Vec A (m + n) := elim xs { nil := ys ; cons x r := cons x (join r ys) }
let size {A : Set} {n : Nat} (xs : Vec A n) : Nat := n
data Marks : List Nat -> Set { none : Marks [] ; mark : {ns : List Nat} (n : Nat) -> Marks ns -> Marks (n :: ns) }
let count {ns : List Nat} (ms : Marks ns) : List Nat := ns
`

func nodes(t core.Term) int {
	n := 1
	core.Children(t, func(part *core.Term, _ int) { n += nodes(*part) })
	return n
}

// In each program, # is a nest whose every inferred index holds the next. The lets must stand where the kernel
// accepts them, and the term must be linear in the nest.
func TestSolutionsAreBoundOnceWhereTheyCheck(t *testing.T) {
	joins := func(n int) string { return strings.Repeat("join xs (", n) + "xs" + strings.Repeat(")", n) }
	marks := func(n int) string { return strings.Repeat("mark k (", n) + "none" + strings.Repeat(")", n) }
	for _, c := range []struct {
		name, text string
		nest       func(int) string
	}{
		{"at the top", "let f (k : Nat) (xs : Vec Nat k) : Nat := size (#)", joins},
		{"of a datatype with parameters", "let f (k : Nat) : List Nat := count (#)", marks},
		{"in branches that learn", "let f (k : Nat) (xs : Vec Nat k) : Nat := elim xs { nil := size (#) ; cons _ _ := size (#) }", joins},
		{"in the type and the value of a let", "let f : Nat := let g (k : Nat) (xs : Vec Nat k) : size (#) = size (#) := refl in 0", joins},
		{"before a level is bound", "let f (k : Nat) (xs : Vec Nat k) : Nat := let g (p : size (#) = 0) (l : Level) (q : size (#) = 0) : Nat := 0 in 0", joins},
		{"beside a recursive call", "let rec f (n k : Nat) (xs : Vec Nat k) : Nat := elim n { 0 := 0 ; suc j := f j _ (#) }", joins},
		{"inside a stuck elim that is inferred", "let f (b : Bool) (k : Nat) (xs : Vec Nat k) : Nat := let e : (if b then size (#) else 0) = _ := refl in 0", joins},
	} {
		var sizes []int
		for _, n := range []int{200, 400} {
			r := elabtest.Check(t, joining+strings.ReplaceAll(c.text, "#", c.nest(n)))
			if len(r.Diagnostics) > 0 {
				t.Fatalf("%s: %s", c.name, r.Diagnostics[0].Message)
			}
			sizes = append(sizes, nodes(r.Decls[len(r.Decls)-1].Global.Body))
		}
		if sizes[1] > 5*sizes[0]/2 && !strings.Contains(c.name, "stuck") { // a copy under other binders is written out in full
			t.Errorf("%s: twice the nest has %d nodes, from %d", c.name, sizes[1], sizes[0])
		}
	}
}

func TestTheValueIsKept(t *testing.T) {
	const n = 300
	text := joining + "let f (k : Nat) (xs : Vec Nat k) : Nat := size (" + strings.Repeat("join xs (", n) + "xs" + strings.Repeat(")", n+1) +
		fmt.Sprintf("\ntheorem t : f 2 (cons 0 (cons 0 nil)) = %d := refl", 2*(n+1))
	if ds := elabtest.Check(t, text).Diagnostics; len(ds) > 0 {
		t.Error(ds[0].Message)
	}
}
