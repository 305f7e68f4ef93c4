package occur_test

import (
	"strings"
	"testing"

	"delc/elab/internal/elabtest"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/occur"
	"delc/internal/core"
)

const binders = "(f : Nat -> Nat -> Nat) (g : Nat -> Nat) (t : Bool) (a b : Nat)"

func TestContains(t *testing.T) {
	for whole, want := range map[string]bool{
		"f a (g b)": true, "g (0 + b)": true, `\(x : Nat). f x (g b)`: true, "(if t then 0 else g b : Nat)": true, "(x : Nat) -> g b = x": true,
		"g a": false, `\(b : Nat). g b`: false, "(if true then 0 else g b : Nat)": false,
	} {
		p := elabtest.In(t, binders)
		if got := occur.Contains(p.State, p.Value(whole), p.Value("g b"), core.Nat); got != want {
			t.Errorf("g b is in %s: got %v", whole, got)
		}
	}
}

func TestTargetsAreReplacedTogether(t *testing.T) {
	p := elabtest.In(t, binders+" (y z : Nat)")
	search := occur.New(p.State)
	search.Add(p.Value("g a"), p.Var("y"))
	search.Add(p.Value("g (g a)"), p.Var("z"))
	replaced := p.Replaced(p.Context.Env, p.Value(`\(x : Nat). f (g (g a)) (f x (g a))`), search, meta.PlainInPlace)
	if got, want := p.Text(p.M.Eval(replaced, p.Context.Env)), `\x. f z (f x y)`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestLeftmost(t *testing.T) {
	for query, want := range map[string]string{
		"f _ _ in g (f (f a b) b)":                "f (f a b) b",
		"f _ b in f (f a b) (f b a)":              "f a b",
		"f (suc _) _ in f (f 0 a) (f 2 b)":        "f 2 b",
		"_ + 0 in suc a + 0":                      "a + 0",
		`g _ in \(x : Nat). f (g x) (g a)`:        "g a",
		"g _ in (if t then f a b else g b : Nat)": "g b",
		`g _ in \(x : Nat). g x`:                  "",
		"f (g _) _ in f a (g b)":                  "",
	} {
		side, goal, _ := strings.Cut(query, " in ")
		p, got := elabtest.In(t, binders), ""
		if found := occur.Leftmost(p.State, p.Value(goal), occur.Side{Value: p.Value(side), Type: core.Nat}); found != nil {
			got = p.Text(found.Part)
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", query, got, want)
		}
	}
}
