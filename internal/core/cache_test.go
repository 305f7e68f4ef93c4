package core_test

import (
	"testing"

	"delc/internal/core"
	"delc/internal/coretest"
)

func withLoops(t *testing.T) *coretest.Names {
	names := coretest.Prelude(true)
	accept(t, names, `(rec slow (-> Nat Nat) (\ n (elim n Nat [0] [k (slow k)])))
	  (rec count (-> Nat Nat) (\ n (elim n Nat [0] [k (suc (count k))])))
	  (def after (-> Nat Nat Nat) (\ m n (elim m Nat [n] [k n])))`)
	return names
}

func numeral(n uint64) core.Value { return core.Numeral(core.Small(n)) }

// Each term is x, once x is learnt. One value of it is computed for x := 1, and then for x := 2.
func TestResultsLapseWithTheirScope(t *testing.T) {
	names := withLoops(t)
	for _, text := range []string{
		"(id Nat x)",
		"(elim x Nat [0] [k (elim k Nat [(id Nat 1)] [j (id Nat 2)])])",
		"(elim x Nat [0] [k (elim k Nat [(elim (pred 1) Nat [1] [j 0])] [j 2])])",
		"(mul (suc (pred x)) 1)",
		"(mul x (suc (id Nat 0)))",
		"(pred (mul (suc x) (suc (id Nat 0))))",
		"(mul (suc (elim x Nat [0] [k (elim k Nat [(slow 200000)] [j 1])])) 1)",
		"(let v _ (id Nat (suc (pred x))) (after v (after (pred v) (mul v 1))))",
		"(let b _ (pred x) (let v _ (after x (suc b)) (mul v 1)))",
		"(let y _ (id Nat x) (after y (let z _ (id Nat y) (after z z))))",
	} {
		for _, m := range machines() {
			x := core.Fresh("x")
			v := eval(m, names, text, x)
			for _, n := range []uint64{1, 2} {
				m.Branch()
				m.Learn(x, numeral(n))
				if got := count(m, v); got.Uint64() != n {
					t.Errorf("%s is %v for x := %d", text, got, n)
				}
				m.Enter(nil)
			}
		}
	}
}

func TestCostlyAnswersAreKept(t *testing.T) {
	m, names := machine(), withLoops(t)
	for other, want := range map[string]bool{"(count 299)": false, "(count (after 0 300))": true, "300": true} {
		a, b := eval(m, names, "(count 300)"), eval(m, names, other)
		if first := m.Conv(a, b); first != want || m.Conv(a, b) != want {
			t.Errorf("conversion with %s should be %v, each time", other, want)
		}
	}
	// As trees, these have 2^60 leaves.
	a, b := numeral(0), eval(m, names, "(pred 1)")
	var level core.Value = core.Fresh("l")
	pair := names.Globals["Pair"].Cons[0]
	for range 60 {
		a, b = &core.ConVal{Con: pair, Fields: []core.Value{a, a}}, &core.ConVal{Con: pair, Fields: []core.Value{b, b}}
		level = &core.MaxVal{A: level, B: level}
	}
	search := core.Occurrence{M: m, Wanted: func(core.Value) bool { return false }}
	if !m.Within(100_000, func() {
		if !m.Conv(a, b) || search.In(a) || len(m.Level(level).Atoms) != 1 {
			t.Error("sharing changes an answer")
		}
	}) {
		t.Error("shared values cost their size as trees")
	}
}

func TestValuesAreComputedOnce(t *testing.T) {
	m, names := machine(), withLoops(t)
	accept(t, names, `(def one Nat (after (slow 1000) 1)) (def two Nat (after (slow 1000) 2))
	  (def toOne (-> Nat Nat) (\ n (one)))
	  (def next (-> Nat Nat) (plain (slow 1000) Nat [(add 1)] [k pred]))`)
	shared := eval(m, names, "(slow 1000)")
	values := func() []core.Value {
		return []core.Value{shared, eval(m, names, "one"), eval(m, names, "two"), eval(m, names, "(next 1)"),
			eval(m, names, "(toOne 0)")}
	}
	for _, v := range values() {
		m.Force(v)
	}
	for i, v := range values() {
		if !m.Within(100, func() { m.Force(v) }) {
			t.Errorf("value %d is computed again", i)
		}
	}
}

// What a machine has recycled is handed out again, so nothing that outlives Begin may be in it.
func TestRecycling(t *testing.T) {
	names := withLoops(t)
	accept(t, names, `(def list (List Nat) (cons (pred 2) (cons (pred 3) nil)))`)
	m := machine()
	m.Begin()
	kept := eval(m, names, "(cons 1 nil)")
	if m.Begin(); m.Conv(eval(m, names, "(cons 2 nil)"), kept) {
		t.Fatal("a machine recycles unasked")
	}
	m.Recycle = true
	for round := range 8 {
		if m.Begin(); round == 5 {
			m.Release()
			m.Begin()
		}
		for n := range 40 {
			vars, vals := m.Vars(n % 4)
			for i := range vars {
				if vars[i] != (core.Var{}) || vals[i] != core.Value(&vars[i]) {
					t.Fatal("a variable is not fresh")
				}
				vars[i].Def = core.Nat
			}
			eval(m, names, "(cons (quot 1 2 3 4) nil)")
		}
		if round > 1 && !m.Conv(eval(m, names, "list"), eval(m, names, "(cons 1 (cons 2 nil))")) {
			t.Fatalf("in round %d a constant has changed", round)
		}
	}
	m.Begin()
	eval(m, names, "list")
	vars, _ := m.Vars(1)
	vars[0].Name = "x"
	if m.Begin(); vars[0].Name != "x" {
		t.Error("what is made after a constant is recycled")
	}
}

func TestLoopsTakeNoDepth(t *testing.T) {
	m, names := machine(), coretest.Prelude(true)
	accept(t, names, `(rec loop (-> Nat Nat Nat) (\ n a (let k _ n (elim k Nat [a] [j (let b _ (suc a) (loop j b))]))))`)
	for range core.MaxDepth - 50 {
		m.Descend()
	}
	if got := count(m, eval(m, names, "(loop 1000 0)")); got.Int64() != 1000 {
		t.Errorf("the loop gives %v", got)
	}
}

// Each element is a successor of the one before, so a walk that shortened no chain would be quadratic.
func TestChainsOfSuccessorsAreShortened(t *testing.T) {
	const length = 5000
	m, names := core.NewMachine(200*length, nil), withLoops(t)
	chain := []core.Value{core.Fresh("x")}
	for i := range length {
		chain = append(chain, m.Under(names.Term(coretest.Read(`((\ n (suc n)) x)`)[0], "x"), nil, chain[i]))
	}
	for n, v := range chain {
		if rest := m.Force(core.Apply(names.Globals["sub"], v, numeral(uint64(n)))); core.Blocker(rest) != chain[0] {
			t.Fatalf("element %d has the wrong number of successors", n)
		}
	}
}

// The form in which a number was written is what the termination check reads.
func TestComputingLeavesTheWrittenForm(t *testing.T) {
	m, names := machine(), withLoops(t)
	v := eval(m, names, "(suc (count 999))").(*core.NumVal)
	before := *v
	if !m.Conv(core.Apply(names.Globals["mul"], v, numeral(1)), numeral(1000)) || !m.Conv(v, numeral(1000)) || *v != before {
		t.Errorf("suc (count 999) has become %v successors", v.N)
	}
}

// The type of each field says that it equals the one before.
func TestAllFieldsOfARecordCostTheirNumber(t *testing.T) {
	const fields = 2000
	m, record := machine(), core.Fresh("r")
	con := &core.Constructor{Fields: fields}
	for range fields {
		con.Type = &core.Pi{Dom: &core.App{Fun: core.Eq, Args: []core.Term{core.Index(0)}}, Cod: con.Type}
	}
	for n := range fields {
		i := n * 7 % fields
		_, args := core.Spine(m.FieldType(record, con, []core.Value{core.Nat}, i))
		if before, ok := args[0].(*core.Field); i > 0 && (!ok || before.Field != i-1 || before.Of != core.Value(record)) {
			t.Fatalf("the type of field %d mentions %v", i, args[0])
		}
	}
	if m.Steps() > 16*fields {
		t.Errorf("%d fields take %d steps", fields, m.Steps())
	}
}

func TestLevelsWithManyAtoms(t *testing.T) {
	m := machine()
	var atoms []core.Value
	up, down := numeral(0), numeral(0)
	for range 100 {
		atoms = append(atoms, core.Fresh("l"))
	}
	for i, l := range atoms {
		up, down = core.Max(up, core.Max(l, atoms[i/2])), core.Max(down, atoms[len(atoms)-1-i])
	}
	raised := core.Max(down, core.Successors(core.Small(1), atoms[50]))
	if len(m.Level(up).Atoms) != len(atoms) || !m.Conv(up, down) || m.Conv(up, raised) || m.Conv(up, core.Max(down, core.Fresh("k"))) {
		t.Error("a level with many atoms is mistaken")
	}
}

// A learnt value may mention its own variable in a part that it does not need, such as under a lambda.
func TestSearchEndsOnACycle(t *testing.T) {
	names := withLoops(t)
	for _, m := range machines() {
		x, y := core.Fresh("x"), core.Fresh("y")
		around := eval(m, names, "(suc x)", x)
		x.Def = eval(m, names, `(\ n (pair (const n a) y))`, &core.Var{Name: "a", Def: around}, y)
		for wanted, want := range map[core.Value]bool{y: true, core.Nat: false} {
			search := core.Occurrence{M: m, Wanted: func(v core.Value) bool { return v == wanted }}
			if search.In(x) != want || search.In(around) != want {
				t.Errorf("that %v occurs should be %v", wanted, want)
			}
		}
	}
}

func TestSuccessorsOfALargeNumeralCostItsSize(t *testing.T) {
	m, names := machine(), withLoops(t)
	large := m.Force(eval(m, names, "(pow 2 1048576)"))
	m.Begin()
	if eval(m, names, "(suc x)", &core.Var{Name: "x"}); m.Steps() != 0 {
		t.Errorf("a successor of a variable takes %d steps", m.Steps())
	}
	if m.Under(&core.Num{N: core.Small(1), Base: core.Index(0)}, nil, large); m.Steps() < 1048576/64/4 {
		t.Errorf("a successor of 2^20 bits takes %d steps", m.Steps())
	}
}

// Comparing folded calls takes steps too, so the fuel bounds it, and its answers are kept.
func TestSharedCallsCostTheirSizeAsGraphs(t *testing.T) {
	m, x := machine(), core.Fresh("x")
	var a, b core.Value = x, x
	constant := withLoops(t).Globals["const"]
	for range 60 {
		a, b = core.Apply(constant, a, a), core.Apply(constant, b, b)
	}
	if !m.Conv(a, b) || m.Steps() == 0 || m.Steps() > 100_000 {
		t.Errorf("the comparison takes %d steps", m.Steps())
	}
}
