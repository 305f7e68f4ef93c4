package induction

import (
	"slices"

	"delc/elab/internal/solver/dag"
	"delc/elab/internal/solver/rewrite"
	"delc/elab/internal/solver/sequent"
	"delc/internal/core"
)

const (
	mostPatterns = 14 // explored for one case
	mostGrowth   = 3  // by which the right side of a rule may be larger than its left
)

// explore looks for a rule that rewrites a stuck call of the goal, and proves it. It reports whether it has added one.
func (p *prover) explore(s *sequent.State, goal *dag.Term, depth int) bool {
	b := p.B
	roots := s.Ground(goal)
	obstacles := p.Obstacles(roots...)
	var patterns []*dag.Term
	for _, shape := range []shape{{}, {constructors: true}, {calls: true}, {constructors: true, calls: true, outer: true}, {constructors: true, calls: true}} {
		for _, o := range obstacles {
			if g := o.In.Definition(); g != nil && !isArithmetic(g) {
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
		if statement != nil && p.adopt(statement, depth) {
			return true
		}
	}
	return false
}

// isArithmetic reports whether g is an operation on numbers, whose laws arith knows.
func isArithmetic(g *core.Global) bool {
	return g.Module.Name == "Std.Nat" && g.Name != "factorial" || g.Module.Name == "Std.Int"
}

// adopt proves a statement and makes a rule of it, unless it is one already.
func (p *prover) adopt(statement *dag.Term, depth int) bool {
	if slices.ContainsFunc(p.rules, func(h sequent.Hypothesis) bool { return h.Type == statement }) {
		return false
	}
	lemma := p.lemma(statement, nil, depth)
	if lemma != nil {
		p.rules = append(p.rules, sequent.Hypothesis{Fact: *lemma})
	}
	return lemma != nil
}

// findLaws adopts associativity and commutativity for the operations that the goal has more than one call of.
func (p *prover) findLaws(goal *dag.Term, depth int) {
	b := p.B
	count := map[*dag.Term]int{}
	var ops []*dag.Term
	p.Subterms(func(t *dag.Term) {
		if g, n := t.Definition(), len(t.Parts); g != nil && !dag.InStd(g) && g.Rec && n > 2 && b.Slots(t)[n-2] == dag.Free && b.Slots(t)[n-1] == dag.Free {
			op, typ := b.App(t.Parts[0], t.Parts[1:n-2]...), b.Compute(b.TypeOf(t))
			if b.Compute(b.TypeOf(t.Parts[n-2])) == typ && b.Compute(b.TypeOf(t.Parts[n-1])) == typ {
				if count[op]++; count[op] == 2 {
					ops = append(ops, op)
				}
			}
		}
	}, goal)
	for _, op := range ops {
		typ := b.Compute(b.Domain(op))
		x, y, z := b.Fresh("x", typ), b.Fresh("y", typ), b.Fresh("z", typ)
		for _, law := range []*dag.Term{
			b.Eq(typ, b.App(op, b.App(op, x, y), z), b.App(op, x, b.App(op, y, z))),
			b.Eq(typ, b.App(op, x, y), b.App(op, y, x)),
		} {
			if c := (sequent.Conjecture{Goal: law}); p.plausible(c) {
				p.adopt(p.Statement(c), depth)
			}
		}
	}
}

// shape says what a pattern keeps of the arguments of a call.
type shape struct {
	constructors bool
	calls        bool // the one that it waits for
	outer        bool // constructors are not kept inside that one
}

// pattern returns a call with variables for what the shape does not keep; or nil if it has nothing of that shape.
func (p *prover) pattern(call *dag.Term, keep shape) *dag.Term {
	b := p.B
	names := map[*dag.Term]*dag.Term{}
	found, within := shape{outer: keep.outer}, false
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
		case t.Constructed() && keep.constructors && (!within || !keep.outer):
			found.constructors = true
			return inside(t)
		case t == on && t.Definition() != nil && keep.calls && !found.calls:
			found.calls, within = true, true
			defer func() { within = false }()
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
		if !loops && p.simpler(right, left) && len(b.Variables(c.Goal)) == len(holes) && p.plausible(c) {
			statement = p.Statement(c)
			if isGeneral(left) && !b.Occurs(left.Head(), right) {
				p.replaced[left.Head()] = true
			}
		}
		return statement != nil
	})
	return statement
}

// isGeneral reports whether no argument of a call is a call or has a constructor's fields.
func isGeneral(call *dag.Term) bool {
	return !slices.ContainsFunc(call.Args(), func(t *dag.Term) bool {
		return t.Definition() != nil || t.Head().Kind == dag.Con || t.Base() != nil && t.Kind == dag.Num
	})
}

// simpler reports whether rewriting left to right is a gain. It is none if it brings in a function that another rule
// is to replace, an elim that left has not earned by a constructor, or a constant for an accumulator to start from.
func (p *prover) simpler(right, left *dag.Term) bool {
	gain := right.Size <= 2*left.Size+8
	p.Subterms(func(t *dag.Term) {
		if p.replaced[t.Head()] && t.Head() != left.Head() || t.Kind == dag.Case && !p.reachedWithin(left) || isGeneral(left) && t.Definition() != nil &&
			!isArithmetic(t.Definition()) && p.reached(t) {
			gain = false
		}
	}, right)
	return gain
}

// reachedWithin reports whether a constructor is stuck inside a call that t waits for.
func (p *prover) reachedWithin(t *dag.Term) bool {
	on, _ := p.B.Blocker(t)
	return on != nil && on.Definition() != nil && p.reached(on)
}
