package core

import "slices"

// branchVar is the Depth of a variable made to look into a branch of a stuck elim.
const branchVar = -2

// opening is the chain of stuck elims whose branches are being compared.
type opening struct {
	a, b  Term
	outer *opening
}

func (o *opening) has(a, b Term) bool {
	for ; o != nil; o = o.outer {
		if o.a == a && o.b == b {
			return true
		}
	}
	return false
}

// compareStuck is compareHeads for values that are stuck.
func (m *Machine) compareStuck(a, b Value) (Value, Value, bool) {
	f, as := Spine(a)
	g, bs := Spine(b)
	if len(as) > 0 || len(bs) > 0 {
		// A definition that is not recursive is only a name for its elim.
		if x, y := m.abbreviates(f, as), m.abbreviates(g, bs); x || y {
			if f == g && len(as) == len(bs) && m.speculate(as, bs) {
				return nil, nil, true
			}
			return m.Expand(a), m.Expand(b), false
		}
	}
	return m.compareAll(len(as) == len(bs) && (f == g || m.sameHead(f, g)), as, bs)
}

func (m *Machine) abbreviates(f Value, args []Value) bool {
	g, ok := f.(*Global)
	return ok && !g.Rec && m.unfolds(g) && len(args) >= g.Arity
}

func (m *Machine) sameHead(a, b Value) bool {
	switch x := a.(type) {
	case *Field:
		y, ok := b.(*Field)
		return ok && x.Con == y.Con && x.Field == y.Field && m.conv(x.Of, y.Of)
	case *Case:
		y, ok := b.(*Case)
		return ok && m.sameCase(x, y)
	case *Instance:
		y, ok := b.(*Instance)
		ok = ok && x.Meta == y.Meta
		for i := 0; ok && x.Env != y.Env && i < x.Env.Len(); i++ {
			ok = m.conv(x.Env.At(Index(i)), y.Env.At(Index(i)))
		}
		return ok
	}
	return m.sameFunction(a, b)
}

// sameCase compares two stuck elims by their parts.
func (m *Machine) sameCase(x, y *Case) bool {
	if x.Elim.Data != y.Elim.Data || x.Elim.Width.Cmp(y.Elim.Width) != 0 || !m.conv(x.Scrut, y.Scrut) {
		return false
	}
	if x.Elim == y.Elim && m.speculate(m.Captured(x.Elim, x.Env), m.Captured(y.Elim, y.Env)) {
		return true
	}
	// The same elims again, on a variable of their own branches: this would go on for ever.
	if on := Blocker(x); on != nil && on.Depth == branchVar && m.opened.has(x.Elim, y.Elim) {
		return x.Elim == y.Elim && slices.EqualFunc(m.Captured(x.Elim, x.Env), m.Captured(y.Elim, y.Env), m.conv)
	}
	outer := m.opened
	m.opened = &opening{x.Elim, y.Elim, outer}
	defer func() { m.opened = outer }()
	for i, branch := range x.Elim.Branches {
		// To skip a branch that only one leaves out would be right only if the scrutinees had one type.
		other := y.Elim.Branches[i].Body
		if (branch.Body == nil) != (other == nil) {
			return false
		}
		if other != nil {
			fields := BranchVars(x.Elim, i)
			if !m.conv(m.Under(branch.Body, x.Env, fields...), m.Under(other, y.Env, fields...)) {
				return false
			}
		}
	}
	return true
}

// BranchVars returns fresh variables for the fields of the i-th branch of e.
func BranchVars(e *Elim, i int) []Value {
	fields := make([]Value, e.Binders(i))
	for k := range fields {
		x := &Var{Name: "x", Depth: branchVar}
		if names := e.Branches[i].Names; k < len(names) {
			x.Name = names[k]
		}
		fields[k] = x
	}
	return fields
}

// InBranch reports whether x comes from BranchVars.
func (x *Var) InBranch() bool { return x.Depth == branchVar }

// sameFunction compares two recursive functions by their bodies, in which
// one fresh variable stands for both; so neither unfolds itself.
func (m *Machine) sameFunction(f, g Value) bool {
	x, envX := m.recursive(f)
	y, envY := m.recursive(g)
	if x == nil || y == nil || Lambdas(x.Body) != Lambdas(y.Body) {
		return false
	}
	if x == y && m.speculate(m.Captured(x, envX), m.Captured(y, envY)) {
		return true
	}
	self := Fresh(x.Name)
	return m.conv(m.Under(x.Body, envX, self), m.Under(y.Body, envY, self))
}

// recursive returns a recursive function as a Fix and its environment, or nil.
func (m *Machine) recursive(f Value) (*Fix, *Env) {
	switch f := f.(type) {
	case *FixVal:
		return f.Fix, f.Env.Drop(1)
	case *Global:
		if !f.Rec || f.Mutual || !m.unfolds(f) {
			break
		}
		if m.asFix[f] == nil {
			if m.asFix == nil {
				m.asFix = map[*Global]*Fix{}
			}
			m.asFix[f] = &Fix{Name: f.Name, Body: Replace(f.Body, 0, func(t Term, depth int) Term {
				if t == Term(f) {
					return Index(depth)
				}
				return nil
			})}
		}
		return m.asFix[f], nil
	}
	return nil, nil
}
