package occur

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/internal/core"
)

// Pattern finds values for the open variables of a term that make it another. The open ones are the
// wildcards, and the unknowns that unification could solve. It solves none: what it finds is a proposal.
// It guesses that two calls of one function have equal arguments.
type Pattern struct {
	e *meta.State
	// Bindings are the values found so far, oldest first.
	Bindings []Binding
	// Loose is set once a field of an open record has been taken for the same field of a record that it cannot be
	// made into: an instance may be reached by another path, which the search for it will find to be equal.
	Loose bool

	local   map[*core.Var]bool // the variables of binders that have been opened; no binding may mention one
	applied [][2]core.Value    // the calls of open variables, which are matched last, each with its value
	open    core.Occurrence
}

// Binding is a value for an open variable, or for its call on Args: variables of binders, which Value may mention.
type Binding struct {
	Var   *core.Var
	Args  []core.Value
	Value core.Value
}

// NewPattern returns a Pattern that has found nothing.
func NewPattern(e *meta.State) *Pattern {
	return &Pattern{e: e, local: map[*core.Var]bool{}, open: core.Occurrence{M: e.M, Wanted: isOpen}}
}

func isOpen(v core.Value) bool {
	x, ok := v.(*core.Var)
	return ok && (meta.IsWildcard(x) || x.Meta != nil && meta.Of(x).Solvable())
}

// Bound returns the value found for x, or nil.
func (p *Pattern) Bound(x *core.Var) core.Value {
	if i := slices.IndexFunc(p.Bindings, func(b Binding) bool { return b.Var == x && b.Args == nil }); i >= 0 {
		return p.Bindings[i].Value
	}
	return nil
}

// Match reports whether each of patterns can be the value at the same place in values. If not, it binds nothing.
// Without unfold, each pair must be calls of one function as they are written.
func (p *Pattern) Match(patterns, values []core.Value, unfold bool) bool {
	return p.undoing(func() bool {
		for i, pattern := range patterns {
			if unfold && !p.match(pattern, values[i]) || !unfold && !p.parts(p.e.M.Open(pattern), p.e.M.Open(values[i])) {
				return false
			}
		}
		for len(p.applied) > 0 {
			pair := p.applied[0]
			if p.applied = p.applied[1:]; !p.matchApplied(pair[0].(*core.Call), pair[1]) {
				return false
			}
		}
		return true
	})
}

// undoing returns f(), and forgets what f has found if that is false.
func (p *Pattern) undoing(f func() bool) bool {
	bindings, applied := len(p.Bindings), slices.Clip(p.applied)
	if f() {
		return true
	}
	p.Bindings, p.applied = p.Bindings[:bindings], applied
	return false
}

func (p *Pattern) match(pattern, v core.Value) bool {
	m := p.e.M
	m.Tick()
	if pattern = m.Open(pattern); isOpen(pattern) {
		return p.bind(pattern.(*core.Var), v)
	}
	if !p.open.In(pattern) && !p.mentionsOpen(pattern) {
		return m.Conv(pattern, v)
	}
	values := p.forms(v)
	for _, form := range p.forms(pattern) {
		if isOpen(form) {
			return p.bind(form.(*core.Var), v)
		}
		for _, value := range values {
			if p.undoing(func() bool { return p.parts(form, value) }) {
				return true
			}
		}
	}
	return false
}

// mentionsOpen is for a call that holds an open variable only as it is written.
func (p *Pattern) mentionsOpen(v core.Value) bool {
	call, ok := v.(*core.Call)
	return ok && slices.ContainsFunc(call.Args, p.open.In)
}

// aliasDepth is how many definitions are unfolded one at a time, before a value is simply computed.
const aliasDepth = 8

// forms returns v as it is written, as each alias in turn is unfolded, and as it computes.
func (p *Pattern) forms(v core.Value) []core.Value {
	m := p.e.M
	forms := []core.Value{m.Open(v)}
	for len(forms) <= aliasDepth {
		last := forms[len(forms)-1]
		next := m.Open(m.Step(last))
		if next == last {
			return forms
		}
		forms = append(forms, next)
	}
	return append(forms, m.Force(v))
}

func (p *Pattern) bind(x *core.Var, v core.Value) bool {
	if old := p.Bound(x); old != nil {
		return p.e.M.Conv(old, v) || p.e.UnsolvedIn(old, v) != nil
	}
	return p.bindCall(x, nil, v)
}

func (p *Pattern) bindCall(x *core.Var, args []core.Value, v core.Value) bool {
	if p.mentionsLocal(v, args) {
		return false
	}
	p.Bindings = append(p.Bindings, Binding{x, args, v})
	return true
}

// isLocal reports whether v is the variable of a binder or a branch that has been opened.
func (p *Pattern) isLocal(v core.Value) bool {
	x, ok := v.(*core.Var)
	return ok && (p.local[x] || x.InBranch())
}

func (p *Pattern) mentionsLocal(v core.Value, except []core.Value) bool {
	search := core.Occurrence{M: p.e.M, Wanted: func(v core.Value) bool { return p.isLocal(v) && !slices.Contains(except, v) }}
	return search.In(v)
}

func (p *Pattern) all(patterns, values []core.Value) bool {
	return slices.EqualFunc(patterns, values, p.match)
}

func (p *Pattern) fresh() *core.Var {
	x := core.Fresh("")
	p.local[x] = true
	return x
}

// parts matches two opened values by their heads and parts.
func (p *Pattern) parts(pattern, v core.Value) bool {
	m := p.e.M
	switch x := pattern.(type) {
	case *core.Call:
		if isOpen(m.Open(x.Head)) {
			p.applied = append(p.applied, [2]core.Value{x, v})
			return true
		}
		y, ok := v.(*core.Call)
		if !ok || len(x.Args) != len(y.Args) {
			return false
		}
		xs, ys := x.Args, y.Args
		f, g := m.Open(x.Head), m.Open(y.Head)
		if _, named := f.(*core.Global); f != g && (named || !p.match(f, g)) {
			return false
		}
		for i := range xs { // levels follow from the types
			if !meta.TakesLevel(f, i) && !p.match(xs[i], ys[i]) {
				return false
			}
		}
		return true
	case *core.ConVal:
		y, ok := v.(*core.ConVal)
		return ok && x.Con == y.Con && p.all(x.Fields, y.Fields)
	case *core.NumVal:
		y, ok := v.(*core.NumVal)
		if !ok || x.N.IsZero() || y.N.IsZero() {
			return ok && x.N.IsZero() && y.N.IsZero()
		}
		common := x.N.Min(y.N)
		return p.match(m.Less(x, common), m.Less(y, common))
	case *core.Field:
		y, ok := v.(*core.Field)
		return ok && x.Con == y.Con && x.Field == y.Field && (p.match(x.Of, y.Of) || p.loosely(x.Of))
	case *core.Closure:
		arg := p.fresh()
		return p.match(m.Under(x.Lam.Body, x.Env, arg), core.Apply(v, arg))
	case *core.PiVal:
		y, ok := v.(*core.PiVal)
		arg := p.fresh()
		return ok && x.Pi.Implicit == y.Pi.Implicit && p.match(m.Eval(x.Pi.Dom, x.Env), m.Eval(y.Pi.Dom, y.Env)) &&
			p.match(m.Under(x.Pi.Cod, x.Env, arg), m.Under(y.Pi.Cod, y.Env, arg))
	case *core.Case:
		y, ok := v.(*core.Case)
		return ok && p.sameElim(x, y)
	case *core.SortVal:
		_, ok := v.(*core.SortVal)
		return ok
	}
	return pattern == v
}

// loosely reports whether record is a field, directly or not, of an open variable.
func (p *Pattern) loosely(record core.Value) bool {
	field, ok := p.e.M.Open(record).(*core.Field)
	if ok && (isOpen(p.e.M.Open(field.Of)) || p.loosely(field.Of)) {
		p.Loose = true
		return true
	}
	return false
}

// sameElim matches two elims: by what they captured if they are one, and else branch by branch, as for two ifs.
func (p *Pattern) sameElim(x, y *core.Case) bool {
	m := p.e.M
	if x.Elim == y.Elim {
		return p.all(m.Captured(x.Elim, x.Env), m.Captured(y.Elim, y.Env))
	}
	if x.Elim.Data != y.Elim.Data || x.Elim.Width.Cmp(y.Elim.Width) != 0 || !p.match(x.Scrut, y.Scrut) {
		return false
	}
	for i, branch := range x.Elim.Branches {
		other, fields := y.Elim.Branches[i].Body, core.BranchVars(x.Elim, i)
		if (branch.Body == nil) != (other == nil) ||
			other != nil && !p.match(m.Under(branch.Body, x.Env, fields...), m.Under(other, y.Env, fields...)) {
			return false
		}
	}
	return true
}

// matchApplied matches `f args`, where f is open. If nothing else has bound f, it is v less its last arguments.
func (p *Pattern) matchApplied(call *core.Call, v core.Value) bool {
	m := p.e.M
	f := m.Open(call.Head).(*core.Var)
	if bound := p.Bound(f); bound != nil && !isOpen(m.Open(bound)) {
		return p.match(core.Apply(bound, call.Args...), v)
	}
	for _, form := range p.forms(v) {
		if y, ok := form.(*core.Call); ok && len(y.Args) >= len(call.Args) {
			n := len(y.Args) - len(call.Args)
			if p.undoing(func() bool { return p.bind(f, core.Apply(y.Head, y.Args[:n:n]...)) && p.all(call.Args, y.Args[n:]) }) {
				return true
			}
		}
	}
	// On the variables of binders alone, f is v as a function of those.
	args := make([]core.Value, len(call.Args))
	for i, arg := range call.Args {
		if args[i] = m.Open(arg); !p.isLocal(args[i]) {
			return false
		}
	}
	return p.bindCall(f, args, v)
}
