package core_test

import (
	"errors"
	"flag"
	"fmt"
	"math/big"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"delc/internal/core"
	"delc/internal/coretest"
)

// TestMain seeds the properties, unless the command line does.
func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "500"), flag.Set("rapid.nofailfile", "true")); err != nil {
		panic(err)
	}
	m.Run()
}

func machine() *core.Machine { return core.NewMachine(10_000_000, nil) }

// machines returns the general evaluator alone, and then both evaluators at each scale of thresholds.
func machines() []*core.Machine {
	return append([]*core.Machine{machine()}, coretest.Machines(10_000_000)...)
}

// eval returns the value of text, in which each of vars has its own name.
func eval(m *core.Machine, names *coretest.Names, text string, vars ...*core.Var) core.Value {
	var env *core.Env
	var bound []string
	for _, x := range vars {
		env, bound = env.Push(x), append(bound, x.Name)
	}
	return m.Eval(names.Term(coretest.Read(text)[0], bound...), env)
}

// count computes a closed number.
func count(m *core.Machine, v core.Value) *big.Int {
	sum := new(big.Int)
	for v != nil {
		n := m.Force(v).(*core.NumVal)
		sum, v = sum.Add(sum, n.N.Big()), n.Base
	}
	return sum
}

var operations = []string{"add", "mul", "pow", "sub", "max", "quot", "rem"}

func arityOf(op string) int {
	if op == "quot" || op == "rem" {
		return 4
	}
	return 2
}

// The arguments are numerals, successors of what is not computed yet, and a variable
// that gets its value only after the operation has gone as far as it can without.
func TestFastArithmeticAgreesWithDefinitions(t *testing.T) {
	fast, slow := coretest.Prelude(true), coretest.Prelude(false)
	rapid.Check(t, func(t *rapid.T) {
		op := rapid.SampledFrom(operations).Draw(t, "operation")
		limit := 12
		if op == "pow" {
			limit = 2
		}
		number := rapid.IntRange(0, limit)
		text := "(" + op
		for range arityOf(op) {
			shape := rapid.SampledFrom([]string{" A", " (suc A (id Nat B))", " (suc A x)", " (add A B)", " (sub A B)"}).Draw(t, "shape")
			text += strings.NewReplacer("A", fmt.Sprint(number.Draw(t, "a")), "B", fmt.Sprint(number.Draw(t, "b"))).Replace(shape)
		}
		text += ")"
		late := core.Numeral(core.Small(uint64(number.Draw(t, "x"))))
		compute := func(m *core.Machine, names *coretest.Names) *big.Int {
			x := core.Fresh("x")
			v := m.Force(eval(m, names, text, x))
			m.Branch()
			m.Learn(x, late)
			return count(m, v)
		}
		want := compute(machine(), slow)
		for _, m := range machines() {
			if got := compute(m, fast); got.Cmp(want) != 0 {
				t.Fatalf("%s is %v, and by definition %v", text, got, want)
			}
		}
	})
}

// aroundWords draws numbers near the powers of two at which the representation changes.
var aroundWords = rapid.Custom(func(t *rapid.T) *big.Int {
	n := new(big.Int).Lsh(big.NewInt(1), rapid.SampledFrom([]uint{2, 10, 31, 32, 62, 63, 64, 130}).Draw(t, "bits"))
	return n.Add(n, big.NewInt(rapid.Int64Range(-4, 4).Draw(t, "offset")))
})

func TestFastArithmeticAgreesWithBigIntegers(t *testing.T) {
	names := coretest.Prelude(true)
	rapid.Check(t, func(t *rapid.T) {
		a, b := aroundWords.Draw(t, "a"), aroundWords.Draw(t, "b")
		small := big.NewInt(rapid.Int64Range(0, 5).Draw(t, "exponent"))
		least, next := a, new(big.Int).Add(b, big.NewInt(1))
		if b.Cmp(a) < 0 {
			least = b
		}
		sum := new(big.Int).Add(a, b)
		for text, want := range map[string]*big.Int{
			"(add A B)":      sum,
			"(mul A B)":      new(big.Int).Mul(a, b),
			"(pow A E)":      new(big.Int).Exp(a, small, nil),
			"(sub A B)":      new(big.Int).Sub(a, least),
			"(max A B)":      new(big.Int).Sub(sum, least),
			"(quot 0 B A B)": new(big.Int).Quo(a, next),
			"(rem 0 B A B)":  new(big.Int).Rem(a, next),
		} {
			text, m := strings.NewReplacer("A", a.String(), "B", b.String(), "E", small.String()).Replace(text), machines()[rapid.IntRange(0, 3).Draw(t, "machine")]
			if got := count(m, eval(m, names, text)); got.Cmp(want) != 0 {
				t.Fatalf("%s is %v, want %v", text, got, want)
			}
		}
	})
}

func TestNaturalsAgreeWithBigIntegers(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		a, b := aroundWords.Draw(t, "a"), aroundWords.Draw(t, "b")
		x, y := core.FromBig(a), core.FromBig(new(big.Int).Neg(b))
		sum := x.Add(y)
		word, fits := x.Uint64()
		if sum.String() != new(big.Int).Add(a, b).String() || sum.Sub(y).Cmp(x) != 0 || x.Cmp(y) != a.Cmp(b) ||
			x.IsZero() != (a.Sign() == 0) || fits != a.IsInt64() || fits && word != a.Uint64() {
			t.Fatalf("%v and %v", x, y)
		}
	})
}

// level is a level as text, and as a function of its two variables.
type level struct {
	text string
	at   func(k, l int) int
}

func drawLevel(t *rapid.T, depth int) level {
	n := rapid.IntRange(0, 2).Draw(t, "n")
	switch rapid.IntRange(0, 2+min(depth, 1)*3).Draw(t, "form") {
	case 0:
		return level{"k", func(k, _ int) int { return k }}
	case 1:
		return level{"l", func(_, l int) int { return l }}
	case 2:
		return level{fmt.Sprint(n), func(int, int) int { return n }}
	case 3:
		a := drawLevel(t, depth-1)
		return level{fmt.Sprintf("(suc %d %s)", n, a.text), func(k, l int) int { return n + a.at(k, l) }}
	}
	return larger(drawLevel(t, depth-1), drawLevel(t, depth-1))
}

func larger(a, b level) level {
	return level{"(lmax " + a.text + " " + b.text + ")", func(k, l int) int { return max(a.at(k, l), b.at(k, l)) }}
}

func TestLevelsAgreeWithTheirValues(t *testing.T) {
	names := coretest.NewNames()
	verdicts := map[bool]int{}
	rapid.Check(t, func(t *rapid.T) {
		a, b := drawLevel(t, 3), drawLevel(t, 3)
		if rapid.Bool().Draw(t, "related") {
			b = larger(b, a)
		}
		// No offset is above 8, so what differs anywhere differs below 10.
		equal, atMost := true, true
		for i := range 100 {
			x, y := a.at(i/10, i%10), b.at(i/10, i%10)
			equal, atMost = equal && x == y, atMost && x <= y
		}
		m, k, l := machine(), core.Fresh("k"), core.Fresh("l")
		x, y := eval(m, names, a.text, k, l), eval(m, names, b.text, k, l)
		if m.Conv(x, y) != equal || m.Conv(y, x) != equal || m.Level(x).AtMost(m, m.Level(y)) != atMost {
			t.Fatalf("%s and %s: equal should be %v, and at most %v", a.text, b.text, equal, atMost)
		}
		if !m.Conv(core.Max(x, y), eval(m, names, larger(a, b).text, k, l)) {
			t.Fatalf("Max of %s and %s", a.text, b.text)
		}
		verdicts[equal]++
	})
	balanced(t, verdicts)
}

func balanced(t *testing.T, verdicts map[bool]int) {
	t.Helper()
	if min(verdicts[true], verdicts[false])*10 < verdicts[true]+verdicts[false] {
		t.Errorf("the samples are lopsided: %v", verdicts)
	}
}
