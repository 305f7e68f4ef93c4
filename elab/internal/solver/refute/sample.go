package refute

import (
	"math/rand/v2"

	"delc/elab/internal/solver"
	"delc/internal/core"
)

const (
	largestSample  = 10     // bounds the size of one variable's value
	stepsPerSample = 20_000 // bounds the work on one assignment, which backtracks until the premises hold
)

// Samples returns up to n assignments of closed values to all the binders of g's target, the same on every call.
// A type variable is Nat. The premises hold: those are the equations, inequalities and negations, whose own values are nil.
func Samples(g *solver.Goal, n int) (samples [][]core.Value) {
	s := &search{Session: g.Session, start: g.M.Scope(), random: rand.New(rand.NewPCG(1, 1))}
	var vars []*core.Var
	s.goal, vars = g.Intros()
	var assign func(i int) verdict
	assign = func(i int) verdict {
		switch {
		case i == len(vars):
			sample := make([]core.Value, len(vars))
			for k, x := range vars {
				if x.Def != nil {
					sample[k] = s.closed(x)
				}
			}
			samples = append(samples, sample)
			return verdict{is: yes}
		case !s.isPremise(vars[i].Type):
			return decided(s.fill(vars[i:i+1], 1+s.random.IntN(largestSample), func() verdict { return assign(i + 1) }).is == yes)
		case s.truth(vars[i].Type, innerRoom).is == yes:
			return assign(i + 1)
		}
		return verdict{is: no}
	}
	for range n {
		s.env = s.goal.Env
		g.M.Within(stepsPerSample, func() { assign(0) })
	}
	return samples
}

func (s *search) isPremise(typ core.Value) bool {
	inner, _ := s.goal.To(typ).Intros()
	data, _ := s.Datatype(inner.Target)
	return data == core.Eq || data != nil && (solver.Is(data, "Std.Logic", "Empty") || solver.Is(data, "Std.Nat", "<="))
}

// closed returns v with the values of its variables in their place, so that it outlives their scopes.
func (s *search) closed(v core.Value) core.Value {
	s.M.Tick()
	switch x := s.M.Force(v).(type) {
	case *core.ConVal:
		fields := make([]core.Value, len(x.Fields))
		for i, field := range x.Fields {
			fields[i] = s.closed(field)
		}
		return &core.ConVal{Con: x.Con, Fields: fields}
	case *core.NumVal:
		if x.Base != nil {
			return core.Successors(x.N, s.closed(x.Base))
		}
		return x
	case *core.Closure:
		var env *core.Env
		for i := core.Index(x.Env.Len() - 1); i >= 0; i-- {
			env = env.Push(s.closed(x.Env.At(i)))
		}
		return &core.Closure{Lam: x.Lam, Env: env}
	default:
		return x
	}
}

// order returns the order in which to try n choices, of which the first is the simplest.
func (s *search) order(n int) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	if s.random != nil {
		s.random.Shuffle(n, func(i, j int) { order[i], order[j] = order[j], order[i] })
		if n > 1 && order[0] == 0 && s.random.IntN(2) == 0 { // lean towards larger values
			order[0], order[1] = order[1], order[0]
		}
	}
	return order
}
