// Package rewrite elaborates the forms that change the goal or chain proofs: `rewrite`, `elim … with` and `calc`.
// Each becomes ordinary functions and elims, so the kernel knows none of them. Its interface is Rewriter.
package rewrite

import (
	"strings"

	"delc/elab/internal/match"
	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/occur"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/kernel"
)

// Rewriter has a method for each form.
type Rewriter struct {
	*match.Matcher
	// StepProof reads the proof of a step of a calc, which may be a solver's call.
	StepProof func(meta.Context, syntax.Expr) syntax.Expr
}

// generalised is a goal with a variable y in place of some term, and an equation h about y.
type generalised struct {
	inner meta.Context // with y and h
	y, h  *core.Var
	goal  core.Term // in the inner context
	typ   core.Term // (y : T) -> (h : …) -> goal
}

// generalise replaces every old, of type typ, in the goal. equation gives the type of h.
// It reports false if the result is not a type.
func (e *Rewriter) generalise(c meta.Context, x syntax.Expr, goal, old, typ core.Value, equation func(y core.Value) core.Value) (generalised, bool) {
	var g generalised
	withY, y := c.Hidden("", typ, nil)
	g.y = y
	g.inner, g.h = withY.Hidden("", equation(y), nil)
	ok, search := false, occur.New(e.State)
	search.Add(old, y)
	for style := meta.PlainInPlace; style <= meta.LiftRefining && !ok; style++ {
		if t := e.Replaced(g.inner.Env, goal, search, style); t != nil {
			ok = e.Hasty || !e.Complete(&t, g.inner.Env) || kernel.SurveyType(e.M, t, g.inner.Env, nil) == nil
			if ok || g.goal == nil {
				g.goal = t
			}
		}
	}
	if !ok || !e.Hasty {
		p := e.Printer(c, message.Style)
		d := diag.Diagnostic{Code: diag.Rewrite, Span: x.Span(), Message: "the goal is no longer a type once this is replaced in it",
			Notes: []diag.Note{{Label: "replacing", Text: p.Print(old)}, {Label: "in the goal", Text: p.Print(goal)},
				message.Hint("the type of something else in the goal depends on it; bring that into the goal too, or match on the equation")}}
		// While metavariables are open, a refusal may be only for want of their solutions.
		if !ok && (g.goal == nil || !e.AnyUnsolved()) {
			e.Report(d)
			return g, false
		}
		if e.Doubt == nil && e.AnyUnsolved() {
			e.Doubt = &d
		}
	}
	g.typ = &core.Pi{Name: "y", Dom: e.Later(c, typ), Cod: &core.Pi{Name: "h", Dom: e.Later(withY, g.h.Type), Cod: g.goal}}
	return g, true
}

// applied returns body, a term in the inner context, with y and h given.
func (g generalised) applied(body, y, h core.Term) core.Term {
	fun := &core.Lam{Name: "y", Body: &core.Lam{Name: "h", Body: body}}
	return &core.App{Fun: &core.Ann{Term: fun, Type: g.typ}, Args: []core.Term{y, h}}
}

// Rewrite elaborates `rewrite p in t`, for p : a = b and the goal G a, to
//
//	(\y h. elim h { refl := t } : (y : A) -> y = b -> G y) a p
func (e *Rewriter) Rewrite(c meta.Context, x *syntax.Rewrite, want core.Value) core.Term {
	m := e.M
	proof, proofType := e.Infer(c, x.Proof)
	try := func(force bool) core.Term {
		forced := m.Force(proofType)
		data, args := meta.Datatype(forced)
		switch {
		case e.Wait(meta.Blocker(forced)):
			return nil
		case data != core.Eq && e.Excused(forced):
			return e.BrokenTerm(c)
		case data != core.Eq:
			notes := []diag.Note{e.Labelled(c, "its type", proofType)}
			if meta.HeadOf(forced) == meta.FunctionHead {
				notes = append(notes, message.Hint("apply it to its arguments first"))
			}
			return e.ErrorTerm(c, diag.Mismatch, x.Proof.Span(), "`rewrite` needs a proof of an equation", notes...)
		case e.Wait(e.UnsolvedIn(args[1])) || e.Wait(meta.Blocker(m.Force(want))) || !force && e.Wait(e.UnsolvedIn(want)):
			return nil
		}
		typ, a, b := args[0], args[1], args[2]
		if !e.Contains(want, a, typ) {
			return e.nothingToRewrite(c, x, want, a, b, typ)
		}
		g, ok := e.generalise(c, x.Proof, want, a, typ, func(y core.Value) core.Value { return meta.Equality(typ, y, b) })
		if !ok {
			return e.BrokenTerm(c)
		}
		elim := &core.Elim{Scrut: core.Index(0), Data: core.Eq, Branches: make([]core.Branch, 1)}
		e.PlaceElim(elim, g.inner.Env, m.Lazy(g.goal, g.inner.Env))
		elim.Branches[0].Body = e.Check(g.inner, x.Body, m.Under(g.goal, c.Env, b, &core.ConVal{Con: meta.ReflTerm.Con}))
		return g.applied(elim, e.Later(c, a), proof)
	}
	if t := try(false); t != nil {
		return t
	}
	return e.Postpone(c, x.Span(), want, meta.LastTier, try, nil)
}

func (e *Rewriter) nothingToRewrite(c meta.Context, x *syntax.Rewrite, goal, a, b, typ core.Value) core.Term {
	if e.MentionsFailure(goal, a) {
		return e.BrokenTerm(c)
	}
	p := e.Printer(c, message.Style)
	notes := []diag.Note{{Label: "looking for", Text: p.Print(a)}, {Label: "in the goal", Text: p.Print(goal)}}
	if computed := e.Computed(c, goal); computed != notes[1].Text {
		notes = append(notes, diag.Note{Label: "which is", Text: computed})
	}
	if len(notes) > 2 && strings.Contains(notes[1].Text, notes[0].Text) && !strings.Contains(notes[2].Text, notes[0].Text) {
		notes = append(notes, message.Hint("the goal is computed first, and then this part is gone; use `cong`, or an equation about what is left"))
	} else if e.Contains(goal, b, typ) {
		notes = append(notes, message.Hint("the right side, `%s`, does occur; to rewrite from right to left, use `sym`", p.Print(b)))
	}
	return e.ErrorTerm(c, diag.Rewrite, x.Proof.Span(), "the left side of this equation does not occur in the goal", notes...)
}
