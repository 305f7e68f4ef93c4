package meta

import "delc/internal/core"

// scopeCheck finds whether a value can be the solution of n as it stands, which is the usual case.
type scopeCheck struct {
	e      *State
	n      *Unknown
	open   bool // it has met an unsolved metavariable
	visits int
}

// SolveAsItStands solves f by rhs without reading that back, if f stands where it was made and rhs mentions only its context.
func (e *State) SolveAsItStands(f Flex, rhs core.Value) bool {
	if f.env != f.info.Env || len(f.Args) > 0 || f.Scope != e.M.Scope() {
		return false
	}
	e.stamp++
	check := scopeCheck{e: e, n: f.Unknown}
	if !check.fits(rhs) {
		return false
	}
	f.ground = !check.open
	e.assign(f.Unknown, rhs)
	return true
}

// scopeCheckLimit is the size beyond which a value is left to the quoter, which keeps sharing.
const scopeCheckLimit = 10_000

func (s *scopeCheck) fits(v core.Value) bool {
	if s.visits++; s.visits > scopeCheckLimit {
		return false
	}
	switch x := s.e.M.Peel(v).(type) {
	case *core.Global:
		return true
	case *core.Var:
		other := Of(x)
		switch {
		case other == nil:
			return x.Depth == boundVar || InContext(s.n.info.Env, x)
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
		return s.e.Parts(x, s.fits)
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
