package term

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// reportGoals reports the open goals, and notes the type of each undef.
func (e *Elaborator) reportGoals() {
	defer e.M.Enter(e.M.Scope())
	for _, u := range e.undefs {
		e.M.Enter(u.scope)
		e.Admissions[u.admission].Type = e.Show(u.c, u.typ)
	}
	for _, n := range e.goals {
		e.M.Enter(n.Scope)
		c := n.Context()
		p := e.Printer(c, message.LongStyle)
		goal := e.Goal(c, p, n.Type)
		notes := []diag.Note{{Label: "goal", Text: goal.Type}}
		if computed := e.Computed(c, n.Type); computed != e.Show(c, n.Type) {
			notes = append(notes, diag.Note{Label: "which is", Text: computed})
		}
		if n.Def != nil {
			notes = append(notes, diag.Note{Label: "must be", Text: p.Print(n.Def)})
		}
		notes = append(notes, message.ContextNotes(goal)...)
		notes = append(notes, e.Prover.Counterexample(c, n.Type)...)
		e.NoteGoal(n, notes, goal)
		e.Report(diag.Diagnostic{Code: diag.Hole, Span: n.At, Message: strings.TrimSuffix("open goal ?"+n.Name, " ?"), Notes: notes, Goal: goal})
	}
}

// whenKnown returns try's term, now or when it has stopped waiting. what names the term.
func (e *Elaborator) whenKnown(c meta.Context, span diag.Span, want core.Value, t meta.Tier, what string,
	try func(force bool) core.Term) core.Term {
	if term := try(false); term != nil {
		return term
	}
	return e.Postpone(c, span, want, t, try, func() bool {
		e.Errorf(diag.Unsolved, span, "cannot infer the type of "+what, message.Hint("give it, as in `(term : Type)`"))
		return true
	})
}

// Settle finishes the work in hand, and reports whether that left a term without errors or gaps.
func (e *Elaborator) Settle() bool {
	e.ApplyDefaults(meta.GuessTier)
	e.reportGoals()
	if !e.Failed {
		e.ReportUnsolved()
	}
	e.Forget()
	e.goals, e.undefs = nil, nil
	return !e.Failed
}

// Guarded runs f, and turns a limit or a fault into an error of the declaration in hand.
// It reports false if a hasty attempt is to be made again.
func (e *Elaborator) Guarded(decls []syntax.Decl, f func()) (final bool) {
	defer func() {
		r := recover()
		limit, isLimit := r.(core.Limit)
		if final = r == nil || isLimit || !e.Hasty; r == nil || !final {
			return
		}
		e.Hasty = false
		name := syntax.HeaderOf(decls[max(0, slices.Index(e.Group, e.Decl))]).Name
		switch at, circular := r.(meta.CircularAt); {
		case circular:
			e.Errorf(diag.Unsolved, cmp.Or(diag.Span(at), name.Span()), "what is inferred here would have to contain itself", message.Hint("write it out"))
		case e.Failed: // it may only have been looking for further errors
			if len(e.Diagnostics) > 0 || !isLimit {
				return
			}
			fallthrough
		case isLimit:
			e.Report(message.LimitError(name.Name, name.Span(), limit))
		default:
			e.Errorf(diag.Internal, name.Span(), fmt.Sprintf("checking `%s` failed: %v", name.Name, r), message.FaultHint)
		}
	}()
	f()
	return true
}
