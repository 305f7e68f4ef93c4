package engine_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"delc/modules/engine"
	"delc/modules/internal/modtest"
	"delc/modules/internal/unit"
)

// With a second core, the kernel runs beside the elaborator in a module of this size.
func TestStepBytesDoNotDependOnJobs(t *testing.T) {
	var text strings.Builder
	for i := 0; text.Len() < 2*engine.PipelineFrom; i++ {
		fmt.Fprintf(&text, "let rec f%d (n : Nat) : Nat := elim n { zero := 0 ; suc k := suc (f%[1]d k) }\n"+
			"axiom a%[1]d : Nat\ntheorem t%[1]d : f%[1]d 3 = 3 := let n := a%[1]d in refl\n", i)
	}
	outputs := func(jobs int) (files [3]string) {
		dir := modtest.Workspace(t, map[string]string{"Big.del": text.String()})
		step := engine.Step{Release: "test", Name: "Big", Source: filepath.Join(dir, "Big.del"), Output: filepath.Join(dir, "out")}
		modtest.Proved(t, step.Check(t.Context(), engine.Options{Jobs: jobs}))
		for i, kind := range []string{unit.InterfaceFile, unit.FactsFile, unit.TermsFile} {
			data, err := os.ReadFile(step.Output + kind)
			if err != nil {
				t.Fatal(err)
			}
			files[i] = string(data)
		}
		return files
	}
	if outputs(1) != outputs(4) {
		t.Error("the outputs differ")
	}
}
