package recheck

import (
	"math/big"
	"slices"
)

// A match says that the scrutinee and the pattern are one value here.
type match struct{ scrutinee, pattern value }

// sizes compares the arguments of one call with the caller's parameters.
type sizes struct {
	*machine
	known   *substitution
	matches []match // those that count, the outermost first
	views   map[value]value
	answers map[question]relation
}

// A question is how a compares with the whole w. Rule Match may use the matches from this one on.
type question struct {
	a, w  value
	match int
}

func (c scope) newSizes() *sizes {
	z := &sizes{c.machine, c.known, nil, map[value]value{}, map[question]relation{}}
	z.matches = slices.DeleteFunc(c.matches.slice(), func(m match) bool { return is[*variable](z.view(m.scrutinee)) || !z.isPath(m.scrutinee) })
	return z
}

// asWritten is delay, for a value that may be viewed.
func asWritten(t term, e env) value {
	if x, ok := t.(*varTerm); ok {
		return e.at(x.index)
	}
	return &thunk{term: t, env: e, written: &closure{t, e}}
}

// unwrap takes annotations and local lets off a value as it is written. If it was not, the term is nil.
func (z *sizes) unwrap(v value) (value, closure) {
	for t, ok := v.(*thunk); ok && t.written != nil; t, ok = v.(*thunk) {
		z.spend(1)
		switch x := t.written.body.(type) {
		case *annotationTerm:
			v = asWritten(x.term, t.written.env)
		case *letTerm:
			v = asWritten(x.body, t.written.env.push(asWritten(x.bound, t.written.env)))
		default:
			return v, *t.written
		}
	}
	return v, closure{}
}

// view gives the outermost form of v. Local lets unfold, a lambda takes its arguments, and a field is taken from a
// constructor; but a declaration, a fix or an elim is left alone, and gives nil. A variable is what has been learnt for it.
func (z *sizes) view(v value) value {
	return memo(z.machine, z.views, v, func() value {
		inner, source := z.unwrap(v)
		part := func(t term) value { return asWritten(t, source.env) }
		switch t := source.body.(type) {
		case nil:
			return z.viewValue(inner)
		case *lambdaTerm:
			return delay(t, source.env)
		case *conTerm:
			return &constructed{t.con, mapped(t.fields, part)}
		case *numberTerm:
			if t.rest == nil {
				return numeral(t.n)
			}
			return z.view(successors(t.n, part(t.rest)))
		case *fieldTerm:
			record := part(t.record)
			if c, ok := z.view(record).(*constructed); ok && c.con == t.con {
				return z.view(c.fields[t.position])
			}
			return &projected{field: t.field, record: record}
		case *appTerm:
			fun := part(t.fun)
			for _, arg := range t.args {
				l, ok := z.view(fun).(*lambda)
				if !ok {
					return &applied{head: fun}
				}
				fun = asWritten(l.body, l.env.push(part(arg)))
			}
			return z.view(fun)
		}
		return nil
	})
}

// viewValue views what was not kept as it was written: a variable, or a part of what has been learnt for one.
func (z *sizes) viewValue(v value) value {
	if t, ok := v.(*thunk); ok {
		if v = z.force(t); t.opaque {
			return nil
		}
	}
	if is[*variable](v) && z.known.of(v) != nil {
		return z.view(z.known.of(v))
	}
	return z.whnf(z.known, v)
}

// viewNumber views any value as successors, which may be none, of what is no number. That is nil for zero.
func (z *sizes) viewNumber(v value) (n *big.Int, rest value) {
	for n, rest = zero, v; rest != nil && is[*number](z.view(rest)); z.spend(1) {
		more := z.view(rest).(*number)
		n, rest = z.plus(n, more.n), more.rest
	}
	return n, rest
}

// isPath says whether v is viewed as a variable under any applications and projections.
func (z *sizes) isPath(v value) bool {
	for ; ; z.spend(1) {
		switch s := z.view(v).(type) {
		case *applied:
			v = s.head
		case *projected:
			v = s.record
		default:
			return is[*variable](s)
		}
	}
}

// argument gives the best answer of all the rules.
func (z *sizes) argument(a argument, parameter *variable) relation {
	return max(z.compare(a.value, parameter, 0), z.taught(a, parameter))
}

func (z *sizes) compare(a, w value, match int) relation {
	if w = z.whnf(z.known, w); z.view(a) == w { // a stands for that very value, so it is no larger and no smaller
		return noLarger
	}
	return memo(z.machine, z.answers, question{a, w, match}, func() relation {
		switch w := w.(type) {
		case *constructed:
			// Rebuild: c a₁ … aₙ ≤ c u₁ … uₙ, if each aᵢ ≤ uᵢ.
			if r := z.fieldwise(z.view(a), w, match); r != unknown {
				return r
			}
			// Part: a < w, if a ≤ u for a field u.
			return smaller.when(slices.ContainsFunc(w.fields, func(u value) bool { return z.compare(a, u, match) != unknown }))
		case *number:
			return z.withNumber(a, w, match)
		}
		return z.withLeaf(a, w, match)
	})
}

// fieldwise compares a with w field by field, if they are one constructor.
func (z *sizes) fieldwise(a value, w *constructed, match int) relation {
	c, ok := a.(*constructed)
	r := noLarger.when(ok && c.con == w.con)
	for i := 0; i < len(w.fields) && r != unknown; i++ {
		r = r.and(z.compare(c.fields[i], w.fields[i], match))
	}
	return r
}

// withNumber is Rebuild, Part and Zero for numbers, with the common successors taken off together.
func (z *sizes) withNumber(a, w value, match int) relation {
	m, rest := z.viewNumber(a)
	n, leaf := z.count(z.known, w, nil)
	fewer := max(noLarger, smaller.when(m.Cmp(n) < 0))
	if leaf == nil || rest == nil && fewer == smaller {
		return fewer.when(rest == nil && m.Cmp(n) <= 0)
	}
	return fewer.and(z.compare(successors(z.minus(m, least(m, n)), rest), leaf, match))
}

func (z *sizes) withLeaf(a, w value, match int) (best relation) {
	switch s := z.view(a).(type) {
	case *projected: // Field: r.i < w, if r ≤ w.
		best = smaller.and(z.compare(s.record, w, match))
	case *applied: // Apply: f b … ≤ w, if f ≤ w.
		best = z.compare(s.head, w, match)
	case *lambda: // Lambda: \x. t ≤ w, and never <, if t ≤ w.
		best = min(noLarger, z.compare(asWritten(s.body, s.env.push(z.fresh(nil))), w, match))
	case *constructed:
		best = z.eta(s, w, match)
	}
	// Same: a ≤ w, if they have one spine. If w is a path, a must be viewed as one.
	if best == unknown && (z.isPath(a) || !z.isPath(w)) && z.oneSpine(a, w) {
		best = noLarger
	}
	// Match: a ≤ w, if s is matched with p, s ≤ w without this rule, and a ≤ p by the matches further in.
	for i := match; i < len(z.matches) && best != smaller; i++ {
		z.spend(1)
		if r := z.compare(z.matches[i].scrutinee, w, len(z.matches)); r != unknown {
			best = max(best, r.and(z.compare(a, z.matches[i].pattern, i+1)))
		}
	}
	return best
}

// eta is rule Eta: a record c a₁ … aₙ ≤ w, if r ≤ w and each aᵢ ≤ r.i. It tries w as r, and then
// the r of the first aᵢ that is viewed as r.i.
func (z *sizes) eta(a *constructed, w value, match int) relation {
	if !a.con.data.record {
		return unknown
	} else if r := z.fieldwise(a, z.expand(w, a.con), match); r != unknown {
		return r
	}
	for i, f := range a.fields {
		if s, ok := z.view(f).(*projected); ok && s.field == (field{a.con, i}) {
			r := z.compare(s.record, w, match)
			if r != unknown {
				r = r.and(z.fieldwise(a, z.expand(z.whnf(z.known, s.record), a.con), match))
			}
			return r
		}
	}
	return unknown
}

// oneSpine says whether two values compute to one head, under the same projections and convertible arguments.
// Then they have one type, and so one size.
func (z *sizes) oneSpine(a, b value) (same bool) {
	z.deeper(func() {
		a, b = z.whnf(z.known, a), z.whnf(z.known, b)
		if f, g := callOf(a), callOf(b); f != nil && g != nil {
			same = f.fun == g.fun && z.equalAll(z.known, f.args, g.args)
		} else if x, ok := a.(*applied); ok && is[*applied](b) {
			same = z.oneSpine(x.head, b.(*applied).head) && z.equalAll(z.known, x.args, b.(*applied).args)
		} else if x, ok := a.(*projected); ok && is[*projected](b) {
			same = x.field == b.(*projected).field && z.oneSpine(x.record, b.(*projected).record)
		}
	})
	return same || a == b
}

// taught is rule Taught: the argument is no larger than the parameter if, with any projections and applications
// taken off, it is the parameter or a part of it. It is smaller if the part is proper, or a projection was taken off.
func (z *sizes) taught(a argument, parameter *variable) (best relation) {
	for taken := noLarger; ; {
		best = max(best, taken.and(z.among(a, parameter, map[value]relation{})))
		switch _, source := z.unwrap(a.value); t := source.body.(type) {
		case *appTerm:
			a = argument{value: asWritten(t.fun, source.env)}
		case *fieldTerm:
			a, taken = argument{value: asWritten(t.record, source.env)}, smaller
		default:
			return best
		}
	}
}

// among says whether a is u, or a part of it through constructors' fields.
func (z *sizes) among(a argument, u value, seen map[value]relation) relation {
	return memo(z.machine, seen, u, func() relation {
		x, isVariable := u.(*variable)
		if r := z.same(a.value, u, func() bool { return isVariable && a.typ != nil && z.equal(z.known, a.typ, x.typ) }); r != unknown {
			return r
		}
		c, ok := z.whnf(z.known, u).(*constructed)
		return smaller.when(ok && slices.ContainsFunc(c.fields, func(part value) bool { return z.among(a, part, seen) != unknown }))
	})
}

// same gives noLarger if a is u, and smaller if it is u with fewer successors. oneType says whether the
// two had convertible types where the comparison began: only then does conversion show that they have one size.
func (z *sizes) same(a, u value, oneType func() bool) (r relation) {
	z.deeper(func() {
		switch u := z.whnf(z.known, u).(type) {
		case *variable:
			r = noLarger.when(z.view(a) == value(u))
		case *constructed:
			c, ok := z.view(a).(*constructed)
			r = noLarger.when(ok && c.con == u.con && slices.EqualFunc(c.fields, u.fields, func(x, y value) bool { return z.same(x, y, oneType) == noLarger }))
		case *number:
			m, rest := z.viewNumber(a)
			n, leaf := z.count(z.known, u, nil)
			r = max(noLarger, smaller.when(m.Cmp(n) < 0)).when(m.Cmp(n) <= 0 && (rest == nil) == (leaf == nil) &&
				(leaf == nil || z.view(rest) == leaf || !is[*variable](leaf) && z.equal(z.known, rest, leaf)))
		default:
			r = noLarger.when(z.oneSpine(a, u) || oneType() && z.equal(z.known, a, u))
		}
	})
	return r
}
