package meta

import (
	"slices"

	"delc/internal/core"
	"delc/kernel"
)

// TypeAtSite returns the type of a stuck elim or a fix, or nil.
func (e *State) TypeAtSite(v core.Value) core.Value {
	var s *site
	var env *core.Env
	switch v := v.(type) {
	case *core.Case:
		s, env = e.siteOf(v.Elim, v.Elim.Owner), v.Env
	case *core.FixVal:
		s, env = e.siteOf(v.Fix, v.Fix.Owner), v.Env.Drop(1)
	}
	if s == nil {
		return nil
	}
	return e.M.Eval(e.siteType(s), env)
}

// site is where an Elim or a Fix stands.
type site struct {
	kernel.Site
	typ core.Term // Type, in the context Env
	// inPlace is set for an elim that refines nothing, and so checks again whatever it captures.
	inPlace bool
	refines bool // it is read back in place although it is not Plain

	lifted core.Term    // closed: the node as a function of the variables it needs
	needs  []core.Index // those variables
}

func (e *State) addSite(node core.Term, where site) *site {
	s := e.places.New()
	*s = where
	if e.ownSites == nil {
		e.ownSites = map[core.Term]*site{}
	}
	e.ownSites[node] = s
	return s
}

// PlaceElim notes that elim stands in the context env, in the current scope, and has the type typ.
// Every elim of the declaration in hand needs this, or it cannot be read back while it is stuck.
func (e *State) PlaceElim(elim *core.Elim, env *core.Env, typ core.Value) {
	e.PlaceElimOn(elim, e.M.Lazy(elim.Scrut, env), env, typ)
}

// PlaceElimOn is PlaceElim for a caller that has the value of the scrutinee, which is then not computed again.
func (e *State) PlaceElimOn(elim *core.Elim, scrut core.Value, env *core.Env, typ core.Value) {
	e.addSite(elim, site{Site: kernel.Site{Env: env, Scope: e.M.Scope(), Type: typ}, inPlace: e.refinesNothing(elim, scrut)})
}

// PlaceLater stands for PlaceElim on all of a finished term of the type typ, such as a solver's. Few are ever read back,
// so the kernel's rules look for the sites only when one is missed.
func (e *State) PlaceLater(t core.Term, env *core.Env, typ core.Value) {
	scope := e.M.Scope()
	e.unplaced = append(e.unplaced, func() {
		defer e.M.Enter(e.M.Scope())
		e.M.Enter(scope)
		_ = kernel.SurveyType(e.M, &core.Let{Type: e.MustQuote(env, typ), Value: t, Body: core.Nat}, env, e.sites) // a failure leaves sites missing
	})
}

// siteOf returns the site of a node. For a finished declaration, the kernel's rules find it.
func (e *State) siteOf(node core.Term, owner *core.Global) *site {
	if s := e.ownSites[node]; s != nil {
		return s
	}
	if e.sites == nil {
		e.sites, e.surveyed = map[core.Term]kernel.Site{}, map[*core.Global]bool{}
	}
	for _, known := e.sites[node]; !known && (owner == nil || owner == e.Decl) && len(e.unplaced) > 0; _, known = e.sites[node] {
		survey := e.unplaced[0]
		e.unplaced = e.unplaced[1:]
		survey()
	}
	if _, known := e.sites[node]; !known && owner != nil && !e.surveyed[owner] {
		e.Survey(owner, e.sites)
		e.surveyed[owner] = true
	}
	found, ok := e.sites[node]
	if !ok {
		return nil
	}
	s := site{Site: found}
	if elim, ok := node.(*core.Elim); ok {
		s.inPlace = InScope(e.M, s.Scope, func() bool { return e.refinesNothing(elim, e.M.Lazy(elim.Scrut, s.Env)) })
	}
	return e.addSite(node, s)
}

func (e *State) refinesNothing(elim *core.Elim, scrut core.Value) bool {
	if elim.Data.Indices > 0 || elim.Plain {
		return elim.Data.Indices == 0
	}
	switch e.M.Force(scrut).(type) {
	case *core.Var, *core.ConVal, *core.NumVal:
		return false
	}
	return true
}

func (e *State) siteType(s *site) core.Term {
	if s.typ == nil {
		s.typ = InScope(e.M, s.Scope, func() core.Term { return e.MustQuote(s.Env, s.Type) })
	}
	return s.typ
}

// stuckCase reads back a stuck elim. One that refines something may not check once its
// variables are replaced, so it becomes a call of a typed function of those variables.
func (q *quoter) stuckCase(v *core.Case) core.Term {
	e := q.e
	e.embedded = true
	s := e.siteOf(v.Elim, v.Elim.Owner)
	if s == nil {
		return nil
	}
	q.flexible++
	defer func() { q.flexible-- }()
	if opened := q.subject != nil && q.subject.style != LiftRefining; !opened && !s.inPlace {
		return q.lifted(v.Elim, s, v.Env)
	}
	typ, scrut := q.value(e.M.Eval(e.siteType(s), v.Env)), q.value(v.Scrut)
	if typ == nil || scrut == nil {
		return nil
	}
	if !Inferable(scrut) { // a metavariable
		scrutType := e.TypeOf(v.Scrut)
		if scrutType == nil {
			q.unsure = true
			return nil
		}
		if scrut = (&core.Ann{Term: scrut, Type: q.value(scrutType)}); scrut.(*core.Ann).Type == nil {
			return nil
		}
	}
	elim := &core.Elim{Scrut: scrut, Data: v.Elim.Data, Width: v.Elim.Width, Branches: slices.Clone(v.Elim.Branches),
		Plain: s.inPlace && !s.refines || q.subject != nil && q.subject.style == PlainInPlace}
	if q.subject != nil {
		defer q.subject.Enter(v)()
	}
	for i, branch := range elim.Branches {
		if branch.Body == nil {
			continue
		}
		fields, body := q.branch(v, i)
		if q.rename == nil && len(fields) > 0 {
			q.rename = map[*core.Var]int{}
		}
		for _, field := range fields {
			q.rename[field.(*core.Var)] = q.depth
			q.push("", nil)
		}
		elim.Branches[i].Body = q.value(body)
		if q.pop(len(fields)); elim.Branches[i].Body == nil {
			return nil
		}
	}
	// The types of the quoter's own variables are not known, so the copy can only be read back in place.
	e.addSite(elim, site{typ: typ, inPlace: true, refines: !elim.Plain})
	return &core.Ann{Term: elim, Type: typ}
}

// fix reads back a local recursive function, by its name if that is in scope.
func (q *quoter) fix(v *core.FixVal) core.Term {
	e := q.e
	if f := e.fixes[v.Fix]; f != nil && f.name != nil && q.subject == nil {
		if head, _ := core.Spine(e.M.Open(f.name)); head == core.Value(v) {
			if depth, ok := q.place(f.name); ok {
				return q.index(depth)
			}
		}
	}
	e.embedded = true
	s := e.siteOf(v.Fix, v.Fix.Owner)
	if s == nil {
		return nil
	}
	return q.lifted(v.Fix, s, v.Env.Drop(1))
}

// pasted returns a node of the declaration in hand as it was written, if it still stands among its own
// variables; or nil. Unlike a lifted one, its recursive calls then keep what is known of their arguments.
func (q *quoter) pasted(node core.Term, s *site, env *core.Env) core.Term {
	e := q.e
	if q.subject != nil || q.collect != nil || s.Env == nil || s.Scope != e.M.Scope() && !e.callsOpen(node, env) {
		return nil
	}
	for i := range core.Index(s.Env.Len()) {
		x := s.Env.At(i).(*core.Var)
		if _, inScope := q.place(x); !inScope || env.At(i) != core.Value(x) {
			return nil
		}
	}
	typ := q.value(e.M.Eval(e.siteType(s), env))
	if typ == nil {
		return nil
	}
	body, lets := q.rebuilt(node, s, func(x *core.Var) *core.Let { return &core.Let{Value: q.variable(x)} })
	q.pop(lets)
	return &core.Ann{Term: body, Type: typ}
}

// rebuilt returns node under lets that rebuild its context, and their number. So the node can be used
// as it is, and its site holds for what it evaluates to. bind returns nil for a variable that nothing needs.
func (q *quoter) rebuilt(node core.Term, s *site, bind func(*core.Var) *core.Let) (result core.Term, lets int) {
	slot := &result
	for i := core.Index(s.Env.Len() - 1); i >= 0; i-- {
		x := s.Env.At(i).(*core.Var)
		let := bind(x)
		if let == nil {
			let = &core.Let{Value: ZeroTerm}
		}
		let.Name, *slot, slot = x.Name, let, &let.Body
		q.push("", nil)
		lets++
	}
	*slot = node
	return result, lets
}

func (q *quoter) lifted(node core.Term, s *site, env *core.Env) core.Term {
	if t := q.pasted(node, s, env); t != nil {
		return t
	}
	if s.lifted == nil {
		s.lifted = InScope(q.e.M, s.Scope, func() core.Term { return q.e.lift(node, s, q.solving) })
	}
	vals := make([]core.Value, len(s.needs))
	for k, i := range s.needs {
		vals[k] = env.At(i)
	}
	args, ok := q.values(vals)
	if !ok || s.lifted == nil {
		return nil
	}
	return Apply(s.lifted, args)
}

// lift closes a node over the variables that it and their types need, in an order in which each
// type mentions only earlier ones.
func (e *State) lift(node core.Term, s *site, solving *Unknown) core.Term {
	var order []*core.Var
	state := map[*core.Var]bool{} // false while its type is being looked at
	var need func(x *core.Var) bool
	gather := func(v core.Value) bool {
		q := e.quoter(nil)
		q.collect = need
		return q.top(v) != nil
	}
	need = func(x *core.Var) bool {
		if done, seen := state[x]; seen || !InContext(s.Env, x) {
			return done
		}
		if state[x] = false; !gather(x.Type) {
			return false
		}
		state[x], order = true, append(order, x)
		return true
	}
	ok := true
	wanted := map[*core.Var]bool{}
	for _, i := range slices.Concat(e.M.Free(e.siteType(s)), e.M.Free(node)) {
		x := s.Env.At(i).(*core.Var)
		wanted[x] = true
		ok = ok && gather(x) && gather(x.Type)
	}

	q := e.quoter(nil)
	q.rename = map[*core.Var]int{}
	quote := func(v core.Value) core.Term {
		t := q.top(v)
		ok = ok && t != nil
		return t
	}
	var typ, body core.Term
	typeSlot, bodySlot := &typ, &body
	s.needs = nil
	for _, x := range order {
		pi, lam := &core.Pi{Name: x.Name, Dom: quote(x.Type)}, &core.Lam{Name: x.Name}
		*typeSlot, *bodySlot, typeSlot, bodySlot = pi, lam, &pi.Cod, &lam.Body
		q.rename[x] = q.depth
		q.push("", nil)
		s.needs = append(s.needs, Context{Env: s.Env}.Term(x))
	}
	*typeSlot = quote(s.Type)
	*bodySlot, _ = q.rebuilt(node, s, func(x *core.Var) *core.Let {
		// A variable with a value may be mentioned by the types inside the node, unless the node is to be a part of that value.
		if !wanted[x] && !state[x] && (x.Def == nil || e.Selves[x] || solving != nil && slices.Contains(e.UnknownsIn(x), solving) || q.top(x) == nil || q.top(x.Type) == nil) {
			return nil
		}
		let := &core.Let{Value: quote(x)}
		if x.Def != nil && e.M.Open(x.Type) != core.Value(core.LevelType) {
			let.Type = quote(x.Type)
		}
		return let
	})
	if !ok {
		return nil
	}
	return &core.Ann{Term: body, Type: typ}
}
