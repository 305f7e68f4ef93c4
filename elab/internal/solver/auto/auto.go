// Package auto is the solver behind `by auto`: a search for an intuitionistic proof, on top of simp and arith.
//
// Steps that lose nothing are taken for good: splits on disjunctions and conditions, and instances of
// quantified facts. The others are choices, which are undone if they fail: a constructor for the goal, a proof
// of a premise, a match on recursive data. The search is repeated with a growing allowance of each.
// For implications it follows Dyckhoff's contraction-free calculus, and so decides propositional logic.
package auto

import (
	"slices"

	"delc/elab/internal/solver"
	"delc/elab/internal/solver/arith"
	"delc/elab/internal/solver/dag"
	"delc/elab/internal/solver/decide"
	"delc/elab/internal/solver/rewrite"
	"delc/elab/internal/solver/ring"
	"delc/elab/internal/solver/sequent"
	"delc/internal/core"
)

const (
	// Steps is the budget of the search.
	Steps       = 7_000_000
	directSteps = 1_000_000 // for each of ring, arith and decide, on the goal as it stands
	mostPairs   = 12        // of arguments that arith is asked to equate, at one point
)

// Allowance bounds one branch of a search.
type Allowance struct {
	Rounds  int // of instances, between two choices
	Choices int
	Matches int // on recursive data
}

var allowances = []Allowance{{1, 1, 0}, {2, 3, 1}, {3, 6, 2}, {4, 12, 3}, {6, 40, 5}}

// Solve proves a goal by logic, rewriting and arithmetic together.
func Solve(g *solver.Goal) (solver.Proof, *solver.Failure) {
	if proof := Directly(g); proof != nil {
		return proof, nil
	}
	return sequent.Run(g, Steps, "the search found no proof", func(p *sequent.Prover, facts []sequent.Hypothesis, goal *dag.Term) dag.Proof {
		for round, allowance := range allowances {
			for _, p.Backwards = range []bool{false, true}[:1+min(round, 1)] {
				if p.Backwards && !p.Oriented {
					continue
				}
				search := Search{Prover: p, rounds: allowance.Rounds}
				proof := p.Assume(p.Empty(), facts, func(s *sequent.State) dag.Proof { return search.Prove(s, goal, allowance) })
				if proof != nil || !search.limited && (p.Backwards || !p.Oriented) {
					return proof
				}
			}
		}
		return nil
	})
}

// Directly tries the decision procedures on the goal as the user wrote it.
func Directly(g *solver.Goal) solver.Proof {
	solvers := []solver.Func{ring.Solve, arith.Solve, decide.Attempt}
	if decide.HasFewCases(g) { // to go through them is cheaper than to check a certificate
		slices.Reverse(solvers)
	}
	for _, solve := range solvers {
		if proof, _ := g.Try(directSteps, solve); proof != nil {
			return proof
		}
	}
	return nil
}

// Search is one search, with one allowance.
type Search struct {
	*sequent.Prover
	Quiet   bool // it notes no goal for the message
	rounds  int
	limited bool // a greater allowance might have done more
}

// Prove searches for a proof of the goal.
func (a *Search) Prove(s *sequent.State, goal *dag.Term, left Allowance) dag.Proof {
	a.rounds = max(a.rounds, left.Rounds)
	return a.Prover.Prove(s, goal, func(s *sequent.State, goal *dag.Term) dag.Proof {
		if a.Quiet {
			return a.leaf(s, goal, left)
		}
		a.Stuck(s, goal)
		proof := a.leaf(s, goal, left)
		if proof != nil {
			a.Unstuck(goal)
		}
		return proof
	})
}

func (a *Search) leaf(s *sequent.State, goal *dag.Term, left Allowance) dag.Proof {
	if proof := a.Close(s, goal); proof != nil {
		return proof
	}
	if proof := a.Construct(s, goal, func(field *dag.Term) dag.Proof { return a.Prover.Prove(s, field, a.Close) }); proof != nil {
		return proof
	}
	again := func(s *sequent.State) dag.Proof { return a.Prove(s, goal, left) }
	for i, h := range s.Facts {
		if premise, _ := a.Implication(h.Type); premise != nil && h.Usual == nil && a.Arithmetical(premise) && !a.Arithmetical(h.Type) {
			if proof := s.Premise(premise); proof != nil {
				return a.Detach(s, i, proof, again)
			}
		}
	}
	if places := a.Alternatives(s, false); places != nil {
		return a.Match(s, places[0], again)
	}
	if t := a.Condition(s, goal); t != nil {
		return a.Split(s, goal, t, again)
	}
	if next, facts := a.Instances(s, goal, left.Rounds < a.rounds); facts != nil && left.Rounds > 0 {
		left.Rounds--
		return a.Derive(next, facts, again)
	} else if next != s || left.Rounds == a.rounds && quantifies(s) {
		a.limited = true
		if left.Rounds--; left.Rounds > 0 {
			return a.leaf(s, goal, left)
		}
	}
	if f, ok := a.equalArguments(s, goal); ok {
		return a.Derive(s, []dag.Fact{f}, again)
	}
	if t := a.finiteTerm(s, goal); t != nil {
		return a.Split(s, goal, t, again)
	}
	return a.choose(s, goal, left)
}

func quantifies(s *sequent.State) bool {
	return slices.ContainsFunc(s.Facts, func(h sequent.Hypothesis) bool { return h.Type.Kind == dag.Pi && h.Type.Dependent() })
}

// finiteTerm returns an innermost term that has few possible values, and has not been given one; or nil.
// Under a binder of the goal, that is a variable, or a function of a finite type at one of its arguments.
func (a *Search) finiteTerm(s *sequent.State, goal *dag.Term) *dag.Term {
	b := a.B
	roots := s.Ground(goal)
	var terms []*dag.Term
	a.Subterms(func(t *dag.Term) {
		if (t.Kind == dag.Var || t.Kind == dag.App || t.Kind == dag.Proj) && t.Datatype() == nil && !t.Constructed() {
			terms = append(terms, t)
		}
	}, roots...)
	for _, x := range b.Variables(goal) {
		terms = append(terms, x)
		if typ := b.Compute(b.TypeOf(x)); typ.Kind == dag.Pi && !typ.Dependent() && a.Finite(typ.Parts[0]) && b.Whnf(goal).Datatype() != core.Eq {
			for _, value := range a.Values(typ.Parts[0]) {
				terms = append(terms, b.App(x, value))
			}
		}
	}
	for _, t := range terms {
		decided := slices.ContainsFunc(roots[1:], func(fact *dag.Term) bool {
			left, right := fact.Sides()
			return left == t && right.Constructed() || right == t && left.Constructed()
		})
		if typ := b.TypeOf(t); !decided && typ != b.Level && a.Finite(typ) && !a.structure(typ) && a.CanSplit(s, t) {
			return t
		}
	}
	return nil
}

// structure reports whether typ is a record with a field that is not finite. Splitting one gains nothing.
func (a *Search) structure(typ *dag.Term) bool {
	typ = a.B.Whnf(typ)
	return typ.Datatype().Record &&
		slices.ContainsFunc(a.B.Fields(typ.Datatype().Cons[0], typ), func(x *dag.Term) bool { return !a.Finite(a.B.TypeOf(x)) })
}

// equalArguments looks for two calls of one function on numbers that arithmetic shows to be equal.
func (a *Search) equalArguments(s *sequent.State, goal *dag.Term) (f dag.Fact, ok bool) {
	b := a.B
	var calls []*dag.Term
	a.Subterms(func(t *dag.Term) {
		if g := t.Head().Global; t.Kind == dag.App && (g == nil || g.Module.Name != "" && g.Module.Name != "Std.Nat" && g.Module.Name != "Std.Int") {
			calls = append(calls, t)
		}
	}, s.Ground(goal)...)
	asked := 0
	for k, t := range calls {
		for _, u := range calls[:k] {
			for i, x := range t.Parts {
				if u.Head() != t.Head() || len(u.Parts) != len(t.Parts) || x == u.Parts[i] || b.Slots(t)[i] != dag.Free || !a.IsNumber(b.TypeOf(x)) {
					continue
				}
				if !a.IsNumber(b.TypeOf(u.Parts[i])) || !b.Conv(b.TypeOf(x), b.TypeOf(u.Parts[i])) || asked == mostPairs {
					continue
				}
				f.Type = b.Eq(b.TypeOf(x), x, u.Parts[i])
				if left, right := s.Rewriter().Normal(f.Type).To.Sides(); left == right || slices.Contains(s.Ground(goal), f.Type) {
					continue
				}
				if asked, f.Proof = asked+1, s.Premise(f.Type); f.Proof != nil {
					return f, true
				}
			}
		}
	}
	return f, false
}

// choose tries the steps that may lose something.
func (a *Search) choose(s *sequent.State, goal *dag.Term, left Allowance) dag.Proof {
	less := Allowance{a.rounds, left.Choices - 1, left.Matches}
	prove := func(s *sequent.State, goal *dag.Term) dag.Proof {
		if left.Choices == 0 {
			a.limited = true
			return nil
		}
		return a.Prove(s, goal, less)
	}
	here := func(goal *dag.Term) dag.Proof { return prove(s, goal) }
	if proof := a.Construct(s, goal, here); proof != nil {
		return proof
	}
	for i, h := range s.Facts {
		if goal.Datatype() != core.Eq { // for an equation, instances have done as much
			if proof := a.Apply(s, i, goal, here); proof != nil {
				return proof
			}
		}
		premise, conclusion := a.Implication(h.Type)
		if premise == nil || h.Usual != nil || !a.worthProving(premise, conclusion, goal) {
			continue
		}
		if proof := a.Derive(s.Without(i), a.weakened(h), func(s *sequent.State) dag.Proof { return prove(s, premise) }); proof != nil {
			return a.Detach(s, i, proof, func(s *sequent.State) dag.Proof { return a.Prove(s, goal, left) })
		}
	}
	return a.match(s, goal, left)
}

// worthProving reports whether a premise may have a proof that only a search finds, and that helps.
func (a *Search) worthProving(premise, conclusion, goal *dag.Term) bool {
	if premise = a.B.Whnf(premise); premise.Kind == dag.Pi {
		return true
	}
	for conclusion.Kind == dag.Pi {
		conclusion = conclusion.Parts[1]
	}
	return premise.Datatype() != nil && premise.Datatype() != core.Eq && (conclusion.Head() == goal.Head() || rewrite.IsEmpty(conclusion))
}

// weakened returns B -> C, which is all that (A -> B) -> C can add to a proof of A -> B.
func (a *Search) weakened(h sequent.Hypothesis) []dag.Fact {
	b := a.B
	from, to := a.Implication(b.Whnf(h.Type.Parts[0]))
	if from == nil {
		return nil
	}
	x, unused := b.Fresh("h", to), b.Fresh("_", from)
	return []dag.Fact{{Type: b.Arrow(to, h.Type.Parts[1]),
		Proof: dag.Lambda([]*dag.Term{x}, b.Apply(h.Fact, dag.Lambda([]*dag.Term{unused}, b.Proof(x))))}}
}

// match tries a match on a recursive fact, on what a call waits for, or on a variable of the goal.
func (a *Search) match(s *sequent.State, goal *dag.Term, left Allowance) dag.Proof {
	var terms []*dag.Term
	add := func(t *dag.Term) {
		if typ := a.B.TypeOf(t); !slices.Contains(terms, t) && typ != a.B.Level && a.CanSplit(s, t) {
			terms = append(terms, t)
		}
	}
	for _, o := range a.Obstacles(s.Ground(goal)...) {
		if o.On.Refinable() || !o.Recursive() {
			add(o.On)
		}
	}
	a.Subterms(func(t *dag.Term) {
		if t.Refinable() {
			add(t)
		}
	}, s.Ground(goal)...)
	places := a.Alternatives(s, true)
	if left.Matches == 0 {
		a.limited = a.limited || terms != nil || places != nil
		return nil
	}
	left.Matches--
	left.Rounds = a.rounds
	again := func(s *sequent.State) dag.Proof { return a.Prove(s, goal, left) }
	for _, i := range places {
		if proof := a.Match(s, i, again); proof != nil {
			return proof
		}
	}
	for _, t := range terms {
		if proof := a.Split(s, goal, t, again); proof != nil {
			return proof
		}
	}
	return nil
}
