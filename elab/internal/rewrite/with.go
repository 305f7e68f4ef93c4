package rewrite

import (
	"delc/elab/internal/match"
	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// With elaborates `elim t with h { … }`, for the goal G t, to
//
//	(\y h. elim y { … } : (y : A) -> t = y -> G y) t refl
//
// A plain elim already learns what t is if t computes to a variable or a constructor.
func (e *Rewriter) With(c meta.Context, x *syntax.Elim, want core.Value) core.Term {
	m := e.M
	if len(x.Scrutinees) > 1 {
		return e.ErrorTerm(c, diag.Syntax, x.With.Span(), "`with` takes one term", message.Hint("nest one `elim … with` in another"))
	}
	s := e.Scrutinee(c, x.Scrutinees[0])
	try := func(force bool) core.Term {
		if e.Wait(meta.Blocker(m.Force(s.Type))) || !force && e.Wait(e.UnsolvedIn(want, s.Value)) {
			return nil
		}
		switch m.Force(s.Value).(type) {
		case *core.Var, *core.ConVal, *core.NumVal:
			var result core.Term
			inner, slot := c, &result
			if s.Var == nil {
				inner, slot = e.LetSubject(c, s, slot)
			}
			typ := meta.Equality(s.Type, s.Value, s.Var)
			let := &core.Let{Name: x.With.Name, Type: e.Later(inner, typ), Value: meta.ReflTerm}
			inner, _ = e.Bind(inner, x.With, typ, &core.ConVal{Con: meta.ReflTerm.Con})
			*slot, let.Body = let, e.MatchWhenKnown(inner, x, []*match.Subject{s}, want)
			return result
		}
		g, ok := e.generalise(c, s.Expr, want, s.Value, s.Type, func(y core.Value) core.Value { return meta.Equality(s.Type, s.Value, y) })
		if !ok {
			return e.BrokenTerm(c)
		}
		general := &match.Subject{Var: g.y, Value: g.y, Type: s.Type, Expr: s.Expr}
		body := e.MatchWhenKnown(e.Alias(g.inner, x.With, g.h), x, []*match.Subject{general}, m.Eval(g.goal, g.inner.Env))
		return g.applied(body, s.Term, meta.ReflTerm)
	}
	if t := try(false); t != nil {
		return t
	}
	return e.Postpone(c, x.Span(), want, meta.LastTier, try, nil)
}
