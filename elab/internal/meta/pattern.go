package meta

import (
	"slices"

	"delc/internal/core"
	"delc/internal/terms"
)

// An equation ?f x y = t has one solution, \x y. t, if x and y are distinct variables. Such a
// left side is called a pattern. The functions here widen that by η, and tell a quoter where each variable goes.

// invert tells q which variable each input of f is. It reports whether all of its context
// is accounted for, and whether its arguments are variables.
func (e *State) invert(q *quoter, f Flex, sameScope bool) (exact, ok bool) {
	home := f.info.Env
	size := home.Len()
	q.rename, q.paths = map[*core.Var]int{}, map[*core.Var][]core.Proj{}
	add := func(x *core.Var, depth int) {
		if _, twice := q.rename[x]; twice || InContext(q.base, x) {
			depth = ambiguousVar
		}
		q.rename[x] = depth
	}
	exact = true
	if f.env == home {
		q.base, exact = home, sameScope || terms.Spares(e.M.Scope(), f.Scope, size)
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
	for i, arg := range f.Args {
		if !e.invertArgument(q, arg, nil, func(x *core.Var) { add(x, size+i) }) {
			return false, false
		}
	}
	return exact, true
}

// invertArgument adds the variable that arg is; or, by η, those of the record that it is, as its fields.
func (e *State) invertArgument(q *quoter, arg core.Value, path []core.Proj, add func(*core.Var)) bool {
	if con, ok := e.Glimpse(arg).(*core.ConVal); ok && con.Con.Data.Record {
		for i, field := range con.Fields {
			if !e.invertArgument(q, field, append(slices.Clip(path), core.Proj{Con: con.Con, Field: i}), add) {
				return false
			}
		}
		return true
	}
	x := e.RigidVar(arg)
	if x == nil {
		x, _ = e.Contracted(arg).(*core.Var)
	}
	if x == nil {
		return false
	}
	if add(x); path != nil {
		q.paths[x] = path
	}
	return true
}

// nameFields lets q read the variables that a match has taken out of a record variable as its fields.
// It reports whether there are any.
func (q *quoter) nameFields() (found bool) {
	var name func(v core.Value, depth int, path []core.Proj)
	name = func(v core.Value, depth int, path []core.Proj) {
		switch v := q.e.M.Open(v).(type) {
		case *core.ConVal:
			for i := 0; i < len(v.Fields) && v.Con.Data.Record; i++ {
				name(v.Fields[i], depth, append(slices.Clip(path), core.Proj{Con: v.Con, Field: i}))
			}
		case *core.Var:
			if _, placed := q.place(v); !placed && path != nil && v.Meta == nil {
				q.rename[v], q.paths[v], q.failed, found = depth, path, nil, true
			}
		}
	}
	for i := range core.Index(q.base.Len()) {
		if x := q.base.At(i).(*core.Var); x.Learnt() {
			name(x, int(x.Depth), nil)
		}
	}
	return found
}

// AllInert reports whether each of args is Inert.
func (e *State) AllInert(args []core.Value) bool {
	return !slices.ContainsFunc(args, func(v core.Value) bool { return !e.Inert(v) })
}

// Inert reports whether a solution can do nothing with the argument v but pass it on or apply it. A constructor
// could be matched, and a function could drop what it is given; either could hide a use of another argument.
func (e *State) Inert(v core.Value) bool {
	switch forced := e.Glimpse(v); HeadOf(forced) {
	case nil:
		return false
	case StuckHead:
		on := core.Blocker(forced)
		return on != nil && !e.M.IsFunction(forced) || e.Contracted(v) != nil
	}
	return true
}
