package elab

import (
	"sync"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/kernel"
)

// elaborator holds the state of one module.
type elaborator struct {
	m     *core.Machine
	scope *Scope
	index *Index

	attempt
	*scratch
	reader    quoter                    // for the solutions of a finished declaration
	sites     map[core.Term]kernel.Site // of finished declarations, found on demand
	surveyed  map[*core.Global]bool
	shapes    map[target]*shape
	fullTypes map[target]core.Term
	tainted   map[*core.Global]bool
}

// attempt is the state of one try at one declaration.
type attempt struct {
	// hasty leaves costly comparisons and the levels of solutions to the kernel alone.
	// At any error the attempt is dropped, and made again with care.
	hasty   bool
	assumed bool // a comparison was left to the kernel
	// doubt is the error to give if the kernel refuses the declaration, once a step
	// has been taken that only the kernel can vouch for.
	doubt    *diag.Diagnostic
	embedded bool // an elim, a fix or an unsolved metavariable has been read back

	decl   *core.Global
	group  []*core.Global
	height int

	diagnostics []diag.Diagnostic
	failed      bool
	reported    map[any]bool
	foreign     diag.Span // see afterForeignWord
	admissions  []Admission
	goals       []*meta
	undefs      []undef

	metas                    []*meta
	implicits                []*meta // those not yet offered refl
	unsolved, unsolvedLevels int
	stamp                    int32
	origin                   origin
	jobs                     []*job
	woken                    []*job
	tiers                    [tiers][]*job
	waitFor                  []*meta
	literal                  syntax.Expr // the literal whose conversion is being applied

	// These are kept for messages, the first only by a careful attempt.
	literalTypes   map[diag.Span]core.Value
	recursiveCalls []recursiveCall

	ownSites map[core.Term]*site
	fixes    map[*core.Fix]*localFix
	selves   map[*core.Var]bool
	frozen   map[*core.FixVal]bool
}

// scratch is the memory of what does not outlive its declaration.
type scratch struct {
	slab     slab[meta]
	locals   slab[local]
	subjects slab[subject]
	bindings slab[binding]
	places   slab[site]
}

// spareScratch passes scratch from a finished elaborator to a new one.
var spareScratch = sync.Pool{New: func() any { return new(scratch) }}

// release ends the use of e, unless an editor's index still needs its values.
func (e *elaborator) release() {
	if e.index == nil {
		e.m.Release()
		spareScratch.Put(e.scratch)
		e.scratch = nil
	}
}

func newElaborator(scope *Scope) *elaborator {
	e := &elaborator{m: core.NewMachine(scope.fuel, scope.interrupt), scope: scope, scratch: spareScratch.Get().(*scratch)}
	e.m.Solver, e.m.Frozen = e, e.isFrozen
	return e
}

// begin starts an attempt. Nothing of the last one may be in use any more.
func (e *elaborator) begin(hasty bool) {
	e.m.Recycle = e.index == nil
	if e.m.Begin(); e.m.Recycle {
		e.slab.reset()
		e.locals.reset()
		e.subjects.reset()
		e.bindings.reset()
		e.places.reset()
	}
	e.sites, e.surveyed = nil, nil
	if len(e.ownSites) > 64 { // clearing a map takes as long as it has ever been large
		e.ownSites = nil
	}
	clear(e.ownSites)
	e.attempt = attempt{hasty: hasty, metas: e.metas[:0], jobs: e.jobs[:0], ownSites: e.ownSites, implicits: e.implicits[:0],
		recursiveCalls: e.recursiveCalls[:0]}
}

// context is the variables in scope. What elims have learnt of them is in the machine.
type context struct {
	env   *core.Env
	names *local
}

// local is a name for a variable. Several may name one variable, and a variable may have none.
// A local without a name records the scrutinee of an enclosing elim, for hints.
type local struct {
	syntax.Ident
	v      *core.Var
	scrut  core.Value
	up     *local
	count  int
	passes int // how many lookups have gone past it
	block  *block
}

// block indexes the names of a local and of those before it, up to rest.
// Blocks have the sizes of a Fenwick tree, so a lookup passes few of them.
type block struct {
	names map[string]*local
	rest  *local
}

const leastBlock = 32

func (c context) lookup(name string) *local {
	l := c.names
	for l != nil && l.Name != name {
		if l.count%leastBlock != 0 || !l.indexed() {
			l = l.up
		} else if found := l.block.names[name]; found != nil {
			return found
		} else {
			l = l.block.rest
		}
	}
	return l
}

// indexed reports whether l has a block, making one once lookups pass often enough to pay for it.
func (l *local) indexed() bool {
	if l.passes++; l.block == nil && l.passes > 8 {
		size := l.count & -l.count
		b := &block{make(map[string]*local, size), l}
		for ; size > 0; size, b.rest = size-1, b.rest.up {
			if b.names[b.rest.Name] == nil {
				b.names[b.rest.Name] = b.rest
			}
		}
		l.block = b
	}
	return l.block != nil
}

func (c context) with(l *local) context {
	if l.up, l.count = c.names, 1; c.names != nil {
		l.count += c.names.count
	}
	return context{c.env, l}
}

// alias gives a variable of the context a name.
func (e *elaborator) alias(c context, name syntax.Ident, x *core.Var) context {
	if name.Name == "_" || name.Name == "" {
		return c
	}
	l := e.locals.new()
	l.Ident, l.v = name, x
	c = c.with(l)
	e.noteLocal(c, name.Span(), c.names)
	return c
}

// bind adds a variable, with the value def if that is not nil.
func (e *elaborator) bind(c context, name syntax.Ident, typ, def core.Value) (context, *core.Var) {
	env, x := e.m.Bind(c.env, name.Name, typ, def)
	return e.alias(context{env, c.names}, name, x), x
}

// hidden adds a variable that the user cannot name.
func (c context) hidden(name string, typ, def core.Value) (context, *core.Var) {
	env, x := c.env.Bind(name, typ, def)
	return context{env, c.names}, x
}

// term returns a variable of the context as a term.
func (c context) term(x *core.Var) core.Index { return core.Index(c.env.Len() - 1 - int(x.Depth)) }

// inContext reports whether x is a variable of the context env.
func inContext(env *core.Env, x *core.Var) bool {
	i := env.Len() - 1 - int(x.Depth)
	return x.Depth >= 0 && i >= 0 && env.At(core.Index(i)) == core.Value(x)
}

// extends reports whether the context env begins with the context prefix.
func extends(env, prefix *core.Env) bool {
	return env == prefix || prefix == nil || inContext(env, prefix.At(0).(*core.Var))
}

// inScope returns f(), run with what s has learnt.
func inScope[T any](m *core.Machine, s *core.Scope, f func() T) T {
	defer m.Enter(m.Scope())
	m.Enter(s)
	return f()
}

// elaborated is an expression that has been elaborated already, in the same context.
type elaborated struct {
	syntax.Expr
	term core.Term
	typ  core.Value
}

func unparen(x syntax.Expr) syntax.Expr {
	for p, ok := x.(*syntax.Paren); ok; p, ok = x.(*syntax.Paren) {
		x = p.X
	}
	return x
}

func ident(name string, at diag.Span) syntax.Ident {
	return syntax.Ident{Loc: syntax.Loc(at), Name: name}
}
