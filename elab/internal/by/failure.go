package by

import (
	"fmt"
	"slices"
	"strings"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/solver"
	"delc/elab/internal/solver/arith"
	"delc/elab/internal/solver/polynomial"
	"delc/elab/internal/solver/refute"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// The steps that the search for a counterexample may take: after a solver has failed, and at an open goal,
// of which an editor may show many.
const (
	refuteSteps   = 2_000_000
	openGoalSteps = 200_000
)

// mostAtoms is how many of the terms that a solver could not see into are shown.
const mostAtoms = 6

// unproved words the failure of a solver.
func (e *Prover) unproved(c meta.Context, x *syntax.By, g *solver.Goal, f *solver.Failure) diag.Diagnostic {
	p := e.Printer(c, message.LongStyle)
	goal := e.Goal(c, p, g.Target)
	d := diag.Diagnostic{Code: diag.Unproved, Span: x.Span(), Goal: goal, Notes: []diag.Note{{Label: "goal", Text: goal.Type}},
		Message: fmt.Sprintf("`%s` cannot prove this: %s", x.Solver.Name, f.Reason)}
	if values, found := e.counterexample(c, g, refuteSteps, f.Guesses); found {
		// Programs read only the message, so the values stand there.
		d.Message = "the goal is false; counterexample: " + values
		d.Notes = append(d.Notes, message.ContextNotes(goal)...)
		for _, warning := range f.Warnings {
			d.Notes = append(d.Notes, message.Hint("%s", warning))
		}
		return d
	}
	defer e.M.Enter(e.M.Scope())
	if f.Left != nil || f.Culprit != nil {
		e.M.Enter(f.Scope)
	}
	if f.Culprit != nil {
		d.Notes = append(d.Notes, diag.Note{Label: "namely", Text: p.Print(f.Culprit)})
	}
	if f.Left != nil {
		inner := e.extended(c, f.Left.Env)
		p = e.Printer(inner, message.LongStyle)
		if goal = e.Goal(inner, p, f.Left.Target); goal.Type != d.Goal.Type {
			d.Notes = append(d.Notes, diag.Note{Label: "left to prove", Text: goal.Type})
		}
	}
	d.Notes = append(d.Notes, message.ContextNotes(goal)...)
	if len(f.Atoms) > 0 {
		var atoms []string
		for _, v := range f.Atoms[:min(len(f.Atoms), mostAtoms)] {
			atoms = append(atoms, p.Print(v))
		}
		d.Notes = append(d.Notes, diag.Note{Label: "taken as unknowns", Text: strings.Join(atoms, "\n")})
	}
	for _, hint := range slices.Concat(f.Warnings, f.Hints) {
		d.Notes = append(d.Notes, message.Hint("%s", hint))
	}
	if module := f.Import; module != "" {
		if module == polynomial.RingModule {
			module = "Std.Algebra"
		} else if len(e.Scope.Reachable("Std")) == 0 {
			module = "Std" // the others are parts of it, or its helpers
		}
		d.Notes, d.Fixes = append(d.Notes, message.Hint("add `import %s`", module)), diag.Importing(module)
	}
	if f.Spent {
		d.Notes = append(d.Notes, message.Hint("prove a smaller step first, or state the goal with fewer hypotheses in scope"))
	}
	return d
}

// extended returns c as far as env, with a name for each variable that a solver has added.
func (e *Prover) extended(c meta.Context, env *core.Env) meta.Context {
	added := env.Len() - c.Env.Len()
	if added <= 0 {
		return c
	}
	c.Env = env
	for i := core.Index(added - 1); i >= 0; i-- {
		x := env.At(i).(*core.Var)
		name := x.Name
		if name == "" || name == "_" {
			name = "h"
		}
		for c.Lookup(name) != nil {
			name += "'"
		}
		c = e.Name(c, name, meta.Span{}, x)
	}
	return c
}

// counterexample returns values that refute g, as in "m := 0 ; n := 1".
func (e *Prover) counterexample(c meta.Context, g *solver.Goal, steps int64, guesses map[*core.Var]core.Value) (text string, found bool) {
	defer e.measure()()
	example := refute.FindFrom(g, steps, guesses)
	if example == nil && guesses == nil {
		// Large numbers are out of that search's reach, but the constraints on them may have a solution.
		if _, failure := g.Try(steps/2, arith.Solve); failure != nil && len(failure.Guesses) > 0 {
			example = refute.FindFrom(g, steps/2, failure.Guesses)
		}
	}
	if example == nil {
		return "", false
	}
	style := message.Style
	style.Normal = true
	p := e.Printer(e.extended(c, example.Env), style)
	names := make([]string, len(example.Vars))
	for i, x := range example.Vars {
		names[i] = pretty.Bracketed(p.NameOf(x))
	}
	defer e.M.Enter(e.M.Scope())
	e.M.Enter(example.Scope)
	var parts []string
	for i, x := range example.Vars {
		if x.Def != nil {
			parts = append(parts, names[i]+" := "+strings.Join(strings.Fields(p.Print(x.Def)), " "))
		}
	}
	if parts == nil {
		return "the goal as it stands, whatever its variables are", true
	}
	return strings.Join(parts, " ; "), true
}

// Counterexample returns the note for an open goal that small values refute, or nothing.
func (e *Prover) Counterexample(c meta.Context, want core.Value) []diag.Note {
	if want == nil || e.UnsolvedIn(want) != nil {
		return nil
	}
	g, unknown := e.goal(c, want, nil)
	if unknown != nil {
		return nil
	}
	var notes []diag.Note
	e.withLibrary(func() {
		if values, found := e.counterexample(c, g, openGoalSteps, nil); found {
			notes = []diag.Note{{Label: "counterexample", Text: values}}
		}
	})
	return notes
}
