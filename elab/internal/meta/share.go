package meta

import (
	"math"

	"delc/elab/internal/meta/level"
	"delc/elab/internal/meta/look"
	"delc/elab/internal/slab"
	"delc/internal/core"
)

// pasteLimit is the size up to which solutions are simply pasted into a term.
const pasteLimit = 1000

// sharing finds what a value mentions twice: solved metavariables, lets out of scope, and
// the calls and function types that evaluation has put in several places.
type sharing struct {
	counting bool
	inLevel  bool // the whole value is a level, around which no let can stand
	uses     map[core.Value]int
	order    []core.Value       // each after those that it mentions
	depths   map[core.Value]int // of the lets made so far

	// The variables from the depth base on are bound inside the value.
	base      int
	outermost int                // of those that the part in hand mentions
	local     map[core.Value]int // outermost, for the parts that must stay under their binders
}

// met counts a use of x, and reports whether its value has been looked at already.
func (s *sharing) met(x core.Value) bool {
	if !s.counting {
		return false
	}
	s.uses[x]++
	return s.uses[x] > 1
}

func (s *sharing) done(x core.Value) {
	if s != nil && s.counting {
		s.order = slab.Append(s.order, x)
	}
}

// shared is structure, for a value that may have a let of its own.
func (q *quoter) shared(v core.Value) core.Term {
	s := q.sharing
	switch x := v.(type) {
	case *core.Var:
		if depth, ok := s.depths[x]; ok {
			return q.index(depth)
		}
	case *core.Call, *core.PiVal:
		if depth, ok := s.depths[x]; ok {
			return q.index(depth)
		}
		if s.met(x) {
			if depth, ok := s.local[x]; ok {
				s.outermost = min(s.outermost, depth)
			}
			return ZeroTerm
		}
		if s.counting {
			return q.counted(x)
		}
	}
	return q.structure(v)
}

// counted is structure, noting whether v can be moved out from under the binders around it.
func (q *quoter) counted(v core.Value) core.Term {
	s := q.sharing
	outer := s.outermost
	s.outermost = math.MaxInt
	t := q.structure(v)
	if s.outermost < q.depth {
		s.local[v] = s.outermost
	} else if t != nil {
		s.done(v)
	}
	s.outermost = min(outer, s.outermost)
	return t
}

// top reads back a whole value. If it is large, what it mentions twice is bound by a let,
// so that the kernel sees it once: a term's size as a tree can be exponential in its source.
func (q *quoter) top(v core.Value) core.Term {
	q.size, q.over, q.sharing = 0, false, nil
	if t := q.value(v); !q.over {
		return t
	}
	s := &sharing{counting: true, uses: map[core.Value]int{}, depths: map[core.Value]int{},
		base: q.depth, local: map[core.Value]int{}}
	q.sharing, q.over, q.failed, s.inLevel = s, false, nil, level.IsMaximum(q.e.M, v)
	if q.value(v) == nil {
		return nil
	}
	s.counting = false
	var lets []*core.Let
	for _, x := range s.order {
		if s.uses[x] < 2 {
			continue
		}
		if let := q.let(x); let != nil {
			s.depths[x], lets = q.depth, append(lets, let)
			q.push(let.Name, nil)
		}
	}
	t := q.value(v)
	q.pop(len(lets))
	s.depths = nil
	for i := len(lets) - 1; i >= 0 && t != nil; i-- {
		lets[i].Body, t = t, lets[i]
	}
	return t
}

// let returns a let for v, without its body; or nil if v is small, or cannot be given a type.
func (q *quoter) let(v core.Value) *core.Let {
	var typ core.Value
	if x, ok := v.(*core.Var); ok {
		v, typ = x.Def, x.Type
	}
	if typ == core.Value(core.LevelType) && (q.sharing.inLevel || q.e.levels.Small(q.e.M, v)) {
		return nil
	}
	size := q.size
	let := &core.Let{Name: "shared", Value: q.value(v)}
	if _, number := let.Value.(*core.Num); let.Value == nil || q.size-size <= 2 || number && typ == nil {
		return nil
	}
	if !Inferable(let.Value) || level.IsMaximum(q.e.M, v) || look.FlexibleHead(let.Value) {
		if typ == nil {
			return nil
		}
		if let.Type = q.value(typ); let.Type == nil {
			return nil
		}
	}
	return let
}
