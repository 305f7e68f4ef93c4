package recheck

import "slices"

// An outcome is what becomes of equations. Only impossible excuses a missing branch.
type outcome int

const (
	solved outcome = iota
	stuck
	impossible
)

// A unifier finds what one branch learns.
type unifier struct {
	*machine
	known *substitution
	first int // the id of the pattern's first field
	done  map[equation]outcome
}

// An equation is met again with the same known only if it taught nothing.
type equation struct {
	a, b  value
	known *substitution
}

func (u *unifier) learn(x *variable, v value) {
	u.known = &substitution{x, v, u.known, u.variables, map[value]value{}}
}

// retry tries equations again while something new is learnt.
func (u *unifier) retry(equations func() outcome) outcome {
	for {
		before := u.known
		if result := equations(); result != stuck || u.known == before {
			return result
		}
	}
}

// each equates values left to right. types are theirs as declared, each under those before it. A stuck
// equation waits, and so does one whose type mentions a waiting one: its sides may be of different types.
func (u *unifier) each(types []term, lefts, rights []value) outcome {
	result, waiting := solved, make([]bool, len(lefts))
	for i := range lefts {
		waits := func(index int) bool { return index < i && waiting[i-1-index] }
		if result == stuck && slices.ContainsFunc(u.mentionsOf(types[i]).free, waits) {
			waiting[i] = true
			continue
		}
		switch u.equate(lefts[i], rights[i]) {
		case impossible:
			return impossible
		case stuck:
			result, waiting[i] = stuck, true
		}
	}
	return result
}

// equate decides one equation between values of one type, by the first rule that fits.
func (u *unifier) equate(a, b value) outcome {
	isField := func(v value) bool { return is[*variable](v) && v.(*variable).id >= u.first && u.known.of(v) == nil }
	takes := func(x, t, written value) bool { // any variable takes what computes to a constructor as it is
		return is[*variable](x) && (is[*constructed](t) || is[*number](t)) && u.assign(x, written, (*search).occurs)
	}
	for a != b && (!isField(a) && !isField(b) || !u.assign(a, b, (*search).mayOccur)) { // a field takes a value as it is
		left, right := a, b
		if a, b = u.newComparison(u.known, false).compute(a, b); a == b || takes(a, b, right) || takes(b, a, left) {
			break
		}
		m, leftNumber := a.(*number)
		n, rightNumber := b.(*number)
		if !leftNumber || !rightNumber {
			return u.equateNormal(a, b)
		}
		// Common successors are taken off; zero is no successor.
		if m.n.Sign() != n.n.Sign() {
			return impossible
		}
		u.spend(1)
		if _, a, b = u.dropCommon(m, n); m.n.Sign() == 0 {
			break
		}
	}
	return solved
}

func (u *unifier) equateNormal(a, b value) outcome {
	// One constructor on both sides: the fields are equated. Different constructors: impossible.
	if c, ok := a.(*constructed); ok && is[*constructed](b) {
		d := b.(*constructed)
		if c.con != d.con {
			return impossible
		}
		types, _ := telescope(c.con.typ, c.con.fields)
		return memo(u.machine, u.done, equation{a, b, u.known}, func() outcome { return u.each(types, c.fields, d.fields) })
	}
	// Convertible sides are dropped, by K. Otherwise a variable is solved, or shows a cycle.
	if u.equal(u.known, a, b) || u.assign(a, b, (*search).occurs) {
		return solved
	} else if u.cyclic(a, b) || u.cyclic(b, a) {
		return impossible
	}
	return stuck
}

// assign solves x = t or t = x, if x is neither in t nor in the types of its variables. Of two variables, the later is tried first.
func (u *unifier) assign(a, b value, has func(*search, value) bool) bool {
	if y, ok := b.(*variable); ok && is[*variable](a) && y.id > a.(*variable).id {
		a, b = b, a
	}
	for range 2 {
		if x, ok := a.(*variable); ok && u.known.of(x) == nil && !has(u.newSearch(search{known: u.known, variable: x, throughTypes: true}), b) {
			u.learn(x, b)
			return true
		}
		a, b = b, a
	}
	return false
}

// cyclic says whether x is a variable that stands under constructors' fields or successors in t.
func (u *unifier) cyclic(x, t value) bool {
	return is[*variable](x) && u.newSearch(search{known: u.known, variable: x.(*variable)}).builtAround(t)
}

// builtAround says whether t is what is sought, under nothing but constructors and successors.
func (s *search) builtAround(t value) bool {
	return s.mayOccur(t) && memo(s.machine, s.placed, t, func() bool {
		switch t := s.whnf(s.known, t).(type) {
		case *constructed:
			return slices.ContainsFunc(t.fields, s.builtAround)
		case *number:
			return s.builtAround(t.rest)
		default:
			return s.isSought(t)
		}
	})
}

// matchScrutinee equates the scrutinee of an elim that is not plain with a branch's pattern, once the indices are solved.
// pattern is nil for the numerals below a width above 1.
func (u *unifier) matchScrutinee(x *elimTerm, scrutinee, pattern value) outcome {
	if pattern == nil {
		if n, _ := u.count(u.known, scrutinee, x.width); n.Cmp(x.width) >= 0 {
			return impossible
		}
		return solved
	}
	switch v := u.whnf(u.known, scrutinee).(type) {
	case *variable:
		u.learn(v, pattern)
	case *constructed, *number:
		result := u.retry(func() outcome { return u.equate(v, pattern) })
		if result != stuck || x.width.Cmp(one) <= 0 {
			return result
		}
	}
	return solved // with nothing learnt
}
