package engine

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/modules/internal/cache"
	"delc/modules/internal/project"
	"delc/modules/internal/unit"
)

// Session checks again and again, and keeps in memory what has not changed. Its zero value
// is ready. Concurrent checks take turns.
type Session struct {
	mu     sync.Mutex
	linker unit.Linker
	packs  map[cache.Name]func() *cache.Pack
	last   map[core.Module]remembered
}

// Run is the check of one project: a package, or a folder of loose files. Within it, a module's
// ID and its Name are both unique.
type Run struct {
	*project.Project
	session *Session
	opts    *Options
	store   *cache.Store

	Modules []*Module // each after its imports
	byID    map[core.Module]*Module
	packs   map[cache.Name]shelf
}

// Module returns the module of the run that has this ID, or nil.
func (r *Run) Module(id core.Module) *Module { return r.byID[id] }

// Check is as the function Check.
func (s *Session) Check(ctx context.Context, opts Options) (result *Result) {
	s.mu.Lock()
	defer s.mu.Unlock()
	result = NewResult(opts)
	defer result.Guard()
	opts = result.opts
	var store *cache.Store
	if !opts.NoCache && !opts.ImportsOnly {
		store = cache.Open(cache.Dir(), opts.CacheLimit)
	}
	for _, pr := range locate(ctx, &opts) {
		r := &Run{Project: pr, session: s, opts: &result.opts, store: store,
			byID: map[core.Module]*Module{}, packs: map[cache.Name]shelf{}}
		result.runs = append(result.runs, r)
		result.Folders = append(result.Folders, r.check(ctx, result)...)
	}
	result.finish(ctx)
	return result
}

func (o Options) withDefaults() Options {
	if o.Dir == "" {
		// The shell's idea of the folder may go through links, and then ".." would mislead.
		o.Dir, _ = os.Getwd()
		if resolved, err := filepath.EvalSymlinks(o.Dir); err == nil {
			o.Dir = resolved
		}
	} else if abs, err := filepath.Abs(o.Dir); err == nil {
		o.Dir = abs
	}
	o.Jobs = cmp.Or(max(o.Jobs, 0), runtime.GOMAXPROCS(0))
	o.Fuel = cmp.Or(max(o.Fuel, 0), DefaultFuel)
	o.MaxMemory = cmp.Or(max(o.MaxMemory, 0), DefaultMaxMemory)
	return o
}

// ProjectOptions returns what the options say about finding packages.
func ProjectOptions(o *Options) *project.Options {
	keepLock := o.Judging
	for path := range o.Overlay { // an unsaved manifest pins nothing
		keepLock = keepLock || !project.IsSource(path)
	}
	fetched := cache.Dir()
	if o.Built != nil {
		fetched = o.Built.Fetched
	}
	return &project.Options{Dir: o.Dir, Overlay: o.Overlay, Cache: fetched, Locked: o.Locked, Offline: o.Offline,
		KeepLock: keepLock, BuiltinStd: o.Judging}
}

func locate(ctx context.Context, opts *Options) []*project.Project {
	switch {
	case opts.OnlyStd != nil:
		return []*project.Project{project.Std(ProjectOptions(opts), opts.OnlyStd)}
	case opts.Scratch != nil:
		return []*project.Project{project.Beside(ctx, ProjectOptions(opts), ScratchModule, opts.Scratch)}
	case opts.Module != "":
		return []*project.Project{project.Around(ctx, ProjectOptions(opts))}
	}
	return project.Locate(ctx, ProjectOptions(opts), opts.Paths)
}

// check adds the project's outcome to result, and returns the folders that it depends on.
func (r *Run) check(ctx context.Context, result *Result) []string {
	if r.Root != nil && !r.Broken() {
		entry := r.entry(result)
		r.load(entry)
		if !r.opts.ImportsOnly {
			r.schedule(ctx)
			r.save()
		}
	}
	result.AddProblems(r.Problems)
	if ctx.Err() != nil {
		return r.Folders
	}
	for _, m := range r.Modules {
		result.AddIn(m, m.problems...)
		if m.fatal {
			result.Status = result.Status.And(Invalid)
		}
		for _, d := range m.facts.Diagnostics {
			if m.Own || d.Severity == diag.Error {
				result.AddIn(m, d)
			}
		}
	}
	if !r.opts.NoPolicy && len(r.Modules) > 0 {
		r.applyPolicy(result)
	}
	return r.Folders
}

// entry settles the targets, and returns the one that run and eval are about, if any.
func (r *Run) entry(result *Result) *project.File {
	var main *project.File
	if r.Root.Manifest != nil {
		if found := r.Root.Resolve(r.Root.Manifest.Main); len(found) == 1 {
			main = found[0]
		}
	}
	if r.opts.Judging { // a solution may use an allowed axiom that the challenge does not import
		for _, a := range r.Allowed() {
			r.Targets = append(r.Targets, a.File)
		}
	}
	name := r.opts.Module
	switch {
	case name == DefaultModule && main != nil:
		r.Targets = []*project.File{main}
	case name != "":
		if name == DefaultModule {
			name = "Std"
		}
		file, problem := resolve(r.Root, name, diag.Span{})
		if file == nil {
			result.Add(Diagnostic{Diagnostic: problem})
			result.Status = Invalid
			return nil
		}
		r.Targets = []*project.File{file}
	case len(r.Targets) == 0:
		return nil
	case r.opts.Scratch == nil && (len(r.opts.Paths) != 1 || !project.IsSource(r.opts.Paths[0])):
		return main
	}
	return r.Targets[0]
}

// AddProblems records what is wrong with the layout of a project.
func (r *Result) AddProblems(problems []project.Problem) {
	for _, p := range problems {
		d := Diagnostic{Diagnostic: p.Diagnostic, File: p.Path}
		if p.Path != "" {
			d.Source = diag.NewSource(project.Show(r.opts.Dir, p.Path), p.Text)
		}
		r.Add(d)
		if p.Fatal {
			r.Status = r.Status.And(Invalid)
		}
	}
}

func (r *Result) finish(ctx context.Context) {
	seen := map[string]*Module{}
	for _, run := range r.runs {
		if len(r.runs) == 1 {
			r.Modules = run.Modules
			break
		}
		for _, m := range run.Modules {
			if first := seen[m.File]; first != nil {
				first.Own = first.Own || m.Own
			} else {
				seen[m.File] = m
				r.Modules = append(r.Modules, m)
			}
		}
	}
	if ctx.Err() != nil {
		r.Interrupt()
	}
	// Silence is no proof: whatever was left out must have been reported.
	for _, m := range r.Modules {
		if r.Status == Proved && !r.opts.ImportsOnly && (m.linked == nil || m.facts.Incomplete) {
			r.AddIn(m, unexplained())
		}
	}
	r.order()
	slices.Sort(r.Folders)
	r.Folders = slices.Compact(r.Folders)
}

func unexplained() diag.Diagnostic {
	return fault("this module was not checked to its end, and no error says why")
}

// Interrupt takes back the verdict of a run that was cancelled.
func (r *Result) Interrupt() {
	r.Interrupted, r.Status, r.Diagnostics = true, Limited, nil
}

// save keeps what was checked, in the session and on disk.
func (r *Run) save() {
	if r.session.last == nil {
		r.session.last = make(map[core.Module]remembered, len(r.Modules))
	}
	for _, m := range r.Modules {
		if m.linked != nil && !m.starved {
			r.session.last[m.ID] = r.remember(m)
		}
	}
	r.savePacks()
}
