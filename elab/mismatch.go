package elab

import (
	"fmt"
	"slices"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// mismatch reports two types that differ: both as they were written, and then the smallest parts that do.
func (e *elaborator) mismatch(o origin) {
	e.fail()
	c := o.c
	left, right := e.difference(o.want, o.found)
	if e.excused(left) || e.excused(right) || e.hasWrongPart(o) || !e.once(o) {
		return
	}
	d := diag.Diagnostic{Code: diag.Mismatch, Span: o.expr.Span(), Message: subjectOf(o.expr) + " does not have the expected type"}
	if name, ok := o.expr.(*syntax.Name); ok && name.Name == "refl" && isEquation(e.m.Force(o.found)) {
		e.report(e.wrongRefl(o, d))
		return
	}
	wantText, foundText := e.apart(c, o.want, o.found)
	d.Notes = []diag.Note{{Label: "expected", Text: wantText}, {Label: "found", Text: foundText}}
	switch x := o.expr.(type) {
	case *binderType:
		d.Message = "this is not the type of the argument that is expected"
	case *calcEnds:
		d.Span, d.Message, d.Notes[1].Label = x.From.Span(), "this `calc` does not prove the expected equation", "it proves"
	}
	if n, ok := e.length(o.want); ok {
		if k, ok := e.length(o.found); ok && n.Cmp(k) != 0 && headOf(e.m.Force(o.want)) == headOf(e.m.Force(o.found)) {
			d.Message = fmt.Sprintf("expected %s but got %s", elements(n), k)
		}
	}
	leftText, rightText := e.partsApart(c, left, right)
	if leftText != wantText || rightText != foundText {
		d.Notes = append(d.Notes, because(rightText, leftText))
	}
	d.Notes = append(d.Notes, diag.LookAlike(leftText, rightText)...)
	d.Notes = append(d.Notes, e.variableNotes(c, o.want, o.found)...)
	d.Notes = append(d.Notes, e.advice(o, left, right)...)
	e.report(d)
}

// hasWrongPart reports whether the type found rests on a part of the term that has an error of its own.
// An argument that is left out shifts the others, and is the better explanation: see missingArguments.
func (e *elaborator) hasWrongPart(o origin) bool {
	span := o.expr.Span()
	return headOf(e.m.Force(o.found)) != functionHead && slices.ContainsFunc(e.diagnostics, func(d diag.Diagnostic) bool {
		return d.Code == diag.Mismatch && span.Start <= d.Span.Start && d.Span.End <= span.End
	}) && e.mentionsFailure(o.found)
}

func because(a, b string) diag.Note {
	return diag.Note{Label: "because", Text: fmt.Sprintf("`%s` is not `%s`", a, b)}
}

func isEquation(forced core.Value) bool {
	data, _ := datatype(forced)
	return data == core.Eq
}

// variableNotes explains the made-up names in vals.
func (e *elaborator) variableNotes(c context, vals ...core.Value) []diag.Note {
	p := e.printer(c, messageStyle)
	for _, v := range vals {
		p.Print(v)
	}
	return e.unnamedNotes(c, p)
}

// wrongRefl compares the two sides of the expected equation; the type of refl itself says nothing.
func (e *elaborator) wrongRefl(o origin, d diag.Diagnostic) diag.Diagnostic {
	c, shown := o.c, e.show(o.c, o.want)
	d.Notes = []diag.Note{{Label: "expected", Text: shown}}
	if computed := e.computed(c, o.want); computed != shown {
		d.Notes = append(d.Notes, diag.Note{Label: "which is", Text: computed})
	}
	data, args := datatype(e.m.Force(o.want))
	if data != core.Eq {
		d.Message = "`refl` proves an equation, and no equation is expected"
		if data != nil && len(data.Cons) > 0 {
			d.Notes = append(d.Notes, diag.Note{Label: "constructors", Text: listed(constructorNames(data), ", ")})
		}
		d.Notes = append(d.Notes, e.advice(o, o.want, o.want)...)
		return d
	}
	d.Message = "`refl` cannot prove this: the two sides do not compute to the same term"
	left, right := e.difference(args[1], args[2])
	leftText, rightText := e.partsApart(c, left, right)
	if sides := e.show(c, equality(args[0], left, right)); leftText != e.show(c, left) || rightText != e.show(c, right) ||
		!slices.ContainsFunc(d.Notes, func(n diag.Note) bool { return n.Text == sides }) {
		d.Notes = append(d.Notes, because(leftText, rightText))
	}
	d.Notes = append(d.Notes, diag.LookAlike(leftText, rightText)...)
	d.Notes = append(d.Notes, e.variableNotes(c, o.want)...)
	d.Notes = append(d.Notes, e.reflAdvice(o, args, left, right)...)
	return d
}

func constructorNames(data *core.Global) []string {
	names := make([]string, len(data.Cons))
	for i, con := range data.Cons {
		names[i] = pretty.Bracketed(con.Name)
	}
	return names
}

func (e *elaborator) notAType(c context, x syntax.Expr, typ core.Value) core.Term {
	if e.excused(typ) {
		return e.brokenTerm(c)
	}
	notes := []diag.Note{e.labelled(c, "its type", typ)}
	if forced := e.m.Force(typ); headOf(forced) == functionHead {
		notes = append(notes, e.missingArguments(c, x, typ)...)
	} else if isTruthValue(forced) {
		notes = append(notes, hint("a test is a value; to state that it succeeds, write `… = true`"))
	}
	return e.errorTerm(c, diag.Mismatch, x.Span(), "a type is expected here, and "+subjectOf(x)+" is not one", notes...)
}

// levelMismatch reports a type that solves a metavariable from another universe.
func (e *elaborator) levelMismatch(o origin, typ, level core.Value, want *core.SortVal) {
	p := e.printer(o.c, messageStyle)
	notes := []diag.Note{{Label: "inferred type", Text: p.Print(typ)}}
	if level == noSet {
		e.errorf(diag.Universe, o.expr.Span(), "the type of "+subjectOf(o.expr)+" binds a level, so it belongs to no Set",
			append(notes, hint("apply it to a level first"))...)
		return
	}
	e.errorf(diag.Universe, o.expr.Span(), "the type of "+subjectOf(o.expr)+" is in the wrong universe", append(notes,
		diag.Note{Label: "which is in", Text: p.Print(&core.SortVal{Level: level})}, diag.Note{Label: "must be in", Text: p.Print(want)},
		hint("a definition works at every level if it takes `{a : Level} {A : Set a}`"))...)
}
