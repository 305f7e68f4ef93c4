package sequent

import (
	"slices"

	"delc/elab/internal/solver/dag"
	"delc/elab/internal/solver/rewrite"
	"delc/internal/core"
)

const (
	mostInstances = 40  // of one fact in one round
	mostAttempts  = 600 // at finding those
	mostGuesses   = 16  // for one variable, by its type alone
)

// opened is a function type with holes. Its variables are the holes that something depends on; the others are premises.
type opened struct {
	holes      []*dag.Term
	variable   []bool
	conclusion *dag.Term
	triggers   []*dag.Term // the calls that mention variables, each before its parts
}

// schema is a search for values of the variables of a function type.
type schema struct {
	*pool
	*opened
	values   []*dag.Term
	usual    []*dag.Term // not nil for an induction hypothesis
	blind    bool        // a variable may be guessed, even where a trigger gives it values
	witness  bool        // its variables are sought to prove its premises
	attempts int
}

func (o *pool) schema(typ *dag.Term) *schema {
	c := o.p.opening(typ)
	return &schema{pool: o, opened: c, values: make([]*dag.Term, len(c.holes))}
}

func (p *Prover) opening(typ *dag.Term) *opened {
	if c := p.opened[typ]; c != nil {
		return c
	}
	b, c := p.B, &opened{}
	p.opened[typ] = c
	c.holes, c.conclusion = rewrite.Telescope(b, typ)
	c.variable = make([]bool, len(c.holes))
	var parts []*dag.Term
	for i, hole := range c.holes {
		c.variable[i] = b.Occurs(hole, c.conclusion) ||
			slices.ContainsFunc(c.holes[i+1:], func(later *dag.Term) bool { return b.Occurs(hole, b.TypeOf(later)) })
		if !c.variable[i] {
			parts = append(parts, b.Compute(b.TypeOf(hole)))
		}
	}
	b.Walk(func(t *dag.Term) bool {
		if head := headOf(t); t.HasHole() && !t.Loose() && head != nil && !head.HasHole() && head.Kind != dag.Con && head.Global != core.Eq {
			c.triggers = append(c.triggers, t)
		}
		return t.HasHole()
	}, append(parts, b.Compute(c.conclusion))...)
	return c
}

// solve calls found for each choice of the variables, until it says yes. A variable takes its
// values from the terms that match a trigger; without any, it is guessed.
func (c *schema) solve(found func() bool) bool {
	b := c.p.B
	i := len(c.holes) - 1
	for i >= 0 && (!c.variable[i] || c.values[i] != nil) {
		i--
	}
	if c.attempts++; c.attempts > mostAttempts {
		return false
	}
	if i < 0 {
		return found()
	}
	hole, matched := c.holes[i], false
	var tried [][]*dag.Term
	next := func() bool {
		if c.values[i] == nil || slices.ContainsFunc(tried, func(old []*dag.Term) bool { return slices.Equal(old, c.values) }) {
			return false
		}
		matched, tried = true, append(tried, slices.Clone(c.values))
		return c.solve(found)
	}
	// A value is taken with its type, which may tell other variables.
	take := func(t *dag.Term) bool {
		if c.values[i] = t; rewrite.Match(b, b.TypeOf(hole), b.Current(b.TypeOf(t)), c.values, true, next) {
			return true
		}
		c.values[i] = nil
		return false
	}
	for _, t := range c.equated(hole) {
		if take(t) {
			return true
		}
	}
	var served []*dag.Term // of an induction hypothesis, a trigger that has matched stands for its parts
	for _, trigger := range c.triggers {
		if !b.Occurs(hole, trigger) || slices.ContainsFunc(served, func(whole *dag.Term) bool { return b.Occurs(trigger, whole) }) {
			continue
		}
		before := len(tried)
		for _, t := range c.byHead[headOf(trigger)] {
			if rewrite.Match(b, trigger, t, c.values, false, next) {
				return true
			}
		}
		if c.usual != nil && len(tried) > before {
			served = append(served, trigger)
		}
	}
	if i < len(c.usual) && c.usual[i] != nil {
		if take(b.Current(c.usual[i])) {
			return true
		}
	}
	if matched && !c.blind {
		return false
	}
	typ := b.Fill(b.TypeOf(hole), c.values)
	guesses := c.guesses(typ)
	if typ.HasHole() { // any variable may do, if its type matches
		guesses = slices.DeleteFunc(slices.Clone(c.terms), func(t *dag.Term) bool { return t.Kind != dag.Var || b.TypeOf(t) == b.Level })
	}
	if c.witness && typ == b.Nat {
		guesses = c.witnesses(guesses)
	}
	return slices.ContainsFunc(guesses, take)
}

// equated returns the terms that an equation among the premises would have a variable be.
func (c *schema) equated(hole *dag.Term) (terms []*dag.Term) {
	b := c.p.B
	for i, premise := range c.holes {
		if c.variable[i] {
			continue
		}
		b.Walk(func(t *dag.Term) bool {
			left, right := t.Sides()
			if left == hole {
				left, right = right, left
			}
			if right == hole && !left.HasHole() && !left.Loose() {
				terms = append(terms, left)
			}
			return t.HasHole()
		}, b.Fill(b.TypeOf(premise), c.values))
	}
	return terms
}

// join calls found for each way in which facts match the premises from the i-th on.
func (c *schema) join(i int, found func() bool) bool {
	b := c.p.B
	for i < len(c.holes) && c.variable[i] {
		i++
	}
	if i == len(c.holes) {
		return c.solve(found)
	}
	premise := b.Compute(b.TypeOf(c.holes[i]))
	return slices.ContainsFunc(c.s.Facts, func(h Hypothesis) bool {
		return h.Usual == nil && rewrite.Match(b, premise, h.Type, c.values, false, func() bool { return c.join(i+1, found) })
	})
}

// instance returns f with the values for its variables, as a function of its premises. It is computed,
// or the rule that f itself gives would rewrite it to nothing first.
func (c *schema) instance(f dag.Fact) dag.Fact {
	b := c.p.B
	args := slices.Clone(c.values)
	var premises []*dag.Term
	for i, hole := range c.holes {
		if !c.variable[i] {
			args[i] = b.Fresh("h", b.Fill(b.TypeOf(hole), c.values))
			premises = append(premises, args[i])
		}
	}
	return dag.Fact{Type: b.Compute(b.Forall(premises, b.Fill(c.conclusion, c.values))),
		Proof: dag.Lambda(premises, b.Apply(f, b.Proofs(args)...))}
}

// byConstructors returns f at each constructor for its first variable, if a call that is under way waits for that.
func (c *schema) byConstructors(f dag.Fact) (facts []dag.Fact) {
	b := c.p.B
	if !slices.ContainsFunc(c.triggers, func(t *dag.Term) bool {
		on, begun := b.Blocker(t)
		return begun && on == c.holes[0]
	}) {
		return nil
	}
	shapes, vars := c.p.shapes(b.TypeOf(c.holes[0]))
	for i, shape := range shapes {
		facts = append(facts, dag.Fact{Type: b.Compute(b.Forall(vars[i], b.Instantiate(f.Type.Parts[1], shape))),
			Proof: dag.Lambda(vars[i], b.Apply(f, b.Proof(shape)))})
	}
	return facts
}

// Instances returns new instances of the quantified facts, at the terms of the goal and the other facts,
// and a state that will not give them again. blind also tries terms that only have the right type.
func (p *Prover) Instances(s *State, goal *dag.Term, blind bool) (*State, []dag.Fact) {
	var o *pool
	var facts []dag.Fact
	next := s.copied()
	for _, h := range s.Facts {
		if h.Usual == nil && (h.Type.Kind != dag.Pi || !h.Type.Dependent()) {
			continue
		}
		if o == nil {
			o = p.pool(s, goal)
		}
		c, count := o.schema(h.Type), 0
		if c.usual = h.Usual; blind && h.Usual != nil { // or its instances would breed
			c.pool = p.pool(s.Only(func(Hypothesis) bool { return false }), goal)
		}
		var seen [][]*dag.Term
		found := func() bool {
			if slices.ContainsFunc(seen, func(old []*dag.Term) bool { return slices.Equal(old, c.values) }) {
				return false
			}
			seen = append(seen, slices.Clone(c.values))
			if f := c.instance(h.Fact); !slices.Contains(next.used, f.Type) {
				facts, next.used = append(facts, f), append(next.used, f.Type)
				count++
			}
			return count >= mostInstances
		}
		if h.Usual == nil && !slices.Contains(next.used, h.Type) {
			if cases := c.byConstructors(h.Fact); cases != nil {
				facts, next.used = append(facts, cases...), append(next.used, h.Type)
			}
		}
		if slices.Contains(c.variable, false) && c.join(0, found) {
			continue
		}
		c.blind, c.attempts = blind && h.Usual == nil, 0
		c.solve(found)
	}
	if facts == nil {
		return s, nil
	}
	return next, facts
}

// Construct proves a goal by a constructor of its datatype. prove is given the type of each field that is a proof.
func (p *Prover) Construct(s *State, goal *dag.Term, prove func(*dag.Term) dag.Proof) (proof dag.Proof) {
	b := p.B
	goal = b.Whnf(goal)
	data := goal.Datatype()
	if data == nil || data == core.Eq || data == core.Nat || len(data.Cons) == 0 || isOrder(data) && p.arithmetic {
		return nil
	}
	o := p.pool(s, goal)
	for _, con := range data.Cons {
		typ := b.TypeOf(b.Construct(con, goal.Args()[:data.Params]...))
		if proof = o.schema(typ).backward(goal, prove, func(args []dag.Proof) dag.Proof { return dag.Make(con, args...) }); proof != nil {
			break
		}
	}
	return proof
}

// Apply proves a goal by the i-th fact, a quantified one whose conclusion matches it.
func (p *Prover) Apply(s *State, i int, goal *dag.Term, prove func(*dag.Term) dag.Proof) dag.Proof {
	h, result := s.Facts[i], s.Facts[i].Type
	for result.Kind == dag.Pi {
		result = result.Parts[1]
	}
	if h.Type.Kind != dag.Pi || !h.Type.Dependent() || result.Head() != goal.Head() {
		return nil
	}
	return p.pool(s, goal).schema(h.Type).backward(goal, prove, func(args []dag.Proof) dag.Proof { return p.B.Apply(h.Fact, args...) })
}

func (c *schema) backward(goal *dag.Term, prove func(*dag.Term) dag.Proof, build func([]dag.Proof) dag.Proof) (proof dag.Proof) {
	b := c.p.B
	c.blind, c.witness = true, true
	failed := map[*dag.Term]bool{}
	rewrite.Match(b, b.Compute(c.conclusion), goal, c.values, true, func() bool {
		return c.solve(func() bool {
			args := make([]dag.Proof, len(c.holes))
			for i, hole := range c.holes {
				if c.variable[i] {
					args[i] = b.Proof(c.values[i])
					continue
				}
				premise := b.Fill(b.TypeOf(hole), c.values)
				if premise == goal || failed[premise] {
					return false
				}
				if args[i] = prove(premise); args[i] == nil {
					failed[premise] = true
					return false
				}
			}
			proof = build(args)
			return true
		})
	})
	return proof
}
