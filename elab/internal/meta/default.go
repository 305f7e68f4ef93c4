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
	if e.PresumeOnlyValue(n) {
		return true
	}
	typ := e.M.Force(n.Type)
	data, args := Datatype(typ)
	if data != core.Eq {
		return !e.Wait(Blocker(typ))
	}
	holds := true
	if compare := func() { holds = e.M.Conv(args[1], args[2]) }; !e.Quickly(compare) {
		if e.UnknownsIn(args[1:]...) != nil {
			compare()
		} else {
			e.Assumed = true
		}
	}
	return holds && e.SolveConstant(n, ReflTerm) || !e.Wait(e.UnsolvedIn(args[1:]...))
}

// PresumeOnlyValue solves n, whose type is costly and can have but one value, by that value; and reports whether it has.
func (e *State) PresumeOnlyValue(n *Unknown) bool {
	con := e.Endings.OnlyValue(e.M, e.M.Open(n.Type))
	presumed := con != nil && e.Hasty && e.UnknownsIn(n.Type) == nil && e.Costly(n.Type) && e.SolveConstant(n, &core.Con{Con: con})
	e.Assumed = e.Assumed || presumed
	return presumed
}
