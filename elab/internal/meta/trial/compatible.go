package trial

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/internal/core"
)

// MayUnify reports false only if no values of the wildcards in pattern, and of the declaration's
// unknowns, make it actual. It solves the wildcards that it meets bare, and never guesses.
func (t Trial) MayUnify(pattern, actual core.Value) bool { return t.compatible(pattern, actual, 0) }

// compatibleDepth is how far into two types MayUnify looks.
const compatibleDepth = 8

func (t Trial) compatible(pattern, actual core.Value, depth int) bool {
	m := t.m
	if x := t.Unsolved(pattern); x != nil {
		if _, unknown := m.Open(actual).(*core.Var); !unknown || t.state.RigidVar(actual) != nil && t.Unsolved(actual) == nil {
			m.Learn(x, actual)
		}
		return true
	}
	var a, b core.Value
	if depth > compatibleDepth || !m.Within(meta.Glance, func() { a, b = m.Force(pattern), m.Force(actual) }) {
		return true
	}
	all := func(as, bs []core.Value) bool {
		return slices.EqualFunc(as, bs, func(a, b core.Value) bool { return t.compatible(a, b, depth+1) })
	}
	switch x := a.(type) {
	case *core.ConVal:
		y, ok := b.(*core.ConVal)
		return !ok || x.Con == y.Con && all(x.Fields, y.Fields)
	case *core.NumVal:
		y, ok := b.(*core.NumVal)
		return !ok || (x.Base != nil || x.N.Cmp(y.N) >= 0) && (y.Base != nil || y.N.Cmp(x.N) >= 0)
	case *core.PiVal:
		if y, ok := b.(*core.PiVal); ok {
			v := meta.Wildcard(nil)
			return x.Pi.Implicit != y.Pi.Implicit || all(
				[]core.Value{m.Eval(x.Pi.Dom, x.Env), m.Under(x.Pi.Cod, x.Env, v)},
				[]core.Value{m.Eval(y.Pi.Dom, y.Env), m.Under(y.Pi.Cod, y.Env, meta.Wildcard(nil))})
		}
	}
	g, h := meta.HeadOf(a), meta.HeadOf(b)
	if g == nil || h == nil || g == h && g == meta.SortHead {
		return true
	}
	x, as := core.Spine(a)
	y, bs := core.Spine(b)
	if g == h && g == meta.StuckHead { // G.Carrier is not H.Carrier
		return !t.isRigid(x) || !t.isRigid(y) || m.Conv(x, y) && (len(as) != len(bs) || all(as, bs))
	}
	// Only types clash by their heads; a stuck value may yet be a constructor, by η.
	return g == h && all(as, bs) || g != h && (m.IsFunction(a) || m.IsFunction(b))
}

// isRigid reports whether v is a variable of the context, or a field of one.
func (t Trial) isRigid(v core.Value) bool {
	switch v := t.state.Glimpse(v).(type) {
	case *core.Field:
		return t.isRigid(v.Of)
	case *core.Var:
		return v.Meta == nil && v.Depth >= 0
	}
	return false
}
