package modules

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/modules/internal/project"
)

// Goal is the verdict on one unfinished declaration of a challenge.
type Goal struct {
	Name   string // MODULE.NAME, in the challenge
	Reason string // why it is not proved, or ""
}

// judge holds the two checks that Judge compares.
type judge struct {
	challenge, solution *run
	stated, proved      graph
	singleFile          bool
	allowed             []allowance
	counterparts        map[*core.Global]*core.Global
}

// Judge decides whether a solution proves what a challenge leaves as undef. Each is a file or
// a package. The axioms allowed are those of opts and of the challenge's manifest. Neither side
// is read from a cache, or may provide Std. The Result is the solution's, unless the challenge is at fault.
func Judge(ctx context.Context, challenge, solution string, opts Options) (result *Result, goals []Goal) {
	opts.NoCache, opts.Proofs, opts.NoPolicy, opts.judging = true, true, true, true
	opts.Paths = []string{challenge}
	stated := Check(ctx, opts)
	result = stated
	defer func() {
		if cause := recover(); cause != nil {
			result.add(Diagnostic{Diagnostic: fault(cause)})
		}
	}()
	if stated.Status == Wrong || stated.Status == Proved && len(stated.runs) != 1 {
		stated.refuse(Invalid, diag.Manifest, "the challenge %s must be one file or package that checks, apart from its undefs", challenge)
	}
	if stated.Status != Proved {
		return stated, nil
	}
	j := &judge{challenge: stated.runs[0], stated: graph{}, allowed: stated.runs[0].allowed(),
		singleFile: project.IsSource(challenge) || project.IsSource(solution), counterparts: map[*core.Global]*core.Global{}}
	open := j.goals()
	if len(open) == 0 {
		stated.refuse(Invalid, diag.Manifest, "nothing to judge: the challenge %s has no undef", challenge)
		return stated, nil
	}

	opts.Paths, opts.AllowAxioms = []string{solution}, nil
	if result = Check(ctx, opts); len(result.runs) != 1 {
		result.refuse(Invalid, diag.Manifest, "the solution %s must be one file or package", solution)
		return result, nil
	}
	j.solution = result.runs[0]
	j.proved = j.solution.traceAll()
	answers := make([]*node, len(open))
	for i, goal := range open {
		j.counterparts[goal.global()] = nil
		if answers[i] = j.answer(goal); answers[i] != nil {
			j.counterparts[goal.global()] = answers[i].global()
		}
	}
	for i, goal := range open {
		goals = append(goals, Goal{goal.qualified(), j.objection(goal, answers[i])})
		if goals[i].Reason != "" && result.Status == Proved {
			result.Status = Wrong
		}
	}
	return result, goals
}

func (n *node) global() *core.Global { return n.module.linked.Global(n.index) }

// goals returns the challenge's own declarations that hold an undef.
func (j *judge) goals() (open []*node) {
	for _, m := range j.challenge.modules {
		if !m.Own || !m.facts.Assumes {
			continue
		}
		unfinished := map[string]bool{}
		for _, n := range j.stated.nodes(m) {
			unfinished[n.Name] = unfinished[n.Name] || n.Kind == core.Undef
		}
		for _, n := range j.stated.declarations(m) {
			if unfinished[n.Name] {
				open = append(open, n)
			}
		}
	}
	slices.SortStableFunc(open, func(a, b *node) int { return strings.Compare(a.module.Name, b.module.Name) })
	return open
}

// answer finds the solution's declaration for a goal: in the module of the same name, except
// that a single file stands for the other side's file or main module.
func (j *judge) answer(goal *node) *node {
	at := -1
	if j.singleFile && goal.module.Entry {
		at = slices.IndexFunc(j.solution.modules, func(m *Module) bool { return m.Entry })
	}
	if at < 0 {
		at = slices.IndexFunc(j.solution.modules, func(m *Module) bool { return m.Own && m.Name == goal.module.Name })
	}
	if at < 0 || j.solution.modules[at].linked == nil {
		return nil
	}
	for _, n := range j.proved.declarations(j.solution.modules[at]) {
		if n.Name == goal.Name {
			return n
		}
	}
	return nil
}

// objection says why answer does not settle goal. One comparison serves the statement and
// the axioms, so that they agree on which datatype is which.
func (j *judge) objection(goal, answer *node) string {
	if answer == nil {
		return "the solution does not declare it"
	}
	c := newComparison(j.challenge, j.counterparts)
	if goal.Kind == core.Datatype || answer.Kind == core.Datatype || !c.terms(goal.global().Type, answer.global().Type) {
		if c.culprit != nil {
			return fmt.Sprintf("its statement is not the challenge's: %s differs", c.declared(c.culprit).qualified())
		}
		return "its statement is not the challenge's"
	}
	// What a let gives besides its undefs is part of the task, as in (witness, undef).
	if c.inGoal = true; goal.Kind == core.Definition && !c.terms(goal.global().Body, answer.global().Body) {
		return "it changes what the challenge gives around the undef"
	}
	for _, path := range answer.rests {
		switch a := path.assumption; {
		case a == answer && a.Kind == core.Failed:
			return "it has an error"
		case a.Kind == core.Failed:
			return fmt.Sprintf("it rests on %s, which has an error", a.qualified())
		case a.Kind == core.Undef:
			return fmt.Sprintf("it rests on an undef in %s", a.qualified())
		default:
			if why := j.refusesAxiom(c, a); why != "" {
				return fmt.Sprintf("it rests on the axiom %s, which %s", a.qualified(), why)
			}
		}
	}
	return ""
}

func (j *judge) refusesAxiom(c *comparison, axiom *node) string {
	var original *node
	for _, a := range j.allowed {
		m := j.challenge.byID[core.Module{Package: a.file.Package.Name, Name: a.file.Module}]
		if a.name != axiom.Name || m.Builtin != axiom.module.Builtin {
			continue
		}
		for _, n := range j.stated.declarations(m) {
			if n.Name == a.name && n.Kind == core.Axiom && (original == nil || m.ID.Name == axiom.module.ID.Name) {
				original = n
			}
		}
	}
	switch {
	case original == nil:
		return "is not allowed"
	case !c.globals(original.global(), axiom.global()):
		return "does not have the statement that the challenge allows"
	}
	return ""
}
