package kernel_test

import (
	"testing"

	"delc/internal/core"
	"delc/internal/coretest"
	"delc/internal/strictness"
	"delc/kernel"
)

// A fix is frozen by the address of its term. If a constructor's result shares that term, the
// result does not compute for a while, and the fix's arguments must not be taken for its indices.
func TestFrozenFixInConstructorResult(t *testing.T) {
	const fix = `(fix f (\ n (let unused _ (h k) (D 5))))`
	for name, attempt := range map[string]struct{ body, code, reason string }{
		"built at another index": {`(let x (D 0) d 0)`, kernel.Mismatch, "does not compute here"},
		"judged impossible":      {`(elim five D _)`, kernel.Index, "stuck"},
	} {
		t.Run(name, func(t *testing.T) {
			names, k := coretest.Prelude(true), kernel.New(fuel, nil, strictness.New)
			group := func(text string) []*core.Global { return names.Group(coretest.Read(text)[0]) }
			data := group(`(data D 0 (-> Nat Set) (d (let h _ pred (let m _ 0 (let k _ 0 ((: ` + fix + ` (-> Nat Set)) 0))))))`)
			for _, g := range [][]*core.Global{data, group(`(def five (D 5) d)`)} {
				if err := k.Add(g); err != nil {
					t.Fatal(err)
				}
			}
			var shared core.Term
			core.Replace(data[0].Cons[0].Type, 0, func(part core.Term, _ int) core.Term {
				if _, ok := part.(*core.Fix); ok {
					shared = part
				}
				return nil
			})
			bad := group(`(def bad (-> Nat Nat) (fix h (\ m (elim m Nat [0] [k (let T (-> Nat Set) ` + fix + ` ` + attempt.body + `)]))))`)
			bad[0].Body = core.Replace(bad[0].Body, 0, func(part core.Term, _ int) core.Term {
				if f, ok := part.(*core.Fix); ok && f.Name == "f" {
					return shared
				}
				return nil
			})
			if err := refused(k.Add(bad), attempt.code, attempt.reason); err != nil {
				t.Error(err)
			}
		})
	}
}

// Wherever a computation is abandoned inside a branch, what the branch taught ends with it.
func TestAbandonedComputationLeavesNoTrace(t *testing.T) {
	names := coretest.Prelude(true)
	term := func(text string, vars ...string) core.Term { return names.Term(coretest.Read(text)[0], vars...) }
	for _, text := range []string{"(add x x)", "(mul x (add x 1))", "(pow x x)", "(sub (mul 3 x) x)", "(max x (pred x))",
		"(quot 0 x (mul x x) x)", "(rem 0 x (add 7 x) x)", "(elim (add x 0) 3 [1] [k k])"} {
		for budget, finished := int64(0), false; !finished; budget++ {
			m := core.NewMachine(fuel, nil)
			m.Begin()
			env, n := (*core.Env)(nil).Bind("n", core.Nat, nil)
			v := m.Eval(term(text, "x"), env.Push(m.Eval(term("(suc n)", "n"), env)))
			m.Branch()
			m.Learn(n, m.Eval(term("(suc (pred (pred (suc 2 (pred (pred 3))))))"), nil))
			finished = m.Within(budget, func() { m.Force(v) })
			m.Enter(nil)
			m.Branch()
			m.Learn(n, core.Numeral(core.Natural{}))
			if !m.Conv(v, m.Under(term(text, "x"), nil, core.Numeral(core.Small(1)))) {
				t.Fatalf("%s, abandoned after %d steps, has the wrong value in the next branch", text, budget)
			}
		}
	}
}
