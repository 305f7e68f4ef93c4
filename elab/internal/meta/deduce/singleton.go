package deduce

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/internal/core"
)

// fillSingletons solves each blank and implicit argument whose type has just one value, and reports whether there
// was one. It comes last, since a variable of such a type is not equal to that value by computation.
func (d *deducer) fillSingletons() (filled bool) {
	for _, n := range d.Open() {
		if n.Kind <= meta.Blank && n.Type != nil {
			d.M.Enter(n.Scope)
			if d.PresumeOnlyValue(n) {
				filled = true
			} else if t := d.onlyValue(n.Type); t != nil && d.SolveConstant(n, t) {
				filled = true
			}
		}
	}
	return filled
}

// onlyValue returns, as a closed term, the value of a type that has one constructor, no field and no
// index; or of a record of such types, or of a function into one. For any other type it returns nil.
func (d *deducer) onlyValue(typ core.Value) core.Term {
	m := d.M
	typ = m.Force(typ)
	if pi, ok := typ.(*core.PiVal); ok {
		if body := d.onlyValue(m.Under(pi.Pi.Cod, pi.Env, core.Fresh(""))); body != nil {
			return &core.Lam{Name: pi.Pi.Name, Implicit: pi.Pi.Implicit, Body: body}
		}
		return nil
	}
	data, params := meta.Datatype(typ)
	if data == nil || len(data.Cons) != 1 || data.Indices > 0 || data.Cons[0].Fields > 0 && !data.Record || slices.Contains(d.Group, data) {
		return nil
	}
	con := data.Cons[0]
	var tele core.Telescope
	tele.Over(con.Type, nil, params)
	fields := make([]core.Term, con.Fields)
	for i := range fields {
		if fields[i] = d.onlyValue(tele.Domain(m)); fields[i] == nil {
			return nil
		}
		tele.Push(m.Eval(fields[i], nil))
	}
	return &core.Con{Con: con, Fields: fields}
}
