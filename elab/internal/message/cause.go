package message

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/terms"
)

// MentionsFailure reports whether one of vals relies on a declaration or a term that has an error.
func (e *Reporter) MentionsFailure(vals ...core.Value) (found bool) {
	search := core.Occurrence{M: e.M, Wanted: func(v core.Value) bool {
		if x, ok := v.(*core.Var); ok {
			return x.Meta != nil && meta.Of(x).Kind == meta.Broken
		}
		g, ok := v.(*core.Global)
		return ok && e.IsTainted(g)
	}}
	e.M.Within(Explaining, func() { found = search.InAny(vals) })
	return found
}

// IsTainted reports whether unfolding g may meet a failed declaration.
func (e *Reporter) IsTainted(g *core.Global) bool {
	if g.Kind != core.Definition || slices.Contains(e.Group, g) {
		return g.Kind == core.Failed
	}
	tainted, known := e.tainted[g]
	if !known {
		if e.tainted == nil {
			e.tainted = map[*core.Global]bool{}
		}
		e.tainted[g] = false
		tainted = slices.ContainsFunc(terms.Uses(g), e.IsTainted)
		e.tainted[g] = tainted
	}
	return tainted
}

// Excused reports whether v is stuck because of an earlier error, so that another would only be noise.
func (e *Reporter) Excused(v core.Value) (excused bool) {
	// The usual cases, for every variable of a pattern: its type is a datatype or a variable.
	switch head, args := core.Spine(e.M.Open(v)); head := head.(type) {
	case *core.Global:
		if head.Kind == core.Datatype {
			return false
		}
	case *core.Var:
		if head.Meta == nil && len(args) == 0 {
			return false
		}
	}
	e.M.Within(Explaining, func() {
		head := meta.HeadOf(e.M.Force(v))
		switch e.M.Force(v).(type) {
		case *core.ConVal, *core.NumVal, *core.Closure:
		default:
			excused = (head == nil || head == meta.StuckHead) && e.MentionsFailure(v)
		}
	})
	return excused
}

// OpaqueNotes names a theorem, an axiom or an unfinished function that keeps one of vals from computing.
func (e *Reporter) OpaqueNotes(vals ...core.Value) (notes []diag.Note) {
	e.M.Within(Explaining, func() {
		for _, v := range vals {
			g := e.stuckOn(v)
			switch {
			case g == nil || notes != nil:
			case slices.Contains(e.Group, g) && g.Kind == core.Definition:
				notes = append(notes, Hint("`%s` does not unfold inside its own definition", g.Name))
			case g.Kind == core.Theorem:
				notes = append(notes, Hint("`%s` is a theorem, which never unfolds; declare it with `let` to compute with it", g.Name))
			case g.Kind == core.Axiom:
				notes = append(notes, Hint("`%s` is an axiom, which does not compute", g.Name))
			}
		}
	})
	return notes
}

// stuckOn returns the global that keeps v from computing, or nil.
func (e *Reporter) stuckOn(v core.Value) *core.Global {
	m := e.M
	for {
		m.Tick()
		v = m.Expand(m.Force(v))
		head, args := core.Spine(v)
		switch x := head.(type) {
		case *core.Case:
			v = x.Scrut
		case *core.Field:
			v = x.Of
		case *core.Global:
			if x.Kind != core.Definition || x.Body == nil {
				return x
			}
			if len(args) < x.Arity {
				return nil
			}
			v = core.Apply(m.Eval(x.Body, nil), args...)
		default:
			return nil
		}
	}
}
