// Package deltest lets the tests of a package check DeL source, with Std at hand.
package deltest

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/modules"
)

// cacheOwner is the environment variable that names the test whose cache is in use.
const cacheOwner = "DELTEST_CACHE_OWNER"

// Check checks the text of a module. It ends the test at a fault or a limit.
func Check(t testing.TB, text string) *modules.Result {
	t.Helper()
	// The checks of one test share a cache, so that Std is checked once.
	if os.Getenv(cacheOwner) != t.Name() {
		t.Setenv(cacheOwner, t.Name())
		t.Setenv("DELC_CACHE", t.TempDir())
	}
	r := modules.Check(context.Background(), modules.Options{Dir: t.TempDir(),
		Tools: modules.Tools{Scratch: []byte(text), Keep: func(m *modules.Module) bool { return m.Own }}})
	if r.Status != modules.Proved && r.Status != modules.Wrong {
		var b strings.Builder
		// What ended it must not be lost among goals that are merely unproved.
		for _, d := range r.Diagnostics {
			if d.Severity == diag.Error && d.Code != diag.Unproved {
				start := min(max(int(d.Span.Start), 0), len(text))
				line, _, _ := strings.Cut(text[strings.LastIndex(text[:start], "\n")+1:], "\n")
				fmt.Fprintf(&b, "error[%s]: %s\n%s\n", d.Code, d.Message, line)
			}
		}
		t.Fatalf("status %d:\n%.4000s", r.Status, b.String())
	}
	return r
}

// Declared returns the declarations of a module that must be proved, by their names.
func Declared(t testing.TB, text string) map[string]*core.Global {
	t.Helper()
	r := Check(t, text)
	if r.Status != modules.Proved {
		t.Fatal(r.Diagnostics[0].Message)
	}
	declared := map[string]*core.Global{}
	for _, m := range r.Modules {
		if m.Elab != nil {
			for _, d := range m.Elab.Decls {
				declared[d.Global.Name] = d.Global
			}
		}
	}
	return declared
}

// Prove has a solver try each statement, such as "(n : Nat) : n + 0 = n", after a prelude. It returns the message of each
// failure, and "" for each statement that the kernel accepts. Any other error ends the test.
func Prove(t testing.TB, prelude, solver string, statements []string) []string {
	t.Helper()
	var text strings.Builder
	fmt.Fprintln(&text, prelude)
	first := strings.Count(text.String(), "\n")
	for i, statement := range statements {
		fmt.Fprintf(&text, "theorem goal_%d %s := by %s\n", i, statement, solver)
	}
	source, failures := text.String(), make([]string, len(statements))
	for _, d := range Check(t, source).Diagnostics {
		line := strings.Count(source[:d.Span.Start], "\n")
		switch {
		case d.Severity != diag.Error:
		case d.Code == diag.Unproved && line >= first:
			failures[line-first] = d.Message
		default:
			t.Fatalf("error[%s]: %s\n%s", d.Code, d.Message, strings.Split(source, "\n")[line])
		}
	}
	return failures
}

// Counterexample returns the values in the message of a failure, by the names of their variables; or nil.
func Counterexample(message string) map[string]string {
	_, list, found := strings.Cut(message, "counterexample: ")
	if !found {
		return nil
	}
	values := map[string]string{}
	for _, part := range strings.Split(list, " ; ") {
		if name, value, ok := strings.Cut(part, " := "); ok {
			values[name] = value
		}
	}
	return values
}
