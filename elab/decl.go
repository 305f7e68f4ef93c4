package elab

import (
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/kernel"
)

// newGroup makes a global for each declaration, with nothing in it yet.
func (e *elaborator) newGroup(decls []syntax.Decl) {
	e.group = make([]*core.Global, len(decls))
	for i, d := range decls {
		g := &core.Global{Module: e.scope.module, Name: syntax.HeaderOf(d).Name.Name, Kind: core.Datatype, Mutual: len(decls) > 1}
		switch d := d.(type) {
		case *syntax.Def:
			g.Kind = [...]core.Kind{syntax.LetDef: core.Definition, syntax.TheoremDef: core.Theorem, syntax.AxiomDef: core.Axiom}[d.Kind]
			g.Rec = d.Rec || g.Mutual
		case *syntax.Record:
			g.Record = true
		}
		e.group[i] = g
	}
	e.decl = e.group[0]
}

// opened runs f with the names of the group in scope, if they are recursive.
func (e *elaborator) opened(f func()) {
	for _, g := range e.group {
		if g.Rec || g.Kind == core.Datatype && (!g.Record || g.Mutual) {
			sym := &Symbol{Name: g.Name, Global: g}
			e.scope.declare(sym)
			defer e.scope.retract(sym)
		}
	}
	f()
}

// signature is the type of a declaration, with its parameters still in scope.
type signature struct {
	c      context
	pis    []core.Pi
	result core.Value
}

// signature elaborates the type of e.decl, which must settle by itself.
func (e *elaborator) signature(h *syntax.Header, result syntax.Expr) (signature, bool) {
	var s signature
	if result == nil {
		e.errorf(diag.Unsolved, h.Name.Span(), "`"+h.Name.Name+"` needs a type",
			hint("only a plain `let` can infer its type from its body; write `: Type` before the `:=`"))
		return s, false
	}
	params := flatten(h.Params)
	s.c, s.pis = e.telescope(context{}, params)
	typ := chain(s.pis, e.checkType(s.c, result))
	if !e.settle() {
		return s, false
	}
	e.decl.Type = e.zonk(typ, 0)
	// The context is made again from the finished type, so that no later step meets its metavariables.
	s.c, typ = context{}, e.decl.Type
	for _, p := range params {
		pi := typ.(*core.Pi)
		s.c, _ = e.bind(s.c, p.name, e.m.Eval(pi.Dom, s.c.env), nil)
		typ = pi.Cod
	}
	s.result = e.m.Eval(typ, s.c.env)
	return s, true
}

// functions elaborates a group of definitions into e.group.
func (e *elaborator) functions(decls []syntax.Decl) {
	if d := decls[0].(*syntax.Def); e.decl.Kind == core.Definition && !e.decl.Rec {
		e.plainLet(d)
		return
	}
	sigs := make([]signature, len(decls))
	for i, d := range decls {
		e.decl = e.group[i]
		sigs[i], _ = e.signature(syntax.HeaderOf(d), d.(*syntax.Def).Type)
	}
	if e.failed {
		return
	}
	bodies := make([]core.Term, len(decls))
	failed := false
	e.opened(func() {
		for i, d := range decls {
			if body := d.(*syntax.Def).Body; body != nil {
				e.decl, e.failed = e.group[i], false
				bodies[i] = abstract(sigs[i].pis, e.check(sigs[i].c, body, sigs[i].result))
				if e.settle() {
					bodies[i] = e.zonk(bodies[i], 0)
				}
				failed = failed || e.failed
			}
		}
	})
	if e.failed = failed; !failed {
		for i, g := range e.group {
			e.define(g, bodies[i])
		}
	}
}

// plainLet elaborates a definition whose body may solve what its type leaves open.
func (e *elaborator) plainLet(d *syntax.Def) {
	var typ, body core.Term
	if d.Type == nil {
		typ, body = e.definition(context{}, flatten(d.Params), nil, d.Body)
	} else {
		c, pis := e.telescope(context{}, flatten(d.Params))
		typ = e.checkType(c, d.Type)
		e.applyDefaults(ownTier) // what the statement means does not depend on its proof
		body = abstract(pis, e.check(c, d.Body, e.m.Eval(typ, c.env)))
		typ = chain(pis, typ)
	}
	if e.settle() {
		e.decl.Type = e.zonk(typ, 0)
		e.define(e.decl, e.zonk(body, 0))
	}
}

// define gives a function its finished body, after which it unfolds.
func (e *elaborator) define(g *core.Global, body core.Term) {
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
	g.Body, g.Arity, g.Height = body, core.Lambdas(body), e.height+1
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
func (e *elaborator) arithmetic(g *core.Global) (found core.Fast) {
	claims := []core.Fast{{Op: core.Add}, {Op: core.Cancel}, {Op: core.Lift}, {Op: core.Quot}, {Op: core.Rem}}
	for _, used := range kernel.Uses(g) {
		switch used.Fast.Op {
		case core.Add:
			claims = append(claims, core.Fast{Op: core.Mul, Uses: used})
		case core.Mul:
			claims = append(claims, core.Fast{Op: core.Pow, Uses: used})
		}
	}
	for _, claim := range claims {
		holds := false
		if e.m.Within(1000, func() { holds = e.m.Satisfies(g, claim) }); holds {
			return claim
		}
	}
	return found
}
