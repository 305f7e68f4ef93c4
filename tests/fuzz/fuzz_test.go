package fuzz

import (
	"flag"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"delc/modules"
)

var (
	mutants = flag.Int("mutants", 2000, "how many mutants to check")
	seed    = flag.Uint64("seed", 1, "the seed of the mutants")
	corpus  = flag.String("corpus", "", "folders to mutate instead of the project's own sources, as a path list")
	limits  = flag.Bool("limits", false, "report mutants that reach a limit too: some show a loop in the elaborator")
	last    = flag.String("last", "", "a file to write each mutant to before it is checked, to trace a crash")
)

const (
	shrunkPerCause = 3
	// An excerpt is left after so many mutants in a row that do not check, or when it has grown so long.
	missesPerExcerpt = 12
	longestParent    = 2000
)

func programs(t testing.TB) (weighted []*program) {
	folders := filepath.SplitList(*corpus)
	if len(folders) == 0 {
		folders = []string{"../cases", "../../stdlib", "../../examples"}
	}
	for _, text := range sources(t, folders...) {
		if p := takeApart(text); p != nil {
			for range min(len(p.decls), 20) {
				weighted = append(weighted, p)
			}
		}
	}
	return weighted
}

func TestMutants(t *testing.T) {
	o, all, count := newOracle(t), programs(t), *mutants
	if testing.Short() {
		count /= 10
	}
	verdicts, causes := map[modules.Status]int{}, map[string]int{}
	var m *mutator
	rng, misses := rand.New(rand.NewPCG(*seed, 0)), 0
	for i := range count {
		if m == nil || misses == missesPerExcerpt || len(m.parent) > longestParent {
			m, misses = newMutator(rng, pick(rng, all)), 0
		}
		text := m.next()
		if *last != "" {
			if err := os.WriteFile(*last, []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		status, complaint := o.judge(text)
		if misses++; status == modules.Proved && complaint == "" {
			m.keep()
			misses = 0
		}
		if verdicts[status]++; complaint == "" {
			continue
		}
		kind := cause(complaint)
		if causes[kind]++; causes[kind] > shrunkPerCause {
			continue
		}
		if complaint != endless {
			text = shrink(text, func(text string) bool {
				_, other := o.judge(text)
				return cause(other) == kind
			})
			_, complaint = o.judge(text)
		}
		t.Errorf("mutant %d: %s\n%s", i, complaint, text)
	}
	for kind, n := range causes {
		t.Errorf("%d times: %s", n, kind)
	}
	t.Logf("%d mutants: %d proved, %d wrong, %d past a limit", count, verdicts[modules.Proved], verdicts[modules.Wrong], verdicts[modules.Limited])
	if verdicts[modules.Proved] < count/20 {
		t.Error("too few mutants reach the kernel")
	}
}

// FuzzCheck checks arbitrary bytes.
func FuzzCheck(f *testing.F) {
	for _, text := range sources(f, "../cases") {
		f.Add(text)
	}
	o := newOracle(f)
	f.Fuzz(func(t *testing.T, text string) {
		if _, complaint := o.judge(text); complaint != "" {
			t.Fatal(complaint)
		}
	})
}
