package deduce

import (
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/build"
	"delc/internal/core"
)

// This file solves an unknown by a constructor on new unknowns. For a record, η makes that always right.

// Expand implements meta.Deducer. An unknown that has arguments is left to expandApplied, since it is mostly solved whole.
func (d *deducer) Expand(origin meta.Origin, v core.Value) bool {
	head, _ := core.Spine(d.M.Open(v))
	field, ok := d.M.Open(head).(*core.Field)
	if !ok {
		return false
	}
	of := d.M.Force(field.Of)
	f := d.AsFlex(of)
	if !d.IsFlexible(of) || len(f.Args) > 0 || f.Type == nil || d.Seeker.IsClass(field.Con.Data) {
		return d.Expand(origin, of)
	}
	return d.imitate(origin, f, field.Con)
}

// expandApplied expands the unknown of one (?F x).a in q, and reports whether there was one.
func (d *deducer) expandApplied(q *meta.Equation) bool {
	seen := map[core.Value]bool{}
	for todo := []core.Value{d.Glimpse(q.A), d.Glimpse(q.B)}; len(todo) > 0; {
		d.M.Tick()
		v := d.M.Open(todo[len(todo)-1])
		if todo = todo[:len(todo)-1]; seen[v] {
			continue
		}
		seen[v] = true
		if field, ok := v.(*core.Field); ok && !d.Seeker.IsClass(field.Con.Data) {
			if f, ok := d.inferred(d.Glimpse(field.Of)); ok && len(f.Args) > 0 && d.imitate(q.Origin, f, field.Con) {
				d.pruneWhole(q.A, field.Of)
				d.pruneWhole(q.B, field.Of)
				return true
			}
		}
		d.Parts(v, func(part core.Value) bool { todo = append(todo, part); return true })
	}
	return false
}

// pruneWhole keeps a default for ?F x = … (?G x y).a …, where side is the left: all the fields of the record
// drop what that cannot mention, although only one must. It solves a spare unknown like side by the record.
func (d *deducer) pruneWhole(side, record core.Value) {
	like, ok := d.inferred(side)
	if !ok {
		return
	}
	d.Suspend(&meta.Job{Tier: meta.LenientTier, Run: func(force bool) bool {
		if force {
			spare := like
			spare.Unknown = d.NewPart(like.Unknown, like.Context(), nil)
			if d.SolveFlex(spare, record, true); spare.Def == nil {
				d.Solve(spare.Unknown, meta.ZeroTerm)
			}
		}
		return force
	}})
}

// imitate solves f by a function of its arguments that returns con, on new unknowns.
func (d *deducer) imitate(origin meta.Origin, f meta.Flex, con *core.Constructor) bool {
	// Pruning leaves an unknown without a type. The fields are then made for the one that it came from, and pruned in turn.
	m, whole := d.M, f.Unknown
	if f.Type == nil {
		whole = f.Original()
	}
	if whole.Type == nil || f.Nesting >= mostNesting || whole.Nesting >= mostNesting {
		return false
	}
	defer m.Enter(m.Scope())
	m.Enter(whole.Scope)
	c, typ := whole.Context(), m.Force(whole.Type)
	var solution core.Term
	var args []core.Value
	slot := &solution
	for pi, ok := typ.(*core.PiVal); ok; pi, ok = typ.(*core.PiVal) {
		var x *core.Var
		c, x = c.Hidden(pi.Pi.Name, m.Eval(pi.Pi.Dom, pi.Env), nil)
		lam := &core.Lam{Name: "x", Implicit: pi.Pi.Implicit}
		*slot, slot, args, typ = lam, &lam.Body, append(args, x), m.Force(m.Under(pi.Pi.Cod, pi.Env, x))
	}
	data, params := meta.Datatype(typ)
	var left meta.Flex
	if whole != f.Unknown {
		left = d.AsFlex(d.Glimpse(core.Apply(&whole.Var, args...)))
	}
	if data != con.Data || whole != f.Unknown && left.Unknown != f.Unknown {
		return false
	}
	var tele core.Telescope
	tele.Over(con.Type, nil, params[:data.Params])
	fields := make([]core.Term, con.Fields)
	for i := range fields {
		part := d.NewPart(whole, c, tele.Domain(m))
		fields[i] = &part.Hole
		tele.Push(&part.Var)
	}
	if *slot = build.Construct(con, fields); whole == f.Unknown {
		d.Solve(whole, solution)
	} else if d.SolveFlex(left, m.Eval(*slot, c.Env), true) != meta.Solved {
		return false
	}
	if data.Indices > 0 {
		d.Restate(origin, tele.Rest(m), typ)
	}
	return true
}
