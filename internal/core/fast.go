package core

import (
	"math/big"
	"math/bits"
)

// The operations. Each is given by equations that determine it on numerals, by induction.
const (
	// NoOp claims nothing.
	NoOp Op = iota
	// Add: f 0 n = n, and f (suc m) n = suc (f m n).
	Add
	// Mul: f 0 n = 0, and f (suc m) n = n + f m n.
	Mul
	// Pow: f m 0 = 1, and f m (suc n) = m * f m n.
	Pow
	// Cancel: f (suc m) (suc n) = f m n, as for subtraction and the comparisons.
	Cancel
	// Lift: f (suc m) (suc n) = suc (f m n), as for min and max.
	Lift
	// Quot: f q d 0 j = q, f q d (suc n) 0 = f (suc q) d n d, and f q d (suc n) (suc j) = f q d n j.
	// So f 0 d n d is n / suc d.
	Quot
	// Rem: f r d 0 j = r, f r d (suc n) 0 = f 0 d n d, and f r d (suc n) (suc j) = f (suc r) d n j.
	// So f 0 d n d is n % suc d.
	Rem
)

// Satisfies reports whether the equations of claim hold of g by computation.
// g must be known to terminate, and its arguments must be Nats.
func (m *Machine) Satisfies(g *Global, claim Fast) bool {
	arity := 2
	if claim.Op == Quot || claim.Op == Rem {
		arity = 4
	}
	if g.Kind != Definition || g.Arity != arity {
		return false
	}
	m.onTrial = g
	defer func() {
		m.onTrial = nil
		delete(m.asFix, g) // if g is refused, it may come again with another body
	}()
	x, y, q, d := Fresh("m"), Fresh("n"), Fresh("q"), Fresh("d")
	one := Small(1)
	suc := func(v Value) Value { return Successors(one, v) }
	f := func(args ...Value) Value { return Apply(g, args...) }
	uses := func(op Op) bool { return claim.Uses != nil && claim.Uses != g && claim.Uses.Fast.Op == op }
	// Conversion shows two sides equal only if they have one type.
	var want Value = Nat
	if claim.Op == Cancel {
		want = m.resultType(g, suc(x), suc(y))
	}
	if !m.Conv(m.resultType(g, []Value{x, y, q, d}[:arity]...), want) {
		return false
	}
	switch claim.Op {
	case Add:
		return m.Conv(f(zero, y), y) && m.Conv(f(suc(x), y), suc(f(x, y)))
	case Mul:
		return uses(Add) && m.Conv(f(zero, y), zero) && m.Conv(f(suc(x), y), Apply(claim.Uses, y, f(x, y)))
	case Pow:
		return uses(Mul) && m.Conv(f(x, zero), Numeral(one)) && m.Conv(f(x, suc(y)), Apply(claim.Uses, x, f(x, y)))
	case Cancel:
		return m.Conv(f(suc(x), suc(y)), f(x, y))
	case Lift:
		return m.Conv(f(suc(x), suc(y)), suc(f(x, y)))
	case Quot:
		return m.Conv(f(q, d, zero, y), q) && m.Conv(f(q, d, suc(x), zero), f(suc(q), d, x, d)) &&
			m.Conv(f(q, d, suc(x), suc(y)), f(q, d, x, y))
	case Rem:
		return m.Conv(f(q, d, zero, y), q) && m.Conv(f(q, d, suc(x), zero), f(zero, d, x, d)) &&
			m.Conv(f(q, d, suc(x), suc(y)), f(suc(q), d, x, y))
	}
	return false
}

// resultType returns the type of g applied to args, for which its Type has a Pi each.
func (m *Machine) resultType(g *Global, args ...Value) Value {
	t := g.Type
	for range args {
		t = t.(*Pi).Cod
	}
	return m.Under(t, nil, args...)
}

// fast takes many steps of g's equations at once. It returns nil if it can take none,
// and says whether its result is a fresh call.
func (m *Machine) fast(g *Global, args []Value) (result Value, fresh bool) {
	switch g.Fast.Op {
	case Add:
		if x := m.number(args[0]); x.positive() {
			if n, ok := m.numeral(x); ok {
				return m.successors(n, args[1]), false
			}
			return Successors(x.N, Apply(g, x.Base, args[1])), false
		}
	case Cancel, Lift:
		if x := m.number(args[0]); x.positive() && m.number(args[1]).positive() {
			y := m.number(args[1])
			common := x.N.Min(y.N)
			if result = Apply(g, m.Less(x, common), m.Less(y, common)); g.Fast.Op == Lift {
				return Successors(common, result), false
			}
			return result, true
		}
	case Mul:
		if a, b, ok := m.operands(args[0], args[1]); ok {
			return m.product(a, b), false
		}
	case Pow:
		if n, base, ok := m.operands(args[1], args[0]); ok {
			return m.power(base, n), false
		}
	case Quot, Rem:
		if n, j, ok := m.operands(args[2], args[3]); ok {
			if d, ok := m.numeral(args[1]); ok {
				return m.divide(g.Fast.Op, args[0], d, n, j), false
			}
		}
	}
	return nil, false
}

func (x *NumVal) positive() bool { return x != nil && !x.N.IsZero() }

// number computes v, and returns nil unless it is a NumVal. It also halves the chain of computed
// successors that v starts, so that walking a chain again and again does not cost its length each time.
func (m *Machine) number(v Value) *NumVal {
	x, _ := m.Force(v).(*NumVal)
	if c := memoOf(m.Open(v)); x != nil && c != nil && c.to == Value(x) {
		if base := memoOf(m.Peel(x.Base)); base != nil && base.scope <= c.scope && m.known(base) {
			if y, ok := base.to.(*NumVal); ok {
				x = m.successors(x.N, y).(*NumVal)
				c.to = x
			}
		}
	}
	return x
}

// operands returns two numerals, if the first, on which the definition recurses, is not 0.
func (m *Machine) operands(first, second Value) (a, b Natural, ok bool) {
	if a, ok = m.numeral(first); !ok || a.IsZero() {
		return a, b, false
	}
	b, ok = m.numeral(second)
	return a, b, ok
}

// numeral computes v to a numeral, if it is one and that is not too far to look ahead.
func (m *Machine) numeral(v Value) (n Natural, ok bool) {
	x := m.number(v)
	if x != nil && x.Base != nil {
		m.Within(m.LookAhead, func() {
			for ; x != nil && x.Base != nil; m.Tick() {
				n, x = m.Bounded(n.Add(x.N)), m.number(x.Base)
			}
		})
	}
	if x == nil || x.Base != nil {
		return n, false
	}
	return n.Add(x.N), true
}

// successors is Successors, at a cost in steps.
func (m *Machine) successors(n Natural, base Value) Value {
	if x, ok := base.(*NumVal); ok && (n.big != nil || x.N.big != nil) {
		n, base = m.Bounded(n.Add(x.N)), x.Base
	}
	return Successors(n, base)
}

func (a Natural) bitLen() int64 {
	if a.big != nil {
		return int64(a.big.BitLen())
	}
	return int64(bits.Len64(a.small))
}

func (a Natural) words() int64 { return a.bitLen() / 64 }

// Charge takes n steps, and one more.
func (m *Machine) Charge(n int64) {
	m.steps += n
	m.Tick()
}

// chargeProduct takes about as many steps as multiplying numbers of these sizes takes time.
func (m *Machine) chargeProduct(a, b int64) {
	m.Charge((max(a, b) << (bits.Len64(uint64(min(a, b))) / 2)) / 2)
}

// Bounded pays for the numeral n, which must be within the limit, and returns it.
func (m *Machine) Bounded(n Natural) Natural {
	if n.bitLen() > MaxNumeralBits {
		panic(TooLarge)
	}
	m.chargeSize(n)
	return n
}

// chargeSize pays for making n, so that the fuel bounds its time, and a poll comes before much memory goes.
func (m *Machine) chargeSize(n Natural) { m.Charge(n.words() / 4) }

func (m *Machine) product(a, b Natural) Value {
	m.chargeProduct(a.words(), b.words())
	return Numeral(m.Bounded(FromBig(new(big.Int).Mul(a.Big(), b.Big()))))
}

// power returns base to the n, for n above 0.
func (m *Machine) power(base, n Natural) Value {
	if base.bitLen() <= 1 {
		return Numeral(base)
	}
	if n.bitLen() > 32 || (base.bitLen()-1)*int64(n.small) >= MaxNumeralBits {
		panic(TooLarge)
	}
	twos := base.Big().TrailingZeroBits() // their power is a shift
	odd := new(big.Int).Rsh(base.Big(), twos)
	half := int64(odd.BitLen()-1) * int64(n.small) / 128
	m.chargeProduct(half, half)
	return Numeral(m.Bounded(FromBig(odd.Lsh(odd.Exp(odd, n.Big(), nil), twos*uint(n.small)))))
}

// divide counts n down, with j left until the first multiple of suc d.
func (m *Machine) divide(op Op, acc Value, d, n, j Natural) Value {
	if n.Cmp(j) <= 0 {
		if op == Quot {
			return acc
		}
		return m.successors(n, acc)
	}
	one := Small(1)
	n, d = n.Sub(j).Sub(one), d.Add(one)
	m.chargeProduct(n.words(), d.words())
	q, r := new(big.Int).QuoRem(n.Big(), d.Big(), new(big.Int))
	if op == Quot {
		return m.successors(FromBig(q).Add(one), acc)
	}
	return Numeral(FromBig(r))
}
