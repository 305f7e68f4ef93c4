// Package bench guards speed by counting steps and allocations, which do not depend on the machine.
// Times come from the script compare.
package bench

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"

	"delc/elab"
	"delc/internal/core"
	"delc/internal/syntax"
)

func template(t testing.TB, name string, mark any) string {
	t.Helper()
	text, err := os.ReadFile("workloads/" + name + ".del")
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "#", fmt.Sprint(mark))
}

func repeat(n int, separator string, part func(i int) string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = part(i)
	}
	return strings.Join(parts, separator)
}

type counts struct{ elab, kernel, allocs, bytes float64 }

func (c counts) steps() float64 { return c.elab + c.kernel }

func measure(t *testing.T, body string) (c counts) {
	t.Helper()
	if testing.Short() {
		t.Skip("the short run is for the race detector, which changes the counts")
	}
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // a collection would empty the pools that the first check fills
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))  // each processor has pools of its own
	text := template(t, "base", "") + body
	check := func(profile bool) *elab.Result {
		file, ds := syntax.Parse(text)
		result := elab.Check(file, elab.Config{Module: core.Module{Package: "bench", Name: "Main"}, Profile: profile})
		if ds = append(ds, result.Diagnostics...); len(ds) > 0 {
			t.Fatalf("does not check: %+v", ds[0])
		}
		return result
	}
	for _, cost := range check(true).Costs {
		c.elab, c.kernel = c.elab+float64(cost.ElabSteps), c.kernel+float64(cost.KernelSteps)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	check(false)
	runtime.ReadMemStats(&after)
	c.allocs, c.bytes = float64(after.Mallocs-before.Mallocs), float64(after.TotalAlloc-before.TotalAlloc)
	return c
}

// sources returns, for each way in which an input can grow, a module of size n.
func sources(t testing.TB) map[string]func(n int) string {
	return map[string]func(n int) string{
		"lemmas":    func(n int) string { return repeat(n/10, "", func(i int) string { return template(t, "lemmas", i) }) },
		"implicits": func(n int) string { return repeat(n/10, "", func(i int) string { return template(t, "implicits", i) }) },
		"vector": func(n int) string {
			return "let long : Vec Bool _ := " + strings.Repeat("cons true (", n) + "nil" + strings.Repeat(")", n)
		},
		"literal": func(n int) string {
			return "let long := [" + repeat(n, ", ", func(i int) string { return fmt.Sprint(i) }) + "]"
		},
		"constructors": func(n int) string {
			return "data Wide : Set {" + repeat(n, ";", func(i int) string { return fmt.Sprintf(" tag%d : Nat -> Wide ", i) }) + "}\n" +
				"let number (w : Wide) : Nat := elim w {" + repeat(n, ";", func(i int) string { return fmt.Sprintf(" tag%d n := n ", i) }) + "}"
		},
		"elims": func(n int) string {
			return "let rec deep (xs0 : List Nat) : Nat := " + repeat(n, "", func(i int) string {
				return fmt.Sprintf("elim xs%d { [] := 0 ; _ :: xs%d := ", i, i+1)
			}) + fmt.Sprintf("deep xs%d", n) + strings.Repeat("}", n)
		},
		"indexed elims": func(n int) string {
			return "let deep {n : Nat} (xs0 : Vec Nat n) : Vec Nat n := " + repeat(n, "", func(i int) string {
				return fmt.Sprintf("elim xs%d { nil := xs0 ; cons _ xs%d := ", i, i+1)
			}) + "xs0" + strings.Repeat("}", n)
		},
		"tests": func(n int) string {
			return "let deep (p : Nat -> Bool) := " + repeat(n, "", func(i int) string { return fmt.Sprintf("if p %d then %[1]d else ", i) }) + "0"
		},
		"numeral patterns": func(n int) string {
			return "let table (k : Nat) : Nat := elim k {" + repeat(n, "", func(i int) string { return fmt.Sprintf(" %d := %d ;", n-i, i) }) + " _ := 0 }"
		},
		"rewrite under binders": func(n int) string {
			return "let rec T (n : Nat) (B : Set) : Set := elim n { 0 := B ; suc k := Nat -> T k B }\n" +
				"let rec t {B : Set} (n : Nat) (b : B) : T n B := elim n { 0 := b ; suc k := \\_. t k b }\n" +
				fmt.Sprintf("theorem same {B : Set} (a b : B) (p : a = b) : t %d a = t %[1]d b := rewrite p in refl", n)
		},
		"large catch-all": func(n int) string {
			return "data Wide : Set {" + repeat(n, ";", func(i int) string { return fmt.Sprintf(" tag%d : Wide ", i) }) + "}\n" +
				"let cost (w : Wide) (f : Wide -> Nat) : Nat := elim w { tag0 := 0 ; other := " + repeat(n, " + ", func(int) string { return "f other" }) + " }"
		},
		"tower of pairs": func(n int) string {
			return "data Two (A B : Set) : Set { two : A -> B -> Two A B }\nlet dup {A : Set} (a : A) : Two A A := two a a\n" +
				"let tower := let x0 := 0 in " + repeat(n, "", func(i int) string { return fmt.Sprintf("let x%d := dup x%d in ", i+1, i) }) + fmt.Sprint("x", n)
		},
		"identities": func(n int) string {
			return "let id {A : Set} (x : A) : A := x\nlet same : Nat := " + strings.Repeat("id ", n) + "0"
		},
		"typed term": func(n int) string {
			return template(t, "implicits", "") + "let deep : Term [] (" + strings.Repeat("fun base (", n) + "base" + strings.Repeat(")", n+1) +
				" := " + strings.Repeat("abs (", n) + "ref here" + strings.Repeat(")", n)
		},
		"joined vectors": func(n int) string {
			return template(t, "lemmas", "") + "let long {k : Nat} (xs : Vec Nat k) := " + strings.Repeat("join xs (", n) + "xs" + strings.Repeat(")", n)
		},
		"joined literals": func(n int) string {
			return template(t, "lemmas", "") + "let long := " + strings.Repeat("join (cons 1 nil) (", n) + "nil" + strings.Repeat(")", n)
		},
		"one name for many constructors": func(n int) string {
			return repeat(n, "", func(i int) string {
				return fmt.Sprintf("data T%d : Set { stop : T%[1]d ; go : T%[1]d -> T%[1]d }\n", i)
			}) +
				repeat(n, "", func(i int) string {
					return fmt.Sprintf("let twice%d (x : T%[1]d) := go (go x)\nlet two%[1]d : T%[1]d := go (go stop)\n", i)
				})
		},
		"lets": func(n int) string {
			return "let deep (x0 : Nat) : Nat := " + repeat(n, "", func(i int) string { return fmt.Sprintf("let x%d := x%d + x0 in ", i+1, i) }) + "x0"
		},
		"inferred lets": func(n int) string {
			return "let deep := let x0 := [1] in " + repeat(n, "", func(i int) string { return fmt.Sprintf("let x%d := 2 :: x%d in ", i+1, i) }) + "x0"
		},
		"proof lets": func(n int) string {
			return "let deep (x0 : Nat) : Nat := " + repeat(n, "", func(i int) string {
				return fmt.Sprintf("let x%d := suc x%d in let p%[1]d : x%[1]d = suc x%[2]d := sym refl in ", i+1, i)
			}) + "x0"
		},
	}
}

func TestGrowthIsLinear(t *testing.T) {
	for name, source := range sources(t) {
		t.Run(name, func(t *testing.T) {
			small, large := measure(t, source(200)), measure(t, source(2000))
			// The machine's pools spare the small one a larger share of its allocations.
			if large.steps() > 11*small.steps() || large.allocs > 25*small.allocs {
				t.Errorf("ten times the input: %+v, from %+v", large, small)
			}
		})
	}
}

func TestCounts(t *testing.T) {
	for name, most := range map[string]struct{ steps, allocs, bytes float64 }{
		"lemmas":    {245_000, 68_000, 10e6},
		"implicits": {295_000, 30_000, 10e6},
		"literal":   {9000, 11_000, 2e6},
	} {
		if got := measure(t, sources(t)[name](1000)); got.steps() > most.steps || got.allocs > most.allocs || got.bytes > most.bytes {
			t.Errorf("%s: got %+v, want at most %+v", name, got, most)
		}
	}
}

func TestComputationIsDoneOnce(t *testing.T) {
	// The operands are swapped so that the test is not one of fast arithmetic's.
	source := strings.NewReplacer("suc b := below a b", "suc b := above b a", "let rec below", `mutual {
		let rec above (n m : Nat) : Bool := below m n
		let rec below`, "let rec insert", "} let rec insert").Replace(template(t, "sort", 300))
	got := measure(t, source)
	if got.elab > got.kernel/5 {
		t.Errorf("the elaborator computes too: %+v", got)
	}
	if got.allocs > got.kernel/15 {
		t.Errorf("the evaluator allocates in its loop: %+v", got)
	}
}
