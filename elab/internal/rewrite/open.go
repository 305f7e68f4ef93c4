package rewrite

import (
	"slices"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/occur"
	"delc/elab/internal/resolve"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// This file finds, in the goal, the arguments of an equation that are left open.

// The places of the sides of an equation among its arguments.
const (
	left  = 1
	right = 2
)

// sideOf returns one side of the equation that typ ends in, with a wildcard for each argument,
// and how many of those are explicit. ok is false if it ends in no equation.
func (e *Rewriter) sideOf(typ core.Value, which int) (side occur.Side, explicit int, ok bool) {
	m := e.M
	var tele core.Telescope
	tele.OverValue(typ)
	for pi := tele.Next(m); pi != nil; pi = tele.Next(m) {
		if !pi.Implicit {
			explicit++
		}
		tele.Push(meta.Wildcard(tele.Domain(m)))
	}
	data, args := meta.Datatype(m.Force(tele.Rest(m)))
	if data != core.Eq {
		return side, 0, false
	}
	return occur.Side{Value: args[which], Type: args[0]}, explicit, true
}

// chooser returns what narrows the meanings of the lemma in x to those that fit the goal first.
// Unless x leaves an argument open, the goal has its say only when nothing else does.
func (e *Rewriter) chooser(x syntax.Expr, places []core.Value, which int) scope.Chooser {
	return func(cands []scope.Candidate, last bool) []scope.Candidate {
		var args []syntax.Arg
		if app, ok := resolve.Unparen(x).(*syntax.App); ok {
			args = app.Args
		}
		var equations []scope.Candidate
		var sides []occur.Side
		complete := false
		for _, cand := range cands {
			if side, explicit, ok := e.sideOf(e.M.Eval(e.FullType(cand.Target), nil), which); ok {
				equations, sides = append(equations, cand), append(sides, side)
				complete = complete || explicit <= resolve.ExplicitCount(args)
			}
		}
		blank := slices.ContainsFunc(args, isBlank)
		// Where the other arguments settle the blanks, the file's own meaning wins if it fits at all.
		own := slices.IndexFunc(equations, func(c scope.Candidate) bool { return c.Global.Module == e.Scope.Module && !c.Method })
		if complete && blank && own >= 0 && (e.leftmost(places, sides[own]) != nil || e.leftmost(places, sides...) == nil) {
			return cands
		}
		if equations == nil || meta.Blocker(e.M.Force(places[0])) != nil || complete && !blank && !last {
			return cands
		}
		found := e.leftmost(places, sides...)
		if found == nil && complete && !blank {
			return cands
		} else if found == nil {
			return equations[:1] // whichever it is, the error is that it does not occur
		}
		fitting := make([]scope.Candidate, len(found.Sides))
		for i, side := range found.Sides {
			fitting[i] = equations[side]
		}
		return fitting
	}
}

// reversed elaborates q if it is `sym lemma` and the lemma leaves arguments open, and reports whether it is.
// Any function counts as sym that has its type.
func (e *Rewriter) reversed(c meta.Context, q *equation, places []core.Value) bool {
	app, ok := resolve.Unparen(q.x).(*syntax.App)
	if !ok || len(app.Args) != 1 || app.Args[0].Implicit || !e.leavesOpen(c, app.Args[0].X) || !e.isSymmetry(c, app.Fun) {
		return false
	}
	lemma := &equation{x: app.Args[0].X}
	lemma.proof, lemma.typ = e.InferLemma(c, lemma.x, e.chooser(lemma.x, places, right))
	e.applyRest(c, lemma)
	q.open = lemma.open
	q.proof, q.typ = e.Infer(c, &syntax.App{Loc: app.Loc, Fun: app.Fun, Args: resolve.Explicit(e.Known(lemma.x, lemma.proof, lemma.typ))})
	return true
}

// leavesOpen reports whether x calls a name that proves an equation, whichever its meaning, and leaves
// something to the goal: the last arguments, or a choice of meanings by a blank.
func (e *Rewriter) leavesOpen(c meta.Context, x syntax.Expr) bool {
	fun := resolve.Unparen(x)
	var args []syntax.Arg
	if app, ok := fun.(*syntax.App); ok {
		fun, args = app.Fun, app.Args
	}
	types := e.TypesOfName(c, fun)
	choice := len(types) > 1 && len(args) > 0 && !slices.ContainsFunc(args, func(a syntax.Arg) bool { return !isBlank(a) })
	return types != nil && !slices.ContainsFunc(types, func(typ core.Value) bool {
		_, explicit, ok := e.sideOf(typ, right)
		return !ok || !choice && explicit <= resolve.ExplicitCount(args)
	})
}

func isBlank(a syntax.Arg) bool {
	_, ok := a.X.(*syntax.Wild)
	return ok
}

// isSymmetry reports whether a meaning of x turns an equation round, and none takes a function.
func (e *Rewriter) isSymmetry(c meta.Context, x syntax.Expr) (found bool) {
	m := e.M
	for _, typ := range e.TypesOfName(c, x) {
		var tele core.Telescope
		tele.OverValue(typ)
		pi := tele.Next(m)
		for ; pi != nil && pi.Implicit; pi = tele.Next(m) {
			tele.Push(meta.Wildcard(tele.Domain(m)))
		}
		if pi == nil {
			continue
		}
		given := m.Force(tele.Domain(m))
		if meta.HeadOf(given) == meta.FunctionHead {
			return false
		}
		tele.Push(meta.Wildcard(given))
		from, a := meta.Datatype(given)
		to, b := meta.Datatype(m.Force(tele.Rest(m)))
		found = found || from == core.Eq && to == core.Eq && m.Conv(a[left], b[right]) && m.Conv(a[right], b[left])
	}
	return found
}

// applyRest gives q an unknown for each argument that it lacks, if it then proves an equation.
func (e *Rewriter) applyRest(c meta.Context, q *equation) {
	m := e.M
	if meta.HeadOf(m.Force(q.typ)) != meta.FunctionHead {
		return
	}
	if _, _, q.open = e.sideOf(q.typ, left); !q.open {
		return
	}
	for pi, ok := m.Force(q.typ).(*core.PiVal); ok; pi, ok = m.Force(q.typ).(*core.PiVal) {
		n := e.NewUnknown(c, meta.Implicit, pi.Pi.Name, q.x.Span(), m.Eval(pi.Pi.Dom, pi.Env))
		n.Source = q.x
		e.insist(c, q.x, n)
		arg := syntax.Arg{Implicit: pi.Pi.Implicit, X: e.Known(q.x, &n.Hole, n.Type)}
		q.proof, q.typ = e.Infer(c, &syntax.App{Loc: syntax.Loc(q.x.Span()), Fun: e.Known(q.x, q.proof, q.typ), Args: []syntax.Arg{arg}})
		// A recursive call must have all its arguments in one place, or none is known to shrink.
		if outer, ok := q.proof.(*core.App); ok {
			if inner, ok := outer.Fun.(*core.App); ok {
				q.proof = &core.App{Fun: inner.Fun, Args: slices.Concat(inner.Args, outer.Args), Pos: inner.Pos}
			}
		}
	}
}

// insist has it reported if an argument that the equation x lacks is never found.
func (e *Rewriter) insist(c meta.Context, x syntax.Expr, n *meta.Unknown) {
	open := func() bool { return e.IsFlexible(&n.Var) && e.Wait(meta.Blocker(e.M.Force(&n.Var))) }
	open()
	e.Suspend(&meta.Job{Tier: meta.NoDefault, Run: func(bool) bool { return !open() }, Stuck: func() bool {
		what := "an argument"
		if syntax.IsName(n.Name) {
			what = "the argument `" + n.Name + "`"
		}
		e.Errorf(diag.Unsolved, x.Span(), "the goal does not tell "+what+" of this equation", e.Labelled(c, "its type", n.Type),
			message.Hint("only what is in the left side is found; give this argument, with `_` for those before it"))
		return true
	}})
}

// pendingIn returns an unknown in v that stands for a term which waits to be elaborated, or nil.
func (e *Rewriter) pendingIn(v core.Value) (found *meta.Unknown) {
	search := core.Occurrence{M: e.M, Wanted: func(v core.Value) bool {
		if x, ok := v.(*core.Var); ok && x.Meta != nil && !meta.Of(x).Solvable() {
			found = meta.Of(x)
		}
		return found != nil
	}}
	search.In(v)
	return found
}

// leftmost is occur.Leftmost, in the first of places in which it finds something.
func (e *Rewriter) leftmost(places []core.Value, sides ...occur.Side) *occur.Found {
	for _, place := range places {
		if found := occur.Leftmost(e.State, place, sides...); found != nil {
			return found
		}
	}
	return nil
}

// instantiate makes side the leftmost outermost part of places that it fits, and reports whether there is one.
func (e *Rewriter) instantiate(c meta.Context, x syntax.Expr, side occur.Side, places []core.Value) bool {
	found := e.leftmost(places, side)
	if found == nil {
		return false
	}
	for _, b := range found.Bindings {
		if b.Args == nil {
			e.solve(c, x, b.Var, b.Value)
		} else {
			e.Unify(c, x, core.Apply(b.Var, b.Args...), b.Value)
		}
	}
	if !found.Loose && e.UnsolvedIn(side.Value) != nil {
		e.Unify(c, x, side.Value, found.Part)
	}
	return true
}

// solve makes an unknown v. Its type is made that of v too: the parameters of a constructor are nowhere else.
func (e *Rewriter) solve(c meta.Context, x syntax.Expr, unknown *core.Var, v core.Value) {
	if typ := occur.TypeOf(e.State, v); typ != nil && unknown.Type != nil && e.UnsolvedIn(unknown.Type) != nil {
		e.Unify(c, x, typ, unknown.Type)
	}
	e.Unify(c, x, unknown, v)
}
