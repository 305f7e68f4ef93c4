package meta

// offerRefl makes a job of each implicit argument that is still unsolved, which few are.
func (e *State) offerRefl() {
	for _, n := range e.implicits {
		if n.Remainder().Def == nil {
			e.M.Enter(n.Scope)
			e.Suspend(&Job{Tier: reflTier, Run: func(force bool) bool {
				e.unseen = n.Unseen
				return n.Remainder().Def != nil || force && e.Deducer.DefaultToRefl(n)
			}})
		}
	}
	e.implicits = e.implicits[:0]
}
