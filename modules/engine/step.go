package engine

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"maps"
	"slices"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/modules/internal/project"
	"delc/modules/internal/unit"
)

// Step is the check of one module, as an action of a build system.
type Step struct {
	Release       string // of delc; only files of the same release are read
	Package, Name string
	Source        string            // the file
	Shown         string            // its name in messages, if that is not Source
	Imports       map[string]string // for the name in each import line, an interface file
	Indirect      []string          // the interface files of all that those import in turn
	Output        string            // the start of the names of the three files to write
}

// Check reads no file but the step's, and writes its outputs unless the module has an error.
// Of opts only the limits and Jobs count. It applies no policy, and leaves warnings in the facts.
func (step Step) Check(ctx context.Context, opts Options) (result *Result) {
	result = NewResult(Options{Jobs: opts.Jobs, Fuel: opts.Fuel, MaxMemory: opts.MaxMemory})
	defer result.Guard()
	s := &scheduler{Run: &Run{opts: &result.opts, byID: map[core.Module]*Module{}}, ctx: ctx, limiter: newLimiter(ctx, result.opts.MaxMemory)}
	defer s.limiter.close()
	files := unit.Files{Release: step.Release}
	m := &Module{ID: core.Module{Package: step.Package, Name: step.Name}, Name: step.Name, File: step.Source,
		Source: diag.NewSource(cmp.Or(step.Shown, step.Source), "")}
	given, err := s.linkFiles(files, append(slices.Sorted(maps.Values(step.Imports)), step.Indirect...))
	if err == nil && s.byID[m.ID] != nil {
		err = fmt.Errorf("one of them is of the module %s itself", m.Name)
	}
	if err != nil {
		result.Refuse(Invalid, diag.Import, "cannot use the interfaces: %v", err)
		return result
	}

	m.take(project.ReadFile(step.Source))
	for _, line := range m.lines {
		path, ok := step.Imports[line.Module.Name]
		m.Imports = append(m.Imports, given[path])
		if !ok && line.Module.Name != "" {
			m.problems = append(m.problems, diag.Diagnostic{Code: diag.Import, Span: line.Module.Span(),
				Message: "no interface was given for the module " + line.Module.Name,
				Notes:   diag.Hint("pass one with --import; under Bazel, the workspace is stale: run delc bazel again")})
		}
	}
	if result.AddIn(m, m.problems...); m.fatal {
		result.Status = result.Status.And(Invalid)
	}
	if m.unread {
		return result
	}
	u, stopped := s.checkWithinLimits(m, m.linkedImports(), false)
	m.takeFacts(u, stopped, result.opts.MaxMemory)
	for _, d := range m.facts.Diagnostics {
		if d.Severity == diag.Error {
			result.AddIn(m, d)
		}
	}
	result.order()
	switch {
	case ctx.Err() != nil:
		result.Interrupt()
	case result.Status != Proved:
	case m.facts.Incomplete:
		result.AddIn(m, unexplained())
	default:
		if err := files.Write(step.Output, keyOf(m, m.linkedImports(), result.opts.Fuel), u); err != nil {
			result.Refuse(Invalid, diag.Import, "%v", err)
		}
	}
	return result
}

// linkFiles makes the interfaces, in whatever order they come, the run's modules. It returns them by path.
func (r *Run) linkFiles(files unit.Files, paths []string) (map[string]*Module, error) {
	byPath, units := map[string]*Module{}, map[core.Module]*unit.Unit{}
	var ids []core.Module
	for _, path := range paths {
		if byPath[path] != nil {
			continue
		}
		u, id, err := files.ReadInterface(path)
		switch {
		case err != nil:
			return nil, err
		case units[id] == nil:
			units[id], r.byID[id], ids = u, &Module{ID: id, File: path}, append(ids, id)
		case units[id].Hash != u.Hash:
			return nil, fmt.Errorf("%s and %s are different interfaces of the module %s", r.byID[id].File, path, id.Name)
		}
		byPath[path] = r.byID[id]
	}
	var linker unit.Linker
	var failure error
	var link unit.Finder
	link = func(id core.Module) *unit.Linked {
		if u := units[id]; u != nil {
			delete(units, id) // first, so that a forged cycle ends
			var err error
			r.byID[id].linked, err = linker.Link(u, false, link)
			failure = cmp.Or(failure, err)
		}
		return r.find(id)
	}
	for _, id := range ids {
		link(id)
	}
	return byPath, failure
}

// Outputs is where the steps of a build have left their files.
type Outputs struct {
	Release string               // as in Step
	Prefix  func(*Module) string // a module's Step.Output
	Fetched string               // the folder to find git dependencies in, in place of the cache
}

// adopt gives m the facts and the interface that its step wrote. The key shows that the step
// saw this very text and these very imports, whatever the build system believed.
func (s *scheduler) adopt(m *Module) {
	imports := m.linkedImports()
	if slices.Contains(imports, nil) { // that one has an error
		return
	}
	if m.Builtin { // a step takes the library for source like any other
		raw, _ := m.file.Read()
		m.digest = sha256.Sum256(raw)
	}
	built := s.opts.Built
	m.key = keyOf(m, imports, s.Fuel(m))
	u, err := unit.Files{Release: built.Release}.Read(built.Prefix(m), m.key, s.opts.Proofs)
	if err == nil {
		m.takeFacts(u, false, 0)
		m.linked, err = s.session.linker.Link(u, s.opts.Proofs, s.find)
	}
	if err != nil {
		m.linked, m.fatal = nil, true
		m.problems = append(m.problems, diag.Diagnostic{Code: diag.Import, Message: "the build has no check of this module: " + err.Error(),
			Notes: diag.Hint("run delc bazel again, and then the build")})
	}
}
