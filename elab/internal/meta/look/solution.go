package look

import (
	"delc/elab/internal/meta/locals"
	"delc/internal/core"
)

// These look at what an unknown stands for.

// Atom returns the solution of n if it is plainly a global or a variable of its context, as most are; or nil.
func Atom(n *core.Var) core.Term {
	for v, hops := n.Def, 0; hops < 4; hops++ {
		switch x := v.(type) {
		case *core.Global:
			return x
		case *core.Var:
			if x.Meta == nil && locals.InContext(n.Meta.Env, x) {
				return core.Index(n.Meta.Env.Len() - 1 - int(x.Depth))
			} else if x.Meta != nil {
				v = x.Def
				continue
			}
		}
		break
	}
	return nil
}

// Reduced returns F for the solution \x y. F x y of n, where F is a variable whose type n has too.
// A recursive function that passes F on would otherwise wrap it once more in each round.
func (e *Viewer) Reduced(t core.Term, n *core.Var) core.Term {
	body, count := t, 0
	for lam, ok := body.(*core.Lam); ok; lam, ok = body.(*core.Lam) {
		body, count = lam.Body, count+1
	}
	app, ok := body.(*core.App)
	if !ok || len(app.Args) != count || n.Type == nil {
		return t
	}
	for i, arg := range app.Args {
		if arg != core.Term(core.Index(count-1-i)) {
			return t
		}
	}
	if f, ok := app.Fun.(core.Index); ok && int(f) >= count {
		f -= core.Index(count)
		if typ := n.Meta.Env.At(f).(*core.Var).Type; typ != nil && e.M.Within(Glance, func() { ok = e.M.Conv(n.Type, typ) }) && ok {
			return f
		}
	}
	return t
}

// FlexibleHead reports whether t is a metavariable, or a field of one. Only the quoter
// applies such a term, and its solution may be a function or a constructor.
func FlexibleHead(t core.Term) bool {
	for {
		switch x := t.(type) {
		case *core.Hole:
			return true
		case *core.Proj:
			t = x.Of
		case *core.App:
			t = x.Fun
		default:
			return false
		}
	}
}
