package doc

import (
	"context"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func siteOf(files map[string]string) *Site {
	s := &Site{files: map[string][]byte{}}
	for name, text := range files {
		s.files[name] = []byte(text)
	}
	return s
}

// contents returns the files under dir, but for the ledger, and "/" for each empty folder.
func contents(dir string) map[string]string {
	files := map[string]string{}
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, d fs.DirEntry, _ error) error {
		if path := filepath.Join(dir, name); d.Type().IsRegular() && d.Name() != ledgerName {
			files[name] = string(must(os.ReadFile(path)))
		} else if d.IsDir() && len(must(os.ReadDir(path))) == 0 {
			files[name] = "/"
		}
		return nil
	})
	return files
}

func TestWriteKeepsWhatIsNotItsOwn(t *testing.T) {
	dir := t.TempDir()
	writeFiles(t, dir, map[string]string{"notes.html": "mine", "a/mine.html": "mine"})
	must(siteOf(map[string]string{"index.html": "1", "a/old.html": "1", "b/c/old.html": "1", "edited.html": "1"}).Write(t.Context(), dir))
	writeFiles(t, dir, map[string]string{"edited.html": "mine"})
	same(t, "kept", must(siteOf(map[string]string{"index.html": "2"}).Write(t.Context(), dir)), []string{filepath.Join(dir, "edited.html")})
	want := map[string]string{"notes.html": "mine", "a/mine.html": "mine", "edited.html": "mine", "index.html": "2"}
	same(t, "files", contents(dir), want)

	writeFiles(t, dir, map[string]string{"index.html": "mine"})
	want["index.html"] = "mine"
	for _, name := range []string{"notes.html", "index.html", "a", "notes.html/x.html"} {
		_, err := siteOf(map[string]string{name: "3", "0.html": "3"}).Write(t.Context(), dir)
		if err == nil || !strings.Contains(err.Error(), filepath.Join(dir, name)) {
			t.Errorf("writing %s: %v", name, err)
		}
		same(t, "after a refusal", contents(dir), want)
	}
}

func TestWriteRecoversFromAnInterruption(t *testing.T) {
	dir := t.TempDir()
	must(siteOf(map[string]string{"a.html": "1", "b.html": "1"}).Write(t.Context(), dir))
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := siteOf(map[string]string{"a.html": "2", "b.html": "2", "c.html": "2"}).Write(ctx, dir); err == nil {
		t.Fatal("it went on")
	}
	writeFiles(t, dir, map[string]string{"a.html": "2", "c.html": "2"}) // as far as it might have got
	want := map[string]string{"a.html": "3", "b.html": "3"}
	must(siteOf(want).Write(t.Context(), dir))
	same(t, "files", contents(dir), want)
}

func TestWriteStaysInItsFolder(t *testing.T) {
	dir := t.TempDir()
	out, listed := filepath.Join(dir, "out"), digest([]byte("mine"))+" "
	want := map[string]string{"x.html": "mine", "out/Main.del": "mine"}
	writeFiles(t, dir, want)
	writeFiles(t, out, map[string]string{ledgerName: ledgerHeader + listed + "../x.html\n" + listed + filepath.Join(dir, "x.html") + "\n" + listed + "Main.del\n"})
	must(siteOf(nil).Write(t.Context(), out))
	same(t, "with a forged ledger", contents(dir), want)

	if os.Symlink(dir, filepath.Join(out, "api")) != nil || os.Symlink("missing", filepath.Join(out, "link.html")) != nil {
		t.Skip("no symbolic links here")
	}
	for _, name := range []string{"api/new.html", "link.html"} {
		if _, err := siteOf(map[string]string{name: "1"}).Write(t.Context(), out); err == nil {
			t.Errorf("%s was written through a link", name)
		}
	}
	writeFiles(t, out, map[string]string{ledgerName: "mine"})
	if _, err := siteOf(nil).Write(t.Context(), out); err == nil {
		t.Error("a file with the ledger's name was replaced")
	}
	same(t, "with links", contents(dir), want)
}
