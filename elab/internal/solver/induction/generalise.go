package induction

import (
	"slices"

	"delc/elab/internal/solver/dag"
	"delc/elab/internal/solver/sequent"
)

const (
	mostUses        = 6  // of instances of induction hypotheses, in one case
	mostGeneralised = 10 // terms tried in one conjecture
	largestLemma    = 240
)

// conjecture returns a goal with the hypotheses that share variables with it, directly or through one another.
func (p *prover) conjecture(s *sequent.State, goal *dag.Term) sequent.Conjecture {
	b := p.B
	isData := func(x *dag.Term) bool { return b.TypeOf(x) != b.Level && b.TypeOf(x).Kind != dag.Sort }
	vars := slices.DeleteFunc(b.Variables(goal), func(x *dag.Term) bool { return !isData(x) })
	all := len(vars) == 0
	taken := make([]bool, len(s.Facts))
	for more := true; more; {
		more = false
		for i, h := range s.Facts {
			if taken[i] || h.Usual != nil || !h.Type.HasVar() || h.Mentioned() || h.Spent() {
				continue
			}
			own := slices.DeleteFunc(b.Variables(h.Type), func(x *dag.Term) bool { return !isData(x) })
			if all || len(own) == 0 || slices.ContainsFunc(own, func(x *dag.Term) bool { return slices.Contains(vars, x) }) {
				taken[i], more, vars = true, true, append(vars, own...)
			}
		}
	}
	c := sequent.Conjecture{Goal: goal}
	for i, h := range s.Facts {
		if taken[i] {
			c.Premises = append(c.Premises, h.Fact)
		}
	}
	return c
}

// byInduction proves a conjecture as a lemma.
func (p *prover) byInduction(c sequent.Conjecture, depth int) dag.Proof {
	if statement := p.Statement(c); statement.Size <= largestLemma {
		if lemma := p.lemma(statement, nil, depth); lemma != nil {
			return p.Use(c, *lemma)
		}
	}
	return nil
}

// byContradiction proves a case whose conditions are at odds with one another, though only an induction shows it.
func (p *prover) byContradiction(s *sequent.State, depth int) dag.Proof {
	if c := p.conjecture(s, p.Falsity()); len(c.Premises) > 0 && p.plausible(c) {
		if proof := p.byInduction(p.strongest(c), depth); proof != nil {
			return p.Absurd(dag.Fact{Type: p.Falsity(), Proof: proof})
		}
	}
	return nil
}

// byGeneralising proves a case by a new induction, on a statement that no longer needs the old hypothesis.
func (p *prover) byGeneralising(within *scheme, s *sequent.State, goal *dag.Term, depth int) dag.Proof {
	b := p.B
	size := goal.Size
	general := func(s *sequent.State, goal *dag.Term) dag.Proof {
		c := p.conjecture(s, goal)
		if !p.plausible(c) {
			return nil
		}
		if proof := p.inward(within, c, depth); proof != nil {
			return proof
		}
		for _, c := range p.generalisations(c) {
			if c.Goal.Size > size { // the hypothesis has only made it larger
				continue
			}
			if proof := p.byInduction(c, depth); proof != nil {
				return proof
			}
		}
		return nil
	}
	uses := p.uses(s, goal)
	for _, e := range p.fertilised(goal, uses) {
		proof := p.Prove(s, e.To, func(s *sequent.State, goal *dag.Term) dag.Proof {
			if proof := p.Close(s, goal); proof != nil {
				return proof
			}
			return general(s, goal)
		})
		if proof != nil {
			return b.Backward(e, proof)
		}
	}
	// A hypothesis that is no equation between calls can only be kept, as a premise.
	if uses = slices.DeleteFunc(uses, func(f dag.Fact) bool {
		left, right := f.Type.Sides()
		return left != nil && !left.Constructed() && !right.Constructed()
	}); len(uses) > 0 {
		c := p.conjecture(s, goal)
		c.Premises = append(c.Premises, uses...)
		// With nothing generalised, it would only be the same induction over again.
		if g := p.strongest(c); !slices.ContainsFunc(g.Premises, func(f dag.Fact) bool {
			return slices.ContainsFunc(uses, func(use dag.Fact) bool { return use.Type == f.Type })
		}) {
			if proof := p.byInduction(g, depth); proof != nil {
				return proof
			}
		}
	}
	return general(s, goal)
}

// uses returns the instances of the induction hypotheses whose premises hold, in normal form.
func (p *prover) uses(s *sequent.State, goal *dag.Term) (uses []dag.Fact) {
	b := p.B
	_, instances := p.Instances(s.Only(func(h sequent.Hypothesis) bool { return h.Usual != nil || h.Type.Kind != dag.Pi }), goal, false)
	for _, f := range instances {
		for premise, conclusion := p.Implication(f.Type); premise != nil && f.Proof != nil; premise, conclusion = p.Implication(f.Type) {
			proof := s.Premise(premise)
			if proof == nil {
				break
			}
			f = dag.Fact{Type: conclusion, Proof: b.Apply(f, proof)}
		}
		if f.Type.Kind == dag.Pi {
			continue
		}
		e := s.Rewriter().Normal(f.Type)
		if left, right := e.To.Sides(); (left == nil || left != right) && len(uses) < mostUses && p.shares(e.To, goal) {
			uses = append(uses, dag.Fact{Type: e.To, Proof: b.Forward(e, f.Proof)})
		}
	}
	return uses
}

// shares reports whether a fact and the goal have a call in common, or a side of the fact is a variable of the goal.
func (p *prover) shares(fact, goal *dag.Term) (found bool) {
	p.Subterms(func(t *dag.Term) { found = found || t.Definition() != nil && p.B.Occurs(t, goal) }, fact)
	left, right := fact.Sides()
	return found || left != nil && (left.Refinable() && p.B.Occurs(left, goal) || right.Refinable() && p.B.Occurs(right, goal))
}

// fertilised returns the goal as the equations among uses rewrite it: all of them from left to right, or all from
// right to left, on one side of an equation or throughout; and then each of them alone.
func (p *prover) fertilised(goal *dag.Term, uses []dag.Fact) (goals []dag.Equation) {
	b := p.B
	var forwards, backwards []dag.Equation
	for _, f := range uses {
		if left, right := f.Type.Sides(); left != nil {
			e := dag.Equation{From: left, To: right, Proof: f.Proof}
			forwards, backwards = append(forwards, e), append(backwards, b.Sym(e))
		}
	}
	places := []int{-1}
	if left, _ := goal.Sides(); left != nil {
		places = []int{2, 3}
	}
	add := func(es []dag.Equation) {
		for _, place := range places {
			whole := dag.Same(goal)
			for _, e := range es {
				if !e.From.Constructed() {
					whole = b.Trans(whole, p.rewritten(whole.To, place, e))
				}
			}
			if whole.To != goal && !slices.ContainsFunc(goals, func(old dag.Equation) bool { return old.To == whole.To }) {
				goals = append(goals, whole)
			}
		}
	}
	add(forwards)
	add(backwards)
	for i := range forwards {
		add(forwards[i : i+1])
		add(backwards[i : i+1])
	}
	return goals[:min(len(goals), mostUses)]
}

// rewritten rewrites one part of the goal by e, or all of it if place is negative.
func (p *prover) rewritten(goal *dag.Term, place int, e dag.Equation) dag.Equation {
	b := p.B
	with := func(y *dag.Term) *dag.Term {
		if place < 0 {
			return p.Replaced(goal, e.From, y)
		}
		return b.WithPart(goal, place, p.Replaced(goal.Parts[place], e.From, y))
	}
	if with(e.To) == goal {
		return dag.Same(goal)
	}
	return dag.Equation{From: goal, To: with(e.To),
		Proof: b.Along([]dag.Equation{e}, func(ys, _ []*dag.Term) *dag.Term { return b.Eq(b.TypeOf(goal), goal, with(ys[0])) }, dag.Refl)}
}

// generalisations returns conjectures that imply c and pass the tests, the strongest first.
func (p *prover) generalisations(c sequent.Conjecture) (cs []sequent.Conjecture) {
	strongest := p.strongest(c)
	for _, c := range []sequent.Conjecture{p.apart(strongest), strongest, p.weeded(c)} {
		if !slices.ContainsFunc(cs, func(old sequent.Conjecture) bool { return p.Statement(old) == p.Statement(c) }) {
			cs = append(cs, c)
		}
	}
	return cs
}

// strongest puts variables for terms, the largest first, and drops premises, for as long as the tests pass.
func (p *prover) strongest(c sequent.Conjecture) sequent.Conjecture {
	b := p.B
	var terms []*dag.Term
	p.Subterms(func(t *dag.Term) {
		if t.HasVar() && t.Kind != dag.Var && t.Kind != dag.Pi && t.Kind != dag.Lam && t.Datatype() == nil && !dag.IsSort(b.TypeOf(t)) {
			terms = append(terms, t)
		}
	}, c.Parts()...)
	// Those that occur twice come first: they are what an induction hypothesis has left behind.
	twice := map[*dag.Term]int32{}
	for _, t := range terms {
		if p.occurrences(t, c.Parts()) > 1 {
			twice[t] = largestLemma
		}
	}
	slices.SortStableFunc(terms, func(s, t *dag.Term) int { return int(twice[t] + t.Size - twice[s] - s.Size) })
	tried := 0
	for _, t := range terms {
		if tried < mostGeneralised && p.occurrences(t, c.Parts()) > 0 && (twice[t] > 0 || !t.Constructed()) {
			tried++
			if next := p.Generalised(c, t); p.plausible(next) {
				c = next
			}
		}
	}
	return p.weeded(c)
}

func (p *prover) occurrences(t *dag.Term, in []*dag.Term) (n int) {
	for _, u := range in {
		if u == t {
			n++
		} else if p.B.Occurs(t, u) {
			n += p.occurrences(t, u.Parts)
		}
	}
	return n
}

// weeded drops the premises that the tests show no need of. One with a quantifier cannot be tested, and stays.
func (p *prover) weeded(c sequent.Conjecture) sequent.Conjecture {
	for i := len(c.Premises) - 1; i >= 0; i-- {
		next := c
		next.Premises = slices.Concat(c.Premises[:i], c.Premises[i+1:])
		if typ := c.Premises[i].Type; (typ.Kind != dag.Pi || !typ.Dependent()) && p.plausible(next) {
			c = next
		}
	}
	return c
}

// apart gives a new name to the variable that both sides of an equation wait for, in just those two places.
func (p *prover) apart(c sequent.Conjecture) sequent.Conjecture {
	b := p.B
	left, right := c.Goal.Sides()
	if left == nil {
		return c
	}
	var rename func(t, x, y *dag.Term) *dag.Term
	rename = func(t, x, y *dag.Term) *dag.Term {
		if t == x {
			return y
		}
		on, _ := b.Blocker(t)
		for i, part := range t.Parts {
			if b.Slots(t)[i] == dag.Free && (part == on || on == nil && b.Occurs(x, part)) {
				return b.WithPart(t, i, rename(part, x, y))
			}
		}
		return t
	}
	for _, o := range p.Obstacles(left) {
		if x := o.On; x.Refinable() && p.occurrences(x, c.Parts()) > 2 {
			y := b.Fresh(x.Name, b.TypeOf(x))
			next := c.StandFor(y, x)
			if next.Goal = b.Eq(c.Goal.Parts[1], rename(left, x, y), rename(right, x, y)); p.plausible(next) {
				return next
			}
		}
	}
	return c
}
