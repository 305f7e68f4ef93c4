package arith

import (
	"slices"

	"delc/elab/internal/solver"
	"delc/elab/internal/solver/omega"
	"delc/elab/internal/solver/polynomial"
	"delc/internal/core"
)

// writer makes the term for one refutation.
type writer struct {
	*problem
	terms *polynomial.Writer
}

func (w writer) linear(name string) *core.Global { return w.Std(polynomial.LinearModule, name) }

// write returns the proof of goal, whose denial is refuted. It mentions only the facts that are needed.
func (p *problem) write(goal *claim, denial *omega.Formula, refuted *omega.Refutation) solver.Proof {
	w := writer{p, p.z.Writer()}
	facts := solver.Make(w.linear("Facts"), "no_facts")
	var stack []*omega.Formula // the top is last
	for _, f := range p.facts {
		if refuted.Needs(f.formula) {
			facts = solver.Make(w.linear("Facts"), "fact", f.claim.prop, w.claim(f.claim), f.proof, facts)
			stack = f.formula.Conjuncts(stack)
		}
	}
	return w.terms.Close(solver.Apply(w.linear("by_refutation"), w.terms.Atoms, facts, goal.prop, w.claim(goal),
		w.refutation(refuted, denial.Conjuncts(stack)), solver.Refl()))
}

func (w writer) claim(c *claim) solver.Proof {
	data := w.linear("Claim")
	switch c.form {
	case "ordered":
		return solver.Make(data, c.form, c.sides[0], c.sides[1], w.terms.Term(c.x), w.terms.Term(c.y))
	case "nat_le", "nat_eq", "int_eq":
		return solver.Apply(w.linear(c.form), w.terms.Atoms, c.sides[0], c.sides[1], w.terms.Term(c.x), w.terms.Term(c.y))
	case "falsity":
		return solver.Make(data, c.form)
	case "equivalent":
		return solver.Make(data, c.form, c.prop, c.a.prop, c.proof, w.claim(c.a))
	}
	return solver.Make(data, c.form, c.a.prop, c.b.prop, w.claim(c.a), w.claim(c.b))
}

func (w writer) refutation(r *omega.Refutation, stack []*omega.Formula) solver.Proof {
	w.Spend(len(stack))
	data := w.linear("Refutation")
	position := func(f *omega.Formula) core.Value { return solver.Nat(len(stack) - 1 - slices.Index(stack, f)) }
	under := func(r *omega.Refutation, f *omega.Formula) solver.Proof {
		return w.refutation(r, f.Conjuncts(slices.Clip(stack)))
	}
	switch {
	case r.Cases != nil:
		return solver.Make(data, "cases", position(r.Cases), under(r.A, r.Cases.A), under(r.B, r.Cases.B))
	case r.A != nil:
		above := polynomial.Poly{}
		for _, t := range r.Above.Linear.Terms {
			above[w.monomials[t.Var]] = t.Coef
		}
		if c := r.Above.Linear.Const; c.Sign() != 0 {
			above[""] = c
		}
		return solver.Make(data, "split", w.terms.Poly(above), under(r.A, r.Above), under(r.B, r.Below))
	}
	weights := solver.Make(w.linear("Weights"), "no_weights")
	for _, weight := range r.Weights {
		weights = solver.Make(w.linear("Weights"), "weight", core.Numeral(core.FromBig(weight.Factor)), position(weight.Of), weights)
	}
	return solver.Make(data, "combine", weights)
}
