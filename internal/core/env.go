package core

// Env is an immutable environment: a chain of frames. The nil Env is empty.
// In a typing context every value is a *Var.
type Env struct {
	vals         []Value
	up           *Env
	jump         *Env // a far ancestor, spaced so that a lookup takes logarithmic time
	size, frames int32
}

// Len returns the number of variables.
func (e *Env) Len() int {
	if e == nil {
		return 0
	}
	return int(e.size)
}

// Push returns e with a copy of vals added, the last one innermost.
func (e *Env) Push(vals ...Value) *Env { return unpooled.Push(e, vals...) }

// Push is Env.Push, for an environment that is not needed after the next Begin.
func (m *Machine) Push(e *Env, vals ...Value) *Env {
	if len(vals) == 0 {
		return e
	}
	next, slots := alloc(m, &m.pools.envs, len(vals))
	for i, v := range vals { //nolint:staticcheck // so few are copied quicker without a call
		slots[i] = v
	}
	next.vals, next.size = slots, int32(len(vals))
	if e != nil {
		next.up, next.jump = e, e
		next.size, next.frames = next.size+e.size, e.frames+1
		if j := e.jump; j != nil && j.jump != nil && e.frames-j.frames == j.frames-j.jump.frames {
			next.jump = j.jump
		}
	}
	return next
}

// frameOf returns the frame that holds the variable at depth, and its place there.
func (e *Env) frameOf(depth int32) (*Env, int32) {
	for {
		if i := depth - e.size + int32(len(e.vals)); i >= 0 {
			return e, i
		}
		if depth < e.jump.size {
			e = e.jump
		} else {
			e = e.up
		}
	}
}

// At returns the value of a variable that is in range.
func (e *Env) At(i Index) Value {
	frame, at := e.frameOf(e.size - 1 - int32(i))
	return frame.vals[at]
}

// Drop returns e without its n innermost variables.
func (e *Env) Drop(n int) *Env {
	if n == e.Len() {
		return nil
	}
	frame, at := e.frameOf(e.size - 1 - int32(n))
	if int(at) == len(frame.vals)-1 {
		return frame
	}
	return frame.up.Push(frame.vals[:at+1]...)
}

// Bind returns the context e with one more variable, and that variable.
func (e *Env) Bind(name string, typ, def Value) (*Env, *Var) { return unpooled.Bind(e, name, typ, def) }

// Telescope walks down a function type, argument by argument, without building the types between.
type Telescope struct {
	term Term  // what is left, under env and then the first n slots
	rest Value // what is left, if term is nil
	env  *Env
	n    int
	slot [8]Value
}

// Over starts on the type t in env extended by vals.
func (t *Telescope) Over(typ Term, env *Env, vals []Value) {
	if len(vals) >= len(t.slot) {
		env, vals = env.Push(vals...), nil
	}
	t.term, t.env, t.n = typ, env, copy(t.slot[:], vals)
}

// OverValue starts on the type v.
func (t *Telescope) OverValue(v Value) { t.term, t.rest = nil, v }

// Next returns the next binder, or nil if what is left does not compute to a function type.
func (t *Telescope) Next(m *Machine) *Pi {
	if pi, ok := t.term.(*Pi); ok {
		return pi
	}
	t.OverValue(t.Rest(m))
	pi, ok := m.Force(t.rest).(*PiVal)
	if !ok {
		return nil
	}
	t.Over(pi.Pi, pi.Env, nil)
	return pi.Pi
}

// Domain returns the type of the binder that Next returned.
func (t *Telescope) Domain(m *Machine) Value {
	return m.Under(t.term.(*Pi).Dom, t.env, t.slot[:t.n]...)
}

// Push gives the binder that Next returned its value.
func (t *Telescope) Push(v Value) {
	if t.n == len(t.slot) {
		t.env, t.n = t.env.Push(t.slot[:]...), 0
	}
	t.slot[t.n] = v
	t.n++
	t.term = t.term.(*Pi).Cod
}

// Rest returns what is left of the type.
func (t *Telescope) Rest(m *Machine) Value {
	if t.term == nil {
		return t.rest
	}
	return m.Under(t.term, t.env, t.slot[:t.n]...)
}

// milestone is how many fields lie between the places that FieldType remembers.
const milestone = 16

// walk is a record, and the start of the types of its fields.
type walk struct {
	record Value
	start  Telescope
}

// FieldType returns the type of the i-th field of a record with the given parameters.
// It goes on from where earlier calls passed, so that all the fields of one record cost their number.
func (m *Machine) FieldType(record Value, con *Constructor, params []Value, i int) Value {
	var tele Telescope
	tele.Over(con.Type, nil, params)
	key, k := walk{record, tele}, 0
	if i >= milestone && m.walks[key] != nil {
		k = min(i/milestone, len(m.walks[key])) * milestone
		tele = m.walks[key][k/milestone-1]
	}
	for ; k < i; k++ {
		m.Tick()
		if tele.Push(&Field{Of: record, Con: con, Field: k}); (k+1)%milestone == 0 {
			Put(&m.walks, key, append(m.walks[key], tele))
		}
	}
	return tele.Domain(m)
}
