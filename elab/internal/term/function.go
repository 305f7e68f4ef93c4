package term

import (
	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/build"
	"delc/elab/internal/resolve"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// lambda checks a function against want. x is all of it, for messages.
func (e *Elaborator) lambda(c meta.Context, x syntax.Expr, params []Param, body syntax.Expr, want core.Value) core.Term {
	m := e.M
	var result core.Term
	slot, outer, whole := &result, c.Names, want
	for len(params) > 0 {
		p := params[0]
		pi, ok := m.Force(want).(*core.PiVal)
		if p.label() != "" && (!ok || !pi.Pi.Implicit) && meta.Blocker(m.Force(want)) == nil {
			*slot = e.noSuchImplicit(c, p, whole)
			return result
		}
		if !ok {
			*slot = e.lambdaAtUnknownType(c, x, params, body, want)
			return result
		}
		if p.implicit && !pi.Pi.Implicit {
			e.Report(diag.Diagnostic{Code: diag.Mismatch, Span: p.Name.Span(), Message: "this argument is explicit, and is bound as an implicit one",
				Notes: []diag.Note{e.Labelled(c, "expected", want), message.Hint("write `%s` without the braces", p.Name.Name)},
				Fixes: []diag.Fix{diag.Unbracing(p.Type != nil)}})
			*slot = e.BrokenTerm(c)
			return result
		}
		dom := m.Eval(pi.Pi.Dom, pi.Env)
		lam := &core.Lam{Name: pi.Pi.Name, Implicit: pi.Pi.Implicit}
		var v *core.Var
		if pi.Pi.Implicit && (!p.implicit || p.label() != "" && p.label() != pi.Pi.Name) {
			c.Env, v = m.Bind(c.Env, lam.Name, dom, nil)
		} else {
			if !p.shares {
				outer = c.Names
			}
			if p.Type != nil {
				e.Unseen(func() {
					e.Unify(c, &resolve.Marked{Expr: p.Type, Role: message.BinderType}, m.Eval(e.paramType(c, outer, p), c.Env), dom)
				})
			}
			c, v = e.Bind(c, p.Name, dom, nil)
			p.bound(v, pi.Pi.Name)
			lam.Name, params = v.Name, params[1:]
		}
		*slot, slot, want = lam, &lam.Body, m.Under(pi.Pi.Cod, pi.Env, v)
	}
	*slot = e.Check(c, body, want)
	return result
}

func (e *Elaborator) lambdaAtUnknownType(c meta.Context, x syntax.Expr, params []Param, body syntax.Expr, want core.Value) core.Term {
	return e.whenKnown(c, x.Span(), want, meta.StructureTier, "this function", func(force bool) core.Term {
		forced := e.M.Force(want)
		if _, ok := forced.(*core.PiVal); ok {
			return e.lambda(c, x, params, body, want)
		}
		switch n := meta.Blocker(forced); {
		case n == nil:
			if e.Excused(forced) {
				return e.BrokenTerm(c)
			}
			return e.ErrorTerm(c, diag.Mismatch, params[0].Name.Span().To(body.Span()),
				"this is a function, and no function is expected", e.Labelled(c, "expected", want))
		case !force && e.Wait(n):
			return nil
		}
		t, typ := e.inferLambda(c, params, body)
		t, _ = e.conform(c, x, t, typ, want)
		return t
	})
}

func (e *Elaborator) inferLambda(c meta.Context, params []Param, body syntax.Expr) (core.Term, core.Value) {
	for inner, ok := resolve.Unparen(body).(*syntax.Lambda); ok && allTyped(inner.Binders); inner, ok = resolve.Unparen(body).(*syntax.Lambda) {
		var more []Param
		more, body = e.function(inner.Binders, inner.Body)
		params = append(params, more...)
	}
	typ, t := e.Definition(c, params, nil, body)
	return t, e.M.Eval(typ, c.Env)
}

// Definition elaborates a function that is not recursive. result is nil if its type is to be inferred.
func (e *Elaborator) Definition(c meta.Context, params []Param, result, body syntax.Expr) (typ, value core.Term) {
	inner, pis := e.Telescope(c, params)
	if result == nil {
		var found core.Value
		value, found = e.Infer(inner, body)
		e.refuseLevel(body, found)
		typ = e.Later(inner, found)
	} else {
		typ = e.CheckType(inner, result)
		value = e.Check(inner, body, e.M.Eval(typ, inner.Env))
	}
	return build.Chain(pis, typ), build.Abstract(pis, value)
}

func (e *Elaborator) refuseLevel(x syntax.Expr, typ core.Value) {
	if e.M.Open(typ) == core.Value(core.LevelType) {
		e.Errorf(diag.Universe, x.Span(), "a level cannot be defined or returned", message.LevelRule)
	}
}

func (e *Elaborator) let(c meta.Context, x *syntax.Let, want core.Value) core.Term {
	m := e.M
	let := &core.Let{Name: x.Name.Name}
	params := e.Flatten(x.Params)
	var typ core.Value
	switch {
	case x.Rec:
		inner, pis := e.Telescope(c, params)
		if x.Type == nil {
			let.Type = build.Chain(pis, &e.NewUnknown(inner, meta.TermType, "", x.Name.Span(), nil).Hole)
		} else {
			let.Type = build.Chain(pis, e.CheckType(inner, x.Type))
		}
		for i := range params {
			params[i].Type = nil
		}
		typ = m.Eval(let.Type, c.Env)
		let.Value = e.recursive(c, x, x.Name, params, x.Value, typ)
	case x.Type == nil && len(params) == 0:
		let.Value, typ = e.Infer(c, x.Value)
		e.NoteLet(x.Name.Name, let.Value)
		if e.refuseLevel(x.Value, typ); !meta.Inferable(let.Value) {
			let.Type = e.Later(c, typ)
		}
	default:
		let.Type, let.Value = e.Definition(c, params, x.Type, x.Value)
		typ = m.Eval(let.Type, c.Env)
	}
	inner, v := e.Bind(c, x.Name, typ, m.Lazy(let.Value, c.Env))
	if fix, ok := let.Value.(*core.Fix); ok {
		e.NameFix(fix, v)
	}
	let.Body = e.Check(inner, x.Body, want)
	return let
}

func (e *Elaborator) fix(c meta.Context, x syntax.Expr, name syntax.Ident, params []Param, body syntax.Expr, want core.Value) core.Term {
	return e.whenKnown(c, x.Span(), want, meta.NoDefault, "this recursive function", func(bool) core.Term {
		if e.Wait(meta.Blocker(e.M.Force(want))) {
			return nil
		}
		return e.recursive(c, x, name, params, body, want)
	})
}

func (e *Elaborator) recursive(c meta.Context, x syntax.Expr, name syntax.Ident, params []Param, body syntax.Expr, typ core.Value) core.Term {
	inner, self := e.Bind(c, name, typ, nil)
	fix := e.NewFix(c, name.Name, typ, self)
	fix.Body = e.lambda(inner, x, params, body, typ)
	return fix
}
