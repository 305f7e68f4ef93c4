package browse

import (
	"slices"
	"strings"
	"testing"

	"delc/modules/engine"
	"delc/modules/internal/modtest"
)

// scratch checks a text beside a small package.
func scratch(t *testing.T, text string) *engine.Result {
	opts := engine.Options{Fuel: 10_000, Dir: modtest.Workspace(t, map[string]string{
		"dep.toml":      "package = { name = \"p\", version = \"2.1.0\" }",
		"src/Shape.del": "/// A pair.\nrecord Point : Set := point { x : Nat ;\n/// The height.\ny : Nat }\nlet origin : Point := point 0 0",
		"src/Loop.del":  "private let origin : Nat := 0\nlet rec count (n : Nat) : Nat := elim n { zero := 0 ; suc k := count k }",
	})}
	opts.Scratch = []byte(text)
	return modtest.Proved(t, engine.Check(t.Context(), Evaluating(opts)))
}

func TestRunAndEval(t *testing.T) {
	r := scratch(t, "import Loop\nimport Shape\nlet main : Nat := suc origin.y")
	if v, ok := Run(t.Context(), r); !ok || v != (Value{"1", "Nat"}) {
		t.Errorf("main is %v\n%s", v, modtest.Rendered(r))
	}
	if v, ok := Eval(t.Context(), r, "suc main"); !ok || v != (Value{"2", "Nat"}) {
		t.Errorf("got %v\n%s", v, modtest.Rendered(r))
	}
	if _, ok := Eval(t.Context(), r, "count 1000000000"); ok || r.Status != engine.Limited {
		t.Errorf("a long computation gave status %d", r.Status)
	}
}

func TestRunNeedsMain(t *testing.T) {
	r := scratch(t, "let other : Nat := 0")
	if _, ok := Run(t.Context(), r); ok || !strings.Contains(modtest.Rendered(r), "declares no main") {
		t.Errorf("status %d:\n%s", r.Status, modtest.Rendered(r))
	}
}

func TestNamesLeadToSources(t *testing.T) {
	r := scratch(t, "import Shape\nlet here : Point := origin")
	if got := Declaring(r.Entry(), "origin"); !slices.Equal(got, []string{"Shape"}) {
		t.Errorf("origin is public in %v", got)
	}
	point := r.Entry().Imports[0].Linked().Global(0)
	d, ok := Find(r, point, point.Cons[0], 2)
	if !ok || d.Module.Source.Text[d.Name.Start:d.Name.End] != "y" || !strings.Contains(d.Doc, "The height.") || PackageVersion(d.Module) != "2.1.0" {
		t.Errorf("the second field is %+v", d)
	}
}
