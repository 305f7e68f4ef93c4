package elab

import (
	"fmt"
	"slices"
	"strings"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// target is what a top-level name may stand for: a global, a constructor, or a field as a function.
type target struct {
	g     *core.Global
	con   *core.Constructor
	field int // 1 + the position of the field of con, or 0
}

func (t target) name() string {
	switch {
	case t.field > 0:
		return t.g.Name + "." + pretty.FieldName(t.con, t.field-1)
	case t.con != nil:
		return t.con.Name
	}
	return t.g.Name
}

// candidate is one meaning of a name.
type candidate struct {
	target
	symbol *Symbol
	entry  *entry // if the name is a bare one
}

// candidates appends the meanings of symbols to list. If one has failed, it returns nothing.
func candidates(list []candidate, symbols []*Symbol, n *entry) []candidate {
	for _, s := range symbols {
		if s.load(); s.Global == nil {
			return nil
		}
		if s.Global != core.LevelType || len(symbols) == 1 { // it has no type to be told apart by: see domain
			list = append(list, candidate{target{g: s.Global, con: s.constructor()}, s, n})
		}
	}
	return list
}

// chosen notes that a name at span means cand.
func (e *elaborator) chosen(span diag.Span, cand candidate) {
	if cand.entry != nil {
		e.scope.noteUse(cand.entry, cand.symbol)
	}
	if cand.g != e.decl {
		e.height = max(e.height, cand.g.Height)
	}
	e.noteGlobal(span, cand)
}

// path returns the names of a.b.c, or nil if x is anything else.
func path(x syntax.Expr) (names []syntax.Ident) {
	for {
		switch y := x.(type) {
		case *syntax.Dot:
			names, x = append(names, y.Name), y.X
		case *syntax.Name:
			names = append(names, syntax.Ident(*y))
			slices.Reverse(names)
			return names
		default:
			return nil
		}
	}
}

func joined(names []syntax.Ident) string {
	parts := make([]string, len(names))
	for i, name := range names {
		parts[i] = name.Name
	}
	return strings.Join(parts, ".")
}

// symbolsAt returns what a bare or qualified name means.
func (e *elaborator) symbolsAt(names []syntax.Ident) ([]*Symbol, *entry) {
	last := len(names) - 1
	if last == 0 {
		n := e.scope.entry(names[0].Name)
		return n.symbols, n
	}
	return e.scope.inModule(joined(names[:last]), names[last].Name), nil
}

// qualifiedName resolves Module.name, Type.constructor and Record.field.
// It reports false if x is none of those, and so a field of a term, if anything.
func (e *elaborator) qualifiedName(c context, x *syntax.Dot) ([]candidate, bool) {
	names := path(x)
	if names == nil || c.lookup(names[0].Name) != nil {
		return nil, false
	}
	if symbols, _ := e.symbolsAt(names); symbols != nil {
		return candidates(nil, symbols, nil), true
	}
	owners, n := e.symbolsAt(names[:len(names)-1])
	var found []candidate
	var members []string
	types := 0
	for _, s := range owners {
		if s.load(); s.Global == nil || s.Global.Kind == core.Failed && isFamily(s.Global.Type) {
			return nil, true
		}
		if s.Con > 0 || s.Global.Kind != core.Datatype {
			continue
		}
		types++
		for _, t := range membersOf(s.Global) {
			name := strings.TrimPrefix(t.name(), s.Global.Name+".")
			if members = append(members, name); name == x.Name.Name {
				found = append(found, candidate{t, s, n})
				e.noteGlobal(x.X.Span(), candidate{target: target{g: s.Global}, symbol: s})
			}
		}
	}
	qualifier := joined(names[:len(names)-1])
	modules := e.scope.modules(qualifier)
	switch {
	case found != nil:
		return found, true
	case len(owners) > types || modules == nil && types == 0 && e.startsWithName(names):
		return nil, false
	case e.scope.partial:
		return nil, true
	}
	d := diag.Diagnostic{Code: diag.Scope, Span: x.Name.Span()}
	switch {
	case modules != nil:
		d.Message = fmt.Sprintf("module %s has no public name `%s`", qualifier, x.Name.Name)
		for _, q := range modules {
			members = append(members, namesIn(q.from)...)
		}
	case types > 0:
		d.Message = fmt.Sprintf("%s has no constructor or field `%s`", qualifier, x.Name.Name)
	default:
		d.Span, d.Message = x.X.Span(), fmt.Sprintf("`%s` is neither in scope nor an imported module", qualifier)
		for name := range e.scope.qualifiers {
			members = append(members, name)
		}
		e.report(suggest(d, qualifier, append(members, e.visible(c)...)))
		return nil, true
	}
	e.report(suggest(d, x.Name.Name, members))
	return nil, true
}

// startsWithName reports whether some proper prefix of a path is a top-level name.
func (e *elaborator) startsWithName(names []syntax.Ident) bool {
	for i := 1; i < len(names); i++ {
		if symbols, _ := e.symbolsAt(names[:i]); len(symbols) > 0 {
			return true
		}
	}
	return false
}

func isFamily(t core.Term) bool {
	if pi, ok := t.(*core.Pi); ok {
		return isFamily(pi.Cod)
	}
	_, ok := t.(*core.Sort)
	return ok
}

func membersOf(data *core.Global) (members []target) {
	for _, con := range data.Cons {
		members = append(members, target{g: data, con: con})
		for i := 1; data.Record && i <= con.Fields; i++ {
			members = append(members, target{data, con, i})
		}
	}
	return members
}

func (e *elaborator) visible(c context) []string {
	names := e.scope.Names()
	for l := c.names; l != nil; l = l.up {
		if l.v != nil {
			names = append(names, l.Name)
		}
	}
	return names
}
