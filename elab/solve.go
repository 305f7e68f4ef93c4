package elab

import (
	"slices"

	"delc/internal/core"
	"delc/internal/syntax"
)

// origin is the comparison of types that an equation came from.
type origin struct {
	c           context
	expr        syntax.Expr
	found, want core.Value
}

// hastySteps is how long a hasty attempt compares before it leaves the rest to the kernel,
// so that a proof by computation is computed once.
const hastySteps = 200_000

// unify makes the type found for x the wanted one, and reports false if that is an error.
func (e *elaborator) unify(c context, x syntax.Expr, found, want core.Value) bool {
	if found == want {
		return true
	}
	e.origin = origin{c, x, found, want}
	ok := e.equal(found, want)
	e.drain()
	return ok
}

// equal unifies a part of e.origin, and reports a mismatch.
func (e *elaborator) equal(a, b core.Value) (ok bool) {
	if !e.hasty {
		ok = e.m.Unify(a, b)
	} else if !e.m.Within(hastySteps, func() { ok = e.m.Unify(a, b) }) {
		ok, e.assumed, e.waitFor = true, true, e.waitFor[:0]
	}
	if !ok {
		e.mismatch(e.origin)
	}
	return ok
}

// flex is an unsolved metavariable in an environment, applied to arguments.
type flex struct {
	*meta
	env  *core.Env
	args []core.Value
}

func (e *elaborator) asFlex(v core.Value) (f flex) {
	for {
		switch x := e.m.Open(v).(type) {
		case *core.Var:
			if f.meta = metaOf(x); f.meta != nil {
				f.env = f.info.Env
			}
		case *core.Instance:
			if x.Meta.Def == nil {
				f.meta, f.env = metaOf(x.Meta), x.Env
			}
		case *core.Call:
			v, f.args = x.Head, append(slices.Clip(x.Args), f.args...)
			continue
		}
		return f
	}
}

func (f flex) solvable() bool { return f.meta != nil && f.kind < pendingMeta }

// outcome is what came of an equation.
type outcome uint8

const (
	solved outcome = iota
	waiting
	hopeless
)

// Equate implements core.Solver.
func (e *elaborator) Equate(a, b core.Value) bool {
	mark := len(e.waitFor)
	result := e.equate(a, b, false)
	if result != waiting {
		e.waitFor = e.waitFor[:mark]
		return result == solved
	}
	from := e.origin
	e.suspend(&job{tier: lenientTier, stuck: func() bool { return e.stuckEquation(from) }, run: func(force bool) bool {
		e.origin = from
		if !force {
			e.equal(a, b) // which makes a new job of whatever must wait still
			return true
		}
		result := e.equate(a, b, true)
		if result == hopeless {
			e.mismatch(from)
		}
		return result != waiting
	}})
	return true
}

func (e *elaborator) equate(a, b core.Value, lenient bool) outcome {
	m := e.m
	f, g := e.asFlex(a), e.asFlex(b)
	if f.meta != nil && f.kind == brokenMeta || g.meta != nil && g.kind == brokenMeta {
		for _, side := range []flex{f, g} {
			if side.solvable() && side.kind != goalMeta {
				side.kind = brokenMeta
			}
		}
		return solved
	}
	_, maxA := m.Open(a).(*core.MaxVal)
	_, maxB := m.Open(b).(*core.MaxVal)
	if maxA || maxB {
		return e.equateLevels(a, b, lenient)
	}
	if f.meta != nil && f.meta == g.meta {
		return e.equateSame(f, g)
	}
	// Solve the metavariable that may mention more; and of equals the newer, or the one no message needs.
	if g.solvable() && (!f.solvable() || g.env.Len()+len(g.args) > f.env.Len()+len(f.args) ||
		g.env.Len()+len(g.args) == f.env.Len()+len(f.args) && g.kind > f.kind) {
		f, g, a, b = g, f, b, a
	}
	result := waiting
	if f.solvable() {
		if result = e.solve(f, b, lenient); result != solved && g.solvable() && g.Def == nil && f.Def == nil {
			if result = e.solve(g, a, lenient); result == hopeless {
				result = waiting
			}
		}
		if result == hopeless && m.Conv(a, b) {
			result = solved
		}
	} else if e.expandRecord(a) || e.expandRecord(b) {
		return e.recurse(a, b)
	}
	if result == waiting {
		e.wait(e.head(a, f))
		e.wait(e.head(b, g))
	}
	return result
}

// head returns the metavariable that v, which is f if it is flexible, waits for.
func (e *elaborator) head(v core.Value, f flex) *meta {
	if f.meta != nil {
		return f.meta
	}
	var n *meta
	e.m.Within(1000, func() { n = blocker(e.m.Force(v)) })
	return n
}

func (e *elaborator) recurse(a, b core.Value) outcome {
	if e.m.Unify(a, b) {
		return solved
	}
	return hopeless
}

// expandRecord solves the metavariable in ?p.x by its constructor on new metavariables, by η.
func (e *elaborator) expandRecord(v core.Value) bool {
	m := e.m
	head, _ := core.Spine(m.Open(v))
	field, ok := m.Open(head).(*core.Field)
	if !ok {
		return false
	}
	f := e.asFlex(m.Force(field.Of))
	if !f.solvable() || len(f.args) > 0 || f.Type == nil {
		return e.expandRecord(m.Force(field.Of))
	}
	return inScope(m, f.scope, func() bool {
		data, params := core.Spine(m.Force(f.Type))
		if data != core.Value(field.Con.Data) {
			return false
		}
		var tele core.Telescope
		tele.Over(field.Con.Type, nil, params)
		fields := make([]core.Value, field.Con.Fields)
		for i := range fields {
			n := e.newMeta(f.context(), f.kind, f.Name, f.span, tele.Domain(m))
			n.of, fields[i] = f.of, &n.Var
			tele.Push(fields[i])
		}
		e.assign(f.meta, &core.ConVal{Con: field.Con, Fields: fields})
		return true
	})
}

// equateSame handles one metavariable on both sides: it cannot depend on where they differ.
func (e *elaborator) equateSame(f, g flex) outcome {
	if len(f.args) != len(g.args) {
		return hopeless
	}
	xs, ys := f.inputs(), g.inputs()
	keep, pattern := make([]bool, len(xs)), f.solvable()
	for i := range xs {
		keep[i] = e.m.Conv(xs[i], ys[i])
		pattern = pattern && (keep[i] || e.rigidVar(xs[i]) != nil && e.rigidVar(ys[i]) != nil)
	}
	switch {
	case !slices.Contains(keep, false):
		return solved
	case pattern:
		e.prune(f, keep, f.scope)
		return solved
	}
	e.wait(f.meta)
	e.wait(e.unsolvedIn(append(xs, ys...)...))
	return waiting
}

// inputs returns the values of the variables of f's context, outermost first, and then its arguments.
func (f flex) inputs() []core.Value {
	size := f.info.Env.Len()
	vals := make([]core.Value, size, size+len(f.args))
	for i := range vals {
		vals[i] = f.env.At(core.Index(size - 1 - i))
	}
	return append(vals, f.args...)
}

// rigidVar returns the variable that v computes to, or nil.
func (e *elaborator) rigidVar(v core.Value) *core.Var {
	v = e.m.Open(v)
	if _, ok := v.(*core.Var); !ok {
		e.m.Within(1000, func() { v = e.m.Force(v) })
	}
	if x, ok := v.(*core.Var); ok && x.Meta == nil && x.Def == nil {
		return x
	}
	return nil
}

// prune solves f by a new metavariable that depends only on the inputs to keep.
// Those after the first that is dropped become its arguments.
func (e *elaborator) prune(f flex, keep []bool, scope *core.Scope) {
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
	var typ core.Value
	if len(args)+len(f.args) == 0 {
		typ = f.Type
	}
	n := e.newMeta(context{env.Drop(size - prefix), f.names}, f.kind, f.Name, f.span, typ)
	n.scope, n.root, n.arity, f.pruned = scope, f.original(), len(args), n
	f.term = lambdas(len(f.args), &core.App{Fun: &core.Hole{Meta: &n.Var, Skip: len(keep) - prefix}, Args: args})
	e.assign(f.meta, e.m.Eval(f.term, env))
	if n.Type == nil {
		e.watchSort(f.meta)
	}
}

// original returns the metavariable that n is what is left of, after pruning.
func (n *meta) original() *meta {
	if n.root != nil {
		return n.root
	}
	return n
}

// remainder returns what pruning has left of n.
func (n *meta) remainder() *meta {
	for n.pruned != nil {
		n = n.pruned
	}
	return n
}

func isLet(x *core.Var) bool { return x.Def != nil && !x.Learnt() }

func lambdas(n int, body core.Term) core.Term {
	for range n {
		body = &core.Lam{Name: "x", Body: body}
	}
	return body
}

// solve tries f := rhs. The solution is unique if f's inputs are distinct variables. If an elim
// or a substitution has given some variables of its context values, it is left for a lenient try,
// which does without them.
func (e *elaborator) solve(f flex, rhs core.Value, lenient bool) outcome {
	m := e.m
	home := f.info.Env
	sameScope := f.scope == m.Scope()
	if f.env == home && len(f.args) == 0 && sameScope {
		e.stamp++
		if check := (scopeCheck{e: e, n: f.meta}); check.fits(rhs) {
			f.ground = !check.open
			e.assign(f.meta, rhs)
			return e.solveSort(f, rhs)
		}
	}
	q := e.quoter(nil)
	q.solving, q.lenient, q.depth = f.meta, lenient, home.Len()+len(f.args)
	exact, ok := e.invert(q, f, sameScope)
	if !ok || !exact && !lenient {
		e.wait(e.unsolvedIn(f.args...))
		return waiting
	}
	body := q.top(rhs)
	if body == nil {
		if q.unsure || !exact && !sameScope {
			return waiting
		}
		return hopeless
	}
	if f.Def != nil { // pruned on the way
		return waiting
	}
	for i := len(f.args) - 1; i >= 0; i-- {
		name := "p"
		if x := e.rigidVar(f.args[i]); x != nil {
			name = x.Name
		}
		body = &core.Lam{Name: name, Body: body}
	}
	if f.term = body; !exact && e.doubt == nil {
		d := e.unsolvedError(f.meta)
		e.doubt = &d
	}
	e.assign(f.meta, m.Eval(body, home))
	return e.solveSort(f, rhs)
}

// invert tells q which variable each input of f is. It reports whether all of its context
// is accounted for, and whether its arguments are variables.
func (e *elaborator) invert(q *quoter, f flex, sameScope bool) (exact, ok bool) {
	home := f.info.Env
	size := home.Len()
	q.rename = map[*core.Var]int{}
	add := func(x *core.Var, depth int) {
		if _, twice := q.rename[x]; twice || inContext(q.base, x) {
			depth = ambiguousVar
		}
		q.rename[x] = depth
	}
	exact = true
	if f.env == home {
		q.base, exact = home, sameScope || e.m.Scope().Spares(f.scope, size)
	}
	for i := 0; i < size && q.base == nil; i++ {
		own, v := home.At(core.Index(i)).(*core.Var), e.m.Peel(f.env.At(core.Index(i)))
		switch {
		case v == core.Value(own):
			q.rename[own] = size - 1 - i
			exact = exact && (sameScope || !own.Learnt() || inScope(e.m, f.scope, own.Learnt))
		case isLet(own):
		case e.rigidVar(v) != nil:
			add(e.rigidVar(v), size-1-i)
		default:
			exact = false
		}
	}
	for i, arg := range f.args {
		if !e.invertArgument(q, arg, nil, func(x *core.Var) { add(x, size+i) }) {
			return false, false
		}
	}
	return exact, true
}

// invertArgument adds the variable that arg is; or, by η, those of the record that it is, as its fields.
func (e *elaborator) invertArgument(q *quoter, arg core.Value, path []core.Proj, add func(*core.Var)) bool {
	if con, ok := e.m.Open(arg).(*core.ConVal); ok && con.Con.Data.Record {
		for i, field := range con.Fields {
			if !e.invertArgument(q, field, append(slices.Clip(path), core.Proj{Con: con.Con, Field: i}), add) {
				return false
			}
		}
		return true
	}
	x := e.rigidVar(arg)
	if x == nil {
		return false
	}
	if add(x); path != nil {
		if q.paths == nil {
			q.paths = map[*core.Var][]core.Proj{}
		}
		q.paths[x] = path
	}
	return true
}

// scopeCheck finds whether a value can be the solution of n as it stands, which is the usual case.
type scopeCheck struct {
	e      *elaborator
	n      *meta
	open   bool // it has met an unsolved metavariable
	visits int
}

// scopeCheckLimit is the size beyond which a value is left to the quoter, which keeps sharing.
const scopeCheckLimit = 10_000

func (s *scopeCheck) fits(v core.Value) bool {
	if s.visits++; s.visits > scopeCheckLimit {
		return false
	}
	switch x := s.e.m.Peel(v).(type) {
	case *core.Global:
		return true
	case *core.Var:
		other := metaOf(x)
		switch {
		case other == nil:
			return x.Depth == boundVar || inContext(s.n.info.Env, x)
		case other == s.n || !extends(s.n.info.Env, other.info.Env):
			return false
		case other.ground:
			return true
		case other.Def == nil || other.stamp == s.e.stamp:
			s.open = true
			return true
		}
		open := s.open
		s.open, other.stamp = false, s.e.stamp
		ok := s.fits(other.Def)
		other.ground, s.open = ok && !s.open, s.open || open
		return ok
	case *core.ConVal:
		return s.all(x.Fields)
	case *core.Call:
		return s.fits(x.Head) && s.all(x.Args)
	case *core.Instance:
		return false
	default:
		return s.e.parts(x, s.fits)
	}
}

func (s *scopeCheck) all(vals []core.Value) bool {
	for _, v := range vals {
		if !s.fits(v) {
			return false
		}
	}
	return true
}
