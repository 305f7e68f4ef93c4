package elab

import (
	"slices"
	"sync"

	"delc/internal/core"
	"delc/internal/syntax"
)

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
}

func (i *Interface) lookup(name string) exported {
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
		found.fixity = &Fixity{f.Assoc, f.Level}
	}
	if len(i.Reexports) == 0 {
		return found
	}
	if known, ok := x.passed.Load(name); ok {
		return known.(exported)
	}
	for _, r := range i.Reexports {
		passed := r.unqualified(name)
		found.symbols = union(found.symbols, passed.symbols)
		if found.fixity == nil {
			found.fixity = passed.fixity
		}
	}
	x.passed.Store(name, found)
	return found
}

// unqualified returns what an import brings under a bare name.
func (r *Reexport) unqualified(name string) exported {
	if r.From == nil || r.As != "" && !r.Only && !r.Hiding {
		return exported{}
	}
	found := r.From.lookup(name)
	if !r.Only && !r.Hiding {
		return found
	}
	all := found.symbols
	found.symbols = nil
	for _, s := range all {
		listed := slices.Contains(r.Names, name)
		if !listed && s.Con > 0 && s.Global != nil {
			s.load()
			listed = slices.Contains(r.Names, s.Global.Name)
		}
		if listed == r.Only {
			found.symbols = append(found.symbols, s)
		}
	}
	if found.symbols == nil && (all != nil || slices.Contains(r.Names, name) != r.Only) {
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
		qualifier string
		from      *Interface
	}
	seen := map[key]bool{}
	for todo := []key{{"", i}}; len(todo) > 0; todo = todo[1:] {
		if next := todo[0]; next.from != nil && !seen[next] {
			seen[next] = true
			visit(next.qualifier, next.from)
			for _, r := range next.from.Reexports {
				if r.As != "" {
					todo = append(todo, key{r.As, r.From})
				} else if r.From != nil {
					todo = append(todo, key{r.From.Module.Name, r.From})
				}
			}
		}
	}
}

func (s *Symbol) load() {
	if s.Load != nil {
		s.Load()
	}
}

// constructor returns the constructor that a loaded symbol names, or nil.
func (s *Symbol) constructor() *core.Constructor {
	if s.Con == 0 || s.Global == nil {
		return nil
	}
	return s.Global.Cons[s.Con-1]
}

// The built-in names that are no globals of the kernel. They are never changed.
var (
	levelSuc = &core.Global{Module: &core.Module{}, Name: "lsuc", Kind: core.Axiom,
		Type: &core.Pi{Dom: core.LevelType, Cod: core.LevelType}}
	levelMax = &core.Global{Module: &core.Module{}, Name: "lmax", Kind: core.Axiom,
		Type: &core.Pi{Dom: core.LevelType, Cod: levelSuc.Type}}
	builtins = []*Symbol{
		{Name: "Nat", Global: core.Nat}, {Name: "zero", Global: core.Nat, Con: 1}, {Name: "suc", Global: core.Nat, Con: 2},
		{Name: "refl", Global: core.Eq, Con: 1},
		{Name: "Level", Global: core.LevelType}, {Name: "lsuc", Global: levelSuc}, {Name: "lmax", Global: levelMax},
	}
)

var (
	defaultFixity  = Fixity{syntax.Left, 90}
	equalityFixity = Fixity{syntax.NonAssoc, 40}
)
