package build

import (
	"delc/elab/internal/meta"
	"delc/internal/core"
)

// The functions here put together terms that already stand in the right contexts.

// Chain returns the function type from pis to result.
func Chain(pis []core.Pi, result core.Term) core.Term {
	for i := len(pis) - 1; i >= 0; i-- {
		pis[i].Cod, result = result, &pis[i]
	}
	return result
}

// Abstract returns the function of pis whose body is given.
func Abstract(pis []core.Pi, body core.Term) core.Term {
	lams := make([]core.Lam, len(pis))
	for i := len(pis) - 1; i >= 0; i-- {
		lams[i] = core.Lam{Name: pis[i].Name, Implicit: pis[i].Implicit, Body: body}
		body = &lams[i]
	}
	return body
}

// Variables returns the n innermost variables but the last skip, outermost first.
func Variables(n, skip int) []core.Term {
	vars := make([]core.Term, n)
	for i := range vars {
		vars[i] = core.Index(skip + n - 1 - i)
	}
	return vars
}

// Equality returns the type a = b, of values of typ.
func Equality(typ, a, b core.Value) core.Value { return core.Apply(core.Eq, typ, a, b) }

// Successor returns suc t.
func Successor(t core.Term) core.Term {
	if n, ok := t.(*core.Num); ok {
		return &core.Num{N: n.N.Add(core.Small(1)), Base: n.Base}
	}
	return &core.Num{N: core.Small(1), Base: t}
}

// Construct returns con with all its fields. For Nat, that is a numeral.
func Construct(con *core.Constructor, fields []core.Term) core.Term {
	switch {
	case con.Data != core.Nat:
		return &core.Con{Con: con, Fields: fields}
	case con.Tag == 0:
		return meta.ZeroTerm
	}
	return Successor(fields[0])
}
