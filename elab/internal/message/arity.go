package message

import (
	"fmt"
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/internal/meta/inspect"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
)

// parameters returns the binders of a function type, as far as a message can use them.
func (e *Reporter) parameters(typ core.Value) (pis []*core.Pi) {
	e.M.Within(Explaining, func() {
		var tele core.Telescope
		tele.OverValue(typ)
		for pi := tele.Next(e.M); pi != nil && len(pis) < mostContext; pi = tele.Next(e.M) {
			tele.Push(core.Fresh(""))
			pis = append(pis, pi)
		}
	})
	return pis
}

func (e *Reporter) explicitParameters(typ core.Value) int {
	return len(slices.DeleteFunc(e.parameters(typ), func(pi *core.Pi) bool { return pi.Implicit }))
}

// signatureNotes shows the type of the function that is called.
func (e *Reporter) signatureNotes(c meta.Context, fun *Source) []diag.Note {
	if fun.onlyType() == nil {
		return nil
	}
	return []diag.Note{{Label: "function", Text: pretty.Bracketed(fun.Name) + " : " + e.Show(c, fun.onlyType())}}
}

// withdrawArguments drops the type errors of arguments that are out of step with their function.
func (e *Reporter) withdrawArguments(args []Argument) {
	for _, arg := range args {
		e.withdraw(arg.Span)
		e.withdraw(arg.Inner)
	}
}

// missingArguments explains a function, of type typ, that stands where its result should.
func (e *Reporter) missingArguments(c meta.Context, x Source, typ core.Value) (notes []diag.Note) {
	more := Count(e.explicitParameters(typ), "more argument")
	if x.Function == nil {
		return hints("it is a function, and needs %s", more)
	}
	e.withdrawArguments(x.Args)
	notes = e.signatureNotes(c, x.Function)
	for _, arg := range x.Args {
		if arg.Universe != "" {
			return append(notes, Hint("`Set %s` is one universe; for two arguments, write `(Set) %[1]s`", arg.Universe))
		}
		if len(x.Args) == 1 && arg.Elements == 1+e.explicitParameters(typ) {
			return append(notes, Hint("arguments are separated by spaces: write `f a b`, not `f(a, b)`"))
		}
	}
	return append(notes, Hint("it needs %s", more))
}

// TooManyArguments reports a call whose function has the type typ once it has taken n of its arguments.
func (e *Reporter) TooManyArguments(c meta.Context, call Source, n int, typ core.Value) {
	what, taken, rest := call.Function.subject(), call.Args[:n], call.Args[n:]
	span := rest[0].Span.To(rest[len(rest)-1].Span)
	if n == 0 {
		e.Errorf(diag.Mismatch, span, what+" is not a function, but it is given an argument",
			append([]diag.Note{e.Labelled(c, "its type", typ)}, e.OpaqueNotes(typ)...)...)
		return
	}
	notes := e.signatureNotes(c, call.Function)
	if notes == nil {
		notes = []diag.Note{e.Labelled(c, "its result", typ)}
	}
	notes = append(notes, e.OpaqueNotes(typ)...)
	notes = append(notes, e.surplusAdvice(call.Function, taken)...)
	if taken[0].Span != span { // the arguments that a literal stands for all have its span
		e.withdrawArguments(taken)
	}
	explicit := len(slices.DeleteFunc(slices.Clone(taken), func(arg Argument) bool { return arg.Implicit }))
	e.Errorf(diag.Mismatch, span, fmt.Sprintf("%s takes %s here, and is given %d", what, Count(explicit, "argument"), explicit+len(rest)), notes...)
}

// surplusAdvice looks among the arguments that a function has taken for the reason why more follow.
func (e *Reporter) surplusAdvice(fun *Source, taken []Argument) []diag.Note {
	for _, arg := range taken {
		refused := e.reported[place{arg.Inner, diag.Mismatch}] || e.reported[place{arg.Inner, diag.Universe}]
		if typ := arg.onlyType(); refused && typ != nil && e.explicitParameters(typ) > 0 {
			return hints("`%s` needs brackets around it and its own arguments: `(%[1]s …)`", pretty.Bracketed(arg.Name))
		}
	}
	first, function := taken[0].onlyType(), fun.onlyType()
	if first != nil && function != nil && !taken[0].Implicit && meta.HeadOf(e.M.Force(first)) == meta.SortHead &&
		slices.ContainsFunc(e.parameters(function), func(pi *core.Pi) bool { return pi.Implicit && inspect.IsFamily(pi.Dom) }) {
		return hints("an implicit argument, such as the type `%s`, is left out, or given in braces", pretty.Bracketed(taken[0].Name))
	}
	return nil
}

// StrayImplicit reports an argument in braces where rest, which is left of the function's type, takes an explicit one.
// whole is all of that type, or nil.
func (e *Reporter) StrayImplicit(c meta.Context, arg Argument, rest core.Value, whole core.Term) {
	if arg.Label == "" {
		e.Report(diag.Diagnostic{Code: diag.Mismatch, Span: arg.Span, Message: "an explicit argument is expected here, not an implicit one",
			Notes: []diag.Note{e.Labelled(c, "applying", rest), Hint("write it without the braces")}, Fixes: []diag.Fix{diag.Unbracing(arg.Name == "")}})
		return
	}
	var names []string
	for pi, ok := whole.(*core.Pi); ok; pi, ok = pi.Cod.(*core.Pi) {
		if pi.Implicit {
			names = append(names, pi.Name)
		}
	}
	d := diag.Diagnostic{Code: diag.Scope, Span: arg.LabelSpan, Message: fmt.Sprintf("there is no implicit argument `%s` at this place", arg.Label)}
	if names != nil {
		d.Notes = []diag.Note{{Label: "implicit arguments, in order", Text: Listed(names, ", ")}}
	}
	e.Report(d)
}
