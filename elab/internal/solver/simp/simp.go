// Package simp is the solver behind `by simp`. It brings the hypotheses and the goal to normal form,
// by computing and rewriting, and splits on the conditions that they are then stuck on.
package simp

import (
	"delc/elab/internal/solver"
	"delc/elab/internal/solver/dag"
	"delc/elab/internal/solver/sequent"
)

// Steps is the budget of the search.
const Steps = 8_000_000

// Solve proves a goal that rewriting makes evident.
func Solve(g *solver.Goal) (solver.Proof, *solver.Failure) {
	return sequent.Run(g, Steps, "rewriting does not close the goal", func(p *sequent.Prover, facts []sequent.Hypothesis, goal *dag.Term) dag.Proof {
		return p.Assume(p.Empty(), facts, func(s *sequent.State) dag.Proof {
			return p.Prove(s, goal, func(s *sequent.State, goal *dag.Term) dag.Proof {
				p.Stuck(s, goal)
				proof := p.Simplify(s, goal)
				if proof != nil {
					p.Unstuck(goal)
				}
				return proof
			})
		})
	})
}
