package core

// Value is a term under evaluation. A *Global is a value too.
// Values hold caches, so each belongs to the one Machine that made it.
type Value interface{ value() }

// Var is a variable. Its identity is its address. A let, an elim or the solving of a
// metavariable gives it a Def, and whatever was stuck on it then computes further.
type Var struct {
	Name  string
	Type  Value // nil if it was made only to look under a binder
	Def   Value
	Meta  *Meta // not nil for a metavariable
	Depth int32 // its position in its context, from the outside; negative if it is in none
	scope int32 // the Scope that set Def, or 0
}

// Meta is the part of a metavariable that evaluation needs. In Env, the context it was made
// in, a metavariable is its Var; in any other environment it is an Instance.
type Meta struct {
	Env   *Env
	State any
}

// memo is what is known of a suspended computation. It holds while its scope is active.
type memo struct {
	to    Value // what it reduces to; if stuck, the *Var it waits for, or nil
	scope int32 // the innermost Scope whose equations were used
	stuck bool
}

// The values that are in weak head normal form as they stand.
type (
	// Closure is a Lam with its environment.
	Closure struct {
		Lam *Lam
		Env *Env
	}
	// PiVal is a Pi with its environment.
	PiVal struct {
		Pi  *Pi
		Env *Env
	}
	// FixVal is a Fix. Its Env ends in the FixVal itself.
	FixVal struct {
		Fix *Fix
		Env *Env
	}
	// SortVal is a universe.
	SortVal struct{ Level Value }
	// MaxVal is the larger of two levels.
	MaxVal struct{ A, B Value }
	// ConVal is a constructor with its fields.
	ConVal struct {
		Con    *Constructor
		Fields []Value
	}
	// NumVal is the numeral N if Base is nil, and else N successors of Base, with N above 0.
	NumVal struct {
		N    Natural
		Base Value
	}
)

// The suspended values. Each keeps its folded form beside what it computes to.
type (
	// Call is an application, of a datatype too. Open it before reading its fields.
	Call struct {
		Head Value
		Args []Value
		memo
	}
	// Case is an Elim with its environment.
	Case struct {
		Elim  *Elim
		Env   *Env
		Scrut Value
		memo
	}
	// Field is a projection.
	Field struct {
		Of    Value
		Con   *Constructor
		Field int
		memo
	}
	// Instance is a metavariable with other values for the variables of its context.
	Instance struct {
		Meta *Var
		Env  *Env
		memo
	}
	// thunk is a term whose folded value has not even been built.
	thunk struct {
		term Term
		env  *Env
		val  Value
	}
)

func (*Global) value()  {}
func (*Var) value()     {}
func (*Closure) value() {}
func (*PiVal) value()   {}
func (*FixVal) value()  {}
func (*SortVal) value() {}
func (*MaxVal) value()  {}
func (*ConVal) value()  {}
func (*NumVal) value()  {}
func (*memo) value()    {} // and so each suspended value
func (*thunk) value()   {}

// zero and set0 hold no caches, so all machines share them.
var zero = &NumVal{}
var set0 = &SortVal{zero}

// Numeral returns the value n.
func Numeral(n Natural) *NumVal {
	if n.IsZero() {
		return zero
	}
	return &NumVal{N: n}
}

// Successors returns n successors of base, or the numeral n if base is nil.
func Successors(n Natural, base Value) Value {
	if inner, ok := base.(*NumVal); ok {
		n, base = n.Add(inner.N), inner.Base
	}
	switch {
	case base == nil:
		return Numeral(n)
	case n.IsZero():
		return base
	}
	return &NumVal{N: n, Base: base}
}

// Fresh returns a variable that is in no context.
func Fresh(name string) *Var { return &Var{Name: name, Depth: -1} }

// Apply returns f applied to args, not yet computed. It keeps args.
func Apply(f Value, args ...Value) Value {
	if len(args) == 0 {
		return f
	}
	return &Call{Head: f, Args: args}
}

// Spine splits a value into its head and its arguments, if any.
func Spine(v Value) (Value, []Value) {
	if c, ok := v.(*Call); ok {
		return c.Head, c.Args
	}
	return v, nil
}

func memoOf(v Value) *memo {
	switch v := v.(type) {
	case *Call:
		return &v.memo
	case *Case:
		return &v.memo
	case *Field:
		return &v.memo
	case *Instance:
		return &v.memo
	}
	return nil
}

// Blocker returns the variable that a forced value is, or waits for; or nil.
func Blocker(v Value) *Var {
	if c := memoOf(v); c != nil {
		v = c.to
	}
	x, _ := v.(*Var)
	return x
}

// withSlots returns a T and n values beside it, in one allocation when n is small.
func withSlots[T any](n int) (*T, []Value) {
	switch n {
	case 1:
		t, slots := beside[T, [1]Value]()
		return t, slots[:]
	case 2:
		t, slots := beside[T, [2]Value]()
		return t, slots[:]
	case 3:
		t, slots := beside[T, [3]Value]()
		return t, slots[:]
	}
	return new(T), make([]Value, n)
}

func beside[A, B any]() (*A, *B) {
	both := new(struct {
		a A
		b B
	})
	return &both.a, &both.b
}
