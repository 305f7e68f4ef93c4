package deduce

import "delc/elab/internal/meta"

// Independent implements meta.Deducer. Two unknowns belong together if a waiting equation has both, or if one
// is in the type of the other. A term that still waits belongs with all that its text might have solved.
func (d *deducer) Independent() (groups [][]*meta.Unknown) {
	defer d.M.Enter(d.M.Scope())
	leader := map[*meta.Unknown]*meta.Unknown{}
	find := func(n *meta.Unknown) *meta.Unknown {
		n = n.Remainder()
		for leader[n] != nil {
			if next := leader[leader[n]]; next != nil {
				leader[n] = next
			}
			n = leader[n]
		}
		return n
	}
	join := func(all []*meta.Unknown) {
		for _, n := range all {
			if a, b := find(all[0]), find(n); a != b {
				leader[b] = a
			}
		}
	}
	for _, q := range d.stalled {
		if q.Waits() {
			d.M.Enter(q.Scope)
			join(d.UnknownsIn(q.A, q.B))
		}
	}
	left := d.Unsolved()
	for _, n := range left {
		d.M.Enter(n.Scope)
		if n.Type != nil {
			join(append(d.UnknownsIn(n.Type), n))
		}
		if n.Kind == meta.Pending {
			for _, l := range n.Context().Named() {
				join(append(d.UnknownsIn(l.Var, l.Var.Type), n))
			}
		}
	}
	position := map[*meta.Unknown]int{}
	for _, n := range left {
		i, ok := position[find(n)]
		if !ok {
			i, position[find(n)], groups = len(groups), len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], n)
	}
	return groups
}
