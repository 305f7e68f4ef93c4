package arith_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"delc/internal/deltest"
)

var (
	goals = flag.Int("goals", 30, "random goals of each type")
	seed  = flag.Uint64("seed", 1, "of the random goals")
)

const prelude = "import Std\nimport Std.Int"

// point gives the variables a, b and c their values.
type point [3]int

// An expression is its source and its meaning.
type (
	number struct {
		text string
		at   func(point) int
	}
	truth struct {
		text string
		at   func(point) bool
	}
)

type generator struct {
	*rand.Rand
	signed bool // the type is Int
}

func (g generator) typ() string {
	if g.signed {
		return "Int"
	}
	return "Nat"
}

func (g generator) literal(k int) string { return fmt.Sprintf("(%d : %s)", k, g.typ()) }

func euclid(x, k int) int { return (x%k + max(k, -k)) % k }

func (g generator) number(depth int) number {
	k := 1 + g.IntN(6)
	if g.signed && g.IntN(3) == 0 {
		k = -k
	}
	if i := g.IntN(4); depth == 0 && i < 3 {
		return number{"abc"[i : i+1], func(p point) int { return p[i] }}
	} else if depth == 0 {
		return number{g.literal(k), func(point) int { return k }}
	}
	x, y, test := g.number(depth-1), g.number(g.IntN(depth)), g.test(0)
	form := func(format string, f func(x, y int) int) number {
		return number{"(" + strings.NewReplacer("$x", x.text, "$y", y.text, "$k", g.literal(k)).Replace(format) + ")",
			func(p point) int { return f(x.at(p), y.at(p)) }}
	}
	forms := []number{
		form("$x + $y", func(x, y int) int { return x + y }),
		form("$k * $x + $y", func(x, y int) int { return k*x + y }),
		form("$x * $k", func(x, _ int) int { return x * k }),
		form("$x / $k", func(x, _ int) int { return (x - euclid(x, k)) / k }),
		form("$x % $k", func(x, _ int) int { return euclid(x, k) }),
		form("min $x $y", func(x, y int) int { return min(x, y) }),
		form("max $x $y", func(x, y int) int { return max(x, y) }),
		{fmt.Sprintf("(if %s then %s else %s : %s)", test.text, x.text, y.text, g.typ()), func(p point) int {
			if test.at(p) {
				return x.at(p)
			}
			return y.at(p)
		}},
	}
	if g.signed {
		forms = append(forms,
			form("$x - $y", func(x, y int) int { return x - y }),
			form("-$x", func(x, _ int) int { return -x }),
			form("pos (abs $x)", func(x, _ int) int { return max(x, -x) }),
			form("pos (to_nat $x)", func(x, _ int) int { return max(x, 0) }),
			form("sign $x", func(x, _ int) int { return min(max(x, -1), 1) }),
			form("quot $x $k", func(x, _ int) int { return x / k }),
			form("rem $x $k", func(x, _ int) int { return x % k }))
	} else {
		forms = append(forms,
			form("$x - $y", func(x, y int) int { return max(x-y, 0) }),
			form("pred $x", func(x, _ int) int { return max(x-1, 0) }),
			form("suc $x", func(x, _ int) int { return x + 1 }))
	}
	return forms[g.IntN(len(forms))]
}

// comparison uses one of the operators, which stand for equal, at most and less.
func (g generator) comparison(depth int, operators ...string) truth {
	side := func() number {
		if depth == 0 {
			i := g.IntN(3)
			return number{"abc"[i : i+1], func(p point) int { return p[i] }}
		}
		return g.number(g.IntN(depth + 1))
	}
	x, y, i := side(), side(), g.IntN(len(operators))
	return truth{fmt.Sprintf("(%s %s %s)", x.text, operators[i], y.text), func(p point) bool {
		return []bool{x.at(p) == y.at(p), x.at(p) <= y.at(p), x.at(p) < y.at(p)}[i]
	}}
}

func (g generator) test(depth int) truth { return g.comparison(depth, "==", "<=?", "<?") }

func (g generator) proposition(depth int) truth {
	if depth == 0 {
		switch x, k, s, t := g.number(1), g.IntN(5), g.test(1), g.test(1); g.IntN(8) {
		case 0:
			return truth{fmt.Sprintf("(%s && not %s = %v)", s.text, t.text, k < 2), func(p point) bool { return (s.at(p) && !t.at(p)) == (k < 2) }}
		case 1:
			return truth{fmt.Sprintf("(%s = %s)", s.text, t.text), func(p point) bool { return s.at(p) == t.at(p) }}
		case 2:
			if !g.signed {
				return truth{fmt.Sprintf("(Divides %d %s)", k, x.text), func(p point) bool { return x.at(p) == 0 || k > 0 && x.at(p)%k == 0 }}
			}
		}
		return g.comparison(2, "=", "<=", "<")
	}
	s, t, i := g.proposition(g.IntN(depth)), g.proposition(g.IntN(depth)), g.IntN(5)
	text := []string{"(Pair $s $t)", "(Either $s $t)", "($s -> $t)", "(Iff $s $t)", "(Not $s)"}[i]
	return truth{strings.NewReplacer("$s", s.text, "$t", t.text).Replace(text), func(p point) bool {
		s, t := s.at(p), t.at(p)
		return []bool{s && t, s || t, !s || t, s == t, !s}[i]
	}}
}

// TestProvesExactlyTheValidGoals bounds the variables, so that brute force can tell which goals are valid.
func TestProvesExactlyTheValidGoals(t *testing.T) {
	const side = 9
	for least, signed := range map[int]bool{0: false, -4: true} {
		g := generator{rand.New(rand.NewPCG(*seed, 1)), signed}
		var statements []string
		var refutes []func(point) bool
		var valid []bool
		for len(statements) < *goals {
			h, k, goal := g.proposition(g.IntN(2)), g.proposition(0), g.proposition(g.IntN(3))
			fails := func(p point) bool {
				return min(p[0], p[1], p[2]) >= least && max(p[0], p[1], p[2]) < least+side && h.at(p) && k.at(p) && !goal.at(p)
			}
			holds := true
			for i := range side * side * side {
				holds = holds && !fails(point{least + i%side, least + i/side%side, least + i/side/side})
			}
			if holds == (len(statements)%3 == 0) {
				continue // two in three are to be valid
			}
			text := "(a b c : " + g.typ() + ")"
			for _, x := range "abc" {
				text += fmt.Sprintf(" (_ : Pair (%d <= %c) (%[2]c < %d))", least, x, least+side)
			}
			statements = append(statements, fmt.Sprintf("%s (h : %s) (k : %s) : %s", text, h.text, k.text, goal.text))
			refutes, valid = append(refutes, fails), append(valid, holds)
		}
		for i, failure := range deltest.Prove(t, prelude, "arith", statements) {
			var p point
			values := deltest.Counterexample(failure)
			for k, name := range []string{"a", "b", "c"} {
				p[k], _ = strconv.Atoi(values[name])
			}
			if valid[i] != (failure == "") || !valid[i] && (len(values) != len(p) || !refutes[i](p)) {
				t.Errorf("%s\nvalid is %v, but: %q", statements[i], valid[i], failure)
			}
		}
	}
}

func TestHypothesesThatDoNotMatterCostLittle(t *testing.T) {
	const n = 60
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "(x%d y%[1]d : Nat) (_ : Not (x%[1]d - y%[1]d = max x%[1]d 3)) ", i)
		if i > 0 {
			fmt.Fprintf(&text, "(_ : x%d < x%d) ", i-1, i)
		}
	}
	fmt.Fprintf(&text, ": x0 + %d <= x%d", n-1, n-1)
	if failure := deltest.Prove(t, prelude, "arith", []string{text.String()})[0]; failure != "" {
		t.Error(failure)
	}
}

// Pigeons in holes need exponentially many case splits.
func TestGivesUpByCountingSteps(t *testing.T) {
	const pigeons = 12
	var text strings.Builder
	for i := range pigeons {
		fmt.Fprintf(&text, "(x%d : Nat) (_ : x%[1]d < %d) ", i, pigeons-1)
		for j := range i {
			fmt.Fprintf(&text, "(_ : Not (x%d = x%d)) ", i, j)
		}
	}
	if failure := deltest.Prove(t, prelude, "arith", []string{text.String() + ": Empty"})[0]; !strings.Contains(failure, "used all its steps") {
		t.Errorf("got %q", failure)
	}
}
