package match

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/internal/meta/build"
	"delc/internal/core"
	"delc/kernel"
)

// The kernel solves an index only if it is a variable. This file makes one of an index that is a field
// of a record variable, by matching that variable first; and of one that is a variable up to η,
// by stating the scrutinee's type with the variable itself.

// root returns the variable that v may be up to η, or is a field of; or nil. bare says that v is that variable as it stands.
func (k *compiler) root(v core.Value) (x *core.Var, bare bool) {
	m := k.e.M
	for expanded, first := false, true; v != nil; first = false {
		m.Tick()
		if v = m.Force(v); m.IsFunction(v) {
			v, expanded = core.Apply(v, core.Fresh("")), true
			continue
		}
		switch w := v.(type) {
		case *core.Var:
			if w.Meta != nil || w.Depth < 0 {
				return nil, false
			}
			return w, first
		case *core.Field:
			v = w.Of
		case *core.Call:
			if v = w.Head; !expanded {
				return nil, false
			}
		case *core.ConVal:
			if !w.Con.Data.Record {
				return nil, false
			}
			v = w.Fields[0]
		default:
			return nil, false
		}
	}
	return nil, false
}

// isRecord reports whether x is a variable of c that can be matched as a record.
func (k *compiler) isRecord(c meta.Context, x *core.Var) bool {
	if x == nil || !meta.InContext(c.Env, x) {
		return false
	}
	data, _ := meta.Datatype(k.e.M.Force(x.Type))
	return data != nil && data.Record && !slices.Contains(k.e.Group, data)
}

// roots looks at the two sides of a stuck equation. outer is a record variable of c that one is made from.
// inner says that one is made from a field of the constructor, which does not exist until the split.
func (k *compiler) roots(c meta.Context, alt alternative) (outer *core.Var, inner bool) {
	for _, side := range []core.Value{alt.Left, alt.Right} {
		k.e.M.Enter(alt.scope)
		x, bare := k.root(side)
		k.e.M.Enter(alt.outer)
		if outer == nil && k.isRecord(c, x) {
			outer = x
		}
		inner = inner || x != nil && !bare && int(x.Depth) >= c.Env.Len()
	}
	return outer, inner
}

// owner returns the record variable of c that v is a field of, directly or not; or nil.
func (k *compiler) owner(c meta.Context, v core.Value) *core.Var {
	m := k.e.M
	field, ok := m.Force(v).(*core.Field)
	for ok {
		v = m.Force(field.Of)
		field, ok = v.(*core.Field)
		if x, _ := v.(*core.Var); k.isRecord(c, x) {
			return x
		}
	}
	return nil
}

// ownerAmong is owner for one of vals, or for a field of its constructors.
func (k *compiler) ownerAmong(c meta.Context, vals []core.Value) *core.Var {
	for todo := slices.Clone(vals); len(todo) > 0; todo = todo[1:] {
		k.e.M.Tick()
		switch v := k.e.M.Force(todo[0]).(type) {
		case *core.ConVal:
			todo = append(todo, v.Fields...)
		case *core.NumVal:
			if v.Base != nil {
				todo = append(todo, v.Base)
			}
		default:
			if x := k.owner(c, v); x != nil {
				return x
			}
		}
	}
	return nil
}

// openRecord matches the record variable x, and then splits s.
func (k *compiler) openRecord(c meta.Context, s *Subject, x *core.Var, rows []row, slot *core.Term) {
	if s.Var == nil { // its term holds in c alone
		c, slot = k.e.LetSubject(c, s, slot)
		defer func() { s.Var = nil }()
	}
	k.split(c, &Subject{Var: x, Value: x, Type: x.Type, then: s, auxiliary: true}, rows, slot)
}

// restate gives s a type that is equal by η, and better for unification. It reports whether there is one.
func (k *compiler) restate(c meta.Context, s *Subject, alt alternative) bool {
	m := k.e.M
	data, args := meta.Datatype(m.Force(s.Type))
	// A stuck call that faces a record's constructor becomes the tuple of its fields.
	var call core.Value
	var con *core.Constructor
	for _, sides := range [][2]core.Value{{alt.Left, alt.Right}, {alt.Right, alt.Left}} {
		m.Enter(alt.scope)
		built, _ := m.Force(sides[1]).(*core.ConVal)
		m.Enter(alt.outer)
		if x, _ := k.root(sides[0]); x == nil && built != nil && built.Con.Data.Record {
			call, con = m.Open(sides[0]), built.Con
		}
	}
	args, changed := k.restatedAll(args, func(v core.Value) core.Value {
		if x, bare := k.root(v); x != nil && !bare && m.Conv(v, x) {
			return x
		} else if _, built := m.Force(v).(*core.ConVal); !built && m.Open(v) == call {
			return &core.ConVal{Con: con, Fields: core.Fields(v, con)}
		}
		return nil
	})
	typ := core.Apply(data, args...)
	if changed = changed && k.isType(c, typ); changed {
		s.Type, s.restated = typ, true
	}
	return changed
}

// restatedAll returns vals with what better returns, if not nil, in place of each, or of a field of its constructors.
func (k *compiler) restatedAll(vals []core.Value, better func(core.Value) core.Value) (_ []core.Value, changed bool) {
	vals = slices.Clone(vals)
	for i, v := range vals {
		if w := better(v); w != nil {
			vals[i], changed = w, true
		} else if con, ok := k.e.M.Force(v).(*core.ConVal); ok {
			if fields, inside := k.restatedAll(con.Fields, better); inside {
				vals[i], changed = &core.ConVal{Con: con.Con, Fields: fields}, true
			}
		}
	}
	return vals, changed
}

// isType asks the kernel's rules, since conversion has no types and may equate values of different ones.
func (k *compiler) isType(c meta.Context, v core.Value) bool {
	t := k.e.Later(c, v)
	return k.e.Complete(&t, c.Env) && kernel.SurveyType(k.e.M, t, c.Env, nil) == nil
}

// postponeIndex splits s with a variable i in place of the index a that is stuck, and matches a = i once the
// constructor's fields exist. A second equation teaches the scrutinee t its pattern:
//
//	(\i y (h : a = i) (_ : elim h { refl := t } = y). elim y { c … := elim h { … } }) a t refl refl
//
// It reports false, having done nothing, if another index depends on that one.
func (k *compiler) postponeIndex(c meta.Context, s *Subject, con *core.Constructor, alt alternative, rows []row, slot *core.Term) bool {
	e, m := k.e, k.e.M
	data, args := meta.Datatype(m.Force(s.Type))
	at := meta.InScope(m, alt.scope, func() int {
		_, result := core.Spine(m.Force(k.resultOf(con, args, alt)))
		for i := data.Params; i < len(result); i++ {
			if !m.Conv(args[i], result[i]) {
				return i
			}
		}
		return -1
	})
	if data == core.Eq || at < 0 || s.postponed > data.Indices {
		return false
	}
	var tele core.Telescope
	tele.Over(data.Type, nil, nil)
	for _, arg := range args[:at] {
		tele.Next(m)
		tele.Push(arg)
	}
	tele.Next(m)
	indexType, index := tele.Domain(m), args[at]
	inner, i := c.Hidden("", indexType, nil)
	general := core.Apply(data, slices.Concat(args[:at], []core.Value{i}, args[at+1:])...)
	if !k.isType(inner, general) {
		return false
	}
	pis := []core.Pi{{Dom: e.Later(c, indexType)}}
	given := []core.Term{e.Later(c, index), s.In(c), meta.ReflTerm}
	bind := func(typ core.Value) *Subject {
		pis = append(pis, core.Pi{Dom: e.Later(inner, typ)})
		next := &Subject{Type: typ, blame: s.blame, auxiliary: true}
		inner, next.Var = inner.Hidden("", typ, nil)
		next.Value = next.Var
		return next
	}
	y, h := bind(general), bind(build.Equality(indexType, index, i))
	h.then = s.then
	switch m.Force(s.Value).(type) {
	case *core.Var, *core.ConVal:
		b := build.On(e.State)
		cast := b.Elim(h.Var, general, func(*core.Constructor, []*core.Var) build.Expr { return b.Value(s.Value) })(inner)
		written := &core.App{Fun: core.Eq, Args: []core.Term{e.Later(inner, general), cast, inner.Term(y.Var)}}
		h.then = bind(m.Eval(written, inner.Env))
		h.then.then, pis[len(pis)-1].Dom, given = s.then, written, append(given, meta.ReflTerm)
	}
	fun := build.Abstract(pis, nil)
	*slot = &core.App{Fun: &core.Ann{Term: fun, Type: build.Chain(pis, e.Later(inner, k.want))}, Args: given}
	for range pis {
		slot = &fun.(*core.Lam).Body
		fun = *slot
	}
	s.Var, s.Value, s.Type, s.restated, s.then, s.auxiliary = y.Var, y.Var, general, false, h, true
	s.postponed++
	k.split(inner, s, rows, slot)
	return true
}
