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
	if g := d.AsFlex(other); g.Unknown == f.Unknown && d.intersect(f, g) {
		return true
	}
	own := len(f.Inputs()) - len(f.Args)
	if d.drop(f, own, func(x atom) bool { return !d.mentionsAtom(other, x) }) {
		return true
	}
	return d.rigidParts(other, map[core.Value]bool{}, func(g meta.Flex) bool {
		return g.Unknown != f.Unknown && d.drop(g, 0, func(x atom) bool { return !meta.IsBound(x.root) && !d.mentionsAtom(side, x) })
	})
}

// atom is a variable, or a field of one.
type atom struct {
	root *core.Var
	path []int // the fields, from the variable on
}

// overlaps reports whether one of a and b is the other, or a part of it.
func (a atom) overlaps(b atom) bool {
	n := min(len(a.path), len(b.path))
	return a.root == b.root && slices.Equal(a.path[:n], b.path[:n])
}

// asAtom returns the atom that v is as it stands, if it is one.
func (d *deducer) asAtom(v core.Value) (a atom, ok bool) {
	switch v := d.M.Open(v).(type) {
	case *core.Var:
		return atom{root: v}, v.Meta == nil
	case *core.Field:
		a, ok = d.asAtom(v.Of)
		a.path = append(a.path, v.Field)
	}
	return a, ok
}

// inputAtom returns the atom that an unknown's input is, up to η. A variable that has a definition is none.
func (d *deducer) inputAtom(input core.Value) (atom, bool) {
	if x, ok := d.M.Peel(input).(*core.Var); ok {
		return atom{root: x}, x.Def == nil && x.Meta == nil
	} else if v := d.Contracted(input); v != nil {
		return d.asAtom(v)
	}
	return atom{}, false
}

// drop solves f by an unknown that lacks those of its inputs, from the first-th on, that are useless atoms.
// It does nothing if another input could hide the use of one.
func (d *deducer) drop(f meta.Flex, first int, useless func(atom) bool) bool {
	if !d.AllInert(f.Args) {
		return false
	}
	inputs := f.Inputs()
	keep := make([]bool, len(inputs))
	for i, input := range inputs {
		if _, isVariable := d.M.Peel(input).(*core.Var); !isVariable && !d.Inert(input) {
			return false
		}
		x, ok := d.inputAtom(input)
		keep[i] = i < first || !ok || !useless(x)
	}
	return d.keepOnly(f, keep)
}

// intersect takes ?f xs = ?f ys: it drops each input at which the two sides have different atoms.
func (d *deducer) intersect(f, g meta.Flex) bool {
	xs, ys := f.Inputs(), g.Inputs()
	if len(xs) != len(ys) || !d.AllInert(f.Args) {
		return false
	}
	keep := make([]bool, len(xs))
	for i := range xs {
		x, isAtom := d.inputAtom(xs[i])
		y, bothAtoms := d.inputAtom(ys[i])
		if keep[i] = d.M.Conv(xs[i], ys[i]); !keep[i] && (!isAtom || !bothAtoms || x.overlaps(y)) {
			return false
		}
	}
	return d.keepOnly(f, keep)
}

// keepOnly prunes the other inputs of f, and reports whether there are any.
func (d *deducer) keepOnly(f meta.Flex, keep []bool) bool {
	drops := slices.Contains(keep, false)
	if drops {
		d.Prune(f, keep, f.Scope)
	}
	return drops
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
func (d *deducer) mentions(v core.Value, x *core.Var) bool { return d.mentionsAtom(v, atom{root: x}) }

func (d *deducer) mentionsAtom(v core.Value, a atom) bool {
	x, seen := a.root, map[core.Value]bool{}
	var without func(core.Value) bool
	without = func(v core.Value) bool {
		d.M.Tick()
		if v = d.M.Open(v); v == core.Value(x) || seen[v] {
			return v != core.Value(x)
		}
		seen[v] = true
		if part, ok := d.asAtom(v); ok {
			return !part.overlaps(a)
		}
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
