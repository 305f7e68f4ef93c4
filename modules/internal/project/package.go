package project

import (
	"fmt"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"delc/internal/diag"
	"delc/internal/syntax/literate"
	"delc/modules/internal/manifest"
	"delc/stdlib"
)

// StdDir stands for the folder of the built-in library in paths.
const StdDir = "<std>"

// Package is a folder with a manifest, the built-in library, or a folder of loose files.
type Package struct {
	Name     string             // "" for loose files
	Dir      string             // absolute, or StdDir
	Manifest *manifest.Manifest // nil for loose files and the built-in library
	Deps     []Dependency

	project    *Project
	files      map[string]*File   // by module name
	listed     map[string][]entry // for loose files, the folders searched so far
	origin     origin
	passedOver string   // a .del.md file that is no module, since the package is not literate
	roots      []string // its source folders
	literate   bool     // its .del.md files are modules
}

// Dependency is a package that another one sees, with Prefix before its modules' names.
type Dependency struct {
	Prefix  string
	Package *Package
}

// File is the source of a module.
type File struct {
	Package *Package
	Module  string
	Path    string // absolute, or under StdDir
}

// Builtin reports whether p is the library inside delc.
func (p *Package) Builtin() bool { return p.Dir == StdDir }

// Fetched reports whether p came from a git repository.
func (p *Package) Fetched() bool { return p.origin.fence != nil }

// Has reports whether p may have the module. Loose files are not all known, so they may have any.
func (p *Package) Has(module string) bool { return p.listed != nil || p.files[module] != nil }

// Files returns the package's modules, by name.
func (p *Package) Files() []*File {
	return slices.SortedFunc(maps.Values(p.files), func(a, b *File) int { return strings.Compare(a.Module, b.Module) })
}

// Read returns the bytes of f; of a literate file, with all but its source blanked. It may be called concurrently.
func (f *File) Read() ([]byte, error) { return f.ReadInto(nil) }

// ReadInto is Read, into scratch if the file fits.
func (f *File) ReadInto(scratch []byte) ([]byte, error) {
	if f.Package.Builtin() {
		return []byte(f.BuiltinText()), nil
	}
	raw, err := f.Package.project.disk.readInto(scratch, f.Path)
	if err == nil && literate.Is(f.Path) {
		raw = sourceOf(raw)
	}
	return raw, err
}

// BuiltinText returns the text of a file of the built-in library.
func (f *File) BuiltinText() string { return stdlib.Text(strings.TrimPrefix(f.Path, StdDir+"/")) }

// Markdown returns the bytes of a literate file as they are.
func (f *File) Markdown() ([]byte, error) { return f.Package.project.disk.read(f.Path) }

// takes reports whether a file in one of p's source folders is a module, by its name.
func (p *Package) takes(name string) bool {
	return IsSource(name) && (p.literate || !literate.Is(name))
}

func moduleName(prefix, file string) string {
	return prefix + norm.NFC.String(literate.Stem(file))
}

// std returns the package that provides Std.
func (pr *Project) std() *Package {
	if pr.library != nil {
		return pr.library
	}
	p := &Package{Name: "std", Dir: StdDir, project: pr, files: map[string]*File{}}
	_ = fs.WalkDir(stdlib.Files(), ".", func(path string, _ fs.DirEntry, _ error) error {
		if IsSource(path) {
			name := moduleName("", strings.ReplaceAll(path, "/", "."))
			p.files[name] = &File{p, name, StdDir + "/" + path}
		}
		return nil
	})
	pr.library = p
	return p
}

// discover finds the modules under dir. Above holds the physical paths of dir and the folders
// that led to it; a link to one of them, or to a parent of one, would be a loop.
func (p *Package) discover(dir, prefix string, above []string) {
	pr := p.project
	pr.Folders = append(pr.Folders, dir)
	entries, err := pr.disk.list(dir)
	if err != nil {
		pr.unreadable(dir, err)
	}
	for _, e := range entries {
		path := filepath.Join(dir, e.name)
		if !e.dir {
			if p.takes(e.name) {
				p.add(moduleName(prefix, e.name), path)
				if e.link {
					pr.noteTarget(path)
				}
			} else if literate.Is(e.name) {
				p.passedOver = path
			}
			continue
		}
		target := filepath.Join(above[len(above)-1], e.name)
		if e.link {
			target = physical(target)
		}
		switch {
		case slices.ContainsFunc(above, func(outer string) bool { return within(target, outer) }):
		case pr.disk.isPackage(path):
			pr.nested = append(pr.nested, path)
			if p == pr.Home { // a folder of loose files has its packages opened, and a dependency is checked only as imported
				pr.requireManifest(path)
			}
		default:
			p.discover(path, prefix+norm.NFC.String(e.name)+".", append(above, target))
		}
	}
}

// requireManifest makes sure that a folder which is passed over as another package is one.
// Else its sources would be nobody's to check.
func (pr *Project) requireManifest(dir string) {
	path := filepath.Join(dir, manifest.File)
	if _, err := pr.disk.read(path); err != nil {
		pr.failf("cannot read %s: %v", pr.show(path), err)
	}
}

func (p *Package) add(module, path string) *File {
	if first := p.files[module]; first != nil {
		if first.Path != path {
			p.project.report(path, "", diag.Diagnostic{Code: diag.Duplicate,
				Message: fmt.Sprintf("this file and %s are both the module %s", p.project.show(first.Path), module)})
		}
		return first
	}
	p.files[module] = &File{p, module, path}
	return p.files[module]
}

// find returns p's own module of that name. Names are compared with a folder's listing,
// so letter case counts on every file system.
func (p *Package) find(module string) *File {
	if f := p.files[module]; f != nil || p.listed == nil {
		return f
	}
	dir, parts := p.Dir, strings.Split(module, ".")
	for i, part := range parts {
		last := i == len(parts)-1
		entries := p.listing(dir)
		at := slices.IndexFunc(entries, func(e entry) bool {
			if last {
				return !e.dir && p.takes(e.name) && moduleName("", e.name) == part
			}
			return e.dir && norm.NFC.String(e.name) == part
		})
		if at < 0 {
			return nil
		}
		dir = filepath.Join(dir, entries[at].name)
	}
	p.project.noteTarget(dir)
	return p.add(module, dir)
}

// noteTarget adds to Folders the one that a source really lies in, since an edit shows only there.
func (pr *Project) noteTarget(source string) {
	pr.Folders = append(pr.Folders, filepath.Dir(physical(source)))
}

func (p *Package) listing(dir string) []entry {
	entries, ok := p.listed[dir]
	if !ok {
		entries, _ = p.project.disk.list(dir)
		p.listed[dir] = entries
		p.project.Folders = append(p.project.Folders, dir)
	}
	return entries
}

// Resolve returns the modules that p could mean by name. An import needs exactly one.
func (p *Package) Resolve(name string) []*File {
	if manifest.IsStd(name) {
		if f := p.project.std().files[name]; f != nil {
			return []*File{f}
		}
		return nil
	}
	if f := p.find(name); f != nil {
		return []*File{f}
	}
	var found []*File
	for _, d := range p.Deps {
		inner, ok := name, true
		if d.Prefix != "" {
			inner, ok = strings.CutPrefix(name, d.Prefix+".")
		}
		if f := d.Package.files[inner]; ok && f != nil && !slices.Contains(found, f) {
			found = append(found, f)
			// A loose file beside a package sees what the package does, where its own modules win.
			if p.Manifest == nil && d.Package == p.project.Home {
				break
			}
		}
	}
	return found
}

// NameAt returns the name by which p would import a file of its own at path, or "".
func (p *Package) NameAt(path string) string {
	for _, root := range p.sourceFolders() {
		if rel, _ := filepath.Rel(root, path); within(root, path) && IsSource(path) {
			if name := moduleName("", strings.ReplaceAll(filepath.ToSlash(rel), "/", ".")); manifest.IsModuleName(name) {
				return name
			}
		}
	}
	return ""
}

func (p *Package) sourceFolders() []string {
	if p.listed != nil {
		return []string{p.Dir}
	}
	return p.roots
}

// NameOf returns the name under which p imports f, or "" if it cannot.
func (p *Package) NameOf(f *File) string {
	names := []string{f.Module}
	for _, d := range p.Deps {
		if d.Package == f.Package && d.Prefix != "" {
			names = append(names, d.Prefix+"."+f.Module)
		}
	}
	for _, name := range names {
		if found := p.Resolve(name); len(found) == 1 && found[0] == f {
			return name
		}
	}
	return ""
}

// Visible returns the names of the modules that p can import, sorted.
func (p *Package) Visible() []string {
	names := slices.AppendSeq(slices.Collect(maps.Keys(p.files)), maps.Keys(p.project.std().files))
	if p.listed != nil {
		for _, e := range p.listing(p.Dir) {
			if !e.dir && p.takes(e.name) {
				names = append(names, moduleName("", e.name))
			}
		}
	}
	for _, d := range p.Deps {
		for name := range d.Package.files {
			names = append(names, strings.TrimPrefix(d.Prefix+"."+name, "."))
		}
	}
	slices.Sort(names)
	return slices.DeleteFunc(slices.Compact(names), func(name string) bool { return !manifest.IsModuleName(name) })
}

// Elsewhere returns a package that has the module, although p does not see it under that name.
func (p *Package) Elsewhere(module string) *File {
	for _, name := range slices.Sorted(maps.Keys(p.project.packages)) {
		if f := p.project.packages[name].files[module]; f != nil {
			return f
		}
	}
	return nil
}
