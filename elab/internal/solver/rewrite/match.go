package rewrite

import (
	"iter"
	"math/bits"
	"slices"

	"delc/elab/internal/solver/dag"
)

const (
	matchCost = 4
	// widest is the most operands among which a hole takes every choice. Of more, it takes one or all.
	widest = 6
)

// task is a list of patterns to match, each with its term.
type task struct {
	pattern, term *dag.Term
	fixed         bool // they need only be equal by computation
	next          *task
}

// matcher finds values for holes. It backtracks, and so calls accept for each match until that says yes.
type matcher struct {
	b      *dag.Book
	laws   func(*dag.Term) *laws // nil for a match that respects none
	values []*dag.Term
	accept func() bool

	top        *dag.Term   // the term of which some operands may be left over
	rest       []*dag.Term // those
	rearranged bool
}

// Match calls accept with each extension of values that makes a pattern equal to a term, until it says yes.
// computing has parts without holes compared by computation throughout, and not only where types depend on them.
func Match(b *dag.Book, pattern, term *dag.Term, values []*dag.Term, computing bool, accept func() bool) bool {
	m := matcher{b: b, values: values, accept: accept}
	return m.run(&task{pattern, term, computing, nil}, nil)
}

// run matches todo and then later, which has what is best compared once more holes are known.
func (m *matcher) run(todo, later *task) bool {
	b := m.b
	b.Spend(matchCost)
	if todo == nil {
		return m.resume(later)
	}
	p, t, rest := todo.pattern, todo.term, todo.next
	switch {
	case p == t:
		return m.run(rest, later)
	case p.Kind == dag.Hole:
		return m.bind(p, t, func() bool { return m.run(rest, later) })
	case todo.fixed || p.Head().Kind == dag.Hole:
		return m.run(rest, &task{p, t, todo.fixed, later})
	}
	return m.rigid(p, t, false, rest, later)
}

func (m *matcher) bind(hole, t *dag.Term, then func() bool) bool {
	if known := m.values[hole.Index]; known != nil {
		return m.b.Conv(known, t) && then()
	}
	if t.Loose() {
		return false
	}
	if m.values[hole.Index] = t; then() {
		return true
	}
	m.values[hole.Index] = nil
	return false
}

// resume takes up a pattern that was put off.
func (m *matcher) resume(later *task) bool {
	if later == nil {
		return m.accept()
	}
	b, t := m.b, later.term
	p := b.Fill(later.pattern, m.values)
	switch head := p.Head(); {
	case !p.HasHole() && (later.fixed || !p.Loose()):
		return b.Conv(p, t) && m.run(nil, later.next)
	case p.Kind == dag.Hole:
		return m.run(&task{pattern: p, term: t}, later.next)
	case head.Kind == dag.Hole:
		// An unknown function takes what is left of a call without as many arguments.
		cut := len(t.Parts) - len(p.Args())
		if t.Kind != dag.App || cut < 1 || t.Constructed() || t.Datatype() != nil && t.Parts[0].Global.Type == nil {
			return false
		}
		f := b.App(t.Parts[0], t.Parts[1:cut]...)
		if f.Loose() {
			return false
		}
		todo := &task{b.TypeOf(head), b.Current(b.TypeOf(f)), true, nil}
		for i, arg := range p.Args() {
			todo = &task{arg, t.Parts[cut+i], later.fixed, todo}
		}
		return m.run(&task{head, f, false, todo}, later.next)
	case p == t:
		return m.run(nil, later.next)
	}
	if m.rigid(p, t, later.fixed, nil, later.next) {
		return true
	}
	if p.Loose() || t.Loose() {
		return false
	}
	q, u := b.Compute(p), b.Compute(t)
	return (q != p || u != t) && m.run(&task{q, u, later.fixed, nil}, later.next)
}

// rigid matches a pattern that is no hole, part by part.
func (m *matcher) rigid(p, t *dag.Term, fixed bool, rest, later *task) bool {
	b := m.b
	switch {
	case p.Kind != t.Kind || len(p.Parts) == 0:
		return p == t && m.run(rest, later)
	case p.Kind == dag.Num:
		if p.N.Cmp(t.N) > 0 || t.Large() && !fixed && p.N.Cmp(t.N) != 0 {
			return false
		}
		return m.run(&task{p.Base(), b.Num(t.N.Sub(p.N), t.Base()), fixed, rest}, later)
	case len(p.Parts) != len(t.Parts) || p.Con != t.Con || p.Index != t.Index || p.Global != t.Global ||
		p.Implicit != t.Implicit || p.N.Cmp(t.N) != 0:
		return false
	case p.Kind == dag.App && len(p.Parts[0].Parts) == 0 && p.Parts[0] != t.Parts[0]:
		return false
	}
	n := len(p.Parts)
	var op *laws
	if m.laws != nil && !fixed && !t.Loose() {
		if op = m.laws(t); op != nil {
			n -= 2
		}
	}
	slots := b.Slots(t)
	for i := range n {
		loose := t.Kind == dag.Lam && i == 1 || t.Kind == dag.Case && i != dag.CaseType || t.Kind == dag.Pi || i == 0 && t.Kind != dag.Lam && t.Kind != dag.Case
		byComputation := fixed || t.Kind == dag.Sort || t.Kind == dag.Max || !loose && slots[i] != dag.Free
		if byComputation && p.Parts[i].Kind != dag.Hole && p.Parts[i] != t.Parts[i] {
			later = &task{p.Parts[i], t.Parts[i], true, later}
		} else {
			rest = &task{p.Parts[i], t.Parts[i], byComputation, rest}
		}
	}
	if op == nil {
		return m.run(rest, later)
	}
	m.rearranged = true
	if op.assoc == nil {
		return m.run(&task{p.Parts[n], t.Parts[n], false, &task{p.Parts[n+1], t.Parts[n+1], false, rest}}, later) ||
			m.run(&task{p.Parts[n], t.Parts[n+1], false, &task{p.Parts[n+1], t.Parts[n], false, rest}}, later)
	}
	patterns := m.flatten(p, p, nil)
	if op.comm != nil { // holes last, since they have the most choice
		slices.SortStableFunc(patterns, func(p, q *dag.Term) int { return holeRank(p) - holeRank(q) })
	}
	return m.operands(op, t, patterns, m.flatten(t, t, nil), rest, later)
}

func holeRank(p *dag.Term) int {
	if p.Kind == dag.Hole {
		return 1
	}
	return 0
}

// flatten appends the operands of t, as a tree of calls of the operation at the head of like.
func (m *matcher) flatten(like, t *dag.Term, into []*dag.Term) []*dag.Term {
	m.b.Spend(1)
	n := len(like.Parts) - 2
	if t.Kind != dag.App || len(t.Parts) != n+2 || !slices.Equal(t.Parts[:n], like.Parts[:n]) {
		return append(into, t)
	}
	return m.flatten(like, t.Parts[n+1], m.flatten(like, t.Parts[n], into))
}

// operands shares the operands of whole out among those of a pattern.
func (m *matcher) operands(op *laws, whole *dag.Term, patterns, terms []*dag.Term, rest, later *task) bool {
	m.b.Spend(matchCost + len(terms))
	if len(patterns) == 0 {
		if whole == m.top {
			m.rest = terms
		}
		return (len(terms) == 0 || whole == m.top) && m.run(rest, later)
	}
	if len(terms) < len(patterns) {
		return false
	}
	p := patterns[0]
	if p.Kind == dag.Hole && m.values[p.Index] != nil {
		return m.operands(op, whole, append(m.flatten(whole, m.values[p.Index], nil), patterns[1:]...), terms, rest, later)
	}
	symbol := symbolOf(p)
	for choice := range choices(op, p.Kind == dag.Hole, len(terms), len(patterns) == 1 && whole != m.top) {
		if symbol != nil && symbolOf(terms[choice.first]) != symbol {
			continue
		}
		m.b.Spend(matchCost * len(terms))
		chosen, others := make([]*dag.Term, 0, len(terms)), make([]*dag.Term, 0, len(terms))
		for i, t := range terms {
			if choice.has(i) {
				chosen = append(chosen, t)
			} else {
				others = append(others, t)
			}
		}
		// The operand is matched on its own, and the rest go on from there.
		inner := matcher{b: m.b, laws: m.laws, values: m.values}
		inner.accept = func() bool { return m.operands(op, whole, patterns[1:], others, rest, later) }
		if inner.run(&task{pattern: p, term: op.join(m.b, chosen)}, nil) {
			return true
		}
	}
	return false
}

// choice is a set of operands: those from first to last.
type choice struct {
	first, last int
	mask        uint // if not 0, only these
	outside     bool // all the others instead
}

func (c choice) has(i int) bool {
	return (c.first <= i && i <= c.last && (c.mask == 0 || c.mask>>i&1 != 0)) != c.outside
}

// choices yields the sets of the n operands that a pattern may stand for, the smallest first.
// Only a hole stands for several, and the last for all.
func choices(op *laws, hole bool, n int, last bool) iter.Seq[choice] {
	return func(yield func(choice) bool) {
		more := true
		offer := func(c choice) { more = more && yield(c) }
		switch {
		case hole && last:
			offer(choice{last: n - 1})
		case op.comm == nil:
			for size := 1; size <= n && (hole || size == 1); size++ {
				offer(choice{last: size - 1})
			}
		default:
			for k := range n {
				offer(choice{first: k, last: k})
			}
			for size := 2; hole && size < n && n <= widest; size++ {
				for mask := range uint(1) << n {
					if bits.OnesCount(mask) == size {
						offer(choice{last: n - 1, mask: mask})
					}
				}
			}
			for k := 0; hole && k < n && n > widest; k++ {
				offer(choice{first: k, last: k, outside: true})
			}
		}
	}
}
