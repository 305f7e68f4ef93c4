package report

import (
	"os"
	"path/filepath"
	"strings"

	"delc/modules"
	"delc/modules/browse"
)

// repository says where files lie as GitHub sees them, which is from the top of the checkout.
type repository struct {
	here string // the working folder
	top  string // or here, outside a checkout
}

// repositoryAround looks for git's own folder, or the file that stands for it in a worktree.
// In a workflow, a checkout without git has its top at GITHUB_WORKSPACE.
func repositoryAround(dir string) repository {
	dir = physical(dir)
	for top := dir; ; top = filepath.Dir(top) {
		if _, err := os.Lstat(filepath.Join(top, ".git")); err == nil {
			return repository{dir, top}
		} else if top == filepath.Dir(top) {
			break
		}
	}
	if workspace := os.Getenv("GITHUB_WORKSPACE"); workspace != "" {
		if rel, err := filepath.Rel(physical(workspace), dir); err == nil && filepath.IsLocal(rel) {
			return repository{dir, physical(workspace)}
		}
	}
	return repository{dir, dir}
}

func physical(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}

// path returns the path from the top of a file that is shown as given. Of a link, it is the file that
// has the lines. A file outside the checkout keeps a path that leads to it.
func (r repository) path(shown string) string {
	if shown == "" || strings.HasPrefix(shown, browse.LibraryPrefix) {
		return shown
	}
	file := filepath.FromSlash(shown)
	if !filepath.IsAbs(file) {
		file = filepath.Join(r.here, file)
	}
	for _, candidate := range []string{physical(file), file} {
		if rel, err := filepath.Rel(r.top, candidate); err == nil && filepath.IsLocal(rel) {
			return filepath.ToSlash(rel)
		}
	}
	return filepath.ToSlash(file)
}

// anchor returns a file to show a finding at that is about no file: the manifest that applies, or
// else the first module, or else the manifest that is missing.
func (r repository) anchor(result *modules.Result) string {
	const manifest = "dep.toml"
	for _, m := range result.Modules {
		if m.Own && browse.PackageDir(m) != "" {
			return r.path(filepath.Join(browse.PackageDir(m), manifest))
		} else if m.Own {
			return r.path(m.File)
		}
	}
	for dir := r.here; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, manifest)); err == nil {
			return r.path(filepath.Join(dir, manifest))
		}
	}
	return r.path(manifest)
}
