package elab

import (
	"strings"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/kernel"
)

var reflTerm = &core.Con{Con: core.Eq.Cons[0]}

// generalised is a goal with a variable y in place of some term, and an equation h about y.
type generalised struct {
	inner context // with y and h
	y, h  *core.Var
	goal  core.Term // in the inner context
	typ   core.Term // (y : T) -> (h : …) -> goal
}

// generalise replaces every old, of type typ, in the goal. equation gives the type of h.
// It reports false if the result is not a type.
func (e *elaborator) generalise(c context, x syntax.Expr, goal, old, typ core.Value, equation func(y core.Value) core.Value) (generalised, bool) {
	var g generalised
	withY, y := c.hidden("y", typ, nil)
	g.y = y
	g.inner, g.h = withY.hidden("", equation(y), nil)
	ok := false
	for style := plainInPlace; style <= liftRefining && !ok; style++ {
		q := e.quoter(g.inner.env)
		q.subject = &abstraction{e: e, target: old, variable: y, style: style, function: headOf(e.m.Force(typ)) == functionHead}
		if t := q.top(goal); t != nil {
			ok = e.hasty || !e.complete(&t, g.inner.env) || kernel.SurveyType(e.m, t, g.inner.env, nil) == nil
			if ok || g.goal == nil {
				g.goal = t
			}
		}
	}
	if !ok || !e.hasty {
		p := e.printer(c, messageStyle)
		d := diag.Diagnostic{Code: diag.Rewrite, Span: x.Span(), Message: "the goal is no longer a type once this is replaced in it",
			Notes: []diag.Note{{Label: "replacing", Text: p.Print(old)}, {Label: "in the goal", Text: p.Print(goal)},
				hint("the type of something else in the goal depends on it; bring that into the goal too, or match on the equation")}}
		// While metavariables are open, a refusal may be only for want of their solutions.
		if !ok && (g.goal == nil || e.unsolved == 0) {
			e.report(d)
			return g, false
		}
		if e.doubt == nil && e.unsolved > 0 {
			e.doubt = &d
		}
	}
	g.typ = &core.Pi{Name: "y", Dom: e.later(c, typ), Cod: &core.Pi{Name: "h", Dom: e.later(withY, g.h.Type), Cod: g.goal}}
	return g, true
}

// applied returns body, a term in the inner context, with y and h given.
func (g generalised) applied(body, y, h core.Term) core.Term {
	fun := &core.Lam{Name: "y", Body: &core.Lam{Name: "h", Body: body}}
	return &core.App{Fun: &core.Ann{Term: fun, Type: g.typ}, Args: []core.Term{y, h}}
}

// rewrite elaborates `rewrite p in t`, for p : a = b and the goal G a, to
//
//	(\y h. elim h { refl := t } : (y : A) -> y = b -> G y) a p
func (e *elaborator) rewrite(c context, x *syntax.Rewrite, want core.Value) core.Term {
	m := e.m
	proof, proofType := e.infer(c, x.Proof)
	try := func(force bool) core.Term {
		forced := m.Force(proofType)
		data, args := datatype(forced)
		switch {
		case e.wait(blocker(forced)):
			return nil
		case data != core.Eq && e.excused(forced):
			return e.brokenTerm(c)
		case data != core.Eq:
			notes := []diag.Note{e.labelled(c, "its type", proofType)}
			if headOf(forced) == functionHead {
				notes = append(notes, hint("apply it to its arguments first"))
			}
			return e.errorTerm(c, diag.Mismatch, x.Proof.Span(), "`rewrite` needs a proof of an equation", notes...)
		case e.wait(e.unsolvedIn(args[1])) || e.wait(blocker(m.Force(want))) || !force && e.wait(e.unsolvedIn(want)):
			return nil
		}
		typ, a, b := args[0], args[1], args[2]
		if !e.contains(want, a, typ) {
			return e.nothingToRewrite(c, x, want, a, b, typ)
		}
		g, ok := e.generalise(c, x.Proof, want, a, typ, func(y core.Value) core.Value { return equality(typ, y, b) })
		if !ok {
			return e.brokenTerm(c)
		}
		elim := &core.Elim{Scrut: core.Index(0), Data: core.Eq, Branches: make([]core.Branch, 1)}
		e.addSite(elim, site{Site: kernel.Site{Env: g.inner.env, Scope: m.Scope(), Type: m.Lazy(g.goal, g.inner.env)}})
		elim.Branches[0].Body = e.check(g.inner, x.Body, m.Under(g.goal, c.env, b, &core.ConVal{Con: reflTerm.Con}))
		return g.applied(elim, e.later(c, a), proof)
	}
	if t := try(false); t != nil {
		return t
	}
	return e.postpone(c, x.Span(), want, lastTier, try, nil)
}

func (e *elaborator) nothingToRewrite(c context, x *syntax.Rewrite, goal, a, b, typ core.Value) core.Term {
	if e.mentionsFailure(goal, a) {
		return e.brokenTerm(c)
	}
	p := e.printer(c, messageStyle)
	notes := []diag.Note{{Label: "looking for", Text: p.Print(a)}, {Label: "in the goal", Text: p.Print(goal)}}
	if computed := e.computed(c, goal); computed != notes[1].Text {
		notes = append(notes, diag.Note{Label: "which is", Text: computed})
	}
	if len(notes) > 2 && strings.Contains(notes[1].Text, notes[0].Text) && !strings.Contains(notes[2].Text, notes[0].Text) {
		notes = append(notes, hint("the goal is computed first, and then this part is gone; use `cong`, or an equation about what is left"))
	} else if e.contains(goal, b, typ) {
		notes = append(notes, hint("the right side, `%s`, does occur; to rewrite from right to left, use `sym`", p.Print(b)))
	}
	return e.errorTerm(c, diag.Rewrite, x.Proof.Span(), "the left side of this equation does not occur in the goal", notes...)
}

// with elaborates `elim t with h { … }`, for the goal G t, to
//
//	(\y h. elim y { … } : (y : A) -> t = y -> G y) t refl
//
// A plain elim already learns what t is if t computes to a variable or a constructor.
func (e *elaborator) with(c context, x *syntax.Elim, want core.Value) core.Term {
	m := e.m
	if len(x.Scrutinees) > 1 {
		return e.errorTerm(c, diag.Syntax, x.With.Span(), "`with` takes one term", hint("nest one `elim … with` in another"))
	}
	s := e.scrutinee(c, x.Scrutinees[0])
	try := func(force bool) core.Term {
		if e.wait(blocker(m.Force(s.typ))) || !force && e.wait(e.unsolvedIn(want, s.value)) {
			return nil
		}
		switch m.Force(s.value).(type) {
		case *core.Var, *core.ConVal, *core.NumVal:
			var result core.Term
			inner, slot := c, &result
			if s.v == nil {
				inner, slot = e.letSubject(c, s, slot)
			}
			typ := equality(s.typ, s.value, s.v)
			let := &core.Let{Name: x.With.Name, Type: e.later(inner, typ), Value: reflTerm}
			inner, _ = e.bind(inner, x.With, typ, &core.ConVal{Con: reflTerm.Con})
			*slot, let.Body = let, e.matchWhenKnown(inner, x, []*subject{s}, want)
			return result
		}
		g, ok := e.generalise(c, s.expr, want, s.value, s.typ, func(y core.Value) core.Value { return equality(s.typ, s.value, y) })
		if !ok {
			return e.brokenTerm(c)
		}
		general := &subject{v: g.y, value: g.y, typ: s.typ, expr: s.expr}
		body := e.matchWhenKnown(e.alias(g.inner, x.With, g.h), x, []*subject{general}, m.Eval(g.goal, g.inner.env))
		return g.applied(body, s.term, reflTerm)
	}
	if t := try(false); t != nil {
		return t
	}
	return e.postpone(c, x.Span(), want, lastTier, try, nil)
}

// calc elaborates a chain of equations, joining each proof to the rest by transitivity.
func (e *elaborator) calc(c context, x *syntax.Calc, want core.Value) core.Term {
	m := e.m
	var typ core.Value
	if data, args := datatype(m.Force(want)); data == core.Eq {
		typ = args[0]
	} else {
		typ = e.newType(c, x.From.Span())
	}
	terms := []core.Term{e.check(c, x.From, typ)}
	for _, step := range x.Steps {
		terms = append(terms, e.check(c, step.To, typ))
	}
	values := make([]core.Value, len(terms))
	for i, t := range terms {
		values[i] = m.Lazy(t, c.env)
	}
	last := len(x.Steps)
	ok := e.unify(c, &calcEnds{x}, equality(typ, values[0], values[last]), want)
	proofs := make([]core.Term, last)
	for i, step := range x.Steps {
		proofs[i] = e.check(c, step.Proof, equality(typ, values[i], values[i+1]))
	}
	if !ok {
		return e.brokenTerm(c)
	}
	// With one step, the annotation keeps the written sides in the term, where every occurrence counts.
	var result core.Term = &core.Ann{Term: proofs[last-1],
		Type: &core.App{Fun: core.Eq, Args: []core.Term{e.later(c, typ), terms[last-1], terms[last]}}}
	for i := last - 2; i >= 0; i-- {
		result = &core.App{Fun: e.transitivity(c, typ), Args: []core.Term{terms[i], terms[i+1], terms[last], proofs[i], result}}
	}
	return result
}

// calcEnds marks a whole calc, for messages.
type calcEnds struct{ *syntax.Calc }

// transitivity returns \x y z p q. elim q { refl := p }, at the type of equations in typ.
func (e *elaborator) transitivity(c context, typ core.Value) core.Term {
	pis := make([]core.Pi, 5)
	var vars []core.Value
	for i, name := range []string{"x", "y", "z", "p", "q"} {
		dom := typ
		if i >= 3 {
			dom = equality(typ, vars[i-3], vars[i-2])
		}
		pis[i] = core.Pi{Name: name, Dom: e.later(c, dom)}
		var v *core.Var
		c, v = c.hidden(name, dom, nil)
		vars = append(vars, v)
	}
	result := equality(typ, vars[0], vars[2])
	elim := &core.Elim{Scrut: core.Index(0), Data: core.Eq, Branches: []core.Branch{{Body: core.Index(1)}}}
	e.addSite(elim, site{Site: kernel.Site{Env: c.env, Scope: e.m.Scope(), Type: result}})
	return &core.Ann{Term: abstract(pis, elim), Type: chain(pis, e.later(c, result))}
}
