package message

import (
	"slices"
	"strings"

	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// Names lends a Scope to the printer.
type Names struct{ *scope.Scope }

// Declared implements pretty.Names.
func (s Names) Declared(name string) bool { return len(s.Entry(name).Symbols) > 0 }

// Fixity implements pretty.Names.
func (s Names) Fixity(op string) (syntax.Assoc, int) {
	f, ok := s.Fixities[op]
	if !ok {
		if f = scope.DefaultFixity; s.Entry(op).Fixity != nil {
			f = *s.Entry(op).Fixity
		}
	}
	return syntax.Assoc(f.Assoc), f.Level
}

// Global implements pretty.Names.
func (s Names) Global(g *core.Global, full bool) string {
	if g.Module.Name == "" {
		return g.Name
	}
	if scope.IsNameless(g) {
		return "_"
	}
	n := s.Entry(g.Name)
	is := func(sym *scope.Symbol) bool { return sym.Global == g && sym.Con == 0 }
	// Overloaded functions are told apart by their arguments; datatypes seldom are.
	alone := len(n.Symbols) == 1 || g.Kind != core.Datatype || g.Params+g.Indices > 0 && syntax.IsOperator(g.Name)
	undeclared := g.Module == s.Module && len(n.Symbols) == 0 // the kernel has just refused it
	if !full && (undeclared || slices.ContainsFunc(n.Own(), is) || alone && slices.ContainsFunc(n.Symbols, is)) {
		return g.Name
	}
	if renamed := s.Renamed(g); renamed != "" && !full {
		return renamed
	}
	for _, imp := range s.Imports {
		if imp.From != nil && imp.From.Module == *g.Module {
			if imp.As != "" {
				return imp.As + "." + g.Name
			}
			return imp.Name + "." + g.Name
		}
	}
	return g.Module.Name + "." + g.Name
}

// Method implements pretty.Names.
func (s Names) Method(con *core.Constructor, field int) string {
	name := pretty.FieldName(con, field)
	if slices.ContainsFunc(s.Entry(name).Symbols, func(sym *scope.Symbol) bool { return sym.Global == con.Data && sym.Method }) {
		return name
	}
	return ""
}

// Unseen implements pretty.Names.
func (s Names) Unseen(g *core.Global) int { return s.Block.Unseen(g) }

// Constructor implements pretty.Names.
func (s Names) Constructor(con *core.Constructor, full bool) string {
	if con.Data == core.Eq || !full && slices.ContainsFunc(s.Entry(con.Name).Symbols, func(sym *scope.Symbol) bool {
		return sym.Global == con.Data && sym.Con == con.Tag+1 && !sym.Method
	}) {
		return con.Name
	}
	data := s.Global(con.Data, full)
	if syntax.IsOperator(con.Data.Name) {
		return strings.TrimSuffix(s.Global(con.Data, true), con.Data.Name) + con.Name
	}
	return data + "." + con.Name
}
