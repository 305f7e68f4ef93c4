package meta

import (
	"delc/elab/internal/slab"
	"delc/internal/core"
)

// Kind says why a metavariable was made.
type Kind uint8

// The kinds of unknown. Unification solves those before Pending.
const (
	Implicit   Kind = iota // an implicit argument
	Blank                  // _
	BinderType             // the type of a variable
	TermType               // the type of a term
	Level                  // the level of a type
	Goal                   // ?
	Pending                // a term that waits for its type; unification never solves it
	Broken                 // a term with an error; it is equal to anything
)

// Unknown is a term that is not known yet, also called a metavariable. Its solution is the Def of its Var: a value
// in its own context, read back as a term only when one is needed.
type Unknown struct {
	core.Var
	info core.Meta
	Hole core.Hole

	names  *Local
	Scope  *core.Scope
	At     Span
	Source any // opaque here: for an implicit argument, the function; for a numeral that waits, its value
	Kind   Kind
	// Literal is set for an implicit argument of a literal's conversion.
	Literal bool
	// Family is set for a function that the type of an instance waits for: see Deducer.GuessFamily.
	Family bool
	// Unseen is set if it was made under State.Unseen.
	Unseen bool
	// Nesting counts the unknowns that it is a part of a part of.
	Nesting uint16
	ground  bool // solved, with no unsolved metavariable in the solution
	held    bool // a scope check has met it
	vetted  bool // all unknowns of its solution are held; those of their solutions too, but for Attempt.unvetted
	stamp   int32
	filling int32 // see zonker.walk

	term         core.Term // the solution, in its context
	quoted       quotation
	waiters      []*Job
	root, pruned *Unknown // see Original and Remainder
	arity        int      // how many more arguments it takes than before any pruning; perhaps fewer
}

// Of returns the unknown that x is, or nil.
func Of(x *core.Var) *Unknown {
	if x == nil || x.Meta == nil {
		return nil
	}
	return x.Meta.State.(*Unknown)
}

// Context returns the context that n was made in.
func (n *Unknown) Context() Context { return Context{Env: n.info.Env, Names: n.names} }

func (e *State) alloc(c Context, typ core.Value) *Unknown {
	n := e.slab.New()
	n.Type, n.Meta, n.Depth = typ, &n.info, noContext
	n.info.Env, n.info.State, n.Hole.Meta = c.Env, n, &n.Var
	n.names, n.Scope = c.Names, e.M.Scope()
	return n
}

// NewUnknown makes an unsolved metavariable. typ is nil for a type whose level nobody has asked for.
func (e *State) NewUnknown(c Context, kind Kind, name string, span Span, typ core.Value) *Unknown {
	n := e.newPart(c, kind, name, span, typ)
	if n.Unseen = e.unseen; kind == Implicit {
		e.implicits = slab.Append(e.implicits, n)
	}
	if typ == core.Value(core.LevelType) && c.Env.Len() >= deepContext {
		e.dropTerms(n)
	}
	return n
}

// newPart is NewUnknown for a part of another unknown, which stays the one that is offered a default.
func (e *State) newPart(c Context, kind Kind, name string, span Span, typ core.Value) *Unknown {
	n := e.alloc(c, typ)
	n.Kind, n.Name, n.At = kind, name, span
	e.metas = slab.Append(e.metas, n)
	e.unsolved++
	if typ == core.Value(core.LevelType) {
		e.unsolvedLevels++
	}
	return n
}

// NewType returns an unknown type.
func (e *State) NewType(c Context, span Span) core.Value {
	return &e.NewUnknown(c, TermType, "", span, nil).Var
}

// NewSort returns a universe of unknown level.
func (e *State) NewSort(c Context, span Span) core.Value {
	return &core.SortVal{Level: &e.NewUnknown(c, Level, "", span, core.LevelType).Var}
}

// Later returns a term for v, which is read back when the declaration is finished.
func (e *State) Later(c Context, v core.Value) core.Term {
	switch x := v.(type) {
	case *core.Global:
		return x
	case *core.Var:
		if x.Meta == nil && InContext(c.Env, x) {
			return c.Term(x)
		}
	}
	n := e.alloc(c, nil)
	n.Def = v
	return &n.Hole
}

// Blocker returns the unsolved metavariable that a forced value waits for, or nil.
func Blocker(v core.Value) *Unknown { return Of(core.Blocker(v)) }

// UnsolvedIn returns an unsolved metavariable in one of vals, or nil.
func (e *State) UnsolvedIn(vals ...core.Value) *Unknown {
	if e.unsolved == 0 {
		return nil
	}
	var found *Unknown
	search := core.Occurrence{M: e.M, Wanted: func(v core.Value) bool {
		x, ok := v.(*core.Var)
		if ok && x.Meta != nil {
			found = Of(x)
		}
		return ok && x.Meta != nil
	}}
	if !search.InAny(vals) {
		return nil
	}
	return found
}

// assign solves n, and wakes what waited for it.
func (e *State) assign(n *Unknown, v core.Value) {
	if n.Def = v; n.held && !n.vetted {
		e.unvetted = append(e.unvetted, n)
	}
	e.unsolved, e.solutions = e.unsolved-1, e.solutions+1
	if n.Type == core.Value(core.LevelType) {
		e.unsolvedLevels--
	}
	e.wake(n)
}

func (e *State) wake(n *Unknown) {
	for _, j := range n.waiters {
		if !j.done && !j.woken {
			j.woken, e.woken = true, append(e.woken, j)
		}
	}
	n.waiters = nil
}

// Instantiate implements core.Solver.
func (e *State) Instantiate(x *core.Var, env *core.Env) core.Value {
	n := Of(x)
	if n.term == nil {
		n.term = InScope(e.M, n.Scope, func() core.Term { return e.MustQuote(n.info.Env, n.Def) })
	}
	return e.M.Eval(n.term, env)
}

// Original returns the metavariable that n is what is left of, after pruning.
func (n *Unknown) Original() *Unknown {
	if n.root != nil {
		return n.root
	}
	return n
}

// Remainder returns what pruning has left of n.
func (n *Unknown) Remainder() *Unknown {
	for n.pruned != nil {
		n = n.pruned
	}
	return n
}

// Solvable reports whether unification may solve n.
func (n *Unknown) Solvable() bool { return n.Kind < Pending }
