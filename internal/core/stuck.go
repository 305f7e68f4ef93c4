package core

import (
	"math/bits"
	"slices"
)

// branchVar is the Depth of a variable made to look into a branch of a stuck elim.
const branchVar = -2

// opening is a pair of stuck elims whose branches are being compared.
type opening struct {
	x, y   *Case
	fields []Value  // of the branch in hand
	outer  *opening // the pair whose branch it stands in
	parent *opening // the pair that made the variable that it waits for
}

// open returns the opening of two stuck elims, or nil if they are not to be opened.
func (m *Machine) open(x, y *Case) *opening {
	o := &opening{x: x, y: y, outer: m.opened}
	alike := func(p *opening) bool { return p.x.Elim == x.Elim && p.y.Elim == y.Elim }
	var earlier []*opening
	for p := m.opened; p != nil; p = p.outer {
		if slices.Contains(p.fields, Value(Blocker(x))) {
			o.parent = p
		}
		if alike(p) {
			earlier = append(earlier, p)
		}
	}
	// A comparison that meets itself again fails: its shortest proof would not need it.
	// It would go on meeting itself, so it is enough to look ever more seldom, and further back.
	if n := uint(len(earlier)); bits.OnesCount(n) == 1 && slices.ContainsFunc(earlier[:min(n, 4*uint(bits.Len(n)))],
		func(p *opening) bool { return m.renames([]Value{p.x, p.y}, []Value{x, y}) }) {
		return nil
	}
	// Two elims are not opened on what comes of their own fields: that would go on for ever.
	for p := o.parent; p != nil; p = p.parent {
		if alike(p) {
			return nil
		}
	}
	return o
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
	_, elimA := f.(*Case)
	if _, elimB := g.(*Case); elimA != elimB && Blocker(a) == Blocker(b) && (recurs(f) || recurs(g)) {
		m.doubts++ // of two equal functions, one may stay a call where the other unfolds
	}
	return m.compareAll(len(as) == len(bs) && (f == g || m.sameHead(f, g)), as, bs)
}

func (m *Machine) abbreviates(f Value, args []Value) bool {
	g, ok := f.(*Global)
	return ok && !g.Rec && m.Unfolds(g) && len(args) >= g.Arity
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
	o := m.open(x, y)
	if o == nil {
		m.doubts++
		return false
	}
	m.opened = o
	defer func() { m.opened = o.outer }()
	for i, branch := range x.Elim.Branches {
		// To skip a branch that only one leaves out would be right only if the scrutinees had one type.
		other := y.Elim.Branches[i].Body
		if (branch.Body == nil) != (other == nil) {
			return false
		}
		if other != nil {
			o.fields = BranchVars(x.Elim, i)
			if !m.conv(m.Under(branch.Body, x.Env, o.fields...), m.Under(other, y.Env, o.fields...)) {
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
	if fix, ok := f.(*FixVal); ok {
		return fix.Fix, fix.Env.Drop(1)
	}
	g, _ := f.(*Global)
	if !recurs(f) || !m.Unfolds(g) {
		return nil, nil
	}
	if m.asFix[g] == nil {
		Put(&m.asFix, g, &Fix{Name: g.Name, Body: Replace(g.Body, 0, func(t Term, depth int) Term {
			if t == Term(g) {
				return Index(depth)
			}
			return nil
		})})
	}
	return m.asFix[g], nil
}

// recurs reports whether f is a fix, or a recursive declaration that is not mutual.
func recurs(f Value) bool {
	g, ok := f.(*Global)
	_, fix := f.(*FixVal)
	return fix || ok && g.Rec && !g.Mutual
}
