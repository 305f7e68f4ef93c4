package message

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/pretty"
)

// differs reports whether two values are different whatever is solved later.
func (e *Reporter) differs(a, b core.Value) bool {
	m := e.M
	if m.Conv(a, b) {
		return false
	}
	if e.UnsolvedIn(a, b) == nil {
		return true
	}
	x, y := m.Force(a), m.Force(b)
	if meta.Blocker(x) != nil || meta.Blocker(y) != nil {
		return false
	}
	as, bs, alike := e.pairParts(x, y)
	for i := range as {
		if e.differs(as[i], bs[i]) {
			return true
		}
	}
	return !alike
}

// difference returns the smallest parts in which two different values differ.
func (e *Reporter) difference(a, b core.Value) (left, right core.Value) {
	m := e.M
	left, right = a, b
	m.Within(10*Explaining, func() {
		known := e.UnsolvedIn(a, b) == nil
		for {
			m.Tick()
			x, y := m.Force(a), m.Force(b)
			whole, other := x, y
			if e.exposes(a, x) || e.exposes(b, y) {
				whole, other = m.Open(a), m.Open(b)
			}
			as, bs, _ := e.pairParts(whole, other)
			i := e.differingPart(whole, as, bs, known)
			if i < 0 || e.isLiteral(x) && e.isLiteral(y) {
				left, right = e.smallest(a, x), e.smallest(b, y)
				return
			}
			a, b = as[i], bs[i]
		}
	})
	return left, right
}

// exposes reports whether computing a call has led to a helper that has no name in this scope.
func (e *Reporter) exposes(written, forced core.Value) bool {
	head, _ := core.Spine(forced)
	g, ok := head.(*core.Global)
	before, _ := core.Spine(e.M.Open(written))
	return ok && before != head && e.isHelper(g)
}

// isHelper reports whether g is a function of another module that nothing here has imported by name.
func (e *Reporter) isHelper(g *core.Global) bool {
	return g.Kind == core.Definition && g.Module != e.Scope.Module &&
		!slices.ContainsFunc(e.Scope.Entry(g.Name).Symbols, func(s *scope.Symbol) bool { return s.Global == g })
}

// isLiteral reports whether a forced value is shown as a literal, whose fields would mean nothing to the reader.
func (e *Reporter) isLiteral(forced core.Value) bool {
	con, ok := forced.(*core.ConVal)
	return ok && pretty.New(e.M, Names{e.Scope}, pretty.Style{Normal: true}).IsLiteral(con)
}

// differingPart returns the position of the part to blame, or -1 to blame the whole.
// If all is known, the last field of a constructor need not be compared: so a long list takes linear time.
func (e *Reporter) differingPart(whole core.Value, as, bs []core.Value, known bool) int {
	_, isCon := whole.(*core.ConVal)
	call, isCall := whole.(*core.Call)
	injective := !isCall
	if isCall {
		g, ok := call.Head.(*core.Global)
		injective = ok && g.Kind == core.Datatype
	}
	found := -1
	for i := range as {
		switch {
		case isCon && known && i == len(as)-1:
			return i
		case !e.differs(as[i], bs[i]):
		case injective:
			return i
		case found >= 0: // of m + n and n + m, it would mislead to say that m is not n
			return -1
		default:
			found = i
		}
	}
	return found
}

// smallest chooses between a value as it was written and as it computes: a stuck elim says little.
func (e *Reporter) smallest(written, forced core.Value) core.Value {
	switch head, _ := core.Spine(forced); head.(type) {
	case *core.Case, *core.FixVal, *core.Closure:
		return written
	}
	if e.exposes(written, forced) {
		return written
	}
	if e.isLiteral(forced) {
		return e.computedFields(forced)
	}
	if n, ok := forced.(*core.NumVal); ok && n.Base != nil {
		if closed, ok := e.closedNumber(n); ok {
			return core.Numeral(closed)
		}
	}
	return forced
}

// computedFields computes the numbers in a literal, without which it would not be shown as one.
func (e *Reporter) computedFields(v core.Value) core.Value {
	if n, ok := e.closedNumber(v); ok {
		return core.Numeral(n)
	}
	con, ok := e.M.Force(v).(*core.ConVal)
	if !ok {
		return v
	}
	fields := slices.Clone(con.Fields)
	pi, _ := con.Con.Type.(*core.Pi)
	for i := range fields {
		if !pi.Implicit { // the others are sizes and proofs
			fields[i] = e.computedFields(fields[i])
		}
		pi, _ = pi.Cod.(*core.Pi)
	}
	return &core.ConVal{Con: con.Con, Fields: fields}
}

// pairParts returns the parts of two forced values, if they are alike at the top.
func (e *Reporter) pairParts(a, b core.Value) (as, bs []core.Value, alike bool) {
	m := e.M
	switch x := a.(type) {
	case *core.ConVal:
		if y, ok := b.(*core.ConVal); ok && x.Con == y.Con {
			return x.Fields, y.Fields, true
		}
	case *core.NumVal:
		y, ok := b.(*core.NumVal)
		if !ok || x.N.IsZero() || y.N.IsZero() {
			break
		}
		_, closedX := e.closedNumber(x)
		if _, closedY := e.closedNumber(y); !closedX || !closedY {
			common := x.N.Min(y.N)
			return []core.Value{m.Less(x, common)}, []core.Value{m.Less(y, common)}, true
		}
	case *core.PiVal:
		if y, ok := b.(*core.PiVal); ok && x.Pi.Implicit == y.Pi.Implicit {
			v := core.Fresh(x.Pi.Name)
			return []core.Value{m.Eval(x.Pi.Dom, x.Env), m.Under(x.Pi.Cod, x.Env, v)},
				[]core.Value{m.Eval(y.Pi.Dom, y.Env), m.Under(y.Pi.Cod, y.Env, v)}, true
		}
	case *core.Call:
		if y, ok := b.(*core.Call); ok && x.Head == y.Head && len(x.Args) == len(y.Args) {
			as, bs = slices.Clone(x.Args), slices.Clone(y.Args)
			for i := range as {
				if meta.TakesLevel(x.Head, i) { // a level differs because a type does
					bs[i] = as[i]
				}
			}
			return as, bs, true
		}
	}
	return nil, nil, false
}

// closedNumber computes v to a numeral, if it is one.
func (e *Reporter) closedNumber(v core.Value) (n core.Natural, ok bool) {
	for v != nil {
		e.M.Tick()
		num, ok := e.M.Force(v).(*core.NumVal)
		if !ok {
			return n, false
		}
		n, v = n.Add(num.N), num.Base
	}
	return n, true
}
