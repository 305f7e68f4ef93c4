// Package scope holds the top-level names that a module sees, in a Scope, and those that it
// offers to its importers, in an Interface. It knows no syntax, and words no error.
// It is not a supported interface.
package scope

import (
	"slices"
	"strings"
	"sync/atomic"

	"delc/internal/core"
)

// Scope is the top-level names that a module sees. It is for one goroutine at a time.
type Scope struct {
	Module    *core.Module
	Fuel      int64
	Interrupt *atomic.Bool
	Imports   []*Import
	names     map[string]*Entry
	Fixities  map[string]Fixity     // the module's own
	Partial   bool                  // an import is missing, so an unknown name may well be right
	Library   func(string) []string // for hints: the modules of Std that offer a name; may be nil

	// Block is the innermost block around the text in hand, or nil.
	Block *Block
	// Horizon, if not 0, hides the module's own names that are declared at that offset or after it.
	// So the type of a variable means the same wherever it is bound.
	Horizon int32
	// Opens is set once a record has been imported: until then, no context is searched for fields.
	Opens bool
	// LacksInstance is set once an instance has failed to get a type, so a search may well fail for that.
	LacksInstance bool

	marks  []Mark // the module's own
	reach  *reach
	served map[core.Module]bool // see UseModule

	spare        []Entry
	mostMeanings int
	records      []string // see OwnRecords

	qualifiers map[string][]Qualified
	offers     map[string][]*Import // see offering
	passing    []*Import            // those with re-exports
	indexed    int
	misspelt   []string // names that an import asks for in vain; their uses are no further errors
}

// Qualified is an interface that a qualifier names, and the import that it comes through.
type Qualified struct {
	From *Interface
	via  *Import
}

// Entry is all that one bare name means.
type Entry struct {
	Symbols []*Symbol // the imported and built-in ones, and then the module's own
	Foreign int
	Fixity  *Fixity // imported
	name    string
	clash   bool // imports disagree on the fixity
	// lateFixity is set if Fixity is late, and comes through modules of release 1.
	lateFixity bool
	via        []*Import
	noted      *Symbol    // the last one whose import was marked as used
	sole       [1]*Symbol // the storage of Symbols, for the usual name
}

// Own returns the module's own meanings.
func (n *Entry) Own() []*Symbol { return n.Symbols[n.Foreign:] }

// Importing returns the scope of an empty module with these imports.
func Importing(imports ...*Interface) *Scope {
	s := New(&core.Module{}, DefaultFuel, 0)
	for _, i := range imports {
		s.Imports = append(s.Imports, &Import{Reexport: Reexport{From: i}, Name: i.Module.Name})
	}
	return s
}

// StopWhen has later evaluations end in error[limit] once stop, which may be nil, is set.
func (s *Scope) StopWhen(stop *atomic.Bool) { s.Interrupt = stop }

// New returns the scope of a module that has no names yet, and will have about so many declarations.
func New(module *core.Module, fuel int64, decls int) *Scope {
	return &Scope{Module: module, Fuel: fuel, names: make(map[string]*Entry, 2*decls), Fixities: map[string]Fixity{}}
}

// NamesIn returns the names that an interface offers.
func NamesIn(i *Interface) (names []string) {
	i.reachable(func(_ string, from *Interface) {
		for _, s := range from.Symbols {
			names = append(names, s.Name)
		}
		for _, r := range from.Reexports {
			names = append(names, r.Renames...)
		}
	})
	return slices.DeleteFunc(names, func(name string) bool { return i.Lookup(name) == nil })
}

// Entry returns what a bare name means.
func (s *Scope) Entry(name string) *Entry {
	n := s.names[name]
	if n == nil {
		return s.newEntry(name)
	}
	if s.Horizon == 0 {
		return n
	}
	if i := slices.IndexFunc(n.Own(), func(sym *Symbol) bool { return sym.At >= s.Horizon }); i >= 0 {
		earlier := *n
		earlier.Symbols = n.Symbols[:n.Foreign+i]
		return &earlier
	}
	return n
}

// entriesAtOnce is how many entries are allocated together.
const entriesAtOnce = 16

func (s *Scope) newEntry(name string) *Entry {
	if len(s.spare) == 0 {
		s.spare = make([]Entry, entriesAtOnce)
	}
	n := &s.spare[0]
	n.name, s.spare = name, s.spare[1:]
	var all exported
	for i, b := range builtins {
		if b.Name == name {
			all.symbols = builtins[i : i+1 : i+1]
		}
	}
	for _, imp := range s.offering(name) {
		found := imp.unqualified(name)
		if found.symbols != nil || found.fixity != nil {
			n.via, n.clash = append(n.via, imp), !all.add(name, found) || n.clash
		}
	}
	n.Symbols, n.Fixity = all.symbols, all.fixity
	n.lateFixity = all.declares != nil && isLate(all.declares, name) && n.Unasked()
	if n.Symbols == nil && slices.Contains(s.misspelt, name) {
		n.Symbols = []*Symbol{{Name: name}}
	}
	n.Foreign = len(n.Symbols)
	n.Symbols = slices.Clip(n.Symbols)
	s.names[name], s.mostMeanings = n, max(s.mostMeanings, len(n.Symbols))
	return n
}

// Declare adds one of the module's own names.
func (s *Scope) Declare(sym *Symbol) {
	n := s.Entry(sym.Name)
	if len(n.Symbols) == 0 {
		n.Symbols = n.sole[:0]
	}
	n.Symbols = append(n.Symbols, sym)
	if sym.Con == 0 && sym.Global != nil && sym.Global.Record {
		s.records = append(s.records, sym.Name)
	}
	s.mostMeanings = max(s.mostMeanings, len(n.Symbols))
}

// Retract removes the name that was last declared under sym's.
func (s *Scope) Retract(sym *Symbol) {
	n := s.Entry(sym.Name)
	n.Symbols = slices.Clip(n.Symbols[:len(n.Symbols)-1])
}

// Fixity returns how an operator groups, and false if imports disagree on that.
func (s *Scope) Fixity(op string) (Fixity, bool) {
	if op == "=" {
		return equalityFixity, true
	}
	if f, ok := s.Fixities[op]; ok {
		return f, true
	}
	n := s.Entry(op)
	if n.Fixity == nil || s.keepsDefault(n) {
		return DefaultFixity, true
	}
	if !slices.ContainsFunc(n.via, func(imp *Import) bool { return imp.used && imp.unqualified(op).fixity != nil }) &&
		len(n.Own()) == len(n.Symbols) {
		n.via[0].used = true // it is imported for the fixity alone
	}
	return *n.Fixity, !n.clash
}

// QualifiedFixity returns how qualifier.op groups: as in that module, or as op does if the qualifier is no import.
func (s *Scope) QualifiedFixity(qualifier, op string) (_ Fixity, agreed bool) {
	var all exported
	agreed = true
	for _, q := range s.Modules(qualifier) {
		agreed = all.add(op, q.From.exported(op)) && agreed
	}
	switch {
	case all.fixity != nil:
		return *all.fixity, agreed
	case all.symbols != nil:
		return DefaultFixity, true
	}
	return s.Fixity(op)
}

// Modules returns what a qualifier names.
func (s *Scope) Modules(qualifier string) []Qualified {
	if s.qualifiers == nil {
		s.qualifiers = map[string][]Qualified{}
		for _, imp := range s.Imports {
			if imp.From == nil {
				continue
			}
			imp.From.reachable(func(name string, from *Interface) {
				switch {
				case name == "" && imp.As != "":
					name = imp.As
				case name == "":
					name = imp.Name
				case imp.As != "":
					return
				}
				s.qualifiers[name] = append(s.qualifiers[name], Qualified{from, imp})
			})
		}
	}
	return s.qualifiers[qualifier]
}

// LongestQualifier returns the most parts that a qualifier has.
func (s *Scope) LongestQualifier() int {
	s.Modules("")
	dots := strings.Count(s.Module.Name, ".")
	for name := range s.qualifiers {
		dots = max(dots, strings.Count(name, "."))
	}
	return dots + 1
}

// InModule returns what qualifier.name means, and marks the import as used.
func (s *Scope) InModule(qualifier, name string) (symbols []*Symbol) {
	for _, q := range s.Modules(qualifier) {
		found := q.From.Lookup(name)
		// A module's own name wins over one that it passes on, as it does inside the module.
		if own := q.From.exports.own[name]; own != nil && !slices.ContainsFunc(found, IsConstructor) {
			found = own
		}
		symbols = union(symbols, found)
		q.via.used = q.via.used || found != nil
	}
	if qualifier == s.Module.Name {
		symbols = union(symbols, s.Entry(name).Own())
	}
	return symbols
}

// IsConstructor reports whether s names a constructor.
func IsConstructor(s *Symbol) bool { return s.Con > 0 && s.Field == 0 }

// Names returns every bare name in scope, sorted.
func (s *Scope) Names() []string {
	var names []string
	for _, b := range builtins {
		names = append(names, b.Name)
	}
	for _, imp := range s.Imports {
		if imp.From != nil {
			names = append(append(names, NamesIn(imp.From)...), imp.Renames...)
		}
	}
	for name := range s.names {
		names = append(names, name)
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return len(s.Entry(name).Symbols) == 0 })
}

// Lookup returns the loaded symbols that a bare or qualified name may mean.
func (s *Scope) Lookup(name string) []*Symbol {
	symbols := s.Entry(name).Symbols
	if dot := strings.LastIndexByte(name, '.'); dot > 0 {
		symbols = s.InModule(name[:dot], name[dot+1:])
	}
	for _, sym := range symbols {
		sym.Ready()
	}
	return slices.Clone(symbols)
}

// DefaultFuel is the number of steps that one declaration may take.
const DefaultFuel = 200_000_000

// Emptied returns a scope with the imports and fixities of s, and none of its declarations.
func (s *Scope) Emptied() *Scope {
	empty := New(s.Module, s.Fuel, 0)
	empty.Fixities, empty.Partial, empty.Library = s.Fixities, s.Partial, s.Library
	for _, imp := range s.Imports {
		copied := *imp
		empty.Imports = append(empty.Imports, &copied)
	}
	return empty
}

// MostMeanings returns the most meanings that a name has had, of those that have been asked for.
func (s *Scope) MostMeanings() int { return s.mostMeanings }

// OwnRecords returns the names under which the module has declared records, in order. The caller must not change it.
func (s *Scope) OwnRecords() []string { return s.records }
