package pretty_test

import (
	"flag"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"delc/elab"
	"delc/elab/query"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/stdlib"
)

// TestMain fixes the seed, which -rapid.seed overrides.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": "1000", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			panic(err)
		}
	}
	m.Run()
}

// library holds the modules of Std that have been checked.
type library map[string]*elab.Result

func stdSource(t *testing.T, module string) string {
	text, err := fs.ReadFile(stdlib.Files(), strings.ReplaceAll(module, ".", "/")+".del")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func (l library) check(t *testing.T, module, text string) *elab.Result {
	t.Helper()
	file, ds := syntax.Parse(text)
	cfg := elab.Config{Module: core.Module{Package: "std", Name: module}}
	for _, line := range file.Imports {
		name := line.Module.Name
		if l[name] == nil {
			l[name] = l.check(t, name, stdSource(t, name))
		}
		cfg.Imports = append(cfg.Imports, l[name].Interface)
	}
	result := elab.Check(file, cfg)
	if ds = append(ds, result.Diagnostics...); diag.HasErrors(ds) {
		t.Fatal(render(module, text, ds))
	}
	return result
}

func render(path, text string, ds []diag.Diagnostic) string {
	var b strings.Builder
	for _, d := range ds {
		if d.Severity == diag.Error {
			diag.Render(&b, diag.NewSource(path, text), d, false)
		}
	}
	return b.String()
}

func equal(a, b core.Term) bool {
	m := core.NewMachine(scope.DefaultFuel, nil)
	return m.Conv(m.Eval(a, nil), m.Eval(b, nil))
}

// TestStdStatements prints the type of each declaration of Std, and checks it again to an equal
// type: in the declaration's module, and in one that imports all of Std, where names overload most.
func TestStdStatements(t *testing.T) {
	paths, imports := []string{}, ""
	err := fs.WalkDir(stdlib.Files(), ".", func(path string, _ fs.DirEntry, err error) error {
		if stem, ok := strings.CutSuffix(path, ".del"); ok {
			paths = append(paths, strings.ReplaceAll(stem, "/", "."))
			imports += "import " + paths[len(paths)-1] + "\n"
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	l, count := library{}, 0
	client := l.check(t, "Client", imports).Scope
	for _, module := range paths {
		t.Run(module, func(t *testing.T) {
			own := l[module]
			var private []string
			for _, d := range own.Decls {
				if d.Private {
					private = append(private, module+"."+d.Global.Name)
				}
			}
			inside, outside := stdSource(t, module), imports
			for i, d := range own.Decls {
				inside += fmt.Sprintf("\naxiom again_%d : %s", i, query.Statement(own.Scope, d.Global))
				if text := query.Statement(client, d.Global); !containsAny(text, private) {
					outside += fmt.Sprintf("\naxiom again_%d : %s", i, text)
				}
			}
			again := l.check(t, module, inside).Decls
			count += compareStatements(t, again, again) + compareStatements(t, own.Decls, l.check(t, "Client", outside).Decls)
		})
	}
	if t.Logf("%d statements", count); count == 0 {
		t.Error("nothing was compared")
	}
}

func containsAny(text string, words []string) bool {
	for _, word := range words {
		if strings.Contains(text, word) {
			return true
		}
	}
	return false
}

func compareStatements(t *testing.T, originals, copies []elab.Decl) (count int) {
	for _, d := range copies {
		var i int
		if _, err := fmt.Sscanf(d.Global.Name, "again_%d", &i); err != nil {
			continue
		}
		if count++; !equal(originals[i].Global.Type, d.Global.Type) {
			t.Errorf("the statement of %s comes back as another", originals[i].Global.Name)
		}
	}
	return count
}

// TestRoundTrip prints random terms as written and in normal form, and their types, and checks each again.
// Each must come back equal, unless an elim that refines a variable now stands around another on the same
// one: the inner elim then loses a branch.
func TestRoundTrip(t *testing.T) {
	prelude, err := os.ReadFile("testdata/prelude.del")
	if err != nil {
		t.Fatal(err)
	}
	scope := library{}.check(t, "Prelude", string(prelude)).Scope
	compared, refined := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		elaborate := func(what, text string) (g *core.Global, lostBranch bool) {
			x, ds := syntax.ParseExpr(text)
			if !diag.HasErrors(ds) {
				g, ds = elab.Term(scope, x)
			}
			if g == nil {
				t.Fatalf("%s does not check: %s\n%s", what, text, render("term", text, ds))
			}
			return g, slices.ContainsFunc(ds, func(d diag.Diagnostic) bool { return d.Code == diag.Unreachable })
		}
		gen := generator{t: t}
		typ := gen.simpleType(2)
		source := fmt.Sprintf("%s : %s", gen.term(typ, 3), typ)
		t.Log(source)
		g, _ := elaborate("the generated term", source)
		normal, statement, ds := query.Run(scope, g)
		if ds != nil {
			t.Fatal(render("term", source, ds))
		}
		for _, text := range []string{query.Definition(scope, g), normal} {
			again, lostBranch := elaborate("the printed term", fmt.Sprintf("(%s) : %s", text, statement))
			switch {
			case equal(g.Type, again.Type) && equal(g.Body, again.Body):
				compared++
			case lostBranch:
				refined++
			default:
				t.Fatalf("it comes back as another term: %s : %s", text, statement)
			}
		}
	})
	if t.Logf("%d equal, %d refined", compared, refined); refined*100 > compared {
		t.Error("more than one term in a hundred lost a branch")
	}
}
