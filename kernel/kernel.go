// Package kernel type-checks core declarations. It is not a supported interface.
//
// The trusted base is this package with internal/core, unify, termination and positivity.
// It believes nothing about its input: it checks scoping, types, universes, coverage, index
// unification, termination, positivity and claims of fast arithmetic, and works out the axioms
// that each declaration rests on. docs/kernel.md has the rules.
package kernel

import (
	"slices"
	"sync/atomic"

	"delc/internal/core"
	"delc/internal/core/closed"
)

// seal is the proof of acceptance. Only this package makes one, and a copy proves nothing.
type seal struct {
	owner       *core.Global
	assumptions []*core.Global
	positive    []bool
}

// sealOf returns the seal of g, which has no owner if g has none of its own.
func sealOf(g *core.Global) seal {
	if s, ok := g.Seal.(*seal); ok && s.owner == g {
		return *s
	}
	return seal{}
}

// Checker checks declarations one after another, on one goroutine at a time.
type Checker struct{ m *core.Machine }

// New returns a checker that gives each group fuel steps, and gives up once stop, if not nil, is set.
func New(fuel int64, stop *atomic.Bool, adviser func() closed.Adviser) *Checker {
	m := core.NewMachine(fuel, stop)
	m.SealedOnly, m.Recycle = true, true
	closed.Attach(m, adviser)
	return &Checker{m: m}
}

// Release lets another checker have the working memory of this one.
func (k *Checker) Release() { k.m.Release() }

// Steps returns the steps that the last Add took.
func (k *Checker) Steps() int64 { return k.m.Steps() }

// Count has each later unfolding counted in counts, if that is not nil.
func (k *Checker) Count(counts map[*core.Global]int64) { k.m.Unfolded = counts }

// Add checks a group of functions or of datatypes, and seals it. The error is an *Error.
// The group may mention only itself and what is sealed, and must not change afterwards.
// The values in an Error last until the next Add.
func (k *Checker) Add(group []*core.Global) (err error) {
	c := &checker{m: k.m, caller: function{id: -1}, open: map[*core.Global]*function{}}
	defer c.catch(&err)
	c.m.Begin()
	c.m.Frozen = nil
	c.require(len(group) > 0, Malformed, "the group is empty")
	for _, g := range group {
		c.require(g != nil && g.Seal == nil && !builtin(g), Malformed, "a declaration is missing, or not new")
		c.decl = g
		c.require((g.Kind == core.Datatype) == (group[0].Kind == core.Datatype), Malformed,
			"the group mixes functions and datatypes")
		c.require(g.Mutual == (len(group) > 1), Malformed, "the group's size is misstated")
		c.require(g.Kind == core.Definition || g.Fast == core.Fast{}, Malformed, "only a definition has fast arithmetic")
		c.sortOf(g.Type, nil) // before the group is open: no signature mentions it
	}
	for _, g := range group {
		c.decl = g
		c.require(c.open[g] == nil, Malformed, "a declaration is repeated")
		c.open[g] = c.newFunction(g.Name, nil)
	}
	var positive map[*core.Global][]bool
	if group[0].Kind == core.Datatype {
		positive = c.datatypes(group)
	} else {
		c.functions(group)
	}
	for _, g := range group {
		g.Seal = &seal{g, c.assumptions, positive[g]}
	}
	return nil
}

// functions checks the bodies of a group, whose types are checked.
func (c *checker) functions(group []*core.Global) {
	for _, g := range group {
		c.decl = g
		switch g.Kind {
		case core.Axiom, core.Failed:
			c.assume(g)
		case core.Definition, core.Theorem:
			c.require(g.Arity == core.Lambdas(g.Body), Malformed, "the arity is misstated")
			c.caller = *c.open[g]
			c.check(g.Body, c.m.Eval(g.Type, nil), nil, true)
		default:
			c.fail(Malformed, "the kind of declaration is unknown")
		}
	}
	c.settle(0)
	c.m.Frozen = nil
	for _, g := range group {
		if c.decl = g; g.Fast != (core.Fast{}) {
			c.arithmetic(g)
		}
	}
}

// arithmetic checks the claim of a definition that terminates. Its arguments must be Nats, so that
// both sides of each equation are well-typed.
func (c *checker) arithmetic(g *core.Global) {
	t := g.Type
	for range g.Arity {
		pi, ok := t.(*core.Pi)
		c.require(ok && pi.Dom == core.Term(core.Nat), Malformed, "fast arithmetic is on what is not a Nat")
		t = pi.Cod
	}
	if uses := g.Fast.Uses; uses != nil {
		c.require(sealOf(uses).owner != nil && uses.Kind == core.Definition, Malformed, "fast arithmetic relies on what is unchecked")
	}
	c.require(c.m.Satisfies(g, g.Fast), Malformed, "the equations of fast arithmetic do not hold")
}

func builtin(g *core.Global) bool { return g == core.Nat || g == core.Eq || g == core.LevelType }

// use admits a mention of g, and takes over its assumptions.
func (c *checker) use(g *core.Global) {
	switch {
	case c.advisory || builtin(g):
	case c.open[g] != nil:
		c.require(c.decl.Rec || g.Kind == core.Datatype, Malformed, "a definition is recursive and does not say so")
	default:
		s := sealOf(g)
		if s.owner == nil {
			c.fail(Malformed, g.Name+" has not been checked")
		}
		for _, a := range s.assumptions {
			c.assume(a)
		}
	}
}

func (c *checker) assume(g *core.Global) {
	if !c.assumed[g] {
		core.Put(&c.assumed, g, true)
		c.assumptions = append(c.assumptions, g)
	}
}

// Restore seals g unchecked. It is only for what this same kernel accepted in an earlier run.
func Restore(g *core.Global, positive []bool, assumptions []*core.Global) {
	g.Seal = &seal{g, assumptions, positive}
}

// Assumptions returns the axioms, undefs and failed declarations that a sealed g rests on,
// itself included. The members of a group share theirs.
func Assumptions(g *core.Global) []*core.Global { return slices.Clone(sealOf(g).assumptions) }

// Positive returns which parameters of a sealed datatype are strictly positive. Equality has none.
func Positive(g *core.Global) []bool { return slices.Clone(sealOf(g).positive) }
