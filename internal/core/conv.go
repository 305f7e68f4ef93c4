package core

const (
	speculation = 2000 // steps that comparing the arguments of two folded calls may compute
	singleSteps = 64   // unfoldings after which two values are simply computed
	worthNoting = 200  // steps of a comparison whose answer is kept
)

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

func (m *Machine) convWith(solving bool, a, b Value) bool {
	outer := m.solving
	m.solving = solving
	equal := m.conv(a, b)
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
	if m.Descend() {
		equal = OnNewStack(func() bool { return m.compare(a, b) })
	} else {
		equal = m.compare(a, b)
	}
	m.Ascend()
	if equal && m.steps-start > worthNoting {
		if m.equal == nil {
			m.equal = map[[2]Value]finding{}
		}
		found := finding{solving: m.solving}
		if m.scope != nil {
			found.scope = m.scope.id
		}
		m.equal[pair] = found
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
	for {
		givenA, givenB := a, b
		for steps := 0; ; steps++ {
			if a, b = m.Open(a), m.Open(b); a == b || steps == 0 && !m.transient && m.noted([2]Value{a, b}) {
				return true
			}
			if m.solving && m.flexible(a) {
				return m.Solver.Equate(a, givenB)
			}
			if m.solving && m.flexible(b) {
				return m.Solver.Equate(givenA, b)
			}
			rankA, rankB := m.rank(a), m.rank(b)
			if rankA == normal && rankB == normal {
				break
			}
			if m.SameCall(a, b) {
				return true
			}
			// Against another call, unfold a step at a time: the two may meet.
			careful := steps < singleSteps && rankA != normal && rankB != normal
			if rankA >= rankB {
				a = m.advance(a, careful)
			}
			if rankB >= rankA {
				b = m.advance(b, careful)
			}
		}
		m.deadline += min(1, never-m.deadline) // walking is free to speculation; computing is not
		m.tick()
		var equal bool
		if a, b, equal = m.compareHeads(a, b); a == nil {
			return equal
		}
	}
}

// flexible reports whether an opened value is an unsolved metavariable, perhaps applied.
func (m *Machine) flexible(v Value) bool {
	for {
		switch x := v.(type) {
		case *Var:
			return x.Meta != nil
		case *Instance:
			return x.Meta.Def == nil
		case *Call:
			v = m.Open(x.Head)
		default:
			return false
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
	if call, ok := v.(*Call); ok && !call.transient {
		if g, ok := call.Head.(*Global); ok {
			if g.Rec {
				return int64(uint32(g.Height))
			}
			return abbreviation + int64(uint32(g.Height))
		}
	}
	return redex
}

func (m *Machine) advance(v Value, careful bool) Value {
	if c := memoOf(v); m.known(c) && !c.stuck {
		return c.to
	} else if careful && !c.transient {
		return m.Step(v)
	}
	return m.Force(v)
}

// SameCall reports whether two opened values are, at little cost, one function on equal arguments.
func (m *Machine) SameCall(a, b Value) bool {
	x, ok := a.(*Call)
	y, ok2 := b.(*Call)
	if !ok || !ok2 || len(x.Args) != len(y.Args) || x.transient || y.transient {
		return false
	}
	f, g := m.Open(x.Head), m.Open(y.Head)
	if f != g {
		// Under a stuck elim, unfolding two recursive functions would only meet them again.
		// Comparing them may compute either call, which may then have dropped its arguments.
		return m.opened != nil && m.sameFunction(f, g) && x.Head != nil && y.Head != nil && m.speculate(x.Args, y.Args)
	}
	return m.speculate(x.Args, y.Args)
}

// speculate compares values pairwise, solving nothing and giving up early. Its false means nothing.
// What it wastes is kept in proportion to the rest, so that backtracking stays bounded.
func (m *Machine) speculate(as, bs []Value) (equal bool) {
	for len(as) > 0 && as[0] == bs[0] {
		as, bs = as[1:], bs[1:]
	}
	all := func() {
		for i := range as {
			if !m.conv(as[i], bs[i]) {
				return
			}
		}
		equal = true
	}
	switch {
	case len(as) == 0:
		return true
	case m.speculating:
		if all(); !equal {
			m.charge(speculation / 16)
		}
	case m.wasted <= m.steps/2+50*speculation:
		start := m.steps
		m.Within(speculation, func() {
			m.speculating, m.solving = true, false
			all()
		})
		if !equal {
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
	_, maxA := a.(*MaxVal)
	_, maxB := b.(*MaxVal)
	switch {
	case maxA || maxB:
		k, l := m.Level(a), m.Level(b)
		return nil, nil, k.AtMost(m, l) && l.AtMost(m, k) || m.solving && m.Solver.Equate(a, b)
	case m.IsFunction(a) || m.IsFunction(b):
		x := Fresh(binderName(a, b))
		if !m.mayBeFunction(a) || !m.mayBeFunction(b) {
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
		m.countUpTo(x, y)
		m.countUpTo(y, x)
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

// countUpTo moves successors from the base of x into x itself, while it is far below the numeral y.
// Otherwise x would keep every one of them alive. The change is for good, so nothing may be learnt.
func (m *Machine) countUpTo(x, y *NumVal) {
	for y.Base == nil && m.scope == nil && x.Base != nil && x.N.Add(Small(singleSteps)).Cmp(y.N) < 0 {
		m.tick()
		next, ok := m.Force(x.Base).(*NumVal)
		if !ok {
			return
		}
		x.N, x.Base = x.N.Add(next.N), next.Base
	}
}

// compareAll compares two lists of one length, if ok, in the manner of compareHeads.
func (m *Machine) compareAll(ok bool, as, bs []Value) (Value, Value, bool) {
	if !ok || len(as) == 0 {
		return nil, nil, ok
	}
	last := len(as) - 1
	for i := range last {
		if !m.conv(as[i], bs[i]) {
			return nil, nil, false
		}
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
	switch v.(type) {
	case *Var, *Global:
		return true
	}
	return memoOf(v) != nil
}

// IsFunction reports whether a forced value would compute with more arguments.
func (m *Machine) IsFunction(v Value) bool {
	head, args := Spine(v)
	switch f := head.(type) {
	case *Closure:
		return true
	case *Global:
		return len(args) < f.Arity && m.unfolds(f)
	case *FixVal:
		return len(args) < Lambdas(f.Fix.Body)
	}
	return false
}

func (m *Machine) mayBeFunction(v Value) bool { return neutral(v) || m.IsFunction(v) }

func binderName(vals ...Value) string {
	for _, v := range vals {
		if c, ok := v.(*Closure); ok {
			return c.Lam.Name
		}
	}
	return "x"
}
