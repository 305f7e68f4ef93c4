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
	"delc/internal/strictness"
	"delc/kernel"
)

const programs = `
(axiom hidden Nat)
(axiom hiddenStep (-> Nat Nat))
(data Tree 0 Set (leaf Tree) (node (-> Tree Nat Tree Tree)))
(def and (-> Bool Bool Bool) (\ a b (elim a Bool [false] [b])))
(def or (-> Bool Bool Bool) (\ a b (elim a Bool [b] [a])))
(def headOr (-> Nat Nat (List Nat) Nat) (\ a b l (elim l List [a] [x r x])))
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
(rec gather (-> (-> Nat Nat Nat) Tree Nat Nat) (\ f t a (elim t Tree [a] [l x r (gather f l (f x (gather f r a)))])))
(rec times (-> Nat (-> Nat Nat) Nat Nat) (\ n f x (elim n Nat [(f x)] [k (times k f (times k f x))])))
(def bump (-> Nat Nat) (\ n (elim n Nat [1] [k (suc 2 k)])))
(def both (-> Nat Nat Nat) (\ a b (elim a Nat [(bump b)] [k (bump b)])))
(rec turn (-> Nat Nat Nat Nat Nat Nat Nat Nat) (\ n a b c d e f (elim n Nat [(sub (add a (add d d)) (add e (add f f)))] [k (turn k f a b c d e)])))
(data Snoc 0 Set (none Snoc) (snoc (-> Snoc Nat Snoc)))
(rec snocs (-> Nat Snoc) (\ n (elim n Nat [none] [k (snoc (snocs k) k)])))
(rec snocs2 (-> Nat Snoc) (\ n (elim n Nat [none] [k (snoc (snocs2 k) (add k 0))])))
(rec slows (-> Nat Nat (List Nat)) (\ n x (elim n Nat [nil] [k (cons (slow (add 9000 x)) (slows k (suc x)))])))
(def table (List Nat) (map slow (from 300 0)))
(def twice (-> (-> Nat Nat) Nat Nat) (\ f x (f (f x))))`

func library(t testing.TB) *coretest.Names {
	names, k := coretest.Prelude(true), kernel.New(1_000_000, nil, strictness.New)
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
			"(quot 0 2 $N 2)", "(rem 0 4 $N 4)", "(quot $S $S $N $S)", "(rem $S $S $N $S)", "(pred $N)", "(count $S)", "(swap $S $N $N)", "(turn $S $N 1 2 $N 4 $N)",
			"(times $S $F $N)", "(gather both $T $N)", "(headOr $N $N $L)",
			"($F $N)", "(twice $F $N)", "(id (-> Nat Nat) $F $N)", "(nested $S $N)", "(sum $L)", "(foldl add $N $L)", "(foldl (\\ a v <N) 0 $L)",
			"(total $T)", "(. $P pair 0)", "(. $P pair 1)", "(let v _ $N <N)", "(elim $N Nat [$N] [v <N])", "(elim $N 3 [$N] [v <N])",
			"(elim $N 0x10000000000000000 [$N] [v <N])", "(elim $B Bool [$N] [$N])", "(elim $L List [$N] [v r <N])", "(elim $P Pair [a v <N])",
			"0xffffffffffffffff", "0x7fffffffffffffff", "(const $N (hiddenStep $N))", "(const $N (-> Nat (List Nat)))"},
		'B': {"(below $N $N)", "(not $B)", "(and $B $B)", "(or $B $B)", "(all (\\ v <B) $L)"},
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

// whim gives advice at random.
type whim struct{ *rand.Rand }

func (w whim) NeedsAll(core.Term, int) bool { return w.IntN(2) == 0 }

func (w whim) When(t core.Term, _ int) closed.Urgency {
	if app, ok := t.(*core.App); ok && w.IntN(2) == 0 {
		if f, ok := app.Fun.(core.Index); ok {
			return closed.Urgency(f)
		}
	}
	return []closed.Urgency{closed.Later, closed.IfCheap, closed.Now}[w.IntN(3)]
}

// Whatever the second evaluator makes of a term, or of a comparison, the general one alone agrees, whatever the advice.
func TestEvaluatorsAgree(t *testing.T) {
	names, rounds := library(t), 1500
	if testing.Short() {
		rounds = 200
	}
	tally := map[string]int{}
	for seed := range rounds {
		g := generator{rand.New(rand.NewPCG(uint64(seed), 1)), forms(), seed%4 == 0}
		typ := "NNNBLFPT"[g.IntN(8)]
		text := g.term(typ, 6, false)
		other := []string{"(id Nat " + text + ")", g.term(typ, 3, false), strings.Replace(text, " 7", " 1", 1)}[g.IntN(3)]
		for scale, m := range coretest.Machines(1_000_000) {
			if seed%5 < 2 {
				closed.Attach(m, func() closed.Adviser { return whim{g.Rand} })
			}
			second := m.Second
			m.Second = nil
			if seed%3 == 0 {
				m.Solver = noSolver{}
			}
			m.Within(100_000, func() { // some terms count up to a huge numeral
				var b core.Value
				want := seed%2 == 1 || m.Conv(value(m, names, text), value(m, names, other))
				if seed%2 == 0 {
					b = value(m, names, other)
				}
				as, bs, _ := second(value(m, names, text), b)
				if b == nil {
					bs = []core.Value{value(m, names, text)}
				}
				switch {
				case as == nil && !g.stuck && (b == nil || scale != 1): // with tiny thresholds, a comparison is soon given up
					t.Fatalf("seed %d, scale %d: stuck on %s", seed, scale, text)
				case as == nil:
					tally["stuck"]++
				case slices.EqualFunc(as, bs, m.Conv) != want:
					t.Fatalf("seed %d, scale %d: the evaluators differ on %s against %s", seed, scale, text, other)
				default:
					tally[fmt.Sprint(b == nil, want)]++
				}
			})
		}
	}
	if tally["true true"] < rounds || tally["false true"] < rounds/2 || tally["false false"] < rounds/4 || tally["stuck"] == 0 {
		t.Errorf("too few of some outcome: %v", tally)
	}
}

// What the general evaluator soon computes, the second does too: it misses no fast arithmetic, however large the numerals.
func TestSecondIsNeverMuchSlower(t *testing.T) {
	names, m, all := library(t), coretest.Machines(1_000_000)[0], forms()
	all['N'] = append(all['N'], slices.Repeat([]string{"(suc $N)", "(mul $N $N)", "(pow $N 70)", "(pow 2 5000)", "(add (suc $N) $N)",
		"(quot 0 6 $N 6)", "(let v _ $N (rem 0 v <N v))", "(sub $N $N)", "(max $N $N)"}, 4)...)
	second, compared := m.Second, 0
	m.Second = nil
	for seed := range 10 * *programCount {
		text := generator{rand.New(rand.NewPCG(uint64(seed), 2)), all, false}.term('N', 7, false)
		isEven := "(rem 0 1 " + text + " 1)"
		if m.Begin(); !ends(m, 5000, func() { m.Force(value(m, names, isEven)) }) {
			continue
		}
		if compared++; !ends(m, 500_000, func() { second(value(m, names, isEven), nil) }) {
			t.Errorf("seed %d: %s", seed, text)
		}
	}
	if compared < *programCount {
		t.Errorf("only %d are compared", compared)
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
		"(gather both (grow 20) 0)":          rounds - 1,
		"(times 20 bump 0)":                  rounds,
		"(from N 0)":                         "(iterates (add 1) 1048576 0)",
	} {
		left = strings.ReplaceAll(left, "N", fmt.Sprint(rounds))
		if steps, bytes := cost(t, m, names, left, fmt.Sprint(right)); bytes > limit || steps > 5*rounds {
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
		{"and so is a power under its successor", "(after (rem 0 9 (mul (suc (pow 2 100)) (suc (pow 3 300000))) 9))", "4", 200_000},
		{"a huge power is not guessed at", "(after (const 1 (pow 3 60000000)))", "1", 60_000},
		{"nor a field beside the one compared", "(pair (after 1) (slow 1000000000))", "(pair 1 (slow 1000000000))", 60_000},
		{"nor an argument that is chosen against", "(after (all (\\ x (not (and false (below 0 (slow 200))))) (from 10000 0)))", "true", 100_000},
		{"nor equal calls past the start of two lists", "(after (cons 1 (from 1000000000 0)))", "(cons 1 (from 1000000000 0))", 60_000},
		{"nor for long where they are written apart", "(after (cons 1 (cons (slow (add 1000000000 0)) nil)))", "(cons 1 (cons (slow (add 1000000000 0)) nil))", 700_000},
		{"two lists are compared as they are computed", "(map slow (from 1000 0))", "(map (\\ x (mul x (slow x))) (from 1000 0))", 250_000},
		{"and so are two that nest to the left", "(snocs 100000)", "(snocs2 100000)", 500_000},
		{"what is no data is left over", "(after (pair 1 pred))", "(pair (after 1) (\\ n (pred n)))", 60_000},
		{"a long scrutinee is not copied out and in again", "(elim (onto (from 100000 0) nil) List [0] [x r x])", "(id Nat 99999)", 200_000},
		{"but two calls that meet are not computed to the end", "(slow (elim (slow 50000) Nat [1000000000] [k 0]))", "(slow (id Nat 1000000000))", 100_000},
		{"sharing is kept", "(after (shared 60))", "(after (id Tree (shared 60)))", 200_000},
		{"a variable is passed along", "(after (add 5 hidden))", "(suc 5 hidden)", 60_000},
		{"a sum under a variable is not taken part by part", "(add (foldl add 0 (from 50000 0)) hidden)", "(suc 1249975000 hidden)", 150_000},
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

// After a difference, nothing more is computed, and nothing is lost.
func TestComparisonStopsAtADifference(t *testing.T) {
	names, m := library(t), coretest.Machines(100_000)[0]
	for _, firsts := range [][2]string{{"0", "1"}, {"1", "0"}, {"true", "false"}} {
		side := func(first string, n int) core.Value {
			return value(m, names, fmt.Sprintf("(pair %s (pair (slow %d) 0))", first, n))
		}
		as, bs, calls := m.Second(side(firsts[0], 1e9), side(firsts[1], 2e9))
		if len(as) != 2 || len(bs) != 2 || m.Conv(as[0], bs[0]) || calls > 0 {
			t.Errorf("%v leaves %d pairs, after %d calls", firsts, len(as), calls)
		}
	}
}

// The second evaluator does work that the general one avoids. However much that is, the check passes.
func TestWasteFailsNoCheck(t *testing.T) {
	names, m := library(t), coretest.Machines(300_000)[0]
	for _, sides := range [][2]string{
		{"(below 0 (mul (suc (slow 50000)) (count 1000000000)))", "true"},
		{`(all (\ x (below 0 (suc (slow (add x 50))))) (iterates (const 0) 40000 0))`, "true"},
		{`(map (\ x (slow (add 9000 x))) (from 3000 0))`, "(slows 3000 0)"},
	} {
		if steps, _ := cost(t, m, names, sides[0], sides[1]); steps < m.Fuel/2 {
			t.Errorf("%s wastes too little to show anything: %d steps", sides[0], steps)
		}
	}
	// One declaration's waste adds up, until the second evaluator has no fuel left.
	for m.Begin(); m.Steps() < m.Fuel*5/4; {
		if !m.Conv(value(m, names, "(below (slow 20000) (mul 1 (suc (count 1000000000))))"), value(m, names, "true")) {
			t.Fatal("a product of successors is 0")
		}
	}
}

// What the general evaluator could not finish either is not computed again there.
func TestARunawayUsesTheFuelOnce(t *testing.T) {
	names, m := library(t), coretest.Machines(1_000_000)[0]
	for _, text := range []string{"(slow 1000000000000)", "(foldl add 0 (from 1000000000000 0))", "(total (grow 60))", "(times 60 bump 0)"} {
		m.Begin()
		func() {
			defer func() {
				if r := recover(); r != core.OutOfFuel || m.Steps() > m.Fuel*5/4 {
					t.Errorf("%s ends in %v, after %d steps", text, r, m.Steps())
				}
			}()
			m.Conv(value(m, names, text), value(m, names, "0x10000000000000000"))
		}()
	}
}

func TestDeepAndWideTerms(t *testing.T) {
	names, m := library(t), core.NewMachine(10_000_000, nil)
	closed.Attach(m, strictness.New)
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
		"headOr 5 6 (cons x nil)":                                         1,
		"(fix f (let z _ x (\\ y z))) 0":                                  1,
	} {
		got, _, _ := m.Second(value(m, names, `((\ x (`+text+`)) 1)`), nil)
		if got == nil || !m.Conv(got[0], core.Numeral(core.Small(uint64(want)))) {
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
	wide := &core.ConVal{Con: &core.Constructor{Fields: 1 << 15}, Fields: slices.Repeat([]core.Value{core.Nat}, 1<<15)}
	wide.Con.Data = &core.Global{Cons: []*core.Constructor{wide.Con}}
	values = append(values, wide, value(m, names, `((\ x (x`+strings.Repeat(" 0", 1<<15)+`)) pred)`))
	names.Group(coretest.Read("(data Wide 0 Set (wide (->" + strings.Repeat(" Nat", 400) + " Wide)))")[0])
	names.Group(coretest.Read("(def w Wide (wide" + strings.Repeat(" 0", 400) + "))")[0])
	match := "(elim w Wide [" + strings.Repeat("y ", 400) // so many of these have more fields than a frame has slots
	values = append(values, value(m, names, `((\ x `+strings.Repeat(match, 200)+"x"+strings.Repeat("])", 200)+") 7)"))
	if i := slices.IndexFunc(values, func(v core.Value) bool { got, _, _ := m.Second(v, nil); return got != nil }); i >= 0 {
		t.Errorf("value %d is computed", i)
	}
}
