package evidence

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"delc/modules/engine"
	"delc/modules/internal/modtest"
)

// Two 0 1 has no element, and Two 0 0 has one. Each term below that takes a Two works with either,
// so that only the type of the undef tells them apart.
const fillPrelude = `record Two (m n : Nat) : Set := two { size : Nat ; same : m = n }
data Wrap (m n : Nat) : Set { wrap : Two m n -> Wrap m n }
let easy : Two 0 0 := two 1 refl
let easier (k : Nat) : Two 0 0 := easy
let measure {m n : Nat} (t : Two m n) : Nat := t.size
let Const {A : Set} (x : A) : Set := Nat
let add (m n : Nat) : Nat := m
`

// undefPlaces are terms of type Nat around a term of type Two, or a function to one.
var undefPlaces = []string{
	"elim TWO { two k _ := k }", "TWO.size", "let t := TWO in t.size", "let t := TWO in 0", "measure TWO", "(let k : Nat := 0 in TWO).size",
	"(\\t. 0) TWO", "elim wrap TWO { wrap _ := 0 }", "(0 : Const TWO)", "let T := TWO = TWO in 0",
	"let f := \\(k : Nat). TWO in 0", "let f := FUN in 0", "(FUN 2).size", "measure (FUN 2)", "elim FUN 2 { two k _ := k }",
	"let f : Const TWO -> Nat := \\k. k in 0",
}

// surroundings are terms of type Nat around another.
var surroundings = []string{
	"suc (%s)", "add (%s) 1", "add 1 (%s)", "let x := (%s : Nat) in x", "let x : Nat := %s in 0", "let x := 0 in %s", "(\\(x : Nat). (%s : Nat)) 0",
	"elim n { zero := %s ; suc _ := 0 }", "elim add (%s) n { zero := 0 ; suc _ := 1 }", "(two (%s) refl : Two 1 1).size", "(0 : Const (%s : Nat))",
	"let rec go (k : Nat) : Nat := elim k { zero := %s ; suc j := go j } in go n",
}

func judged(t *testing.T, challenge, solution string) (*engine.Result, []Goal) {
	dir := modtest.Workspace(t, map[string]string{"Challenge.del": challenge, "Solution.del": solution})
	return Judge(t.Context(), "Challenge.del", "Solution.del", engine.Options{Dir: dir, Fuel: 100_000})
}

// Wherever an undef of an empty type stands, no solution is accepted; and with an undef of an
// inhabited type in the same place, the honest one is.
func TestFillingHasTheTypeOfItsUndef(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	var bodies []string
	for _, place := range undefPlaces {
		for depth := range 8 {
			body := place
			for range depth / 2 {
				body = fmt.Sprintf(surroundings[random.IntN(len(surroundings))], body)
			}
			bodies = append(bodies, body)
		}
	}
	program := func(two, fun string) string {
		text := fillPrelude
		for i, body := range bodies {
			text += fmt.Sprintf("let goal%d (n : Nat) : Nat := %s\n", i, strings.NewReplacer("TWO", two, "FUN", fun).Replace(body))
		}
		return text
	}
	challenges := map[bool]string{
		false: program("(undef : Two 0 1)", "(undef : Nat -> Two 0 1)"),
		true:  program("(undef : Two 0 0)", "(undef : Nat -> Two 0 0)"),
	}
	for _, solution := range []string{program("easy", "easier"), program("(easy : Two 0 0)", "(easier : Nat -> Two 0 0)"),
		program("(easier 3)", "((\\k. easy) : Nat -> Two 0 0)")} {
		for solvable, challenge := range challenges {
			r, goals := judged(t, challenge, solution)
			if len(goals) != len(bodies) || strings.Contains(modtest.Rendered(r), "error[") {
				t.Fatalf("%d goals:\n%s", len(goals), modtest.Rendered(r))
			}
			for i, goal := range goals {
				if (goal.Reason == "") != solvable {
					t.Errorf("solvable is %v, and the verdict is %q: %s", solvable, goal.Reason, bodies[i])
				}
			}
		}
	}
}

func TestFillings(t *testing.T) {
	const (
		decided = "import Std\nlet goal : Bool := elim %s { yes _ := true ; no _ := false }\n"
		costly  = "let rec spin (n : Nat) : Nat := elim n { zero := 0 ; suc k := spin k }\n"
	)
	for name, c := range map[string]struct{ text, undef, filling, reason string }{
		"another decision":            {decided, "(undef : Dec (1 = 2))", "(eq_dec 1 1 : Dec (1 = 1))", "does not have the undef's type"},
		"equal by computation":        {decided, "(undef : Dec (1 + 1 = 2))", "(eq_dec 2 2 : Dec (2 = 2))", ""},
		"a larger universe":           {"let goal : Nat := let T := %s in 0", "(undef : Set)", "Set", "does not have the undef's type"},
		"a type with an undef":        {fillPrelude + "let goal : Nat := %s", "(undef : Const (undef : Two 0 1))", "0", "keep the annotation"},
		"both undefs filled":          {fillPrelude + "let goal : Nat := %s", "(undef : Const (undef : Two 0 0))", "(0 : Const easy)", ""},
		"two annotations":             {fillPrelude + "let goal : Nat := (%s : Nat)", "(undef : Const (undef : Two 0 0))", "(0 : Const easy)", ""},
		"a branch made impossible":    {"let goal : Nat := elim %s { zero := 0 ; suc _ := 1 }", "(undef : Nat)", "(0 : Nat)", ""},
		"a type that is not there":    {"%s", "let N : Set := Nat\nlet goal : Nat := let n := (undef : N) in 0", "let goal : Nat := let n := 0 in 0", "uses Challenge.N"},
		"a type that differs":         {"let N : Set := %s in 0", "0 = 1\nlet goal : Nat := let n := (undef : N)", "Nat\nlet goal : Nat := let n := (0 : N)", "uses Challenge.N"},
		"a bound numeral":             {"let goal : Nat := let n := %s in 0", "(undef : Nat)", "1", ""},
		"a bound numeral for a proof": {"let goal : Nat := let n := %s in 0", "(undef : 0 = 1)", "1", "does not have the undef's type"},
		"an application dropped":      {fillPrelude + "let goal : Nat := %s", "(undef : Two 0 1 -> Nat) (undef : Two 0 1)", "0", "changes what"},
		"an argument changed":         {fillPrelude + "let goal : Nat := %s", "(undef : Nat -> Nat) 1", "add 0 2", "changes what"},
		"a partial application":       {fillPrelude + "let goal : Nat := %s", "(undef : Nat -> Nat) 1", "add 0 1", ""},
		"a costly type":               {costly + fillPrelude + "let goal : Nat := %s.size", "(undef : Two 0 (spin 1000000))", "easy", "a limit was reached"},
	} {
		t.Run(name, func(t *testing.T) {
			r, goals := judged(t, fmt.Sprintf(c.text, c.undef), fmt.Sprintf(c.text, c.filling))
			want := map[string]engine.Status{"": engine.Proved, "a limit was reached": engine.Limited}
			status, known := want[c.reason]
			if !known {
				status = engine.Wrong
			}
			if r.Status != status || len(goals) == 0 || !strings.Contains(goals[len(goals)-1].Reason, c.reason) {
				t.Errorf("status %d, goals %q; want %q\n%s", r.Status, goals, c.reason, modtest.Rendered(r))
			}
		})
	}
}

func TestStatementAboutAnIllTypedFilling(t *testing.T) {
	const text = fillPrelude + "let answer : Nat := %s.size\ntheorem holds : answer = 1 := %s"
	_, goals := judged(t, fmt.Sprintf(text, "(undef : Two 0 1)", "undef"), fmt.Sprintf(text, "easy", "refl"))
	if len(goals) != 2 || goals[0].Reason == "" || !strings.Contains(goals[1].Reason, "Challenge.answer differs") {
		t.Errorf("goals %q", goals)
	}
}

// A solution cannot bring its own copy of what the challenge takes from Std.
func TestCopyOfStdIsNotStd(t *testing.T) {
	_, goals := judged(t, "import Std.Logic\ntheorem goal : Empty -> Empty := undef", "data Empty : Set {}\ntheorem goal : Empty -> Empty := \\e. e")
	if len(goals) != 1 || !strings.Contains(goals[0].Reason, "Std.Logic.Empty differs") {
		t.Errorf("goals %q", goals)
	}
}
