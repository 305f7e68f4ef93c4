package elab

import (
	"fmt"
	"slices"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// typeOfName returns the type of a name that has one meaning, before its implicit arguments; or nil.
func (e *elaborator) typeOfName(c context, x syntax.Expr) core.Value {
	if types := e.typesOfName(c, x); len(types) == 1 {
		return types[0]
	}
	return nil
}

func (e *elaborator) typesOfName(c context, x syntax.Expr) (types []core.Value) {
	names := path(unparen(x))
	if names == nil {
		return nil
	}
	if l := c.lookup(names[0].Name); l != nil {
		if len(names) > 1 {
			return nil
		}
		return []core.Value{l.v.Type}
	}
	symbols, _ := e.symbolsAt(names)
	for _, cand := range candidates(nil, symbols, nil) {
		if cand.g != core.LevelType {
			types = append(types, e.m.Eval(e.fullType(cand.target), nil))
		}
	}
	return types
}

// parameters returns the binders of a function type, as far as a message can use them.
func (e *elaborator) parameters(typ core.Value) (pis []*core.Pi) {
	e.m.Within(explaining, func() {
		var tele core.Telescope
		tele.OverValue(typ)
		for pi := tele.Next(e.m); pi != nil && len(pis) < mostContext; pi = tele.Next(e.m) {
			tele.Push(core.Fresh(""))
			pis = append(pis, pi)
		}
	})
	return pis
}

func (e *elaborator) explicitParameters(typ core.Value) int {
	return len(slices.DeleteFunc(e.parameters(typ), func(pi *core.Pi) bool { return pi.Implicit }))
}

// signatureNotes shows the type of the function that is called.
func (e *elaborator) signatureNotes(c context, fun syntax.Expr) []diag.Note {
	typ := e.typeOfName(c, fun)
	if typ == nil {
		return nil
	}
	return []diag.Note{{Label: "function", Text: pretty.Bracketed(joined(path(unparen(fun)))) + " : " + e.show(c, typ)}}
}

// withdrawArguments drops the type errors of arguments that are out of step with their function.
func (e *elaborator) withdrawArguments(args []syntax.Arg) {
	for _, arg := range args {
		e.withdraw(arg.X.Span())
		e.withdraw(unparen(arg.X).Span())
	}
}

// missingArguments explains a function, of type typ, that stands where its result should.
func (e *elaborator) missingArguments(c context, x syntax.Expr, typ core.Value) (notes []diag.Note) {
	more := count(e.explicitParameters(typ), "more argument")
	app, ok := unparen(x).(*syntax.App)
	if !ok {
		return []diag.Note{hint("it is a function, and needs %s", more)}
	}
	e.withdrawArguments(app.Args)
	notes = e.signatureNotes(c, app.Fun)
	for _, arg := range app.Args {
		switch arg := arg.X.(type) {
		case *syntax.Set:
			if n, ok := arg.Level.(*syntax.Number); ok {
				return append(notes, hint("`Set %s` is one universe; for two arguments, write `(Set) %[1]s`", natural(n)))
			}
		case *syntax.Tuple:
			if len(app.Args) == 1 && len(arg.Elems) == 1+e.explicitParameters(typ) {
				return append(notes, hint("arguments are separated by spaces: write `f a b`, not `f(a, b)`"))
			}
		}
	}
	return append(notes, hint("it needs %s", more))
}

func (e *elaborator) tooManyArguments(s *spine, typ core.Value, args []syntax.Arg) {
	c, what := s.c, subjectOf(s.call.fun)
	span := args[0].X.Span().To(args[len(args)-1].X.Span())
	taken := s.args[:len(s.args)-len(args)]
	if len(taken) == 0 {
		e.errorf(diag.Mismatch, span, what+" is not a function, but it is given an argument",
			append([]diag.Note{e.labelled(c, "its type", typ)}, e.opaqueNotes(typ)...)...)
		return
	}
	notes := e.signatureNotes(c, s.call.fun)
	if notes == nil {
		notes = []diag.Note{e.labelled(c, "its result", typ)}
	}
	notes = append(notes, e.opaqueNotes(typ)...)
	notes = append(notes, e.surplusAdvice(s, taken)...)
	if taken[0].X.Span() != span { // the arguments that a literal stands for all have its span
		e.withdrawArguments(taken)
	}
	e.errorf(diag.Mismatch, span, fmt.Sprintf("%s takes %s here, and is given %d", what,
		count(explicitCount(taken), "argument"), explicitCount(taken)+len(args)), notes...)
}

// surplusAdvice looks among the arguments that a function has taken for the reason why more follow.
func (e *elaborator) surplusAdvice(s *spine, taken []syntax.Arg) []diag.Note {
	name := func(arg syntax.Arg) string { return pretty.Bracketed(joined(path(unparen(arg.X)))) }
	for _, arg := range taken {
		span := unparen(arg.X).Span()
		refused := e.reported[place{span, diag.Mismatch}] || e.reported[place{span, diag.Universe}]
		if typ := e.typeOfName(s.c, arg.X); refused && typ != nil && e.explicitParameters(typ) > 0 {
			return hints("`%s` needs brackets around it and its own arguments: `(%[1]s …)`", name(arg))
		}
	}
	first, function := e.typeOfName(s.c, taken[0].X), e.typeOfName(s.c, s.call.fun)
	if first != nil && function != nil && !taken[0].Implicit && headOf(e.m.Force(first)) == sortHead &&
		slices.ContainsFunc(e.parameters(function), func(pi *core.Pi) bool { return pi.Implicit && isFamily(pi.Dom) }) {
		return hints("an implicit argument, such as the type `%s`, is left out, or given in braces", name(taken[0]))
	}
	return nil
}

func (e *elaborator) strayImplicit(s *spine, arg syntax.Arg) {
	if arg.Name.Name == "" {
		e.errorf(diag.Mismatch, arg.X.Span(), "an explicit argument is expected here, not an implicit one",
			e.labelled(s.c, "applying", s.tele.Rest(e.m)), hint("write it without the braces"))
		return
	}
	var names []string
	if s.g != nil {
		for pi, ok := e.fullType(s.target).(*core.Pi); ok; pi, ok = pi.Cod.(*core.Pi) {
			if pi.Implicit {
				names = append(names, pi.Name)
			}
		}
	}
	d := diag.Diagnostic{Code: diag.Scope, Span: arg.Name.Span(), Message: fmt.Sprintf("there is no implicit argument `%s` at this place", arg.Name.Name)}
	if names != nil {
		d.Notes = []diag.Note{{Label: "implicit arguments, in order", Text: listed(names, ", ")}}
	}
	e.report(d)
}
