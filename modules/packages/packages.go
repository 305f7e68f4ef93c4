// Package packages manages a package's files, as opposed to checking them. It is not a supported interface.
//
// Init starts a package, Add and Update change its dependencies, and Clean empties the cache.
package packages

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"delc/internal/atomicfile"
	"delc/internal/diag"
	"delc/modules/engine"
	"delc/modules/internal/cache"
	"delc/modules/internal/git"
	"delc/modules/internal/manifest"
	"delc/modules/internal/project"
)

const firstModule = `/// Twice a number.
let rec double (n : Nat) : Nat := elim n { zero := 0 ; suc k := suc (suc (double k)) }

/// A proof by computation: both sides are the same number.
theorem double_two : double 2 = 4 := refl

let main : Nat := double 21
`

// Init creates a package in dir, named after it. It overwrites nothing.
func Init(dir string) (name string, err error) {
	abs, err := filepath.Abs(dir)
	if err != nil {
		return "", err
	}
	name = filepath.Base(abs)
	if err := manifest.ValidName(name); err != nil {
		return "", err
	}
	main, toml := filepath.Join(dir, "src", "Main.del"), filepath.Join(dir, manifest.File)
	for _, path := range []string{toml, main} {
		if _, err := os.Lstat(path); err == nil {
			return "", fmt.Errorf("%s exists already", path)
		}
	}
	if err := os.MkdirAll(filepath.Dir(main), 0o777); err != nil {
		return "", err
	}
	return name, errors.Join(os.WriteFile(main, []byte(firstModule), 0o666), os.WriteFile(toml, manifest.New(name), 0o666))
}

// Clean empties the cache, and returns its folder.
func Clean() (string, error) {
	dir := cache.Dir()
	if dir == "" {
		return "", errors.New("there is no cache folder; DELC_CACHE can name one")
	}
	return dir, cache.Clean(dir)
}

// Dependency is a line for [dependencies]. Path, and Git if it is a path, are relative to Options.Dir.
type Dependency struct{ Name, Path, Git, Tag, Rev, Branch, Prefix, Dir string }

// Add puts a dependency in the manifest, and pins it. If it cannot be had, nothing changes.
func Add(ctx context.Context, opts engine.Options, d Dependency) *engine.Result {
	r := engine.NewResult(opts)
	opts = r.Options()
	where := engine.ProjectOptions(&opts)
	path := manifestPath(r, where)
	if path == "" {
		return r
	}
	rebase := func(given string) string {
		if given == "" || filepath.IsAbs(given) || given[0] == '-' {
			return given
		}
		rel, _ := filepath.Rel(filepath.Dir(path), filepath.Join(opts.Dir, given)) // both are absolute
		return filepath.ToSlash(rel)
	}
	if git.IsPath(d.Git) {
		d.Git = rebase(d.Git)
	}
	raw, err := os.ReadFile(path)
	if err == nil {
		raw, err = manifest.Add(raw, manifest.Dependency{Name: d.Name, Path: rebase(d.Path), Prefix: d.Prefix, Dir: d.Dir,
			Git: git.Source{URL: d.Git, Tag: d.Tag, Rev: d.Rev, Branch: d.Branch}})
	}
	if err == nil {
		where.Overlay = map[string][]byte{path: raw}
		if r.AddProblems(project.Around(ctx, where).Fatal()); r.Status == engine.Proved {
			err = atomicfile.Write(path, raw)
		}
	}
	if err != nil {
		r.Refuse(engine.Invalid, diag.Manifest, "cannot add %s: %v", d.Name, err)
	}
	return r
}

// manifestPath returns the valid manifest around the working folder, or reports why there is none.
func manifestPath(r *engine.Result, where *project.Options) string {
	path := project.Manifest(where)
	if path == "" {
		r.Refuse(engine.Invalid, diag.Manifest, "there is no %s here or above; delc init starts a package", manifest.File)
	} else if _, problems := project.ReadManifest(where); len(problems) > 0 {
		r.AddProblems(problems)
		return ""
	}
	return path
}

// Move is a change of one pin. From or To is "" if the package is new or gone.
type Move struct{ Package, From, To string }

// Update pins the named git dependencies afresh, or all of them if none is named.
func Update(ctx context.Context, opts engine.Options, names []string) (r *engine.Result, moves []Move) {
	r = engine.NewResult(opts)
	opts = r.Options()
	where := engine.ProjectOptions(&opts)
	if manifestPath(r, where) == "" {
		return r, nil
	}
	where.Update, where.Only = true, names
	pr := project.Around(ctx, where)
	if r.AddProblems(pr.Fatal()); r.Status != engine.Proved {
		return r, nil
	}
	commit := func(pins []manifest.Pin, name string) string {
		if i := slices.IndexFunc(pins, func(p manifest.Pin) bool { return p.Name == name }); i >= 0 {
			return pins[i].Commit
		}
		return ""
	}
	for _, pin := range slices.Concat(pr.Pins, pr.OldPins) {
		move := Move{pin.Name, commit(pr.OldPins, pin.Name), commit(pr.Pins, pin.Name)}
		if move.From != move.To && !slices.Contains(moves, move) {
			moves = append(moves, move)
		}
	}
	return r, moves
}

// Affects reports whether a change to the file at path could alter the outcome of a check.
func Affects(path string) bool {
	name := filepath.Base(path)
	if name[0] == '.' {
		return false
	}
	if project.IsSource(name) || name == manifest.File || name == manifest.LockFile {
		return true
	}
	info, err := os.Stat(path)
	return err == nil && info.IsDir() || errors.Is(err, fs.ErrNotExist) && filepath.Ext(name) == ""
}

// SourceFolders returns where the package in dir keeps its modules, as its manifest writes that,
// and whether it is literate. It reads no more of the manifest, and fetches nothing.
func SourceFolders(dir string) (folders []string, literate bool, err error) {
	raw, err := project.ReadFile(filepath.Join(dir, manifest.File))
	if err != nil {
		return nil, false, fmt.Errorf("%s: %w", manifest.File, err)
	}
	m, errs := manifest.ParseLayout(raw)
	if errs != nil {
		line, _ := diag.NewSource("", m.Text).Position(errs[0].Span.Start)
		return nil, false, fmt.Errorf("%s: line %d: %s", manifest.File, line, errs[0].Message)
	}
	return m.SourceFolders(func(name string) bool {
		info, err := os.Stat(filepath.Join(dir, name))
		return err == nil && info.IsDir()
	}), m.Literate, nil
}
