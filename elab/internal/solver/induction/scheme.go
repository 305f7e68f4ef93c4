package induction

import (
	"slices"

	"delc/elab/internal/solver/dag"
	"delc/elab/internal/solver/rewrite"
	"delc/elab/internal/solver/sequent"
	"delc/internal/core"
)

// scheme is one fix. A call of it has a smaller first variable; or the same first, and a smaller second.
type scheme struct {
	self          *dag.Term   // nil outside any fix
	vars          []*dag.Term // its parameters, the premises too
	first, second int         // positions in vars; the second is negative until some other variable has been split
	// outer is the fix that this one stands in, if its first variable is a part of that one's. It may call that too.
	outer *scheme
}

// induct proves a statement by a fix, trying each variable that seems to matter.
func (p *prover) induct(statement *dag.Term, on []int, depth int, outer *scheme) dag.Proof {
	b := p.B
	c := scheme{self: b.Fresh("ih", statement), outer: outer}
	goal := statement
	var facts []sequent.Hypothesis
	for goal.Kind == dag.Pi {
		mentioned := goal.Dependent()
		var x *dag.Term
		x, goal = b.Open(goal)
		c.vars, facts = append(c.vars, x), append(facts, p.Variable(x, mentioned))
	}
	rules := len(p.rules)
	return dag.Fix(c.self, dag.Lambda(c.vars, p.Assume(p.Empty(), slices.Concat(p.rules, facts), func(s *sequent.State) dag.Proof {
		if on == nil {
			on = p.candidates(s, c.vars, s.Rewriter().Normal(goal).To)
		}
		for _, i := range on {
			if x := c.vars[i]; b.Current(x) == x && p.CanSplit(s, x) {
				attempt := c
				attempt.first, attempt.second = i, -1
				if proof := p.split(&attempt, s, goal, x, effort{depth, mostSplits, rules}); proof != nil {
					return proof
				}
			}
		}
		return p.closes(s, goal)
	})))
}

// candidates returns the positions of the variables to recurse on, the most promising first: those that most
// calls wait for and fewest only pass on, then proofs of recursive relations, and failing those any others.
func (p *prover) candidates(s *sequent.State, vars []*dag.Term, goal *dag.Term) (on []int) {
	const waited, proof = 3, 2
	b := p.B
	score := map[*dag.Term]int{}
	wanted := map[*dag.Term]bool{}
	for _, o := range p.Obstacles(s.Ground(goal)...) {
		score[o.On] += waited
		wanted[o.On] = true
		for _, arg := range o.In.Args() {
			if arg != o.On {
				score[arg]--
			}
		}
	}
	var others []int
	for i, x := range vars {
		typ := b.TypeOf(x)
		if typ == b.Level {
			continue
		}
		data := b.Whnf(typ).Datatype()
		switch {
		case data == nil || !b.Recursive(data):
		case wanted[x]:
			on = append(on, i)
		case data.Indices > 0 && !slices.ContainsFunc(s.Ground(goal), func(t *dag.Term) bool { return b.Occurs(x, t) }):
			on, score[x] = append(on, i), proof
		default:
			others = append(others, i)
		}
	}
	slices.SortStableFunc(on, func(i, k int) int { return score[vars[k]] - score[vars[i]] })
	if left, _ := goal.Sides(); left == nil || on == nil {
		on = append(on, others...)
	}
	return on
}

// inward proves a conjecture by a fix inside that of c, on a part of its variable that has another datatype:
// the list of the subtrees, or the other type of a mutual group.
func (p *prover) inward(c *scheme, conjecture sequent.Conjecture, depth int) dag.Proof {
	if c.self == nil || c.outer != nil && c.outer.outer != nil {
		return nil
	}
	b := p.B
	own := p.datatype(c.vars[c.first])
	parts, _ := p.parts(c.vars[c.first])
	binders := b.Variables(conjecture.Parts()...)
	for _, premise := range conjecture.Premises {
		binders = append(binders, premise.Term)
	}
	for i, x := range binders {
		if !slices.Contains(parts, x) || b.TypeOf(x).Kind == dag.Pi {
			continue
		}
		data := p.datatype(x)
		if data == nil || data == own || !b.Recursive(data) {
			continue
		}
		leadsBack := data.Mutual && own.Mutual || b.Occurs(b.Const(own), b.TypeOf(x)) || b.Mentions(data, own)
		if !leadsBack {
			continue
		}
		statement := p.Statement(conjecture)
		if proof := p.induct(statement, []int{i}, depth, c); proof != nil {
			return p.Use(conjecture, dag.Fact{Type: statement, Proof: proof})
		}
	}
	return nil
}

// datatype returns the datatype of x, or of its results if it is a function; or nil.
func (p *prover) datatype(x *dag.Term) *core.Global {
	typ := p.B.TypeOf(x)
	if typ == p.B.Level {
		return nil
	}
	for typ = p.B.Whnf(typ); typ.Kind == dag.Pi; {
		typ = typ.Parts[1]
	}
	return typ.Datatype()
}

// parts returns the variables inside the constructors that x has been split into.
// plain says that there is nothing else in it.
func (p *prover) parts(x *dag.Term) (parts []*dag.Term, plain bool) {
	b := p.B
	if !b.Current(x).Constructed() {
		return nil, false
	}
	plain = true
	for todo := []*dag.Term{b.Current(x)}; len(todo) > 0; todo = todo[1:] {
		switch t := todo[0]; {
		case t.Kind == dag.Num:
			todo = append(todo, t.Parts...)
		case t.Constructed():
			_, fields := t.Constructor()
			todo = append(todo, fields...)
		case t.Refinable():
			parts = append(parts, t)
		default:
			plain = false
		}
	}
	return parts, plain
}

// hypothesise adds the induction hypotheses that a split has made available, and goes on. Each is bound by a let
// at once, while its part is a plain variable, so that the termination check sees it as one.
func (p *prover) hypothesise(c *scheme, s *sequent.State, goal *dag.Term, left effort) dag.Proof {
	b := p.B
	var facts []sequent.Hypothesis
	var arounds []func(dag.Proof) dag.Proof
	add := func(of *scheme, position int, part *dag.Term) {
		if p.datatype(part) != p.datatype(of.vars[position]) || slices.ContainsFunc(s.Facts, func(h sequent.Hypothesis) bool { return h.About == part }) {
			return
		}
		if h, ok := p.hypothesis(of, position, part, of == c); ok {
			var around func(dag.Proof) dag.Proof
			h.Fact, around = b.Share(h.Fact)
			facts, arounds = append(facts, h), append(arounds, around)
		}
	}
	if c.self != nil {
		parts, plain := p.parts(c.vars[c.first])
		for of := c; of != nil; of = of.outer {
			for _, part := range parts {
				add(of, of.first, part)
			}
		}
		for i, x := range c.vars {
			if i == c.first || c.second >= 0 && i != c.second || !plain || b.Occurs(x, b.TypeOf(c.vars[c.first])) {
				continue
			}
			inner, _ := p.parts(x)
			for _, part := range inner {
				if c.second < 0 && p.datatype(part) == p.datatype(x) && p.recursesOnBoth(s.Rewriter().Normal(goal).To, b.Current(c.vars[c.first]), part) {
					c.second = i
				}
				if c.second == i {
					add(c, i, part)
				}
			}
		}
	}
	proof := p.Assume(s, facts, func(s *sequent.State) dag.Proof { return p.prove(c, s, goal, left) })
	for _, around := range arounds {
		proof = around(proof)
	}
	return proof
}

// recursesOnBoth reports whether some call in the goal has both terms among its arguments.
func (p *prover) recursesOnBoth(goal, first, part *dag.Term) (found bool) {
	first = p.B.Compute(first)
	p.B.Walk(func(t *dag.Term) bool {
		found = found || t.Definition() != nil && slices.Contains(t.Args(), first) && slices.Contains(t.Args(), part)
		return !found
	}, goal)
	return found
}

// hypothesis returns the fix applied to a part at one position, as a function of the other arguments. A part that is
// a function stands for each of its results. In the fix's own body, types and functions stay as they are,
// since a call seldom changes them.
func (p *prover) hypothesis(c *scheme, position int, part *dag.Term, own bool) (h sequent.Hypothesis, ok bool) {
	b := p.B
	h = sequent.Hypothesis{Usual: []*dag.Term{}, About: part}
	var free []*dag.Term
	for b.Whnf(b.TypeOf(part)).Kind == dag.Pi {
		x := b.Fresh("x", b.Domain(part))
		part, free, h.Usual = b.App(part, x), append(free, x), append(h.Usual, nil)
	}
	fixed := map[int]*dag.Term{c.first: c.vars[c.first]}
	fixed[position] = part
	holes := make([]*dag.Term, len(c.vars))
	values := make([]*dag.Term, len(c.vars))
	typ := b.TypeOf(c.self)
	dependent := make([]bool, len(holes))
	for i := range holes {
		holes[i], dependent[i] = b.NewHole(i, typ.Name, typ.Parts[0]), typ.Dependent()
		typ = b.Instantiate(typ.Parts[1], holes[i])
	}
	for i, hole := range holes {
		if x := fixed[i]; x != nil {
			values[i] = x
			if !rewrite.Match(b, b.Compute(b.TypeOf(hole)), b.Compute(b.TypeOf(x)), values, true, func() bool { return true }) {
				return h, false
			}
		}
	}
	for i, hole := range holes {
		if values[i] != nil {
			continue
		}
		of := b.Fill(b.TypeOf(hole), values)
		if own && dependent[i] && (of == b.Level || of.Kind == dag.Pi || of.Kind == dag.Sort) && b.Compute(of) == b.Compute(b.TypeOf(c.vars[i])) {
			values[i] = c.vars[i]
			continue
		}
		values[i] = b.Fresh(hole.Name, b.Current(of))
		free, h.Usual = append(free, values[i]), append(h.Usual, nil)
		if own {
			h.Usual[len(free)-1] = c.vars[i]
		}
	}
	h.Fact = dag.Fact{Type: b.Forall(free, b.Fill(typ, values)), Proof: dag.Lambda(free, b.Apply(b.Given(c.self), b.Proofs(values)...))}
	return h, true
}
