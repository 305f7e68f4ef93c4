package resolve

import (
	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/internal/syntax"
)

// Alias gives a variable of the context a name.
func (e *Resolver) Alias(c meta.Context, name syntax.Ident, x *core.Var) meta.Context {
	if name.Name == "_" || name.Name == "" {
		return c
	}
	c = e.Name(c, name.Name, name.Span(), x)
	e.NoteLocal(c, name.Span(), c.Names)
	return c
}

// Bind adds a variable, with the value def if that is not nil.
func (e *Resolver) Bind(c meta.Context, name syntax.Ident, typ, def core.Value) (meta.Context, *core.Var) {
	env, x := e.M.Bind(c.Env, name.Name, typ, def)
	return e.Alias(meta.Context{Env: env, Names: c.Names}, name, x), x
}
