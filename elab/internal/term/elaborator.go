// Package term elaborates expressions: it checks one against a type, or infers its type, and returns a
// core term that may hold unknowns.
//
// Its interface is Elaborator. A caller starts an attempt with Begin, elaborates with Check, Infer and
// CheckType, finishes with Settle, and runs all that under Guarded. Matching, rewriting and solvers are passed
// on to their own packages.
package term

import (
	"sync"

	"delc/elab/internal/by"
	"delc/elab/internal/crowd"
	"delc/elab/internal/match"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/deduce"
	"delc/elab/internal/resolve"
	"delc/elab/internal/rewrite"
	"delc/elab/internal/slab"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/syntax"
)

// Elaborator elaborates the terms of one module, a declaration at a time.
type Elaborator struct {
	resolve.Resolver
	Prover       by.Prover
	matcher      *match.Matcher
	rewriter     rewrite.Rewriter
	shapes       map[scope.Target]*shape
	crowds       map[*scope.Entry]*crowd.Crowd
	independents map[*core.Constructor]bool
	meanings     []scope.Candidate // of the name in hand, until one is chosen or they are copied
	*memory
	records recordIndex
	fields  map[*core.Constructor]map[string]int // see fieldIndex

	// These belong to the work in hand, until it is settled.
	goals  []*meta.Unknown
	undefs []undef
}

// memory is the storage of what does not outlive its declaration.
type memory struct {
	spines slab.Of[spine] // a stack
	params slab.Lists[Param]
}

// spareMemory passes memory from a finished Elaborator to a new one, so that a small module allocates little.
var spareMemory = sync.Pool{New: func() any { return new(memory) }}

// New returns an Elaborator for terms that see the names of top.
func New(top *scope.Scope) *Elaborator { return Resume(meta.New(top.Fuel, top.Interrupt), top) }

// Resume returns an Elaborator that goes on with the values of an earlier one, which is not to be used again.
func Resume(state *meta.State, top *scope.Scope) *Elaborator {
	e := &Elaborator{memory: spareMemory.Get().(*memory)}
	e.Init(state, top)
	state.Deducer = deduce.New(state)
	state.Seeker = &seeker{e: e}
	e.matcher = match.New(&e.Resolver, e)
	e.Prover = by.Prover{Resolver: &e.Resolver, Terms: e}
	e.rewriter = rewrite.Rewriter{Matcher: e.matcher, Host: e, StepProof: e.Prover.StepProof}
	return e
}

// Begin starts an attempt at a group of declarations, and makes a global for each, with nothing in it yet.
// Nothing of the last attempt may be in use any more, unless there is an Index.
func (e *Elaborator) Begin(decls []syntax.Decl, hasty bool) {
	recycle := e.Index == nil
	if e.State.Begin(hasty, recycle); recycle {
		e.matcher.Recycle()
		e.params.Reset()
	}
	e.spines.Reset()
	e.Clear()
	e.Found, e.goals, e.undefs = resolve.Found{}, nil, nil
	e.newGroup(decls)
}

// Release ends the use of e, unless an editor's index still needs its values.
func (e *Elaborator) Release() {
	if e.Index == nil {
		e.State.Release()
		e.matcher.Close()
		spareMemory.Put(e.memory)
		e.memory = nil
	}
}

// Matcher returns what e elaborates case analysis with.
func (e *Elaborator) Matcher() *match.Matcher { return e.matcher }

func (e *Elaborator) newGroup(decls []syntax.Decl) {
	e.Group = make([]*core.Global, len(decls))
	for i, d := range decls {
		g := &core.Global{Module: e.Scope.Module, Name: syntax.HeaderOf(d).Name.Name, Kind: core.Datatype, Mutual: len(decls) > 1}
		switch d := d.(type) {
		case *syntax.Def:
			g.Kind = [...]core.Kind{syntax.LetDef: core.Definition, syntax.TheoremDef: core.Theorem, syntax.AxiomDef: core.Axiom}[d.Kind]
			g.Rec = d.Rec || g.Mutual
		case *syntax.Record:
			g.Record = true
		}
		e.Group[i] = g
	}
	e.Decl = e.Group[0]
}
