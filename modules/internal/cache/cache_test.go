package cache

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func save(s *Store, name string, size int) {
	p := s.Load(Name{Of: name})
	p.Put("M", Key{1}, [][]byte{make([]byte, size)})
	s.Save(Name{Of: name}, p, func(string) bool { return true })
	s.Trim()
}

func holds(s *Store, name string) bool { return s.Load(Name{Of: name}).Get("M", Key{1}) != nil }

func TestAnotherBinaryMisses(t *testing.T) {
	mine := Open(t.TempDir(), 0)
	other := &Store{dir: mine.dir, binary: "another binary", limit: mine.limit}
	save(other, "p", 10)
	from, _ := other.locate(Name{Of: "p"})
	to, _ := mine.locate(Name{Of: "p"})
	if !holds(other, "p") || holds(mine, "p") || os.Rename(from, to) != nil || holds(mine, "p") {
		t.Error("a pack must serve the binary that wrote it, and no other")
	}
}

func TestSizeIsBounded(t *testing.T) {
	s := Open(t.TempDir(), 3500)
	for i := range 10 {
		save(s, fmt.Sprint(i), 1000)
		path, _ := s.locate(Name{Of: fmt.Sprint(i)})
		if when := time.Now().Add(time.Duration(i-20) * time.Minute); os.Chtimes(path, when, when) != nil {
			t.Fatalf("pack %d is gone at once", i)
		}
	}
	for i := range 10 {
		if got := holds(s, fmt.Sprint(i)); got != (i >= 7) {
			t.Errorf("pack %d: kept is %v", i, got)
		}
	}
}

func TestSingleFilesDoNotCrowdOutPackages(t *testing.T) {
	s := Open(t.TempDir(), 0)
	save(s, "p", 10)
	for i := range maxSingles + 5 {
		path, _ := s.locate(Name{Of: fmt.Sprint(i), Single: true})
		if err := os.WriteFile(path, nil, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	s.Trim()
	if left, _ := os.ReadDir(s.dir); len(left) != maxSingles-spareSingles+1 || !holds(s, "p") {
		t.Errorf("%d files are left, and the package's is among them: %v", len(left), holds(s, "p"))
	}
}

func TestSingleFilesStayWithinTheLimit(t *testing.T) {
	const limit = 2 << 20
	s := Open(t.TempDir(), limit)
	save(s, "p", limit*3/4)
	for i := range 60 {
		name, p := Name{Of: fmt.Sprint(i), Single: true}, &Pack{}
		p.Put("M", Key{1}, [][]byte{make([]byte, i%2*largePart)}) // every other one fits its slot
		s.Save(name, p, func(string) bool { return true })
		s.Trim()
		var total int64
		left, _ := os.ReadDir(s.dir)
		for _, e := range left {
			info, _ := e.Info()
			total += info.Size()
		}
		if got := s.Load(name).Get("M", Key{1}); total > limit || len(got) != 1 || len(got[0]) != i%2*largePart {
			t.Fatalf("after file %d, the cache has %d bytes, and %d parts of it", i, total, len(got))
		}
	}
}

func TestPackKeepsRecentVersionsOfExistingModules(t *testing.T) {
	s, p := Open(t.TempDir(), 0), &Pack{}
	for i := range byte(versions + 1) {
		p.Put("M", Key{i}, [][]byte{{i}})
	}
	p.Put("Deleted", Key{}, [][]byte{{0}})
	s.Save(Name{Of: "p"}, p, func(module string) bool { return module == "M" })
	p = s.Load(Name{Of: "p"})
	if p.Get("Deleted", Key{}) != nil || p.Get("M", Key{0}) != nil || p.Get("M", Key{1}) == nil || p.Get("M", Key{versions})[0][0] != versions {
		t.Errorf("the pack holds %v", p.modules)
	}
}

func TestCleanSparesOtherFiles(t *testing.T) {
	s := Open(t.TempDir(), 0)
	save(s, "p", 10)
	for _, dir := range []string{Checkout(s.dir, "abc"), filepath.Join(s.dir, "git")} {
		if err := os.MkdirAll(dir, 0o777); err != nil {
			t.Fatal(err)
		}
	}
	err := Clean(s.dir)
	if left, _ := os.ReadDir(s.dir); err != nil || len(left) != 1 || left[0].Name() != "git" {
		t.Errorf("left %v, %v", left, err)
	}
}

func TestBuildID(t *testing.T) {
	for head, want := range map[string]string{
		"\x04\x00\x00\x00\x07\x00\x00\x00\x04\x00\x00\x00Go\x00\x00a/b/c/d\x00": "a/b/c/d",
		"\x04\x00\x00\x00\x09\x00\x00\x00\x04\x00\x00\x00Go\x00\x00a/b/c/d":     "",
		"MZ\xff Go build ID: \"a/b/c/d\"\n":                                     "a/b/c/d",
		"MZ\xff Go build ID: \"redacted\"\n":                                    "",
	} {
		if got := buildID([]byte(head)); got != want {
			t.Errorf("%q: got %q, want %q", head, got, want)
		}
	}
	if id := binaryID(); strings.Count(id, "/") != 3 {
		t.Errorf("this binary's ID is %q, so each run would hash all of it", id)
	}
}
