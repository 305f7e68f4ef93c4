package tests

import (
	"fmt"
	"io/fs"
	"maps"
	"math/big"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/stdlib"
)

// libraryModule is one module of the embedded Std.
type libraryModule struct {
	name, text string
	*syntax.File
}

func libraryModules(t *testing.T) (modules []libraryModule) {
	t.Helper()
	err := fs.WalkDir(stdlib.Files(), ".", func(path string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}
		text, err := fs.ReadFile(stdlib.Files(), path)
		file, ds := syntax.Parse(string(text))
		if diag.HasErrors(ds) {
			t.Errorf("%s: %v", path, ds)
		}
		modules = append(modules, libraryModule{strings.ReplaceAll(strings.TrimSuffix(path, ".del"), "/", "."), string(text), file})
		return err
	})
	if err != nil || len(modules) == 0 {
		t.Fatalf("found %d modules: %v", len(modules), err)
	}
	return modules
}

func TestLibraryNamesAreDocumentedAndInStyle(t *testing.T) {
	const operator = `[^\w\s]+`
	typeName := regexp.MustCompile(`^([A-Z][A-Za-z0-9]*|` + operator + `)$`)
	valueName := regexp.MustCompile(`^([a-z][a-z0-9]*(_[a-z0-9]+)*|` + operator + `|J)$`)
	for _, m := range libraryModules(t) {
		check := func(name, doc string, style *regexp.Regexp) {
			if strings.TrimSpace(doc) == "" {
				t.Errorf("%s.%s has no /// comment", m.name, name)
			}
			if !style.MatchString(name) {
				t.Errorf("%s.%s does not match %s", m.name, name, style)
			}
		}
		checkType := func(h syntax.Header, members []syntax.Member) {
			if !h.Private {
				check(h.Name.Name, h.Doc, typeName)
				for _, member := range members {
					check(member.Name.Name, member.Doc, valueName)
				}
			}
		}
		for d := range syntax.All(m.Decls) {
			switch d := d.(type) {
			case *syntax.Def:
				if _, isType := d.Type.(*syntax.Set); isType {
					checkType(d.Header, nil)
				} else if d.Instance && d.Name.Name == "_" {
					check("instance", d.Doc, valueName)
				} else if !d.Private {
					check(d.Name.Name, d.Doc, valueName)
				}
			case *syntax.Data:
				checkType(d.Header, d.Constructors)
			case *syntax.Record:
				checkType(d.Header, d.Fields)
			}
		}
		if !strings.HasPrefix(m.text, "// ") {
			t.Errorf("%s does not open with its purpose", m.name)
		}
		if !slices.IsSortedFunc(m.Imports, func(a, b *syntax.Import) int { return strings.Compare(a.Module.Name, b.Module.Name) }) {
			t.Errorf("the imports of %s are not sorted", m.name)
		}
	}
}

// TestLibraryAssumesNothing also keeps out theorem, because the library's lemmas must compute.
// Those behind the solvers need not, and as theorems they are not loaded.
func TestLibraryAssumesNothing(t *testing.T) {
	for _, m := range libraryModules(t) {
		for _, token := range syntax.Tokens(m.text) {
			word := m.text[token.Start:token.End]
			if word == "undef" || word == "theorem" && !strings.HasPrefix(m.name, "Std.Internal.") || word == "axiom" && m.name != "Std.Axioms" {
				t.Errorf("%s uses %s", m.name, word)
			}
		}
		for _, imp := range m.Imports {
			if name := imp.Module.Name; name == "Std.Axioms" || imp.Public && strings.HasSuffix(name, ".Internal") {
				t.Errorf("%s passes on %s", m.name, name)
			}
		}
	}
}

// TestLibraryHasEnoughLemmas counts the public definitions of the Properties modules.
func TestLibraryHasEnoughLemmas(t *testing.T) {
	lemmas := 0
	for _, m := range libraryModules(t) {
		for d := range syntax.All(m.Decls) {
			if def, ok := d.(*syntax.Def); ok && !def.Private && strings.Contains(m.name, ".Properties") {
				lemmas++
			}
		}
	}
	if t.Logf("%d lemmas", lemmas); lemmas < 400 {
		t.Error("want at least 400")
	}
}

func TestStdExportsTheCoreAndItsLaws(t *testing.T) {
	var got []string
	for _, m := range libraryModules(t) {
		for _, imp := range m.Imports {
			if m.name == "Std" && imp.Public {
				got = append(got, imp.Module.Name)
			}
		}
	}
	want := []string{"Std.Eq"}
	for _, name := range strings.Fields("Bool Fin List Logic Maybe Nat Vec") {
		want = append(want, "Std."+name, "Std."+name+".Properties")
	}
	if slices.Sort(want); !slices.Equal(got, want) {
		t.Errorf("Std exports %q, want %q", got, want)
	}
}

func TestManualListsEveryModule(t *testing.T) {
	manual := strings.Join(readLines(t, "../docs/library.md"), "\n")
	modules := libraryModules(t)
	gathered := map[string]bool{} // the parts that a module passes on, which the manual lists under it
	for _, m := range modules {
		for _, imp := range m.Imports {
			if m.name != "Std" && imp.Public && strings.HasPrefix(imp.Module.Name, m.name+".") {
				gathered[imp.Module.Name] = true
			}
		}
	}
	for _, m := range modules {
		listed := gathered[m.name] || strings.Contains(manual, "`"+m.name+"`")
		if !listed && !strings.Contains(m.name, ".Properties") && !strings.Contains(m.name, ".Internal") {
			t.Errorf("docs/library.md does not mention %s", m.name)
		}
	}
}

// polynomial maps the exponents of x, y and z to a coefficient.
type polynomial map[[3]int]*big.Int

func (p polynomial) add(exponents [3]int, c *big.Int) {
	if p[exponents] == nil {
		p[exponents] = new(big.Int)
	}
	p[exponents].Add(p[exponents], c)
}

func (p polynomial) times(q polynomial) polynomial {
	product := polynomial{}
	for e, c := range p {
		for f, d := range q {
			product.add([3]int{e[0] + f[0], e[1] + f[1], e[2] + f[2]}, new(big.Int).Mul(c, d))
		}
	}
	return product
}

// source writes p as a sum of monomials, in a random order.
func (p polynomial) source(r *rand.Rand) string {
	var terms []string
	for _, e := range slices.SortedFunc(maps.Keys(p), func(e, f [3]int) int { return slices.Compare(e[:], f[:]) }) {
		terms = append(terms, fmt.Sprintf("z ^ %d * x ^ %d * %d * y ^ %d", e[2], e[0], p[e], e[1]))
	}
	r.Shuffle(len(terms), func(i, j int) { terms[i], terms[j] = terms[j], terms[i] })
	return strings.Join(terms, " + ")
}

// randomExpression returns a term in x, y and z, and the same multiplied out.
func randomExpression(r *rand.Rand, depth int) (string, polynomial) {
	if depth == 0 {
		var exponents [3]int
		if i := r.IntN(4); i < 3 {
			exponents[i] = 1
			return "xyz"[i : i+1], polynomial{exponents: big.NewInt(1)}
		}
		c := r.Int64N(4)
		return fmt.Sprint(c), polynomial{exponents: big.NewInt(c)}
	}
	s, p := randomExpression(r, depth-1)
	u, q := randomExpression(r, r.IntN(depth))
	switch r.IntN(6) {
	case 0:
		n, power := r.IntN(3), polynomial{{}: big.NewInt(1)}
		for range n {
			power = power.times(p)
		}
		return fmt.Sprintf("(%s ^ %d)", s, n), power
	case 1, 2:
		return "(" + s + " * " + u + ")", p.times(q)
	}
	for e, c := range q {
		p.add(e, c)
	}
	return "(" + s + " + " + u + ")", p
}

// TestSolverIsComplete has the solver prove random terms equal to their expansions, and refuse
// each expansion with one monomial more.
func TestSolverIsComplete(t *testing.T) {
	t.Parallel()
	r := seeded()
	var b strings.Builder
	b.WriteString("import Std.Bool\nimport Std.Nat\nimport Std.Nat.Solver\n")
	for i := range 100 {
		term, p := randomExpression(r, 1+i%5)
		fmt.Fprintf(&b, "let holds_%d : (x y z : Nat) -> %[2]s = %[3]s := solve 3 (\\x y z. %[2]s == %[3]s)\n", i, term, p.source(r))
		p.add([3]int{r.IntN(3), r.IntN(3), r.IntN(3)}, big.NewInt(1))
		fmt.Fprintf(&b, "let fails_%d : is_identity 3 (\\x y z. %s == %s) = false := refl\n", i, term, p.source(r))
	}
	if got := runProgram(t, b.String()+"let main : Nat := 0\n"); got.Status != 0 {
		t.Errorf("exit %d\n%.3000s", got.Status, got.Stderr)
	}
}
