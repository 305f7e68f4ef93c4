package instance_test

import (
	"fmt"
	"strings"
	"testing"

	"delc/elab"
	"delc/elab/internal/instance"
	"delc/elab/internal/meta"
	"delc/elab/internal/term"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

const (
	diamonds  = 50
	instances = 5000
)

func repeated(n int, line func(i int) string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(line(i) + "\n")
	}
	return text.String()
}

// superclasses is a tower in which each class holds the one below by two paths.
func superclasses() string {
	return "class T0 (A : Set) : Set := t0 { point : A }\n" + repeated(diamonds, func(i int) string {
		return fmt.Sprintf(`class L%[2]d (A : Set) : Set := l%[2]d { below : T%[1]d A }
class R%[2]d (A : Set) : Set := r%[2]d { below : T%[1]d A }
class T%[2]d (A : Set) : Set := t%[2]d { left : L%[2]d A ; right : R%[2]d A }`, i, i+1)
	})
}

// premises is the same tower, made of instances. With either, one side of a diamond is enough.
func premises(either bool) string {
	return "class T0 (A : Set) : Set := t0 { point : A }\ninstance _ : T0 Nat := t0 0\n" + repeated(diamonds, func(i int) string {
		top := "instance _ {A : Set} {l : L%[2]d A} {_ : R%[2]d A} : T%[2]d A := t%[2]d l.point"
		if either {
			top = `instance _ {A : Set} {l : L%[2]d A} : T%[2]d A := t%[2]d l.point
instance _ {A : Set} {r : R%[2]d A} : T%[2]d A := t%[2]d r.point`
		}
		return fmt.Sprintf(`class L%[2]d (A : Set) : Set := l%[2]d { point : A }
class R%[2]d (A : Set) : Set := r%[2]d { point : A }
class T%[2]d (A : Set) : Set := t%[2]d { point : A }
instance _ {A : Set} {t : T%[1]d A} : L%[2]d A := l%[2]d t.point
instance _ {A : Set} {t : T%[1]d A} : R%[2]d A := r%[2]d t.point
`+top, i, i+1)
	})
}

const oneClass = "class C (A : Set) : Set := c { size : Nat }\ndata Other : Set {}\n"

func many() string {
	return oneClass + repeated(instances, func(i int) string {
		return fmt.Sprintf("data D%[1]d : Set {}\ninstance _ : C D%[1]d := c %[1]d", i)
	})
}

// A workload is a module and a goal, with the steps that the search may take.
type workload struct {
	name    string
	source  func() string
	goal    string
	trouble instance.Trouble
	found   bool
	steps   int64
}

func workloads() []workload {
	const wrap = oneClass + "data Box (A : Set) : Set {}\ndata Two (A B : Set) : Set {}\n"
	text := func(source string) func() string { return func() string { return source } }
	return []workload{
		{name: "superclasses of a variable", source: superclasses, goal: "{A : Set} {_ : T50 A} -> T0 A", found: true, steps: 2_000},
		{name: "superclasses that do not fit", source: superclasses, goal: "{A : Set} {_ : T50 A} -> T0 Nat", steps: 2_000},
		{name: "superclasses of instances", goal: "T0 Nat", found: true, steps: 100_000, source: func() string {
			return superclasses() + "instance n0 : T0 Nat := t0 0\n" + repeated(diamonds, func(i int) string {
				return fmt.Sprintf("instance n%[2]d : T%[2]d Nat := t%[2]d (l%[2]d n%[1]d) (r%[2]d n%[1]d)", i, i+1)
			})
		}},
		{name: "both premises", source: func() string { return premises(false) }, goal: "T50 Nat", found: true, steps: 10_000},
		{name: "either premise", source: func() string { return premises(true) }, goal: "T50 Nat", found: true, steps: 20_000},
		{name: "no foot to the tower", source: func() string { return premises(true) }, goal: "T50 (Nat -> Nat)", steps: 10_000},
		{name: "many instances", source: many, goal: "C D4321", found: true, steps: 100},
		{name: "each needs every other", goal: "K0 Nat", trouble: instance.Circular, steps: 50_000, source: func() string {
			const n = 20
			return repeated(n, func(i int) string { return fmt.Sprintf("class K%[1]d (A : Set) : Set := k%[1]d { size : Nat }", i) }) +
				repeated(n*n, func(i int) string {
					return fmt.Sprintf("instance _ {A : Set} {_ : K%d A} : K%d A := k%[2]d 0", i%n, i/n)
				})
		}},
		{name: "growing", source: text(wrap + "instance _ {A : Set} {_ : C (Box A)} : C A := c 0"), goal: "C Nat", trouble: instance.Endless, steps: 1_000_000},
		{name: "doubling", source: text(wrap + "instance _ {A : Set} {_ : C (Two A A)} : C A := c 0"), goal: "C Nat", trouble: instance.Endless, steps: 1_000_000},
		{name: "growing under binders", source: text(wrap + "instance _ {A : Set} {_ : (n : Nat) -> C (n = n -> A)} : C A := c 0"),
			goal: "C Nat", trouble: instance.Endless, steps: 1_100_000},
		{name: "growing context", source: text(wrap + "instance _ {A : Set} {_ : C Other -> C A} : C A := c 0"),
			goal: "C Nat", trouble: instance.Endless, steps: 1_100_000},
	}
}

func (w workload) prepare(t testing.TB) (*scope.Scope, core.Term) {
	t.Helper()
	file, ds := syntax.Parse(w.source() + "\naxiom goal : " + w.goal)
	r := elab.Check(file, elab.Config{Module: core.Module{Name: "Test"}})
	if ds = append(ds, r.Diagnostics...); diag.HasErrors(ds) {
		t.Fatal(ds[0])
	}
	return r.Scope, r.Decls[len(r.Decls)-1].Global.Type
}

// search starts with nothing indexed, as the first search of a module does.
func search(top *scope.Scope, goal core.Term) (instance.Outcome, *meta.State) {
	e := term.New(top)
	return e.Instances.Find(nil, e.M.Eval(goal, nil)), e.State
}

func TestSearchesStayWithinTheirSteps(t *testing.T) {
	for _, w := range workloads() {
		t.Run(w.name, func(t *testing.T) {
			if testing.Short() && w.trouble == instance.Endless {
				t.Skip("it runs to the limit")
			}
			got, state := search(w.prepare(t))
			if (got.Value != nil) != w.found || got.Trouble != w.trouble || state.M.Steps() > w.steps {
				t.Errorf("found: %t, trouble %d, in %d steps; want %t, %d, in %d", got.Value != nil, got.Trouble, state.M.Steps(), w.found, w.trouble, w.steps)
			}
		})
	}
}

// As a tree, the term for the top of the tower has 2^50 leaves.
func TestTheKernelSeesEachDiamondOnce(t *testing.T) {
	file, _ := syntax.Parse(premises(false) + "let top : T50 Nat := _\ntheorem computes : top.point = 0 := refl")
	if r := elab.Check(file, elab.Config{Module: core.Module{Name: "Test"}, Fuel: 100_000}); len(r.Diagnostics) > 0 {
		t.Error(r.Diagnostics[0])
	}
}

func BenchmarkSearch(b *testing.B) {
	for _, w := range workloads() {
		b.Run(w.name, func(b *testing.B) {
			top, goal := w.prepare(b)
			for b.Loop() {
				search(top, goal)
			}
		})
	}
}
