package resolve

import (
	"fmt"

	"delc/elab/internal/instance"
	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
)

// FindInstance searches for a value of the type goal, and counts what that is made of as used.
func (e *Resolver) FindInstance(env *core.Env, goal core.Value) instance.Outcome {
	e.Sought++
	found := e.Instances.Find(env, goal)
	for _, g := range found.Used {
		e.Height = max(e.Height, g.Height)
		e.Scope.UseModule(*g.Module)
	}
	return found
}

// mostNeeds is how many steps of a chain of premises a message shows.
const mostNeeds = 8

// InstanceError says why a search, for what is at span, has given no value.
func (e *Resolver) InstanceError(c meta.Context, span diag.Span, failed instance.Outcome) diag.Diagnostic {
	p := e.Printer(c, message.Style)
	goal, last := p.Print(failed.Chain[0]), failed.Chain[len(failed.Chain)-1]
	d := diag.Diagnostic{Code: diag.Instance, Span: span, Message: fmt.Sprintf("there is no instance of `%s`", goal)}
	needs := failed.Chain[1:]
	for i, need := range needs {
		switch {
		case i < mostNeeds-1 || i == len(needs)-1 && failed.Trouble != instance.Endless:
			d.Notes = append(d.Notes, diag.Note{Label: "which needs", Text: p.Print(need)})
		case i == mostNeeds-1:
			d.Notes = append(d.Notes, diag.Note{Label: "which needs", Text: "…"})
		}
	}
	var advice diag.Note
	switch failed.Trouble {
	case instance.Missing:
		advice = message.Hint("declare or import an instance of `%s`, or take one as an argument, as in `{_ : %[1]s}`", p.Print(last))
	case instance.Circular:
		advice = message.Hint("these instances need one another, and none starts the circle")
	case instance.Ambiguous:
		d.Code, d.Message = diag.Ambiguous, fmt.Sprintf("there is more than one instance of `%s`", goal)
		for _, rival := range failed.Rivals {
			d.Notes = append(d.Notes, diag.Note{Label: "could be", Text: e.describeInstance(c, rival)})
		}
		advice = message.Hint("they differ by computation; remove one, give one by hand in braces, or bind one with `let`, which wins")
	case instance.Endless:
		d.Code, d.Message = diag.Limit, fmt.Sprintf("the search for an instance of `%s` does not seem to end", goal)
		advice = message.Hint("look for an instance whose premise is no smaller than its result")
	}
	d.Notes = append(d.Notes, advice)
	return d
}

// describeInstance names an instance. One that has no name is shown by its value.
func (e *Resolver) describeInstance(c meta.Context, v core.Value) string {
	head := v
	for {
		head, _ = core.Spine(e.M.Open(head))
		field, ok := head.(*core.Field)
		if !ok {
			break
		}
		head = field.Of
	}
	g, ok := head.(*core.Global)
	if !ok || !scope.IsNameless(g) {
		p := e.Printer(c, message.Style)
		p.Instances = nil
		return p.Print(v)
	}
	return fmt.Sprintf("%s, from an instance without a name in %s", e.Show(c, e.Glimpse(v)), g.Module.Name)
}
