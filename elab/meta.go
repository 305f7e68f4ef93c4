package elab

import (
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// metaKind says why a metavariable was made.
type metaKind uint8

const (
	implicitMeta metaKind = iota // an implicit argument
	wildMeta                     // _
	binderMeta                   // the type of a variable
	typeMeta                     // the type of a term
	levelMeta                    // the level of a type
	goalMeta                     // ?
	pendingMeta                  // a term that waits for its type; unification never solves it
	brokenMeta                   // a term with an error; it is equal to anything
)

// meta is a term that is not known yet. Its solution is the Def of its Var: a value
// in the meta's own context, read back as a term only when one is needed.
type meta struct {
	core.Var
	info core.Meta
	hole core.Hole

	names *local
	scope *core.Scope
	span  diag.Span
	of    syntax.Expr // for an implicit argument, the function; for a numeral that waits, itself
	kind  metaKind
	// literal is set for an implicit argument of a literal's conversion.
	literal bool
	ground  bool // solved, with no unsolved metavariable in the solution
	stamp   int32
	filling int32 // see zonker.walk

	term         core.Term // the solution, in the meta's context
	quoted       quotation
	waiters      []*job
	root, pruned *meta // see original and remainder
	arity        int   // how many arguments pruning has given it
}

// slab reuses the memory of things that do not outlive their declaration.
type slab[T any] struct {
	chunks []*[slabChunk]T
	used   uint
}

const slabChunk = 32

func (s *slab[T]) reset() { s.used = 0 }

func (s *slab[T]) new() *T {
	if s.used == uint(len(s.chunks))*slabChunk {
		s.chunks = append(s.chunks, new([slabChunk]T))
	}
	item := &s.chunks[s.used/slabChunk][s.used%slabChunk]
	s.used++
	var zero T
	*item = zero
	return item
}

func metaOf(x *core.Var) *meta {
	if x == nil || x.Meta == nil {
		return nil
	}
	return x.Meta.State.(*meta)
}

func (n *meta) context() context { return context{n.info.Env, n.names} }

func (e *elaborator) allocMeta(c context, typ core.Value) *meta {
	n := e.slab.new()
	n.Type, n.Meta, n.Depth = typ, &n.info, -1
	n.info.Env, n.info.State, n.hole.Meta = c.env, n, &n.Var
	n.names, n.scope = c.names, e.m.Scope()
	return n
}

// newMeta makes an unsolved metavariable. typ is nil for a type whose level nobody has asked for.
func (e *elaborator) newMeta(c context, kind metaKind, name string, span diag.Span, typ core.Value) *meta {
	n := e.allocMeta(c, typ)
	n.kind, n.Name, n.span = kind, name, span
	e.metas = append(e.metas, n)
	e.unsolved++
	if typ == core.Value(core.LevelType) {
		e.unsolvedLevels++
	}
	return n
}

func (e *elaborator) newType(c context, span diag.Span) core.Value {
	return &e.newMeta(c, typeMeta, "", span, nil).Var
}

func (e *elaborator) newSort(c context, span diag.Span) core.Value {
	return &core.SortVal{Level: &e.newMeta(c, levelMeta, "", span, core.LevelType).Var}
}

// later returns a term for v, which is read back when the declaration is finished.
func (e *elaborator) later(c context, v core.Value) core.Term {
	switch x := v.(type) {
	case *core.Global:
		return x
	case *core.Var:
		if x.Meta == nil && inContext(c.env, x) {
			return c.term(x)
		}
	}
	n := e.allocMeta(c, nil)
	n.Def = v
	return &n.hole
}

// broken returns a term and a type that stand in for what had an error.
func (e *elaborator) broken(c context) (core.Term, core.Value) {
	e.fail()
	n := e.newMeta(c, brokenMeta, "", diag.Span{}, nil)
	return &n.hole, &n.Var
}

func (e *elaborator) brokenTerm(c context) core.Term {
	t, _ := e.broken(c)
	return t
}

// blocker returns the unsolved metavariable that a forced value waits for, or nil.
func blocker(v core.Value) *meta { return metaOf(core.Blocker(v)) }

// unsolvedIn returns an unsolved metavariable in one of vals, or nil.
func (e *elaborator) unsolvedIn(vals ...core.Value) (found *meta) {
	if e.unsolved == 0 {
		return nil
	}
	search := core.Occurrence{M: e.m, Wanted: func(v core.Value) bool {
		x, ok := v.(*core.Var)
		if ok && x.Meta != nil {
			found = metaOf(x)
		}
		return ok && x.Meta != nil
	}}
	if !search.InAny(vals) {
		return nil
	}
	return found
}

// assign solves n, and wakes what waited for it.
func (e *elaborator) assign(n *meta, v core.Value) {
	n.Def = v
	e.unsolved--
	if n.Type == core.Value(core.LevelType) {
		e.unsolvedLevels--
	}
	e.wake(n)
}

func (e *elaborator) wake(n *meta) {
	for _, j := range n.waiters {
		if !j.done && !j.woken {
			j.woken, e.woken = true, append(e.woken, j)
		}
	}
	n.waiters = nil
}

// Instantiate implements core.Solver.
func (e *elaborator) Instantiate(x *core.Var, env *core.Env) core.Value {
	n := metaOf(x)
	if n.term == nil {
		n.term = inScope(e.m, n.scope, func() core.Term { return e.mustQuote(n.info.Env, n.Def) })
	}
	return e.m.Eval(n.term, env)
}

// parts reports whether f holds of each immediate part of a peeled value.
// It looks under a binder with a variable of depth boundVar, and into a stuck elim only for what it captured.
func (e *elaborator) parts(v core.Value, f func(core.Value) bool) bool {
	m := e.m
	all := func(vals []core.Value) bool {
		for _, part := range vals {
			if !f(part) {
				return false
			}
		}
		return true
	}
	switch v := v.(type) {
	case *core.Call:
		return f(v.Head) && all(v.Args)
	case *core.ConVal:
		return all(v.Fields)
	case *core.NumVal:
		return v.Base == nil || f(v.Base)
	case *core.SortVal:
		return f(v.Level)
	case *core.MaxVal:
		return f(v.A) && f(v.B)
	case *core.Field:
		return f(v.Of)
	case *core.Closure:
		return f(m.Under(v.Lam.Body, v.Env, &core.Var{Depth: boundVar}))
	case *core.PiVal:
		return f(m.Eval(v.Pi.Dom, v.Env)) && f(m.Under(v.Pi.Cod, v.Env, &core.Var{Depth: boundVar}))
	case *core.Case:
		return all(m.Captured(v.Elim, v.Env))
	case *core.FixVal:
		return all(m.Captured(v.Fix, v.Env.Drop(1)))
	}
	return true
}

const boundVar = -3
