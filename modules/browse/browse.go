// Package browse answers the questions that tools ask of a finished check. It is not a supported interface.
//
// Find, Tree, Importable and Declaring lead from names to sources. Run, Eval and InScope compute
// in the scope of the entry module, within the check's limits.
package browse

import (
	"slices"
	"strings"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/internal/syntax/literate"
	"delc/modules/engine"
	"delc/modules/internal/cache"
	"delc/modules/internal/project"
)

// Tree returns the module's syntax, which it parses if the check has not kept it.
func Tree(m *engine.Module) *syntax.File {
	if m.Syntax == nil {
		m.Syntax, _ = syntax.Parse(m.Source.Text)
	}
	return m.Syntax
}

// Declaration is the place of a top-level name, a constructor or a field.
type Declaration struct {
	Module *engine.Module
	Name   diag.Span
	Decl   syntax.Decl // of a constructor or a field, its type's
	Doc    string
}

// Find finds g; or its constructor con, if that is not nil; or field, counted from 1, of that.
// It reports false for a built-in name.
func Find(r *engine.Result, g *core.Global, con *core.Constructor, field int) (Declaration, bool) {
	i := slices.IndexFunc(r.Modules, func(m *engine.Module) bool { return m.ID == *g.Module })
	if i < 0 {
		return Declaration{}, false
	}
	m := r.Modules[i]
	for d, h := range syntax.Headers(Tree(m).Decls) {
		if h.Name.Name != g.Name {
			continue
		}
		member := syntax.Member{Name: h.Name, Doc: h.Doc}
		switch d := d.(type) {
		case *syntax.Data:
			if con != nil && con.Tag < len(d.Constructors) {
				member = d.Constructors[con.Tag]
			}
		case *syntax.Record:
			if field > 0 && field <= len(d.Fields) {
				member = d.Fields[field-1]
			} else if con != nil {
				member.Name = d.Constructor
			}
		}
		return Declaration{m, member.Name.Span(), d, member.Doc}, true
	}
	return Declaration{}, false
}

// Importable returns the names of the modules that m could import, sorted.
func Importable(m *engine.Module) []string {
	return slices.DeleteFunc(m.Origin().Package.Visible(), func(name string) bool {
		found := m.Origin().Package.Resolve(name)
		return len(found) != 1 || found[0].Path == m.File
	})
}

// Declaring returns the modules that m could import, and that declare a public name.
func Declaring(m *engine.Module, name string) []string {
	return slices.DeleteFunc(Importable(m), func(module string) bool {
		raw, err := m.Origin().Package.Resolve(module)[0].Read()
		text, _ := syntax.Decode(raw)
		if err != nil || !strings.Contains(text, name) {
			return true
		}
		file, _ := syntax.Parse(text)
		return !slices.Contains(syntax.PublicNames(file.Decls), name)
	})
}

// PackageDir returns the folder of the package that m belongs to, or "" if it has no manifest.
func PackageDir(m *engine.Module) string {
	if p := m.Origin().Package; p.Manifest != nil {
		return p.Dir
	}
	return ""
}

// PackageVersion returns the version in the manifest of m's package, or "".
func PackageVersion(m *engine.Module) string {
	if p := m.Origin().Package; p.Manifest != nil {
		return p.Manifest.Version
	}
	return ""
}

// InLibrary returns opts for checking one module of the built-in library.
func InLibrary(opts engine.Options, module string) engine.Options {
	opts.Paths, opts.Module, opts.OnlyStd = nil, module, []string{module}
	return opts
}

// LibraryPrefix starts the File of each module of the built-in library.
const LibraryPrefix = project.StdDir + "/"

// SourceFolder returns a place for copies of sources, which is trimmed and cleaned with the cache.
// It is "" if there is no cache folder.
func SourceFolder(name string) string {
	if dir := cache.Dir(); dir != "" {
		return cache.Checkout(dir, name)
	}
	return ""
}

// Markdown returns the whole text of a literate module, of which Source has the code alone.
// It reports false for any other module, and if the file has changed since the check.
func Markdown(m *engine.Module) (*literate.File, bool) {
	if !literate.Is(m.File) || m.Origin() == nil {
		return nil, false
	}
	raw, _ := m.Origin().Markdown()
	text, _ := syntax.Decode(raw)
	file := literate.Parse(text)
	return file, file.Code == m.Source.Text
}
