package evidence

import (
	"slices"
	"strings"
	"testing"

	"delc/internal/core"
	"delc/modules/engine"
	"delc/modules/internal/codec"
	"delc/modules/internal/modtest"
)

// exportWithStd exports a program together with a library of its own that goes by the name of Std.
func exportWithStd(t *testing.T, files map[string]string) *codec.Export {
	t.Helper()
	files["dep.toml"] = `package.name = "std"`
	opts := engine.Options{Dir: modtest.Workspace(t, files), NoCache: true, AllowAxioms: []string{"Std.Old.given"}, Tools: engine.Tools{Proofs: true}}
	data, err := Export(modtest.Proved(t, engine.Check(t.Context(), opts)))
	if err != nil {
		t.Fatal(err)
	}
	x, err := codec.DecodeExport(data)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

// The built-in Std has no module Old, so only a record can vouch for it.
func TestStdOfAnEarlierRelease(t *testing.T) {
	const library = "data T : Set { t : T }\nprivate let n : Nat := 1\nlet f (k : Nat) : Nat := n\naxiom given : f 0 = 1\ntheorem p : 1 = 1 := refl\n"
	version := func(edits ...string) *codec.Export {
		return exportWithStd(t, map[string]string{"Std/Old.del": strings.NewReplacer(edits...).Replace(library), "Main.del": "import Std.Old\nlet m := f 0"})
	}
	later := []string{":= 1", ":= 2", "f 0 = 1", "f 0 = 2"}
	released := []record{parseRecord(StdRecord(version().Groups)), parseRecord(StdRecord(version(later...).Groups))}
	twice := version()
	twin := *twice.Groups[0][0]
	twice.Groups = slices.Insert(twice.Groups, 0, []*core.Global{&twin})
	for name, c := range map[string]struct {
		file *codec.Export
		says string
	}{
		"as released":          {version(), ""},
		"as released later":    {version(later...), ""},
		"another proof":        {version("refl", "let k := n in refl", "(k : Nat)", "(j : Nat)"), ""},
		"two releases in one":  {version(":= 1", ":= 2"), "Std.Old.given does not have the statement"},
		"a forged helper":      {version(":= 1", ":= 3"), "Std.Old.n is not"},
		"a forged axiom":       {version("f 0 = 1", "0 = 1"), "Std.Old.given does not have the statement"},
		"a forged constructor": {version("t : T", "t : T ; u : T"), "Std.Old.T is not"},
		"a datatype twice":     {twice, "Std.Old.T is not"},
	} {
		r := engine.NewResult(engine.Options{})
		if matchStd(t.Context(), r, c.file, released); (r.Status == engine.Proved) != (c.says == "") || !strings.Contains(modtest.Rendered(r), c.says) {
			t.Errorf("%s: status %d\n%s", name, r.Status, modtest.Rendered(r))
		}
	}
}

func TestBuiltinStdNeedsNoRecord(t *testing.T) {
	opts := engine.Options{Dir: modtest.Workspace(t, map[string]string{"Main.del": "import Std.Nat.Properties\nlet p := add_comm 1 2"}),
		Paths: []string{"Main.del"}, Tools: engine.Tools{Proofs: true}}
	if _, err := Export(modtest.Proved(t, engine.Check(t.Context(), opts))); err == nil {
		t.Error("a check that may have read the cache was exported")
	}
	opts.NoCache = true
	data, _ := Export(engine.Check(t.Context(), opts))
	x, err := codec.DecodeExport(data)
	if err != nil || len(claimsOf(x)) == 0 {
		t.Fatalf("the export has nothing of Std: %v", err)
	}
	r := engine.NewResult(engine.Options{})
	matchStd(t.Context(), r, x, nil)
	modtest.Proved(t, r)
}
