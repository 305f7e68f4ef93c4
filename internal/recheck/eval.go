package recheck

import "slices"

// trialVariables is the number of a call's variables at which a `let` ends its trial.
const trialVariables = 64

// delay gives the value of t without computing anything. No term has no value.
func delay(t term, e env) value {
	switch t := t.(type) {
	case nil:
		return nil
	case *varTerm:
		return e.at(t.index)
	case *globalTerm:
		return t.decl.value
	case *lambdaTerm:
		return &lambda{closure{t.body, e}}
	}
	return &thunk{term: t, env: e}
}

func (m *machine) delayAll(ts []term, e env) []value {
	m.spend(len(ts))
	return mapped(ts, func(t term) value { return delay(t, e) })
}

// eval computes t as far as a weak head normal form, a call, or the thunk of a variable.
func (m *machine) eval(t term, e env) value {
	for {
		m.spend(1)
		switch x := t.(type) {
		case *annotationTerm:
			t = x.term
		case *letTerm:
			t, e = x.body, e.push(delay(x.bound, e))
		case *appTerm:
			var result value
			if t, e, result = m.enter(delay(x.fun, e), m.delayAll(x.args, e)); t == nil {
				return result
			}
		case *elimTerm:
			var stuck *stuckElim
			if t, e, stuck = m.choose(nil, x, e, delay(x.scrutinee, e)); stuck != nil {
				return stuck
			}
		case *fieldTerm:
			return project(m.force(delay(x.record, e)), x.field)
		case *conTerm:
			return &constructed{x.con, m.delayAll(x.fields, e)}
		case *numberTerm:
			return successors(x.n, delay(x.rest, e))
		case *setTerm:
			return &universe{delay(x.level, e)}
		case *maxTerm:
			return &maximum{m.levelOf(delay(x.left, e)).join(m.levelOf(delay(x.right, e)))}
		case *piTerm:
			return &pi{x.implicit, delay(x.domain, e), closure{x.codomain, e}}
		case *fixTerm:
			f := &function{closure: closure{x.body, e}, arity: x.arity, owner: x.owner, fix: x, recursive: true, bindsItself: true}
			return f.asValue()
		default:
			return delay(t, e)
		}
	}
}

// enter gives f its arguments. The result is the body of a lambda, still to be evaluated, or else a value.
// Whatever is no function is stuck.
func (m *machine) enter(f value, args []value) (term, env, value) {
	for ; len(args) > 0; args = args[1:] {
		switch g := m.force(f).(type) {
		case *lambda:
			if len(args) == 1 {
				return g.body, g.env.push(args[0]), nil
			}
			f = g.open(args[0])
		case *partial:
			return nil, nil, g.fun.on(append(slices.Clip(g.args), args...))
		case *stuckCall:
			return nil, nil, &stuckCall{g.waiting, call{g.fun, slices.Concat(g.args, args)}, g.at}
		default:
			head, earlier := spine(g)
			return nil, nil, &applied{waitsFor(g), head, slices.Concat(earlier, args)}
		}
	}
	return nil, nil, f
}

// apply computes f on args, as far as eval would.
func (m *machine) apply(f value, args ...value) value {
	t, e, result := m.enter(f, args)
	if t == nil {
		return result
	}
	return m.eval(t, e)
}

// project takes a field from a record that is in weak head normal form.
func project(record value, f field) value {
	if c, ok := record.(*constructed); ok && c.con == f.con {
		return c.fields[f.position]
	}
	return &projected{waitsFor(record), f, record}
}

// expand writes a record as its constructor on its projections.
func (m *machine) expand(record value, con *constructor) *constructed {
	m.spend(con.fields)
	fields := make([]value, con.fields)
	for i := range fields {
		fields[i] = project(record, field{con, i})
	}
	return &constructed{con, fields}
}

// choose gives the branch that an elim takes, with its fields bound; or else the elim, stuck.
func (m *machine) choose(s *substitution, x *elimTerm, e env, scrutinee value) (term, env, *stuckElim) {
	m.unviewed++
	v := m.whnf(s, scrutinee)
	if x.data.record && is[stuckValue](v) { // an elim on a record never blocks
		v = m.expand(v, x.data.constructors[0])
	}
	if c, ok := v.(*constructed); ok && c.con.data == x.data && x.branches[c.con.tag] != nil {
		m.spend(len(c.fields))
		return x.branches[c.con.tag], e.pushAll(c.fields), nil
	}
	blocked := v
	if x.data == m.nat {
		n, rest := m.count(s, v, x.width)
		if enough := n.Cmp(x.width) >= 0; enough && x.branches[1] != nil {
			return x.branches[1], e.push(successors(m.minus(n, x.width), rest)), nil
		} else if !enough && rest == nil && x.branches[0] != nil {
			return x.branches[0], e, nil
		} else if !enough {
			blocked = rest
		}
	}
	return nil, nil, &stuckElim{waitsFor(blocked), x, e, v}
}

// unfold puts a call on trial, down the head of its body. It gives what the call unfolds to, or the call, stuck.
func (m *machine) unfold(s *substitution, c *call) value {
	m.unviewed++
	f := c.fun
	m.spend(1 + f.arity)
	if f.fix != nil && !f.fix.node.settled {
		return &stuckCall{call: *c}
	}
	args, further := c.args[:f.arity], c.args[f.arity:]
	if f.claim != noClaim {
		if result := m.calculate(s, f, args); result != nil {
			return m.apply(result, further...)
		}
	}
	t, e := f.body, f.inside.pushAll(args)
	for range f.arity {
		t = t.(*lambdaTerm).body
	}
	var lets uint64 // bit i is set if a `let` binds the call's variable i, counted from the outermost
	for {
		m.spend(1)
		own := e.len() - f.inside.len() // how many variables the call has
		switch x := t.(type) {
		case *annotationTerm:
			t = x.term
			continue
		case *letTerm:
			if own < trialVariables {
				t, e, lets = x.body, e.push(delay(x.bound, e)), lets|1<<own
				continue
			}
		case *elimTerm:
			if isArgument(x.scrutinee, own, lets) {
				var stuck *stuckElim
				if t, e, stuck = m.choose(s, x, e, delay(x.scrutinee, e)); stuck != nil {
					return &stuckCall{stuck.waiting, *c, stuck}
				}
				continue
			}
		}
		return m.apply(m.eval(t, e), further...)
	}
}

// isArgument says whether t is one of the call's own variables that no `let` binds, bare or under projections.
func isArgument(t term, own int, lets uint64) bool {
	for f, ok := t.(*fieldTerm); ok; f, ok = t.(*fieldTerm) {
		t = f.record
	}
	x, ok := t.(*varTerm)
	return ok && x.index < own && lets>>(own-1-x.index)&1 == 0
}

// force computes v to weak head normal form, knowing nothing of any branch.
func (m *machine) force(v value) value {
	if is[*call](v) {
		v = &thunk{value: v}
	}
	t, ok := v.(*thunk)
	if !ok {
		return v
	}
	if !isNormal(t.value) {
		m.deeper(func() {
			// The thunk follows the computation, so that it holds on to nothing that is done with.
			// But a guess may be abandoned, and then leaves the first call there for rule Same.
			before := m.unviewed
			v := m.begun(t)
			for c, ok := v.(*call); ok; c, ok = v.(*call) {
				if v = m.unfold(nil, c); m.deadline == never {
					t.value = v
				}
			}
			t.value = m.force(v)
			t.opaque = t.opaque || m.unviewed != before
		})
	}
	if t.opaque {
		m.unviewed++
	}
	return t.value
}

// begun evaluates a thunk's term, once.
func (m *machine) begun(t *thunk) value {
	if t.value == nil {
		before := m.unviewed
		v := m.eval(t.term, t.env)
		*t = thunk{value: v, written: t.written, opaque: m.unviewed != before}
	}
	return t.value
}

// peek computes v as far as a weak head normal form or a call.
func (m *machine) peek(v value) value {
	for t, ok := v.(*thunk); ok; t, ok = v.(*thunk) {
		m.spend(1)
		v = m.begun(t)
	}
	return v
}

// whnf computes v to weak head normal form, with what the branches have learnt.
func (m *machine) whnf(s *substitution, v value) value {
	stuck := m.force(v)
	if s == nil || s.of(stuck) == nil {
		return stuck
	}
	return memo(m, s.normal, stuck, func() value {
		v := stuck
		for s.of(v) != nil {
			v = m.force(m.resume(s, v))
		}
		return v
	})
}

// resume takes up a stuck value whose variable has a value in s.
func (m *machine) resume(s *substitution, v value) value {
	m.spend(1)
	switch v := v.(type) {
	case *applied:
		return m.apply(m.whnf(s, v.head), v.args...)
	case *projected:
		return project(m.whnf(s, v.record), v.field)
	case *stuckElim:
		t, e, stuck := m.choose(s, v.source, v.env, v.scrutinee)
		if stuck != nil {
			return stuck
		}
		return delay(t, e)
	case *stuckCall:
		return m.unfold(s, &v.call)
	}
	return s.of(v)
}
