package meta

import (
	"cmp"
	"slices"

	"delc/internal/core"
	"delc/internal/terms"
)

// Unify makes the type found for x the wanted one, and reports false if that is an error.
func (e *State) Unify(c Context, x any, found, want core.Value) bool {
	if found == want {
		return true
	}
	e.origin = Origin{c, x, found, want}
	ok := e.equal(found, want)
	if e.unsolved > 0 && ok {
		e.Deducer.Compared(Equation{A: found, B: want, Scope: e.M.Scope(), Origin: e.origin})
	}
	e.drain()
	return ok
}

// equal unifies a part of e.origin, and reports a mismatch.
func (e *State) equal(a, b core.Value) bool {
	ok := e.outline(a, b, outlineDepth)
	if !ok {
		e.OnFailure(Failure{Trouble: Unequal, Origin: e.origin})
	}
	return ok
}

// outlineDepth keeps outline to the top of a type; only the machine knows how to walk shared values.
const outlineDepth = 3

// outline unifies two values. Most are one datatype, with unknowns for some arguments:
// taking those apart here spares the machine's preparations for computing, which are most of their cost.
func (e *State) outline(a, b core.Value, depth int) (ok bool) {
	x, y := e.M.Open(a), e.M.Open(b)
	var as, bs []core.Value
	switch x := x.(type) {
	case *core.Var:
		if other, isVar := y.(*core.Var); isVar && x == other {
			return true
		} else if x.Meta != nil {
			return e.solvesPlainly(x, b, y) || e.Equate(x, b)
		}
	case *core.Call:
		if y, isCall := y.(*core.Call); isCall && isDatatype(x.Head) && x.Head == y.Head {
			as, bs = x.Args, y.Args
		}
	case *core.ConVal:
		if y, isCon := y.(*core.ConVal); isCon && x.Con == y.Con {
			as, bs = x.Fields, y.Fields
		}
	}
	if y, isVar := y.(*core.Var); isVar && y.Meta != nil {
		return e.solvesPlainly(y, a, x) || e.Equate(a, y)
	}
	switch {
	case x == y:
		return true
	case len(as) > 0 && len(as) == len(bs) && depth > 0:
		return slices.EqualFunc(as, bs, func(a, b core.Value) bool { return e.outline(a, b, depth-1) })
	case !e.Hasty:
		return e.M.Unify(a, b)
	case !e.Quickly(func() { ok = e.M.Unify(a, b) }, a, b):
		ok, e.Assumed, e.waitFor = true, true, e.waitFor[:0]
	}
	return ok
}

// solvesPlainly is the usual case of Equate: it solves x by v, if that, opened, has no unknown at its head.
func (e *State) solvesPlainly(x *core.Var, v, opened core.Value) bool {
	switch y := opened.(type) {
	case *core.Global, *core.ConVal, *core.NumVal:
	case *core.Var:
		if y.Meta != nil {
			return false
		}
	case *core.Call:
		if _, named := y.Head.(*core.Global); !named {
			return false
		}
	default:
		return false
	}
	f := Flex{Unknown: Of(x), env: x.Meta.Env}
	if !f.Solvable() || !e.SolveAsItStands(f, v) {
		return false
	}
	mark := len(e.waitFor)
	e.solveSort(f, v)
	e.waitFor = e.waitFor[:mark]
	return true
}

// Flex is an unsolved metavariable in an environment, applied to arguments.
type Flex struct {
	*Unknown
	env  *core.Env
	Args []core.Value
}

// AsFlex takes v apart, if it is an unsolved unknown, perhaps applied. Otherwise the Unknown is nil.
func (e *State) AsFlex(v core.Value) (f Flex) {
	for {
		switch x := e.M.Open(v).(type) {
		case *core.Var:
			if f.Unknown = Of(x); f.Unknown != nil {
				f.env = f.info.Env
			}
		case *core.Instance:
			if x.Meta.Def == nil {
				f.Unknown, f.env = Of(x.Meta), x.Env
			}
		case *core.Call:
			if _, named := x.Head.(*core.Global); !named {
				v, f.Args = x.Head, append(slices.Clip(x.Args), f.Args...)
				continue
			}
		}
		return f
	}
}

func (f Flex) solvable() bool { return f.Unknown != nil && f.Solvable() }

// IsFlexible reports whether v is an unknown that unification may solve, perhaps applied to arguments.
func (e *State) IsFlexible(v core.Value) bool { return e.AsFlex(v).solvable() }

// Outcome is what came of an equation.
type Outcome uint8

// The outcomes.
const (
	Solved Outcome = iota
	Waiting
	Hopeless
)

// Hole implements core.Solver.
func (e *State) Hole(h *core.Hole, env *core.Env) core.Value { return terms.Hole(e.M, h, env) }

// Flexible implements core.Solver.
func (e *State) Flexible(v core.Value) bool { return terms.Flexible(e.M, v) }

// Equate implements core.Solver.
func (e *State) Equate(a, b core.Value) bool {
	mark := len(e.waitFor)
	result := e.equate(a, b, false)
	if result != Waiting {
		e.waitFor = e.waitFor[:mark]
		return result == Solved
	}
	from := e.origin
	stuck := func() bool {
		e.OnFailure(Failure{Trouble: Undecided, Origin: from})
		return true
	}
	job := &Job{Tier: LenientTier, Stuck: stuck, Run: func(force bool) bool {
		e.origin = from
		if !force {
			e.equal(a, b) // which makes a new job of whatever must wait still
			return true
		}
		result := e.equate(a, b, true)
		if result == Hopeless {
			e.OnFailure(Failure{Trouble: Unequal, Origin: from})
		}
		return result != Waiting
	}}
	e.Suspend(job)
	e.Deducer.Stalled(&Equation{a, b, job.scope, from, job})
	return true
}

func (e *State) equate(a, b core.Value, lenient bool) Outcome {
	m := e.M
	x, y := m.Open(a), m.Open(b)
	f, g := e.AsFlex(x), e.AsFlex(y)
	if f.Unknown != nil && f.Kind == Broken || g.Unknown != nil && g.Kind == Broken {
		for _, side := range []Flex{f, g} {
			if side.solvable() && side.Kind != Goal {
				side.Kind = Broken
			}
		}
		return Solved
	}
	_, maxA := x.(*core.MaxVal)
	_, maxB := y.(*core.MaxVal)
	if maxA || maxB {
		return e.Deducer.EquateLevels(a, b, lenient)
	}
	if f.Unknown != nil && f.Unknown == g.Unknown {
		return e.equateSame(f, g, lenient)
	}
	if g.solvable() && (!f.solvable() || g.soonerThan(f)) {
		f, g, a, b = g, f, b, a
	}
	result := Waiting
	if f.solvable() {
		if result = e.SolveFlex(f, b, lenient); result != Solved && g.solvable() && g.Def == nil && f.Def == nil {
			if result = e.SolveFlex(g, a, lenient); result == Hopeless {
				result = Waiting
			}
		}
		if result == Hopeless && m.Conv(a, b) {
			result = Solved
		}
	} else if e.Seeker.Identify(a, b, e.origin) || e.Deducer.Expand(e.origin, a) || e.Deducer.Expand(e.origin, b) {
		return e.recurse(a, b)
	}
	if result == Waiting {
		e.Wait(e.head(a, f))
		e.Wait(e.head(b, g))
	}
	return result
}

// soonerThan reports whether f, not g, is to be solved by the other: the one that may mention more, then the one
// that no message needs, then the one that wakes fewer jobs, so that a chain of unknowns does not wake them at each link.
func (f Flex) soonerThan(g Flex) bool {
	return cmp.Or(cmp.Compare(f.env.Len()+len(f.Args), g.env.Len()+len(g.Args)), cmp.Compare(f.Kind, g.Kind),
		cmp.Compare(len(g.waiters), len(f.waiters))) > 0
}

// head returns the metavariable that v, which is f if it is flexible, waits for.
func (e *State) head(v core.Value, f Flex) *Unknown {
	if f.Unknown != nil {
		return f.Unknown
	}
	var n *Unknown
	e.M.Within(Glance, func() { n = Blocker(e.M.Force(v)) })
	return n
}

func (e *State) recurse(a, b core.Value) Outcome {
	if e.M.Unify(a, b) {
		return Solved
	}
	return Hopeless
}

// equateSame handles one metavariable on both sides: it cannot depend on where they differ.
func (e *State) equateSame(f, g Flex, lenient bool) Outcome {
	if len(f.Args) != len(g.Args) {
		return Hopeless
	}
	xs, ys := f.Inputs(), g.Inputs()
	keep, pattern := make([]bool, len(xs)), f.solvable() && (lenient || e.AllInert(f.Args))
	for i := range xs {
		keep[i] = e.M.Conv(xs[i], ys[i])
		pattern = pattern && (keep[i] || e.RigidVar(xs[i]) != nil && e.RigidVar(ys[i]) != nil)
	}
	switch {
	case !slices.Contains(keep, false):
		return Solved
	case pattern:
		e.Prune(f, keep, f.Scope)
		return Solved
	}
	e.Wait(f.Unknown)
	e.Wait(e.UnsolvedIn(append(xs, ys...)...))
	return Waiting
}

// Inputs returns the values of the variables of f's context, outermost first, and then its arguments.
func (f Flex) Inputs() []core.Value {
	size := f.info.Env.Len()
	vals := make([]core.Value, size, size+len(f.Args))
	for i := range vals {
		vals[i] = f.env.At(core.Index(size - 1 - i))
	}
	return append(vals, f.Args...)
}

// Prune solves f by a new metavariable that depends only on the inputs to keep.
// Those after the first that is dropped become its arguments.
func (e *State) Prune(f Flex, keep []bool, scope *core.Scope) {
	env := f.info.Env
	size := env.Len()
	prefix := min(slices.Index(keep, false), size)
	var args []core.Term
	for i := prefix; i < len(keep); i++ {
		var own *core.Var
		if i < size {
			own = env.At(core.Index(size - 1 - i)).(*core.Var)
		}
		// A level depends on levels alone.
		if keep[i] && (own == nil || !isLet(own) && (f.Type != core.Value(core.LevelType) || own.Type == f.Type)) {
			args = append(args, core.Index(len(keep)-1-i))
		}
	}
	e.lower(f, prefix, args, scope)
}

// lower solves f by a new metavariable, in the first prefix variables of its context, applied to args.
func (e *State) lower(f Flex, prefix int, args []core.Term, scope *core.Scope) {
	env, size := f.info.Env, f.info.Env.Len()
	var typ core.Value
	if len(args)+len(f.Args) == 0 {
		typ = f.Type
	}
	n := e.newPart(Context{Env: env.Drop(size - prefix), Names: f.names}, f.Kind, f.Name, f.At, typ)
	n.Scope, n.root, n.arity, n.Family, f.pruned = scope, f.Original(), f.arity+len(args)-len(f.Args), f.Family, n
	f.term = lambdas(len(f.Args), &core.App{Fun: &core.Hole{Meta: &n.Var, Skip: size + len(f.Args) - prefix}, Args: args})
	e.assign(f.Unknown, e.M.Eval(f.term, env))
	if n.Type == nil {
		e.watchSort(f.Unknown)
	}
}

// deepContext is the length from which a context is not gone through to find what an unknown can do without.
const deepContext = 32

// dropLets moves f out to the first size variables of its context, if the others are lets; and reports whether it has.
func (e *State) dropLets(f Flex, size int) bool {
	drops := len(f.Args) == 0 && f.solvable() && f.Scope == e.M.Scope() && e.underLets.Under(f.env, isLet) <= size
	if drops {
		e.lower(f, size, nil, f.Scope)
	}
	return drops
}

// dropTerms moves a new level out of the binders around it that are no levels, since it cannot depend on those.
func (e *State) dropTerms(n *Unknown) {
	size := e.underTerms.Under(n.info.Env, func(x *core.Var) bool {
		f := e.AsFlex(x.Type) // an unknown type may turn out to be Level, unless it has a universe
		return x.Type != nil && e.M.Open(x.Type) != n.Type && (f.Unknown == nil || f.Type != nil && f.Kind != Broken)
	})
	if n.info.Env.Len()-size >= deepContext {
		e.lower(Flex{Unknown: n, env: n.info.Env}, size, nil, n.Scope)
	}
}

func isLet(x *core.Var) bool { return x.Def != nil && !x.Learnt() }

// SolveFlex tries f := rhs. The solution is unique if f's inputs are distinct variables. If an elim
// or a substitution has given some variables of its context values, it is left for a lenient try,
// which does without them.
func (e *State) SolveFlex(f Flex, rhs core.Value, lenient bool) Outcome {
	m := e.M
	home := f.info.Env
	// ?F A = F ?B is not to make ?F constant, for ?B may be A.
	if f.Family && slices.ContainsFunc(f.Args, func(arg core.Value) bool { x := e.RigidVar(arg); return x != nil && InContext(home, x) }) {
		return Waiting
	}
	sameScope := f.Scope == m.Scope()
	if e.SolveAsItStands(f, rhs) {
		return e.solveSort(f, rhs)
	}
	q := e.quoter(nil)
	q.solving, q.lenient, q.depth = f.Unknown, lenient, home.Len()+len(f.Args)
	outer := m.Scope()
	// A record that f can see whole is not split: its field would then be an input twice.
	e.SplitRecords(f.Args, func(x *core.Var) bool {
		if m.Scope() == outer {
			m.Branch()
		}
		return !slices.ContainsFunc(Flex{f.Unknown, f.env, nil}.Inputs(), func(v core.Value) bool { return m.Open(v) == core.Value(x) })
	})
	exact, ok := e.invert(q, f, sameScope)
	if !ok || !exact && !lenient {
		m.Enter(outer)
		e.Wait(e.UnsolvedIn(f.Args...))
		return Waiting
	}
	body := q.top(rhs)
	if body == nil && lenient && f.Def == nil && m.Scope() != nil && q.nameFields() {
		body = q.top(rhs)
	}
	if m.Enter(outer); body == nil {
		if q.unsure || !exact && !sameScope {
			return Waiting
		}
		return Hopeless
	}
	if f.Def != nil { // pruned on the way
		return Waiting
	}
	for i := len(f.Args) - 1; i >= 0; i-- {
		name := "p"
		if x := e.RigidVar(f.Args[i]); x != nil {
			name = x.Name
		}
		body = &core.Lam{Name: name, Body: body}
	}
	if f.term = body; !exact {
		e.OnFailure(Failure{Trouble: DoubtfulValue, Unknown: f.Unknown})
	}
	e.assign(f.Unknown, m.Eval(body, home))
	return e.solveSort(f, rhs)
}
