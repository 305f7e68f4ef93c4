package induction

import (
	"math/rand/v2"
	"slices"

	"delc/elab/internal/solver/dag"
	"delc/internal/core"
)

const (
	samples        = 8 // the values of the variables at which terms are compared
	largestSample  = 4
	largestTerm    = 8
	mostTerms      = 2500
	enumerateSteps = 2_000_000
)

// candidate is a term, known by its values.
type candidate struct {
	form   *dag.Term // the term itself, or a call whose operands are to be replaced
	parts  []*candidate
	values [samples]core.Value
	print  uint64
}

// operation is a function or a constructor.
type operation struct {
	form    *dag.Term
	places  []int // of its operands
	domains []*dag.Term
	result  *dag.Term
}

// bank has the terms that have been made, one for each behaviour.
type bank struct {
	*prover
	random     *rand.Rand
	variables  map[*dag.Term]*candidate
	operations []operation
	types      []*dag.Term
	bySize     map[*dag.Term]*[largestTerm + 1][]*candidate
	prints     map[behaviour]bool
	made       int
}

type behaviour struct {
	typ   *dag.Term
	print uint64
}

// enumerate shows found the terms that have the same values as target, the smallest first, until it says yes.
// They are made of its variables, of constructors and of the functions that the given calls have.
func (p *prover) enumerate(target *dag.Term, calls []*dag.Term, found func(*dag.Term) bool) {
	k := &bank{prover: p, random: rand.New(rand.NewPCG(1, 1)), variables: map[*dag.Term]*candidate{},
		bySize: map[*dag.Term]*[largestTerm + 1][]*candidate{}, prints: map[behaviour]bool{}}
	var alike []*candidate
	p.B.M.Within(enumerateSteps, func() { k.search(target, calls, &alike) })
	for _, c := range alike {
		if found(k.term(c)) {
			return
		}
	}
}

// mostAlike is how many terms with the target's values are collected.
const mostAlike = 24

func (k *bank) search(target *dag.Term, calls []*dag.Term, alike *[]*candidate) {
	b := k.B
	var leaves []*dag.Term
	k.Subterms(func(t *dag.Term) {
		if t.Kind == dag.Var {
			leaves = append(leaves, t)
		}
	}, target)
	for _, x := range leaves {
		c := &candidate{form: x}
		for i := range c.values {
			if c.values[i] = k.sample(b.Compute(b.TypeOf(x)), 1+i%largestSample+k.random.IntN(2)); c.values[i] == nil {
				return
			}
		}
		k.variables[x] = c
	}
	wanted, size := k.read(target)
	if wanted == nil {
		return
	}
	want := behaviour{b.Compute(b.TypeOf(target)), wanted.print}
	add := func(typ *dag.Term, size int, c *candidate) {
		is := behaviour{typ, c.print}
		if k.made++; is == want && len(*alike) < mostAlike {
			*alike = append(*alike, c)
		}
		if !k.prints[is] {
			k.prints[is] = true
			k.shelf(typ)[size] = append(k.shelf(typ)[size], c)
		}
	}
	for _, x := range leaves {
		c, typ := k.variables[x], b.Compute(b.TypeOf(x))
		if c.print = uint64(x.ID); typ.Kind != dag.Pi {
			k.measure(c)
		} else if !typ.Dependent() {
			k.offer(b.App(x, b.Fresh("x", typ.Parts[0])))
		}
		add(typ, 1, c)
	}
	for _, call := range append([]*dag.Term{target}, calls...) {
		k.offer(call)
	}
	for i := 0; i < len(k.types); i++ { // which grows meanwhile
		typ := b.Whnf(k.types[i])
		if data := typ.Datatype(); data != nil && data.Indices == 0 && i < largestTerm {
			for _, con := range data.Cons {
				k.offer(b.Construct(con, slices.Concat(typ.Args(), b.Fields(con, typ))...))
			}
		}
	}
	for n := 1; n <= min(largestTerm, size+mostGrowth) && k.made < mostTerms; n++ {
		for _, op := range k.operations {
			k.fill(op, nil, n-1, func(c *candidate) { add(op.result, n, c) })
		}
	}
}

func (k *bank) shelf(typ *dag.Term) *[largestTerm + 1][]*candidate {
	if k.bySize[typ] == nil {
		k.bySize[typ], k.types = new([largestTerm + 1][]*candidate), append(k.types, typ)
	}
	return k.bySize[typ]
}

// operation reads the operation at the head of t. It has none if a value, and not only a type, is fixed in it.
func (k *bank) operation(t *dag.Term) (op operation, ok bool) {
	b := k.B
	op = operation{form: t, result: b.Compute(b.TypeOf(t))}
	for i, part := range t.Parts {
		switch {
		case b.Slots(t)[i] == dag.Free:
			op.places, op.domains = append(op.places, i), append(op.domains, b.Compute(b.TypeOf(part)))
		case i > 0 && part.Kind != dag.Num && b.TypeOf(part) != b.Level && !dag.IsSort(b.TypeOf(part)):
			return op, false
		}
	}
	return op, t.Kind == dag.App || t.Constructed() || t.Kind == dag.Const
}

func (k *bank) offer(t *dag.Term) {
	op, ok := k.operation(t)
	if ok && !slices.ContainsFunc(k.operations, func(old operation) bool {
		return old.form.Head() == t.Head() && old.result == op.result && slices.Equal(old.domains, op.domains)
	}) {
		k.shelf(op.result)
		k.operations = append(k.operations, op)
	}
}

// fill shows made each call of op whose further operands have this size together.
func (k *bank) fill(op operation, operands []*candidate, size int, made func(*candidate)) {
	i := len(operands)
	if i == len(op.places) {
		if size == 0 {
			if c := k.apply(op, operands); c != nil {
				made(c)
			}
		}
		return
	}
	for n := 1; n <= size; n++ {
		if i == len(op.places)-1 {
			n = size
		}
		for _, c := range k.shelf(op.domains[i])[n] {
			if k.made < mostTerms {
				k.fill(op, append(operands[:i:i], c), size-n, made)
			}
		}
	}
}

// apply computes a call, or returns nil if it gets stuck.
func (k *bank) apply(op operation, operands []*candidate) *candidate {
	b, t := k.B, op.form
	c := &candidate{form: t, parts: operands}
	for i := range c.values {
		parts := make([]core.Value, len(t.Parts))
		for at, place := range op.places {
			parts[place] = operands[at].values[i]
		}
		for place, part := range t.Parts {
			if x := k.variables[part]; parts[place] == nil && x != nil {
				parts[place] = x.values[i]
			} else if parts[place] == nil && part.Kind != dag.Con {
				parts[place] = b.Value(part)
			}
		}
		switch con, fields := t.Constructor(); {
		case len(parts) == 0:
			c.values[i] = b.Value(t)
		case con != nil:
			c.values[i] = &core.ConVal{Con: con, Fields: parts[len(parts)-len(fields):]}
		case t.Kind == dag.Num:
			c.values[i] = core.Successors(t.N, parts[0])
		default:
			c.values[i] = core.Apply(parts[0], parts[1:]...)
		}
	}
	if !k.measure(c) {
		return nil
	}
	return c
}

// read computes a term, and counts its operations and variables.
func (k *bank) read(t *dag.Term) (c *candidate, size int) {
	if c := k.variables[t]; c != nil {
		return c, 1
	}
	op, ok := k.operation(t)
	if !ok {
		return nil, 0
	}
	operands := make([]*candidate, len(op.places))
	for i, place := range op.places {
		var n int
		if operands[i], n = k.read(t.Parts[place]); operands[i] == nil {
			return nil, 0
		}
		size += n
	}
	return k.apply(op, operands), size + 1
}

func (k *bank) term(c *candidate) *dag.Term {
	if len(c.parts) == 0 {
		return c.form
	}
	op, _ := k.operation(c.form)
	parts := slices.Clone(c.form.Parts)
	for i, place := range op.places {
		parts[place] = k.term(c.parts[i])
	}
	return k.B.With(c.form, parts)
}

// largestValue bounds the constructors in the values of one term.
const largestValue = 600

// measure sets the fingerprint of c, and reports whether its values are small, and constructors throughout.
func (k *bank) measure(c *candidate) bool {
	const prime = 0x100000001B3
	var print uint64
	todo := slices.Clone(c.values[:])
	for n := 0; len(todo) > 0; n++ {
		k.B.Spend(1)
		v := k.B.M.Force(todo[len(todo)-1])
		todo = todo[:len(todo)-1]
		count := uint64(0)
		for number, ok := v.(*core.NumVal); ok; number, ok = v.(*core.NumVal) {
			small, _ := number.N.Uint64()
			if count, v, n = count+small, nil, n+1; number.Base != nil && n < largestValue {
				v = k.B.M.Force(number.Base)
			}
		}
		if con, ok := v.(*core.ConVal); ok {
			count, todo = uint64(con.Con.Tag), append(todo, con.Fields...)
		} else if v != nil {
			return false
		}
		if print = (print ^ (count + 1)) * prime; n >= largestValue || count > largestValue*largestValue {
			return false
		}
	}
	c.print = print
	return true
}

// sample returns a random value of about this size, or nil. An unknown type is taken to be Nat.
func (k *bank) sample(typ *dag.Term, size int) core.Value {
	b := k.B
	typ = b.Whnf(typ)
	data := typ.Datatype()
	switch {
	case typ.Kind == dag.Var || data == core.Nat:
		return core.Numeral(core.Small(uint64(k.random.IntN(largestSample))))
	case typ.Kind == dag.Pi && !typ.Dependent():
		return k.function(typ)
	case data == nil || data.Indices > 0 || len(data.Cons) == 0 || size < -largestSample:
		return nil
	}
	// With room left it takes a recursive constructor, and else one that is not.
	var fitting []*core.Constructor
	for _, con := range data.Cons {
		if slices.ContainsFunc(b.Fields(con, typ), func(x *dag.Term) bool { return b.TypeOf(x).Datatype() == data }) == (size > 1) {
			fitting = append(fitting, con)
		}
	}
	if fitting == nil {
		fitting = data.Cons
	}
	v := &core.ConVal{Con: fitting[k.random.IntN(len(fitting))]}
	for _, x := range b.Fields(v.Con, typ) {
		field := k.sample(b.TypeOf(x), size-1)
		if size -= k.random.IntN(2) * min(len(v.Fields), 1); field == nil {
			return nil
		}
		v.Fields = append(v.Fields, field)
	}
	return v
}

// function returns a random function: a table, if its domain is numbers, and else a constant.
func (k *bank) function(typ *dag.Term) core.Value {
	results := make([]core.Value, largestSample)
	for i := range results {
		if results[i] = k.sample(typ.Parts[1], 2); results[i] == nil {
			return nil
		}
	}
	// Under the binder and d successors taken off, the d-th result from the inside has the index 2d+1.
	var body core.Term = core.Index(1)
	if dom := k.B.Whnf(typ.Parts[0]); dom.Kind == dag.Var || dom == k.B.Nat {
		body = core.Index(2*largestSample - 1)
		for d := largestSample - 2; d >= 0; d-- {
			body = &core.Elim{Scrut: core.Index(0), Data: core.Nat, Width: core.Small(1),
				Branches: []core.Branch{{Body: core.Index(2*d + 1)}, {Body: body}}}
		}
	}
	return k.B.M.Eval(&core.Lam{Name: "x", Body: body}, (*core.Env)(nil).Push(results...))
}
