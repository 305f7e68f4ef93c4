package modules

import (
	"cmp"
	"slices"
	"strings"

	"delc/elab/query"
	"delc/elab/scope"
	"delc/internal/core"
)

// Audited is a declaration, with all that it takes on trust.
type Audited struct {
	Module      *Module
	Name        string
	Private     bool
	Assumptions []Assumption // by name

	index int
}

// Assumption is an axiom, or the undefs of one declaration.
type Assumption struct {
	Kind string // "axiom", "undef", or "error" for a declaration that failed
	Name string // MODULE.NAME
	// Path is a shortest chain of declarations, from the audited one to Name, in which each mentions the next.
	Path []string
}

// Audit returns the declarations of the modules that pick accepts, by module and then in source order.
func (r *Result) Audit(pick func(*Module) bool) []Audited {
	var list []Audited
	seen := map[string]bool{}
	for _, run := range r.runs {
		g := run.traceAll()
		for _, m := range run.modules {
			if !pick(m) || seen[m.File] {
				continue
			}
			seen[m.File] = true
			for _, n := range g.declarations(m) {
				list = append(list, Audited{m, n.Name, n.Private, assumptionsOf(n), n.index})
			}
		}
	}
	slices.SortStableFunc(list, func(a, b Audited) int { return strings.Compare(a.Module.Name, b.Module.Name) })
	return list
}

// declarations returns m's declarations in source order.
func (g graph) declarations(m *Module) (list []*node) {
	nodes := g.nodes(m)
	for i := range nodes {
		if nodes[i].Declared {
			list = append(list, &nodes[i])
		}
	}
	slices.SortFunc(list, func(a, b *node) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	return list
}

func assumptionsOf(n *node) (list []Assumption) {
	kinds := [...]string{core.Axiom: "axiom", core.Undef: "undef", core.Failed: "error"}
	for _, path := range n.rests {
		names := append(append([]string{n.qualified()}, path.through()...), path.assumption.qualified())
		list = append(list, Assumption{kinds[path.assumption.Kind], path.assumption.qualified(), slices.Compact(names)})
	}
	order := func(a, b Assumption) int { return cmp.Or(strings.Compare(a.Name, b.Name), cmp.Compare(a.Kind, b.Kind)) }
	slices.SortStableFunc(list, order)
	return slices.CompactFunc(list, func(a, b Assumption) bool { return order(a, b) == 0 })
}

// Statement prints the declaration's type and, since they are what a datatype means, its constructors,
// with the names that its module and that module's imports make public. The check must have had Tools.Proofs.
func (a Audited) Statement() (typ string, constructors []string) {
	m := a.Module
	if m.statements == nil {
		var visible []*scope.Interface
		for _, imported := range append(slices.Clip(m.Imports), m) {
			if imported != nil && imported.linked != nil {
				visible = append(visible, imported.Interface())
			}
		}
		m.statements = scope.Importing(visible...)
	}
	g := m.linked.Global(a.index)
	for i, con := range g.Cons {
		constructors = append(constructors, con.Name+" : "+query.TypeOf(m.statements, &scope.Symbol{Global: g, Con: i + 1}))
	}
	return query.Statement(m.statements, g), constructors
}
