// Package message words the errors of a declaration, and keeps them.
//
// Its interface is Reporter: a log that takes each diagnostic once, the printing of values in the
// user's names, and an explanation for each meta.Failure. It reads no syntax tree. What a message
// needs to know of the text comes as a Source, which is plain data.
package message

import (
	"delc/elab/internal/instance"
	"delc/elab/internal/meta"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
)

// Reporter adds the diagnostics of the declaration in hand to its unknowns.
type Reporter struct {
	*meta.State
	Scope *scope.Scope
	// Instances searches for values of classes.
	Instances *instance.Searcher
	// Describe turns the opaque source of an unknown or an equation into plain data.
	Describe func(c meta.Context, source any) Source

	Log
	tainted map[*core.Global]bool
}

// Log is what one attempt at a declaration has reported.
type Log struct {
	Diagnostics []diag.Diagnostic
	Failed      bool
	// Doubt is the error to give if the kernel refuses the declaration, once a step
	// has been taken that only the kernel can vouch for.
	Doubt *diag.Diagnostic

	// These are kept for messages, the maps only by a careful attempt.
	LiteralTypes   map[diag.Span]core.Value
	RecursiveCalls []RecursiveCall
	FixedByLet     map[*meta.Unknown]string // implicit arguments that a let of this name has given one value for all its uses

	reported map[any]bool
	foreign  diag.Span // see afterForeignWord
}

// Clear empties the log, for a new attempt.
func (l *Log) Clear() { *l = Log{RecursiveCalls: l.RecursiveCalls[:0]} }

// Explain reports a failure of unification, or notes a doubt.
func (e *Reporter) Explain(f meta.Failure) {
	switch f.Trouble {
	case meta.Unequal:
		e.Fail() // a hasty attempt ends here, before any wording
		e.mismatch(e.compared(f.Origin))
	case meta.Undecided:
		o := e.compared(f.Origin)
		e.Errorf(diag.Unsolved, o.Span, "cannot tell whether this has the expected type",
			e.Labelled(o.Context, "expected", o.Want), e.Labelled(o.Context, "found", o.Found), Hint("give the implicit arguments, or annotate a term"))
	case meta.WrongUniverse:
		e.levelMismatch(e.compared(f.Origin), f.Type, f.Level, f.Sort)
	case meta.EndlessCall:
		e.Report(e.TerminationError(f.Call))
	case meta.DoubtfulValue:
		if e.Doubt == nil {
			d := e.UnsolvedError(f.Unknown)
			e.Doubt = &d
		}
	case meta.DoubtfulLevel:
		if e.Doubt == nil {
			e.Doubt = &diag.Diagnostic{Code: diag.Universe, Span: e.compared(f.Origin).Span,
				Message: "cannot tell that this type is in the universe that is expected", Notes: []diag.Note{Hint("give it, as in `(type : Set)`")}}
		}
	}
}

// comparison is two types that were to be equal, and the text that they belong to.
type comparison struct {
	Context     meta.Context
	Found, Want core.Value
	Source
	key meta.Origin
}

func (e *Reporter) compared(o meta.Origin) comparison {
	return comparison{o.Context, o.Found, o.Want, e.Describe(o.Context, o.Source), o}
}
