package core

// Eval returns the folded value of t in env. It computes nothing.
func (m *Machine) Eval(t Term, env *Env) Value { return m.delay(t, nil, env, new(*Env), 0) }

// Lazy is Eval for a value that may well not be looked at.
func (m *Machine) Lazy(t Term, env *Env) Value { return m.delay(t, nil, env, new(*Env), m.EagerDepth) }

// Under returns the value of body, which is under binders, with vals for them.
func (m *Machine) Under(body Term, env *Env, vals ...Value) Value {
	return m.delay(body, vals, env, new(*Env), 0)
}

// keep returns env extended by vals. *kept is nil, or that for a prefix of vals.
func (m *Machine) keep(vals []Value, env *Env, kept **Env) *Env {
	if *kept == nil {
		*kept = env
	}
	*kept = m.Push(*kept, vals[(*kept).Len()-env.Len():]...)
	return *kept
}

func lookup(i Index, vals []Value, env *Env) Value {
	if k := len(vals) - 1 - int(i); k >= 0 {
		return vals[k]
	}
	return env.At(i - Index(len(vals)))
}

// delay builds the folded value of t, whose variables are those of env and then vals.
// vals is the caller's scratch space: it reaches the heap, through keep, only for a closure.
func (m *Machine) delay(t Term, vals []Value, env *Env, kept **Env, depth int) Value {
	switch t := t.(type) {
	case Index:
		return lookup(t, vals, env)
	case *Global:
		if t.Arity == 0 && m.Unfolds(t) {
			return m.constant(t)
		}
		return t
	case *Num:
		if t.Base == nil {
			return Numeral(t.N)
		}
	case *Hole:
		return m.Solver.Hole(t, m.keep(vals, env, kept))
	}
	if depth >= m.EagerDepth {
		th, _ := alloc(m, &m.pools.thunks, 0)
		th.term, th.env = t, m.keep(vals, env, kept)
		return th
	}
	depth++
	switch t := t.(type) {
	case *App:
		if len(t.Args) == 0 {
			return m.delay(t.Fun, vals, env, kept, depth)
		}
		call, args := alloc(m, &m.pools.calls, len(t.Args))
		for i, arg := range t.Args {
			if x, ok := arg.(Index); ok {
				args[i] = lookup(x, vals, env)
			} else {
				args[i] = m.delay(arg, vals, env, kept, depth)
			}
		}
		call.Args = args
		if g, ok := t.Fun.(*Global); ok {
			call.Head, call.stuck = g, g.Kind == Datatype
		} else {
			call.Head = m.delay(t.Fun, vals, env, kept, depth)
		}
		return call
	case *Con:
		con, fields := alloc(m, &m.pools.cons, len(t.Fields))
		for i, field := range t.Fields {
			fields[i] = m.delay(field, vals, env, kept, depth)
		}
		con.Con, con.Fields = t.Con, fields
		return con
	case *Num:
		return m.successors(t.N, m.delay(t.Base, vals, env, kept, depth))
	case *Lam:
		return &Closure{t, m.keep(vals, env, kept)}
	case *Pi:
		pi, _ := alloc(m, &m.pools.pis, 0)
		pi.Pi, pi.Env = t, m.keep(vals, env, kept)
		return pi
	case *Sort:
		if n, ok := t.Level.(*Num); ok && n.Base == nil && n.N.IsZero() {
			return set0
		}
		return &SortVal{m.delay(t.Level, vals, env, kept, depth)}
	case *LevelMax:
		return &MaxVal{m.delay(t.A, vals, env, kept, depth), m.delay(t.B, vals, env, kept, depth)}
	case *Proj:
		return &Field{Of: m.delay(t.Of, vals, env, kept, depth), Con: t.Con, Field: t.Field}
	case *Ann:
		return m.delay(t.Term, vals, env, kept, depth)
	case *Let:
		bound := m.delay(t.Value, vals, env, kept, depth)
		return &thunk{term: t.Body, env: m.keep(vals, env, kept).Push(bound)}
	case *Elim:
		return &Case{Elim: t, Scrut: m.delay(t.Scrut, vals, env, kept, depth), Env: m.keep(vals, env, kept)}
	case *Fix:
		fix := &FixVal{Fix: t}
		var self Value = fix
		if Lambdas(t.Body) == 0 {
			self = &Call{Head: fix}
		}
		fix.Env = m.keep(vals, env, kept).Push(self)
		return self
	}
	panic("core: unknown term")
}

// Unfolds keeps a definition opaque until its termination is settled: the kernel has then
// sealed it, and the elaborator has given it its Body.
func (m *Machine) Unfolds(g *Global) bool {
	return (g.Kind == Definition || g.Kind == Theorem && m.SeeThrough) && g.Body != nil &&
		(!m.SealedOnly || g.Seal != nil || g == m.onTrial)
}

// IsFrozen reports whether v is a fix that may not unfold yet.
func (m *Machine) IsFrozen(v Value) bool {
	fix, ok := v.(*FixVal)
	return ok && m.Frozen != nil && m.Frozen(fix)
}

// constant shares the computation of a definition without arguments.
func (m *Machine) constant(g *Global) *Call {
	m.pools.open = false
	if m.constants[g] == nil {
		Put(&m.constants, g, &Call{Head: g})
	}
	return m.constants[g]
}

// Peel returns v without the wrappers that only put off work. It stops at a variable.
func (m *Machine) Peel(v Value) Value {
	for x, ok := v.(*thunk); ok; x, ok = v.(*thunk) {
		if x.val == nil {
			m.Tick()
			x.val = m.Eval(x.term, x.env)
			x.term, x.env = nil, nil
		}
		v = x.val
	}
	return v
}

// Open is Peel that also sees through variables with a Def. It computes nothing.
func (m *Machine) Open(v Value) Value {
	for {
		switch x := v.(type) {
		case *Var:
			if x.Def == nil {
				return v
			}
			m.Tick()
			// Halve a chain of metavariables that are solved by one another. The last keeps its place, since reading back finds sharing by it.
			if y, ok := x.Def.(*Var); ok && x.Meta != nil && y.Meta != nil {
				if z, ok := y.Def.(*Var); ok && z.Meta != nil {
					x.Def = z
				}
			}
			m.used, v = max(m.used, x.scope), x.Def
		case *thunk:
			v = m.Peel(v)
		default:
			return v
		}
	}
}

// known reports whether c is up to date.
func (m *Machine) known(c *memo) bool {
	if c.stuck {
		if x, ok := c.to.(*Var); ok && x.Def != nil {
			return false
		}
	} else if c.to == nil {
		return false
	}
	if c.scope != 0 {
		if !m.active[c.scope] {
			return false
		}
		m.used = max(m.used, c.scope)
	}
	return true
}

// Force returns the weak head normal form of v. A stuck Call in that form has
// a Head that is no Call, and no variable with a Def.
func (m *Machine) Force(v Value) Value {
	for {
		var c *memo
		switch x := v.(type) {
		case *Call:
			c = &x.memo
		case *ConVal, *NumVal:
			return v
		case *Var, *thunk:
			if v = m.Open(v); v == x {
				return v
			}
			continue
		default:
			if c = memoOf(v); c == nil {
				return v
			}
		}
		switch {
		case !m.known(c):
			return m.reduce(v, c, fully)
		case c.stuck:
			return v
		}
		v = c.to
	}
}

// Step returns what an opened value becomes in one step, with all calls in it still folded.
// If it takes no step, it is in weak head normal form, and Step returns it.
func (m *Machine) Step(v Value) Value {
	if m.rank(v) == normal {
		return v
	}
	return m.reduce(v, memoOf(v), once)
}

// Expand returns the stuck elim behind a stuck call of a definition that is not recursive,
// and any other forced value as it is.
func (m *Machine) Expand(v Value) Value {
	if call, ok := v.(*Call); ok && m.abbreviates(call.Head, call.Args) {
		return m.Force(Apply(m.Eval(call.Head.(*Global).Body, nil), call.Args...))
	}
	return v
}

// reduce computes the suspended value v, whose memo is c.
func (m *Machine) reduce(v Value, c *memo, mode mode) (r Value) {
	outer := m.used
	if m.used = 0; m.Descend() {
		r = OnNewStack(func() Value { return m.contract(v, mode) })
	} else if results, _ := m.race(v, nil, mode, func() { r = m.contract(v, mode) }); results != nil {
		r = m.Force(results[0])
	}
	m.Ascend()
	if r != v && (mode != once || !m.known(c)) {
		c.to, c.scope, c.stuck = r, m.used, false
	}
	m.used = max(outer, m.used)
	return r
}
