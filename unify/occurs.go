package unify

import (
	"slices"

	"delc/internal/core"
)

// depends reports whether x is in t or, transitively, in the types of t's variables:
// after computation, and as they are written.
func depends(m *core.Machine, t core.Value, x *core.Var) (found, written bool) {
	types := map[*core.Var]bool{}
	search := core.Occurrence{M: m}
	search.Wanted = func(v core.Value) bool {
		y, ok := v.(*core.Var)
		if !ok || y == x || y.Type == nil {
			written = written || y == x
			return y == x
		}
		found, seen := types[y]
		if !seen {
			types[y] = true // should the type mention y, then only where computation removes it
			found = search.In(y.Type)
			types[y] = found
		}
		return found
	}
	found = search.In(t)
	return found, written
}

// without computes those parts of t that mention x and do not need it, so that x = const 0 x
// defines x as 0. A definition in terms of itself would be true, but no search of it would end.
func without(m *core.Machine, t core.Value, x *core.Var) core.Value {
	for todo := []*core.Value{&t}; len(todo) > 0; {
		at := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		written := false
		search := core.Occurrence{M: m, Wanted: func(v core.Value) bool {
			written = written || v == core.Value(x)
			return false
		}}
		if search.In(*at); !written {
			continue
		}
		var parts []core.Value
		switch v := m.Force(*at).(type) {
		case *core.ConVal:
			parts = slices.Clone(v.Fields)
			*at = &core.ConVal{Con: v.Con, Fields: parts}
		case *core.Call:
			parts = slices.Clone(v.Args)
			*at = &core.Call{Head: v.Head, Args: parts}
		case *core.NumVal:
			number := *v
			if *at = &number; number.Base != nil {
				todo = append(todo, &number.Base)
			}
		default:
			*at = v
		}
		for i := range parts {
			todo = append(todo, &parts[i])
		}
	}
	return t
}

// inFields reports whether x is a proper part of t, through constructors' fields only.
// No value of a datatype is a part of itself.
func inFields(m *core.Machine, t core.Value, x *core.Var) bool {
	seen := map[core.Value]bool{}
	for todo := []core.Value{t}; len(todo) > 0; {
		m.Tick()
		v := m.Force(todo[len(todo)-1])
		todo = todo[:len(todo)-1]
		if seen[v] {
			continue
		}
		seen[v] = true
		switch v := v.(type) {
		case *core.Var:
			if v == x {
				return true // not t itself, which is not equal to x
			}
		case *core.ConVal:
			todo = append(todo, v.Fields...)
		case *core.NumVal:
			if v.Base != nil {
				todo = append(todo, v.Base)
			}
		}
	}
	return false
}
