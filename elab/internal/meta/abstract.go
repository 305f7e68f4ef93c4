package meta

import "delc/internal/core"

// Style is how a stuck elim that holds the term being replaced is read back.
// Each is tried in turn, until the goal is a type.
type Style uint8

// The styles, in the order in which to try them.
const (
	PlainInPlace    Style = iota // in place, and refining nothing
	RefiningInPlace              // in place, as it was written
	LiftRefining                 // as a call, if it refines something; only what it captured is looked into
)

// Replacer guides the reading back of a value in which some parts are replaced.
type Replacer interface {
	// Replace returns what to read back, part by part, in place of v; or nil if nothing in v is replaced.
	Replace(v core.Value) core.Value
	// Inside returns the variables and the body of a function, of a function type, or of the i-th branch
	// of a stuck elim. They are the same each time, so that what is known of the body is not lost.
	Inside(v core.Value, i int) (vars []core.Value, body core.Value)
	// Enter notes that the branches of v are being looked into, until the result is called.
	Enter(v *core.Case) (leave func())
}

// replacing is what a quoter replaces, and how.
type replacing struct {
	Replacer
	style Style
}

// Replaced reads whole back in the context env, as r says. It returns nil if that cannot be done in this style.
func (e *State) Replaced(env *core.Env, whole core.Value, r Replacer, style Style) core.Term {
	q := e.quoter(env)
	q.subject = &replacing{r, style}
	return q.top(whole)
}

// plain reads v back as it is.
func (q *quoter) plain(v core.Value) core.Term {
	a := q.subject
	q.subject = nil
	defer func() { q.subject = a }()
	return q.value(v)
}

func (q *quoter) abstracted(v core.Value) core.Term {
	if w := q.subject.Replace(v); w != nil {
		return q.structure(w)
	}
	return q.plain(v)
}

// under binds a variable, until pop, and returns the body of v, which is a function or a function type.
func (q *quoter) under(v core.Value, name string, typ core.Value, body core.Term, env *core.Env) core.Value {
	if q.subject == nil {
		return q.e.M.Under(body, env, q.push(name, typ))
	}
	vars, inside := q.subject.Inside(v, 0)
	x := vars[0].(*core.Var)
	x.Depth = int32(q.depth)
	q.bound, q.depth = append(q.bound, x), q.depth+1
	return inside
}

// branch returns the fields and the body of the i-th branch of v.
func (q *quoter) branch(v *core.Case, i int) ([]core.Value, core.Value) {
	if q.subject != nil {
		return q.subject.Inside(v, i)
	}
	fields := core.BranchVars(v.Elim, i)
	return fields, q.e.M.Under(v.Elim.Branches[i].Body, v.Env, fields...)
}

func (q *quoter) abstractedCall(head core.Value, args []core.Value) core.Term {
	fun := q.value(head)
	if fun == nil {
		return nil
	}
	terms := make([]core.Term, len(args))
	for i, arg := range args {
		quote := q.value
		if TakesLevel(head, i) {
			quote = q.plain
		}
		if terms[i] = quote(arg); terms[i] == nil {
			return nil
		}
	}
	return Apply(fun, terms)
}
