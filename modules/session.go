package modules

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
	packs  map[string]func() *cache.Pack
	last   map[core.Module]remembered
}

// run is the check of one project.
type run struct {
	*project.Project
	session *Session
	opts    *Options
	store   *cache.Store

	modules []*Module // each after its imports
	byID    map[core.Module]*Module
	packs   map[*project.Package]func() *cache.Pack
}

// Check is as the function Check.
func (s *Session) Check(ctx context.Context, opts Options) (result *Result) {
	s.mu.Lock()
	defer s.mu.Unlock()
	result = &Result{opts: opts.withDefaults()}
	defer result.guard()
	opts = result.opts
	var store *cache.Store
	if !opts.NoCache && !opts.ImportsOnly {
		store = cache.Open(cache.Dir(), opts.CacheLimit)
	}
	for _, pr := range locate(ctx, &opts) {
		r := &run{Project: pr, session: s, opts: &result.opts, store: store,
			byID: map[core.Module]*Module{}, packs: map[*project.Package]func() *cache.Pack{}}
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

func (o *Options) project() *project.Options {
	keepLock := o.judging
	for path := range o.Overlay { // an unsaved manifest pins nothing
		keepLock = keepLock || !project.IsSource(path)
	}
	fetched := cache.Dir()
	if o.built != nil {
		fetched = o.built.fetched
	}
	return &project.Options{Dir: o.Dir, Overlay: o.Overlay, Cache: fetched, Locked: o.Locked, Offline: o.Offline,
		KeepLock: keepLock, BuiltinStd: o.judging}
}

func locate(ctx context.Context, opts *Options) []*project.Project {
	switch {
	case opts.onlyStd != nil:
		return []*project.Project{project.Std(opts.project(), opts.onlyStd)}
	case opts.Scratch != nil:
		return []*project.Project{project.Beside(ctx, opts.project(), ScratchModule, opts.Scratch)}
	case opts.Module != "":
		return []*project.Project{project.Around(ctx, opts.project())}
	}
	return project.Locate(ctx, opts.project(), opts.Paths)
}

// check adds the project's outcome to result, and returns the folders that it depends on.
func (r *run) check(ctx context.Context, result *Result) []string {
	if r.Root != nil && !r.Broken() {
		entry := r.entry(result)
		r.load(entry)
		if !r.opts.ImportsOnly {
			r.schedule(ctx)
			r.save()
		}
	}
	result.addProblems(r.Problems)
	if ctx.Err() != nil {
		return r.Folders
	}
	for _, m := range r.modules {
		result.addIn(m, m.problems...)
		if m.fatal {
			result.Status = result.Status.And(Invalid)
		}
		for _, d := range m.facts.Diagnostics {
			if m.Own || d.Severity == diag.Error {
				result.addIn(m, d)
			}
		}
	}
	if !r.opts.NoPolicy && len(r.modules) > 0 {
		r.applyPolicy(result)
	}
	return r.Folders
}

// entry settles the targets, and returns the one that run and eval are about, if any.
func (r *run) entry(result *Result) *project.File {
	var main *project.File
	if r.Root.Manifest != nil {
		if found := r.Root.Resolve(r.Root.Manifest.Main); len(found) == 1 {
			main = found[0]
		}
	}
	if r.opts.judging { // a solution may use an allowed axiom that the challenge does not import
		for _, a := range r.allowed() {
			r.Targets = append(r.Targets, a.file)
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
		file, problem := resolve(r.Root, name)
		if file == nil {
			result.add(Diagnostic{Diagnostic: problem})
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

func (r *Result) addProblems(problems []project.Problem) {
	for _, p := range problems {
		d := Diagnostic{Diagnostic: p.Diagnostic, File: p.Path}
		if p.Path != "" {
			d.Source = diag.NewSource(project.Show(r.opts.Dir, p.Path), p.Text)
		}
		r.add(d)
		if p.Fatal {
			r.Status = r.Status.And(Invalid)
		}
	}
}

func (r *Result) finish(ctx context.Context) {
	seen := map[string]*Module{}
	for _, run := range r.runs {
		if len(r.runs) == 1 {
			r.Modules = run.modules
			break
		}
		for _, m := range run.modules {
			if first := seen[m.File]; first != nil {
				first.Own = first.Own || m.Own
			} else {
				seen[m.File] = m
				r.Modules = append(r.Modules, m)
			}
		}
	}
	if ctx.Err() != nil {
		r.interrupt()
	}
	// Silence is no proof: whatever was left out must have been reported.
	for _, m := range r.Modules {
		if r.Status == Proved && !r.opts.ImportsOnly && (m.linked == nil || m.facts.Incomplete) {
			r.addIn(m, unexplained())
		}
	}
	r.order()
	slices.Sort(r.Folders)
	r.Folders = slices.Compact(r.Folders)
}

func unexplained() diag.Diagnostic {
	return fault("this module was not checked to its end, and no error says why")
}

func (r *Result) interrupt() {
	r.Interrupted, r.Status, r.Diagnostics = true, Limited, nil
}

// packName is the same wherever a package lies, so that a second checkout finds the first one's work.
func packName(p *project.Package) string {
	if p.Manifest == nil {
		return "folder " + p.Dir
	}
	return "package " + p.Name
}

// openPack starts to read p's pack, so that it is there by the time the sources are.
func (r *run) openPack(p *project.Package) {
	if r.packs[p] != nil {
		return
	}
	s, name, store := r.session, packName(p), r.store
	if s.packs == nil {
		s.packs = map[string]func() *cache.Pack{}
	}
	if s.packs[name] == nil {
		s.packs[name] = sync.OnceValue(func() *cache.Pack { return store.Load(name) })
		if store != nil && r.opts.Jobs > 1 {
			go s.packs[name]()
		}
	}
	r.packs[p] = s.packs[name]
}

// save keeps what was checked, in the session and on disk.
func (r *run) save() {
	if r.session.last == nil {
		r.session.last = make(map[core.Module]remembered, len(r.modules))
	}
	for _, m := range r.modules {
		if m.linked != nil && !m.starved {
			r.session.last[m.ID] = r.remember(m)
		}
	}
	for p, pack := range r.packs {
		if len(r.opts.Overlay) > 0 && !p.Builtin() { // not at every keystroke
			continue
		}
		r.store.Save(packName(p), pack(), func(module string) bool { return module != ScratchModule && p.Has(module) })
	}
}
