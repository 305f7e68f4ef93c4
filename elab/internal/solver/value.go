package solver

import (
	"math/big"
	"slices"

	"delc/internal/core"
	"delc/kernel"
)

// Is reports whether v is the declaration of Std with this module and name.
// No other package can have a module of such a name.
func Is(v core.Value, module, name string) bool {
	g, ok := v.(*core.Global)
	return ok && g.Name == name && g.Module.Name == module
}

// Datatype returns the datatype that a type computes to, with its parameters and indices; or nil.
func (s *Session) Datatype(typ core.Value) (*core.Global, []core.Value) {
	head, args := core.Spine(s.M.Force(typ))
	if g, ok := head.(*core.Global); ok && g.Kind == core.Datatype && g != core.LevelType && len(args) == g.Params+g.Indices {
		return g, args
	}
	return nil, nil
}

// Equation returns the type and the sides of the equation that typ computes to, if it is one.
func (s *Session) Equation(typ core.Value) (of, left, right core.Value, ok bool) {
	if data, args := s.Datatype(typ); data == core.Eq {
		return args[0], args[1], args[2], true
	}
	return nil, nil, nil, false
}

// Equal returns the type left = right, whose sides have the type of.
func Equal(of, left, right core.Value) core.Value { return core.Apply(core.Eq, of, left, right) }

// Refl returns the proof of an equation that holds by computation.
func Refl() core.Value { return &core.ConVal{Con: core.Eq.Cons[0]} }

// Nat returns the numeral n, which is a level too.
func Nat(n int) core.Value { return core.Numeral(core.Small(uint64(n))) }

// Constructor returns the constructor of a datatype by its name, or nil.
func Constructor(data *core.Global, name string) *core.Constructor {
	for _, con := range data.Cons {
		if con.Name == name {
			return con
		}
	}
	return nil
}

// Instantiate returns the type of a function of the type typ, applied to args.
func (s *Session) Instantiate(typ core.Value, args ...core.Value) core.Value {
	var tele core.Telescope
	tele.OverValue(typ)
	for _, arg := range args {
		tele.Next(s.M)
		tele.Push(arg)
	}
	return tele.Rest(s.M)
}

// Use returns a lemma applied to args, the implicit ones and levels too, as a fact.
func (s *Session) Use(lemma *core.Global, args ...core.Value) Fact {
	return Fact{Proof: core.Apply(lemma, args...), Type: s.Instantiate(s.M.Eval(lemma.Type, nil), args...)}
}

// glance is the steps that one look at a value may take: a comparison, or computing a numeral.
const glance = 20_000

// Alike reports whether two values are soon seen to be equal by computation.
func (s *Session) Alike(a, b core.Value) (equal bool) {
	return a == b || s.M.Within(glance, func() { equal = s.M.Conv(a, b) }) && equal
}

// Numeral returns the number that a Nat computes to, or nil if it is stuck on the way.
func (s *Session) Numeral(v core.Value) *big.Int {
	var n core.Natural
	for v != nil {
		s.M.Tick()
		x, ok := s.M.Force(v).(*core.NumVal)
		if !ok {
			return nil
		}
		n, v = n.Add(x.N), x.Base
	}
	return n.Big()
}

// Folded returns the head and the arguments of v as it stands, without computing.
func (s *Session) Folded(v core.Value) (core.Value, []core.Value) {
	head, args := core.Spine(s.M.Open(v))
	return s.M.Open(head), slices.Clone(args) // computing a call may drop its arguments
}

// Checks reports whether the kernel's rules give a proof the type typ, in the context of g.
// A value from a branch of a stuck elim need not have its type outside that branch.
func (g *Goal) Checks(p Proof, typ core.Value) bool {
	x := &core.Var{Name: "_", Type: typ, Depth: -1}
	return kernel.SurveyType(g.M, g.Term(&Let{Var: x, Value: p, Body: core.Nat}), g.Env, nil) == nil
}

// Variables returns the variables without a value that v mentions.
func (s *Session) Variables(v core.Value) (open []*core.Var) {
	search := core.Occurrence{M: s.M, Wanted: func(v core.Value) bool {
		if x, ok := v.(*core.Var); ok && x.Def == nil && x.Type != nil && !slices.Contains(open, x) {
			open = append(open, x)
		}
		return false
	}}
	search.In(v)
	return open
}
