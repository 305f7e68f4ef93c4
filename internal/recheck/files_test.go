package recheck_test

import (
	"bytes"
	"compress/gzip"
	"context"
	"crypto/sha256"
	"flag"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"delc/internal/core"
	"delc/internal/coretest"
	"delc/internal/recheck"
	"delc/internal/strictness"
	"delc/kernel"
	"delc/modules/evidence"
)

var (
	damages = flag.Int("damages", 2000, "how many damaged files TestDamagedFiles tries")
	nesting = flag.Int("nesting", 21_000, "how deep TestDeepInput nests")
)

func requireAccepted(t *testing.T, name string, data []byte) *recheck.File {
	t.Helper()
	file, failure := recheck.Check(t.Context(), data, recheck.Limits{})
	if failure != nil {
		t.Fatalf("%s: %+v", name, failure)
	}
	return file
}

func TestAcceptsReleasedExports(t *testing.T) {
	paths, _ := filepath.Glob("../../tests/released/*/wrote/*.core*")
	if len(paths) == 0 {
		t.Fatal("no release has an export")
	}
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if zipped, notZipped := gzip.NewReader(bytes.NewReader(data)); notZipped == nil {
			data, err = io.ReadAll(zipped)
		}
		if err != nil {
			t.Fatal(err)
		}
		requireAccepted(t, path, data)
	}
}

// sealed gives content the checksum that lets it through to the reader.
func sealed(content []byte) []byte {
	sum := sha256.Sum256(content)
	return slices.Concat(content, sum[:])
}

// fileOf writes the declarations of a script as a file. Their module is named Test.
func fileOf(script string, edit func(*core.Global)) []byte {
	names, numbers := coretest.NewNames(), newKernels(1).numbers
	heads, contents := &writer{bytes: []byte("DeL core\n")}, &writer{}
	forms := coretest.Read(script)
	heads.put(1, "", 1, "", "Test", "Test", len(forms))
	for _, form := range forms {
		group := names.Group(form)
		if edit != nil {
			edit(group[0])
		}
		heads.group, contents.group, contents.numbers = group, group, numbers
		heads.heads()
		contents.contents()
		for _, g := range group {
			numbers[g] = len(numbers)
		}
	}
	return sealed(slices.Concat(heads.bytes, contents.bytes))
}

// TestDamagedFiles changes bytes under a good checksum. Neither reader may panic, and the kernels must agree.
func TestDamagedFiles(t *testing.T) {
	whole := fileOf(`
		(data Vec 1 (-> [A Set] Nat Set) (vnil (Vec A 0)) (vcons (-> [n Nat] A (Vec A n) (Vec A (suc n)))))
		(record Box 1 (-> [l Level] (Set (lmax 1 (suc l)))) (box (-> (Set l) Nat (Box l))))
		(fast add _ (rec add (-> Nat Nat Nat) (\ m n (elim m Nat [n] [k (suc (add k n))]))))
		(mutual (rec even (-> Nat Nat) (\ n (elim n Nat [1] [k (odd k)]))) (rec odd (-> Nat Nat) (\ n (elim n Nat [0] [k (even k)]))))
		(axiom given (Box 0))
		(theorem head (-> [n Nat] (Vec Nat (add 1 n)) Nat) (\ n v (let x Nat (. given box 1) (elim v Vec _ [k y ys (add x y)]))))
		(def last (-> Nat Nat) (fix f (\ n (elim n 2 [(: n Nat)] [k (f k)]))))`, nil)
	requireAccepted(t, "the original", whole)
	counts := map[[2]answer]int{}
	for i := range *damages {
		rng := rand.New(rand.NewPCG(*seed, uint64(i)))
		content := slices.Clone(whole[:len(whole)-sha256.Size])
		at, b := rng.IntN(len(content)), byte(rng.IntN(oneOf(rng, []int{3, 20, 20, 256})))
		switch rng.IntN(8) {
		case 0:
			content = slices.Delete(content, at, at+1)
		case 1:
			content = slices.Insert(content, at, b)
		case 2: // the same number, in two bytes
			content = slices.Replace(content, at, at+1, content[at]|0x80, 0)
		default:
			content[at] = b
		}
		var o outcome
		o.first, o.reasons[0] = replay(sealed(content))
		_, failure := recheck.Check(t.Context(), sealed(content), recheck.Limits{Fuel: mutantFuel})
		o.second, o.reasons[1] = secondAnswer(failure)
		if counts[[2]answer{o.first, o.second}]++; !o.agrees() {
			t.Errorf("damage %d, at %d, from %v to %v: %v", i, at, whole[max(0, at-4):at+1], content[max(0, at-4):min(at+2, len(content))], o)
		}
	}
	t.Log(counts)
	requireBothVerdicts(t, counts, *damages)
	for n := range len(whole) {
		for _, cut := range [][]byte{whole[:n], sealed(whole[:min(n, len(whole)-sha256.Size-1)])} {
			if _, failure := recheck.Check(t.Context(), cut, recheck.Limits{}); failure == nil || failure.Verdict != recheck.Damaged {
				t.Fatalf("the first %d bytes: %+v", n, failure)
			}
		}
	}
}

// replay gives a file to the first reader and kernel.
func replay(data []byte) (answer, string) {
	groups, err := evidence.ReadExport(data)
	if err != nil {
		return refused, err.Error()
	}
	k := kernel.New(mutantFuel, nil, strictness.New)
	defer k.Release()
	for _, group := range groups {
		if group[0].Kind != core.Undef && err == nil {
			err = k.Add(group)
		}
	}
	return firstAnswer(err)
}

// TestDeepInput nests terms and computations deeper than one goroutine's share of the stack.
func TestDeepInput(t *testing.T) {
	nests := map[string]func(t core.Term) core.Term{
		"successors":  func(t core.Term) core.Term { return &core.Num{N: core.Small(1), Base: t} },
		"annotations": func(t core.Term) core.Term { return &core.Ann{Term: t, Type: core.Nat} },
		"lets":        func(t core.Term) core.Term { return &core.Let{Type: core.Nat, Value: t, Body: core.Index(0)} },
	}
	for name, nest := range nests {
		// The writer recurses on one stack, so the nest is spliced into the bytes, around a numeral that marks the place.
		mark, once := &writer{}, &writer{numbers: newKernels(1).numbers}
		mark.terms(&core.Num{N: core.Small(0xABCDEF)})
		once.terms(nest(&core.Num{N: core.Small(0xABCDEF)}))
		before, after, _ := bytes.Cut(once.bytes, mark.bytes)
		flat := fileOf(`(def a Nat 0xABCDEF) (def b Nat 0xABCDEF) (axiom shown (= Nat a b)) (def same (= Nat a b) refl)`, nil)
		deep := slices.Concat(bytes.Repeat(before, *nesting), mark.bytes, bytes.Repeat(after, *nesting))
		file := requireAccepted(t, name, sealed(bytes.ReplaceAll(flat[:len(flat)-sha256.Size], mark.bytes, deep)))
		if printed := strings.Count(file.Statements(), "("); printed < 2**nesting {
			t.Errorf("%s: %d brackets are printed", name, printed)
		}
	}
	requireAccepted(t, "recursion", fileOf(sprintf(`
		(def pred (-> Nat Nat) (\ n (elim n Nat [0] [k k])))
		(rec down (-> Nat Nat) (\ n (elim n Nat [0] [k (pred (down k))])))
		(def same (= Nat (down %d) 0) refl)`, *nesting), nil))
}

func TestLimits(t *testing.T) {
	const arithmetic = `
		(fast add _ (rec add (-> Nat Nat Nat) (\ m n (elim m Nat [n] [k (suc (add k n))]))))
		(fast mul add (rec mul (-> Nat Nat Nat) (\ m n (elim m Nat [0] [k (add n (mul k n))]))))
		(fast pow mul (rec pow (-> Nat Nat Nat) (\ m n (elim n Nat [1] [k (mul m (pow m k))]))))
		(rec spin (-> Nat Nat) (\ n (elim n Nat [0] [k (spin k)])))`
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		ctx          context.Context
		limits       recheck.Limits
		term, reason string
	}{
		{t.Context(), recheck.Limits{Fuel: 10_000}, "(spin 10000)", "fuel"},
		{t.Context(), recheck.Limits{}, "(pow 3 1000000000)", "numeral"},
		{t.Context(), recheck.Limits{Memory: 1}, "0", "memory"},
		{cancelled, recheck.Limits{}, "0", "interrupted"},
	} {
		_, failure := recheck.Check(c.ctx, fileOf(arithmetic+sprintf("(def f (= Nat %s 0) refl)", c.term), nil), c.limits)
		if failure == nil || failure.Verdict != recheck.Limit || !strings.Contains(failure.Reason, c.reason) {
			t.Errorf("want a limit on %s, got %+v", c.reason, failure)
		}
	}
}

// Each number of a range is one successor of the one before, so counting each from scratch would be quadratic.
func TestChainsOfSuccessorsAreCountedOnce(t *testing.T) {
	data := fileOf(`
		(data List 0 Set (nil List) (cons (-> Nat List List)))
		(fast add _ (rec add (-> Nat Nat Nat) (\ m n (elim m Nat [n] [k (suc (add k n))]))))
		(fast cancel _ (rec sub (-> Nat Nat Nat) (\ m n (elim m Nat [0] [j (elim n Nat [m] [k (sub j k)])]))))
		(rec up (-> Nat Nat List) (\ n x (elim n Nat [nil] [k (cons x (up k (suc x)))])))
		(rec down (-> Nat Nat List List) (\ n x l (elim n Nat [l] [k (down k (suc x) (cons x l))])))
		(rec sum (-> (-> Nat Nat) List Nat) (\ f l (elim l List [0] [x r (add (f x) (sum f r))])))
		(def compared (= Nat (sum (\ x (sub x 3000)) (up 3000 0)) 0) refl)
		(def added (= Nat (sum (\ x x) (down 3000 0 nil)) 4498500) refl)`, nil)
	if _, failure := recheck.Check(t.Context(), data, recheck.Limits{Fuel: 1_000_000}); failure != nil {
		t.Errorf("%+v", failure)
	}
}

func TestFailureSaysWhere(t *testing.T) {
	_, failure := recheck.Check(t.Context(), fileOf(`(def a Nat 0) (mutual (def b Nat 0) (def c Nat Nat)) (def d Nat Nat)`, nil), recheck.Limits{})
	if failure == nil || failure.Verdict != recheck.Refused || failure.Declaration != "Test.c" || failure.Accepted != 1 {
		t.Errorf("got %+v", failure)
	}
}

// A forger chooses every name, and may hide the falsehood behind a definition or a datatype that is named like a built-in one.
func TestForgedAxiomShows(t *testing.T) {
	forged := map[string]string{"Eq": "=", "Claim": "Claim : Nat\n\x1b[2K\u202e", "Fake": "Nat"}
	file := requireAccepted(t, "the forgery", fileOf(`
		(data Fake 0 Set)
		(def Eq (-> Nat Nat Set) (\ a b Fake))
		(def Claim Set (Eq 0 0))
		(def unrelated Nat 0)
		(axiom funext Claim)`, func(g *core.Global) {
		if name, ok := forged[g.Name]; ok {
			g.Name = name
		}
	}))
	want := `axiom Test.funext#7 : "Test.Claim : Nat\n\x1b[2K\u202e"#5
  // allowed as Test.funext
let "Test.Claim : Nat\n\x1b[2K\u202e"#5 : (set (0))
  := (Test.=#4 (0) (0))
let Test.=#4 : ((x0 : Nat) -> ((x1 : Nat) -> (set (0))))
  := (lambda x0. (lambda x1. Test.Nat#3))
data Test.Nat#3 : (set (0))
  // parameters: 0; record: false
`
	if got := file.Statements(); got != want {
		t.Errorf("printed:\n%s", got)
	}
	if got := file.Assumptions(); !slices.Equal(got, []recheck.Assumption{{Name: "Test.funext", AllowedAs: "Test.funext"}}) {
		t.Errorf("assumptions: %v", got)
	}
}
