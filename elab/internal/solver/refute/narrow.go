package refute

import (
	"slices"

	"delc/internal/core"
	"delc/unify"
)

// onward goes on once a variable has a value, which has new variables in it. room is what is left of the size.
type onward func(fields []*core.Var, room int) verdict

func (s *search) fresh(name string, typ core.Value) (x *core.Var) {
	s.env, x = s.env.Bind(name, typ, nil)
	return x
}

// narrow is narrowAmong for the goal's own search, to which all variables belong.
func (s *search) narrow(v verdict, room int, next onward) verdict {
	// A variable may have to wait for others, on which its type depends.
	for seen := []*core.Var{}; v.is == unknown && v.on != nil && !slices.Contains(seen, v.on); {
		seen = append(seen, v.on)
		v = s.values(v, nil, room, next)
	}
	return v
}

// narrowAmong tries the values of the variable that v waits for, and says whether next holds of some.
// It gives values only to own, and else returns what it waits for.
func (s *search) narrowAmong(own []*core.Var, v verdict, room int, next onward) verdict {
	for seen := []*core.Var{}; v.is == unknown && slices.Contains(own, v.on) && !slices.Contains(seen, v.on); {
		seen = append(seen, v.on)
		foreign := slices.DeleteFunc(s.Variables(v.on.Type), func(x *core.Var) bool { return slices.Contains(own, x) })
		v = s.values(v, foreign, room, next)
	}
	if slices.Contains(own, v.on) {
		return verdict{}
	}
	return v
}

// values is one try of narrowAmong. The variables foreign must stay open.
func (s *search) values(v verdict, foreign []*core.Var, room int, next onward) verdict {
	x := v.on
	if v.only != nil {
		return s.given(x, v.only, nil, room, next)
	}
	typ := s.M.Force(x.Type)
	switch t := typ.(type) {
	case *core.SortVal:
		return s.types(x, t, room, next)
	case *core.PiVal:
		return s.functions(x, t, room, next)
	}
	if typ == core.Value(core.LevelType) {
		return s.given(x, core.Numeral(core.Natural{}), nil, room, next).or(verdict{})
	}
	scrutinee := unify.Scrutinee{Value: x}
	if scrutinee.Data, scrutinee.Args = s.Datatype(typ); scrutinee.Data == nil {
		return waiting(typ)
	}
	return s.cases(&scrutinee, foreign, func(fields []*core.Var, rank int) verdict {
		return s.within(fields, room-min(rank, 1), next)
	})
}

func (s *search) within(fields []*core.Var, room int, next onward) verdict {
	if room < 0 {
		s.cut = true
		return verdict{}
	}
	return s.local(fields, next(fields, room))
}

// local returns v for use outside the scope of fields.
func (s *search) local(fields []*core.Var, v verdict) verdict {
	if slices.Contains(fields, v.on) {
		return verdict{}
	}
	return verdict{is: v.is, on: v.on}
}

// given goes on with x := value.
func (s *search) given(x *core.Var, value core.Value, fields []*core.Var, room int, next onward) verdict {
	outer := s.M.Scope()
	s.M.Branch()
	s.M.Learn(x, value)
	v := s.within(fields, room, next)
	s.M.Enter(outer)
	return v
}

// cases says whether try holds for some constructor. Those with fewest fields go first; the rank of the
// very first is 0, unless it is recursive. If a constructor would tell something of the variables foreign, it waits for them.
func (s *search) cases(scrutinee *unify.Scrutinee, foreign []*core.Var, try func(fields []*core.Var, rank int) verdict) verdict {
	if scrutinee.Data == core.Nat {
		scrutinee.Width = core.Small(1)
	}
	foreign = slices.DeleteFunc(slices.Clone(foreign), func(x *core.Var) bool { return x.Def != nil })
	cons := slices.Clone(scrutinee.Data.Cons)
	slices.SortStableFunc(cons, func(a, b *core.Constructor) int { return a.Fields - b.Fields })
	env, outer, some := s.env, s.M.Scope(), verdict{is: no}
	scrutinee.Env = env
	for _, rank := range s.order(len(cons)) {
		con := cons[rank]
		s.Spend(4 + 2*con.Fields)
		match := scrutinee.Match(s.M, con.Tag, nil)
		fields := make([]*core.Var, len(match.Fields))
		for i, field := range match.Fields {
			fields[i] = field.(*core.Var)
		}
		v := verdict{is: no}
		switch learnt := slices.IndexFunc(foreign, (*core.Var).Learnt); {
		case match.Outcome == unify.Impossible:
		case learnt >= 0:
			v = verdict{on: foreign[learnt]}
		case match.Outcome == unify.Stuck:
			v = s.stuck(match, fields)
		default:
			if s.env = match.Env; rank == 0 && recursive(con) {
				rank = 1
			}
			v = s.local(fields, try(fields, rank))
		}
		s.env = env
		s.M.Enter(outer)
		if some = some.or(v); some.is == yes {
			break
		}
	}
	return some
}

// stuck returns what a stuck equation between indices waits for.
func (s *search) stuck(match unify.Branch, fields []*core.Var) verdict {
	if match.Left == nil {
		return verdict{}
	}
	return s.local(fields, waiting(s.M.Force(match.Left))).and(s.local(fields, waiting(s.M.Force(match.Right))))
}

// recursive reports whether a constructor may have a field of its own datatype, or of its group.
func recursive(con *core.Constructor) (found bool) {
	var visit func(part *core.Term, _ int)
	visit = func(part *core.Term, _ int) {
		found = found || *part == core.Term(con.Data)
		core.Children(*part, visit)
	}
	for pi, ok := con.Type.(*core.Pi); ok; pi, ok = pi.Cod.(*core.Pi) {
		visit(&pi.Dom, 0)
	}
	return found || con.Data.Mutual && con.Fields > 0
}

// types tries a few small types for x. It never says no, since there are others.
func (s *search) types(x *core.Var, sort *core.SortVal, room int, next onward) (some verdict) {
	if level, rest := s.count(sort.Level); rest.is != yes {
		return rest
	} else if !level.IsZero() {
		return verdict{}
	}
	empty, unit := s.Global("Std.Logic", "Empty"), s.Global("Std.Logic", "Unit")
	candidates := []*core.Global{empty, unit}
	if s.random != nil || s.carries(x) || empty == nil {
		candidates = []*core.Global{core.Nat, s.Global("Std.Bool", "Bool"), unit, empty}
	}
	for rank, typ := range candidates {
		if typ != nil && some.is != yes {
			some = some.or(s.given(x, typ, nil, room-rank, next))
		}
	}
	return some
}

// carries reports whether the goal has data of the type x, rather than proofs.
func (s *search) carries(x *core.Var) bool {
	if s.carriers == nil {
		s.carriers = map[*core.Var]bool{}
		relevant := s.relevant()
		scope := s.M.Scope()
		s.M.Enter(s.start)
		for _, y := range relevant {
			for _, typ := range s.Variables(y.Type) {
				s.carriers[typ] = true
			}
		}
		s.M.Enter(scope)
	}
	return s.carriers[x]
}

// functions tries for f a constant, the identity, and a match on the argument with a new function in each branch.
// It never says no, since there are other functions.
func (s *search) functions(f *core.Var, pi *core.PiVal, room int, next onward) (some verdict) {
	env := s.env
	defer func() { s.env = env }()
	dom := s.M.Eval(pi.Pi.Dom, pi.Env)
	x := s.fresh("x", dom)
	cod := s.M.Under(pi.Pi.Cod, pi.Env, x)
	if slices.Contains(s.Variables(cod), x) {
		return verdict{}
	}
	lambda := func(body core.Term, captured ...*core.Var) core.Value {
		var env *core.Env
		for _, y := range captured {
			env = env.Push(y)
		}
		return &core.Closure{Lam: &core.Lam{Name: "x", Implicit: pi.Pi.Implicit, Body: body}, Env: env}
	}
	forms := []func() verdict{
		func() verdict {
			result := s.fresh("y", cod)
			return s.given(f, lambda(core.Index(1), result), []*core.Var{result}, room, next)
		},
		func() verdict {
			if !s.Alike(dom, cod) {
				return verdict{}
			}
			return s.given(f, lambda(core.Index(0)), nil, room-1, next)
		},
		func() verdict {
			scrutinee := unify.Scrutinee{Plain: true}
			if open := s.Variables(dom); len(open) > 0 {
				return verdict{on: open[0]}
			} else if scrutinee.Data, scrutinee.Args = s.Datatype(dom); scrutinee.Data == nil {
				return verdict{}
			}
			defer s.M.Enter(s.M.Scope())
			elim, branches := s.match(&scrutinee, cod)
			if elim == nil {
				return verdict{}
			}
			return s.given(f, lambda(elim, branches...), branches, room-1, next)
		},
	}
	for _, i := range s.order(len(forms)) {
		if some = some.or(forms[i]()); some.is == yes {
			break
		}
	}
	return some
}

// match returns an elim on the innermost variable, and the new functions, bound outside that variable, that its branches
// apply to their fields. It stays in a scope in which the types of those functions make sense.
func (s *search) match(scrutinee *unify.Scrutinee, result core.Value) (*core.Elim, []*core.Var) {
	elim := &core.Elim{Scrut: core.Index(0), Data: scrutinee.Data, Plain: true, Branches: make([]core.Branch, len(scrutinee.Data.Cons))}
	if elim.Data == core.Nat {
		elim.Width, scrutinee.Width = core.Small(1), core.Small(1)
	}
	var functions []*core.Var
	for tag, con := range slices.Backward(elim.Data.Cons) {
		outer := s.M.Scope()
		scrutinee.Env = s.env
		match := scrutinee.Match(s.M, tag, nil)
		if match.Outcome == unify.Stuck {
			return nil, nil
		} else if match.Outcome == unify.Impossible {
			s.M.Enter(outer)
			continue
		}
		s.env = match.Env
		typ, call := result, &core.App{Fun: core.Index(con.Fields + 1 + len(functions))}
		for i, field := range slices.Backward(match.Fields) {
			if x := field.(*core.Var); x.Def == nil && len(s.Variables(x.Type)) == 0 {
				arrow := &core.Pi{Name: "x", Dom: core.Index(1), Cod: core.Index(1)}
				typ = &core.PiVal{Pi: arrow, Env: (*core.Env)(nil).Push(x.Type, typ)}
				call.Args = slices.Insert(call.Args, 0, core.Term(core.Index(con.Fields-1-i)))
			}
		}
		elim.Branches[tag].Body, functions = call, slices.Insert(functions, 0, s.fresh("f", typ))
	}
	return elim, functions
}
