package tests

import (
	"maps"
	"strings"
	"testing"
)

const auditManifest = "package.name = \"p\"\ndependencies.lib.path = \"lib\"\n"

// audited returns the audit of a package whose files are given as Main, Other and Lib, with one edit made to them.
func audited(t *testing.T, cache string, sources map[string]string, edit *strings.Replacer, args ...string) string {
	t.Helper()
	dir := t.TempDir()
	files := map[string]string{"Main": "", "Other": "", "Lib": ""}
	maps.Copy(files, sources)
	writeFiles(t, dir, map[string]string{"dep.toml": auditManifest, "lib/dep.toml": `package.name = "lib"`,
		"Main.del": edit.Replace(files["Main"]), "Other.del": edit.Replace(files["Other"]), "lib/Lib.del": edit.Replace(files["Lib"])})
	got := delc(t, dir, cache, append([]string{"audit"}, args...)...)
	if got.Status != 0 {
		t.Fatalf("exit %d:\n%s", got.Status, got.Stderr)
	}
	return got.Stdout
}

func TestAuditChangesWithMeaning(t *testing.T) {
	t.Parallel()
	const twoTypes = "data T : Set { a : T }\n"
	const usual = "class Usual (A : Set) : Set := usually { usual : A }\n"
	cache := t.TempDir()
	for name, c := range map[string]struct {
		main, other, lib string
		from, to         string
		same             bool
	}{
		"a private axiom":             {main: "private axiom a : 1 = 1\ntheorem t : Nat := let p := a in 0", from: "1 = 1", to: "0 = 1"},
		"an imported axiom":           {main: "import Lib\ntheorem t : Nat := let p := a in 0", lib: "axiom a : 1 = 1", from: "1 = 1", to: "0 = 1"},
		"what an axiom uses":          {main: "private let n : Nat := 1\nprivate axiom a : n = 1\ntheorem t : Nat := let p := a in 0", from: ":= 1", to: ":= 2"},
		"a private datatype":          {main: "private data T : Set { a : T }\ntheorem t (x : T) : x = x := refl", from: "a : T", to: "a : T ; b : T"},
		"an imported datatype":        {main: "import Lib\ntheorem t (x : T) : x = x := refl", lib: twoTypes, from: "a : T", to: "a : T ; b : T"},
		"a public definition":         {main: "let P : Set := 1 = 1\ntheorem t : P := refl", from: "1 = 1", to: "2 = 2"},
		"a definition deep down":      {main: "import Lib\ntheorem t : f = f := refl", lib: "private let g : Nat := 1\nlet f : Nat := g", from: ":= 1", to: ":= 2"},
		"a mutual definition":         {main: "mutual {\nlet rec f (n : Nat) : Nat := elim n { zero := 0 ; suc k := g k }\nlet rec g (n : Nat) : Nat := elim n { zero := 1 ; suc k := f k }\n}\ntheorem t : f = f := refl", from: ":= 1", to: ":= 2"},
		"a constructor's field":       {main: "private let N : Set := Nat\ndata T : Set { a : N -> T }", from: ":= Nat", to: ":= 0 = 1"},
		"a constructor's implicit":    {main: "import Std\ndata T : Set { a : length ([] : List Nat) = 0 -> T }", from: "List Nat", to: "List Bool"},
		"the names of fields":         {main: "record P : Set := p { x : Nat ; y : Nat }\naxiom a : (p 0 1).x = 0", from: "x : Nat ; y", to: "y : Nat ; x"},
		"a fixity":                    {main: "infixl 60 +\naxiom (+) : Nat -> Nat -> Nat\naxiom a : 1 + 2 + 3 = 0", from: "infixl", to: "infixr"},
		"an import":                   {main: "import Other\ntheorem t (x : T) : x = x := refl", other: twoTypes, lib: "data T : Set {}", from: "import Other", to: "import Lib"},
		"an import from Std":          {main: "import Std.I32\ntheorem t : from_nat 1 = from_nat 1 := refl", from: "I32", to: "I64"},
		"lists for vectors":           {main: "import Std.List\ntheorem t : reverse [1] = [1] := refl", from: "List", to: "Vec"},
		"an undef inside a proof":     {main: "theorem t : Nat := let p : 1 = 1 := undef in 0", from: "1 = 1", to: "0 = 1"},
		"a private undef":             {main: "private theorem p : 1 = 1 := undef\ntheorem t : Nat := let q := p in 0", from: "1 = 1", to: "0 = 1"},
		"a theorem that is unfolded":  {main: "theorem n : Nat := 1\naxiom a : n = 2", from: "theorem", to: "let"},
		"an instance":                 {main: "import Lib\naxiom a : (usual : Nat) = 1", lib: usual + "instance _ : Usual Nat := usually 1", from: "usually 1", to: "usually 2"},
		"a private instance":          {main: usual + "private instance _ : Usual Nat := usually 1\nlet n {_ : Usual Nat} : Nat := usual\naxiom a : n = 1", from: "usually 1", to: "usually 2"},
		"which instance is found":     {main: "import Std.Algebra\nvariable {A : Set} {M N : Monoid A}\naxiom a (x : A) : M.one * x = x", from: "M N", to: "N M"},
		"a variable":                  {main: "variable {n : Nat} {p : n = 0}\naxiom a : p = p", from: "n = 0", to: "n = 1"},
		"a variable that comes along": {main: usual + "variable {A : Set} {x : A}\naxiom a : x = x", from: "{x : A}", to: "{x : A} {_ : Usual A}"},
		"a block's hypothesis":        {main: "variable (p : 0 = 0) in { theorem t : 1 = 1 := refl }", from: "0 = 0", to: "0 = 1"},

		"an unused variable":    {main: "variable {n : Nat}\naxiom a : 1 = 1", from: "Nat", to: "Set", same: true},
		"a proof":               {main: "let n : Nat := 1\ntheorem t : n = 1 := refl", from: "refl", to: "let k := n in refl", same: true},
		"a proof in a meaning":  {main: "private theorem p : 1 = 1 := refl\naxiom a : p = p", from: "refl", to: "let k := 0 in refl", same: true},
		"a variable's name":     {main: "let f (n : Nat) : Nat := n\naxiom a : f 1 = 1", from: "(n : Nat) : Nat := n", to: "(k : Nat) : Nat := k", same: true},
		"an unused definition":  {main: "let n : Nat := 1\nlet k : Nat := 7\naxiom a : n = 1", from: "7", to: "8", same: true},
		"the place of a helper": {main: "private let n : Nat := 1\naxiom a : n = 1", from: "private", to: "// Moved.\nprivate let z : Nat := 0\nprivate", same: true},
	} {
		t.Run(name, func(t *testing.T) {
			sources := map[string]string{"Main": c.main, "Other": c.other, "Lib": c.lib}
			before, after := audited(t, cache, sources, strings.NewReplacer()), audited(t, cache, sources, strings.NewReplacer(c.from, c.to))
			if (before == after) != c.same {
				t.Errorf("before:\n%safter:\n%s", before, after)
			}
		})
	}
}

func TestAuditShowsWhatIsHidden(t *testing.T) {
	t.Parallel()
	sources := map[string]string{"Main": "import Lib\nprivate axiom trusted : two = 3\ntheorem t (x : T) : Nat := let p := trusted in 0",
		"Lib": "data T : Set { a : T }\nlet two : Nat := 2\nlet unused : Nat := 0"}
	var lines []string
	for line := range strings.Lines(audited(t, t.TempDir(), sources, strings.NewReplacer(), "--definitions")) {
		if strings.HasPrefix(line, "  meaning ") {
			line = "  meaning\n"
		}
		lines = append(lines, line)
	}
	const want = `Main.t : T -> Nat
  meaning
  axiom Main.trusted, by Main.t -> Main.trusted
assumed Main.trusted : two = 3
  meaning
used Lib.T : Set
  constructor a : T
used Lib.two : Nat
  := 2
`
	if got := strings.Join(lines, ""); got != want {
		t.Errorf("got:\n%s", got)
	}
}
