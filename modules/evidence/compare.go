package evidence

import (
	"reflect"
	"slices"

	"delc/internal/core"
	"delc/modules/engine"
	"delc/modules/internal/manifest"
)

// comparison decides whether terms of a challenge, on the left, and of a solution say the same,
// down to every datatype and definition that they use. Names of variables do not count.
// After one false answer, a comparison is of no more use.
type comparison struct {
	*judge
	assumed map[[2]*core.Global]bool
	// image has the first global of the solution that each one of the challenge was compared with.
	image map[*core.Global]*core.Global
	// Datatypes and axioms are told apart by identity, so they must correspond one to one.
	partner map[*core.Global]*core.Global
	// culprit is the innermost left global that was found to differ.
	culprit *core.Global
	// misfit says what is wrong with a filling, if that made the difference.
	misfit string
}

func newComparison(j *judge) *comparison {
	return &comparison{judge: j, assumed: map[[2]*core.Global]bool{},
		image: map[*core.Global]*core.Global{}, partner: map[*core.Global]*core.Global{}}
}

// declared returns the node of a left global, if the source declares it.
func (c *comparison) declared(g *core.Global) *engine.Node {
	if n := c.challenge.NodeOf(c.stated, g); n != nil && n.Declared {
		return n
	}
	return nil
}

func isBuiltin(g *core.Global) bool { return *g.Module == core.Module{} }

// globals assumes that a pair is equal while comparing it, so that recursion ends.
func (c *comparison) globals(a, b *core.Global) bool {
	if isBuiltin(a) || isBuiltin(b) {
		return a == b
	}
	if c.assumed[[2]*core.Global{a, b}] {
		return true
	}
	if c.assumed[[2]*core.Global{a, b}] = true; c.image[a] == nil {
		c.image[a] = b
	}
	same := c.heads(a, b) && c.terms(a.Type, b.Type) && slices.EqualFunc(a.Cons, b.Cons, func(x, y *core.Constructor) bool {
		return x.Name == y.Name && x.Fields == y.Fields && c.terms(x.Type, y.Type)
	})
	if _, goal := c.counterparts[a]; goal {
		same = same && c.fills(a, b)
	} else {
		same = same && c.terms(a.Body, b.Body)
	}
	if !same && c.culprit == nil && c.declared(a) != nil {
		c.culprit = a
	}
	return same
}

func (c *comparison) heads(a, b *core.Global) bool {
	if counterpart, goal := c.counterparts[a]; goal && counterpart != b {
		return false
	}
	switch {
	case a.Kind != b.Kind || a.Kind == core.Undef || a.Kind == core.Failed:
		return false
	case a.Params != b.Params || a.Indices != b.Indices || a.Record != b.Record:
		return false
	case a.Name != b.Name && c.declared(a) != nil:
		return false
	case a.Module.Name != b.Module.Name && (manifest.IsStd(a.Module.Name) || manifest.IsStd(b.Module.Name)):
		return false
	case a.Kind == core.Definition:
		return true
	case c.partner[a] != nil || c.partner[b] != nil:
		return false
	}
	c.partner[a], c.partner[b] = b, a
	return true
}

func (c *comparison) constructors(a, b *core.Constructor) bool {
	return a.Tag == b.Tag && c.globals(a.Data, b.Data)
}

// bare strips an application to nothing, which only gives a name a place.
func bare(t core.Term) core.Term {
	if app, ok := t.(*core.App); ok && len(app.Args) == 0 {
		return bare(app.Fun)
	}
	return t
}

func (c *comparison) terms(a, b core.Term) bool {
	a, b = bare(a), bare(b)
	return c.roots(a, b) && slices.EqualFunc(partsOf(a, true), partsOf(b, true), func(x, y part) bool { return c.terms(*x.term, *y.term) })
}

// roots compares two terms but for their parts.
func (c *comparison) roots(left, right core.Term) bool {
	switch a := left.(type) {
	case nil, core.Index:
		return left == right
	case *core.Global:
		b, ok := right.(*core.Global)
		return ok && c.globals(a, b)
	case *core.Pi:
		b, ok := right.(*core.Pi)
		return ok && a.Implicit == b.Implicit
	case *core.Con:
		b, ok := right.(*core.Con)
		return ok && c.constructors(a.Con, b.Con)
	case *core.Num:
		b, ok := right.(*core.Num)
		return ok && a.N.Cmp(b.N) == 0
	case *core.Proj:
		b, ok := right.(*core.Proj)
		return ok && a.Field == b.Field && c.constructors(a.Con, b.Con)
	case *core.Elim:
		b, ok := right.(*core.Elim)
		return ok && a.Width.Cmp(b.Width) == 0 && a.Plain == b.Plain && c.globals(a.Data, b.Data)
	case *core.Sort, *core.LevelMax, *core.Lam, *core.App, *core.Let, *core.Ann, *core.Fix:
		return reflect.TypeOf(left) == reflect.TypeOf(right)
	}
	return false
}

// part is a place in a term. It holds nil if that part is left out.
type part struct {
	term *core.Term
	// checked is set if the kernel knows the type of what stands there beforehand, and does not infer it.
	checked bool
}

// partsOf returns the places in t, which is itself checked or not.
func partsOf(t core.Term, checked bool) (parts []part) {
	switch t := t.(type) {
	case *core.App:
		parts = []part{{&t.Fun, false}}
		for i := range t.Args { // the type in an equation may be of any level
			parts = append(parts, part{&t.Args[i], i > 0 || bare(t.Fun) != core.Term(core.Eq)})
		}
	case *core.Num:
		parts = []part{{&t.Base, true}}
	case *core.Let:
		parts = []part{{&t.Type, false}, {&t.Value, t.Type != nil}, {&t.Body, checked}}
	case *core.Ann:
		parts = []part{{&t.Type, false}, {&t.Term, true}}
	case *core.Elim:
		parts = []part{{&t.Scrut, false}}
		for i := range t.Branches {
			parts = append(parts, part{&t.Branches[i].Body, true})
		}
	case *core.Lam, *core.Fix, *core.Con:
		core.Children(t, func(place *core.Term, _ int) { parts = append(parts, part{place, true}) })
	default:
		core.Children(t, func(place *core.Term, _ int) { parts = append(parts, part{place, false}) })
	}
	return parts
}
