package by_test

import (
	"slices"
	"testing"

	"delc/elab/internal/by"
	"delc/internal/deltest"
	"delc/internal/diag"
)

func TestWithFewImportsASolverWorksOrNamesTheImport(t *testing.T) {
	for _, name := range slices.DeleteFunc(by.Names(), func(name string) bool { return name == "derive" }) {
		for _, d := range deltest.Check(t, "import Std.Nat\ntheorem t : 2 + 3 = 3 + 2 := by "+name).Diagnostics {
			names := slices.ContainsFunc(d.Notes, func(n diag.Note) bool { return n.Text == "add `import Std`" })
			if d.Code != diag.Unproved || !names || d.Goal == nil || len(d.Fixes) == 0 {
				t.Errorf("by %s: %+v", name, d.Diagnostic)
			}
		}
	}
}

func TestAnImportThatOnlyASolverUsesIsUsed(t *testing.T) {
	const text = "import Std\ntheorem t (m n : Nat) (p : suc m = suc n) : n = m := by arith"
	if ds := deltest.Check(t, text).Diagnostics; len(ds) > 0 {
		t.Errorf("%+v", ds[0].Diagnostic)
	}
}
