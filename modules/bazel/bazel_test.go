package bazel

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"delc/modules/engine"
	"delc/modules/evidence"
	layout "delc/modules/internal/bazel"
	"delc/modules/internal/codec"
	"delc/modules/internal/modtest"
	"delc/modules/internal/unit"
)

// built writes a workspace, and runs its steps in order as Bazel would.
func built(t *testing.T, opts engine.Options) *Workspace {
	t.Helper()
	dir := t.TempDir()
	r, _ := WriteWorkspace(t.Context(), dir, "bazel.go", opts)
	modtest.Proved(t, r)
	w, err := OpenWorkspace(dir, "test")
	if err != nil {
		t.Fatal(err)
	}
	var done []string
	for _, m := range w.plan.Modules {
		step := engine.Step{Release: "test", Package: Unescape(m.Package), Name: Unescape(m.Name), Imports: map[string]string{}, Indirect: done,
			Source: filepath.Join(dir, filepath.Dir(m.Target), "src", filepath.Base(m.Target)+".src"), Output: filepath.Join(dir, m.Target)}
		for name, target := range m.Imports {
			step.Imports[Unescape(name)] = filepath.Join(dir, target+unit.InterfaceFile)
		}
		modtest.Proved(t, step.Check(t.Context(), engine.Options{Fuel: m.Fuel}))
		done = append(done, step.Output+unit.InterfaceFile)
	}
	return w
}

func TestStepsGiveTheVerdictOfCheck(t *testing.T) {
	dir := modtest.Workspace(t, map[string]string{
		"app/dep.toml": "package.name = \"app\"\ndependencies.lib = { path = \"../lib\", prefix = \"L\" }",
		"app/Main.del": "import L.Lib\nimport Std.Axioms\ntheorem uses : Nat := wrapped\nlet pending : 1 = 2 := undef\n" +
			"let f (n : Nat) : Nat := elim n { _ := 0 ; zero := 1 }",
		"lib/dep.toml": "package.name = \"lib\"",
		"lib/Lib.del":  "axiom oracle : Nat\ntheorem wrapped : Nat := oracle",
	})
	for _, c := range []struct {
		opts engine.Options
		want engine.Status
	}{
		{engine.Options{}, engine.Wrong},
		{engine.Options{AllowUndef: true}, engine.Wrong},
		{engine.Options{AllowUndef: true, AllowAxioms: []string{"L.Lib.oracle"}, Fuel: 5000}, engine.Proved},
		{engine.Options{AllowUndef: true, AllowAxioms: []string{"L.Lib.oracle"}, DenyWarnings: true}, engine.Wrong},
	} {
		c.opts.Dir = filepath.Join(dir, "app")
		direct, stepped := engine.Check(t.Context(), c.opts), built(t, c.opts).Verdict(t.Context(), false)
		if direct.Status != c.want || stepped.Status != c.want || modtest.Rendered(stepped) != modtest.Rendered(direct) {
			t.Errorf("check gives %d:\n%s\nthe steps give %d:\n%s", direct.Status, modtest.Rendered(direct), stepped.Status, modtest.Rendered(stepped))
		}
	}
}

func TestInstancesReachAStepThroughItsIndirectImports(t *testing.T) {
	dir := modtest.Workspace(t, map[string]string{
		"dep.toml":      `package.name = "p"`,
		"Class.del":     "class Usual (A : Set) : Set := usually { usual : A }",
		"Instances.del": "import Class\ninstance _ : Usual Nat := usually 2\nvariable (n : Nat) in { let same : Nat := n }",
		"Between.del":   "import Instances\npublic import Class (usual as default)",
		"Main.del":      "import Between\ntheorem t : (default : Nat) = 2 := refl",
	})
	modtest.Proved(t, built(t, engine.Options{Dir: dir}).Verdict(t.Context(), false))
}

func TestVerdictRefusesOutputsOfAnotherText(t *testing.T) {
	dir := modtest.Workspace(t, map[string]string{"dep.toml": `package.name = "p"`, "Main.del": "theorem t : 1 = 1 := refl"})
	w := built(t, engine.Options{Dir: dir})
	modtest.Proved(t, w.Verdict(t.Context(), false))
	modtest.Write(t, filepath.Join(dir, "Main.del"), "theorem t : 1 = 2 := refl")
	if r := w.Verdict(t.Context(), false); r.Status != engine.Invalid || !strings.Contains(modtest.Rendered(r), "made from another source") {
		t.Errorf("status %d:\n%s", r.Status, modtest.Rendered(r))
	}
}

// Whoever can write to a cache can put a false proof under a true key. Only the replay tells.
func TestReplayCatchesPoisonedOutputs(t *testing.T) {
	dir := modtest.Workspace(t, map[string]string{"dep.toml": `package.name = "p"`, "Main.del": "theorem t : 77 = 77 := refl"})
	w := built(t, engine.Options{Dir: dir})
	replay := func() *engine.Result {
		data, err := evidence.Export(modtest.Proved(t, w.Verdict(t.Context(), true)))
		if err != nil {
			t.Fatal(err)
		}
		r, _ := evidence.Verify(t.Context(), "terms", data, w.Options)
		return r
	}
	modtest.Proved(t, replay())

	files, prefix := unit.Files{Release: "test"}, filepath.Join(w.dir, "modules/Main")
	whole, err := os.ReadFile(prefix + unit.FactsFile)
	if err != nil {
		t.Fatal(err)
	}
	_, keyed, _ := bytes.Cut(whole, []byte("\n"))
	key := [sha256.Size]byte(keyed)
	u, err := files.Read(prefix, key, true)
	if err != nil {
		t.Fatal(err)
	}
	var numeral codec.Writer
	numeral.Bytes([]byte{77})
	u.Interface[strings.LastIndex(string(u.Interface), string(numeral.Buf))+1] = 78
	u.Hash = sha256.Sum256(u.Interface)
	if err := files.Write(prefix, key, u); err != nil {
		t.Fatal(err)
	}
	if r := replay(); r.Status != engine.Wrong || !strings.Contains(modtest.Rendered(r), "the kernel refuses Main.t") {
		t.Errorf("status %d:\n%s", r.Status, modtest.Rendered(r))
	}

	whole, err = os.ReadFile(prefix + unit.FactsFile)
	if err := errors.Join(err, os.WriteFile(prefix+unit.FactsFile, whole[:len(whole)-1], 0o666)); err != nil {
		t.Fatal(err)
	}
	if r := w.Verdict(t.Context(), false); r.Status != engine.Invalid || !strings.Contains(modtest.Rendered(r), "damaged") {
		t.Errorf("status %d:\n%s", r.Status, modtest.Rendered(r))
	}
}

func TestTargetsAreDistinctAndPlain(t *testing.T) {
	long := strings.Repeat("字", 80)
	seen := map[string]bool{}
	for _, name := range []string{"", ".", "..", "all", "~all", "BUILD", "a b", "a+20b", "a%20b", `"$(x)\`, "a:b", "a\nb", "\xff", long, long + "x"} {
		target := layout.Target(false, name, name)
		if seen[target] || filepath.ToSlash(filepath.Clean(target)) != target || strings.Count(target, "/") != 2 || len(target) > 255 ||
			strings.ContainsAny(target, " \"$(\\:\n%") {
			t.Errorf("%q has the target %q", name, target)
		}
		if seen[target] = true; Unescape(layout.Escape(name)) != name {
			t.Errorf("%q does not survive its escapes", name)
		}
	}
}
