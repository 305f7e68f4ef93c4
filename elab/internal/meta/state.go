// Package meta holds what is not known yet in a declaration, and finds it out: unknowns,
// unification, jobs that wait for solutions, and reading values back as terms.
//
// Its interface is State. A caller makes unknowns (NewUnknown), states equations (Unify), puts
// off what cannot go on (Postpone), takes the defaults (ApplyDefaults), and collects the
// finished term (Zonk). It knows no syntax and words no error: the source of an unknown or
// of an equation is an opaque value, which comes back in a Failure.
package meta

import (
	"sync"
	"sync/atomic"

	"delc/elab/internal/meta/ending"
	"delc/elab/internal/meta/level"
	"delc/elab/internal/meta/locals"
	"delc/elab/internal/meta/look"
	"delc/elab/internal/meta/made"
	"delc/elab/internal/slab"
	"delc/internal/core"
	"delc/internal/core/closed"
	"delc/internal/strictness"
	"delc/kernel"
)

// State is the unknowns of the declaration in hand, and the machine that computes with them.
type State struct {
	look.Viewer
	// OnFailure is told of what goes wrong, at once. It may panic to end the attempt.
	OnFailure func(Failure)
	Deducer   Deducer
	Seeker    Seeker

	Endings ending.Table
	Attempt
	*memory
	reader   quoter                    // for the solutions of a finished declaration
	sites    map[core.Term]kernel.Site // of finished declarations, found on demand
	surveyed map[*core.Global]bool
}

// Attempt is the state of one try at one declaration.
type Attempt struct {
	// Hasty leaves costly comparisons and the levels of solutions to the kernel alone.
	// At any error the attempt is dropped, and made again with care.
	Hasty   bool
	Assumed bool // a comparison was left to the kernel
	unseen  bool // see Unseen
	Copied  bool // the term of one case stands in another

	Decl   *core.Global       // the declaration in hand
	Group  []*core.Global     // it, and those that are mutual with it
	Selves map[*core.Var]bool // the variables that stand for local recursive functions

	embedded bool // an elim, a fix or an unsolved metavariable has been read back

	metas                               []*Unknown
	implicits                           []*Unknown // those not yet offered refl
	unsolved, unsolvedLevels, solutions int
	stamp                               int32
	origin                              Origin
	jobs                                []*Job
	woken                               []*Job
	tiers                               [tiers][]*Job
	waitFor                             []*Unknown
	underLets, underTerms               locals.Floor
	levels                              level.Compactor

	unvetted  []*Unknown // held, and solved without a scope check
	untracked bool       // the first of them has failed one

	ownSites map[core.Term]*site
	unplaced []func() // see PlaceLater
	fixes    map[*core.Fix]*localFix
	frozen   map[*core.FixVal]bool
}

// memory is the storage of what does not outlive its declaration.
type memory struct {
	slab   slab.Of[Unknown]
	named  slab.Of[Local]
	places slab.Of[site]
	Made   made.Terms // these last
}

// spareMemory passes memory from a finished State to a new one, so that a small module allocates little.
var spareMemory = sync.Pool{New: func() any { return new(memory) }}

// New returns a State whose machine may take fuel steps in each attempt. stop may be nil.
func New(fuel int64, stop *atomic.Bool) *State {
	e := &State{Viewer: look.Viewer{M: core.NewMachine(fuel, stop)}, memory: spareMemory.Get().(*memory)}
	e.M.Solver, e.M.Frozen = e, e.isFrozen
	closed.Attach(e.M, strictness.New)
	return e
}

// Release ends the use of e, and of all its values.
func (e *State) Release() {
	e.M.Release()
	e.Made = made.Terms{} // a batch that two modules shared would keep all earlier terms alive
	spareMemory.Put(e.memory)
	e.memory = nil
}

// sitesWorthClearing bounds the map that Begin reuses: clearing one takes as long as it has ever been large.
const sitesWorthClearing = 64

// Begin starts an attempt. With recycle, nothing of the last one may be in use any more.
func (e *State) Begin(hasty, recycle bool) {
	e.M.Recycle = recycle
	if e.M.Begin(); recycle {
		e.slab.Reset()
		e.named.Reset()
		e.places.Reset()
	}
	e.Deducer.Forget()
	e.Seeker.Forget()
	e.sites, e.surveyed = nil, nil
	if len(e.ownSites) > sitesWorthClearing {
		e.ownSites = nil
	}
	clear(e.ownSites)
	e.Attempt = Attempt{Hasty: hasty, metas: e.metas[:0], jobs: e.jobs[:0], ownSites: e.ownSites, implicits: e.implicits[:0],
		unvetted: e.unvetted[:0]}
}

// Glance is the number of steps that a question may take whose answer is only a convenience.
const Glance = look.Glance

// The depths of variables that are in no context. The evaluator has one more of its own, for branches.
const (
	noContext = -1         // an unknown, or a variable that is made to look under a binder
	boundVar  = look.Bound // the same, made by Parts, so that a scope check lets it pass
	wildcard  = -4         // see Wildcard
)
