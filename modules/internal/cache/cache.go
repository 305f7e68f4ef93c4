// Package cache keeps checked modules on disk. Whatever goes wrong with it is a miss, never an error.
package cache

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"delc/internal/atomicfile"
)

const (
	// DefaultLimit bounds the total size of the packs, in bytes.
	DefaultLimit = 1 << 30
	// The packs of single files are counted apart, so that they do not crowd out those of packages.
	maxPacks     = 256
	maxSingles   = 1024
	spareSingles = 128 // how many more go when there are too many, so that the next runs need evict none
	singlesShare = 8   // one part in so many of the limit is set aside for them
	checkoutLife = 90 * 24 * time.Hour

	// The folder may hold other things, so delc touches only names that are plainly its own.
	nameBytes  = 12 // of a hash
	packSuffix = ".delcpack"
	singleMark = ".one" // before packSuffix
	gitFolder  = "delc-git"
)

// Dir returns the cache folder, or "" if the user has none.
func Dir() string {
	if dir := os.Getenv("DELC_CACHE"); dir != "" {
		if abs, err := filepath.Abs(dir); err == nil {
			return abs
		}
	}
	if dir, err := os.UserCacheDir(); err == nil {
		return filepath.Join(dir, "delc")
	}
	return ""
}

// Checkout returns the place inside dir for the files of a commit, and marks it as in use.
func Checkout(dir, commit string) string {
	path := filepath.Join(dir, gitFolder, commit)
	if info, err := os.Stat(path); err == nil {
		touch(path, info)
	}
	return path
}

// TrimCheckouts removes the fetched packages that have gone unused for long.
func TrimCheckouts(dir string) {
	entries, _ := os.ReadDir(filepath.Join(dir, gitFolder))
	for _, e := range entries {
		if info, err := e.Info(); err == nil && time.Since(info.ModTime()) > checkoutLife {
			_ = os.RemoveAll(filepath.Join(dir, gitFolder, e.Name()))
		}
	}
}

// touch notes a use. A time stamp only ever decides what is evicted.
func touch(path string, info fs.FileInfo) {
	if now := time.Now(); now.Sub(info.ModTime()) > time.Hour {
		_ = os.Chtimes(path, now, now)
	}
}

// Store is a folder of packs, as one binary sees it.
type Store struct {
	dir, binary string
	limit       int64
	grown       bool // since the last Trim, a pack was saved for which no room is set aside
}

// Open returns the store in dir, or nil if there can be none. A nil Store holds nothing.
func Open(dir string, limit int64) *Store {
	if dir == "" {
		return nil
	}
	binary := binaryID()
	if binary == "" {
		return nil
	}
	return &Store{dir: dir, binary: binary, limit: cmp.Or(limit, DefaultLimit)}
}

// Name names a pack.
type Name struct {
	Of     string
	Single bool // it is for one loose file
}

// locate returns a pack's path and header. Both depend on the binary, so that a pack of
// another binary is neither looked for nor, under a wrong name, believed.
func (s *Store) locate(name Name) (string, []byte) {
	sum := sha256.Sum256([]byte(s.binary + "\x00" + name.Of))
	file := hex.EncodeToString(sum[:nameBytes])
	if name.Single {
		file += singleMark
	}
	return filepath.Join(s.dir, file+packSuffix), append([]byte("DeL pack\n"), sum[:]...)
}

// Load returns the named pack, which is empty if it cannot be had.
func (s *Store) Load(name Name) *Pack {
	if s == nil {
		return &Pack{}
	}
	path, header := s.locate(name)
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() || info.Size() > s.limit {
		return &Pack{}
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return &Pack{}
	}
	touch(path, info)
	return decodePack(header, data)
}

// Save writes the modules of p that keep accepts, if p has changed, and reports whether it had.
// Trim should follow.
func (s *Store) Save(name Name, p *Pack, keep func(module string) bool) bool {
	if s == nil || !p.dirty || os.MkdirAll(s.dir, 0o777) != nil {
		return false
	}
	path, header := s.locate(name)
	if name.Single && p.stored { // to rename over a file makes ext4 write the new one to disk at once
		_ = os.Remove(path)
	}
	var size int64
	_ = atomicfile.Stream(path, func(f *os.File) (err error) {
		p.encode(header, keep, func(piece []byte) {
			if size += int64(len(piece)); err == nil {
				_, err = f.Write(piece)
			}
		})
		return err
	})
	p.stored, s.grown = true, s.grown || !name.Single || size > s.slot()
	return true
}

// slot is the room that is set aside for each pack of a single file, so that saving a small one needs no look at the sizes of the others.
func (s *Store) slot() int64 { return s.limit / singlesShare / maxSingles }

// Trim evicts the packs used longest ago, and what killed runs have left half written.
func (s *Store) Trim() {
	names, _ := ownNames(s.dir)
	singles, halves := 0, 0
	for _, name := range names {
		if isSingle(name) {
			singles++
		} else if !strings.HasSuffix(name, packSuffix) {
			halves++
		}
	}
	if !s.grown && singles <= maxSingles && halves == 0 {
		return
	}
	s.grown = false
	var packs []fs.FileInfo
	for _, name := range names {
		if info, err := os.Lstat(filepath.Join(s.dir, name)); err == nil {
			packs = append(packs, info)
		}
	}
	slices.SortFunc(packs, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	total := maxSingles * s.slot()
	room := map[bool]int{false: maxPacks, true: maxSingles}
	if singles > maxSingles {
		room[true] -= spareSingles
	}
	for _, info := range packs {
		single, size := isSingle(info.Name()), info.Size()
		if single {
			size = max(size-s.slot(), 0)
		}
		abandoned := !strings.HasSuffix(info.Name(), packSuffix) && time.Since(info.ModTime()) > time.Hour
		if abandoned || room[single] == 0 || total+size > s.limit {
			_ = os.Remove(filepath.Join(s.dir, info.Name()))
			continue
		}
		total += size
		room[single]--
	}
}

func isSingle(name string) bool { return strings.HasSuffix(name, singleMark+packSuffix) }

// ownNames returns the names of the packs in dir, whole or not.
func ownNames(dir string) ([]string, error) {
	f, err := os.Open(dir + string(filepath.Separator)) // the separator keeps a pipe from being opened
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	names, err := f.Readdirnames(0)
	return slices.DeleteFunc(names, func(name string) bool { return !strings.Contains(name, packSuffix) }), err
}

// Clean removes all that delc has put in dir.
func Clean(dir string) error {
	names, err := ownNames(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, name := range names {
		err = errors.Join(err, os.RemoveAll(filepath.Join(dir, name)))
	}
	return errors.Join(err, os.RemoveAll(filepath.Join(dir, gitFolder)))
}
