package match

import (
	"slices"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/unify"
)

// Subject is something that patterns match: a scrutinee, or a field of one.
type Subject struct {
	Var   *core.Var
	Term  core.Term // if v is nil: a scrutinee that is matched at once, and needs no variable
	Value core.Value
	Type  core.Value
	Expr  syntax.Expr // for a scrutinee

	// On the way to a leaf, what it has been split into.
	con   *core.Constructor
	width core.Natural
	parts []*Subject
}

// row is a branch, with the patterns that it has still to match.
type row struct {
	branch int
	tests  []test
	binds  *binding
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

	leaves  []leaf
	missing []string
	stopped bool // by an error, or to wait
	waiting bool
	byName  map[*core.Global]map[string]*core.Constructor
}

// wideNumeral is the numeral from which a pattern is matched at one go, not successor by successor.
const wideNumeral = 64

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
	if len(rows) == 0 {
		k.uncovered(c, slot)
		return
	}
	for first := &rows[0]; len(first.tests) > 0; first.tests = first.tests[1:] {
		t := first.tests[0]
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
	k.leaves = append(k.leaves, leaf{c, k.e.M.Scope(), rows[0], slot})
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
	scope *core.Scope
}

// alternatives unifies s with each constructor. It returns nil if the match has stopped to wait.
func (k *compiler) alternatives(c meta.Context, s *Subject, width core.Natural) []alternative {
	e, m := k.e, k.e.M
	scrutinee := unify.Scrutinee{Env: c.Env, Value: s.Value, Width: width}
	scrutinee.Data, scrutinee.Args = meta.Datatype(m.Force(s.Type))
	// What is learnt must not depend on when metavariables are solved: the kernel will see them solved.
	if relevant := scrutinee.Args; scrutinee.Data.Indices > 0 {
		if k.force && scrutinee.Data != core.Eq {
			relevant = relevant[scrutinee.Data.Params:]
		}
		if k.await(e.UnsolvedIn(relevant...)) {
			return nil
		}
	}
	if n := meta.Blocker(m.Force(s.Value)); n != nil && n.Kind != meta.Goal && n.Kind != meta.Broken && k.await(n) {
		return nil
	}
	alts := make([]alternative, len(scrutinee.Data.Cons))
	outer := m.Scope()
	for tag := range alts {
		alts[tag].Branch = scrutinee.Match(m, tag, nil)
		alts[tag].scope = m.Scope()
		m.Enter(outer)
	}
	return alts
}

func (k *compiler) newElim(c meta.Context, s *Subject, data *core.Global, width core.Natural) *core.Elim {
	e := k.e
	elim := &core.Elim{Scrut: s.Term, Data: data, Width: width, Branches: make([]core.Branch, len(data.Cons))}
	if s.Var != nil {
		elim.Scrut = c.Term(s.Var)
	}
	e.PlaceElim(elim, c.Env, k.want)
	return elim
}

// split matches s against each constructor.
func (k *compiler) split(c meta.Context, s *Subject, rows []row, slot *core.Term) {
	m := k.e.M
	data, _ := meta.Datatype(m.Force(s.Type))
	patterns, places := make([]pattern, len(rows)), make([]int, len(rows))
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
	width := splitWidth(data, patterns)
	alts := k.alternatives(c, s, width)
	if k.stopped {
		return
	}
	if tag := slices.IndexFunc(alts, func(a alternative) bool { return a.Outcome == unify.Stuck }); tag >= 0 {
		if !k.absurd(c, k.subjects, slot) && !k.stopped {
			k.stuck(c, s, data.Cons[tag], alts[tag])
		}
		return
	}
	elim := k.newElim(c, s, data, width)
	*slot = elim
	outer := m.Scope()
	for tag, alt := range alts {
		if alt.Outcome == unify.Impossible || k.stopped {
			continue
		}
		s.con, s.width, s.parts = data.Cons[tag], width, k.e.fieldSubjects(alt.Fields)
		chosen := byTag[tag]
		if everywhere != nil {
			chosen = append(chosen, everywhere...)
			slices.Sort(chosen)
		}
		next := make([]row, len(chosen))
		for n, i := range chosen {
			next[n] = k.after(rows[i], places[i], patterns[i], s)
		}
		m.Enter(alt.scope)
		k.compile(meta.Context{Env: alt.Env, Names: c.Names}, next, &elim.Branches[tag].Body)
		m.Enter(outer)
		elim.Branches[tag].Names = nameFields(alt.Fields, next, s.parts)
	}
	s.con, s.parts = nil, nil
}

func (e *Matcher) fieldSubjects(fields []core.Value) []*Subject {
	parts := make([]*Subject, len(fields))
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
	for i, part := range parts {
		if len(rows) > 0 {
			for b := rows[0].binds; b != nil; b = b.next {
				if b.s == part {
					part.Var.Name = b.name.Name
				}
			}
		}
		names[i] = part.Var.Name
	}
	return names
}

// splitWidth returns how many successors every pattern for a Nat asks for, if they are many.
func splitWidth(data *core.Global, patterns []pattern) core.Natural {
	var width core.Natural
	for _, p := range patterns {
		switch {
		case p.con == nil:
		case p.numeral == nil:
			return meta.NatWidth(data)
		case width.IsZero():
			width = p.numeral.n
		default:
			width = width.Min(p.numeral.n)
		}
	}
	if width.Cmp(core.Small(wideNumeral)) <= 0 {
		return meta.NatWidth(data)
	}
	return width
}

// after returns r once s, which its test at place matches against p, has been split.
func (k *compiler) after(r row, place int, p pattern, s *Subject) row {
	if place < 0 {
		return r
	}
	tests := make([]test, 0, len(r.tests)+len(s.parts))
	tests = append(tests, r.tests[:place]...)
	if p.numeral != nil {
		tests = append(tests, test{s.parts[0], &numeralPattern{p.numeral.Expr, p.numeral.n.Sub(s.width)}})
	}
	for i, x := range p.fields {
		if x != nil {
			tests = append(tests, test{s.parts[i], x})
		}
	}
	return row{r.branch, append(tests, r.tests[place+1:]...), k.bound(r.binds, p.name, s)}
}

// absurd fills slot with an elim on one of subjects, or of their parts, that has no possible constructor.
func (k *compiler) absurd(c meta.Context, subjects []*Subject, slot *core.Term) bool {
	for _, s := range subjects {
		if s.con != nil {
			if k.absurd(c, s.parts, slot) {
				return true
			}
			continue
		}
		typ := k.e.M.Force(s.Type)
		data, _ := meta.Datatype(typ)
		if k.await(meta.Blocker(typ)) {
			return false
		}
		if data == nil || slices.Contains(k.e.Group, data) || data.Indices == 0 && len(data.Cons) > 0 {
			continue
		}
		alts := k.alternatives(c, s, core.Natural{})
		if !k.stopped && !slices.ContainsFunc(alts, func(a alternative) bool { return a.Outcome != unify.Impossible }) {
			*slot = k.newElim(c, s, data, core.Natural{})
			return true
		}
	}
	return false
}

// uncovered handles a case that no branch matches.
func (k *compiler) uncovered(c meta.Context, slot *core.Term) {
	if k.absurd(c, k.subjects, slot) || k.stopped {
		return
	}
	// With no branch at all, say which constructors are possible.
	if first := k.subjects[0]; len(k.x.Branches) == 0 && first.con == nil {
		if data, _ := meta.Datatype(k.e.M.Force(first.Type)); data == nil || slices.Contains(k.e.Group, data) {
			k.unmatchable(c, first.Expr, first, data)
		} else {
			k.split(c, first, nil, slot)
		}
		return
	}
	*slot = meta.ZeroTerm
	text := ""
	for i, s := range k.subjects {
		if i > 0 {
			text += ", "
		}
		text += k.e.pattern(s, 0)
	}
	if len(k.missing) > 0 && k.missing[len(k.missing)-1] == text { // below a large numeral, and above it
		return
	}
	k.missing = append(k.missing, text)
	k.noteGap(c, text)
}

func (k *compiler) stuck(c meta.Context, s *Subject, con *core.Constructor, alt alternative) {
	e := k.e
	if k.await(e.UnsolvedIn(alt.Left, alt.Right)) {
		return
	}
	k.stopped = true
	if e.Excused(alt.Left) || e.Excused(alt.Right) {
		e.Fail()
		return
	}
	span := k.x.Span()
	if s.Expr != nil {
		span = s.Expr.Span()
	}
	p := e.Printer(c, message.Style)
	typ, unrefined := p.Print(s.Type), e.Unrefined(c, s.Type)
	defer e.M.Enter(e.M.Scope())
	e.M.Enter(alt.scope)
	data, args := meta.Datatype(e.M.Force(s.Type))
	var result core.Telescope
	result.Over(con.Type, nil, args[:data.Params])
	for _, field := range alt.Fields {
		result.Push(field)
	}
	left, right := alt.Left, alt.Right
	advice := "only variables and constructors can be unified; match on the variables in it first, or prove a lemma with a variable in place of the call"
	if data == core.Eq { // its index is its right side
		left, right, advice = right, left, "matching on an equation needs a variable or constructors on its sides; use `rewrite`, `sym` or `cong` instead"
	}
	if head := meta.HeadOf(e.M.Force(left)); head != nil && head != meta.StuckHead && head.Kind != core.Axiom {
		advice = "types are not constructors: two are never known to differ, nor to have equal arguments"
	}
	if unrefined != nil {
		advice = "matching on `" + p.Print(unrefined) + "` does not refine this type; `elim " + p.Print(unrefined) + " with h { … }` gives an equation to use"
	}
	notes := []diag.Note{{Label: "stuck on", Text: p.Print(meta.Equality(core.Nat, left, right))}, {Label: "matching", Text: typ}}
	if data != core.Eq {
		notes = append(notes, diag.Note{Label: "against", Text: p.Print(alt.Pattern) + " : " + p.Print(result.Rest(e.M))})
	}
	notes = append(notes, e.OpaqueNotes(alt.Left, alt.Right)...)
	e.Errorf(diag.Index, span, "cannot tell whether the case `"+e.skeleton(con)+"` is possible", append(notes,
		message.Hint("%s", advice))...)
}
