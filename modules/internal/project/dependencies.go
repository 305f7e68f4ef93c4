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
	"delc/modules/internal/git"
	"delc/modules/internal/manifest"
)

// origin says how a package came to be in the project.
type origin struct {
	asker, what string    // for messages
	physical    string    // its folder, without symbolic links
	fence       *checkout // the fetched folder that it may not leave, or nil
	remote      bool      // it came from another machine, so it may not name repositories on this one
}

// resolver loads the packages of one project.
type resolver struct {
	*Project
	ctx     context.Context
	home    string
	byDir   map[string]*Package // nil for one that could not be loaded
	loading []*Package
	fetched map[git.Source]*checkout
}

// loadHome loads the package in dir with its dependencies, and brings its dep.lock up to date.
func (pr *Project) loadHome(ctx context.Context, dir string) *Package {
	r := &resolver{Project: pr, ctx: ctx, home: physical(dir), byDir: map[string]*Package{}, fetched: map[git.Source]*checkout{}}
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
	return &Package{Name: m.Name, Dir: dir, Manifest: m, project: r.Project, files: map[string]*File{}, literate: m.Literate, origin: from}
}

func (r *resolver) fail(p *Package, at diag.Span, err error) {
	r.report(filepath.Join(p.Dir, manifest.File), p.Manifest.Text, diag.Diagnostic{Code: diag.Manifest, Span: at, Message: err.Error()})
}

// complete lists p's modules and loads its dependencies.
func (r *resolver) complete(p *Package) {
	r.byDir[p.origin.physical], r.packages[p.Name] = p, p
	fence := p.origin.fence
	isFolder := func(dir string) bool {
		isDir, _ := r.disk.stat(dir)
		return isDir || fence.hasFolder(dir)
	}
	for _, folder := range p.Manifest.SourceFolders(func(name string) bool { return isFolder(filepath.Join(p.Dir, name)) }) {
		dir, err := p.inside(p.Dir, folder)
		if err == nil && !isFolder(dir) {
			err = fmt.Errorf("src names %q, which is not a folder%s", folder, fence.because(dir))
		}
		if err == nil {
			err = fence.refusedSource(p, dir)
		}
		if err != nil {
			r.fail(p, p.Manifest.PlaceOfKey("src"), err)
			continue
		}
		p.roots = append(p.roots, dir)
		if onDisk, _ := r.disk.stat(dir); onDisk {
			p.discover(dir, "", []string{physical(dir)})
		}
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
	if fence := p.origin.fence; fence != nil && (filepath.IsAbs(path) || !within(fence.dir, joined)) {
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
		return nil, fmt.Errorf("the dependency %s is not a package: there is no %s in %s%s",
			d.Name, manifest.File, from.what, from.fence.whyNoPackage(from.physical))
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
		if from.fence == nil {
			from.physical = physical(dir)
			from.what = r.show(from.physical)
		} else {
			from.physical, from.what = from.fence.real(dir), fmt.Sprintf("the folder %s of %s", from.fence.name(dir), from.fence.source)
		}
		return from, err
	}
	source, relative := d.Git, git.IsPath(d.Git.URL) && !filepath.IsAbs(d.Git.URL)
	if from.remote && git.IsLocal(source.URL) || from.fence != nil && relative {
		return from, fmt.Errorf("the address %q leads outside the fetched package %s", source.URL, p.Name)
	}
	address := source.URL
	if relative { // dep.lock names it as seen from its own folder
		address = filepath.Join(p.origin.physical, source.URL)
		if rel, err := filepath.Rel(r.home, address); err == nil {
			source.URL = filepath.ToSlash(rel)
		}
	}
	c := r.fetched[source]
	if c == nil {
		var err error
		if c, err = r.fetch(source, address, r.oldPin(p, d, source)); err != nil {
			return from, err
		}
		r.fetched[source] = c
	}
	if !slices.ContainsFunc(r.Pins, func(pin manifest.Pin) bool { return pin.Source == source && pin.Dir == d.Dir }) {
		r.Pins = append(r.Pins, manifest.Pin{Name: d.Name, Source: source, Dir: d.Dir, Commit: c.commit, Hash: c.hash})
	}
	what := source.String()
	if d.Dir != "" {
		what = "the folder " + d.Dir + " of " + what
	}
	return origin{asker: p.Name, what: what, physical: c.folder(d.Dir), fence: c, remote: !git.IsLocal(address)}, nil
}

// oldPin returns the pin that holds for d, which p asks for; its Commit is "" if none does.
// The packages of one source share a commit, so an update of one moves them all.
func (r *resolver) oldPin(p *Package, d manifest.Dependency, source git.Source) (pin manifest.Pin) {
	updated := func(name string) bool {
		return r.opts.Update && (len(r.opts.Only) == 0 || slices.Contains(r.opts.Only, name))
	}
	if slices.ContainsFunc(p.Manifest.Dependencies, func(other manifest.Dependency) bool { return other.Git == d.Git && updated(other.Name) }) {
		return pin
	}
	for _, old := range r.OldPins {
		if old.Source == source {
			if pin = old; updated(old.Name) {
				return manifest.Pin{}
			}
		}
	}
	return pin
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
		r.Pins[i].Name = r.byDir[r.fetched[pin.Source].folder(pin.Dir)].Name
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
