package modules

import (
	"context"
	"slices"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/modules/internal/codec"
	"delc/modules/internal/manifest"
)

// matchStd refuses a file in which something goes by the name of Std and is not the built-in
// declaration. That takes the elaborator, but on delc's own source only, after the replay, and
// the answer can only add a refusal.
func (r *Result) matchStd(ctx context.Context, x *codec.Export) {
	var claimed []*core.Global
	var modules []string
	for _, g := range slices.Concat(x.Groups...) {
		if manifest.IsStd(g.Module.Name) || manifest.IsStd(x.Visible[*g.Module]) {
			claimed, modules = append(claimed, g), append(modules, g.Module.Name)
		}
	}
	if len(claimed) == 0 {
		return
	}
	std := Check(ctx, Options{NoCache: true, MaxMemory: r.opts.MaxMemory,
		Tools: Tools{Proofs: true, NoPolicy: true, onlyStd: slices.Compact(modules)}})
	if std.Status != Proved {
		for _, d := range std.Diagnostics {
			r.add(d)
		}
		r.Status = r.Status.And(std.Status)
		return
	}
	// One comparison serves all, so that no datatype of Std has two copies in the file.
	c := newComparison(std.runs[0], nil)
	c.anyProof = true
	for _, g := range claimed {
		original, visible := c.namesake(g), x.Visible[*g.Module]
		if original != nil && (visible == "" || visible == g.Module.Name) && c.globals(original, g) {
			continue
		}
		if g.Kind == core.Axiom {
			r.refuse(Wrong, diag.Axiom, "the axiom %s does not have the statement that it has in the built-in Std", exportedName(x, g))
		} else {
			r.refuse(Wrong, diag.Import, "this file's %s is not that of the built-in Std", exportedName(x, g))
		}
		return
	}
}

// namesake returns the left side's global with the package, module and name of g, or nil.
func (c *comparison) namesake(g *core.Global) *core.Global {
	m := c.left.byID[*g.Module]
	if m == nil {
		return nil
	}
	nodes := c.nodes.nodes(m)
	for i := range nodes {
		if nodes[i].Name == g.Name {
			return nodes[i].global()
		}
	}
	return nil
}
