package occur

import (
	"slices"

	"delc/internal/core"
)

// opener looks under binders and behind abbreviations. Evaluation makes new values each time that it
// is asked, so the opener keeps them: what has been found out about one is then found again.
type opener struct {
	m       *core.Machine
	insides map[place]inside
	entered []*core.Elim // the stuck elims whose branches are being looked into
}

// place is a binder, a branch of a stuck elim, or with the branch `behind`, a call.
type place struct {
	v      core.Value
	branch int
}

const behind = -1

type inside struct {
	vars []core.Value
	body core.Value
}

func (o *opener) keep(at place, in inside) {
	if o.insides == nil {
		o.insides = map[place]inside{}
	}
	o.insides[at] = in
}

// Inside implements meta.Replacer.
func (o *opener) Inside(v core.Value, i int) ([]core.Value, core.Value) {
	in, ok := o.insides[place{v, i}]
	if ok {
		return in.vars, in.body
	}
	switch v := v.(type) {
	case *core.Closure:
		in.vars = []core.Value{core.Fresh(v.Lam.Name)}
		in.body = o.m.Under(v.Lam.Body, v.Env, in.vars...)
	case *core.PiVal:
		x := core.Fresh(v.Pi.Name)
		x.Type, in.vars = o.m.Eval(v.Pi.Dom, v.Env), []core.Value{x}
		in.body = o.m.Under(v.Pi.Cod, v.Env, x)
	case *core.Case:
		in.vars = core.BranchVars(v.Elim, i)
		in.body = o.m.Under(v.Elim.Branches[i].Body, v.Env, in.vars...)
	}
	o.keep(place{v, i}, in)
	return in.vars, in.body
}

// expanded is Machine.Expand.
func (o *opener) expanded(forced core.Value) core.Value {
	if _, ok := forced.(*core.Call); !ok {
		return forced
	}
	in, ok := o.insides[place{forced, behind}]
	if !ok {
		if in.body = o.m.Expand(forced); in.body != forced {
			o.keep(place{forced, behind}, in)
		}
	}
	return in.body
}

// Enter implements meta.Replacer.
func (o *opener) Enter(v *core.Case) func() {
	o.entered = append(o.entered, v.Elim)
	return func() { o.entered = o.entered[:len(o.entered)-1] }
}

// anyBranch reports whether f holds of the body of some branch of v.
func (o *opener) anyBranch(v *core.Case, f func(core.Value) bool) bool {
	// As in conversion: the same elim again, on a variable of its own branches, would go on for ever.
	if on := core.Blocker(v); on != nil && on.InBranch() && slices.Contains(o.entered, v.Elim) {
		return false
	}
	defer o.Enter(v)()
	for i, branch := range v.Elim.Branches {
		if branch.Body == nil {
			continue
		}
		if _, body := o.Inside(v, i); f(body) {
			return true
		}
	}
	return false
}
