package derive_test

import (
	"fmt"
	"strings"
	"testing"

	"delc/internal/core"
	"delc/internal/deltest"
)

func size(t core.Term) int {
	n := 1
	if elim, ok := t.(*core.Elim); ok {
		n += len(elim.Branches) // impossible ones too
	}
	core.Children(t, func(part *core.Term, _ int) { n += size(*part) })
	return n
}

// source declares a datatype with n constructors, derives its equality, and compares each pair of some values.
func source(n int) string {
	var b strings.Builder
	b.WriteString("import Std\ndata T : Set { leaf : T")
	for i := range n - 1 {
		fmt.Fprintf(&b, " ; c%d : Nat -> T -> T", i)
	}
	b.WriteString(" }\nlet same (x y : T) : Dec (x = y) := by derive\n")
	values := []string{"leaf", "(c0 0 leaf)", "(c0 1 leaf)", "(c0 0 (c1 0 leaf))", fmt.Sprintf("(c%d 0 leaf)", n-2)}
	for i, x := range values {
		for j, y := range values {
			fmt.Fprintf(&b, "theorem t%d_%d : is_yes (same %s %s) = %v := refl\n", i, j, x, y, i == j)
		}
	}
	return b.String()
}

func TestSizeIsLinearInTheConstructors(t *testing.T) {
	sizes := map[int]int{}
	for _, n := range []int{4, 50, 400} {
		sizes[n] = size(deltest.Declared(t, source(n))["same"].Body)
	}
	if t.Log(sizes); sizes[400] > 9*sizes[50] {
		t.Error("8 times the constructors must not give more than 9 times the size")
	}
}
