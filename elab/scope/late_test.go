package scope_test

import (
	"testing"

	"delc/elab/scope"
	"delc/internal/core"
)

// declaring returns a module with one operator, which has no fixity if level is 0.
func declaring(module, op string, level int) *scope.Interface {
	i := &scope.Interface{Module: core.Module{Name: module}}
	i.Symbols = []*scope.Symbol{{Name: op, Global: &core.Global{Module: &i.Module, Name: op}}}
	if level > 0 {
		i.Fixities = map[string]scope.Fixity{op: {Level: level}}
	}
	return i
}

func TestAFixityThatStdHasGainedYields(t *testing.T) {
	const op = "<+>"
	gained, asked := declaring("Std.Nat", op, 10), declaring("Std.Notation", op, 10)
	for name, c := range map[string]struct {
		imports []*scope.Interface
		level   int
	}{
		"alone":                   {[]*scope.Interface{gained}, 10},
		"before another":          {[]*scope.Interface{gained, declaring("Lib", op, 20)}, 20},
		"after another":           {[]*scope.Interface{declaring("Lib", op, 20), asked}, 20},
		"beside the default":      {[]*scope.Interface{gained, declaring("Lib", op, 0)}, scope.DefaultFixity.Level},
		"from a module asked for": {[]*scope.Interface{asked, declaring("Lib", op, 0)}, 10},
	} {
		if got, agreed := scope.Importing(c.imports...).Fixity(op); got.Level != c.level || !agreed {
			t.Errorf("%s: level %d (agreed: %t), want %d", name, got.Level, agreed, c.level)
		}
	}
	if _, agreed := scope.Importing(declaring("Std.Nat", "+", 60), declaring("Lib", "+", 20)).Fixity("+"); agreed {
		t.Error("a fixity of release 1 has yielded")
	}
}

func TestOnlyWhatStdHasGainedIsLate(t *testing.T) {
	for c, want := range map[[2]string]bool{
		{"Std.Nat", "gcd"}: false, {"Std.Int", "gcd"}: true, {"Std.Nat", "gc"}: true, {"Std.Algebra", "+"}: true, {"Stdlib", "x"}: false,
	} {
		if got := scope.Importing().IsLate(declaring(c[0], c[1], 0).Symbols[0].Target()); got != want {
			t.Errorf("%s.%s is late: %t", c[0], c[1], got)
		}
	}
}
