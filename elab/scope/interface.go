package scope

import (
	"slices"
	"sync"

	"delc/internal/core"
)

// Symbol is a top-level name: a declaration, or a constructor or a field of the datatype Global.
type Symbol struct {
	Name string
	// Global is nil if not even the declaration's type was sound.
	// A declaration that uses such a symbol fails without an error of its own.
	Global *core.Global
	Con    int // 1 + the constructor's tag, or 0
	// Field is 1 + the position of a field of that constructor, or 0.
	Field int
	// Method is set for a field of a class as a top-level name.
	Method bool
	// At is where the module in hand declares it. See Scope.Horizon.
	At int32
	// Load, if not nil, is called before Global is looked into. When it returns, Global and all
	// that it mentions, transitively, are filled in and sealed. It may be called concurrently.
	Load func()
}

// Fixity is how an operator groups.
type Fixity struct {
	Assoc Assoc
	Level int
}

// Assoc is the side to which an operator groups.
type Assoc uint8

// The associativities, in the order in which the parser has them.
const (
	Left Assoc = iota
	Right
	NonAssoc
)

// Interface is what a module offers to its importers. It is immutable.
type Interface struct {
	Module core.Module
	// Symbols are the module's own public names, in source order.
	Symbols []*Symbol
	// Fixities are the module's own fixity declarations.
	Fixities map[string]Fixity
	// Reexports are its public imports, in order.
	Reexports []Reexport
	// Partial is set if a public import could not be had.
	Partial bool
	// Beyond, if not nil, returns all the module's imports, public or not, and its own marks.
	// It may be called concurrently, and is cheap after the first time.
	Beyond func() ([]*Interface, []Mark)

	exports lazyExports
}

// Reexport is what an import takes from an interface: all of it, Only the Names, or all but those if Hiding.
// With As and no list, it brings qualified names alone.
type Reexport struct {
	From         *Interface
	As           string
	Only, Hiding bool
	Names        []string
	// Renames is nil, or has for each of Names the name that it comes under.
	Renames []string
}

// Target returns what a loaded symbol stands for.
func (s *Symbol) Target() Target {
	return Target{Global: s.Global, Con: s.Constructor(), Field: s.Field, Method: s.Method}
}

// lazyExports indexes an Interface when it is first asked for a name.
// Re-exports are followed name by name, so that a long chain of them costs no more than its use.
type lazyExports struct {
	once   sync.Once
	own    map[string][]*Symbol
	passed sync.Map // name -> exported
}

// exported is what an interface offers under one name.
type exported struct {
	symbols []*Symbol
	fixity  *Fixity
	// declares is the module that gives the fixity, or nil if the operator has it from the name that it had before.
	declares *core.Module
}

// yields reports whether the fixity of a name counts only where there is no other.
func (x exported) yields(name string) bool { return x.declares == nil || isLate(x.declares, name) }

// add adds what another import brings under the same name, and reports false if the two disagree on its fixity.
func (x *exported) add(name string, other exported) (agreed bool) {
	x.symbols = union(x.symbols, other.symbols)
	if other.fixity == nil {
		return true
	}
	if x.fixity == nil || *x.fixity == *other.fixity && x.declares == nil {
		x.fixity, x.declares = other.fixity, other.declares
	}
	if *x.fixity == *other.fixity && (x.declares == other.declares || !x.yields(name)) {
		return true
	}
	ours, theirs := x.yields(name), other.yields(name)
	if ours && !theirs {
		x.fixity, x.declares = other.fixity, other.declares
	}
	return ours != theirs || *x.fixity == *other.fixity
}

// Lookup returns what the interface offers under a name.
func (i *Interface) Lookup(name string) []*Symbol { return i.exported(name).symbols }

func (i *Interface) exported(name string) exported {
	x := &i.exports
	x.once.Do(func() {
		x.own = make(map[string][]*Symbol, len(i.Symbols))
		for k, s := range i.Symbols {
			if others := x.own[s.Name]; others != nil {
				x.own[s.Name] = append(others, s)
			} else {
				x.own[s.Name] = i.Symbols[k : k+1 : k+1]
			}
		}
	})
	found := exported{symbols: x.own[name]}
	if f, ok := i.Fixities[name]; ok {
		found.fixity, found.declares = &Fixity{f.Assoc, f.Level}, &i.Module
	}
	if len(i.Reexports) == 0 {
		return found
	}
	if known, ok := x.passed.Load(name); ok {
		return known.(exported)
	}
	for _, r := range i.Reexports {
		found.add(name, r.unqualified(name))
	}
	x.passed.Store(name, found)
	return found
}

// unqualified returns what an import brings under a bare name.
func (r *Reexport) unqualified(name string) exported {
	if r.From == nil || r.As != "" && !r.Only && !r.Hiding {
		return exported{}
	}
	found := r.From.exported(name)
	if !r.Only && !r.Hiding {
		return found
	}
	found = r.selected(name, found)
	for i, renamed := range r.Renames {
		if renamed == name && r.Names[i] != name {
			old := r.From.exported(r.Names[i])
			old.declares = nil
			found.add(name, old)
		}
	}
	return found
}

// lists reports whether the list has a name under that very name; and whether it has it at all.
func (r *Reexport) lists(name string) (kept, listed bool) {
	for i, other := range r.Names {
		if other == name {
			kept, listed = kept || r.Renames == nil || r.Renames[i] == name, true
		}
	}
	return kept, listed
}

// selected returns what the list lets through of all that a name means.
func (r *Reexport) selected(name string, found exported) exported {
	kept, named := r.lists(name)
	all := found.symbols
	found.symbols = nil
	for _, s := range all {
		listed := kept
		if !named && s.Con > 0 && s.Global != nil {
			s.Ready()
			listed = slices.Contains(r.Names, s.Global.Name)
		}
		if listed == r.Only {
			found.symbols = append(found.symbols, s)
		}
	}
	if found.symbols == nil && (all != nil || kept != r.Only) {
		found.fixity = nil
	}
	return found
}

// union returns a with the symbols of b that it lacks. It changes neither.
func union(a, b []*Symbol) []*Symbol {
	if len(a) == 0 {
		return b
	}
	for _, s := range b {
		if !slices.Contains(a, s) {
			a = append(a[:len(a):len(a)], s)
		}
	}
	return a
}

// reachable calls visit once for i and for each interface that it re-exports, transitively.
// The qualifier is the one that a re-export gives, and empty for i.
func (i *Interface) reachable(visit func(qualifier string, from *Interface)) {
	type key struct {
		Qualifier string
		From      *Interface
	}
	seen := map[key]bool{}
	for todo := []key{{Qualifier: "", From: i}}; len(todo) > 0; todo = todo[1:] {
		if next := todo[0]; next.From != nil && !seen[next] {
			seen[next] = true
			visit(next.Qualifier, next.From)
			for _, r := range next.From.Reexports {
				if r.As != "" {
					todo = append(todo, key{Qualifier: r.As, From: r.From})
				} else if r.From != nil {
					todo = append(todo, key{Qualifier: r.From.Module.Name, From: r.From})
				}
			}
		}
	}
}

// Ready loads the symbol, if it comes from an interface that is decoded on demand.
func (s *Symbol) Ready() {
	if s.Load != nil {
		s.Load()
	}
}

// Constructor returns the constructor that a loaded symbol names, or nil.
func (s *Symbol) Constructor() *core.Constructor {
	if s.Con == 0 || s.Global == nil {
		return nil
	}
	return s.Global.Cons[s.Con-1]
}
