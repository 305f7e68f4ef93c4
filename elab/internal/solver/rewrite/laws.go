package rewrite

import (
	"slices"

	"delc/elab/internal/solver/dag"
)

// laws says that an operation is associative, commutative or both.
type laws struct {
	op          *dag.Term
	assoc, comm *Rule
}

// join returns the operands under the operation, grouped to the right.
func (l *laws) join(b *dag.Book, operands []*dag.Term) *dag.Term {
	t := operands[len(operands)-1]
	for _, x := range slices.Backward(operands[:len(operands)-1]) {
		t = b.App(l.op, x, t)
	}
	return t
}

// lawsOf returns the laws of the operation that t is a call of, or nil if it has none.
func (r *Rewriter) lawsOf(t *dag.Term) *laws {
	if t.Kind != dag.App {
		return nil
	}
	shelf := r.shelf(t)
	if !r.ownLaws && (shelf == nil || shelf.laws == nil) {
		return nil
	}
	op, x, y := operands(r.B, t)
	if op == nil {
		return nil
	}
	if l, known := r.laws[op]; known {
		return l
	}
	rules := r.local[symbolOf(t)]
	if shelf != nil {
		rules = slices.Concat(rules, r.rules(shelf.laws))
	}
	l := &laws{op: op}
	for _, rule := range rules {
		switch {
		case rule.Kind == comm && l.comm == nil && r.byLaw(rule, t) != nil:
			l.comm = rule
		case rule.Kind == assoc && l.assoc == nil && r.B.Conv(r.B.TypeOf(t), r.B.TypeOf(x)) && r.byLaw(rule, r.B.App(op, t, y)) != nil:
			l.assoc = rule
		}
	}
	if l.assoc == nil && l.comm == nil {
		l = nil
	}
	r.laws[op] = l
	return l
}

// byLaw rewrites t as it stands, or returns nil.
func (r *Rewriter) byLaw(law *Rule, t *dag.Term) *dag.Equation {
	in := Instance{law, make([]*dag.Term, len(law.holes))}
	if !Match(r.B, law.Left, t, in.values, false, func() bool { return r.complete(in, 0, nil) }) {
		return nil
	}
	e := in.equation(r.B, t)
	return &e
}

// before is the order of operands. Constructors come first, where they let the operation compute.
func before(x, y *dag.Term) bool {
	if x.Constructed() != y.Constructed() {
		return x.Constructed()
	}
	return dag.Less(x, y)
}

// arrange takes a step towards operands that are grouped to the right and in order, or returns nil.
func (r *Rewriter) arrange(t *dag.Term) *dag.Equation {
	b, l := r.B, r.lawsOf(t)
	if l == nil {
		return nil
	}
	_, x, y := operands(b, t)
	if op, _, _ := operands(b, x); op == l.op && l.assoc != nil {
		return r.byLaw(l.assoc, t)
	}
	if l.comm == nil {
		return nil
	}
	op, first, rest := operands(b, y)
	if op != l.op || l.assoc == nil {
		if before(y, x) {
			return r.byLaw(l.comm, t)
		}
		return nil
	}
	if !before(first, x) {
		return nil
	}
	// x (first rest) = (x first) rest = (first x) rest = first (x rest)
	pair := b.App(op, x, first)
	grouped := b.App(op, pair, rest)
	group, swap, ungroup := r.byLaw(l.assoc, grouped), r.byLaw(l.comm, pair), r.byLaw(l.assoc, b.App(op, b.App(op, first, x), rest))
	if group == nil || swap == nil || ungroup == nil {
		return nil
	}
	e := b.Trans(b.Trans(b.Sym(*group), b.Within(grouped, len(grouped.Parts)-2, *swap)), *ungroup)
	return &e
}

// arranged returns t with the operands in order throughout, and nothing else done.
func (r *Rewriter) arranged(t *dag.Term) dag.Equation {
	if e, known := r.ordered[t]; known {
		return e
	}
	b, e := r.B, dag.Same(t)
	if t.Kind != dag.Lam && t.Kind != dag.Pi {
		parts := make([]dag.Equation, len(t.Parts))
		for i, p := range t.Parts {
			if parts[i] = dag.Same(p); b.Slots(t)[i] == dag.Free {
				parts[i] = r.arranged(p)
			}
		}
		e = b.Congruence(t, parts)
	}
	if step := r.arrange(e.To); step != nil {
		e = b.Trans(b.Trans(e, *step), r.arranged(step.To))
	}
	r.ordered[t] = e
	return e
}

// rearrangement proves that two terms differ only in the order and grouping of operands, or returns nil.
func (r *Rewriter) rearrangement(from, to *dag.Term) *dag.Equation {
	e := dag.Equation{From: from, To: to}
	if from != to {
		there, back := r.arranged(from), r.arranged(to)
		if !r.B.Conv(there.To, back.To) {
			return nil
		}
		e = r.B.Trans(there, r.B.Sym(back))
	}
	return &e
}

// MayRewrite reports whether a rule may apply somewhere in t. It is quick, and errs towards yes.
func (r *Rewriter) MayRewrite(rule *Rule, t *dag.Term) bool {
	if !r.B.Occurs(rule.Left.Head(), t) {
		return rule.Left.HasHole() && len(rule.Left.Head().Parts) > 0
	}
	return rule.Left.HasHole() || r.B.Occurs(rule.Left, t) || r.lawsOf(rule.Left) != nil
}
