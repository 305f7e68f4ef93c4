package sequent_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"regexp"
	"testing"

	"delc/internal/deltest"
)

var (
	seed  = flag.Uint64("seed", 1, "of the random goals")
	goals = flag.Int("goals", 40, "how many random goals each solver gets")
)

const prelude = `import Std
let rec twice (n : Nat) : Nat := elim n { 0 := 0 ; suc k := suc (suc (twice k)) }
let rec copy (xs : List Nat) : List Nat := elim xs { [] := [] ; x :: rest := x :: copy rest }
let rec same {n : Nat} (xs : Vec Nat n) : Vec Nat n := elim xs { [] := [] ; x :: rest := x :: same rest }
let first (xs : List Nat) : Nat := 1 + elim xs { [] := 0 ; x :: _ := x }
let Type (b : Bool) : Set := if b then Nat else Bool
let pick (b : Bool) : Pair (Type b) Nat := (elim b { true := 1 ; false := true }, 2)
let local (n : Nat) : Nat := let rec go (k : Nat) : Nat := elim k { 0 := n ; suc j := go j } in go n`

const binders = "(a b n : Nat) (x y : Bool) (xs ys : List Nat) (u v : Vec Nat n) (i j : Fin n) (m : Maybe Nat) (f : Nat -> Nat) (p : n + 0 = n)"

// forms has, for each type, its variables and then the ways to make one. $T is a term of the type T.
var forms = map[byte][]string{
	'N': {"a", "b", "0", "2", "$N + $N", "$N * $N", "$N - $N", "suc $N", "min $N $N", "f $N", "length $L", "sum $L", "lookup $V $F", "to_nat $F",
		"if $B then $N else $N", "from_maybe $N $M", "twice $N", "first $L", "(pick $B).snd", "local $N", "$N % 3", "sum $V", "n",
		"(elim $M { none := $N ; some z := z + $N } : Nat)", "(($N, $B) : Pair Nat Bool).fst", "to_nat (from_lt $N= (lt_suc_self $N=))",
		"(elim $L { [] := $N ; z :: _ := z + $N } : Nat)", "(elim a { 0 := $N ; suc z := z * $N } : Nat)", "foldr (\\z w. z + w * $N) $N $L",
		"(elim eq_dec $N $N { yes _ := $N ; no _ := $N } : Nat)", "(elim v { [] := b ; z :: _ := z + b } : Nat) + $N", "(let w := $N in w + w)"},
	'B': {"x", "y", "true", "false", "not $B", "$B && $B", "$B || $B", "$N <=? $N", "$N == $N", "is_some $M", "all (\\z. z <? $N) $L", "$F == $F"},
	'L': {"xs", "ys", "xs", "[]", "$L ++ $L", "$N :: $L", "reverse $L", "map (\\z. z + $N) $L", "take $N $L", "filter (\\z. $B) $L", "to_list $V",
		"if $B then $L else $L", "copy $L", "to_list ($V ++ $V)"},
	'V': {"u", "v", "u", "v", "update $V $F $N", "map f $V", "reverse $V", "replicate n $N", "tabulate (\\k. to_nat k + $N)", "cast p ($V ++ [])", "same $V"},
	'F': {"i", "j", "i", "j", "opposite $F", "cast p (inject_left $F 0)"},
	'M': {"m", "m", "none", "m", "some $N", "map f $M", "head $L", "or_else $M $M"},
}

// disguises has, for each type, terms that equal $.
var disguises = map[byte][]string{
	'N': {"$ + 0", "1 * $", "$ + a - a", "length (replicate $ x : List Bool)", "max $ $", "if x then $ else $"},
	'B': {"not (not $)", "$ && true", "xor (xor $ y) y"},
	'L': {"$ ++ []", "reverse (reverse $)", "map (\\z. z * 1) $", "take a $ ++ drop a $"},
	'V': {"reverse (reverse $)", "update $ i (lookup $ i)", "cast p ($ ++ [])", "tabulate (lookup $)"},
	'F': {"opposite (opposite $)", "from_lt (to_nat $) (to_nat_lt $)"},
	'M': {"or_else $ none", "bind $ some"},
}

// inductive has those for which it takes an induction to see so.
var inductive = map[byte][]string{'N': {"twice $ / 2"}, 'L': {"copy $"}, 'V': {"same $"}}

// generator makes random goals.
type generator struct {
	*rand.Rand
	inductive bool
}

var (
	typeNames = map[byte]string{'N': "Nat", 'B': "Bool", 'L': "List Nat", 'V': "Vec Nat n", 'F': "Fin n", 'M': "Maybe Nat"}
	slot      = regexp.MustCompile(`\$[A-Z]=?`)
	subject   = regexp.MustCompile(`\$`)
)

// alike returns two terms of a type that are equal. The slots marked = hold one term.
func alike(r generator, typ byte, depth int) (terms [2]string) {
	const variables = 4
	form := forms[typ][r.IntN(variables)]
	if depth > 0 {
		form = forms[typ][variables+r.IntN(len(forms[typ])-variables)]
	}
	var parts [][2]string
	for _, name := range slot.FindAllString(form, -1) {
		if len(name) > 2 && parts != nil {
			parts = append(parts, parts[0])
		} else {
			parts = append(parts, alike(r, name[1], r.IntN(depth)))
		}
	}
	for side := range terms {
		k := -1
		terms[side] = slot.ReplaceAllStringFunc(form, func(string) string { k++; return parts[k][side] })
		if terms[side] = fmt.Sprintf("(%s : %s)", terms[side], typeNames[typ]); r.IntN(6) == 0 {
			disguise := disguises[typ][r.IntN(len(disguises[typ]))]
			if r.inductive && inductive[typ] != nil && r.IntN(2) == 0 {
				disguise = inductive[typ][0]
			}
			terms[side] = fmt.Sprintf("(%s : %s)", subject.ReplaceAllLiteralString(disguise, terms[side]), typeNames[typ])
		}
	}
	return terms
}

// randomGoal returns a true statement: with hypotheses that say anything, and a goal that follows from the first or from none.
func randomGoal(r generator) string {
	anyType := func() byte { return "NNBLLVFM"[r.IntN(8)] }
	typ := anyType()
	left, right := alike(r, typ, 1+r.IntN(3)), alike(r, typ, r.IntN(3))
	hypotheses := fmt.Sprintf("(h : %s = %s)", left[0], right[0])
	for k := range r.IntN(3) {
		typ, relation := anyType(), "="
		if typ == 'N' && r.IntN(2) == 0 {
			relation = "<="
		}
		fact := fmt.Sprintf("%s %s %s", alike(r, typ, r.IntN(2))[0], relation, alike(r, typ, r.IntN(2))[0])
		hypotheses += fmt.Sprintf(" (h%d : %s)", k, fmt.Sprintf([]string{"%s", "%s", "Not (%s)", "Either (x = y) (%s)"}[r.IntN(4)], fact))
	}
	if r.IntN(2) == 0 {
		return fmt.Sprintf("%s %s : %s = %s", binders, hypotheses, right[1], left[1])
	}
	return fmt.Sprintf("%s %s : %s = %s", binders, hypotheses, left[0], left[1])
}

// A term that the kernel refuses, or a panic, is a fault, at which deltest ends the test.
func TestKernelAcceptsEveryTerm(t *testing.T) {
	for k, solver := range []string{"simp", "auto", "induction"} {
		r := generator{rand.New(rand.NewPCG(*seed, uint64(k))), solver == "induction"}
		statements := make([]string, *goals)
		if testing.Short() || solver == "induction" {
			statements = statements[:len(statements)/4]
		}
		for i := range statements {
			statements[i] = randomGoal(r)
		}
		proved := 0
		for i, failure := range deltest.Prove(t, prelude, solver, statements) {
			if failure == "" {
				proved++
			} else if t.Logf("%s: %s", statements[i][len(binders):], failure); deltest.Counterexample(failure) != nil {
				t.Errorf("%s is true, but %s", statements[i], failure)
			}
		}
		if t.Logf("%s proves %d of %d", solver, proved, len(statements)); proved < len(statements)*2/3 {
			t.Errorf("%s proves too few for the test to mean much", solver)
		}
	}
}
