package terms

import (
	"slices"

	"delc/internal/core"
)

// Hole returns the value of h in env: the unknown itself in its own context, and else an instance of it.
func Hole(m *core.Machine, h *core.Hole, env *core.Env) core.Value {
	base := env.Drop(h.Skip)
	for _, arg := range h.Args {
		base = base.Push(m.Eval(arg, env))
	}
	if base == h.Meta.Meta.Env {
		return h.Meta
	}
	return &core.Instance{Meta: h.Meta, Env: base}
}

// Flexible reports whether an opened value is an unsolved unknown, perhaps applied.
func Flexible(m *core.Machine, v core.Value) bool {
	for call, ok := v.(*core.Call); ok; call, ok = v.(*core.Call) {
		v = m.Open(call.Head)
	}
	if x, ok := v.(*core.Instance); ok {
		return x.Meta.Def == nil
	}
	x, ok := v.(*core.Var)
	return ok && x.Meta != nil
}

// Spares reports whether s is a little way inside outer, and has learnt nothing more about the first n variables.
func Spares(s, outer *core.Scope, n int) bool {
	for range 32 {
		if s == outer || s == nil || slices.ContainsFunc(s.Learnt, func(eq core.Equation) bool { return int(eq.X.Depth) < n }) {
			break
		}
		s = s.Parent
	}
	return s == outer
}
