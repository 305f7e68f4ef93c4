package tests

import (
	"flag"
	"fmt"
	"strings"
	"testing"
)

var depth = flag.Int("depth", 2000, "how deeply TestNesting nests; 99990 is just within the limit")

const (
	listType = "data List (A : Set) : Set { [] : List A ; (::) : A -> List A -> List A }\ninfixr 55 ::\n"
	vecType  = "data Vec (A : Set) : Nat -> Set { [] : Vec A 0 ; (::) : {n : Nat} -> A -> Vec A n -> Vec A (suc n) }\n"
	addition = "let rec (+) (m n : Nat) : Nat := elim m { 0 := n ; suc k := suc (k + n) }\n"
)

// tryText gives delc one file, Main.del.
func tryText(t *testing.T, verb, text string, flags ...string) outcome {
	t.Helper()
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{"Main.del": text})
	return delc(t, dir, t.TempDir(), append([]string{verb, "--no-cache", "Main.del"}, flags...)...)
}

func (o outcome) brief() string {
	return fmt.Sprintf("exit %d\n%.200s\n%.1000s", o.Status, o.Stdout, o.Stderr)
}

func heavy(t *testing.T) {
	if testing.Short() {
		t.Skip("needs much memory")
	}
}

func TestNesting(t *testing.T) {
	n := *depth
	nest := func(before, core, after string) string {
		return strings.Repeat(before, n) + core + strings.Repeat(after, n)
	}
	const main = "\nlet main : Nat := "
	for name, c := range map[string]struct {
		text string
		want int
	}{
		"constructors":    {main + nest("suc (", "0", ")"), n},
		"applications":    {"let f (n : Nat) : Nat := n" + main + nest("f (", "1", ")"), 1},
		"implicits":       {"let f {A : Set} (x : A) : A := x" + main + nest("f (", "1", ")"), 1},
		"annotations":     {main + nest("(", "1", " : Nat)"), 1},
		"lambdas":         {"let f : " + nest("Nat -> ", "Nat", "") + " := " + nest(`\x. `, "x", "") + main + nest("", "f", " 1"), 1},
		"typed lambdas":   {"let f := " + nest(`\(x : Nat). `, "x", "") + main + "1", 1},
		"lets":            {main + "let x := 0 in " + nest("let x := suc x in ", "x", ""), n},
		"lets in values":  {main + nest("let x := ", "1", " in x"), 1},
		"domains":         {"let T : Set := " + nest("(", "Nat", " -> Nat)") + main + "1", 1},
		"binders":         {"let T : Set := " + nest("(x : Nat) -> ", "x = x", "") + main + "1", 1},
		"left operators":  {addition + main + nest("", "0", " + 1"), n},
		"right operators": {listType + "let xs : List Nat := " + nest("1 :: ", "[]", "") + main + "1", 1},
		"elims":           {"let f (n : Nat) : Nat := " + nest("elim n { 0 := 0 ; suc n := ", "n", " }") + main + fmt.Sprint("f ", n+1), 1},
		"patterns":        {"let f (n : Nat) : Nat := elim n { " + nest("suc (", "k", ")") + " := k ; _ := 0 }" + main + fmt.Sprint("f ", n+1), 1},
		"list patterns":   {listType + "let f (xs : List Nat) : Nat := elim xs { [" + nest("_, ", "_", "") + "] := 0 ; _ := 1 }" + main + "f []", 1},
		"lists":           {listType + "let xs : " + nest("List (", "Nat", ")") + " := " + nest("[", "", "]") + main + "1", 1},
		"tuples":          {"record Pair (A B : Set) : Set := pair { fst : A ; snd : B }\nlet p := (" + nest("1, ", "0", "") + ")" + main + "p.fst", 1},
		"comments":        {nest("/*", "", "*/") + main + "1", 1},
	} {
		t.Run(name, func(t *testing.T) {
			if got := tryText(t, "run", c.text); got.Status != 0 || got.Stdout != fmt.Sprintf("main : Nat := %d\n", c.want) {
				t.Error(got.brief())
			}
		})
	}
}

func TestAtAndPastEachLimit(t *testing.T) {
	heavy(t)
	const bits, size = 1 << 26, 64 << 20
	brackets := func(n int) string { return "let x : Nat := " + strings.Repeat("(", n) + "0" + strings.Repeat(")", n) }
	for name, c := range map[string]struct{ within, past, says string }{
		"brackets":   {brackets(100_000), brackets(100_001), "100,000"},
		"lambdas":    {"", "let x := " + strings.Repeat(`\x. `, 200_001) + "0", "200,000"},
		"operators":  {"", "let x := 0" + strings.Repeat(" + 0", 200_001), "200,000"},
		"arrows":     {"", "let x := Nat" + strings.Repeat(" -> Nat", 200_001), "200,000"},
		"arguments":  {"", "let x := suc" + strings.Repeat(" 0", 200_001), "200,000 arguments"},
		"binders":    {"", "let x" + strings.Repeat(" y", 200_001) + " := 0", "200,000 binders"},
		"names":      {"", "let x (" + strings.Repeat("y ", 200_001) + ": Nat) := 0", "200,000 names"},
		"numeral":    {"let x : Nat := 0x" + strings.Repeat("f", bits/4), "let x : Nat := 0x1" + strings.Repeat("0", bits/4), "2^26 bits"},
		"exponent":   {"", "let x := 1e999999999999", "2^26 bits"},
		"arithmetic": {"import Std.Nat let x : 2 ^ 67108863 = 2 * 2 ^ 67108862 := refl", "import Std.Nat let x : 2 ^ 2 ^ 80 = 0 := refl", "2^26 bits"},
	} {
		t.Run(name, func(t *testing.T) {
			if got := tryText(t, "check", c.within); got.Status != 0 {
				t.Error(got.brief())
			}
			got := tryText(t, "check", c.past+"\nlet later : Nat := 1\n")
			if got.Status != 3 || !strings.HasPrefix(got.Stderr, "Main.del:1:") || !strings.Contains(got.Stderr, c.says) || len(got.Stderr) > 1000 {
				t.Error(got.brief())
			}
			got = tryText(t, "check", c.past+"\nlet later : 0 = 1 := refl\n")
			if got.Status != 1 || !strings.Contains(got.Stderr, "\nMain.del:2:") {
				t.Errorf("the next declaration is not checked: %s", got.brief())
			}
		})
	}
	t.Run("file", func(t *testing.T) {
		dir := t.TempDir()
		writeFiles(t, dir, map[string]string{"Full.del": strings.Repeat("/", size), "Over.del": strings.Repeat("/", size+1), "Wrong.del": "let x : 0 = 1 := refl"})
		got := delc(t, dir, t.TempDir(), "check", "Full.del", "Over.del")
		if got.Status != 3 || !strings.HasPrefix(got.Stderr, "Over.del:1:1: error[limit]") || !strings.Contains(got.Stderr, "64 MiB") {
			t.Error(got.brief())
		}
		if got := delc(t, dir, t.TempDir(), "check", "Over.del", "Wrong.del"); got.Status != 1 {
			t.Error(got.brief())
		}
	})
}

func TestLongListsAreCheckedAndPrinted(t *testing.T) {
	heavy(t)
	literal := "[" + strings.Repeat("7, ", 99_999) + "7]"
	for typ, declaration := range map[string]string{"List Nat": listType, "Vec Nat 100000": vecType} {
		main := "main : " + typ + " := " + literal + "\n"
		if got := tryText(t, "run", declaration+"let "+main); got.Status != 0 || got.Stdout != main {
			t.Error(got.brief())
		}
	}
	got := tryText(t, "check", vecType+"let xs : Vec Nat 99999 := "+literal)
	if !strings.Contains(got.Stderr, "expected 99999 elements but got 100000") || len(got.Stderr) > 1000 {
		t.Error(got.brief())
	}
}

func TestRecursionAMillionDeep(t *testing.T) {
	heavy(t)
	got := tryText(t, "check", listType+`
let rec down (n : Nat) : List Nat := elim n { 0 := [] ; suc k := k :: down k }
let rec length (xs : List Nat) : Nat := elim xs { [] := 0 ; _ :: rest := suc (length rest) }
let rec flip (n : Nat) : Nat := elim n { 0 := 0 ; suc k := elim flip k { 0 := 1 ; suc _ := 0 } }
let long : length (down 1000000) = 1000000 := refl
let deep : flip 1000000 = 0 := refl
`)
	if got.Status != 0 {
		t.Error(got.brief())
	}
}

func TestHugeTermsAreCutShort(t *testing.T) {
	const trees = `data Tree : Set { leaf : Tree ; fork : Tree -> Tree -> Tree }
let rec full (n : Nat) : Tree := elim n { 0 := leaf ; suc k := let t := full k in fork t t }
`
	long := "[" + strings.Repeat("1, ", 10_000)
	for name, text := range map[string]string{
		"shared":  trees + "let x : full 60 = leaf := refl",
		"goal":    trees + "let x (t : Tree) (e : t = full 60) : t = leaf := elim e { refl := ? }",
		"list":    listType + "let x : (" + long + "1] : List Nat) = " + long + "2] := refl",
		"numeral": "let x : 0x" + strings.Repeat("f", 1<<20) + " = 0 := refl",
	} {
		if got := tryText(t, "check", text); got.Status != 1 || len(got.Stderr) > 5000 {
			t.Errorf("%s: %d bytes: %s", name, len(got.Stderr), got.brief())
		}
	}
}
