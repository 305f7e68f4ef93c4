package term

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/scope"
	"delc/internal/core"
)

// shape is the outline of a candidate's type.
type shape struct {
	params []*core.Global // the heads of its explicit arguments
	// polymorphic marks the arguments that take implicit arguments themselves.
	polymorphic         []bool
	implicitPolymorphic bool // an implicit argument does
	Result              *core.Global
	// independent is set for a constructor whose result mentions none of its fields from the first explicit one on.
	independent bool
	rank        rank // see rankOf
}

func (e *Elaborator) ShapeOf(t scope.Target) *shape {
	if s := e.shapes[t]; s != nil {
		return s
	}
	s := e.newShape(scope.Candidate{Target: t})
	if e.shapes == nil {
		e.shapes = map[scope.Target]*shape{}
	}
	e.shapes[t] = s
	return s
}

// shapeOf is ShapeOf for what a candidate takes after its unseen arguments.
func (e *Elaborator) shapeOf(c scope.Candidate) *shape {
	if c.Given == nil {
		return e.ShapeOf(c.Target)
	}
	return e.newShape(c)
}

func (e *Elaborator) newShape(c scope.Candidate) *shape {
	m, t, s := e.M, c.Target, &shape{}
	var tele core.Telescope
	e.OverMeaning(&tele, c)
	for pi := tele.Next(m); pi != nil; pi = tele.Next(m) {
		dom := m.Force(tele.Domain(m))
		inner, ok := dom.(*core.PiVal)
		if polymorphic := ok && inner.Pi.Implicit; pi.Implicit {
			s.implicitPolymorphic = s.implicitPolymorphic || polymorphic
		} else {
			s.params, s.polymorphic = append(s.params, meta.HeadOf(dom)), append(s.polymorphic, polymorphic)
		}
		tele.Push(meta.Wildcard(nil))
	}
	s.Result = meta.HeadOf(m.Force(tele.Rest(m)))
	if t.Con != nil && t.Field == 0 {
		result := t.Con.Type
		first := t.Con.Fields
		for i := range t.Con.Fields {
			pi := result.(*core.Pi)
			if result = pi.Cod; !pi.Implicit {
				first = min(first, i)
			}
		}
		s.independent = !slices.ContainsFunc(m.Free(result), func(i core.Index) bool { return int(i) < t.Con.Fields-first })
	}
	return s
}
