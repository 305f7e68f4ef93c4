package meta

import "delc/internal/core"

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
		return ZeroTerm
	}
	return Successor(fields[0])
}

// Variables returns the n innermost variables but the last skip, outermost first.
func Variables(n, skip int) []core.Term {
	vars := make([]core.Term, n)
	for i := range vars {
		vars[i] = core.Index(skip + n - 1 - i)
	}
	return vars
}

// Typed returns t in a form whose type the kernel can infer.
func (e *State) Typed(c Context, t core.Term, typ core.Value) core.Term {
	if Inferable(t) {
		return t
	}
	return &core.Ann{Term: t, Type: e.Later(c, typ)}
}

// ZeroTerm is the numeral 0. It also fills a place whose term is never looked at.
var ZeroTerm = &core.Num{}

// Apply returns fun applied to args, which may be none.
func Apply(fun core.Term, args []core.Term) core.Term {
	if len(args) == 0 {
		return fun
	}
	return &core.App{Fun: fun, Args: args}
}

// Inferable reports whether the kernel can infer the type of t.
func Inferable(t core.Term) bool {
	switch t := t.(type) {
	case *core.Lam, *core.Con, *core.Elim, *core.Fix, *core.Hole:
		return false
	case *core.Let:
		return Inferable(t.Body)
	}
	return true
}

// ReflTerm is refl.
var ReflTerm = &core.Con{Con: core.Eq.Cons[0]}

func lambdas(n int, body core.Term) core.Term {
	for range n {
		body = &core.Lam{Name: "x", Body: body}
	}
	return body
}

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

// Equality returns the type a = b, of values of typ.
func Equality(typ, a, b core.Value) core.Value { return core.Apply(core.Eq, typ, a, b) }
