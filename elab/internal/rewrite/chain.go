package rewrite

import (
	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/build"
	"delc/elab/internal/resolve"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// end is one of the terms of a calc.
type end struct{ value, typ core.Value }

// link is a proof that a relation holds between two terms: a step, or several that have been joined.
type link struct {
	from, to end
	relation
	proof core.Term
}

func (l link) statement() core.Value { return l.at(l.from.value, l.to.value) }

// chain elaborates a calc in which some relation is not `=`. The steps are joined before their
// proofs are looked at, so that the goal can fill in blanks among the terms.
func (e *Rewriter) chain(c meta.Context, x *syntax.Calc, want core.Value) core.Term {
	m := e.M
	ends := make([]end, 0, len(x.Steps)+1)
	known := func(x syntax.Expr) syntax.Expr {
		t, typ := e.Infer(c, x)
		ends = append(ends, end{m.Lazy(t, c.Env), typ})
		return e.Known(x, t, typ)
	}
	// Each proof is given its statement, which keeps the written sides in the term, where every occurrence counts.
	proofs := make([]core.Ann, len(x.Steps))
	left := known(x.From)
	for i := range x.Steps {
		step := &x.Steps[i]
		right := known(step.To)
		proofs[i].Type = e.CheckType(c, &syntax.App{Loc: stepLoc(step), Fun: syntax.OperatorTerm(&step.Rel), Args: resolve.Explicit(left, right)})
		left = right
	}
	e.typeEnds(c, x, ends[0], ends[len(x.Steps)], want)
	try := func(force bool) core.Term {
		links := make([]link, len(proofs))
		for i := range proofs {
			statement := m.Eval(proofs[i].Type, c.Env)
			r, _, _, ok := e.relationIn(statement)
			if !ok && e.Excused(statement) {
				return e.BrokenTerm(c)
			}
			if !ok && e.Wait(meta.Blocker(m.Force(statement))) || !force && e.Wait(e.UnsolvedIn(r.fixed()...)) {
				return nil
			}
			if !ok {
				return e.ErrorTerm(c, diag.Mismatch, x.Steps[i].Rel.Span(), "this is no relation between two terms", e.Labelled(c, "the step", statement))
			}
			links[i] = link{ends[i], ends[i+1], r, &proofs[i]}
		}
		whole, ok := e.joinAll(c, x, links)
		ok = ok && e.Unify(c, &resolve.Marked{Expr: x, Role: message.CalcEnds, Blame: x.From.Span()}, whole.statement(), want)
		for i := range proofs {
			proofs[i].Term = e.Check(c, e.proofOf(c, &x.Steps[i]), m.Eval(proofs[i].Type, c.Env))
		}
		if !ok {
			return e.BrokenTerm(c)
		}
		return whole.proof
	}
	if t := try(false); t != nil {
		return t
	}
	return e.Postpone(c, x.Span(), want, meta.LastTier, try, nil)
}

// typeEnds gives the first and the last term the types of the goal's two sides, if nothing else has given them one.
func (e *Rewriter) typeEnds(c meta.Context, x *syntax.Calc, first, last end, want core.Value) {
	r, _, _, ok := e.relationIn(want)
	if !ok {
		return
	}
	e.eachArgument(r, func(i int, pi *core.Pi, tele *core.Telescope) {
		at := map[int]*end{r.left: &first, r.right: &last}[i]
		switch {
		case at == nil:
		case r.head == core.Value(core.Eq):
			e.typeEnd(c, x, *at, r.args[0])
		case pi != nil:
			e.typeEnd(c, x, *at, tele.Domain(e.M))
		}
	})
}

func (e *Rewriter) typeEnd(c meta.Context, x *syntax.Calc, at end, typ core.Value) {
	if e.IsFlexible(e.M.Force(at.typ)) {
		e.Unify(c, x.From, at.typ, typ)
	}
}

// joinAll joins links from the right. It reports false, and an error, if two relations do not join.
func (e *Rewriter) joinAll(c meta.Context, x *syntax.Calc, links []link) (link, bool) {
	rest := links[len(links)-1]
	for i := len(links) - 2; i >= 0; i-- {
		first := links[i]
		switch {
		case first.isEquality(e.M):
			motive := func(v core.Value) core.Value { return rest.at(v, rest.to.value) }
			rest = link{first.from, rest.to, rest.relation, e.transport(c, first, rest.proof, motive, true)}
		case rest.isEquality(e.M):
			motive := func(v core.Value) core.Value { return first.at(first.from.value, v) }
			rest = link{first.from, rest.to, first.relation, e.transport(c, rest, first.proof, motive, false)}
		default:
			j := e.findJoint(first.relation, rest.relation)
			if j == nil {
				e.noJoint(c, &x.Steps[i], first, rest)
				return rest, false
			}
			rest = e.apply(c, &syntax.Wild{Loc: stepLoc(&x.Steps[i])}, j, first, rest)
		}
	}
	return rest, true
}

// transport carries a proof of the motive along an equation, from its left side to its right; or backwards:
//
//	(\x y h p. elim h { refl := p } : (x y : A) -> x = y -> P x -> P y) a b equation proof
func (e *Rewriter) transport(c meta.Context, equation link, proof core.Term, motive func(core.Value) core.Value, backwards bool) core.Term {
	b, typ := build.On(e.State), equation.from.typ
	type binder func(name string, typ core.Value, body func(*core.Var) build.Expr) build.Expr
	over := func(bind binder, end func(h, p *core.Var, result core.Value) build.Expr) build.Expr {
		return bind("x", typ, func(x *core.Var) build.Expr {
			return bind("y", typ, func(y *core.Var) build.Expr {
				from, to := x, y
				if backwards {
					from, to = y, x
				}
				return bind("h", build.Equality(typ, x, y), func(h *core.Var) build.Expr {
					return bind("p", motive(from), func(p *core.Var) build.Expr { return end(h, p, motive(to)) })
				})
			})
		})
	}
	fun := over(b.Lam, func(h, p *core.Var, result core.Value) build.Expr {
		return b.Elim(h, result, func(*core.Constructor, []*core.Var) build.Expr { return build.Var(p) })
	})
	typed := build.Ann(fun, over(b.Pi, func(_, _ *core.Var, result core.Value) build.Expr { return b.Value(result) }))
	return &core.App{Fun: typed(c), Args: []core.Term{e.Later(c, equation.from.value), e.Later(c, equation.to.value), equation.proof, proof}}
}

func (e *Rewriter) noJoint(c meta.Context, step *syntax.Step, first, rest link) {
	if e.MentionsFailure(first.statement(), rest.statement()) {
		e.Fail()
		return
	}
	e.Errorf(diag.Mismatch, step.Rel.Span(), "no lemma joins this step with those after it",
		e.Labelled(c, "this step", first.statement()), e.Labelled(c, "after it", rest.statement()),
		message.Hint("`=` joins with any relation; two others need a lemma `a R b -> b S c -> a T c` that is marked `@trans`"))
}
