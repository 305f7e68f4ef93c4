package term

import (
	"cmp"
	"slices"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// This file turns the functions that match their arguments into plain ones around an elim.

// argument stands for a variable that the user has not named: the one that its binder has just been given.
type argument struct {
	syntax.Expr
	v *core.Var
}

// unnamed returns a binder, and the term for its variable. Both are at the place of x, and serve only once.
func unnamed(x, typ syntax.Expr) (syntax.Binder, syntax.Expr) {
	at, arg := syntax.Loc(x.Span()), &argument{Expr: x}
	return syntax.Binder{Loc: at, Names: []syntax.Ident{{Loc: at, Name: "_"}}, Type: typ, Form: &syntax.BinderForm{Pattern: arg}}, arg
}

// bound tells p its variable, which is called like the name given, if p has none of its own.
func (p Param) bound(v *core.Var, like string) {
	if p.form != nil && p.form.Pattern != nil {
		p.form.Pattern.(*argument).v, v.Name = v, cmp.Or(like, "x")
	}
}

// label returns the n of {n := x}, or "".
func (p Param) label() string {
	if p.form == nil {
		return ""
	}
	return p.form.Label.Name
}

// function returns the parameters and the body of a function. `\(a, b) y. t` is `\x. elim x { (a, b) := \y. t }`.
func (e *Elaborator) function(binders []syntax.Binder, body syntax.Expr) ([]Param, syntax.Expr) {
	i := slices.IndexFunc(binders, func(b syntax.Binder) bool {
		if b.Form == nil {
			return false
		}
		_, isTuple := b.Form.Pattern.(*syntax.Tuple)
		return isTuple
	})
	if i < 0 {
		return e.Flatten(binders), body
	}
	tuple, at := binders[i].Form.Pattern, syntax.Loc(binders[i].Span().To(body.Span()))
	if rest := binders[i+1:]; len(rest) > 0 {
		body = &syntax.Lambda{Loc: syntax.Loc(rest[0].Span().To(body.Span())), Binders: rest, Body: body}
	}
	binder, arg := unnamed(tuple, binders[i].Type)
	return e.Flatten(append(binders[:i:i], binder)), &syntax.Elim{Loc: at, Scrutinees: []syntax.Expr{arg},
		Branches: []syntax.Branch{{Loc: at, Patterns: []syntax.Expr{tuple}, Body: body}}}
}

// matching returns `elim { p, q := t }` as `\x y. elim x, y { p, q := t }`.
// With no branch, it takes all the arguments that want is known to have, and at least one.
func (e *Elaborator) matching(x *syntax.ElimFunc, want core.Value) *syntax.Lambda {
	var places []syntax.Expr
	if len(x.Branches) > 0 {
		places = x.Branches[0].Patterns
	} else {
		places = slices.Repeat([]syntax.Expr{&syntax.Wild{Loc: x.Loc}}, max(1, e.arity(want)))
	}
	elim := &syntax.Elim{Loc: x.Loc, Branches: x.Branches}
	fun := &syntax.Lambda{Loc: x.Loc, Body: elim}
	for _, place := range places {
		binder, arg := unnamed(place, nil)
		fun.Binders, elim.Scrutinees = append(fun.Binders, binder), append(elim.Scrutinees, arg)
	}
	return fun
}

// arity counts those of a type, which may be nil.
func (e *Elaborator) arity(typ core.Value) (n int) {
	var tele core.Telescope
	tele.OverValue(typ)
	for typ != nil && tele.Next(e.M) != nil {
		if !tele.Next(e.M).Implicit {
			n++
		}
		tele.Push(core.Fresh(""))
	}
	return n
}

func (e *Elaborator) argument(c meta.Context, x *argument, want core.Value) (core.Term, core.Value) {
	if e.UnsolvedIn(x.v.Type) != nil {
		e.guessPairs(c, x.Expr, x.v.Type)
	}
	return e.conform(c, x, c.Term(x.v), x.v.Type, want)
}

func (e *Elaborator) noSuchImplicit(c meta.Context, p Param, want core.Value) core.Term {
	if e.Excused(want) {
		return e.BrokenTerm(c)
	}
	return e.ErrorTerm(c, diag.Mismatch, p.form.Label.Span(), "the expected function has no implicit argument `"+p.label()+"` here",
		e.Labelled(c, "expected", want), message.Hint("implicit arguments are bound in their order, and each before the explicit ones after it"))
}
