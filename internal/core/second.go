package core

// race is contract, but hands v to the second evaluator if it takes long. guide, if not nil, is what
// v is being compared with. Inside a race the deadline is near, so races do not nest.
func (m *Machine) race(v Value, mode mode, guide Value) (r Value) {
	if mode == once || m.Second == nil || m.deadline-m.steps <= m.long || m.onTrial != nil {
		return m.contract(v, mode&^hurried)
	}
	start, used := m.steps, m.used
	if mode != hurried && m.Within(m.long, func() { r = m.contract(v, fully) }) {
		return r
	}
	m.excused, m.used = m.excused+m.steps-start, used
	if r = m.offer(v, guide); r == nil {
		return m.contract(v, fully)
	}
	return m.Force(r)
}

// offer runs the second evaluator, on fuel of its own: so whatever it wastes fails no check.
// When it does not pay, the next computation must be twice as long to be offered.
func (m *Machine) offer(v, guide Value) (r Value) {
	start, depth := m.steps, m.depth
	swapFuel := func() { m.excused, m.nextPoll = m.steps-m.excused, 0 }
	swapFuel()
	defer func() {
		swapFuel()
		m.depth = depth
		switch limit := recover(); limit {
		case nil:
		case OutOfFuel, TooDeep, TooLarge:
			m.long = never
		default:
			panic(limit)
		}
	}()
	r, calls := m.Second(v, guide)
	if r == nil || memoOf(r) != nil || calls < m.long || calls < m.steps-start {
		m.long = 2*m.long + 1
	}
	return r
}

// Computed returns what v is known to compute to, or else v opened. It computes nothing.
func (m *Machine) Computed(v Value) Value {
	for {
		v = m.Open(v)
		c := memoOf(v)
		if c == nil || c.stuck || !m.known(c) {
			return v
		}
		v = c.to
	}
}

// SetConstant records that g, which unfolds and takes no argument, computes to v.
func (m *Machine) SetConstant(g *Global, v Value) { m.constant(g).memo = memo{to: v} }
