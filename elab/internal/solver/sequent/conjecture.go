package sequent

import (
	"slices"

	"delc/elab/internal/solver/dag"
)

// Conjecture is a goal with some of its hypotheses, in which new variables may stand for terms.
// Its Statement is a lemma that proves the goal.
type Conjecture struct {
	Premises []dag.Fact // each with a proof of what it was at first
	Goal     *dag.Term

	vars, terms []*dag.Term // each variable stands for a term, which may mention earlier ones
}

// Parts returns the premises and the goal.
func (c Conjecture) Parts() []*dag.Term {
	var parts []*dag.Term
	for _, f := range c.Premises {
		parts = append(parts, f.Type)
	}
	return append(parts, c.Goal)
}

// StandFor notes that the variable y stands for t.
func (c Conjecture) StandFor(y, t *dag.Term) Conjecture {
	c.vars, c.terms = append(slices.Clip(c.vars), y), append(slices.Clip(c.terms), t)
	return c
}

// Generalised returns c with a new variable for t, wherever that is sure to be well-typed.
func (p *Prover) Generalised(c Conjecture, t *dag.Term) Conjecture {
	y := p.B.Fresh("y", p.B.Compute(p.B.TypeOf(t)))
	c.Premises = slices.Clone(c.Premises)
	for i, f := range c.Premises {
		c.Premises[i].Type = p.Replaced(f.Type, t, y)
	}
	c.Goal = p.Replaced(c.Goal, t, y)
	return c.StandFor(y, t)
}

// Statement returns a conjecture as a type without free variables.
func (p *Prover) Statement(c Conjecture) *dag.Term {
	body := c.Goal
	for _, f := range slices.Backward(c.Premises) {
		body = p.B.Arrow(f.Type, body)
	}
	return p.B.Forall(p.B.Variables(c.Parts()...), body)
}

// Use proves what the goal of a conjecture was at first, from its Statement.
func (p *Prover) Use(c Conjecture, lemma dag.Fact) dag.Proof {
	b := p.B
	var args []dag.Proof
	for _, t := range b.Variables(c.Parts()...) {
		for i := len(c.vars) - 1; i >= 0; i-- {
			t = b.Substitute(t, c.vars[i:i+1], c.terms[i:i+1])
		}
		args = append(args, b.Proof(t))
	}
	for _, f := range c.Premises {
		args = append(args, f.Proof)
	}
	return b.Apply(lemma, args...)
}

// open reports whether any term of its type may stand as the i-th part of t. Unlike a Free slot,
// this holds of the parts of a connective too, within which only terms are then replaced.
func (p *Prover) open(t *dag.Term, i int) bool {
	switch {
	case t.Parts[i].Loose() || t.Kind == dag.Lam:
		return false
	case t.Kind == dag.Pi:
		return !t.Dependent()
	}
	data := t.Datatype()
	if data != nil && dag.InStd(data) && (data.Name == "Either" || data.Name == "Pair" || data.Name == "Iff") && i > 2 {
		return true
	}
	return p.B.Slots(t)[i] == dag.Free
}

// Replaced returns t with y for old, wherever no type depends on it.
func (p *Prover) Replaced(t, old, y *dag.Term) *dag.Term {
	if t == old {
		return y
	}
	if !p.B.Occurs(old, t) {
		return t
	}
	parts := slices.Clone(t.Parts)
	for i, part := range parts {
		if p.open(t, i) {
			parts[i] = p.Replaced(part, old, y)
		}
	}
	return p.B.With(t, parts)
}

// Subterms shows visit each part of the terms that no type depends on, once, and after its own parts.
func (p *Prover) Subterms(visit func(*dag.Term), terms ...*dag.Term) {
	seen := map[*dag.Term]bool{}
	var walk func(t *dag.Term)
	walk = func(t *dag.Term) {
		if seen[t] {
			return
		}
		seen[t] = true
		p.B.Spend(4)
		for i, part := range t.Parts {
			if p.open(t, i) || i == 0 && part.Kind == dag.Case {
				walk(part)
			}
		}
		visit(t)
	}
	for _, t := range terms {
		walk(t)
	}
}
