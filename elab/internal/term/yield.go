package term

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/internal/meta/trial"
	"delc/elab/scope"
	"delc/internal/core"
)

// rank orders the meanings of a name. Of those that fit, only the ones of the first rank count.
type rank uint8

const (
	unranked    rank = iota
	ordinary         // it yields to nothing
	late             // Std has gained it since release 1
	method           // a field of a class
	lateGeneric      // a late function that takes an instance
	lateMethod
)

func (e *Elaborator) rankOf(c scope.Candidate) rank {
	s := e.ShapeOf(c.Target)
	if s.rank != unranked {
		return s.rank
	}
	switch isLate := e.Scope.IsLate(c.Target); {
	case isLate && c.Method:
		s.rank = lateMethod
	case c.Method:
		s.rank = method
	case !isLate:
		s.rank = ordinary
	case c.Con == nil && e.takesInstance(c.Global.Type):
		s.rank = lateGeneric
	default:
		s.rank = late
	}
	return s.rank
}

func (e *Elaborator) takesInstance(typ core.Term) bool {
	for pi, ok := typ.(*core.Pi); ok; pi, ok = pi.Cod.(*core.Pi) {
		if pi.Implicit && e.bindsInstance(pi) {
			return true
		}
	}
	return false
}

// mayYield reports whether cands are of several ranks.
func (e *Elaborator) mayYield(cands []scope.Candidate) bool {
	return slices.ContainsFunc(cands[1:], func(c scope.Candidate) bool { return e.rankOf(c) != e.rankOf(cands[0]) })
}

// yield drops the meanings that yield to another that fits. Unless forced, it keeps
// one for as long as a type that is still unknown may come to rule those others out.
func (e *Elaborator) yield(o *overload, force bool) {
	if !e.mayYield(o.left) {
		return
	}
	all := slices.Clone(o.left)
	o.left = slices.DeleteFunc(o.left, func(c scope.Candidate) bool {
		// A program that may be older than a meaning goes on at once, as it did without it.
		hasty := force || e.rankOf(c) != method && c.Entry != nil && c.Entry.Unasked()
		return slices.ContainsFunc(all, func(other scope.Candidate) bool {
			return e.rankOf(other) < e.rankOf(c) && (hasty || e.covers(o, other, c))
		})
	})
}

// covers reports whether nothing that is still to be learnt of the call's types could rule out other, and leave c.
func (e *Elaborator) covers(o *overload, other, c scope.Candidate) bool {
	if !slices.Contains(o.types, nil) && e.UnsolvedIn(o.known()...) == nil {
		return true
	}
	ours, pinned := e.headsWith(o, c)
	theirs, _ := e.headsWith(o, other)
	for i, typ := range append(slices.Clone(o.types), o.want) {
		if (typ == nil || meta.HeadOf(e.M.Force(typ)) == nil) && theirs[i] != nil && ours[i] != theirs[i] {
			return false
		}
	}
	return pinned
}

// takenTypes is the types that a candidate has in a call, inside a trial.
type takenTypes struct {
	types     []core.Value // of the explicit arguments, and then of the result
	instances []core.Value
}

// headsWith returns the heads of those types if c is chosen, and whether the call says which instances it then needs.
func (e *Elaborator) headsWith(o *overload, c scope.Candidate) (heads []*core.Global, pinned bool) {
	taken := takenTypes{types: make([]core.Value, len(o.types)+1)}
	heads = make([]*core.Global, len(taken.types))
	try := trial.On(e.State)
	pinned = try.Undoing(func() bool {
		e.mayTake(try, o, c, &taken)
		for i, typ := range taken.types {
			if typ != nil {
				heads[i] = meta.HeadOf(e.M.Force(typ))
			}
		}
		for _, typ := range taken.instances {
			class, args := core.Spine(e.M.Force(typ))
			for i, arg := range args {
				if !meta.TakesLevel(class, i) && try.Unsolved(arg) != nil {
					return false
				}
			}
		}
		return true
	})
	return heads, pinned
}

// postponeYielding is postponeChoice for meanings of several ranks. They give way before a numeral
// becomes a Nat, since the meaning that stays may want it to be something else.
func (e *Elaborator) postponeYielding(o *overload) core.Term {
	return e.Postpone(o.c, o.x.Span(), o.want, meta.YieldTier, func(force bool) core.Term {
		if !force {
			return e.resolve(o, false)
		}
		if e.narrow(o); len(o.left) > 0 {
			e.yield(o, true)
		}
		if t := e.resolve(o, false); t != nil {
			return t
		}
		return e.postponeChoice(o)
	}, nil)
}
