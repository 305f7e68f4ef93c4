package elab

import (
	"errors"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
	"delc/kernel"
)

// Eval checks a term, and prints its normal form and its type. It sees through theorems.
func (s *Scope) Eval(x syntax.Expr) (value, typ string, ds []diag.Diagnostic) {
	g, ds := s.Elaborate(x)
	if g == nil {
		return "", "", ds
	}
	value, typ, more := s.Run(g)
	for i := range more {
		more[i].Span = x.Span()
	}
	return value, typ, append(ds, more...)
}

// anonymous names a term that is checked by itself.
const anonymous = "the term"

// Elaborate returns a term as a definition that the kernel has accepted, or nil.
func (s *Scope) Elaborate(x syntax.Expr) (*core.Global, []diag.Diagnostic) {
	e := newElaborator(s)
	d := &syntax.Def{Header: syntax.Header{Name: ident(anonymous, x.Span())}, Body: x}
	decls := []syntax.Decl{d}
	e.begin(false)
	e.newGroup(decls)
	e.guarded(decls, func() {
		var refusal *kernel.Error
		if e.plainLet(d); !e.failed && errors.As(kernel.New(s.fuel, s.interrupt).Add(e.group), &refusal) {
			e.report(e.refusal(refusal, decls))
		}
	})
	for _, a := range e.admissions {
		e.errorf(diag.Undef, a.Span, "`undef` has no value")
	}
	if e.failed && !diag.HasErrors(e.diagnostics) {
		e.errorf(diag.Scope, x.Span(), "this uses a declaration or an import that has an error")
	}
	if e.failed {
		return nil, e.diagnostics
	}
	return e.decl, e.diagnostics
}

// Run prints the normal form and the type of a declaration. It sees through theorems.
func (s *Scope) Run(g *core.Global) (value, typ string, ds []diag.Diagnostic) {
	e := newElaborator(s)
	decls := []syntax.Decl{&syntax.Def{Header: syntax.Header{Name: syntax.Ident{Name: g.Name}}}}
	e.guarded(decls, func() {
		typ = s.Statement(g)
		e.m.SeeThrough = true
		value = e.source(g, true, g.Type)
	})
	return value, typ, e.diagnostics
}

// Statement prints the type of a declaration.
func (s *Scope) Statement(g *core.Global) string {
	if g.Type == nil {
		return ""
	}
	e := newElaborator(s)
	return e.source(g.Type, false, nil)
}

// Definition prints the body of a definition or a theorem as it was checked, or "" if it has none at hand.
func (s *Scope) Definition(g *core.Global) string {
	if g.Body == nil {
		return ""
	}
	e := newElaborator(s)
	return e.source(g.Body, false, g.Type)
}

const (
	recheckLimit   = 1 << 16 // bytes of output that are checked again
	statementLimit = 1 << 20 // a type that is shared in memory can be far too long to write out
)

// source prints a closed term of type typ, or a type if typ is nil, as source that checks again.
// What is hidden is shown after all if the text does not elaborate without it, or to another term.
// If no form gives the same term, as can be when an elim refines, it is the first that checks.
func (e *elaborator) source(t core.Term, normal bool, typ core.Term) string {
	s, m := e.scope, e.m
	v, style := m.Eval(t, nil), pretty.Style{Normal: normal}
	if normal {
		t = nil // to compare with it would be to compute it again
	} else {
		style.Limit = statementLimit
	}
	var want core.Value
	if typ != nil {
		want = m.Eval(typ, nil)
	}
	render := func() (string, bool) {
		p := pretty.New(m, scopeNames{s}, style)
		p.TypeOf = e.typeAtSite
		return p.PrintAt(v, want), p.Omitted
	}
	text, omitted := render()
	if !omitted || len(text) > recheckLimit {
		return text
	}
	usable, same := s.elaborates(text, t, typ)
	for _, style.Qualified = range []bool{false, true} {
		if same {
			break
		}
		style.Explicit = true
		if explicit, _ := render(); len(explicit) <= recheckLimit {
			var checks bool
			if checks, same = s.elaborates(explicit, t, typ); same || checks && !usable {
				text, usable = explicit, true
			}
		}
	}
	return text
}

// typeAtSite returns the type of a stuck elim or a fix, or nil.
func (e *elaborator) typeAtSite(v core.Value) core.Value {
	var s *site
	var env *core.Env
	switch v := v.(type) {
	case *core.Case:
		s, env = e.siteOf(v.Elim, v.Elim.Owner), v.Env
	case *core.FixVal:
		s, env = e.siteOf(v.Fix, v.Fix.Owner), v.Env.Drop(1)
	}
	if s == nil {
		return nil
	}
	return e.m.Eval(e.siteType(s), env)
}

// elaborates reports whether text has the type typ, or is a type; and whether it is also equal to original, unless that is nil.
func (s *Scope) elaborates(text string, original, typ core.Term) (checks, same bool) {
	x, ds := syntax.ParseExpr(text)
	if diag.HasErrors(ds) {
		return false, false
	}
	e := newElaborator(s)
	decls := []syntax.Decl{&syntax.Def{}}
	e.begin(true)
	e.newGroup(decls)
	e.guarded(decls, func() {
		var t core.Term
		if typ == nil {
			t = e.checkType(context{}, x)
		} else {
			t = e.check(context{}, x, e.m.Eval(typ, nil))
		}
		checks = e.settle()
		if same = checks; checks && original != nil {
			e.m.Within(explaining, func() { same = e.m.Conv(e.m.Eval(t, nil), e.m.Eval(original, nil)) })
		}
	})
	return checks, same
}
