package core

import "slices"

// mode says how far a suspended value is computed.
type mode uint8

const (
	fully mode = iota // to weak head normal form
	once              // until one call is entered, or one branch is taken
)

// run computes a Call or a Case, whichever is not nil, until it is no call or elim of its own;
// the caller forces that, without run's large frame on the stack. If it is stuck as it stands,
// run marks it and returns it.
//
// A function's arguments and pattern variables live in one frame, vals, on Go's stack, and a
// tail call reuses it; so a loop allocates only what it builds. A call is entered on trial:
// while the elims at the head of the body are on arguments, getting stuck leaves it a call.
func (m *Machine) run(self *Call, from *Case, mode mode) Value {
	var (
		frame     [10]Value
		vals      = frame[:0]
		env, kept *Env
		t         Term
		f         Value   // the function being applied to vals
		pending   []Value // further arguments, for the result
		head      Value   // the function on trial, if any
		arity     int     // how many of vals are its arguments
		lets      uint64  // which of vals are bound by a let
		scrut     Value
		on        *Var
	)
	if from != nil {
		t, env = from.Elim, from.Env
		goto eval
	}
	f, vals = self.Head, appended(vals, self.Args)

apply:
	m.tick()
	head, kept, lets, on = nil, nil, 0, nil
	switch fn := f.(type) {
	case *Global:
		if len(vals) < fn.Arity || !m.unfolds(fn) {
			goto stuck
		}
		if fn.Arity == 0 && mode == fully && (self == nil || len(vals) > 0) {
			f, self = m.Force(m.constant(fn)), nil
			goto apply
		}
		if m.Unfolded != nil {
			m.Unfolded[fn]++
		}
		if fn.Fast.Op != NoOp && fn != m.onTrial {
			result, changed := m.fast(fn, vals)
			if result != nil {
				f, self, vals = result, nil, inserted(vals[:0], 0, vals[fn.Arity:])
				goto result
			}
			if changed {
				self = nil
			}
		}
		t, env, head = fn.Body, nil, f
	case *FixVal:
		if len(vals) < Lambdas(fn.Fix.Body) || m.Frozen != nil && m.Frozen(fn) {
			goto stuck
		}
		t, env, head = fn.Fix.Body, fn.Env, f
	case *Closure:
		if len(vals) == 0 {
			return f
		}
		t, env = fn.Lam, fn.Env
	default:
		if x, ok := f.(*Var); ok && x.Def == nil {
			on = x
			goto stuck
		}
		if g := m.Force(f); g != f {
			f, self = g, nil
			if call, ok := f.(*Call); !ok || len(vals) == 0 || call.Head == nil {
				goto result
			}
		}
		if call, ok := f.(*Call); ok {
			f, self, vals = call.Head, nil, inserted(vals, 0, call.Args)
			goto apply
		}
		on = Blocker(f)
		goto stuck
	}
	for arity = 0; arity < len(vals); arity++ {
		lam, ok := t.(*Lam)
		if !ok {
			pending, vals = joined(vals[arity:], pending), vals[:arity]
			break
		}
		t = lam.Body
	}

eval:
	if head != nil && lets == 0 && mode == fully && pending == nil {
		var entered *Global
		if t, vals, entered = m.loop(t, vals, env == nil); entered != nil {
			head, arity, self, kept = entered, entered.Arity, nil, nil
		}
	}
	switch term := t.(type) {
	case *Elim:
		if i, ok := term.Scrut.(Index); ok && from == nil {
			scrut = lookup(i, vals, env)
			if head != nil && !isArgument(term.Scrut, len(vals), lets) {
				head = nil
			}
		} else if from != nil {
			scrut = from.Scrut
		} else {
			scrut = m.delay(term.Scrut, vals, env, &kept, 0)
			if !isArgument(term.Scrut, len(vals), lets) {
				head = nil
			}
		}
		if mode == once && head == nil && from == nil {
			break
		}
		m.tick()
		v := scrut
	match:
		switch x := v.(type) {
		case *ConVal:
			if x.Con.Data == term.Data && term.Branches[x.Con.Tag].Body != nil {
				t, from, vals = term.Branches[x.Con.Tag].Body, nil, appended(vals, x.Fields)
				goto eval
			}
		case *NumVal:
			if term.Data != Nat {
				break
			}
			tag, rest := 0, Value(nil)
			switch {
			case x.Base != nil || x.N.big != nil || term.Width.small != 1:
				if tag, rest, on = m.split(x, term.Width); tag < 0 {
					goto blocked
				}
			case x.N.small > 0:
				tag, rest = 1, Numeral(Natural{small: x.N.small - 1})
			}
			if term.Branches[tag].Body != nil {
				t, from = term.Branches[tag].Body, nil
				if tag == 1 {
					vals = append(vals, rest)
				}
				goto eval
			}
		default:
			if w := m.Force(v); w != v {
				v = w
				goto match
			}
			if term.Data.Record && term.Branches[0].Body != nil { // η: a record never blocks
				t, from, vals = term.Branches[0].Body, nil, inserted(vals, len(vals), Fields(scrut, term.Data.Cons[0]))
				goto eval
			}
			on = Blocker(v)
		}
	blocked:
		if head != nil {
			f, vals = head, vals[:arity]
			goto stuck
		}
		if from == nil {
			from = &Case{Elim: term, Env: m.keep(vals, env, &kept), Scrut: scrut}
		}
		m.stick(&from.memo, on)
		f, self, vals = from, nil, vals[:0]
		goto stuck
	case *Let:
		if len(vals) >= 64 {
			head = nil
		}
		if mode == fully || head != nil {
			m.tick()
			lets |= 1 << len(vals)
			t, vals = term.Body, append(vals, m.delay(term.Value, vals, env, &kept, 0))
			goto eval
		}
	case *Ann:
		t = term.Term
		goto eval
	case *App:
		if mode == once {
			break
		}
		if g, ok := term.Fun.(*Global); ok {
			f = g
		} else {
			f = m.delay(term.Fun, vals, env, &kept, 0)
		}
		locals := len(vals)
		for _, arg := range term.Args {
			if i, ok := arg.(Index); ok && int(i) < locals {
				vals = append(vals, vals[locals-1-int(i)])
			} else {
				vals = append(vals, m.delay(arg, vals[:locals], env, &kept, 0))
			}
		}
		for i := range term.Args {
			vals[i] = vals[locals+i]
		}
		self, vals = nil, vals[:len(term.Args)]
		if pending != nil {
			vals, pending = inserted(vals, len(vals), pending), nil
		}
		goto apply
	}
	f, self, vals = m.delay(t, vals, env, &kept, 0), nil, vals[:0]

result:
	if pending != nil {
		vals, pending = inserted(vals, len(vals), pending), nil
	}
	switch {
	case len(vals) == 0:
		return f
	case mode == once:
		return m.call(f, vals, nil)
	}
	goto apply

stuck:
	if self == nil {
		if len(vals)+len(pending) == 0 && head == nil {
			return f
		}
		self = m.call(f, vals, pending)
	}
	m.stick(&self.memo, on)
	return self
}

// loop takes the steps of run that need nothing built and nothing computed: an elim on a variable
// that has its value, and, if calls is set, a tail call on variables. It stops before any other,
// and returns the definition that it last entered, if any. Being small, it keeps its state in registers.
func (m *Machine) loop(t Term, vals []Value, calls bool) (_ Term, _ []Value, entered *Global) {
	n := len(vals)
	vals = vals[:cap(vals)]
	var body Term // of entered, under its lambdas
	for m.steps < m.nextPoll {
		if e, ok := t.(*Elim); ok {
			i, ok := e.Scrut.(Index)
			if !ok || int(i) >= n {
				break
			}
			v := vals[n-1-int(i)]
			if call, ok := v.(*Call); ok && call.scope == 0 && !call.stuck {
				v = call.to
			}
			if x, ok := v.(*ConVal); ok {
				next := e.Branches
				if x.Con.Data != e.Data || next[x.Con.Tag].Body == nil || n+len(x.Fields) > len(vals) {
					break
				}
				t = next[x.Con.Tag].Body
				for _, field := range x.Fields {
					vals[n] = field
					n++
				}
			} else if x, ok := v.(*NumVal); ok && x.Base == nil && x.N.small > 0 && e.Width.small == 1 &&
				e.Branches[1].Body != nil && n < len(vals) {
				t, vals[n] = e.Branches[1].Body, Numeral(Natural{small: x.N.small - 1})
				n++
			} else {
				break
			}
			continue
		}
		app, ok := t.(*App)
		if !ok || !calls || n+len(app.Args) > len(vals) {
			break
		}
		g, _ := app.Fun.(*Global)
		if g == nil || len(app.Args) != g.Arity || g != entered && (g.Arity == 0 || g.Fast.Op != NoOp || m.Unfolded != nil || !m.unfolds(g)) {
			break
		}
		args := vals[n : n+len(app.Args)]
		for k, arg := range app.Args {
			i, ok := arg.(Index)
			if !ok {
				return t, vals[:n], entered
			}
			args[k] = vals[n-1-int(i)]
		}
		for k, arg := range args { //nolint:staticcheck // a call to copy would spill the registers
			vals[k] = arg
		}
		if g != entered {
			entered, body = g, g.Body
			for range g.Arity {
				body = body.(*Lam).Body
			}
		}
		t, n = body, len(args)
		m.steps++
	}
	return t, vals[:n], entered
}

// appended is append for a few values, which is quicker without a call to copy them.
func appended(vals, more []Value) []Value {
	for _, v := range more { //nolint:staticcheck // see above
		vals = append(vals, v)
	}
	return vals
}

// The next three are kept out of run, whose frame is most of the memory of a deep recursion.

//go:noinline
func inserted(vals []Value, at int, more []Value) []Value {
	if at == len(vals) {
		return appended(vals, more)
	}
	return slices.Insert(vals, at, more...)
}

//go:noinline
func joined(vals, more []Value) []Value {
	return appended(appended(make([]Value, 0, len(vals)+len(more)), vals), more)
}

//go:noinline
func (m *Machine) call(f Value, vals, more []Value) *Call {
	call, args := alloc(m, &m.pools.calls, len(vals)+len(more))
	appended(appended(args[:0], vals), more)
	call.Head, call.Args = f, args
	return call
}

// isArgument reports whether t is a variable of the frame that no let binds, or a field of one.
func isArgument(t Term, frame int, lets uint64) bool {
	for {
		switch x := t.(type) {
		case Index:
			return int(x) < frame && lets>>(frame-1-int(x))&1 == 0
		case *Proj:
			t = x.Of
		default:
			return false
		}
	}
}

// Lambdas returns the number of Lams at the head of t.
func Lambdas(t Term) (n int) {
	for lam, ok := t.(*Lam); ok; lam, ok = lam.Body.(*Lam) {
		n++
	}
	return n
}

// split decides whether x is width successors of rest (tag 1) or a smaller numeral (tag 0).
// If it cannot tell, the tag is negative, and on is what it waits for.
func (m *Machine) split(x *NumVal, width Natural) (tag int, rest Value, on *Var) {
	for x.N.Cmp(width) < 0 {
		if x.Base == nil {
			return 0, nil, nil
		}
		m.tick()
		base := m.Force(x.Base)
		next, ok := base.(*NumVal)
		if !ok {
			return -1, nil, Blocker(base)
		}
		x, width = next, width.Sub(x.N)
	}
	return 1, m.Less(x, width), nil
}

// Less returns x without n of its successors. n is at most x.N.
func (m *Machine) Less(x *NumVal, n Natural) Value {
	m.charge(x.N.words() / 4)
	return Successors(x.N.Sub(n), x.Base)
}
