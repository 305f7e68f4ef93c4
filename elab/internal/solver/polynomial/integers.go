package polynomial

import (
	"math/big"

	"delc/elab/internal/solver"
	"delc/internal/core"
)

const (
	natModule = "Std.Nat"
	intModule = "Std.Int"
	// LinearModule holds the model of the integers.
	LinearModule = "Std.Internal.Linear"
	// ArithModule holds the laws of the operations that are no sums or products.
	ArithModule = "Std.Internal.Arith"
)

// Integers reads Int, and a Nat n as the integer pos n: sums, products and powers of those compute to the same.
type Integers struct {
	*Reader
	Int *core.Global
}

// NewIntegers returns a reader for integers, or nil if the modules that it needs are not imported.
func NewIntegers(s *solver.Session) *Integers {
	if s.Std(ArithModule, "bit") == nil || s.Std(LinearModule, "ints") == nil {
		return nil
	}
	z := &Integers{Int: s.Std(intModule, "Int")}
	z.Reader = &Reader{Session: s, Semiring: Semiring{
		Level: solver.Nat(0), C: z.Int, K: s.Std(LinearModule, "integers"), A: z.Int, Model: s.Std(LinearModule, "ints"),
		coefficient: z.Number, element: z.Number, read: z.readInt, power: z.powerOf,
	}}
	return z
}

// Pos returns a Nat as an Int.
func (z *Integers) Pos(n core.Value) core.Value {
	return &core.ConVal{Con: z.Int.Cons[0], Fields: []core.Value{n}}
}

// Number returns c as an Int.
func (z *Integers) Number(c *big.Int) core.Value { return integer(z.Int, c) }

func integer(data *core.Global, c *big.Int) core.Value {
	if c.Sign() >= 0 {
		return &core.ConVal{Con: data.Cons[0], Fields: []core.Value{core.Numeral(core.FromBig(c))}}
	}
	return &core.ConVal{Con: data.Cons[1], Fields: []core.Value{core.Numeral(core.FromBig(new(big.Int).Not(c)))}}
}

func (z *Integers) powerOf(x, n core.Value) core.Value {
	if con, ok := z.M.Force(x).(*core.ConVal); ok && con.Con.Tag == 0 {
		return z.Pos(core.Apply(z.Std(natModule, "^"), con.Fields[0], n))
	}
	return core.Apply(z.Std(intModule, "^"), x, n)
}

// whole reads an integer as an atom, as it stands.
func (z *Integers) whole(v core.Value) *Node {
	if con, ok := z.M.Open(v).(*core.ConVal); ok {
		return z.atom(v, con.Fields[0], con.Fields[0])
	}
	return z.atom(v, nil, v)
}

// closed returns the number that an integer computes to, or nil.
func (z *Integers) closed(v core.Value) *big.Int {
	con, ok := z.M.Force(v).(*core.ConVal)
	if !ok {
		return nil
	}
	n := z.Numeral(con.Fields[0])
	if n != nil && con.Con.Tag == 1 {
		return new(big.Int).Not(n)
	}
	return n
}

// readInt unfolds v until it shows an operation that is known, or is stuck.
func (z *Integers) readInt(v core.Value) *Node {
	lift := func(x core.Value) core.Value { return x }
	module, e := intModule, z.M.Open(v)
	named := e // the last form that is not bare
	for computed := false; ; {
		if con, ok := e.(*core.ConVal); ok && con.Con.Tag == 0 {
			lift, module, e = z.Pos, natModule, z.M.Open(con.Fields[0])
			named = e
		}
		head, args := z.Folded(e)
		is := func(name string) bool { return solver.Is(head, module, name) }
		var n *Node
		switch {
		case is("+"):
			return z.sum(v, z.Read(lift(args[0])), z.Read(lift(args[1])))
		case is("*"):
			n = z.product(v, z.Read(lift(args[0])), z.Read(lift(args[1])))
		case module == intModule && is("-"):
			return z.sum(v, z.Read(args[0]), z.Read(core.Apply(z.Std(intModule, "neg"), args[1])))
		case !computed:
			// What has no variables is computed at once, not taken apart.
			var c *big.Int
			if computed = z.M.Within(patience, func() { c = z.closed(lift(e)) }); c != nil {
				return z.literal(v, c)
			} else if computed {
				continue
			}
		case is("^"):
			n = z.readPower(lift(args[0]), args[1], z.whole)
		default:
			if n = z.other(e, head, args); n != nil {
				return as(v, n)
			}
			if z.Keep == nil || !z.Keep(head) {
				if next := z.M.Open(z.M.Step(e)); next != e {
					if !isBare(next) {
						named = next
					}
					e = next
					continue
				}
			}
		}
		if n == nil && module == natModule {
			n = z.atom(z.Pos(named), named, e)
		} else if n == nil {
			n = z.atom(named, nil, e)
		}
		return as(v, n)
	}
}

// patience is the steps that computing one term may take. A term that takes more is an atom.
const patience = 1_000_000

// other reads the successors and the negatives, or returns nil.
func (z *Integers) other(e, head core.Value, args []core.Value) *Node {
	var negated core.Value
	switch x := e.(type) {
	case *core.NumVal:
		return z.sum(e, z.Read(z.Pos(core.Numeral(x.N))), z.Read(z.Pos(x.Base)))
	case *core.ConVal:
		negated = z.Pos(core.Successors(core.Small(1), x.Fields[0]))
	}
	switch {
	case solver.Is(head, intModule, "neg"):
		negated = args[0]
	case solver.Is(head, intModule, "from_neg"):
		negated = z.Pos(args[0])
	case solver.Is(head, intModule, "diff"):
		difference := core.Apply(z.Std(intModule, "-"), z.Pos(args[0]), z.Pos(args[1]))
		return z.equated(e, core.Apply(z.Std(ArithModule, "diff_spec"), args...), z.Read(difference))
	case negated == nil:
		return nil
	}
	minusOne := z.Number(big.NewInt(-1))
	product := z.product(core.Apply(z.Std(intModule, "*"), minusOne, negated), z.Read(minusOne), z.Read(negated))
	return z.equated(e, core.Apply(z.Std(LinearModule, "neg_eq_mul"), negated), product)
}
