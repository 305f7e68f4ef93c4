package recheck

import (
	"maps"
	"math"
	"math/big"
	"slices"
)

const wordsPerStep, productPerStep = 8, 4096

// No big.Int is changed once it is in a term or a value.
var zero, one = big.NewInt(0), big.NewInt(1)

// successors gives n successors of rest, which is zero if it is nil.
func successors(n *big.Int, rest value) value {
	if n.Sign() == 0 && rest != nil {
		return rest
	}
	return &number{n, rest}
}

// sized charges for a numeral that has been made.
func (m *machine) sized(n *big.Int) *big.Int {
	within(n.BitLen() <= maxNumeralBits, "a numeral is too large")
	m.spend(len(n.Bits()) / wordsPerStep)
	return n
}

// afford charges beforehand for a product or a quotient of numbers with so many bits.
func (m *machine) afford(a, b float64) {
	within(a <= maxNumeralBits, "a numeral is too large")
	m.spend(int(max(a, b) * math.Sqrt(min(a, b)) / productPerStep))
}

func (m *machine) plus(a, b *big.Int) *big.Int {
	if a.Sign() == 0 {
		return b
	}
	return m.sized(new(big.Int).Add(a, b))
}
func (m *machine) minus(a, b *big.Int) *big.Int { return m.sized(new(big.Int).Sub(a, b)) }
func numeral(n *big.Int) value                  { return &number{n: n} }
func least(a, b *big.Int) *big.Int              { return slices.MinFunc([]*big.Int{a, b}, (*big.Int).Cmp) }

// count takes successors off v until it has enough; or all of them, if enough is nil. What is left is nil for zero.
// Short of enough, it is in weak head normal form and no number. So that a chain is not walked twice, each link
// takes in the next, and v takes in them all; but not under a substitution, which no thunk may depend on.
func (m *machine) count(s *substitution, v value, enough *big.Int) (n *big.Int, rest value) {
	var earlier *thunk
	for n, rest = zero, v; rest != nil && (enough == nil || n.Cmp(enough) < 0); m.spend(1) {
		link, _ := rest.(*thunk)
		rest = m.whnf(s, rest)
		next, ok := rest.(*number)
		if !ok {
			break
		}
		n, rest = m.plus(n, next.n), next.rest
		if earlier != nil && s == nil {
			earlier.value = &number{m.plus(earlier.value.(*number).n, next.n), rest}
		}
		if t, ok := v.(*thunk); ok && s == nil && n != next.n {
			t.value = &number{n, rest}
		}
		earlier = link
	}
	return n, rest
}

// dropCommon takes the successors that two numbers show off both.
func (m *machine) dropCommon(a, b *number) (common *big.Int, restA, restB value) {
	common = least(a.n, b.n)
	return common, successors(m.minus(a.n, common), a.rest), successors(m.minus(b.n, common), b.rest)
}

// A level in normal form is the largest of variables with offsets, and of a numeral under the key nil.
// The numeral is at least each offset, so equal levels have equal forms.
type level map[value]*big.Int

func (m *machine) levelOf(v value) level {
	n, rest := m.count(nil, v, nil)
	inner, ok := rest.(*maximum)
	if !ok {
		return level{nil: n, rest: n}
	}
	shifted := level{}
	for x, offset := range inner.level {
		m.spend(1)
		shifted[x] = m.plus(offset, n)
	}
	return shifted
}

func (l level) join(other level) level {
	joined := maps.Clone(l)
	for x, offset := range other {
		if joined[x] == nil || joined[x].Cmp(offset) < 0 {
			joined[x] = offset
		}
	}
	return joined
}

func (l level) equals(other level) bool {
	return maps.EqualFunc(l, other, func(a, b *big.Int) bool { return a.Cmp(b) == 0 })
}

// A claim says that a definition satisfies the equations of an operation.
type claim int

const (
	noClaim claim = iota
	addition
	multiplication
	power
	cancelling
	lifting
	quotient
	remainder
)

// checkClaim checks the equations of d's claim by conversion, while d still unfolds by its body alone.
func (m *machine) checkClaim(d *declaration) {
	require(d.kind == definition && addition <= d.claim && d.claim <= remainder, "it claims an operation that it cannot have")
	require(d.arity == 2 && d.claim < quotient || d.arity == 4 && d.claim >= quotient, "its arity is not that of the operation it claims")
	domains, result := telescope(d.typ, d.arity)
	require(!slices.ContainsFunc(domains, func(t term) bool { return !isGlobal(t, m.nat) }), "the operation it claims takes numbers")
	var q, k, a, b, z value = m.fresh(nil), m.fresh(nil), m.fresh(nil), m.fresh(nil), numeral(zero)
	suc := func(v value) value { return successors(one, v) }
	f := func(args ...value) value { return &thunk{value: m.apply(d.value, args...)} }
	g := func(needed claim, args ...value) value {
		require(d.helper != nil && d.helper.claim == needed, "its claim relies on the wrong operation")
		return &thunk{value: m.apply(d.helper.value, args...)}
	}
	resultAt := func(args ...value) value { return delay(result, env(nil).pushAll(args)) }
	sides := []value{resultAt(q, k, a, b), m.nat.value} // left, right, left, right, …
	switch d.claim {
	case addition:
		sides = append(sides, f(z, b), b, f(suc(a), b), suc(f(a, b)))
	case multiplication:
		sides = append(sides, f(z, b), z, f(suc(a), b), g(addition, b, f(a, b)))
	case power:
		sides = append(sides, f(a, z), suc(z), f(a, suc(b)), g(multiplication, a, f(a, b)))
	case cancelling: // its result may be of any type that is the same on both sides
		sides = []value{resultAt(suc(a), suc(b)), resultAt(a, b), f(suc(a), suc(b)), f(a, b)}
	case lifting:
		sides = append(sides, f(suc(a), suc(b)), suc(f(a, b)))
	case quotient:
		sides = append(sides, f(q, k, z, b), q, f(q, k, suc(a), z), f(suc(q), k, a, k), f(q, k, suc(a), suc(b)), f(q, k, a, b))
	case remainder:
		sides = append(sides, f(q, k, z, b), q, f(q, k, suc(a), z), f(z, k, a, k), f(q, k, suc(a), suc(b)), f(suc(q), k, a, b))
	}
	for equation := range slices.Chunk(sides, 2) {
		require(m.equal(nil, equation[0], equation[1]), "it does not satisfy the equations of the operation it claims")
	}
}

// operand gives the successors of a number whose head is needed. The rest may not be, so counting it is a guess.
func (m *machine) operand(s *substitution, v value) (*big.Int, value) {
	n, rest := m.count(s, v, one)
	if n.Sign() > 0 && rest != nil {
		m.guess(func() bool {
			m.count(nil, rest, nil) // if this is abandoned, the next goes on from there
			n, rest = m.count(s, v, nil)
			return true
		})
	}
	return n, rest
}

// calculate takes many steps of f's equations at once. It gives nil where the body must take the next.
func (m *machine) calculate(s *substitution, f *function, args []value) value {
	again := func(args ...value) value { return &thunk{value: f.on(args)} }
	var a, b *big.Int
	numerals := func(first, second value) bool { // the first is above zero, and so the second is needed
		var rest value
		if a, rest = m.operand(s, first); rest != nil || a.Sign() == 0 {
			return false
		}
		b, rest = m.operand(s, second)
		return rest == nil
	}
	switch {
	case f.claim == addition:
		if n, rest := m.operand(s, args[0]); rest == nil {
			return successors(n, args[1])
		} else if n.Sign() > 0 {
			return successors(n, again(rest, args[1]))
		}
	case f.claim == multiplication && numerals(args[0], args[1]):
		m.afford(float64(a.BitLen()), float64(b.BitLen()))
		return numeral(m.sized(new(big.Int).Mul(a, b)))
	case f.claim == power && numerals(args[1], args[0]):
		if exponent, _ := a.Float64(); b.Cmp(one) > 0 {
			bits := exponent * float64(b.BitLen()-1) // the result has more, and at most twice as many
			m.afford(bits, bits)
			b = m.sized(new(big.Int).Exp(b, a, nil))
		}
		return numeral(b)
	case (f.claim == cancelling || f.claim == lifting) && shown(s, args[0]) && shown(s, args[1]):
		counted := func(v value) *number { n, rest := m.operand(s, v); return &number{n, rest} }
		common, restA, restB := m.dropCommon(counted(args[0]), counted(args[1]))
		if f.claim == cancelling {
			return f.on([]value{restA, restB})
		}
		return successors(common, again(restA, restB))
	case f.claim >= quotient && numerals(args[2], args[3]):
		return m.divide(s, f.claim, args[0], args[1], a, b)
	}
	return nil
}

// shown says whether v is known to be a successor without computing anything. A body that cancels may not need both arguments.
func shown(s *substitution, v value) bool {
	if t, ok := v.(*thunk); ok {
		v = t.value
	} else if is[*variable](v) {
		v = s.of(v)
	}
	return is[*number](v) && v.(*number).n.Sign() > 0
}

// divide gives f first d n j, for a quotient or a remainder; or nil if d is needed and is no numeral.
func (m *machine) divide(s *substitution, operation claim, first, d value, n, j *big.Int) value {
	if n.Cmp(j) <= 0 && operation == quotient {
		return first
	} else if n.Cmp(j) <= 0 {
		return successors(n, first)
	}
	divisor, rest := m.operand(s, d)
	if rest != nil {
		return nil
	}
	m.afford(float64(n.BitLen()), float64(divisor.BitLen()))
	q, r := new(big.Int).QuoRem(m.minus(n, m.plus(j, one)), m.plus(divisor, one), new(big.Int))
	if operation == quotient {
		return successors(m.plus(q, one), first)
	}
	return numeral(r)
}
