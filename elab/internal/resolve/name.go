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
	return e.IsLocal(c, name) || len(e.Scope.Entry(name).Symbols) > 0
}

// IsLocal reports whether a bare name is that of a variable, or of an imported field.
func (e *Resolver) IsLocal(c meta.Context, name string) bool {
	return c.Lookup(name) != nil || e.imported(c, name) != nil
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
	if e.chain.passes(x) {
		return nil, false
	}
	root, length := rootOf(x)
	if root == nil || e.IsLocal(c, root.Name) {
		e.chain = fieldChain{x.X, length - 2}
		return nil, false
	}
	names := Path(x)
	if length > shortPath {
		// The longest name is a module's, a type's and a member's.
		if fields := length - e.Scope.LongestQualifier() - 2; fields > 0 && e.startsWithName(names[:length-fields]) {
			e.chain = fieldChain{x.X, fields - 1}
			return nil, false
		}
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

// shortPath is the most names that a path may have to be read anew for each of its prefixes.
const shortPath = 8

// fieldChain is what is known of a.b.c.d as its prefixes are asked about, the longest first: that so many are fields.
type fieldChain struct {
	next syntax.Expr
	left int
}

func (f *fieldChain) passes(x *syntax.Dot) bool {
	if f.left <= 0 || f.next != syntax.Expr(x) {
		return false
	}
	*f = fieldChain{x.X, f.left - 1}
	return true
}

// rootOf returns the name that a chain of dots starts with, or nil; and the number of its parts.
func rootOf(x *syntax.Dot) (*syntax.Name, int) {
	length := 2
	for inner, ok := x.X.(*syntax.Dot); ok; inner, ok = x.X.(*syntax.Dot) {
		x, length = inner, length+1
	}
	root, _ := x.X.(*syntax.Name)
	return root, length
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
