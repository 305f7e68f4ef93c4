package core

import "slices"

// mode says how far a suspended value is computed.
type mode bool

const (
	fully mode = false // to weak head normal form
	once  mode = true  // until one call is entered, or one branch is taken
)

// frameLimit is a rule, not a threshold: a let under so many of a function's variables ends its call's trial.
const frameLimit = 64

// contract computes a suspended value. It returns v itself, marked, if v is stuck as it stands.
// A fresh value is one that nothing else holds: it needs no memo, so a loop takes no depth.
func (m *Machine) contract(v Value, mode mode) Value {
	for {
		m.Tick()
		next, fresh := v, false
		switch v := v.(type) {
		case *Call:
			next, fresh = m.enter(v, mode)
		case *Case:
			if body, env := m.choose(v.Elim, v.Scrut, v.Env, &v.memo); body != nil {
				next, fresh = m.body(body, env, nil, 0)
			}
		case *Field:
			of := m.Force(v.Of)
			if con, ok := of.(*ConVal); ok && con.Con == v.Con {
				next = con.Fields[v.Field]
			} else {
				m.stick(&v.memo, Blocker(of))
			}
		case *Instance:
			if used := m.used; v.Meta.Def != nil {
				next, m.used = m.Solver.Instantiate(v.Meta, v.Env), used
			} else {
				m.stick(&v.memo, v.Meta)
			}
		}
		if next == v || mode == once {
			return next
		}
		if v = next; !fresh {
			return m.Force(v)
		}
	}
}

func (m *Machine) stick(c *memo, on *Var) {
	if *c = (memo{scope: m.used, stuck: true}); on != nil {
		c.to = on
	}
}

// enter takes one step of a call.
func (m *Machine) enter(call *Call, mode mode) (next Value, fresh bool) {
	var t Term
	var env *Env
	args, trial := call.Args, call
	switch f := call.Head.(type) {
	case *Global:
		if len(args) < f.Arity || !m.Unfolds(f) {
			break
		}
		if f.Arity == 0 && len(args) > 0 && mode == fully {
			return Apply(m.Force(m.constant(f)), args...), true
		}
		if t = f.Body; m.Unfolded != nil {
			m.Unfolded[f]++
		}
		if f.Fast.Op != NoOp && f != m.onTrial {
			if next, fresh = m.fast(f, args); next != nil {
				return Apply(next, args[f.Arity:]...), fresh
			}
		}
	case *FixVal:
		if len(args) >= Lambdas(f.Fix.Body) && !m.IsFrozen(f) {
			t, env = f.Fix.Body, f.Env
		}
	case *Closure:
		t, env, trial = f.Lam, f.Env, nil
	default:
		head := m.Open(f)
		if _, inner := head.(*Call); mode == fully {
			head = m.Force(head)
		} else if !inner {
			head = m.Step(head)
		}
		if inner, ok := head.(*Call); ok {
			return Apply(inner.Head, slices.Concat(inner.Args, args)...), true
		} else if head != f {
			return Apply(head, args...), true
		}
	}
	if t == nil {
		m.stick(&call.memo, Blocker(call.Head))
		return call, false
	}
	n := 0
	for lam, ok := t.(*Lam); ok && n < len(args); lam, ok = t.(*Lam) {
		t, n = lam.Body, n+1
	}
	if next, fresh = m.body(t, m.Push(env, args[:n]...), trial, env.Len()); next == nil {
		return call, false
	}
	return Apply(next, args[n:]...), fresh || n < len(args)
}

// body returns the value of t, past the lets at its head. If trial is not nil, t is the body of that
// call, whose variables are those from base on. Then body also takes the elims on arguments at the
// head, and if one is stuck, it marks the call, which stays a call, and returns nil.
func (m *Machine) body(t Term, env *Env, trial *Call, base int) (v Value, fresh bool) {
	var lets uint64 // which of the call's variables a let binds
	for t != nil {
		switch term := t.(type) {
		case *Ann:
			t = term.Term
			continue
		case *Let:
			if m.Tick(); env.Len()-base >= frameLimit {
				trial = nil
			}
			t, env, lets = term.Body, m.Push(env, m.Eval(term.Value, env)), lets|1<<(env.Len()-base)
			continue
		case *Elim:
			if fresh = trial == nil || !isArgument(term.Scrut, env.Len()-base, lets); !fresh {
				t, env = m.choose(term, m.Eval(term.Scrut, env), env, &trial.memo)
				continue
			}
		case *App:
			fresh = len(term.Args) > 0
		}
		return m.Eval(t, env), fresh
	}
	return nil, false
}

// choose returns the branch that e takes on scrut, and its environment; or nil, having marked c as stuck.
func (m *Machine) choose(e *Elim, scrut Value, env *Env, c *memo) (Term, *Env) {
	var fields []Value
	tag, v := -1, m.Force(scrut)
	switch x := v.(type) {
	case *ConVal:
		if x.Con.Data == e.Data {
			tag, fields = x.Con.Tag, x.Fields
		}
	case *NumVal:
		if e.Data == Nat {
			tag, v = m.Split(x, e.Width)
			fields = []Value{v}[:max(tag, 0)]
		}
	default:
		if e.Data.Record { // η: a record never blocks
			tag, fields = 0, Fields(scrut, e.Data.Cons[0])
		}
	}
	if tag >= 0 && e.Branches[tag].Body != nil {
		return e.Branches[tag].Body, m.Push(env, fields...)
	} else if tag >= 0 {
		v = nil
	}
	m.stick(c, Blocker(v))
	return nil, nil
}

// isArgument reports whether t is a variable of the frame that no let binds, or a field of one.
func isArgument(t Term, frame int, lets uint64) bool {
	for field, ok := t.(*Proj); ok; field, ok = t.(*Proj) {
		t = field.Of
	}
	x, ok := t.(Index)
	return ok && int(x) < frame && lets>>(frame-1-int(x))&1 == 0
}

// Lambdas returns the number of Lams at the head of t.
func Lambdas(t Term) (n int) {
	for lam, ok := t.(*Lam); ok; lam, ok = lam.Body.(*Lam) {
		n++
	}
	return n
}

// Split decides whether x is width successors of rest (tag 1) or a smaller numeral (tag 0).
// If it cannot tell, the tag is negative, and rest is what is stuck.
func (m *Machine) Split(x *NumVal, width Natural) (tag int, rest Value) {
	for x.N.Cmp(width) < 0 {
		if x.Base == nil {
			return 0, nil
		}
		next := m.number(x.Base)
		if m.Tick(); next == nil {
			return -1, m.Force(x.Base)
		}
		x, width = next, width.Sub(x.N)
	}
	return 1, m.Less(x, width)
}

// Less returns x without n of its successors. n is at most x.N.
func (m *Machine) Less(x *NumVal, n Natural) Value {
	m.chargeSize(x.N)
	return m.successors(x.N.Sub(n), x.Base)
}
