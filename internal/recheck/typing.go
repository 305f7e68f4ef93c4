package recheck

// A scope is where a term stands. It never changes: each rule makes a new one.
// A term is evaluated only after it has been checked.
type scope struct {
	*machine
	env    env
	locals *list[*local]
	known  *substitution
	group  *declaration // the first member of the group, if the term may mention it

	caller     *node // the function or fix that the term is in, if any
	parameters *list[*variable]
	matches    *list[match]
}

// A local is what is known of a variable besides its value.
type local struct {
	typ  value
	node *node // the fix or function that it names, if any
}

// A place is what termination needs to know of a term's surroundings. It changes no typing rule.
type place struct {
	result bool       // the term is what the caller returns
	args   []argument // the term is a lambda or a fix, annotated and applied to these
	named  **node     // a `let` names the term; if it is a fix, its node goes here
}

// bind adds a fresh variable, which names n if that is not nil.
func (c scope) bind(typ value, n *node) (scope, *variable) {
	x := c.fresh(typ)
	c.env, c.locals = c.env.push(x), c.locals.push(&local{typ, n})
	return c, x
}

func (c scope) value(t term) value      { return delay(t, c.env) }
func (c scope) check(t term, typ value) { c.checkAt(place{}, t, typ) }
func (c scope) infer(t term) value      { return c.inferAt(place{}, t) }

// checkAt checks t against typ.
func (c scope) checkAt(at place, t term, typ value) {
	c.deeper(func() {
		if typ == c.level.value { // Level is only ever written so
			c.checkLevel(t)
			return
		}
		switch t := t.(type) {
		case *lambdaTerm:
			c.checkLambda(at, t, typ)
		case *conTerm:
			c.checkConstructor(t, typ)
		case *fixTerm:
			c.checkFix(at, t, typ)
		case *elimTerm:
			c.checkElim(at, t, typ)
		case *letTerm:
			c.let(t, func(inner scope) { inner.checkAt(place{result: at.result}, t.body, typ) })
		default:
			require(c.equal(c.known, c.inferAt(at, t), typ), "a term does not have the type that is expected")
		}
	})
}

// inferAt gives the type of t.
func (c scope) inferAt(at place, t term) (typ value) {
	c.deeper(func() {
		switch t := t.(type) {
		case *varTerm, *globalTerm, *annotationTerm:
			typ = c.inferApplication(false, t, nil)
		case *appTerm:
			typ = c.inferApplication(at.result, t.fun, t.args)
		case *setTerm: // Set l is in Set (lsuc l).
			c.check(t.level, c.level.value)
			typ = &universe{successors(one, c.value(t.level))}
		case *piTerm:
			typ = &universe{&maximum{c.checkSmallType(t)}}
		case *numberTerm: // Successors of a Nat, or of zero, are a Nat.
			if typ = c.nat.value; t.rest != nil {
				c.check(t.rest, typ)
			}
		case *fieldTerm:
			typ = c.inferField(t)
		case *letTerm:
			c.let(t, func(inner scope) { typ = inner.inferAt(place{result: at.result}, t.body) })
		}
	})
	require(typ != nil, "a term stands where its type is not known")
	return typ
}

// checkLevel: a level is a numeral, a variable, a successor or lmax, and nothing computes one.
func (c scope) checkLevel(t term) {
	require(t == nil || is[*numberTerm](t) || is[*maxTerm](t) || is[*varTerm](t) && c.infer(t) == c.level.value, "a term is not a level")
	parts, _ := subterms(t)
	for _, part := range parts {
		c.check(part, c.level.value)
	}
}

// checkType checks that t is a type, and gives its level; or nil if it is in no Set. A function type is in
// the larger level of its sides, and in none if its domain is Level.
func (c scope) checkType(t term) (l level) {
	p, ok := t.(*piTerm)
	if !ok {
		set, ok := c.whnf(c.known, c.infer(t)).(*universe)
		require(ok, "a term is not a type")
		return c.levelOf(set.level)
	}
	c.deeper(func() {
		var domain level
		if !isGlobal(p.domain, c.level) {
			domain = c.checkSmallType(p.domain)
		}
		inner, _ := c.bind(c.value(p.domain), nil)
		if codomain := inner.checkType(p.codomain); domain != nil && codomain != nil {
			c.spend(len(domain) + len(codomain))
			l = domain.join(codomain)
		}
	})
	return l
}

func (c scope) checkSmallType(t term) level {
	l := c.checkType(t)
	require(l != nil, "a function type that takes a level is in no Set")
	return l
}

// checkLambda: \x. t has the type (x : A) -> B if t has B, with x : A.
func (c scope) checkLambda(at place, t *lambdaTerm, typ value) {
	p, ok := c.whnf(c.known, typ).(*pi)
	require(ok, "a lambda stands where no function is expected")
	inner, x := c.bind(p.domain, nil)
	if len(at.args) > 0 {
		inner.matches, at.args = inner.matches.push(match{at.args[0].value, x}), at.args[1:]
	} else if at.result {
		inner.parameters = inner.parameters.push(x)
	}
	inner.checkAt(place{result: at.result, args: at.args}, t.body, p.codomain.open(x))
}

// let: in the body, x is the bound term. That is checked against the type, or infers one if there is none.
func (c scope) let(t *letTerm, body func(scope)) {
	x := &local{}
	if t.typ == nil {
		x.typ = c.infer(t.bound)
	} else {
		if !isGlobal(t.typ, c.level) { // a let may name a level
			c.checkType(t.typ)
		}
		x.typ = c.value(t.typ)
		c.checkAt(place{named: &x.node}, t.bound, x.typ)
	}
	inner := c
	inner.env, inner.locals = c.env.push(asWritten(t.bound, c.env)), c.locals.push(x)
	body(inner)
	if x.node != nil && !x.node.called {
		c.call(place{}, x.node)
	}
}

// inferApplication gives the type of head on args, of which there may be none.
func (c scope) inferApplication(isResult bool, head term, args []term) value {
	var typ value
	var callee *node
	switch h := head.(type) {
	case *varTerm:
		require(h.index < c.locals.len(), "a variable is out of scope")
		x := c.locals.at(h.index)
		typ, callee = x.typ, x.node
	case *globalTerm:
		typ, args = c.inferGlobal(h.decl, args)
		callee = h.decl.node
	case *annotationTerm:
		return c.inferAnnotation(isResult, h, args)
	default:
		typ = c.infer(head)
	}
	typ, written := c.checkArguments(typ, args)
	if callee != nil {
		c.call(place{args: written}, callee)
	}
	return typ
}

// inferGlobal gives the type of a declaration on the arguments that its own rule takes, and the other arguments.
func (c scope) inferGlobal(d *declaration, args []term) (value, []term) {
	require(d.sealed || c.group != nil && d.typeValue != nil, "it mentions a declaration that is not sealed")
	require(d != c.level, "Level stands only as the domain of a function type")
	switch {
	case d == c.equality: // = A x y is in the level of A.
		require(len(args) == 3, "an equation is not applied in full")
		l := c.checkSmallType(args[0])
		c.check(args[1], c.value(args[0]))
		c.check(args[2], c.value(args[0]))
		return &universe{&maximum{l}}, nil
	case d.kind == undef: // undef A has the type A.
		require(len(args) > 0, "an undef has no type")
		c.checkType(args[0])
		return c.value(args[0]), args[1:]
	}
	return d.typeValue, args
}

// inferAnnotation: t : A has the type A, if t is checked against it. The arguments go first, so that
// termination can look at them from inside t.
func (c scope) inferAnnotation(isResult bool, t *annotationTerm, args []term) value {
	c.checkType(t.typ)
	typ := c.value(t.typ)
	result, written := c.checkArguments(typ, args)
	var at place
	if is[*fixTerm](t.term) || len(args) <= leadingLambdas(t.term) {
		at = place{result: isResult, args: written}
	}
	c.checkAt(at, t.term, typ)
	return result
}

// checkArguments checks each argument against its domain, and gives the type that is left.
func (c scope) checkArguments(typ value, args []term) (value, []argument) {
	written := make([]argument, len(args))
	for i, arg := range args {
		p, ok := c.whnf(c.known, typ).(*pi)
		require(ok, "a term is applied that is no function")
		c.check(arg, p.domain)
		written[i], typ = argument{asWritten(arg, c.env), p.domain}, p.codomain.open(c.value(arg))
	}
	return typ, written
}

// instanceOf requires that typ is the datatype d, and gives its parameters and indices.
func (c scope) instanceOf(d *declaration, typ value) (parameters, indices []value) {
	head, args := spine(c.whnf(c.known, typ))
	require(d.kind == datatype && head == d.value && len(args) == d.parameters+d.indices, "a term is not of the datatype that is expected")
	return args[:d.parameters], args[d.parameters:]
}

// constructorType gives the type of con at these parameters.
func (c scope) constructorType(con *constructor, parameters []value) value {
	require(con.data.sealed, "a datatype is built, matched or projected before it is sealed")
	c.spend(len(parameters))
	return delay(con.typ, env(nil).pushAll(parameters))
}

// checkConstructor: the datatype gives the parameters; there are all the fields, and the indices are the expected ones.
func (c scope) checkConstructor(t *conTerm, typ value) {
	d := t.con.data
	require(d != c.nat && len(t.fields) == t.con.fields, "a constructor does not have its fields")
	parameters, expected := c.instanceOf(d, typ)
	result, _ := c.checkArguments(c.constructorType(t.con, parameters), t.fields)
	_, indices := c.instanceOf(d, result)
	require(c.equalAll(c.known, indices, expected), "a constructor does not have the indices that are expected")
}

// inferField: p.i has the type of the record's field, with the earlier fields projected.
func (c scope) inferField(t *fieldTerm) value {
	require(t.con.data.record && t.position < t.con.fields, "there is no such field of a record")
	parameters, _ := c.instanceOf(t.con.data, c.infer(t.record))
	typ := c.force(c.constructorType(t.con, parameters)).(*pi)
	for i := range t.position {
		typ = c.force(typ.codomain.open(c.value(&fieldTerm{field{t.con, i}, t.record}))).(*pi)
	}
	return typ.domain
}

// checkFix: fix f. t has the type A if t has, with f : A, and it terminates.
func (c scope) checkFix(at place, t *fixTerm, typ value) {
	n := c.calls.open(&node{owner: t.owner, fix: t, captured: c.parameters.len()})
	inner, _ := c.bind(typ, n)
	inner.caller, t.node = n, n
	inner.checkAt(place{result: true}, t.body, typ)
	c.settle(n)
	if at.named != nil {
		*at.named, n.called = n, false
	} else {
		c.call(at, n)
	}
}

// checkElim: a solved constructor has a branch, of the type expected, with what it has learnt. An impossible one has none.
func (c scope) checkElim(at place, t *elimTerm, typ value) {
	d := t.data
	parameters, indices := c.instanceOf(d, c.infer(t.scrutinee))
	require(d.sealed, "a datatype is matched before it is sealed")
	require((d == c.nat) == (t.width.Sign() > 0), "an elim has a width only on Nat, and at least 1 there")
	require(len(t.branches) == len(d.constructors), "an elim does not have a place for each constructor")
	declared, _ := telescope(d.typ, d.parameters+d.indices)
	scrutinee := asWritten(t.scrutinee, c.env)
	for tag, con := range d.constructors {
		firstField := c.variables
		inner, pattern, result := c.bindPattern(t, con, parameters)
		u := &unifier{c.machine, c.known, firstField, map[equation]outcome{}}
		_, patternIndices := c.instanceOf(d, result)
		found := u.retry(func() outcome { return u.each(declared[d.parameters:], patternIndices, indices) })
		if found == solved && !t.plain {
			found = u.matchScrutinee(t, scrutinee, pattern)
		}
		require(found != stuck, "the indices of a constructor cannot be unified")
		if found == impossible {
			require(t.branches[tag] == nil, "an impossible constructor has a branch")
			continue
		}
		require(t.branches[tag] != nil, "a possible constructor has no branch")
		if inner.known = u.known; pattern != nil {
			inner.matches = inner.matches.push(match{scrutinee, pattern})
		}
		inner.checkAt(place{result: at.result}, t.branches[tag], typ)
	}
}

// bindPattern binds the fields of con, and gives its pattern and the pattern's type.
// The numerals below a width above 1 have no pattern.
func (c scope) bindPattern(t *elimTerm, con *constructor, parameters []value) (inner scope, pattern, typ value) {
	typ = c.constructorType(con, parameters)
	fields := make([]value, con.fields)
	for i := range fields {
		p := c.force(typ).(*pi)
		c, fields[i] = c.bind(p.domain, nil)
		typ = p.codomain.open(fields[i])
	}
	switch {
	case t.data != c.nat:
		pattern = &constructed{con, fields}
	case con.fields == 1:
		pattern = successors(t.width, fields[0])
	case t.width.Cmp(one) == 0:
		pattern = numeral(zero)
	}
	return c, pattern, typ
}
