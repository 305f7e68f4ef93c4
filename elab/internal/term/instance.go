package term

import (
	"slices"

	"delc/elab/internal/instance"
	"delc/elab/internal/meta"
	"delc/internal/core"
)

// An argument of a class's type is searched for once its type is known, and unification has had its turn. If the
// rest of the function's type does not mention it, that is at the end of the call; otherwise, once nothing else moves.

// seeker implements meta.Seeker.
type seeker struct {
	e        *Elaborator
	seen     int             // how many unknowns Seek has looked at
	families []*meta.Unknown // the unknown functions that the types of instances wait for
}

func (s *seeker) Forget() { s.seen, s.families = 0, nil }

func (s *seeker) IsClass(record *core.Global) bool { return s.e.Instances.IsClass(record) }

// Identify also reads the two types as they were written, before a known instance was computed away.
func (s *seeker) Identify(a, b core.Value, from meta.Origin) bool {
	return s.e.Instances.Identify(a, b) || from.Found != nil && s.e.Instances.Identify(from.Found, from.Want)
}

func (s *seeker) Seek(unknowns []*meta.Unknown) bool {
	e := s.e
	for _, n := range unknowns[s.seen:] {
		if n.Family { // it may be what pruning has left of one
			s.families = append(s.families, n)
		}
		if n.Def == nil && n.Kind <= meta.Blank && n.Type != nil && n.Type != core.Value(core.LevelType) {
			e.M.Enter(n.Scope)
			e.seek(n, false)
		}
	}
	s.seen = len(unknowns)
	s.families = slices.DeleteFunc(s.families, func(n *meta.Unknown) bool { return n.Def != nil })
	return len(s.families) > 0 && e.Deducer.GuessFamily(s.families)
}

// expectInstance notes that n, the argument of a call for the binder pi, is of a class's type.
func (e *Elaborator) expectInstance(s *spine, pi *core.Pi, n *meta.Unknown) {
	if e.awaitFamilies(n.Type); !slices.Contains(e.M.Free(pi.Cod), 0) {
		s.instances = append(s.instances, n)
	}
}

// bindsInstance reports whether a binder is written with a class as its type.
func (e *Elaborator) bindsInstance(pi *core.Pi) bool {
	head := pi.Dom
	if app, ok := head.(*core.App); ok {
		head = app.Fun
	}
	g, ok := head.(*core.Global)
	return ok && e.Instances.IsClass(g)
}

// seek has n searched for, if its type is a class or turns out to be one; with eager, as soon as that type is known.
func (e *Elaborator) seek(n *meta.Unknown, eager bool) {
	run := func(force bool) bool {
		if f := e.AsFlex(&n.Var); f.Unknown == nil || f.Kind > meta.Blank {
			return true
		}
		if class, blocker := e.Instances.ClassOf(n.Type); class == nil {
			return !e.Wait(blocker)
		}
		if e.Wait(e.UnsolvedIn(n.Type)) {
			e.awaitFamilies(n.Type)
			return false
		}
		if force || eager {
			e.supply(n)
		}
		return force || eager
	}
	if !run(false) {
		e.Suspend(&meta.Job{Tier: meta.InstanceTier, Run: run})
	}
}

func (e *Elaborator) awaitFamilies(typ core.Value) {
	s := e.Seeker.(*seeker)
	for _, n := range e.UnknownsIn(typ) {
		if _, family := e.M.Open(n.Type).(*core.PiVal); family && !n.Family {
			n.Family, s.families = true, append(s.families, n)
		}
	}
}

// supply solves n, whose type is known, by a search.
func (e *Elaborator) supply(n *meta.Unknown) {
	c := n.Context()
	found := e.FindInstance(c.Env, n.Type)
	if found.Value != nil {
		e.Unify(c, n.Source, &n.Var, found.Value)
		return
	}
	e.Fail()
	excused := found.Trouble <= instance.Circular && (e.Scope.Partial || e.Scope.LacksInstance || e.MentionsFailure(n.Type))
	if e.AsFlex(&n.Var).Kind = meta.Broken; !excused && e.Once(missing(e.Show(c, n.Type))) {
		e.Report(e.InstanceError(c, n.At, found))
	}
}

// missing is a type whose instance a declaration lacks. That is said once, however many operators need it.
type missing string
