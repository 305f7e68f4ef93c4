package core_test

import (
	"math/big"
	"slices"
	"testing"

	"delc/internal/core"
	"delc/internal/coretest"
	"delc/internal/terms"
)

func panics(t *testing.T, want any, f func()) {
	t.Helper()
	defer func() {
		t.Helper()
		if got := recover(); got != want {
			t.Errorf("got the panic %v, want %v", got, want)
		}
	}()
	f()
}

func TestLimits(t *testing.T) {
	panics(t, core.TooDeep, func() {
		for m, i := machine(), 0; i <= core.MaxDepth; i++ {
			m.Descend()
		}
	})
	panics(t, core.Stopped, func() { core.OnNewStack(func() int { panic(core.Stopped) }) })
	m, names := core.NewMachine(1<<40, nil), coretest.Prelude(true)
	largest := core.Numeral(core.FromBig(new(big.Int).Lsh(big.NewInt(1), core.MaxNumeralBits-1)))
	panics(t, core.TooLarge, func() { m.Force(core.Apply(names.Globals["mul"], largest, core.Numeral(core.Small(2)))) })
}

func TestWithin(t *testing.T) {
	m, x := core.NewMachine(1000, nil), core.Fresh("x")
	spin := func() {
		m.Branch()
		m.Learn(x, core.Nat)
		for {
			m.Tick()
		}
	}
	if m.Within(10, spin) || m.Steps() > 20 || m.Scope() != nil || x.Def != nil {
		t.Errorf("an abandoned attempt took %d steps, and left x as %v", m.Steps(), x.Def)
	}
	if !m.Within(10, m.Tick) {
		t.Error("a short attempt is abandoned")
	}
	panics(t, core.OutOfFuel, func() { m.Within(5000, spin) })
	if m.Begin(); m.Scope() != nil {
		t.Error("an attempt that reached a limit is still in its scope")
	}
	m.Stop = func() bool { return false }
	m.Branch()
	m.Learn(x, core.Nat)
	if m.Tick(); x.Def == nil {
		t.Error("a step forgets what is learnt")
	}
	if m.Begin(); x.Def != nil {
		t.Error("what one declaration has learnt reaches the next")
	}
}

func TestScopesCanBeEnteredAgain(t *testing.T) {
	m, names := machine(), coretest.Prelude(true)
	x, y := core.Fresh("x"), core.Fresh("y")
	sum, one := eval(m, names, "(add x y)", x, y), core.Numeral(core.Small(1))
	m.Branch()
	m.Learn(x, one)
	var scopes []*core.Scope
	outer := m.Scope()
	for n := range uint64(2) {
		m.Enter(outer)
		m.Branch()
		m.Learn(y, core.Numeral(core.Small(n)))
		scopes = append(scopes, m.Scope())
	}
	for _, n := range []int{0, 1, 0} {
		if m.Enter(scopes[n]); count(m, sum).Int64() != int64(n+1) || !x.Learnt() {
			t.Errorf("in scope %d the sum is %v", n, count(m, sum))
		}
		if m.Enter(nil); core.Blocker(m.Force(sum)) != x || x.Learnt() {
			t.Error("outside, the sum does not wait for x")
		}
	}
}

func TestEnv(t *testing.T) {
	var env *core.Env
	var vals []core.Value
	for size := range 60 {
		frame := make([]core.Value, size%5)
		for i := range frame {
			frame[i] = core.Fresh("")
		}
		env, vals = env.Push(frame...), append(vals, frame...)
	}
	for dropped := range len(vals) + 1 {
		rest := env.Drop(dropped)
		if rest.Len() != len(vals)-dropped {
			t.Fatalf("without %d, %d are left", dropped, rest.Len())
		}
		for i := range rest.Len() {
			if rest.At(core.Index(i)) != vals[rest.Len()-1-i] {
				t.Fatalf("without %d, variable %d is wrong", dropped, i)
			}
		}
	}
}

func TestReplaceCopies(t *testing.T) {
	names := coretest.Prelude(true)
	text := `(let y (-> (Set (lmax x 0)) x) (: (fix f (\ z (suc x))) ?) (elim (. x pair 0) List [(cons x (pred x))] [a b x]))`
	original := names.Term(coretest.Read(text)[0], "x")
	var depths []int
	core.Replace(original, 0, func(part core.Term, depth int) core.Term {
		if part == core.Index(depth) {
			depths = append(depths, depth)
			return core.Nat
		}
		return nil
	})
	if want := []int{0, 1, 2, 1, 1, 1, 3}; !slices.Equal(depths, want) {
		t.Errorf("x is under %v binders, want %v", depths, want)
	}
	core.Replace(original, 0, func(part core.Term, _ int) core.Term {
		if part == core.Term(core.Nat) || part == nil {
			t.Error("the original has changed, or a part that it lacks is visited")
		}
		if hole, ok := part.(*core.Hole); ok && core.Clone(hole) == part {
			t.Error("a hole is not copied")
		}
		return nil
	})
}

// solver solves a metavariable by the other side, and knows no better instance than that.
type solver struct{ m *core.Machine }

func (s solver) Instantiate(meta *core.Var, _ *core.Env) core.Value { return meta.Def }

func (s solver) Hole(h *core.Hole, env *core.Env) core.Value { return terms.Hole(s.m, h, env) }
func (s solver) Flexible(v core.Value) bool                  { return terms.Flexible(s.m, v) }

func (s solver) Equate(a, b core.Value) bool {
	for _, sides := range [][2]core.Value{{a, b}, {b, a}} {
		if x, ok := s.m.Open(sides[0]).(*core.Var); ok && x.Meta != nil {
			x.Def = sides[1]
			return true
		}
	}
	return false
}

func TestMetavariables(t *testing.T) {
	m, names := machine(), coretest.Prelude(true)
	m.Solver = solver{m}
	env, _ := (*core.Env)(nil).Bind("x", core.Nat, nil)
	meta := &core.Var{Name: "m", Meta: &core.Meta{Env: env}}
	at := func(n uint64) core.Value {
		return m.Eval(&core.Hole{Meta: meta, Skip: 1, Args: []core.Term{&core.Num{N: core.Small(n)}}}, env)
	}
	if m.Eval(&core.Hole{Meta: meta}, env) != core.Value(meta) {
		t.Error("in its own context, a metavariable is not its variable")
	}
	if !m.Conv(at(1), at(1)) || m.Conv(at(1), at(2)) || m.Conv(at(1), meta) || m.Conv(meta, at(1)) {
		t.Error("instances are not compared by their environments")
	}
	if other := (&core.Var{Meta: meta.Meta}); m.Conv(at(1), &core.Instance{Meta: other, Env: at(1).(*core.Instance).Env}) {
		t.Error("two metavariables are equal")
	}
	search := core.Occurrence{M: m, Wanted: func(v core.Value) bool { return v == core.Value(meta) }}
	if !search.In(at(1)) || !slices.Equal(m.Free(&core.Hole{Meta: meta}), []core.Index{0}) {
		t.Error("a hole hides its metavariable, or its context")
	}
	one := core.Numeral(core.Small(1))
	if m.Unify(at(1), one) || m.Unify(core.Apply(meta, one), one) || m.Unify(eval(m, names, "(pred m)", meta), one) {
		t.Error("an equation holds that the solver refused")
	}
	if m.Unify(one, at(1)) || m.Unify(one, eval(m, names, "(pred m)", meta)) || m.Unify(&core.MaxVal{A: meta, B: at(1)}, one) {
		t.Error("an equation holds that the solver refused, on the right or between levels")
	}
	if m.Conv(meta, one) || meta.Def != nil {
		t.Error("conversion solves a metavariable")
	}
	if !m.Unify(eval(m, names, "(cons 1 nil)"), eval(m, names, "(cons m nil)", meta)) || !m.Conv(at(5), one) {
		t.Error("unification does not solve a metavariable")
	}
}

// lenient postpones every equation.
type lenient struct{ solver }

func (lenient) Equate(_, _ core.Value) bool { return true }

func TestPostponedEquationsAreNotFacts(t *testing.T) {
	m, names := machine(), withLoops(t)
	m.Solver = lenient{solver{m}}
	meta := &core.Var{Name: "m", Meta: &core.Meta{}}
	a, b := eval(m, names, "(cons (slow 1000) (cons (pred m) nil))", meta), eval(m, names, "(cons 0 (cons 1 nil))")
	if !m.Unify(a, b) || m.Conv(a, b) {
		t.Error("conversion believes what the solver has postponed")
	}
	if !m.Unify(numeral(1), eval(m, names, "(pred m)", meta)) || !m.Unify(&core.MaxVal{A: meta, B: numeral(0)}, numeral(1)) {
		t.Error("the solver is not asked")
	}
	if m.Unify(numeral(1), eval(m, names, "(pred x)", core.Fresh("x"))) {
		t.Error("the solver is asked about an equation with no metavariable")
	}
}
