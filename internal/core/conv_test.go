package core_test

import (
	"fmt"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"delc/internal/core"
	"delc/internal/coretest"
	"delc/internal/strictness"
	"delc/kernel"
)

func accept(t rapid.TB, names *coretest.Names, text string) {
	t.Helper()
	for _, f := range coretest.Read(text) {
		if err := kernel.New(1_000_000, nil, strictness.New).Add(names.Group(f)); err != nil {
			t.Fatalf("%s: %v", text, err)
		}
	}
}

// lesson is a value that a branch learns for a variable.
type lesson struct {
	variable int
	text     string
	meaning  meaning
}

var branches = [][]lesson{nil, {{0, "0", 0}}, {{0, "(suc b)", successor{named("b")}}}, {{2, "true", true}},
	{{2, "false", false}, {1, "1", successor{0}}}, {{1, "0", 0}, {0, "1", successor{0}}}}

func TestConversionAgreesWithNormalForms(t *testing.T) {
	names := withLoops(t)
	accept(t, names, `(rec plus (-> Nat Nat Nat) (\ m n (elim m Nat [n] [k (suc (plus k n))])))`)
	vars := []variable{{"a", number}, {"b", number}, {"c", boolean}, {"f", function}, {"p", couple}}
	verdicts := map[bool]int{}
	rapid.Check(t, func(t *rapid.T) {
		typ, choice := rapid.SampledFrom(simples).Draw(t, "type"), rapid.IntRange(0, 1<<20)
		choices := rapid.SliceOfN(choice, 40, 40).Draw(t, "choices")
		left := (&tape{slices.Clone(choices)}).term(typ, vars, 5)
		choices[rapid.IntRange(0, 15).Draw(t, "at")] = choice.Draw(t, "change")
		right := (&tape{choices}).term(typ, vars, 5)

		free, meanings := []*core.Var{}, scope{}
		for _, v := range vars {
			free, meanings[v.name] = append(free, core.Fresh(v.name)), named(v.name)
		}
		accept(t, names, fmt.Sprintf(`(axiom typed (-> [a b Nat] [c Bool] [f %s] [p %s] (= %s %s %s)))`,
			function, couple, typ, left.text, right.text))
		agree := func(a, b string, want bool) {
			// The second comparison meets what the first has cached.
			for _, m := range machines() {
				x, y := eval(m, names, a, free...), eval(m, names, b, free...)
				if m.Conv(x, y) != want || m.Conv(y, x) != want {
					t.Fatalf("with %+v conversion should be %v of\n%s\n%s", m.Thresholds, want, a, b)
				}
			}
		}
		leftNormal, rightNormal := normal(typ, left.in(meanings), 0), normal(typ, right.in(meanings), 0)
		equal := leftNormal == rightNormal
		agree(left.text, left.text, true)
		agree(left.text, leftNormal, true)
		agree(left.text, right.text, equal)
		agree(right.text, left.text, equal)
		agree(rightNormal, left.text, equal)

		// The same two values, compared in one branch after another.
		m := machines()[rapid.IntRange(0, 3).Draw(t, "machine")]
		x, y := eval(m, names, left.text, free...), eval(m, names, right.text, free...)
		for _, branch := range rapid.SliceOfN(rapid.SampledFrom(branches), 3, 3).Draw(t, "branches") {
			known := meanings
			for _, l := range branch {
				m.Branch()
				m.Learn(free[l.variable], eval(m, names, l.text, free...))
				known = known.with(vars[l.variable].name, l.meaning)
			}
			form := normal(typ, left.in(known), 0)
			if m.Conv(x, y) != (form == normal(typ, right.in(known), 0)) || !m.Conv(x, eval(m, names, form, free...)) {
				t.Fatalf("conversion is wrong, knowing %v, of\n%s\n%s", branch, left.text, right.text)
			}
			m.Enter(nil)
		}
		if left.text != right.text {
			verdicts[equal]++
		}
	})
	balanced(t, verdicts)
}
