package elab

import (
	"errors"
	"slices"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/kernel"
)

// lambda checks a function against want. x is all of it, for messages.
func (e *elaborator) lambda(c context, x syntax.Expr, params []param, body syntax.Expr, want core.Value) core.Term {
	m := e.m
	var result core.Term
	slot, outer := &result, c.names
	for len(params) > 0 {
		p := params[0]
		pi, ok := m.Force(want).(*core.PiVal)
		if !ok {
			*slot = e.lambdaAtUnknownType(c, x, params, body, want)
			return result
		}
		if p.implicit && !pi.Pi.Implicit {
			*slot = e.errorTerm(c, diag.Mismatch, p.name.Span(), "this argument is explicit, and is bound as an implicit one",
				e.labelled(c, "expected", want), hint("write `%s` without the braces", p.name.Name))
			return result
		}
		dom := m.Eval(pi.Pi.Dom, pi.Env)
		lam := &core.Lam{Name: pi.Pi.Name, Implicit: pi.Pi.Implicit}
		var v *core.Var
		if pi.Pi.Implicit && !p.implicit {
			c, v = c.hidden(lam.Name, dom, nil)
		} else {
			if !p.shares {
				outer = c.names
			}
			if p.typ != nil {
				written := m.Eval(e.paramType(c, outer, p), c.env)
				e.unify(c, &binderType{p.typ}, written, dom)
			}
			lam.Name, params = p.name.Name, params[1:]
			c, v = e.bind(c, p.name, dom, nil)
		}
		*slot, slot, want = lam, &lam.Body, m.Under(pi.Pi.Cod, pi.Env, v)
	}
	*slot = e.check(c, body, want)
	return result
}

// binderType marks the type written on a binder, for messages.
type binderType struct{ syntax.Expr }

func (e *elaborator) lambdaAtUnknownType(c context, x syntax.Expr, params []param, body syntax.Expr, want core.Value) core.Term {
	return e.whenKnown(c, x.Span(), want, structureTier, "this function", func(force bool) core.Term {
		forced := e.m.Force(want)
		if _, ok := forced.(*core.PiVal); ok {
			return e.lambda(c, x, params, body, want)
		}
		switch n := blocker(forced); {
		case n == nil:
			if e.excused(forced) {
				return e.brokenTerm(c)
			}
			return e.errorTerm(c, diag.Mismatch, params[0].name.Span().To(body.Span()),
				"this is a function, and no function is expected", e.labelled(c, "expected", want))
		case !force && e.wait(n):
			return nil
		}
		t, typ := e.inferLambda(c, params, body)
		t, _ = e.conform(c, x, t, typ, want)
		return t
	})
}

func (e *elaborator) inferLambda(c context, params []param, body syntax.Expr) (core.Term, core.Value) {
	for inner, ok := unparen(body).(*syntax.Lambda); ok && allTyped(inner.Binders); inner, ok = unparen(body).(*syntax.Lambda) {
		params, body = append(params, flatten(inner.Binders)...), inner.Body
	}
	typ, t := e.definition(c, params, nil, body)
	return t, e.m.Eval(typ, c.env)
}

// definition elaborates a function that is not recursive. result is nil if its type is to be inferred.
func (e *elaborator) definition(c context, params []param, result, body syntax.Expr) (typ, value core.Term) {
	inner, pis := e.telescope(c, params)
	if result == nil {
		var found core.Value
		value, found = e.infer(inner, body)
		e.refuseLevel(body, found)
		typ = e.later(inner, found)
	} else {
		typ = e.checkType(inner, result)
		value = e.check(inner, body, e.m.Eval(typ, inner.env))
	}
	return chain(pis, typ), abstract(pis, value)
}

func (e *elaborator) refuseLevel(x syntax.Expr, typ core.Value) {
	if e.m.Open(typ) == core.Value(core.LevelType) {
		e.errorf(diag.Universe, x.Span(), "a level cannot be defined or returned", levelRule)
	}
}

var levelRule = hint("`Level` is only the type of a function's argument, or of a datatype's parameter")

func (e *elaborator) let(c context, x *syntax.Let, want core.Value) core.Term {
	m := e.m
	let := &core.Let{Name: x.Name.Name}
	params := flatten(x.Params)
	var typ core.Value
	switch {
	case x.Rec:
		inner, pis := e.telescope(c, params)
		if x.Type == nil {
			let.Type = chain(pis, &e.newMeta(inner, typeMeta, "", x.Name.Span(), nil).hole)
		} else {
			let.Type = chain(pis, e.checkType(inner, x.Type))
		}
		for i := range params {
			params[i].typ = nil
		}
		typ = m.Eval(let.Type, c.env)
		let.Value = e.recursive(c, x, x.Name, params, x.Value, typ)
	case x.Type == nil && len(params) == 0:
		let.Value, typ = e.infer(c, x.Value)
		if e.refuseLevel(x.Value, typ); !inferable(let.Value) {
			let.Type = e.later(c, typ)
		}
	default:
		let.Type, let.Value = e.definition(c, params, x.Type, x.Value)
		typ = m.Eval(let.Type, c.env)
	}
	inner, v := e.bind(c, x.Name, typ, m.Lazy(let.Value, c.env))
	if fix, ok := let.Value.(*core.Fix); ok {
		e.fixes[fix].name, e.selves[v] = v, true
	}
	let.Body = e.check(inner, x.Body, want)
	return let
}

// localFix is a fix of the declaration in hand.
type localFix struct {
	name     *core.Var // the variable of its let rec, if any
	checked  bool
	loops    bool
	unfolded int // while it could not be checked, for want of a solution
}

const unfoldsOnTrust = 10_000

func (e *elaborator) fix(c context, x syntax.Expr, name syntax.Ident, params []param, body syntax.Expr, want core.Value) core.Term {
	return e.whenKnown(c, x.Span(), want, noDefault, "this recursive function", func(bool) core.Term {
		if e.wait(blocker(e.m.Force(want))) {
			return nil
		}
		return e.recursive(c, x, name, params, body, want)
	})
}

func (e *elaborator) recursive(c context, x syntax.Expr, name syntax.Ident, params []param, body syntax.Expr, typ core.Value) core.Term {
	if e.fixes == nil {
		e.fixes, e.selves, e.frozen = map[*core.Fix]*localFix{}, map[*core.Var]bool{}, map[*core.FixVal]bool{}
	}
	fix := &core.Fix{Name: name.Name}
	e.fixes[fix] = &localFix{}
	e.addSite(fix, site{Site: kernel.Site{Env: c.env, Scope: e.m.Scope(), Type: typ}})
	inner, self := e.bind(c, name, typ, nil)
	e.selves[self] = true
	fix.Body = e.lambda(inner, x, params, body, typ)
	return fix
}

// isFrozen keeps a fix of the declaration in hand from unfolding while its termination is open, as
// the kernel will. The first time that one is needed, the kernel's rules say whether it terminates.
func (e *elaborator) isFrozen(v *core.FixVal) bool {
	f := e.fixes[v.Fix]
	if f == nil {
		return false
	}
	frozen, known := e.frozen[v]
	if !known {
		frozen = e.callsOpen(v.Fix, v.Env.Drop(1))
		e.frozen[v] = frozen
	}
	if !frozen && !f.checked {
		if f.unfolded++; f.unfolded&(f.unfolded-1) == 0 { // at each power of two
			f.checked = true // so that the question does not arise again while it is being answered
			f.loops, f.checked = e.loops(v.Fix)
		}
		frozen = !f.checked && f.unfolded > unfoldsOnTrust
	}
	return frozen || f.loops
}

// callsOpen reports whether node, in env, mentions a function whose termination is open.
func (e *elaborator) callsOpen(node core.Term, env *core.Env) bool {
	found, seen := false, map[*meta]bool{}
	var walk func(t core.Term, depth int)
	walk = func(t core.Term, depth int) {
		switch t := t.(type) {
		case *core.Global:
			found = found || t.Kind != core.Datatype && slices.Contains(e.group, t)
		case core.Index:
			if x, ok := e.m.Peel(captured(env, t, depth)).(*core.Var); ok && e.selves[x] {
				inner, isFix := e.m.Open(x).(*core.FixVal)
				found = found || !isFix || e.isFrozen(inner)
			}
		case *core.Hole:
			if n := metaOf(t.Meta); n.kind == pendingMeta && n.term != nil && t == &n.hole && !seen[n] {
				seen[n] = true // it may hold the node around it
				walk(n.term, depth)
			}
		}
		core.Children(t, func(part *core.Term, binders int) { walk(*part, depth+binders) })
	}
	walk(node, 0)
	return found
}

// captured returns the value of a variable under depth binders, or nil if one of those binds it.
func captured(env *core.Env, i core.Index, depth int) core.Value {
	if int(i) < depth {
		return nil
	}
	return env.At(i - core.Index(depth))
}

// loops reports a fix that may not terminate. That is known only once it is complete.
func (e *elaborator) loops(fix *core.Fix) (loops, known bool) {
	s := e.ownSites[fix]
	defer e.m.Enter(e.m.Scope())
	e.m.Enter(s.Scope)
	var probe core.Term = &core.Let{Type: e.later(context{env: s.Env}, s.Type), Value: fix, Body: core.Nat}
	if !e.complete(&probe, s.Env) {
		return false, false
	}
	var refusal *kernel.Error
	if !errors.As(kernel.SurveyType(e.m, probe, s.Env, nil), &refusal) || refusal.Code != kernel.Termination {
		return false, true
	}
	e.report(e.terminationError(refusal.Call))
	return true, true
}

// complete replaces what is solved in a term of the context env, and reports whether that was all.
func (e *elaborator) complete(t *core.Term, env *core.Env) bool {
	defer e.m.Enter(e.m.Scope())
	z := e.zonker(nil)
	z.term(t, env.Len())
	return !z.gaps
}
