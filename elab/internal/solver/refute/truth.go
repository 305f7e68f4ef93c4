package refute

import (
	"math/big"
	"slices"

	"delc/elab/internal/solver"
	"delc/internal/core"
	"delc/unify"
)

type answer int8

const (
	unknown answer = 0
	yes     answer = 1
	no      answer = -1
)

// verdict says whether a type has a value. A yes or a no holds whatever the open variables stand for.
type verdict struct {
	is answer
	on *core.Var // for unknown: a variable whose value may tell, if any
	// only, if not nil, is the one value of that variable for which the answer can be yes.
	only core.Value
}

func decided(b bool) verdict {
	if b {
		return verdict{is: yes}
	}
	return verdict{is: no}
}

func (v verdict) not() verdict { return verdict{is: -v.is, on: v.on} }

// and prefers to wait for what v waits for.
func (v verdict) and(w verdict) verdict {
	switch {
	case v.is == no || w.is == yes:
		return v
	case w.is == no || v.on == nil || v.only == nil && w.only != nil:
		return w
	}
	return v
}

func (v verdict) or(w verdict) verdict { return v.not().and(w.not()).not() }

// waiting returns the verdict on a forced value that is stuck.
func waiting(v core.Value) verdict {
	if x := core.Blocker(v); x != nil && x.Meta == nil && x.Type != nil {
		return verdict{on: x}
	}
	return verdict{}
}

// condition says that a type must have a value, or must have none.
type condition struct {
	typ   core.Value
	holds bool
}

// inhabited returns conditions with that for each of the fields.
func inhabited(conditions []condition, fields []*core.Var) []condition {
	var all []condition
	for _, x := range fields {
		if x.Def == nil {
			all = append(all, condition{x.Type, true})
		}
	}
	return append(all, conditions...)
}

// check says whether conditions are met, and returns those that are not settled.
func (s *search) check(conditions []condition, truth func(condition) verdict) (left []condition, all verdict) {
	all.is = yes
	for _, c := range conditions {
		v := truth(c)
		if !c.holds {
			v = v.not()
		}
		if all = all.and(v); v.is == no {
			return nil, v
		} else if v.is == unknown {
			left = append(left, c)
		}
	}
	return left, all
}

// truth says whether typ has a value, looking only at values of at most the size room.
func (s *search) truth(typ core.Value, room int) verdict {
	s.Spend(2)
	forced := s.M.Force(typ)
	switch t := forced.(type) {
	case *core.SortVal:
		return verdict{is: yes}
	case *core.PiVal:
		dom := s.M.Eval(t.Pi.Dom, t.Env)
		env := s.env
		defer func() { s.env = env }()
		x := s.fresh(t.Pi.Name, dom)
		return s.exists([]*core.Var{x}, []condition{{dom, true}, {s.M.Under(t.Pi.Cod, t.Env, x), false}}, room).not()
	}
	data, args := s.Datatype(forced)
	switch {
	case forced == core.Value(core.LevelType):
		return verdict{is: yes}
	case data == nil:
		return waiting(forced)
	case data == core.Eq:
		return s.equal(args[1], args[2])
	case solver.Is(data, "Std.Nat", "<="):
		return s.atMost(args[0], args[1])
	case solver.Is(data, "Std.Nat", "Divides"):
		return s.divides(args[0], args[1])
	case data.Indices == 0 && slices.ContainsFunc(data.Cons, func(con *core.Constructor) bool { return con.Fields == 0 }):
		return verdict{is: yes}
	case room < 0:
		s.cut = true
		return verdict{}
	}
	return s.constructed(data, args, room-1)
}

// constructed says whether some constructor makes a value of a datatype.
func (s *search) constructed(data *core.Global, args []core.Value, room int) verdict {
	scrutinee := unify.Scrutinee{Data: data, Args: args, Plain: true}
	var open []*core.Var
	if data.Indices > 0 {
		open = s.Variables(core.Apply(data, args...))
	}
	return s.cases(&scrutinee, open, func(fields []*core.Var, _ int) verdict {
		return s.exists(fields, inhabited(nil, fields), room)
	})
}

// exists says whether the variables own have values that meet the conditions.
func (s *search) exists(own []*core.Var, conditions []condition, room int) verdict {
	left, v := s.check(conditions, func(c condition) verdict { return s.truth(c.typ, room) })
	if v.on == nil || !slices.Contains(own, v.on) {
		return v
	}
	return s.narrowAmong(own, v, room, func(fields []*core.Var, room int) verdict {
		return s.exists(slices.Concat(own, fields), inhabited(left, fields), room)
	})
}

// equal compares two values of one type by their constructors.
func (s *search) equal(a, b core.Value) verdict {
	all := verdict{is: yes}
	for todo := [][2]core.Value{{a, b}}; len(todo) > 0 && all.is != no; {
		s.M.Tick()
		a, b := s.M.Force(todo[len(todo)-1][0]), s.M.Force(todo[len(todo)-1][1])
		todo = todo[:len(todo)-1]
		x, _ := a.(*core.ConVal)
		y, _ := b.(*core.ConVal)
		m, _ := a.(*core.NumVal)
		n, _ := b.(*core.NumVal)
		switch {
		case a == b:
		case x != nil && y != nil && x.Con == y.Con:
			for i := len(x.Fields) - 1; i >= 0; i-- {
				todo = append(todo, [2]core.Value{x.Fields[i], y.Fields[i]})
			}
		case x != nil && y != nil:
			return verdict{is: no}
		case m != nil && n != nil && (m.N.IsZero() || n.N.IsZero()):
			all = all.and(decided(m.N.Cmp(n.N) == 0))
		case m != nil && n != nil:
			common := m.N.Min(n.N)
			todo = append(todo, [2]core.Value{s.M.Less(m, common), s.M.Less(n, common)})
		default:
			v := s.solved(a, b).and(s.solved(b, a))
			if v.on == nil && s.Alike(a, b) {
				continue
			}
			all = all.and(v)
		}
	}
	return all
}

// solved returns what the forced value a waits for; if it is a variable and b is ground, with b as its only value.
func (s *search) solved(a, b core.Value) verdict {
	v := waiting(a)
	if v.on != nil && a == core.Value(v.on) && s.ground(b) {
		v.only = b
	}
	return v
}

// ground reports whether v computes to constructors alone, and mentions no open variable.
func (s *search) ground(v core.Value) bool {
	for todo := []core.Value{v}; len(todo) > 0; todo = todo[1:] {
		s.M.Tick()
		switch x := s.M.Force(todo[0]).(type) {
		case *core.ConVal:
			todo = append(todo, x.Fields...)
		case *core.NumVal:
			if x.Base != nil {
				todo = append(todo, x.Base)
			}
		default:
			return false
		}
	}
	return len(s.Variables(v)) == 0
}

// count returns the successors at the top of a Nat, and the verdict yes if that is all of it.
func (s *search) count(v core.Value) (n core.Natural, rest verdict) {
	for v != nil {
		s.M.Tick()
		forced := s.M.Force(v)
		x, ok := forced.(*core.NumVal)
		if !ok {
			return n, waiting(forced)
		}
		n, v = n.Add(x.N), x.Base
	}
	return n, verdict{is: yes}
}

func (s *search) atMost(a, b core.Value) verdict {
	m, restOfA := s.count(a)
	n, restOfB := s.count(b)
	switch {
	case m.Cmp(n) <= 0:
		return restOfA
	case restOfB.is == yes:
		return verdict{is: no}
	}
	return restOfB
}

func (s *search) divides(a, b core.Value) verdict {
	d, restOfA := s.count(a)
	n, restOfB := s.count(b)
	switch v := restOfA.and(restOfB); {
	case v.is != yes:
		return v
	case d.IsZero():
		return decided(n.IsZero())
	}
	return decided(new(big.Int).Mod(n.Big(), d.Big()).Sign() == 0)
}
