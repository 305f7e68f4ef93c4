package trial_test

import (
	"testing"

	"delc/elab/internal/elabtest"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/trial"
	"delc/internal/core"
)

const steps = 10_000

func TestUndoingForgetsSolutionsAndWhatFollowedFromThem(t *testing.T) {
	p := elabtest.In(t, "")
	try, x := trial.On(p.State), meta.Wildcard(core.Nat)
	sum := core.Apply(p.Value("(+)"), x, x)
	for _, n := range [][2]string{{"1", "2"}, {"3", "6"}} {
		value, want := p.Value(n[0]), p.Value(n[1])
		if !try.Undoing(func() bool { return try.Unify(x, value, steps) && p.M.Conv(sum, want) }) {
			t.Errorf("with %s the sum is not %s", n[0], n[1])
		}
		if try.Unsolved(x) != x || p.M.Conv(sum, want) {
			t.Errorf("the solution %s has outlived its trial", n[0])
		}
	}
}

func TestUnifyAndMayUnify(t *testing.T) {
	for _, c := range []struct {
		pattern, actual string
		unifies, may    bool
	}{
		{`\(x : Nat). Vec Nat (suc x)`, "Vec Nat 3", true, true},
		{`\(x : Nat). Vec Nat (suc x)`, "Vec Nat 0", false, false},
		{`\(x : Nat). Vec Nat x`, "List Nat", false, false},
		{`\(x : Nat). Vec Nat (x + b)`, "Vec Nat (a + b)", true, true},
		{`\(x : Nat). Vec Nat (x + x)`, "Vec Nat 4", false, true},
		{`\(x : Nat). Vec Nat (suc x)`, "Vec Nat _", false, true},
		{`\(A : Set). Pair A A`, "Pair Nat Bool", false, false},
	} {
		p := elabtest.In(t, "(a b : Nat)")
		try, actual := trial.On(p.State), p.Value(c.actual)
		pattern := core.Apply(p.Value(c.pattern), meta.Wildcard(nil))
		before := p.Solutions()
		if got := try.Undoing(func() bool { return try.Unify(pattern, actual, steps) }); got != c.unifies {
			t.Errorf("%s against %s: Unify says %v", c.pattern, c.actual, got)
		}
		if got := try.Undoing(func() bool { return try.MayUnify(pattern, actual) }); got != c.may {
			t.Errorf("%s against %s: MayUnify says %v", c.pattern, c.actual, got)
		}
		if p.Solutions() != before {
			t.Errorf("%s: a trial has solved an unknown of the declaration", c.actual)
		}
	}
}

func TestAWildcardDoesNotContainItself(t *testing.T) {
	p := elabtest.In(t, "")
	try, x := trial.On(p.State), meta.Wildcard(core.Nat)
	if try.Undoing(func() bool { return try.Unify(x, core.Successors(core.Small(1), x), steps) }) {
		t.Error("x is suc x")
	}
}
