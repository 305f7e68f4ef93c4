package lsp

import (
	"os"
	"path/filepath"
	"strings"
)

// An editor may reach a file through symbolic links. A check reads a dependency where it really is,
// so the server works with real paths, and turns them back into the editor's when it answers.

// physical resolves the links in as much of a path as exists.
func physical(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	} else if dir := filepath.Dir(path); dir != path {
		return filepath.Join(physical(dir), filepath.Base(path))
	}
	return path
}

func isPackage(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, "dep.toml"))
	return err == nil
}

// checkedPath returns the path by which a check knows a file or a folder. Links inside a package are
// kept, since a module is named after its path there.
func checkedPath(path string) string {
	home := filepath.Dir(path)
	for dir := home; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if isPackage(dir) {
			home = dir
			break
		}
	}
	return filepath.Join(physical(home), path[len(home):])
}

// real is physical, and remembers its answers until the next change.
func (w *worker) real(path string) string {
	if _, known := w.reals[path]; !known {
		if w.reals[path] = path; filepath.IsAbs(path) {
			w.reals[path] = physical(path)
		}
	}
	return w.reals[path]
}

// spelt returns the URI of a file that is not open, through the same links as the nearest open file or workspace folder.
func (w *worker) spelt(file string) string {
	known := append([]string{}, w.folders...)
	for _, doc := range w.sources() {
		known = append(known, filepath.Dir(pathOf(doc.uri)))
	}
	best, longest := file, 0
	for _, dir := range known {
		for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
			if rest, ok := strings.CutPrefix(file, w.real(dir)+string(filepath.Separator)); ok && len(w.real(dir)) > longest {
				best, longest = filepath.Join(dir, rest), len(w.real(dir))
			}
		}
	}
	return uriOf(best)
}
