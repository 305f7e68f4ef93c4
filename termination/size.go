// Package termination decides the size-change principle for a call graph.
// It is part of the trusted base, and not a supported interface.
package termination

import "delc/internal/core"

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

// Arcs compares each argument of a call with each parameter of the caller,
// given what the enclosing elims have learnt.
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

// view opens an argument. Local lets unfold, and so does a field of a known record; no global does.
func view(m *core.Machine, v core.Value) core.Value {
	v = m.Open(v)
	if call, ok := v.(*core.Call); ok {
		if _, local := m.Open(call.Head).(*core.Closure); local {
			return view(m, m.Step(v))
		}
	}
	if field, ok := v.(*core.Field); ok {
		if con, ok := view(m, field.Of).(*core.ConVal); ok && con.Con == field.Con {
			return view(m, con.Fields[field.Field])
		}
	}
	return v
}

func compare(m *core.Machine, arg, param core.Value) Size {
	arg = view(m, arg)
	if size := within(m, arg, param); size != Unknown {
		return size
	}
	switch arg := arg.(type) {
	case *core.Field: // by η, a field is a proper part of its record
		if compare(m, arg.Of, param) != Unknown {
			return Smaller
		}
	case *core.Call: // a value of a datatype is higher than all that a function in it returns
		if compare(m, arg.Head, param) == Smaller {
			return Smaller
		}
	}
	return Unknown
}

// within looks for arg among whole and its parts.
func within(m *core.Machine, arg, whole core.Value) Size {
	m.Tick()
	whole = m.Force(whole)
	if n, ok := whole.(*core.NumVal); ok {
		return withinNumber(m, arg, n)
	}
	if same(m, arg, whole) {
		return Equal
	}
	if con, ok := whole.(*core.ConVal); ok {
		for _, field := range con.Fields {
			if within(m, arg, field) != Unknown {
				return Smaller
			}
		}
	}
	return Unknown
}

// offset splits a number into its successors and what is under them, nil for zero.
func offset(v core.Value, open func(core.Value) core.Value) (n core.Natural, base core.Value) {
	for v != nil {
		num, ok := open(v).(*core.NumVal)
		if !ok {
			return n, open(v)
		}
		n, v = n.Add(num.N), num.Base
	}
	return n, nil
}

func withinNumber(m *core.Machine, arg core.Value, whole *core.NumVal) Size {
	k, x := offset(arg, func(v core.Value) core.Value { return view(m, v) })
	n, y := offset(whole, func(v core.Value) core.Value { m.Tick(); return m.Force(v) })
	switch {
	case k.Cmp(n) > 0 || x != y && (x == nil || y == nil || !same(m, x, y)):
		return Unknown
	case k.Cmp(n) < 0:
		return Smaller
	}
	return Equal
}

// same reports whether a viewed argument is the forced value whole, perhaps built again.
func same(m *core.Machine, arg, whole core.Value) bool {
	if arg == whole {
		return true
	}
	switch w := whole.(type) {
	case *core.Var:
		return false
	case *core.NumVal:
		return withinNumber(m, arg, w) == Equal
	case *core.ConVal:
		con, ok := arg.(*core.ConVal)
		ok = ok && con.Con == w.Con
		for i := 0; ok && i < len(w.Fields); i++ {
			m.Tick()
			ok = same(m, view(m, con.Fields[i]), m.Force(w.Fields[i]))
		}
		return ok
	}
	// An index may have taught that a part is some stuck term.
	_, isVar := arg.(*core.Var)
	return !isVar && m.Conv(arg, whole)
}
