package engine_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"delc/modules/engine"
	"delc/modules/internal/modtest"

	"github.com/google/go-cmp/cmp"
)

const base = `private let secret : Nat := 1
let value : Nat := secret
let rec double (n : Nat) : Nat := elim n { zero := 0 ; suc k := suc (suc (double k)) }
let high : Nat := double (double value)
theorem fact : value = 1 := refl
let later (n : Nat) : fact = fact := refl
`

func tower() map[string]string {
	return map[string]string{
		"dep.toml": "package.name = \"tower\"",
		"A.del":    base,
		"B.del":    "import A\nlet b : Nat := value",
		"C.del":    "import B\nlet c : b = 1 := refl",
		"D.del":    "let d : Nat := 0",
	}
}

func TestWhatAnEditRechecks(t *testing.T) {
	proof := func(body string) string { return strings.Replace(base, "value = 1 := refl", "value = 1 := "+body, 1) }
	for name, c := range map[string]struct{ text, want string }{
		"nothing":                   {base, ""},
		"a comment":                 {"// Moves every position.\n" + base, "A"},
		"a proof":                   {proof("let same {n : Nat} (e : n = n) := e in elim same (refl : 2 = 2) { refl := same refl }"), "A"},
		"a proof's uses":            {proof("let unused := high in refl"), "A"},
		"an admission":              {proof("undef"), "A"},
		"a private name":            {"private let helper : Nat := 2\n" + base, "A"},
		"a variable":                {base + "variable {n : Nat}\n", "A"},
		"a variable in a statement": {"variable {n : Nat}\n" + strings.Replace(base, "later (n : Nat) : fact = fact", "later : n = n", 1), "A B C"},
		"a definition":              {strings.Replace(base, ":= 1\n", ":= let one : Nat := 1 in one\n", 1), "A B C"},
	} {
		t.Run(name, func(t *testing.T) {
			opts := engine.Options{Dir: modtest.Workspace(t, tower()), AllowUndef: true}
			modtest.Proved(t, engine.Check(t.Context(), opts))
			modtest.Write(t, filepath.Join(opts.Dir, "A.del"), c.text)
			if got := rechecked(modtest.Proved(t, engine.Check(t.Context(), opts))); got != c.want {
				t.Errorf("rechecked %q, want %q", got, c.want)
			}
		})
	}
}

// An instance is used without being named, by modules that do not import its own.
func TestAnInstanceReachesIndirectImporters(t *testing.T) {
	const declared = "class Usual (A : Set) : Set := usually { usual : A }\ninstance first : Usual Nat := usually 1\n"
	for name, c := range map[string]struct {
		text, rechecked string
		status          engine.Status
	}{
		"a private one": {declared + "private instance _ : Usual Nat := usually 2", "A", engine.Proved},
		"a rival":       {declared + "instance _ : Usual Nat := usually 2", "A B C", engine.Wrong},
		"a plain let":   {strings.Replace(declared, "instance", "let", 1), "A B C", engine.Wrong},
	} {
		t.Run(name, func(t *testing.T) {
			opts := engine.Options{Dir: modtest.Workspace(t, map[string]string{"dep.toml": `package.name = "p"`, "A.del": declared,
				"B.del": "public import A (usual)", "C.del": "import B\nlet c : (usual : Nat) = 1 := refl"})}
			modtest.Proved(t, engine.Check(t.Context(), opts))
			modtest.Write(t, filepath.Join(opts.Dir, "A.del"), c.text)
			if r := engine.Check(t.Context(), opts); r.Status != c.status || rechecked(r) != c.rechecked {
				t.Errorf("status %d, rechecked %q:\n%s", r.Status, rechecked(r), modtest.Rendered(r))
			}
		})
	}
}

func TestTimeStampsAndFoldersDoNotCount(t *testing.T) {
	first, second := modtest.Workspace(t, tower()), modtest.Workspace(t, tower())
	modtest.Proved(t, engine.Check(t.Context(), engine.Options{Dir: first}))
	if got := rechecked(engine.Check(t.Context(), engine.Options{Dir: second})); got != "" {
		t.Errorf("a second checkout rechecked %q", got)
	}
	path := filepath.Join(second, "C.del")
	info, _ := os.Stat(path)
	modtest.Write(t, path, "import B\nlet c : b = 2 := refl")
	if err := os.Chtimes(path, info.ModTime(), info.ModTime()); err != nil {
		t.Fatal(err)
	}
	if r := engine.Check(t.Context(), engine.Options{Dir: second}); r.Status != engine.Wrong {
		t.Errorf("an edit that keeps size and time gave status %d", r.Status)
	}
}

func TestLooseFileNeedsNothingOfItsNeighbours(t *testing.T) {
	files := map[string]string{"Shared.del": "let one : Nat := 1"}
	for i := range engine.FewLoose + 1 {
		files[fmt.Sprintf("M%d.del", i)] = "import Shared\nlet n : Nat := one"
	}
	dir := modtest.Workspace(t, files)
	check := func(path string) string {
		return rechecked(modtest.Proved(t, engine.Check(t.Context(), engine.Options{Dir: dir, Paths: []string{path}})))
	}
	packs := func() []string {
		paths, _ := filepath.Glob(filepath.Join(os.Getenv("DELC_CACHE"), "*"))
		return paths
	}
	check("M0.del")
	needed := packs()
	if got := check("M1.del"); got != "M1" {
		t.Errorf("a neighbour rechecked %q", got)
	}
	if check("."); check(".") != "" || len(packs()) != len(needed)+2 {
		t.Errorf("the whole folder should add one pack, and use it; there are %d", len(packs()))
	}
	for _, path := range packs() {
		if text, _ := os.ReadFile(path); slices.Contains(needed, path) && strings.Contains(string(text), "\x02M1\x20") {
			t.Error("the first file's packs have grown by its neighbour")
		} else if !slices.Contains(needed, path) {
			modtest.Write(t, path, "")
		}
	}
	if got := check("M0.del"); got != "" {
		t.Errorf("without the others' packs, %q was rechecked", got)
	}
}

func TestDamagedCacheIsAMiss(t *testing.T) {
	opts := engine.Options{Dir: modtest.Workspace(t, tower())}
	modtest.Proved(t, engine.Check(t.Context(), opts))
	packs, _ := filepath.Glob(filepath.Join(os.Getenv("DELC_CACHE"), "*"))
	whole, err := os.ReadFile(packs[0])
	if err != nil {
		t.Fatal(err)
	}
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 60 {
		at := random.IntN(len(whole))
		damaged := []byte(string(whole))
		if damaged[at] ^= 1 << (i % 8); i%2 == 0 {
			damaged = whole[:at]
		}
		modtest.Write(t, packs[0], string(damaged))
		if got := rechecked(modtest.Proved(t, engine.Check(t.Context(), opts))); got != "A B C D" {
			t.Fatalf("with damage at byte %d, only %q was rechecked", at, got)
		}
	}
	t.Setenv("DELC_CACHE", filepath.Join(packs[0], "not a folder"))
	modtest.Proved(t, engine.Check(t.Context(), opts))
}

// randomModule returns module i of n. Its texts are of all kinds: right, wrong, unfinished, cyclic and unparsable.
func randomModule(random *rand.Rand, i, n int) string {
	var b strings.Builder
	values, proofs := []string{"0", "1", "1"}, []string{"refl", "refl"}
	for j := range n {
		if j < i && random.IntN(2) == 0 || random.IntN(60) == 0 {
			fmt.Fprintf(&b, "%simport M%d\n", []string{"", "", "public "}[random.IntN(3)], j)
			values, proofs = append(values, fmt.Sprintf("v%d", j)), append(proofs, fmt.Sprintf("t%d", j))
		}
	}
	rarely := func(odds int, text string) string {
		if random.IntN(odds) == 0 {
			return text
		}
		return ""
	}
	if axiom := rarely(6, fmt.Sprintf("axiom a%d : 1 = 1\n", i)); axiom != "" {
		b.WriteString(axiom)
		proofs = append(proofs, fmt.Sprintf("a%d", i), "undef")
	}
	pick := func(list []string) string { return list[random.IntN(len(list))] }
	fmt.Fprintf(&b, "%s%slet v%d : Nat := %s\n", rarely(3, "// A comment.\n"), rarely(30, "private "), i, pick(values))
	fmt.Fprintf(&b, "theorem t%d : 1 = 1 := %s\n", i, pick(proofs))
	return b.String() + rarely(6, fmt.Sprintf("let c%d : v%[1]d = 1 := refl\n", i)) + rarely(40, "let (")
}

// TestRandomEdits compares the disk cache and a session with checking afresh.
func TestRandomEdits(t *testing.T) {
	const modules = 6
	statuses, hits := map[engine.Status]int{}, 0
	for seed := range uint64(8) {
		random := rand.New(rand.NewPCG(seed, 0))
		dir := modtest.Workspace(t, map[string]string{
			"app/dep.toml": "package.name = \"app\"\ndependencies.lib.path = \"../lib\"",
			"app/Keep.del": "",
			"lib/dep.toml": "package.name = \"lib\"",
		})
		var session engine.Session
		for step := range 60 {
			i := random.IntN(modules)
			if step < modules {
				i = step
			}
			path := filepath.Join(dir, []string{"lib", "app"}[2*i/modules], fmt.Sprintf("M%d.del", i))
			if step >= modules && random.IntN(25) == 0 {
				_ = os.Remove(path)
			} else {
				modtest.Write(t, path, randomModule(random, i, modules))
			}
			opts := engine.Options{Dir: filepath.Join(dir, "app"), Jobs: 1 + random.IntN(4), AllowUndef: random.IntN(2) == 0,
				AllowAxioms: []string{fmt.Sprintf("M%d.a%[1]d", random.IntN(modules))}, DenyWarnings: random.IntN(4) == 0}
			opts.Proofs = random.IntN(5) == 0
			cached := engine.Check(t.Context(), opts)
			opts.NoCache = true
			remembered := session.Check(t.Context(), opts)
			opts.Jobs, opts.Proofs = 1, false
			fresh := engine.Check(t.Context(), opts)
			for _, got := range []*engine.Result{cached, remembered} {
				if diff := cmp.Diff(modtest.Rendered(fresh), modtest.Rendered(got)); diff != "" || got.Status != fresh.Status || got.Status == engine.Fault {
					t.Fatalf("seed %d, step %d: status %d, want %d\n%s\n%s", seed, step, got.Status, fresh.Status, diff, modtest.Rendered(got))
				}
			}
			_, n := cached.Counts()
			hits += n
			statuses[fresh.Status]++
		}
	}
	if statuses[engine.Proved] == 0 || statuses[engine.Wrong] == 0 || hits == 0 {
		t.Errorf("the edits are one-sided: statuses %v, %d cache hits", statuses, hits)
	}
}

func TestSessionWithOverlay(t *testing.T) {
	opts := engine.Options{Dir: modtest.Workspace(t, tower())}
	opts.Keep, opts.Index = func(m *engine.Module) bool { return m.Name == "C" }, true
	var session engine.Session
	modtest.Proved(t, session.Check(t.Context(), opts))

	opts.Overlay = map[string][]byte{filepath.Join(opts.Dir, "New", "E.del"): []byte("import C\nlet e : 0 = 1 := refl")}
	r := session.Check(t.Context(), opts)
	if got := rechecked(r); got != "New.E" || r.Status != engine.Wrong {
		t.Errorf("rechecked %q, with status %d", got, r.Status)
	}
	for _, m := range r.Modules {
		if kept := m.Syntax != nil && m.Elab != nil; kept != (m.Name == "C") {
			t.Errorf("%s: kept is %v", m.Name, kept)
		}
	}
}

func TestCancelledCheckProvesNothing(t *testing.T) {
	opts := engine.Options{Dir: modtest.Workspace(t, tower()), Jobs: 1}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opts.Progress = func(_, _ int, module string) {
		if module == "B" {
			cancel()
		}
	}
	if r := engine.Check(ctx, opts); !r.Interrupted || r.Status == engine.Proved {
		t.Errorf("status %d, interrupted %v", r.Status, r.Interrupted)
	}
	opts.Progress = nil
	if got := rechecked(modtest.Proved(t, engine.Check(t.Context(), opts))); strings.Contains(got, "A") || !strings.Contains(got, "C") {
		t.Errorf("rechecked %q", got)
	}
}

func TestPanicIsAFault(t *testing.T) {
	opts := engine.Options{Dir: modtest.Workspace(t, tower())}
	opts.Progress = func(_, _ int, module string) {
		if module == "B" {
			panic("broken invariant")
		}
	}
	if r := engine.Check(t.Context(), opts); r.Status != engine.Fault || len(r.Diagnostics) != 1 {
		t.Errorf("status %d:\n%s", r.Status, modtest.Rendered(r))
	}
}

func TestOversizedFileIsALimit(t *testing.T) {
	dir := modtest.Workspace(t, tower())
	if err := os.Truncate(filepath.Join(dir, "A.del"), 64<<20+1); err != nil {
		t.Fatal(err)
	}
	if r := engine.Check(t.Context(), engine.Options{Dir: dir}); r.Status != engine.Limited || len(r.Diagnostics) != 1 {
		t.Errorf("status %d:\n%s", r.Status, modtest.Rendered(r))
	}
}

// rechecked lists the modules that the cache did not supply.
func rechecked(r *engine.Result) string {
	var names []string
	for _, m := range r.Modules {
		if !m.Cached {
			names = append(names, m.Name)
		}
	}
	return strings.Join(names, " ")
}
