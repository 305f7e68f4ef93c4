// Package refute looks for small values that make a goal's hypotheses true and the goal false.
//
// It works by narrowing: a proposition is computed until it waits for a variable, and only then is that
// variable given a constructor, with new variables for the fields. So one computation rules out all values that
// begin alike. Indices are unified by the kernel's own rule. Whatever it reports was checked by computing; what
// cannot be settled so, such as a hypothesis about all numbers, gives no counterexample.
package refute

import (
	"math/rand/v2"
	"slices"

	"delc/elab/internal/solver"
	"delc/internal/core"
)

// Counterexample is values that refute a goal.
type Counterexample struct {
	// Vars are the variables that matter, outermost first. They have their values while the machine is in Scope.
	// There are none if the goal is false as it stands.
	Vars  []*core.Var
	Scope *core.Scope
	Env   *core.Env // the context of the goal, with the variables that its target binds
}

// search holds the state of one call of Find.
type search struct {
	*solver.Session
	env    *core.Env // grows with the variables that are made, since unification goes by their depth
	goal   *solver.Goal
	start  *core.Scope // what the goal itself has learnt
	glance int64       // the steps that one proposition may take
	size   int         // the bound on the size of the values, in this round
	cut    bool        // the bound has kept something from being tried
	found  *Counterexample

	random   *rand.Rand         // if not nil, it chooses the order in which values are tried
	carriers map[*core.Var]bool // see carries
}

// Find returns a counterexample, or nil if it meets none within the given steps.
// The hypotheses are those facts of g that are variables; the others follow from them.
func Find(g *solver.Goal, steps int64) *Counterexample { return FindFrom(g, steps, nil) }

// FindFrom is Find that first tries the given values. They may be for the variables that the target binds,
// as another call of Intros has made them.
func FindFrom(g *solver.Goal, steps int64, guesses map[*core.Var]core.Value) *Counterexample {
	const glances = 8
	s := &search{Session: g.Session, start: g.M.Scope(), glance: steps / glances}
	defer g.M.Enter(g.M.Scope())
	g.M.Within(steps, func() {
		s.goal, _ = g.Intros()
		s.env = s.goal.Env
		var conditions []condition
		for _, f := range s.goal.Facts {
			if x, ok := f.Proof.(*core.Var); ok && x.Def == nil {
				conditions = append(conditions, condition{x.Type, true})
			}
		}
		conditions = append(conditions, condition{typ: s.goal.Target})
		if len(guesses) > 0 {
			g.M.Within(steps/2, func() { s.guess(conditions, guesses) })
		}
		s.deepen(conditions)
	})
	return s.found
}

func (s *search) guess(conditions []condition, guesses map[*core.Var]core.Value) {
	// A solver may have unfolded 65536 * x into a long sum. A fresh copy multiplies at once when x is known.
	conditions = slices.Clone(conditions)
	for i, c := range conditions {
		conditions[i].typ = s.M.Eval(s.goal.Term(c.typ), s.env)
	}
	outer := s.M.Scope()
	s.M.Branch()
	for x, v := range guesses {
		if i := s.goal.Env.Len() - 1 - int(x.Depth); x.Depth >= 0 && i >= 0 {
			if own := s.goal.Env.At(core.Index(i)).(*core.Var); own.Def == nil && own.Name == x.Name {
				s.M.Learn(own, v)
			}
		}
	}
	s.deepen(conditions)
	s.M.Enter(outer)
}

// deepen tries ever larger values, so that the first counterexample is about the smallest.
func (s *search) deepen(conditions []condition) {
	s.env = s.goal.Env
	for s.size, s.cut = 0, true; s.cut && s.found == nil; s.size += 1 + s.size/6 {
		s.cut = false
		s.refute(conditions, s.size)
	}
}

// refute reports whether the conditions can be met by values of at most the size room.
func (s *search) refute(conditions []condition, room int) bool {
	left, v := s.check(conditions, func(c condition) (v verdict) {
		env := s.env
		if s.M.Within(s.glance, func() { v = s.truth(c.typ, s.size+innerRoom) }) {
			return v
		}
		s.env = env
		return verdict{}
	})
	switch {
	case v.is == yes:
		s.found = &Counterexample{Vars: s.relevant(), Scope: s.M.Scope(), Env: s.goal.Env}
		s.fill(s.found.Vars, fillRoom, func() verdict { s.found.Scope = s.M.Scope(); return verdict{is: yes} })
		return true
	case v.on == nil:
		return false
	}
	return s.narrow(v, room, func(fields []*core.Var, room int) verdict {
		return decided(s.refute(inhabited(left, fields), room))
	}).is == yes
}

const (
	innerRoom = 8  // how much larger the values of a quantifier may be than those of the goal
	fillRoom  = 32 // the size of the values for variables that the goal never looked at
)

// fill gives values to the open variables among vars, until then says yes.
func (s *search) fill(vars []*core.Var, room int, then func() verdict) verdict {
	for i, x := range vars {
		if x.Def == nil {
			return s.narrow(verdict{on: x}, room, func(fields []*core.Var, room int) verdict {
				return s.fill(slices.Concat(fields, vars[i:]), room, then)
			})
		}
		if parts := s.Variables(x.Def); len(parts) > 0 {
			return s.fill(slices.Concat(parts, vars[i+1:]), room, then)
		}
	}
	return then()
}

// relevant returns the variables that the target or the type of another variable mentions.
func (s *search) relevant() (vars []*core.Var) {
	defer s.M.Enter(s.M.Scope())
	s.M.Enter(s.start)
	mentioned := s.Variables(s.goal.Target)
	for _, f := range s.goal.Facts {
		if _, ok := f.Proof.(*core.Var); ok {
			mentioned = append(mentioned, s.Variables(f.Type)...)
		}
	}
	for i := core.Index(s.goal.Env.Len() - 1); i >= 0; i-- {
		if x := s.goal.Env.At(i).(*core.Var); slices.Contains(mentioned, x) && x.Type != core.Value(core.LevelType) {
			vars = append(vars, x)
		}
	}
	return vars
}
