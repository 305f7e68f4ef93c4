// Package solver is what the solvers behind `by NAME` have in common. Each of them is a package
// below this one, with a function of the type Func.
//
// A solver reads a Goal, whose parts are values without unknowns, searches on data of its own, and
// returns a Proof or a Failure. It is not trusted: the elaborator turns the Proof into a term, and
// the kernel checks that. All work is counted in steps of the goal's machine, so an outcome is the
// same on every computer.
package solver

import (
	"slices"

	"delc/elab/scope"
	"delc/internal/core"
)

// Func is a solver. It returns a proof of the goal's Target, or says why it has none.
// It leaves the machine in the scope in which it found it.
type Func func(*Goal) (Proof, *Failure)

// Host is what solvers need of the elaborator.
type Host interface {
	// Quote reads a value back in the context env. It returns nil if a variable is not in env.
	Quote(env *core.Env, v core.Value) core.Term
	// TypeOf returns the type of a variable, a global, a call or a field, or nil if it is not at hand.
	TypeOf(v core.Value) core.Value
	// LevelOf returns the level of a type, or nil if it has none.
	LevelOf(typ core.Value) core.Value
	// Global returns a public declaration of a module of Std that is imported, or nil.
	Global(module, name string) *core.Global
	// Instance returns an instance of a class, from the variables of env or the imports; or nil.
	Instance(env *core.Env, class core.Value) core.Value
	// Lemmas returns the marks of @simp, those of imports first. Within a module the list only grows.
	Lemmas() []scope.Mark
}

// Session is shared by a goal and all that are derived from it.
type Session struct {
	Host
	M *core.Machine
	// Defer, if not nil, computes a value, or else reports that it is costly and best left to the kernel.
	// A proof may then assume what it computes to: if that is wrong, the solver is run again, and Defer says no.
	Defer func(core.Value) bool
	// Memo lasts as long as the module is being checked. Values do not: keep only terms and globals
	// in it, under a key of a type of your own, and let nothing in it change a count of steps.
	Memo map[any]any

	missing string // the first module that Std was asked for in vain
}

// Fact is something that a solver may use: a variable in scope, a given term, or what follows from those.
type Fact struct {
	Proof Proof // a *core.Var for a variable, a *core.Global for a lemma given by name
	Type  core.Value
	Given bool // it stands in the brackets of `by NAME […]`
}

// Goal is a type to find a term of. It is never changed: its methods return new goals.
type Goal struct {
	*Session
	// Env is the context, every value of which is a *core.Var. What the enclosing elims have
	// learnt of them is in the machine.
	Env *core.Env
	// Facts are the variables of Env that may be used, proofs or not, outermost first, and the
	// given terms. A recursive function that is being defined is not among them.
	Facts  []Fact
	Target core.Value
	// On is the variables named after the solver, as in `by induction xs`.
	On []*core.Var
}

// Failure says why a goal was not proved.
type Failure struct {
	Reason string // a clause in lower case, such as "the two sides are different polynomials"
	// Left is what was left to prove, if that is not the whole goal; Scope is what was learnt there.
	Left  *Goal
	Scope *core.Scope
	// Guesses are values for variables that may well refute the goal. They are tried first.
	Guesses  map[*core.Var]core.Value
	Atoms    []core.Value // terms that the solver could not see into
	Culprit  core.Value   // the type or term that Reason speaks of, if any; it makes sense in Scope
	Import   string       // a module whose import the solver needs
	Hints    []string     // further advice, a sentence each
	Warnings []string     // advice that holds even if the goal is false
	Spent    bool         // the steps ran out, so the goal may yet be within the solver's reach
}

// Fail returns a failure with g as what was left.
func (g *Goal) Fail(reason string) *Failure {
	return &Failure{Reason: reason, Left: g, Scope: g.M.Scope(), Import: g.missing}
}

// To returns the goal of proving target in the same context.
func (g *Goal) To(target core.Value) *Goal {
	next := *g
	next.Target = target
	return &next
}

// With returns g with further facts.
func (g *Goal) With(facts ...Fact) *Goal {
	next := *g
	next.Facts = append(slices.Clip(g.Facts), facts...)
	return &next
}

// Bind returns g with one more variable, which is also a fact. def may be nil.
func (g *Goal) Bind(name string, typ, def core.Value) (*Goal, *core.Var) {
	env, x := g.Env.Bind(name, typ, def)
	next := g.With(Fact{Proof: x, Type: typ})
	next.Env = env
	return next, x
}

// Intro returns the goal under the first binder of a function type, and the variable that it binds;
// or nil if the target does not compute to one. A Lam closes the proof again.
func (g *Goal) Intro() (*Goal, *core.Var) {
	pi, ok := g.M.Force(g.Target).(*core.PiVal)
	if !ok {
		return nil, nil
	}
	next, x := g.Bind(pi.Pi.Name, g.M.Eval(pi.Pi.Dom, pi.Env), nil)
	next.Target = g.M.Under(pi.Pi.Cod, pi.Env, x)
	return next, x
}

// Intros is Intro as often as it applies.
func (g *Goal) Intros() (*Goal, []*core.Var) {
	var vars []*core.Var
	for {
		next, x := g.Intro()
		if next == nil {
			return g, vars
		}
		g, vars = next, append(vars, x)
	}
}

// Try runs a solver on g for at most the given steps.
func (g *Goal) Try(steps int64, solve Func) (proof Proof, failure *Failure) {
	if !g.M.Within(steps, func() { proof, failure = solve(g) }) {
		failure = g.Fail("it gave up, having used all its steps")
		failure.Spent = true
		return nil, failure
	}
	return proof, failure
}

// Spend counts n steps of a solver's own work; one step stands for some tens of nanoseconds.
// When the steps of the innermost Try run out, it does not return.
func (s *Session) Spend(n int) {
	for range n {
		s.M.Tick()
	}
}

// Std returns a declaration of Std, as in Std("Std.Nat", "+"). If the module is not imported it
// returns nil, and later failures name the import.
func (s *Session) Std(module, name string) *core.Global {
	g := s.Global(module, name)
	if g == nil && s.missing == "" {
		s.missing = module
	}
	return g
}
