package instance

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/internal/meta/level"
	"delc/internal/core"
)

// proposer reads values for the wildcards of a pattern off a goal. It solves nothing, and checks
// little: the first place of each wildcard gives its value, and conversion then has the last word.
type proposer struct {
	*search
	base, env *core.Env // the context of the goal, and that under the binders that have been passed
	wildcards []core.Value
	found     []core.Value
}

// mostUnfolding is how many steps a goal is unfolded by, for it to show the alias that a pattern names.
const mostUnfolding = 32

// all proposes from the arguments of head. Like each method here, it reports false if the two cannot be equal.
func (p *proposer) all(head core.Value, patterns, actual []core.Value) bool {
	if len(patterns) != len(actual) {
		return true
	}
	for i, pattern := range patterns {
		if meta.TakesLevel(head, i) {
			p.level(pattern, actual[i])
		} else if !p.value(pattern, actual[i]) {
			return false
		}
	}
	return true
}

func (p *proposer) value(pattern, actual core.Value) bool {
	m := p.m
	m.Tick()
	pattern = m.Open(pattern)
	head, args := core.Spine(pattern)
	if head = m.Open(head); isWild(head) {
		p.applied(head, args, actual)
		return true
	}
	if !p.wild.In(pattern) {
		return true
	}
	if g, ok := head.(*core.Global); ok && g.Kind == core.Definition {
		// The arguments of an alias say more than what it computes to. They rule nothing out.
		if theirs := p.callOf(g, len(args), actual); theirs != nil && p.all(g, args, theirs) {
			return true
		}
	}
	if next := m.Step(pattern); next != pattern {
		return p.value(next, actual)
	}
	return p.parts(pattern, m.Force(actual))
}

// callOf returns the n arguments of g, if v is a call of it or unfolds to one.
func (p *proposer) callOf(g *core.Global, n int, v core.Value) []core.Value {
	for range mostUnfolding {
		v = p.m.Open(v)
		if head, args := core.Spine(v); p.m.Open(head) == core.Value(g) && len(args) == n {
			return args
		}
		next := p.m.Step(v)
		if next == v {
			break
		}
		v = next
	}
	return nil
}

// parts proposes from two forced values.
func (p *proposer) parts(pattern, actual core.Value) bool {
	m := p.m
	_, lambda := pattern.(*core.Closure)
	if _, theirs := actual.(*core.Closure); lambda || theirs {
		return p.under(nil, func(x core.Value) bool { return p.value(core.Apply(pattern, x), core.Apply(actual, x)) })
	}
	switch x := pattern.(type) {
	case *core.PiVal:
		y, ok := actual.(*core.PiVal)
		if !ok {
			return false
		}
		dom := m.Eval(y.Pi.Dom, y.Env)
		return p.value(m.Eval(x.Pi.Dom, x.Env), dom) &&
			p.under(dom, func(v core.Value) bool { return p.value(m.Under(x.Pi.Cod, x.Env, v), m.Under(y.Pi.Cod, y.Env, v)) })
	case *core.SortVal:
		if y, ok := actual.(*core.SortVal); ok {
			p.level(x.Level, y.Level)
		}
	case *core.NumVal:
		if y, ok := actual.(*core.NumVal); ok && !x.N.IsZero() {
			common := x.N.Min(y.N)
			return !common.IsZero() && p.value(m.Less(x, common), m.Less(y, common))
		}
	case *core.ConVal:
		if y, ok := actual.(*core.ConVal); ok {
			return x.Con == y.Con && p.all(nil, x.Fields, y.Fields)
		}
		return x.Con.Data.Record && p.all(nil, x.Fields, core.Fields(actual, x.Con))
	case *core.Field:
		if y, ok := actual.(*core.Field); ok && x.Con == y.Con && x.Field == y.Field {
			p.value(x.Of, y.Of)
		}
	case *core.Call:
		y, ok := actual.(*core.Call)
		if !ok {
			break
		}
		head := m.Open(x.Head)
		if _, field := head.(*core.Field); field {
			p.value(head, y.Head)
		} else if head != m.Open(y.Head) {
			break
		}
		data, _ := meta.Datatype(x)
		return p.all(head, x.Args, y.Args) || data == nil
	}
	return true
}

func (p *proposer) under(typ core.Value, f func(x core.Value) bool) bool {
	outer := p.env
	defer func() { p.env = outer }()
	env, x := outer.Bind("x", typ, nil)
	p.env = env
	return f(x)
}

// applied proposes for a wildcard on arguments. On bound variables, it is the function of them that gives
// actual. On anything else, as in F A against List Nat, it takes all but the last arguments of actual.
func (p *proposer) applied(wildcard core.Value, args []core.Value, actual core.Value) {
	i := slices.Index(p.wildcards, wildcard)
	if i < 0 {
		return
	}
	bound := make([]int, len(args)) // the place of each among the binders that have been passed
	for k, arg := range args {
		x, ok := p.m.Open(arg).(*core.Var)
		if !ok || int(x.Depth) < p.base.Len() {
			p.trailing(wildcard, args, actual)
			return
		}
		bound[k] = int(x.Depth) - p.base.Len()
	}
	if p.found[i] == nil && !isWild(p.m.Open(actual)) {
		p.found[i] = p.abstracted(bound, actual)
	}
}

func (p *proposer) trailing(wildcard core.Value, args []core.Value, actual core.Value) {
	head, theirs := core.Spine(p.m.Open(actual))
	if len(theirs) < len(args) {
		head, theirs = core.Spine(p.m.Force(actual))
	}
	if kept := len(theirs) - len(args); kept >= 0 {
		theirs = slices.Clone(theirs)
		p.applied(wildcard, nil, applied(p.m, head, theirs[:kept]))
		p.all(nil, args, theirs[kept:])
	}
}

// abstracted returns v as a function of some of the binders that have been passed, or nil if it needs another.
func (p *proposer) abstracted(bound []int, v core.Value) core.Value {
	passed := p.env.Len() - p.base.Len()
	if passed == 0 {
		return v
	}
	if (&core.Occurrence{M: p.m, Wanted: func(part core.Value) bool {
		x, ok := part.(*core.Var)
		return ok && (isWild(x) || int(x.Depth) >= p.base.Len() && meta.InContext(p.env, x) && !slices.Contains(bound, int(x.Depth)-p.base.Len()))
	}}).In(v) {
		return nil
	}
	// The term stays under the binders in which it is read back, and is applied to the new ones.
	fun := p.quote(p.env, v)
	if p.unreadable {
		return nil
	}
	args := make([]core.Term, passed)
	for k := range args {
		if fun, args[k] = (&core.Lam{Name: "x", Body: fun}), meta.ZeroTerm; slices.Contains(bound, k) {
			args[k] = core.Index(len(bound) - 1 - slices.Index(bound, k))
		}
	}
	body := meta.Apply(core.Index(len(bound)), args)
	for range bound {
		body = &core.Lam{Name: "x", Body: body}
	}
	return p.m.Eval(body, (*core.Env)(nil).Push(p.m.Eval(fun, p.base)))
}

// level proposes for a level that is a wildcard, or some successors of one.
func (p *proposer) level(pattern, actual core.Value) {
	ours, theirs := p.m.Level(pattern), p.m.Level(actual)
	if len(ours.Atoms) != 1 || ours.Floor.Cmp(ours.Atoms[0].Offset) != 0 || theirs.Floor.Cmp(ours.Floor) < 0 ||
		slices.ContainsFunc(theirs.Atoms, func(a core.Atom) bool { return a.Offset.Cmp(ours.Floor) < 0 || isWild(a.Of) }) {
		return
	}
	if i := slices.Index(p.wildcards, ours.Atoms[0].Of); i >= 0 && p.found[i] == nil {
		p.found[i] = level.Value(theirs, ours.Floor)
	}
}

// fromTypes proposes from the types of the values that have been found: A gives its level, and a vector its length.
func (p *proposer) fromTypes(types []core.Value) {
	lacking := func(before int) bool {
		for i := range before {
			if isWild(p.wildcards[i]) && p.found[i] == nil {
				return true
			}
		}
		return false
	}
	for i := len(types) - 1; i >= 0 && lacking(i); i-- {
		if p.found[i] != nil && types[i] != core.Value(core.LevelType) {
			p.fromType(types[i], p.found[i])
		}
	}
}

// fromType proposes from v, whose type is to be pattern.
func (p *proposer) fromType(pattern, v core.Value) {
	m := p.m
	if typ := p.state.TypeOf(v); typ != nil {
		p.value(pattern, typ)
		return
	}
	switch pattern := m.Force(pattern).(type) {
	case *core.SortVal:
		if level := p.state.LevelOf(v); level != nil && level != meta.NoSet {
			p.level(pattern.Level, level)
		}
	case *core.PiVal:
		x := core.Fresh("")
		if x.Type = m.Eval(pattern.Pi.Dom, pattern.Env); isWild(x.Type) && slices.Contains(p.wildcards, x.Type) {
			x.Type = p.found[slices.Index(p.wildcards, x.Type)]
		}
		p.fromType(m.Under(pattern.Pi.Cod, pattern.Env, x), core.Apply(v, x))
	}
}
