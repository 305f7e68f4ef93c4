// Package sequent has the steps of proof that simp, auto and induction share. It is not a supported interface.
//
// A State is a set of hypotheses, each in normal form under the others. Its equations are rules that
// rewrite one another until none overlaps, which decides congruence closure. Assume adds to a State and
// Prove takes a goal apart; both lose nothing. What to try then is the choice of the solver, among Close,
// Split, Instantiate and Apply. A step takes the rest of the search as a function, and returns nil if that does.
package sequent

import (
	"fmt"
	"slices"
	"strings"

	"delc/elab/internal/solver"
	"delc/elab/internal/solver/dag"
	"delc/elab/internal/solver/rewrite"
	"delc/internal/core"
)

// Hypothesis is a fact of a State.
type Hypothesis struct {
	dag.Fact
	Name string // for messages; none if the user did not state it
	// Usual is set for an induction hypothesis, which is used only through its instances.
	// It has the value to try for each variable, or nil.
	Usual []*dag.Term
	About *dag.Term // the part that an induction hypothesis is about

	rules   []*rewrite.Rule
	written bool // it stands as the user wrote it, so its sides are in the order to rewrite in
	stated  bool // it is one of the goal's own, though perhaps in normal form
	spent   bool // it has been taken apart
	data    bool // something mentions its proof
}

// Mentioned reports whether the goal or a type mentions the proof of h, or the record that it is a field of.
func (h Hypothesis) Mentioned() bool { return h.data || h.Term != nil && h.Term.Kind == dag.Proj }

// Spent reports whether h has been taken apart into other facts.
func (h Hypothesis) Spent() bool { return h.spent }

// State is what is known in one scope of the machine. It is never changed.
type State struct {
	Facts []Hypothesis
	Vars  []*dag.Term // the variables in scope, of which some may since have been learnt

	p        *Prover
	used     []*dag.Term // the instances that have been made, and the terms that have been split
	goals    []*dag.Term // those that an Iff has replaced, on the way to the one in hand
	nesting  int         // of premises of rules within one another
	rewriter *rewrite.Rewriter
	scope    *core.Scope // of the rewriter
	inner    *State      // for its premises
	premises map[*dag.Term]dag.Proof
}

// Prover holds what lasts through the search for one goal.
type Prover struct {
	*rewrite.Library
	Goal *solver.Goal
	// Backwards has the user's equations rewrite from right to left. Oriented is set once that has mattered.
	Backwards, Oriented bool

	delegated  map[*dag.Term]*dag.Fact
	opened     map[*dag.Term]*opened
	arithmetic bool // its lemmas are imported
	left       *dag.Term
	leftState  *State
	leftScope  *core.Scope
}

// Leaf proves a goal that Prove cannot take apart, or returns nil.
type Leaf func(s *State, goal *dag.Term) dag.Proof

// Run gives search the facts and the target of g, and at most the given steps. reason says why it found no proof.
func Run(g *solver.Goal, steps int64, reason string, search func(p *Prover, facts []Hypothesis, goal *dag.Term) dag.Proof) (solver.Proof, *solver.Failure) {
	p := &Prover{Library: rewrite.NewLibrary(g), Goal: g, delegated: map[*dag.Term]*dag.Fact{}, opened: map[*dag.Term]*opened{},
		arithmetic: hasArithmetic(g)}
	defer p.B.Release()
	var proof dag.Proof
	var made solver.Proof
	scope := g.M.Scope()
	finished := g.M.Within(steps, func() {
		var goal *dag.Term
		if dag.Attempt(func() { goal = p.B.Read(g.Target, nil) }); goal == nil {
			reason = "the goal has a part that it cannot read"
			return
		}
		dag.Attempt(func() { proof = search(p, p.context(goal), goal) })
	})
	if g.M.Enter(scope); proof != nil && dag.Attempt(func() { made = p.B.Finish(proof) }) {
		return made, nil
	}
	failure := g.Fail(reason)
	if failure.Import = ""; !p.arithmetic && g.Global("Std.Nat", "+") != nil { // without Std's numbers, Std would not help
		failure.Import = "Std"
	}
	if failure.Spent = !finished; failure.Spent {
		failure.Reason = "it gave up, having used all its steps"
	}
	if p.left != nil {
		failure.Left, failure.Scope = p.remainder(), p.leftScope
	}
	if len(p.Looping) > 0 {
		failure.Warnings = append(failure.Warnings, fmt.Sprintf("rewriting with `%s` would loop, so it was cut off", strings.Join(p.Looping, "` and `")))
	}
	return nil, failure
}

// remainder returns the goal that was left, with the variables and the hypotheses that the search had added.
func (p *Prover) remainder() *solver.Goal {
	b := p.B
	defer b.M.Enter(b.M.Scope())
	b.M.Enter(p.leftScope)
	left := p.Goal.To(b.Value(p.left))
	var added []Hypothesis
	types := []*dag.Term{p.left}
	for _, h := range p.leftState.Facts {
		if !h.stated && !h.data && !h.spent && h.Type.HasVar() {
			added, types = append(added, h), append(types, h.Type)
		}
	}
	vars := b.Variables(types...)
	for _, x := range vars {
		if v, ok := b.Value(x).(*core.Var); ok && int(v.Depth) >= p.Goal.Env.Len() {
			left.Env = left.Env.Push(v)
		}
	}
	for _, h := range added {
		name := h.Name
		if h.Usual != nil {
			name = "ih"
		}
		if !slices.Contains(vars, h.Term) {
			left.Env, _ = left.Env.Bind(name, b.Value(h.Type), nil)
		}
	}
	return left
}

// Stuck notes the first goal that a search could not close, for the message.
func (p *Prover) Stuck(s *State, goal *dag.Term) {
	if p.left == nil {
		p.left, p.leftState, p.leftScope = goal, s, p.B.M.Scope()
	}
}

// Unstuck forgets that goal, if it was closed after all.
func (p *Prover) Unstuck(goal *dag.Term) {
	if p.left == goal {
		p.left = nil
	}
}

// context reads the facts of the goal. Those that cannot be read are left out.
func (p *Prover) context(goal *dag.Term) (facts []Hypothesis) {
	b := p.B
	types := []*dag.Term{goal}
	for _, f := range p.Goal.Facts {
		h := Hypothesis{Name: "a given term", written: true, stated: true}
		dag.Attempt(func() { h.Type = b.Read(f.Type, nil) })
		if h.Type == nil {
			continue
		}
		h.Proof = dag.Ready(f.Proof)
		switch x := f.Proof.(type) {
		case *core.Global:
			h.Name = x.Name
		case *core.Var:
			if x.Name != "" && x.Name != "_" {
				h.Name = x.Name
			}
			if x.Def == nil {
				h.Term = b.Read(x, nil)
			}
		}
		facts, types = append(facts, h), append(types, h.Type)
	}
	mentioned := map[*dag.Term]bool{}
	for _, x := range b.Variables(types...) {
		mentioned[x] = true
	}
	for i := range facts {
		facts[i].data = mentioned[facts[i].Term]
	}
	// What may prove the premise of a rule comes before what that rule may rewrite.
	rank := func(h Hypothesis) int {
		if left, _ := b.Whnf(h.Type).Sides(); left != nil {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(facts, func(g, h Hypothesis) int { return rank(g) - rank(h) })
	return facts
}

// Empty returns the state that knows nothing.
func (p *Prover) Empty() *State { return &State{p: p} }

// Variable returns a new variable as a hypothesis. mentioned says that it is in the goal or in a type.
func (p *Prover) Variable(x *dag.Term, mentioned bool) Hypothesis {
	return Hypothesis{Fact: p.B.Given(x), Name: x.Name, written: true, data: mentioned}
}

func (s *State) copied() *State {
	return &State{Facts: slices.Clip(s.Facts), Vars: slices.Clip(s.Vars), p: s.p, used: slices.Clip(s.used), goals: slices.Clip(s.goals), nesting: s.nesting}
}

func (s *State) with(h Hypothesis) *State {
	next := s.copied()
	next.Facts = append(next.Facts, h)
	return next
}

// Without returns s without its i-th fact.
func (s *State) Without(i int) *State {
	next := s.copied()
	next.Facts = slices.Concat(s.Facts[:i], s.Facts[i+1:])
	return next
}

// Only returns s with only the facts that keep says yes to.
func (s *State) Only(keep func(Hypothesis) bool) *State {
	next := s.copied()
	next.Facts = slices.DeleteFunc(slices.Clone(s.Facts), func(h Hypothesis) bool { return !keep(h) })
	return next
}

// Reset forgets what has been worked out in s, which must be done when work in it is abandoned.
func (s *State) Reset() { s.rewriter, s.inner = nil, nil }

// Rewriter returns the rewriter with the rules of s.
func (s *State) Rewriter() *rewrite.Rewriter {
	if scope := s.p.B.M.Scope(); s.rewriter == nil || s.scope != scope {
		var rules []*rewrite.Rule
		for _, h := range s.Facts {
			rules = append(rules, h.rules...)
		}
		s.rewriter, s.scope, s.premises = s.p.New(rules, s), scope, nil
	}
	return s.rewriter
}

// deepestPremise bounds how far the premises of rules may need rules with premises.
const deepestPremise = 2

// Premise proves the premise of a rule, with no search.
func (s *State) Premise(typ *dag.Term) dag.Proof {
	if s.nesting >= deepestPremise {
		return s.assumption(s.p.B.Compute(typ))
	}
	proof, known := s.premises[typ]
	if !known {
		if s.inner == nil {
			s.inner = s.copied()
			s.inner.nesting++
		}
		proof = s.p.Prove(s.inner, typ, s.p.Close)
		if s.premises == nil {
			s.premises = map[*dag.Term]dag.Proof{}
		}
		s.premises[typ] = proof
	}
	return proof
}

// Known returns the facts.
func (s *State) Known() []dag.Fact {
	facts := make([]dag.Fact, len(s.Facts))
	for i, h := range s.Facts {
		facts[i] = h.Fact
	}
	return facts
}

// Informative reports whether having a term of this type says anything: it is no universe, and no plain data.
func (p *Prover) Informative(typ *dag.Term) bool {
	if typ == p.B.Level {
		return false
	}
	for typ = p.B.Whnf(typ); typ.Kind == dag.Pi; {
		typ = typ.Parts[1]
	}
	data := typ.Datatype()
	if data == nil || data.Indices > 0 {
		return typ.Kind != dag.Sort
	}
	return !isInt(data) && (data.Params > 0 || len(data.Cons) == 0) &&
		!slices.ContainsFunc(data.Cons, func(con *core.Constructor) bool { return con.Fields == 0 }) || data.Record
}
