package term

import (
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
	rank                rank // see rankOf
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
	m, s := e.M, &shape{}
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
	return s
}

// independent reports whether the result of con mentions none of its fields from the first explicit one on.
func (e *Elaborator) independent(con *core.Constructor) bool {
	if con.Data.Indices == 0 {
		return true
	}
	found, known := e.independents[con]
	if known {
		return found
	}
	result, first := con.Type, con.Fields
	for i := range con.Fields {
		pi := result.(*core.Pi)
		if result = pi.Cod; !pi.Implicit {
			first = min(first, i)
		}
	}
	core.Put(&e.independents, con, !mentionsInnermost(result, 0, con.Fields-first))
	return e.independents[con]
}

// mentionsInnermost reports whether t mentions one of the n variables just outside its depth binders.
func mentionsInnermost(t core.Term, depth, n int) (found bool) {
	if i, ok := t.(core.Index); ok {
		return int(i) >= depth && int(i) < depth+n
	}
	core.Children(t, func(part *core.Term, binders int) { found = found || mentionsInnermost(*part, depth+binders, n) })
	return found
}
