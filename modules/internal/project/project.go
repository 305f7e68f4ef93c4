// Package project finds out which files a run is about: it locates packages, fetches their
// dependencies, lists their modules, and says which file an import means.
package project

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"delc/internal/diag"
	"delc/modules/internal/manifest"
)

// Options says where to look, and what may be fetched or changed.
type Options struct {
	Dir     string            // absolute; paths are given and shown relative to it
	Overlay map[string][]byte // unsaved files, by absolute path
	Cache   string            // the cache folder, or ""

	Locked, Offline bool
	// KeepLock leaves dep.lock as it is, even if the pins differ.
	KeepLock bool
	// Update forgets the pins: those of the packages or dependencies in Only, if it names any.
	Update bool
	Only   []string
	// BuiltinStd keeps even a package named std from providing Std.
	BuiltinStd bool
}

// Problem is an error in the layout of a project. Path is "" if it is about no file.
type Problem struct {
	Path, Text string
	diag.Diagnostic
	// Fatal marks a bad manifest, dependency or path, as opposed to a fault in the sources.
	Fatal bool
}

// Project is a package to check, with all that it depends on.
type Project struct {
	Root *Package
	// Home is the package whose manifest applies: Root, or the one around a loose file, or nil.
	Home     *Package
	Targets  []*File
	Problems []Problem
	// Folders lists where a change could alter the outcome.
	Folders []string
	// OldPins and Pins are what dep.lock held, and what it now should.
	OldPins, Pins []manifest.Pin

	opts     *Options
	disk     disk
	library  *Package
	packages map[string]*Package // by name
	nested   []string            // packages met inside the source folders
}

// Broken reports whether nothing can be checked.
func (pr *Project) Broken() bool {
	return slices.ContainsFunc(pr.Problems, func(p Problem) bool { return p.Fatal })
}

// Fatal returns the problems that are not the sources' fault.
func (pr *Project) Fatal() []Problem {
	return slices.DeleteFunc(slices.Clone(pr.Problems), func(p Problem) bool { return !p.Fatal })
}

func (pr *Project) report(path, text string, d diag.Diagnostic) {
	fatal := d.Code != diag.Duplicate
	pr.Problems = append(pr.Problems, Problem{path, text, d, fatal})
}

func (pr *Project) failf(format string, args ...any) {
	pr.report("", "", diag.Diagnostic{Code: diag.Manifest, Message: fmt.Sprintf(format, args...)})
}

func (pr *Project) unreadable(path string, err error) {
	pr.report("", "", diag.Diagnostic{Code: diag.Import, Message: fmt.Sprintf("cannot read %s: %v", pr.show(path), err)})
}

func (pr *Project) show(path string) string { return Show(pr.opts.Dir, path) }

// Show returns path as a user in dir would write it.
func Show(dir, path string) string {
	if rest, ok := strings.CutPrefix(path, dir+string(filepath.Separator)); ok {
		return rest
	}
	if rel, err := filepath.Rel(dir, path); err == nil && len(rel) <= len(path) {
		return rel
	}
	return path
}

// locator groups paths into projects, so that each package is read once.
type locator struct {
	ctx      context.Context
	opts     *Options
	disk     disk
	projects []*Project
	byDir    map[string]*Project // of packages
	loose    map[string]*Project // of loose files
}

func newLocator(ctx context.Context, opts *Options) *locator {
	return &locator{ctx: ctx, opts: opts, disk: newDisk(opts.Overlay), byDir: map[string]*Project{}, loose: map[string]*Project{}}
}

// Locate returns the projects that the paths lie in. No path means the package around Options.Dir.
func Locate(ctx context.Context, opts *Options, paths []string) []*Project {
	l := newLocator(ctx, opts)
	if len(paths) == 0 {
		home := l.home(opts.Dir)
		if home == "" {
			l.start().failf("nothing to check: there is no %s here or above; name a .del file, or start a package with delc init", manifest.File)
			return l.projects
		}
		paths = []string{home}
	}
	for _, path := range paths {
		if !filepath.IsAbs(path) {
			path = filepath.Join(opts.Dir, path)
		}
		l.locate(filepath.Clean(path))
	}
	return l.projects
}

// Beside returns a project of one loose file, which exists only in the overlay and sees the
// package around Options.Dir, if there is one.
func Beside(ctx context.Context, opts *Options, name string, content []byte) *Project {
	l := newLocator(ctx, opts)
	path := filepath.Join(opts.Dir, name)
	l.disk.overlay[path] = content
	pr := l.looseProject(opts.Dir)
	pr.Targets = []*File{pr.Root.add(name, path)}
	return pr
}

// Around returns the package around Options.Dir, or else that folder's loose files, with no targets.
func Around(ctx context.Context, opts *Options) *Project {
	l := newLocator(ctx, opts)
	home := l.home(opts.Dir)
	if home == "" {
		return l.looseProject(opts.Dir)
	}
	pr := l.start()
	pr.Root = pr.loadHome(ctx, home)
	return pr
}

// Manifest returns the path of the manifest that applies in Options.Dir, or "".
func Manifest(opts *Options) string {
	l := locator{disk: disk{overlay: opts.Overlay}}
	if home := l.home(opts.Dir); home != "" {
		return filepath.Join(home, manifest.File)
	}
	return ""
}

// ReadManifest reads the manifest that applies in Options.Dir, if any, and none of its dependencies.
func ReadManifest(opts *Options) (*manifest.Manifest, []Problem) {
	path := Manifest(opts)
	if path == "" {
		return nil, nil
	}
	r := &resolver{Project: &Project{opts: opts, disk: disk{overlay: opts.Overlay}}, byDir: map[string]*Package{}}
	if p := r.open(filepath.Dir(path), origin{}); p != nil {
		return p.Manifest, nil
	}
	return nil, r.Problems
}

// Std returns a project that sees the built-in library and nothing else. Its targets are
// those of the modules that the library has.
func Std(opts *Options, modules []string) *Project {
	pr := &Project{opts: opts}
	pr.Root = &Package{project: pr}
	for _, name := range modules {
		pr.Targets = append(pr.Targets, pr.Root.Resolve(name)...)
	}
	return pr
}

func (l *locator) start() *Project {
	pr := &Project{opts: l.opts, disk: l.disk, packages: map[string]*Package{}}
	l.projects = append(l.projects, pr)
	return pr
}

// home returns the nearest folder from dir up that has a manifest, or "".
func (l *locator) home(dir string) string {
	for !l.disk.isPackage(dir) {
		parent := filepath.Dir(dir)
		if parent == dir {
			return ""
		}
		dir = parent
	}
	return dir
}

func (l *locator) locate(path string) {
	isDir, err := l.disk.stat(path)
	switch {
	case err != nil:
		pr := l.start()
		pr.unreadable(path, err)
		if errors.Is(err, fs.ErrNotExist) {
			pr.Folders = []string{filepath.Dir(path)}
		}
		return
	case !isDir && filepath.Base(path) == manifest.File:
		path, isDir = filepath.Dir(path), true
	case !isDir && !IsSource(path):
		pr := l.start()
		advice := ""
		if strings.EqualFold(filepath.Ext(path), ".md") {
			advice = "; the name of a literate module ends in .del.md"
		}
		pr.failf("%s is neither a .del file nor a folder%s", pr.show(path), advice)
		return
	}
	dir := path
	if !isDir {
		dir = filepath.Dir(path)
	}
	if home := l.home(dir); home != "" && l.inPackage(home, path) {
		return
	}
	pr := l.looseProject(dir)
	if pr.Broken() {
		return
	}
	if !isDir {
		pr.noteTarget(path)
		pr.Targets = append(pr.Targets, pr.Root.add(moduleName("", filepath.Base(path)), path))
	} else {
		pr.nested = nil
		pr.Root.discover(dir, "", []string{physical(dir)})
		pr.Targets = pr.Root.Files()
		if len(pr.Targets)+len(pr.nested) == 0 {
			pr.failf("nothing to check: there is no .del file in %s%s", pr.show(dir), pr.Root.overlooked())
		}
		for _, nested := range pr.nested {
			l.locate(nested)
		}
	}
	pr.reserveStd(pr.Root)
}

// inPackage makes targets of the package's modules at or under path, and reports whether that settles path.
func (l *locator) inPackage(home, path string) bool {
	pr, known := l.byDir[home]
	if !known {
		pr = l.start()
		pr.Root = pr.loadHome(l.ctx, home)
		l.byDir[home] = pr
	}
	if pr.Broken() {
		return true
	}
	before := len(pr.Targets)
	for _, f := range pr.Root.Files() {
		if path == home || within(path, f.Path) {
			pr.Targets = append(pr.Targets, f)
		}
	}
	switch {
	case len(pr.Targets) > before:
	case path == home:
		pr.failf("nothing to check: the package %s has no .del file%s", pr.Root.Name, pr.Root.overlooked())
	default:
		if !known {
			l.projects = l.projects[:len(l.projects)-1]
			delete(l.byDir, home)
		}
		return false
	}
	return true
}

// looseProject is for files that are no package's modules. If they lie in a package's folder
// all the same, they see what it sees.
func (l *locator) looseProject(dir string) *Project {
	if pr := l.loose[dir]; pr != nil {
		return pr
	}
	pr := l.start()
	l.loose[dir] = pr
	pr.Root = &Package{Dir: dir, project: pr, files: map[string]*File{}, listed: map[string][]entry{}}
	pr.Folders = []string{dir}
	if home := l.home(dir); home != "" {
		if p := pr.loadHome(l.ctx, home); p != nil {
			pr.Root.Deps = append([]Dependency{{Package: p}}, p.Deps...)
			pr.Root.literate = p.literate
		}
	}
	return pr
}

// reserveStd refuses p's modules that take the name Std, unless p is the library being worked on.
func (pr *Project) reserveStd(p *Package) {
	for name, f := range p.files {
		if !manifest.IsStd(name) {
			continue
		}
		if p == pr.Home && p.Name == "std" && !pr.opts.BuiltinStd {
			pr.library = p
			return
		}
		pr.Problems = append(pr.Problems, Problem{Path: f.Path, Fatal: p != pr.Home && p != pr.Root, Diagnostic: diag.Diagnostic{
			Code: diag.Import, Message: fmt.Sprintf("a module cannot be named %s: Std is built into delc", name)}})
	}
}
