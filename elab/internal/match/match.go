package match

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/internal/syntax"
	"delc/unify"
)

// Subject is something that patterns match: a scrutinee, or a field of one.
type Subject struct {
	Var   *core.Var
	Term  core.Term // if Var is nil: a scrutinee that is matched at once, and needs no variable
	Value core.Value
	Type  core.Value
	Expr  syntax.Expr // for a scrutinee
	plain bool        // it is not computed, and its split learns nothing of it

	// On the way to a leaf, what it has been split into.
	con   *core.Constructor
	width core.Natural
	parts []*Subject

	// These serve while a split of it is stuck: see unstick.
	blame     func()   // reports the equation at which it was first stuck
	then      *Subject // what is split next, whatever the rows ask for
	auxiliary bool     // its split is part of the way out, so no other column may go first
	restated  bool     // the kernel must be told its Type
	postponed int      // how many of its indices are postponed
}

// In returns s as a term of the context c.
func (s *Subject) In(c meta.Context) core.Term {
	if s.Var != nil {
		return c.Term(s.Var)
	}
	return s.Term
}

// row is a branch, with the patterns that it has still to match.
type row struct {
	branch int
	tests  []test
	binds  *binding
	let    *core.Var // has its body: see lower
}

type test struct {
	s *Subject
	x syntax.Expr
}

type binding struct {
	name syntax.Ident
	s    *Subject
	next *binding
}

// leaf is a place in the tree of elims for the body of a branch.
type leaf struct {
	c     meta.Context
	scope *core.Scope
	row
	slot *core.Term
}

// compiler compiles the patterns of one elim into plain elims. It elaborates no body, so it can
// be dropped and run again if it meets a type that is not known yet.
type compiler struct {
	e        *Matcher
	x        *syntax.Elim
	want     core.Value
	force    bool
	subjects []*Subject
	// opening is set for a tuple's let. If its scrutinee is a field of a variable, that is matched first.
	opening bool

	// These are for share.go and alike.go.
	bodies    []syntax.Branch
	around    meta.Context // of the whole tree
	scope     *core.Scope  // likewise
	usage     []usage      // of each branch
	again     bool         // the tree must be made again, since a body is to be hoisted
	remade    bool         // it is being made again
	lowers    bool         // some body is to be lowered
	goal      core.Term    // want, under goalDepth variables
	goalDepth int
	names     map[*core.Constructor][]string

	leaves  []leaf
	missing []string
	stopped bool // by an error, or to wait
	waiting bool
	byName  map[*core.Global]map[string]*core.Constructor
}

// await stops the match to wait for n, if that is not nil.
func (k *compiler) await(n *meta.Unknown) bool {
	switch {
	case n == nil:
		return false
	case n.Kind == meta.Broken:
		k.e.Fail()
	default:
		k.waiting = k.e.Wait(n)
	}
	k.stopped = true
	return true
}

// compile fills slot with the elims for rows. The first row that fits wins.
func (k *compiler) compile(c meta.Context, rows []row, slot *core.Term) {
	k.e.M.Tick()
	defer k.e.giveBack(k.e.compilers.Mark(), len(k.e.alts))
	if len(rows) == 0 {
		k.uncovered(c, slot)
		return
	}
	if k.remade && k.lowers {
		c, slot = k.lower(c, rows, slot)
	}
	for first := &rows[0]; len(first.tests) > 0; first.tests = first.tests[1:] {
		t := first.tests[0]
		if k.typeIsStuck(t) {
			if later := k.laterColumn(c, t.s, rows); later != nil {
				k.split(c, later, rows, slot)
				return
			}
		}
		p := k.read(c, t.x, t.s)
		if k.stopped {
			return
		}
		if p.con != nil {
			k.split(c, t.s, rows, slot)
			return
		}
		first.binds = k.bound(first.binds, p.name, t.s)
	}
	k.leaf(c, rows[0], slot)
}

func (k *compiler) bound(b *binding, name syntax.Ident, s *Subject) *binding {
	if name.Name == "" {
		return b
	}
	next := k.e.bindings.New()
	*next = binding{name, s, b}
	return next
}

// alternative is what matching one constructor has learnt.
type alternative struct {
	unify.Branch
	scope, outer *core.Scope
}

// unknownIn returns an unknown that the split of s must wait for, or nil. What is learnt must not depend
// on when unknowns are solved: the kernel will see them solved.
func (k *compiler) unknownIn(s *Subject) *meta.Unknown {
	typ := k.e.M.Force(s.Type)
	data, relevant := meta.Datatype(typ)
	if data == nil {
		return meta.Blocker(typ)
	}
	if data.Indices > 0 {
		if k.force && data != core.Eq {
			relevant = relevant[data.Params:]
		}
		if n := k.e.UnsolvedIn(relevant...); n != nil {
			return n
		}
	}
	if s.plain {
		return nil
	}
	if n := meta.Blocker(k.e.M.Force(s.Value)); n != nil && n.Kind != meta.Goal && n.Kind != meta.Broken {
		return n
	}
	return nil
}

// onlyTakenApart reports whether s is a costly scrutinee whose value decides nothing: there is one constructor,
// and one branch with no further match in it. If that branch needs the value after all, the careful attempt computes it.
func (k *compiler) onlyTakenApart(s *Subject, data *core.Global) bool {
	if s.Expr == nil || s.Var != nil || len(data.Cons) != 1 || data.Indices > 0 || len(k.bodies) != 1 || !k.e.Costly(s.Value) {
		return false
	}
	matches := false
	syntax.Inspect(k.bodies[0].Body, func(x syntax.Expr) bool {
		switch x.(type) {
		case *syntax.Elim, *syntax.ElimFunc, *syntax.If:
			matches = true
		}
		return !matches
	})
	return !matches
}

// scrutineeOf returns s as unification takes it. It reports false if the match has stopped to wait.
func (k *compiler) scrutineeOf(c meta.Context, s *Subject, width core.Natural) (unify.Scrutinee, bool) {
	scrutinee := unify.Scrutinee{Env: c.Env, Value: s.Value, Width: width, Plain: s.plain}
	scrutinee.Data, scrutinee.Args = meta.Datatype(k.e.M.Force(s.Type))
	return scrutinee, !k.await(k.unknownIn(s))
}

// alternatives unifies s with each constructor. It returns nil if the match has stopped to wait.
func (k *compiler) alternatives(c meta.Context, s *Subject, width core.Natural) []alternative {
	m := k.e.M
	scrutinee, ok := k.scrutineeOf(c, s, width)
	if !ok {
		return nil
	}
	start, n := len(k.e.alts), len(scrutinee.Data.Cons)
	k.e.alts = slices.Grow(k.e.alts, n)[:start+n]
	alts := k.e.alts[start:]
	outer := m.Scope()
	for tag := range alts {
		alts[tag].Branch = scrutinee.Match(m, tag, nil)
		alts[tag].scope, alts[tag].outer = m.Scope(), outer
		m.Enter(outer)
	}
	return alts
}

func (k *compiler) newElim(c meta.Context, s *Subject, data *core.Global, width core.Natural) *core.Elim {
	e := k.e
	elim := &core.Elim{Scrut: s.In(c), Data: data, Width: width, Plain: s.plain, Branches: make([]core.Branch, len(data.Cons))}
	if s.restated {
		elim.Scrut = &core.Ann{Term: elim.Scrut, Type: e.Later(c, s.Type)}
	}
	e.PlaceElimOn(elim, s.Value, c.Env, k.want)
	return elim
}

// split matches s against each constructor.
func (k *compiler) split(c meta.Context, s *Subject, rows []row, slot *core.Term) {
	m := k.e.M
	if k.opening && s.Expr != nil {
		if x := k.owner(c, s.Value); x != nil {
			k.openRecord(c, s, x, rows, slot)
			return
		}
	}
	data, _ := meta.Datatype(m.Force(s.Type))
	s.plain = s.plain || k.onlyTakenApart(s, data)
	patterns, places := k.e.patterns.Make(len(rows)), make([]int, len(rows))
	byTag := make([][]int, len(data.Cons))
	var everywhere []int
	for i, r := range rows {
		if places[i] = slices.IndexFunc(r.tests, func(t test) bool { return t.s == s }); places[i] >= 0 {
			patterns[i] = k.read(c, r.tests[places[i]].x, s)
		}
		if k.stopped {
			return
		}
		if con := patterns[i].con; con != nil {
			byTag[con.Tag] = append(byTag[con.Tag], i)
		} else {
			everywhere = append(everywhere, i)
		}
	}
	if data == core.Nat && len(byTag[1]) > 1 {
		if t, numerals := newTable(s, rows, patterns, places); t != nil {
			k.numerals(c, t, s, core.Natural{}, numerals, slot)
			return
		}
	}
	fill := func(c meta.Context, tag int, slot *core.Term) []row {
		chosen := byTag[tag]
		if chosen == nil {
			chosen = everywhere
		} else if everywhere != nil {
			chosen = append(chosen, everywhere...)
			slices.Sort(chosen)
		}
		next := k.e.rowLists.Make(len(chosen))
		for n, i := range chosen {
			next[n] = k.after(rows[i], places[i], patterns[i], s)
		}
		if s.then != nil {
			k.split(c, s.then, next, slot)
		} else {
			k.compile(c, next, slot)
		}
		return next
	}
	if everywhere != nil && k.takenAlike(s, data, rows[everywhere[0]]) {
		k.branchesAlike(c, s, slot, func(tag int) bool { return byTag[tag] != nil }, fill)
		return
	}
	width := splitWidth(data, patterns)
	alts := k.alternatives(c, s, width)
	if k.stopped {
		return
	}
	if tag := slices.IndexFunc(alts, isStuck); tag >= 0 {
		k.unstick(c, s, rows, slot, data.Cons[tag], alts[tag])
		return
	}
	k.branches(c, s, width, alts, slot, fill)
}

// filler fills the slot of a possible constructor, with what that has learnt in force. It returns the rows to name its fields after.
type filler func(c meta.Context, tag int, slot *core.Term) []row

// branches fills slot with an elim on s, of whose alternatives none is stuck.
func (k *compiler) branches(c meta.Context, s *Subject, width core.Natural, alts []alternative, slot *core.Term, fill filler) {
	data, _ := meta.Datatype(k.e.M.Force(s.Type))
	elim := k.newElim(c, s, data, width)
	*slot = elim
	for tag, alt := range alts {
		if alt.Outcome != unify.Impossible && !k.stopped {
			k.branch(c, s, elim, tag, alt, fill)
		}
	}
	s.con, s.parts = nil, nil
}

// branch fills one branch of elim, and returns what fill does.
func (k *compiler) branch(c meta.Context, s *Subject, elim *core.Elim, tag int, alt alternative, fill filler) []row {
	s.con, s.width, s.parts = elim.Data.Cons[tag], elim.Width, k.e.fieldSubjects(alt.Fields)
	k.e.M.Enter(alt.scope)
	rows := fill(meta.Context{Env: alt.Env, Names: c.Names}, tag, &elim.Branches[tag].Body)
	k.e.M.Enter(alt.outer)
	elim.Branches[tag].Names = nameFields(alt.Fields, rows, s.parts)
	return rows
}

func (e *Matcher) fieldSubjects(fields []core.Value) []*Subject {
	parts := e.parts.Make(len(fields))
	for i, field := range fields {
		x := field.(*core.Var)
		parts[i] = e.subjects.New()
		parts[i].Var, parts[i].Value, parts[i].Type = x, x, x.Type
	}
	return parts
}

// nameFields names the variables of a branch after the first row's patterns, for printing.
func nameFields(fields []core.Value, rows []row, parts []*Subject) []string {
	if len(fields) == 0 {
		return nil
	}
	names := make([]string, len(fields))
	if len(rows) > 0 {
		for b := rows[0].binds; b != nil; b = b.next {
			if b.s.Var == nil {
				continue
			}
			if i := int(b.s.Var.Depth - parts[0].Var.Depth); i >= 0 && i < len(parts) && b.s == parts[i] {
				b.s.Var.Name = b.name.Name
			}
		}
	}
	for i, part := range parts {
		names[i] = part.Var.Name
	}
	return names
}

// after returns r once s, which its test at place matches against p, has been split.
func (k *compiler) after(r row, place int, p pattern, s *Subject) row {
	if place < 0 {
		return r
	}
	if place == 0 && p.numeral == nil && len(p.fields) == 0 {
		return row{r.branch, slices.Clip(r.tests[1:]), k.bound(r.binds, p.name, s), r.let}
	}
	tests := k.e.tests.Make(len(r.tests) + len(s.parts))[:0]
	tests = append(tests, r.tests[:place]...)
	if p.numeral != nil {
		tests = append(tests, test{s.parts[0], &numeralPattern{p.numeral.Expr, p.numeral.n.Sub(s.width)}})
	}
	for i, x := range p.fields {
		if x != nil {
			tests = append(tests, test{s.parts[i], x})
		}
	}
	return row{r.branch, append(tests, r.tests[place+1:]...), k.bound(r.binds, p.name, s), r.let}
}
