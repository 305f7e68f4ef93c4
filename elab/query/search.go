package query

import (
	"slices"
	"sync/atomic"

	"delc/elab"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/build"
	"delc/elab/internal/meta/trial"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/pretty"
	"delc/internal/terms"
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
	target scope.Target
	value  core.Value // nil for a constructor
	typ    core.Value
	self   bool // a call of it is recursive
}

// searcher looks for small terms by iterative deepening. Its unknowns are solved through the
// machine's scopes, so leaving a scope backtracks. It is no checker: what it finds is only a proposal.
type searcher struct {
	asker
	// lemmas go by the head of their result. Those that speak of nothing in the goal only ever close it at once.
	lemmas, unrelated map[*core.Global][]hypothesis
	smaller           []*core.Var // the proper parts of what has been matched
	try               trial.Trial
	size, tries       int
}

// found takes a term and the size that is left, and reports whether the search is over.
type found func(p *draft, left int) bool

// Search offers terms that may fill the goal, smallest first, until accept has taken most of
// them, all of one size, or a bound is reached. r is the result that g belongs to.
func Search(g elab.Goal, r *elab.Result, most int, stop *atomic.Bool, accept func(term string, atomic bool) bool) {
	m := g.State.M
	defer func(outer func() bool) { m.Stop = outer }(m.Stop)
	m.Stop = stop.Load
	at(g, searchSteps, func(e asker, c meta.Context) {
		s := &searcher{asker: e, try: trial.On(e.State)}
		var locals []hypothesis
		for _, l := range c.Named() {
			locals = s.withFields(locals, hypothesis{text: pretty.Bracketed(l.Name), value: l.Var, typ: l.Var.Type, self: g.Selves[l.Var]}, searchFields)
		}
		for _, own := range g.Group {
			if own.Rec && own.Type != nil {
				locals = append(locals, hypothesis{text: pretty.Bracketed(own.Name), value: m.Eval(own, nil), typ: m.Eval(own.Type, nil), self: true})
			}
		}
		for i := range core.Index(c.Env.Len()) {
			if x := c.Env.At(i).(*core.Var); x.Learnt() {
				s.noteParts(x)
			}
		}
		s.gather(r.Index.Before(r.Scope, g.Span.Start, nil), g, locals)
		offered, taken := map[string]bool{}, 0
		offer := func(p *draft, _ int) bool {
			for _, spelling := range spellings {
				text, atomic := s.spell(p, spelling)
				if offered[text] {
					break
				}
				if offered[text] = true; accept(text, atomic) {
					if taken++; p.head.target.Global == core.Eq { // beside refl, any lemma is noise
						return true
					}
					break
				}
			}
			return taken >= most || len(offered) >= searchOffers*len(spellings)
		}
		for s.size = 1; s.size <= searchSize && taken == 0; s.size++ {
			if s.solve(c, locals, g.Unknown.Type, s.size, offer) {
				return
			}
		}
	})
}

// projections returns the fields of h, if it is a record.
func (e asker) projections(h hypothesis) (fields []hypothesis) {
	data, params := meta.Datatype(e.M.Force(h.typ))
	if data == nil || !data.Record || len(data.Cons) == 0 {
		return nil
	}
	con := data.Cons[0]
	for i, name := range meta.FieldNames(con) {
		value := e.M.Eval(&core.Proj{Of: core.Index(0), Con: con, Field: i}, (*core.Env)(nil).Push(h.value))
		fields = append(fields, hypothesis{text: h.text + "." + name, value: value, typ: e.M.FieldType(h.value, con, params, i)})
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
	switch v := s.M.Peel(x.Def).(type) {
	case *core.ConVal, *core.NumVal:
		s.Parts(v, func(field core.Value) bool {
			if y, ok := s.M.Peel(field).(*core.Var); ok && y.Type != nil && !slices.Contains(s.smaller, y) {
				s.smaller = append(s.smaller, y)
			}
			return true
		})
	}
}

// gather sorts the declarations in scope into lemmas and unrelated ones.
func (s *searcher) gather(top *scope.Scope, g elab.Goal, locals []hypothesis) {
	m := s.M
	topic := map[*core.Global]bool{core.Nat: true, core.Eq: true, core.LevelType: true}
	var note func(*core.Global)
	note = func(g *core.Global) {
		if !topic[g] {
			if topic[g] = true; g.Kind == core.Definition && g.Body != nil {
				for _, used := range terms.Uses(g) {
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
		return s.Parts(v, walk)
	}
	walk(g.Unknown.Type)
	for _, h := range locals {
		walk(h.typ)
	}
	s.lemmas, s.unrelated = map[*core.Global][]hypothesis{}, map[*core.Global][]hypothesis{}
	for _, sym := range top.Symbols() {
		lemma := sym.Global
		if sym.Con > 0 || lemma == scope.LevelSuc || lemma == scope.LevelMax ||
			slices.ContainsFunc(g.Group, func(own *core.Global) bool { return *own.Module == *lemma.Module && own.Name == lemma.Name }) {
			continue
		}
		// Filling a goal must not bring in an assumption from elsewhere unasked.
		own := *lemma.Module == *top.Module
		if !own && (lemma.Kind == core.Axiom || len(kernel.Assumptions(lemma)) > 0) {
			continue
		}
		head, into := s.ShapeOf(sym.Target()).Result, s.lemmas
		if head == nil { // it proves anything, and so guides nothing
			continue
		}
		for t := range targetsIn(lemma.Type) {
			if !own && !topic[t.Global] {
				into = s.unrelated
			}
		}
		into[head] = append(into[head], hypothesis{target: sym.Target(), value: m.Eval(lemma, nil), typ: m.Eval(lemma.Type, nil)})
	}
}

// solve passes to k each term of type want that has at most left names.
func (s *searcher) solve(c meta.Context, locals []hypothesis, want core.Value, left int, k found) bool {
	if left < 1 {
		return false
	}
	m := s.M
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
	head := meta.HeadOf(forced)
	candidates := slices.Clip(locals)
	if data, _ := meta.Datatype(forced); data != nil {
		for _, con := range data.Cons {
			t := scope.Target{Global: data, Con: con}
			candidates = append(candidates, hypothesis{target: t, typ: m.Eval(s.FullType(t), nil)})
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
func (s *searcher) undoing(f func() bool) bool {
	if s.tries++; s.tries > searchTries {
		return true
	}
	return s.try.Undoing(f)
}

func (s *searcher) introduce(c meta.Context, locals []hypothesis, pi *core.PiVal, left int, k found) bool {
	m := s.M
	dom := m.Eval(pi.Pi.Dom, pi.Env)
	name := s.Matcher().FreshName(c, s.Matcher().NameFor(pi.Pi.Name, dom), nil)
	inner, v := c.Hidden(name, dom, nil)
	inner = inner.With(&meta.Local{Name: name, Var: v})
	locals = append(s.withFields(nil, hypothesis{text: name, value: v, typ: dom}, searchFields), locals...)
	if pi.Pi.Implicit {
		name = "{" + name + "}"
	}
	return s.solve(inner, locals, m.Under(pi.Pi.Cod, pi.Env, v), left, func(body *draft, left int) bool {
		return k(&draft{c: c, binder: name, body: body, value: core.Fresh("")}, left)
	})
}

// apply passes to k each call of h that has the type want or, if that is nil, a type without values.
func (s *searcher) apply(c meta.Context, locals []hypothesis, h hypothesis, want core.Value, left int, k found) bool {
	m := s.M
	p := &draft{c: c, head: h}
	var all []core.Value
	var premises, others []*argument // premises go first: the rest of the type does not mention them
	var tele core.Telescope
	tele.OverValue(h.typ)
	for pi := tele.Next(m); pi != nil; pi = tele.Next(m) {
		x := meta.Wildcard(tele.Domain(m))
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
	if con := h.target.Con; con == nil {
		p.value = core.Apply(h.value, all...)
	} else {
		p.value = m.Eval(build.Construct(con, build.Variables(con.Fields, 0)), (*core.Env)(nil).Push(all...))
	}
	var fill func(args []*argument, left int) bool
	fill = func(args []*argument, left int) bool {
		if len(args) == 0 {
			return k(p, left)
		}
		arg := args[0]
		x := s.try.Unsolved(arg.unknown)
		if arg.draft = nil; x == nil {
			return fill(args[1:], left)
		}
		return s.solve(c, locals, arg.unknown.Type, left, func(term *draft, left int) bool {
			return s.undoing(func() bool {
				if arg.draft = term; s.try.Unsolved(x) == x && !s.try.Assign(x, term.value) {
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

func (s *searcher) isEmpty(c meta.Context, typ core.Value) bool {
	data, _ := meta.Datatype(s.M.Force(typ))
	if data == nil || len(data.Cons) > 0 && (data.Indices == 0 || s.try.Mentions(typ, nil)) {
		return false
	}
	inner, x := c.Hidden("", typ, nil)
	cases, known := s.Matcher().Cases(inner, x, "")
	return known && len(cases) == 0
}

func (s *searcher) matches(a, b core.Value) bool { return s.try.Unify(a, b, searchMatching) }
