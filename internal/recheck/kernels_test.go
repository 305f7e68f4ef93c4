package recheck_test

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"runtime/debug"
	"slices"
	"testing"

	"delc/internal/core"
	"delc/internal/coretest"
	"delc/internal/recheck"
	"delc/internal/strictness"
	"delc/kernel"
)

func TestMain(m *testing.M) {
	debug.SetGCPercent(800) // the heap is small and the garbage is not
	m.Run()
}

// An answer is what a kernel makes of a group. A file that cannot be read is refused.
type answer string

const (
	accepted answer = "accepts"
	refused  answer = "refuses"
	gaveUp   answer = "gives up"
	faulty   answer = "has a fault"
)

// An outcome holds the answers of the first kernel and of the second.
type outcome struct {
	first, second answer
	reasons       [2]string
}

// agrees allows any answer beside a limit, which is no verdict.
func (o outcome) agrees() bool {
	return o.first != faulty && o.second != faulty && (o.first == o.second || o.first == gaveUp || o.second == gaveUp)
}

func (o outcome) String() string {
	return fmt.Sprintf("the first kernel %s (%s); the second %s (%s)", o.first, o.reasons[0], o.second, o.reasons[1])
}

func firstAnswer(err error) (answer, string) {
	refusal, ok := errors.AsType[*kernel.Error](err)
	switch {
	case err == nil:
		return accepted, ""
	case !ok:
		return faulty, err.Error()
	case refusal.Code == kernel.Limit:
		return gaveUp, refusal.Message
	}
	return refused, refusal.Message
}

func secondAnswer(failure *recheck.Failure) (answer, string) {
	if failure == nil {
		return accepted, ""
	}
	answers := map[recheck.Verdict]answer{recheck.Refused: refused, recheck.Damaged: refused, recheck.Limit: gaveUp, recheck.Fault: faulty}
	return answers[failure.Verdict], failure.Reason
}

// kernels hands the same groups to both: as terms to the first, and as bytes to the second.
type kernels struct {
	fuel    int64 // of the second
	first   *kernel.Checker
	second  *recheck.Session
	numbers map[*core.Global]int // of what the second has kept
}

func newKernels(fuel int64) *kernels {
	return &kernels{fuel, kernel.New(fuel, nil, strictness.New), recheck.NewSession(), map[*core.Global]int{core.LevelType: 0, core.Nat: 1, core.Eq: 2}}
}

// limit changes the fuel for each later group.
func (k *kernels) limit(fuel int64) { k.fuel, k.first = fuel, kernel.New(fuel, nil, strictness.New) }

// prelude gives a copy of the scripts' prelude that both kernels have accepted.
func (k *kernels) prelude(t testing.TB) *coretest.Names {
	names := coretest.Prelude(true)
	names.Globals["undef"].Module = &core.Module{Name: "Test"}
	var prelude []*core.Global
	for _, g := range names.Globals {
		if _, builtin := k.numbers[g]; !builtin {
			prelude = append(prelude, g)
		}
	}
	slices.SortFunc(prelude, func(a, b *core.Global) int { return a.Height - b.Height })
	for _, g := range prelude {
		if answer, why := k.askSecond([]*core.Global{g}, true); answer != accepted {
			t.Fatalf("the second kernel %s at %s: %s", answer, g.Name, why)
		}
	}
	return names
}

// ask has both kernels check a group. If keep is set and both accept it, later groups may mention it.
func (k *kernels) ask(group []*core.Global, keep bool) (o outcome) {
	if o.first = accepted; group[0].Kind != core.Undef {
		o.first, o.reasons[0] = firstAnswer(k.first.Add(group))
	}
	o.second, o.reasons[1] = k.askSecond(group, keep && o.first == accepted)
	return o
}

func (k *kernels) askSecond(group []*core.Global, keep bool) (answer, string) {
	w := &writer{numbers: k.numbers, group: group}
	w.heads()
	w.contents()
	answer, why := secondAnswer(k.second.Add(w.bytes, k.fuel, keep))
	if keep && answer == accepted {
		for _, g := range group {
			k.numbers[g] = len(k.numbers)
		}
	}
	return answer, why
}

// A writer follows docs/export-format.md, for any terms at all. What has no number gets one that refers to nothing.
type writer struct {
	bytes   []byte
	numbers map[*core.Global]int
	group   []*core.Global
}

// put writes ints, flags, texts, naturals, globals, constructors and lists of terms.
func (w *writer) put(parts ...any) {
	for _, part := range parts {
		switch x := part.(type) {
		case int:
			w.bytes = binary.AppendUvarint(w.bytes, uint64(x))
		case bool:
			if w.put(0); x {
				w.bytes[len(w.bytes)-1] = 1
			}
		case string:
			w.put(len(x))
			w.bytes = append(w.bytes, x...)
		case core.Natural:
			w.put(string(x.Big().Bytes()))
		case *core.Global:
			w.put(w.number(x))
		case *core.Constructor:
			if x == nil {
				x = &core.Constructor{}
			}
			w.put(x.Data, x.Tag)
		case []core.Term:
			w.put(len(x))
			w.terms(x...)
		default:
			panic(fmt.Sprintf("cannot write a %T", part))
		}
	}
}

func (w *writer) number(g *core.Global) int {
	if i := slices.Index(w.group, g); i >= 0 {
		return len(w.numbers) + i
	} else if n, ok := w.numbers[g]; ok {
		return n
	}
	return math.MaxInt32
}

func (w *writer) heads() {
	w.put(len(w.group))
	for _, g := range w.group {
		w.put(0, g.Name, int(g.Kind), len(g.Cons))
		for _, con := range g.Cons {
			w.put(con.Name)
		}
	}
}

func (w *writer) contents() {
	for _, g := range w.group {
		if g.Kind == core.Undef {
			continue
		}
		w.put(g.Mutual)
		w.terms(g.Type)
		switch g.Kind {
		case core.Definition, core.Theorem:
			if w.put(g.Arity, g.Rec, g.Height, int(g.Fast.Op), g.Fast.Uses != nil); g.Fast.Uses != nil {
				w.put(g.Fast.Uses)
			}
			w.terms(g.Body)
		case core.Datatype:
			w.put(g.Params, g.Indices, g.Record)
			for _, con := range g.Cons {
				w.put(con.Fields)
				w.terms(con.Type)
			}
		}
	}
}

func (w *writer) terms(ts ...core.Term) {
	for _, t := range ts {
		switch t := t.(type) {
		case nil:
			w.put(0)
		case *core.Global:
			w.put(1, t)
		case *core.Sort:
			w.put(2)
			w.terms(t.Level)
		case *core.LevelMax:
			w.put(3)
			w.terms(t.A, t.B)
		case *core.Pi:
			w.put(4, "", t.Implicit)
			w.terms(t.Dom, t.Cod)
		case *core.Lam:
			w.put(5, "", t.Implicit)
			w.terms(t.Body)
		case *core.App:
			w.put(6)
			w.terms(t.Fun)
			w.put(t.Args)
		case *core.Con:
			w.put(7, t.Con, t.Fields)
		case *core.Num:
			w.put(8, t.N)
			w.terms(t.Base)
		case *core.Proj:
			w.put(9, t.Con, t.Field)
			w.terms(t.Of)
		case *core.Let:
			w.put(10, "")
			w.terms(t.Type, t.Value, t.Body)
		case *core.Ann:
			w.put(11)
			w.terms(t.Term, t.Type)
		case *core.Fix:
			w.put(12, "")
			w.terms(t.Body)
		case *core.Elim:
			w.put(13)
			w.terms(t.Scrut)
			w.put(t.Data, t.Width, t.Plain, len(t.Branches))
			for _, b := range t.Branches {
				w.put(0)
				w.terms(b.Body)
			}
		case core.Index:
			w.put(max(16+int(t), 15))
		default: // the format has no metavariables
			w.put(15)
		}
	}
}
