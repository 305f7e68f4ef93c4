package refute_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"delc/elab/internal/solver"
	"delc/elab/internal/solver/refute"
	"delc/internal/core"
	"delc/internal/deltest"
)

// list is a term in the variables xs, ys and n, with its meaning.
type list struct {
	text string
	at   func(xs, ys []int, n int) []int
}

func randomList(r *rand.Rand, depth int) list {
	if depth == 0 {
		return []list{{"xs", func(xs, _ []int, _ int) []int { return xs }}, {"ys", func(_, ys []int, _ int) []int { return ys }}}[r.IntN(2)]
	}
	a, b := randomList(r, depth-1), randomList(r, r.IntN(depth))
	form := func(format string, f func(a, b []int, n int) []int) list {
		return list{strings.NewReplacer("$a", a.text, "$b", b.text).Replace(format),
			func(xs, ys []int, n int) []int { return f(a.at(xs, ys, n), b.at(xs, ys, n), n) }}
	}
	return []list{
		form("($a ++ $b)", func(a, b []int, _ int) []int { return slices.Concat(a, b) }),
		form("(n :: $a)", func(a, _ []int, n int) []int { return slices.Concat([]int{n}, a) }),
		form("(take n $a)", func(a, _ []int, n int) []int { return a[:min(n, len(a))] }),
		form("(drop n $a)", func(a, _ []int, n int) []int { return a[min(n, len(a)):] }),
		form("(reverse $a)", func(a, _ []int, _ int) []int { a = slices.Clone(a); slices.Reverse(a); return a }),
	}[r.IntN(5)]
}

func numbers(text string) (list []int) {
	for _, word := range strings.FieldsFunc(text, func(r rune) bool { return r < '0' || r > '9' }) {
		var n int
		_, _ = fmt.Sscan(word, &n) // it is all digits
		list = append(list, n)
	}
	return list
}

// Each goal is false for some lists of at most two bits, so it must get a counterexample, and that must be one.
func TestCounterexamplesAreFoundAndRight(t *testing.T) {
	small := [][]int{{}, {0}, {1}, {0, 0}, {0, 1}, {1, 0}, {1, 1}}
	r := rand.New(rand.NewPCG(7, 8))
	var statements []string
	var refutes []func(xs, ys []int, n int) bool
	for len(statements) < 80 {
		a, b, c, d := randomList(r, 2), randomList(r, 2), randomList(r, 3), randomList(r, 2)
		fails := func(xs, ys []int, n int) bool {
			return slices.Equal(a.at(xs, ys, n), b.at(xs, ys, n)) && !slices.Equal(c.at(xs, ys, n), d.at(xs, ys, n))
		}
		for i := range 7 * 7 * 3 {
			if fails(small[i%7], small[i/7%7], i/49) {
				statements = append(statements, fmt.Sprintf("(xs ys : List Nat) (n : Nat) (h : (%s : List Nat) = %s) : (%s : List Nat) = %s", a.text, b.text, c.text, d.text))
				refutes = append(refutes, fails)
				break
			}
		}
	}
	for i, failure := range deltest.Prove(t, "import Std", "ring", statements) {
		values := deltest.Counterexample(failure)
		if values == nil || !refutes[i](numbers(values["xs"]), numbers(values["ys"]), append(numbers(values["n"]), 0)[0]) {
			t.Errorf("%s\n%s", statements[i], failure)
		}
	}
}

func TestKindsOfVariable(t *testing.T) {
	const prelude = "import Std\ndata Even : Nat -> Set { none_yet : Even 0 ; two_more : {n : Nat} -> Even n -> Even (2 + n) }"
	goals := [][2]string{
		{"(m n : Nat) (xs : Vec Bool (m + n)) : length (to_list xs) = m", "m := 0 ; n := 1 ; xs := [false]"},
		{"{a : Level} {A : Set a} (x y : A) : x = y", "A := Nat ; x := 0 ; y := 1"},
		{"(n : Nat) (p : Even n) (q : 0 < n) : Even (3 * n + 1)", "n := 2"},
		{"(P Q : Set) (h : P -> Q) : Q -> P", "P := Empty ; Q := Unit"},
		{"(f g : Nat -> Nat) : f (g 0) = g (f 0)", `f := \x. 0 ; g := \x. 1`},
		{"(n : Nat) (h : (k : Nat) -> k < n -> k * k < 9) : n < 3", "n := 3"},
		{"(n : Nat) : Sigma (Fin n) (\\i. to_nat i = 0)", "n := 0"},
		// These are true, though some only because a type is empty.
		{"(i : Fin 0) (xs : List Nat) : reverse xs = xs", ""},
		{"(e : Empty) (b : Bool) : b = true", ""},
		{"(f : Nat -> Nat) (h : (n : Nat) -> f n = 0) : f 100 = 0", ""},
		{"(n : Nat) : Sigma Nat (\\k. n + 1000 < k)", ""},
		{"(n : Nat) (p : Even n) : Even (n + n)", ""},
		{"(A : Set) (P : A -> Set) (x : A) (h : (y : A) -> P y) : P x", ""},
		{"(P : Set) : Either P (Not P)", ""},
		{"(h : (f : Nat -> Nat) -> f 0 = f 100) : Empty", ""},
	}
	var statements []string
	for _, goal := range goals {
		statements = append(statements, goal[0])
	}
	for i, failure := range deltest.Prove(t, prelude, "derive", statements) {
		if _, got, _ := strings.Cut(failure, "counterexample: "); got != goals[i][1] {
			t.Errorf("%s\ngot %q, want %q", statements[i], got, goals[i][1])
		}
	}
}

// noLibrary is a host with nothing imported.
type noLibrary struct{ solver.Host }

func (noLibrary) Global(string, string) *core.Global { return nil }

func TestSamplesAreClosedVariedAndMeetThePremises(t *testing.T) {
	declared := deltest.Declared(t, "import Std\nlet T : Set := (n : Nat) -> (xs : Vec Nat n) -> (k : Nat) -> k < n -> Unit")
	m := core.NewMachine(1<<30, nil)
	g := &solver.Goal{Session: &solver.Session{Host: noLibrary{}, M: m}, Target: m.Eval(declared["T"].Body, nil)}
	lengths := map[int64]bool{}
	samples := refute.Samples(g, 40)
	for _, sample := range samples {
		n, k, length := g.Numeral(sample[0]), g.Numeral(sample[2]), int64(0)
		for v := sample[1].(*core.ConVal); len(v.Fields) > 0; v = v.Fields[2].(*core.ConVal) {
			length++
		}
		if lengths[length] = true; n.Int64() != length || k.Cmp(n) >= 0 {
			t.Errorf("n = %v, k = %v, and the length is %d", n, k, length)
		}
	}
	if len(samples) < 30 || len(lengths) < 4 {
		t.Errorf("%d samples have the lengths %v", len(samples), lengths)
	}
}
