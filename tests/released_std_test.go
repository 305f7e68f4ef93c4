package tests

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"delc/internal/core"
	"delc/internal/pretty"
	"delc/internal/strictness"
	"delc/internal/syntax"
	"delc/kernel"
	"delc/modules"
	"delc/modules/evidence"
	"delc/stdlib"
)

const (
	stdRecords  = "../modules/evidence/releases"
	stdManifest = "package.name = \"std\"\n"
)

// stdFiles is what one version of Std is judged by: its export, its audit, and its public imports and fixities.
type stdFiles struct{ export, audit, syntax []byte }

// stdVersion is one version of Std, read.
type stdVersion struct {
	groups     [][]*core.Global
	named      map[string]*core.Global // by MODULE.NAME
	statements map[*core.Global]string // of the public ones, outside the modules named Internal
	reexports  map[string][]string     // by module
	fixities   map[string]string       // by MODULE.OPERATOR
}

func qualifiedName(g *core.Global) string { return g.Module.Name + "." + g.Name }

// promisedModule returns the module to import a declaration by: the topics of a Properties may change.
func promisedModule(module string) string {
	if base, _, isTopic := strings.Cut(module, ".Properties."); isTopic {
		return base + ".Properties"
	}
	return module
}

// describeStd has the present delc describe the sources of a library.
func describeStd(t *testing.T, sources map[string]string) (files stdFiles) {
	t.Helper()
	dir, cache := t.TempDir(), t.TempDir()
	writeFiles(t, dir, sources)
	writeFiles(t, dir, map[string]string{"dep.toml": stdManifest})
	audit := delc(t, dir, cache, "audit")
	export := delc(t, dir, cache, "export", "-o", "std.core", "--allow-axiom", strings.Join(axiomsIn(audit.Stdout), ","))
	var err error
	if files.export, err = os.ReadFile(filepath.Join(dir, "std.core")); err != nil || audit.Status != 0 {
		t.Fatalf("%v\n%s%s", err, audit.Stderr, export.Stderr)
	}
	files.audit = []byte(audit.Stdout)
	for _, path := range slices.Sorted(maps.Keys(sources)) {
		module := strings.ReplaceAll(strings.TrimSuffix(path, ".del"), "/", ".")
		file, _ := syntax.Parse(sources[path])
		for _, line := range file.Imports {
			if line.Public {
				files.syntax = fmt.Appendf(files.syntax, "%s passes %s\n", module, line.Module.Name)
			}
		}
		for _, d := range file.Decls {
			if f, ok := d.(*syntax.Fixity); ok {
				keyword := map[syntax.Assoc]string{syntax.Left: "infixl", syntax.Right: "infixr", syntax.NonAssoc: "infix"}[f.Assoc]
				for _, op := range f.Ops {
					files.syntax = fmt.Appendf(files.syntax, "%s %s:%d %s\n", module, keyword, f.Level, op.Name)
				}
			}
		}
	}
	return files
}

// axiomsIn returns the axioms of an audit, after one name that keeps the list from being empty.
func axiomsIn(audit string) []string {
	names := []string{"Std.none"}
	for line := range strings.Lines(audit) {
		if rest, ok := strings.CutPrefix(line, "  axiom "); ok {
			name, _, _ := strings.Cut(strings.TrimSpace(rest), ",")
			names = append(names, name)
		}
	}
	return names
}

func (files stdFiles) read(t *testing.T) *stdVersion {
	t.Helper()
	groups, err := evidence.ReadExport(files.export)
	if err != nil {
		t.Fatal(err)
	}
	v := &stdVersion{groups, map[string]*core.Global{}, map[*core.Global]string{}, map[string][]string{}, map[string]string{}}
	for _, g := range slices.Concat(groups...) {
		v.named[qualifiedName(g)] = g
	}
	for line := range strings.Lines(string(files.audit)) {
		name, statement, _ := strings.Cut(line, " : ")
		if g := v.named[name]; g != nil && !strings.Contains(g.Module.Name, ".Internal") {
			v.statements[g] = strings.TrimSpace(statement)
		}
	}
	for line := range strings.Lines(string(files.syntax)) {
		if words := strings.Fields(line); words[1] == "passes" {
			v.reexports[words[0]] = append(v.reexports[words[0]], words[2])
		} else {
			v.fixities[words[0]+"."+words[2]] = words[1]
		}
	}
	return v
}

// passedOn returns the modules whose names an import of module brings.
func (v *stdVersion) passedOn(module string) []string {
	reached := []string{promisedModule(module)}
	for _, next := range v.reexports[module] {
		reached = append(reached, v.passedOn(next)...)
	}
	return reached
}

// succession carries the terms of an old library over to a new one.
type succession struct {
	old, next *stdVersion
	heirs     map[*core.Global]*core.Global
	checker   *kernel.Checker
	broken    []string
}

// brokenPromises says how next fails a program that was written for old.
func brokenPromises(t *testing.T, old, next *stdVersion) []string {
	s := &succession{old: old, next: next, heirs: map[*core.Global]*core.Global{}, checker: kernel.New(modules.DefaultFuel, nil, strictness.New)}
	for _, group := range next.groups {
		if err := s.checker.Add(group); err != nil {
			t.Fatalf("%s: %v", qualifiedName(group[0]), err)
		}
	}
	public := map[string]*core.Global{}
	for g := range next.statements {
		public[promisedModule(g.Module.Name)+"."+g.Name] = g
	}
	for g := range old.statements {
		s.heirs[g] = public[promisedModule(g.Module.Name)+"."+g.Name]
	}
	for _, group := range old.groups { // what follows a broken promise would only repeat it
		if s.inherit(group); s.broken != nil {
			return s.broken
		}
	}
	for module := range old.reexports {
		for _, passed := range old.passedOn(module) {
			if !slices.Contains(next.passedOn(module), passed) {
				s.broken = append(s.broken, module+" does not bring "+passed)
			}
		}
	}
	return s.broken
}

// inherit compares public declarations with their heirs. A helper's heir is its namesake if that
// is still the same, and else its own old code, so that helpers may be renamed, moved or inlined.
func (s *succession) inherit(group []*core.Global) {
	var helpers []*core.Global
	for _, g := range group {
		if _, public := s.old.statements[g]; !public {
			s.heirs[g], helpers = s.next.named[qualifiedName(g)], append(helpers, g)
		}
	}
	if slices.ContainsFunc(helpers, func(g *core.Global) bool { return s.change(g) != "" }) {
		s.replace(helpers)
	}
	for _, g := range group {
		if statement, public := s.old.statements[g]; public {
			if change := s.change(g); change != "" {
				s.broken = append(s.broken, fmt.Sprintf("%s %s; it was released as %s", qualifiedName(g), change, statement))
			}
		}
	}
}

// replace finds heirs for a group of helpers: for a datatype any that is the same, and for functions a copy.
func (s *succession) replace(helpers []*core.Global) {
	if g := helpers[0]; g.Kind == core.Datatype && len(helpers) == 1 {
		for _, group := range s.next.groups {
			if s.heirs[g] = group[0]; s.next.statements[group[0]] == "" && s.change(g) == "" {
				return
			}
		}
	}
	var copies []*core.Global
	for _, g := range helpers {
		twin := *g
		twin.Cons = nil
		for _, con := range g.Cons {
			twin.Cons = append(twin.Cons, &core.Constructor{Data: &twin, Name: con.Name, Tag: con.Tag, Fields: con.Fields})
		}
		s.heirs[g], copies = &twin, append(copies, &twin)
	}
	for i, twin := range copies {
		twin.Type, twin.Body, twin.Fast.Uses = s.carry(twin.Type), s.carry(twin.Body), s.heirs[twin.Fast.Uses]
		for tag, con := range twin.Cons {
			con.Type = s.carry(helpers[i].Cons[tag].Type)
		}
	}
	if err := s.checker.Add(copies); err != nil {
		s.broken = append(s.broken, fmt.Sprintf("the old helper %s does not check: %v", qualifiedName(copies[0]), err))
	}
}

func (s *succession) carry(t core.Term) core.Term {
	return evidence.Translate(t, func(g *core.Global) *core.Global { return s.heirs[g] })
}

// change says how g differs from its heir, or returns "".
func (s *succession) change(g *core.Global) string {
	heir := s.heirs[g]
	switch {
	case heir == nil:
		return "is gone"
	case heir.Kind != g.Kind || heir.Record != g.Record || heir.Params != g.Params || len(heir.Cons) != len(g.Cons):
		return "is another kind of declaration, or has other constructors"
	case g.Kind == core.Axiom && *heir.Module != *g.Module:
		return "has moved, so its name does not allow it"
	case s.old.fixities[qualifiedName(g)] != s.next.fixities[qualifiedName(heir)]:
		return "has another fixity"
	case g.Fast.Op != core.NoOp && heir.Fast.Op != g.Fast.Op:
		return "has lost its fast arithmetic"
	}
	m := core.NewMachine(modules.DefaultFuel, nil)
	m.Begin()
	if !sameType(m, m.Eval(s.carry(g.Type), nil), m.Eval(heir.Type, nil), nil, false) {
		return "has another statement"
	}
	var params *core.Env
	for range g.Params {
		params, _ = params.Bind("", nil, nil)
	}
	for i, con := range g.Cons {
		other := heir.Cons[i]
		if con.Name != other.Name || s.old.fixities[g.Module.Name+"."+con.Name] != s.next.fixities[heir.Module.Name+"."+con.Name] ||
			!sameType(m, m.Eval(s.carry(con.Type), params), m.Eval(other.Type, params), params, g.Record) {
			return "has another constructor for " + con.Name
		}
	}
	same := g.Kind != core.Definition
	if !same {
		const steps = 1_000_000
		m.Within(steps, func() { same = m.Conv(m.Eval(s.carry(g.Body), nil), m.Eval(heir.Body, nil)) })
	}
	if !same {
		return "is not equal by computation to its old body"
	}
	return ""
}

// sameType is conversion that also tells implicit arguments from explicit ones, and heeds the names
// that a program can use: those of implicit arguments, and of a record's fields.
func sameType(m *core.Machine, a, b core.Value, env *core.Env, fields bool) bool {
	x, isPi := m.Force(a).(*core.PiVal)
	y, both := m.Force(b).(*core.PiVal)
	if !isPi || !both {
		return m.Conv(a, b)
	}
	inner, v := env.Bind("", nil, nil)
	return x.Pi.Implicit == y.Pi.Implicit && (x.Pi.Name == y.Pi.Name || !fields && !x.Pi.Implicit) &&
		sameType(m, m.Eval(x.Pi.Dom, x.Env), m.Eval(y.Pi.Dom, y.Env), env, false) &&
		sameType(m, m.Under(x.Pi.Cod, x.Env, v), m.Under(y.Pi.Cod, y.Env, v), inner, fields)
}

func builtinSources(t *testing.T) map[string]string {
	sources := map[string]string{}
	err := fs.WalkDir(stdlib.Files(), ".", func(path string, _ fs.DirEntry, err error) error {
		if err == nil && strings.HasSuffix(path, ".del") {
			var text []byte
			text, err = fs.ReadFile(stdlib.Files(), path)
			sources[path] = string(text)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return sources
}

func TestReleasedStd(t *testing.T) {
	present := describeStd(t, builtinSources(t))
	eachRelease(t, func(t *testing.T, r release) {
		files := stdFiles{r.wrote(t, "std.core.gz", present.export), r.wrote(t, "std.audit.gz", present.audit), r.wrote(t, "std.syntax.txt", present.syntax)}
		old := files.read(t)
		want := evidence.StdRecord(old.groups)
		if record, err := r.kept(filepath.Join(stdRecords, string(r)+".txt"), []byte(want)); err != nil || string(record) != want {
			t.Errorf("verify's record of this release is not that of its export (%v)", err)
		}

		dir := t.TempDir()
		writeFiles(t, dir, old.importers())
		writeFiles(t, dir, map[string]string{"std.core": string(files.export)})
		for _, args := range [][]string{{"check", "."}, {"verify", "std.core", "--allow-axiom", strings.Join(axiomsIn(string(files.audit)), ",")}} {
			if got := delc(t, dir, dir, args...); got.Status != 0 {
				t.Errorf("delc %s:\n%s", args[0], got.Stderr)
			}
		}
		for _, broken := range brokenPromises(t, old, present.read(t)) {
			t.Error(broken)
		}
	})
}

// importers returns a file for each module, which asks it for every name that it offers.
func (v *stdVersion) importers() map[string]string {
	names := map[string][]string{"Std": nil}
	for g := range v.statements {
		if module := promisedModule(g.Module.Name); !strings.HasPrefix(g.Name, "instance(") { // that has no name to ask for
			names[module] = append(names[module], pretty.Bracketed(g.Name))
		}
	}
	files := map[string]string{}
	for module := range names {
		var offered []string
		for _, passed := range v.passedOn(module) {
			offered = append(offered, names[passed]...)
		}
		slices.Sort(offered)
		files[strings.ReplaceAll(module, ".", "")+"Names.del"] = fmt.Sprintf("import %s (%s)\n", module, strings.Join(slices.Compact(offered), ", "))
	}
	return files
}

// A small library stands in for Std, to show which changes the comparison lets through.
func TestReleasedStdMayOnlyGrow(t *testing.T) {
	t.Parallel()
	const library = `infixl 60 +
private data Form : Set { form : Nat -> Form }
private let rec loop (m n : Nat) : Nat := elim m { zero := n ; suc k := suc (loop k n) }
private let wrap (n : Nat) : Form := form n
record Point : Set := point { x : Nat ; y : Nat }
let (+) (m n : Nat) : Nat := loop m n
let open (n : Nat) : Nat -> Nat := \k. elim wrap n { form j := j + k }
let first {A B : Set} (a : A) (b : B) : A := a
let twice (n : Nat) : Nat := n + n
theorem same (n : Nat) : n + 0 = n + 0 := refl
`
	version := func(edits ...string) stdFiles {
		edit := strings.NewReplacer(edits...).Replace
		return describeStd(t, map[string]string{"Std.del": edit("public import Std.A\n"), "Std/A.del": edit(library)})
	}
	old := version()
	for _, c := range []struct {
		edits []string
		says  string
	}{
		{[]string{"loop", "go", "Form", "Shape", "wrap", "box", "let twice", "let new : Nat := 0\nlet twice", ":= n + n", ":= first (n + n) 0",
			":= refl", ":= first refl 0"}, ""},
		{[]string{"let twice", "private let twice"}, "twice is gone"},
		{[]string{"n + 0 = n + 0", "0 + n = 0 + n"}, "same has another statement"},
		{[]string{"{A B : Set}", "{B A : Set}"}, "first has another statement"},
		{[]string{"{A B : Set} (a : A) (b : B) : A", "{X B : Set} (a : X) (b : B) : X"}, "first has another statement"},
		{[]string{"(b : B)", "{b : B}"}, "first has another statement"},
		{[]string{"infixl", "infixr"}, "+ has another fixity"},
		{[]string{"y : Nat", "z : Nat"}, "Point has another constructor"},
		{[]string{"suc (loop k n)", "loop k (suc n)"}, "+ is not equal by computation"},
		{[]string{"let twice", "theorem twice"}, "twice is another kind"},
		{[]string{"public import", "import"}, "Std does not bring Std.A"},
	} {
		got := strings.Join(brokenPromises(t, old.read(t), version(c.edits...).read(t)), "\n")
		if !strings.Contains(got, c.says) || c.says == "" && got != "" {
			t.Errorf("%q: got %q, want %q", c.edits, got, c.says)
		}
	}
}
