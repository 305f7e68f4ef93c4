package resolve

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/syntax"
)

// importedField is what `import r` makes a name mean. It is the Source of a local that has no variable.
type importedField struct {
	scope.Candidate
	outer *importedField // an earlier field of that name, which it overloads
}

// Field implements message.ImportedField.
func (f *importedField) Field() (meaning scope.Candidate, alone bool) {
	return f.Candidate, f.outer == nil
}

// fieldPrefix begins the name of such a local, so that no lookup of a variable finds it.
const fieldPrefix = "."

// imported returns the local of the innermost imported field that has the name, unless a variable hides it.
func (e *Resolver) imported(c meta.Context, name string) *meta.Local {
	if !e.Scope.Opens {
		return nil
	}
	if l := c.Lookup(fieldPrefix + name); l != nil && (meta.Context{Names: l}).Lookup(name) == c.Lookup(name) {
		return l
	}
	return nil
}

// ImportField gives a name to a field of record, which has the type con.Data on params.
func (e *Resolver) ImportField(c meta.Context, name syntax.Ident, record core.Value, con *core.Constructor, params []core.Value, field int) meta.Context {
	f := &importedField{Candidate: scope.Candidate{As: name.Name,
		Target: scope.Target{Global: con.Data, Con: con, Field: field + 1}, Given: append(slices.Clone(params), record)}}
	if l := e.imported(c, name.Name); l != nil {
		if f.outer = l.Source.(*importedField); f.outer.Target == f.Target && e.M.Conv(f.outer.Given[len(params)], record) {
			return c
		}
	}
	c, e.Scope.Opens = e.Name(c, fieldPrefix+name.Name, name.Span(), nil), true
	c.Names.Source = f
	return c
}

// ImportedFields returns the names that imports of records bring in c.
func (e *Resolver) ImportedFields(c meta.Context) (names []string) {
	for l := c.Names; l != nil; l = l.Up {
		if f, ok := l.Source.(*importedField); ok {
			names = append(names, f.As)
		}
	}
	return names
}

// Sole is Bare and then Chosen for the usual name: that of a variable, or one with a single meaning that takes nothing unseen.
// For any other it returns nothing.
func (e *Resolver) Sole(c meta.Context, name *syntax.Name) (*meta.Local, *scope.Symbol) {
	if e.Scope.Opens {
		return nil, nil
	}
	if l := c.Lookup(name.Name); l != nil || e.Scope.Block != nil || e.Index != nil {
		return l, nil
	}
	n := e.Scope.Entry(name.Name)
	if len(n.Symbols) != 1 {
		return nil, nil
	}
	sym := n.Symbols[0]
	if sym.Ready(); sym.Global == nil {
		return nil, nil
	}
	if e.Scope.NoteUse(n, sym); sym.Global != e.Decl {
		e.Height = max(e.Height, sym.Global.Height)
	}
	return nil, sym
}

// Bare returns what a name without a qualifier means: a variable, or else imported fields and top-level names, which it
// appends to list. There are none if one of them has failed, and known is false if there never were any.
func (e *Resolver) Bare(c meta.Context, name string, list []scope.Candidate) (_ *meta.Local, _ []scope.Candidate, known bool) {
	field := e.imported(c, name)
	if field == nil {
		if l := c.Lookup(name); l != nil {
			return l, nil, true
		}
	}
	n := e.Scope.Entry(name)
	list = e.inBlock(c, scope.Candidates(list, n.Symbols, n))
	if field != nil && (len(list) > 0 || len(n.Symbols) == 0) {
		for f := field.Source.(*importedField); f != nil; f = f.outer {
			list = append(list, f.Candidate)
		}
	}
	return nil, list, field != nil || len(n.Symbols) > 0
}

// inBlock gives the members of the blocks around c the arguments that they take unseen.
func (e *Resolver) inBlock(c meta.Context, cands []scope.Candidate) []scope.Candidate {
	for i := 0; e.Scope.Block != nil && i < len(cands); i++ {
		cands[i].Given = e.Scope.Block.Arguments(cands[i].Global, c.Env)
	}
	return cands
}

// OverMeaning starts tele on the type of cand, after the arguments that it takes unseen.
func (e *Resolver) OverMeaning(tele *core.Telescope, cand scope.Candidate) {
	tele.Over(e.FullType(cand.Target), nil, nil)
	for _, v := range cand.Given {
		tele.Next(e.M)
		tele.Push(v)
	}
}

// TypeOfMeaning returns that type.
func (e *Resolver) TypeOfMeaning(cand scope.Candidate) core.Value {
	var tele core.Telescope
	e.OverMeaning(&tele, cand)
	return e.M.Peel(tele.Rest(e.M))
}
