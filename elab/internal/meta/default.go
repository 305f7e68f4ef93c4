package meta

import "delc/internal/core"

// offerRefl makes a job of each implicit argument that is still unsolved, which few are.
func (e *State) offerRefl() {
	for _, n := range e.implicits {
		if n.Remainder().Def == nil {
			e.M.Enter(n.Scope)
			e.Suspend(&Job{Tier: reflTier, Run: func(force bool) bool { return n.Remainder().Def != nil || force && e.defaultToRefl(n) }})
		}
	}
	e.implicits = e.implicits[:0]
}

// defaultToRefl solves an implicit equation that holds by computation. It reports whether that is decided.
func (e *State) defaultToRefl(n *Unknown) bool {
	typ := e.M.Force(n.Type)
	data, args := Datatype(typ)
	if data != core.Eq {
		return !e.Wait(Blocker(typ))
	}
	return e.M.Conv(args[1], args[2]) && e.SolveConstant(n, ReflTerm) || !e.Wait(e.UnsolvedIn(args[1:]...))
}
