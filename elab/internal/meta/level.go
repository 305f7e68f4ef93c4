package meta

import "delc/internal/core"

// NoSet is the level of a function type that binds a level.
var NoSet core.Value = &core.Global{Name: "no Set"}

// LevelOf returns the level of a type, noSet, or nil if it is not at hand.
func (e *State) LevelOf(v core.Value) core.Value {
	m := e.M
	m.Tick()
	v = m.Peel(v)
	switch x := v.(type) {
	case *core.SortVal:
		return core.Successors(core.Small(1), x.Level)
	case *core.PiVal:
		dom := m.Eval(x.Pi.Dom, x.Env)
		if dom == core.Value(core.LevelType) {
			return NoSet
		}
		a, b := e.LevelOf(dom), e.LevelOf(m.Under(x.Pi.Cod, x.Env, &core.Var{Type: dom, Depth: noContext}))
		switch {
		case a == NoSet || b == NoSet:
			return NoSet
		case a == nil || b == nil:
			return nil
		}
		return core.Max(a, b)
	case *core.Global:
		if x == core.LevelType {
			return NoSet
		}
	case *core.Call:
		if x.Head == core.Value(core.Eq) {
			return e.LevelOf(x.Args[0])
		}
	case *core.Var:
		if x.Type == nil && x.Def != nil {
			return e.LevelOf(x.Def)
		}
		if n := Of(x); n != nil && x.Type == nil {
			x.Type = InScope(m, n.Scope, func() core.Value { return e.NewSort(n.Context(), n.At) })
		}
	case *core.Instance:
		if x.Meta.Def == nil {
			return e.instanceLevel(x)
		}
	case *core.Case:
		if m.Step(v) == v {
			if s := e.siteOf(x.Elim, x.Elim.Owner); s != nil {
				return e.sortLevel(m.Eval(e.siteType(s), x.Env))
			}
		}
	}
	if level := e.sortLevel(e.TypeOf(v)); level != nil {
		return level
	}
	if next := m.Step(m.Open(v)); next != v {
		return e.LevelOf(next)
	}
	return nil
}

// instanceLevel returns the level of an unsolved type in another environment.
// Only level variables matter to it, and those are seldom among what has changed.
func (e *State) instanceLevel(x *core.Instance) core.Value {
	home := x.Meta.Meta.Env
	for i := range core.Index(home.Len()) {
		if own := home.At(i).(*core.Var); own.Type == core.Value(core.LevelType) && x.Env.At(i) != core.Value(own) {
			return nil
		}
	}
	return e.LevelOf(x.Meta)
}

func (e *State) sortLevel(typ core.Value) core.Value {
	if typ != nil {
		if sort, ok := e.M.Force(typ).(*core.SortVal); ok {
			return sort.Level
		}
	}
	return nil
}

// solveSort makes the level of a type, or of a family, that of the metavariable it has solved.
func (e *State) solveSort(f Flex, rhs core.Value) Outcome {
	m := e.M
	typ := f.Type
	if typ == nil {
		if f.Kind == BinderType || rhs != core.Value(core.LevelType) {
			return Solved
		}
		return Hopeless
	}
	if f.env != f.info.Env || len(f.Args) > 0 {
		rhs = f.Def
	}
	for {
		// A definition may stand for a universe, or for a family.
		if typ = m.Open(typ); !e.Hasty || e.unsolvedLevels > 0 {
			if head, _ := core.Spine(typ); !isDatatype(head) {
				typ = e.Glimpse(typ)
			}
		}
		switch t := typ.(type) {
		case *core.PiVal:
			x := &core.Var{Type: m.Eval(t.Pi.Dom, t.Env), Depth: noContext}
			typ, rhs = m.Under(t.Pi.Cod, t.Env, x), core.Apply(rhs, x)
			continue
		case *core.SortVal:
			if n, closed := m.Open(t.Level).(*core.NumVal); e.Hasty && closed && n.Base == nil && e.unsolvedLevels == 0 {
				return Solved
			}
			level := e.LevelOf(rhs)
			if level == nil {
				e.watchSort(f.Unknown)
			} else if level == NoSet || !m.Unify(level, t.Level) {
				e.OnFailure(Failure{Trouble: WrongUniverse, Origin: e.origin, Type: rhs, Level: level, Sort: t})
			}
		}
		return Solved
	}
}

// SortLater returns a universe for the type v, whose level is not at hand; it is solved once it is.
func (e *State) SortLater(c Context, source any, at Span, v core.Value) core.Value {
	sort := e.NewSort(c, at)
	n := e.alloc(c, sort)
	n.Def, e.origin = v, Origin{c, source, sort, sort}
	e.watchSort(n)
	return sort
}

// watchSort puts off solveSort for a solved metavariable whose solution has no level yet.
func (e *State) watchSort(n *Unknown) {
	if n.Type == nil {
		return
	}
	outer := e.waitFor
	e.waitFor = nil
	if e.Wait(e.UnsolvedIn(n.Def)) {
		from := e.origin
		e.Suspend(&Job{Tier: NoDefault, Run: func(bool) bool {
			e.origin = from
			InScope(e.M, n.Scope, func() Outcome { return e.solveSort(Flex{Unknown: n, env: n.info.Env}, n.Def) })
			return true
		}})
	} else if e.origin.Source != nil {
		e.OnFailure(Failure{Trouble: DoubtfulLevel, Origin: e.origin})
	}
	e.waitFor = outer
}

func isDatatype(v core.Value) bool {
	g, ok := v.(*core.Global)
	return ok && g.Kind == core.Datatype
}
