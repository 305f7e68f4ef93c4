package decide

import (
	"delc/elab/internal/solver"
	"delc/internal/core"
)

// manyCases is the most that a decision may plainly have, and still be left to the kernel.
// One with more would likely use up the fuel, so it gets only the solver's steps, and soon fails.
const manyCases = 1 << 20

// smallFin is the size of a value of Fin that costs about as much as a case.
const smallFin = 64

// cases estimates how many cases the decision of prop goes through, from the numerals that bound its quantifiers.
// It looks so many levels deep, and counts no further than just past manyCases.
func cases(g *solver.Goal, prop core.Value, depth int) uint64 {
	m := g.M
	if depth == 0 {
		return 1
	}
	under := func(domain, body core.Value) uint64 {
		return min(values(g, domain)*cases(g, body, depth-1), manyCases+1)
	}
	if pi, ok := m.Force(prop).(*core.PiVal); ok {
		return under(m.Eval(pi.Pi.Dom, pi.Env), m.Under(pi.Pi.Cod, pi.Env, core.Fresh("_")))
	}
	switch data, args := g.Datatype(prop); {
	case data == nil:
	case solver.Is(data, "Std.Logic", "Sigma"):
		x := core.Fresh("_")
		if pair, parts := g.Datatype(core.Apply(args[3], x)); pair != nil && solver.Is(pair, "Std.Logic", "Pair") {
			return min(values(g, args[2])*under(parts[2], parts[3]), manyCases+1) // the first part may bound x
		}
		return under(args[2], core.Apply(args[3], x))
	case solver.Is(data, "Std.Logic", "Pair") || solver.Is(data, "Std.Logic", "Either"):
		return min(cases(g, args[2], depth-1)+cases(g, args[3], depth-1), manyCases+1)
	}
	return 1
}

// values returns how many values a binder of this type ranges over, or lets an earlier one range over; or else 1.
func values(g *solver.Goal, typ core.Value) uint64 {
	data, args := g.Datatype(typ)
	if data == nil || !hasQuantifier(data) && !solver.Is(data, "Std.Nat", "<=") {
		return 1
	} else if len(args) == 0 {
		return uint64(len(data.Cons))
	}
	if bound, ok := g.M.Force(args[len(args)-1]).(*core.NumVal); ok && bound.Base == nil {
		n, _ := bound.N.Min(core.Small(manyCases + 1)).Uint64()
		if hasQuantifier(data) { // a value of Fin is as large as its number, and its case keeps it
			n *= 1 + n/smallFin
		}
		return min(n, manyCases+1)
	}
	return 1
}
