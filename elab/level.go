package elab

import (
	"slices"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/kernel"
)

// noSet is the level of a function type that binds a level.
var noSet core.Value = &core.Global{Name: "no Set"}

// typeOf returns the type of a variable, a call or a field, or nil if that is not at hand.
func (e *elaborator) typeOf(v core.Value) core.Value {
	m := e.m
	var tele core.Telescope
	switch x := m.Peel(v).(type) {
	case *core.Global:
		if x.Type == nil {
			return nil
		}
		return m.Eval(x.Type, nil)
	case *core.Var:
		return x.Type
	case *core.Field:
		if of := e.typeOf(x.Of); of != nil {
			if data, params := core.Spine(m.Force(of)); data == core.Value(x.Con.Data) {
				return kernel.FieldType(m, x.Of, x.Con, params, x.Field)
			}
		}
	case *core.Call:
		if g, ok := x.Head.(*core.Global); ok && g.Type != nil {
			tele.Over(g.Type, nil, nil)
		} else if head := e.typeOf(x.Head); head != nil {
			tele.OverValue(head)
		} else {
			return nil
		}
		for _, arg := range x.Args {
			if tele.Next(m) == nil {
				return nil
			}
			tele.Push(arg)
		}
		return tele.Rest(m)
	}
	return nil
}

// levelOf returns the level of a type, noSet, or nil if it is not at hand.
func (e *elaborator) levelOf(v core.Value) core.Value {
	m := e.m
	m.Tick()
	v = m.Peel(v)
	switch x := v.(type) {
	case *core.SortVal:
		return core.Successors(core.Small(1), x.Level)
	case *core.PiVal:
		dom := m.Eval(x.Pi.Dom, x.Env)
		if dom == core.Value(core.LevelType) {
			return noSet
		}
		a, b := e.levelOf(dom), e.levelOf(m.Under(x.Pi.Cod, x.Env, &core.Var{Type: dom, Depth: -1}))
		switch {
		case a == noSet || b == noSet:
			return noSet
		case a == nil || b == nil:
			return nil
		}
		return core.Max(a, b)
	case *core.Global:
		if x == core.LevelType {
			return noSet
		}
	case *core.Call:
		if x.Head == core.Value(core.Eq) {
			return e.levelOf(x.Args[0])
		}
	case *core.Var:
		if x.Type == nil && x.Def != nil {
			return e.levelOf(x.Def)
		}
		if n := metaOf(x); n != nil && x.Type == nil {
			x.Type = inScope(m, n.scope, func() core.Value { return e.newSort(n.context(), n.span) })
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
	if level := e.sortLevel(e.typeOf(v)); level != nil {
		return level
	}
	if next := m.Step(m.Open(v)); next != v {
		return e.levelOf(next)
	}
	return nil
}

// instanceLevel returns the level of an unsolved type in another environment.
// Only level variables matter to it, and those are seldom among what has changed.
func (e *elaborator) instanceLevel(x *core.Instance) core.Value {
	home := x.Meta.Meta.Env
	for i := range core.Index(home.Len()) {
		if own := home.At(i).(*core.Var); own.Type == core.Value(core.LevelType) && x.Env.At(i) != core.Value(own) {
			return nil
		}
	}
	return e.levelOf(x.Meta)
}

func (e *elaborator) sortLevel(typ core.Value) core.Value {
	if typ != nil {
		if sort, ok := e.m.Force(typ).(*core.SortVal); ok {
			return sort.Level
		}
	}
	return nil
}

// solveSort makes the level of a type, or of a family, that of the metavariable it has solved.
func (e *elaborator) solveSort(f flex, rhs core.Value) outcome {
	m := e.m
	typ := f.Type
	if typ == nil {
		if f.kind == binderMeta || rhs != core.Value(core.LevelType) {
			return solved
		}
		return hopeless
	}
	if f.env != f.info.Env || len(f.args) > 0 {
		rhs = f.Def
	}
	for {
		switch t := m.Open(typ).(type) {
		case *core.PiVal:
			x := &core.Var{Type: m.Eval(t.Pi.Dom, t.Env), Depth: -1}
			typ, rhs = m.Under(t.Pi.Cod, t.Env, x), core.Apply(rhs, x)
			continue
		case *core.SortVal:
			if n, closed := m.Open(t.Level).(*core.NumVal); e.hasty && closed && n.Base == nil && e.unsolvedLevels == 0 {
				return solved
			}
			level := e.levelOf(rhs)
			if level == nil {
				e.watchSort(f.meta)
			} else if level == noSet || !m.Unify(level, t.Level) {
				e.levelMismatch(e.origin, rhs, level, t)
			}
		}
		return solved
	}
}

// watchSort puts off solveSort for a solved metavariable whose solution has no level yet.
func (e *elaborator) watchSort(n *meta) {
	if n.Type == nil {
		return
	}
	outer := e.waitFor
	e.waitFor = nil
	if e.wait(e.unsolvedIn(n.Def)) {
		from := e.origin
		e.suspend(&job{tier: noDefault, run: func(bool) bool {
			e.origin = from
			inScope(e.m, n.scope, func() outcome { return e.solveSort(flex{meta: n, env: n.info.Env}, n.Def) })
			return true
		}})
	} else if e.doubt == nil && e.origin.expr != nil {
		e.doubt = &diag.Diagnostic{Code: diag.Universe, Span: e.origin.expr.Span(),
			Message: "cannot tell that this type is in the universe that is expected", Notes: []diag.Note{hint("give it, as in `(type : Set)`")}}
	}
	e.waitFor = outer
}

// equateLevels solves an equation with a maximum in it, where only one solution is possible.
func (e *elaborator) equateLevels(a, b core.Value, lenient bool) outcome {
	m := e.m
	k, l := m.Level(a), m.Level(b)
	if k.AtMost(m, l) && l.AtMost(m, k) {
		return solved
	}
	flexK, flexL := e.flexAtoms(k), e.flexAtoms(l)
	if len(flexK)+len(flexL) == 0 {
		return hopeless
	}
	for range 2 {
		if result := e.solveLevel(k, flexK, l, lenient); result != waiting {
			return result
		}
		k, l, flexK, flexL = l, k, flexL, flexK
	}
	for _, atom := range append(flexK, flexL...) {
		e.wait(blocker(atom.Of))
	}
	return waiting
}

func (e *elaborator) flexAtoms(l core.Level) []core.Atom {
	return slices.DeleteFunc(slices.Clone(l.Atoms), func(a core.Atom) bool { return blocker(a.Of) == nil })
}

// solveLevel tries to solve a metavariable of k, whose flexible atoms are given, so that k is l.
func (e *elaborator) solveLevel(k core.Level, flexible []core.Atom, l core.Level, lenient bool) outcome {
	m := e.m
	for _, atom := range flexible {
		f := e.asFlex(atom.Of)
		if !f.solvable() || l.Find(m, atom.Of) >= 0 {
			continue
		}
		// Under a numeral that its offset already reaches, it can only be 0.
		if len(l.Atoms) == 0 && l.Floor.Cmp(atom.Offset) <= 0 {
			if l.Floor.Cmp(atom.Offset) < 0 || e.solve(f, core.Numeral(core.Natural{}), lenient) == hopeless {
				return hopeless
			}
			if f.Def != nil {
				return e.recurse(levelValue(k, core.Natural{}), levelValue(l, core.Natural{}))
			}
		}
		// If it must supply all of l, it is l less its offset.
		alone := len(k.Atoms) == 1 && (k.Floor.Cmp(atom.Offset) == 0 || len(l.Atoms) == 0 && k.Floor.Cmp(l.Floor) < 0)
		if alone && l.Floor.Cmp(atom.Offset) >= 0 &&
			!slices.ContainsFunc(l.Atoms, func(a core.Atom) bool { return a.Offset.Cmp(atom.Offset) < 0 }) {
			return e.solve(f, levelValue(l, atom.Offset), lenient)
		}
	}
	return waiting
}

// levelValue returns l less an offset that each of its parts has.
func levelValue(l core.Level, less core.Natural) core.Value {
	var v core.Value = core.Numeral(l.Floor.Sub(less))
	if slices.ContainsFunc(l.Atoms, func(a core.Atom) bool { return a.Offset.Cmp(l.Floor) == 0 }) {
		v = core.Numeral(core.Natural{})
	}
	for _, a := range l.Atoms {
		v = core.Max(v, core.Successors(a.Offset.Sub(less), a.Of))
	}
	return v
}
