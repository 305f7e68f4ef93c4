package kernel_test

import (
	"fmt"
	"runtime/debug"
	"strings"
	"testing"

	"delc/internal/core"
	"delc/internal/coretest"
	"delc/internal/strictness"
	"delc/internal/terms"
	"delc/kernel"
)

// TestDepth gives the kernel deep terms and deep values on a stack too small to recurse over them.
// Each group is accepted, or refused as a mismatch, with the variable deep replaced by a term wrapped very many times.
func TestDepth(t *testing.T) {
	if testing.Short() {
		t.Skip("the race detector's frames are larger")
	}
	defer debug.SetMaxStack(debug.SetMaxStack(8 << 20))
	const counting = `(rec upto (-> Nat (List Nat)) (\ n (elim n Nat [nil] [k (cons k (upto k))])))
	  (data Snoc 0 Set (lin Snoc) (snoc (-> Snoc Nat Snoc)))
	  (rec row (-> Snoc Nat Snoc) (\ s n (elim n Nat [s] [k (snoc (row s k) 0)])))
	  (rec wor (-> Nat Snoc Snoc) (\ n s (elim n Nat [s] [k (snoc (wor k s) 0)])))`
	for name, c := range map[string]struct {
		depth      int // enough to fill the stack
		text, wrap string
	}{
		"checking":  {15_000, `(def f (List Nat) (deep nil))`, `(cons 0 #0)`},
		"inference": {15_000, `(def f Nat (deep 0))`, `(#0)`},
		"comparing bodies": {43_000, `(rec f (-> Nat Nat) (\ n (elim n Nat [(deep 0)] [k (f k)])))
		  (rec g (-> Nat Nat) (\ n (elim n Nat [0] [k (g k)])))
		  (def p (-> [n Nat] (= Nat (f n) (g n))) (\ n refl))`, `(#0)`},
		"free variables": {43_000, `(def f (-> Bool Nat Nat) (\ b n (elim b Bool [(deep 0)] [0])))
		  (def p (-> [b Bool] (= Nat (f b 0) (f b 1))) (\ b refl))`, `(#0)`},
		"evaluation":  {8_000, `(rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (pred (f k))]))) (def p (= Nat (f DEPTH) 0) refl)`, ""},
		"conversion":  {22_000, counting + `(def p (= Snoc (row lin DEPTH) (wor DEPTH lin)) refl)`, ""},
		"unification": {29_000, counting + `(def p (-> [s Snoc] (= Snoc (row s DEPTH) (wor DEPTH lin)) Nat) (\ s e (elim e = [0])))`, ""},
		"occurrence":  {43_000, counting + `(def p (-> [s Snoc] (= Snoc s (deep lin)) Nat) (\ s e (elim e = [0])))`, `(snoc #0 0)`},
		"termination": {72_000, counting + `(rec f (-> [l (List Nat)] (-> [r (List Nat)] (= (List Nat) r (upto DEPTH))) Nat)
		  (\ l h (elim (h l) = [(f nil h)])))`, ""},
		"a deep mistake":    {5_000, `(refuse (def f (List Nat) (deep true)))`, `(cons 0 #0)`},
		"a deep difference": {5_000, counting + `(refuse (def p (= Snoc (row lin DEPTH) (wor DEPTH (snoc lin 0))) refl))`, ""},
		"a deep cycle":      {5_000, counting + `(def p (-> [s Snoc] (= Snoc s (deep s)) Empty) (\ s e (elim e = _)))`, `(snoc #0 0)`},
		"positivity":        {43_000, `(data D 0 Set (d (-> (deep D) D)))`, `(-> Nat #0)`},
	} {
		t.Run(name, func(t *testing.T) {
			names, k := coretest.Prelude(true), kernel.New(100*int64(c.depth), nil, strictness.New)
			marker := &core.Global{}
			names.Globals["deep"] = marker
			for _, f := range coretest.Read(strings.ReplaceAll(c.text, "DEPTH", fmt.Sprint(c.depth))) {
				refuse := f.Head() == "refuse"
				if refuse {
					f = f.Items[1]
				}
				group := names.Group(f)
				for _, p := range places(group) {
					if app, ok := (*p.term).(*core.App); ok && app.Fun == core.Term(marker) {
						*p.term = nested(names.Term(coretest.Read(c.wrap)[0]), app.Args[0], c.depth)
					}
				}
				err := k.Add(group)
				if refuse {
					err = refused(err, kernel.Mismatch, "")
				}
				if err != nil {
					t.Fatal(err)
				}
			}
		})
	}
	t.Run("uses", func(t *testing.T) {
		g := &core.Global{}
		g.Body = nested(&core.App{Fun: core.Index(0)}, g, 72_000)
		if uses := terms.Uses(g); len(uses) != 1 || uses[0] != g {
			t.Errorf("it uses %v", uses)
		}
	})
}

// nested returns n copies of wrap, each in place of the variable that is a part of the one before, around t.
func nested(wrap, t core.Term, n int) core.Term {
	for range n {
		outer := core.Clone(wrap)
		core.Children(outer, func(part *core.Term, _ int) {
			if *part == core.Index(0) {
				*part = t
			}
		})
		t = outer
	}
	return t
}

// A term whose parts are shared is exponentially large as a tree, and runs out of fuel.
func TestSharedTermsEnd(t *testing.T) {
	var shared core.Term = core.Nat
	for range 200 {
		shared = &core.Pi{Dom: shared, Cod: shared}
	}
	err := kernel.New(100_000, nil, strictness.New).Add([]*core.Global{{Kind: core.Axiom, Type: shared}})
	if err := refused(err, kernel.Limit, "fuel"); err != nil {
		t.Error(err)
	}
}
