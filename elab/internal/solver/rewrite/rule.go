// Package rewrite brings terms to normal form, by computing and by rules, and proves that it has.
// It is not a supported interface.
//
// Compile makes rules of a fact. A Library has those of the lemmas marked @simp, in a discrimination
// tree. A Rewriter uses both: innermost first, and up to the associativity and commutativity that they state.
package rewrite

import (
	"slices"

	"delc/elab/internal/solver"
	"delc/elab/internal/solver/dag"
	"delc/internal/core"
)

// Kind says how a rule is used.
type Kind uint8

// The kinds, by what the fact concludes.
const (
	Equal     Kind = iota // Left = Right, which rewrites from left to right
	Holds                 // the proposition Left
	Refutes               // Not Left
	Iff                   // Iff Left Right, which replaces a goal or a hypothesis
	assoc                 // f (f x y) z = f x (f y z)
	comm                  // f x y = f y x
	pointwise             // F f = F g, if f x = g x for all x: it rewrites under a binder
)

// Rule is a fact with holes for its variables and premises.
type Rule struct {
	Kind        Kind
	Name        string
	Left, Right *dag.Term
	source      any // the lemma, or the type of the hypothesis, by which it is cut off
	fact        dag.Fact
	holes       []*dag.Term
	conclusion  *dag.Term
	path        []int // the fields of the conclusion that lead to what the rule states
	turned      bool  // Left is the right side of the fact
	permutes    bool  // its sides differ only in the order of variables, so it applies only downhill
	conditional bool
}

// Ground returns the rule that rewrites e.From to e.To.
func Ground(b *dag.Book, name string, e dag.Equation) *Rule {
	typ := b.Eq(b.TypeOf(e.From), e.From, e.To)
	return &Rule{Name: name, source: typ, Left: e.From, Right: e.To, fact: dag.Fact{Type: typ, Proof: e.Prove()}, conclusion: typ}
}

// Telescope opens the binders of a type with holes, and returns them and what is under them.
func Telescope(b *dag.Book, typ *dag.Term) (holes []*dag.Term, rest *dag.Term) {
	return further(b, nil, typ)
}

func further(b *dag.Book, holes []*dag.Term, typ *dag.Term) ([]*dag.Term, *dag.Term) {
	for {
		if typ.Kind != dag.Pi {
			pi := b.Whnf(typ)
			if pi.Kind != dag.Pi {
				return holes, typ
			}
			typ = pi
		}
		first := len(holes)
		for ; typ.Kind == dag.Pi; typ = typ.Parts[1] {
			holes = append(holes, b.NewHole(len(holes), typ.Name, b.Instantiate(typ.Parts[0], holes[first:]...)))
		}
		typ = b.Instantiate(typ, holes[first:]...)
	}
}

// Compile returns the rules that a fact gives.
func Compile(b *dag.Book, name string, f dag.Fact) []*Rule {
	r := Rule{Name: name, source: f.Type, fact: f}
	r.holes, r.conclusion = Telescope(b, b.Current(f.Type))
	return r.stating(b, r.conclusion)
}

// compileGlobal is Compile for a declaration, whose type need not be made as a term.
func compileGlobal(b *dag.Book, lemma *core.Global) []*Rule {
	r := Rule{Name: lemma.Name, source: lemma, fact: dag.Fact{Proof: dag.Ready(lemma)}}
	holes, rest := b.Statement(lemma)
	r.holes, r.conclusion = further(b, holes, rest)
	return r.stating(b, r.conclusion)
}

// Conjunction returns the types of the fields, if typ is a record in which none depends on another.
func Conjunction(b *dag.Book, typ *dag.Term) (fields []*dag.Term) {
	data := typ.Datatype()
	if data == nil || !data.Record {
		return nil
	}
	for rest := b.TypeOf(b.Construct(data.Cons[0], typ.Args()...)); rest.Kind == dag.Pi; rest = rest.Parts[1] {
		if rest.Dependent() {
			return nil
		}
		fields = append(fields, rest.Parts[0])
	}
	return fields
}

// IsEmpty reports whether typ is a datatype with no constructor.
func IsEmpty(typ *dag.Term) bool { return typ.Datatype() != nil && len(typ.Datatype().Cons) == 0 }

// stating returns the rules for typ, which is the part of the conclusion at r.path.
func (r Rule) stating(b *dag.Book, typ *dag.Term) (rules []*Rule) {
	shape := b.Whnf(typ)
	switch left, right := shape.Sides(); {
	case left != nil:
		return r.equating(b, shape, left, right)
	case IsEmpty(shape) && len(r.holes) > 0 && r.path == nil:
		r.Kind, r.Left = Refutes, b.Compute(b.TypeOf(r.holes[len(r.holes)-1]))
	case shape.Datatype() != nil && solver.Is(shape.Datatype(), "Std.Logic", "Iff"):
		args := shape.Args()
		r.Kind, r.Left, r.Right = Iff, b.Compute(args[len(args)-2]), b.Compute(args[len(args)-1])
	default:
		for i, field := range Conjunction(b, shape) {
			part := r
			part.path = append(slices.Clip(r.path), i)
			rules = append(rules, part.stating(b, field)...)
		}
		if rules != nil {
			return rules
		}
		r.Kind, r.Left = Holds, b.Compute(typ)
	}
	if symbolOf(r.Left) == nil {
		return nil
	}
	return []*Rule{&r}
}

func (r Rule) equating(b *dag.Book, typ, left, right *dag.Term) (rules []*Rule) {
	if r.isPointwise(b, left, right) {
		r.Kind, r.Left, r.Right = pointwise, left, right
		return []*Rule{&r}
	}
	if !r.usable(b, left, right) || left.Constructed() && !right.Constructed() && r.usable(b, right, left) {
		if left, right, r.turned = right, left, true; !r.usable(b, left, right) {
			r.Kind, r.Left, r.turned = Holds, b.Compute(typ), false
			return []*Rule{&r}
		}
	}
	// A call is offered to the rules before it is unfolded, but not once it is part of a normal form.
	parts := slices.Clone(left.Parts)
	for i, p := range parts {
		if !left.Guarded(i) && left.Kind != dag.Lam && left.Kind != dag.Pi {
			parts[i] = b.Compute(p)
		}
	}
	lefts := []*dag.Term{b.With(left, parts)}
	if computed := b.Compute(left); computed != lefts[0] && IsWrapper(left.Definition()) && !computed.Constructed() {
		lefts = append(lefts, computed)
	}
	for _, left := range lefts {
		if rule := r; r.usable(b, left, right) && left != right {
			rule.Left, rule.Right = left, right
			rule.classify(b)
			rules = append(rules, &rule)
		}
	}
	return rules
}

// IsWrapper reports whether g is a definition that unfolds whatever its arguments are.
func IsWrapper(g *core.Global) bool {
	if g == nil || g.Rec || g.Kind != core.Definition || g.Body == nil {
		return false
	}
	elim, ok := bodyOf(g).(*core.Elim)
	if !ok || elim.Data.Record {
		return true
	}
	_, onArgument := elim.Scrut.(core.Index)
	return !onArgument
}

// bodyOf returns the body of a definition, under its arguments.
func bodyOf(g *core.Global) core.Term {
	body := g.Body
	for range g.Arity {
		body = body.(*core.Lam).Body
	}
	return body
}

// usable reports whether matching left, and then the premises, gives every variable of right a value.
func (r *Rule) usable(b *dag.Book, left, right *dag.Term) bool {
	if symbolOf(left) == nil {
		return false
	}
	sources := []*dag.Term{left}
	for i, hole := range r.holes {
		if r.isPremise(b, i) {
			sources = append(sources, b.TypeOf(hole))
		}
	}
	known := b.Variables(sources...)
	return !slices.ContainsFunc(b.Variables(right), func(x *dag.Term) bool {
		return x.Kind == dag.Hole && !slices.Contains(known, x) && b.Whnf(b.TypeOf(x)).Datatype() != core.Eq && !isOrder(b.Compute(b.TypeOf(x)))
	})
}

func isOrder(typ *dag.Term) bool {
	return typ.Datatype() != nil && solver.Is(typ.Datatype(), "Std.Nat", "<=")
}

// isPremise reports whether nothing after the i-th hole mentions it.
func (r *Rule) isPremise(b *dag.Book, i int) bool {
	return !b.Occurs(r.holes[i], r.conclusion) &&
		!slices.ContainsFunc(r.holes[i+1:], func(later *dag.Term) bool { return b.Occurs(r.holes[i], b.TypeOf(later)) })
}

// classify tells the laws, and the rules that only permute, from the rest.
func (r *Rule) classify(b *dag.Book) {
	known := b.Variables(r.Left)
	r.conditional = slices.ContainsFunc(r.holes, func(x *dag.Term) bool { return !slices.Contains(known, x) })
	right := b.Compute(r.Right)
	r.permutes = r.Left.HasHole() && renames(r.Left, right, map[*dag.Term]*dag.Term{})
	op, x, y := operands(b, r.Left)
	if op == nil || r.conditional {
		return
	}
	f := func(x, y *dag.Term) *dag.Term { return b.App(op, x, y) }
	distinct := func(holes ...*dag.Term) bool {
		for i, x := range holes {
			if x.Kind != dag.Hole || slices.Contains(holes[:i], x) || b.Occurs(x, op) {
				return false
			}
		}
		return true
	}
	leftOp, x1, x2 := operands(b, x)
	rightOp, y1, y2 := operands(b, y)
	switch {
	case distinct(x, y) && right == f(y, x):
		r.Kind, r.Right = comm, right
	case leftOp == op && distinct(x1, x2, y) && right == f(x1, f(x2, y)):
		r.Kind, r.Right = assoc, right
	case rightOp == op && distinct(x, y1, y2) && right == f(f(x, y1), y2):
		r.Kind, r.Left, r.Right, r.turned = assoc, right, r.Left, !r.turned
	}
}

// operands takes a call apart into a function and its last two arguments.
func operands(b *dag.Book, t *dag.Term) (op, x, y *dag.Term) {
	n := len(t.Parts)
	if t.Kind != dag.App || n < 3 || t.Constructed() || t.Datatype() != nil {
		return nil, nil, nil
	}
	if slots := b.Slots(t); slots[n-2] != dag.Free || slots[n-1] != dag.Free {
		return nil, nil, nil
	}
	return b.App(t.Parts[0], t.Parts[1:n-2]...), t.Parts[n-2], t.Parts[n-1]
}

// renames reports whether t is s with holes for its holes.
func renames(s, t *dag.Term, seen map[*dag.Term]*dag.Term) bool {
	if s.Kind == dag.Hole && t.Kind == dag.Hole {
		if seen[s] == nil {
			seen[s] = t
		}
		return seen[s] == t
	}
	if !s.HasHole() || s.Size != t.Size {
		return s == t
	}
	return s.Kind == t.Kind && slices.EqualFunc(s.Parts, t.Parts, func(s, t *dag.Term) bool { return renames(s, t, seen) })
}

// isPointwise reports whether the sides are one call but for a function, and a premise says that the two agree.
func (r *Rule) isPointwise(b *dag.Book, left, right *dag.Term) bool {
	_, f, g := r.agreement(b)
	return f != nil && left.Kind == dag.App && left != right && b.Substitute(left, []*dag.Term{f}, []*dag.Term{g}) == right
}

// agreement finds the premise that says f x = g x for all x.
func (r *Rule) agreement(b *dag.Book) (premise, f, g *dag.Term) {
	for _, hole := range r.holes {
		typ, n := b.TypeOf(hole), 0
		for ; typ.Kind == dag.Pi; n++ {
			typ = typ.Parts[1]
		}
		left, right := typ.Sides()
		if n == 0 || left == nil || left.Head().Kind != dag.Hole || right.Head().Kind != dag.Hole || len(left.Args()) != n {
			continue
		}
		ok := slices.Equal(left.Args(), right.Args())
		for i, x := range left.Args() {
			ok = ok && x.Kind == dag.Bound && x.Index == n-1-i
		}
		if ok {
			return hole, left.Head(), right.Head()
		}
	}
	return nil, nil, nil
}

// Instance is a rule with a value for each hole.
type Instance struct {
	*Rule
	values []*dag.Term
}

// Fact returns what the instance states. For a rule that Refutes, that is the empty type.
func (in Instance) Fact(b *dag.Book) dag.Fact {
	f := dag.Fact{Type: b.Fill(in.conclusion, in.values), Proof: b.Apply(in.fact, b.Proofs(in.values)...)}
	for _, i := range in.path {
		record := b.Whnf(f.Type)
		f = dag.Fact{Type: Conjunction(b, record)[i], Proof: b.Field(f, record.Datatype().Cons[0], i)}
	}
	return f
}

// Other returns the instance of the right side.
func (in Instance) Other(b *dag.Book) *dag.Term { return b.Current(b.Fill(in.Right, in.values)) }

// equation returns the instance of an equation whose left side is from, by computation.
func (in Instance) equation(b *dag.Book, from *dag.Term) dag.Equation {
	to := in.Other(b)
	proof := func() solver.Proof { return in.Fact(b).Proof() }
	if in.turned {
		return b.Sym(dag.Equation{From: to, To: from, Proof: proof})
	}
	return dag.Equation{From: from, To: to, Proof: proof}
}
