package recheck

import "slices"

// A node of the call graph is a function of the group, or a fix.
type node struct {
	id, firstEdge   int // how many open nodes, and edges, there were before it
	owner           *declaration
	fix             *fixTerm // nil for a function
	captured        int      // how many parameters it has from the function around it
	settled, called bool
}

// An argument is a value as it is written, with its type.
type argument struct{ value, typ value }

// A relation says how an argument compares with a parameter. A greater one says more.
type relation int8

const (
	unknown relation = iota
	noLarger
	smaller
)

// when gives r if a premise holds.
func (r relation) when(holds bool) relation {
	if holds {
		return r
	}
	return unknown
}

// and joins two premises: both must hold, and the result is smaller if either is.
func (r relation) and(other relation) relation { return max(r, other).when(min(r, other) != unknown) }

// An arc leads from a parameter of the caller to an argument, by their positions.
type arc struct{ from, to int }

// An edge is a call, or a path of calls. It leaves out the unknown relations.
type edge struct {
	from, to *node
	arcs     map[arc]relation
}

// A callGraph holds the nodes whose termination is open, outermost first, and the calls to them.
type callGraph struct {
	nodes []*node
	edges []edge
}

func (g *callGraph) open(n *node) *node {
	n.id, n.firstEdge, g.nodes = len(g.nodes), len(g.edges), append(g.nodes, n)
	return n
}

// call records an occurrence of callee. It passes the parameters that callee captured, and then the arguments that are written.
func (c scope) call(at place, callee *node) {
	if callee.called = true; callee.settled {
		return
	}
	parameters, sizes, arcs := c.parameters.slice(), c.newSizes(), map[arc]relation{}
	captured := mapped(parameters[:callee.captured], func(x *variable) argument { return argument{x, x.typ} })
	for to, arg := range append(captured, at.args...) {
		for from, parameter := range parameters {
			if r := sizes.argument(arg, parameter); r != unknown {
				arcs[arc{from, to}] = r
			}
		}
	}
	// If a fix is the function's result, its leading lambdas bind the function's next parameters.
	if at.result && len(at.args) == 0 {
		for i := range callee.fix.arity {
			arcs[arc{len(parameters) + i, callee.captured + i}] = noLarger
		}
	}
	c.calls.edges = append(c.calls.edges, edge{c.caller, callee, arcs})
}

// settle is called at the end of first. Unless something in it calls an older node, it decides termination
// for first and all nodes opened since, and lets them unfold. Otherwise they stay frozen, and are settled with that node.
func (m *machine) settle(first *node) {
	g := &m.calls
	nodes, edges := g.nodes[first.id:], g.edges[first.firstEdge:]
	if m.spend(len(edges)); slices.ContainsFunc(edges, func(e edge) bool { return e.to.id < first.id }) {
		return
	}
	leaving := map[*node][]edge{}
	for _, e := range edges {
		leaving[e.from] = append(leaving[e.from], e)
	}
	// An endless sequence of calls returns for ever to the first node that it meets infinitely often.
	for _, n := range nodes {
		m.current = n.owner
		require(m.loopsDescend(n, leaving), "it may not terminate")
		n.settled, leaving[n] = true, nil
	}
	g.nodes, g.edges = g.nodes[:first.id], g.edges[:first.firstEdge]
}

// loopsDescend is the size-change principle at one node: each path from it to itself, if repeated for ever, makes some
// value shrink infinitely often. A path that says all that another says, and more, need not be followed.
func (m *machine) loopsDescend(start *node, leaving map[*node][]edge) bool {
	weakest := map[*node][]edge{}
	for queue := slices.Clone(leaving[start]); len(queue) > 0; queue = queue[1:] {
		path := queue[0]
		if slices.ContainsFunc(weakest[path.to], func(seen edge) bool { return m.implies(path, seen) }) {
			continue
		}
		if path.to == start && !m.descends(path) {
			return false
		}
		weakest[path.to] = append(slices.DeleteFunc(weakest[path.to], func(seen edge) bool { return m.implies(seen, path) }), path)
		for _, next := range leaving[path.to] {
			queue = append(queue, m.compose(path, next))
		}
	}
	return true
}

func (m *machine) implies(strong, weak edge) bool {
	m.spend(1 + len(weak.arcs))
	for a, r := range weak.arcs {
		if strong.arcs[a] < r {
			return false
		}
	}
	return true
}

func (m *machine) compose(first, second edge) edge {
	m.spend(1 + len(first.arcs)*len(second.arcs))
	arcs := map[arc]relation{}
	for a, r := range first.arcs {
		for b, s := range second.arcs {
			if through := (arc{a.from, b.to}); a.to == b.from {
				arcs[through] = max(arcs[through], r.and(s))
			}
		}
	}
	return edge{first.from, second.to, arcs}
}

// descends says whether some number of turns of a loop leads from a parameter back to itself, smaller.
func (m *machine) descends(loop edge) bool {
	turns := edge{arcs: map[arc]relation{}} // the best that any number of them gives
	for more := loop; !m.implies(turns, more); more = m.compose(turns, loop) {
		for a, r := range more.arcs {
			if a.from == a.to && r == smaller {
				return true
			}
			turns.arcs[a] = max(turns.arcs[a], r)
		}
	}
	return false
}
