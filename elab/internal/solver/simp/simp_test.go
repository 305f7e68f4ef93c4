package simp_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"delc/elab/internal/solver/dag"
	"delc/elab/internal/solver/sequent"
	"delc/elab/internal/solver/simp"
	"delc/elab/internal/solver/solvertest"
	"delc/internal/deltest"
)

// A marked equation whose sides had different normal forms would be hidden by the other rules, or undone by them.
// Nothing but rewriting may close it here: no split, and no arithmetic.
func TestSidesOfMarkedLemmasSimplifyAlike(t *testing.T) {
	std := solvertest.Check(t, "import Std\nimport Std.Algebra ()\nimport Std.FiniteSet.Properties ()\nlet used : Nat := 1 + 1")
	equations := 0
	for _, lemma := range std.Simp {
		var left *dag.Term
		proof, failure := sequent.Run(std.Goal(lemma.Type), simp.Steps, "", func(p *sequent.Prover, _ []sequent.Hypothesis, goal *dag.Term) dag.Proof {
			result := goal
			for result.Kind == dag.Pi {
				result = result.Parts[1]
			}
			if left, _ = result.Sides(); left == nil || left.Kind == dag.Bound {
				return dag.Refl
			}
			equations++
			proof := p.Prove(p.Empty(), goal, func(*sequent.State, *dag.Term) dag.Proof { return nil })
			if p.Looping != nil {
				t.Errorf("%v loop on %s", p.Looping, lemma.Name)
			}
			return proof
		})
		if proof == nil {
			t.Errorf("the sides of %s.%s differ %s", lemma.Module.Name, lemma.Name, failure.Reason)
		}
	}
	if equations < 200 {
		t.Errorf("only %d equations are marked", equations)
	}
}

func TestLoopingRulesAreNamed(t *testing.T) {
	const prelude = `import Std
let rec zero (k n : Nat) : Nat := elim n { 0 := 0 ; suc m := zero k m }
let rec nought (n : Nat) : Nat := elim n { 0 := 0 ; suc m := nought m }
theorem is_zero (k n : Nat) : zero k n = nought n := by induction
@simp theorem grows (k n : Nat) : zero k n = zero (suc k) n := trans (is_zero k n) (sym (is_zero (suc k) n))`
	var out strings.Builder
	deltest.Check(t, prelude+`
theorem swells (f : Nat -> Nat) (h : (n : Nat) -> f n = f (f n)) : f 0 = f 1 := by simp
theorem turns (f g : Nat -> Nat) (up : (n : Nat) -> f n = g n) (down : (n : Nat) -> g n = f n) : f 0 = g 1 := by simp
theorem marked (k n : Nat) : zero k n = 1 := by simp
theorem despite (k n : Nat) : zero k n + 0 = zero k n := by simp`).WriteDiagnostics(&out, false)
	for _, name := range []string{"h", "(up|down)", "grows"} {
		if !regexp.MustCompile("`" + name + "` would loop").MatchString(out.String()) {
			t.Errorf("%s is not named:\n%s", name, out.String())
		}
	}
	if strings.Contains(out.String(), "despite") {
		t.Errorf("a loop keeps the other rules from closing a goal:\n%s", out.String())
	}
}

// crowded returns a module with n more marked lemmas, of which half have one head, and a goal that uses two of them.
func crowded(t testing.TB, n int) *solvertest.Module {
	var text strings.Builder
	text.WriteString(`import Std
let rec zero (k n : Nat) : Nat := elim n { 0 := 0 ; suc m := zero k m }
theorem rec is_zero (k n : Nat) : zero k n = 0 := elim n { 0 := refl ; suc m := is_zero k m }
`)
	for i := range n / 2 {
		fmt.Fprintf(&text, "@simp theorem at_%d (n : Nat) : zero %d n = 0 := is_zero %d n\n", i, i, i)
		fmt.Fprintf(&text, "let f_%d (n : Nat) : Nat := elim n { 0 := 0 ; suc _ := 0 }\n", i)
		fmt.Fprintf(&text, "@simp theorem of_%d (n : Nat) : f_%d n = 0 := elim n { 0 := refl ; suc _ := refl }\n", i, i)
	}
	text.WriteString("let Goal : Set := (xs ys : List Nat) -> zero 3 (sum xs) + length (reverse (xs ++ ys)) + f_2 (sum ys) = length ys + length xs")
	return solvertest.Check(t, text.String())
}

func solve(t testing.TB, m *solvertest.Module) (steps int64) {
	g := m.Goal(m.Declared["Goal"].Body)
	if proof, failure := simp.Solve(g); proof == nil {
		t.Fatal(failure.Reason)
	}
	return g.M.Steps()
}

func TestStepsDependNeitherOnOtherLemmasNorOnEarlierGoals(t *testing.T) {
	few, many := crowded(t, 10), crowded(t, 120)
	if first, again, among := solve(t, few), solve(t, few), solve(t, many); first != again || first != among {
		t.Errorf("it takes %d steps at first, %d again, and %d among many lemmas", first, again, among)
	}
}

func BenchmarkMarkedLemmas(b *testing.B) {
	for _, n := range []int{10, 5000} {
		m := crowded(b, n)
		solve(b, m) // which builds the index
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				solve(b, m)
			}
		})
	}
}
