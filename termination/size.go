// Package termination decides the size-change principle for a call graph.
// It is part of the trusted base, and not a supported interface.
package termination

import (
	"slices"

	"delc/internal/core"
)

// Size is how an argument compares with a parameter. Greater is better.
type Size uint8

// The sizes.
const (
	Unknown Size = iota
	Equal
	Smaller
)

// Arc says that the callee's parameter To is Equal to, or Smaller than, the caller's From.
type Arc struct {
	From, To int32
	Size     Size
}

// Arcs compares each argument of a call with each parameter of the caller, given what the
// enclosing elims have learnt. An argument tells its type by being a variable that is defined as it.
//
// The size of a value is its height as a tree, in which a function branches over its domain.
// So it depends on the type: \x. x is low on Nat, and on a tree type it is above every tree.
func Arcs(m *core.Machine, params, args []core.Value) []Arc {
	var arcs []Arc
	for i, param := range params {
		for j, arg := range args {
			if size := compare(m, arg, param); size != Unknown {
				arcs = append(arcs, Arc{int32(i), int32(j), size})
			}
		}
	}
	return arcs
}

// view opens an argument. Local lets unfold, and so does a field of a known record; no call does.
func view(m *core.Machine, v core.Value) core.Value {
	var fields []*core.Field // still to be taken, the outermost first
	for {
		v = m.Open(v)
		if field, ok := v.(*core.Field); ok {
			m.Tick()
			fields, v = append(fields, field), field.Of
			continue
		}
		if call, ok := v.(*core.Call); ok {
			if _, local := m.Open(call.Head).(*core.Closure); local {
				v = m.Step(v)
				continue
			}
		}
		if len(fields) == 0 {
			return v
		}
		con, ok := v.(*core.ConVal)
		if !ok {
			return fields[0]
		}
		fields, v = fields[:len(fields)-1], con.Fields[fields[len(fields)-1].Field]
	}
}

// compare takes projections and applications off arg until it is param, or a part of it.
func compare(m *core.Machine, arg, param core.Value) Size {
	typ, ifEqual := typeOf(arg), Equal
	for {
		arg = view(m, arg)
		var inner core.Value
		next := Unknown
		switch arg := arg.(type) {
		case *core.Field: // by η, a field is a proper part of its record
			inner, next = arg.Of, Smaller
		case *core.Call: // a value of a datatype is higher than all that a function in it returns
			inner = arg.Head
		}
		switch size := within(m, arg, typ, param); {
		case size == Equal:
			return ifEqual
		case size == Smaller || inner == nil:
			return size
		}
		arg, typ, ifEqual = inner, nil, next
	}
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

// computed reports whether a forced part is a term that an index has taught, and no plain variable.
func computed(part core.Value) bool {
	_, isVar := part.(*core.Var)
	return part != nil && !isVar
}

// pair is something of an argument, and the same of a part of a parameter.
type pair struct{ arg, part core.Value }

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

// sameSpine reports whether both are one head under equal arguments and fields, and so of one type.
func sameSpine(m *core.Machine, p pair) bool {
	for {
		m.Tick()
		arg, part := m.Force(p.arg), m.Force(p.part)
		if arg == part {
			return true
		}
		switch part := part.(type) {
		case *core.Call:
			call, ok := arg.(*core.Call)
			if !ok || !slices.EqualFunc(call.Args, part.Args, m.Conv) {
				return false
			}
			p = pair{call.Head, part.Head}
		case *core.Field:
			field, ok := arg.(*core.Field)
			if !ok || field.Field != part.Field {
				return false
			}
			p = pair{field.Of, part.Of}
		default:
			return false
		}
	}
}
