package project

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"delc/internal/atomicfile"
	"delc/internal/diag"
	"delc/modules/internal/cache"
	"delc/modules/internal/git"
	"delc/modules/internal/manifest"
)

// origin says how a package came to be in the project.
type origin struct {
	asker, what string // for messages
	physical    string // its folder, without symbolic links
	fence       string // the fetched folder that it may not leave, or ""
	remote      bool   // it came from another machine, so it may not name repositories on this one
}

// resolver loads the packages of one project.
type resolver struct {
	*Project
	ctx     context.Context
	home    string
	byDir   map[string]*Package // nil for one that could not be loaded
	loading []*Package
	fetched map[git.Source]string
}

// loadHome loads the package in dir with its dependencies, and brings its dep.lock up to date.
func (pr *Project) loadHome(ctx context.Context, dir string) *Package {
	r := &resolver{Project: pr, ctx: ctx, home: physical(dir), byDir: map[string]*Package{}, fetched: map[git.Source]string{}}
	lock := filepath.Join(dir, manifest.LockFile)
	r.readLock(lock)
	p := r.open(dir, origin{physical: r.home})
	if p == nil {
		return nil
	}
	pr.Home = p
	r.complete(p)
	for _, name := range pr.opts.Only {
		if !pr.Broken() && !r.knows(name) {
			pr.failf("there is no dependency named %s", name)
		}
	}
	if !pr.Broken() {
		r.writeLock(lock)
	}
	return p
}

// knows reports whether name is that of a package, or of a dependency in some manifest.
func (r *resolver) knows(name string) bool {
	for _, p := range r.packages {
		if p.Name == name || slices.ContainsFunc(p.Manifest.Dependencies, func(d manifest.Dependency) bool { return d.Name == name }) {
			return true
		}
	}
	return false
}

// open reads the manifest in dir.
func (r *resolver) open(dir string, from origin) *Package {
	r.byDir[from.physical] = nil
	r.Folders = append(r.Folders, dir)
	path := filepath.Join(dir, manifest.File)
	raw, err := r.disk.read(path)
	if err != nil {
		r.failf("cannot read %s: %v", r.show(path), err)
		return nil
	}
	m, errs := manifest.Parse(raw)
	for _, d := range errs {
		d.Code = diag.Manifest
		r.report(path, m.Text, d)
	}
	if len(errs) > 0 {
		return nil
	}
	return &Package{Name: m.Name, Dir: dir, Manifest: m, project: r.Project, files: map[string]*File{}, origin: from}
}

func (r *resolver) fail(p *Package, at diag.Span, err error) {
	r.report(filepath.Join(p.Dir, manifest.File), p.Manifest.Text, diag.Diagnostic{Code: diag.Manifest, Span: at, Message: err.Error()})
}

// complete lists p's modules and loads its dependencies.
func (r *resolver) complete(p *Package) {
	r.byDir[p.origin.physical], r.packages[p.Name] = p, p
	src := p.Manifest.Src
	if src == nil {
		src = []string{"."}
		if dir, _ := r.disk.stat(filepath.Join(p.Dir, "src")); dir {
			src = []string{"src"}
		}
	}
	for _, folder := range src {
		dir, err := p.inside(p.Dir, folder)
		if isDir, _ := r.disk.stat(dir); err == nil && !isDir {
			err = fmt.Errorf("src names %q, which is not a folder", folder)
		}
		if err != nil {
			r.fail(p, p.Manifest.PlaceOfKey("src"), err)
			continue
		}
		p.discover(dir, "", []string{physical(dir)})
	}
	r.reserveStd(p)

	r.loading = append(r.loading, p)
	for _, d := range p.Manifest.Dependencies {
		dep, err := r.dependency(p, d)
		if err != nil {
			r.fail(p, p.Manifest.PlaceOf(d.Name), err)
		} else if dep != nil {
			p.Deps = append(p.Deps, Dependency{d.Prefix, dep})
		}
	}
	r.loading = r.loading[:len(r.loading)-1]
}

// inside joins a path from p's manifest to base, which is p's folder.
func (p *Package) inside(base, path string) (string, error) {
	joined := filepath.Clean(filepath.FromSlash(path))
	if !filepath.IsAbs(joined) {
		joined = filepath.Join(base, joined)
	}
	if fence := p.origin.fence; fence != "" && (filepath.IsAbs(path) || !within(fence, joined)) {
		return "", fmt.Errorf("the path %q leads outside the fetched package %s", path, p.Name)
	}
	return joined, nil
}

// dependency loads what p asks for. It returns nil, nil if the reason is reported already.
func (r *resolver) dependency(p *Package, d manifest.Dependency) (*Package, error) {
	from, err := r.find(p, d)
	if err != nil {
		return nil, err
	}
	if dep, known := r.byDir[from.physical]; known {
		if i := slices.Index(r.loading, dep); i >= 0 {
			var loop []string
			for _, q := range r.loading[i:] {
				loop = append(loop, q.Name)
			}
			return nil, fmt.Errorf("packages depend on each other: %s -> %s", strings.Join(loop, " -> "), dep.Name)
		}
		return dep, nil
	}
	if !r.disk.isPackage(from.physical) {
		return nil, fmt.Errorf("the dependency %s is not a package: there is no %s in %s", d.Name, manifest.File, from.what)
	}
	dep := r.open(from.physical, from)
	if dep == nil {
		return nil, nil
	}
	if other := r.packages[dep.Name]; other != nil {
		return nil, fmt.Errorf("two versions of the package %s: %s, and %s", dep.Name, other.request(), dep.request())
	}
	r.complete(dep)
	return dep, nil
}

func (p *Package) request() string {
	if p.origin.asker == "" {
		return "it is the package being checked"
	}
	text := p.origin.asker + " asks for " + p.origin.what
	if p.Manifest.Version != "" {
		text += " (version " + p.Manifest.Version + ")"
	}
	return text
}

func (r *resolver) find(p *Package, d manifest.Dependency) (origin, error) {
	from := p.origin
	from.asker = p.Name
	if d.Path != "" {
		dir, err := p.inside(p.origin.physical, d.Path)
		if from.fence == "" {
			dir = physical(dir)
		}
		from.physical, from.what = dir, r.show(dir)
		return from, err
	}
	source, relative := d.Git, git.IsPath(d.Git.URL) && !filepath.IsAbs(d.Git.URL)
	if from.remote && git.IsLocal(source.URL) || from.fence != "" && relative {
		return from, fmt.Errorf("the address %q leads outside the fetched package %s", source.URL, p.Name)
	}
	address := source.URL
	if relative { // dep.lock names it as seen from its own folder
		address = filepath.Join(p.origin.physical, source.URL)
		if rel, err := filepath.Rel(r.home, address); err == nil {
			source.URL = filepath.ToSlash(rel)
		}
	}
	dir, ok := r.fetched[source]
	if !ok {
		var err error
		if dir, err = r.fetch(d.Name, source, address); err != nil {
			return from, err
		}
		r.fetched[source] = dir
	}
	return origin{asker: p.Name, what: source.String(), physical: dir, fence: dir, remote: !git.IsLocal(address)}, nil
}

// fetch returns the folder with the pinned content of source, and pins it if nothing does yet.
func (r *resolver) fetch(name string, source git.Source, address string) (string, error) {
	pin := manifest.Pin{Name: name, Source: source}
	for _, old := range r.OldPins {
		forget := r.opts.Update && (len(r.opts.Only) == 0 || slices.Contains(r.opts.Only, old.Name) || slices.Contains(r.opts.Only, name))
		if old.Source == source && !forget {
			pin = old
		}
	}
	if pin.Commit != "" && r.opts.Cache != "" {
		if dir := cache.Checkout(r.opts.Cache, pin.Commit); git.Holds(dir, pin.Hash) {
			r.Pins = append(r.Pins, pin)
			return dir, nil
		}
	}
	switch {
	case pin.Commit == "" && r.opts.Locked:
		return "", fmt.Errorf("%s does not pin %s, and --locked forbids changing it", manifest.LockFile, source)
	case r.opts.Offline:
		return "", fmt.Errorf("%s must be fetched, and --offline forbids that", source)
	}
	remote := source
	remote.URL = address
	commit, files, err := git.Fetch(r.ctx, remote, pin.Commit, func(name string) bool { return IsSource(name) || name == manifest.File })
	if err != nil {
		return "", fmt.Errorf("cannot fetch %s: %w", source, err)
	}
	hash := git.Hash(files)
	if pin.Commit != "" && hash != pin.Hash {
		return "", fmt.Errorf("the content of %s has the hash %s, but %s pins %s", source, hash, manifest.LockFile, pin.Hash)
	}
	pin.Commit, pin.Hash = commit, hash
	r.Pins = append(r.Pins, pin)
	dir := cache.Checkout(r.opts.Cache, commit)
	if r.opts.Cache == "" || git.Install(dir, files) != nil {
		// A cache that cannot be written is no error: the files stay in memory.
		dir = filepath.Join(r.home, "<git>", commit)
		for name, content := range files {
			r.disk.overlay[filepath.Join(dir, name)] = content
		}
	} else {
		cache.TrimCheckouts(r.opts.Cache)
	}
	return dir, nil
}

func (r *resolver) readLock(path string) {
	raw, err := r.disk.read(path)
	if err != nil {
		if !errors.Is(err, fs.ErrNotExist) {
			r.failf("cannot read %s: %v", r.show(path), err)
		}
		return
	}
	pins, text, errs := manifest.ParseLock(raw)
	if len(errs) == 0 {
		r.OldPins = pins
		return
	}
	d := errs[0]
	d.Code = diag.Manifest
	d.Notes = append(d.Notes, diag.Note{Label: "hint", Text: "restore the file, or delete it to pin the dependencies afresh"})
	r.report(path, text, d)
}

func (r *resolver) writeLock(path string) {
	if len(r.Pins)+len(r.OldPins) == 0 || r.opts.KeepLock {
		return
	}
	for i, pin := range r.Pins {
		r.Pins[i].Name = r.byDir[r.fetched[pin.Source]].Name
	}
	content := manifest.FormatLock(r.Pins)
	switch {
	case bytes.Equal(content, manifest.FormatLock(r.OldPins)):
	case r.opts.Locked:
		r.failf("%s is out of date, and --locked forbids changing it", r.show(path))
	default:
		if err := atomicfile.Write(path, content); err != nil {
			r.failf("cannot pin the dependencies: %v", err)
		}
	}
}
