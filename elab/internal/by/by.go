// Package by elaborates `by NAME [t, u]`. It makes a goal for one of the packages under solver out of
// the context, turns the proof into a term, and words a failure, with a counterexample if there is one.
//
// Its interface is Prover.
package by

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/resolve"
	"delc/elab/internal/solver"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// Terms elaborates the terms that a solver is given.
type Terms interface {
	Infer(c meta.Context, x syntax.Expr) (core.Term, core.Value)
	// General is Infer, but leaves the implicit arguments of a field still to be given.
	General(c meta.Context, x syntax.Expr) (core.Term, core.Value)
	// FieldFunction returns a field as a function of its record, and of that record's parameters.
	FieldFunction(t scope.Target) core.Term
}

// Prover runs solvers for one module.
type Prover struct {
	*resolve.Resolver
	Terms Terms
	// SolverTime adds up what solvers have taken, for a profile.
	SolverTime time.Duration

	host     *host
	memo     map[any]any
	failures map[string]diag.Diagnostic // of a hasty attempt, so that the careful one need not fail again
}

// By elaborates x as a term of type want, once that has no unknowns.
func (e *Prover) By(c meta.Context, x *syntax.By, want core.Value) core.Term {
	entry := find(x.Solver.Name)
	if entry == nil {
		d := diag.Diagnostic{Code: diag.Scope, Span: x.Solver.Span(), Message: fmt.Sprintf("there is no solver `%s`", x.Solver.Name)}
		d = message.Suggest(d, x.Solver.Name, Names())
		d.Notes = append(d.Notes, message.Hint("the solvers are %s", strings.Join(Names(), ", ")))
		e.Report(d)
		return e.BrokenTerm(c)
	}
	on, ok := e.subjects(c, x, entry)
	if !ok {
		return e.BrokenTerm(c)
	}
	var result core.Term
	inner, slot, given := e.given(c, x.Given, &result)
	try := func(force bool) core.Term {
		if e.Wait(e.UnsolvedIn(want)) {
			return nil
		}
		g, unknown := e.goal(inner, want, given)
		if !force && e.Wait(unknown) {
			return nil
		}
		if slices.ContainsFunc(given, func(f solver.Fact) bool { return e.Failed && e.UnsolvedIn(f.Type) != nil }) {
			return e.BrokenTerm(inner) // a given term has an error of its own
		}
		g.On = on
		var t core.Term
		if !e.withLibrary(func() { t = e.run(inner, x, entry, g) }) {
			return e.BrokenTerm(inner)
		}
		return t
	}
	if *slot = try(false); *slot == nil {
		*slot = e.Postpone(inner, x.Span(), want, meta.LastTier, try, func() bool {
			e.Errorf(diag.Unsolved, x.Span(), fmt.Sprintf("the goal of `%s` is not fully known", entry.name), e.Labelled(c, "goal", want),
				message.Hint("a solver fills no blank; give the missing arguments, or the type, as in `(by %s : Type)`", entry.name))
			return true
		})
	}
	return result
}

// StepProof returns what follows `by` in a step of a calc. It is a solver's call if it looks like one, unless the
// name has a meaning from outside Std, or has one at all and further names follow it.
func (e *Prover) StepProof(c meta.Context, proof syntax.Expr) syntax.Expr {
	x := syntax.AsSolver(proof)
	if x == nil || find(x.Solver.Name) == nil || c.Lookup(x.Solver.Name) != nil {
		return proof
	}
	for _, s := range e.Scope.Entry(x.Solver.Name).Symbols {
		if s.Ready(); x.On != nil || s.Global == nil || !strings.HasPrefix(s.Global.Module.Name, "Std.") {
			return proof
		}
	}
	return x
}

// subjects returns the variables that are named after the solver.
func (e *Prover) subjects(c meta.Context, x *syntax.By, entry *entry) (on []*core.Var, ok bool) {
	for _, subject := range x.On {
		name, _ := subject.(*syntax.Name)
		switch {
		case !entry.takesNames:
			e.Errorf(diag.Syntax, subject.Span(), fmt.Sprintf("`%s` takes no name after it", entry.name),
				message.Hint("terms that it may use go in brackets, as in `by %s [p, q]`", entry.name))
			return nil, false
		case name == nil || c.Lookup(name.Name) == nil:
			e.Errorf(diag.Scope, subject.Span(), fmt.Sprintf("`%s` needs a variable in scope here", entry.name))
			return nil, false
		}
		l := c.Lookup(name.Name)
		e.NoteLocal(c, name.Span(), l)
		on = append(on, l.Var)
	}
	return on, true
}

// given elaborates the terms in brackets. A name stands for each of its meanings, with its implicit arguments
// still to be given. Any other term is bound by a let in *slot, so that it is checked where it is written;
// given returns the context and the slot inside those lets.
func (e *Prover) given(c meta.Context, terms []syntax.Expr, slot *core.Term) (meta.Context, *core.Term, []solver.Fact) {
	var facts []solver.Fact
	bind := func(t core.Term, typ core.Value) {
		let := &core.Let{Name: "given", Value: e.Typed(c, t, typ)}
		var v *core.Var
		c, v = c.Hidden("", typ, e.M.Lazy(t, c.Env))
		*slot, slot, facts = let, &let.Body, append(facts, solver.Fact{Proof: v, Type: typ, Given: true})
	}
	for _, x := range terms {
		x = resolve.Unparen(x)
		local, cands := e.meanings(c, x)
		if local != nil {
			e.NoteLocal(c, x.Span(), local)
			facts = append(facts, solver.Fact{Proof: local.Var, Type: local.Var.Type, Given: true})
			continue
		}
		if len(cands) == 0 {
			bind(e.Terms.General(c, x))
		}
		for _, cand := range cands {
			e.Chosen(resolve.NameSpan(x), cand)
			switch params := cand.Global.Params; {
			case cand.Con == nil:
				facts = append(facts, solver.Fact{Proof: cand.Global, Type: e.M.Eval(cand.Global.Type, nil), Given: true})
			case len(cand.Given) > params: // a field of an imported record
				record := cand.Given[params]
				facts = append(facts, solver.Fact{Proof: &core.Field{Of: record, Con: cand.Con, Field: cand.Field - 1},
					Type: e.M.FieldType(record, cand.Con, cand.Given[:params], cand.Field-1), Given: true})
			default:
				bind(e.Terms.FieldFunction(cand.Target), e.M.Eval(e.FullType(cand.Target), nil))
			}
		}
	}
	return c, slot, facts
}

// meanings returns the variable that x names, or else the definitions and fields.
func (e *Prover) meanings(c meta.Context, x syntax.Expr) (local *meta.Local, cands []scope.Candidate) {
	switch x := x.(type) {
	case *syntax.Name:
		local, cands, _ = e.Bare(c, x.Name, nil)
	case *syntax.Dot:
		cands, _ = e.QualifiedName(c, x)
	}
	return local, slices.DeleteFunc(cands, func(cand scope.Candidate) bool {
		return cand.Global.Type == nil || cand.Con != nil && cand.Field == 0
	})
}

// goal returns the goal want in the context c. It leaves out the facts whose types have unknowns, and returns one of those.
func (e *Prover) goal(c meta.Context, want core.Value, given []solver.Fact) (g *solver.Goal, unknown *meta.Unknown) {
	e.prepare()
	g = &solver.Goal{Session: &solver.Session{Host: e.host, M: e.M, Defer: e.deferred, Memo: e.memo}, Env: c.Env, Target: want}
	isGiven := map[solver.Proof]bool{}
	for _, f := range given {
		isGiven[f.Proof] = true
	}
	add := func(f solver.Fact) {
		if n := e.UnsolvedIn(f.Type); n != nil {
			unknown = n
		} else {
			g.Facts = append(g.Facts, f)
		}
	}
	for i := core.Index(c.Env.Len() - 1); i >= 0; i-- {
		if x := c.Env.At(i).(*core.Var); !e.Selves[x] && !isGiven[x] && x.Type != nil {
			add(solver.Fact{Proof: x, Type: x.Type})
		}
	}
	for _, f := range given {
		add(f)
	}
	return g, unknown
}

// deferred implements Session.Defer.
func (e *Prover) deferred(v core.Value) bool {
	costly := e.Costly(v)
	e.Assumed = e.Assumed || costly
	return costly
}

// run has a solver prove g, or reports why it could not.
func (e *Prover) run(c meta.Context, x *syntax.By, entry *entry, g *solver.Goal) core.Term {
	if len(e.failures) > 0 {
		if d, failed := e.failures[e.key(c, x, g)]; failed {
			e.Report(d)
			return e.BrokenTerm(c)
		}
	}
	t, failure := e.attempt(entry, g, entry.steps)
	if failure == nil {
		e.noteUses(c, x, g, t)
		e.PlaceLater(t, c.Env, g.Target)
		return t
	}
	if e.MentionsFailure(g.Target) {
		return e.BrokenTerm(c)
	}
	d := e.unproved(c, x, g, failure)
	if e.Hasty {
		e.failures = map[string]diag.Diagnostic{e.key(c, x, g): d}
	}
	e.Report(d)
	return e.BrokenTerm(c)
}

// key tells one run of a solver from the others in a module. A branch may be checked for several cases.
func (e *Prover) key(c meta.Context, x *syntax.By, g *solver.Goal) string {
	return fmt.Sprint(x.Span(), *e.Goal(c, e.Printer(c, message.LongStyle), g.Target))
}

// attempt returns the term that a solver finds within the given steps.
func (e *Prover) attempt(entry *entry, g *solver.Goal, steps int64) (t core.Term, failure *solver.Failure) {
	defer e.measure()()
	_, failure = g.Try(steps, func(g *solver.Goal) (solver.Proof, *solver.Failure) {
		proof, failure := entry.solve(g)
		if failure == nil {
			t = g.Term(proof)
		}
		return proof, failure
	})
	return t, failure
}

// measure returns the function that adds what has been taken since to the profile.
func (e *Prover) measure() func() {
	start := time.Now()
	return func() { e.SolverTime += time.Since(start) }
}
