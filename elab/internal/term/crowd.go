package term

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/internal/resolve"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/syntax"
)

// leastCrowd is the number of meanings from which a name gets a crowd.
const leastCrowd = 32

// crowd indexes the meanings of a name that many datatypes give to a constructor. It spares each use
// a look at all of them, and only leaves out those that overloading would rule out.
type crowd struct {
	size    int  // of the name's list of symbols, when it was last looked at
	mixed   bool // some meaning is no constructor, or takes a polymorphic first argument; the crowd is then no help
	byData  map[*core.Global]scope.Candidate
	byFirst map[*core.Global][]scope.Candidate // by the head of the first explicit field's type; nil stands for any
}

// crowdOf returns the crowd of a bare name, or nil if it has none.
func (e *Elaborator) crowdOf(c meta.Context, name string) *crowd {
	if e.Scope.MostMeanings() < leastCrowd || e.Scope.Block != nil {
		return nil
	}
	n := e.Scope.Entry(name)
	if len(n.Symbols) < leastCrowd || c.Lookup(name) != nil {
		return nil
	}
	k := e.crowds[n]
	if k == nil || k.size > len(n.Symbols) {
		k = &crowd{byData: map[*core.Global]scope.Candidate{}, byFirst: map[*core.Global][]scope.Candidate{}}
		if e.crowds == nil {
			e.crowds = map[*scope.Entry]*crowd{}
		}
		e.crowds[n] = k
	}
	for ; k.size < len(n.Symbols) && !k.mixed; k.size++ {
		cands := scope.Candidates(nil, n.Symbols[k.size:k.size+1], n)
		if k.mixed = len(cands) == 0 || cands[0].Con == nil || cands[0].Field > 0; k.mixed {
			break
		}
		var first *core.Global
		if s := e.shapeOf(cands[0]); len(s.params) > 0 {
			first, k.mixed = s.params[0], s.polymorphic[0]
		}
		k.byData[cands[0].Global], k.byFirst[first] = cands[0], append(k.byFirst[first], cands[0])
	}
	if k.mixed {
		return nil
	}
	return k
}

// shortlist returns the few meanings that may fit a call, or nil if it cannot tell. It may elaborate the first argument.
func (e *Elaborator) shortlist(k *crowd, a *call) []scope.Candidate {
	if a.want != nil {
		forced := e.M.Force(a.want)
		data, _ := meta.Datatype(forced)
		if cand, ok := k.byData[data]; ok {
			return []scope.Candidate{cand}
		}
		if meta.HeadOf(forced) != nil {
			return nil
		}
	}
	if len(a.args) == 0 || a.args[0].Implicit {
		return nil
	}
	switch x := resolve.Unparen(a.args[0].X).(type) {
	case *syntax.Name, *syntax.Dot, *syntax.App, *syntax.Ops:
		t, typ := e.Infer(a.c, x)
		a.args = slices.Clone(a.args)
		a.args[0].X = &elaborated{x, t, typ}
		if head := meta.HeadOf(e.M.Force(typ)); head != nil && k.byFirst[nil] == nil {
			return k.byFirst[head]
		}
	}
	return nil
}
