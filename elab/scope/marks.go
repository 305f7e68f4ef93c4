package scope

import (
	"slices"
	"strings"

	"delc/internal/core"
)

// Role is what a Mark says of a declaration.
type Role uint8

// The roles. Their numbers are stored in the cache.
const (
	Simp     Role = iota // a rule for the simplifier
	Trans                // it joins two steps of a calc
	Class                // a record whose values are searched for
	Instance             // such a value
	roles
)

// Mark gives a declaration a role. It holds in every module that imports the one with the
// mark, directly or not, whether or not the name is in scope there.
type Mark struct {
	Role   Role
	Symbol *Symbol
	// Private keeps the mark to its own module.
	Private bool
	// Digest, which may be empty, tells the simplifier where a lemma may apply, so that it need not be loaded.
	Digest []byte
}

// IsNameless reports whether g is an instance `_`, which has a made-up name such as instance(Monoid,Pair).
func IsNameless(g *core.Global) bool { return strings.HasPrefix(g.Name, "instance(") }

// reach is what a module imports, directly or not. It is worked out when it is first needed,
// so a module that uses no marks pays nothing for those of its imports.
type reach struct {
	modules map[string][]*Interface // by name; two packages may each have one
	marked  [roles][]*Symbol
	lemmas  []Mark // those with the role Simp
	has     map[marking]bool
}

type marking struct {
	global     *core.Global
	con, field int32
	role       Role
}

func (r *reach) add(mark Mark) {
	if key := (marking{mark.Symbol.Global, int32(mark.Symbol.Con), int32(mark.Symbol.Field), mark.Role}); key.global != nil && !r.has[key] {
		r.has[key], r.marked[mark.Role] = true, append(r.marked[mark.Role], mark.Symbol)
		if mark.Role == Simp {
			r.lemmas = append(r.lemmas, mark)
		}
	}
}

func (s *Scope) reached() *reach {
	if s.reach != nil {
		return s.reach
	}
	r := &reach{modules: map[string][]*Interface{}}
	var lists [][]Mark
	count := len(s.marks)
	seen := map[*Interface]bool{}
	var visit func(*Interface)
	visit = func(i *Interface) {
		if i == nil || seen[i] {
			return
		}
		seen[i], r.modules[i.Module.Name] = true, append(r.modules[i.Module.Name], i)
		if i.Beyond != nil {
			imports, marks := i.Beyond()
			for _, imported := range imports {
				visit(imported)
			}
			lists, count = append(lists, marks), count+len(marks)
		}
	}
	for _, imp := range s.Imports {
		visit(imp.From)
	}
	r.has, r.lemmas = make(map[marking]bool, count), make([]Mark, 0, count)
	for _, marks := range append(lists, s.marks) {
		for _, mark := range marks {
			r.add(mark)
		}
	}
	s.reach = r
	return r
}

// Mark adds a mark of the module's own.
func (s *Scope) Mark(mark Mark) {
	if s.marks = append(s.marks, mark); s.reach != nil {
		s.reach.add(mark)
	}
}

// OwnMarks returns the marks that the module has made for its importers, in order.
func (s *Scope) OwnMarks() []Mark {
	return slices.DeleteFunc(slices.Clone(s.marks), func(m Mark) bool { return m.Private })
}

// Marked returns each symbol that has a role once: those of the imports, deepest first, and then the
// module's own. The list only ever grows at its end. The symbols may not be Ready. Do not change it.
func (s *Scope) Marked(role Role) []*Symbol { return s.reached().marked[role] }

// Lemmas returns the marks behind Marked(Simp).
func (s *Scope) Lemmas() []Mark { return s.reached().lemmas }

// Has reports whether a declaration has a role.
func (s *Scope) Has(g *core.Global, role Role) bool {
	return s.reached().has[marking{role: role, global: g}]
}

// Reachable returns the interfaces of the modules of that name that are imported, directly or not.
func (s *Scope) Reachable(module string) []*Interface { return s.reached().modules[module] }

// UseModule counts as used each import that leads to the module, as when a mark of it has served.
func (s *Scope) UseModule(module core.Module) {
	if s.served[module] || module == *s.Module {
		return
	}
	if s.served == nil {
		s.served = map[core.Module]bool{}
	}
	s.served[module] = true
	known := map[*Interface]bool{}
	var leads func(*Interface) bool
	leads = func(i *Interface) bool {
		found, ok := known[i]
		if ok || i == nil {
			return found
		}
		if found = i.Module == module; !found && i.Beyond != nil {
			imports, _ := i.Beyond()
			found = slices.ContainsFunc(imports, leads)
		}
		known[i] = found
		return found
	}
	for _, imp := range s.Imports {
		imp.used = imp.used || leads(imp.From)
	}
}
