// Package decide is the solver behind `by decide`: it finds an instance of Decidable for the goal, and runs it.
package decide

import (
	"slices"

	"delc/elab/internal/solver"
	"delc/internal/core"
)

// Solve proves a goal whose decision computes to yes. If the goal has variables, such as an i : Fin 5,
// it decides the statement about all their values, with the hypotheses on them.
func Solve(g *solver.Goal) (solver.Proof, *solver.Failure) {
	proof, failure, settled := run(g)
	if settled {
		return proof, failure
	}
	// Hypotheses that cannot be decided are better left out.
	for _, withHypotheses := range []bool{true, false} {
		vars := variables(g, withHypotheses)
		if len(vars) == 0 {
			break
		}
		general := g.M.Eval(g.Term(&solver.Pi{Vars: vars, Body: g.Target}), g.Env)
		if proof, _, _ := run(g.To(general)); proof != nil {
			args := make([]solver.Proof, len(vars))
			for i, x := range vars {
				args[i] = x
			}
			return solver.Apply(proof, args...), nil
		}
	}
	return nil, failure
}

// run decides the target as it stands, and reports whether that came to an answer.
func run(g *solver.Goal) (_ solver.Proof, _ *solver.Failure, settled bool) {
	class, decide := g.Std("Std.Decidable.Class", "Decidable"), g.Std("Std.Bool", "decide")
	if class == nil || decide == nil {
		return nil, g.Fail("its instances are not imported"), true
	}
	level := g.LevelOf(g.Target)
	var instance core.Value
	if level != nil {
		instance = g.Instance(g.Env, core.Apply(class, level, g.Target))
	}
	if instance == nil {
		failure := g.Fail("the goal has no instance of `Decidable`")
		failure.Hints = []string{"a quantifier must range over `Bool`, `Fin n` or numbers below a bound; for equations in a datatype of your own, add `instance _ : DecidableEq T := by derive`"}
		return nil, failure, false
	}
	decision := &core.Field{Of: instance, Con: class.Cons[0]}
	proof := solver.Apply(decide, level, g.Target, decision, solver.Refl())
	if g.Defer != nil && g.Defer(decision) {
		return proof, nil, true
	}
	answer, ok := g.M.Force(decision).(*core.ConVal)
	switch {
	case !ok:
		return nil, g.Fail("the decision does not compute: it waits for a variable, a theorem or an axiom"), false
	case answer.Con.Name != "yes":
		return nil, g.Fail("the decision is no"), len(variables(g, true)) == 0
	}
	return proof, nil, true
}

// variables returns those that the target depends on, and if asked the hypotheses about them. Each hypothesis comes as early
// as it can, since a bound is recognised only straight after its number.
func variables(g *solver.Goal, withHypotheses bool) (vars []*core.Var) {
	var need func(x *core.Var)
	need = func(x *core.Var) {
		if slices.Contains(vars, x) {
			return
		}
		for _, y := range g.Variables(x.Type) {
			need(y)
		}
		if slices.Contains(vars, x) { // as a hypothesis about one of those
			return
		}
		vars = append(vars, x)
		for _, f := range g.Facts {
			if h, ok := f.Proof.(*core.Var); ok && withHypotheses && h.Def == nil && slices.Contains(g.Variables(h.Type), x) {
				need(h)
			}
		}
	}
	open := g.Variables(g.Target)
	slices.SortFunc(open, func(x, y *core.Var) int { return int(x.Depth - y.Depth) })
	for _, x := range open {
		need(x)
	}
	return vars
}
