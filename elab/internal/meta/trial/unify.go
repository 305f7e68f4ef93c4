package trial

import (
	"slices"

	"delc/elab/internal/meta/build"
	"delc/internal/core"
)

// Unify solves wildcards to make a and b equal, and reports whether it has, within so many steps.
// It guesses: calls of one function have equal arguments, and a wildcard that is applied takes the last
// argument of the other side. An unsolved unknown of the declaration equals only itself.
func (t Trial) Unify(a, b core.Value, steps int64) (ok bool) {
	return t.m.Within(steps, func() { ok = t.unify(a, b) }) && ok
}

func (t Trial) unify(a, b core.Value) bool {
	m := t.m
	m.Tick()
	for pass := range 2 {
		if a, b = m.Open(a), m.Open(b); a == b {
			return true
		}
		if x := t.Unsolved(a); x != nil {
			return t.Assign(x, b)
		}
		if y := t.Unsolved(b); y != nil {
			return t.Assign(y, a)
		}
		outer := m.Scope()
		if m.Branch(); t.unifyParts(a, b) {
			return true
		}
		if m.Enter(outer); pass == 0 {
			a, b = m.Force(a), m.Force(b)
		}
	}
	if f, args := core.Spine(a); len(args) == 1 && t.Unsolved(f) != nil {
		return t.unifyContext(f, args[0], b)
	}
	return m.Conv(a, b)
}

func (t Trial) unifyParts(a, b core.Value) bool {
	m := t.m
	switch x := a.(type) {
	case *core.Call:
		y, ok := b.(*core.Call)
		return ok && m.Open(x.Head) == m.Open(y.Head) && slices.EqualFunc(x.Args, y.Args, t.unify)
	case *core.ConVal:
		y, ok := b.(*core.ConVal)
		return ok && x.Con == y.Con && slices.EqualFunc(x.Fields, y.Fields, t.unify)
	case *core.NumVal:
		if y, ok := b.(*core.NumVal); ok && !x.N.IsZero() && !y.N.IsZero() {
			n := x.N.Min(y.N)
			return t.unify(m.Less(x, n), m.Less(y, n))
		}
	case *core.Field:
		y, ok := b.(*core.Field)
		return ok && x.Con == y.Con && x.Field == y.Field && t.unify(x.Of, y.Of)
	case *core.PiVal:
		y, ok := b.(*core.PiVal)
		v := core.Fresh("")
		return ok && x.Pi.Implicit == y.Pi.Implicit && t.unify(m.Eval(x.Pi.Dom, x.Env), m.Eval(y.Pi.Dom, y.Env)) &&
			t.unify(m.Under(x.Pi.Cod, x.Env, v), m.Under(y.Pi.Cod, y.Env, v))
	case *core.SortVal, *core.MaxVal: // levels are left to the check of the proposal
		_, isSort := b.(*core.SortVal)
		_, isMax := a.(*core.MaxVal)
		return isSort || isMax
	}
	return false
}

// unifyContext solves f arg = v, where f is unknown.
func (t Trial) unifyContext(f, arg, v core.Value) bool {
	m := t.m
	var body core.Term
	var parts []core.Value
	switch v := v.(type) {
	case *core.Call:
		last := len(v.Args) - 1
		return t.unify(f, core.Apply(v.Head, v.Args[:last:last]...)) && t.unify(arg, v.Args[last])
	case *core.ConVal:
		body, parts = build.Construct(v.Con, build.Variables(len(v.Fields), 0)), v.Fields
	case *core.NumVal:
		if v.Base != nil {
			body, parts = build.Successor(core.Index(0)), []core.Value{m.Less(v, core.Small(1))}
		}
	}
	last := len(parts) - 1
	return last >= 0 && t.unify(f, m.Eval(&core.Lam{Name: "x", Body: body}, (*core.Env)(nil).Push(parts[:last]...))) && t.unify(arg, parts[last])
}
