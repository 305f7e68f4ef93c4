package recheck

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
		if m.begin(d); d.claim != noClaim {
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
