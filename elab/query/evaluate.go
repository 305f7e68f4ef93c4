// Package query answers what tools ask of a checked module: the type of a name, the value of a term,
// the variables at a goal, and terms that may fill it. Each question is a function of a scope or of
// a goal, and changes neither. It is not a supported interface.
package query

import (
	"delc/elab"
	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/term"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// asker computes the answer to one question.
type asker struct{ *term.Elaborator }

// Eval checks a term, and prints its normal form and its type. It sees through theorems.
func Eval(s *scope.Scope, x syntax.Expr) (value, typ string, ds []diag.Diagnostic) {
	g, ds := elab.Term(s, x)
	if g == nil {
		return "", "", ds
	}
	value, typ, more := Run(s, g)
	for i := range more {
		more[i].Span = x.Span()
	}
	return value, typ, append(ds, more...)
}

// Run prints the normal form and the type of a declaration. It sees through theorems.
func Run(s *scope.Scope, g *core.Global) (value, typ string, ds []diag.Diagnostic) {
	e := asker{term.New(s)}
	decls := []syntax.Decl{&syntax.Def{Header: syntax.Header{Name: syntax.Ident{Name: g.Name}}}}
	e.Guarded(decls, func() {
		typ = Statement(s, g)
		e.M.SeeThrough = true
		value = e.source(g, true, g.Type)
	})
	return value, typ, e.Diagnostics
}

// Statement prints the type of a declaration.
func Statement(s *scope.Scope, g *core.Global) string {
	if g.Type == nil {
		return ""
	}
	e := asker{term.New(s)}
	return e.source(g.Type, false, nil)
}

// Definition prints the body of a definition or a theorem as it was checked, or "" if it has none at hand.
func Definition(s *scope.Scope, g *core.Global) string {
	if g.Body == nil {
		return ""
	}
	e := asker{term.New(s)}
	return e.source(g.Body, false, g.Type)
}

const (
	recheckLimit   = 1 << 16 // bytes of output that are checked again
	statementLimit = 1 << 20 // a type that is shared in memory can be far too long to write out
)

// source prints a closed term of type typ, or a type if typ is nil, as source that checks again.
// What is hidden is shown after all if the text does not elaborate without it, or to another term.
// If no form gives the same term, as can be when an elim refines, it is the first that checks.
func (e asker) source(t core.Term, normal bool, typ core.Term) string {
	s, m := e.Scope, e.M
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
		p := pretty.New(m, message.Names{Scope: s}, style)
		p.TypeOf, p.Instances = e.TypeAtSite, e.Searches(nil)
		return p.PrintAt(v, want), p.Omitted
	}
	text, omitted := render()
	if !omitted || len(text) > recheckLimit {
		return text
	}
	usable, same := elaborates(s, text, t, typ)
	for _, style.Qualified = range []bool{false, true} {
		if same {
			break
		}
		style.Explicit = true
		if explicit, _ := render(); len(explicit) <= recheckLimit {
			var checks bool
			if checks, same = elaborates(s, explicit, t, typ); same || checks && !usable {
				text, usable = explicit, true
			}
		}
	}
	return text
}

// elaborates reports whether text has the type typ, or is a type; and whether it is also equal to original, unless that is nil.
func elaborates(s *scope.Scope, text string, original, typ core.Term) (checks, same bool) {
	x, ds := syntax.ParseExpr(text)
	if diag.HasErrors(ds) {
		return false, false
	}
	e := asker{term.New(s)}
	decls := []syntax.Decl{&syntax.Def{}}
	attempt := func() {
		var t core.Term
		if typ == nil {
			t = e.CheckType(meta.Context{}, x)
		} else {
			t = e.Check(meta.Context{}, x, e.M.Eval(typ, nil))
		}
		checks = e.Settle()
		if same = checks; checks && original != nil {
			e.M.Within(message.Explaining, func() { same = e.M.Conv(e.M.Eval(t, nil), e.M.Eval(original, nil)) })
		}
	}
	e.Begin(decls, true)
	// A comparison that was cut short may have been the one to solve an unknown.
	if e.Guarded(decls, attempt); !checks && e.Assumed {
		e.Begin(decls, false)
		e.Guarded(decls, attempt)
	}
	return checks, same
}
