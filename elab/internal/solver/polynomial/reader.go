package polynomial

import (
	"math/big"
	"slices"

	"delc/elab/internal/solver"
	"delc/internal/core"
)

// Module holds the terms that a Writer makes.
const Module = "Std.Internal.Polynomial"

// Semiring is a carrier with its operations, as a Model of Std.Internal.Polynomial.
type Semiring struct {
	// Level, C, K, A and Model are the parameters of the lemmas of that module, in their order.
	Level, C, K, A, Model core.Value

	coefficient func(*big.Int) core.Value
	// element returns a coefficient as an element.
	element func(*big.Int) core.Value
	// read takes an element apart by its outermost operation.
	read func(core.Value) *Node
	// power returns x ^ n.
	power func(x, n core.Value) core.Value
}

// Parameters returns the parameters of the lemmas, followed by more.
func (s *Semiring) Parameters(more ...core.Value) []core.Value {
	return append([]core.Value{s.Level, s.C, s.K, s.A, s.Model}, more...)
}

type kind uint8

// Each kind is a constructor of Term.
const (
	atom kind = iota
	literal
	added
	multiplied
	raised
	equated
)

// Node is an element that has been read.
type Node struct {
	Value core.Value
	Poly  Poly

	kind     kind
	x, y     *Node
	number   *big.Int     // the atom, the literal or the exponent
	proof    solver.Proof // of Value = x.Value
	exponent core.Value   // if not nil, the atom is this power of x
}

// Atom is an element that is not taken apart.
type Atom struct {
	Value core.Value
	// Nat is n, if Value is the integer pos n.
	Nat core.Value
	// Form is what the atom, or its Nat, is as a call or a stuck elim, and Head and Args are those of a call.
	Form, Head core.Value
	Args       []core.Value

	power *Node // the atom as a power, if it is one
}

// Reader reads the elements of one semiring, with one table of atoms.
type Reader struct {
	*solver.Session
	Semiring
	Atoms []*Atom
	// Keep, if not nil, says that a call of this function is an atom as it stands, even where it would compute.
	Keep func(head core.Value) bool
	// Largest, if not 0, bounds the work on one product or power. One that takes more is an atom.
	Largest int

	byHead    map[core.Value][]int
	bases     []*Node   // of the powers that are atoms, one for each polynomial
	exponents *Integers // reads those of their exponents that are products, once there is one
}

// What the work on a polynomial is charged, for each unit of weight. The kernel will repeat it.
const (
	stepsPerSum     = 4
	stepsPerProduct = 2
)

// Read reads an element.
func (r *Reader) Read(v core.Value) (n *Node) {
	r.M.Tick()
	if r.M.Descend() {
		n = core.OnNewStack(func() *Node { return r.read(v) })
	} else {
		n = r.read(v)
	}
	r.M.Ascend()
	return n
}

// as returns n as the reading of v, which equals its value by computation.
func as(v core.Value, n *Node) *Node {
	n.Value = v
	return n
}

func (r *Reader) literal(v core.Value, c *big.Int) *Node {
	return &Node{Value: v, Poly: constant(c), kind: literal, number: c}
}

// atom reads v as an atom whose form is a stuck value. Atoms are the same if they are equal by computation.
func (r *Reader) atom(v, nat, form core.Value) *Node {
	a := &Atom{Value: v, Nat: nat, Form: form}
	a.Head, a.Args = r.Folded(form)
	key := a.Head
	switch key.(type) {
	case *core.Global, *core.Var:
	default:
		key = nil
	}
	number := len(r.Atoms)
	kept := r.Keep != nil && r.Keep(key) // then it may compute to another call of the same function
	for _, i := range r.byHead[key] {
		other := r.Atoms[i]
		if kept && slices.EqualFunc(other.Args, a.Args, r.Alike) || !kept && (other.Nat == nil) == (nat == nil) && r.Alike(other.Form, form) {
			number = i
			break
		}
	}
	if number == len(r.Atoms) {
		if r.byHead == nil {
			r.byHead = map[core.Value][]int{}
		}
		r.Atoms, r.byHead[key] = append(r.Atoms, a), append(r.byHead[key], number)
	}
	return atomNode(v, number)
}

func atomNode(v core.Value, number int) *Node {
	return &Node{Value: v, Poly: Poly{monomialOf(number): big.NewInt(1)}, number: big.NewInt(int64(number))}
}

func (r *Reader) sum(v core.Value, x, y *Node) *Node {
	r.Spend(stepsPerSum * (x.Poly.weight() + y.Poly.weight()))
	return &Node{Value: v, Poly: x.Poly.Plus(y.Poly), kind: added, x: x, y: y}
}

// times returns a product, and false if it is too large.
func (r *Reader) times(p, q Poly) (Poly, bool) {
	work := p.weight() * q.weight()
	if r.Largest != 0 && work > r.Largest && len(p) > 1 && len(q) > 1 {
		return nil, false
	}
	r.Spend(stepsPerProduct * work)
	return p.times(q), true
}

// product returns nil if it is too large.
func (r *Reader) product(v core.Value, x, y *Node) *Node {
	if x == nil || y == nil {
		return nil
	}
	p, ok := r.times(x.Poly, y.Poly)
	if !ok {
		return nil
	}
	return &Node{Value: v, Poly: p, kind: multiplied, x: x, y: y}
}

// raised returns nil if the power is too large.
func (r *Reader) raised(v core.Value, x *Node, n *big.Int) *Node {
	if x == nil || !n.IsInt64() || r.Largest != 0 && n.Int64() > int64(r.Largest)/32 {
		return nil
	}
	p, ok := constant(big.NewInt(1)), true
	for i := int64(0); i < n.Int64() && ok; i++ {
		r.M.Tick()
		p, ok = r.times(x.Poly, p)
	}
	if !ok {
		return nil
	}
	return &Node{Value: v, Poly: p, kind: raised, x: x, number: n}
}

// equated reads v as what it equals by proof, which is n; nil stays nil.
func (r *Reader) equated(v core.Value, proof solver.Proof, n *Node) *Node {
	if n == nil {
		return nil
	}
	return &Node{Value: v, Poly: n.Poly, kind: equated, x: n, proof: proof}
}

// field returns an operation of the model, applied.
func (r *Reader) field(name string, args ...core.Value) core.Value {
	con := r.Std(Module, "Model").Cons[0]
	i := 0
	for t := con.Type.(*core.Pi); t.Name != name; t = t.Cod.(*core.Pi) {
		i++
	}
	return core.Apply(&core.Field{Of: r.Model, Con: con, Field: i}, args...)
}

// Opaque returns the atoms that are no variables.
func (r *Reader) Opaque() (atoms []core.Value) {
	for _, a := range r.Atoms {
		if _, variable := a.Form.(*core.Var); variable {
			continue
		}
		if a.Nat != nil {
			atoms = append(atoms, a.Nat)
		} else {
			atoms = append(atoms, a.Value)
		}
	}
	return atoms
}

// isBare reports whether v is an elim with no name. A call reads back better.
func isBare(v core.Value) bool {
	_, bare := v.(*core.Case)
	return bare
}
