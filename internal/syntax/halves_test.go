package syntax

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestHalvesParseAsTheWhole(t *testing.T) {
	sound := []string{"let a := 1\n", "/// Doc.\nlet b : Nat := a // note\n", "theorem c : a = a :=\nlet x := 1 in\nlet y := 2 in refl\n",
		"/*\nlet hidden := 1\nlet also := 2\n*/\n", "private\nlet d := 2\n", "mutual {\nlet rec e : Nat := 1\nlet rec f : Nat := 2\n}\n",
		"infixl 60 +\n", "data G : Set { g : G }\n", "// \u202e\n"}
	broken := []string{"let (\n", "}\n", "/*\n", "*/\n", "let h :=\n", "in a\n", "\"\n", "import A\n"}
	random := rand.New(rand.NewPCG(1, 2))
	joinable := 0
	for range 3000 {
		var text strings.Builder
		for range random.IntN(14) {
			if random.IntN(20) == 0 {
				text.WriteString(broken[random.IntN(len(broken))])
			} else {
				text.WriteString(sound[random.IntN(len(sound))])
			}
		}
		s := text.String()
		if start := likelyDeclaration(s, len(s)/2); start >= 0 && parseHalf(s, start) != nil {
			joinable++
		}
		want, wantProblems := Parse(s)
		got, gotProblems := ParseInHalves(s)
		if diff := cmp.Diff(want, got) + cmp.Diff(wantProblems, gotProblems); diff != "" {
			t.Fatalf("%s\n%s", s, diff)
		}
	}
	if joinable < 500 {
		t.Errorf("only %d texts had a second half", joinable)
	}
}
