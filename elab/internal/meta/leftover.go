package meta

import "slices"

// Unsolved returns the unknowns that have no solution, oldest first, as they were before pruning.
func (e *State) Unsolved() (left []*Unknown) {
	for _, n := range e.metas {
		if n.Def == nil && n.Kind != Broken {
			left = append(left, n.Original())
		}
	}
	return left
}

// Open returns those of Unsolved that unification could have solved.
func (e *State) Open() []*Unknown {
	return slices.DeleteFunc(e.Unsolved(), func(n *Unknown) bool { return !n.Solvable() })
}

// AnyUnsolved reports whether an unknown of any kind lacks its solution.
func (e *State) AnyUnsolved() bool { return e.unsolved > 0 }

// Finished reports whether nothing is unsolved, and no job is left that would have something to say.
func (e *State) Finished() bool {
	return e.unsolved == 0 && !slices.ContainsFunc(e.jobs, func(j *Job) bool { return !j.done && j.Stuck != nil })
}

// BlameStuck has the first waiting job of one of these tiers that can explain itself do so.
// It reports whether there was one, and leaves the machine in that job's scope.
func (e *State) BlameStuck(tiers ...Tier) bool {
	return slices.ContainsFunc(e.jobs, func(j *Job) bool {
		if j.done || j.Stuck == nil || !slices.Contains(tiers, j.Tier) {
			return false
		}
		e.M.Enter(j.scope)
		return j.Stuck()
	})
}

// Oldest returns the first unknown of the work in hand. There must be one.
func (e *State) Oldest() *Unknown { return e.metas[0] }

// Forget lets go of the unknowns and jobs of the work in hand, so that the next part of the declaration starts afresh.
func (e *State) Forget() {
	e.metas, e.jobs, e.unsolved = e.metas[:0], e.jobs[:0], 0
	e.Deducer.Forget()
	e.Seeker.Forget()
}
