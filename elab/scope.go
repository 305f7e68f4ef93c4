package elab

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// Scope is the top-level names that a module sees. It is for one goroutine at a time.
type Scope struct {
	module    *core.Module
	fuel      int64
	interrupt *atomic.Bool
	imports   []*imported
	names     map[string]*entry
	fixities  map[string]Fixity     // the module's own
	partial   bool                  // an import is missing, so an unknown name may well be right
	decls     []syntax.Decl         // all of the file, for hints
	library   func(string) []string // see Config.Library
	searched  int                   // see mostSearched

	qualifiers map[string][]qualified
	offers     map[string][]*imported // see offering
	passing    []*imported            // those with re-exports
	indexed    int
	misspelt   []string // names that an import asks for in vain; their uses are no further errors
}

// imported is one import line.
type imported struct {
	Reexport
	name     string // of the module, as written
	line     *syntax.Import
	used     bool
	position int
}

// qualified is an interface that a qualifier names, and the import that it comes through.
type qualified struct {
	from *Interface
	via  *imported
}

// entry is all that one bare name means.
type entry struct {
	symbols []*Symbol // the imported and built-in ones, and then the module's own
	foreign int
	fixity  *Fixity // imported
	clash   bool    // imports disagree on the fixity
	via     []*imported
	noted   *Symbol // the last one whose import was marked as used
}

func (n *entry) own() []*Symbol { return n.symbols[n.foreign:] }

// NewScope returns the scope of an empty module with these imports.
func NewScope(imports ...*Interface) *Scope {
	s := newScope(&core.Module{}, DefaultFuel, 0)
	for _, i := range imports {
		s.imports = append(s.imports, &imported{Reexport: Reexport{From: i}, name: i.Module.Name})
	}
	return s
}

// StopWhen has later evaluations end in error[limit] once stop, which may be nil, is set.
func (s *Scope) StopWhen(stop *atomic.Bool) { s.interrupt = stop }

func newScope(module *core.Module, fuel int64, decls int) *Scope {
	return &Scope{module: module, fuel: fuel, names: make(map[string]*entry, 2*decls), fixities: map[string]Fixity{}}
}

// addImport adds an import line, and returns what is wrong with its list of names.
func (s *Scope) addImport(line *syntax.Import, from *Interface) (ds []diag.Diagnostic) {
	imp := &imported{Reexport: Reexport{From: from, As: line.As.Name, Only: line.Only, Hiding: line.Hiding},
		name: line.Module.Name, line: line, used: line.Public}
	s.imports = append(s.imports, imp)
	s.partial = s.partial || from == nil || from.Partial
	for _, name := range line.Names {
		imp.Names = append(imp.Names, name.Name)
		if from != nil && !from.Partial && from.lookup(name.Name).symbols == nil {
			d := diag.Diagnostic{Code: diag.Scope, Span: name.Span(),
				Message: fmt.Sprintf("module %s has no public name `%s`", imp.name, name.Name)}
			ds = append(ds, suggest(d, name.Name, namesIn(from)))
			if line.Only {
				s.misspelt = append(s.misspelt, name.Name)
			}
		}
	}
	return ds
}

func suggest(d diag.Diagnostic, name string, candidates []string) diag.Diagnostic {
	if reworded := diag.Reworded(name, candidates); len(reworded) > 0 {
		d.Notes = append(d.Notes, hint("did you mean `%s`?", strings.Join(reworded, "` or `")))
	} else if near := diag.Nearest(name, candidates); near != "" {
		d.Notes = append(append(d.Notes, hint("did you mean `%s`?", near)), diag.LookAlike(name, near)...)
	}
	return d
}

func namesIn(i *Interface) (names []string) {
	i.reachable(func(_ string, from *Interface) {
		for _, s := range from.Symbols {
			names = append(names, s.Name)
		}
	})
	return slices.DeleteFunc(names, func(name string) bool { return i.lookup(name).symbols == nil })
}

// manyImports is the number of imports from which they are indexed by name, not all asked for each.
const manyImports = 32

// offering returns the imports that may bring a name, in order.
func (s *Scope) offering(name string) []*imported {
	if len(s.imports) < manyImports {
		return s.imports
	}
	if s.offers == nil {
		s.offers = map[string][]*imported{}
	}
	for ; s.indexed < len(s.imports); s.indexed++ {
		imp := s.imports[s.indexed]
		if imp.position = s.indexed; imp.From == nil {
			continue
		}
		if len(imp.From.Reexports) > 0 {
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
	slices.SortFunc(found, func(a, b *imported) int { return a.position - b.position })
	return slices.Compact(found)
}

// entry returns what a bare name means.
func (s *Scope) entry(name string) *entry {
	n := s.names[name]
	if n != nil {
		return n
	}
	n = &entry{}
	for i, b := range builtins {
		if b.Name == name {
			n.symbols = builtins[i : i+1 : i+1]
		}
	}
	for _, imp := range s.offering(name) {
		found := imp.unqualified(name)
		if found.symbols != nil || found.fixity != nil {
			n.symbols, n.via = union(n.symbols, found.symbols), append(n.via, imp)
		}
		if n.fixity == nil {
			n.fixity = found.fixity
		} else if found.fixity != nil && *found.fixity != *n.fixity {
			n.clash = true
		}
	}
	if n.symbols == nil && slices.Contains(s.misspelt, name) {
		n.symbols = []*Symbol{{Name: name}}
	}
	n.foreign = len(n.symbols)
	n.symbols = slices.Clip(n.symbols)
	s.names[name] = n
	return n
}

// declare adds one of the module's own names.
func (s *Scope) declare(sym *Symbol) {
	n := s.entry(sym.Name)
	n.symbols = append(n.symbols, sym)
}

// retract removes the name that was last declared under sym's.
func (s *Scope) retract(sym *Symbol) {
	n := s.entry(sym.Name)
	n.symbols = slices.Clip(n.symbols[:len(n.symbols)-1])
}

// noteUse marks the imports that bring sym under its bare name as used.
func (s *Scope) noteUse(n *entry, sym *Symbol) {
	if n.noted == sym {
		return
	}
	n.noted = sym
	for _, imp := range n.via {
		imp.used = imp.used || slices.Contains(imp.unqualified(sym.Name).symbols, sym)
	}
}

// fixity returns how an operator groups, and false if imports disagree on that.
func (s *Scope) fixity(op string) (Fixity, bool) {
	if op == "=" {
		return equalityFixity, true
	}
	if f, ok := s.fixities[op]; ok {
		return f, true
	}
	n := s.entry(op)
	if n.fixity == nil {
		return defaultFixity, true
	}
	if !slices.ContainsFunc(n.via, func(imp *imported) bool { return imp.used && imp.unqualified(op).fixity != nil }) &&
		len(n.own()) == len(n.symbols) {
		n.via[0].used = true // it is imported for the fixity alone
	}
	return *n.fixity, !n.clash
}

// modules returns what a qualifier names.
func (s *Scope) modules(qualifier string) []qualified {
	if s.qualifiers == nil {
		s.qualifiers = map[string][]qualified{}
		for _, imp := range s.imports {
			if imp.From == nil {
				continue
			}
			imp.From.reachable(func(name string, from *Interface) {
				switch {
				case name == "" && imp.As != "":
					name = imp.As
				case name == "":
					name = imp.name
				case imp.As != "":
					return
				}
				s.qualifiers[name] = append(s.qualifiers[name], qualified{from, imp})
			})
		}
	}
	return s.qualifiers[qualifier]
}

// inModule returns what qualifier.name means, and marks the import as used.
func (s *Scope) inModule(qualifier, name string) (symbols []*Symbol) {
	for _, q := range s.modules(qualifier) {
		found := q.from.lookup(name).symbols
		// A module's own name wins over one that it passes on, as it does inside the module.
		if own := q.from.exports.own[name]; own != nil && !slices.ContainsFunc(found, isConstructor) {
			found = own
		}
		symbols = union(symbols, found)
		q.via.used = q.via.used || found != nil
	}
	if qualifier == s.module.Name {
		symbols = union(symbols, s.entry(name).own())
	}
	return symbols
}

func isConstructor(s *Symbol) bool { return s.Con > 0 }

// Names returns every bare name in scope, sorted.
func (s *Scope) Names() []string {
	var names []string
	for _, b := range builtins {
		names = append(names, b.Name)
	}
	for _, imp := range s.imports {
		if imp.From != nil {
			names = append(names, namesIn(imp.From)...)
		}
	}
	for name := range s.names {
		names = append(names, name)
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return len(s.entry(name).symbols) == 0 })
}

// Lookup returns the loaded symbols that a bare or qualified name may mean.
func (s *Scope) Lookup(name string) []*Symbol {
	symbols := s.entry(name).symbols
	if dot := strings.LastIndexByte(name, '.'); dot > 0 {
		symbols = s.inModule(name[:dot], name[dot+1:])
	}
	for _, sym := range symbols {
		sym.load()
	}
	return slices.Clone(symbols)
}

// unusedImports warns of the imports that nothing has needed.
func (s *Scope) unusedImports() (ds []diag.Diagnostic) {
	for _, imp := range s.imports {
		if !imp.used && imp.From != nil && (!imp.Only || len(imp.Names) > 0) {
			ds = append(ds, diag.Diagnostic{Severity: diag.Warning, Code: diag.Unused, Span: imp.line.Span(),
				Message: fmt.Sprintf("nothing from %s is used", imp.name),
				Notes:   []diag.Note{hint("remove this import")}})
		}
	}
	return ds
}

// scopeNames lends a Scope to the printer.
type scopeNames struct{ *Scope }

func (s scopeNames) Declared(name string) bool { return len(s.entry(name).symbols) > 0 }

func (s scopeNames) Fixity(op string) (syntax.Assoc, int) {
	f, ok := s.fixities[op]
	if !ok {
		if f = defaultFixity; s.entry(op).fixity != nil {
			f = *s.entry(op).fixity
		}
	}
	return f.Assoc, f.Level
}

func (s scopeNames) Global(g *core.Global, full bool) string {
	if g.Module.Name == "" {
		return g.Name
	}
	n := s.entry(g.Name)
	is := func(sym *Symbol) bool { return sym.Global == g && sym.Con == 0 }
	// Overloaded functions are told apart by their arguments; datatypes seldom are.
	alone := len(n.symbols) == 1 || g.Kind != core.Datatype || g.Params+g.Indices > 0 && syntax.IsOperator(g.Name)
	undeclared := g.Module == s.module && len(n.symbols) == 0 // the kernel has just refused it
	if !full && (undeclared || slices.ContainsFunc(n.own(), is) || alone && slices.ContainsFunc(n.symbols, is)) {
		return g.Name
	}
	for _, imp := range s.imports {
		if imp.From != nil && imp.From.Module == *g.Module {
			if imp.As != "" {
				return imp.As + "." + g.Name
			}
			return imp.name + "." + g.Name
		}
	}
	return g.Module.Name + "." + g.Name
}

func (s scopeNames) Constructor(con *core.Constructor, full bool) string {
	if con.Data == core.Eq || !full && slices.ContainsFunc(s.entry(con.Name).symbols, func(sym *Symbol) bool {
		return sym.Global == con.Data && sym.Con == con.Tag+1
	}) {
		return con.Name
	}
	data := s.Global(con.Data, full)
	if syntax.IsOperator(con.Data.Name) {
		return strings.TrimSuffix(s.Global(con.Data, true), con.Data.Name) + con.Name
	}
	return data + "." + con.Name
}
