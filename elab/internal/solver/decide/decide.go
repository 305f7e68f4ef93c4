// Package decide is the solver behind `by decide`: it finds an instance of Decidable for the goal, and runs it.
package decide

import (
	"delc/elab/internal/solver"
	"delc/internal/core"
)

const classes = "Std.Decidable.Class"

// Steps is the budget. Most of them go to the second evaluator, whose steps take longer than those of a search.
const Steps = 4_000_000

// Solve proves a goal whose decision computes to yes. If the goal has variables, such as an i : Fin 5,
// it decides the statement about all their values, with the hypotheses on them.
func Solve(g *solver.Goal) (solver.Proof, *solver.Failure) { return solve(g, manyCases) }

// Attempt is Solve for a caller that has other ways to prove the goal: it leaves no search of cases to the kernel.
func Attempt(g *solver.Goal) (solver.Proof, *solver.Failure) { return solve(g, 0) }

// solve leaves a costly decision to the kernel if it is of one relation, or seems to have at most so many cases.
func solve(g *solver.Goal, most uint64) (solver.Proof, *solver.Failure) {
	proof, failure, settled := run(g, most)
	if settled {
		return proof, failure
	}
	inner, vars := g.Intros()
	if proof = forAll(inner, most); proof == nil {
		return nil, failure
	}
	return solver.Lambda(vars, proof), nil
}

// run decides the target as it stands, and reports whether that came to an answer.
func run(g *solver.Goal, most uint64) (_ solver.Proof, _ *solver.Failure, settled bool) {
	class, decide := g.Std(classes, "Decidable"), g.Std("Std.Bool", "decide")
	if class == nil || decide == nil {
		return nil, g.Fail("its instances are not imported"), true
	}
	level := g.LevelOf(g.Target)
	instance := instanceFor(g, g.Target)
	if instance == nil {
		failure := g.Fail("the goal has no instance of `Decidable`")
		failure.Hints = []string{"a quantifier must range over `Bool`, `Fin n` or numbers below a bound; for equations in a datatype of your own, import Std.Decidable and add `instance _ : DecidableEq T := by derive`"}
		return nil, failure, false
	}
	decision := &core.Field{Of: instance, Con: class.Cons[0]}
	proof := solver.Apply(decide, level, g.Target, decision, solver.Refl())
	// As for refl, the kernel alone should do a long computation.
	if g.Defer != nil && len(g.Variables(g.Target)) == 0 {
		data, _ := g.Datatype(g.Target)
		if (data != nil && data.Indices > 0 || most > 0 && cases(g, g.Target, deepestValue) <= most) && g.Defer(decision) {
			return proof, nil, true
		}
	}
	answer, ok := g.M.Force(decision).(*core.ConVal)
	switch {
	case !ok:
		return nil, g.Fail("the decision does not compute: it waits for a variable, a theorem or an axiom"), false
	case answer.Con.Name != "yes":
		return nil, g.Fail("the decision is no"), len(g.Facts) == 0 && len(g.Variables(g.Target)) == 0
	}
	return proof, nil, true
}

// instanceFor returns the instance of Decidable for a proposition, or nil.
func instanceFor(g *solver.Goal, prop core.Value) core.Value {
	level := g.LevelOf(prop)
	if level == nil {
		return nil
	}
	return g.Instance(g.Env, core.Apply(g.Std(classes, "Decidable"), level, prop))
}
