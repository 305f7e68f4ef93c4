package rewrite

import (
	"slices"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/build"
	"delc/elab/internal/resolve"
	"delc/internal/core"
	"delc/internal/syntax"
)

// Calc elaborates a chain of equations, joining each proof to the rest by transitivity.
func (e *Rewriter) Calc(c meta.Context, x *syntax.Calc, want core.Value) core.Term {
	if slices.ContainsFunc(x.Steps, func(step syntax.Step) bool { return step.Rel.Name != "=" }) {
		return e.chain(c, x, want)
	}
	m := e.M
	var typ core.Value
	if data, args := meta.Datatype(m.Force(want)); data == core.Eq {
		typ = args[0]
	} else {
		typ = e.NewType(c, x.From.Span())
	}
	if len(x.Steps) >= longChain && e.Hasty && !e.AnyUnsolved() && !e.searches(c, x) {
		let := &core.Let{Name: "trans", Value: e.transitivity(c, typ)}
		inner, join := c.Hidden("", m.Eval(let.Value.(*core.Ann).Type, c.Env), m.Lazy(let.Value, c.Env))
		let.Body = e.equations(inner, x, typ, want, inner.Term(join))
		return let
	}
	return e.equations(c, x, typ, want, nil)
}

// longChain is the number of steps from which transitivity is bound by a let, so that the kernel checks it once.
const longChain = 32

// searches reports whether a step has a solver, which would take that let for a hypothesis.
func (e *Rewriter) searches(c meta.Context, x *syntax.Calc) (found bool) {
	visit := func(part syntax.Expr) bool {
		_, by := part.(*syntax.By)
		found = found || by
		return !found
	}
	syntax.Inspect(x, visit)
	return found || slices.ContainsFunc(x.Steps, func(step syntax.Step) bool { return !visit(e.proofOf(c, &step)) })
}

// equations is Calc for equations between values of typ. join is their transitivity, or nil.
func (e *Rewriter) equations(c meta.Context, x *syntax.Calc, typ, want core.Value, join core.Term) core.Term {
	m := e.M
	terms := []core.Term{e.Check(c, x.From, typ)}
	for _, step := range x.Steps {
		terms = append(terms, e.Check(c, step.To, typ))
	}
	values := make([]core.Value, len(terms))
	for i, t := range terms {
		values[i] = m.Lazy(t, c.Env)
	}
	last := len(x.Steps)
	ok := e.Unify(c, &resolve.Marked{Expr: x, Role: message.CalcEnds, Blame: x.From.Span()}, build.Equality(typ, values[0], values[last]), want)
	proofs := make([]core.Term, last)
	for i := range x.Steps {
		proofs[i] = e.Check(c, e.proofOf(c, &x.Steps[i]), build.Equality(typ, values[i], values[i+1]))
	}
	if !ok {
		return e.BrokenTerm(c)
	}
	// With one step, the annotation keeps the written sides in the term, where every occurrence counts.
	var result core.Term = &core.Ann{Term: proofs[last-1],
		Type: &core.App{Fun: core.Eq, Args: []core.Term{e.Later(c, typ), terms[last-1], terms[last]}}}
	for i := last - 2; i >= 0; i-- {
		if join == nil {
			join = e.transitivity(c, typ)
		}
		result = &core.App{Fun: join, Args: []core.Term{terms[i], terms[i+1], terms[last], proofs[i], result}}
	}
	return result
}

func stepLoc(step *syntax.Step) syntax.Loc { return syntax.Loc(step.Rel.Span().To(step.To.Span())) }

// proofOf returns what follows the `by` of a step, or else refl.
func (e *Rewriter) proofOf(c meta.Context, step *syntax.Step) syntax.Expr {
	if step.Proof == nil {
		return &syntax.Name{Loc: stepLoc(step), Name: "refl"}
	}
	return e.StepProof(c, step.Proof)
}

// transitivity returns \x y z p q. elim q { refl := p }, at the type of equations in typ.
func (e *Rewriter) transitivity(c meta.Context, typ core.Value) core.Term {
	b := build.On(e.State)
	type binder func(name string, typ core.Value, body func(*core.Var) build.Expr) build.Expr
	// over binds the five arguments, around what end makes of the two proofs and the type of the result.
	over := func(bind binder, end func(p, q *core.Var, result core.Value) build.Expr) build.Expr {
		return bind("x", typ, func(x *core.Var) build.Expr {
			return bind("y", typ, func(y *core.Var) build.Expr {
				return bind("z", typ, func(z *core.Var) build.Expr {
					return bind("p", build.Equality(typ, x, y), func(p *core.Var) build.Expr {
						return bind("q", build.Equality(typ, y, z), func(q *core.Var) build.Expr {
							return end(p, q, build.Equality(typ, x, z))
						})
					})
				})
			})
		})
	}
	proof := over(b.Lam, func(p, q *core.Var, result core.Value) build.Expr {
		return b.Elim(q, result, func(*core.Constructor, []*core.Var) build.Expr { return build.Var(p) })
	})
	return build.Ann(proof, over(b.Pi, func(_, _ *core.Var, result core.Value) build.Expr { return b.Value(result) }))(c)
}
