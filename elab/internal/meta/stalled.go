package meta

import "delc/internal/core"

// Deducer finds solutions that pattern unification does not.
type Deducer interface {
	// EquateLevels takes an equation that has a maximum of levels on one side.
	EquateLevels(a, b core.Value, lenient bool) Outcome
	// Expand solves the unknown in ?p.x by its constructor on new unknowns, and reports whether v is such a field.
	Expand(from Origin, v core.Value) bool
	// Stalled is told of each equation that waits.
	Stalled(*Equation)
	// Compared is told of each comparison of types that was made while something was unsolved.
	Compared(Equation)
	// Force takes a step that every solution agrees with, and reports whether there was one.
	Force() bool
	// Guess takes a step that may be wrong, and reports whether there was one.
	Guess() bool
	// GuessFamily is Guess for one of the families that instances wait for, as in ?F ?A = List Nat.
	GuessFamily(awaited []*Unknown) bool
	// DefaultToRefl solves an implicit argument that is an equation which holds by computation. It reports whether that is decided.
	DefaultToRefl(*Unknown) bool
	// Independent sorts the unsolved unknowns into groups that have nothing to do with one another.
	Independent() [][]*Unknown
	// Forget drops all that it has been told.
	Forget()
}

// Seeker finds the unknowns whose types are classes.
type Seeker interface {
	// Seek is shown all the unknowns so far, once no job can run. It reports whether it has solved one.
	Seek([]*Unknown) bool
	// IsClass reports whether a record is a class. An unknown of such a type is never split into its fields.
	IsClass(*core.Global) bool
	// Identify solves such an unknown from an equation between fields that is about to wait, and reports whether it has.
	Identify(a, b core.Value, from Origin) bool
	Forget()
}

// Equation is two values that are to be equal where Scope holds.
type Equation struct {
	A, B   core.Value
	Scope  *core.Scope
	Origin Origin
	job    *Job
}

// Waits reports whether a stalled equation has not been taken up again since.
func (q *Equation) Waits() bool { return q.job != nil && !q.job.done }

// Restate unifies two values in the current scope, and blames origin if they differ.
func (e *State) Restate(origin Origin, a, b core.Value) {
	e.origin = origin
	e.equal(a, b)
}

// Solve makes t, a term in the context of n, the solution of n. n has none yet.
func (e *State) Solve(n *Unknown, t core.Term) {
	n.term = t
	e.assign(n, e.M.Eval(t, n.info.Env))
}

// SolveConstant solves what pruning has left of n by a closed term that ignores its arguments, if that is still open to it.
func (e *State) SolveConstant(n *Unknown, t core.Term) bool {
	left := n.Remainder()
	open := left.Def == nil && left.Kind == n.Kind
	if open {
		for range -left.arity {
			t = t.(*core.Lam).Body
		}
		e.assign(left, e.M.Eval(lambdas(left.arity, t), nil))
	}
	return open
}

// NewPart makes an unknown, in the context c and the scope of whole, that stands for a part of whole.
func (e *State) NewPart(whole *Unknown, c Context, typ core.Value) *Unknown {
	n := e.newPart(c, whole.Kind, whole.Name, whole.At, typ)
	n.Source, n.Scope, n.Literal, n.Nesting = whole.Original().Source, whole.Scope, whole.Literal, whole.Nesting+1
	return n
}

// Solutions counts the unknowns that the attempt has solved, by which a step can tell that it has made progress.
func (e *State) Solutions() int { return e.solutions }
