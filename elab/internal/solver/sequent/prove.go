package sequent

import (
	"slices"

	"delc/elab/internal/solver/dag"
	"delc/elab/internal/solver/rewrite"
	"delc/internal/core"
)

// Prove normalises a goal and takes it apart as far as that loses nothing. It gives leaf what is left.
func (p *Prover) Prove(s *State, goal *dag.Term, leaf Leaf) dag.Proof {
	return p.prove(s, goal, leaf, true)
}

// prove goes under a binder only if it may assume.
func (p *Prover) prove(s *State, goal *dag.Term, leaf Leaf, assume bool) dag.Proof {
	// Computing under the binder would unfold calls before the rules had seen them.
	if goal = p.B.Current(goal); assume && goal.Kind == dag.Pi && !rewrite.IsEmpty(goal.Parts[1]) && s.assumption(p.B.Compute(goal)) == nil {
		return p.introduce(s, goal, leaf)
	}
	e := s.Rewriter().Normal(goal)
	return p.B.Backward(e, p.decompose(s, e.To, leaf, assume))
}

func (p *Prover) decompose(s *State, goal *dag.Term, leaf Leaf, assume bool) dag.Proof {
	b := p.B
	if proof := s.assumption(goal); proof != nil {
		return proof
	}
	shape := b.Whnf(goal)
	if shape.Kind == dag.Pi && assume {
		return p.introduce(s, shape, leaf)
	}
	if left, right := shape.Sides(); left != nil {
		if shape != goal {
			return p.prove(s, shape, leaf, assume)
		}
		if b.Conv(left, right) {
			return dag.Refl
		}
		if proof, done := p.fieldwise(s, left, right, leaf, assume); done {
			return proof
		}
	}
	if in, e, ok := s.Rewriter().Find(rewrite.Iff, dag.Fact{Type: goal}); ok && !slices.Contains(s.goals, goal) {
		next := s.copied()
		next.goals, next.rewriter, next.scope = append(next.goals, goal), s.rewriter, s.scope
		return b.Backward(e, p.across(in, 1, p.prove(next, in.Other(b), leaf, assume)))
	}
	if types := rewrite.Conjunction(b, shape); types != nil {
		fields := make([]dag.Proof, len(types))
		for i, typ := range types {
			if fields[i] = p.prove(s, typ, leaf, assume); fields[i] == nil {
				return nil
			}
		}
		return dag.Make(shape.Datatype().Cons[0], fields...)
	}
	if assume && p.forced(shape) {
		if proof := p.Close(s, goal); proof != nil {
			return proof
		}
		return p.Construct(s, shape, func(field *dag.Term) dag.Proof { return p.Prove(s, field, leaf) })
	}
	return leaf(s, goal)
}

func (p *Prover) introduce(s *State, pi *dag.Term, leaf Leaf) dag.Proof {
	x, body := p.B.Open(pi)
	return dag.Lambda([]*dag.Term{x}, p.Assume(s, []Hypothesis{p.Variable(x, pi.Dependent())},
		func(s *State) dag.Proof { return p.Prove(s, body, leaf) }))
}

// forced reports whether only one constructor of a family can prove the goal, whose indices tell its variables.
func (p *Prover) forced(goal *dag.Term) bool {
	data := goal.Datatype()
	if data == nil || data.Indices == 0 || data == core.Eq || isOrder(data) {
		return false
	}
	if cases := p.B.Cases(dag.Fact{Type: goal}); cases == nil || !p.Inverts(goal, cases) {
		return false
	}
	_, fields := p.shapes(goal)
	return len(fields) == 1 && !slices.ContainsFunc(p.B.Variables(p.typesOf(fields[0])...), func(x *dag.Term) bool { return slices.Contains(fields[0], x) })
}

func (p *Prover) typesOf(terms []*dag.Term) (types []*dag.Term) {
	for _, t := range terms {
		types = append(types, p.B.TypeOf(t))
	}
	return types
}

// fieldwise proves an equation between two terms that one constructor makes, if they are such.
func (p *Prover) fieldwise(s *State, left, right *dag.Term, leaf Leaf, assume bool) (proof dag.Proof, done bool) {
	b := p.B
	each := func(x, y *dag.Term) dag.Proof { return p.prove(s, b.Eq(b.TypeOf(x), x, y), leaf, assume) }
	if left.Kind == dag.Num && right.Kind == dag.Num {
		n := left.N.Min(right.N)
		if n.IsZero() {
			return nil, false
		}
		e := dag.Equation{From: b.Num(left.N.Sub(n), left.Base()), To: b.Num(right.N.Sub(n), right.Base())}
		if e.Proof = each(e.From, e.To); e.Proof == nil {
			return nil, true
		}
		return b.Along([]dag.Equation{e}, func(ys, _ []*dag.Term) *dag.Term { return b.Eq(b.Nat, left, b.Num(n, ys[0])) }, dag.Refl), true
	}
	left, right = p.expanded(left, right), p.expanded(right, left)
	places := p.differing(left, right)
	if !left.Constructed() || places == nil {
		return nil, false
	}
	return p.congruent(left, right, places, each), true
}

// expanded returns t as a tuple of its fields, if other is one.
func (p *Prover) expanded(t, other *dag.Term) *dag.Term {
	con, _ := other.Constructor()
	if con == nil || !con.Data.Record || t.Constructed() {
		return t
	}
	args := slices.Clone(other.Args()[:con.Data.Params])
	for i := range con.Fields {
		args = append(args, p.B.Proj(t, con, i))
	}
	return p.B.Construct(con, args...)
}

// congruent proves left = right from an equation for each place in which they differ.
func (p *Prover) congruent(left, right *dag.Term, places []int, each func(x, y *dag.Term) dag.Proof) dag.Proof {
	parts := make([]dag.Equation, len(left.Parts))
	for i, part := range left.Parts {
		if parts[i] = dag.Same(part); slices.Contains(places, i) {
			if parts[i].To, parts[i].Proof = right.Parts[i], each(part, right.Parts[i]); parts[i].Proof == nil {
				return nil
			}
		}
	}
	return p.B.Congruence(left, parts).Prove()
}

// assumption returns a fact that is the goal, or nil.
func (s *State) assumption(goal *dag.Term) dag.Proof {
	b := s.p.B
	b.Spend(len(s.Facts))
	for _, h := range s.Facts {
		if h.Type == goal || h.Type.Head() == goal.Head() && goal.Kind == dag.App && goal.Datatype() != nil && b.Conv(h.Type, goal) {
			return h.Proof
		}
	}
	return nil
}

// obvious proves a goal by a variable, by a constructor without fields, or by a rule that states it.
func (p *Prover) obvious(s *State, goal *dag.Term) dag.Proof {
	b := p.B
	shape := b.Whnf(goal)
	left, right := shape.Sides()
	if left == nil {
		for _, x := range s.Vars {
			if typ := b.TypeOf(x); typ != b.Level && b.Compute(typ) == goal {
				return b.Proof(x)
			}
		}
		if terms := p.simplest(shape, 0); len(terms) > 0 {
			return b.Proof(terms[0])
		}
	} else if proof := s.assumption(b.Eq(shape.Args()[0], right, left)); proof != nil {
		return b.Sym(dag.Equation{From: right, To: left, Proof: proof}).Proof
	}
	if in, e, ok := s.Rewriter().Find(rewrite.Holds, dag.Fact{Type: goal}); ok {
		return b.Backward(e, in.Fact(b).Proof)
	}
	return nil
}

// Close proves a normal goal with no search: by a fact or a rule, up to arithmetic in its arguments,
// or by arithmetic, in which the hypotheses may also contradict one another.
func (p *Prover) Close(s *State, goal *dag.Term) dag.Proof {
	b := p.B
	if proof := p.obvious(s, goal); proof != nil {
		return proof
	}
	if p.Arithmetical(goal) {
		if proof := p.byArithmetic(s, goal); proof != nil {
			return proof
		}
	}
	if left, right := goal.Sides(); left != nil {
		if proof := p.inParts(s, left, right); proof != nil {
			return proof
		}
	} else if p.arithmetic && !p.Arithmetical(goal) {
		for _, h := range s.Facts {
			if proof := p.inParts(s, h.Type, goal); proof != nil {
				return b.Forward(dag.Equation{From: h.Type, To: goal, Proof: proof}, h.Proof)
			}
		}
	}
	if p.Arithmetical(goal) {
		return nil
	}
	return p.Contradiction(s)
}

// inParts proves two terms of one form equal, part by part.
func (p *Prover) inParts(s *State, left, right *dag.Term) dag.Proof {
	b := p.B
	places := p.differing(left, right)
	if places == nil {
		return nil
	}
	return p.congruent(left, right, places, func(x, y *dag.Term) dag.Proof {
		goal := b.Eq(b.Compute(b.TypeOf(x)), x, y)
		if b.Conv(x, y) {
			return dag.Refl
		}
		if proof := p.obvious(s, goal); proof != nil {
			return proof
		}
		if p.Arithmetical(goal) {
			if proof := p.byArithmetic(s, goal); proof != nil {
				return proof
			}
		}
		return p.inParts(s, x, y)
	})
}
