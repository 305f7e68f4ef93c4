package meta

import (
	"slices"

	"delc/internal/core"
)

// Style is how a stuck elim that holds the term being replaced is read back.
// Each is tried in turn, until the goal is a type.
type Style uint8

// The styles, in the order in which to try them.
const (
	PlainInPlace    Style = iota // in place, and refining nothing
	RefiningInPlace              // in place, as it was written
	LiftRefining                 // as a call, if it refines something; only what it captured is looked into
)

// abstraction has a quoter write a variable for each part of a computed value that is equal to target.
type abstraction struct {
	e        *State
	target   core.Value
	variable *core.Var
	function bool // the target is a function, so it may be a call less its last arguments
	style    Style

	known  map[core.Value]bool
	opened []*core.Elim
}

// Contains reports whether part, of type typ, occurs in the computed value whole.
func (e *State) Contains(whole, part, typ core.Value) bool {
	a := abstraction{e: e, target: part, function: HeadOf(e.M.Force(typ)) == FunctionHead}
	return a.in(whole)
}

// Abstracted reads whole back in the context env, with the variable y for each part that is equal to part.
// It returns nil if that cannot be done in this style.
func (e *State) Abstracted(env *core.Env, whole, part core.Value, y *core.Var, style Style) core.Term {
	q := e.quoter(env)
	q.subject = &abstraction{e: e, target: part, variable: y, style: style, function: HeadOf(e.M.Force(y.Type)) == FunctionHead}
	return q.top(whole)
}

func (a *abstraction) is(v core.Value) bool { return a.e.M.Conv(v, a.target) }

// open notes that the branches of v are being looked into, until the result is called.
func (a *abstraction) open(v *core.Case) func() {
	if a == nil {
		return func() {}
	}
	a.opened = append(a.opened, v.Elim)
	return func() { a.opened = a.opened[:len(a.opened)-1] }
}

func (a *abstraction) in(v core.Value) bool {
	m := a.e.M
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
	m := a.e.M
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
			if !TakesLevel(v.Head, i) && a.in(arg) {
				return true
			}
		}
		return false
	default:
		return !a.e.Parts(v, func(part core.Value) bool { return !a.in(part) })
	}
}

func (a *abstraction) inBranches(v *core.Case) bool {
	// As in conversion: the same elim again, on a variable of its own branches, would go on for ever.
	if on := core.Blocker(v); on != nil && on.InBranch() && slices.Contains(a.opened, v.Elim) {
		return false
	}
	defer a.open(v)()
	for i, branch := range v.Elim.Branches {
		if branch.Body != nil && a.in(a.e.M.Under(branch.Body, v.Env, core.BranchVars(v.Elim, i)...)) {
			return true
		}
	}
	return false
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
	m := a.e.M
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
	a, m := q.subject, q.e.M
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
		if !TakesLevel(call.Head, i) && a.in(arg) {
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
		if TakesLevel(head, i) {
			quote = q.plain
		}
		t := quote(args[i])
		if t == nil {
			return nil
		}
		terms = append(terms, t)
	}
	return Apply(fun, terms)
}
