package message

import (
	"fmt"
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/internal/meta/build"
	"delc/elab/internal/meta/inspect"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
)

// Length returns the number of elements that a type fixes: its last index, if each :: adds one to that.
func (e *Reporter) Length(typ core.Value) (n core.Natural, ok bool) {
	data, args := meta.Datatype(e.M.Force(typ))
	empty, cons := inspect.ConstructorNamed(data, "[]"), inspect.ConstructorNamed(data, "::")
	if empty == nil || cons == nil || data.Indices == 0 || !lastIndexIs(empty, 0) || !lastIndexIs(cons, 1) {
		return n, false
	}
	return e.closedNumber(args[len(args)-1])
}

func lastIndexIs(con *core.Constructor, successors uint64) bool {
	t := con.Type
	for range con.Fields {
		t = t.(*core.Pi).Cod
	}
	args := t.(*core.App).Args
	n, ok := args[len(args)-1].(*core.Num)
	return ok && n.N.Cmp(core.Small(successors)) == 0 && (n.Base == nil) == (successors == 0)
}

// Elements writes the length of a list.
func Elements(n core.Natural) string {
	if n.Cmp(core.Small(1)) == 0 {
		return "1 element"
	}
	return n.String() + " elements"
}

// mismatch reports two types that differ: both as they were written, and then the smallest parts that do.
func (e *Reporter) mismatch(o comparison) {
	c := o.Context
	left, right := e.difference(o.Want, o.Found)
	if e.Excused(left) || e.Excused(right) || e.hasWrongPart(o) || !e.Once(o.key) {
		return
	}
	d := diag.Diagnostic{Code: diag.Mismatch, Span: o.Span, Message: o.subject() + " does not have the expected type"}
	if o.Name == "refl" && inspect.IsEquation(e.M.Force(o.Found)) {
		e.Report(e.wrongRefl(o, d))
		return
	}
	wantText, foundText := e.apart(c, o.Want, o.Found)
	d.Notes = []diag.Note{{Label: "expected", Text: wantText}, {Label: "found", Text: foundText}}
	switch o.Role {
	case BinderType:
		d.Message = "this is not the type of the argument that is expected"
	case CalcEnds:
		d.Span, d.Message, d.Notes[1].Label = o.Blame, "this `calc` does not prove the expected equation", "it proves"
		if !inspect.IsEquation(e.M.Force(o.Want)) {
			d.Message = "this `calc` does not prove what is expected"
		}
	}
	if n, ok := e.Length(o.Want); ok {
		if k, ok := e.Length(o.Found); ok && n.Cmp(k) != 0 && meta.HeadOf(e.M.Force(o.Want)) == meta.HeadOf(e.M.Force(o.Found)) {
			d.Message = fmt.Sprintf("expected %s but got %s", Elements(n), k)
		}
	}
	leftText, rightText := e.partsApart(c, left, right)
	if leftText != wantText || rightText != foundText {
		d.Notes = append(d.Notes, because(rightText, leftText))
	}
	d.Notes = append(d.Notes, diag.LookAlike(leftText, rightText)...)
	d.Notes = append(d.Notes, e.variableNotes(c, o.Want, o.Found)...)
	e.advise(&d, o, left, right, func() []diag.Note { return e.advice(o, left, right) })
	e.Report(d)
}

// hasWrongPart reports whether the type found rests on a part of the term that has an error of its own.
// An argument that is left out shifts the others, and is the better explanation: see missingArguments.
func (e *Reporter) hasWrongPart(o comparison) bool {
	span := o.Span
	return meta.HeadOf(e.M.Force(o.Found)) != meta.FunctionHead && slices.ContainsFunc(e.Diagnostics, func(d diag.Diagnostic) bool {
		return d.Code == diag.Mismatch && span.Start <= d.Span.Start && d.Span.End <= span.End
	}) && e.MentionsFailure(o.Found)
}

func because(a, b string) diag.Note {
	return diag.Note{Label: "because", Text: fmt.Sprintf("`%s` is not `%s`", a, b)}
}

// variableNotes explains the made-up names in vals.
func (e *Reporter) variableNotes(c meta.Context, vals ...core.Value) []diag.Note {
	p := e.Printer(c, Style)
	for _, v := range vals {
		p.Print(v)
	}
	return e.unnamedNotes(c, p)
}

// wrongRefl compares the two sides of the expected equation; the type of refl itself says nothing.
func (e *Reporter) wrongRefl(o comparison, d diag.Diagnostic) diag.Diagnostic {
	c, shown := o.Context, e.Show(o.Context, o.Want)
	d.Notes = []diag.Note{{Label: "expected", Text: shown}}
	if computed := e.Computed(c, o.Want); computed != shown {
		d.Notes = append(d.Notes, diag.Note{Label: "which is", Text: computed})
	}
	data, args := meta.Datatype(e.M.Force(o.Want))
	if data != core.Eq {
		d.Message = "`refl` proves an equation, and no equation is expected"
		if data != nil && len(data.Cons) > 0 {
			d.Notes = append(d.Notes, diag.Note{Label: "constructors", Text: Listed(ConstructorNames(data), ", ")})
		}
		e.advise(&d, o, o.Want, o.Want, func() []diag.Note { return e.advice(o, o.Want, o.Want) })
		return d
	}
	d.Message = "`refl` cannot prove this: the two sides do not compute to the same term"
	left, right := e.difference(args[1], args[2])
	leftText, rightText := e.partsApart(c, left, right)
	if sides := e.Show(c, build.Equality(args[0], left, right)); leftText != e.Show(c, left) || rightText != e.Show(c, right) ||
		!slices.ContainsFunc(d.Notes, func(n diag.Note) bool { return n.Text == sides }) {
		d.Notes = append(d.Notes, because(leftText, rightText))
	}
	d.Notes = append(d.Notes, diag.LookAlike(leftText, rightText)...)
	d.Notes = append(d.Notes, e.variableNotes(c, o.Want)...)
	e.advise(&d, o, left, right, func() []diag.Note { return e.reflAdvice(o, args, left, right) })
	return d
}

// ConstructorNames returns the constructors of data, as they are written in a term.
func ConstructorNames(data *core.Global) []string {
	names := make([]string, len(data.Cons))
	for i, con := range data.Cons {
		names[i] = pretty.Bracketed(con.Name)
	}
	return names
}

// NotAType reports a term, of type typ, that stands where a type should.
func (e *Reporter) NotAType(c meta.Context, x Source, typ core.Value) core.Term {
	if e.Excused(typ) {
		return e.BrokenTerm(c)
	}
	notes := []diag.Note{e.Labelled(c, "its type", typ)}
	if forced := e.M.Force(typ); meta.HeadOf(forced) == meta.FunctionHead {
		notes = append(notes, e.missingArguments(c, x, typ)...)
	} else if isTruthValue(forced) {
		notes = append(notes, Hint("a test is a value; to state that it succeeds, write `… = true`"))
	}
	return e.ErrorTerm(c, diag.Mismatch, x.Span, "a type is expected here, and "+x.subject()+" is not one", notes...)
}

// levelMismatch reports a type that solves a metavariable from another universe.
func (e *Reporter) levelMismatch(o comparison, typ, level core.Value, want *core.SortVal) {
	p := e.Printer(o.Context, Style)
	notes := []diag.Note{{Label: "inferred type", Text: p.Print(typ)}}
	if level == meta.NoSet {
		e.Errorf(diag.Universe, o.Span, "the type of "+o.subject()+" binds a level, so it belongs to no Set",
			append(notes, Hint("apply it to a level first"))...)
		return
	}
	e.Errorf(diag.Universe, o.Span, "the type of "+o.subject()+" is in the wrong universe", append(notes,
		diag.Note{Label: "which is in", Text: p.Print(&core.SortVal{Level: level})}, diag.Note{Label: "must be in", Text: p.Print(want)},
		Hint("a definition works at every level if it takes `{a : Level} {A : Set a}`"))...)
}
