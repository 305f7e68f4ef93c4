// Package modtest helps the tests of the packages under modules to write sources and read verdicts.
package modtest

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"delc/modules/engine"
)

// Workspace writes the files into a new folder, and gives the test a cache of its own.
func Workspace(t testing.TB, files map[string]string) string {
	t.Helper()
	t.Setenv("DELC_CACHE", t.TempDir())
	dir := t.TempDir()
	for name, text := range files {
		Write(t, filepath.Join(dir, name), text)
	}
	return dir
}

// Write writes a file, and the folders above it.
func Write(t testing.TB, path, text string) {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(text), 0o666)); err != nil {
		t.Fatal(err)
	}
}

// Rendered returns the diagnostics as the command line shows them.
func Rendered(r *engine.Result) string {
	var b strings.Builder
	r.WriteDiagnostics(&b, false)
	return b.String()
}

// Proved returns r, and ends the test unless r is proved.
func Proved(t testing.TB, r *engine.Result) *engine.Result {
	t.Helper()
	if r.Status != engine.Proved {
		t.Fatalf("status %d:\n%s", r.Status, Rendered(r))
	}
	return r
}
