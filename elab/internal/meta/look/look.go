// Package look answers the questions about a value that need no table of unknowns.
//
// Its interface is Viewer, and a few functions that need no machine.
package look

import "delc/internal/core"

// Viewer looks at the values of one machine.
type Viewer struct{ M *core.Machine }

// Glance is the number of steps that a question may take whose answer is only a convenience.
const Glance = 1000

// Bound is the depth of a variable that Parts makes to look under a binder.
const Bound = -3

// Glimpse returns v forced if that is quick, and else as it is.
func (e *Viewer) Glimpse(v core.Value) core.Value {
	v = e.M.Open(v)
	if _, ok := v.(*core.Var); !ok {
		e.M.Within(Glance, func() { v = e.M.Force(v) })
	}
	return v
}

// RigidVar returns the variable that v computes to, or nil.
func (e *Viewer) RigidVar(v core.Value) *core.Var {
	if x, ok := e.Glimpse(v).(*core.Var); ok && x.Meta == nil && x.Def == nil {
		return x
	}
	return nil
}

// rootOf returns the variable that v is, or is a field of; or nil.
func (e *Viewer) rootOf(v core.Value) *core.Var {
	for field, ok := e.Glimpse(v).(*core.Field); ok; field, ok = e.Glimpse(v).(*core.Field) {
		v = field.Of
	}
	return e.RigidVar(v)
}

// Contracted returns the variable, or the field of one, that v is up to η for functions and their results; or nil.
func (e *Viewer) Contracted(v core.Value) core.Value {
	m := e.M
	body, function := e.Glimpse(v), false
	for {
		if con, ok := body.(*core.ConVal); ok && function && con.Con.Data.Record {
			body = e.Glimpse(con.Fields[0])
		} else if m.IsFunction(body) {
			body, function = e.Glimpse(core.Apply(body, core.Fresh(""))), true
		} else {
			break
		}
	}
	for {
		head, args := core.Spine(body)
		head, equal := m.Open(head), !function && len(args) == 0
		if e.rootOf(head) != nil && (equal || function && m.Within(Glance, func() { equal = m.Conv(v, head) }) && equal) {
			return head
		}
		field, ok := head.(*core.Field)
		if !ok || !function {
			return nil
		}
		body = e.Glimpse(field.Of)
	}
}

// TypeOf returns the type of a variable, a call or a field, or nil if that is not at hand.
func (e *Viewer) TypeOf(v core.Value) core.Value {
	m := e.M
	var tele core.Telescope
	switch x := m.Peel(v).(type) {
	case *core.Global:
		if x.Type == nil {
			return nil
		}
		return m.Eval(x.Type, nil)
	case *core.Var:
		return x.Type
	case *core.Field:
		if of := e.TypeOf(x.Of); of != nil {
			if data, params := core.Spine(m.Force(of)); data == core.Value(x.Con.Data) {
				return m.FieldType(x.Of, x.Con, params, x.Field)
			}
		}
	case *core.Call:
		if g, ok := x.Head.(*core.Global); ok && g.Type != nil {
			tele.Over(g.Type, nil, nil)
		} else if head := e.TypeOf(x.Head); head != nil {
			tele.OverValue(head)
		} else {
			return nil
		}
		for _, arg := range x.Args {
			if tele.Next(m) == nil {
				return nil
			}
			tele.Push(arg)
		}
		return tele.Rest(m)
	}
	return nil
}

// Parts reports whether f holds of each immediate part of a peeled value.
// It looks under a binder with a variable of depth Bound, and into a stuck elim only for what it captured.
func (e *Viewer) Parts(v core.Value, f func(core.Value) bool) bool {
	m := e.M
	all := func(vals []core.Value) bool {
		for _, part := range vals {
			if !f(part) {
				return false
			}
		}
		return true
	}
	switch v := v.(type) {
	case *core.Call:
		return f(v.Head) && all(v.Args)
	case *core.ConVal:
		return all(v.Fields)
	case *core.NumVal:
		return v.Base == nil || f(v.Base)
	case *core.SortVal:
		return f(v.Level)
	case *core.MaxVal:
		return f(v.A) && f(v.B)
	case *core.Field:
		return f(v.Of)
	case *core.Closure:
		return f(m.Under(v.Lam.Body, v.Env, &core.Var{Depth: Bound}))
	case *core.PiVal:
		return f(m.Eval(v.Pi.Dom, v.Env)) && f(m.Under(v.Pi.Cod, v.Env, &core.Var{Depth: Bound}))
	case *core.Case:
		return all(m.Captured(v.Elim, v.Env))
	case *core.FixVal:
		return all(m.Captured(v.Fix, v.Env.Drop(1)))
	}
	return true
}

// SplitRecords has the current scope learn that each record variable whose field is among args is its
// constructor on new variables, which turns those fields into variables. begin is called before the first.
func (e *Viewer) SplitRecords(args []core.Value, begin func(*core.Var) bool) {
	for _, arg := range args {
		if con, ok := e.Glimpse(arg).(*core.ConVal); ok && con.Con.Data.Record {
			e.SplitRecords(con.Fields, begin)
		}
		for field, ok := e.Contracted(arg).(*core.Field); ok; field, ok = e.Contracted(arg).(*core.Field) {
			for inner, ok := e.Glimpse(field.Of).(*core.Field); ok; inner, ok = e.Glimpse(field.Of).(*core.Field) {
				field = inner
			}
			x := e.RigidVar(field.Of)
			if x == nil || !begin(x) {
				break
			}
			parts := make([]core.Value, field.Con.Fields)
			for i, name := range FieldNames(field.Con) {
				parts[i] = core.Fresh(name)
			}
			e.M.Learn(x, &core.ConVal{Con: field.Con, Fields: parts})
		}
	}
}

// FieldNames returns the names of the fields of con.
func FieldNames(con *core.Constructor) []string {
	names := make([]string, con.Fields)
	t := con.Type
	for i := range names {
		pi := t.(*core.Pi)
		names[i], t = pi.Name, pi.Cod
	}
	return names
}
