package fix

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/modules"
)

// sample writes a file beside two modules, and returns the options that check it.
func sample(t *testing.T, name, text string) modules.Options {
	dir := t.TempDir()
	for name, text := range map[string]string{name: text, "Lib.del": "let widget : Nat := 1\nlet (+++) (a b : Nat) : Nat := a", "Other.del": "import Lib"} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return modules.Options{Dir: dir, Paths: []string{name}, NoCache: true}
}

// Each text has one mistake, whose first fix is not certain, and gives a text that checks but for goals.
func TestFixesRepair(t *testing.T) {
	const f = "let f (n : Nat) : Nat := "
	for _, c := range [][2]string{
		{"let value := 1\nlet a := valeu", "let value := 1\nlet a := value"},
		{"import Lib\nlet a := 1 ++++ 2", "import Lib\nlet a := 1 +++ 2"},
		{"import Lib\nlet a := (++++) 1 2", "import Lib\nlet a := (+++) 1 2"},
		{"import Lib\nlet a := Lib.widgte", "import Lib\nlet a := Lib.widget"},
		{"import Lib (widgte)\nlet a := 1", "import Lib (widget)\nlet a := 1"},
		{"import Lib ()\nlet a := widget", "import Lib ()\nlet a := Lib.widget"},
		{"import Libb\nlet a := 1", "import Lib\nlet a := 1"},
		{"// About.\r\n\r\n/// Doc.\r\nlet a := widget", "// About.\r\n\r\nimport Lib\r\n\r\n/// Doc.\r\nlet a := widget"},
		{"import Std.Eq // why\nlet a := sym (refl : true = true)", "import Std.Bool\nimport Std.Eq // why\nlet a := sym (refl : true = true)"},
		{"let a := \"x\"", "import Std.String\n\nlet a := \"x\""},
		{f + "elim n { 0 := 0 ; suc k := f k }", "let rec f (n : Nat) : Nat := elim n { 0 := 0 ; suc k := f k }"},
		{f + "elim n { 1 := 0 ; }", f + "elim n { 1 := 0 ; 0 := ? ; suc (suc _) := ? ; }"},
		{"let g : Nat -> Nat := elim { 0 := 1 }", "let g : Nat -> Nat := elim { 0 := 1 ; suc _ := ? }"},
		{f + "elim n { _ := 1 ; 0 := 2 }", f + "elim n { _ := 1 }"},
		{f + "elim n { 0 := 1 ; 0 := 2 ; _ := 3 }", f + "elim n { 0 := 1 ; _ := 3 }"},
		{f + "elim n {}", f + "elim n { 0 := ? ; suc _ := ? }"},
		{f + "elim n { 0 := 0 ; succ k := k }", f + "elim n { 0 := 0 ; suc k := k }"},
		{f + "elim n { 0 => 0 ; suc k := k }", f + "elim n { 0 := 0 ; suc k := k }"},
		{f + "elim n { 0 := 0 | suc k := k }", f + "elim n { 0 := 0 ; suc k := k }"},
		{f + "elim n {\n  0 := 0\n  suc k := k }", f + "elim n {\n  0 := 0 ;\n  suc k := k }"},
		{"let g : Nat -> Nat := \\n -> n", "let g : Nat -> Nat := \\n. n"},
		{f + "suc {n}", f + "suc n"},
		{"let g (n : Nat) : Nat := n\n" + f + "g {suc n}", "let g (n : Nat) : Nat := n\n" + f + "g (suc n)"},
		{"let g : Nat -> Nat := \\{n}. n", "let g : Nat -> Nat := \\n. n"},
		{"let g : Nat -> Nat := \\{n : Nat}. n", "let g : Nat -> Nat := \\(n : Nat). n"},
		{"data P : Set { p : Nat -> Nat -> P }\nlet g : P -> Nat := elim { p a := a }", "data P : Set { p : Nat -> Nat -> P }\nlet g : P -> Nat := elim { p a _ := a }"},
		{"let a := 1\nimport Lib (widget)\nlet b := 2", "import Lib (widget)\n\nlet a := 1\nlet b := 2"},
		{"let a : Nat = 1", "let a : Nat := 1"},
		{"let a :: Nat := 1", "let a : Nat := 1"},
		{"let a : Nat ➔ Nat := suc", "let a : Nat -> Nat := suc"},
		{"let a : 1 = 1 := rfl", "let a : 1 = 1 := refl"},
		{"let a := 1;", "let a := 1"},
		{"public let a := 1", "let a := 1"},
		{"let + (a b : Nat) := a", "let (+) (a b : Nat) := a"},
		{"// a\u200bb\nlet a := 1", "// ab\nlet a := 1"},
	} {
		r := modules.Check(t.Context(), sample(t, "Main.del", c[0]))
		if Complete(r); len(r.Diagnostics) == 0 || len(r.Diagnostics[0].Fixes) == 0 {
			t.Errorf("%q has no fix: %+v", c[0], r.Diagnostics)
			continue
		}
		first := r.Diagnostics[0].Fixes[0]
		if got := diag.Apply(c[0], first.Edits...); got != c[1] || first.Certain {
			t.Errorf("%q becomes %q; certain: %v", c[0], got, first.Certain)
		}
		for _, d := range modules.Check(t.Context(), sample(t, "Main.del", c[1])).Diagnostics {
			if d.Severity == diag.Error && d.Code != diag.Hole {
				t.Errorf("%q: %s", c[1], d.Message)
			}
		}
	}
}

func TestRunAppliesWhatIsCertain(t *testing.T) {
	utf16 := func(text string) string { return string(syntax.Encode(text, []byte("\xff\xfe"))) }
	for _, c := range [][3]string{
		{"Main.del", "import Lib\nimport Other\n\nlet a := 1\n", "let a := 1\n"},
		{"Main.del", "// About.\r\n\r\nimport Other\r\n\r\nlet a := 1", "// About.\r\n\r\nlet a := 1"},
		{"Main.del", "import Other // why\nimport Lib\n\nlet a := widget", "// why\nimport Lib\n\nlet a := widget"},
		{"Main.del", utf16("import Other\nlet a := 1"), utf16("let a := 1")},
		{"Main.del", "import Other\nlet\u2003a\u200b ∶ Nat –> Nat := \\x. x", "let a : Nat -> Nat := \\x. x"},
		{"Main.del", "import Std.String\nlet a : String := “x”", "import Std.String\nlet a : String := \"x\""},
		{"Main.del", "import lib\nlet a := widget", "import Lib\nlet a := widget"},
		{"Main.del", "let value := 1\nlet a := valeu", ""},
		{"Main.del", "import Lib\nlet a : Nat := ?", ""},
		{"Main.del.md", "> ```del\n> import Other\n>\n> let a := 1\n> ```\n", "> ```del\n> let a := 1\n> ```\n"},
		{"Main.del.md", "```del\nimport Other\n```\n\nimport Other\n", "```del\n```\n\nimport Other\n"},
	} {
		opts := sample(t, c[0], c[1])
		changes, r := Run(t.Context(), opts)
		if c[2] == "" {
			if changes != nil || r.Status != modules.Wrong {
				t.Errorf("%q was changed", c[1])
			}
			continue
		}
		if len(changes) != 1 || changes[0].Write() != nil || r.Status != modules.Proved {
			t.Errorf("%q: %d changes, status %d", c[1], len(changes), r.Status)
		}
		if got, _ := os.ReadFile(filepath.Join(opts.Dir, c[0])); string(got) != c[2] {
			t.Errorf("%q becomes %q", c[1], got)
		}
	}
}

func TestAFileThatChangedMeanwhileIsKept(t *testing.T) {
	opts := sample(t, "Main.del", "import Lib")
	changes, _ := Run(t.Context(), opts)
	if err := os.WriteFile(filepath.Join(opts.Dir, "Main.del"), []byte("let new := 1"), 0o666); err != nil {
		t.Fatal(err)
	}
	if err := changes[0].Write(); err == nil || !strings.Contains(err.Error(), "changed while") {
		t.Errorf("got %v", err)
	}
}

func TestOnlyErrorsThatAreNewCountAsHarm(t *testing.T) {
	broken := &modules.Module{File: "Broken"}
	errorsIn := func(files ...string) *modules.Result {
		r := &modules.Result{Modules: []*modules.Module{broken, {File: "User", Imports: []*modules.Module{broken}}, {File: "Sound"}}}
		for _, file := range files {
			r.Diagnostics = append(r.Diagnostics, modules.Diagnostic{File: file})
		}
		return r
	}
	if harmed := newlyWrong(errorsIn("Broken"), errorsIn("Broken", "User", "Sound")); len(harmed) != 1 || !harmed["Sound"] {
		t.Errorf("got %v", harmed)
	}
}
