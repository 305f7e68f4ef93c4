package solver

import (
	"fmt"

	"delc/elab/internal/meta/locals"
	"delc/internal/core"
)

// Proof is a term with variables in place of de Bruijn indices: a core.Value, or a pointer to one of
// the nodes below. A binder names the *core.Var that it binds, so a proof can be moved under further
// binders as it is. Every argument is written, implicit ones and levels too. As in the kernel, a Lam,
// Con, Elim or Fix needs an Ann where a type must be inferred: as a function, a record or a scrutinee.
//
// A node that is reached twice is written twice; a Let shares it.
type Proof any

// The nodes of a Proof.
type (
	// App is Fun applied to Args.
	App struct {
		Fun  Proof
		Args []Proof
	}
	// Lam is \Vars. Body.
	Lam struct {
		Vars []*core.Var
		Body Proof
	}
	// Pi is the type of functions from Vars, each of its own Type, to Body.
	Pi struct {
		Vars []*core.Var
		Body Proof
	}
	// Con is a constructor, not of Nat, with its fields but without the parameters.
	Con struct {
		Con    *core.Constructor
		Fields []Proof
	}
	// Proj is a field of a record.
	Proj struct {
		Of    Proof
		Con   *core.Constructor
		Field int
	}
	// Ann is Proof : Type.
	Ann struct{ Proof, Type Proof }
	// Let is let Var : Var.Type := Value in Body. If Type is not nil it is written in place of Var.Type.
	Let struct {
		Var               *core.Var
		Type, Value, Body Proof
	}
	// Fix is a recursive function, whose Body calls it as Self.
	Fix struct {
		Self *core.Var
		Body Proof
	}
	// Open is a core term whose free variable i stands for Free[i].
	Open struct {
		Term core.Term
		Free []Proof
	}
	// Elim is case analysis, with a branch for each constructor of Data, in order.
	Elim struct {
		Scrut    Proof
		Data     *core.Global
		Plain    bool // as in core.Elim
		Branches []Branch
	}
)

// Branch is a branch of an Elim. Body is nil if the constructor is impossible.
type Branch struct {
	Fields []*core.Var
	Scope  *core.Scope // what is learnt in it, if its values need that to be read back; or nil
	Body   Proof
}

// Apply returns fun applied to args.
func Apply(fun Proof, args ...Proof) Proof {
	if len(args) == 0 {
		return fun
	}
	return &App{fun, args}
}

// Lambda returns \vars. body.
func Lambda(vars []*core.Var, body Proof) Proof {
	if len(vars) == 0 {
		return body
	}
	return &Lam{vars, body}
}

// Make returns the constructor of data with this name, applied to fields.
func Make(data *core.Global, name string, fields ...Proof) Proof {
	return &Con{Constructor(data, name), fields}
}

// Term writes a proof as a term in the context of g.
func (g *Goal) Term(p Proof) core.Term {
	return writer{g.Session}.term(p, g.Env)
}

type writer struct{ *Session }

func (w writer) term(p Proof, env *core.Env) (t core.Term) {
	if w.M.Descend() {
		t = core.OnNewStack(func() core.Term { return w.node(p, env) })
	} else {
		t = w.node(p, env)
	}
	w.M.Ascend()
	return t
}

func (w writer) terms(ps []Proof, env *core.Env) []core.Term {
	terms := make([]core.Term, len(ps))
	for i, p := range ps {
		terms[i] = w.term(p, env)
	}
	return terms
}

// under writes body with vars bound. Each has its place in this context only meanwhile.
func (w writer) under(vars []*core.Var, body Proof, env *core.Env) core.Term {
	for _, x := range vars {
		defer func(depth int32) { x.Depth = depth }(x.Depth)
		x.Depth, env = int32(env.Len()), env.Push(x)
	}
	return w.term(body, env)
}

func (w writer) node(p Proof, env *core.Env) core.Term {
	w.M.Tick()
	switch p := p.(type) {
	case *core.Global:
		return p
	case core.Value:
		if x, ok := p.(*core.Var); ok && x.Def == nil && x.Meta == nil && locals.InContext(env, x) { // as most values in a proof are
			return core.Index(env.Len() - 1 - int(x.Depth))
		}
		if t := w.Quote(env, p); t != nil {
			return t
		}
		panic("solver: a value has left its scope")
	case *App:
		return &core.App{Fun: w.term(p.Fun, env), Args: w.terms(p.Args, env)}
	case *Lam:
		t := w.under(p.Vars, p.Body, env)
		for i := len(p.Vars) - 1; i >= 0; i-- {
			t = &core.Lam{Name: p.Vars[i].Name, Body: t}
		}
		return t
	case *Pi:
		if len(p.Vars) == 0 {
			return w.term(p.Body, env)
		}
		x := p.Vars[0]
		return &core.Pi{Name: x.Name, Dom: w.term(x.Type, env), Cod: w.under(p.Vars[:1], &Pi{p.Vars[1:], p.Body}, env)}
	case *Con:
		return &core.Con{Con: p.Con, Fields: w.terms(p.Fields, env)}
	case *Proj:
		return &core.Proj{Of: w.term(p.Of, env), Con: p.Con, Field: p.Field}
	case *Ann:
		return &core.Ann{Term: w.term(p.Proof, env), Type: w.term(p.Type, env)}
	case *Let:
		typ := p.Type
		if typ == nil {
			typ = p.Var.Type
		}
		return &core.Let{Name: p.Var.Name, Type: w.term(typ, env), Value: w.term(p.Value, env), Body: w.under([]*core.Var{p.Var}, p.Body, env)}
	case *Fix:
		return &core.Fix{Name: p.Self.Name, Body: w.under([]*core.Var{p.Self}, p.Body, env)}
	case *Elim:
		return w.elim(p, env)
	case *Open:
		return w.open(p.Term, p.Free, env.Len(), env)
	}
	panic(fmt.Sprintf("solver: %T is no proof", p))
}

// open copies a part of an Open that stands in the first size variables of env.
func (w writer) open(t core.Term, free []Proof, size int, env *core.Env) core.Term {
	w.M.Tick()
	if i, ok := t.(core.Index); ok && int(i) >= env.Len()-size {
		return w.term(free[int(i)-(env.Len()-size)], env)
	}
	t = core.Clone(t)
	if elim, ok := t.(*core.Elim); ok {
		elim.Owner = nil // the copy belongs to the declaration in hand
	}
	core.Children(t, func(part *core.Term, binders int) {
		inner := env
		for range binders {
			inner, _ = inner.Bind("", nil, nil)
		}
		*part = w.open(*part, free, size, inner)
	})
	return t
}

func (w writer) elim(p *Elim, env *core.Env) core.Term {
	elim := &core.Elim{Scrut: w.term(p.Scrut, env), Data: p.Data, Plain: p.Plain, Branches: make([]core.Branch, len(p.Branches))}
	if p.Data == core.Nat {
		elim.Width = core.Small(1)
	}
	outer := w.M.Scope()
	for i, b := range p.Branches {
		if b.Body == nil {
			continue
		}
		if b.Scope != nil {
			w.M.Enter(b.Scope)
		}
		for _, x := range b.Fields {
			elim.Branches[i].Names = append(elim.Branches[i].Names, x.Name)
		}
		elim.Branches[i].Body = w.under(b.Fields, b.Body, env)
		w.M.Enter(outer)
	}
	return elim
}
