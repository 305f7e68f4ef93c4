package evidence

import (
	"slices"

	"delc/internal/core"
	"delc/modules/engine"
	"delc/modules/internal/manifest"
)

// comparison decides whether terms of two developments say the same, down to every datatype
// and definition that they use. The left one is trusted. Names of variables do not count.
type comparison struct {
	left *engine.Run
	// goals maps the left side's unfinished declarations to their counterparts, or to nil.
	goals map[*core.Global]*core.Global

	nodes   engine.Graph
	assumed map[[2]*core.Global]bool
	// Datatypes and axioms are told apart by identity, so they must correspond one to one.
	partner map[*core.Global]*core.Global
	inGoal  bool // in the body of a goal, where an undef stands for any term
	// culprit is the innermost left global that was found to differ.
	culprit *core.Global
}

func newComparison(left *engine.Run, goals map[*core.Global]*core.Global) *comparison {
	return &comparison{left: left, goals: goals, nodes: engine.Graph{},
		assumed: map[[2]*core.Global]bool{}, partner: map[*core.Global]*core.Global{}}
}

// declared returns the node of a left global, if the source declares it.
func (c *comparison) declared(g *core.Global) *engine.Node {
	if m := c.left.Module(*g.Module); m != nil {
		if i, ok := m.Linked().IndexOf(g); ok && c.nodes.Nodes(m)[i].Declared {
			return &c.nodes.Nodes(m)[i]
		}
	}
	return nil
}

// globals assumes that a pair is equal while comparing it, so that recursion ends.
// After one false answer, the comparison is of no more use.
func (c *comparison) globals(a, b *core.Global) bool {
	if *a.Module == (core.Module{}) || *b.Module == (core.Module{}) {
		return a == b
	}
	if c.assumed[[2]*core.Global{a, b}] {
		return true
	}
	c.assumed[[2]*core.Global{a, b}] = true
	outer := c.inGoal
	c.inGoal = false
	same := c.heads(a, b) && c.terms(a.Type, b.Type) && slices.EqualFunc(a.Cons, b.Cons, func(x, y *core.Constructor) bool {
		return x.Name == y.Name && x.Fields == y.Fields && c.terms(x.Type, y.Type)
	})
	_, c.inGoal = c.goals[a]
	same = same && c.terms(a.Body, b.Body)
	c.inGoal = outer
	if !same && c.culprit == nil && c.declared(a) != nil {
		c.culprit = a
	}
	return same
}

func (c *comparison) heads(a, b *core.Global) bool {
	if counterpart, goal := c.goals[a]; goal && counterpart != b {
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

func (c *comparison) lists(a, b []core.Term) bool { return slices.EqualFunc(a, b, c.terms) }

// bare strips an application to nothing, which only gives a name a place.
func bare(t core.Term) core.Term {
	if app, ok := t.(*core.App); ok && len(app.Args) == 0 {
		return bare(app.Fun)
	}
	return t
}

// isUndef reports whether t is an undef, perhaps applied, annotated or under lambdas.
func isUndef(t core.Term) bool {
	switch t := t.(type) {
	case *core.App:
		return isUndef(t.Fun)
	case *core.Ann:
		return isUndef(t.Term)
	case *core.Lam:
		return isUndef(t.Body)
	case *core.Global:
		return t.Kind == core.Undef
	}
	return false
}

func (c *comparison) terms(left, right core.Term) bool {
	if c.inGoal && isUndef(left) {
		return true
	}
	right = bare(right)
	switch a := bare(left).(type) {
	case nil:
		return right == nil
	case core.Index:
		return right == core.Term(a)
	case *core.Global:
		b, ok := right.(*core.Global)
		return ok && c.globals(a, b)
	case *core.Sort:
		b, ok := right.(*core.Sort)
		return ok && c.terms(a.Level, b.Level)
	case *core.LevelMax:
		b, ok := right.(*core.LevelMax)
		return ok && c.terms(a.A, b.A) && c.terms(a.B, b.B)
	case *core.Pi:
		b, ok := right.(*core.Pi)
		return ok && a.Implicit == b.Implicit && c.terms(a.Dom, b.Dom) && c.terms(a.Cod, b.Cod)
	case *core.Lam:
		b, ok := right.(*core.Lam)
		return ok && c.terms(a.Body, b.Body)
	case *core.App:
		b, ok := right.(*core.App)
		return ok && c.terms(a.Fun, b.Fun) && c.lists(a.Args, b.Args)
	case *core.Con:
		b, ok := right.(*core.Con)
		return ok && c.constructors(a.Con, b.Con) && c.lists(a.Fields, b.Fields)
	case *core.Num:
		b, ok := right.(*core.Num)
		return ok && a.N.Cmp(b.N) == 0 && c.terms(a.Base, b.Base)
	case *core.Proj:
		b, ok := right.(*core.Proj)
		return ok && a.Field == b.Field && c.constructors(a.Con, b.Con) && c.terms(a.Of, b.Of)
	case *core.Let:
		b, ok := right.(*core.Let)
		return ok && c.terms(a.Type, b.Type) && c.terms(a.Value, b.Value) && c.terms(a.Body, b.Body)
	case *core.Ann:
		b, ok := right.(*core.Ann)
		return ok && c.terms(a.Term, b.Term) && c.terms(a.Type, b.Type)
	case *core.Fix:
		b, ok := right.(*core.Fix)
		return ok && c.terms(a.Body, b.Body)
	case *core.Elim:
		b, ok := right.(*core.Elim)
		return ok && a.Width.Cmp(b.Width) == 0 && a.Plain == b.Plain && c.globals(a.Data, b.Data) && c.terms(a.Scrut, b.Scrut) &&
			slices.EqualFunc(a.Branches, b.Branches, func(x, y core.Branch) bool { return c.terms(x.Body, y.Body) })
	}
	return false
}
