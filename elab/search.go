package elab

import (
	"slices"
	"sync/atomic"

	"delc/internal/core"
	"delc/internal/pretty"
	"delc/internal/syntax"
	"delc/kernel"
)

// The bounds of a search. They count work, not time, so that its outcome never depends on the machine.
const (
	searchSize     = 8 // names in a term
	searchTries    = 150_000
	searchSteps    = 30_000_000
	searchOffers   = 40
	searchFields   = 3 // how deep records are taken apart
	searchMatching = 5_000
)

// hypothesis is something that the search may apply.
type hypothesis struct {
	text   string // if it is empty, target says what it is
	target target
	value  core.Value // nil for a constructor
	typ    core.Value
	self   bool // a call of it is recursive
}

// searcher looks for small terms by iterative deepening. Its unknowns are solved through the
// machine's scopes, so leaving a scope backtracks. It is no checker: what it finds is only a proposal.
type searcher struct {
	*elaborator
	// lemmas go by the head of their result. Those that speak of nothing in the goal only ever close it at once.
	lemmas, unrelated map[*core.Global][]hypothesis
	smaller           []*core.Var // the proper parts of what has been matched
	size, tries       int
}

// found takes a term and the size that is left, and reports whether the search is over.
type found func(p *draft, left int) bool

// Search offers terms that may fill the goal, smallest first, until accept has taken most of
// them, all of one size, or a bound is reached. r is the result that g belongs to.
func (g Goal) Search(r *Result, most int, stop *atomic.Bool, accept func(term string, atomic bool) bool) {
	m := g.e.m
	defer func(outer func() bool) { m.Stop = outer }(m.Stop)
	m.Stop = stop.Load
	g.at(searchSteps, func(c context) {
		s := &searcher{elaborator: g.e}
		var locals []hypothesis
		for _, l := range c.named() {
			locals = s.withFields(locals, hypothesis{text: pretty.Bracketed(l.Name), value: l.v, typ: l.v.Type, self: g.selves[l.v]}, searchFields)
		}
		for _, own := range g.group {
			if own.Rec && own.Type != nil {
				locals = append(locals, hypothesis{text: pretty.Bracketed(own.Name), value: m.Eval(own, nil), typ: m.Eval(own.Type, nil), self: true})
			}
		}
		for i := range core.Index(c.env.Len()) {
			if x := c.env.At(i).(*core.Var); x.Learnt() {
				s.noteParts(x)
			}
		}
		s.gather(r.Index.before(r.Scope, g.Span.Start, nil), g, locals)
		offered, taken := map[string]bool{}, 0
		offer := func(p *draft, _ int) bool {
			for _, spelling := range spellings {
				text, atomic := s.spell(p, spelling)
				if offered[text] {
					break
				}
				if offered[text] = true; accept(text, atomic) {
					if taken++; p.head.target.g == core.Eq { // beside refl, any lemma is noise
						return true
					}
					break
				}
			}
			return taken >= most || len(offered) >= searchOffers*len(spellings)
		}
		for s.size = 1; s.size <= searchSize && taken == 0; s.size++ {
			if s.solve(c, locals, g.meta.Type, s.size, offer) {
				return
			}
		}
	})
}

// projections returns the fields of h, if it is a record.
func (e *elaborator) projections(h hypothesis) (fields []hypothesis) {
	data, params := datatype(e.m.Force(h.typ))
	if data == nil || !data.Record || len(data.Cons) == 0 {
		return nil
	}
	con := data.Cons[0]
	for i, name := range fieldNames(con) {
		value := e.m.Eval(&core.Proj{Of: core.Index(0), Con: con, Field: i}, (*core.Env)(nil).Push(h.value))
		fields = append(fields, hypothesis{text: h.text + "." + name, value: value, typ: kernel.FieldType(e.m, h.value, con, params, i)})
	}
	return fields
}

func (s *searcher) withFields(list []hypothesis, h hypothesis, depth int) []hypothesis {
	if list = append(slices.Clip(list), h); depth > 0 {
		for _, field := range s.projections(h) {
			list = s.withFields(list, field, depth-1)
		}
	}
	return list
}

// noteParts notes the variables for the fields of what x has been matched with.
func (s *searcher) noteParts(x *core.Var) {
	switch v := s.m.Peel(x.Def).(type) {
	case *core.ConVal, *core.NumVal:
		s.parts(v, func(field core.Value) bool {
			if y, ok := s.m.Peel(field).(*core.Var); ok && y.Type != nil && !slices.Contains(s.smaller, y) {
				s.smaller = append(s.smaller, y)
			}
			return true
		})
	}
}

// gather sorts the declarations in scope into lemmas and unrelated ones.
func (s *searcher) gather(scope *Scope, g Goal, locals []hypothesis) {
	m := s.m
	topic := map[*core.Global]bool{core.Nat: true, core.Eq: true, core.LevelType: true}
	var note func(*core.Global)
	note = func(g *core.Global) {
		if !topic[g] {
			if topic[g] = true; g.Kind == core.Definition && g.Body != nil {
				for _, used := range kernel.Uses(g) {
					note(used)
				}
			}
		}
	}
	seen := map[core.Value]bool{}
	var walk func(core.Value) bool
	walk = func(v core.Value) bool {
		if v = m.Open(v); seen[v] {
			return true
		}
		seen[v] = true
		if g, ok := v.(*core.Global); ok {
			note(g)
		}
		return s.parts(v, walk)
	}
	walk(g.meta.Type)
	for _, h := range locals {
		walk(h.typ)
	}
	s.lemmas, s.unrelated = map[*core.Global][]hypothesis{}, map[*core.Global][]hypothesis{}
	for _, sym := range scope.symbols() {
		lemma := sym.Global
		if sym.Con > 0 || lemma == levelSuc || lemma == levelMax ||
			slices.ContainsFunc(g.group, func(own *core.Global) bool { return *own.Module == *lemma.Module && own.Name == lemma.Name }) {
			continue
		}
		// Filling a goal must not bring in an assumption from elsewhere unasked.
		own := *lemma.Module == *scope.module
		if !own && (lemma.Kind == core.Axiom || len(kernel.Assumptions(lemma)) > 0) {
			continue
		}
		head, into := s.shapeOf(sym.target()).result, s.lemmas
		if head == nil { // it proves anything, and so guides nothing
			continue
		}
		for t := range targetsIn(lemma.Type) {
			if !own && !topic[t.g] {
				into = s.unrelated
			}
		}
		into[head] = append(into[head], hypothesis{target: sym.target(), value: m.Eval(lemma, nil), typ: m.Eval(lemma.Type, nil)})
	}
}

// solve passes to k each term of type want that has at most left names.
func (s *searcher) solve(c context, locals []hypothesis, want core.Value, left int, k found) bool {
	if left < 1 {
		return false
	}
	m := s.m
	forced := m.Force(want)
	if pi, ok := forced.(*core.PiVal); ok {
		for _, h := range locals {
			if !h.self && s.undoing(func() bool {
				return s.matches(h.typ, want) && k(&draft{c: c, head: h, value: h.value}, left-1)
			}) {
				return true
			}
		}
		return s.introduce(c, locals, pi, left, k)
	}
	head := headOf(forced)
	candidates := slices.Clip(locals)
	if data, _ := datatype(forced); data != nil {
		for _, con := range data.Cons {
			t := target{g: data, con: con}
			candidates = append(candidates, hypothesis{target: t, typ: m.Eval(s.fullType(t), nil)})
		}
	}
	if candidates = append(candidates, s.lemmas[head]...); s.size == 1 {
		candidates = append(candidates, s.unrelated[head]...)
	}
	for _, h := range candidates {
		if s.undoing(func() bool { return s.apply(c, locals, h, want, left, k) }) {
			return true
		}
	}
	// From something that cannot be, anything follows.
	for _, h := range locals {
		if head != nil && !h.self && s.undoing(func() bool {
			return s.apply(c, locals, h, nil, left, func(p *draft, left int) bool {
				return k(&draft{c: c, body: p, value: core.Fresh("")}, left)
			})
		}) {
			return true
		}
	}
	return false
}

// undoing runs f, and then forgets what it has solved.
func (s *searcher) undoing(f func() bool) (over bool) {
	if s.tries++; s.tries > searchTries {
		return true
	}
	outer := s.m.Scope()
	s.m.Branch()
	over = f()
	s.m.Enter(outer)
	return over
}

func (s *searcher) introduce(c context, locals []hypothesis, pi *core.PiVal, left int, k found) bool {
	m := s.m
	dom := m.Eval(pi.Pi.Dom, pi.Env)
	name := s.freshName(c, s.nameFor(pi.Pi.Name, dom), nil)
	inner, v := c.hidden(name, dom, nil)
	inner = inner.with(&local{Ident: syntax.Ident{Name: name}, v: v})
	locals = append(s.withFields(nil, hypothesis{text: name, value: v, typ: dom}, searchFields), locals...)
	if pi.Pi.Implicit {
		name = "{" + name + "}"
	}
	return s.solve(inner, locals, m.Under(pi.Pi.Cod, pi.Env, v), left, func(body *draft, left int) bool {
		return k(&draft{c: c, binder: name, body: body, value: core.Fresh("")}, left)
	})
}

// apply passes to k each call of h that has the type want or, if that is nil, a type without values.
func (s *searcher) apply(c context, locals []hypothesis, h hypothesis, want core.Value, left int, k found) bool {
	m := s.m
	p := &draft{c: c, head: h}
	var all []core.Value
	var premises, others []*argument // premises go first: the rest of the type does not mention them
	var tele core.Telescope
	tele.OverValue(h.typ)
	for pi := tele.Next(m); pi != nil; pi = tele.Next(m) {
		x := &core.Var{Depth: wildcard, Type: tele.Domain(m)}
		if all = append(all, x); !pi.Implicit {
			arg := &argument{unknown: x}
			if p.args = append(p.args, arg); slices.Contains(m.Free(pi.Cod), 0) {
				others = append(others, arg)
			} else {
				premises = append(premises, arg)
			}
		}
		tele.Push(x)
	}
	if len(premises) >= left && !h.self {
		return false
	}
	if con := h.target.con; con == nil {
		p.value = core.Apply(h.value, all...)
	} else {
		p.value = m.Eval(construct(con, variables(con.Fields, 0)), (*core.Env)(nil).Push(all...))
	}
	var fill func(args []*argument, left int) bool
	fill = func(args []*argument, left int) bool {
		if len(args) == 0 {
			return k(p, left)
		}
		arg := args[0]
		x := s.unknown(arg.unknown)
		if arg.draft = nil; x == nil {
			return fill(args[1:], left)
		}
		return s.solve(c, locals, arg.unknown.Type, left, func(term *draft, left int) bool {
			return s.undoing(func() bool {
				if arg.draft = term; s.unknown(x) == x && !s.assign(x, term.value) {
					return false
				}
				return fill(args[1:], left)
			})
		})
	}
	finish := func() bool {
		result := tele.Rest(m)
		return (want == nil && s.isEmpty(c, result) || want != nil && s.matches(result, want)) && fill(append(premises, others...), left-1)
	}
	if !h.self {
		return finish()
	}
	// A recursive call has a chance with the termination check only if some argument is smaller.
	for _, x := range all {
		for _, part := range s.smaller {
			if s.undoing(func() bool { return s.matches(x.(*core.Var).Type, part.Type) && s.matches(x, part) && finish() }) {
				return true
			}
		}
	}
	return false
}

func (s *searcher) isEmpty(c context, typ core.Value) bool {
	data, _ := datatype(s.m.Force(typ))
	if data == nil || len(data.Cons) > 0 && (data.Indices == 0 || s.hasUnknown(typ, nil)) {
		return false
	}
	inner, x := c.hidden("", typ, nil)
	cases, known := s.cases(inner, x, "")
	return known && len(cases) == 0
}

// unknown returns the unsolved unknown that v is, or nil.
func (s *searcher) unknown(v core.Value) *core.Var {
	if x, ok := s.m.Open(v).(*core.Var); ok && x.Depth == wildcard {
		return x
	}
	return nil
}

// hasUnknown reports whether x, or any unknown if x is nil, is in v.
func (s *searcher) hasUnknown(v core.Value, x *core.Var) bool {
	return !s.without(v, x, map[core.Value]bool{})
}

func (s *searcher) without(v core.Value, x *core.Var, seen map[core.Value]bool) bool {
	s.m.Tick()
	if y := s.unknown(v); y != nil {
		return x != nil && x != y
	}
	if v = s.m.Open(v); seen[v] {
		return true
	}
	seen[v] = true
	return s.parts(v, func(part core.Value) bool { return s.without(part, x, seen) })
}

func (s *searcher) assign(x *core.Var, v core.Value) bool {
	if s.hasUnknown(v, x) {
		return false
	}
	s.m.Learn(x, v)
	return true
}

func (s *searcher) matches(a, b core.Value) (ok bool) {
	return s.m.Within(searchMatching, func() { ok = s.match(a, b) }) && ok
}

// match solves unknowns to make a and b equal. Unlike unification it guesses: calls of one
// function have equal arguments, and an unknown function takes the last argument of the other side.
func (s *searcher) match(a, b core.Value) bool {
	m := s.m
	m.Tick()
	for pass := range 2 {
		if a, b = m.Open(a), m.Open(b); a == b {
			return true
		}
		if x := s.unknown(a); x != nil {
			return s.assign(x, b)
		}
		if y := s.unknown(b); y != nil {
			return s.assign(y, a)
		}
		outer := m.Scope()
		if m.Branch(); s.matchParts(a, b) {
			return true
		}
		if m.Enter(outer); pass == 0 {
			a, b = m.Force(a), m.Force(b)
		}
	}
	if f, args := core.Spine(a); len(args) == 1 && s.unknown(f) != nil {
		return s.matchContext(f, args[0], b)
	}
	return m.Conv(a, b)
}

func (s *searcher) matchParts(a, b core.Value) bool {
	m := s.m
	switch x := a.(type) {
	case *core.Call:
		y, ok := b.(*core.Call)
		return ok && m.Open(x.Head) == m.Open(y.Head) && slices.EqualFunc(x.Args, y.Args, s.match)
	case *core.ConVal:
		y, ok := b.(*core.ConVal)
		return ok && x.Con == y.Con && slices.EqualFunc(x.Fields, y.Fields, s.match)
	case *core.NumVal:
		if y, ok := b.(*core.NumVal); ok && !x.N.IsZero() && !y.N.IsZero() {
			n := x.N.Min(y.N)
			return s.match(m.Less(x, n), m.Less(y, n))
		}
	case *core.Field:
		y, ok := b.(*core.Field)
		return ok && x.Con == y.Con && x.Field == y.Field && s.match(x.Of, y.Of)
	case *core.PiVal:
		y, ok := b.(*core.PiVal)
		v := core.Fresh("")
		return ok && x.Pi.Implicit == y.Pi.Implicit && s.match(m.Eval(x.Pi.Dom, x.Env), m.Eval(y.Pi.Dom, y.Env)) &&
			s.match(m.Under(x.Pi.Cod, x.Env, v), m.Under(y.Pi.Cod, y.Env, v))
	case *core.SortVal, *core.MaxVal: // levels are left to the check of the proposal
		_, isSort := b.(*core.SortVal)
		_, isMax := a.(*core.MaxVal)
		return isSort || isMax
	}
	return false
}

// matchContext solves f arg = v, where f is unknown.
func (s *searcher) matchContext(f, arg, v core.Value) bool {
	m := s.m
	var body core.Term
	var parts []core.Value
	switch v := v.(type) {
	case *core.Call:
		last := len(v.Args) - 1
		return s.match(f, core.Apply(v.Head, v.Args[:last:last]...)) && s.match(arg, v.Args[last])
	case *core.ConVal:
		body, parts = construct(v.Con, variables(len(v.Fields), 0)), v.Fields
	case *core.NumVal:
		if v.Base != nil {
			body, parts = successor(core.Index(0)), []core.Value{m.Less(v, core.Small(1))}
		}
	}
	last := len(parts) - 1
	return last >= 0 && s.match(f, m.Eval(&core.Lam{Name: "x", Body: body}, (*core.Env)(nil).Push(parts[:last]...))) && s.match(arg, parts[last])
}
