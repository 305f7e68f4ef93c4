package engine

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/modules/internal/project"
)

// load reads the targets and all that they import, each once, and orders them.
func (r *Run) load(entry *project.File) {
	var found []*Module
	module := func(f *project.File) *Module {
		id := core.Module{Package: f.Package.Name, Name: f.Module}
		if r.byID[id] == nil {
			r.byID[id] = r.newModule(id, f)
			r.byID[id].Entry = f == entry
			found = append(found, r.byID[id])
			r.openPack(r.byID[id])
		}
		return r.byID[id]
	}
	for _, f := range r.Targets {
		module(f)
	}
	for done := 0; done < len(found); {
		wave := found[done:]
		done = len(found)
		r.readAll(wave)
		for _, m := range wave {
			m.Imports = make([]*Module, len(m.lines))
			for i, line := range m.lines {
				if file, problem := resolve(m.file.Package, line.Module.Name, line.Module.Span()); file != nil {
					m.Imports[i] = module(file)
				} else if line.Module.Name != "" { // or else the parser says what is wrong
					m.problems = append(m.problems, problem)
				}
			}
		}
	}
	r.Modules = sortModules(found)
	r.openLoosePacks()
}

func (r *Run) newModule(id core.Module, f *project.File) *Module {
	m := &Module{ID: id, Name: f.Module, File: f.Path, Own: f.Package == r.Root, Builtin: f.Package.Builtin(), file: f}
	if !m.Own {
		if m.Name = r.Root.NameOf(f); m.Name == "" {
			m.Name = id.Package + "/" + id.Name
		}
	}
	return m
}

func (r *Run) readAll(wave []*Module) {
	var modules []*Module // those on disk
	for _, m := range wave {
		if m.Builtin {
			m.read(r.opts.Dir, nil)
		} else {
			modules = append(modules, m)
		}
	}
	var next atomic.Int64
	work := func() error {
		var scratch []byte
		if len(modules) > 1 {
			const typicalSource = 32 << 10
			scratch = make([]byte, typicalSource)
		}
		for i := int(next.Add(1)); i <= len(modules); i = int(next.Add(1)) {
			modules[i-1].read(r.opts.Dir, scratch)
		}
		return nil
	}
	const perWorker = 8 // fewer files are read before a thread has started
	inParallel(min(r.opts.Jobs, len(modules)/perWorker), work)
}

// inParallel runs n copies of work, and at least one, which is on the caller's goroutine.
func inParallel(n int, work func() error) {
	var group errgroup.Group
	for range n - 1 {
		group.Go(work)
	}
	_ = work()
	_ = group.Wait()
}

// guard, deferred, turns a panic into a fault of this module alone.
func (m *Module) guard() {
	if cause := recover(); cause != nil {
		m.problems = append(m.problems, fault(cause))
		m.unread, m.linked = true, nil
	}
}

func (m *Module) read(dir string, scratch []byte) {
	m.Source = diag.NewSource(project.Show(dir, m.File), "")
	defer m.guard()
	if m.Builtin { // it needs no digest, since the binary's identity covers it
		m.Source.Text = m.file.BuiltinText()
		m.lines = syntax.ParseImports(m.Source.Text)
		return
	}
	m.take(m.file.ReadInto(scratch))
}

// take records the outcome of reading m's file.
func (m *Module) take(raw []byte, err error) {
	switch {
	case errors.Is(err, project.ErrTooLarge):
		m.problems = []diag.Diagnostic{{Code: diag.Limit, Message: "cannot check this file: " + err.Error(), Notes: diag.Hint("split it into modules")}}
	case err != nil:
		m.problems, m.fatal = []diag.Diagnostic{{Code: diag.Import, Message: "cannot read this file: " + err.Error()}}, true
	default:
		m.Source.Text, m.problems = syntax.Decode(raw)
	}
	if m.unread = len(m.problems) > 0; m.unread {
		return
	}
	m.digest = sha256.Sum256(raw)
	m.lines = syntax.ParseImports(m.Source.Text)
}

// resolve returns the one module that name, which is written at a span, means in p, or else why there is none.
func resolve(p *project.Package, name string, at diag.Span) (*project.File, diag.Diagnostic) {
	found := p.Resolve(name)
	if len(found) == 1 {
		return found[0], diag.Diagnostic{}
	}
	if len(found) > 1 {
		var packages []string
		for _, f := range found {
			packages = append(packages, f.Package.Name)
		}
		return nil, diag.Diagnostic{Code: diag.Import, Span: at,
			Message: fmt.Sprintf("the module %s is ambiguous: it is in the packages %s", name, strings.Join(packages, " and ")),
			Notes:   diag.Hint("give one of them a prefix in dep.toml")}
	}
	d := diag.Diagnostic{Code: diag.Import, Span: at, Message: "there is no module " + name}
	var meant string
	if d.Notes, meant = missingHint(p, name); meant != "" {
		d.Fixes = []diag.Fix{diag.Rewording(at, meant)}
		d.Fixes[0].Certain = !slices.ContainsFunc(p.Visible(), func(v string) bool { return strings.EqualFold(v, name) != (v == meant) })
	}
	return nil, d
}

// missingHint also returns the module that may have been meant, or "".
func missingHint(p *project.Package, name string) (_ []diag.Note, meant string) {
	if why := p.WhyAbsent(name); why != "" {
		return diag.Hint("%s", why), ""
	}
	if f := p.Elsewhere(name); f != nil {
		if seen := p.NameOf(f); seen != "" {
			return diag.Hint("the package %s has a prefix: write %s", f.Package.Name, seen), seen
		}
		if !slices.ContainsFunc(p.Deps, func(d project.Dependency) bool { return d.Package == f.Package }) && f.Package != p {
			return diag.Hint("it is in the package %s, which is not a direct dependency here", f.Package.Name), ""
		}
	}
	visible := p.Visible()
	if i := slices.IndexFunc(visible, func(v string) bool { return strings.EqualFold(v, name) }); i >= 0 {
		return diag.Hint("did you mean %s? Letter case counts", visible[i]), visible[i]
	}
	if near := diag.Nearest(name, visible); near != "" {
		return diag.Hint("did you mean %s?", near), near
	}
	last := name[strings.LastIndexByte(name, '.')+1:]
	if i := slices.IndexFunc(visible, func(v string) bool { return strings.HasSuffix(v, "."+last) }); i >= 0 {
		return diag.Hint("did you mean %s?", visible[i]), visible[i]
	}
	return diag.Hint("it would be the file %s.del in a source folder", strings.ReplaceAll(name, ".", "/")), ""
}

// sortModules puts each module after its imports. It reports and cuts each import that closes a cycle.
func sortModules(modules []*Module) []*Module {
	const finished = -1
	sorted := make([]*Module, 0, len(modules))
	depth := make(map[*Module]int, len(modules)) // 1 + the position in path
	var path []*Module
	var visit func(*Module)
	visit = func(m *Module) {
		path = append(path, m)
		depth[m] = len(path)
		for i, imported := range m.Imports {
			switch at := depth[imported]; {
			case imported == nil || at == finished:
			case at == 0:
				visit(imported)
			default:
				m.problems = append(m.problems, cycle(m, path[at-1:], m.lines[i]))
				m.Imports[i] = nil
			}
		}
		path, depth[m] = path[:len(path)-1], finished
		sorted = append(sorted, m)
	}
	for _, m := range modules {
		if depth[m] == 0 {
			visit(m)
		}
	}
	return sorted
}

func cycle(m *Module, loop []*Module, line *syntax.Import) diag.Diagnostic {
	const shown = 20
	names := []string{m.Name}
	for _, step := range loop[:min(len(loop)-1, shown)] {
		names = append(names, step.Name)
	}
	if more := len(loop) - 1 - shown; more > 0 {
		names = append(names, fmt.Sprintf("(%d more)", more))
	}
	return diag.Diagnostic{Code: diag.Cycle, Span: line.Module.Span(),
		Message: "these imports form a cycle: " + strings.Join(append(names, m.Name), " -> "),
		Notes:   diag.Hint("move what they share into a module of its own")}
}
