package solver

import "delc/internal/core"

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
