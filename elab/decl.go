package elab

import (
	"math"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/build"
	"delc/elab/internal/meta/hoist"
	"delc/elab/internal/term"
	"delc/elab/internal/variable"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/internal/terms"
)

// declarer elaborates declarations, which are made of terms.
type declarer struct {
	*term.Elaborator
	variables variable.Scope
	// leading counts the fields that a constructor of the group in hand has from variables.
	leading  map[*core.Constructor]int
	nameless map[*syntax.Def]string // see syntax.InstanceNames
}

func newDeclarer(top *scope.Scope) declarer {
	return declarer{Elaborator: term.New(top), leading: map[*core.Constructor]int{}}
}

// begin starts an attempt at a group, in the block in hand.
func (e declarer) begin(decls []syntax.Decl, hasty bool) {
	e.Begin(decls, hasty)
	for i, d := range decls {
		if def, ok := d.(*syntax.Def); ok && def.Instance && e.nameless[def] != "" {
			e.Group[i].Name = e.nameless[def]
		}
	}
	if clear(e.leading); e.Scope.Block != nil {
		for _, g := range e.Group {
			e.Scope.Block.Add(g)
		}
	}
}

// opened runs f with the names of the group in scope, if they are recursive.
func (e declarer) opened(f func()) {
	for _, g := range e.Group {
		if g.Rec || g.Kind == core.Datatype && (!g.Record || g.Mutual) {
			sym := &scope.Symbol{Name: g.Name, Global: g, At: math.MaxInt32}
			e.Scope.Declare(sym)
			defer e.Scope.Retract(sym)
		}
	}
	f()
}

// signature is the type of a declaration, with its parameters still in scope.
type signature struct {
	binding
	implied []*variable.Variable // those that it binds by mentioning them
	result  core.Value
}

// signature elaborates the type of e.decl, which must settle by itself.
func (e declarer) signature(h *syntax.Header, result syntax.Expr) (signature, bool) {
	var s signature
	if result == nil {
		e.Errorf(diag.Unsolved, h.Name.Span(), "`"+h.Name.Name+"` needs a type",
			message.Hint("only a plain `let` can infer its type from its body; write `: Type` before the `:=`"))
		return s, false
	}
	s.implied = e.variables.Signature(h.Params, result)
	params := e.Flatten(h.Params)
	s.binding = e.bind(s.implied, params, nil)
	typ := build.Chain(s.pis, e.CheckType(s.c, result))
	if !e.Settle() {
		return s, false
	}
	e.Decl.Type = e.Zonk(typ, 0)
	// The context is made again from the finished type, so that no later step meets its metavariables.
	pis := s.pis
	s.binding = e.bind(s.implied, params, e.Decl.Type)
	s.pis, s.result = pis, e.M.Eval(s.finished, s.c.Env)
	return s, true
}

// functions elaborates a group of definitions into e.group.
func (e declarer) functions(decls []syntax.Decl) {
	if d := decls[0].(*syntax.Def); e.Decl.Kind == core.Definition && !e.Decl.Rec {
		e.plainLet(d)
		return
	}
	sigs := make([]signature, len(decls))
	for i, d := range decls {
		e.Decl = e.Group[i]
		sigs[i], _ = e.signature(syntax.HeaderOf(d), d.(*syntax.Def).Type)
	}
	if e.Failed {
		return
	}
	bodies := make([]core.Term, len(decls))
	failed := false
	e.opened(func() {
		for i, d := range decls {
			if body := d.(*syntax.Def).Body; body != nil {
				e.Decl, e.Failed = e.Group[i], false
				bodies[i] = build.Abstract(sigs[i].pis, e.Check(sigs[i].c, body, sigs[i].result))
				if e.Settle() {
					bodies[i] = hoist.Zonk(e.State, bodies[i])
				}
				failed = failed || e.Failed
			}
		}
	})
	if e.Failed = failed; !failed {
		for i, g := range e.Group {
			e.define(g, bodies[i])
		}
	}
}

// plainLet elaborates a definition whose body may solve what its type leaves open.
func (e declarer) plainLet(d *syntax.Def) {
	var typ, body core.Term
	b := e.bind(e.variables.Signature(d.Params, d.Type), e.Flatten(d.Params), nil)
	if d.Type == nil {
		typ, body = e.Definition(b.c, nil, nil, d.Body)
	} else {
		typ = e.CheckType(b.c, d.Type)
		e.ApplyDefaults(meta.OwnTier) // what the statement means does not depend on its proof
		body = e.Check(b.c, d.Body, e.M.Eval(typ, b.c.Env))
	}
	typ, body = build.Chain(b.pis, typ), build.Abstract(b.pis, body)
	if e.Settle() {
		e.Decl.Type = e.Zonk(typ, 0)
		e.define(e.Decl, hoist.Zonk(e.State, body))
	}
}

// checkInstances reports each instance of the group whose type ends in no class.
func (e declarer) checkInstances(decls []syntax.Decl) {
	for i, d := range decls {
		if def := d.(*syntax.Def); def.Instance && e.Group[i].Type != nil {
			typ := e.M.Eval(e.Group[i].Type, nil)
			if class, _ := e.Instances.ClassOf(typ); class == nil && !e.MentionsFailure(typ) {
				e.Errorf(diag.Instance, def.Name.Span(), "the type of an instance must end in a class", e.Labelled(meta.Context{}, "its type", typ),
					message.Hint("declare the record with `class`, or this with `let`"))
			}
		}
	}
}

// define gives a function its finished body, after which it unfolds.
func (e declarer) define(g *core.Global, body core.Term) {
	inner := body
	for lam, ok := inner.(*core.Lam); ok; lam, ok = inner.(*core.Lam) {
		inner = lam.Body
	}
	// An admitted function must not be equal at all its arguments.
	if app, ok := inner.(*core.App); ok && len(app.Args) == 1 {
		if f, ok := app.Fun.(*core.Global); ok && f.Kind == core.Undef {
			body = &core.App{Fun: f, Args: []core.Term{g.Type}}
		}
	}
	g.Body, g.Arity, g.Height = body, core.Lambdas(body), e.Height+1
	if g.Kind == core.Definition && g.Rec && !g.Mutual && takesNats(g) {
		g.Fast = e.arithmetic(g)
	}
}

func takesNats(g *core.Global) bool {
	t := g.Type
	for range g.Arity {
		pi, ok := t.(*core.Pi)
		if !ok || pi.Dom != core.Term(core.Nat) {
			return false
		}
		t = pi.Cod
	}
	return g.Arity == 2 || g.Arity == 4
}

// arithmetic finds an operation whose equations g satisfies, for the kernel to check.
func (e declarer) arithmetic(g *core.Global) (found core.Fast) {
	claims := []core.Fast{{Op: core.Add}, {Op: core.Cancel}, {Op: core.Lift}, {Op: core.Quot}, {Op: core.Rem}}
	for _, used := range terms.Uses(g) {
		switch used.Fast.Op {
		case core.Add:
			claims = append(claims, core.Fast{Op: core.Mul, Uses: used})
		case core.Mul:
			claims = append(claims, core.Fast{Op: core.Pow, Uses: used})
		}
	}
	for _, claim := range claims {
		holds := false
		if e.M.Within(meta.Glance, func() { holds = e.M.Satisfies(g, claim) }); holds {
			return claim
		}
	}
	return found
}
