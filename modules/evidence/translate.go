package evidence

import "delc/internal/core"

// Translate returns a copy of t in which each global that is not built in, with its constructors,
// gives way to its image. An image must have as many constructors.
func Translate(t core.Term, image func(*core.Global) *core.Global) core.Term {
	global := func(g *core.Global) *core.Global {
		if *g.Module == (core.Module{}) {
			return g
		}
		return image(g)
	}
	t = core.Clone(t)
	switch t := t.(type) {
	case *core.Global:
		return global(t)
	case *core.Con:
		t.Con = global(t.Con.Data).Cons[t.Con.Tag]
	case *core.Proj:
		t.Con = global(t.Con.Data).Cons[t.Con.Tag]
	case *core.Elim:
		t.Data = global(t.Data)
	}
	core.Children(t, func(part *core.Term, _ int) { *part = Translate(*part, image) })
	return t
}
