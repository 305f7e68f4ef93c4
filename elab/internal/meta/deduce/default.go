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
			if d.presumeOnlyValue(n) {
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

// DefaultToRefl implements meta.Deducer.
func (d *deducer) DefaultToRefl(n *meta.Unknown) bool {
	if d.presumeOnlyValue(n) {
		return true
	}
	typ := d.M.Force(n.Type)
	data, args := meta.Datatype(typ)
	if data != core.Eq {
		return !d.Wait(meta.Blocker(typ))
	}
	holds := true
	if compare := func() { holds = d.M.Conv(args[1], args[2]) }; !d.Quickly(compare) {
		if d.UnknownsIn(args[1:]...) != nil {
			compare()
		} else {
			d.Assumed = true
		}
	}
	return holds && d.SolveConstant(n, meta.ReflTerm) || !d.Wait(d.UnsolvedIn(args[1:]...))
}

// presumeOnlyValue solves n, whose type is costly and can have but one value, by that value; and reports whether it has.
func (d *deducer) presumeOnlyValue(n *meta.Unknown) bool {
	con := d.Endings.OnlyValue(d.M, d.M.Open(n.Type))
	presumed := con != nil && !n.Unseen && d.UnknownsIn(n.Type) == nil && d.Costly(n.Type) && d.SolveConstant(n, &core.Con{Con: con})
	d.Assumed = d.Assumed || presumed
	return presumed
}
