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

func copyOf[T any](t *T) *T {
	c := *t
	return &c
}

// Clone returns a copy of t's root, whose parts may be replaced through Children.
func Clone(t Term) Term {
	switch t := t.(type) {
	case *Sort:
		return copyOf(t)
	case *LevelMax:
		return copyOf(t)
	case *Pi:
		return copyOf(t)
	case *Lam:
		return copyOf(t)
	case *App:
		return &App{t.Fun, slices.Clone(t.Args), t.Pos}
	case *Con:
		return &Con{t.Con, slices.Clone(t.Fields)}
	case *Num:
		return copyOf(t)
	case *Proj:
		return copyOf(t)
	case *Let:
		return copyOf(t)
	case *Ann:
		return copyOf(t)
	case *Fix:
		return copyOf(t)
	case *Elim:
		return &Elim{t.Scrut, t.Data, t.Width, t.Plain, slices.Clone(t.Branches), t.Owner}
	case *Hole:
		return &Hole{t.Meta, t.Skip, slices.Clone(t.Args)}
	}
	return t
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
	var walk func(t Term, depth int)
	walk = func(t Term, depth int) {
		m.tick()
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
		Children(t, func(part *Term, binders int) {
			if m.Descend() {
				OnNewStack(func() bool { walk(*part, depth+binders); return true })
			} else {
				walk(*part, depth+binders)
			}
			m.Ascend()
		})
	}
	walk(t, 0)
	if m.free == nil {
		m.free = map[Term]*freeNames{}
	}
	m.free[t] = free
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

	visits int
	seen   map[Value]bool
}

// In reports whether something wanted is in v, even after computation.
func (o *Occurrence) In(v Value) (found bool) {
	m := o.M
	m.tick()
	v = m.Open(v)
	switch v.(type) {
	case *Var, *Global:
		return o.Wanted(v)
	}
	if found, ok := o.seen[v]; ok {
		return found
	}
	if m.Descend() {
		found = OnNewStack(func() bool { return o.inParts(v) })
	} else {
		found = o.inParts(v)
	}
	if _, instance := v.(*Instance); found || instance {
		if w := m.Force(v); w != v {
			found = o.In(w)
		}
	}
	m.Ascend()
	if o.visits++; o.visits > 32 {
		if o.seen == nil {
			o.seen = map[Value]bool{}
		}
		o.seen[v] = found
	}
	return found
}

// InAny reports whether something wanted is in one of vals.
func (o *Occurrence) InAny(vals []Value) bool { return slices.ContainsFunc(vals, o.In) }

func (o *Occurrence) inParts(v Value) bool {
	m := o.M
	switch v := v.(type) {
	case *Call:
		head, args := v.Head, slices.Clone(v.Args) // computing a part may compute the whole
		return o.In(head) || o.InAny(args)
	case *ConVal:
		return o.InAny(v.Fields)
	case *NumVal:
		return v.Base != nil && o.In(v.Base)
	case *SortVal:
		return o.In(v.Level)
	case *MaxVal:
		return o.In(v.A) || o.In(v.B)
	case *Field:
		return o.In(v.Of)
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
	panic("core: unknown value")
}
