package syntax

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"delc/internal/diag"
)

var update = flag.Bool("update", false, "rewrite the golden files")

// mistakes returns the programs of testdata/errors.txt, each after its title.
func mistakes(t testing.TB) []string {
	raw, err := os.ReadFile("testdata/errors.txt")
	if err != nil {
		t.Fatal(err)
	}
	return strings.Split(string(raw), "=== ")[1:]
}

// outline says what recovery kept of a file.
func outline(decls []Decl) string {
	var parts []string
	for _, d := range decls {
		var names []string
		for _, id := range DeclaredNames(d) {
			names = append(names, id.Name)
		}
		part := strings.Join(names, " ")
		switch d := d.(type) {
		case *BadDecl:
			part = "bad(" + part + ")"
		case *Mutual:
			part = "mutual(" + outline(d.Decls) + ")"
		case *Block:
			part = "block(" + outline(d.Decls) + ")"
		case *Def:
			if _, bad := d.Body.(*Bad); bad {
				part = "signature(" + part + ")"
			}
		}
		parts = append(parts, part)
	}
	return strings.Join(parts, ", ")
}

func TestErrors(t *testing.T) {
	var got strings.Builder
	for _, m := range mistakes(t) {
		title, text, _ := strings.Cut(m, "\n")
		file, ds := Parse(text)
		if !diag.HasErrors(ds) {
			t.Errorf("%s: accepted", title)
		}
		fmt.Fprintln(&got, "===", title)
		for _, d := range ds {
			diag.Render(&got, diag.NewSource("a.del", text), d, false)
		}
		for _, imp := range file.Imports {
			fmt.Fprintln(&got, "imports:", imp.Module.Name)
		}
		fmt.Fprintln(&got, "kept:", outline(file.Decls))
	}
	const golden = "testdata/errors.golden"
	if *update {
		if err := os.WriteFile(golden, []byte(got.String()), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(golden)
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(string(want), got.String()); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func TestHabitHint(t *testing.T) {
	for name, want := range map[string]string{
		"fun": `\x. t`, "=>": `\x. t`, "match": "elim", "where": "let", "--": "//", "---": "//",
		"∀": "(x : A) -> B", "lemma": "theorem", "−": "write `-`", "sorry": "undef",
	} {
		if got := HabitHint(name); !strings.Contains(got, want) {
			t.Errorf("HabitHint(%q) = %q, want it to show %q", name, got, want)
		}
	}
	if got := HabitHint("length") + HabitHint("-"); got != "" {
		t.Errorf("an ordinary name has the hint %q", got)
	}
}
