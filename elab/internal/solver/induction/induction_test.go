package induction_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"delc/internal/deltest"
)

// randomDatatype returns a datatype with a size, an accumulating size and a reversal of each constructor's fields.
func randomDatatype(r *rand.Rand, name string) string {
	var cons, size, onto, flip []string
	for c := range 2 + r.IntN(3) {
		con, count := fmt.Sprintf("%s_%d", name, c), min(c, 1+r.IntN(3))
		pattern, sum, nested, flipped := con+" k", "k", "(k + acc)", ""
		for i := range count {
			pattern += fmt.Sprintf(" t%d", i)
			sum += fmt.Sprintf(" + size t%d", i)
			nested = fmt.Sprintf("(onto t%d %s)", i, nested)
			flipped = fmt.Sprintf(" (flip t%d)", i) + flipped
		}
		cons = append(cons, con+" : Nat -> "+strings.Repeat("$ -> ", count)+"$")
		size, onto = append(size, pattern+" := "+sum), append(onto, pattern+" := "+nested)
		flip = append(flip, pattern+" := "+con+" k"+flipped)
	}
	text := fmt.Sprintf(`data $ : Set { %s }
let rec size (t : $) : Nat := elim t { %s }
let rec onto (t : $) (acc : Nat) : Nat := elim t { %s }
let rec flip (t : $) : $ := elim t { %s }
`, strings.Join(cons, " ; "), strings.Join(size, " ; "), strings.Join(onto, " ; "), strings.Join(flip, " ; "))
	return strings.NewReplacer("$", "T"+name, "size", "size_"+name, "onto", "onto_"+name, "flip", "flip_"+name).Replace(text)
}

// The last law holds only once its accumulator is generalised.
func TestLawsOfRandomDatatypes(t *testing.T) {
	r := rand.New(rand.NewPCG(9, 10))
	prelude := "import Std\n"
	var statements []string
	for _, name := range strings.Fields("a b c d") {
		prelude += randomDatatype(r, name)
		for _, law := range []string{"flip_$ (flip_$ t) = t", "size_$ (flip_$ t) = size_$ t", "onto_$ t 0 = size_$ t"} {
			statements = append(statements, strings.ReplaceAll("(t : T$) : "+law, "$", name))
		}
	}
	for i, failure := range deltest.Prove(t, prelude, "induction", statements) {
		if failure != "" {
			t.Errorf("%s: %s\n%s", statements[i], failure, prelude)
		}
	}
}
