package closed_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"delc/internal/core"
	"delc/internal/core/closed"
	"delc/internal/coretest"
	"delc/kernel"
)

const programs = `
(axiom hidden Nat)
(axiom hiddenStep (-> Nat Nat))
(data Tree 0 Set (leaf Tree) (node (-> Tree Nat Tree Tree)))
(def and (-> Bool Bool Bool) (\ a b (elim a Bool [false] [b])))
(fast cancel _ (rec below (-> Nat Nat Bool) (\ m n (elim n Nat [false] [k (elim m Nat [true] [j (below j k)])]))))
(rec slow (-> Nat Nat) (\ n (elim n Nat [0] [k (slow k)])))
(rec count (-> Nat Nat) (\ n (elim n Nat [0] [k (suc (count k))])))
(rec from (-> Nat Nat (List Nat)) (\ n x (elim n Nat [nil] [k (cons x (from k (suc x)))])))
(rec iterates (-> (-> Nat Nat) Nat Nat (List Nat)) (\ f n x (elim n Nat [nil] [k (cons x (iterates f k (f x)))])))
(rec map (-> (-> Nat Nat) (List Nat) (List Nat)) (\ f l (elim l List [nil] [x r (cons (f x) (map f r))])))
(rec onto (-> (List Nat) (List Nat) (List Nat)) (\ l a (elim l List [a] [x r (onto r (cons x a))])))
(rec foldl (-> (-> Nat Nat Nat) Nat (List Nat) Nat) (\ f z l (elim l List [z] [x r (foldl f (f z x) r)])))
(rec sum (-> (List Nat) Nat) (\ l (elim l List [0] [x r (add x (sum r))])))
(rec all (-> (-> Nat Bool) (List Nat) Bool) (\ p l (elim l List [true] [x r (and (p x) (all p r))])))
(rec grow (-> Nat Tree) (\ n (elim n Nat [leaf] [k (node (grow k) k (grow k))])))
(rec shared (-> Nat Tree) (\ n (elim n Nat [leaf] [k (let t _ (shared k) (node t k t))])))
(rec total (-> Tree Nat) (\ t (elim t Tree [0] [l x r (add (total l) (add x (total r)))])))
(rec swap (-> Nat Nat Nat Nat) (\ n a b (elim n Nat [(sub (add a a) b)] [k (swap k b a)])))
(rec mix (-> Nat Nat Nat) (\ n a (elim n Nat [a] [k (mix k (rem 0 1000002 (add (mul a 7919) 1) 1000002))])))
(rec nested (-> Nat Nat Nat) (\ n (elim n Nat [(\ a a)] [k (\ a (nested k (suc a)))])))
(def table (List Nat) (map slow (from 300 0)))
(def twice (-> (-> Nat Nat) Nat Nat) (\ f x (f (f x))))`

func library(t testing.TB) *coretest.Names {
	names, k := coretest.Prelude(true), kernel.New(1_000_000, nil)
	for _, f := range coretest.Read(programs) {
		if err := k.Add(names.Group(f)); err != nil {
			t.Fatal(err)
		}
	}
	return names
}

func value(m *core.Machine, names *coretest.Names, text string) core.Value {
	return m.Eval(names.Term(coretest.Read(text)[0]), nil)
}

// The forms of the terms of each type. N, B, L, F, P and T are parts of the types Nat, Bool, List Nat,
// Nat -> Nat, Pair Nat Nat and Tree. S is a small number, and one in < > lies under a new variable v of type Nat.
func forms() map[byte][]string {
	return map[byte][]string{
		'N': {"(suc $N)", "(suc 3 $N)", "(add $N $N)", "(mul $S $N)", "(mul $N $S)", "(pow $N 2)", "(pow 3 $S)", "(sub $N $N)", "(max $N $N)",
			"(quot 0 2 $N 2)", "(rem 0 4 $N 4)", "(quot $S $S $N $S)", "(rem $S $S $N $S)", "(pred $N)", "(count $S)", "(swap $S $N $N)",
			"($F $N)", "(twice $F $N)", "(id (-> Nat Nat) $F $N)", "(nested $S $N)", "(sum $L)", "(foldl add $N $L)", "(foldl (\\ a v <N) 0 $L)",
			"(total $T)", "(. $P pair 0)", "(. $P pair 1)", "(let v _ $N <N)", "(elim $N Nat [$N] [v <N])", "(elim $N 3 [$N] [v <N])",
			"(elim $N 0x10000000000000000 [$N] [v <N])", "(elim $B Bool [$N] [$N])", "(elim $L List [$N] [v r <N])", "(elim $P Pair [a v <N])",
			"0xffffffffffffffff", "0x7fffffffffffffff", "(const $N (hiddenStep $N))", "(const $N (-> Nat (List Nat)))"},
		'B': {"(below $N $N)", "(not $B)", "(and $B $B)", "(all (\\ v <B) $L)"},
		'L': {"(cons $N $L)", "(from $S $N)", "(iterates $F 2 $N)", "(map $F $L)", "(onto $L $L)", "(elim $B Bool [$L] [$L])"},
		'F': {"(\\ v <N)", "(add $N)", "(twice (add $N))", "(const $N)", "(swap $S $N)", "(elim $B Bool [$F] [$F])",
			"(fix go (\\ i (elim (rem 0 3 i 3) Nat [$N] [v <N])))", "(\\ i ((fix go (\\ j (elim j Nat [$N] [v (add (go v) <N)]))) (rem 0 3 i 3)))"},
		'P': {"(pair $N $N)", "(let v _ $N (pair v <N))"},
		'T': {"(grow $S)", "(shared $S)", "(node $T $N $T)"},
	}
}

// generator writes random terms. With stuck, some of their leaves do not compute.
type generator struct {
	*rand.Rand
	forms map[byte][]string
	stuck bool
}

func (g generator) term(typ byte, size int, bound bool) string {
	if typ == 'S' {
		return fmt.Sprintf([]string{"%d", "(count %d)", "(pred %d)"}[g.IntN(3)], g.IntN(5))
	}
	if size == 0 {
		leaves := map[byte][]string{'N': {"0", "1", "7"}, 'B': {"true", "false"}, 'L': {"nil"}, 'F': {"pred"}, 'P': {"(pair 1 2)"}, 'T': {"leaf"}}[typ]
		if typ == 'N' && bound {
			leaves = append(leaves, "v", "v", "v")
		}
		if typ == 'N' && g.stuck && g.IntN(4) == 0 {
			return "hidden"
		}
		return leaves[g.IntN(len(leaves))]
	}
	form := g.forms[typ][g.IntN(len(g.forms[typ]))]
	var text strings.Builder
	for i := 0; i < len(form); i++ {
		if mark := form[i]; mark == '$' || mark == '<' {
			i++
			text.WriteString(g.term(form[i], g.IntN(size), bound || mark == '<'))
		} else {
			text.WriteByte(mark)
		}
	}
	return text.String()
}

// Whatever the second evaluator returns, with or without a guide, the general one alone finds equal to the term.
func TestEvaluatorsAgree(t *testing.T) {
	names, rounds := library(t), 1500
	if testing.Short() {
		rounds = 200
	}
	finished, stuck := 0, 0
	for seed := range rounds {
		g := generator{rand.New(rand.NewPCG(uint64(seed), 1)), forms(), seed%4 == 0}
		text := g.term("NNNBLFPT"[g.IntN(8)], 6, false)
		for scale, m := range coretest.Machines(1_000_000) {
			second := m.Second
			m.Second = nil
			if seed%3 == 0 {
				m.Solver = noSolver{}
			}
			m.Within(100_000, func() { // some terms count up to a huge numeral
				want, guide := value(m, names, text), core.Value(nil)
				if seed%2 == 0 {
					m.Conv(want, value(m, names, "(id Nat "+text+")"))
					guide = m.Force(want)
				}
				got, _ := second(value(m, names, text), guide)
				switch {
				case got == nil && !g.stuck:
					t.Fatalf("seed %d, scale %d: stuck on %s", seed, scale, text)
				case got == nil:
					stuck++
				case !m.Conv(got, want):
					t.Fatalf("seed %d, scale %d: the evaluators differ on %s", seed, scale, text)
				default:
					finished++
				}
			})
		}
	}
	if finished < 2*rounds || stuck == 0 {
		t.Errorf("only %d computations finished, and %d were stuck", finished, stuck)
	}
}

// noSolver makes a machine an elaborator's.
type noSolver struct{ core.Solver }

// cost compares two terms, and returns the steps and the bytes that it takes.
func cost(t *testing.T, m *core.Machine, names *coretest.Names, left, right string) (steps int64, bytes uint64) {
	t.Helper()
	var before, after runtime.MemStats
	m.Begin()
	runtime.ReadMemStats(&before)
	if !m.Conv(value(m, names, left), value(m, names, right)) {
		t.Errorf("%s is not %s", left, right)
	}
	runtime.ReadMemStats(&after)
	return m.Steps(), after.TotalAlloc - before.TotalAlloc
}

// Each would allocate over 8 MiB if it kept as little as a word for each round.
func TestLoopsAndFoldsRunInConstantMemory(t *testing.T) {
	const rounds, limit = 1 << 20, 4 << 20
	names, m := library(t), coretest.Machines(100 * rounds)[0]
	m.Nursery, m.Long = 1<<12, 100
	mixed := 1
	for range rounds {
		mixed = (mixed*7919 + 1) % 1000003
	}
	for left, right := range map[string]any{
		"(mix N 1)":                          mixed,
		"(foldl add 0 (from N 0))":           rounds * (rounds - 1) / 2,
		"(sum (iterates (add 1) N 0))":       rounds * (rounds - 1) / 2,
		`(all (\ x (below x N)) (from N 0))`: "true",
		"(count N)":                          rounds,
		"(nested N 0)":                       rounds,
		"(total (grow 20))":                  rounds - 21,
	} {
		left = strings.ReplaceAll(left, "N", fmt.Sprint(rounds))
		if steps, bytes := cost(t, m, names, left, fmt.Sprint(right)); bytes > limit || steps > 8*rounds { // 16 calls a round
			t.Errorf("%s takes %d steps and %d bytes", left, steps, bytes)
		}
	}
}

func TestCosts(t *testing.T) {
	names, m := library(t), coretest.Machines(1_000_000)[0]
	for _, c := range []struct {
		why, left, right string
		steps            int64
	}{
		{"chains are walked once", `(sum (onto (iterates (\ n (suc n)) 30000 0) nil))`, "449985000", 200_000},
		{"what is not needed is not computed", "(after (const 1 (slow 1000000000)))", "1", 60_000},
		{"nor what a product's definition would not reach", "(after (below 0 (mul 2 (suc (slow 1000000000)))))", "true", 200_000},
		{"but a long link of an operand is", "(mul (suc (suc (const 1 0))) (suc (swap 400000 1000000 0)))", "6000003", 600_000},
		{"a huge power is not guessed at", "(after (const 1 (pow 3 60000000)))", "1", 60_000},
		{"nor a field beside the one compared", "(pair (after 1) (slow 1000000000))", "(pair 1 (slow 1000000000))", 60_000},
		{"nor an argument that is chosen against", "(after (all (\\ x (not (and false (below 0 (slow 200))))) (from 10000 0)))", "true", 100_000},
		{"sharing is kept", "(after (shared 60))", "(after (id Tree (shared 60)))", 200_000},
		{"a variable is passed along", "(after (add 5 hidden))", "(suc 5 hidden)", 60_000},
		{"what is stuck goes back", "(after (pred hidden))", "(pred hidden)", 300_000},
		{"a constant is computed", "(after (sum table))", "0", 100_000},
		{"and again", "(after (sum table))", "0", 100_000},
		{"and then no more", "(sum table)", "0", 5000},
	} {
		// after is the identity, at the end of a long computation.
		const after = `((\ x (elim (slow 50000) Nat [x] [k x])) `
		long := func(text string) string { return strings.ReplaceAll(text, "(after ", after) }
		if steps, _ := cost(t, m, names, long(c.left), long(c.right)); steps > c.steps {
			t.Errorf("%s: %d steps, want at most %d", c.why, steps, c.steps)
		}
	}
}

// The second evaluator looks ahead in a product. When that uses up its fuel, the general one still has all of its own.
func TestWasteFailsNoCheck(t *testing.T) {
	names, m := library(t), coretest.Machines(600_000)[0]
	if steps, _ := cost(t, m, names, "(below 0 (mul (suc (slow 50000)) (count 1000000000)))", "true"); steps < m.Fuel {
		t.Errorf("only %d steps are taken", steps)
	}
}

func TestDeepAndWideTerms(t *testing.T) {
	names, m := library(t), core.NewMachine(10_000_000, nil)
	closed.Attach(m)
	const n = 300
	nest := func(open, inner, end string) string { return strings.Repeat(open, n) + inner + strings.Repeat(end, n) }
	for text, want := range map[string]int{
		nest("(let x _ (suc x) ", "x", ")"):                               n + 1,
		nest("(let x _ (suc x) ", `(\ y x)`, ")") + " 0":                  n + 1,
		nest("(elim (suc 2 x) Nat [0] [x ", "x", "])"):                    n + 1,
		"sum " + nest("(cons x ", "nil", ")"):                             n,
		nest("(suc ", "x", ")"):                                           n + 1,
		nest("(add x ", "x", ")"):                                         n + 1,
		`(\` + strings.Repeat(" y", n) + " y) " + strings.Repeat("x ", n): 1,
		"(fix f (let z _ x (\\ y z))) 0":                                  1,
	} {
		got, _ := m.Second(value(m, names, `((\ x (`+text+`)) 1)`), nil)
		if got == nil || !m.Conv(got, core.Numeral(core.Small(uint64(want)))) {
			t.Errorf("%.40s… is not %d", text, want)
		}
	}
}

// Under a stuck elim a branch may be ill-typed, and a value may not be ready to compute.
func TestWhatGoesBack(t *testing.T) {
	names, m := library(t), coretest.Machines(100_000)[0]
	cyclic, onNat := core.Fresh("x"), &core.Elim{Data: core.Nat, Branches: make([]core.Branch, 2)}
	cyclic.Def = core.Apply(names.Globals["const"], core.Numeral(core.Small(0)), cyclic)
	values := []core.Value{cyclic, core.Apply(names.Globals["const"], cyclic.Def.(*core.Call).Args[0], core.BranchVars(onNat, 1)[0])}
	for _, text := range []string{"(not nil)", "(not 0)", "(not 1)", "(not pred)", "(pred nil)", "(not (0 1))", "(. (sigma 1 2) pair 0)",
		"(elim 0 Nat _ [k 0])", "(elim true Bool [0] _)", "(elim hidden Pair [a b 0])", "(mul 2 (pred hidden))", "(pred ((fix f 1)))"} {
		values = append(values, value(m, names, text))
	}
	m.Frozen = func(*core.FixVal) (frozen bool) { return true }
	values = append(values, value(m, names, `(pred ((fix f (\ n n)) 1))`), value(m, names, `((\ x (pred ((fix f (\ n n)) x))) 1)`))
	if i := slices.IndexFunc(values, func(v core.Value) bool { got, _ := m.Second(v, nil); return got != nil }); i >= 0 {
		t.Errorf("value %d is computed", i)
	}
}
