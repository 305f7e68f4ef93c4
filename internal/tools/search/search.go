// Package search finds declarations by part of a name or by a pattern, in all of Std, the package
// and its dependencies. It is not a supported interface.
//
// Open checks those modules, and Catalogue.Find answers a query.
package search

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"delc/elab/query"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/modules"
	"delc/modules/browse"
	"delc/modules/engine"
)

// Catalogue is a check of an empty module that imports all that it can.
type Catalogue struct {
	// Result has the errors of the modules. What checks in them is found all the same.
	*modules.Result
}

// Open checks all that a file in opts.Dir could import, but for the internal modules of Std.
func Open(ctx context.Context, session *engine.Session, opts modules.Options) Catalogue {
	opts.Scratch, opts.NoPolicy, opts.ImportsOnly = []byte{}, true, true
	r := session.Check(ctx, opts)
	if r.Entry() != nil && r.Runs()[0].Home != nil {
		// From a folder with no files, each of the package's modules is seen once, under its own name.
		opts.Dir = filepath.Join(r.Options().Dir, "<search>")
		r = session.Check(ctx, opts)
	}
	if r.Entry() == nil {
		return Catalogue{r}
	}
	for _, name := range browse.Importable(r.Entry()) {
		if !strings.HasPrefix(name, "Std.") || !strings.Contains(name+".", ".Internal.") {
			opts.Scratch = append(opts.Scratch, "import "+name+"\n"...)
		}
	}
	opts.ImportsOnly, opts.Keep = false, func(m *modules.Module) bool { return m.Entry }
	return Catalogue{session.Check(ctx, opts)}
}

// Usable reports whether there is anything to search. If not, the diagnostics say why.
func (c Catalogue) Usable() bool { return !c.Interrupted && c.Entry() != nil && c.Entry().Elab != nil }

// Hit is a declaration that was found.
type Hit struct {
	Name   string `json:"name"`
	Type   string `json:"type"`
	Module string `json:"module"` // that declares it; "" if it is built in
	Import string `json:"import"` // the module to import; "" if it is built in

	symbol *scope.Symbol
}

// String returns the line that shows h.
func (h Hit) String() string {
	line := pretty.Bracketed(h.Name) + " : " + h.Type
	if h.Import != "" {
		line += "  // import " + h.Import
	}
	return line
}

// Is reports whether h is the declaration that sym, of any check, stands for.
func (h Hit) Is(sym *scope.Symbol) bool {
	own := h.symbol
	return own.Con == sym.Con && own.Field == sym.Field && own.Global.Name == sym.Global.Name && *own.Global.Module == *sym.Global.Module
}

// Find returns the declarations that have what q asks for, the closest first, and else by module.
// The spans of the diagnostics are in q's text.
func (c Catalogue) Find(ctx context.Context, q Query) (hits []Hit, ds []diag.Diagnostic) {
	ds = browse.InScope(ctx, c.Result, func(s *scope.Scope) []diag.Diagnostic {
		symbols, imported := scope.Importing().Symbols(), map[core.Module]*modules.Module{}
		for _, m := range c.Entry().Imports {
			if m != nil && m.Interface() != nil {
				symbols, imported[m.ID] = append(symbols, m.Interface().Symbols...), m
			}
		}
		found, ds := query.Find(s, symbols, q.Wanted)
		for _, sym := range found {
			h := Hit{Name: sym.Name, Type: query.TypeOf(s, sym), symbol: sym}
			if m := imported[*sym.Global.Module]; m != nil {
				h.Module, h.Import = m.Name, c.importFor(m, h)
			}
			hits = append(hits, h)
		}
		return ds
	})
	return hits, ds
}

// importFor returns the module that offers h: the one that declares it, or the outermost that
// is named as its folder and re-exports it. Std itself is never named, since it brings so much.
func (c Catalogue) importFor(declaring *modules.Module, h Hit) string {
	for _, m := range c.Entry().Imports { // in the order of their names
		if m != nil && m.Name != "Std" && strings.HasPrefix(declaring.Name, m.Name+".") && m.Interface() != nil &&
			slices.ContainsFunc(m.Interface().Lookup(h.Name), func(sym *scope.Symbol) bool { return sym.Global != nil && h.Is(sym) }) {
			return m.Name
		}
	}
	return declaring.Name
}

// Advice says that nothing was found, and what may have been meant.
func (c Catalogue) Advice(q Query) string {
	s := c.Entry().Elab.Scope
	for _, word := range q.Words {
		if near := diag.Nearest(word, s.Names()); near != "" && query.Meanings(s, word) == nil {
			return "nothing was found; did you mean " + pretty.Bracketed(near) + "?"
		}
	}
	return "nothing was found"
}
