package scope

import "slices"

// Members returns what may follow a qualifier: the names of a module, or a datatype's constructors and fields.
func (s *Scope) Members(qualifier string) (members []*Symbol) {
	for _, q := range s.Modules(qualifier) {
		names := NamesIn(q.From)
		slices.Sort(names)
		for _, name := range slices.Compact(names) {
			members = append(members, s.Lookup(qualifier+"."+name)...)
		}
	}
	for _, owner := range s.Lookup(qualifier) {
		if owner.Global != nil && owner.Con == 0 {
			for _, t := range MembersOf(owner.Global) {
				member := &Symbol{Name: t.Con.Name, Global: t.Global, Con: t.Con.Tag + 1, Field: t.Field}
				if t.Field > 0 {
					member.Name = t.FieldName()
				}
				members = append(members, member)
			}
		}
	}
	return members
}

// Qualifiers returns the names under which modules are in scope, sorted.
func (s *Scope) Qualifiers() (names []string) {
	s.Modules("")
	for name := range s.qualifiers {
		names = append(names, name)
	}
	slices.Sort(names)
	return names
}

// Symbols returns every sound symbol that has a bare name, by name.
func (s *Scope) Symbols() (all []*Symbol) {
	for _, name := range s.Names() {
		all = append(all, s.Lookup(name)...)
	}
	return slices.DeleteFunc(all, func(sym *Symbol) bool { return sym.Global == nil || sym.Con == 0 && sym.Global.Type == nil })
}
