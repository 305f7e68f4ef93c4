package evidence

import (
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/strictness"
	"delc/internal/terms"
	"delc/kernel"
	"delc/modules/engine"
)

// filling matches the body of a goal with a solution's, in which each undef has given way to a
// term of the undef's type.
//
// Where the kernel checks a term against a type, that type comes from what surrounds the term, which
// is the same on both sides. Where it infers the type, as of a scrutinee, nothing would keep a
// solution from bringing another. There the term is annotated with the undef's type, in a copy of
// the solution's body that the kernel then checks.
type filling struct {
	*comparison
	filled    map[*core.Global]bool // the undefs
	annotated bool
}

// fills reports whether answer's body is goal's with its undefs filled. Their types must be the same.
func (c *comparison) fills(goal, answer *core.Global) bool {
	f := &filling{comparison: c, filled: map[*core.Global]bool{}}
	body := Translate(answer.Body, func(g *core.Global) *core.Global { return g })
	if !f.match(goal.Body, part{&body, true}) {
		return false
	}
	// One that stands only in the type of another has been passed over with that.
	if slices.ContainsFunc(mentions(goal.Body), func(g *core.Global) bool { return g.Kind == core.Undef && !f.filled[g] }) {
		return f.reject("an undef in the type of another is not filled: keep the annotation")
	}
	return !f.annotated || f.accepted(&core.Global{Module: answer.Module, Name: answer.Name, Kind: core.Theorem,
		Type: answer.Type, Body: body, Arity: core.Lambdas(body)})
}

func (f *filling) reject(format string, args ...any) bool {
	f.misfit = fmt.Sprintf(format, args...)
	return false
}

func mentions(t core.Term) []*core.Global { return terms.Uses(&core.Global{Body: t}) }

// gap returns the undef that is all of t, perhaps annotated or under lambdas, or nil. With it comes
// t's type, unless t is a lambda.
func gap(t core.Term) (undef *core.Global, typ core.Term) {
	switch t := bare(t).(type) {
	case *core.App:
		if g, ok := bare(t.Fun).(*core.Global); ok && g.Kind == core.Undef && len(t.Args) == 1 {
			return g, t.Args[0]
		}
	case *core.Ann:
		return innerGap(t.Term), t.Type
	case *core.Lam:
		return innerGap(t.Body), nil
	}
	return nil, nil
}

// innerGap does not see through an annotation that has an undef of its own to be filled.
func innerGap(t core.Term) *core.Global {
	if ann, ok := bare(t).(*core.Ann); ok && hasUndef(ann.Type) {
		return nil
	}
	undef, _ := gap(t)
	return undef
}

func hasUndef(t core.Term) bool {
	return slices.ContainsFunc(mentions(t), func(g *core.Global) bool { return g.Kind == core.Undef })
}

// spine returns the function and all the arguments of an application. An undef keeps its type with it.
func spine(t core.Term) (fun core.Term, args []core.Term) {
	app, ok := t.(*core.App)
	if !ok {
		return t, nil
	}
	fun, args = spine(app.Fun)
	args = slices.Concat(args, app.Args)
	if g, ok := fun.(*core.Global); ok && g.Kind == core.Undef && len(args) > 0 {
		return &core.App{Fun: g, Args: args[:1]}, args[1:]
	}
	return fun, args
}

func (f *filling) match(left core.Term, right part) bool {
	left, *right.term = bare(left), bare(*right.term)
	if undef, _ := gap(left); undef != nil {
		return f.fill(left, right)
	}
	fun, args := spine(left)
	if undef, _ := gap(fun); undef != nil {
		// What fills an applied undef may be an application itself: bracket it.
		head, all := spine(*right.term)
		own := len(all) - len(args)
		if own < 0 {
			return false
		}
		left = &core.App{Fun: fun, Args: args}
		*right.term = &core.App{Fun: &core.App{Fun: head, Args: all[:own:own]}, Args: all[own:]}
	}
	if a, ok := left.(*core.Let); ok && a.Type == nil {
		// The elaborator gives a let a type if its value has none by itself, as a filling may not.
		if b, ok := (*right.term).(*core.Let); ok && b.Type != nil && innerGap(a.Value) != nil {
			b.Type, b.Value = nil, &core.Ann{Term: b.Value, Type: b.Type}
		}
	}
	_, isElim := left.(*core.Elim)
	return f.roots(left, *right.term) && slices.EqualFunc(partsOf(left, right.checked), partsOf(*right.term, right.checked), func(x, y part) bool {
		if isElim && *y.term == nil { // the kernel has found this branch impossible, as a filling can make it
			for _, g := range mentions(*x.term) {
				f.filled[g] = true
			}
			return true
		}
		return f.match(*x.term, y)
	})
}

// fill takes what stands at right for the gap left.
func (f *filling) fill(left core.Term, right part) bool {
	undef, typ := gap(left)
	f.filled[undef] = true
	_, written := left.(*core.Ann)
	if right.checked && !written {
		return true
	}
	unfinished := hasUndef(typ)
	switch ann, annotated := (*right.term).(*core.Ann); {
	case unfinished && annotated:
		inner, _ := left.(*core.Ann)
		return f.match(typ, part{&ann.Type, false}) && (inner == nil || f.match(inner.Term, part{&ann.Term, true}))
	case right.checked:
		return true
	case unfinished:
		return f.reject("the type of an undef holds an undef, so what fills it must keep the annotation")
	}
	for _, g := range mentions(typ) {
		if f.image[g] != nil {
			continue
		}
		if namesake := f.namesake(g); namesake == nil || !f.globals(g, namesake) {
			return f.reject("the type of an undef uses %s.%s, which the solution does not have as the challenge does", g.Module.Name, g.Name)
		}
	}
	*right.term = &core.Ann{Term: *right.term, Type: Translate(typ, func(g *core.Global) *core.Global { return f.image[g] })}
	f.annotated = true
	return true
}

// namesake returns the solution's declaration with the name of g, if possible from the same module.
func (f *filling) namesake(g *core.Global) (found *core.Global) {
	if n := f.declared(g); n != nil && n.Module.Own {
		if answer := f.answer(n); answer != nil {
			return answer.Global()
		}
	}
	for _, m := range f.solution.Modules {
		if m.Linked() == nil || found != nil && m.ID.Name != g.Module.Name {
			continue
		}
		if n := f.proved.Named(m, g.Name); n != nil {
			found = n.Global()
		}
	}
	return found
}

// accepted has the kernel check the annotated copy. Reaching a limit is no verdict.
func (f *filling) accepted(probe *core.Global) bool {
	var stop atomic.Bool
	var err error
	limits := f.result.Within(f.ctx, &stop, func() []diag.Diagnostic {
		err = kernel.New(f.result.Options().Fuel, &stop, strictness.New).Add([]*core.Global{probe})
		if refusal, ok := errors.AsType[*kernel.Error](err); ok && refusal.Code == kernel.Limit && !stop.Load() {
			return []diag.Diagnostic{{Code: diag.Limit, Message: fmt.Sprintf("`%s` could not be judged: %s", probe.Name, refusal.Message)}}
		}
		return nil
	})
	switch {
	case err == nil:
		return true
	case len(limits) == 0:
		return f.reject("what it puts for an undef does not have the undef's type")
	}
	for _, d := range limits {
		f.result.Add(engine.Diagnostic{Diagnostic: d})
	}
	return f.reject("a limit was reached")
}
