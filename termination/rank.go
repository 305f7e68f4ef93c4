package termination

import "delc/internal/core"

// components names the strongly connected component of each node, by one of its nodes.
func components[Node comparable](m *core.Machine, edges [][2]Node) map[Node]Node {
	var next [2]map[Node][]Node // forwards and backwards
	for way := range next {
		next[way] = map[Node][]Node{}
		for _, e := range edges {
			next[way][e[way]] = append(next[way][e[way]], e[1-way])
		}
	}
	var finished []Node
	found := map[Node]Node{}
	var visit func(way int, n, root Node)
	visit = func(way int, n, root Node) {
		m.Tick()
		if _, seen := found[n]; !seen {
			found[n] = root
			for _, to := range next[way][n] {
				visit(way, to, root)
			}
			finished = append(finished, n)
		}
	}
	for _, e := range edges {
		visit(0, e[0], e[0])
	}
	// Kosaraju's method: the node that finished last is reached from just its own component.
	clear(found)
	for i := len(finished) - 1; i >= 0; i-- {
		visit(1, finished[i], finished[i])
	}
	return found
}

// groups returns the calls inside each strongly connected component, in their order.
func groups(m *core.Machine, calls []path) (all [][]path) {
	edges := make([][2]int, len(calls))
	for i, call := range calls {
		edges[i] = [2]int{call.From, call.To}
	}
	component, place := components(m, edges), map[int]int{}
	for _, call := range calls {
		if c := component[call.From]; c == component[call.To] {
			if _, ok := place[c]; !ok {
				place[c], all = len(all), append(all, nil)
			}
			all[place[c]] = append(all[place[c]], call)
		}
	}
	return all
}

// slot is a parameter of a function.
type slot struct {
	function int
	at       int32
}

// unranked looks for a rank that no call of a group raises, and that some lower. It returns the other
// calls, or all if it finds none. A rank is the largest, or the sum, of a family of parameters:
// those that arcs connect strongly.
func unranked(m *core.Machine, group []path) []path {
	var edges [][2]slot
	for _, call := range group {
		for _, a := range call.Arcs {
			edges = append(edges, [2]slot{{call.From, a.From}, {call.To, a.To}})
		}
	}
	family, widths := components(m, edges), map[slot]map[int]int{}
	for s, name := range family {
		if widths[name] == nil {
			widths[name] = map[int]int{}
		}
		widths[name][s.function]++
	}
	for _, a := range group[0].Arcs {
		name := family[slot{group[0].To, a.To}]
		member := func(function int, at int32) bool { return family[slot{function, at}] == name }
		if rest := level(m, group, member, widths[name]); len(rest) < len(group) {
			return rest
		}
		delete(widths, name) // it has been tried
	}
	return group
}

// level returns the calls that may leave the rank of a family as it is, or all if one may raise it.
// width says how many members each function has.
func level(m *core.Machine, group []path, member func(int, int32) bool, width map[int]int) []path {
	var sameLargest, sameSum []path
	shared := false // one parameter bounds two arguments, so the sum may grow
	for _, call := range group {
		if width[call.To] == 0 {
			return group
		}
		bound := map[int32]Arc{}
		for _, a := range call.Arcs {
			if m.Tick(); member(call.From, a.From) && member(call.To, a.To) && a.Size > bound[a.To].Size {
				bound[a.To] = a
			}
		}
		if len(bound) < width[call.To] {
			return group
		}
		worst, best, used := Smaller, Equal, map[int32]bool{}
		for _, a := range bound {
			worst, best, used[a.From] = min(worst, a.Size), max(best, a.Size), true
		}
		shared = shared || len(used) < len(bound)
		if worst != Smaller {
			sameLargest = append(sameLargest, call)
		}
		if best != Smaller {
			sameSum = append(sameSum, call)
		}
	}
	if shared {
		return sameLargest
	}
	return sameSum
}
