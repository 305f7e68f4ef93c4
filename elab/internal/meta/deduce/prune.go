package deduce

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/internal/core"
)

// prune takes a step on ?f args = other where args are no pattern. A variable that only one side
// mentions is of no use to that side's unknowns, so they drop it.
func (d *deducer) prune(side, other core.Value) bool {
	f, ok := d.inferred(side)
	if !ok || len(f.Args) == 0 {
		return false
	}
	own := len(f.Inputs()) - len(f.Args)
	if d.drop(f, own, func(x *core.Var) bool { return !d.mentions(other, x) }) {
		return true
	}
	return d.rigidParts(other, map[core.Value]bool{}, func(g meta.Flex) bool {
		return g.Unknown != f.Unknown && d.drop(g, 0, func(x *core.Var) bool { return !meta.IsBound(x) && !d.mentions(side, x) })
	})
}

// drop solves f by an unknown that lacks those of its inputs, from the first-th on, that are useless variables.
// It does nothing if another input could hide the use of one.
func (d *deducer) drop(f meta.Flex, first int, useless func(*core.Var) bool) bool {
	if !d.AllInert(f.Args) {
		return false
	}
	inputs := f.Inputs()
	keep := make([]bool, len(inputs))
	for i, input := range inputs {
		x, ok := d.M.Peel(input).(*core.Var)
		if keep[i] = i < first || !ok || x.Def != nil || x.Meta != nil || !useless(x); !ok && !d.Inert(input) {
			return false
		}
	}
	if !slices.Contains(keep, false) {
		return false
	}
	d.Prune(f, keep, f.Scope)
	return true
}

// rigidParts calls visit on each unknown in v that no computation can remove, until that reports true.
func (d *deducer) rigidParts(v core.Value, seen map[core.Value]bool, visit func(meta.Flex) bool) bool {
	if v = d.Glimpse(v); seen[v] {
		return false
	}
	seen[v] = true
	if f, ok := d.inferred(v); ok {
		return visit(f)
	}
	switch head, _ := core.Spine(v); head := head.(type) {
	case *core.Case, *core.FixVal, *core.MaxVal, *core.Instance:
		return false
	case *core.Global:
		if head.Kind == core.Definition {
			return false
		}
	case *core.Var:
		if head.Meta != nil {
			return false
		}
	}
	return meta.Blocker(v) == nil && !d.Parts(v, func(part core.Value) bool { return !d.rigidParts(part, seen, visit) })
}

// mentions reports whether x is in v, or may be once the unknowns of v are solved.
func (d *deducer) mentions(v core.Value, x *core.Var) bool {
	seen := map[core.Value]bool{}
	var without func(core.Value) bool
	without = func(v core.Value) bool {
		d.M.Tick()
		if v = d.M.Open(v); v == core.Value(x) || seen[v] {
			return v != core.Value(x)
		}
		seen[v] = true
		if f := d.AsFlex(v); f.Unknown != nil {
			return &f.Var != x && !slices.ContainsFunc(f.Inputs(), func(input core.Value) bool { return !without(input) })
		}
		if instance, ok := v.(*core.Instance); ok {
			return without(d.M.Step(instance))
		}
		return d.Parts(v, without)
	}
	return !without(v)
}
