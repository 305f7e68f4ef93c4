package term

import (
	"slices"

	"delc/elab/internal/crowd"
	"delc/elab/internal/meta"
	"delc/elab/internal/resolve"
	"delc/elab/scope"
	"delc/internal/core"
)

// crowdOf returns the crowd of a bare name, or nil if it has none.
func (e *Elaborator) crowdOf(c meta.Context, name string) *crowd.Crowd {
	if e.Scope.MostMeanings() < crowd.Least || e.Scope.Block != nil || e.Scope.Horizon != 0 {
		return nil
	}
	n := e.Scope.Entry(name)
	if len(n.Symbols) < crowd.Least || e.IsLocal(c, name) {
		return nil
	}
	k := e.crowds[n]
	if k == nil || !k.Begins(n.Symbols) {
		k = crowd.New(meta.FunctionHead)
		core.Put(&e.crowds, n, k)
	}
	for i := len(k.All); i < len(n.Symbols); i++ {
		cands := scope.Candidates(nil, n.Symbols[i:i+1], n)
		if cands == nil || cands[0].Global == core.LevelType {
			return nil
		}
		s, standing := e.shapeOf(cands[0]), 2*int(e.rankOf(cands[0]))
		if e.isOwn(cands[0]) {
			standing++
		}
		k.Add(cands[0], crowd.Outline{Type: e.FullType(cands[0].Target), Params: s.params, Result: s.Result,
			Polymorphic: slices.Contains(s.polymorphic, true), Standing: standing})
	}
	return k
}

// crowded is overloaded for the meanings of a crowd.
func (e *Elaborator) crowded(a *call, k *crowd.Crowd) (core.Term, core.Value) {
	if a.want != nil {
		data, _ := meta.Datatype(e.M.Force(a.want))
		if cand, ok := k.ConstructorOf(data); ok {
			return e.applyCandidate(a, cand)
		}
	}
	calls := k.Taking(len(a.args))
	if resolve.ExplicitCount(a.args) < len(a.args) || len(calls.Fitting) < 2 {
		return e.overloaded(a, k.All)
	}
	return e.choose(&overload{call: *a, all: k.All, left: calls.Fitting, crowd: calls})
}

// thin is narrow for a call that still has all its crowd. It reports whether the call keeps
// that; if not, it has given the call a list of its own, which is still to be narrowed.
func (e *Elaborator) thin(o *overload, heads []*core.Global) bool {
	left, told := o.crowd.Narrowed(heads)
	if !told && !o.crowd.Uneven && e.mayFit(o, o.left[0]) {
		return true
	}
	if !told {
		left = slices.Clone(o.left)
	}
	o.left, o.crowd = left, nil
	return false
}
