package core

import "slices"

// Conv reports whether a and b are equal by computation.
// An unsolved metavariable equals only itself.
//
// Conv needs no types. It rewrites only by rules that hold whatever the variables stand for,
// so it is right under a stuck elim too, where a branch is ill-typed until it is taken.
func (m *Machine) Conv(a, b Value) bool { return m.convWith(false, a, b) }

// Unify is Conv that hands each equation on a metavariable to the Solver.
// A postponed equation is noted as holding, so that note must not answer when it is tried again.
func (m *Machine) Unify(a, b Value) bool {
	if m.equal != nil {
		if pair := [2]Value{m.Open(a), m.Open(b)}; m.equal[pair].solving {
			delete(m.equal, pair)
		}
	}
	return m.convWith(true, a, b)
}

// convWith compares quickly, and if that leaves a doubt, again and thoroughly: see same.go.
func (m *Machine) convWith(solving bool, a, b Value) bool {
	outer, doubts := m.solving, m.doubts
	m.solving = solving
	equal := m.conv(a, b)
	if !equal && m.doubts != doubts && m.apart == nil {
		m.apart = map[trial]bool{}
		equal, m.apart = m.conv(a, b), nil
	}
	m.solving = outer
	return equal
}

// finding is where two values were found equal, and whether by leave of the Solver.
type finding struct {
	scope   int32
	solving bool
}

// conv remembers costly answers, so that shared values cost their size as graphs, not as trees.
func (m *Machine) conv(a, b Value) (equal bool) {
	if a == b {
		return true
	}
	start := m.steps
	pair := [2]Value{m.Open(a), m.Open(b)}
	if pair[0] == pair[1] || m.noted(pair) {
		return true
	}
	equal = Nested(m, (*Machine).decide, m, a, b)
	if equal && m.steps-start > m.WorthNoting {
		Put(&m.equal, pair, finding{m.scope.number(), m.solving})
	}
	return equal
}

func (m *Machine) noted(pair [2]Value) bool {
	if m.equal == nil {
		return false
	}
	found, ok := m.equal[pair]
	return ok && m.active[found.scope] && (m.solving || !found.solving)
}

// compare loops on the last part of its values, so that long chains need no stack.
func (m *Machine) compare(a, b Value) bool {
	for since := m.steps; ; {
		m.deadline += min(1, never-m.deadline) // walking is free to speculation; computing is not
		m.Tick()
		givenA, givenB := a, b
		for steps := 0; ; steps++ {
			if a, b = m.Open(a), m.Open(b); a == b || steps == 0 && m.noted([2]Value{a, b}) {
				return true
			}
			if m.solving && m.Solver.Flexible(a) {
				return m.Solver.Equate(a, givenB)
			} else if m.solving && m.Solver.Flexible(b) {
				return m.Solver.Equate(givenA, b)
			}
			rankA, rankB := m.rank(a), m.rank(b)
			if rankA == normal && rankB == normal {
				break
			} else if m.SameCall(a, b) {
				return true
			}
			// Against another call, unfold a step at a time: the two may meet.
			mode := mode(rankA != normal && rankB != normal && steps < m.SingleSteps)
			advance := func() {
				if rankA >= rankB {
					a = m.advance(a, mode)
				}
				if rankB >= rankA {
					b = m.advance(b, mode)
				}
			}
			if as, bs := m.race(a, b, mode, advance); as != nil {
				return slices.EqualFunc(as, bs, m.conv)
			}
		}
		// In data that is long or deep, many short computations add up.
		if (m.steps-since > m.long || m.depth%stackSegment == 0 && m.steps > m.long) && !neutral(a) && !neutral(b) && m.mayOffer() {
			if as, bs := m.offer(a, b); as != nil {
				return slices.EqualFunc(as, bs, m.conv)
			}
			since = m.steps
		}
		var equal bool
		if a, b, equal = m.compareHeads(a, b); a == nil {
			return equal
		}
		if m.apart != nil {
			return m.conv(a, b) // each part has its own second chance
		}
	}
}

// The ranks, between which lie the heights of definitions. The higher is unfolded first.
const (
	normal       = -1
	abbreviation = 1 << 32 // one that is not recursive is soon unfolded
	redex        = 1 << 40
)

func (m *Machine) rank(v Value) int64 {
	if c := memoOf(v); c == nil || c.stuck && m.known(c) {
		return normal
	}
	if call, ok := v.(*Call); ok {
		if g, ok := call.Head.(*Global); ok {
			if g.Rec {
				return int64(uint32(g.Height))
			}
			return abbreviation + int64(uint32(g.Height))
		}
	}
	return redex
}

// advance computes v, if it is suspended.
func (m *Machine) advance(v Value, mode mode) Value {
	if c := memoOf(v); c != nil && !m.known(c) {
		return m.reduce(v, c, mode)
	} else if c != nil && !c.stuck {
		return c.to
	}
	return v
}

// SameCall reports whether two opened values are, at little cost, one function on equal arguments.
func (m *Machine) SameCall(a, b Value) bool {
	x, ok := a.(*Call)
	y, ok2 := b.(*Call)
	if !ok || !ok2 || len(x.Args) != len(y.Args) {
		return false
	}
	// Under a stuck elim, unfolding two recursive functions would only meet them again.
	f, g := m.Open(x.Head), m.Open(y.Head)
	return (f == g || m.opened != nil && m.sameUnfolding(f, g)) && m.speculate(x.Args, y.Args)
}

// speculate compares values pairwise, solving nothing and giving up early. Its false means nothing.
// What it wastes is kept in proportion to the rest, so that backtracking stays bounded.
func (m *Machine) speculate(as, bs []Value) (equal bool) {
	for len(as) > 0 && as[0] == bs[0] {
		as, bs = as[1:], bs[1:]
	}
	all := func() { equal = slices.EqualFunc(as, bs, m.conv) }
	switch {
	case len(as) == 0:
		return true
	case m.speculating:
		if all(); !equal {
			m.Charge(m.Speculation / 16)
		}
	case m.wasted <= m.steps/2+50*m.Speculation:
		start, doubts := m.steps, m.doubts
		m.Within(m.Speculation, func() {
			m.speculating, m.solving = true, false
			all()
		})
		if m.doubts = doubts; !equal {
			m.wasted += m.steps - start
		}
	}
	return equal
}

// compareHeads compares two weak head normal forms. It returns the last pair of parts,
// if that is all that is left to compare; or else nil and the answer.
func (m *Machine) compareHeads(a, b Value) (Value, Value, bool) {
	if x, ok := a.(*Call); ok { // the usual case: one variable or datatype, applied
		y, ok := b.(*Call)
		_, variable := x.Head.(*Var)
		if g, _ := x.Head.(*Global); ok && (variable || g != nil && g.Kind == Datatype) && x.Head == y.Head && len(x.Args) == len(y.Args) {
			return m.compareAll(true, x.Args, y.Args)
		}
	}
	p, maxA := a.(*MaxVal)
	q, maxB := b.(*MaxVal)
	switch {
	case maxA && maxB && !m.solving && m.Open(p.A) == m.Open(q.A) && Nested(m, (*Machine).compare, m, p.B, q.B):
		// Levels that are written alike need no normal forms.
		return nil, nil, true
	case maxA || maxB:
		k, l := m.Level(a), m.Level(b)
		return nil, nil, k.AtMost(m, l) && l.AtMost(m, k) || m.solving && m.Solver.Equate(a, b)
	case m.IsFunction(a) || m.IsFunction(b):
		x := Fresh("x")
		for _, v := range []Value{b, a} {
			if f, ok := v.(*Closure); ok {
				x.Name = f.Lam.Name
			}
		}
		if !neutral(a) && !m.IsFunction(a) || !neutral(b) && !m.IsFunction(b) {
			return nil, nil, false
		}
		return Apply(a, x), Apply(b, x), false
	}
	x, _ := a.(*ConVal)
	y, _ := b.(*ConVal)
	switch {
	case x != nil && y != nil:
		return m.compareAll(x.Con == y.Con, x.Fields, y.Fields)
	case x != nil && x.Con.Data.Record && neutral(b):
		return m.compareAll(true, x.Fields, Fields(b, x.Con))
	case y != nil && y.Con.Data.Record && neutral(a):
		return m.compareAll(true, Fields(a, y.Con), y.Fields)
	case m.solving && (waitsForMeta(a) || waitsForMeta(b)):
		return nil, nil, m.speculate([]Value{a}, []Value{b}) || m.Solver.Equate(a, b)
	}
	switch x := a.(type) {
	case *NumVal:
		y, ok := b.(*NumVal)
		if !ok {
			return nil, nil, false
		}
		if x.Base == nil && y.Base == nil || x.N.IsZero() || y.N.IsZero() {
			return nil, nil, x.N.Cmp(y.N) == 0
		}
		common := x.N.Min(y.N)
		return m.Less(x, common), m.Less(y, common), false
	case *SortVal:
		if y, ok := b.(*SortVal); ok {
			return x.Level, y.Level, false
		}
	case *PiVal:
		y, ok := b.(*PiVal)
		if ok && x.Pi.Implicit == y.Pi.Implicit {
			dom := m.Eval(x.Pi.Dom, x.Env)
			if m.conv(dom, m.Eval(y.Pi.Dom, y.Env)) {
				v := &Var{Name: x.Pi.Name, Type: dom, Depth: -1}
				return m.Under(x.Pi.Cod, x.Env, v), m.Under(y.Pi.Cod, y.Env, v), false
			}
		}
	default:
		return m.compareStuck(a, b)
	}
	return nil, nil, false
}

// compareAll compares two lists of one length, if ok, in the manner of compareHeads.
func (m *Machine) compareAll(ok bool, as, bs []Value) (Value, Value, bool) {
	if !ok || len(as) == 0 {
		return nil, nil, ok
	}
	last := len(as) - 1
	if !slices.EqualFunc(as[:last], bs[:last], m.conv) {
		return nil, nil, false
	}
	return as[last], bs[last], false
}

// Fields returns the η-expansion of a record.
func Fields(v Value, con *Constructor) []Value {
	fields := make([]Value, con.Fields)
	for i := range fields {
		fields[i] = &Field{Of: v, Con: con, Field: i}
	}
	return fields
}

func waitsForMeta(v Value) bool {
	x := Blocker(v)
	return x != nil && x.Meta != nil
}

func neutral(v Value) bool {
	_, global := v.(*Global)
	return global || Blocker(v) != nil || memoOf(v) != nil
}

// IsFunction reports whether a forced value would compute with more arguments.
func (m *Machine) IsFunction(v Value) bool {
	head, args := Spine(v)
	switch f := head.(type) {
	case *Closure:
		return true
	case *Global:
		return len(args) < f.Arity && m.Unfolds(f)
	case *FixVal:
		return len(args) < Lambdas(f.Fix.Body)
	}
	return false
}
