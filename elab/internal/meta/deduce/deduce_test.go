package deduce_test

import (
	"math/rand/v2"
	"testing"

	"delc/elab/internal/elabtest"
	"delc/elab/internal/meta"
	"delc/internal/core"
)

// Each equation is of one unknown, and says at which stage it is solved: a forced step must not wait for the guesses,
// and a guess must not come before them.
func TestForcedStepsComeFirstAndGuessesLast(t *testing.T) {
	const unsolved = "_"
	for _, c := range []struct{ typ, left, right, forced, guessed string }{
		{"Nat", `\(x : Nat). x + 2`, "5", "3", "3"},
		{"Nat", `\(x : Nat). x + b`, "suc b", "1", "1"},
		{"Nat", `\(x : Nat). x + b`, "a + b", unsolved, "a"},
		{"Nat", `\(x : Nat). x * 0`, "0", unsolved, unsolved},
		{"Bool", `\(x : Bool). (if x then Nat else Unit : Set)`, "Unit", "false", "false"},
		{"Bool", `\(x : Bool). (if x then 1 else 1 : Nat)`, "1", unsolved, unsolved},
		{"Pair Unit Unit", `\(x : Pair Unit Unit). 0`, "0", unsolved, "(tt, tt)"},
	} {
		p := elabtest.In(t, "(a b : Nat)")
		left, right := p.Value(c.left), p.Value(c.right)
		x := p.Blank(c.typ)
		p.Unify(p.Context, p.Parse("a"), core.Apply(left, &x.Var), right)
		for _, stage := range []struct {
			tier meta.Tier
			want string
		}{{meta.LastTier, c.forced}, {meta.GuessTier, c.guessed}} {
			if p.ApplyDefaults(stage.tier); p.Failed || p.Text(&x.Var) != stage.want {
				t.Errorf("%s = %s up to tier %d: got %s, want %s; %v", c.left, c.right, stage.tier, p.Text(&x.Var), stage.want, p.Diagnostics)
			}
		}
	}
}

// Over small levels in one variable, lmax k ?x = l must be solved exactly when one level fits.
func TestLevelsAreSolvedWhenOneSolutionRemains(t *testing.T) {
	levels := []string{"0", "1", "2", "v", "lmax v 1", "lmax v 2", "lsuc v", "lmax (lsuc v) 2", "lsuc (lsuc v)"}
	for _, known := range levels {
		for _, whole := range levels {
			p := elabtest.In(t, "(v : Level)")
			level := func(text string) core.Value { return p.M.Force(p.Value("Set (" + text + ")")).(*core.SortVal).Level }
			k, l := level(known), level(whole)
			var fitting []core.Value
			for _, text := range levels {
				if x := level(text); p.M.Conv(&core.MaxVal{A: k, B: x}, l) {
					fitting = append(fitting, x)
				}
			}
			x := p.NewUnknown(p.Context, meta.Blank, "", meta.Span{}, core.LevelType)
			p.Unify(p.Context, p.Parse("v"), &core.MaxVal{A: k, B: &x.Var}, l)
			p.ApplyDefaults(meta.LenientTier)
			if solved := x.Def != nil && !p.Failed; solved != (len(fitting) == 1) || solved && !p.M.Conv(&x.Var, fitting[0]) {
				t.Errorf("lmax (%s) ?x = %s has %d solutions, and ?x is %s", known, whole, len(fitting), p.Text(&x.Var))
			}
		}
	}
}

func TestIndependentGroups(t *testing.T) {
	p := elabtest.In(t, "")
	plus := p.Value("(+)")
	x, y, _ := p.Blank("Nat"), p.Blank("Nat"), p.Blank("Nat")
	p.Unify(p.Context, nil, core.Apply(plus, &x.Var, &y.Var), core.Numeral(core.Small(2)))
	if groups := p.Deducer.Independent(); len(groups) != 2 || len(groups[0]) != 2 {
		t.Errorf("got %v, want the two of the equation together, and the third alone", groups)
	}
}

// Over random systems of equations between two unknown levels, whatever is solved is the same in every solution.
func TestChainedBoundsAreForced(t *testing.T) {
	const largest = 5 // above any numeral or offset here
	rng := rand.New(rand.NewPCG(1, 2))
	solved := 0
	for range 300 {
		side := func() func(x, y core.Value) core.Value {
			floor, dx, dy := rng.IntN(3), rng.IntN(3)-1, rng.IntN(3)-1
			return func(x, y core.Value) core.Value {
				var v core.Value = core.Numeral(core.Small(uint64(floor)))
				if dx >= 0 {
					v = core.Max(v, core.Successors(core.Small(uint64(dx)), x))
				}
				if dy >= 0 {
					v = core.Max(v, core.Successors(core.Small(uint64(dy)), y))
				}
				return v
			}
		}
		p := elabtest.In(t, "(n : Nat)")
		system := [][2]func(x, y core.Value) core.Value{{side(), side()}, {side(), side()}}
		var solutions [][2]core.Value
		for i := range uint64(largest * largest) {
			x, y := core.Numeral(core.Small(i/largest)), core.Numeral(core.Small(i%largest))
			if p.M.Conv(system[0][0](x, y), system[0][1](x, y)) && p.M.Conv(system[1][0](x, y), system[1][1](x, y)) {
				solutions = append(solutions, [2]core.Value{x, y})
			}
		}
		if solutions == nil {
			continue
		}
		var unknowns [2]core.Value
		for i := range unknowns {
			unknowns[i] = &p.NewUnknown(p.Context, meta.Level, "", meta.Span{}, core.LevelType).Var
		}
		for _, q := range system {
			p.Unify(p.Context, p.Parse("n"), &core.SortVal{Level: q[0](unknowns[0], unknowns[1])}, &core.SortVal{Level: q[1](unknowns[0], unknowns[1])})
		}
		if p.ApplyDefaults(meta.GuessTier); p.Failed {
			t.Fatalf("a system that has a solution is refused: %v", p.Diagnostics)
		}
		for i, x := range unknowns {
			if p.UnsolvedIn(x) != nil {
				continue
			}
			solved++
			for _, solution := range solutions {
				if !p.M.Conv(x, solution[i]) {
					t.Fatalf("got %s, but %s fits too", p.Text(x), p.Text(solution[i]))
				}
			}
		}
	}
	if solved == 0 {
		t.Error("nothing was solved")
	}
}
