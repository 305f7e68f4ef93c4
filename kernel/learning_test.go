package kernel_test

import (
	"testing"

	"delc/internal/core"
	"delc/internal/coretest"
	"delc/unify"
)

// x = t may mention x where computation removes it. What is learnt must then be written without x.
func TestNoVariableIsDefinedByItself(t *testing.T) {
	names := coretest.Prelude(false)
	for _, text := range []string{
		"(const 0 x)",
		"(suc (const y x))",
		"(add y (const 0 x))",
		"(f (const 0 x) (add y y))",
		`(g (const 0 x) (\ i i))`,
	} {
		m := core.NewMachine(100_000, nil)
		var env *core.Env
		vars := []string{"f", "g", "y", "x"}
		for i, typ := range []string{"(-> Nat Nat Nat)", "(-> Nat (-> Nat Nat) Nat)", "Nat", "Nat"} {
			env, _ = env.Bind(vars[i], m.Eval(names.Term(coretest.Read(typ)[0]), nil), nil)
		}
		x, value := env.At(0).(*core.Var), m.Eval(names.Term(coretest.Read(text)[0], vars...), env)
		equation := unify.Scrutinee{Env: env, Data: core.Eq, Args: []core.Value{core.Nat, x, value}, Value: core.Fresh("e")}
		if branch := equation.Match(m, 0, nil); branch.Outcome != unify.Solved || x.Def == nil {
			t.Errorf("x = %s is not learnt", text)
		} else if holds(m, x.Def, x) || !m.Conv(x, value) {
			t.Errorf("x = %s defines x by itself, or as something else", text)
		}
	}
}

// holds reports whether x is written in v, outside binders.
func holds(m *core.Machine, v core.Value, x *core.Var) bool {
	switch v := m.Peel(v).(type) {
	case *core.Var:
		return v == x
	case *core.NumVal:
		return v.Base != nil && holds(m, v.Base, x)
	case *core.Call:
		for _, arg := range v.Args {
			if holds(m, arg, x) {
				return true
			}
		}
	}
	return false
}
