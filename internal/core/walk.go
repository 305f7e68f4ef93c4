package core

import "slices"

// Binders returns the number of variables that the i-th branch of e binds.
func (e *Elim) Binders(i int) int { return e.Data.Cons[i].Fields }

// Children calls visit on each immediate part of t, with the number of binders above it.
func Children(t Term, visit func(part *Term, binders int)) {
	each := func(parts []Term) {
		for i := range parts {
			visit(&parts[i], 0)
		}
	}
	optional := func(part *Term, binders int) {
		if *part != nil {
			visit(part, binders)
		}
	}
	switch t := t.(type) {
	case *Sort:
		visit(&t.Level, 0)
	case *LevelMax:
		visit(&t.A, 0)
		visit(&t.B, 0)
	case *Pi:
		visit(&t.Dom, 0)
		visit(&t.Cod, 1)
	case *Lam:
		visit(&t.Body, 1)
	case *App:
		visit(&t.Fun, 0)
		each(t.Args)
	case *Con:
		each(t.Fields)
	case *Num:
		optional(&t.Base, 0)
	case *Proj:
		visit(&t.Of, 0)
	case *Let:
		optional(&t.Type, 0)
		visit(&t.Value, 0)
		visit(&t.Body, 1)
	case *Ann:
		visit(&t.Term, 0)
		visit(&t.Type, 0)
	case *Fix:
		visit(&t.Body, 1)
	case *Elim:
		visit(&t.Scrut, 0)
		for i := range t.Branches {
			optional(&t.Branches[i].Body, t.Binders(i))
		}
	case *Hole:
		each(t.Args)
	}
}

// Replace copies t, with f's answer, where that is not nil, in place of a part under depth binders.
func Replace(t Term, depth int, f func(part Term, depth int) Term) Term {
	return replace(t, depth, 1, f)
}

func replace(t Term, depth, nesting int, f func(Term, int) Term) Term {
	if nesting == stackSegment {
		return OnNewStack(func() Term { return Replace(t, depth, f) })
	}
	if other := f(t, depth); other != nil {
		return other
	}
	clone := Clone(t)
	Children(clone, func(part *Term, binders int) { *part = replace(*part, depth+binders, nesting+1, f) })
	return clone
}

// freeNames is what a term mentions.
type freeNames struct {
	vars  []Index
	names []Value // globals and metavariables
}

// freeIn returns what t mentions. A metavariable may mention any variable of its context.
func (m *Machine) freeIn(t Term) *freeNames {
	if free := m.free[t]; free != nil {
		return free
	}
	free, seen := &freeNames{}, map[any]bool{}
	note := func(i int) {
		if i >= 0 && !seen[i] {
			seen[i], free.vars = true, append(free.vars, Index(i))
		}
	}
	name := func(v Value) {
		if !seen[v] {
			seen[v], free.names = true, append(free.names, v)
		}
	}
	var walk func(*Machine, Term, int) bool
	walk = func(m *Machine, t Term, depth int) bool {
		m.Tick()
		switch t := t.(type) {
		case Index:
			note(int(t) - depth)
		case *Global:
			name(t)
		case *Hole:
			name(t.Meta)
			for i := range t.Meta.Meta.Env.Len() - len(t.Args) {
				note(i + t.Skip - depth)
			}
		}
		Children(t, func(part *Term, binders int) { Nested(m, walk, m, *part, depth+binders) })
		return true
	}
	walk(m, t, 0)
	Put(&m.free, t, free)
	return free
}

// Captured returns the values in env of the variables that t mentions.
func (m *Machine) Captured(t Term, env *Env) []Value {
	free := m.freeIn(t)
	vals := make([]Value, len(free.vars))
	for k, i := range free.vars {
		vals[k] = env.At(i)
	}
	return vals
}

// Mentioned returns the globals and metavariables that t mentions. The caller must not change it.
func (m *Machine) Mentioned(t Term) []Value { return m.freeIn(t).names }

// Free returns the variables that t mentions. The caller must not change it.
func (m *Machine) Free(t Term) []Index { return m.freeIn(t).vars }

// Occurrence searches values for variables and globals, and remembers where it has looked.
// It may find what computation would remove from a stuck elim or a fix, and misses nothing.
type Occurrence struct {
	M *Machine
	// Wanted is asked about each global, and each variable that has no Def.
	Wanted func(Value) bool

	visits, cycles int
	seen           map[Value]sighting
}

// sighting is what a search knows of a value.
type sighting struct{ finished, found bool }

// In reports whether something wanted is in v, even after computation.
func (o *Occurrence) In(v Value) (found bool) {
	m := o.M
	m.Tick()
	v = m.Open(v)
	switch v.(type) {
	case *Var, *Global:
		return o.Wanted(v)
	}
	if s, ok := o.seen[v]; ok {
		if !s.finished { // a learnt value may mention its own variable, in a part that it does not need
			o.cycles++
		}
		return s.found
	}
	if o.visits++; o.visits > m.Unrecorded {
		Put(&o.seen, v, sighting{})
	}
	cycles := o.cycles
	found = Nested(m, (*Occurrence).inParts, o, m, v)
	if _, instance := v.(*Instance); found || instance {
		if w := m.Force(v); w != v {
			found = o.In(w)
		}
	}
	if o.cycles != cycles {
		delete(o.seen, v) // the answer holds only inside the search that it met again
	} else if o.seen != nil {
		o.seen[v] = sighting{true, found}
	}
	return found
}

// InAny reports whether something wanted is in one of vals.
func (o *Occurrence) InAny(vals []Value) bool { return slices.ContainsFunc(vals, o.In) }

func (o *Occurrence) inParts(m *Machine, v Value) bool {
	switch v := v.(type) {
	case *Call:
		return o.In(v.Head) || o.InAny(v.Args)
	case *SortVal:
		return o.In(v.Level)
	case *MaxVal:
		return o.In(v.A) || o.In(v.B)
	case *Closure:
		return o.In(m.Under(v.Lam.Body, v.Env, Fresh("")))
	case *PiVal:
		return o.In(m.Eval(v.Pi.Dom, v.Env)) || o.In(m.Under(v.Pi.Cod, v.Env, Fresh("")))
	case *Case:
		return o.InAny(m.Mentioned(v.Elim)) || o.InAny(m.Captured(v.Elim, v.Env))
	case *FixVal:
		return o.InAny(m.Mentioned(v.Fix)) || o.InAny(m.Captured(v.Fix, v.Env.Drop(1)))
	case *Instance:
		return v.Meta.Def == nil && o.Wanted(v.Meta)
	}
	_, parts := m.written(v)
	return o.InAny(parts)
}
