//go:build external

package editors

import (
	"archive/zip"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// sources hides what an earlier build has left in the checkout.
type sources struct{ fs.FS }

func (s sources) ReadDir(name string) (kept []fs.DirEntry, err error) {
	entries, err := fs.ReadDir(s.FS, name)
	for _, e := range entries {
		if e.Name() != "node_modules" && e.Name() != "out" && e.Name() != "del.vsix" {
			kept = append(kept, e)
		}
	}
	return kept, err
}

func TestExtensionPacksAndWorks(t *testing.T) {
	dir := t.TempDir()
	if err := os.CopyFS(dir, sources{os.DirFS("vscode")}); err != nil {
		t.Fatal(err)
	}
	for _, script := range []string{"package", "lint", "test"} { // packing checks the types
		npm := exec.CommandContext(t.Context(), "npm", "run", script)
		npm.Dir = dir
		if out, err := npm.CombinedOutput(); err != nil {
			t.Fatalf("npm run %s: %v\n%s", script, err, out)
		}
	}
	vsix, err := zip.OpenReader(filepath.Join(dir, "del.vsix"))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = vsix.Close() }()
	for _, name := range []string{"package.json", "out/extension.js", "syntaxes/del.tmLanguage.json", "syntaxes/markdown.tmLanguage.json", "language-configuration.json"} {
		if content, err := fs.ReadFile(vsix, "extension/"+name); len(content) == 0 {
			t.Errorf("the package lacks %s: %v", name, err)
		}
	}
}

func TestLockFileNamesNoRegistry(t *testing.T) {
	lock, err := os.ReadFile("vscode/package-lock.json")
	if err != nil {
		t.Fatal(err)
	}
	if strings.Contains(string(lock), `"resolved"`) {
		t.Error("package-lock.json says where packages came from; write it again with .npmrc in place")
	}
}
