package main

import (
	"strings"
	"testing"

	"delc/internal/recheck"
)

// tests/scripts/recheck.txtar runs the command. These are the cases that only a forged file has.
func TestPolicyOnForgedNames(t *testing.T) {
	axiom := func(name, allowedAs string) recheck.Assumption {
		return recheck.Assumption{Name: name, AllowedAs: allowedAs}
	}
	for want, assumptions := range map[string][]recheck.Assumption{
		"":                     {axiom("A.b", "A.b")},
		"several axioms":       {axiom("A.b", "A.b"), axiom("Other.b", "A.b")},
		"nothing can allow it": {axiom("A.b", "")},
		"--allow-undef":        {{Name: "A.b", Undef: true}},
		`--allow-axiom "C.b"`:  {axiom("A.b", "C.b")},
	} {
		got := strings.Join(options{allowAxioms: []string{"A.b", ""}}.forbidden(assumptions), "\n")
		if !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%v: got %q, want %q", assumptions, got, want)
		}
	}
}
