package by

import (
	"slices"

	"delc/elab/internal/solver"
	"delc/elab/internal/solver/arith"
	"delc/elab/internal/solver/auto"
	"delc/elab/internal/solver/decide"
	"delc/elab/internal/solver/derive"
	"delc/elab/internal/solver/induction"
	"delc/elab/internal/solver/ring"
	"delc/elab/internal/solver/simp"
)

// entry is one solver.
type entry struct {
	name       string
	solve      solver.Func
	steps      int64 // its budget, for the search and for writing the term
	takesNames bool
}

// usualSteps is the budget of a solver: well under a second.
const usualSteps = 10_000_000

// solvers lists them from the most special to the most general, the order in which they are suggested.
// It is never changed.
var solvers = []entry{
	{name: "ring", solve: ring.Solve, steps: usualSteps},
	{name: "arith", solve: arith.Solve, steps: usualSteps},
	{name: "decide", solve: decide.Solve, steps: decide.Steps},
	{name: "derive", solve: derive.Solve, steps: usualSteps},
	{name: "simp", solve: simp.Solve, steps: simp.Steps + usualSteps},
	{name: "auto", solve: auto.Solve, steps: auto.Steps + usualSteps},
	{name: "induction", solve: induction.Solve, steps: induction.Steps + usualSteps, takesNames: true},
}

func find(name string) *entry {
	if i := slices.IndexFunc(solvers, func(s entry) bool { return s.name == name }); i >= 0 {
		return &solvers[i]
	}
	return nil
}

// Names returns the names of the solvers.
func Names() []string {
	names := make([]string, len(solvers))
	for i, s := range solvers {
		names[i] = s.name
	}
	return names
}
