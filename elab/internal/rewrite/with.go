package rewrite

import (
	"delc/elab/internal/match"
	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/build"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// With elaborates `elim t, u with h { … }`, for u : B t and the goal G t u, to
//
//	(\y h z. elim y, z { … } : (y : A) -> t = y -> (z : B y) -> G y z) t refl u
func (e *Rewriter) With(c meta.Context, x *syntax.Elim, want core.Value) core.Term {
	var result core.Term
	c, subjects, slot := e.Scrutinees(c, x, &result)
	try := func(force bool) core.Term {
		for i, s := range subjects {
			if e.Wait(meta.Blocker(e.M.Force(s.Type))) || !force && (e.Wait(e.UnsolvedIn(want, s.Value)) || i > 0 && e.Wait(e.UnsolvedIn(s.Type))) {
				return nil
			}
		}
		return e.with(c, x, subjects, want)
	}
	if *slot = try(false); *slot == nil {
		*slot = e.Postpone(c, x.Span(), want, meta.LastTier, try, nil)
	}
	return result
}

// column is what becomes of one of the terms of an `elim … with`.
type column struct {
	name    syntax.Ident // of its equation; it may be the zero Ident
	y, h    *core.Var    // y is nil if the term is matched as it is, and h if it has no equation
	retyped bool         // an earlier term is in its type
}

func (e *Rewriter) with(c meta.Context, x *syntax.Elim, subjects []*match.Subject, want core.Value) core.Term {
	columns := make([]column, len(subjects))
	for i, name := range append([]syntax.Ident{x.With}, x.MoreWith...) {
		columns[i].name = name
	}
	g := e.generalise(c, subjects[0].Expr, subjects[0].Value, want, func(g *general) {
		for i, s := range subjects {
			columns[i] = g.column(columns[i].name, s, s.In(c))
		}
	})
	if g == nil {
		return e.BrokenTerm(c)
	}
	if g.pis != nil {
		want = e.M.Eval(g.goal, g.inner.Env)
	}
	var body core.Term
	inner, slot := g.inner, &body
	for i, col := range columns {
		s := subjects[i]
		switch {
		case col.retyped && col.name.Name != "" && col.name.Name != "_":
			return e.illTypedEquation(c, col, s)
		case col.y != nil:
			subjects[i] = &match.Subject{Var: col.y, Value: col.y, Type: col.y.Type, Expr: s.Expr}
			if col.h != nil {
				inner = e.Alias(inner, col.name, col.h)
			}
			continue
		case s.Var == nil:
			inner, slot = e.LetSubject(inner, s, slot)
		}
		if col.name.Name != "" {
			typ := build.Equality(s.Type, s.Value, s.Var)
			let := &core.Let{Name: col.name.Name, Type: e.Later(inner, typ), Value: meta.ReflTerm}
			inner, _ = e.Bind(inner, col.name, typ, &core.ConVal{Con: meta.ReflTerm.Con})
			*slot, slot = let, &let.Body
		}
	}
	*slot = e.MatchWhenKnown(inner, x, subjects, want)
	return g.applied(body)
}

// column puts a variable in place of s, unless a plain elim learns what s is: it does if s computes to
// a variable or a constructor, and keeps its type.
func (g *general) column(name syntax.Ident, s *match.Subject, term core.Term) column {
	col := column{name: name, retyped: g.changes(s.Type)}
	switch g.e.M.Force(s.Value).(type) {
	case *core.Var, *core.ConVal, *core.NumVal:
		if !col.retyped {
			return col
		}
	}
	if col.y = g.replace("y", s.Value, s.Type, term); !col.retyped && name.Name != "" {
		col.h = g.assume("h", build.Equality(s.Type, s.Value, col.y), meta.ReflTerm)
	}
	return col
}

func (e *Rewriter) illTypedEquation(c meta.Context, col column, s *match.Subject) core.Term {
	e.Report(diag.Diagnostic{Code: diag.Rewrite, Span: col.name.Span(), Message: "this equation would be ill-typed: its term and its patterns have different types",
		Notes: []diag.Note{e.Labelled(c, "the term", s.Value), e.Labelled(c, "its type", s.Type),
			message.Hint("an earlier term of the `elim` is replaced in that type; write `_` for this equation")},
		Fixes: []diag.Fix{diag.Replace("Leave the equation out", col.name.Span(), "_")}})
	return e.BrokenTerm(c)
}
