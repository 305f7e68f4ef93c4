package rewrite

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"delc/elab/internal/solver"
	"delc/elab/internal/solver/dag"
	"delc/internal/core"
)

// field is the symbol of a projection.
type field struct {
	con   *core.Constructor
	index int
}

// symbolOf returns what a pattern and its instances have at their head, or nil if that is a hole.
// It holds a term only for a variable, which no marked lemma mentions.
func symbolOf(t *dag.Term) any {
	switch head := t.Head(); head.Kind {
	case dag.Hole:
		return nil
	case dag.Const, dag.Var:
		if head.Global != nil {
			return head.Global
		}
		return head
	case dag.Con:
		return head.Con
	case dag.Proj:
		return field{head.Con, head.Index}
	default:
		return head.Kind
	}
}

// key is an edge of a discrimination tree: a symbol, and how many parts follow. The zero key fits any term.
type key struct {
	symbol any
	parts  int
}

// keyOf also returns the parts that tell instances apart. Others need only be equal by computation.
func keyOf(b *dag.Book, t *dag.Term) (k key, parts []*dag.Term) {
	switch head := t.Head(); {
	case t.Kind == dag.Num && t.Base() == nil:
		return key{symbol: t.N.String()}, nil
	case head.Kind != dag.Con && (head.Kind != dag.Const || head.Global == nil):
		return key{}, nil
	}
	for i, p := range t.Parts {
		if b.Slots(t)[i] == dag.Free {
			parts = append(parts, p)
		}
	}
	return key{symbolOf(t), len(parts)}, parts
}

// entry names a rule of a marked lemma, apart from any Book.
type entry struct {
	lemma, rule int // positions in the list of marked lemmas, and in what Compile returns
}

// tree is a discrimination tree: it finds the rules whose left sides may match a term,
// in a time that does not depend on how many others there are.
type tree struct {
	edges   map[key]*tree
	keys    []key // of edges, in order of insertion
	entries []entry
}

func (t *tree) insert(b *dag.Book, todo []*dag.Term, e entry) {
	for len(todo) > 0 {
		k, parts := keyOf(b, todo[0])
		if t.edges[k] == nil {
			if t.edges == nil {
				t.edges = map[key]*tree{}
			}
			t.edges[k], t.keys = &tree{}, append(t.keys, k)
		}
		t, todo = t.edges[k], append(parts, todo[1:]...)
	}
	t.entries = append(t.entries, e)
}

// find collects the entries for a list of terms. A nil term stands for any.
func (t *tree) find(r *Rewriter, todo []*dag.Term, found *[]entry) {
	switch {
	case t == nil:
	case len(todo) == 0:
		*found = append(*found, t.entries...)
	case todo[0] == nil:
		for _, k := range t.keys {
			t.edges[k].find(r, append(make([]*dag.Term, k.parts), todo[1:]...), found)
		}
	default:
		t.edges[key{}].find(r, todo[1:], found)
		k, parts := keyOf(r.B, todo[0])
		if next := t.edges[k]; next != nil && k != (key{}) {
			if r.lawsOf(todo[0]) != nil { // the operands may match in any arrangement
				clear(parts[len(parts)-2:])
			}
			next.find(r, append(parts, todo[1:]...), found)
		}
	}
}

// shelf has the marked lemmas of one symbol.
type shelf struct {
	waiting []int // lemmas that are not yet in the tree
	tree    tree
	laws    []entry
}

// index is what a module keeps of its marked lemmas, from goal to goal. It is built on a machine
// of its own, so that no goal's count of steps depends on the goals before it.
type index struct {
	lemmas  []*core.Global
	shelves map[any]*shelf
	heads   map[*core.Global]bool // the definitions of Std that its own rules rewrite
	kept    map[*core.Global]bool
}

type indexKey struct{}

// leftHead returns the declaration at the head of the left side of a lemma that is plainly an equation, or nil.
func leftHead(lemma *core.Global) *core.Global {
	typ := lemma.Type
	for pi, ok := typ.(*core.Pi); ok; pi, ok = typ.(*core.Pi) {
		typ = pi.Cod
	}
	if app, ok := typ.(*core.App); ok && app.Fun == core.Term(core.Eq) {
		return dag.HeadOf(app.Args[1])
	}
	return nil
}

func (x *index) shelf(symbol any) *shelf {
	if x.shelves[symbol] == nil {
		x.shelves[symbol] = &shelf{}
	}
	return x.shelves[symbol]
}

// extend takes in the lemmas that have been marked since it was last called.
func (x *index) extend(marked []*core.Global) {
	first := len(x.lemmas)
	x.lemmas = marked
	for _, lemma := range marked[first:] {
		if head := leftHead(lemma); head != nil && dag.InStd(lemma) && dag.InStd(head) {
			x.heads[head] = true
		}
	}
	var now []int
	for i := first; i < len(marked); i++ {
		if head := leftHead(marked[i]); head != nil && (!IsWrapper(head) || x.keeps(head)) {
			x.shelf(head).waiting = append(x.shelf(head).waiting, i)
		} else {
			now = append(now, i)
		}
	}
	x.file(now)
}

// file puts lemmas into the trees.
func (x *index) file(lemmas []int) {
	if len(lemmas) == 0 {
		return
	}
	b := dag.NewBook(&solver.Goal{Session: &solver.Session{M: core.NewMachine(math.MaxInt64, nil)}})
	b.Kept = x.keeps
	for _, i := range lemmas {
		for k, rule := range compileLemma(b, x.lemmas[i]) {
			if s := x.shelf(symbolOf(rule.Left)); rule.Kind == assoc || rule.Kind == comm {
				s.laws = append(s.laws, entry{i, k})
			} else {
				s.tree.insert(b, []*dag.Term{rule.Left}, entry{i, k})
			}
		}
	}
}

func compileLemma(b *dag.Book, lemma *core.Global) (rules []*Rule) {
	dag.Attempt(func() {
		if lemma.Kind != core.Datatype {
			rules = compileGlobal(b, lemma)
		}
		for _, con := range lemma.Cons { // the mark is on one of them
			var vars []*dag.Term
			typ := b.TypeOf(b.Construct(con))
			for rest := typ; rest.Kind == dag.Pi; {
				var x *dag.Term
				x, rest = b.Open(rest)
				vars = append(vars, x)
			}
			rules = append(rules, Compile(b, con.Name, dag.Fact{Type: typ, Proof: dag.Lambda(vars, b.Proof(b.Construct(con, vars...)))})...)
		}
	})
	return rules
}

// keeps reports whether a definition of Std is better known by its laws than by its body.
func (x *index) keeps(g *core.Global) bool {
	if g.Rec || !dag.InStd(g) {
		return false
	}
	switch bodyOf(g).(type) {
	case *core.Proj, *core.Con: // a field of a class, or a tuple
	default:
		if x.heads[g] && IsWrapper(g) {
			return true
		}
	}
	kept, known := x.kept[g]
	if !known {
		result := g.Type
		for pi, ok := result.(*core.Pi); ok; pi, ok = result.(*core.Pi) {
			result = pi.Cod
		}
		_, isType := result.(*core.Sort)
		decides := dag.HeadOf(result) != nil && solver.Is(dag.HeadOf(result), "Std.Logic", "Dec")
		kept = !isType && (g.Module.Name == "Std.Int" || decides || callsInternal(g.Body))
		x.kept[g] = kept
	}
	return kept
}

func callsInternal(t core.Term) (found bool) {
	if g, ok := t.(*core.Global); ok {
		return strings.HasSuffix(g.Module.Name, ".Internal")
	}
	core.Children(t, func(part *core.Term, _ int) { found = found || callsInternal(*part) })
	return found
}

// Library is the marked lemmas, for the goals of one Book.
type Library struct {
	B        *dag.Book
	Looping  []string // the names of the rules that were cut off
	index    *index
	compiled map[int][]*Rule
	banned   map[any]bool
}

// NewLibrary returns the lemmas marked @simp that g sees, with a new Book for g.
func NewLibrary(g *solver.Goal) *Library {
	x, _ := g.Memo[indexKey{}].(*index)
	if x == nil {
		x = &index{shelves: map[any]*shelf{}, heads: map[*core.Global]bool{}, kept: map[*core.Global]bool{}}
		g.Memo[indexKey{}] = x
	}
	x.extend(g.Marked("simp"))
	b := dag.NewBook(g)
	b.Kept = x.keeps
	return &Library{B: b, index: x, compiled: map[int][]*Rule{}, banned: map[any]bool{}}
}

func (l *Library) shelf(t *dag.Term) *shelf {
	s := l.index.shelves[symbolOf(t)]
	if s != nil && s.waiting != nil {
		waiting := s.waiting
		s.waiting = nil
		l.index.file(waiting)
	}
	return s
}

// rules returns the rules of the entries, that of the lemma marked last first.
func (l *Library) rules(entries []entry) (rules []*Rule) {
	slices.SortFunc(entries, func(e, f entry) int { return cmp.Or(f.lemma-e.lemma, e.rule-f.rule) })
	for _, e := range entries {
		compiled, known := l.compiled[e.lemma]
		if !known {
			compiled = compileLemma(l.B, l.index.lemmas[e.lemma])
			l.compiled[e.lemma] = compiled
		}
		if e.rule < len(compiled) {
			rules = append(rules, compiled[e.rule])
		}
	}
	return rules
}
