package strictness_test

import (
	"testing"

	"delc/internal/core/closed"
	"delc/internal/coretest"
	"delc/internal/strictness"
)

const programs = `
(def and (-> Bool Bool Bool) (\ a b (elim a Bool [false] [b])))
(rec last (-> Nat Nat Nat) (\ n a (elim n Nat [a] [k (last k (pred a))])))
(rec wraps (-> Nat Nat Nat) (\ n a (elim n Nat [a] [k (wraps k (suc a))])))
(rec drops (-> Nat Nat Nat) (\ n a (elim n Nat [0] [k (drops k a)])))
(rec swaps (-> Nat Nat Nat Nat) (\ n a b (elim n Nat [a] [k (swaps k b a)])))
(rec times (-> Nat (-> Nat Nat) Nat Nat) (\ n f x (elim n Nat [(f x)] [k (times k f (times k f x))])))
(def named (-> Nat Nat Nat) (\ a b (let x _ (pred a) (let y _ (pred b) (pred x)))))
(def field (-> (Pair Nat Nat) Nat) (\ p (. p pair 0)))`

func library() *coretest.Names {
	names := coretest.Prelude(true)
	for _, f := range coretest.Read(programs) {
		names.Group(f)
	}
	return names
}

func TestWhen(t *testing.T) {
	names, adviser := library(), strictness.New()
	const f = closed.Urgency(0)
	for text, want := range map[string][]closed.Urgency{
		"(and true true)":   {closed.Now, closed.Later},
		"(last 1 1)":        {closed.Now, closed.Now},
		"(wraps 1 1)":       {closed.Now, closed.IfCheap},
		"(drops 1 1)":       {closed.Now, closed.IfCheap},
		"(swaps 1 1 1)":     {closed.Now, closed.IfCheap, closed.IfCheap},
		"(times 1 f 1)":     {closed.Now, closed.Now, f},
		"(named 1 1)":       {closed.Now, closed.IfCheap},
		"(field 1)":         {closed.Now},
		"(f 1)":             {f},
		"(last 1)":          {closed.IfCheap},
		"(let x _ 1 x)":     {closed.Now},
		"(let x _ 1 (f x))": {closed.IfCheap},
	} {
		term := closed.Inside(names.Term(coretest.Read(`(\ f ` + text + ")")[0]))
		for i, urgency := range want {
			if got := adviser.When(term, i); got != urgency {
				t.Errorf("part %d of %s has the urgency %d, want %d", i, text, got, urgency)
			}
		}
	}
}

func TestNeedsAll(t *testing.T) {
	names, adviser := library(), strictness.New()
	for text, want := range map[string]bool{
		"last":               true,
		"drops":              false,
		`(\ a b (last b a))`: true,
		`(\ a b (pred b))`:   false,
		`(fix go (\ n a (elim n Nat [a] [k (go k (pred a))])))`: true,
		`(fix go (\ n a (elim n Nat [a] [k (go k 0)])))`:        false,
	} {
		function := names.Term(coretest.Read(text)[0])
		if got := adviser.NeedsAll(function, 2); got != want {
			t.Errorf("%s needs both its arguments: %v", text, got)
		}
	}
}
