package termination_test

import (
	"testing"

	"delc/internal/core"
	"delc/internal/coretest"
	"delc/termination"
)

// Each case is a parameter, as the enclosing elims have refined it, and an argument.
func TestArcs(t *testing.T) {
	m, names := core.NewMachine(1_000_000, nil), coretest.Prelude(true)
	env := (*core.Env)(nil).Push(core.Fresh("x"), core.Fresh("y"))
	value := func(text string) core.Value {
		term := names.Term(coretest.Read(text)[0], "x", "y")
		if ann, ok := term.(*core.Ann); ok {
			return &core.Var{Type: m.Eval(ann.Type, env), Def: m.Eval(ann.Term, env)}
		}
		return m.Eval(term, env)
	}
	const predX = "(elim x Nat [0] [k k])" // convertible with (pred x), and of another spine
	expanded := func(r string) string { return "(pair (. " + r + " pair 0) (. " + r + " pair 1))" }
	for _, c := range []struct {
		param, arg string
		want       termination.Size
	}{
		{"x", "x", termination.Equal},
		{"x", "y", termination.Unknown},
		{"x", "(. x pair 0)", termination.Smaller},
		{"x", "(. (pair x y) pair 0)", termination.Equal},
		{"x", "(. (pair x y) pair 1)", termination.Unknown},
		{"x", `((\ z z) x)`, termination.Equal},
		{"x", "(id Nat x)", termination.Unknown},
		{"x", "(x y)", termination.Equal},
		{"x", "(. (x y) pair 0)", termination.Smaller},
		{"x", `(\ z (. (x z) pair 0))`, termination.Equal}, // the supremum of smaller sizes
		{"x", `(\ z z)`, termination.Unknown},
		{"x", "(pair (. x pair 0) (. x pair 1))", termination.Equal},
		{"x", "(pair (. x pair 1) (. x pair 0))", termination.Unknown},
		{"x", "(pair (. x sigma 0) (. x sigma 1))", termination.Unknown},
		{"x", "(pair (. (x 0) pair 0) (. (x 0) pair 1))", termination.Equal},
		{"x", "(pair (. (x 0) pair 0) (. (x 1) pair 1))", termination.Unknown},
		{"x", "(pair (. (. x pair 1) pair 0) (. (. x pair 1) pair 1))", termination.Smaller},
		{"x", "0", termination.Unknown},
		{"(suc x)", "0", termination.Smaller},
		{"(suc x)", "1", termination.Unknown},
		{"(cons (suc x) y)", "(cons 0 y)", termination.Smaller},
		{"(cons x (cons x y))", "(cons y y)", termination.Unknown},
		{"x", "(pair (. (. x pair 0) pair 0) (. x pair 1))", termination.Smaller},
		{"x", "(pair (. (. (x 0) pair 0) pair 1) (. (x 0) pair 1))", termination.Smaller},
		{"x", "(pair (. (. (x 0) pair 0) sigma 0) (. (x 0) pair 1))", termination.Smaller},
		{"(pair x (. x pair 1))", "(pair (pair " + expanded("(. (. x pair 0) pair 0)") + expanded("(. (. x pair 0) pair 1)") + ") (. x pair 1))", termination.Smaller},
		{"(suc (pred x))", "(suc " + predX + ")", termination.Equal},
		{"(suc (pred x))", "(suc 2 " + predX + ")", termination.Unknown},
		{"(cons (suc (pred x)) y)", predX, termination.Smaller},
		{"(cons (suc y) (suc (pred x)))", "(cons (suc y) (suc " + predX + "))", termination.Equal},
		{"(cons 1 (pred x))", "(cons 2 (pred x))", termination.Unknown},
		{"(x 0)", "(id Nat (x 0))", termination.Equal},
		{"(cons x nil)", "x", termination.Smaller},
		{"(cons x nil)", "(id Nat x)", termination.Unknown},
		{"(suc (pred x))", "(pred x)", termination.Smaller},
		{"(suc (pred x))", "(pred y)", termination.Unknown},
		{`(: (\ z z) (-> Nat Nat))`, `(: (\ z z) (-> Nat Nat))`, termination.Equal},
		{`(: (\ z z) (-> Nat Nat))`, `(: (\ z 0) (-> Nat Nat))`, termination.Unknown},
		{`(: (\ z z) (-> Nat Nat))`, `(: (\ z z) (-> Bool Bool))`, termination.Unknown},
		{`(\ z z)`, `(\ z z)`, termination.Unknown},
	} {
		got := termination.Unknown
		for _, arc := range termination.Arcs(m, []core.Value{value(c.param)}, []core.Value{value(c.arg)}, nil) {
			got = arc.Size
		}
		if got != c.want {
			t.Errorf("against %s, %s has the size %d, want %d", c.param, c.arg, got, c.want)
		}
	}
}
