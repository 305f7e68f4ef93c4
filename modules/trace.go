package modules

import (
	"slices"

	"delc/internal/core"
	"delc/modules/internal/unit"
)

// node is a global of some module, in the graph of what uses what.
type node struct {
	unit.Node
	module *Module
	index  int
	users  []*node
	// rests has a shortest path to each assumption that the node rests on.
	rests []*step
}

// step is a path from a node to an assumption.
type step struct {
	at, assumption *node
	next           *step // nil at the assumption
}

func (n *node) qualified() string { return n.module.Name + "." + n.Name }

// through returns the declarations between the two ends of the path.
func (s *step) through() (names []string) {
	for s = s.next; s != nil && s.next != nil; s = s.next {
		if s.at.Declared {
			names = append(names, s.at.qualified())
		}
	}
	return names
}

// graph holds the nodes of those modules that were asked for.
type graph map[*Module][]node

func (g graph) nodes(m *Module) []node {
	nodes, _ := g.decode(m)
	return nodes
}

// decode also returns the modules that the nodes' Refs count, if this is the first call.
func (g graph) decode(m *Module) ([]node, []core.Module) {
	if nodes, ok := g[m]; ok {
		return nodes, nil
	}
	decoded, others := m.facts.Nodes()
	nodes := make([]node, len(decoded))
	for i := range nodes {
		nodes[i] = node{Node: decoded[i], module: m, index: i}
	}
	g[m] = nodes
	return nodes, others
}

// trace finds what rests on the assumptions of the modules that from picks, without going
// on past a node that stop picks. It reads only the modules that lie above an assumption.
func (r *run) trace(from func(*Module) bool, stop func(*node) bool) graph {
	g := graph{}
	var assumptions []*node
	for _, m := range r.modules {
		source := m.facts.Assumes && from(m)
		if !source && !slices.ContainsFunc(m.Imports, func(imported *Module) bool { return g[imported] != nil }) {
			continue
		}
		nodes, others := g.decode(m)
		for i := range nodes {
			n := &nodes[i]
			if source && n.Assumption() {
				assumptions = append(assumptions, n)
			}
			for _, ref := range n.Uses {
				in := nodes
				if ref.Module > 0 {
					in = g[r.byID[others[ref.Module-1]]]
				}
				if in != nil {
					in[ref.Index].users = append(in[ref.Index].users, n)
				}
			}
		}
	}
	for _, a := range assumptions {
		queue := []*step{{at: a, assumption: a}}
		a.rests = append(a.rests, queue[0])
		for ; len(queue) > 0; queue = queue[1:] {
			if stop(queue[0].at) {
				continue
			}
			for _, user := range queue[0].at.users {
				if n := len(user.rests); n == 0 || user.rests[n-1].assumption != a {
					user.rests = append(user.rests, &step{user, a, queue[0]})
					queue = append(queue, user.rests[n])
				}
			}
		}
	}
	return g
}

func (r *run) traceAll() graph {
	return r.trace(func(*Module) bool { return true }, func(*node) bool { return false })
}
