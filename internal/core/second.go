package core

// race runs general, which computes a, or else a and b to compare them. If that takes long, it offers
// them to the second evaluator, and returns what comes of that, or nil. Inside a race the deadline is near, so races do not nest.
func (m *Machine) race(a, b Value, mode mode, general func()) (as, bs []Value) {
	if start, used := m.steps, m.used; (mode == fully || b != nil) && m.mayOffer() {
		if m.Within(m.long, general) {
			return nil, nil
		}
		// Two calls go a step at a time in the hope of meeting, which saves nothing if either is soon computed.
		soon := func(v Value) bool { return m.Within(m.long, func() { m.Force(v) }) }
		whole := mode == fully || soon(a) || soon(b)
		if m.excused, m.used = m.excused+m.steps-start, used; whole {
			as, bs = m.offer(a, b)
		}
	}
	if as == nil {
		general()
	}
	return as, bs
}

func (m *Machine) mayOffer() bool {
	return m.Second != nil && m.deadline-m.steps > m.long && m.onTrial == nil && !m.speculating
}

// offer runs the second evaluator, on fuel of its own: so whatever it wastes fails no check.
// When it does not pay, the next computation must be twice as long to be offered.
func (m *Machine) offer(a, b Value) (as, bs []Value) {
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
	as, bs, calls := m.Second(a, b)
	if as == nil || calls < m.long || calls < m.steps-start {
		m.long = 2*m.long + 1
	}
	return as, bs
}

// Exhaust is for the second evaluator, when it is out of fuel and knows that the general one would be: that ends at its next step.
func (m *Machine) Exhaust() { m.excused = m.Fuel + 1 }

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
