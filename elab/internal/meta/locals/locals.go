// Package locals holds the variables in scope, and finds one by its name. Its interface is Context.
package locals

import "delc/internal/core"

// Context is the variables in scope. What elims have learnt of them is in the machine.
type Context struct {
	Env   *core.Env
	Names *Local
}

// Local is a name for a variable. Several may name one variable, and a variable may have none.
// A local without a name records the scrutinee of an enclosing elim, for hints.
type Local struct {
	Name   string
	At     struct{ Start, End int32 }
	Var    *core.Var
	Scrut  core.Value
	Source any // opaque here: the form that has matched or replaced Scrut
	Up     *Local
	count  int
	passes int // how many lookups have gone past it
	block  *block
}

// block indexes the names of a local and of those before it, up to rest, which keeps a long chain of lets from being quadratic.
// Blocks have the sizes of a Fenwick tree, so a lookup passes few of them.
type block struct {
	names map[string]*Local
	rest  *Local
}

const (
	leastBlock     = 32
	passesPerBlock = 8 // lookups that go past a local before it gets a block
)

// Lookup returns the innermost local of that name, or nil.
func (c Context) Lookup(name string) *Local {
	l := c.Names
	for l != nil && l.Name != name {
		if l.count%leastBlock != 0 || !l.indexed() {
			l = l.Up
		} else if found := l.block.names[name]; found != nil {
			return found
		} else {
			l = l.block.rest
		}
	}
	return l
}

// indexed reports whether l has a block, making one once lookups pass often enough to pay for it.
func (l *Local) indexed() bool {
	if l.passes++; l.block == nil && l.passes > passesPerBlock {
		size := l.count & -l.count
		b := &block{make(map[string]*Local, size), l}
		for ; size > 0; size, b.rest = size-1, b.rest.Up {
			if b.names[b.rest.Name] == nil {
				b.names[b.rest.Name] = b.rest
			}
		}
		l.block = b
	}
	return l.block != nil
}

// With returns c with one more name. It keeps l.
func (c Context) With(l *Local) Context {
	if l.Up, l.count = c.Names, 1; c.Names != nil {
		l.count += c.Names.count
	}
	return Context{c.Env, l}
}

// Hidden adds a variable that the user cannot name.
func (c Context) Hidden(name string, typ, def core.Value) (Context, *core.Var) {
	env, x := c.Env.Bind(name, typ, def)
	return Context{env, c.Names}, x
}

// Term returns a variable of the context as a term.
func (c Context) Term(x *core.Var) core.Index { return core.Index(c.Env.Len() - 1 - int(x.Depth)) }

// Named returns the locals of c that are not hidden, innermost first.
func (c Context) Named() (locals []*Local) {
	seen := map[string]bool{}
	for l := c.Names; l != nil; l = l.Up {
		if l.Var != nil && !seen[l.Name] {
			seen[l.Name], locals = true, append(locals, l)
		}
	}
	return locals
}

// InContext reports whether x is a variable of the context env.
func InContext(env *core.Env, x *core.Var) bool {
	i := env.Len() - 1 - int(x.Depth)
	return x.Depth >= 0 && i >= 0 && env.At(core.Index(i)) == core.Value(x)
}
