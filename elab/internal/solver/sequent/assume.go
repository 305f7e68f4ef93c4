package sequent

import (
	"slices"

	"delc/elab/internal/solver/dag"
	"delc/elab/internal/solver/rewrite"
	"delc/internal/core"
)

// Then is the rest of a search.
type Then func(*State) dag.Proof

// Assume adds facts to s, with all that plainly follows, and goes on; unless they contradict one another.
func (p *Prover) Assume(s *State, queue []Hypothesis, then Then) dag.Proof {
	b := p.B
	if len(queue) == 0 {
		return p.fire(s, then)
	}
	h, queue := queue[0], queue[1:]
	h.rules = nil
	if x := h.Term; x != nil && x.Kind == dag.Var && !slices.Contains(s.Vars, x) {
		s = s.copied()
		s.Vars = append(s.Vars, x)
	}
	if h.Usual != nil {
		h.Type = b.Compute(h.Type)
		return p.Assume(s.with(h), queue, then)
	}
	if !p.Informative(h.Type) || h.Term != nil && b.Current(h.Term).Constructed() && !h.spent {
		return p.Assume(s, queue, then)
	}
	if left, _ := b.Whnf(h.Type).Sides(); left != nil && h.data {
		if proof, done := p.unify(s, h, queue, then); done {
			return proof
		}
	}
	e := s.Rewriter().Normal(h.Type)
	if e.Proof == nil || h.data {
		if h.Type = b.Compute(h.Type); e.Proof == nil {
			return p.settle(s, h, queue, then)
		}
		s = s.with(h) // as it stands, it can still be matched on
	}
	normal, around := b.Share(dag.Fact{Type: e.To, Proof: b.Forward(e, h.Proof)})
	return around(p.settle(s, Hypothesis{Fact: normal, Name: h.Name, written: h.written, stated: h.stated, spent: h.spent}, queue, then))
}

// follow assumes facts that follow from h, before the rest of the queue.
func (p *Prover) follow(s *State, h Hypothesis, facts []dag.Fact, queue []Hypothesis, then Then) dag.Proof {
	var arounds []func(dag.Proof) dag.Proof
	var more []Hypothesis
	for _, f := range facts {
		name, around := p.B.Share(f)
		more, arounds = append(more, Hypothesis{Fact: name, Name: h.Name, written: h.written, stated: h.stated}), append(arounds, around)
	}
	proof := p.Assume(s, append(more, queue...), then)
	for _, around := range arounds {
		proof = around(proof)
	}
	return proof
}

// settle finds a place for a normal fact.
func (p *Prover) settle(s *State, h Hypothesis, queue []Hypothesis, then Then) dag.Proof {
	b := p.B
	if !h.data && slices.ContainsFunc(s.Facts, func(old Hypothesis) bool { return old.Type == h.Type && old.Usual == nil }) {
		return p.Assume(s, queue, then)
	}
	if in, _, ok := s.Rewriter().Find(rewrite.Refutes, h.Fact); ok {
		return p.Absurd(in.Fact(b))
	}
	if in, e, ok := s.Rewriter().Find(rewrite.Iff, h.Fact); ok && !h.spent && !slices.Contains(s.used, h.Type) {
		s = s.copied()
		s.used = append(s.used, h.Type)
		return p.follow(s, h, []dag.Fact{{Type: in.Other(b), Proof: p.across(in, 0, b.Forward(e, h.Proof))}}, queue, then)
	}
	shape := b.Whnf(h.Type)
	switch left, right := shape.Sides(); {
	case left != nil && shape != h.Type:
		h.Type = shape
		return p.Assume(s, append([]Hypothesis{h}, queue...), then)
	case left != nil:
		return p.equation(s, h, dag.Equation{From: left, To: right, Proof: h.Proof}, queue, then)
	case shape.Kind == dag.Pi:
		h.Type = b.Compute(shape)
		return p.function(s, h, queue, then)
	case shape.Datatype() != nil && shape.Datatype().Record && h.data && h.Term != nil:
		return p.Assume(s, append(p.fields(h, shape.Datatype().Cons[0]), queue...), then)
	case shape.Datatype() != nil && !h.spent:
		if cases := b.Cases(h.Fact); cases != nil && p.gains(h, shape, cases) {
			if h.spent = true; rewrite.Conjunction(b, shape) == nil {
				s = s.with(h)
			}
			return p.branch(s, cases, h.data, queue, then)
		}
	}
	return p.Assume(s.with(h), queue, then)
}

// fields returns the fields of a record that terms mention, such as an instance. It stays whole, so that rules about it match.
func (p *Prover) fields(h Hypothesis, con *core.Constructor) []Hypothesis {
	b := p.B
	fields := make([]Hypothesis, con.Fields)
	for i := range fields {
		field := b.Proj(h.Term, con, i)
		fields[i] = Hypothesis{Fact: b.Given(field), Name: h.Name, written: true, stated: h.stated}
		fields[i].data = b.Whnf(fields[i].Type).Datatype() != nil && b.Whnf(fields[i].Type).Datatype().Record
		for k := range i {
			fields[k].data = fields[k].data || b.Occurs(fields[k].Term, fields[i].Type)
		}
	}
	return fields
}

// gains reports whether matching on h, of the type typ, is simply a gain, and no choice to make.
func (p *Prover) gains(h Hypothesis, typ *dag.Term, cases *dag.Cases) bool {
	switch data := typ.Datatype(); {
	case len(cases.Branches) != 1:
		return len(cases.Branches) == 0
	case isOrder(data) && (p.arithmetic || data.Indices == 0):
		return false
	case data.Indices == 0:
		return !p.B.Recursive(data)
	}
	return !h.data && p.Inverts(typ, p.B.Cases(dag.Fact{Type: typ}))
}

// Inverts reports whether the indices of a family leave it one constructor at most, which teaches nothing about
// other variables, and whose fields of that family have smaller indices. cases are those of a plain elim on it.
func (p *Prover) Inverts(typ *dag.Term, cases *dag.Cases) bool {
	indices := typ.Args()[typ.Datatype().Params:]
	if len(cases.Branches) > 1 || slices.ContainsFunc(indices, (*dag.Term).Large) || !slices.ContainsFunc(indices, (*dag.Term).Constructed) ||
		slices.ContainsFunc(cases.Branches, (*dag.Branch).Refines) {
		return false
	}
	return p.B.Elim(cases, func(c *dag.Branch) dag.Proof {
		for _, x := range c.Fields {
			if field := p.B.Current(p.B.TypeOf(x)); field.Datatype() == typ.Datatype() && field.Size > typ.Size || field == typ {
				return nil
			}
		}
		return dag.Refl
	}) != nil
}

// across applies one direction of an instance of an Iff.
func (p *Prover) across(in rewrite.Instance, direction int, proof dag.Proof) dag.Proof {
	if proof == nil {
		return nil
	}
	iff := in.Fact(p.B)
	return p.B.Apply(dag.Fact{Proof: p.B.Field(iff, p.B.Whnf(iff.Type).Datatype().Cons[0], direction)}, proof)
}

// Absurd proves any goal from a fact that no constructor can have made.
func (p *Prover) Absurd(f dag.Fact) dag.Proof {
	return p.B.Elim(p.B.Cases(f), func(*dag.Branch) dag.Proof { return nil })
}

// branch goes on in each case, with the fields, and with the facts that what it learns has changed.
// mentioned says that the scrutinee is in the goal or in a type, as its fields then are.
func (p *Prover) branch(s *State, cases *dag.Cases, mentioned bool, queue []Hypothesis, then Then) dag.Proof {
	b := p.B
	return b.Elim(cases, func(c *dag.Branch) dag.Proof {
		var fresh []Hypothesis
		for i, x := range c.Fields {
			later := slices.ContainsFunc(c.Fields[i+1:], func(y *dag.Term) bool { return b.Occurs(x, b.TypeOf(y)) })
			fresh = append(fresh, p.Variable(x, later || mentioned))
		}
		next := s.copied()
		next.Facts = nil
		for _, h := range s.Facts {
			if b.Current(h.Type) == h.Type {
				next.Facts = append(next.Facts, h)
			} else {
				fresh = append(fresh, h)
			}
		}
		return p.Assume(next, append(fresh, queue...), then)
	})
}

// unify matches on an equation, if the kernel's rule settles it.
func (p *Prover) unify(s *State, h Hypothesis, queue []Hypothesis, then Then) (dag.Proof, bool) {
	cases := p.B.Cases(h.Fact)
	if cases == nil {
		return nil, false
	}
	return p.branch(s, cases, h.data, queue, then), true
}

// equation substitutes for a variable, takes constructors apart, or makes a rule.
func (p *Prover) equation(s *State, h Hypothesis, e dag.Equation, queue []Hypothesis, then Then) dag.Proof {
	b := p.B
	if e.From == e.To {
		return p.Assume(s, queue, then)
	}
	if proof, done := p.unify(s, h, queue, then); done {
		return proof
	}
	if parts := p.components(e); parts != nil {
		return p.follow(s, h, parts, queue, then)
	}
	if p.turns(e, h.written) {
		if e = b.Sym(e); e.To.Constructed() && !e.From.Constructed() { // the form that rules about facts expect
			return p.follow(s, h, []dag.Fact{{Type: b.Eq(b.TypeOf(e.To), e.From, e.To), Proof: e.Proof}}, queue, then)
		}
	}
	if !b.Occurs(e.From, e.To) {
		h.rules = []*rewrite.Rule{rewrite.Ground(b, h.Name, e)}
	} else if proof := p.cyclic(e); proof != nil {
		return proof
	}
	return p.overlap(s, h, queue, then)
}

// cyclic proves any goal from an equation that makes a term a part of itself. The kernel sees that of a variable.
func (p *Prover) cyclic(e dag.Equation) dag.Proof {
	b := p.B
	y := b.Fresh("y", b.TypeOf(e.From))
	h := b.Fresh("h", b.Eq(b.TypeOf(y), y, p.Replaced(e.To, e.From, y)))
	if cases := b.Cases(b.Given(h)); cases == nil || len(cases.Branches) > 0 {
		return nil
	}
	return p.Absurd(dag.Fact{Type: p.Falsity(), Proof: b.Cut([]*dag.Term{y, h}, p.Falsity(), p.Absurd(b.Given(h)), b.Proof(e.From), e.Proof)})
}

// turns reports whether an equation is to rewrite from right to left.
func (p *Prover) turns(e dag.Equation, written bool) bool {
	switch {
	case p.B.Occurs(e.From, e.To) || p.B.Occurs(e.To, e.From):
		return e.From.Size < e.To.Size && (!e.To.Constructed() || e.From.Constructed())
	case e.From.Constructed() != e.To.Constructed():
		return e.From.Constructed()
	case written && len(e.From.Parts) > 0 && len(e.To.Parts) > 0:
		p.Oriented = true
		return p.Backwards
	}
	return dag.Less(e.From, e.To)
}

// components returns the equations between the fields, if one constructor makes both sides.
func (p *Prover) components(e dag.Equation) (facts []dag.Fact) {
	b := p.B
	add := func(e dag.Equation) {
		facts = append(facts, dag.Fact{Type: b.Eq(b.TypeOf(e.From), e.From, e.To), Proof: e.Proof})
	}
	if e.From.Kind == dag.Num && e.To.Kind == dag.Num {
		add(b.Uncounted(e, e.From.N.Min(e.To.N)))
	} else if e.From.Constructed() {
		for _, i := range p.differing(e.From, e.To) {
			add(b.Injective(e, i))
		}
		// Where later fields depend on the first, that alone can be told equal.
		if con, fields := e.From.Constructor(); facts == nil && con != nil && con.Data.Record {
			if other := b.Proj(e.To, con, 0); other != fields[0] {
				add(dag.Equation{From: fields[0], To: other, Proof: b.Along([]dag.Equation{e},
					func(ys, _ []*dag.Term) *dag.Term { return b.Eq(b.TypeOf(fields[0]), fields[0], b.Proj(ys[0], con, 0)) }, dag.Refl)})
			}
		}
	}
	return facts
}

// differing returns the parts in which two terms of one form differ, provided that all are Free.
func (p *Prover) differing(s, t *dag.Term) (places []int) {
	if s.Kind != t.Kind || len(s.Parts) != len(t.Parts) || s.Kind == dag.Lam || s.Kind == dag.Pi || s.Index != t.Index || s.N.Cmp(t.N) != 0 ||
		s.Global != t.Global || s.Con != t.Con || s.Kind == dag.App && s.Head() != t.Head() {
		return nil
	}
	if (s.Kind == dag.Proj || s.Kind == dag.Case) && !p.B.Conv(p.B.TypeOf(s.Parts[scrutinee(s)]), p.B.TypeOf(t.Parts[scrutinee(s)])) {
		return nil
	}
	for i, part := range s.Parts {
		switch {
		case part == t.Parts[i]:
		case p.B.Slots(s)[i] == dag.Free:
			places = append(places, i)
		case !p.B.Conv(part, t.Parts[i]):
			return nil
		}
	}
	return places
}

func scrutinee(t *dag.Term) int {
	if t.Kind == dag.Case {
		return dag.CaseScrut
	}
	return 0
}

// overlap adds a fact with rules, and takes up again the facts that those rewrite.
func (p *Prover) overlap(s *State, h Hypothesis, queue []Hypothesis, then Then) dag.Proof {
	next := s.with(h)
	var again []Hypothesis
	for i := len(s.Facts) - 1; i >= 0; i-- {
		old := s.Facts[i]
		// The result of a rule is rewritten anyway, so only arithmetic and constructors need it brought up to date.
		watched := old.Type
		if len(old.rules) == 1 && len(h.rules) == 1 && h.rules[0].Right != nil && old.rules[0].Right == h.rules[0].Left && !h.rules[0].Right.Constructed() && !p.Arithmetical(old.Type) {
			watched = old.rules[0].Left
		}
		reached := func(rule *rewrite.Rule) bool { return s.Rewriter().MayRewrite(rule, watched) }
		if old.Type.Kind == dag.Pi || old.Usual != nil || old.data || !slices.ContainsFunc(h.rules, reached) {
			continue
		}
		if rest := next.Without(i); rest.Rewriter().Normal(old.Type).To != old.Type {
			old.written = false
			next, again = rest, append(again, old)
		}
	}
	return p.Assume(next, append(again, queue...), then)
}

// Implication returns the premise and the conclusion, if typ is a function type that quantifies over nothing.
func (p *Prover) Implication(typ *dag.Term) (premise, conclusion *dag.Term) {
	if typ.Kind != dag.Pi || typ.Dependent() {
		return nil, nil
	}
	return typ.Parts[0], typ.Parts[1]
}

// function settles a fact of a function type. A premise that is a connective is taken apart:
// there is one new fact for each of its constructors.
func (p *Prover) function(s *State, h Hypothesis, queue []Hypothesis, then Then) dag.Proof {
	b := p.B
	result := h.Type
	for result.Kind == dag.Pi {
		result = result.Parts[1]
	}
	if h.data && result.Datatype() != core.Eq && !rewrite.IsEmpty(result) {
		return p.Assume(s, queue, then)
	}
	premise, conclusion := p.Implication(h.Type)
	if premise == nil {
		h.rules = rewrite.Compile(b, h.Name, h.Fact)
		return p.overlap(s, h, queue, then)
	}
	premise = b.Whnf(premise)
	data := premise.Datatype()
	if data == nil || data.Indices > 0 || isArithmetic(data) || b.Recursive(data) || !p.Informative(premise) {
		return p.Assume(s.with(h), queue, then)
	}
	var facts []dag.Fact
	for _, con := range data.Cons {
		fields := b.Fields(con, premise)
		facts = append(facts, dag.Fact{Type: b.Forall(fields, conclusion),
			Proof: dag.Lambda(fields, b.Apply(h.Fact, dag.Make(con, b.Proofs(fields)...)))})
	}
	return p.follow(s, h, facts, queue, then)
}

// fire applies an implication whose premise is at hand, if there is one.
func (p *Prover) fire(s *State, then Then) dag.Proof {
	for i, h := range s.Facts {
		premise, _ := p.Implication(h.Type)
		if premise == nil || h.Usual != nil {
			continue
		}
		var proof dag.Proof
		if p.B.Whnf(premise).Kind == dag.Pi {
			proof = s.assumption(premise)
		} else {
			proof = p.prove(s, premise, p.obvious, false)
		}
		if proof != nil {
			return p.Detach(s, i, proof, then)
		}
	}
	return then(s)
}

// Detach replaces the i-th fact, an implication, by its conclusion.
func (p *Prover) Detach(s *State, i int, premise dag.Proof, then Then) dag.Proof {
	h := s.Facts[i]
	return p.follow(s.Without(i), h, []dag.Fact{{Type: h.Type.Parts[1], Proof: p.B.Apply(h.Fact, premise)}}, nil, then)
}

// Derive assumes facts that follow from those of s.
func (p *Prover) Derive(s *State, facts []dag.Fact, then Then) dag.Proof {
	return p.follow(s, Hypothesis{}, facts, nil, then)
}
