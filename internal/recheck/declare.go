package recheck

import "slices"

// begin turns to a declaration, with the whole fuel.
func (m *machine) begin(d *declaration) {
	m.current, m.mentioned = d, map[term]mentions{}
	m.refuel()
}

// checkGroup checks a group and seals it. Its members are all datatypes or all functions, and their types mention only what is sealed.
func (m *machine) checkGroup(group []*declaration) {
	for _, d := range group {
		m.begin(d)
		require(d.mutual == (len(group) > 1), "it is wrong about whether its group has other members")
		require((d.kind == datatype) == (group[0].kind == datatype), "its group has both datatypes and functions")
		if d.kind != undef {
			scope{machine: m}.checkType(d.typ)
			d.typeValue = delay(d.typ, nil)
		}
	}
	if group[0].kind == datatype {
		m.checkDatatypes(group)
	} else {
		m.checkFunctions(group)
	}
	for _, d := range group {
		d.sealed = true
	}
}

func (m *machine) checkFunctions(group []*declaration) {
	for _, d := range group {
		d.node = m.calls.open(&node{owner: d})
	}
	for _, d := range group {
		if m.begin(d); d.body != nil {
			m.checkBody(d, group[0])
		}
	}
	m.settle(group[0].node)
	// Only now do the definitions unfold, and only after that by their claims.
	functions := map[*declaration]*function{}
	for _, d := range group {
		if d.node = nil; d.kind == definition {
			functions[d] = &function{closure: closure{body: d.body}, arity: d.arity, owner: d, recursive: d.recursive, bindsItself: d.bindsItself()}
			d.value = functions[d].asValue()
		}
	}
	for _, d := range group {
		if m.begin(d); d.claim != noClaim || d.helper != nil {
			require(d.helper == nil || d.helper.sealed && d.helper.kind == definition, "its claim relies on what is no sealed definition")
			m.checkClaim(d)
			functions[d].claim = d.claim
		}
	}
}

// checkBody: a body is checked against its type, and may mention its group only if it is marked recursive.
func (m *machine) checkBody(d, first *declaration) {
	require(d.arity == leadingLambdas(d.body), "its arity is not the number of lambdas that it starts with")
	c := scope{machine: m, caller: d.node}
	if d.bindsItself() {
		c, _ = c.bind(d.typeValue, d.node)
	} else if d.recursive {
		c.group = first
	}
	c.checkAt(place{result: true}, d.body, d.typeValue)
}

// An opened datatype has a variable for each parameter and index.
type opened struct {
	*declaration
	scope                    // under the parameters
	variables                []value
	level                    level
	fieldTypes, resultsGiven []value // of all its constructors: the types of the fields, and the indices in the results
}

func (m *machine) checkDatatypes(group []*declaration) {
	all := mapped(group, func(d *declaration) *opened { return m.openDatatype(d, group[0]) })
	for _, d := range all {
		m.begin(d.declaration)
		for _, con := range d.constructors {
			d.checkConstructorType(con)
		}
		m.checkPositivity(d, group[0])
	}
	m.findPositiveParameters(all)
}

// openDatatype: the type is written as one function type for each parameter and index, and then a Set. Level is no index.
// A record has one constructor, a field or more, and no index.
func (m *machine) openDatatype(d, first *declaration) *opened {
	m.begin(d)
	domains, result := telescope(d.typ, d.parameters+d.indices)
	set, ok := result.(*setTerm)
	require(ok, "a datatype's type does not end in a Set")
	require(!d.record || len(d.constructors) == 1 && d.constructors[0].fields > 0 && d.indices == 0,
		"a record has one constructor, a field or more, and no index")
	c := scope{machine: m, group: first}
	o := &opened{declaration: d, scope: c, variables: make([]value, len(domains))}
	for i, domain := range domains {
		require(i < d.parameters || !isGlobal(domain, m.level), "Level is no index")
		if c, o.variables[i] = c.bind(c.value(domain), nil); i < d.parameters {
			o.scope = c
		}
	}
	o.level = m.levelOf(c.value(set.level))
	return o
}

// checkConstructorType: each field lives in the datatype's level or below, and the result computes
// to the datatype, with the parameters unchanged.
func (d *opened) checkConstructorType(con *constructor) {
	telescope(con.typ, con.fields)
	// The result is in the datatype's level, so the whole type is there just if no field is above.
	require(d.checkSmallType(con.typ).join(d.level).equals(d.level), "a field is in a higher level than its datatype")
	typ := d.scope.value(con.typ)
	for range con.fields {
		p := d.force(typ).(*pi)
		d.fieldTypes = append(d.fieldTypes, p.domain)
		typ = p.codomain.open(d.fresh(p.domain))
	}
	parameters, indices := d.instanceOf(d.declaration, typ)
	require(d.equalAll(nil, parameters, d.variables[:len(parameters)]), "a constructor's result changes a parameter")
	d.resultsGiven = append(d.resultsGiven, indices...)
}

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
