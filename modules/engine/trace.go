package engine

import (
	"cmp"
	"slices"

	"delc/internal/core"
	"delc/modules/internal/unit"
)

// Node is a global of some module, in the graph of what uses what.
type Node struct {
	unit.Node
	Module *Module
	index  int
	users  []*Node
	// Rests has a shortest path to each assumption that the node rests on.
	Rests []*Path
}

// Path leads from a node to an assumption.
type Path struct {
	at, Assumption *Node
	next           *Path // nil at the assumption
}

// Global returns the declaration itself. One outside its module's interface needs Tools.Proofs.
func (n *Node) Global() *core.Global { return n.Module.linked.Global(n.index) }

// Qualified returns MODULE.NAME.
func (n *Node) Qualified() string { return n.Module.Name + "." + n.Name }

// Through returns the declarations between the two ends of the path.
func (s *Path) Through() (names []string) {
	for s = s.next; s != nil && s.next != nil; s = s.next {
		if s.at.Declared {
			names = append(names, s.at.Qualified())
		}
	}
	return names
}

// Graph holds the nodes of those modules that were asked for.
type Graph map[*Module][]Node

// Nodes returns m's nodes, by their indices.
func (g Graph) Nodes(m *Module) []Node {
	nodes, _ := g.decode(m)
	return nodes
}

// Declarations returns m's declarations in source order.
func (g Graph) Declarations(m *Module) (list []*Node) {
	nodes := g.Nodes(m)
	for i := range nodes {
		if nodes[i].Declared {
			list = append(list, &nodes[i])
		}
	}
	slices.SortFunc(list, func(a, b *Node) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	return list
}

// Named returns the declaration of that name in m, or nil.
func (g Graph) Named(m *Module, name string) *Node {
	nodes := g.Nodes(m)
	if i := slices.IndexFunc(nodes, func(n Node) bool { return n.Declared && n.Name == name }); i >= 0 {
		return &nodes[i]
	}
	return nil
}

// NodeOf returns the node in g of one of the run's globals, or nil.
func (r *Run) NodeOf(g Graph, global *core.Global) *Node {
	if m := r.byID[*global.Module]; m != nil {
		if i, ok := m.linked.IndexOf(global); ok {
			return &g.Nodes(m)[i]
		}
	}
	return nil
}

// decode also returns the modules that the nodes' Refs count, if this is the first call.
func (g Graph) decode(m *Module) ([]Node, []core.Module) {
	if nodes, ok := g[m]; ok {
		return nodes, nil
	}
	decoded, others := m.facts.Nodes()
	nodes := make([]Node, len(decoded))
	for i := range nodes {
		nodes[i] = Node{Node: decoded[i], Module: m, index: i}
	}
	g[m] = nodes
	return nodes, others
}

// trace finds what rests on the assumptions of the modules that from picks, without going
// on past a node that stop picks. It reads only the modules that lie above an assumption.
func (r *Run) trace(from func(*Module) bool, stop func(*Node) bool) Graph {
	g := Graph{}
	var assumptions []*Node
	for _, m := range r.Modules {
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
		queue := []*Path{{at: a, Assumption: a}}
		a.Rests = append(a.Rests, queue[0])
		for ; len(queue) > 0; queue = queue[1:] {
			if stop(queue[0].at) {
				continue
			}
			for _, user := range queue[0].at.users {
				if n := len(user.Rests); n == 0 || user.Rests[n-1].Assumption != a {
					user.Rests = append(user.Rests, &Path{user, a, queue[0]})
					queue = append(queue, user.Rests[n])
				}
			}
		}
	}
	return g
}

// Trace fills in what every node of the run rests on.
func (r *Run) Trace() Graph {
	return r.trace(func(*Module) bool { return true }, func(*Node) bool { return false })
}
