package scope

import (
	"slices"

	"delc/internal/core"
)

// Import is one import line.
type Import struct {
	Reexport
	Name     string // of the module, as written
	At       core.Pos
	used     bool
	position int
}

// manyImports is the number of imports from which they are indexed by name, not all asked for each.
const manyImports = 32

// offering returns the imports that may bring a name, in order.
func (s *Scope) offering(name string) []*Import {
	if len(s.Imports) < manyImports {
		return s.Imports
	}
	if s.offers == nil {
		s.offers = map[string][]*Import{}
	}
	for ; s.indexed < len(s.Imports); s.indexed++ {
		imp := s.Imports[s.indexed]
		if imp.position = s.indexed; imp.From == nil {
			continue
		}
		if len(imp.From.Reexports) > 0 || imp.Renames != nil {
			s.passing = append(s.passing, imp)
			continue
		}
		for _, sym := range imp.From.Symbols {
			s.offers[sym.Name] = append(s.offers[sym.Name], imp)
		}
		for op := range imp.From.Fixities {
			s.offers[op] = append(s.offers[op], imp)
		}
	}
	found := slices.Concat(s.offers[name], s.passing)
	slices.SortFunc(found, func(a, b *Import) int { return a.position - b.position })
	return slices.Compact(found)
}

// NoteUse marks the imports that bring sym under its bare name as used.
func (s *Scope) NoteUse(n *Entry, sym *Symbol) {
	if n.noted == sym {
		return
	}
	n.noted = sym
	for _, imp := range n.via {
		imp.used = imp.used || slices.Contains(imp.unqualified(n.name).symbols, sym)
	}
}

// Renamed returns the name under which an import line brings g in place of its own, or "".
func (s *Scope) Renamed(g *core.Global) string {
	for _, imp := range s.Imports {
		for i, name := range imp.Renames {
			if imp.Names[i] == g.Name && name != g.Name &&
				slices.ContainsFunc(s.Entry(name).Symbols, func(sym *Symbol) bool { return sym.Global == g && sym.Con == 0 }) {
				return name
			}
		}
	}
	return ""
}

// RenamedConstructor returns the constructor of data that an import brings under another name than its own, or nil.
func (s *Scope) RenamedConstructor(data *core.Global, name string) *core.Constructor {
	if data == nil || data.Module == s.Module || data == core.Nat {
		return nil
	}
	for _, sym := range s.Entry(name).Symbols {
		if sym.Global == data && IsConstructor(sym) && sym.Name != name {
			return sym.Constructor()
		}
	}
	return nil
}

// IsPrivateImport reports whether g is a private function of an imported module, which the user can neither write nor look up.
func (s *Scope) IsPrivateImport(g *core.Global) (private bool) {
	if g.Kind != core.Definition || g.Module == s.Module || IsNameless(g) {
		return false
	}
	for _, imp := range s.Imports {
		imp.From.reachable(func(_ string, from *Interface) {
			if from.Module == *g.Module {
				private = !slices.ContainsFunc(from.Lookup(g.Name), func(sym *Symbol) bool { return sym.Global == g })
			}
		})
	}
	return private
}

// Import adds an import line, and returns the positions of the names in its list that the module lacks.
func (s *Scope) Import(imp *Import, public bool) (lacking []int) {
	imp.used, s.reach = public, nil
	s.Imports = append(s.Imports, imp)
	missing := imp.From == nil || imp.From.Partial
	s.Partial = s.Partial || missing
	for i, name := range imp.Names {
		if !missing && imp.From.Lookup(name) == nil {
			if lacking = append(lacking, i); imp.Only {
				s.misspelt = append(s.misspelt, name)
			}
		}
	}
	return lacking
}

// Unused returns the imports that nothing has needed. One that declares instances may be there for the module's importers.
func (s *Scope) Unused() []*Import {
	return slices.DeleteFunc(slices.Clone(s.Imports), func(imp *Import) bool {
		return imp.used || imp.From == nil || imp.Only && len(imp.Names) == 0 || imp.From.hasInstances()
	})
}

func (i *Interface) hasInstances() bool {
	if i.Beyond == nil {
		return false
	}
	_, marks := i.Beyond()
	return slices.ContainsFunc(marks, func(m Mark) bool { return m.Role == Instance })
}
