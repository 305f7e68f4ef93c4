package elab

import (
	"slices"

	"delc/internal/core"
)

// style is how a stuck elim that holds the term being replaced is read back.
// Each is tried in turn, until the goal is a type.
type style uint8

const (
	plainInPlace    style = iota // in place, and refining nothing
	refiningInPlace              // in place, as it was written
	liftRefining                 // as a call, if it refines something; only what it captured is looked into
)

// abstraction has a quoter write a variable for each part of a computed value that is equal to target.
type abstraction struct {
	e        *elaborator
	target   core.Value
	variable *core.Var
	function bool // the target is a function, so it may be a call less its last arguments
	style    style

	known  map[core.Value]bool
	opened []*core.Elim
}

// contains reports whether part, of type typ, occurs in the computed value whole.
func (e *elaborator) contains(whole, part, typ core.Value) bool {
	a := abstraction{e: e, target: part, function: headOf(e.m.Force(typ)) == functionHead}
	return a.in(whole)
}

func (a *abstraction) is(v core.Value) bool { return a.e.m.Conv(v, a.target) }

// open notes that the branches of v are being looked into, until the result is called.
func (a *abstraction) open(v *core.Case) func() {
	if a == nil {
		return func() {}
	}
	a.opened = append(a.opened, v.Elim)
	return func() { a.opened = a.opened[:len(a.opened)-1] }
}

func (a *abstraction) in(v core.Value) bool {
	m := a.e.m
	m.Tick()
	v = m.Open(v)
	found, ok := a.known[v]
	if !ok {
		if m.Descend() {
			found = core.OnNewStack(func() bool { return a.is(v) || a.inParts(m.Force(v)) })
		} else {
			found = a.is(v) || a.inParts(m.Force(v))
		}
		m.Ascend()
		if a.known == nil {
			a.known = map[core.Value]bool{}
		}
		a.known[v] = found
	}
	return found
}

func (a *abstraction) inParts(v core.Value) bool {
	m := a.e.m
	switch v := m.Expand(v).(type) {
	case *core.SortVal, *core.MaxVal:
		return false
	case *core.NumVal:
		_, found := a.under(v)
		return found || v.Base != nil && a.in(v.Base)
	case *core.Case:
		return a.in(v.Scrut) || a.inBranches(v)
	case *core.Call:
		if a.prefix(v.Head, v.Args) > 0 || a.in(v.Head) {
			return true
		}
		for i, arg := range v.Args {
			if !takesLevel(v.Head, i) && a.in(arg) {
				return true
			}
		}
		return false
	default:
		return !a.e.parts(v, func(part core.Value) bool { return !a.in(part) })
	}
}

func (a *abstraction) inBranches(v *core.Case) bool {
	// As in conversion: the same elim again, on a variable of its own branches, would go on for ever.
	if on := core.Blocker(v); on != nil && on.InBranch() && slices.Contains(a.opened, v.Elim) {
		return false
	}
	defer a.open(v)()
	for i, branch := range v.Elim.Branches {
		if branch.Body != nil && a.in(a.e.m.Under(branch.Body, v.Env, core.BranchVars(v.Elim, i)...)) {
			return true
		}
	}
	return false
}

// takesLevel reports whether the i-th argument of head is a level, which only looks like a Nat.
func takesLevel(head core.Value, i int) bool {
	g, ok := head.(*core.Global)
	if !ok {
		return false
	}
	pi, ok := g.Type.(*core.Pi)
	for ; ok && i > 0; i-- {
		pi, ok = pi.Cod.(*core.Pi)
	}
	return ok && pi.Dom == core.Term(core.LevelType)
}

// prefix returns how many of a call's arguments, but not all, make it the target; or 0.
func (a *abstraction) prefix(head core.Value, args []core.Value) int {
	for n := len(args) - 1; a.function && n > 0; n-- {
		if a.is(core.Apply(head, args[:n]...)) {
			return n
		}
	}
	return 0
}

// under returns how many successors of the target v is, if the target is a successor or a numeral.
func (a *abstraction) under(v *core.NumVal) (core.Natural, bool) {
	m := a.e.m
	target, ok := m.Force(a.target).(*core.NumVal)
	if !ok {
		return core.Natural{}, false
	}
	split := func(v *core.NumVal) (n core.Natural, base core.Value) {
		for ok := true; ok; v, ok = base.(*core.NumVal) {
			m.Tick()
			if n, base = n.Add(v.N), v.Base; base != nil {
				base = m.Force(base)
			}
		}
		return n, base
	}
	n, x := split(v)
	k, y := split(target)
	if n.Cmp(k) < 0 || x != y && (x == nil || y == nil || !m.Conv(x, y)) {
		return core.Natural{}, false
	}
	return n.Sub(k), true
}

// plain reads v back as it is.
func (q *quoter) plain(v core.Value) core.Term {
	a := q.subject
	q.subject = nil
	defer func() { q.subject = a }()
	return q.value(v)
}

// abstracted reads v back with the variable for the target. It computes only on the way to an occurrence.
func (q *quoter) abstracted(v core.Value) core.Term {
	a, m := q.subject, q.e.m
	if !a.in(v) {
		return q.plain(v)
	}
	variable := q.index(int(a.variable.Depth))
	if a.is(v) {
		return variable
	}
	v = m.Force(v)
	switch w := v.(type) {
	case *core.NumVal:
		if n, found := a.under(w); found {
			return &core.Num{N: n, Base: variable}
		}
	case *core.Call:
		if expanded := m.Expand(w); expanded != v && a.beyondArguments(w) {
			v = expanded
		}
	}
	return q.structure(v)
}

// beyondArguments reports whether a stuck call holds the target other than in its arguments.
func (a *abstraction) beyondArguments(call *core.Call) bool {
	args := slices.Clone(call.Args)
	for i, arg := range args {
		if !takesLevel(call.Head, i) && a.in(arg) {
			args[i] = core.Fresh("")
		}
	}
	return a.in(core.Apply(call.Head, args...))
}

func (q *quoter) abstractedCall(head core.Value, args []core.Value) core.Term {
	var fun core.Term
	first := q.subject.prefix(head, args)
	if first > 0 {
		fun = q.index(int(q.subject.variable.Depth))
	} else if fun = q.value(head); fun == nil {
		return nil
	}
	terms := make([]core.Term, 0, len(args))
	for i := first; i < len(args); i++ {
		quote := q.value
		if takesLevel(head, i) {
			quote = q.plain
		}
		t := quote(args[i])
		if t == nil {
			return nil
		}
		terms = append(terms, t)
	}
	return apply(fun, terms)
}
