package lsp

import (
	"slices"
	"strings"
	"testing"
)

const structured = `import Std.Nat ((+) as (⊞))
infixl 70 <>
class Magma (T : Set) : Set := magma { (<>) : T -> T -> T }
instance _ : Magma Nat := magma (⊞)
record Point : Set := point { across : Nat }
variable {Elem : Set} {_ : Magma Elem}
let square (x : Elem) : Elem := x <> x
let four := square {Elem := Nat} 2
variable (origin : Point) in {
  import origin (across as left)
  let shifted (n : Nat) : Nat := left <> n
  let again (n : Nat) (p : shifted n = n <> n) : Nat := ?
}
`

func TestHoverShowsSharedParametersAndInstances(t *testing.T) {
	c := start(t, "A.del", structured)
	for piece, want := range map[string]string{
		"square (x":   "square : {Elem : Set} {_ : Magma Elem} -> Elem -> Elem",
		"x ‸<> x":     "{T : Set} {self : Magma T} -> T -> T -> T",
		": ‸Elem)":    "Elem : Set",
		"p : shifted": "p : shifted n = n <> n",
		"left <> n":   "Point -> Nat",
		"magma (‸⊞":   "Nat -> Nat -> Nat",
	} {
		if got := c.hover("A.del", piece); !strings.Contains(got, want) {
			t.Errorf("over %q: got %q, want %q", piece, got, want)
		}
	}
}

func TestRenameOfSharedNames(t *testing.T) {
	c, want := start(t, "A.del", structured), structured
	for _, step := range [][3]string{{": ‸Elem)", "Elem", "E"}, {"x ‸<> x", "<>", "<+>"}, {"import ‸origin", "origin", "o"}, {"across as", "across", "x"}} {
		same(t, c.rename("A.del", step[0], step[2]), nil)
		want = strings.ReplaceAll(want, step[1], step[2])
		same(t, c.text(c.uri("A.del")), want)
	}
	if err := c.rename("A.del", "left <+>", "l"); err == nil || !strings.Contains(err.Error(), "an import gives") {
		t.Errorf("renaming what an import has renamed: %v", err)
	}
}

func TestOutlineHasInstancesAndTheInsideOfBlocks(t *testing.T) {
	c := start(t, "A.del", structured)
	var symbols []documentSymbol
	c.call("textDocument/documentSymbol", c.in("A.del"), &symbols)
	var got []string
	for _, s := range symbols {
		got = append(got, s.Name)
	}
	same(t, got, []string{"Magma", "instance(Magma,Nat)", "Point", "square", "four", "shifted", "again"})
}

func TestActionsInsideABlock(t *testing.T) {
	const text = `variable {A : Set}
variable (m : Nat) in {
  let given (x : A) : A := ?plain
  let cases (n : Nat) : Nat := ?split
}`
	_, titles := start(t, "A.del", text).actions("A.del", "?plain", "Fill")
	if !slices.Contains(titles, "Fill with x") {
		t.Errorf("x is not among %q", titles)
	}
	if _, titles = start(t, "A.del", text).actions("A.del", "?split", "Split"); !strings.Contains(strings.Join(titles, "\n"), " n") {
		t.Errorf("no split on n among %q", titles)
	}
}
