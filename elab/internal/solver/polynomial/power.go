package polynomial

import (
	"math/big"
	"slices"

	"delc/elab/internal/solver"
	"delc/internal/core"
)

// largestDivisor bounds the search for the factors of a numeral that is a base.
const largestDivisor = 1000

// powers reads powers whose exponents are no numerals. Each becomes a product of atoms, whose exponents are products of
// atoms and whose bases are atoms, primes or sums. Its methods return nil for a power that is too large.
type powers struct {
	*Reader
	opaque func(power core.Value) *Node // makes an atom
}

// readPower reads x ^ n.
func (r *Reader) readPower(x, n core.Value, opaque func(power core.Value) *Node) *Node {
	return powers{r, opaque}.read(r.Read(x), n)
}

func (p powers) by(lemma string, args ...core.Value) solver.Proof {
	return core.Apply(p.Std(Module, lemma), p.Parameters(args...)...)
}

// factors reads v, which the proof shows to be x ^ m * y ^ n.
func (p powers) factors(v core.Value, proof solver.Proof, x *Node, m core.Value, y *Node, n core.Value) *Node {
	both := p.field("mul", p.power(x.Value, m), p.power(y.Value, n))
	return p.equated(v, proof, p.product(both, p.read(x, m), p.read(y, n)))
}

// read takes the exponent apart.
func (p powers) read(base *Node, n core.Value) *Node {
	p.M.Tick()
	x := base.Value
	v := p.power(x, n)
	if k := p.Numeral(n); k != nil {
		return p.raised(v, base, k)
	}
	repeated := func(lemma string, args []core.Value, inner, outer core.Value, k *big.Int) *Node {
		return p.equated(v, p.by(lemma, x, args[0], args[1]), p.raised(p.power(p.power(x, inner), outer), p.read(base, inner), k))
	}
	op, args := p.sumOrProduct(n)
	if op == "" {
		return p.ofBase(base, n)
	} else if op == "+" {
		return p.factors(v, p.by("pow_add", x, args[0], args[1]), base, args[0], base, args[1])
	} else if k := p.Numeral(args[0]); k != nil {
		return repeated("pow_mul", args, args[1], args[0], k)
	} else if k := p.Numeral(args[1]); k != nil {
		return repeated("pow_mul_right", args, args[0], args[1], k)
	}
	expanded, proof, plain := p.expand(n)
	if proof == nil {
		return p.ofBase(base, n)
	}
	next := p.read
	if plain {
		next = p.ofBase
	}
	return p.equated(v, solver.Apply(p.by("pow_exponent", x, n, expanded), proof), next(base, expanded))
}

// expand multiplies out an exponent, with the atoms in a fixed order. It returns no proof if there is nothing to prove.
// plain says that the result is one product of atoms.
func (p powers) expand(n core.Value) (sum core.Value, proof solver.Proof, plain bool) {
	if p.exponents == nil {
		if p.Global(ArithModule, "bit") == nil {
			return nil, nil, false
		}
		p.exponents = NewIntegers(p.Session)
		p.exponents.Largest = p.Largest
	}
	z := p.exponents
	join := func(op string, x, y core.Value) core.Value {
		if x == nil {
			return y
		}
		return core.Apply(p.Std(natModule, op), x, y)
	}
	read := z.Read(z.Pos(n))
	for _, m := range read.Poly.Monomials() {
		var term core.Value
		for _, i := range m.Atoms() {
			term = join("*", term, z.Atoms[i].Nat)
		}
		c := read.Poly[m]
		if plain = len(read.Poly) == 1 && term != nil && isOne(c); !plain {
			term = join("*", term, core.Numeral(core.FromBig(c)))
		}
		sum = join("+", sum, term)
	}
	if sum == nil {
		sum = solver.Nat(0)
	}
	again := z.Read(z.Pos(sum))
	if plain && p.Alike(n, sum) || !again.Poly.Equal(read.Poly) {
		return nil, nil, false
	}
	return sum, solver.Apply(p.Std(ArithModule, "computed_pos_eq"), n, sum, z.Identity(read, again)), plain
}

func isOne(c *big.Int) bool { return c.IsInt64() && c.Int64() == 1 }

// ofBase takes the base apart, for an exponent that is not taken apart further.
func (p powers) ofBase(base *Node, n core.Value) *Node {
	p.M.Tick()
	v := p.power(base.Value, n)
	instead := func(other *Node, proof solver.Proof) *Node {
		return p.equated(v, solver.Apply(p.by("pow_base", base.Value, other.Value, n), proof), p.ofBase(other, n))
	}
	twice := func(m core.Value) *Node {
		return p.equated(v, p.by("pow_pow", base.x.Value, m, n), p.read(base.x, core.Apply(p.Std(natModule, "*"), m, n)))
	}
	switch {
	case base.kind == multiplied:
		return p.factors(v, p.by("mul_pow", base.x.Value, base.y.Value, n), base.x, n, base.y, n)
	case base.kind == raised:
		return twice(core.Numeral(core.FromBig(base.number)))
	case base.kind == equated:
		return instead(base.x, base.proof)
	case base.exponent != nil:
		return twice(base.exponent)
	case base.kind == literal && isOne(base.number):
		return p.equated(v, p.by("one_pow", n), base)
	}
	if product := p.asProduct(base); product != nil {
		return instead(product, p.Identity(base, product))
	}
	// Bases that are one polynomial are written as the first of them was.
	p.Spend(len(p.bases))
	if i := slices.IndexFunc(p.bases, func(b *Node) bool { return b.Poly.Equal(base.Poly) }); i < 0 {
		p.bases = append(p.bases, base)
	} else if first := p.bases[i]; first != base && !p.Alike(first.Value, base.Value) {
		return instead(first, p.Identity(base, first))
	}
	power := p.opaque(v)
	if power != nil && power.kind == atom {
		power.x, power.exponent = base, n
		p.Atoms[power.number.Int64()].power = power
	}
	return power
}

// asProduct returns a sum that has one term, or a numeral that has factors, as a product; or else nil.
func (p powers) asProduct(base *Node) (product *Node) {
	if base.kind == atom || len(base.Poly) != 1 {
		return nil
	}
	times := func(factor *Node, count int) {
		if count > 1 {
			factor = p.raised(p.power(factor.Value, solver.Nat(count)), factor, big.NewInt(int64(count)))
		}
		if product != nil && factor != nil {
			factor = p.product(p.field("mul", product.Value, factor.Value), product, factor)
		}
		product = factor
	}
	numeral := func(c *big.Int) *Node { return p.literal(p.element(c), c) }
	m := base.Poly.Monomials()[0]
	rest, divisor := new(big.Int).Abs(base.Poly[m]), new(big.Int)
	if base.Poly[m].Sign() < 0 {
		times(numeral(big.NewInt(-1)), 1)
	}
	for d := int64(2); d <= largestDivisor && rest.Cmp(big.NewInt(d*d)) >= 0; d++ {
		count := 0
		for divisor.SetInt64(d); ; count++ {
			p.Spend(1 + len(rest.Bits()))
			quotient, remainder := new(big.Int).QuoRem(rest, divisor, new(big.Int))
			if remainder.Sign() != 0 {
				break
			}
			rest = quotient
		}
		if count > 0 {
			times(numeral(big.NewInt(d)), count)
		}
	}
	if !isOne(rest) || product == nil && m == "" {
		times(numeral(rest), 1)
	}
	for _, i := range m.Atoms() {
		factor := p.Atoms[i].power
		if factor == nil {
			factor = atomNode(p.Atoms[i].Value, i)
		}
		times(factor, 1)
	}
	if product == nil || !product.Poly.Equal(base.Poly) || base.kind == literal && product.kind == literal {
		return nil
	}
	return product
}

// sumOrProduct unfolds a Nat that is no numeral until it is a sum or a product, and returns "+" or "*" with the operands; or "".
func (r *Reader) sumOrProduct(n core.Value) (op string, args []core.Value) {
	for e := r.M.Open(n); ; {
		if num, ok := e.(*core.NumVal); ok {
			return "+", []core.Value{core.Numeral(num.N), num.Base}
		}
		if head, args := r.Folded(e); solver.Is(head, natModule, "+") || solver.Is(head, natModule, "*") {
			return head.(*core.Global).Name, args
		}
		next := r.M.Open(r.M.Step(e))
		if next == e {
			return "", nil
		}
		e = next
	}
}
