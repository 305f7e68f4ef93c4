// Package unify works out what a branch of an elim learns. It is part of the trusted base,
// and not a supported interface.
package unify

import (
	"slices"

	"delc/internal/core"
)

// Outcome is the result of unification. Only Impossible excuses a missing branch.
type Outcome uint8

// The outcomes.
const (
	Stuck Outcome = iota
	Solved
	Impossible
)

// Scrutinee is a value of the datatype Data applied to Args, in the context Env.
type Scrutinee struct {
	Env   *core.Env
	Value core.Value
	Data  *core.Global
	Args  []core.Value
	Width core.Natural // as in core.Elim
	Plain bool         // as in core.Elim
}

// Branch is the outcome of matching one constructor.
type Branch struct {
	Outcome     Outcome
	Env         *core.Env    // the context, with the fields
	Fields      []core.Value // each a *core.Var
	Pattern     core.Value   // nil for the numerals below a Width above 1
	Left, Right core.Value   // a stuck equation: the scrutinee's side, and the constructor's
}

// Match enters a new scope of m, which holds what is learnt if the scrutinee is the
// constructor tag. The caller leaves that scope. names, which may be short, names the fields.
func (s *Scrutinee) Match(m *core.Machine, tag int, names []string) Branch {
	m.Branch()
	con := s.Data.Cons[tag]
	vars, fields := m.Vars(con.Fields)
	b := Branch{Fields: fields}
	var tele core.Telescope
	tele.Over(con.Type, nil, s.Args[:s.Data.Params])
	for i := range vars {
		name := tele.Next(m).Name
		if i < len(names) {
			name = names[i]
		}
		vars[i] = core.Var{Name: name, Type: tele.Domain(m), Depth: int32(s.Env.Len() + i)}
		tele.Push(&vars[i])
	}
	b.Env = m.Push(s.Env, b.Fields...)
	wide := s.Data == core.Nat && s.Width.Cmp(core.Small(1)) > 0
	switch {
	case s.Data != core.Nat:
		b.Pattern = &core.ConVal{Con: con, Fields: b.Fields}
	case tag == 1:
		b.Pattern = core.Successors(s.Width, b.Fields[0])
	case wide:
		if b.Outcome = Solved; !s.Plain && reaches(m, s.Value, s.Width) {
			b.Outcome = Impossible
		}
		return b
	default:
		b.Pattern = core.Numeral(core.Natural{})
	}

	u := unifier{m: m, fields: s.Env.Len()}
	b.Outcome = Solved
	if s.Data.Indices > 0 {
		head, result := core.Spine(m.Force(tele.Rest(m)))
		if head != core.Value(s.Data) { // it waits for a fix that is frozen
			b.Outcome = Stuck
			return b
		}
		b.Outcome = u.settle(s.Args[s.Data.Params:], result[s.Data.Params:], skip(s.Data.Type, s.Data.Params))
	}
	// The scrutinee's own equation has a type that depends on every index.
	if b.Outcome == Solved && !s.Plain {
		switch v := m.Force(s.Value).(type) {
		case *core.Var:
			if v.Meta == nil && u.learnt > 0 {
				m.Learn(v, without(m, b.Pattern, v)) // a field may have learnt an index that mentions v
			} else if v.Meta == nil {
				m.Learn(v, b.Pattern)
			}
		case *core.ConVal, *core.NumVal:
			if b.Outcome = u.settle([]core.Value{v}, []core.Value{b.Pattern}, nil); wide && b.Outcome == Stuck {
				b.Outcome = Solved // as for a scrutinee that is stuck itself
			}
		}
	}
	b.Left, b.Right = u.left, u.right
	return b
}

// reaches reports whether v computes to width successors or more.
func reaches(m *core.Machine, v core.Value, width core.Natural) bool {
	tag, _ := m.Split(&core.NumVal{Base: v}, width)
	return tag == 1
}

// skip returns a chain of Pis without its first n.
func skip(t core.Term, n int) core.Term {
	for pi, ok := t.(*core.Pi); ok && n > 0; pi, ok = t.(*core.Pi) {
		t, n = pi.Cod, n-1
	}
	return t
}

type unifier struct {
	m           *core.Machine
	fields      int // the depth of the first field
	learnt      int
	left, right core.Value
}

// settle tries the equations again for as long as something new is learnt.
func (u *unifier) settle(as, bs []core.Value, types core.Term) Outcome {
	for {
		before := u.learnt
		u.left, u.right = nil, nil
		if outcome := u.all(as, bs, types); outcome != Stuck || u.learnt == before {
			return outcome
		}
	}
}

// all unifies pairwise, left to right. types is a chain of Pis with the types of the equations.
// An equation whose type depends on a stuck one has sides of different types, and must wait.
func (u *unifier) all(as, bs []core.Value, types core.Term) Outcome {
	var stuck map[int]bool
	for i := range as {
		waits := stuck != nil && slices.ContainsFunc(u.m.Free(types.(*core.Pi).Dom), func(x core.Index) bool {
			return stuck[i-1-int(x)]
		})
		outcome := Stuck
		if !waits {
			outcome = core.Nested(u.m, (*unifier).one, u, as[i], bs[i])
		}
		if outcome == Impossible {
			return Impossible
		} else if outcome != Solved {
			core.Put(&stuck, i, true)
		}
		types = skip(types, 1)
	}
	if stuck != nil {
		return Stuck
	}
	return Solved
}

// one unifies two values of one type.
func (u *unifier) one(a, b core.Value) Outcome {
	m := u.m
	m.Tick()
	if m.SameCall(m.Open(a), m.Open(b)) {
		return Solved
	}
	// A variable of the pattern takes the other side as it is, uncomputed.
	if v := variable(m.Open(b)); v != nil && int(v.Depth) >= u.fields && variable(m.Open(a)) == nil && u.learn(v, a) {
		return Solved
	}
	x, y := m.Force(a), m.Force(b)
	switch p := x.(type) {
	case *core.ConVal:
		if q, ok := y.(*core.ConVal); ok {
			if p.Con != q.Con {
				return Impossible
			}
			return u.all(p.Fields, q.Fields, p.Con.Type)
		}
	case *core.NumVal:
		if q, ok := y.(*core.NumVal); ok {
			common := p.N.Min(q.N)
			if p.N.IsZero() && q.N.IsZero() {
				return Solved
			} else if common.IsZero() {
				return Impossible
			}
			return u.all([]core.Value{m.Less(p, common)}, []core.Value{m.Less(q, common)}, nil)
		}
	}
	if m.Conv(x, y) {
		return Solved // by K
	}
	// Of two variables, the later is solved if it can be, so that the user's names stay.
	sides := [][2]core.Value{{y, a}, {x, b}}
	if p, q := variable(x), variable(y); p != nil && q != nil {
		sides = [][2]core.Value{{y, x}, {x, y}} // not by way of others, so that no chain grows
		if p.Depth > q.Depth {
			slices.Reverse(sides)
		}
	}
	for _, side := range sides {
		v, t := variable(side[0]), side[1]
		switch {
		case v == nil:
		case u.learn(v, t):
			return Solved
		case inFields(m, t, v):
			return Impossible
		}
	}
	if u.left == nil {
		u.left, u.right = a, b
	}
	return Stuck
}

// learn defines x as t, unless t depends on x.
func (u *unifier) learn(x *core.Var, t core.Value) bool {
	found, written := depends(u.m, t, x)
	if found {
		return false
	}
	if written {
		t = without(u.m, t, x)
	}
	u.m.Learn(x, t)
	u.learnt++
	return true
}

func variable(v core.Value) *core.Var {
	if x, ok := v.(*core.Var); ok && x.Meta == nil {
		return x
	}
	return nil
}
