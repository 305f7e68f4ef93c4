// Package manifest reads and writes dep.toml and dep.lock.
package manifest

import (
	"cmp"
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"delc/internal/diag"
	"delc/modules/internal/git"
)

// The names of the two files.
const (
	File     = "dep.toml"
	LockFile = "dep.lock"
)

// Manifest is a dep.toml.
type Manifest struct {
	Text          string // the decoded file, which spans refer to
	Name, Version string
	Src           []string // nil for the default
	Main          string
	Literate      bool         // its .del.md files are modules too
	Dependencies  []Dependency // by name
	AllowAxioms   []string

	pkg, deps table
}

// Dependency is one entry of [dependencies]. It has a Path or a Git.URL.
type Dependency struct {
	Name, Path, Prefix string
	Git                git.Source
	Dir                string // the package's folder in the repository, with slashes; "" for the top
}

// Parse reads a manifest. With errors, only its Text can be relied on.
func Parse(raw []byte) (*Manifest, []diag.Diagnostic) {
	top := open(raw, File)
	m := &Manifest{Text: top.text}
	if len(top.errors) > 0 {
		return m, top.errors
	}
	top.only("package", "dependencies", "check")
	m.readPackage(top)
	m.deps, _ = top.table("dependencies", "[dependencies]", "a table")
	for _, name := range m.deps.keys() {
		m.readDependency(name)
	}
	check, _ := top.table("check", "[check]", "a table")
	check.only("allow-axioms")
	m.AllowAxioms = check.list("allow-axioms")
	for _, name := range m.AllowAxioms {
		if !strings.Contains(name, ".") {
			check.fail(check.place("allow-axioms"), "the axiom %q needs its module: write MODULE.NAME", name)
		}
	}
	slices.SortStableFunc(top.errors, func(a, b diag.Diagnostic) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	return m, top.errors
}

func (m *Manifest) readPackage(top table) {
	p, _ := top.table("package", "[package]", "a table")
	m.pkg = p
	p.only("name", "version", "src", "main", "literate")
	if !p.has("name") && len(top.errors) == 0 {
		p.fail(top.place("package"), "the package has no name")
		p.hint(`start the file with [package] and name = "demo"`)
	}
	m.Name, m.Version = norm.NFC.String(p.str("name")), p.str("version")
	m.readLayout(p)
	if err := ValidName(m.Name); m.Name != "" && err != nil {
		p.fail(p.place("name"), "%v", err)
	}
	if m.Src != nil && len(m.Src) == 0 {
		p.fail(p.place("src"), "src names no folder")
	}
	m.Main = norm.NFC.String(cmp.Or(p.str("main"), "Main"))
}

func (m *Manifest) readLayout(p table) {
	m.Src = p.list("src")
	p.get("literate", &m.Literate, "true or false, without quotes")
}

// ParseLayout reads Src and Literate, and overlooks mistakes in the other keys.
func ParseLayout(raw []byte) (*Manifest, []diag.Diagnostic) {
	top := open(raw, File)
	m := &Manifest{Text: top.text}
	p, _ := top.table("package", "[package]", "a table")
	m.readLayout(p)
	return m, top.errors
}

func (m *Manifest) readDependency(name string) {
	t, ok := m.deps.table(name, "the dependency "+name, `a table, such as { path = "../lists" } or { git = "URL", tag = "v1.0" }`)
	if !ok {
		return
	}
	before := len(t.errors)
	t.only("path", "git", "tag", "rev", "branch", "dir", "prefix")
	d := Dependency{Name: name, Path: t.str("path"), Prefix: norm.NFC.String(t.str("prefix")), Git: readSource(t), Dir: CleanDir(t.str("dir"))}
	if err := d.validate(); err != nil && len(t.errors) == before {
		t.fail(m.PlaceOf(name), "%v", err)
	}
	m.Dependencies = append(m.Dependencies, d)
}

func readSource(t table) git.Source {
	return git.Source{URL: t.str("git"), Tag: t.str("tag"), Rev: t.str("rev"), Branch: t.str("branch")}
}

func (d Dependency) validate() error {
	switch {
	case (d.Path == "") == (d.Git.URL == ""):
		return fmt.Errorf("the dependency %s needs either path or git", d.Name)
	case d.Path != "" && d.Git != git.Source{}:
		return fmt.Errorf("the dependency %s has a path, so it takes no tag, rev or branch", d.Name)
	case d.Path != "" && d.Dir != "":
		return fmt.Errorf("the dependency %s has a path, so it takes no dir: name the folder in the path", d.Name)
	case d.Dir != "" && !filepath.IsLocal(d.Dir):
		return fmt.Errorf("dir %q is not a folder inside the repository", d.Dir)
	case strings.Contains("/"+d.Dir, "/."):
		return fmt.Errorf("dir %q is a hidden folder, in which delc looks for no package", d.Dir)
	case IsStd(d.Prefix):
		return fmt.Errorf("the prefix %s is not allowed: Std is built into delc", d.Prefix)
	case d.Prefix != "" && !IsModuleName(d.Prefix):
		return fmt.Errorf("the prefix %q is not a module name, such as Ord or Data.Ord", d.Prefix)
	case d.Path == "":
		return d.Git.Validate()
	}
	return nil
}

// SourceFolders returns the folders that hold the modules, as the manifest would write them.
func (m *Manifest) SourceFolders(isFolder func(name string) bool) []string {
	switch {
	case m.Src != nil:
		return m.Src
	case isFolder("src"):
		return []string{"src"}
	}
	return []string{"."}
}

// CleanDir returns a folder of a repository in the one form that Dependency.Dir has.
func CleanDir(dir string) string {
	if dir = path.Clean(strings.ReplaceAll(dir, `\`, "/")); dir == "." {
		return ""
	}
	return dir
}

// PlaceOf returns where a dependency is declared.
func (m *Manifest) PlaceOf(dependency string) diag.Span { return m.deps.place(dependency) }

// PlaceOfKey returns where a key of [package] is set.
func (m *Manifest) PlaceOfKey(key string) diag.Span { return m.pkg.place(key) }

// IsStd reports whether a module name belongs to the standard library.
func IsStd(module string) bool { return module == "Std" || strings.HasPrefix(module, "Std.") }

// IsModuleName reports whether s is made of names and dots, as an import needs.
func IsModuleName(s string) bool {
	for part := range strings.SplitSeq(s, ".") {
		if part == "" {
			return false
		}
		for i, r := range part {
			if !unicode.IsLetter(r) && r != '_' && (i == 0 || !unicode.IsNumber(r) && !unicode.IsMark(r) && r != '\'') {
				return false
			}
		}
	}
	return true
}

// ValidName says why name cannot be a package's.
func ValidName(name string) error {
	if strings.TrimSpace(name) == "" || strings.ContainsAny(name, `/\`) || strings.ContainsFunc(name, unicode.IsControl) {
		return fmt.Errorf("%q is not a package name: it must be visible text with no slash", name)
	}
	return nil
}

// New returns the manifest of a new package.
func New(name string) []byte {
	return []byte("[package]\nname = " + quote(name) + "\nversion = \"0.1.0\"\n\n[dependencies]\n")
}
