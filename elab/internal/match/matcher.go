// Package match turns patterns into the kernel's elims, which look one constructor deep, and says
// which cases are missing or never taken.
//
// Its interface is Matcher. It elaborates no term itself: scrutinees and bodies go to Terms.
package match

import (
	"sync"

	"delc/elab/internal/meta"
	"delc/elab/internal/resolve"
	"delc/elab/internal/slab"
	"delc/internal/core"
	"delc/internal/syntax"
)

// Terms elaborates the terms inside a form.
type Terms interface {
	// Check elaborates x as a term of type want.
	Check(c meta.Context, x syntax.Expr, want core.Value) core.Term
	// Infer elaborates x, and returns its type too.
	Infer(c meta.Context, x syntax.Expr) (core.Term, core.Value)
}

// Matcher elaborates case analysis.
type Matcher struct {
	*resolve.Resolver
	Terms
	*memory
}

// memory is the storage of what does not outlive its declaration.
type memory struct {
	subjects slab.Of[Subject]
	bindings slab.Of[binding]
	rowLists slab.Lists[row]
	tests    slab.Lists[test]
	usages   slab.Lists[usage]
	leaves   slab.Lists[leaf]
	patterns slab.Lists[pattern]
	fields   slab.Lists[syntax.Expr]
	parts    slab.Lists[*Subject]
	// These are stacks: a match gives back what it has taken when it ends.
	compilers slab.Of[compiler]
	alts      []alternative
}

// spareMemory passes memory from a finished Matcher to a new one, so that a small module allocates little.
var spareMemory = sync.Pool{New: func() any { return new(memory) }}

// New returns a Matcher.
func New(names *resolve.Resolver, terms Terms) *Matcher {
	return &Matcher{names, terms, spareMemory.Get().(*memory)}
}

// Recycle takes back the memory of the last declaration. None of its subjects may be in use any more.
func (e *Matcher) Recycle() {
	e.subjects.Reset()
	e.bindings.Reset()
	e.rowLists.Reset()
	e.tests.Reset()
	e.usages.Reset()
	e.leaves.Reset()
	e.patterns.Reset()
	e.fields.Reset()
	e.parts.Reset()
	e.compilers.Reset()
	e.alts = e.alts[:0]
}

// Close ends the use of e.
func (e *Matcher) Close() {
	spareMemory.Put(e.memory)
	e.memory = nil
}
