package core

import "sync"

// pool hands out the same memory to one declaration after another. Most declarations are small,
// and most of their time would go to allocating values that die with them.
type pool[T any] struct {
	items []T
	used  int
}

// take returns n zeroed items: new ones, unless the pool is open and not spent.
func (p *pool[T]) take(open bool, n int) []T {
	if !open || p.used+n > len(p.items) {
		return make([]T, n)
	}
	p.used += n
	return p.items[p.used-n : p.used : p.used]
}

// reset takes everything back. The pool grows if it was nearly spent, up to a size that stays in the cache.
func (p *pool[T]) reset() {
	const least, most = 16, 4096
	clear(p.items[:p.used])
	if p.used >= len(p.items)*3/4 && len(p.items) < most {
		p.items = make([]T, max(least, 4*len(p.items)))
	}
	p.used = 0
}

// pools holds the values made since Begin, while Recycle is set. The only values that
// outlive Begin are those of constants, so the pools close when the first constant is met.
type pools struct {
	open   bool
	calls  pool[Call]
	cons   pool[ConVal]
	pis    pool[PiVal]
	thunks pool[thunk]
	envs   pool[Env]
	vars   pool[Var]
	slots  pool[Value]
}

// unpooled is a machine whose pools never open, so nothing changes it.
var unpooled Machine

// sparePools passes the memory of pools from a finished machine to a new one. It holds no values.
var sparePools sync.Pool

// Release gives up the memory of all values made since Begin.
func (m *Machine) Release() {
	if m.Recycle {
		m.Begin()
		spare := m.pools
		m.pools = pools{}
		sparePools.Put(&spare)
	}
}

func (p *pools) reset() {
	if p.slots.items == nil {
		if spare, ok := sparePools.Get().(*pools); ok {
			*p = *spare
		}
	}
	for _, each := range [...]interface{ reset() }{&p.calls, &p.cons, &p.pis, &p.thunks, &p.envs, &p.vars, &p.slots} {
		each.reset()
	}
	p.open = true
}

// alloc returns a zeroed T and n slots beside it, in one allocation if n is small.
func alloc[T any](m *Machine, p *pool[T], n int) (*T, []Value) {
	if m.pools.open && p.used < len(p.items) && m.pools.slots.used+n <= len(m.pools.slots.items) {
		p.used++
		return &p.items[p.used-1], m.pools.slots.take(true, n)
	}
	return withSlots[T](n)
}

// Vars returns n zeroed variables, and a list of them as values.
func (m *Machine) Vars(n int) ([]Var, []Value) {
	vars, vals := m.pools.vars.take(m.pools.open, n), m.pools.slots.take(m.pools.open, n)
	for i := range vars {
		vals[i] = &vars[i]
	}
	return vars, vals
}

// Bind is Env.Bind, for a context that is not needed after the next Begin.
func (m *Machine) Bind(e *Env, name string, typ, def Value) (*Env, *Var) {
	x, _ := alloc(m, &m.pools.vars, 0)
	x.Name, x.Type, x.Def, x.Depth = name, typ, def, int32(e.Len())
	return m.Push(e, x), x
}
