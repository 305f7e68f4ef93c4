package termination

import (
	"cmp"
	"slices"

	"delc/internal/core"
)

// Call is one occurrence of the function To in the body of the function From.
// Its Arcs are sorted by From and then To, without repeats, as Arcs returns them.
type Call struct {
	From, To int
	Arcs     []Arc
}

// path is the effect of a sequence of calls.
type path struct {
	Call
	last int // the position of its last call
}

// Check returns -1 if every endless sequence of calls has a value that never grows and
// shrinks infinitely often. Otherwise it returns the position of a call on a loop that has none.
//
// An endless sequence ends up inside one strongly connected group of calls. From each group, Check
// takes away calls that are harmless if they recur for ever, and goes on with the groups that are left.
func Check(m *core.Machine, calls []Call) int {
	if oneShrinks(calls) {
		return -1
	}
	all := make([]path, len(calls))
	for i, call := range calls {
		if all[i] = (path{call, i}); call.From == call.To && !shrinks(m, call.Arcs) {
			return i
		}
	}
	blamed := -1
	for todo := groups(m, all); len(todo) > 0; {
		group := todo[0]
		todo = todo[1:]
		rest := unranked(m, group)
		if len(rest) == len(group) {
			start := group[0].From
			if i := badLoop(m, group, start); i >= 0 {
				blamed, todo = i, nil // a bad loop inside this one would explain more
			}
			rest = slices.DeleteFunc(group, func(p path) bool { return p.From == start })
		}
		todo = append(todo, groups(m, rest)...)
	}
	return blamed
}

// badLoop returns the last call of a path from start to itself that shrinks nothing when repeated, or -1.
// It follows only the weakest paths to each function.
func badLoop(m *core.Machine, calls []path, start int) int {
	from, found := map[int][]path{}, map[int]*trie{}
	for _, call := range calls {
		from[call.From], found[call.To] = append(from[call.From], call), &trie{}
	}
	var queue []*path
	add := func(p path) {
		if !found[p.To].hasWeaker(m, &p) {
			found[p.To].insert(&p)
			queue = append(queue, &p)
		}
	}
	for _, call := range from[start] {
		add(call)
	}
	for ; len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		if found[p.To].hasWeaker(m, p) {
			continue
		}
		if p.To == start && !shrinks(m, p.Arcs) {
			return p.last
		}
		for _, call := range from[p.To] {
			add(path{Call{start, call.To, compose(m, p.Arcs, call.Arcs)}, call.last})
		}
	}
	return -1
}

// trie holds paths by their arcs, in order.
type trie struct {
	arc  Arc
	path *path // the one whose arcs end here, if any
	next []*trie
}

func (t *trie) insert(p *path) {
	for _, arc := range p.Arcs {
		i := slices.IndexFunc(t.next, func(next *trie) bool { return next.arc == arc })
		if i < 0 {
			i, t.next = len(t.next), append(t.next, &trie{arc: arc})
		}
		t = t.next[i]
	}
	t.path = p
}

// hasWeaker reports whether t holds another path that says nothing that p does not.
func (t *trie) hasWeaker(m *core.Machine, p *path) bool {
	m.Tick()
	return t.path != nil && t.path != p || slices.ContainsFunc(t.next, func(next *trie) bool {
		i, ok := slices.BinarySearchFunc(p.Arcs, next.arc, byEnds)
		return ok && p.Arcs[i].Size >= next.arc.Size && next.hasWeaker(m, p)
	})
}

// oneShrinks recognises the usual case: there is a position at which every call is smaller.
func oneShrinks(calls []Call) bool {
	return len(calls) == 0 || slices.ContainsFunc(calls[0].Arcs, func(a Arc) bool {
		return a.From == a.To && a.Size == Smaller &&
			!slices.ContainsFunc(calls, func(c Call) bool { return !slices.Contains(c.Arcs, a) })
	})
}

func byEnds(a, b Arc) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) }

func compose(m *core.Machine, first, second []Arc) []Arc {
	var arcs []Arc
	for _, a := range first {
		i, _ := slices.BinarySearchFunc(second, Arc{From: a.To}, byEnds)
		for ; i < len(second) && second[i].From == a.To; i++ {
			m.Tick()
			arcs = append(arcs, Arc{a.From, second[i].To, max(a.Size, second[i].Size)})
		}
	}
	return strongest(arcs)
}

// strongest sorts arcs, and keeps the best between each two positions.
func strongest(arcs []Arc) []Arc {
	slices.SortFunc(arcs, func(a, b Arc) int { return cmp.Or(byEnds(a, b), cmp.Compare(b.Size, a.Size)) })
	return slices.CompactFunc(arcs, func(a, b Arc) bool { return byEnds(a, b) == 0 })
}

// shrinks reports whether the arcs of a loop have a cycle with a Smaller arc on it.
func shrinks(m *core.Machine, loop []Arc) bool {
	for {
		if slices.ContainsFunc(loop, func(a Arc) bool { return a.From == a.To && a.Size == Smaller }) {
			return true
		}
		longer := strongest(append(compose(m, loop, loop), loop...))
		if slices.Equal(longer, loop) {
			return false
		}
		loop = longer
	}
}
