package termination

import "delc/internal/core"

// recognise implements rule Taught. An index may teach that a part of a parameter is any term at all,
// which an argument can then be only up to conversion.
func recognise(m *core.Machine, arg, param core.Value) Size {
	for typ, steps := typeOf(arg), Equal; arg != nil; typ = nil {
		arg = view(m, arg)
		if size := within(m, arg, typ, param); size != Unknown {
			return max(size, steps)
		}
		inner, step := source(arg)
		arg, steps = inner, max(steps, step)
	}
	return Unknown
}

func typeOf(v core.Value) core.Value {
	if x, ok := v.(*core.Var); ok {
		return x.Type
	}
	return nil
}

// within looks for a viewed argument among whole and its parts. typ is its type, or nil.
func within(m *core.Machine, arg, typ, whole core.Value) Size {
	size := Equal
	for todo := append(make([]core.Value, 0, 8), whole); len(todo) > 0; size = Smaller {
		m.Tick()
		part := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		forced := m.Force(part)
		if n, ok := forced.(*core.NumVal); ok {
			if found := withinNumber(m, arg, n); found != Unknown {
				return max(found, size)
			}
		} else if same(m, pair{arg, forced}, pair{typ, typeOf(part)}) {
			return size
		} else if con, ok := forced.(*core.ConVal); ok {
			todo = append(todo, con.Fields...)
		}
	}
	return Unknown
}

// offset splits a number into its successors and what is under them, nil for zero.
func offset(m *core.Machine, v core.Value, open func(*core.Machine, core.Value) core.Value) (n core.Natural, base core.Value) {
	for v != nil {
		m.Tick()
		base = open(m, v)
		num, ok := base.(*core.NumVal)
		if !ok {
			return n, base
		}
		n, v = n.Add(num.N), num.Base
	}
	return n, nil
}

// withinNumber is within for a number, whose size is its value, whatever computes it.
func withinNumber(m *core.Machine, arg core.Value, whole *core.NumVal) Size {
	k, x := offset(m, arg, view)
	n, y := offset(m, whole, (*core.Machine).Force)
	switch {
	case k.Cmp(n) > 0 || x != y && (x == nil || !computed(y) || !m.Conv(x, y)):
		return Unknown
	case k.Cmp(n) < 0:
		return Smaller
	}
	return Equal
}

// same reports whether a viewed argument is a forced part, perhaps built again. Conversion
// ignores types and size does not, so it counts only where the two types are known to be equal.
func same(m *core.Machine, values, types pair) bool {
	for todo := append(make([]pair, 0, 8), values); len(todo) > 0; {
		p := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		if p.arg == p.part {
			continue
		}
		switch part := p.part.(type) {
		case *core.NumVal:
			if withinNumber(m, p.arg, part) != Equal {
				return false
			}
		case *core.ConVal:
			con, ok := p.arg.(*core.ConVal)
			if !ok || con.Con != part.Con {
				return false
			}
			for i, field := range part.Fields {
				m.Tick()
				todo = append(todo, pair{view(m, con.Fields[i]), m.Force(field)})
			}
		default:
			if !computed(part) || !sameSpine(m, p) && !convertibleAt(m, p, types) {
				return false
			}
		}
	}
	return true
}

func convertibleAt(m *core.Machine, values, types pair) bool {
	return types.arg != nil && types.part != nil && m.Conv(types.arg, types.part) && m.Conv(values.arg, values.part)
}
