package termination_test

import (
	"testing"

	"delc/internal/core"
	"delc/termination"
)

// Each shape is ten times as large the second time, and may take twelve times the steps.
func TestCostIsLinear(t *testing.T) {
	cons, snoc := &core.Constructor{Data: &core.Global{}, Fields: 2}, &core.Constructor{Data: &core.Global{}, Fields: 2}
	x, y := core.Fresh("x"), core.Fresh("y")
	chain := func(n int, v core.Value, link func(core.Value) []core.Value, con *core.Constructor) core.Value {
		for range n {
			v = &core.ConVal{Con: con, Fields: link(v)}
		}
		return v
	}
	before := func(v core.Value) []core.Value { return []core.Value{x, v} }
	after := func(item core.Value) func(core.Value) []core.Value {
		return func(v core.Value) []core.Value { return []core.Value{v, item} }
	}
	twice := func(v core.Value) []core.Value { return []core.Value{v, v} }
	size := func(m *core.Machine, arg, param core.Value) (size termination.Size) {
		for _, arc := range termination.Arcs(m, []core.Value{param}, []core.Value{arg}, nil) {
			size = arc.Size
		}
		return size
	}
	ring := func(n int, last []termination.Arc, others ...termination.Arc) (calls []termination.Call) {
		for i := range n - 1 {
			calls = append(calls, call(i, i+1, others...))
		}
		return append(calls, call(n-1, 0, last...))
	}
	for name, holds := range map[string]func(m *core.Machine, n int) bool{
		"a list without one element": func(m *core.Machine, n int) bool {
			return size(m, chain(n-1, y, before, cons), chain(n, y, before, cons)) == less
		},
		"a list with another end": func(m *core.Machine, n int) bool {
			return size(m, chain(n/2, core.Fresh("z"), before, cons), chain(n, y, before, cons)) == termination.Unknown
		},
		"a list that grows to the right": func(m *core.Machine, n int) bool {
			return size(m, chain(n/2, y, after(x), snoc), chain(n/2, chain(n/2, y, after(x), snoc), after(y), snoc)) == less
		},
		"a shared tree": func(m *core.Machine, n int) bool {
			return size(m, chain(n, x, twice, cons), chain(n, x, twice, cons)) == same && size(m, y, chain(n, x, twice, cons)) == termination.Unknown
		},
		"a tree that shares at two depths": func(m *core.Machine, n int) bool {
			var last, v core.Value = x, x
			for range n {
				last, v = v, &core.ConVal{Con: cons, Fields: []core.Value{last, v}}
			}
			w := &core.ConVal{Con: cons, Fields: []core.Value{v, &core.ConVal{Con: snoc, Fields: []core.Value{v, last}}}}
			return size(m, y, w) == termination.Unknown
		},
		"a web that passes one part twice": func(m *core.Machine, n int) bool {
			var calls []termination.Call
			for i := range n {
				calls = append(calls, call(i, (i+1)%n, arc(0, 0, less), arc(0, 1, less)), call(i, (3*i+2)%n, arc(0, 1, less), arc(1, 0, less)))
			}
			return termination.Check(m, calls) < 0
		},
		"a ring that shrinks once": func(m *core.Machine, n int) bool {
			return termination.Check(m, ring(n, []termination.Arc{arc(0, 0, less)}, arc(0, 0, same))) < 0
		},
		"a ring that loses an argument": func(m *core.Machine, n int) bool {
			return termination.Check(m, ring(n, []termination.Arc{arc(0, 0, less), arc(0, 1, same)}, arc(0, 0, same), arc(1, 1, same))) < 0
		},
		"a ring that never shrinks": func(m *core.Machine, n int) bool {
			return termination.Check(m, ring(n, []termination.Arc{arc(0, 0, same)}, arc(0, 0, same))) == n-1
		},
		"a web of functions with local loops": func(m *core.Machine, n int) bool {
			var calls []termination.Call
			for i := range n {
				calls = append(calls, call(i, (i+1)%n, arc(0, 0, same), arc(1, 1, less)),
					call(i, n+i, arc(0, 0, same), arc(1, 1, same), arc(1, 2, less)),
					call(n+i, n+i, arc(0, 0, same), arc(1, 1, same), arc(2, 2, less)),
					call(n+i, (3*i+2)%n, arc(0, 0, same), arc(2, 1, less)))
			}
			return termination.Check(m, calls) < 0
		},
	} {
		small, large := core.NewMachine(10_000_000, nil), core.NewMachine(10_000_000, nil)
		if !holds(small, 500) || !holds(large, 5000) {
			t.Errorf("%s has the wrong answer", name)
		}
		if large.Steps() > 12*small.Steps() {
			t.Errorf("%s takes %d steps, and then %d", name, small.Steps(), large.Steps())
		}
	}
}

// Two calls that rotate and swap n arguments compose to n! different loops.
func TestCostOfPermutations(t *testing.T) {
	permuting := func(n int32) []termination.Call {
		rotate, swap := call(0, 0, arc(0, n-1, less)), call(0, 0, arc(0, 1, less), arc(1, 0, same))
		for i := int32(1); i < n; i++ {
			if rotate.Arcs = append(rotate.Arcs, arc(i, i-1, same)); i > 1 {
				swap.Arcs = append(swap.Arcs, arc(i, i, same))
			}
		}
		return []termination.Call{rotate, swap}
	}
	// A parameter that bounds two arguments leaves no rank, so that the loops are enumerated.
	twice := call(0, 0, arc(0, 0, less), arc(0, 1, same), arc(1, 1, same), arc(2, 2, same), arc(3, 3, same), arc(4, 4, same), arc(5, 5, same))
	for name, c := range map[string]struct {
		calls []termination.Call
		steps int64
	}{"with a rank": {permuting(12), 20_000}, "without": {append(permuting(6), twice), 75_000}} {
		m := core.NewMachine(10_000_000, nil)
		if got := termination.Check(m, c.calls); got >= 0 || m.Steps() > c.steps {
			t.Errorf("%s, the answer is %d after %d steps", name, got, m.Steps())
		}
	}
}
