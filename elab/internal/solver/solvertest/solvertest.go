// Package solvertest makes goals for the tests of the rewriting solvers, with no elaborator around them.
package solvertest

import (
	"math"
	"testing"

	"delc/elab/internal/solver"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/deltest"
)

// Module is a checked module. As a host it has its marked lemmas, and no arithmetic.
type Module struct {
	solver.Host
	Declared map[string]*core.Global
	Simp     []*core.Global
	marks    []scope.Mark
	memo     map[any]any
}

// Check checks the text of a module, which must be proved.
func Check(t testing.TB, text string) *Module {
	t.Helper()
	r := deltest.Check(t, text)
	m := &Module{Declared: map[string]*core.Global{}, memo: map[any]any{}}
	for _, d := range r.Diagnostics {
		if r.Fails(d) {
			t.Fatalf("%s: %s", text[d.Span.Start:d.Span.End], d.Message)
		}
	}
	own := r.Entry().Elab
	for _, d := range own.Decls {
		m.Declared[d.Global.Name] = d.Global
	}
	for _, s := range own.Scope.Marked(scope.Simp) {
		s.Ready()
		m.Simp = append(m.Simp, s.Global)
	}
	m.marks = own.Scope.Lemmas()
	return m
}

// Global finds nothing.
func (*Module) Global(string, string) *core.Global { return nil }

// Quote reads nothing back.
func (*Module) Quote(*core.Env, core.Value) core.Term { return nil }

// Lemmas returns the marks of @simp.
func (m *Module) Lemmas() []scope.Mark { return m.marks }

// Goal returns a closed type as a goal, on a machine of its own.
func (m *Module) Goal(typ core.Term) *solver.Goal {
	machine := core.NewMachine(math.MaxInt64, nil)
	return &solver.Goal{Session: &solver.Session{Host: m, M: machine, Memo: m.memo}, Target: machine.Eval(typ, nil)}
}
