package kernel_test

import (
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"delc/elab"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/strictness"
	"delc/internal/syntax"
	"delc/internal/terms"
	"delc/kernel"
)

var (
	mutants    = flag.Int("mutants", 3000, "how many mutants TestMutation makes of each source")
	mutantSeed = flag.Uint64("mutant-seed", 1, "the seed of TestMutation")
)

// library elaborates modules, and keeps the groups that the kernel accepted.
type library struct {
	t      *testing.T
	roots  []string
	loaded map[string]*scope.Interface
	groups [][]*core.Global
	faulty []string // the modules with a diagnostic
}

func (l *library) load(path string) *scope.Interface {
	if iface, ok := l.loaded[path]; ok {
		return iface
	}
	raw, err := os.ReadFile(path)
	if err != nil {
		l.t.Fatal(err)
	}
	text, _ := syntax.Decode(raw)
	file, _ := syntax.Parse(text)
	cfg := elab.Config{Module: core.Module{Name: path}}
	if name, ok := strings.CutPrefix(filepath.ToSlash(path), "../stdlib/"); ok { // solvers find their lemmas by module
		cfg.Module = core.Module{Package: "std", Name: strings.ReplaceAll(strings.TrimSuffix(name, ".del"), "/", ".")}
	}
	for _, line := range file.Imports {
		var iface *scope.Interface
		for _, root := range l.roots {
			other := filepath.Join(root, strings.ReplaceAll(line.Module.Name, ".", "/")+".del")
			if _, err := os.Stat(other); err == nil {
				iface = l.load(other)
			}
		}
		cfg.Imports = append(cfg.Imports, iface)
	}
	result := elab.Check(file, cfg)
	if len(result.Diagnostics) > 0 {
		l.faulty = append(l.faulty, path)
	}
	l.loaded[path], l.groups = result.Interface, append(l.groups, result.Groups...)
	return result.Interface
}

// acceptedGroups returns the groups of Std and the examples, and then those of the cases,
// which have odder datatypes and recursions.
func acceptedGroups(t *testing.T) (own, cases [][]*core.Global) {
	l := &library{t: t, loaded: map[string]*scope.Interface{}}
	for _, root := range []string{"stdlib", "examples", "tests/cases/developments", "tests/cases/soundness"} {
		l.roots = append(l.roots, filepath.Join("..", root))
	}
	l.loadAll(l.roots[:2])
	if len(l.faulty) > 0 {
		t.Fatalf("these do not check: %v", l.faulty)
	}
	own, l.groups = l.groups, nil
	l.loadAll(l.roots[2:])
	return own, l.groups
}

func (l *library) loadAll(roots []string) {
	for _, root := range roots {
		err := filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
			if strings.HasSuffix(path, ".del") {
				l.load(path)
			}
			return err
		})
		if err != nil {
			l.t.Fatal(err)
		}
	}
}

// unsealed returns a copy of a group that shares no term with it, and mentions itself in its place.
func unsealed(group []*core.Global) []*core.Global {
	copies := make([]*core.Global, len(group))
	for i, g := range group {
		c := *g
		c.Seal, c.Cons, copies[i] = nil, nil, &c
		for _, con := range g.Cons {
			c.Cons = append(c.Cons, &core.Constructor{Data: &c, Name: con.Name, Tag: con.Tag, Fields: con.Fields, Type: con.Type})
		}
	}
	renew := func(t *core.Term) {
		*t = core.Replace(*t, 0, func(part core.Term, _ int) core.Term {
			if g, ok := part.(*core.Global); ok && slices.Contains(group, g) {
				return copies[slices.Index(group, g)]
			}
			return nil
		})
	}
	for _, g := range copies {
		renew(&g.Type)
		renew(&g.Body)
		for _, con := range g.Cons {
			renew(&con.Type)
		}
	}
	return copies
}

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

// mutate changes one thing in a group, and says what kind of thing; or "" if it changed nothing.
func mutate(r *rand.Rand, group []*core.Global, empty *core.Global) string {
	g := pick(r, group)
	switch r.IntN(40) {
	case 0:
		g.Fast = core.Fast{Op: core.Op(r.IntN(9)), Uses: pick(r, append(terms.Uses(g), nil))}
		return "claim"
	case 1:
		*pick(r, []*int{&g.Arity, &g.Params, &g.Indices, &g.Height}) += 2*r.IntN(2) - 1
		return "count"
	case 2:
		mark := pick(r, []*bool{&g.Rec, &g.Mutual, &g.Record})
		*mark = !*mark
		return "mark"
	case 3, 4:
		result := &g.Type
		for pi, ok := (*result).(*core.Pi); ok; pi, ok = pi.Cod.(*core.Pi) {
			result = &pi.Cod
		}
		*result = empty
		return "empty result"
	}
	all := places(group)
	// Each form is as likely as any other, however rare it is.
	forms := map[string][]place{}
	for _, p := range all {
		form := fmt.Sprintf("%T", *p.term)
		if app, ok := (*p.term).(*core.App); ok && app.Fun == core.Term(g) {
			form = "recursion"
		}
		forms[form] = append(forms[form], p)
	}
	at := pick(r, forms[pick(r, slices.Sorted(maps.Keys(forms)))])
	if r.IntN(10) == 0 {
		*at.term = core.Replace(*pick(r, all).term, 0, func(core.Term, int) core.Term { return nil })
		return "graft"
	}
	return mutateTerm(r, at, group)
}

func mutateTerm(r *rand.Rand, at place, group []*core.Global) string {
	one := core.Small(1)
	variable := core.Index(r.IntN(at.depth + 1))
	switch t := (*at.term).(type) {
	case core.Index:
		if *at.term = variable; variable != t {
			return "variable"
		}
	case *core.Global:
		if *at.term = pick(r, append(terms.Uses(pick(r, group)), core.Nat, core.LevelType, core.Eq)); *at.term != core.Term(t) {
			return "name"
		}
	case *core.Sort:
		t.Level = pick(r, []core.Term{&core.Num{N: one, Base: t.Level}, &core.Num{}, &core.LevelMax{A: t.Level, B: variable}})
		return "level"
	case *core.LevelMax:
		*at.term = pick(r, []core.Term{t.A, t.B})
		return "level"
	case *core.Num:
		*at.term = pick(r, []core.Term{&core.Num{N: t.N.Add(one), Base: t.Base}, &core.Num{}, t.Base})
		return "numeral"
	case *core.Con:
		if con := pick(r, t.Con.Data.Cons); con != t.Con {
			t.Con, t.Fields = con, append(t.Fields, slices.Repeat([]core.Term{variable}, con.Fields)...)[:con.Fields]
			return "constructor"
		}
	case *core.Proj:
		t.Field += 2*r.IntN(2) - 1
		return "field"
	case *core.Pi:
		t.Dom, t.Cod = pick(r, []core.Term{core.Nat, core.LevelType, t.Cod}), pick(r, []core.Term{t.Cod, t.Dom})
		return "function type"
	case *core.Let:
		t.Type = nil
		return "let"
	case *core.Elim:
		return mutateElim(r, t)
	case *core.App:
		if len(t.Args) == 0 {
			break
		}
		a, b := &t.Args[r.IntN(len(t.Args))], &t.Args[r.IntN(len(t.Args))]
		if g, ok := t.Fun.(*core.Global); ok && slices.Contains(group, g) {
			*a = pick(r, []core.Term{variable, &core.Num{N: one, Base: *a}})
			return "recursive argument"
		}
		if *a, *b = *b, *a; a == b {
			t.Args = t.Args[:len(t.Args)-1]
		}
		return "arguments"
	}
	return ""
}

func mutateElim(r *rand.Rand, t *core.Elim) string {
	if len(t.Branches) == 0 {
		return ""
	}
	a, b := &t.Branches[r.IntN(len(t.Branches))], &t.Branches[r.IntN(len(t.Branches))]
	switch r.IntN(4) {
	case 0:
		t.Plain = !t.Plain
		return "plain"
	case 1:
		t.Width = t.Width.Add(core.Small(1))
		return "width"
	}
	if a.Body, b.Body = b.Body, a.Body; a != b {
		return "swapped branches"
	}
	a.Body = nil
	return "dropped branch"
}

// TestMutation alters accepted declarations. The kernel must answer each mutant without a panic
// and within its fuel; and what it accepts, run on sample arguments, must give a value of its type.
func TestMutation(t *testing.T) {
	own, cases := acceptedGroups(t)
	t.Run("Std and examples", func(t *testing.T) { mutateGroups(t, own) })
	t.Run("cases", func(t *testing.T) { mutateGroups(t, cases) })
}

func mutateGroups(t *testing.T, groups [][]*core.Global) {
	const mutantFuel = 2_000_000
	empty := &core.Global{Name: "Empty", Kind: core.Datatype, Type: core.Nat.Type}
	k := kernel.New(mutantFuel, nil, strictness.New)
	if err := k.Add([]*core.Global{empty}); err != nil {
		t.Fatal(err)
	}
	groups = slices.DeleteFunc(groups, func(group []*core.Global) bool {
		err := k.Add(unsealed(group))
		if err != nil && refused(err, kernel.Limit, "fuel") != nil {
			t.Fatalf("an unchanged copy is refused: %v", err)
		}
		return k.Steps() > mutantFuel/10
	})
	counts := map[string]int{}
	for i, made := uint64(0), 0; made < *mutants; i++ {
		r := rand.New(rand.NewPCG(*mutantSeed, i))
		original := pick(r, groups)
		group := unsealed(original)
		kind := mutate(r, group, empty)
		if kind == "" {
			continue
		}
		made++
		counts["made: "+kind]++
		if err := judge(k, r, original, group, counts); err != nil {
			t.Errorf("mutant %d (%s) of %s in %s: %v", i, kind, group[0].Name, group[0].Module.Name, err)
		}
	}
	t.Logf("%d mutants of %d groups", *mutants, len(groups))
	for _, what := range slices.Sorted(maps.Keys(counts)) {
		t.Logf("%8d %s", counts[what], what)
	}
	if counts["refused: mismatch"] == 0 || counts["run: "+canonical] == 0 {
		t.Error("the mutants are all of one kind")
	}
}

func judge(k *kernel.Checker, r *rand.Rand, original, group []*core.Global, counts map[string]int) (err error) {
	defer func() {
		if p := recover(); p != nil {
			err = fmt.Errorf("panic: %v", p)
		}
	}()
	if refusal, ok := errors.AsType[*kernel.Error](k.Add(group)); ok {
		counts["refused: "+refusal.Code]++
		return nil
	}
	counts["accepted"]++
	for i, g := range group {
		if g.Kind == core.Datatype || len(kernel.Assumptions(g)) > 0 {
			continue
		}
		outcome, err := run(r, g)
		if err != nil {
			return err
		}
		if outcome == tooCostly && recursive(group) { // a loop would end so
			if before, _ := run(r, original[i]); before != tooCostly {
				return errors.New("it is accepted, and does not finish where the original does")
			}
		}
		counts["run: "+outcome]++
	}
	return nil
}

func recursive(group []*core.Global) bool {
	return slices.ContainsFunc(places(group), func(p place) bool {
		g, _ := (*p.term).(*core.Global)
		_, fix := (*p.term).(*core.Fix)
		return fix || slices.Contains(group, g)
	})
}
