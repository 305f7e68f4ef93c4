package evidence

import (
	"crypto/sha256"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"delc/internal/core"
	"delc/modules/engine"
	"delc/modules/internal/codec"
	"delc/modules/internal/modtest"
)

func lenient(t testing.TB) engine.Options {
	return engine.Options{Dir: t.TempDir(), AllowAxioms: []string{"Sample.oracle"}, AllowUndef: true, Fuel: 100_000}
}

func version1(t testing.TB) []byte {
	data, err := os.ReadFile("testdata/version1.core")
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// resealed gives content the checksum that lets it through to the reader and the kernel.
func resealed(content []byte) []byte {
	sum := sha256.Sum256(content)
	return slices.Concat(content, sum[:])
}

// The file is never to be written again: it shows that old exports stay readable.
func TestVersion1StillVerifies(t *testing.T) {
	r, declarations := Verify(t.Context(), "file", version1(t), lenient(t))
	if modtest.Proved(t, r); declarations < 12 || r.Axioms != 1 || r.Undefs != 1 {
		t.Errorf("%d declarations, %d axioms, %d undefs", declarations, r.Axioms, r.Undefs)
	}
	if x, err := codec.DecodeExport(version1(t)); err != nil || !slices.Equal(x.Encode(), version1(t)) {
		t.Errorf("the file is not written as it was read: %v", err)
	}
}

func TestExportedCasesVerify(t *testing.T) {
	paths, _ := filepath.Glob("../../tests/cases/developments/*.del")
	for _, path := range append(paths, "testdata/Sample.del") {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		opts := lenient(t)
		opts.Dir, opts.Paths = modtest.Workspace(t, map[string]string{"Sample.del": string(text)}), []string{"Sample.del"}
		opts.Proofs, opts.NoCache, opts.Fuel = true, true, 0
		data, err := Export(modtest.Proved(t, engine.Check(t.Context(), opts)))
		if err != nil {
			t.Fatal(err)
		}
		if r, _ := Verify(t.Context(), "file", data, opts); r.Status != engine.Proved {
			t.Errorf("%s:\n%s", path, modtest.Rendered(r))
		}
	}
}

func TestDamagedExportIsRefused(t *testing.T) {
	whole, opts := version1(t), lenient(t)
	for i := range whole {
		flipped := slices.Clone(whole)
		flipped[i] ^= 1 << (i % 8)
		for _, data := range [][]byte{flipped, whole[:i]} {
			if r, _ := Verify(t.Context(), "file", data, opts); r.Status != engine.Invalid {
				t.Fatalf("damage at byte %d gave status %d", i, r.Status)
			}
		}
	}
}

func TestForgedExportIsRefused(t *testing.T) {
	for name, c := range map[string]struct {
		forge func(x *codec.Export, named func(string) *core.Global)
		says  string
	}{
		"a false statement": {func(_ *codec.Export, named func(string) *core.Global) {
			named("sum").Type = &core.App{Fun: core.Eq, Args: []core.Term{core.Nat, &core.Num{}, &core.Num{N: core.Small(1)}}}
		}, "refuses Sample.sum"},
		"circular proof": {func(_ *codec.Export, named func(string) *core.Global) {
			named("sum").Body, named("sum").Rec = named("sum"), true
		}, "error[termination]"},
		"false fast arithmetic": {func(_ *codec.Export, named func(string) *core.Global) { named("even").Fast.Op = 1 }, "refuses Sample.even"},
		"use before checking":   {func(x *codec.Export, _ func(string) *core.Global) { slices.Reverse(x.Groups) }, "refuses"},
		"two axioms of one name": {func(x *codec.Export, named func(string) *core.Global) {
			twin := *named("oracle")
			x.Groups = append(x.Groups, []*core.Global{&twin})
		}, "several axioms"},
		"a failed declaration": {func(_ *codec.Export, named func(string) *core.Global) { named("sum").Kind = core.Failed }, "damaged"},
	} {
		x, err := codec.DecodeExport(version1(t))
		if err != nil {
			t.Fatal(err)
		}
		all := slices.Concat(x.Groups...)
		c.forge(x, func(name string) *core.Global {
			return all[slices.IndexFunc(all, func(g *core.Global) bool { return g.Name == name })]
		})
		if r, _ := Verify(t.Context(), "file", x.Encode(), lenient(t)); r.Status == engine.Proved || !strings.Contains(modtest.Rendered(r), c.says) {
			t.Errorf("%s: status %d\n%s", name, r.Status, modtest.Rendered(r))
		}
	}
}

// Each forgery is well typed, so only the comparison with the built-in library can refuse it.
func TestExportCannotReplaceStd(t *testing.T) {
	const logic = "data Empty : Set { oops : Empty }\ndata Dec {a : Level} (A : Set a) : Set a { yes : A -> Dec A }\n"
	relabel := func(id core.Module, visible string) func(*codec.Export) {
		return func(x *codec.Export) {
			for _, g := range slices.Concat(x.Groups...) {
				if g.Module.Name == "Fake" {
					g.Module = &id
				}
			}
			x.Visible[id] = visible
		}
	}
	std := func(name string) core.Module { return core.Module{Package: "std", Name: name} }
	for name, c := range map[string]struct {
		fake, main string
		forge      func(*codec.Export)
		says       string
	}{
		"a datatype": {logic, "theorem absurd : Empty := oops", relabel(std("Std.Logic"), "Std.Logic"), "Std.Logic.Empty is not"},
		"a definition": {"let (+) (m n : Nat) : Nat := 0", "theorem odd : 1 + 1 = 0 := refl",
			relabel(std("Std.Nat"), "Std.Nat"), "Std.Nat.+ is not"},
		"a theorem":      {"theorem sym : 0 = 0 := refl", "theorem t : 0 = 0 := sym", relabel(std("Std.Eq"), "Std.Eq"), "Std.Eq.sym is not"},
		"a new name":     {"let extra : Nat := 0", "let n : Nat := extra", relabel(std("Std.Nat"), "Std.Nat"), "Std.Nat.extra is not"},
		"a new module":   {"let extra : Nat := 0", "let n : Nat := extra", relabel(std("Std.New"), "Std.New"), "Std.New.extra is not"},
		"a hidden name":  {logic, "theorem absurd : Empty := oops", relabel(std("Std.Logic"), ""), "Std.Logic.Empty is not"},
		"a visible name": {logic, "theorem absurd : Empty := oops", relabel(core.Module{Package: "p", Name: "L"}, "Std.Logic"), "Std.Logic.Empty is not"},
		"an undef for an axiom": {"theorem funext : 0 = 1 := undef", "theorem absurd : 0 = 1 := funext",
			relabel(std("Std.Axioms"), "Std.Axioms"), "Std.Axioms.funext.undef is not"},
		"what an axiom's statement uses": {logic, "axiom excluded_middle {a : Level} (A : Set a) : Dec A", func(x *codec.Export) {
			axioms := std("Std.Axioms")
			x.Groups[len(x.Groups)-1][0].Module, x.Visible[axioms] = &axioms, axioms.Name
		}, "Std.Axioms.excluded_middle does not have the statement"},
	} {
		opts := engine.Options{Dir: modtest.Workspace(t, map[string]string{"Fake.del": c.fake, "Main.del": "import Fake\n" + c.main}), Paths: []string{"Main.del"},
			AllowAxioms: []string{"Main.excluded_middle", "Std.Axioms.excluded_middle"}, AllowUndef: true, NoCache: true, Tools: engine.Tools{Proofs: true}}
		data, err := Export(modtest.Proved(t, engine.Check(t.Context(), opts)))
		if err != nil {
			t.Fatal(err)
		}
		honest, _ := Verify(t.Context(), "file", data, opts)
		modtest.Proved(t, honest)
		x, err := codec.DecodeExport(data)
		if err != nil {
			t.Fatal(err)
		}
		c.forge(x)
		if r, _ := Verify(t.Context(), "file", x.Encode(), opts); r.Status != engine.Wrong || !strings.Contains(modtest.Rendered(r), c.says) {
			t.Errorf("%s: status %d\n%s", name, r.Status, modtest.Rendered(r))
		}
	}
}

func TestMutatedExportIsNoFault(t *testing.T) {
	whole, opts := version1(t), lenient(t)
	random := rand.New(rand.NewPCG(3, 4))
	statuses := map[engine.Status]int{}
	for i := range 5000 {
		content := slices.Clone(whole[:len(whole)-sha256.Size])
		for range 1 + i%2 {
			content[random.IntN(len(content))] = byte(random.IntN(24))
		}
		r, _ := Verify(t.Context(), "file", resealed(content), opts)
		if statuses[r.Status]++; r.Status == engine.Fault {
			t.Fatalf("mutant %d:\n%s", i, modtest.Rendered(r))
		}
	}
	if statuses[engine.Wrong] == 0 || statuses[engine.Invalid] == 0 {
		t.Errorf("the mutants do not reach both the reader and the kernel: %v", statuses)
	}
}

func FuzzVerify(f *testing.F) {
	whole, opts := version1(f), lenient(f)
	f.Add(whole[:len(whole)-sha256.Size])
	var paths []string
	for _, folder := range []string{"core", "language", "rules", "developments"} { // between them, every form of term
		found, _ := filepath.Glob("../../tests/cases/" + folder + "/*.del")
		paths = append(paths, found...)
	}
	for _, path := range paths {
		seed := engine.Options{Paths: []string{path}, NoCache: true, Fuel: opts.Fuel, Tools: engine.Tools{Proofs: true}}
		if r := engine.Check(f.Context(), seed); r.Status == engine.Proved {
			data, err := Export(r)
			if err != nil {
				f.Fatal(err)
			}
			f.Add(data[:len(data)-sha256.Size])
		}
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		if r, _ := Verify(t.Context(), "file", resealed(content), opts); r.Status == engine.Fault {
			t.Fatal(modtest.Rendered(r))
		}
	})
}
