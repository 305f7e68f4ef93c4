package meta

import (
	"slices"

	"delc/internal/core"
)

// hastySteps is how long a hasty attempt compares before it leaves the rest to the kernel,
// so that a proof by computation is computed once.
const hastySteps = 200_000

// Unify makes the type found for x the wanted one, and reports false if that is an error.
func (e *State) Unify(c Context, x any, found, want core.Value) bool {
	if found == want {
		return true
	}
	e.origin = Origin{c, x, found, want}
	ok := e.equal(found, want)
	e.drain()
	return ok
}

// equal unifies a part of e.origin, and reports a mismatch.
func (e *State) equal(a, b core.Value) (ok bool) {
	if !e.Hasty {
		ok = e.M.Unify(a, b)
	} else if !e.M.Within(hastySteps, func() { ok = e.M.Unify(a, b) }) {
		ok, e.Assumed, e.waitFor = true, true, e.waitFor[:0]
	}
	if !ok {
		e.OnFailure(Failure{Trouble: Unequal, Origin: e.origin})
	}
	return ok
}

// flex is an unsolved metavariable in an environment, applied to arguments.
type flex struct {
	*Unknown
	env  *core.Env
	args []core.Value
}

func (e *State) asFlex(v core.Value) (f flex) {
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
			v, f.args = x.Head, append(slices.Clip(x.Args), f.args...)
			continue
		}
		return f
	}
}

func (f flex) solvable() bool { return f.Unknown != nil && f.Solvable() }

// IsFlexible reports whether v is an unknown that unification may solve, perhaps applied to arguments.
func (e *State) IsFlexible(v core.Value) bool { return e.asFlex(v).solvable() }

// outcome is what came of an equation.
type outcome uint8

const (
	solved outcome = iota
	waiting
	hopeless
)

// Equate implements core.Solver.
func (e *State) Equate(a, b core.Value) bool {
	mark := len(e.waitFor)
	result := e.equate(a, b, false)
	if result != waiting {
		e.waitFor = e.waitFor[:mark]
		return result == solved
	}
	from := e.origin
	stuck := func() bool {
		e.OnFailure(Failure{Trouble: Undecided, Origin: from})
		return true
	}
	e.Suspend(&Job{Tier: LenientTier, Stuck: stuck, Run: func(force bool) bool {
		e.origin = from
		if !force {
			e.equal(a, b) // which makes a new job of whatever must wait still
			return true
		}
		result := e.equate(a, b, true)
		if result == hopeless {
			e.OnFailure(Failure{Trouble: Unequal, Origin: from})
		}
		return result != waiting
	}})
	return true
}

func (e *State) equate(a, b core.Value, lenient bool) outcome {
	m := e.M
	f, g := e.asFlex(a), e.asFlex(b)
	if f.Unknown != nil && f.Kind == Broken || g.Unknown != nil && g.Kind == Broken {
		for _, side := range []flex{f, g} {
			if side.solvable() && side.Kind != Goal {
				side.Kind = Broken
			}
		}
		return solved
	}
	_, maxA := m.Open(a).(*core.MaxVal)
	_, maxB := m.Open(b).(*core.MaxVal)
	if maxA || maxB {
		return e.equateLevels(a, b, lenient)
	}
	if f.Unknown != nil && f.Unknown == g.Unknown {
		return e.equateSame(f, g)
	}
	// Solve the metavariable that may mention more; and of equals the newer, or the one no message needs.
	if g.solvable() && (!f.solvable() || g.env.Len()+len(g.args) > f.env.Len()+len(f.args) ||
		g.env.Len()+len(g.args) == f.env.Len()+len(f.args) && g.Kind > f.Kind) {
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
		e.Wait(e.head(a, f))
		e.Wait(e.head(b, g))
	}
	return result
}

// head returns the metavariable that v, which is f if it is flexible, waits for.
func (e *State) head(v core.Value, f flex) *Unknown {
	if f.Unknown != nil {
		return f.Unknown
	}
	var n *Unknown
	e.M.Within(Glance, func() { n = Blocker(e.M.Force(v)) })
	return n
}

func (e *State) recurse(a, b core.Value) outcome {
	if e.M.Unify(a, b) {
		return solved
	}
	return hopeless
}

// expandRecord solves the metavariable in ?p.x by its constructor on new metavariables, by η.
func (e *State) expandRecord(v core.Value) bool {
	m := e.M
	head, _ := core.Spine(m.Open(v))
	field, ok := m.Open(head).(*core.Field)
	if !ok {
		return false
	}
	f := e.asFlex(m.Force(field.Of))
	if !f.solvable() || len(f.args) > 0 || f.Type == nil {
		return e.expandRecord(m.Force(field.Of))
	}
	return InScope(m, f.Scope, func() bool {
		data, params := core.Spine(m.Force(f.Type))
		if data != core.Value(field.Con.Data) {
			return false
		}
		var tele core.Telescope
		tele.Over(field.Con.Type, nil, params)
		fields := make([]core.Value, field.Con.Fields)
		for i := range fields {
			n := e.newPart(f.Context(), f.Kind, f.Name, f.At, tele.Domain(m))
			n.Source, fields[i] = f.Source, &n.Var
			tele.Push(fields[i])
		}
		e.assign(f.Unknown, &core.ConVal{Con: field.Con, Fields: fields})
		return true
	})
}

// equateSame handles one metavariable on both sides: it cannot depend on where they differ.
func (e *State) equateSame(f, g flex) outcome {
	if len(f.args) != len(g.args) {
		return hopeless
	}
	xs, ys := f.inputs(), g.inputs()
	keep, pattern := make([]bool, len(xs)), f.solvable()
	for i := range xs {
		keep[i] = e.M.Conv(xs[i], ys[i])
		pattern = pattern && (keep[i] || e.RigidVar(xs[i]) != nil && e.RigidVar(ys[i]) != nil)
	}
	switch {
	case !slices.Contains(keep, false):
		return solved
	case pattern:
		e.prune(f, keep, f.Scope)
		return solved
	}
	e.Wait(f.Unknown)
	e.Wait(e.UnsolvedIn(append(xs, ys...)...))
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

// RigidVar returns the variable that v computes to, or nil.
func (e *State) RigidVar(v core.Value) *core.Var {
	v = e.M.Open(v)
	if _, ok := v.(*core.Var); !ok {
		e.M.Within(Glance, func() { v = e.M.Force(v) })
	}
	if x, ok := v.(*core.Var); ok && x.Meta == nil && x.Def == nil {
		return x
	}
	return nil
}

// prune solves f by a new metavariable that depends only on the inputs to keep.
// Those after the first that is dropped become its arguments.
func (e *State) prune(f flex, keep []bool, scope *core.Scope) {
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
	n := e.newPart(Context{env.Drop(size - prefix), f.names}, f.Kind, f.Name, f.At, typ)
	n.Scope, n.root, n.arity, f.pruned = scope, f.original(), len(args), n
	f.term = lambdas(len(f.args), &core.App{Fun: &core.Hole{Meta: &n.Var, Skip: len(keep) - prefix}, Args: args})
	e.assign(f.Unknown, e.M.Eval(f.term, env))
	if n.Type == nil {
		e.watchSort(f.Unknown)
	}
}

func isLet(x *core.Var) bool { return x.Def != nil && !x.Learnt() }

// solve tries f := rhs. The solution is unique if f's inputs are distinct variables. If an elim
// or a substitution has given some variables of its context values, it is left for a lenient try,
// which does without them.
func (e *State) solve(f flex, rhs core.Value, lenient bool) outcome {
	m := e.M
	home := f.info.Env
	sameScope := f.Scope == m.Scope()
	if f.env == home && len(f.args) == 0 && sameScope {
		e.stamp++
		if check := (scopeCheck{e: e, n: f.Unknown}); check.fits(rhs) {
			f.ground = !check.open
			e.assign(f.Unknown, rhs)
			return e.solveSort(f, rhs)
		}
	}
	q := e.quoter(nil)
	q.solving, q.lenient, q.depth = f.Unknown, lenient, home.Len()+len(f.args)
	exact, ok := e.invert(q, f, sameScope)
	if !ok || !exact && !lenient {
		e.Wait(e.UnsolvedIn(f.args...))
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
		if x := e.RigidVar(f.args[i]); x != nil {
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

// invert tells q which variable each input of f is. It reports whether all of its context
// is accounted for, and whether its arguments are variables.
func (e *State) invert(q *quoter, f flex, sameScope bool) (exact, ok bool) {
	home := f.info.Env
	size := home.Len()
	q.rename = map[*core.Var]int{}
	add := func(x *core.Var, depth int) {
		if _, twice := q.rename[x]; twice || InContext(q.base, x) {
			depth = ambiguousVar
		}
		q.rename[x] = depth
	}
	exact = true
	if f.env == home {
		q.base, exact = home, sameScope || e.M.Scope().Spares(f.Scope, size)
	}
	for i := 0; i < size && q.base == nil; i++ {
		own, v := home.At(core.Index(i)).(*core.Var), e.M.Peel(f.env.At(core.Index(i)))
		switch {
		case v == core.Value(own):
			q.rename[own] = size - 1 - i
			exact = exact && (sameScope || !own.Learnt() || InScope(e.M, f.Scope, own.Learnt))
		case isLet(own):
		case e.RigidVar(v) != nil:
			add(e.RigidVar(v), size-1-i)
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
func (e *State) invertArgument(q *quoter, arg core.Value, path []core.Proj, add func(*core.Var)) bool {
	if con, ok := e.M.Open(arg).(*core.ConVal); ok && con.Con.Data.Record {
		for i, field := range con.Fields {
			if !e.invertArgument(q, field, append(slices.Clip(path), core.Proj{Con: con.Con, Field: i}), add) {
				return false
			}
		}
		return true
	}
	x := e.RigidVar(arg)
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
