package core

import "slices"

// Rule Same makes two values equal if they pass, as they compute, through one function or one elim
// on equal values. Mostly it is a short cut, tried on a budget: computing further gives the same
// answer. That is not so where stuck elims are left unopened, or where a call stays a call. A
// failure there is a doubt, and a comparison that fails with a doubt is made again thoroughly,
// with rule Same tried everywhere and to the end. So no budget decides an answer.

// trial is a comparison, and the branch that it is made in.
type trial struct {
	a, b   Value
	opened *opening
}

// decide is compare, with the second chance that a thorough comparison gives.
func (m *Machine) decide(a, b Value) bool {
	if m.apart == nil {
		return m.compare(a, b)
	}
	key, doubts := trial{m.Open(a), m.Open(b), m.opened}, m.doubts
	if m.apart[key] {
		m.doubts++
		return false
	}
	equal := m.compare(a, b) || m.doubts != doubts && m.meet(a, b)
	m.apart[key] = !equal && m.doubts != doubts
	return equal
}

// meet implements rule Same in full. It solves nothing.
func (m *Machine) meet(a, b Value) bool {
	defer func(outer bool) { m.solving = outer }(m.solving)
	m.solving = false
	others := m.stages(b)
	for _, x := range m.stages(a) {
		for _, y := range others {
			m.Tick()
			f, as := Spine(x)
			g, bs := Spine(y)
			if len(as) == len(bs) && m.sameCode(m.Open(f), m.Open(g)) && slices.EqualFunc(as, bs, m.conv) {
				return true
			}
		}
	}
	return false
}

// stages returns the calls and elims that v passes through on its way to weak head normal form.
func (m *Machine) stages(v Value) (all []Value) {
	for last := Value(nil); v != last; v = m.Step(last) {
		if last = m.Open(v); memoOf(last) != nil {
			all = append(all, last)
		}
	}
	return all
}

// sameCode reports whether the heads of two stages are the same, in the sense of rule Same.
func (m *Machine) sameCode(f, g Value) bool {
	x, _ := f.(*Case)
	if y, _ := g.(*Case); x != nil && y != nil && x.Elim == y.Elim {
		return slices.EqualFunc(m.Captured(x.Elim, x.Env), m.Captured(y.Elim, y.Env), m.conv)
	}
	return f == g || m.sameUnfolding(f, g)
}

// sameUnfolding is sameFunction for functions that are not frozen.
func (m *Machine) sameUnfolding(f, g Value) bool {
	return !m.IsFrozen(f) && !m.IsFrozen(g) && m.sameFunction(f, g)
}

// renames reports whether bs is written as as is, but with variables of branches in place of some variables.
func (m *Machine) renames(as, bs []Value) bool {
	to, from := map[Value]Value{}, map[Value]Value{}
	for len(as) > 0 {
		m.Tick()
		last := len(as) - 1
		a, b := m.Open(as[last]), m.Open(bs[last])
		if as, bs = as[:last], bs[:last]; to[a] == b {
			continue
		}
		formA, partsA := m.written(a)
		formB, partsB := m.written(b)
		_, variable := a.(*Var)
		if y, ok := b.(*Var); variable && ok {
			if to[a] != nil || from[b] != nil || a != b && !y.InBranch() {
				return false
			}
		} else if formA != formB || len(partsA) != len(partsB) {
			return false
		}
		to[a], from[b] = b, a
		as, bs = append(as, partsA...), append(bs, partsB...)
	}
	return true
}

// written splits an opened value into its parts, and something that tells what it makes of them.
func (m *Machine) written(v Value) (form any, parts []Value) {
	switch v := v.(type) {
	case *Call:
		return nil, append([]Value{v.Head}, v.Args...)
	case *ConVal:
		return v.Con, v.Fields
	case *NumVal:
		return v.N, slices.DeleteFunc([]Value{v.Base}, func(base Value) bool { return base == nil })
	case *Field:
		return [2]any{v.Con, v.Field}, []Value{v.Of}
	case *Closure:
		return v.Lam, m.Captured(v.Lam, v.Env)
	case *PiVal:
		return v.Pi, m.Captured(v.Pi, v.Env)
	case *Case:
		return v.Elim, m.Captured(v.Elim, v.Env)
	case *FixVal:
		return v.Fix, m.Captured(v.Fix, v.Env.Drop(1))
	}
	return v, nil
}
