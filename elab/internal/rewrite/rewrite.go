// Package rewrite elaborates the forms that change the goal or chain proofs: `rewrite`, `elim … with` and `calc`.
// Each becomes ordinary functions and elims, so the kernel knows none of them. Its interface is Rewriter.
package rewrite

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"delc/elab/internal/match"
	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/build"
	"delc/elab/internal/meta/occur"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// Rewriter has a method for each form.
type Rewriter struct {
	*match.Matcher
	Host
	// StepProof reads the proof of a step of a calc, which may be a solver's call.
	StepProof func(meta.Context, syntax.Expr) syntax.Expr
}

// Host elaborates the terms inside a form, beyond what match.Terms does.
type Host interface {
	// CheckType elaborates a type.
	CheckType(c meta.Context, x syntax.Expr) core.Term
	// InferLemma is Infer. If x calls a name with several meanings, choose has a say among them.
	InferLemma(c meta.Context, x syntax.Expr, choose scope.Chooser) (core.Term, core.Value)
	// Known returns an expression, at the place of x, for a term that has been elaborated already.
	Known(x syntax.Expr, t core.Term, typ core.Value) syntax.Expr
	// Lemma returns a closed term for t, which takes all the arguments of its full type.
	Lemma(t scope.Target) core.Term
}

// equation is one of the proofs after `rewrite`.
type equation struct {
	x     syntax.Expr
	proof core.Term
	typ   core.Value
	open  bool // it has been given unknowns for arguments that it lacked
}

// Rewrite elaborates `rewrite e, f with p in t`: one equation after the other.
func (e *Rewriter) Rewrite(c meta.Context, x *syntax.Rewrite, want core.Value) core.Term {
	return e.rewrite(c, x, x.Proof, x.More, want)
}

// rewrite uses the equation first, and then the rest. It waits until its left side is known, or until nothing
// else can tell the unknowns in that. Then the goal does.
func (e *Rewriter) rewrite(c meta.Context, x *syntax.Rewrite, first syntax.Expr, rest []syntax.Expr, want core.Value) core.Term {
	m := e.M
	hypotheses, ok := e.hypotheses(c, x.With)
	if !ok {
		return e.BrokenTerm(c)
	}
	places := []core.Value{want}
	for _, l := range hypotheses {
		places = append(places, l.Var.Type)
	}
	q := &equation{x: first}
	if !e.reversed(c, q, places) {
		q.proof, q.typ = e.InferLemma(c, first, e.chooser(first, places, left))
	}
	try := func(force bool) core.Term {
		e.applyRest(c, q)
		forced := m.Force(q.typ)
		data, args := meta.Datatype(forced)
		switch {
		case e.Wait(meta.Blocker(forced)):
			return nil
		case data != core.Eq && e.Excused(forced):
			return e.BrokenTerm(c)
		case data != core.Eq:
			return e.ErrorTerm(c, diag.Mismatch, first.Span(), "`rewrite` needs a proof of an equation", e.Labelled(c, "its type", q.typ))
		case e.Wait(meta.Blocker(m.Force(want))) || !force && e.Wait(e.UnsolvedIn(places...)):
			return nil
		}
		side := occur.Side{Value: args[1], Type: args[0]}
		if n := e.UnsolvedIn(side.Value); n != nil {
			if e.Wait(e.pendingIn(side.Value)) || !force && !q.open && e.Wait(n) {
				return nil
			}
			if !e.instantiate(c, first, side, places) {
				return e.nothingToRewrite(c, first, hypotheses, want, args)
			}
			if e.Wait(e.UnsolvedIn(side.Value)) {
				return nil
			}
		}
		return e.replace(c, x, q, hypotheses, places, func(c meta.Context, goal core.Value) core.Term {
			if len(rest) > 0 {
				return e.rewrite(c, x, rest[0], rest[1:], goal)
			}
			return e.Check(c, x.Body, goal)
		})
	}
	if t := try(false); t != nil {
		return t
	}
	return e.Postpone(c, x.Span(), want, meta.LastTier, try, nil)
}

// hypotheses returns the variables that are named after `with`, outermost first, so that a type mentions only earlier ones.
func (e *Rewriter) hypotheses(c meta.Context, names []syntax.Ident) (locals []*meta.Local, ok bool) {
	for _, name := range names {
		switch l := c.Lookup(name.Name); {
		case l == nil:
			e.Errorf(diag.Scope, name.Span(), fmt.Sprintf("`%s` is not a variable here", name.Name),
				message.Hint("`with` lists the variables in whose types to rewrite too; name any other term first, as in `let p := t in`"))
			return nil, false
		case slices.Contains(locals, l):
			e.Errorf(diag.Duplicate, name.Span(), fmt.Sprintf("`%s` is listed twice", name.Name))
			return nil, false
		default:
			e.NoteLocal(c, name.Span(), l)
			locals = append(locals, l)
		}
	}
	slices.SortStableFunc(locals, func(a, b *meta.Local) int { return cmp.Compare(a.Var.Depth, b.Var.Depth) })
	return locals, true
}

// replace builds, for e : a = b, a hypothesis p : P a and the goal G a p,
//
//	(\y h p. elim h { refl := body } : (y : A) -> y = b -> (p : P y) -> G y p) a e p
//
// places are the goal, and then the types of the hypotheses.
func (e *Rewriter) replace(c meta.Context, x *syntax.Rewrite, q *equation, hypotheses []*meta.Local, places []core.Value,
	body func(meta.Context, core.Value) core.Term) core.Term {
	m := e.M
	_, args := meta.Datatype(m.Force(q.typ))
	typ, a, b := args[0], args[1], args[2]
	var changed []*meta.Local
	occurs := false
	g := e.generalise(c, q.x, a, places[0], func(g *general) {
		y := g.replace("y", a, typ, e.Later(c, a))
		g.assume("h", build.Equality(typ, y, b), q.proof)
		occurs, changed = g.search.InEither(places...), nil
		for _, l := range hypotheses {
			if g.changes(l.Var.Type) {
				g.replace(l.Name, l.Var, l.Var.Type, c.Term(l.Var))
				changed = append(changed, l)
			}
		}
	})
	if g == nil {
		return e.BrokenTerm(c)
	} else if !occurs {
		return e.nothingToRewrite(c, q.x, hypotheses, places[0], args)
	}
	elim := &core.Elim{Scrut: core.Index(len(changed)), Data: core.Eq, Branches: make([]core.Branch, 1)}
	e.PlaceElim(elim, g.inner.Env, m.Lazy(g.goal, g.inner.Env))
	// In the body, y is b. Its types are given with b itself, so that messages never show y.
	inner := meta.Context{Env: g.inner.Env.Drop(len(changed)), Names: c.Names}.With(&meta.Local{At: q.x.Span(), Scrut: a, Source: x})
	values := []core.Value{b, &core.ConVal{Con: meta.ReflTerm.Con}}
	for _, l := range changed {
		var v *core.Var
		inner, v = inner.Hidden(l.Name, m.Under(g.pis[len(values)].Dom, c.Env, values...), nil)
		inner, values = e.Name(inner, l.Name, l.At, v), append(values, v)
	}
	elim.Branches[0].Body = body(inner, m.Under(g.goal, c.Env, values...))
	return g.applied(elim)
}

func (e *Rewriter) nothingToRewrite(c meta.Context, x syntax.Expr, hypotheses []*meta.Local, goal core.Value, equation []core.Value) core.Term {
	typ, a, b := equation[0], equation[1], equation[2]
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
	} else if e.UnsolvedIn(b) == nil && e.Contains(goal, b, typ) {
		notes = append(notes, message.Hint("the right side, `%s`, does occur; to rewrite from right to left, use `sym`", p.Print(b)))
	}
	headline := "the left side of this equation does not occur in the goal"
	if hypotheses != nil {
		headline += ", nor in the types after `with`"
	}
	for _, l := range c.Named() {
		if slices.Contains(hypotheses, l) {
			notes = append(notes, e.Labelled(c, "nor in `"+l.Name+"`", l.Var.Type))
		}
	}
	return e.ErrorTerm(c, diag.Rewrite, x.Span(), headline, notes...)
}
