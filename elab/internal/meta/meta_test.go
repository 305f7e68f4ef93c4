package meta_test

import (
	"slices"
	"testing"

	"delc/elab/internal/elabtest"
	"delc/elab/internal/meta"
	"delc/internal/core"
)

// failures has p collect what goes wrong, in place of wording it.
func failures(p elabtest.Place) *[]meta.Failure {
	var list []meta.Failure
	p.OnFailure = func(f meta.Failure) { list = append(list, f) }
	return &list
}

func TestPatternsHaveOneSolution(t *testing.T) {
	p := elabtest.In(t, "")
	f := p.Blank("Nat -> Nat -> Nat")
	x, y := core.Fresh("x"), core.Fresh("y")
	if !p.Unify(p.Context, nil, core.Apply(&f.Var, x, y), core.Apply(p.Value("(+)"), y, x)) {
		t.Fatal("the equation was refused")
	}
	if got := p.Text(&f.Var); got != `\x y. y + x` {
		t.Errorf("got %s", got)
	}
	if err := p.Accepts(&f.Hole, f.Type); err != nil {
		t.Error(err)
	}
}

func TestFailuresComeBackAsData(t *testing.T) {
	for name, other := range map[string]func(*meta.Unknown) core.Value{
		"it would contain itself": func(n *meta.Unknown) core.Value { return core.Successors(core.Small(1), &n.Var) },
		"it is out of scope":      func(*meta.Unknown) core.Value { return core.Fresh("later") },
	} {
		p := elabtest.In(t, "")
		n, got := p.Blank("Nat"), failures(p)
		if p.Unify(p.Context, name, &n.Var, other(n)) || n.Def != nil {
			t.Errorf("solved although %s", name)
		}
		if len(*got) != 1 || (*got)[0].Trouble != meta.Unequal || (*got)[0].Source != name {
			t.Errorf("%s: got %v", name, *got)
		}
	}
}

func TestAnEquationWaitsAndIsTriedAgain(t *testing.T) {
	for value, troubles := range map[string]int{"1": 0, "2": 1} {
		p := elabtest.In(t, "")
		n, sum, one, three := p.Blank("Nat"), p.Value("(+)"), p.Value(value), p.Value("3")
		got := failures(p)
		if !p.Unify(p.Context, "first", core.Apply(sum, &n.Var, core.Numeral(core.Small(2))), three) || n.Def != nil {
			t.Fatal("the equation did not wait")
		}
		p.Unify(p.Context, "second", &n.Var, one)
		if len(*got) != troubles || troubles > 0 && (*got)[0].Source != "first" {
			t.Errorf("with %s: got %v", value, *got)
		}
	}
}

func TestDefaultsAreTakenInOrder(t *testing.T) {
	p := elabtest.In(t, "")
	var taken []meta.Tier
	for _, tier := range []meta.Tier{meta.LastTier, meta.StructureTier, meta.NoDefault, meta.NumeralTier} {
		p.Suspend(&meta.Job{Tier: tier, Run: func(force bool) bool {
			taken = append(taken, tier)
			return force
		}})
	}
	p.ApplyDefaults(meta.OwnTier)
	if want := []meta.Tier{meta.StructureTier, meta.NumeralTier}; !slices.Equal(taken, want) {
		t.Errorf("took %v, want %v", taken, want)
	}
}

func TestASolvedTypeSolvesItsLevel(t *testing.T) {
	p := elabtest.In(t, "(l : Level) (A : Set l)")
	sort := p.NewSort(p.Context, meta.Span{})
	n := p.NewUnknown(p.Context, meta.Blank, "", meta.Span{}, sort)
	p.Unify(p.Context, nil, &n.Var, p.Value("A -> Set"))
	if !p.M.Conv(sort, p.Value("Set (lmax l 1)")) {
		t.Errorf("the universe is %s", p.Text(sort))
	}
}

func TestStuckElimsAreReadBackAsTermsThatCheck(t *testing.T) {
	p := elabtest.In(t, "(f : Nat -> Nat) (n : Nat) (xs : Vec Nat (suc n))")
	for _, text := range []string{
		"(elim f n { 0 := 1 ; suc k := k } : Nat)",
		`(\(k : Nat) (v : Vec Nat (suc k)). (elim v { cons x _ := x + k } : Nat)) n xs`,
	} {
		v := p.M.Force(p.Value(text))
		back := p.MustQuote(p.Context.Env, v)
		if !p.M.Conv(v, p.M.Eval(back, p.Context.Env)) {
			t.Errorf("%s comes back as another value", text)
		}
		if err := p.Accepts(back, core.Nat); err != nil {
			t.Errorf("%s: %v", text, err)
		}
	}
}
