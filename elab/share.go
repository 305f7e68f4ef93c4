package elab

import "delc/internal/core"

// pasteLimit is the size up to which solutions are simply pasted into a term.
const pasteLimit = 1000

// sharing finds the solved metavariables, and the lets out of scope, that a value mentions twice.
type sharing struct {
	counting bool
	uses     map[*core.Var]int
	order    []*core.Var // each after those that it mentions
}

// met counts a use of x, and reports whether its value has been looked at already.
func (s *sharing) met(x *core.Var) bool {
	if !s.counting {
		return false
	}
	s.uses[x]++
	return s.uses[x] > 1
}

func (s *sharing) done(x *core.Var) {
	if s != nil && s.counting {
		s.order = append(s.order, x)
	}
}

// top reads back a whole value. If it is large, what it mentions twice is bound by a let,
// so that the kernel sees it once: a term's size as a tree can be exponential in its source.
func (q *quoter) top(v core.Value) core.Term {
	q.size, q.over, q.sharing = 0, false, nil
	if t := q.value(v); !q.over {
		return t
	}
	s := &sharing{counting: true, uses: map[*core.Var]int{}}
	q.sharing, q.over, q.failed = s, false, nil
	if q.value(v) == nil {
		return nil
	}
	s.counting = false
	if q.rename == nil {
		q.rename = map[*core.Var]int{}
	}
	var lets []*core.Let
	var shared []*core.Var
	for _, x := range s.order {
		if s.uses[x] < 2 || x.Type == core.Value(core.LevelType) {
			continue
		}
		size := q.size
		let := &core.Let{Name: "shared", Value: q.value(x.Def)}
		if _, number := let.Value.(*core.Num); let.Value == nil || q.size-size <= 2 || number && x.Type == nil {
			continue
		}
		if !inferable(let.Value) {
			if x.Type == nil {
				continue
			}
			if let.Type = q.value(x.Type); let.Type == nil {
				continue
			}
		}
		q.rename[x] = q.depth
		q.push("shared", nil)
		lets, shared = append(lets, let), append(shared, x)
	}
	t := q.value(v)
	q.pop(len(lets))
	for i := len(lets) - 1; i >= 0; i-- {
		delete(q.rename, shared[i])
		if t != nil {
			lets[i].Body, t = t, lets[i]
		}
	}
	return t
}
