package codec

import "delc/internal/core"

// Meaning returns bytes that two declarations share only if they say the same, given that the
// globals which they mention do. It also returns those globals, which the bytes give by name.
// Left out are the names of variables, what the kernel works out or checks for itself, and the
// body of a theorem, which no type can look into.
//
// Digests of these bytes are stored for ever, so what is written for a term must never change.
func Meaning(g *core.Global) (meaning []byte, mentioned []*core.Global) {
	e := &Encoder{anonymous: true}
	name := func(g *core.Global) {
		e.Text(g.Module.Package)
		e.Text(g.Module.Name)
		e.Text(g.Name)
	}
	seen := map[*core.Global]bool{}
	e.Ref = func(used *core.Global) {
		e.Int(Builtins)
		name(used)
		if !seen[used] {
			seen[used], mentioned = true, append(mentioned, used)
		}
	}
	name(g)
	e.Head(g)
	e.Signature(g)
	if g.Kind == core.Definition {
		e.Term(g.Body)
	}
	return e.Buf, mentioned
}

// binder writes the name of a variable.
func (e *Encoder) binder(name string) {
	if !e.anonymous {
		e.Text(name)
	}
}
