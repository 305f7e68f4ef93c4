package git

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"delc/internal/atomicfile"
)

// Hash is the content hash that dep.lock pins: SHA-256 of the lines that sha256sum prints
// for the files, in byte order of their paths, each ended by a NUL. Hidden files do not count.
func Hash(files map[string][]byte) string {
	hash := sha256.New()
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if !isHidden(path.Base(name)) {
			_, _ = fmt.Fprintf(hash, "%x  %s\x00", sha256.Sum256(files[name]), name)
		}
	}
	return "sha256:" + hex.EncodeToString(hash.Sum(nil))
}

// Holds reports whether dir has exactly the files whose Hash is given.
func Holds(dir, hash string) bool {
	files := map[string][]byte{}
	tree := os.DirFS(dir)
	err := fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || isHidden(entry.Name()) {
			return err
		}
		if !entry.Type().IsRegular() {
			return fs.ErrInvalid
		}
		files[name], err = fs.ReadFile(tree, name)
		return err
	})
	return err == nil && Hash(files) == hash
}

// Install makes dir hold the files. It appears at once, so a concurrent or killed run does no harm.
func Install(dir string, files map[string][]byte) error {
	hash := Hash(files)
	if Holds(dir, hash) {
		return writeHidden(dir, files)
	}
	if err := os.MkdirAll(filepath.Dir(dir), 0o777); err != nil {
		return err
	}
	temp, err := os.MkdirTemp(filepath.Dir(dir), ".new-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(temp) }()
	fresh := filepath.Join(temp, "new")
	for name, content := range files {
		file := filepath.Join(fresh, name)
		if err := os.MkdirAll(filepath.Dir(file), 0o777); err != nil {
			return err
		}
		if err := os.WriteFile(file, content, 0o666); err != nil {
			return err
		}
	}
	if os.Rename(fresh, dir) == nil || Holds(dir, hash) {
		return nil
	}
	_ = os.Rename(dir, filepath.Join(temp, "damaged"))
	if err := os.Rename(fresh, dir); err != nil && !Holds(dir, hash) {
		return err
	}
	return nil
}

// writeHidden renews the files at the top of dir that its hash says nothing about.
func writeHidden(dir string, files map[string][]byte) error {
	for name, content := range files {
		if isHidden(name) && !strings.Contains(name, "/") {
			if err := atomicfile.Write(filepath.Join(dir, name), content); err != nil {
				return err
			}
		}
	}
	return nil
}
