package sequent

import (
	"slices"

	"delc/elab/internal/solver"
	"delc/elab/internal/solver/dag"
)

// Obstacle is a term whose constructor a call or an elim waits for.
type Obstacle struct {
	On, In *dag.Term
	Begun  bool // In has got past a constructor
}

// Recursive reports whether it is a recursive definition that waits.
func (o Obstacle) Recursive() bool { return o.In.Definition() != nil && o.In.Definition().Rec }

// Ground returns the goal and the facts that have no quantifier in front.
func (s *State) Ground(goal *dag.Term) []*dag.Term {
	terms := []*dag.Term{goal}
	for _, h := range s.Facts {
		if h.Usual == nil && (h.Type.Kind != dag.Pi || !h.Type.Dependent()) {
			terms = append(terms, h.Type)
		}
	}
	return terms
}

// Obstacles returns what the terms wait for, innermost first.
func (p *Prover) Obstacles(terms ...*dag.Term) (found []Obstacle) {
	p.Subterms(func(t *dag.Term) {
		if on, begun := p.B.Blocker(t); on != nil {
			found = append(found, Obstacle{on, t, begun})
		}
	}, terms...)
	return found
}

// Finite reports whether splitting a term of this type, and then its fields of that type, comes to an end.
func (p *Prover) Finite(typ *dag.Term) bool {
	typ = p.B.Whnf(typ)
	data := typ.Datatype()
	if data != nil && solver.Is(data, "Std.Fin", "Fin") {
		size := p.B.Compute(typ.Args()[0])
		return size.Kind == dag.Num && size.Base() == nil && !size.Large()
	}
	return data != nil && data.Indices == 0 && !isInt(data) && !p.B.Recursive(data)
}

// CanSplit reports whether t has not been split yet, and can be.
func (p *Prover) CanSplit(s *State, t *dag.Term) bool {
	return !t.Constructed() && (t.Refinable() || !slices.Contains(s.used, t)) && p.B.Cases(p.B.Given(t)) != nil
}

// Condition returns an obstacle of a finite type that can be split, or nil.
func (p *Prover) Condition(s *State, goal *dag.Term) *dag.Term {
	for _, o := range p.Obstacles(s.Ground(goal)...) {
		if p.Finite(p.B.TypeOf(o.On)) && p.CanSplit(s, o.On) {
			return o.On
		}
	}
	return nil
}

// Split goes on with each constructor that t can be. If t is no variable, an equation says which it is.
func (p *Prover) Split(s *State, goal, t *dag.Term, then Then) dag.Proof {
	b := p.B
	if t.Refinable() {
		isFact := slices.ContainsFunc(s.Facts, func(h Hypothesis) bool { return h.Term == t && !h.data })
		return p.branch(s, b.Cases(b.Given(t)), !isFact, nil, then)
	}
	typ := b.Compute(b.TypeOf(t))
	y := b.Fresh("y", typ)
	h := b.Fresh("h", b.Eq(typ, t, y))
	s = s.copied()
	s.used = append(s.used, t)
	cases := b.Cases(b.Given(y))
	if cases == nil {
		return nil
	}
	equation := Hypothesis{Fact: dag.Fact{Type: b.TypeOf(h), Proof: b.Proof(h)}}
	return b.Cut([]*dag.Term{y, h}, goal, p.branch(s, cases, true, []Hypothesis{equation}, then), b.Proof(t), dag.Refl)
}

// Alternatives returns the facts that can be matched on, by position: those of a datatype that
// is recursive or those of one that is not, as asked.
func (p *Prover) Alternatives(s *State, recursive bool) (places []int) {
	for i, h := range s.Facts {
		data := p.B.Whnf(h.Type).Datatype()
		if data == nil || h.spent || h.Usual != nil || h.data || isOrder(data) && p.arithmetic || p.B.Recursive(data) != recursive {
			continue
		}
		if left, _ := h.Type.Sides(); left == nil && p.B.Cases(h.Fact) != nil {
			places = append(places, i)
		}
	}
	return places
}

// Match goes on with each constructor that can have made the i-th fact.
func (p *Prover) Match(s *State, i int, then Then) dag.Proof {
	h := s.Facts[i]
	if h.spent, s = true, s.Without(i); p.B.Whnf(h.Type).Datatype().Indices > 0 {
		s = s.with(h)
	}
	return p.branch(s, p.B.Cases(h.Fact), false, nil, then)
}

// deepestCondition bounds the splits of Simplify along one branch.
const deepestCondition = 12

// Simplify closes a normal goal, splitting on the conditions that it is stuck on.
func (p *Prover) Simplify(s *State, goal *dag.Term) dag.Proof {
	return p.simplify(s, goal, deepestCondition)
}

func (p *Prover) simplify(s *State, goal *dag.Term, splits int) dag.Proof {
	if proof := p.Close(s, goal); proof != nil || splits == 0 {
		return proof
	}
	t := p.Condition(s, goal)
	if t == nil {
		return nil
	}
	return p.Split(s, goal, t, func(s *State) dag.Proof {
		return p.Prove(s, goal, func(s *State, goal *dag.Term) dag.Proof { return p.simplify(s, goal, splits-1) })
	})
}
