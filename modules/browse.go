package modules

import (
	"context"
	"slices"
	"strings"

	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/internal/syntax/literate"
	"delc/modules/internal/cache"
	"delc/modules/internal/project"
)

// Tree returns the module's syntax, which it parses if the check has not kept it.
func (m *Module) Tree() *syntax.File {
	if m.Syntax == nil {
		m.Syntax, _ = syntax.Parse(m.Source.Text)
	}
	return m.Syntax
}

// Declaration is the place of a top-level name, a constructor or a field.
type Declaration struct {
	Module *Module
	Name   diag.Span
	Decl   syntax.Decl // of a constructor or a field, its type's
	Doc    string
}

// Declaration finds g; or its constructor con, if that is not nil; or field, counted from 1, of that.
// It reports false for a built-in name.
func (r *Result) Declaration(g *core.Global, con *core.Constructor, field int) (Declaration, bool) {
	i := slices.IndexFunc(r.Modules, func(m *Module) bool { return m.ID == *g.Module })
	if i < 0 {
		return Declaration{}, false
	}
	m := r.Modules[i]
	for d, h := range syntax.Headers(m.Tree().Decls) {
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
func (m *Module) Importable() []string {
	return slices.DeleteFunc(m.file.Package.Visible(), func(name string) bool {
		found := m.file.Package.Resolve(name)
		return len(found) != 1 || found[0].Path == m.File
	})
}

// Declaring returns the modules that m could import, and that declare a public name.
func (m *Module) Declaring(name string) []string {
	return slices.DeleteFunc(m.Importable(), func(module string) bool {
		raw, err := m.file.Package.Resolve(module)[0].Read()
		text, _ := syntax.Decode(raw)
		if err != nil || !strings.Contains(text, name) {
			return true
		}
		file, _ := syntax.Parse(text)
		return !slices.Contains(syntax.PublicNames(file.Decls), name)
	})
}

// PackageDir returns the folder of the package that m belongs to, or "" if it has no manifest.
func (m *Module) PackageDir() string {
	if p := m.file.Package; p.Manifest != nil {
		return p.Dir
	}
	return ""
}

// InLibrary returns opts for checking one module of the built-in library.
func InLibrary(opts Options, module string) Options {
	opts.Paths, opts.Module, opts.onlyStd = nil, module, []string{module}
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

// InScope runs work in the scope of the entry module, within the limits, and returns what went
// wrong. It leaves r as it is. The check must have been Evaluating.
func (r *Result) InScope(ctx context.Context, work func(*scope.Scope) []diag.Diagnostic) (ds []diag.Diagnostic) {
	aside := Result{opts: r.opts}
	aside.evaluate(ctx, r.Entry(), Diagnostic{}, func(s *scope.Scope) (string, string, []diag.Diagnostic) { return "", "", work(s) })
	for _, d := range aside.Diagnostics {
		ds = append(ds, d.Diagnostic)
	}
	return ds
}

// Markdown returns the whole text of a literate module, of which Source has the code alone.
// It reports false for any other module, and if the file has changed since the check.
func (m *Module) Markdown() (*literate.File, bool) {
	if !literate.Is(m.File) || m.file == nil {
		return nil, false
	}
	raw, _ := m.file.Markdown()
	text, _ := syntax.Decode(raw)
	file := literate.Parse(text)
	return file, file.Code == m.Source.Text
}
