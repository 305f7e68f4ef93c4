package core

import (
	"math"
	"sync/atomic"
)

// MaxDepth bounds the nesting of evaluation, conversion and checking together.
const MaxDepth = 5_000_000

const (
	stackSegment = 1 << 12 // levels of nesting on one goroutine's stack
	pollInterval = 1 << 14
	never        = math.MaxInt64
)

// Limit is the panic of a Machine that ran out of something. It is never a verdict.
type Limit string

// The limits.
const (
	OutOfFuel  Limit = "it takes more steps than the fuel allows"
	TooDeep    Limit = "its evaluation nests too deeply"
	TooLarge   Limit = "it needs a numeral of more than 2^26 bits"
	Stopped    Limit = "it was interrupted"
	pastBudget Limit = "it takes more steps than one attempt may"
)

// Solver is how the elaborator extends a Machine with metavariables. The kernel has none.
type Solver interface {
	// Hole returns the value of h in env.
	Hole(h *Hole, env *Env) Value
	// Flexible reports whether an opened value is an unsolved metavariable, perhaps applied.
	Flexible(v Value) bool
	// Instantiate returns the solution of meta, with env for its context.
	Instantiate(meta *Var, env *Env) Value
	// Equate solves or postpones an equation that waits for a metavariable,
	// and reports false if it cannot hold.
	Equate(a, b Value) bool
}

// Machine evaluates and compares values, on one goroutine at a time.
type Machine struct {
	Fuel       int64
	Stop       func() bool
	Solver     Solver
	SealedOnly bool               // only what the kernel has accepted unfolds
	SeeThrough bool               // theorems unfold
	Frozen     func(*FixVal) bool // if not nil, says which fixes may not unfold yet
	Recycle    bool               // no value is used after the next Begin, so its memory may be
	Unfolded   map[*Global]int64  // if not nil, counts unfoldings
	// Second, if not nil, is an evaluator for long computations. It returns what a computes to, as a list of one; or, if b is
	// not nil, two lists of parts that are equal just if a and b are. If it gives up, as is nil.
	Second func(a, b Value) (as, bs []Value, calls int64)
	Thresholds

	steps, nextPoll, deadline int64
	excused                   int64 // steps that the evaluator in hand does not pay for
	long                      int64 // steps after which a computation is offered to Second
	wasted                    int64 // steps spent on speculation that failed
	depth                     int
	speculating, solving      bool
	opened                    *opening
	doubts                    int            // how many comparisons have failed where rule Same might yet succeed
	apart                     map[trial]bool // not nil in a thorough comparison: what has failed in it
	equal                     map[[2]Value]finding

	scope  *Scope
	active []bool // by Scope id
	used   int32  // the innermost Scope that the computation in hand has relied on

	pools     pools
	onTrial   *Global // unfolds though unsealed, and without its Fast claim
	constants map[*Global]*Call
	walks     map[walk][]Telescope
	free      map[Term]*freeNames
	asFix     map[*Global]*Fix
}

// NewMachine returns a machine that may take fuel steps after each Begin. stop may be nil.
func NewMachine(fuel int64, stop *atomic.Bool) *Machine {
	m := &Machine{Fuel: fuel, active: []bool{true}, deadline: never, Thresholds: usual()}
	if m.long = m.Long; stop != nil {
		m.Stop = stop.Load
	}
	return m
}

// Begin starts on a declaration, with full fuel and nothing learnt.
func (m *Machine) Begin() {
	m.Enter(nil)
	if m.pools.open = false; m.Recycle {
		m.pools.reset()
	}
	m.steps, m.nextPoll, m.deadline, m.wasted = 0, 0, never, 0
	m.free, m.apart, m.walks, m.excused, m.long = nil, nil, nil, 0, m.Long
	m.depth, m.speculating, m.opened, m.equal, m.onTrial = 0, false, nil, nil, nil
}

// Steps returns the steps taken since Begin.
func (m *Machine) Steps() int64 { return m.steps }

// Tick takes one step.
func (m *Machine) Tick() {
	if m.steps++; m.steps >= m.nextPoll {
		m.poll()
	}
}

func (m *Machine) poll() {
	switch {
	case m.steps-m.excused > m.Fuel:
		panic(OutOfFuel)
	case m.Stop != nil && m.Stop():
		panic(Stopped)
	case m.steps > m.deadline:
		panic(pastBudget)
	}
	m.nextPoll = m.steps + min(pollInterval, m.Fuel-(m.steps-m.excused), m.deadline-m.steps)
}

// Within runs f, and abandons it if it takes more than the given steps.
// Only finished computations are cached, so an abandoned one leaves no trace but those.
func (m *Machine) Within(steps int64, f func()) (finished bool) {
	deadline, depth, used, scope := m.deadline, m.depth, m.used, m.scope
	speculating, opened, solving, apart := m.speculating, m.opened, m.solving, m.apart
	m.deadline = min(deadline, m.steps+steps)
	m.nextPoll = min(m.nextPoll, m.deadline)
	defer func() {
		m.deadline, m.depth, m.used = deadline, depth, max(used, m.used)
		m.speculating, m.opened, m.solving, m.apart = speculating, opened, solving, apart
		if !finished {
			// What the abandoned steps relied on went with their frames, so it may be all that is learnt.
			m.Enter(scope)
			m.used, m.nextPoll = scope.number(), 0
			if r := recover(); r != pastBudget {
				panic(r)
			}
		}
	}()
	f()
	return true
}

// Descend counts one level of recursion, until Ascend. If it returns true,
// the caller must go on through OnNewStack: Go cannot recover from a stack overflow.
func (m *Machine) Descend() bool {
	m.depth++
	if m.depth > MaxDepth {
		panic(TooDeep)
	}
	return m.depth%stackSegment == 0
}

// Ascend ends a Descend.
func (m *Machine) Ascend() { m.depth-- }

// Nested returns f(t, a, b), which counts as one level of recursion.
func Nested[T, A, B, R any](m *Machine, f func(T, A, B) R, t T, a A, b B) (result R) {
	if m.Descend() {
		result = OnNewStack(func() R { return f(t, a, b) })
	} else {
		result = f(t, a, b)
	}
	m.Ascend()
	return result
}

// OnNewStack returns f(), computed on another goroutine. A panic is passed on.
func OnNewStack[T any](f func() T) (result T) {
	done := make(chan any)
	go func() {
		defer func() { done <- recover() }()
		result = f()
	}()
	if r := <-done; r != nil {
		panic(r)
	}
	return result
}

// Scope is what the enclosing branches of elims have learnt. The nil Scope is nothing.
// Learning x := t sets x.Def, so it costs nothing for the rest of the context; caches that
// relied on it carry the Scope's id, and lapse when it is left.
type Scope struct {
	Parent *Scope
	Learnt []Equation
	id     int32
}

// Equation says that X is V.
type Equation struct {
	X *Var
	V Value
}

// number returns the id of s, which is 0 for the nil Scope.
func (s *Scope) number() int32 {
	if s == nil {
		return 0
	}
	return s.id
}

// Put stores in a map, which it makes if need be: most declarations never need theirs.
func Put[K comparable, V any](cache *map[K]V, key K, v V) {
	if *cache == nil {
		*cache = map[K]V{}
	}
	(*cache)[key] = v
}

// Scope returns the current scope.
func (m *Machine) Scope() *Scope { return m.scope }

// Branch enters a new scope inside the current one.
func (m *Machine) Branch() {
	m.scope = &Scope{Parent: m.scope, id: int32(len(m.active))}
	m.active = append(m.active, true)
}

// Learn records x := v in the current scope, which is not nil. x has no Def.
func (m *Machine) Learn(x *Var, v Value) {
	m.scope.Learnt = append(m.scope.Learnt, Equation{x, v})
	x.Def, x.scope = v, m.scope.id
}

// Learnt reports whether x has its Def from an elim.
func (x *Var) Learnt() bool { return x.Def != nil && x.scope != 0 }

// Enter makes s the current scope. An inner scope always has the greater id.
func (m *Machine) Enter(s *Scope) {
	switch {
	case s == m.scope:
	case s != nil && !m.active[s.id]:
		m.Enter(s.Parent)
		for _, eq := range s.Learnt {
			eq.X.Def, eq.X.scope = eq.V, s.id
		}
		m.scope, m.active[s.id] = s, true
	default:
		for ; m.scope != s; m.scope = m.scope.Parent {
			for _, eq := range m.scope.Learnt {
				eq.X.Def, eq.X.scope = nil, 0
			}
			m.active[m.scope.id] = false
		}
	}
}
