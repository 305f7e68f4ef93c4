package elab

import (
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// check elaborates x as a term of type want.
func (e *elaborator) check(c context, x syntax.Expr, want core.Value) core.Term {
	t, _ := e.term(c, x, want)
	return t
}

// infer elaborates x, and returns its type. The kernel may need to be told that type: see typed.
func (e *elaborator) infer(c context, x syntax.Expr) (core.Term, core.Value) {
	return e.term(c, x, nil)
}

// typed returns t in a form whose type the kernel can infer.
func (e *elaborator) typed(c context, t core.Term, typ core.Value) core.Term {
	if inferable(t) {
		return t
	}
	return &core.Ann{Term: t, Type: e.later(c, typ)}
}

// term checks x against want, or infers its type if want is nil.
func (e *elaborator) term(c context, x syntax.Expr, want core.Value) (t core.Term, typ core.Value) {
	e.m.Tick()
	if e.m.Descend() {
		t, typ = e.termOnNewStack(c, x, want)
	} else {
		t, typ = e.dispatch(c, unparen(x), want)
	}
	e.m.Ascend()
	return t, typ
}

func (e *elaborator) termOnNewStack(c context, x syntax.Expr, want core.Value) (t core.Term, typ core.Value) {
	core.OnNewStack(func() bool { t, typ = e.dispatch(c, unparen(x), want); return true })
	return t, typ
}

func (e *elaborator) dispatch(c context, x syntax.Expr, want core.Value) (core.Term, core.Value) {
	if want != nil {
		if t := e.implicitLambda(c, x, want); t != nil {
			return t, want
		}
	}
	switch x := x.(type) {
	case *syntax.App:
		return e.application(c, x, x.Fun, x.Args, want)
	case *syntax.Name, *syntax.Dot, *syntax.Ann:
		return e.application(c, x, x, nil, want)
	case *syntax.Ops:
		return e.operators(c, x, want)
	case *elaborated:
		return e.conform(c, x.Expr, x.term, x.typ, want)
	case *syntax.Set, *syntax.Pi, *syntax.Arrow:
		return e.typeAsTerm(c, x, want)
	case *syntax.Neg, *syntax.Decimal, *syntax.String:
		return e.converted(c, x, want)
	case *syntax.Replicate:
		return e.application(c, x, nameAt("replicate", x), explicit(x.Count, x.Elem), want)
	case *syntax.Bad:
		return e.broken(c)
	case *syntax.Lambda:
		if want == nil && allTyped(x.Binders) {
			return e.inferLambda(c, flatten(x.Binders), x.Body)
		}
	}
	if want == nil {
		want = e.newType(c, x.Span())
	}
	return e.checkOnly(c, x, want), want
}

// checkOnly elaborates the terms that take their type from outside.
func (e *elaborator) checkOnly(c context, x syntax.Expr, want core.Value) core.Term {
	switch x := x.(type) {
	case *syntax.Number:
		return e.number(c, x, want)
	case *syntax.Wild:
		return &e.newMeta(c, wildMeta, "", x.Span(), want).hole
	case *syntax.Goal:
		n := e.newMeta(c, goalMeta, x.Name, x.Span(), want)
		e.goals = append(e.goals, n)
		return &n.hole
	}
	if e.m.Open(want) == core.Value(core.LevelType) {
		return e.errorTerm(c, diag.Universe, x.Span(), "a level is expected here",
			hint("a level is a numeral, a variable, `lsuc l` or `lmax l m`"))
	}
	switch x := x.(type) {
	case *syntax.Lambda:
		return e.lambda(c, x, flatten(x.Binders), x.Body, want)
	case *syntax.Fix:
		return e.fix(c, x, x.Name, flatten(x.Binders), x.Body, want)
	case *syntax.Let:
		return e.let(c, x, want)
	case *syntax.Elim:
		return e.elim(c, x, want)
	case *syntax.If:
		return e.elim(c, conditional(x), want)
	case *syntax.LetPattern:
		return e.elim(c, &syntax.Elim{Loc: x.Loc, Scrutinees: []syntax.Expr{x.Value}, Branches: []syntax.Branch{
			{Loc: syntax.Loc(x.Pattern.Span()), Patterns: []syntax.Expr{x.Pattern}, Body: x.Body}}}, want)
	case *syntax.List:
		return e.list(c, x, want)
	case *listCell:
		x.want = want
		return zeroTerm // until cells fills it in
	case *codePoints:
		return e.codePoints(c, x, want)
	case *syntax.Tuple:
		return e.tuple(c, x, want)
	case *syntax.RecordLit:
		return e.recordLiteral(c, x, want)
	case *syntax.Rewrite:
		return e.rewrite(c, x, want)
	case *syntax.Calc:
		return e.calc(c, x, want)
	case *syntax.Undef:
		return &core.App{Fun: e.admit(c, x, want), Args: []core.Term{e.later(c, want)}}
	}
	panic("elab: unknown expression")
}

// conform returns a term whose type is found, having made that the wanted one, if there is one.
func (e *elaborator) conform(c context, x syntax.Expr, t core.Term, found, want core.Value) (core.Term, core.Value) {
	switch {
	case want == nil:
		return t, found
	case !e.unify(c, x, found, want):
		return e.brokenTerm(c), want
	}
	return t, want
}

// implicitLambda elaborates x under an inserted \{x}, if its type asks for one that it lacks.
func (e *elaborator) implicitLambda(c context, x syntax.Expr, want core.Value) core.Term {
	pi, ok := e.m.Force(want).(*core.PiVal)
	if !ok || !pi.Pi.Implicit {
		return nil
	}
	switch x.(type) {
	case *syntax.Lambda, *syntax.Fix, *syntax.Undef, *syntax.Bad, *elaborated, *listCell:
		return nil
	}
	if bindsImplicit(x) {
		return nil
	}
	inner, v := c.hidden(pi.Pi.Name, e.m.Eval(pi.Pi.Dom, pi.Env), nil)
	return &core.Lam{Name: pi.Pi.Name, Implicit: true, Body: e.check(inner, x, e.m.Under(pi.Pi.Cod, pi.Env, v))}
}

// bindsImplicit reports whether x ends, in some branch, in a function that binds an implicit argument first.
func bindsImplicit(x syntax.Expr) bool {
	for work := []syntax.Expr{x}; len(work) > 0; {
		x, work = unparen(work[len(work)-1]), work[:len(work)-1]
		switch x := x.(type) {
		case *syntax.Lambda:
			if x.Binders[0].Implicit {
				return true
			}
		case *syntax.Let:
			work = append(work, x.Body)
		case *syntax.LetPattern:
			work = append(work, x.Body)
		case *syntax.Rewrite:
			work = append(work, x.Body)
		case *syntax.If:
			work = append(work, x.Then, x.Else)
		case *syntax.Elim:
			for _, b := range x.Branches {
				work = append(work, b.Body)
			}
		}
	}
	return false
}

func nameAt(name string, x syntax.Expr) *syntax.Name {
	return &syntax.Name{Loc: syntax.Loc(x.Span()), Name: name}
}

func explicit(xs ...syntax.Expr) []syntax.Arg {
	args := make([]syntax.Arg, len(xs))
	for i, x := range xs {
		args[i].X = x
	}
	return args
}

// undef is an admitted term whose type is to be shown once it is known.
type undef struct {
	c         context
	scope     *core.Scope
	typ       core.Value
	admission int
}

// admit returns the assumption that an undef stands for. A branch may be elaborated more than once.
func (e *elaborator) admit(c context, x *syntax.Undef, typ core.Value) *core.Global {
	for _, a := range e.admissions {
		if a.Span == x.Span() && a.Global != nil {
			return a.Global
		}
	}
	g := &core.Global{Module: e.scope.module, Name: e.decl.Name + ".undef", Kind: core.Undef}
	e.undefs = append(e.undefs, undef{c, e.m.Scope(), typ, len(e.admissions)})
	e.admissions = append(e.admissions, Admission{Global: g, In: e.decl.Name, Span: x.Span()})
	return g
}
