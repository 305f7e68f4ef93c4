package evidence

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"delc/elab/query"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/modules/engine"
)

// Audited is a declaration, with all that it takes on trust.
type Audited struct {
	Module      *engine.Module
	Name        string
	Private     bool
	Assumptions []Assumption // by name

	node *engine.Node
	*auditedRun
}

// Assumption is an axiom, or the undefs of one declaration.
type Assumption struct {
	Kind string // "axiom", "undef", or "error" for a declaration that failed
	Name string // MODULE.NAME
	// Path is a shortest chain of declarations, from the audited one to Name, in which each mentions the next.
	Path []string
}

// auditedRun is what the declarations of one run share.
type auditedRun struct {
	run    *engine.Run
	graph  engine.Graph
	scopes map[*engine.Module]*scope.Scope
	// operators returns those that have a fixity from outside Std.
	operators func() map[string]bool
}

func newAuditedRun(run *engine.Run) *auditedRun {
	return &auditedRun{run, run.Trace(), map[*engine.Module]*scope.Scope{}, sync.OnceValue(func() map[string]bool {
		operators := map[string]bool{}
		for _, m := range run.Modules {
			if !m.Builtin {
				for op := range m.Interface().Fixities {
					operators[op] = true
				}
			}
		}
		return operators
	})}
}

func (r *auditedRun) audited(n *engine.Node) Audited {
	return Audited{n.Module, n.Name, n.Private, assumptionsOf(n), n, r}
}

// Audit returns the declarations of the modules that pick accepts, by module and then in source order.
func Audit(r *engine.Result, pick func(*engine.Module) bool) []Audited {
	var list []Audited
	seen := map[string]bool{}
	for _, run := range r.Runs() {
		shared := newAuditedRun(run)
		for _, m := range run.Modules {
			if !pick(m) || seen[m.File] {
				continue
			}
			seen[m.File] = true
			for _, n := range shared.graph.Declarations(m) {
				list = append(list, shared.audited(n))
			}
		}
	}
	slices.SortStableFunc(list, func(a, b Audited) int { return strings.Compare(a.Module.Name, b.Module.Name) })
	return list
}

func assumptionsOf(n *engine.Node) (list []Assumption) {
	kinds := [...]string{core.Axiom: "axiom", core.Undef: "undef", core.Failed: "error"}
	for _, path := range n.Rests {
		names := append(append([]string{n.Qualified()}, path.Through()...), path.Assumption.Qualified())
		list = append(list, Assumption{kinds[path.Assumption.Kind], path.Assumption.Qualified(), slices.Compact(names)})
	}
	order := func(a, b Assumption) int { return cmp.Or(strings.Compare(a.Name, b.Name), cmp.Compare(a.Kind, b.Kind)) }
	slices.SortStableFunc(list, order)
	return slices.CompactFunc(list, func(a, b Assumption) bool { return order(a, b) == 0 })
}

// Statement prints the declaration's type and, since they are what a datatype means, its constructors,
// with the names that its module and that module's imports make public. The check must have had Tools.Proofs.
func (a Audited) Statement() (typ string, constructors []string) {
	g, names := a.node.Global(), a.scopeOf(a.Module)
	for i, con := range g.Cons {
		constructors = append(constructors, con.Name+" : "+query.TypeOf(names, &scope.Symbol{Global: g, Con: i + 1}))
	}
	return query.Statement(names, g), constructors
}

// Definition prints the body of a let, or returns "".
func (a Audited) Definition() string {
	if g := a.node.Global(); g.Kind == core.Definition {
		return query.Definition(a.scopeOf(a.Module), g)
	}
	return ""
}

func (r *auditedRun) scopeOf(m *engine.Module) *scope.Scope {
	if r.scopes[m] != nil {
		return r.scopes[m]
	}
	var visible []*scope.Interface
	for _, imported := range append(slices.Clip(m.Imports), m) {
		if imported != nil && imported.Linked() != nil {
			visible = append(visible, imported.Interface())
		}
	}
	r.scopes[m] = scope.Importing(visible...)
	return r.scopes[m]
}
