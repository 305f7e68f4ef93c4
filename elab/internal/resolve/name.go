package resolve

import (
	"fmt"
	"strings"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/inspect"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// IsDeclared reports whether a bare name has a meaning.
func (e *Resolver) IsDeclared(c meta.Context, name string) bool {
	return c.Lookup(name) != nil || e.imported(c, name) != nil || len(e.Scope.Entry(name).Symbols) > 0
}

// Chosen notes that a name at span means cand.
func (e *Resolver) Chosen(span diag.Span, cand scope.Candidate) {
	if cand.Entry != nil {
		e.Scope.NoteUse(cand.Entry, cand.Symbol)
	}
	if cand.Global != e.Decl {
		e.Height = max(e.Height, cand.Global.Height)
	}
	e.NoteGlobal(span, cand)
}

// symbolsAt returns what a bare or qualified name means.
func (e *Resolver) symbolsAt(names []syntax.Ident) ([]*scope.Symbol, *scope.Entry) {
	last := len(names) - 1
	if last == 0 {
		n := e.Scope.Entry(names[0].Name)
		return n.Symbols, n
	}
	return e.Scope.InModule(Joined(names[:last]), names[last].Name), nil
}

// QualifiedName resolves Module.name, Type.constructor and Record.field.
// It reports false if x is none of those, and so a field of a term, if anything.
func (e *Resolver) QualifiedName(c meta.Context, x *syntax.Dot) ([]scope.Candidate, bool) {
	names := Path(x)
	if names == nil || c.Lookup(names[0].Name) != nil || e.imported(c, names[0].Name) != nil {
		return nil, false
	}
	if symbols, _ := e.symbolsAt(names); symbols != nil {
		return e.inBlock(c, scope.Candidates(nil, symbols, nil)), true
	}
	owners, n := e.symbolsAt(names[:len(names)-1])
	var found []scope.Candidate
	var members []string
	types := 0
	for _, s := range owners {
		if s.Ready(); s.Global == nil || s.Global.Kind == core.Failed && inspect.IsFamily(s.Global.Type) {
			return nil, true
		}
		if s.Con > 0 || s.Global.Kind != core.Datatype {
			continue
		}
		types++
		for _, t := range scope.MembersOf(s.Global) {
			name := strings.TrimPrefix(t.Name(), s.Global.Name+".")
			if members = append(members, name); name == x.Name.Name {
				found = append(found, scope.Candidate{Target: t, Symbol: s, Entry: n})
				e.NoteGlobal(x.X.Span(), scope.Candidate{Target: scope.Target{Global: s.Global}, Symbol: s})
			}
		}
	}
	qualifier := Joined(names[:len(names)-1])
	modules := e.Scope.Modules(qualifier)
	switch {
	case found != nil:
		return e.inBlock(c, found), true
	case len(owners) > types || modules == nil && types == 0 && e.startsWithName(names):
		return nil, false
	case e.Scope.Partial:
		return nil, true
	}
	d := diag.Diagnostic{Code: diag.Scope, Span: x.Name.Span()}
	switch {
	case modules != nil:
		d.Message = fmt.Sprintf("module %s has no public name `%s`", qualifier, x.Name.Name)
		for _, q := range modules {
			members = append(members, scope.NamesIn(q.From)...)
		}
	case types > 0:
		d.Message = fmt.Sprintf("%s has no constructor or field `%s`", qualifier, x.Name.Name)
	default:
		d.Span, d.Message = x.X.Span(), fmt.Sprintf("`%s` is neither in scope nor an imported module", qualifier)
		members = e.Scope.Qualifiers()
		e.Report(message.Suggest(d, qualifier, append(members, e.visible(c)...)))
		return nil, true
	}
	e.Report(message.Suggest(d, x.Name.Name, members))
	return nil, true
}

// startsWithName reports whether some proper prefix of a path is a top-level name.
func (e *Resolver) startsWithName(names []syntax.Ident) bool {
	for i := 1; i < len(names); i++ {
		if symbols, _ := e.symbolsAt(names[:i]); len(symbols) > 0 {
			return true
		}
	}
	return false
}

func (e *Resolver) visible(c meta.Context) []string {
	names := append(e.Scope.Names(), e.ImportedFields(c)...)
	for l := c.Names; l != nil; l = l.Up {
		if l.Var != nil {
			names = append(names, l.Name)
		}
	}
	return names
}
