package rewrite

import (
	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/build"
	"delc/elab/internal/meta/occur"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/kernel"
)

// general is a goal made more general: a function type over variables that stand in for terms,
// and the arguments that lead back to the goal.
type general struct {
	e      *Rewriter
	inner  meta.Context // with the variables
	search *occur.Search
	style  meta.Style
	pis    []core.Pi
	args   []core.Term // in the outer context
	goal   core.Term   // in the inner one

	lost     bool       // something could not be read back in this style
	illTyped core.Value // a type that is none once the terms are replaced in it, or nil
}

// bind adds a variable, for which arg is given.
func (g *general) bind(name string, dom core.Term, typ core.Value, arg core.Term) (x *core.Var) {
	g.pis, g.args = append(g.pis, core.Pi{Name: name, Dom: dom}), append(g.args, arg)
	g.inner, x = g.inner.Hidden("", typ, nil)
	return x
}

// assume adds a variable whose type is not to be changed.
func (g *general) assume(name string, typ core.Value, arg core.Term) *core.Var {
	return g.bind(name, g.e.Later(g.inner, typ), typ, arg)
}

// replace adds a variable that stands for the term arg from here on. The earlier terms are replaced in its type.
func (g *general) replace(name string, value, typ core.Value, arg core.Term) (x *core.Var) {
	if g.changes(typ) {
		dom := g.replaced(typ)
		x = g.bind(name, dom, g.e.M.Eval(dom, g.inner.Env), arg)
	} else {
		x = g.assume(name, typ, arg)
	}
	g.search.Add(value, x)
	return x
}

func (g *general) changes(typ core.Value) bool { return g.pis != nil && g.search.In(typ) }

// replaced returns a type of the outer context, with the variables for the terms.
func (g *general) replaced(typ core.Value) core.Term {
	e, env := g.e, g.inner.Env
	t := e.Replaced(env, typ, g.search, g.style)
	if t == nil {
		g.lost, g.illTyped = true, typ
		return core.Nat
	}
	if g.illTyped == nil && !e.Hasty && e.Complete(&t, env) && kernel.SurveyType(e.M, t, env, nil) != nil {
		g.illTyped = typ
	}
	return t
}

// generalise has binds add its variables, and replaces their terms in the goal. It returns nil, having reported
// it, if no style leaves types. x and old are the first term, for that message.
func (e *Rewriter) generalise(c meta.Context, x syntax.Expr, old, goal core.Value, binds func(*general)) *general {
	var best *general
	for style := meta.PlainInPlace; style <= meta.LiftRefining; style++ {
		g := &general{e: e, inner: c, search: occur.New(e.State), style: style}
		if binds(g); g.pis == nil {
			return g
		}
		if g.goal = g.replaced(goal); best == nil || best.lost || g.illTyped == nil {
			best = g
		}
		if g.illTyped == nil {
			break
		}
	}
	if best.illTyped == nil && (e.Hasty || e.Doubt != nil || !e.AnyUnsolved()) {
		return best
	}
	p := e.Printer(c, message.Style)
	d := diag.Diagnostic{Code: diag.Rewrite, Span: x.Span(), Message: "the goal is no longer a type once this is replaced in it",
		Notes: []diag.Note{{Label: "replacing", Text: p.Print(old)}, {Label: "in the goal", Text: p.Print(goal)},
			message.Hint("the type of something else in the goal depends on it; bring that into the goal too, or match on the equation")}}
	if best.illTyped != nil && best.illTyped != goal {
		d.Message, d.Notes[1] = "a hypothesis is no longer a type once this is replaced in it", diag.Note{Label: "in", Text: p.Print(best.illTyped)}
	}
	if names := e.dependents(c, best, goal); names != "" {
		d.Notes[2] = message.Hint("the type of %s depends on it, so that must be replaced too: list it after the `with` of a `rewrite`, or among the terms of an `elim`", names)
	}
	// While metavariables are open, a refusal may be only for want of their solutions.
	if best.illTyped != nil && (best.lost || !e.AnyUnsolved()) {
		e.Report(d)
		return nil
	}
	if e.Doubt == nil {
		e.Doubt = &d
	}
	return best
}

// dependents names the variables that are left in the type at fault although a replaced term is in their own types.
func (e *Rewriter) dependents(c meta.Context, g *general, goal core.Value) string {
	var names []string
	if g.illTyped != nil {
		goal = g.illTyped
	}
	e.M.Within(message.Explaining, func() {
		for _, l := range c.Named() {
			if l.Var.Def == nil && !g.search.In(l.Var) && g.search.In(l.Var.Type) && e.Contains(goal, l.Var, l.Var.Type) {
				names = append([]string{"`" + l.Name + "`"}, names...)
			}
		}
	})
	if names == nil {
		return ""
	}
	return message.Listed(names, ", ")
}

// applied returns body, a term in the inner context, with the variables given.
func (g *general) applied(body core.Term) core.Term {
	if g.pis == nil {
		return body
	}
	return &core.App{Fun: &core.Ann{Term: build.Abstract(g.pis, body), Type: build.Chain(g.pis, g.goal)}, Args: g.args}
}
