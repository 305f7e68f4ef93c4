package packages

import (
	"os"
	"path/filepath"
	"testing"

	"delc/modules/engine"
	"delc/modules/internal/modtest"
)

func TestInitMakesAProvedPackageOnce(t *testing.T) {
	dir := filepath.Join(modtest.Workspace(t, nil), "fresh")
	if name, err := Init(dir); name != "fresh" || err != nil {
		t.Fatalf("Init gives %q, %v", name, err)
	}
	modtest.Proved(t, engine.Check(t.Context(), engine.Options{Dir: dir}))
	if _, err := Init(dir); err == nil {
		t.Error("a second Init overwrote the package")
	}
}

func TestAddChangesTheManifestOnlyIfItWorks(t *testing.T) {
	const before = "package.name = \"app\"\n"
	dir := modtest.Workspace(t, map[string]string{"app/dep.toml": before, "app/inner/Main.del": "import L.Lib\nlet n : Nat := one",
		"lib/dep.toml": "package.name = \"lib\"", "lib/Lib.del": "let one : Nat := 1"})
	opts := engine.Options{Dir: filepath.Join(dir, "app", "inner")}
	r := Add(t.Context(), opts, Dependency{Name: "lib", Path: "../../missing"})
	if text, _ := os.ReadFile(filepath.Join(dir, "app", "dep.toml")); r.Status != engine.Invalid || string(text) != before {
		t.Errorf("a missing dependency gave status %d, and the manifest %q", r.Status, text)
	}
	modtest.Proved(t, Add(t.Context(), opts, Dependency{Name: "lib", Path: "../../lib", Prefix: "L"}))
	modtest.Proved(t, engine.Check(t.Context(), opts))
}

func TestAffects(t *testing.T) {
	dir := modtest.Workspace(t, map[string]string{"src/notes.txt": ""})
	for name, want := range map[string]bool{"A.del": true, "dep.toml": true, "dep.lock": true, "src": true, "removed": true,
		"src/notes.txt": false, ".A.del": false} {
		if Affects(filepath.Join(dir, name)) != want {
			t.Errorf("%s: want %v", name, want)
		}
	}
}
