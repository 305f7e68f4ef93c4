package sequent

import (
	"slices"

	"delc/elab/internal/solver/dag"
	"delc/elab/internal/solver/rewrite"
	"delc/internal/core"
)

// pool is the terms that the variables of a fact may stand for.
type pool struct {
	p      *Prover
	s      *State
	terms  []*dag.Term
	byHead map[*dag.Term][]*dag.Term
}

func (p *Prover) pool(s *State, goal *dag.Term) *pool {
	o := &pool{p: p, s: s, byHead: map[*dag.Term][]*dag.Term{}}
	roots := []*dag.Term{goal}
	for _, h := range s.Facts {
		if h.Usual == nil {
			roots = append(roots, h.Type)
		}
	}
	for _, x := range s.Vars {
		roots = append(roots, p.B.Current(x))
	}
	p.B.Walk(func(t *dag.Term) bool {
		if !t.Loose() && t.Kind != dag.Con && t.Kind != dag.Max && t != p.B.Level && t.Global != core.Eq {
			o.terms = append(o.terms, t)
			o.byHead[headOf(t)] = append(o.byHead[headOf(t)], t)
		}
		return t.Kind != dag.Sort
	}, roots...)
	return o
}

// headOf returns the name at the head of a call, or nil.
func headOf(t *dag.Term) *dag.Term {
	if t.Kind == dag.App && len(t.Parts[0].Parts) == 0 {
		return t.Parts[0]
	}
	return nil
}

// guesses returns terms of a type: those at hand, the smallest first, and the simplest constructors.
func (o *pool) guesses(typ *dag.Term) (terms []*dag.Term) {
	b := o.p.B
	if typ == b.Level || typ.HasHole() {
		return nil
	}
	typ = b.Compute(typ)
	for _, t := range o.terms {
		if (t.Kind == dag.Num || t.Kind == dag.Pi || t.Kind == dag.Sort || t.Datatype() == core.Eq) && (t.Kind != dag.Num || typ != b.Nat) {
			continue
		}
		if other := b.TypeOf(t); other != b.Level && b.Compute(other) == typ && (t.Kind != dag.Num || t.Base() == nil || b.TypeOf(t.Base()) == b.Nat) {
			terms = append(terms, t)
		}
	}
	slices.SortStableFunc(terms, func(s, t *dag.Term) int { return int(s.Size - t.Size) })
	terms = terms[:min(len(terms), mostGuesses)]
	at := len(terms)
	for _, t := range o.p.Values(typ) {
		terms = appendNew(terms, t)
	}
	for _, x := range o.s.Vars { // one step away, by a function in scope
		if f := b.Compute(b.TypeOf(x)); f.Kind == dag.Pi && f.Parts[1] == typ && x.Refinable() {
			for _, y := range o.s.Vars {
				if b.Compute(b.TypeOf(y)) == f.Parts[0] && len(terms) < at+mostGuesses {
					terms = appendNew(terms, b.Current(b.App(x, y)))
				}
			}
		}
	}
	return terms
}

// shapes returns each constructor that can make a term of this type, applied to new variables but for
// the fields that the indices tell; and those variables.
func (p *Prover) shapes(typ *dag.Term) (shapes []*dag.Term, vars [][]*dag.Term) {
	b := p.B
	typ = b.Whnf(typ)
	data := typ.Datatype()
	if data == nil || data == core.Eq {
		return nil, nil
	}
	params := typ.Args()[:data.Params]
	for _, con := range data.Cons {
		var fields, free []*dag.Term
		if data.Indices == 0 {
			fields = b.Fields(con, typ)
			free = fields
		} else {
			opened := p.opening(b.TypeOf(b.Construct(con, params...)))
			holes, result := opened.holes, opened.conclusion
			fields = make([]*dag.Term, len(holes))
			if !rewrite.Match(b, result, b.Compute(typ), fields, true, func() bool { return true }) {
				continue
			}
			for i, hole := range holes {
				if fields[i] == nil {
					fields[i] = b.Fresh(hole.Name, b.Fill(b.TypeOf(hole), fields))
					free = append(free, fields[i])
				}
			}
		}
		shapes, vars = append(shapes, b.Construct(con, slices.Concat(params, fields)...)), append(vars, free)
	}
	return shapes, vars
}

// Values returns the first few values of a finite type.
func (p *Prover) Values(typ *dag.Term) []*dag.Term { return p.simplest(typ, mostGuesses) }

// simplest returns the constructors of a type that need no field, and for a finite type those that need one, too.
func (p *Prover) simplest(typ *dag.Term, depth int) (terms []*dag.Term) {
	shapes, vars := p.shapes(typ)
	for i, shape := range shapes {
		if len(vars[i]) == 0 {
			terms = append(terms, shape)
		} else if len(vars[i]) == 1 && depth > 0 && p.Finite(typ) {
			for _, field := range p.simplest(p.B.TypeOf(vars[i][0]), depth-1) {
				terms = append(terms, p.B.Substitute(shape, vars[i], []*dag.Term{field}))
			}
		}
	}
	return terms[:min(len(terms), mostGuesses)]
}

// witnesses adds to some numbers those that are a step of arithmetic away.
func (o *pool) witnesses(numbers []*dag.Term) []*dag.Term {
	b := o.p.B
	all := slices.Clone(numbers)
	for _, t := range numbers {
		all = appendNew(all, b.Num(core.Small(1), t))
	}
	if !o.p.arithmetic {
		return all
	}
	minus, over := b.Const(o.p.Goal.Global("Std.Nat", "-")), b.Const(o.p.Goal.Global("Std.Nat", "/"))
	for _, x := range numbers {
		for _, y := range appendNew(slices.Clip(numbers), b.Num(core.Small(2), nil)) {
			switch {
			case !x.Refinable() || x == y:
			case y.Refinable():
				all = append(all, b.App(minus, x, y))
			case y.Kind == dag.Num && y.Base() == nil && y.N.Cmp(core.Small(1)) > 0:
				all = append(all, b.App(over, x, y))
			}
		}
	}
	return all
}

func appendNew(terms []*dag.Term, t *dag.Term) []*dag.Term {
	if slices.Contains(terms, t) {
		return terms
	}
	return append(terms, t)
}
