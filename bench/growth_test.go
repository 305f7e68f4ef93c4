package bench

import (
	"strconv"
	"strings"
	"testing"
)

// each repeats text for 1 to n, with # for the number and #- for the one before.
func each(n int, text string) string {
	return repeat(n, "", func(i int) string {
		return strings.NewReplacer("#-", strconv.Itoa(i), "#", strconv.Itoa(i+1), "@", strconv.Itoa(n)).Replace(text)
	})
}

// once is text, with @ for n.
func once(n int, text string) string { return strings.ReplaceAll(text, "@", strconv.Itoa(n)) }

const pairs = "record Pair {a b : Level} (A : Set a) (B : Set b) : Set (lmax a b) := pair { fst : A ; snd : B }\n"

// wide has the ways of growing that need many declarations, names or unknowns.
var wide = map[string]func(n int) string{
	"a carrier through a hierarchy": func(n int) string {
		return "record R0 : Set 1 := make0 { A : Set ; op : A -> A }\nlet C0 (r : R0) : Set := r.A\nlet op0 (r : R0) : C0 r -> C0 r := r.op\n" +
			each(n, "record R# : Set 1 := make# { base : R#- ; x : C#- base ; law : op#- base x = x }\n"+
				"let C# (r : R#) : Set := C#- r.base\nlet op# (r : R#) : C# r -> C# r := op#- r.base\n")
	},
	"a tower of instances": func(n int) string {
		return "class C0 (A : Set) : Set := make0 { x0 : A }\ninstance i0 : C0 Nat := make0 0\n" +
			each(n, "class C# (A : Set) : Set := make# { base# : C#- A }\ninstance i# : C# Nat := make# i#-\n") + "let x : Nat := x0"
	},
	"one name for many methods": func(n int) string {
		return each(n, "data T# : Set { c# : T# }\nclass K# (A : Set) : Set := make# { op : T# -> A }\ninstance _ : K# Nat := make# (\\_. 0)\n") +
			each(n, "let use# : Nat := op c#\n")
	},
	"overloads that wait": func(n int) string {
		return each(n, "data T# (A : Set) : Set { stop : T# A ; go : A -> T# A -> T# A }\n"+
			"let two# : T# Bool := go true (go true stop)\ntheorem same# : go true (go true stop) = two# := refl\n")
	},
	"records known by their fields": func(n int) string {
		return each(n, "record R# : Set := make# { v# : Nat }\nlet r# := record { v# := 0 }\n")
	},
	"an inferred tuple": func(n int) string {
		return pairs + "let t := (" + each(n, "#, ") + "true)\nlet last : Bool := t" + each(n, ".snd")
	},
	"levels under binders": func(n int) string {
		return "record Ex {a b : Level} {A : Set a} (B : A -> Set b) : Set (lmax a b) := ex { fst : A ; snd : B fst }\n" +
			"let T := " + each(n/4, "Ex (\\x#. Ex (\\(_ : x# = 0). ") + "Nat" + each(n/4, "))")
	},
	"a nest over level variables": func(n int) string {
		return pairs + "let Big" + each(n, " {l# : Level} (A# : Set l#)") + " := " + each(n, "Pair A# (") + "Nat" + each(n, ")") + "\n" +
			"let big" + each(n, " {l# : Level} {A# : Set l#} (x# : A#)") + " := (" + each(n, "x#, ") + "0)"
	},
	"many equations matched": func(n int) string {
		return "theorem all (x0 : Nat)" + each(n, " (x# : Nat) (p# : x#- = x#)") + " : x0 = x0 := elim p1" + each(n, ", p#") +
			" { _" + each(n, ", refl") + " := refl }"
	},
	"blanks solved by later ones": func(n int) string {
		return "let u : Nat := let x0 := _ in " + each(n, "let x# := _ in ") + each(n, "let p# : x#- = suc x# := refl in ") +
			once(n, "let q : x@ = 0 := refl in x0")
	},
	"blanks solved by numerals": func(n int) string {
		return "let u : Nat := " + each(n, "let x# := _ in ") + each(n, "let p# : x# = # := refl in ") + "x1"
	},
	"continuations": func(n int) string {
		return "let then_ {A B : Set} (f : A -> B) (a : A) : B := f a\nlet u := " + each(n, "then_ (\\x#. ") + "true" + each(n, ") 0")
	},
	"calc": func(n int) string {
		return "theorem t (a b : Nat) : a + b = a + b := calc a + b {" +
			each(n/2, " = b + a by add_comm a b ; = a + b by add_comm b a ;") + " = a + b }"
	},
}

func TestWideGrowthIsLinear(t *testing.T) {
	for name, source := range wide {
		t.Run(name, func(t *testing.T) {
			small, large := measure(t, source(250)), measure(t, source(1000))
			if large.steps() > 6*small.steps() || large.bytes > 8*small.bytes {
				t.Errorf("four times the input: %+v, from %+v", large, small)
			}
		})
	}
}

// A catch-all over two values has a leaf for each pair of constructors, and the kernel sees them all.
// What is bounded is the cost of one leaf.
func TestCatchAllCostsLittleForEachCase(t *testing.T) {
	const n = 100
	ops := "data Op : Set { op0 : Nat -> Op" + each(n, " ; op# : Nat -> Op") + " }\n"
	rules := ops + "let rec opt (p : List Op) : List Op := elim p { [] := [] ; " + each(n, "op# a :: op#- b :: r := op# (a + b) :: opt r ; ")
	for name, test := range map[string]struct {
		source       string
		elab, kernel float64
	}{
		"small": {rules + "i :: r := i :: opt r }", 3, 30},
		"large": {rules + "i :: r := i :: opt r" + each(20, " ++ opt r") + " }", 5, 8},
		"refuting": {"data Empty : Set {}\ndata Dec (A : Set) : Set { yes : A -> Dec A ; no : (A -> Empty) -> Dec A }\n" +
			"data T : Set { c0 : T" + each(n, " ; c# : T") + " }\nlet eq (x y : T) : Dec (x = y) := elim x, y { c0, c0 := yes refl ; " +
			each(n, "c#, c# := yes refl ; ") + "_, _ := no (\\p. elim p {}) }", 3, 15},
	} {
		if got := measure(t, test.source); got.elab > test.elab*n*n || got.kernel > test.kernel*n*n {
			t.Errorf("%s: %+v for %d leaves", name, got, n*n)
		}
	}
}
