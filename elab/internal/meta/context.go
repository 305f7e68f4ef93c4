package meta

import (
	"delc/elab/internal/meta/locals"
	"delc/internal/core"
)

// The variables in scope, and their names.
type (
	// Context is the variables in scope.
	Context = locals.Context
	// Local is a name for one of them.
	Local = locals.Local
)

// Name gives a variable of c a name.
func (e *State) Name(c Context, name string, at Span, x *core.Var) Context {
	l := e.named.New()
	l.Name, l.At, l.Var = name, at, x
	return c.With(l)
}

// InContext reports whether x is a variable of the context env.
func InContext(env *core.Env, x *core.Var) bool { return locals.InContext(env, x) }

// extends reports whether the context env begins with the context prefix.
func extends(env, prefix *core.Env) bool {
	return env == prefix || prefix == nil || InContext(env, prefix.At(0).(*core.Var))
}

// InScope returns f(), run with what s has learnt.
func InScope[T any](m *core.Machine, s *core.Scope, f func() T) T {
	defer m.Enter(m.Scope())
	m.Enter(s)
	return f()
}
