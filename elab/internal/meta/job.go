package meta

import "delc/internal/core"

// Tier orders the defaults, which are tried one at a time when nothing else makes progress.
type Tier uint8

// The tiers, in the order in which they are tried.
const (
	forcedTier    Tier = iota // no default: what Deducer.Force finds
	InstanceTier              // an argument of a class's type is searched for
	LenientTier               // solve a metavariable although its context has changed
	reflTier                  // an implicit equation that holds is refl
	YieldTier                 // a name that yields gives way to another meaning
	StructureTier             // a function, a tuple or an elim goes ahead without its type
	NumeralTier               // a numeral is a Nat
	OwnTier                   // of several overloads, the file's own wins
	LastTier                  // rewrite in a goal that is not fully known
	GuessTier                 // what Deducer.Guess finds
	tiers
	NoDefault = tiers
)

// Job is work that waits for metavariables.
type Job struct {
	scope *core.Scope
	Tier  Tier
	// Run reports whether the job is done; if not, it has named what it waits for through Wait.
	// With force, it is to take its default.
	Run func(force bool) bool
	// Stuck explains a job that never got done, or reports false if it cannot. It may be nil.
	Stuck func() bool

	done, woken, listed, running, unseen bool
}

// Wait notes that the job in hand waits for n, if that is not nil.
func (e *State) Wait(n *Unknown) bool {
	if n != nil {
		e.waitFor = append(e.waitFor, n)
	}
	return n != nil
}

// Suspend makes a job of work that has just found that it must wait.
func (e *State) Suspend(j *Job) {
	j.scope, j.unseen = e.M.Scope(), e.unseen
	e.jobs = append(e.jobs, j)
	e.park(j)
}

func (e *State) park(j *Job) {
	for _, n := range e.waitFor {
		if n.Def == nil {
			n.waiters = append(n.waiters, j)
		} else if !j.woken {
			j.woken, e.woken = true, append(e.woken, j)
		}
	}
	e.waitFor = e.waitFor[:0]
	if j.Tier != NoDefault && !j.listed {
		j.listed, e.tiers[j.Tier] = true, append(e.tiers[j.Tier], j)
	}
}

// runJob leaves the machine in the scope of the job: the next one is seldom far from it.
func (e *State) runJob(j *Job, force bool) {
	if j.done || j.running {
		return
	}
	m := e.M
	m.Tick()
	origin, unseen := e.origin, e.unseen
	m.Enter(j.scope)
	j.running, e.unseen = true, j.unseen
	j.done = j.Run(force)
	j.running = false
	if !j.done {
		j.listed = j.listed || force // a default is tried again only once something has changed
		e.park(j)
		j.listed = j.listed && !force
	}
	e.waitFor = e.waitFor[:0]
	e.origin, e.unseen = origin, unseen
}

// drain runs the jobs that have been woken.
func (e *State) drain() {
	if len(e.woken) > 0 {
		defer e.M.Enter(e.M.Scope())
		e.runWoken()
	}
}

func (e *State) runWoken() {
	for len(e.woken) > 0 {
		batch := e.woken
		e.woken = nil
		for _, j := range batch {
			j.woken = false
			e.runJob(j, false)
		}
	}
}

// ApplyDefaults runs jobs, taking defaults up to the given tier, until none makes progress.
func (e *State) ApplyDefaults(last Tier) {
	if e.unsolved == 0 && len(e.jobs) == 0 {
		e.implicits = e.implicits[:0]
		return
	}
	defer e.M.Enter(e.M.Scope())
	e.runWoken()
	for t := Tier(0); t <= last; {
		if t == reflTier {
			e.offerRefl()
		}
		if e.unsolved > 0 && (t == forcedTier && e.Deducer.Force() || t == InstanceTier && e.Seeker.Seek(e.metas) || t == GuessTier && e.Deducer.Guess()) {
			e.runWoken()
			t = 0
			continue
		}
		if len(e.tiers[t]) == 0 {
			t++
			continue
		}
		j := e.tiers[t][0]
		e.tiers[t], j.listed = e.tiers[t][1:], false
		if !j.done {
			e.runJob(j, true)
			e.runWoken()
			t = 0
		}
	}
}

// Postpone returns a placeholder for a term that has just found that it must wait.
// try returns the term, or nil to wait on; stuck reports it if it waits for ever.
func (e *State) Postpone(c Context, span Span, want core.Value, t Tier,
	try func(force bool) core.Term, stuck func() bool) core.Term {
	n := e.NewUnknown(c, Pending, "", span, want)
	e.Suspend(&Job{Tier: t, Stuck: stuck, Run: func(force bool) bool {
		if n.term = try(force); n.term == nil {
			return false
		}
		e.assign(n, e.M.Lazy(n.term, c.Env))
		return true
	}})
	return &n.Hole
}
