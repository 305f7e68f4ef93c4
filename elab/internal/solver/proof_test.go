package solver

import (
	"reflect"
	"testing"

	"delc/internal/core"
)

// variablesOnly is a host that reads back nothing but variables.
type variablesOnly struct{ Host }

func (variablesOnly) Quote(env *core.Env, v core.Value) core.Term {
	return core.Index(env.Len() - 1 - int(v.(*core.Var).Depth))
}

func emptyGoal() *Goal {
	return &Goal{Session: &Session{Host: variablesOnly{}, M: core.NewMachine(1<<20, nil)}}
}

func TestAProofMovesUnderBindersAsItIs(t *testing.T) {
	g, f := emptyGoal().Bind("f", nil, nil)
	_, x := g.Bind("x", nil, nil)
	_, y := g.Bind("y", nil, nil)
	call := Lambda([]*core.Var{x}, Apply(f, x))
	got := g.Term(Apply(f, call, Lambda([]*core.Var{y}, call)))
	written := func(f core.Index) core.Term {
		return &core.Lam{Name: "x", Body: &core.App{Fun: f, Args: []core.Term{core.Index(0)}}}
	}
	want := &core.App{Fun: core.Index(0), Args: []core.Term{written(1), &core.Lam{Name: "y", Body: written(2)}}}
	if !reflect.DeepEqual(got, core.Term(want)) || x.Depth != 1 {
		t.Errorf("got %#v, and x has the depth %d", got, x.Depth)
	}
}

func TestTryEndsASolverThatSpendsItsSteps(t *testing.T) {
	g := emptyGoal()
	for steps, wantSpent := range map[int]bool{10: false, 1000: true} {
		_, failure := g.Try(100, func(g *Goal) (Proof, *Failure) { g.Spend(steps); return Refl(), nil })
		if spent := failure != nil && failure.Spent; spent != wantSpent {
			t.Errorf("after %d steps of 100: %+v", steps, failure)
		}
	}
}
