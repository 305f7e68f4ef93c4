package omega

import (
	"maps"
	"math/big"
	"slices"
)

// Refutation says why some formulas cannot all hold. It has one of three forms:
//
//   - if A is nil, the Weights add known inequalities up to a negative constant;
//   - if Cases is not nil, it is a known disjunction, and A and B refute its sides;
//   - otherwise A refutes the inequality Above, and B its negation Below.
type Refutation struct {
	Weights      []Weight
	Cases        *Formula
	Above, Below *Formula
	A, B         *Refutation

	needs map[*Formula]bool // the known formulas that it rests on
}

// Weight is a positive multiple of an inequality.
type Weight struct {
	Factor *big.Int
	Of     *Formula
}

// Needs reports whether r rests on a conjunct of f.
func (r *Refutation) Needs(f *Formula) bool {
	if f.Kind == Both {
		return r.Needs(f.A) || r.Needs(f.B)
	}
	return r.needs[f]
}

// fork joins the refutations of two cases, each of which needs its own formula.
func fork(a *Refutation, ofA *Formula, b *Refutation, ofB *Formula) *Refutation {
	needs := maps.Clone(a.needs)
	maps.Copy(needs, b.needs)
	for _, f := range ofB.Conjuncts(ofA.Conjuncts(nil)) {
		delete(needs, f)
	}
	return &Refutation{A: a, B: b, needs: needs}
}

// split joins the refutations of an inequality and of its negation.
func split(a *Refutation, above *Formula, b *Refutation, below *Formula) *Refutation {
	switch {
	case !a.Needs(above):
		return a
	case !b.Needs(below):
		return b
	}
	r := fork(a, above, b, below)
	r.Above, r.Below = above, below
	return r
}

// reason records why an inequality holds: it is known, or a*x + b*y, or x divided by a.
// Nothing is worked out from it until a contradiction is found.
type reason struct {
	id      int // greater than those of its parts
	known   *Formula
	a, b    *big.Int
	x, y    *reason
	rounded bool    // the division did not come out even; known is then set when first needed
	said    *Linear // see inequality
}

func (s *search) note(r reason) *reason {
	s.reasons++
	r.id = s.reasons
	return &r
}

// inequality returns what r says, in the caller's variables. The search changes variables only in ways that
// it could undo over the integers, so the same divisions come out even in both.
func (s *search) inequality(r *reason) Linear {
	if r.said == nil {
		var l Linear
		switch {
		case r.x == nil:
			l = r.known.Linear
		case r.y == nil:
			l = s.inequality(r.x).divided(r.a)
		default:
			l = combine(r.a, s.inequality(r.x), r.b, s.inequality(r.y))
		}
		s.work(l)
		r.said = &l
	}
	return *r.said
}

// contradiction returns the refutation behind an inequality whose variables are gone and whose constant is negative.
// Rounding is a split: the rounded inequality holds, since its negation contradicts the one before rounding.
func (s *search) contradiction(r *reason) *Refutation {
	result, pending := s.sum(r)
	for len(pending) > 0 {
		// The latest is the innermost, since it may rest on earlier ones.
		slices.SortFunc(pending, func(a, b *reason) int { return a.id - b.id })
		pending = slices.Compact(pending)
		cut := pending[len(pending)-1]
		below := cut.known.Not()
		other, more := s.sum(s.note(reason{a: one, x: cut.x, b: cut.a, y: s.note(reason{known: below})}))
		result, pending = split(result, cut.known, other, below), append(pending[:len(pending)-1], more...)
	}
	return result
}

// sum writes r as one sum of known and rounded inequalities, and also returns the rounded ones.
func (s *search) sum(r *reason) (result *Refutation, rounded []*reason) {
	share := map[*reason]*big.Rat{r: big.NewRat(1, 1)}
	order := []*reason{r}
	for i := 0; i < len(order); i++ {
		for _, part := range []*reason{order[i].x, order[i].y} {
			if part != nil && !order[i].rounded && share[part] == nil {
				share[part], order = new(big.Rat), append(order, part)
			}
		}
	}
	s.spend(len(order) * 4 * stepsPerTerm)
	slices.SortFunc(order, func(a, b *reason) int { return b.id - a.id })
	pass := func(from, to *reason, factor *big.Rat) { share[to].Add(share[to], factor.Mul(factor, share[from])) }
	var leaves []*reason
	scale := big.NewInt(1) // a common denominator
	for _, r := range order {
		switch {
		case r.x == nil || r.rounded:
			d := share[r].Denom()
			leaves, scale = append(leaves, r), mul(scale, floor(d, new(big.Int).GCD(nil, nil, scale, d)))
		case r.y == nil:
			pass(r, r.x, new(big.Rat).SetFrac(one, r.a))
		default:
			pass(r, r.x, new(big.Rat).SetInt(r.a))
			pass(r, r.y, new(big.Rat).SetInt(r.b))
		}
	}
	result = &Refutation{needs: map[*Formula]bool{}}
	for _, r := range leaves {
		if r.rounded {
			if rounded = append(rounded, r); r.known == nil {
				r.known = &Formula{Linear: s.inequality(r)}
			}
		}
		result.Weights = append(result.Weights, Weight{mul(share[r].Num(), floor(scale, share[r].Denom())), r.known})
		result.needs[r.known] = true
	}
	return result, rounded
}
