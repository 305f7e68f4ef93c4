// Package build makes core terms by name, so that no caller counts binders.
//
// Its interface is Expr, a term that does not yet know where it will stand, and the functions that
// make one. A binder hands its variable to a Go function, which returns the body:
//
//	b := build.On(state)
//	twice := b.Lam("x", core.Nat, func(x *core.Var) build.Expr {
//		return build.App(build.Var(f), build.App(build.Var(f), build.Var(x)))
//	})
//	term := twice(c) // in any context c that has f
//
// Nothing is checked here: the kernel does that.
package build

import (
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/inspect"
	"delc/internal/core"
	"delc/unify"
)

// Expr returns a term for a context that holds all the variables that it mentions.
type Expr func(meta.Context) core.Term

// Builder makes the terms that need a machine.
type Builder struct{ state *meta.State }

// On returns a Builder for the values of state.
func On(state *meta.State) Builder { return Builder{state} }

// Var is a variable of the context.
func Var(x *core.Var) Expr { return func(c meta.Context) core.Term { return c.Term(x) } }

// Closed is a term without variables, such as a *core.Global or a numeral.
func Closed(t core.Term) Expr { return func(meta.Context) core.Term { return t } }

func all(c meta.Context, xs []Expr) []core.Term {
	terms := make([]core.Term, len(xs))
	for i, x := range xs {
		terms[i] = x(c)
	}
	return terms
}

// App is fun applied to args, the implicit ones too. The kernel must be able to infer the type of fun: see Ann.
func App(fun Expr, args ...Expr) Expr {
	return func(c meta.Context) core.Term { return meta.Apply(fun(c), all(c, args)) }
}

// Con is a constructor with all its fields, and without its datatype's parameters.
func Con(con *core.Constructor, fields ...Expr) Expr {
	return func(c meta.Context) core.Term { return Construct(con, all(c, fields)) }
}

// Field is the i-th field of a record.
func Field(of Expr, con *core.Constructor, i int) Expr {
	return func(c meta.Context) core.Term { return &core.Proj{Of: of(c), Con: con, Field: i} }
}

// Ann is x with its type, which lets a function, a constructor or an elim stand where a type is inferred.
func Ann(x, typ Expr) Expr {
	return func(c meta.Context) core.Term { return &core.Ann{Term: x(c), Type: typ(c)} }
}

// Value is v, read back once the declaration is finished.
func (b Builder) Value(v core.Value) Expr {
	return func(c meta.Context) core.Term { return b.state.Later(c, v) }
}

// Term is a term that was made in the context home. Under further binders, it is its value.
func (b Builder) Term(home meta.Context, t core.Term) Expr {
	return func(c meta.Context) core.Term {
		if c.Env == home.Env {
			return t
		}
		return b.state.Later(c, b.state.M.Lazy(t, home.Env))
	}
}

// Lam is a function of an argument of type typ.
func (b Builder) Lam(name string, typ core.Value, body func(x *core.Var) Expr) Expr {
	return func(c meta.Context) core.Term {
		inner, x := c.Hidden(name, typ, nil)
		return &core.Lam{Name: name, Body: body(x)(inner)}
	}
}

// Pi is a function type.
func (b Builder) Pi(name string, dom core.Value, cod func(x *core.Var) Expr) Expr {
	return func(c meta.Context) core.Term {
		inner, x := c.Hidden(name, dom, nil)
		return &core.Pi{Name: name, Dom: b.state.Later(c, dom), Cod: cod(x)(inner)}
	}
}

// Let binds value, which has the type typ, in body.
func (b Builder) Let(name string, typ core.Value, value Expr, body func(x *core.Var) Expr) Expr {
	return func(c meta.Context) core.Term {
		let := &core.Let{Name: name, Type: b.state.Later(c, typ), Value: value(c)}
		inner, x := c.Hidden(name, typ, b.state.M.Lazy(let.Value, c.Env))
		let.Body = body(x)(inner)
		return let
	}
}

// Fix is a recursive function of type typ.
func (b Builder) Fix(name string, typ core.Value, body func(self *core.Var) Expr) Expr {
	return func(c meta.Context) core.Term {
		inner, self := c.Hidden(name, typ, nil)
		fix := b.state.NewFix(c, name, typ, self)
		fix.Body = body(self)(inner)
		return fix
	}
}

// Elim is case analysis, of type want, on a variable whose type is a datatype. branch is called for each
// constructor that is not impossible, with what that branch learns in force; so is the Expr that it returns.
// If an index is stuck, the kernel will refuse the term.
func (b Builder) Elim(x *core.Var, want core.Value, branch func(con *core.Constructor, fields []*core.Var) Expr) Expr {
	return func(c meta.Context) core.Term {
		m := b.state.M
		data, args := meta.Datatype(m.Force(x.Type))
		scrutinee := unify.Scrutinee{Env: c.Env, Value: x, Data: data, Args: args, Width: inspect.NatWidth(data)}
		elim := &core.Elim{Scrut: c.Term(x), Data: data, Width: scrutinee.Width, Branches: make([]core.Branch, len(data.Cons))}
		b.state.PlaceElim(elim, c.Env, want)
		outer := m.Scope()
		for tag, con := range data.Cons {
			if found := scrutinee.Match(m, tag, nil); found.Outcome != unify.Impossible {
				fields := make([]*core.Var, len(found.Fields))
				for i, field := range found.Fields {
					fields[i] = field.(*core.Var)
				}
				elim.Branches[tag].Body = branch(con, fields)(meta.Context{Env: found.Env, Names: c.Names})
			}
			m.Enter(outer)
		}
		return elim
	}
}
