package project

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"delc/internal/syntax"
	"delc/internal/syntax/literate"
	"delc/modules/internal/manifest"
)

// ErrTooLarge is the error of reading a file of more than syntax.MaxFileSize bytes.
var ErrTooLarge = errors.New("it is larger than the limit of 64 MiB")

// disk is the file system, with some files replaced or added by their absolute paths.
type disk struct {
	overlay map[string][]byte
	// replaced has the files of the overlay that exist, since links may lead to one by another path.
	replaced map[string]fs.FileInfo
}

// newDisk copies the overlay, since fetched packages may be added to it.
func newDisk(overlay map[string][]byte) disk {
	d := disk{map[string][]byte{}, map[string]fs.FileInfo{}}
	for path, content := range overlay {
		d.overlay[path] = content
		if info, err := os.Stat(path); err == nil {
			d.replaced[path] = info
		}
	}
	return d
}

// replacement returns the first path in the overlay that is the given file, or "".
func (d disk) replacement(file fs.FileInfo) (first string) {
	for path, info := range d.replaced {
		if os.SameFile(file, info) && (first == "" || path < first) {
			first = path
		}
	}
	return first
}

type entry struct {
	name      string
	dir, link bool
}

// ReadFile is File.Read for a source that belongs to no project. It is literate if its name ends in .md.
func ReadFile(path string) ([]byte, error) {
	raw, err := disk{}.read(path)
	if err == nil && strings.EqualFold(filepath.Ext(path), ".md") {
		raw = sourceOf(raw)
	}
	return raw, err
}

// sourceOf blanks the prose of a literate file. What cannot be decoded is left for the caller to report.
func sourceOf(markdown []byte) []byte {
	text, problems := syntax.Decode(markdown)
	if problems != nil {
		return markdown
	}
	return []byte(literate.Parse(text).Code)
}

// errLFS is the error of reading the few lines that Git LFS puts in place of a file.
var errLFS = errors.New("it is a Git LFS pointer, and not the file's text: in a checkout, run git lfs pull; a git dependency must keep its sources out of LFS")

func isLFSPointer(content []byte) bool {
	return bytes.HasPrefix(content, []byte("version https://git-lfs.github.com/spec/"))
}

func (d disk) read(path string) ([]byte, error) { return d.readInto(nil, path) }

// readInto may return a part of scratch.
func (d disk) readInto(scratch []byte, path string) ([]byte, error) {
	content, err := d.readBytes(scratch, path)
	if isLFSPointer(content) {
		return nil, errLFS
	}
	return content, err
}

func (d disk) readBytes(scratch []byte, path string) ([]byte, error) {
	if content, ok := d.overlay[path]; ok {
		if len(content) > syntax.MaxFileSize {
			return nil, ErrTooLarge
		}
		return content, nil
	}
	// Opening a pipe would block, so look first.
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, cause(path, err)
	case !info.Mode().IsRegular():
		return nil, errors.New("it is not a regular file")
	case info.Size() > syntax.MaxFileSize:
		return nil, ErrTooLarge
	}
	if other := d.replacement(info); other != "" {
		return d.readBytes(scratch, other)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, cause(path, err)
	}
	defer func() { _ = f.Close() }()
	content := slices.Grow(scratch[:0], int(info.Size())+1)[:info.Size()+1]
	n, err := io.ReadFull(f, content)
	if err == nil { // it has grown since
		more, err := io.ReadAll(io.LimitReader(f, syntax.MaxFileSize))
		if n+len(more) > syntax.MaxFileSize {
			return nil, ErrTooLarge
		}
		return append(content, more...), err
	}
	if err != io.EOF && err != io.ErrUnexpectedEOF {
		return nil, cause(path, err)
	}
	return content[:n], nil
}

// cause strips the operation and the path from err, since the caller names the file.
func cause(path string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		if target, err := os.Readlink(path); err == nil {
			return errors.New("it is a symbolic link to " + target + ", which does not exist")
		}
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		return inner.Err
	}
	return err
}

// stat reports whether path is a folder, or why it is not there.
func (d disk) stat(path string) (dir bool, err error) {
	if _, ok := d.overlay[path]; ok {
		return false, nil
	}
	info, err := os.Stat(path)
	if err == nil {
		return info.IsDir(), nil
	}
	if len(d.added(path)) > 0 {
		return true, nil
	}
	return false, cause(path, err)
}

func (d disk) isPackage(dir string) bool {
	_, err := d.stat(filepath.Join(dir, manifest.File))
	return !errors.Is(err, fs.ErrNotExist) && !errors.Is(err, fs.ErrPermission)
}

// added lists what the overlay has directly in dir.
func (d disk) added(dir string) (entries []entry) {
	for path := range d.overlay {
		if rest, ok := strings.CutPrefix(path, dir+string(filepath.Separator)); ok {
			name, _, deeper := strings.Cut(rest, string(filepath.Separator))
			entries = append(entries, entry{name: name, dir: deeper})
		}
	}
	return entries
}

// list returns the entries of dir by name, without hidden ones and editors' lock files.
func (d disk) list(dir string) ([]entry, error) {
	entries := d.added(dir)
	found, err := os.ReadDir(dir)
	if err != nil && len(entries) == 0 {
		return nil, cause(dir, err)
	}
	for _, f := range found {
		e := entry{f.Name(), f.IsDir(), f.Type()&fs.ModeSymlink != 0}
		if e.link {
			e.dir, _ = d.stat(filepath.Join(dir, e.name))
		}
		entries = append(entries, e)
	}
	entries = slices.DeleteFunc(entries, func(e entry) bool { return e.name[0] == '.' || strings.HasPrefix(e.name, "~$") })
	slices.SortStableFunc(entries, func(a, b entry) int { return strings.Compare(a.name, b.name) })
	return slices.CompactFunc(entries, func(a, b entry) bool { return a.name == b.name }), nil
}

// IsSource reports whether a file is DeL source, plain or literate, by its name.
func IsSource(name string) bool { return literate.IsSource(name) }

// within reports whether path is dir or lies under it. Both are clean.
func within(dir, path string) bool {
	rest, ok := strings.CutPrefix(path, strings.TrimSuffix(dir, string(filepath.Separator)))
	return ok && (rest == "" || rest[0] == filepath.Separator)
}

// physical resolves the symbolic links in path, if it can.
func physical(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		return resolved
	}
	return path
}
