package meta

import "delc/internal/core"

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
