package recheck

import "slices"

// checkPositivity: the group stands in a field's type only strictly positively, and not in the indices of a result.
// A record has no recursion.
func (m *machine) checkPositivity(d *opened, first *declaration) {
	s := m.newSearch(search{group: first})
	require(!d.record || !slices.ContainsFunc(d.fieldTypes, s.occurs), "a record is recursive")
	require(!slices.ContainsFunc(d.fieldTypes, s.misplaced), "it is not strictly positive")
	require(!slices.ContainsFunc(d.resultsGiven, s.occurs), "it occurs in the indices of a constructor's result")
}

// findPositiveParameters: a parameter is strictly positive if it keeps to the same rules throughout its group, and
// in the types of the indices too. All are taken to be, and those that then break a rule are struck out, until none does.
func (m *machine) findPositiveParameters(group []*opened) {
	for _, d := range group {
		d.positive = slices.Repeat([]bool{true}, d.declaration.parameters)
	}
	for changed := true; changed; {
		changed = false
		for _, d := range group {
			for i := range d.positive {
				if d.positive[i] && m.breaksPositivity(d, d.variables[i].(*variable)) {
					d.positive[i], changed = false, true
				}
			}
		}
	}
}

func (m *machine) breaksPositivity(d *opened, parameter *variable) bool {
	s := m.newSearch(search{variable: parameter})
	return slices.ContainsFunc(d.fieldTypes, s.misplaced) || slices.ContainsFunc(d.resultsGiven, s.occurs) ||
		slices.ContainsFunc(d.variables[len(d.positive):], func(index value) bool { return s.misplaced(index.(*variable).typ) })
}

// misplaced says whether what is sought occurs in a type, or a family of types, other than:
//   - at the head of its result, and then not in the arguments;
//   - by the same rule, in a strictly positive parameter of another datatype, under the argument's lambdas.
func (s *search) misplaced(typ value) bool {
	return s.mayOccur(typ) && s.remember(s.placed, typ, func() bool {
		typ := s.force(typ)
		if p, ok := typ.(*pi); ok {
			return s.occurs(p.domain) || s.misplaced(p.codomain.open(s.fresh(nil)))
		}
		if isFunction(typ) {
			return s.misplaced(s.apply(typ, s.fresh(nil)))
		}
		head, args := spine(typ)
		if s.isSought(head) {
			return slices.ContainsFunc(args, s.occurs)
		}
		other, ok := head.(*constant)
		if !ok {
			return s.occurs(typ)
		}
		for i, arg := range args {
			if positive := i < len(other.decl.positive) && other.decl.positive[i]; positive && s.misplaced(arg) || !positive && s.occurs(arg) {
				return true
			}
		}
		return false
	})
}
