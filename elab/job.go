package elab

import (
	"delc/internal/core"
	"delc/internal/diag"
)

// tier orders the defaults, which are tried one at a time when nothing else makes progress.
type tier uint8

const (
	lenientTier   tier = iota // solve a metavariable although its context has changed
	reflTier                  // an implicit equation that holds is refl
	structureTier             // a function, a tuple or an elim goes ahead without its type
	numeralTier               // a numeral is a Nat
	ownTier                   // of several overloads, the file's own wins
	lastTier                  // rewrite in a goal that is not fully known
	tiers
	noDefault = tiers
)

// job is work that waits for metavariables.
type job struct {
	scope *core.Scope
	tier  tier
	// run reports whether the job is done; if not, it has named what it waits for through e.wait.
	// With force, it is to take its default.
	run func(force bool) bool
	// stuck reports a job that never got done. It may be nil.
	stuck func() bool

	done, woken, listed, running bool
}

// wait notes that the job in hand waits for n, if that is not nil.
func (e *elaborator) wait(n *meta) bool {
	if n != nil {
		e.waitFor = append(e.waitFor, n)
	}
	return n != nil
}

// suspend makes a job of work that has just found that it must wait.
func (e *elaborator) suspend(j *job) {
	j.scope = e.m.Scope()
	e.jobs = append(e.jobs, j)
	e.park(j)
}

func (e *elaborator) park(j *job) {
	for _, n := range e.waitFor {
		if n.Def == nil {
			n.waiters = append(n.waiters, j)
		} else if !j.woken {
			j.woken, e.woken = true, append(e.woken, j)
		}
	}
	e.waitFor = e.waitFor[:0]
	if j.tier != noDefault && !j.listed {
		j.listed, e.tiers[j.tier] = true, append(e.tiers[j.tier], j)
	}
}

// runJob leaves the machine in the scope of the job: the next one is seldom far from it.
func (e *elaborator) runJob(j *job, force bool) {
	if j.done || j.running {
		return
	}
	m := e.m
	m.Tick()
	origin, literal := e.origin, e.literal
	m.Enter(j.scope)
	j.running, e.literal = true, nil
	j.done = j.run(force)
	j.running = false
	if !j.done {
		j.listed = j.listed || force // a default is tried again only once something has changed
		e.park(j)
		j.listed = j.listed && !force
	}
	e.waitFor = e.waitFor[:0]
	e.origin, e.literal = origin, literal
}

// drain runs the jobs that have been woken.
func (e *elaborator) drain() {
	if len(e.woken) > 0 {
		defer e.m.Enter(e.m.Scope())
		e.runWoken()
	}
}

func (e *elaborator) runWoken() {
	for len(e.woken) > 0 {
		batch := e.woken
		e.woken = nil
		for _, j := range batch {
			j.woken = false
			e.runJob(j, false)
		}
	}
}

// applyDefaults runs jobs, taking defaults up to the given tier, until none makes progress.
func (e *elaborator) applyDefaults(last tier) {
	defer e.m.Enter(e.m.Scope())
	e.runWoken()
	for t := tier(0); t <= last; {
		if t == reflTier {
			e.offerRefl()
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

// postpone returns a placeholder for a term that has just found that it must wait.
// try returns the term, or nil to wait on; stuck reports it if it waits for ever.
func (e *elaborator) postpone(c context, span diag.Span, want core.Value, t tier,
	try func(force bool) core.Term, stuck func() bool) core.Term {
	n := e.newMeta(c, pendingMeta, "", span, want)
	e.suspend(&job{tier: t, stuck: stuck, run: func(force bool) bool {
		if n.term = try(force); n.term == nil {
			return false
		}
		e.assign(n, e.m.Lazy(n.term, c.env))
		return true
	}})
	return &n.hole
}

// whenKnown returns try's term, now or when it has stopped waiting. what names the term.
func (e *elaborator) whenKnown(c context, span diag.Span, want core.Value, t tier, what string,
	try func(force bool) core.Term) core.Term {
	if term := try(false); term != nil {
		return term
	}
	return e.postpone(c, span, want, t, try, func() bool {
		e.errorf(diag.Unsolved, span, "cannot infer the type of "+what, hint("give it, as in `(term : Type)`"))
		return true
	})
}

// settle finishes the work in hand, and reports whether that left a term without errors or gaps.
func (e *elaborator) settle() bool {
	e.applyDefaults(lastTier)
	e.reportGoals()
	if !e.failed {
		e.reportUnsolved()
	}
	e.metas, e.jobs, e.goals, e.undefs, e.unsolved = e.metas[:0], e.jobs[:0], nil, nil, 0
	return !e.failed
}
