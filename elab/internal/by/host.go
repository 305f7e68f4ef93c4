package by

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/internal/resolve"
	"delc/elab/internal/solver/rewrite"
	"delc/elab/scope"
	"delc/internal/core"
)

// host implements solver.Host.
type host struct {
	*resolve.Resolver
	globals map[[2]string]*core.Global
}

// brokenLibrary stops a solver that asks for a declaration with an error, which happens while Std itself is being written.
type brokenLibrary struct{}

// withLibrary runs work, and reports false if that was stopped by a brokenLibrary. Its error has been reported.
func (e *Prover) withLibrary(work func()) (whole bool) {
	learnt := e.M.Scope()
	defer func() {
		if r := recover(); r == (brokenLibrary{}) {
			e.M.Enter(learnt)
		} else if r != nil {
			panic(r)
		}
	}()
	work()
	return true
}

func (h *host) LevelOf(typ core.Value) core.Value {
	if level := h.State.LevelOf(typ); level != meta.NoSet {
		return level
	}
	return nil
}

func (h *host) Global(module, name string) *core.Global {
	key := [2]string{module, name}
	g, known := h.globals[key]
	if known {
		return g
	}
	for _, from := range h.Scope.Reachable(module) {
		for _, s := range from.Lookup(name) {
			if s.Ready(); s.Global == nil || s.Global.Kind == core.Failed {
				panic(brokenLibrary{})
			}
			if s.Con == 0 && s.Global.Module.Name == module {
				g = s.Global
			}
		}
	}
	if h.globals == nil {
		h.globals = map[[2]string]*core.Global{}
	}
	h.globals[key] = g
	return g
}

func (h *host) Instance(env *core.Env, class core.Value) core.Value {
	return h.FindInstance(env, class).Value
}

func (h *host) Lemmas() []scope.Mark { return h.Scope.Lemmas() }

// prepare makes what the goals of a module share.
func (e *Prover) prepare() {
	if e.host == nil {
		e.host, e.memo = &host{Resolver: e.Resolver}, map[any]any{}
	}
}

// Marks returns the marks that a checked module has made for its importers, with their digests.
func (e *Prover) Marks() []scope.Mark {
	marks := e.Scope.OwnMarks()
	if slices.ContainsFunc(marks, func(m scope.Mark) bool { return m.Role == scope.Simp }) {
		e.prepare()
		rewrite.Digest(e.memo, e.Scope.Lemmas(), marks)
	}
	return marks
}
