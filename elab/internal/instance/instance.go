// Package instance searches for a value of a class: among the variables of a context, then among the
// declarations that are marked as instances, and among the superclasses of both.
//
// Its interface is Searcher. A goal has no unknowns, and a search solves none. Each goal is worked on
// once, so a diamond costs its size, and a goal that needs itself fails. The package knows no syntax
// and words no error: what went wrong comes back in an Outcome.
package instance

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/scope"
	"delc/internal/core"
)

// Searcher searches on the machine of a State. It lasts as long as the module is being checked.
type Searcher struct {
	state *meta.State
	m     *core.Machine
	index index
}

// New returns a Searcher for the values of state, which sees the instances of top.
func New(state *meta.State, top *scope.Scope) *Searcher {
	return &Searcher{state: state, m: state.M, index: index{classes: classes{top: top}}}
}

// Outcome is what came of a search.
type Outcome struct {
	// Value is the instance, or nil if there is none, or more than one.
	Value core.Value
	Used  []*core.Global // the declared instances that Value is made of

	// Chain is set if Value is nil. It leads from the goal, each step a premise of the last, to the one at fault.
	Chain   []core.Value
	Trouble Trouble
	Rivals  [2]core.Value // if it is Ambiguous
}

// Trouble is what is wrong with the last goal of a Chain.
type Trouble uint8

// The troubles.
const (
	Missing    Trouble = iota // no instance has that type
	Circular                  // it needs itself
	Ambiguous                 // two instances have it, and differ
	Endless                   // the search gave up: this is no verdict
	Unreadable                // FindAmong would have had to read a term back; there is no Chain
)

// The bounds of one search. Comparing the instances that it has found is computation like any other, and is not bounded here.
const (
	mostGoals = 10_000
	mostSteps = 1_000_000
)

// Find searches for a value of the type goal, in the context env.
func (s *Searcher) Find(env *core.Env, goal core.Value) Outcome {
	return s.find(&search{Searcher: s}, env, goal)
}

// FindAmong is Find for a printer, whose goal may mention variables that are in no context. Those in bound count as innermost.
func (s *Searcher) FindAmong(env *core.Env, bound []*core.Var, goal core.Value) Outcome {
	for _, x := range bound {
		env = env.Push(x)
	}
	return s.find(&search{Searcher: s, loose: true}, env, goal)
}

func (s *Searcher) find(x *search, env *core.Env, goal core.Value) Outcome {
	x.hashes, x.deadline, x.wild = map[core.Value]uint64{}, s.m.Steps()+mostSteps, core.Occurrence{M: s.m, Wanted: isWild}
	var root *node
	finished := s.m.Within(mostSteps, func() { root = x.solve(x.outermost(env), goal) })
	if x.unreadable {
		return Outcome{Trouble: Unreadable}
	}
	if !finished || x.givenUp {
		return Outcome{Chain: goalsOf(x.stack), Trouble: Endless}
	}
	if root.value == nil {
		return root.failure()
	}
	v := verdict{m: s.m, seen: map[*node]bool{}}
	if !v.agrees(root) {
		slices.Reverse(v.Chain)
		return Outcome{Chain: v.Chain, Trouble: Ambiguous, Rivals: v.Rivals}
	}
	return Outcome{Value: root.value, Used: v.Used}
}

func goalsOf(nodes []*node) []core.Value {
	goals := make([]core.Value, len(nodes))
	for i, n := range nodes {
		goals[i] = n.goal
	}
	return goals
}

// failure follows the causes of a goal that has no value.
func (n *node) failure() (o Outcome) {
	seen := map[*node]bool{}
	for ; n != nil && o.Trouble == Missing; n = n.cause {
		if o.Chain = append(o.Chain, n.goal); seen[n] {
			o.Trouble = Circular
		}
		seen[n] = true
	}
	return o
}

// verdict compares the answers to each goal that a finished search rests on.
type verdict struct {
	Outcome
	m    *core.Machine
	seen map[*node]bool
}

func (v *verdict) agrees(n *node) bool {
	if v.seen[n] {
		return true
	}
	v.seen[n] = true
	for i, a := range n.answers {
		if i == 0 && a.instance != nil {
			v.Used = append(v.Used, a.instance)
		}
		agreed := !slices.ContainsFunc(a.premises, func(premise *node) bool { return !v.agrees(premise) })
		if agreed && !v.m.Conv(n.answers[0].value, a.value) {
			agreed, v.Rivals = false, [2]core.Value{n.answers[0].value, a.value}
		}
		if !agreed {
			v.Chain = append(v.Chain, n.goal)
			return false
		}
	}
	return true
}
