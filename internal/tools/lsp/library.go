package lsp

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"delc/internal/atomicfile"
	"delc/modules/browse"
	"delc/stdlib"
)

// library maps the files of the built-in library to read-only copies, which an editor can open.
type library struct{ dir string }

// folder is named after the library's text, so that two versions of delc never share it.
func (l *library) folder() string {
	if l.dir == "" {
		hash := sha256.New()
		_ = fs.WalkDir(stdlib.Files(), ".", func(path string, _ fs.DirEntry, _ error) error {
			content, _ := fs.ReadFile(stdlib.Files(), path)
			hash.Write(append([]byte(path), content...))
			return nil
		})
		name := fmt.Sprintf("std-%x", hash.Sum(nil)[:8])
		if l.dir = browse.SourceFolder(name); l.dir == "" {
			l.dir = filepath.Join(os.TempDir(), fmt.Sprintf("delc-%d-%s", os.Getuid(), name))
		}
		l.dir = physical(l.dir)
	}
	return l.dir
}

// original returns the File of the built-in module that path is a copy of, or else path.
func (l *library) original(path string) string {
	if strings.Contains(path, "std-") {
		if rest, ok := strings.CutPrefix(path, l.folder()+string(filepath.Separator)); ok {
			return browse.LibraryPrefix + filepath.ToSlash(rest)
		}
	}
	return path
}

// copyOf returns a path on disk for a module's File. If a copy cannot be written, the editor
// says that it cannot open the path.
func (l *library) copyOf(file string) string {
	name, builtin := strings.CutPrefix(file, browse.LibraryPrefix)
	if !builtin {
		return file
	}
	path := filepath.Join(l.folder(), filepath.FromSlash(name))
	content, _ := fs.ReadFile(stdlib.Files(), name)
	if old, _ := os.ReadFile(path); !bytes.Equal(old, content) && os.MkdirAll(filepath.Dir(path), 0o777) == nil {
		if _ = os.Remove(path); atomicfile.Write(path, content) == nil {
			_ = os.Chmod(path, 0o444)
		}
	}
	return path
}
