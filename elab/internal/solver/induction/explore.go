package induction

import (
	"slices"

	"delc/elab/internal/solver/dag"
	"delc/elab/internal/solver/rewrite"
	"delc/elab/internal/solver/sequent"
)

const (
	mostPatterns = 12 // explored for one case
	mostGrowth   = 3  // by which the right side of a rule may be larger than its left
)

// explore looks for a rule that rewrites a stuck call of the goal, and proves it. It reports whether it has added one.
func (p *prover) explore(s *sequent.State, goal *dag.Term, depth int) bool {
	b := p.B
	roots := s.Ground(goal)
	obstacles := p.Obstacles(roots...)
	var patterns []*dag.Term
	for _, shape := range []shape{{constructors: true}, {constructors: true, calls: true}, {calls: true}, {}} {
		for _, o := range obstacles {
			if o.In.Definition() != nil {
				patterns = append(patterns, p.pattern(o.In, shape))
			}
		}
	}
	var seen []*dag.Term
	var operations []*dag.Term
	for _, left := range patterns {
		if left == nil || len(seen) == mostPatterns {
			continue
		}
		key := p.Statement(sequent.Conjecture{Goal: b.Eq(b.TypeOf(left), left, left)})
		if slices.Contains(seen, key) {
			continue
		}
		seen = append(seen, key)
		statement, known := p.explored[key]
		if !known {
			if operations == nil {
				operations = p.operations(roots)
			}
			statement = p.conjectureFor(s, left, operations)
			p.explored[key] = statement
		}
		if statement == nil || slices.ContainsFunc(p.rules, func(h sequent.Hypothesis) bool { return h.Type == statement }) {
			continue
		}
		if lemma := p.lemma(statement, nil, depth); lemma != nil {
			p.rules = append(p.rules, sequent.Hypothesis{Fact: *lemma, Name: "a lemma that it found"})
			return true
		}
	}
	return false
}

// shape says what a pattern keeps of the arguments of a call.
type shape struct {
	constructors bool
	calls        bool // the one that it waits for
}

// pattern returns a call with variables for what the shape does not keep; or nil if it has nothing of that shape.
func (p *prover) pattern(call *dag.Term, keep shape) *dag.Term {
	b := p.B
	names := map[*dag.Term]*dag.Term{}
	var found shape
	on, _ := b.Blocker(call)
	var argument, inside func(t *dag.Term) *dag.Term
	inside = func(t *dag.Term) *dag.Term {
		parts := slices.Clone(t.Parts)
		for i, part := range parts {
			if b.Slots(t)[i] == dag.Free {
				parts[i] = argument(part)
			}
		}
		return b.With(t, parts)
	}
	argument = func(t *dag.Term) *dag.Term {
		switch {
		case t.Constructed() && keep.constructors:
			found.constructors = true
			return inside(t)
		case t == on && t.Definition() != nil && keep.calls && !found.calls:
			found.calls = true
			return inside(t)
		case names[t] != nil && keep.constructors:
			found.constructors = true // a variable twice is as telling
		default:
			names[t] = b.Fresh("x", b.Compute(b.TypeOf(t)))
		}
		return names[t]
	}
	if left := inside(call); found == keep && b.Compute(left) == left {
		return left
	}
	return nil
}

// operations returns a call of each function in the terms, and in what those unfold to.
func (p *prover) operations(terms []*dag.Term) (calls []*dag.Term) {
	b := p.B
	var forms []*dag.Term // the calls without their operands
	collect := func(t *dag.Term) {
		if t.Kind != dag.App || t.Datatype() != nil || t.Constructed() || t.Head().Kind != dag.Const {
			return
		}
		parts := slices.Clone(t.Parts)
		for i := range parts {
			if b.Slots(t)[i] == dag.Free {
				parts[i] = b.Zero
			}
		}
		if form := b.With(t, parts); !slices.Contains(forms, form) {
			forms, calls = append(forms, form), append(calls, t)
		}
	}
	p.Subterms(collect, terms...)
	for _, call := range calls {
		call = p.pattern(call, shape{})
		if call == nil {
			continue
		}
		on, _ := b.Blocker(call)
		if on == nil || !on.Refinable() {
			continue
		}
		typ := b.Whnf(b.TypeOf(on))
		for _, con := range typ.Datatype().Cons {
			if con.Data.Indices == 0 {
				made := b.Construct(con, slices.Concat(typ.Args(), b.Fields(con, typ))...)
				p.Subterms(collect, b.Compute(p.Replaced(call, on, made)))
			}
		}
	}
	return calls
}

// conjectureFor returns the statement that left equals the smallest term that the tests cannot tell from it, and
// that it may be rewritten to; or nil.
func (p *prover) conjectureFor(s *sequent.State, left *dag.Term, operations []*dag.Term) (statement *dag.Term) {
	b := p.B
	holes, pattern := rewrite.Telescope(b, b.Forall(b.Variables(left), b.Eq(b.TypeOf(left), left, left)))
	pattern, _ = pattern.Sides()
	p.enumerate(left, operations, func(right *dag.Term) bool {
		right = s.Rewriter().Normal(right).To
		loops := false
		b.Walk(func(t *dag.Term) bool {
			loops = loops || t.Head() == left.Head() && !t.Loose() && (t == left || t != right || t.Size != left.Size) &&
				rewrite.Match(b, pattern, t, make([]*dag.Term, len(holes)), false, func() bool { return true })
			return !loops
		}, right)
		c := sequent.Conjecture{Goal: b.Eq(b.Compute(b.TypeOf(left)), left, right)}
		if !loops && len(b.Variables(c.Goal)) == len(holes) && p.plausible(c) {
			statement = p.Statement(c)
		}
		return statement != nil
	})
	return statement
}
