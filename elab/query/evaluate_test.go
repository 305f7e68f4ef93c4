package query_test

import (
	"slices"
	"sync/atomic"
	"testing"

	"delc/elab/internal/elabtest"
	"delc/elab/query"
	"delc/internal/syntax"
)

func TestEvalSeesThroughTheorems(t *testing.T) {
	r := elabtest.Check(t, "theorem sealed : Nat := 2 * 3")
	x, _ := syntax.ParseExpr("[sealed, sealed + 1]")
	if value, typ, ds := query.Eval(r.Scope, x); value != "[6, 7]" || typ != "List Nat" || ds != nil {
		t.Errorf("got %s : %s, %v", value, typ, ds)
	}
}

func TestTypeOfAConstructorHasItsParameters(t *testing.T) {
	s := elabtest.Check(t, "").Scope
	if got, want := query.TypeOf(s, s.Lookup("nil")[0]), "{A : Set} -> Vec A 0"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestQuestionsAtAGoal(t *testing.T) {
	r := elabtest.Check(t, "let f (A B : Set) (g : A -> B) (q : Pair A Nat) : B := ?")
	goal := r.Index.Goals[0]
	if got := query.Variables(goal); len(got) != 4 || got[0].Name != "q" || got[0].Type != "Pair A Nat" {
		t.Errorf("the variables are %v", got)
	}
	if got := query.Fields(goal, []string{"q"}); len(got) != 2 || got[1].Type != "Nat" {
		t.Errorf("the fields are %v", got)
	}
	var offered []string
	query.Search(goal, r, 1, new(atomic.Bool), func(term string, _ bool) bool {
		offered = append(offered, term)
		return true
	})
	if !slices.Equal(offered, []string{"g q.fst"}) {
		t.Errorf("the search offers %q", offered)
	}
}
