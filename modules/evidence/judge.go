package evidence

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/modules/engine"
	"delc/modules/internal/project"
)

// Goal is the verdict on one unfinished declaration of a challenge.
type Goal struct {
	Name   string // MODULE.NAME, in the challenge
	Reason string // why it is not proved, or ""
}

// judge holds the two checks that Judge compares.
type judge struct {
	ctx                 context.Context
	result              *engine.Result // of the solution
	challenge, solution *engine.Run
	stated, proved      engine.Graph
	singleFile          bool
	allowed             []engine.Allowance
	// counterparts maps the challenge's unfinished declarations to the solution's, or to nil.
	counterparts map[*core.Global]*core.Global
}

// Judge decides whether a solution proves what a challenge leaves as undef. Each is a file or
// a package. The axioms allowed are those of opts and of the challenge's manifest. Neither side
// is read from a cache, or may provide Std. The Result is the solution's, unless the challenge is at fault.
func Judge(ctx context.Context, challenge, solution string, opts engine.Options) (result *engine.Result, goals []Goal) {
	opts.NoCache, opts.Proofs, opts.NoPolicy, opts.Judging = true, true, true, true
	opts.Paths = []string{challenge}
	stated := engine.Check(ctx, opts)
	result = stated
	defer stated.Guard()
	if stated.Status == engine.Wrong || stated.Status == engine.Proved && len(stated.Runs()) != 1 {
		stated.Refuse(engine.Invalid, diag.Manifest, "the challenge %s must be one file or package that checks, apart from its undefs", challenge)
	}
	if stated.Status != engine.Proved {
		return stated, nil
	}
	j := &judge{ctx: ctx, challenge: stated.Runs()[0], stated: engine.Graph{}, allowed: stated.Runs()[0].Allowed(),
		singleFile: project.IsSource(challenge) || project.IsSource(solution), counterparts: map[*core.Global]*core.Global{}}
	open := j.goals()
	if len(open) == 0 {
		stated.Refuse(engine.Invalid, diag.Manifest, "nothing to judge: the challenge %s has no undef", challenge)
		return stated, nil
	}

	opts.Paths, opts.AllowAxioms = []string{solution}, nil
	if result = engine.Check(ctx, opts); len(result.Runs()) != 1 {
		result.Refuse(engine.Invalid, diag.Manifest, "the solution %s must be one file or package", solution)
		return result, nil
	}
	defer result.Guard()
	j.result, j.solution = result, result.Runs()[0]
	j.proved = j.solution.Trace()
	answers := make([]*engine.Node, len(open))
	for i, goal := range open {
		j.counterparts[goal.Global()] = nil
		if answers[i] = j.answer(goal); answers[i] != nil {
			j.counterparts[goal.Global()] = answers[i].Global()
		}
	}
	for i, goal := range open {
		goals = append(goals, Goal{goal.Qualified(), j.objection(goal, answers[i])})
		if goals[i].Reason != "" && result.Status == engine.Proved {
			result.Status = engine.Wrong
		}
	}
	if opts.Recheck {
		j.recheck(goals, answers)
	}
	return result, goals
}

// goals returns the challenge's own declarations that hold an undef.
func (j *judge) goals() (open []*engine.Node) {
	for _, m := range j.challenge.Modules {
		if !m.Own {
			continue
		}
		unfinished := map[string]bool{}
		for _, n := range j.stated.Nodes(m) {
			unfinished[n.Name] = unfinished[n.Name] || n.Kind == core.Undef
		}
		for _, n := range j.stated.Declarations(m) {
			if unfinished[n.Name] {
				open = append(open, n)
			}
		}
	}
	slices.SortStableFunc(open, func(a, b *engine.Node) int { return strings.Compare(a.Module.Name, b.Module.Name) })
	return open
}

// answer finds the solution's declaration for a goal: in the module of the same name, except
// that a single file stands for the other side's file or main module.
func (j *judge) answer(goal *engine.Node) *engine.Node {
	at := -1
	if j.singleFile && goal.Module.Entry {
		at = slices.IndexFunc(j.solution.Modules, func(m *engine.Module) bool { return m.Entry })
	}
	if at < 0 {
		at = slices.IndexFunc(j.solution.Modules, func(m *engine.Module) bool { return m.Own && m.Name == goal.Module.Name })
	}
	if at < 0 || j.solution.Modules[at].Linked() == nil {
		return nil
	}
	return j.proved.Named(j.solution.Modules[at], goal.Name)
}

// objection says why answer does not settle goal. One comparison serves the statement and
// the axioms, so that they agree on which datatype is which.
func (j *judge) objection(goal, answer *engine.Node) string {
	if answer == nil {
		return "the solution does not declare it"
	}
	c := newComparison(j)
	if goal.Kind == core.Datatype || answer.Kind == core.Datatype || !c.terms(goal.Global().Type, answer.Global().Type) {
		if c.culprit != nil {
			return fmt.Sprintf("its statement is not the challenge's: %s differs", c.declared(c.culprit).Qualified())
		}
		return "its statement is not the challenge's"
	}
	// What a let gives besides its undefs is part of the task, as in (witness, undef).
	if goal.Kind == core.Definition && !c.fills(goal.Global(), answer.Global()) {
		return cmp.Or(c.misfit, "it changes what the challenge gives around the undef")
	}
	for _, path := range answer.Rests {
		switch a := path.Assumption; {
		case a == answer && a.Kind == core.Failed:
			return "it has an error"
		case a.Kind == core.Failed:
			return fmt.Sprintf("it rests on %s, which has an error", a.Qualified())
		case a.Kind == core.Undef:
			return fmt.Sprintf("it rests on an undef in %s", a.Qualified())
		default:
			if why := j.refusesAxiom(c, a); why != "" {
				return fmt.Sprintf("it rests on the axiom %s, which %s", a.Qualified(), why)
			}
		}
	}
	return ""
}

func (j *judge) refusesAxiom(c *comparison, axiom *engine.Node) string {
	var original *engine.Node
	for _, a := range j.allowed {
		m := j.challenge.Module(core.Module{Package: a.File.Package.Name, Name: a.File.Module})
		if a.Name != axiom.Name || m.Builtin != axiom.Module.Builtin {
			continue
		}
		for _, n := range j.stated.Declarations(m) {
			if n.Name == a.Name && n.Kind == core.Axiom && (original == nil || m.ID.Name == axiom.Module.ID.Name) {
				original = n
			}
		}
	}
	switch {
	case original == nil:
		return "is not allowed"
	case !c.globals(original.Global(), axiom.Global()):
		return "does not have the statement that the challenge allows"
	}
	return ""
}
