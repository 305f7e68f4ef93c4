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
	answer, ok := g.M.Force(decision).(*core.ConVal)
	switch {
	case !ok:
		return nil, g.Fail("the decision does not compute: it waits for a variable, a theorem or an axiom"), false
	case answer.Con.Name != "yes":
		return nil, g.Fail("the decision is no"), len(variables(g, true)) == 0
	}
	return solver.Apply(decide, level, g.Target, decision, solver.Refl()), nil, true
}

// variables returns, outermost first, those that the target depends on, and if asked the hypotheses about them.
func variables(g *solver.Goal, withHypotheses bool) (vars []*core.Var) {
	needed := map[*core.Var]bool{}
	var need func(v core.Value)
	need = func(v core.Value) {
		search := core.Occurrence{M: g.M, Wanted: func(v core.Value) bool {
			if x, ok := v.(*core.Var); ok && x.Type != nil && !needed[x] {
				needed[x] = true
				need(x.Type)
			}
			return false
		}}
		search.In(v)
	}
	need(g.Target)
	about := core.Occurrence{M: g.M, Wanted: func(v core.Value) bool { x, ok := v.(*core.Var); return ok && needed[x] }}
	for _, f := range g.Facts {
		if x, ok := f.Proof.(*core.Var); ok && withHypotheses && x.Def == nil && about.In(x.Type) {
			need(x)
		}
	}
	for i := range core.Index(g.Env.Len()) {
		if x := g.Env.At(i).(*core.Var); needed[x] {
			vars = append(vars, x)
		}
	}
	slices.Reverse(vars)
	return vars
}
