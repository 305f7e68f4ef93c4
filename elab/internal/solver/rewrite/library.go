package rewrite

import (
	"cmp"
	"slices"
	"strings"

	"delc/elab/internal/solver"
	"delc/elab/internal/solver/dag"
	"delc/elab/scope"
	"delc/internal/core"
)

// field is the symbol of a projection.
type field struct {
	con   *core.Constructor
	index int
}

// symbolOf returns what a pattern and its instances have at their head, or nil if that is a hole.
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

// shelf has the rules of marked lemmas whose left sides have one symbol.
type shelf struct {
	waiting []filing // those that are not yet in the tree
	tree    tree
	laws    []position
}

// index is what a module keeps of its marked lemmas, from goal to goal.
type index struct {
	lemmas   []scope.Mark
	shelves  map[uint64]*shelf
	wrappers map[uint64]bool // by symbol, those of Std that its own rules rewrite
	kept     map[*core.Global]bool
	digests  map[*core.Global]digest // those made here
	apart    *solver.Goal            // with the machine that makes digests, once there is one
}

type indexKey struct{}

// indexIn returns the index in a Session's Memo.
func indexIn(memo map[any]any) *index {
	x, _ := memo[indexKey{}].(*index)
	if x == nil {
		x = &index{shelves: map[uint64]*shelf{}, wrappers: map[uint64]bool{}, kept: map[*core.Global]bool{}}
		memo[indexKey{}] = x
	}
	return x
}

// keptBy returns the symbol of the wrapper at the head of the left side of a lemma of Std that is plainly an equation, or 0.
func keptBy(lemma *core.Global) uint64 {
	typ := lemma.Type
	for pi, ok := typ.(*core.Pi); ok; pi, ok = typ.(*core.Pi) {
		typ = pi.Cod
	}
	if app, ok := typ.(*core.App); ok && app.Fun == core.Term(core.Eq) && dag.InStd(lemma) {
		if head := dag.HeadOf(app.Args[1]); head != nil && mayKeep(head) {
			return dag.GlobalSymbol(head)
		}
	}
	return 0
}

// mayKeep reports whether g is a wrapper that is kept if it heads a rule.
func mayKeep(g *core.Global) bool {
	if !dag.InStd(g) || !IsWrapper(g) {
		return false
	}
	switch bodyOf(g).(type) {
	case *core.Proj, *core.Con: // a field of a class, or a tuple
		return false
	}
	return true
}

// note takes in the wrappers that the lemmas make kept, and reports whether one is new.
func (x *index) note(marks []scope.Mark) (more bool) {
	for _, mark := range marks {
		var symbol uint64
		if len(mark.Digest) > 0 {
			symbol = digest(mark.Digest).wrapper()
		} else {
			mark.Symbol.Ready()
			symbol = keptBy(mark.Symbol.Global)
		}
		if symbol != 0 && !x.wrappers[symbol] {
			x.wrappers[symbol], more = true, true
		}
	}
	return more
}

// extend takes in the lemmas that have been marked since it was last called.
func (x *index) extend(marks []scope.Mark) {
	first := len(x.lemmas)
	if x.lemmas = marks; x.note(marks[first:]) { // the earlier ones may compile to other rules
		first = 0
		clear(x.shelves)
	}
	for i := first; i < len(marks); i++ {
		d := digest(marks[i].Digest)
		if len(d) == 0 || !d.holds(x.wrappers) {
			marks[i].Symbol.Ready()
			d = x.digestOf(marks[i].Symbol.Global)
		}
		d.filings(i, x.file)
	}
}

func (x *index) file(f filing) {
	s := x.shelves[f.shelf]
	if s == nil {
		s = &shelf{}
		x.shelves[f.shelf] = s
	}
	if len(f.keys) == 0 {
		s.laws = append(s.laws, f.position)
	} else {
		s.waiting = append(s.waiting, f)
	}
}

// Digest gives each mark of @simp among own its Digest. visible is all those that their module sees, and memo that of its Sessions.
func Digest(memo map[any]any, visible, own []scope.Mark) {
	// A digest only saves work. Without it, an importer's goal meets the same fault, where it can be reported.
	defer func() { _ = recover() }()
	x := indexIn(memo)
	x.extend(visible)
	for i, mark := range own {
		if mark.Role == scope.Simp && mark.Symbol.Global != nil {
			mark.Symbol.Ready()
			own[i].Digest = x.digestOf(mark.Symbol.Global)
		}
	}
}

func compileLemma(b *dag.Book, lemma *core.Global) (rules []*Rule) {
	if lemma.Type == nil {
		return nil
	}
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
	if mayKeep(g) && x.wrappers[dag.GlobalSymbol(g)] {
		return true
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
	compiled map[int32][]*Rule
	banned   map[any]bool
	stack    []*dag.Term // empty, for the next lookup
}

// NewLibrary returns the lemmas marked @simp that g sees, with a new Book for g.
func NewLibrary(g *solver.Goal) *Library {
	x := indexIn(g.Memo)
	x.extend(g.Lemmas())
	b := dag.NewBook(g)
	b.Kept = x.keeps
	return &Library{B: b, index: x, compiled: map[int32][]*Rule{}, banned: map[any]bool{}}
}

func (l *Library) shelf(t *dag.Term) *shelf { return l.index.shelves[dag.Symbol(t)] }

// marked returns the rules of a shelf whose left sides may match t.
func (r *Rewriter) marked(s *shelf, t *dag.Term) []*Rule {
	for _, f := range s.waiting {
		s.tree.insert(f)
	}
	s.waiting = nil
	const usualDepth = 16
	l, stack := lookup{Rewriter: r, has: t.Symbols}, slices.Grow(r.stack, usualDepth)
	r.stack = nil // a lookup may lead to another
	l.find(&s.tree, 0, append(stack, t))
	r.stack = stack
	return r.rules(l.found)
}

// rules returns the rules at the positions, that of the lemma marked last first.
func (l *Library) rules(positions []position) (rules []*Rule) {
	slices.SortFunc(positions, func(e, f position) int { return int(cmp.Or(f.lemma-e.lemma, e.rule-f.rule)) })
	for _, f := range positions {
		compiled, known := l.compiled[f.lemma]
		if !known {
			lemma := l.index.lemmas[f.lemma].Symbol
			lemma.Ready()
			compiled = compileLemma(l.B, lemma.Global)
			l.compiled[f.lemma] = compiled
		}
		if int(f.rule) < len(compiled) {
			rules = append(rules, compiled[f.rule])
		}
	}
	return rules
}
