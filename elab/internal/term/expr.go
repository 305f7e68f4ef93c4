package term

import (
	"delc/elab/internal/match"
	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/resolve"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// elaborated is an expression that has been elaborated already, in the same context.
type elaborated struct {
	syntax.Expr
	term core.Term
	typ  core.Value
}

// Check elaborates x as a term of type want.
func (e *Elaborator) Check(c meta.Context, x syntax.Expr, want core.Value) core.Term {
	t, _ := e.term(c, x, want)
	return t
}

// Infer elaborates x, and returns its type. The kernel may need to be told that type: see typed.
func (e *Elaborator) Infer(c meta.Context, x syntax.Expr) (core.Term, core.Value) {
	return e.term(c, x, nil)
}

// term checks x against want, or infers its type if want is nil.
func (e *Elaborator) term(c meta.Context, x syntax.Expr, want core.Value) (t core.Term, typ core.Value) {
	e.M.Tick()
	if e.M.Descend() {
		t, typ = e.termOnNewStack(c, x, want)
	} else {
		t, typ = e.dispatch(c, resolve.Unparen(x), want)
	}
	e.M.Ascend()
	return t, typ
}

func (e *Elaborator) termOnNewStack(c meta.Context, x syntax.Expr, want core.Value) (t core.Term, typ core.Value) {
	core.OnNewStack(func() bool { t, typ = e.dispatch(c, resolve.Unparen(x), want); return true })
	return t, typ
}

func (e *Elaborator) dispatch(c meta.Context, x syntax.Expr, want core.Value) (core.Term, core.Value) {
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
	case *syntax.Prefix:
		return e.prefixed(c, x, &x.Op, &syntax.App{Loc: x.Loc, Fun: syntax.OperatorTerm(&x.Op), Args: resolve.Explicit(x.X)}, want)
	case *syntax.Quantifier:
		return e.prefixed(c, x, &x.Op, x.Applied().(*syntax.App), want)
	case *syntax.ElimFunc:
		return e.dispatch(c, e.matching(x, want), want)
	case *argument:
		return e.argument(c, x, want)
	case *elaborated:
		return e.conform(c, x.Expr, x.term, x.typ, want)
	case *syntax.Set, *syntax.Pi, *syntax.Arrow:
		return e.typeAsTerm(c, x, want)
	case *syntax.Neg, *syntax.Decimal, *syntax.String:
		return e.converted(c, x, want)
	case *syntax.Replicate:
		return e.application(c, x, resolve.NameAt("replicate", x), resolve.Explicit(x.Count, x.Elem), want)
	case *syntax.Bad:
		return e.Broken(c)
	case *syntax.Lambda:
		if want == nil && allTyped(x.Binders) {
			params, body := e.function(x.Binders, x.Body)
			return e.inferLambda(c, params, body)
		}
	}
	if want == nil {
		want = e.NewType(c, x.Span())
	}
	return e.checkOnly(c, x, want), want
}

// checkOnly elaborates the terms that take their type from outside.
func (e *Elaborator) checkOnly(c meta.Context, x syntax.Expr, want core.Value) core.Term {
	switch x := x.(type) {
	case *syntax.Number:
		return e.number(c, x, want)
	case *syntax.Wild:
		return &e.NewUnknown(c, meta.Blank, "", x.Span(), want).Hole
	case *omitted:
		return e.omitted(c, x, want)
	case *syntax.Goal:
		n := e.NewUnknown(c, meta.Goal, x.Name, x.Span(), want)
		e.goals = append(e.goals, n)
		return &n.Hole
	}
	if e.M.Open(want) == core.Value(core.LevelType) {
		return e.ErrorTerm(c, diag.Universe, x.Span(), "a level is expected here",
			message.Hint("a level is a numeral, a variable, `lsuc l` or `lmax l m`"))
	}
	switch x := x.(type) {
	case *syntax.Lambda:
		params, body := e.function(x.Binders, x.Body)
		return e.lambda(c, x, params, body, want)
	case *syntax.Fix:
		params, body := e.function(x.Binders, x.Body)
		return e.fix(c, x, x.Name, params, body, want)
	case *syntax.Let:
		return e.let(c, x, want)
	case *syntax.OpenIn:
		return e.openIn(c, x, want)
	case *syntax.Elim:
		return e.elim(c, x, want)
	case *syntax.If:
		return e.elim(c, match.Conditional(x), want)
	case *syntax.LetPattern:
		return e.elim(c, match.Destructuring(x), want)
	case *syntax.List:
		return e.list(c, x, want)
	case *listCell:
		x.want = want
		return meta.ZeroTerm // until cells fills it in
	case *codePoints:
		return e.codePoints(c, x, want)
	case *syntax.Tuple:
		return e.tuple(c, x, want)
	case *syntax.RecordLit:
		return e.recordLiteral(c, x, want)
	case *syntax.Rewrite:
		return e.rewriter.Rewrite(c, x, want)
	case *syntax.Calc:
		return e.rewriter.Calc(c, x, want)
	case *syntax.By:
		return e.Prover.By(c, x, want)
	case *syntax.Undef:
		return &core.App{Fun: e.admit(c, x, want), Args: []core.Term{e.Later(c, want)}}
	}
	panic("elab: unknown expression")
}

func (e *Elaborator) elim(c meta.Context, x *syntax.Elim, want core.Value) core.Term {
	switch {
	case e.matcher.Misfit(x):
		return e.BrokenTerm(c)
	case x.With.Name != "":
		return e.rewriter.With(c, x, want)
	}
	return e.matcher.Elim(c, x, want)
}

// conform returns a term whose type is found, having made that the wanted one, if there is one.
func (e *Elaborator) conform(c meta.Context, x syntax.Expr, t core.Term, found, want core.Value) (core.Term, core.Value) {
	switch {
	case want == nil:
		return t, found
	case !e.Unify(c, x, found, want):
		return e.BrokenTerm(c), want
	}
	return t, want
}

// implicitLambda elaborates x under an inserted \{x}, if its type asks for one that it lacks.
func (e *Elaborator) implicitLambda(c meta.Context, x syntax.Expr, want core.Value) core.Term {
	pi := e.asPi(want)
	if pi == nil || !pi.Pi.Implicit {
		return nil
	}
	switch x.(type) {
	case *syntax.Lambda, *syntax.Fix, *syntax.ElimFunc, *syntax.Undef, *syntax.Bad, *elaborated, *omitted, *listCell:
		return nil
	}
	if bindsImplicit(x) {
		return nil
	}
	inner, v := c.Hidden(pi.Pi.Name, e.M.Eval(pi.Pi.Dom, pi.Env), nil)
	return &core.Lam{Name: pi.Pi.Name, Implicit: true, Body: e.Check(inner, x, e.M.Under(pi.Pi.Cod, pi.Env, v))}
}

// asPi returns the function type that typ computes to, or nil. It does not wait for a long computation that cannot give one.
func (e *Elaborator) asPi(typ core.Value) *core.PiVal {
	typ = e.M.Open(typ)
	if call, ok := typ.(*core.Call); ok {
		if g, ok := call.Head.(*core.Global); ok && g.Kind == core.Datatype {
			return nil
		}
		if none, long := e.Endings.NoFunction(e.M, typ); none {
			if !long {
				e.Glimpse(typ)
			}
			return nil
		}
	}
	pi, _ := e.M.Force(typ).(*core.PiVal)
	return pi
}

// bindsImplicit reports whether x ends, in some branch, in a function that binds an implicit argument first.
func bindsImplicit(x syntax.Expr) bool {
	for work := []syntax.Expr{x}; len(work) > 0; {
		x, work = resolve.Unparen(work[len(work)-1]), work[:len(work)-1]
		switch x := x.(type) {
		case *syntax.Lambda:
			if x.Binders[0].Implicit {
				return true
			}
		case *syntax.Let:
			work = append(work, x.Body)
		case *syntax.OpenIn:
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

// undef is an admitted term whose type is to be shown once it is known.
type undef struct {
	c         meta.Context
	scope     *core.Scope
	typ       core.Value
	admission int
}

// admit returns the assumption that an undef stands for. A branch may be elaborated more than once.
func (e *Elaborator) admit(c meta.Context, x *syntax.Undef, typ core.Value) *core.Global {
	for _, a := range e.Admissions {
		if a.Span == x.Span() && a.Global != nil {
			return a.Global
		}
	}
	g := &core.Global{Module: e.Scope.Module, Name: e.Decl.Name + ".undef", Kind: core.Undef}
	e.undefs = append(e.undefs, undef{c, e.M.Scope(), typ, len(e.Admissions)})
	e.Admissions = append(e.Admissions, resolve.Admission{Global: g, In: e.Decl.Name, Span: x.Span()})
	return g
}
