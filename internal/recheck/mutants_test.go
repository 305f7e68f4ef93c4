package recheck_test

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"delc/internal/core"
	"delc/internal/coretest"
	"delc/modules/engine"
	"delc/modules/evidence"
)

var (
	mutants = flag.Int("mutants", 4000, "how many mutants TestMutants tries")
	seed    = flag.Uint64("seed", 1, "the seed of the mutants and of the generator")
)

const (
	mutantFuel  = 300_000
	mutantSteps = 3000 // a group that takes the first kernel more is not mutated
	mostReports = 20
)

// exported checks sources, and gives their export; or nil if they are not proved.
func exported(t testing.TB, path string) []byte {
	r := engine.Check(t.Context(), engine.Options{Paths: []string{path}, NoCache: true, Tools: engine.Tools{Proofs: true, NoPolicy: true}})
	data, _ := evidence.Export(r)
	return data
}

// A corpus is groups that both kernels have accepted, and that are cheap enough to mutate.
type corpus struct {
	*kernels
	groups [][]*core.Global
}

func (c *corpus) add(group []*core.Global) outcome {
	o := c.ask(group, true)
	if o.first == accepted && o.second == accepted && group[0].Kind != core.Undef && c.first.Steps() <= mutantSteps {
		c.groups = append(c.groups, group)
	}
	return o
}

// corpora gives Std and the examples, programs that try the rules, and the scripts with what they refuse.
func corpora(t *testing.T) (all []*corpus) {
	paths := []string{"../..", "../../tests/cases/developments/normalisation.del", "../../tests/cases/developments/type_safety.del"}
	if testing.Short() {
		paths = paths[1:]
	}
	programs := &corpus{kernels: newKernels(engine.DefaultFuel)}
	for _, path := range paths {
		groups, err := evidence.ReadExport(exported(t, path))
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		for _, group := range groups {
			if o := programs.add(group); o.first != accepted || o.second != accepted {
				t.Fatalf("%s in %s: %v", group[0].Name, path, o)
			}
		}
	}
	scripts := &corpus{kernels: newKernels(mutantFuel)}
	for _, path := range scriptFiles(t) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		names := scripts.prelude(t)
		for _, form := range coretest.Read(string(text)) {
			forms, want := demands(form)
			for _, f := range forms {
				if group := names.Group(f); want == accepted {
					scripts.add(group)
				} else if want == refused && scripts.ask(group, false).second == refused && (group[0].Body != nil || group[0].Fast.Op == core.NoOp) && whole(group) {
					scripts.groups = append(scripts.groups, group)
				}
			}
		}
	}
	programs.limit(mutantFuel)
	return []*corpus{programs, scripts}
}

// TestMutants changes up to three things in a group, and requires the kernels to agree on it.
func TestMutants(t *testing.T) {
	all, counts, reports := corpora(t), map[[2]answer]int{}, 0
	for i := range *mutants {
		rng := rand.New(rand.NewPCG(*seed, uint64(i)))
		c := all[i%len(all)]
		m := mutator{rng, copyGroup(oneOf(rng, c.groups))}
		for left := oneOf(rng, []int{1, 1, 1, 2, 3}); left > 0; {
			if m.mutate() {
				left--
			}
		}
		o := c.ask(m.group, false)
		if counts[[2]answer{o.first, o.second}]++; !o.agrees() {
			if t.Errorf("mutant %d: %v\n%s", i, o, show(m.group)); reports == mostReports {
				t.FailNow()
			}
			reports++
		}
	}
	t.Logf("%d and %d groups; answers of the first and the second: %v", len(all[0].groups), len(all[1].groups), counts)
	requireBothVerdicts(t, counts, *mutants)
}

// requireBothVerdicts fails if either verdict is rare, or limits are not.
func requireBothVerdicts(t *testing.T, counts map[[2]answer]int, total int) {
	yes, no := counts[[2]answer{accepted, accepted}], counts[[2]answer{refused, refused}]
	if min(yes, no) < total/20 || yes+no < total*99/100 {
		t.Errorf("of %d, both accept %d and both refuse %d", total, yes, no)
	}
}

func oneOf[T any](rng *rand.Rand, xs []T) T { return xs[rng.IntN(len(xs))] }

// roots gives the places of a group's terms, each with the number of binders that it is under.
func roots(group []*core.Global) (slots []slot) {
	for _, g := range group {
		slots = append(slots, slot{&g.Type, 0})
		if g.Body != nil {
			slots = append(slots, slot{&g.Body, 0})
		}
		for _, con := range g.Cons {
			slots = append(slots, slot{&con.Type, g.Params})
		}
	}
	return slots
}

type slot struct {
	term    *core.Term
	binders int
}

// slots gives the places of all the subterms.
func slots(group []*core.Global) []slot {
	all := roots(group)
	for i := 0; i < len(all); i++ {
		if s := all[i]; *s.term != nil {
			core.Children(*s.term, func(part *core.Term, binders int) { all = append(all, slot{part, s.binders + binders}) })
		}
	}
	return all
}

// whole says whether a group has no part missing, so that it can be copied and printed.
func whole(group []*core.Global) (ok bool) {
	defer func() { ok = recover() == nil }()
	slots(copyGroup(group))
	show(group)
	return true
}

func copyGroup(group []*core.Global) []*core.Global {
	copies := make([]*core.Global, len(group))
	for i, g := range group {
		twin := *g
		copies[i], twin.Seal, twin.Cons = &twin, nil, nil
		for _, con := range g.Cons {
			twin.Cons = append(twin.Cons, &core.Constructor{Data: &twin, Name: con.Name, Tag: con.Tag, Fields: con.Fields, Type: con.Type})
		}
	}
	for _, s := range roots(copies) {
		*s.term = evidence.Translate(*s.term, func(g *core.Global) *core.Global {
			if i := slices.Index(group, g); i >= 0 {
				return copies[i]
			}
			return g
		})
	}
	return copies
}

type mutator struct {
	*rand.Rand
	group []*core.Global
}

func (m mutator) nudge() int { return 2*m.IntN(2) - 1 }

// mutate tries one change, and reports whether it applied.
func (m mutator) mutate() bool {
	all := slots(m.group)
	s, other := oneOf(m.Rand, all), oneOf(m.Rand, all)
	t := *s.term
	switch n := m.IntN(20); {
	case t == nil || *other.term == nil:
		return false
	case n == 0:
		return m.header(oneOf(m.Rand, m.group))
	case n < 3:
		*s.term = core.Index(m.IntN(s.binders + 1))
	case n < 6:
		*s.term = moved(*other.term, s.binders-other.binders)
	case n < 7:
		*s.term = oneOf(m.Rand, []core.Term{oneOf(m.Rand, m.group), core.Nat, core.LevelType, &core.Num{}, &core.Sort{Level: &core.Num{}}, &core.Con{Con: core.Eq.Cons[0]}})
	case n < 10: // these mostly keep the meaning, and try where the rules look through them
		*s.term = oneOf(m.Rand, []core.Term{
			&core.Let{Value: t, Body: core.Index(0)}, &core.Let{Value: &core.Num{}, Body: moved(t, 1)}, &core.App{Fun: t},
			&core.Num{Base: t}, &core.Num{N: core.Small(1), Base: t}, &core.Fix{Body: moved(t, 1)}, &core.Ann{Term: t, Type: core.Nat},
			&core.Lam{Body: &core.App{Fun: moved(t, 1), Args: []core.Term{core.Index(0)}}}, &core.LevelMax{A: t, B: &core.Num{}},
		})
	default:
		if !m.inside(s.term) {
			return false
		}
	}
	for _, g := range m.group {
		g.Arity = core.Lambdas(g.Body)
	}
	return true
}

// moved copies t to a place under so many more binders. A variable that is left behind becomes the innermost.
func moved(t core.Term, more int) core.Term {
	return core.Replace(t, 0, func(part core.Term, binders int) core.Term {
		if i, ok := part.(core.Index); ok && int(i) >= binders {
			return core.Index(max(int(i)+more, binders))
		}
		return nil
	})
}

func (m mutator) header(g *core.Global) bool {
	data := g.Kind == core.Datatype
	switch n := m.IntN(6); {
	case n == 0:
		g.Mutual = !g.Mutual
	case data && n == 1:
		g.Record = !g.Record
	case data && n == 2 && g.Indices > 0:
		g.Params, g.Indices = g.Params+1, g.Indices-1
	case data && len(g.Cons) > 0:
		con := oneOf(m.Rand, g.Cons)
		con.Fields = max(0, con.Fields+m.nudge())
	case g.Body == nil:
		return false
	case n == 1:
		g.Rec = !g.Rec
	case n == 2:
		g.Arity++
	case n == 3:
		g.Kind = core.Definition + core.Theorem - g.Kind
	default:
		g.Fast.Op = core.Op(m.IntN(int(core.Rem) + 2))
	}
	return true
}

// inside changes what is particular to a form.
func (m mutator) inside(place *core.Term) bool {
	swap := func(ts []core.Term) bool {
		if len(ts) < 2 {
			return false
		}
		i := m.IntN(len(ts) - 1)
		ts[i], ts[i+1] = ts[i+1], ts[i]
		return true
	}
	n := m.IntN(4)
	switch t := (*place).(type) {
	case core.Index:
		*place = max(0, t+core.Index(m.nudge()))
	case *core.Num:
		if t.N = t.N.Add(core.Small(1)); n < 2 && t.N.Cmp(core.Small(2)) >= 0 {
			t.N = t.N.Sub(core.Small(2))
		}
	case *core.Pi:
		if t.Implicit = t.Implicit != (n == 0); n > 0 {
			t.Dom, t.Cod = moved(t.Cod, -1), moved(t.Dom, 1)
		}
	case *core.App:
		if n > 1 || len(t.Args) == 0 {
			return swap(t.Args)
		}
		cut := m.IntN(len(t.Args))
		if *place = (&core.App{Fun: t.Fun, Args: t.Args[:cut:cut]}); n == 0 {
			*place = &core.App{Fun: *place, Args: t.Args[cut:]}
		}
	case *core.Con:
		t.Con = oneOf(m.Rand, t.Con.Data.Cons)
		return n > 1 || swap(t.Fields)
	case *core.Proj:
		t.Field = max(0, t.Field+m.nudge())
	case *core.Ann:
		*place = t.Term
	case *core.Let:
		if t.Type == nil {
			return false
		} else if n < 2 {
			t.Value = &core.Ann{Term: t.Value, Type: t.Type}
		}
		t.Type = nil
	case *core.Elim:
		return m.elim(t, n)
	default:
		return false
	}
	return true
}

func (m mutator) elim(t *core.Elim, n int) bool {
	switch {
	case n == 0:
		t.Plain = !t.Plain
	case n == 1 && t.Data == core.Nat:
		t.Width = core.Small(m.Uint64N(4))
	case len(t.Branches) == 0:
		return false
	default:
		i, j := m.IntN(len(t.Branches)), m.IntN(len(t.Branches))
		if i == j || t.Branches[j].Body == nil {
			t.Branches[i].Body = nil
		} else {
			t.Branches[i].Body = moved(t.Branches[j].Body, t.Binders(i)-t.Binders(j))
		}
	}
	return true
}

// show prints a group much as a script would have it.
func show(group []*core.Global) string {
	var out strings.Builder
	for _, g := range group {
		fmt.Fprintf(&out, "; kind %d, mutual %t, recursive %t, arity %d, claim %d, record %t, %d parameters, %d indices\n(%s %s %s",
			g.Kind, g.Mutual, g.Rec, g.Arity, g.Fast.Op, g.Record, g.Params, g.Indices, g.Name, showTerm(g.Type, 0), showTerm(g.Body, 0))
		for _, con := range g.Cons {
			fmt.Fprintf(&out, " (%s/%d %s)", con.Name, con.Fields, showTerm(con.Type, g.Params))
		}
		out.WriteString(")\n")
	}
	return out.String()
}

func showTerm(t core.Term, binders int) string {
	var words []string
	switch t := t.(type) {
	case nil:
		return "_"
	case core.Index:
		return fmt.Sprint("x", binders-1-int(t))
	case *core.Global:
		return t.Name
	case *core.App:
	case *core.Con:
		words = []string{t.Con.Name}
	case *core.Num:
		words = []string{t.N.String()}
	case *core.Proj:
		words = []string{fmt.Sprint(".", t.Field)}
	case *core.Elim:
		words = []string{fmt.Sprintf("elim/%s/%v/plain=%t/%d", t.Data.Name, t.Width, t.Plain, len(t.Branches))}
	default:
		words = []string{strings.TrimPrefix(fmt.Sprintf("%T", t), "*core.")}
	}
	core.Children(t, func(part *core.Term, under int) {
		for i := range under {
			words = append(words, fmt.Sprintf("x%d.", binders+i))
		}
		words = append(words, showTerm(*part, binders+under))
	})
	return "(" + strings.Join(words, " ") + ")"
}
