package resolve_test

import (
	"strings"
	"testing"

	"delc/elab/internal/elabtest"
	"delc/elab/internal/resolve"
	"delc/internal/diag"
	"delc/internal/syntax"
)

func bracketed(x syntax.Expr) string {
	if app, ok := x.(*syntax.App); ok {
		return "(" + bracketed(app.Args[0].X) + " " + bracketed(app.Fun) + " " + bracketed(app.Args[1].X) + ")"
	}
	return resolve.Joined(resolve.Path(x))
}

func TestOperatorsGroupByTheirFixities(t *testing.T) {
	for text, want := range map[string]string{
		"a + b * c + d":     "((a + (b * c)) + d)",
		"a :: b + c :: d":   "(a :: ((b + c) :: d))",
		"a * b = c + d":     "((a * b) = (c + d))",
		"a * b <+> c <+> d": "(a * ((b <+> c) <+> d))",
	} {
		p := elabtest.In(t, "")
		if got := bracketed(p.Regroup(p.Parse(text).(*syntax.Ops))); got != want {
			t.Errorf("%s is %s, want %s", text, got, want)
		}
	}
}

func TestQualifiedNames(t *testing.T) {
	for text, want := range map[string]string{"Vec.cons": "cons", "Pair.fst": "Pair.fst", "Test.tt": "tt", "q.fst": ""} {
		p := elabtest.In(t, "(q : Pair Nat Nat)")
		got := ""
		if cands, isName := p.QualifiedName(p.Context, p.Parse(text).(*syntax.Dot)); isName {
			got = cands[0].Name()
		}
		if got != want {
			t.Errorf("%s means %q, want %q", text, got, want)
		}
	}
}

func TestAnUnknownNameGetsItsReason(t *testing.T) {
	for text, want := range map[string]string{
		"let f (n : Nat) : Nat := f n":            "needs `rec`",
		"let f : Nat := g  let g : Nat := 0":      "declared further down",
		"let f (q : Pair Nat Nat) : Nat := fst q": "`q.fst`",
		"let f : {n : Nat} -> Nat := n":           "bind it as `{n}`",
		"let f (total : Nat) : Nat := totl":       "did you mean `total`",
	} {
		ds := elabtest.Check(t, text).Diagnostics
		if len(ds) != 1 || ds[0].Code != diag.Scope || !strings.Contains(ds[0].Notes[0].Text, want) {
			t.Errorf("%s: got %v, want %q", text, ds, want)
		}
	}
}

func TestTheIndexKnowsTheScopeAtEachDeclaration(t *testing.T) {
	const first = "let early := 0\n"
	r := elabtest.Check(t, first+"let late := 1")
	s := r.Index.Before(r.Scope, int32(len(elabtest.Prelude+first)), nil)
	if len(s.Lookup("early")) != 1 || len(s.Lookup("late")) != 0 {
		t.Errorf("the second declaration sees %v", s.Names())
	}
}
