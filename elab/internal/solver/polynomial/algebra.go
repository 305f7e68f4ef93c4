package polynomial

import (
	"math/big"

	"delc/elab/internal/solver"
	"delc/internal/core"
)

const (
	classModule = "Std.Algebra.Class"
	// RingModule holds the models of instances.
	RingModule = "Std.Internal.Ring"
)

// algebra reads the elements of an instance of CommutativeSemiring or CommutativeRing. It knows an operation by
// comparing functions, so it does not matter by which path of superclasses, or by which other name, it is called.
type algebra struct {
	*Reader
	instance               core.Value
	add, mul, pow, numeral core.Value
	neg                    core.Value // nil in a semiring
}

// NewAlgebra returns a reader for a type, or nil if that has no instance of either class.
func NewAlgebra(g *solver.Goal, typ core.Value) *Reader {
	level := g.LevelOf(typ)
	if level == nil || g.Global(classModule, "CommutativeRing") == nil || g.Std(RingModule, "ring_model") == nil {
		return nil
	}
	a := &algebra{Reader: &Reader{Session: g.Session}}
	a.Semiring = Semiring{Level: level, A: typ, read: a.readElement}
	find := func(class string) bool {
		a.instance = g.Instance(g.Env, core.Apply(g.Global(classModule, class), level, typ))
		return a.instance != nil
	}
	switch {
	case find("CommutativeRing"):
		ints := g.Std(intModule, "Int")
		a.C, a.K, a.Model, a.neg = ints, g.Std(LinearModule, "integers"), a.lemma("ring_model"), a.lemma("negative")
		a.coefficient = func(c *big.Int) core.Value { return integer(ints, c) }
		a.numeral = a.lemma("ring_numeral")
	case find("CommutativeSemiring"):
		a.C, a.K, a.Model = core.Nat, g.Std(RingModule, "naturals"), a.lemma("semiring_model")
		a.coefficient = func(c *big.Int) core.Value { return core.Numeral(core.FromBig(c)) }
		a.numeral = a.field("embed")
	default:
		return nil
	}
	a.add, a.mul, a.pow = a.field("add"), a.field("mul"), a.field("pow")
	a.element = func(c *big.Int) core.Value { return a.field("embed", a.coefficient(c)) }
	a.power = func(x, n core.Value) core.Value { return core.Apply(a.pow, x, n) }
	return a.Reader
}

// lemma returns a declaration of RingModule at this instance.
func (a *algebra) lemma(name string, args ...core.Value) core.Value {
	return core.Apply(a.Std(RingModule, name), append([]core.Value{a.Level, a.A, a.instance}, args...)...)
}

// operands returns the last n arguments of e, if what comes before them is the function op.
func (a *algebra) operands(e, op core.Value, n int) []core.Value {
	head, args := a.Folded(e)
	if op == nil || len(args) < n || !a.Alike(core.Apply(head, args[:len(args)-n]...), op) {
		return nil
	}
	return args[len(args)-n:]
}

func (a *algebra) readElement(v core.Value) *Node {
	e := a.M.Open(v)
	named := e
	for {
		if n := a.operation(e); n != nil {
			return as(v, n)
		}
		next := a.M.Open(a.M.Step(e))
		if next == e {
			break
		}
		if e = next; !isBare(e) {
			named = e
		}
	}
	for c := range int64(2) {
		if a.Alike(e, core.Apply(a.numeral, solver.Nat(int(c)))) {
			return a.literal(v, big.NewInt(c))
		}
	}
	return as(v, a.atom(named, nil, e))
}

// whole reads a power or a numeral as an atom, in the one form that all its spellings compute to.
func (a *algebra) whole(v core.Value) *Node {
	form := a.M.Force(v)
	return as(v, a.atom(form, nil, form))
}

// operation reads e if it is a call of one of the operations, or returns nil.
func (a *algebra) operation(e core.Value) *Node {
	if xs := a.operands(e, a.add, 2); xs != nil {
		return a.sum(e, a.Read(xs[0]), a.Read(xs[1]))
	}
	if xs := a.operands(e, a.mul, 2); xs != nil {
		return a.product(e, a.Read(xs[0]), a.Read(xs[1]))
	}
	if xs := a.operands(e, a.pow, 2); xs != nil {
		return a.readPower(xs[0], xs[1], a.whole)
	}
	if xs := a.operands(e, a.neg, 1); xs != nil {
		minusOne := a.literal(a.element(big.NewInt(-1)), big.NewInt(-1))
		return a.equated(e, a.lemma("negative_eq_mul", xs[0]), a.product(core.Apply(a.mul, minusOne.Value, xs[0]), minusOne, a.Read(xs[0])))
	}
	if xs := a.operands(e, a.numeral, 1); xs != nil {
		return a.readNumeral(e, xs[0])
	}
	return nil
}

// readNumeral reads v, the sum of n ones, taking n apart at its sums and products.
func (a *algebra) readNumeral(v, n core.Value) *Node {
	if c := a.Numeral(n); c != nil {
		return a.literal(v, c)
	}
	op, args := a.sumOrProduct(n)
	if op == "" {
		return a.whole(v)
	}
	x, y := core.Apply(a.numeral, args[0]), core.Apply(a.numeral, args[1])
	if a.neg != nil {
		for i, arg := range args {
			args[i] = &core.ConVal{Con: a.Std(intModule, "Int").Cons[0], Fields: []core.Value{arg}}
		}
	}
	if op == "+" {
		return a.equated(v, a.field("embed_add", args...), a.sum(core.Apply(a.add, x, y), a.Read(x), a.Read(y)))
	}
	return a.equated(v, a.field("embed_mul", args...), a.product(core.Apply(a.mul, x, y), a.Read(x), a.Read(y)))
}
