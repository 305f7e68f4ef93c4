package modules

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"delc/modules/internal/bazel"
	"delc/modules/internal/codec"
	"delc/modules/internal/unit"
)

// built writes a workspace, and runs its steps in order as Bazel would.
func built(t *testing.T, opts Options) *Workspace {
	t.Helper()
	dir := t.TempDir()
	r, _ := WriteWorkspace(t.Context(), dir, "testdata/Sample.del", opts)
	proved(t, r)
	w, err := OpenWorkspace(dir, "test")
	if err != nil {
		t.Fatal(err)
	}
	var done []string
	for _, m := range w.plan.Modules {
		step := Step{Release: "test", Package: Unescape(m.Package), Name: Unescape(m.Name), Imports: map[string]string{}, Indirect: done,
			Source: filepath.Join(dir, filepath.Dir(m.Target), "src", filepath.Base(m.Target)+".src"), Output: filepath.Join(dir, m.Target)}
		for name, target := range m.Imports {
			step.Imports[Unescape(name)] = filepath.Join(dir, target+unit.InterfaceFile)
		}
		proved(t, step.Check(t.Context(), Options{Fuel: m.Fuel}))
		done = append(done, step.Output+unit.InterfaceFile)
	}
	return w
}

func TestStepsGiveTheVerdictOfCheck(t *testing.T) {
	dir := workspace(t, map[string]string{
		"app/dep.toml": "package.name = \"app\"\ndependencies.lib = { path = \"../lib\", prefix = \"L\" }",
		"app/Main.del": "import L.Lib\nimport Std.Axioms\ntheorem uses : Nat := wrapped\nlet pending : 1 = 2 := undef\n" +
			"let f (n : Nat) : Nat := elim n { _ := 0 ; zero := 1 }",
		"lib/dep.toml": "package.name = \"lib\"",
		"lib/Lib.del":  "axiom oracle : Nat\ntheorem wrapped : Nat := oracle",
	})
	for _, c := range []struct {
		opts Options
		want Status
	}{
		{Options{}, Wrong},
		{Options{AllowUndef: true}, Wrong},
		{Options{AllowUndef: true, AllowAxioms: []string{"L.Lib.oracle"}, Fuel: 5000}, Proved},
		{Options{AllowUndef: true, AllowAxioms: []string{"L.Lib.oracle"}, DenyWarnings: true}, Wrong},
	} {
		c.opts.Dir = filepath.Join(dir, "app")
		direct, stepped := Check(t.Context(), c.opts), built(t, c.opts).Verdict(t.Context(), false)
		if direct.Status != c.want || stepped.Status != c.want || rendered(stepped) != rendered(direct) {
			t.Errorf("check gives %d:\n%s\nthe steps give %d:\n%s", direct.Status, rendered(direct), stepped.Status, rendered(stepped))
		}
	}
}

// With a second core, the kernel runs beside the elaborator in a module of this size.
func TestStepBytesDoNotDependOnJobs(t *testing.T) {
	var text strings.Builder
	for i := 0; text.Len() < 2*pipelineFrom; i++ {
		fmt.Fprintf(&text, "let rec f%d (n : Nat) : Nat := elim n { zero := 0 ; suc k := suc (f%[1]d k) }\n"+
			"axiom a%[1]d : Nat\ntheorem t%[1]d : f%[1]d 3 = 3 := let n := a%[1]d in refl\n", i)
	}
	outputs := func(jobs int) (files [3]string) {
		dir := workspace(t, map[string]string{"Big.del": text.String()})
		step := Step{Release: "test", Name: "Big", Source: filepath.Join(dir, "Big.del"), Output: filepath.Join(dir, "out")}
		proved(t, step.Check(t.Context(), Options{Jobs: jobs}))
		for i, kind := range []string{unit.InterfaceFile, unit.FactsFile, unit.TermsFile} {
			data, err := os.ReadFile(step.Output + kind)
			if err != nil {
				t.Fatal(err)
			}
			files[i] = string(data)
		}
		return files
	}
	if outputs(1) != outputs(4) {
		t.Error("the outputs differ")
	}
}

func TestVerdictRefusesOutputsOfAnotherText(t *testing.T) {
	dir := workspace(t, map[string]string{"dep.toml": `package.name = "p"`, "Main.del": "theorem t : 1 = 1 := refl"})
	w := built(t, Options{Dir: dir})
	proved(t, w.Verdict(t.Context(), false))
	write(t, filepath.Join(dir, "Main.del"), "theorem t : 1 = 2 := refl")
	if r := w.Verdict(t.Context(), false); r.Status != Invalid || !strings.Contains(rendered(r), "made from another source") {
		t.Errorf("status %d:\n%s", r.Status, rendered(r))
	}
}

// Whoever can write to a cache can put a false proof under a true key. Only the replay tells.
func TestReplayCatchesPoisonedOutputs(t *testing.T) {
	dir := workspace(t, map[string]string{"dep.toml": `package.name = "p"`, "Main.del": "theorem t : 77 = 77 := refl"})
	w := built(t, Options{Dir: dir})
	replay := func() *Result {
		data, err := proved(t, w.Verdict(t.Context(), true)).Export()
		if err != nil {
			t.Fatal(err)
		}
		r, _ := Verify(t.Context(), "terms", data, w.Options)
		return r
	}
	proved(t, replay())

	files, prefix, key := w.Options.built.files, filepath.Join(w.dir, "modules/Main"), w.Verdict(t.Context(), false).Modules[0].key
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
	if r := replay(); r.Status != Wrong || !strings.Contains(rendered(r), "the kernel refuses Main.t") {
		t.Errorf("status %d:\n%s", r.Status, rendered(r))
	}

	whole, err := os.ReadFile(prefix + unit.FactsFile)
	if err := errors.Join(err, os.WriteFile(prefix+unit.FactsFile, whole[:len(whole)-1], 0o666)); err != nil {
		t.Fatal(err)
	}
	if r := w.Verdict(t.Context(), false); r.Status != Invalid || !strings.Contains(rendered(r), "damaged") {
		t.Errorf("status %d:\n%s", r.Status, rendered(r))
	}
}

func TestTargetsAreDistinctAndPlain(t *testing.T) {
	long := strings.Repeat("字", 80)
	seen := map[string]bool{}
	for _, name := range []string{"", ".", "..", "all", "~all", "BUILD", "a b", "a+20b", "a%20b", `"$(x)\`, "a:b", "a\nb", "\xff", long, long + "x"} {
		target := bazel.Target(false, name, name)
		if seen[target] || filepath.ToSlash(filepath.Clean(target)) != target || strings.Count(target, "/") != 2 || len(target) > 255 ||
			strings.ContainsAny(target, " \"$(\\:\n%") {
			t.Errorf("%q has the target %q", name, target)
		}
		if seen[target] = true; Unescape(bazel.Escape(name)) != name {
			t.Errorf("%q does not survive its escapes", name)
		}
	}
}
