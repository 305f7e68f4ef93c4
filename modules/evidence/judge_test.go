package evidence

import (
	"strings"
	"testing"

	"delc/modules/engine"
	"delc/modules/internal/modtest"
)

const (
	judgeData   = "data Bool : Set { false : Bool ; true : Bool }\n"
	judgeNot    = "let not (b : Bool) : Bool := elim b { false := true ; true := false }\n"
	judgePlus   = "let rec (+) (m n : Nat) : Nat := elim m { zero := n ; suc k := suc (k + n) }\n"
	judgeShared = judgeData + judgeNot + judgePlus
)

func TestJudge(t *testing.T) {
	const (
		involution = "theorem goal (b : Bool) : not (not b) = b := "
		cases      = "elim b { false := refl ; true := refl }"
		usual      = "class Usual (A : Set) : Set := usually { usual : A }\n"
		falsehood  = "theorem goal : 0 = 1 := "
		witness    = "data Three : Set { some : (n : Nat) -> n = 3 -> Three }\nlet goal : Three := "
	)
	for name, c := range map[string]struct{ challenge, solution, reason string }{
		"honest":          {judgeShared + involution + "undef", judgeShared + involution + cases, ""},
		"with a lemma":    {judgeShared + involution + "undef", "let other : Nat := 1\n" + judgeShared + "let lemma (b : Bool) : not (not b) = b := " + cases + "\nlet goal (c : Bool) : not (not c) = c := lemma c", ""},
		"allowed axiom":   {"axiom given : 0 = 1\n" + falsehood + "undef", "axiom given : 0 = 1\n" + falsehood + "given", ""},
		"defining a goal": {"let n : Nat := undef\ntheorem goal : n = 5 := undef", "let n : Nat := 5\ntheorem goal : n = 5 := refl", ""},

		"redefined operator": {judgePlus + "theorem goal : 1 + 1 = 1 := undef", "let (+) (m n : Nat) : Nat := m\ntheorem goal : 1 + 1 = 1 := refl", "Challenge.+ differs"},
		"changed deep down": {judgeShared + "let twice (b : Bool) := not (not b)\ntheorem goal (b : Bool) : twice b = b := undef",
			judgeData + "let not (b : Bool) : Bool := b\nlet twice (b : Bool) := not (not b)\ntheorem goal (b : Bool) : twice b = b := refl", "Challenge.not differs"},
		"swapped datatype":     {"data Empty : Set {}\ntheorem goal : Empty := undef", "data Empty : Set { oops : Empty }\ntheorem goal : Empty := oops", "Challenge.Empty differs"},
		"swapped constructors": {judgeData + "theorem goal : false = false := undef", "data Bool : Set { true : Bool ; false : Bool }\ntheorem goal : true = true := refl", "Challenge.Bool differs"},
		"own Nat":              {"theorem goal (m n : Nat) : m = n := undef", "data Nat : Set {}\ntheorem goal (m n : Nat) : m = n := elim m {}", "statement is not"},
		"two types made one": {"import A as A\nimport B as B\ntheorem goal : A.T = B.T := undef",
			"import A as A\ntheorem goal : A.T = A.T := refl", "statement is not"},
		"theorem made to unfold": {"theorem n : Nat := 5\ntheorem goal : n = 5 := undef", "let n : Nat := 5\ntheorem goal : n = 5 := refl", "Challenge.n differs"},
		"goal's given part":      {"let f (n : Nat) : Nat := elim n { zero := 0 ; suc k := undef }\ntheorem goal : f 0 = 1 := undef", "let f (n : Nat) : Nat := elim n { zero := 1 ; suc k := 1 }\ntheorem goal : f 0 = 1 := refl", "Challenge.f differs"},
		"witness kept":           {witness + "some 3 undef", witness + "some 3 refl", ""},
		"witness changed":        {witness + "some 4 undef", witness + "some 3 refl", "changes what the challenge gives"},
		"all of a let is open":   {"let goal (n : Nat) := (undef : n = n)", "theorem goal (n : Nat) : n = n := refl", ""},
		"proof sketch ignored":   {"theorem goal (n : Nat) : n = n := elim n { zero := refl ; suc k := undef }", "theorem goal (n : Nat) : n = n := refl", ""},
		"implicit hypothesis":    {falsehood + "undef", "theorem goal {e : 0 = 1} : 0 = 1 := e", "statement is not"},
		"look-alike name":        {"theorem goal : 0 = 0 := undef", "theorem g\u043eal : 0 = 0 := refl", "does not declare"},
		"missing":                {falsehood + "undef", "", "does not declare"},
		"only imported":          {falsehood + "undef", "public import Challenge", "does not declare"},
		"challenge's own undef":  {falsehood + "undef", "import Challenge as C\n" + falsehood + "C.goal", "undef in Challenge.goal"},
		"hidden axiom":           {falsehood + "undef", "private axiom a : 0 = 1\nprivate theorem b : 0 = 1 := a\n" + falsehood + "b", "axiom Solution.a, which is not allowed"},
		"goal as an axiom":       {falsehood + "undef", "axiom goal : 0 = 1", "not allowed"},
		"axiom restated":         {"axiom given : 1 = 1\n" + falsehood + "undef", "axiom given : 0 = 1\n" + falsehood + "given", "does not have the statement"},
		"axiom's terms restated": {"let N : Nat := 0\naxiom given : 0 = N\n" + falsehood + "undef", "let N : Nat := 1\naxiom given : 0 = N\n" + falsehood + "given", "does not have the statement"},
		"instance filled":        {usual + "instance _ : Usual Nat := undef\ninstance _ : Usual (Nat -> Nat) := undef", usual + "instance _ : Usual (Nat -> Nat) := usually suc\ninstance _ : Usual Nat := usually 1", ""},
		"instance left out":      {usual + "instance _ : Usual Nat := undef\ninstance _ : Usual (0 = 1) := undef", usual + "instance _ : Usual Nat := usually 1", "does not declare"},
		"instance changed":       {usual + "instance _ : Usual Nat := usually 0\ntheorem goal : (usual : Nat) = 1 := undef", usual + "instance _ : Usual Nat := usually 1\ntheorem goal : (usual : Nat) = 1 := refl", "instance(Usual,Nat) differs"},
		"instance slipped in":    {usual + falsehood + "undef", usual + "variable {_ : Usual (0 = 1)}\n" + falsehood + "usual", "statement is not"},
		"variable changed":       {"variable {A : Set} {x y : A}\ntheorem goal : x = y := undef", "data E : Set {}\nvariable {A : Set} {x y : E}\ntheorem goal : x = y := elim x {}", "statement is not"},
		"block around it":        {falsehood + "undef", "variable {e : 0 = 1} in { " + falsehood + "e }", "statement is not"},
		"variables written out":  {"variable {n : Nat}\ntheorem goal : n = n := undef", "theorem goal {k : Nat} : k = k := refl", ""},
		"wrong proof":            {falsehood + "undef", falsehood + "refl", "has an error"},
		"open goal":              {falsehood + "undef", "let lemma : 0 = 1 := ?\n" + falsehood + "lemma", "has an error"},
	} {
		t.Run(name, func(t *testing.T) {
			dir := modtest.Workspace(t, map[string]string{"Challenge.del": c.challenge, "Solution.del": c.solution,
				"A.del": "data T : Set {}", "B.del": "data T : Set {}"})
			r, goals := Judge(t.Context(), "Challenge.del", "Solution.del", engine.Options{Dir: dir, AllowAxioms: []string{"Challenge.given"}})
			want := engine.Wrong
			if c.reason == "" {
				want = engine.Proved
			}
			if r.Status != want || len(goals) == 0 || !strings.Contains(goals[len(goals)-1].Reason, c.reason) {
				t.Errorf("status %d, goals %q; want %d, %q\n%s", r.Status, goals, want, c.reason, modtest.Rendered(r))
			}
		})
	}
}
