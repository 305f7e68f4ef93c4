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
	dead bool
}

// Check returns -1 if every endless sequence of calls has a value that never grows and
// shrinks infinitely often. Otherwise it returns the position of a call on a loop that has none.
//
// It closes the calls under composition, keeping only the weakest paths between two functions.
// The principle holds exactly if each path from a function to itself, repeated, shrinks something.
func Check(m *core.Machine, calls []Call) int {
	if oneShrinks(calls) {
		return -1
	}
	from := map[int][]int{}
	for i, call := range calls {
		from[call.From] = append(from[call.From], i)
	}
	weakest := map[[2]int][]*path{}
	var queue []*path
	add := func(p *path) {
		ends := [2]int{p.From, p.To}
		for _, q := range weakest[ends] {
			if m.Tick(); implies(p.Arcs, q.Arcs) {
				return
			}
		}
		weakest[ends] = append(slices.DeleteFunc(weakest[ends], func(q *path) bool {
			q.dead = implies(q.Arcs, p.Arcs)
			return q.dead
		}), p)
		queue = append(queue, p)
	}
	for i, call := range calls {
		add(&path{Call: call, last: i})
	}
	for ; len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		if p.dead {
			continue
		}
		if p.From == p.To && !shrinks(m, p.Arcs) {
			return p.last
		}
		for _, i := range from[p.To] {
			add(&path{Call: Call{p.From, calls[i].To, compose(m, p.Arcs, calls[i].Arcs)}, last: i})
		}
	}
	return -1
}

// oneShrinks recognises the usual case: there is a position at which every call is smaller.
func oneShrinks(calls []Call) bool {
	return len(calls) == 0 || slices.ContainsFunc(calls[0].Arcs, func(a Arc) bool {
		return a.From == a.To && a.Size == Smaller &&
			!slices.ContainsFunc(calls, func(c Call) bool { return !slices.Contains(c.Arcs, a) })
	})
}

func byEnds(a, b Arc) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) }

// implies reports whether strong says all that weak says.
func implies(strong, weak []Arc) bool {
	for _, a := range weak {
		if i, ok := slices.BinarySearchFunc(strong, a, byEnds); !ok || strong[i].Size < a.Size {
			return false
		}
	}
	return true
}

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
