package meta

import "delc/internal/core"

// scopeCheck finds whether a value can be the solution of n as it stands, which is the usual case.
type scopeCheck struct {
	e       *State
	n       *Unknown
	open    bool // it has met an unsolved metavariable
	visits  int
	vetting bool // it only marks what the solution of n holds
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
	f.ground, f.vetted = !check.open, true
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
		case other.pruned != nil && x.Type == core.Value(core.LevelType):
			return s.fits(x.Def)
		case other == s.n || !extends(s.n.info.Env, other.info.Env):
			return false
		case other.ground:
			return true
		}
		if other.held = true; other.Def == nil || other.stamp == s.e.stamp || other.vetted && s.cannotRecur() {
			s.open = true
			return true
		}
		open := s.open
		s.open, other.stamp = false, s.e.stamp
		ok := s.fits(other.Def)
		other.ground, other.vetted, s.open = ok && !s.open, ok || other.vetted, s.open || open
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

// shortCheck is how many parts of a value are visited before cannotRecur is worth asking.
const shortCheck = 32

// cannotRecur reports whether no vetted solution holds s.n, so that a chain of them need not be searched at each link.
func (s *scopeCheck) cannotRecur() bool {
	if s.vetting || s.visits < shortCheck || s.n.held {
		return s.vetting
	}
	for e := s.e; len(e.unvetted) > 0; e.unvetted = e.unvetted[1:] {
		n := e.unvetted[0]
		e.stamp++
		if check := (scopeCheck{e: e, n: n, vetting: true}); e.untracked || !check.fits(n.Def) {
			e.untracked = true
			return false
		}
		n.vetted = true
	}
	return !s.n.held
}

func (s *scopeCheck) all(vals []core.Value) bool {
	for _, v := range vals {
		if !s.fits(v) {
			return false
		}
	}
	return true
}
