package recheck

import "slices"

// A comparison decides conversion under one substitution.
type comparison struct {
	*machine
	known                *substitution
	answers              map[[2]any]bool
	patient, gaveUp, cut bool // guesses have no deadline; one ran out of time; rule Elim was barred
}

// An elimPair is two elims of the source whose branches are being compared.
type elimPair [2]*elimTerm

func (m *machine) newComparison(s *substitution, patient bool) *comparison {
	return &comparison{machine: m, known: s, answers: map[[2]any]bool{}, patient: patient}
}

// equal says whether a and b, which have one type, are convertible.
func (m *machine) equal(s *substitution, a, b value) bool {
	q := m.newComparison(s, false)
	// Rule Same shows more than computing does only where rule Elim was barred. Giving up must not be a "no".
	return q.values(a, b) || q.gaveUp && q.cut && m.newComparison(s, true).values(a, b)
}

func (m *machine) equalAll(s *substitution, as, bs []value) bool {
	return slices.EqualFunc(as, bs, func(a, b value) bool { return m.equal(s, a, b) })
}

// remembered keeps answers, so that values with shared parts are compared as graphs, not as trees.
func (q *comparison) remembered(a, b any, compare func() bool) bool {
	answer, known := q.answers[[2]any{a, b}]
	if !known {
		q.deeper(func() { answer = compare() })
		q.answers[[2]any{a, b}] = answer
	}
	return answer
}

func (q *comparison) try(shortCut func() bool) bool {
	if q.patient {
		return shortCut()
	}
	holds, gaveUp := q.guess(shortCut)
	q.gaveUp = q.gaveUp || gaveUp
	return holds
}

func (q *comparison) values(a, b value) bool {
	return a == b || q.remembered(a, b, func() bool { return q.loop(a, b) })
}

func (q *comparison) all(as, bs []value) bool { return slices.EqualFunc(as, bs, q.values) }

// loop applies rules until nothing is left to compare. A rule hands back its last premise, so a list takes no depth.
func (q *comparison) loop(a, b value) bool {
	fits := true
	for fits && a != b && !q.answers[[2]any{a, b}] {
		q.spend(1)
		if a, b = q.compute(a, b); a != b {
			a, b, fits = q.normalForms(a, b)
		}
	}
	return fits
}

// compute is rule Compute. It gives the two weak head normal forms; or two nils, if rule Same holds on the way.
func (q *comparison) compute(a, b value) (value, value) {
	for {
		left, right := q.peek(a), q.peek(b)
		f, leftUntried := left.(*call)
		g, rightUntried := right.(*call)
		moves := leftUntried || rightUntried || q.known.of(left) != nil || q.known.of(right) != nil
		if left == right || moves && q.guessSame(left, right) {
			return nil, nil
		}
		if !leftUntried || !rightUntried {
			return q.whnf(q.known, a), q.whnf(q.known, b)
		}
		// Unfold the one that is likelier to lead to a call of the other: one that is not recursive, or else the later.
		order := f.fun.owner.number - g.fun.owner.number
		if !f.fun.recursive && g.fun.recursive || f.fun.recursive == g.fun.recursive && order >= 0 {
			a = q.unfold(nil, f)
		}
		if !g.fun.recursive && f.fun.recursive || f.fun.recursive == g.fun.recursive && order <= 0 {
			b = q.unfold(nil, g)
		}
	}
}

// normalForms compares two weak head normal forms. If they fit, they are equal if the two results are.
func (q *comparison) normalForms(a, b value) (x, y value, fits bool) {
	switch {
	// Level: the normal forms are the same.
	case is[*maximum](a) || is[*maximum](b):
		return nil, nil, q.levelOf(a).equals(q.levelOf(b))

	case (is[*partial](a) || isName(a)) && q.guessSame(a, b):
		return nil, nil, true

	// η: functions are equal on a fresh variable.
	case isFunction(a) && (isFunction(b) || is[stuckValue](b)), is[stuckValue](a) && isFunction(b):
		arg := q.fresh(nil)
		return q.apply(a, arg), q.apply(b, arg), true

	// η: a record's fields equal the projections of what is stuck.
	case isRecord(a) && is[stuckValue](b):
		return a, q.expand(b, a.(*constructed).con), true

	// Name: a stuck call of a definition that is not recursive is its body.
	case isName(a):
		c := a.(*stuckCall)
		return q.apply(c.at, c.args[c.fun.arity:]...), b, true

	// These two rules are symmetric.
	case isName(b), is[stuckValue](a) && isRecord(b):
		return b, a, true
	}
	return q.parts(a, b)
}

func isRecord(v value) bool { return is[*constructed](v) && v.(*constructed).con.data.record }
func isName(v value) bool   { return is[*stuckCall](v) && !v.(*stuckCall).fun.recursive }

// parts is rules Parts and Number, and the way to Elim and Same for what is stuck.
func (q *comparison) parts(a, b value) (x, y value, fits bool) {
	switch a := a.(type) {
	case *universe:
		if b, ok := b.(*universe); ok {
			return a.level, b.level, true
		}
	case *pi:
		if b, ok := b.(*pi); ok && a.implicit == b.implicit && q.values(a.domain, b.domain) {
			arg := q.fresh(nil)
			return a.codomain.open(arg), b.codomain.open(arg), true
		}
	case *number:
		if b, ok := b.(*number); ok && a.n.Sign() > 0 && b.n.Sign() > 0 {
			_, x, y = q.dropCommon(a, b)
			return x, y, true
		} else if ok {
			return nil, nil, a.n.Sign() == b.n.Sign()
		}
	case *constructed:
		if b, ok := b.(*constructed); ok && a.con == b.con {
			return q.butLast(a.fields, b.fields)
		}
	case *applied:
		if b, ok := b.(*applied); ok && q.values(a.head, b.head) {
			return q.butLast(a.args, b.args)
		}
	case *projected:
		if b, ok := b.(*projected); ok && a.field == b.field {
			return a.record, b.record, true
		}
	case *stuckCall:
		if b, ok := b.(*stuckCall); ok && q.sameFunction(a.fun, b.fun) {
			return q.butLast(a.args, b.args)
		}
	case *stuckElim:
		if b, ok := b.(*stuckElim); ok {
			return nil, nil, q.sameElim(a, b) || q.elims(a, b)
		}
	}
	return nil, nil, false // a variable or a declaration is equal to itself alone
}

func (q *comparison) butLast(as, bs []value) (x, y value, fits bool) {
	last := len(as) - 1
	if len(as) != len(bs) || last < 0 {
		return nil, nil, len(as) == len(bs)
	}
	return as[last], bs[last], q.all(as[:last], bs[:last])
}

// guessSame is rule Same: calls of the same function on equal arguments are equal.
func (q *comparison) guessSame(a, b value) bool {
	f, g := callOf(a), callOf(b)
	return f != nil && g != nil && len(f.args) == len(g.args) && (f.fun == g.fun || alike(f.fun, g.fun)) &&
		q.try(func() bool { return q.sameFunction(f.fun, g.fun) && q.all(f.args, g.args) })
}

func alike(f, g *function) bool { return f.bindsItself && g.bindsItself && f.arity == g.arity }

// sameFunction says whether f and g are one, or are recursive and have equal bodies with one variable for both.
func (q *comparison) sameFunction(f, g *function) bool {
	return f == g || alike(f, g) && q.remembered(f, g, func() bool {
		self := q.fresh(nil)
		return q.values(f.open(self), g.open(self))
	})
}

// sameElim is rule Same: one elim of the source, with equal values for its variables, is equal to itself.
func (q *comparison) sameElim(a, b *stuckElim) bool {
	return a.source == b.source && (a.env == b.env || q.try(func() bool {
		free := q.mentionsOf(a.source).free
		return q.all(mapped(free, a.env.at), mapped(free, b.env.at))
	}))
}

// elims is rule Elim: the scrutinees are equal, the same branches are left out, and the others are equal.
// It does not apply to a pair that waits for a variable that descends from that same pair.
func (q *comparison) elims(a, b *stuckElim) bool {
	s, t := a.source, b.source
	if s.data != t.data || s.width.Cmp(t.width) != 0 || !q.values(a.scrutinee, b.scrutinee) {
		return false
	}
	var descends *list[elimPair]
	if a.waits != nil {
		descends = a.waits.descends
	}
	if q.spend(descends.len()); slices.Contains(descends.slice(), elimPair{s, t}) {
		q.cut = true
		return false
	}
	return !slices.ContainsFunc(s.data.constructors, func(con *constructor) (differ bool) {
		left, right := s.branches[con.tag], t.branches[con.tag]
		if left == nil || right == nil {
			return left != right
		}
		q.spend(con.fields)
		fields := make([]value, con.fields)
		for i := range fields {
			x := q.fresh(nil)
			fields[i], x.descends = x, descends.push(elimPair{s, t})
		}
		return !q.values(delay(left, a.env.pushAll(fields)), delay(right, b.env.pushAll(fields)))
	})
}
