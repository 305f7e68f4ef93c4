package omega

import (
	"flag"
	"maps"
	"math/big"
	"math/rand/v2"
	"testing"
)

var rounds = flag.Int("rounds", 500, "random problems for each test")

func linear(c int64, coefs ...int64) Linear {
	l := Linear{Const: big.NewInt(c)}
	for x, a := range coefs {
		if a != 0 {
			l.Terms = append(l.Terms, Term{Var(x), big.NewInt(a)})
		}
	}
	return l
}

func atLeast(c int64, coefs ...int64) *Formula { return &Formula{Linear: linear(c, coefs...)} }

func equal(l Linear) *Formula {
	return &Formula{Kind: Both, A: &Formula{Linear: l}, B: &Formula{Linear: l.opposite().less(minusOne)}}
}

// follows checks a refutation as Std.Internal.Linear does.
func follows(r *Refutation, known map[*Formula]bool, assumed ...*Formula) bool {
	known = maps.Clone(known)
	for _, f := range assumed {
		for _, part := range f.Conjuncts(nil) {
			known[part] = true
		}
	}
	switch {
	case r.Cases != nil:
		return known[r.Cases] && follows(r.A, known, r.Cases.A) && follows(r.B, known, r.Cases.B)
	case r.A != nil:
		total := combine(one, r.Above.Linear, one, r.Below.Linear)
		return len(total.Terms) == 0 && total.Const.Cmp(minusOne) == 0 && follows(r.A, known, r.Above) && follows(r.B, known, r.Below)
	}
	total := linear(0)
	for _, w := range r.Weights {
		if !known[w.Of] || w.Of.Kind != AtLeast || w.Factor.Sign() <= 0 {
			return false
		}
		total = combine(one, total, w.Factor, w.Of.Linear)
	}
	return len(total.Terms) == 0 && total.Const.Sign() < 0
}

// decide returns whether the formulas have a model, and checks the evidence for either answer.
func decide(t *testing.T, formulas []*Formula) (satisfiable bool, steps int) {
	t.Helper()
	refuted, model := Decide(formulas, func(n int) { steps += n })
	if refuted != nil {
		var needed []*Formula
		for _, f := range formulas {
			if refuted.Needs(f) {
				needed = append(needed, f)
			}
		}
		if !follows(refuted, map[*Formula]bool{}, needed...) {
			t.Fatal("the refutation does not check")
		}
		return false, steps
	}
	for _, f := range formulas {
		if model == nil || !f.Holds(model) {
			t.Fatalf("%v is no model", model)
		}
	}
	return true, steps
}

func randomFormula(r *rand.Rand, vars int, size int64, depth int) *Formula {
	if depth > 0 && r.IntN(3) == 0 {
		return &Formula{Kind: Both + Kind(r.IntN(2)), A: randomFormula(r, vars, size, depth-1), B: randomFormula(r, vars, size, depth-1)}
	}
	coefs := make([]int64, vars)
	for i := range coefs {
		if r.IntN(5) > 0 {
			coefs[i] = r.Int64N(2*size+1) - size
		}
	}
	l := linear(r.Int64N(4*size+1)-2*size, coefs...)
	switch r.IntN(8) {
	case 0:
		return equal(l)
	case 1: // a narrow band
		return &Formula{Kind: Both, A: &Formula{Linear: l}, B: &Formula{Linear: l.opposite().less(big.NewInt(-2 - r.Int64N(size)))}}
	}
	return &Formula{Linear: l}
}

func TestAgreesWithBruteForceInABox(t *testing.T) {
	const side = 3
	r := rand.New(rand.NewPCG(1, 2))
	for round := range *rounds {
		formulas := []*Formula{atLeast(side, 1), atLeast(side, -1), atLeast(side, 0, 1), atLeast(side, 0, -1), atLeast(side, 0, 0, 1), atLeast(side, 0, 0, -1)}
		all := randomFormula(r, 3, 9, 2)
		for range 1 + r.IntN(3) {
			all = &Formula{Kind: Both, A: all, B: randomFormula(r, 3, 9, 2)}
		}
		want := false
		for i, n := int64(0), int64(2*side+1); i < n*n*n && !want; i++ {
			want = all.Holds(Model{0: big.NewInt(i%n - side), 1: big.NewInt(i/n%n - side), 2: big.NewInt(i/n/n - side)})
		}
		if got, _ := decide(t, append(formulas, all)); got != want {
			t.Fatalf("round %d: satisfiable is %v, want %v", round, got, want)
		}
	}
}

// Without a box there is no brute force, but each answer carries its evidence.
func TestAlwaysAnswersWithEvidence(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	count, most := map[bool]int{}, 0
	for range *rounds {
		vars, size := 2+r.IntN(3), []int64{3, 12, 40}[r.IntN(3)]
		var formulas []*Formula
		for range vars + r.IntN(3) {
			formulas = append(formulas, randomFormula(r, vars, size, 1))
		}
		satisfiable, steps := decide(t, formulas)
		count[satisfiable]++
		most = max(most, steps)
	}
	if t.Logf("%v, at most %d steps", count, most); min(count[true], count[false]) < *rounds/10 {
		t.Errorf("the problems are one-sided: %v", count)
	}
}

func TestRealSolutionsWithoutIntegerOnes(t *testing.T) {
	for name, formulas := range map[string][]*Formula{
		"a small parallelogram": {atLeast(-27, 11, 13), atLeast(45, -11, -13), atLeast(10, 7, -9), atLeast(4, -7, 9)},
		"an endless prism":      {atLeast(-1, 3, -3), atLeast(2, -3, 3), atLeast(0, 1, 1, 5)},
		"no change for it":      {equal(linear(-1000003*999983+1000003+999983, 1000003, 999983)), atLeast(0, 1), atLeast(0, 0, 1)},
	} {
		if satisfiable, steps := decide(t, formulas); satisfiable || steps > 20_000 {
			t.Errorf("%s: satisfiable is %v after %d steps", name, satisfiable, steps)
		}
	}
}

// Plain elimination would square the number of rows eight times.
func TestDenseSystems(t *testing.T) {
	const vars, rows = 8, 18
	r := rand.New(rand.NewPCG(5, 6))
	for range 5 {
		var formulas []*Formula
		total := linear(0)
		for range rows {
			coefs := make([]int64, vars)
			for i := range coefs {
				coefs[i] = r.Int64N(19) - 9
			}
			formulas = append(formulas, atLeast(r.Int64N(19)-9, coefs...))
			total = combine(one, total, one, formulas[len(formulas)-1].Linear)
		}
		satisfiable, steps := decide(t, append(formulas, &Formula{Linear: total.opposite()}))
		if t.Log(steps, "steps"); satisfiable || steps > 2_000_000 {
			t.Errorf("satisfiable is %v after %d steps", satisfiable, steps)
		}
	}
}
