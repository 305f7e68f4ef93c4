package rewrite

import (
	"slices"

	"delc/elab/internal/solver/dag"
	"delc/internal/core"
)

// This file rewrites where congruence alone does not reach: under binders, and where types depend on a term.

// pastBinders normalises the parts of a function that do not mention its variables. That needs no extensionality.
func (r *Rewriter) pastBinders(f *dag.Term) dag.Equation {
	b := r.B
	var es []dag.Equation
	var replaced func(t *dag.Term, by func(*dag.Term) *dag.Term) *dag.Term
	replaced = func(t *dag.Term, by func(*dag.Term) *dag.Term) *dag.Term {
		if !t.Loose() && t.Kind != dag.Lam {
			return by(t)
		}
		b.Spend(normalCost)
		parts := slices.Clone(t.Parts)
		for i, part := range parts {
			if t.Kind == dag.Lam && i == 1 || b.Slots(t)[i] == dag.Free {
				parts[i] = replaced(part, by)
			}
		}
		return b.With(t, parts)
	}
	if f.Kind != dag.Lam {
		return dag.Same(f)
	}
	to := replaced(f, func(t *dag.Term) *dag.Term {
		e := r.normalise(t)
		if e.Proof != nil && !slices.ContainsFunc(es, func(old dag.Equation) bool { return old.From == t }) {
			es = append(es, e)
		}
		return e.To
	})
	if es == nil {
		return dag.Same(f)
	}
	return dag.Equation{From: f, To: to, Proof: b.Along(es, func(ys, _ []*dag.Term) *dag.Term {
		return b.Eq(b.TypeOf(f), f, replaced(f, func(t *dag.Term) *dag.Term {
			if i := slices.IndexFunc(es, func(e dag.Equation) bool { return e.From == t }); i >= 0 {
				return ys[i]
			}
			return t
		}))
	}, dag.Refl)}
}

// underBinder normalises the body of a function among the arguments of t, by a lemma such as map_cong.
func (r *Rewriter) underBinder(rule *Rule, t *dag.Term) *dag.Equation {
	b := r.B
	premise, f, g := rule.agreement(b)
	in := Instance{rule, make([]*dag.Term, len(rule.holes))}
	if !Match(b, rule.Left, t, in.values, false, func() bool { return r.complete(in, 0, []*dag.Term{premise, g}) }) {
		return nil
	}
	var vars []*dag.Term
	body := in.values[f.Index]
	for typ := b.TypeOf(premise); typ.Kind == dag.Pi; typ = typ.Parts[1] {
		vars = append(vars, b.Fresh(typ.Name, b.Domain(body)))
		body = b.App(body, vars[len(vars)-1])
	}
	e := r.normalise(body)
	// A proof that is named in the result may mention the variables unseen.
	if e.Proof == nil || slices.ContainsFunc(b.Variables(e.To), func(x *dag.Term) bool { return x.ID > vars[len(vars)-1].ID }) {
		return nil
	}
	function := e.To
	for _, x := range slices.Backward(vars) {
		function = b.Function(x, function)
	}
	in.values[g.Index] = function
	in.values[premise.Index] = b.Named(dag.Fact{Type: b.Fill(b.TypeOf(premise), in.values), Proof: dag.Lambda(vars, e.Proof)})
	result := in.equation(b, t)
	return &result
}

// tied rewrites an argument that only the types of proofs depend on.
func (r *Rewriter) tied(t *dag.Term) *dag.Equation {
	b := r.B
	isProof := func(typ *dag.Term) bool {
		for typ = b.Whnf(typ); typ.Kind == dag.Pi && !typ.Dependent(); {
			typ = b.Whnf(typ.Parts[1])
		}
		return typ.Datatype() == core.Eq || isOrder(typ) || IsEmpty(typ)
	}
	for i, slot := range b.Slots(t) {
		if t.Kind != dag.App || slot != dag.Tied {
			continue
		}
		if e := r.normalise(t.Parts[i]); e.Proof != nil {
			if whole, ok := b.Retie(t, i, e, isProof); ok {
				return &whole
			}
		}
	}
	return nil
}
