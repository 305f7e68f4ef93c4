package message

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/internal/diag"
)

// Broken returns a term and a type that stand in for what had an error.
func (e *Reporter) Broken(c meta.Context) (core.Term, core.Value) {
	e.Fail()
	n := e.NewUnknown(c, meta.Broken, "", diag.Span{}, nil)
	return &n.Hole, &n.Var
}

// BrokenTerm is Broken without the type.
func (e *Reporter) BrokenTerm(c meta.Context) core.Term {
	t, _ := e.Broken(c)
	return t
}

// tryAgain is the panic that ends a hasty attempt at its first error.
type tryAgain struct{}

// Fail marks the declaration as failed. By itself it says nothing: an error has been reported elsewhere.
func (e *Reporter) Fail() {
	if e.Hasty {
		panic(tryAgain{})
	}
	e.Failed = true
}

// Report records a diagnostic once: a branch may be elaborated for each of the cases that it takes.
func (e *Reporter) Report(d diag.Diagnostic) {
	if d.Severity == diag.Error {
		e.Fail()
	}
	if e.Once(place{d.Span, d.Code}) && !e.afterForeignWord(d) {
		e.Diagnostics = append(e.Diagnostics, d)
	}
}

// place is where, and of what kind, a diagnostic is.
type place struct {
	span diag.Span
	code diag.Code
}

// Once reports whether this is the first time that the declaration has met key.
func (e *Reporter) Once(key any) bool {
	if e.reported == nil {
		e.reported = map[any]bool{}
	}
	first := !e.reported[key]
	e.reported[key] = true
	return first
}

// withdraw takes back the type errors at span, and keeps out later ones: a better explanation is at hand.
func (e *Reporter) withdraw(span diag.Span) {
	for _, code := range []diag.Code{diag.Mismatch, diag.Universe} {
		if !e.Once(place{span, code}) {
			e.Diagnostics = slices.DeleteFunc(e.Diagnostics, func(d diag.Diagnostic) bool { return d.Span == span && d.Code == code })
		}
	}
}

// Errorf reports an error.
func (e *Reporter) Errorf(code diag.Code, span diag.Span, message string, notes ...diag.Note) {
	e.Report(diag.Diagnostic{Code: code, Span: span, Message: message, Notes: notes})
}

// ErrorTerm reports an error, and returns a term to stand in for what had it.
func (e *Reporter) ErrorTerm(c meta.Context, code diag.Code, span diag.Span, message string, notes ...diag.Note) core.Term {
	e.Errorf(code, span, message, notes...)
	return e.BrokenTerm(c)
}

// afterForeignWord reports whether d lies after a word such as `fun` or `--`. What follows
// that in the declaration parses by accident, and its errors mean nothing.
func (e *Reporter) afterForeignWord(d diag.Diagnostic) bool {
	return e.foreign.End > 0 && d.Span.Start >= e.foreign.End
}

// DropAfter takes back what lies after a word of another language, and keeps out more of it. Only the first such word counts.
func (e *Reporter) DropAfter(word diag.Diagnostic) {
	if !e.afterForeignWord(word) {
		e.foreign = word.Span
		e.Diagnostics = slices.DeleteFunc(e.Diagnostics, e.afterForeignWord)
	}
}
