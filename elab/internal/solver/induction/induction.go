// Package induction is the solver behind `by induction`.
//
// A goal and its hypotheses are closed into a statement, which is proved by a fix over all its variables.
// So the induction hypothesis is as general as can be, and it holds of every part of the chosen variable
// that later splits bring out: that is how a proof follows a function's own recursion (scheme.go).
// Each case goes to auto. If that fails, the case is split further where a call waits, or becomes a new
// statement, once the induction hypothesis is used and its terms are generalised (generalise.go); or an equation
// is sought for a call that is stuck (explore.go). A conjecture is tested before a proof of it is sought.
package induction

import (
	"slices"

	"delc/elab/internal/solver"
	"delc/elab/internal/solver/auto"
	"delc/elab/internal/solver/dag"
	"delc/elab/internal/solver/refute"
	"delc/elab/internal/solver/sequent"
	"delc/internal/core"
)

const (
	// Steps is the budget of the search.
	Steps = 32_000_000

	deepestLemma = 4       // lemmas that are needed by one another's proofs
	mostSplits   = 4       // on recursive data in one case, after the first
	lemmaSteps   = 700_000 // for a statement that needs no lemma; each level of lemmas has four times as many
	testSteps    = 60_000
	firstTest    = 100_000
)

// inCase is what auto may do in one case.
var inCase = auto.Allowance{Rounds: 2, Choices: 2}

// prover is the state of the search for one goal.
type prover struct {
	*sequent.Prover
	rules    []sequent.Hypothesis // without free variables: the lemmas given by name, and those that were found
	given    int                  // how many of those were given
	proved   map[*dag.Term]dag.Fact
	failed   map[*dag.Term]int // the depth of lemmas with which a statement was tried
	tested   map[*dag.Term]bool
	explored map[*dag.Term]*dag.Term // the rule that was conjectured for a pattern, or nil
	replaced map[*dag.Term]bool      // the functions that such a rule expresses by others
}

// Solve proves a goal by induction: on one of g.On, if that names any.
func Solve(g *solver.Goal) (solver.Proof, *solver.Failure) {
	if proof := auto.Directly(g); proof != nil {
		return proof, nil
	}
	if refute.Find(g, firstTest) != nil {
		return nil, g.Fail("the goal is false")
	}
	return sequent.Run(g, Steps, "no induction that it tried closes every case", func(base *sequent.Prover, facts []sequent.Hypothesis, goal *dag.Term) dag.Proof {
		p := &prover{Prover: base, proved: map[*dag.Term]dag.Fact{}, failed: map[*dag.Term]int{}, tested: map[*dag.Term]bool{},
			explored: map[*dag.Term]*dag.Term{}, replaced: map[*dag.Term]bool{}}
		for _, h := range facts {
			if !h.Type.HasVar() && h.Term == nil {
				p.rules, p.given = append(p.rules, h), p.given+1
			}
		}
		return p.Assume(p.Empty(), facts, func(s *sequent.State) dag.Proof { return p.Prove(s, goal, p.start) })
	})
}

// start proves a goal of the user's, with ever deeper lemmas.
func (p *prover) start(s *sequent.State, goal *dag.Term) dag.Proof {
	if proof := p.closes(s, goal); proof != nil {
		return proof
	}
	whole := p.conjecture(s, goal)
	cs := []sequent.Conjecture{whole}
	if general := p.strongest(whole); p.Statement(general) != p.Statement(whole) && len(p.Goal.On) == 0 {
		cs = append(cs, general)
	}
	vars := p.B.Variables(whole.Parts()...)
	var on []int
	for _, x := range p.Goal.On {
		if i := slices.Index(vars, p.B.Current(p.B.Read(x, nil))); i >= 0 {
			on = append(on, i)
		}
	}
	for depth := range deepestLemma + 1 {
		for _, c := range cs {
			if lemma := p.lemma(p.Statement(c), on, depth); lemma != nil {
				return p.Use(c, *lemma)
			}
		}
		if depth == 0 {
			if proof := p.quietly(s, goal, auto.Allowance{Rounds: 3, Choices: 4, Matches: 1}); proof != nil {
				return proof
			}
		} else if len(on) == 0 {
			if proof := p.byLemma(&scheme{}, s, goal, effort{depth, mostSplits, p.given}); proof != nil {
				return proof
			}
		}
	}
	return nil
}

// closes tries auto on a case.
func (p *prover) closes(s *sequent.State, goal *dag.Term) dag.Proof {
	return p.quietly(s, goal, inCase)
}

// autoSteps is what auto may take on one case.
const autoSteps = 1_000_000

func (p *prover) quietly(s *sequent.State, goal *dag.Term, allowance auto.Allowance) (proof dag.Proof) {
	search := auto.Search{Prover: p.Prover, Quiet: true}
	if !p.B.M.Within(autoSteps, func() { proof = search.Prove(s, goal, allowance) }) {
		s.Reset()
	}
	return proof
}

// plausible reports whether testing finds no counterexample to a conjecture.
func (p *prover) plausible(c sequent.Conjecture) bool {
	statement := p.Statement(c)
	holds, known := p.tested[statement]
	if !known {
		p.B.Outside(func() { holds = refute.Find(p.Closed(statement), testSteps) == nil })
		p.tested[statement] = holds
	}
	return holds
}

// lemma proves a statement by induction, with further lemmas to the given depth; or returns nil.
// on has the positions of the variables to try, or is nil for all.
func (p *prover) lemma(statement *dag.Term, on []int, depth int) *dag.Fact {
	if f, known := p.proved[statement]; known {
		return &f
	}
	if tried, known := p.failed[statement]; known && tried >= depth {
		return nil
	}
	p.failed[statement] = deepestLemma // meanwhile, it is no lemma for itself
	defer func() { p.failed[statement] = depth }()
	var proof dag.Proof
	p.B.Outside(func() {
		p.B.M.Within(lemmaSteps<<(2*max(depth, 0)), func() { proof = p.induct(statement, on, depth, nil) })
	})
	if proof == nil {
		return nil
	}
	f := p.B.Lemma(dag.Fact{Type: statement, Proof: proof})
	p.proved[statement] = f
	return &f
}

// effort is what is left to spend on a case.
type effort struct {
	depth  int // of lemmas; at 0 there may still be one that refutes the conditions of a case
	splits int
	rules  int // how many of the prover's rules the state has
}

// prove proves a case, or the part of one that a split leaves.
func (p *prover) prove(c *scheme, s *sequent.State, goal *dag.Term, left effort) dag.Proof {
	if left.rules < len(p.rules) {
		rules := p.rules[left.rules:]
		left.rules = len(p.rules)
		return p.Assume(s, slices.Clip(rules), func(s *sequent.State) dag.Proof { return p.prove(c, s, goal, left) })
	}
	return p.Prove(s, goal, func(s *sequent.State, goal *dag.Term) dag.Proof { return p.leaf(c, s, goal, left) })
}

func (p *prover) leaf(c *scheme, s *sequent.State, goal *dag.Term, left effort) dag.Proof {
	if proof := p.Close(s, goal); proof != nil {
		return proof
	}
	again := func(s *sequent.State) dag.Proof { return p.prove(c, s, goal, left) }
	if places := p.Alternatives(s, false); places != nil {
		return p.Match(s, places[0], again)
	}
	if t := p.Condition(s, goal); t != nil {
		return p.split(c, s, goal, t, left)
	}
	if proof := p.closes(s, goal); proof != nil {
		return proof
	}
	if x := p.determined(goal); x != nil {
		return p.split(c, s, goal, x, left)
	}
	p.Stuck(s, goal)
	var proof dag.Proof
	if left.depth >= 0 {
		proof = p.byContradiction(s, left.depth-1)
	}
	if proof == nil {
		proof = p.further(c, s, goal, effort{min(left.depth, 0), left.splits, left.rules})
	}
	if proof == nil && left.depth > 0 {
		if proof = p.byLemma(c, s, goal, left); proof == nil && left.splits > mostSplits-min(left.depth, 2) {
			proof = p.further(c, s, goal, effort{max(1, left.depth-1), left.splits, left.rules})
		}
	}
	if proof != nil {
		p.Unstuck(goal)
	}
	return proof
}

// determined returns a variable of the goal whose index leaves it one constructor at most, or nil.
func (p *prover) determined(goal *dag.Term) (found *dag.Term) {
	p.Subterms(func(x *dag.Term) {
		if found != nil || !x.Refinable() {
			return
		}
		typ := p.B.Whnf(p.B.Compute(p.B.TypeOf(x)))
		if data := typ.Datatype(); data != nil && data != core.Eq && slices.ContainsFunc(typ.Args()[data.Params:], (*dag.Term).Constructed) {
			if cases := p.B.Cases(dag.Fact{Type: typ}); cases != nil && p.Inverts(typ, cases) {
				found = x
			}
		}
	}, goal)
	return found
}

// byLemma proves a case by a generalisation of it, or with the help of a new rule.
func (p *prover) byLemma(c *scheme, s *sequent.State, goal *dag.Term, left effort) dag.Proof {
	if p.findLaws(goal, left.depth-1); left.rules == len(p.rules) {
		if proof := p.byGeneralising(c, s, goal, left.depth-1); proof != nil {
			return proof
		}
	}
	if left.rules < len(p.rules) || p.explore(s, goal, left.depth-1) || left.rules < len(p.rules) {
		return p.prove(c, s, goal, left)
	}
	return nil
}

// mostWays is how many terms further tries to split.
const mostWays = 3

// further splits what a call waits for, where a constructor has already reached it.
func (p *prover) further(c *scheme, s *sequent.State, goal *dag.Term, left effort) dag.Proof {
	if left.splits == 0 {
		return nil
	}
	left.splits--
	var begun, reached, terms []*dag.Term
	for _, o := range p.Obstacles(s.Ground(goal)...) {
		switch {
		case o.Begun:
			begun, terms = append(begun, p.innermost(o.On)), append(terms, o.On)
		case p.reached(o.In):
			if _, under := p.B.Blocker(o.On); !under && !o.On.Refinable() && !p.reached(o.On) && p.settles(o) {
				begun = append(begun, o.On)
			}
			reached = append(reached, p.innermost(o.On))
		case !o.Recursive():
			begun = append(begun, p.innermost(o.On))
		}
	}
	var tried []*dag.Term
	for _, t := range slices.Concat(begun, reached, terms) {
		if len(tried) < mostWays && !slices.Contains(tried, t) && p.CanSplit(s, t) {
			tried = append(tried, t)
			if proof := p.split(c, s, goal, t, left); proof != nil {
				return proof
			}
		}
	}
	for _, i := range p.Alternatives(s, true) {
		if p.reached(s.Facts[i].Type) {
			if proof := p.Match(s, i, func(s *sequent.State) dag.Proof { return p.hypothesise(c, s, goal, left) }); proof != nil {
				return proof
			}
		}
	}
	return nil
}

// settles reports whether a call gives a constructor without fields, whichever constructor it is waiting for.
func (p *prover) settles(o sequent.Obstacle) bool {
	b := p.B
	typ := b.Whnf(b.TypeOf(o.On))
	data := typ.Datatype()
	return data != nil && data.Indices == 0 && !slices.ContainsFunc(data.Cons, func(con *core.Constructor) bool {
		result := b.Compute(p.Replaced(o.In, o.On, b.Construct(con, slices.Concat(typ.Args(), b.Fields(con, typ))...)))
		_, fields := result.Constructor()
		return !result.Constructed() || len(fields) > 0 || result.Kind == dag.Num && result.Base() != nil
	})
}

// reached reports whether a constructor is among the arguments of t that no type depends on.
func (p *prover) reached(t *dag.Term) bool {
	for i, part := range t.Parts {
		if part.Constructed() && p.B.Slots(t)[i] != dag.Fixed {
			return true
		}
	}
	return false
}

// innermost follows what t waits for, as far as that goes.
func (p *prover) innermost(t *dag.Term) *dag.Term {
	for {
		on, _ := p.B.Blocker(t)
		if on == nil {
			return t
		}
		t = on
	}
}

func (p *prover) split(c *scheme, s *sequent.State, goal, t *dag.Term, left effort) dag.Proof {
	return p.Split(s, goal, t, func(s *sequent.State) dag.Proof { return p.hypothesise(c, s, goal, left) })
}
