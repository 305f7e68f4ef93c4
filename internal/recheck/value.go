package recheck

import "math/big"

// A value is a pointer to one of the types below. Each is in weak head normal form, but for a thunk and a call.
// Only a thunk ever changes, and only to what it computes to.
type value any

// An env gives the values of a term's variables.
type env = *list[value]

// A closure is a term with values for its variables; but for the innermost, if it is the body of a binder.
type closure struct {
	body term
	env  env
}

type (
	thunk struct {
		term    term
		env     env
		value   value    // once the term has been evaluated
		written *closure // the term for good, if termination may view it
		opaque  bool     // it has computed through a call or an elim, so termination does not view it
	}
	call struct { // it has enough arguments, and has not been tried
		fun  *function
		args []value
	}

	universe struct{ level value }
	maximum  struct{ level level }
	pi       struct {
		implicit bool
		domain   value
		codomain closure
	}
	lambda      struct{ closure }
	partial     struct{ call } // a call that lacks arguments
	constructed struct {
		con    *constructor
		fields []value
	}
	number struct { // a numeral if rest is nil, and else n > 0 successors of rest
		n    *big.Int
		rest value
	}
)

// A stuck value holds a waiting. A substitution can set it going only by giving a value to the variable that it waits for.
type waiting struct{ waits *variable }

type stuckValue interface{ waitingFor() waiting }

func (w waiting) waitingFor() waiting { return w }

type (
	variable struct {
		waiting  // for itself
		id       int
		typ      value           // nil unless a typing rule made it
		descends *list[elimPair] // see rule Elim
	}
	constant struct { // a datatype, or a function that does not unfold
		waiting
		decl *declaration
	}
	applied struct {
		waiting
		head value
		args []value
	}
	projected struct {
		waiting
		field
		record value
	}
	stuckElim struct {
		waiting
		source    *elimTerm
		env       env
		scrutinee value
	}
	stuckCall struct {
		waiting
		call
		at *stuckElim // nil if the function is a frozen fix
	}
)

// A function is a sealed definition, or a fix with what it captures.
type function struct {
	closure                    // the body; it is under a binder for the function if bindsItself
	inside                 env // the closure's env, with that binder
	arity                  int
	recursive, bindsItself bool
	owner                  *declaration
	fix                    *fixTerm // nil for a definition
	claim                  claim    // only once its equations have been checked
}

// asValue finishes a function, and gives it without arguments.
func (f *function) asValue() value {
	v := f.on(nil)
	if f.arity == 0 {
		v = &thunk{value: v} // so that it is computed once
	}
	if f.inside = f.env; f.bindsItself {
		f.inside = f.env.push(v)
	}
	return v
}

func (f *function) on(args []value) value {
	if len(args) < f.arity {
		return &partial{call{f, args}}
	}
	return &call{f, args}
}

func (m *machine) fresh(typ value) *variable {
	x := &variable{id: m.variables, typ: typ}
	x.waits, m.variables = x, m.variables+1
	return x
}

// open gives a closure's body, with x for its variable.
func (c closure) open(x value) value { return delay(c.body, c.env.push(x)) }

func waitsFor(v value) (w waiting) {
	if s, ok := v.(stuckValue); ok {
		w = s.waitingFor()
	}
	return w
}

func is[T any](v any) bool {
	_, ok := v.(T)
	return ok
}

func isFunction(v value) bool { return is[*lambda](v) || is[*partial](v) }
func isNormal(v value) bool   { return v != nil && !is[*thunk](v) && !is[*call](v) }

func (c *call) asCall() *call { return c }

// callOf gives v as a call, whether it is untried, partial or stuck; or nil.
func callOf(v value) *call {
	if c, ok := v.(interface{ asCall() *call }); ok {
		return c.asCall()
	}
	return nil
}

// spine takes the arguments off a stuck application.
func spine(v value) (head value, args []value) {
	if a, ok := v.(*applied); ok {
		return a.head, a.args
	}
	return v, nil
}

// A substitution is what the enclosing branches have learnt, the latest first; nil is the empty one.
type substitution struct {
	x       *variable
	value   value
	earlier *substitution
	newest  int             // no later variable existed when it was made
	normal  map[value]value // the results of whnf under exactly this substitution
}

// of gives the value of the variable that v waits for, or nil.
func (s *substitution) of(v value) value {
	for x := waitsFor(v).waits; x != nil && s != nil && x.id < s.newest; s = s.earlier {
		if s.x == x {
			return s.value
		}
	}
	return nil
}
