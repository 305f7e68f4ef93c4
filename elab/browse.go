package elab

import (
	"slices"

	"delc/internal/core"
	"delc/internal/pretty"
)

// TypeOf prints the declared type of a loaded symbol. It is empty if it has none, as Level does.
func (s *Scope) TypeOf(sym *Symbol) (text string) {
	if sym.Global == nil || sym.Con == 0 && sym.Global.Type == nil {
		return ""
	}
	e := newElaborator(s)
	e.m.Stop = nil
	e.m.Within(10*explaining, func() {
		text = e.printer(context{}, pretty.Style{Limit: 2000}).Print(e.m.Eval(e.fullType(sym.target()), nil))
	})
	return text
}

func (s *Symbol) target() target { return target{g: s.Global, con: s.constructor(), field: s.Field} }

// Constructor returns the constructor that a loaded symbol names, or nil.
func (s *Symbol) Constructor() *core.Constructor { return s.constructor() }

// Members returns what may follow a qualifier: the names of a module, or a datatype's constructors and fields.
func (s *Scope) Members(qualifier string) (members []*Symbol) {
	for _, q := range s.modules(qualifier) {
		names := namesIn(q.from)
		slices.Sort(names)
		for _, name := range slices.Compact(names) {
			members = append(members, s.Lookup(qualifier+"."+name)...)
		}
	}
	for _, owner := range s.Lookup(qualifier) {
		if owner.Global != nil && owner.Con == 0 {
			for _, con := range owner.Global.Cons {
				members = append(members, &Symbol{Name: con.Name, Global: owner.Global, Con: con.Tag + 1})
				if owner.Global.Record {
					for i, name := range fieldNames(con) {
						members = append(members, &Symbol{Name: name, Global: owner.Global, Con: con.Tag + 1, Field: i + 1})
					}
				}
			}
		}
	}
	return members
}

// Qualifiers returns the names under which modules are in scope, sorted.
func (s *Scope) Qualifiers() (names []string) {
	s.modules("")
	for name := range s.qualifiers {
		names = append(names, name)
	}
	slices.Sort(names)
	return names
}

// symbols returns every sound symbol that has a bare name, by name.
func (s *Scope) symbols() (all []*Symbol) {
	for _, name := range s.Names() {
		all = append(all, s.Lookup(name)...)
	}
	return slices.DeleteFunc(all, func(sym *Symbol) bool { return sym.Global == nil || sym.Con == 0 && sym.Global.Type == nil })
}

// Mentioning returns the symbols in scope whose types mention one symbol of each of the wanted lists.
func (s *Scope) Mentioning(wanted [][]*Symbol) []*Symbol {
	e := newElaborator(s)
	return slices.DeleteFunc(s.symbols(), func(sym *Symbol) bool {
		found := targetsIn(e.fullType(sym.target()))
		return slices.ContainsFunc(wanted, func(meanings []*Symbol) bool {
			return !slices.ContainsFunc(meanings, func(m *Symbol) bool { return found[m.target()] })
		})
	})
}

// targetsIn returns the globals, constructors and fields in a term.
func targetsIn(t core.Term) map[target]bool {
	found, seen := map[target]bool{}, map[core.Term]bool{}
	for todo := []core.Term{t}; len(todo) > 0; {
		t, todo = todo[len(todo)-1], todo[:len(todo)-1]
		if seen[t] {
			continue
		}
		seen[t] = true
		switch t := t.(type) {
		case *core.Global:
			found[target{g: t}] = true
		case *core.Con:
			found[target{g: t.Con.Data, con: t.Con}] = true
		case *core.Proj:
			found[target{g: t.Con.Data, con: t.Con, field: t.Field + 1}] = true
		case *core.Sort: // its numeral is a level
			continue
		case *core.Num:
			if t.Base != nil {
				found[target{g: core.Nat, con: core.Nat.Cons[1]}] = true
			} else if t.N.IsZero() {
				found[target{g: core.Nat, con: core.Nat.Cons[0]}] = true
			}
		}
		core.Children(t, func(part *core.Term, _ int) { todo = append(todo, *part) })
	}
	return found
}
