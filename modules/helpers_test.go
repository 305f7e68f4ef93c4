package modules

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// workspace writes the files into a new folder, and gives the test a cache of its own.
func workspace(t testing.TB, files map[string]string) string {
	t.Helper()
	t.Setenv("DELC_CACHE", t.TempDir())
	dir := t.TempDir()
	for name, text := range files {
		write(t, filepath.Join(dir, name), text)
	}
	return dir
}

func write(t testing.TB, path, text string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666)); err != nil {
		t.Fatal(err)
	}
}

func rendered(r *Result) string {
	var b strings.Builder
	r.WriteDiagnostics(&b, false)
	return b.String()
}

func proved(t testing.TB, r *Result) *Result {
	t.Helper()
	if r.Status != Proved {
		t.Fatalf("status %d:\n%s", r.Status, rendered(r))
	}
	return r
}

// rechecked lists the modules that the cache did not supply.
func rechecked(r *Result) string {
	var names []string
	for _, m := range r.Modules {
		if !m.Cached {
			names = append(names, m.Name)
		}
	}
	return strings.Join(names, " ")
}
