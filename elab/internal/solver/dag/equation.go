package dag

import (
	"slices"

	"delc/elab/internal/solver"
	"delc/internal/core"
)

// Equation is two equal terms. If it has no Proof they are equal by computation.
type Equation struct {
	From, To *Term
	Proof    Proof
}

// Same returns the equation of a term with itself.
func Same(t *Term) Equation { return Equation{From: t, To: t} }

// Prove returns a proof of From = To.
func (e Equation) Prove() Proof {
	if e.Proof == nil {
		return Refl
	}
	return e.Proof
}

// Along turns a proof of motive, at the left sides of the equations, into one at their right sides:
//
//	(\y h. elim h { refl := base } : (y : A) -> From = y -> motive y) To Proof
//
// motive is also given the proofs h. It is written out, since no library need be imported.
func (b *Book) Along(es []Equation, motive func(ys, hs []*Term) *Term, base Proof) Proof {
	return func() solver.Proof {
		var vars, ys, hs []*Term
		var args []Proof
		body := base
		for _, e := range es {
			typ := b.TypeOf(e.From)
			y := b.Fresh("y", typ)
			h := b.Fresh("h", b.Eq(typ, e.From, y))
			vars, ys, hs, args = append(vars, y, h), append(ys, y), append(hs, h), append(args, b.Proof(e.To), e.Prove())
			body = matched(h, body)
		}
		return b.Cut(vars, motive(ys, hs), body, args...)()
	}
}

// matched returns elim h { refl := body }.
func matched(h *Term, body Proof) Proof {
	return func() solver.Proof {
		return &solver.Elim{Scrut: h.variable, Data: core.Eq, Branches: []solver.Branch{{Body: body()}}}
	}
}

// Trans joins two equations. The first ends where the second begins, up to computation.
func (b *Book) Trans(e, f Equation) Equation {
	joined := Equation{From: e.From, To: f.To, Proof: e.Proof}
	switch {
	case e.Proof == nil:
		joined.Proof = f.Proof
	case f.Proof != nil:
		joined.Proof = b.Along([]Equation{f}, func(ys, _ []*Term) *Term { return b.Eq(b.TypeOf(e.From), e.From, ys[0]) }, e.Proof)
	}
	return joined
}

// Sym turns an equation round.
func (b *Book) Sym(e Equation) Equation {
	turned := Equation{From: e.To, To: e.From}
	if e.Proof != nil {
		turned.Proof = b.Along([]Equation{e}, func(ys, _ []*Term) *Term { return b.Eq(b.TypeOf(e.From), ys[0], e.From) }, Refl)
	}
	return turned
}

// Congruence rewrites the parts of t, each by its equation. Only a Free part's may have a proof.
func (b *Book) Congruence(t *Term, parts []Equation) Equation {
	tos := make([]*Term, len(parts))
	var proved []Equation
	among := func(e Equation) int { // a part that stands twice is proved once
		return slices.IndexFunc(proved, func(f Equation) bool { return f.From == e.From && f.To == e.To })
	}
	for i, e := range parts {
		if tos[i] = e.To; e.Proof != nil && among(e) < 0 {
			proved = append(proved, e)
		}
	}
	result := Equation{From: t, To: b.With(t, tos)}
	if proved != nil {
		result.Proof = b.Along(proved, func(ys, _ []*Term) *Term {
			general := slices.Clone(tos)
			for i, e := range parts {
				if e.Proof != nil {
					general[i] = ys[among(e)]
				}
			}
			return b.Eq(b.TypeOf(t), t, b.With(t, general))
		}, Refl)
	}
	return result
}

// Retie rewrites the i-th part of a call, which is Tied, and carries the arguments whose types depend on
// it along the equation. It reports false unless all those are Free, and carry says yes to their types.
func (b *Book) Retie(t *Term, i int, e Equation, carry func(typ *Term) bool) (Equation, bool) {
	y := b.Fresh("y", b.TypeOf(e.From))
	slots, general := b.Slots(t), b.App(t.Parts[0], append(slices.Clone(t.Parts[1:i]), y)...)
	types := make([]*Term, len(t.Parts)) // of the arguments to carry, with y
	for k := i + 1; k < len(t.Parts); k++ {
		if dom := b.Domain(general); b.Occurs(y, dom) {
			if types[k] = dom; slots[k] != Free || !carry(dom) {
				return e, false
			}
		}
		general = b.App(general, t.Parts[k])
	}
	// Each argument is carried by a function of y and of the equation, which is not looked into.
	h := b.Fresh("h", b.Eq(b.TypeOf(y), e.From, y))
	carriers := make([]*Term, len(types))
	for k, typ := range types {
		if typ != nil {
			vars := []*Term{y, h}
			carriers[k] = b.Named(Fact{Type: b.Forall(vars, typ), Proof: Lambda(vars, matched(h, b.Proof(t.Parts[k])))})
		}
	}
	along := func(y, h *Term) *Term {
		parts := slices.Clone(t.Parts)
		parts[i] = y
		for k, carrier := range carriers {
			if carrier != nil {
				parts[k] = b.App(carrier, y, h)
			}
		}
		return b.With(t, parts)
	}
	proof := b.Named(Fact{Type: b.Eq(b.TypeOf(y), e.From, e.To), Proof: e.Proof})
	return Equation{From: t, To: along(e.To, proof),
		Proof: b.Along([]Equation{e}, func(ys, hs []*Term) *Term { return b.Eq(b.TypeOf(t), t, along(ys[0], hs[0])) }, Refl)}, true
}

// Forward turns a proof of the type e.From into one of e.To.
func (b *Book) Forward(e Equation, p Proof) Proof {
	if e.Proof == nil || p == nil {
		return p
	}
	return b.Along([]Equation{e}, func(ys, _ []*Term) *Term { return ys[0] }, p)
}

// Backward turns a proof of the type e.To into one of e.From.
func (b *Book) Backward(e Equation, p Proof) Proof {
	if e.Proof == nil || p == nil {
		return p
	}
	return b.Apply(Fact{Type: b.Arrow(e.To, e.From), Proof: b.Along([]Equation{e},
		func(ys, _ []*Term) *Term { return b.Arrow(ys[0], e.From) },
		Ready(&solver.Open{Term: &core.Lam{Name: "p", Body: core.Index(0)}}))}, p)
}

// Injective returns the equation between the i-th parts of the two sides of e, which one constructor makes.
// Those parts are Free, and all that are not Free are equal by computation.
func (b *Book) Injective(e Equation, i int) Equation {
	return Equation{From: e.From.Parts[i], To: e.To.Parts[i], Proof: func() solver.Proof {
		var vars []*Term
		var args []Proof
		sides := [2][]*Term{slices.Clone(e.From.Parts), slices.Clone(e.To.Parts)}
		first := 1 + e.From.Head().Con.Data.Params
		for k, slot := range b.Slots(e.From) {
			for _, side := range sides {
				if slot == Free && k >= first {
					args = append(args, b.Proof(side[k]))
					side[k] = b.Fresh("x", b.TypeOf(e.From.Parts[k]))
					vars = append(vars, side[k])
				}
			}
		}
		h := b.Fresh("h", b.Eq(b.TypeOf(e.From), b.With(e.From, sides[0]), b.With(e.To, sides[1])))
		goal := b.Eq(b.TypeOf(e.From.Parts[i]), sides[0][i], sides[1][i])
		return b.Cut(append(vars, h), goal, matched(h, Refl), append(args, e.Prove())...)()
	}}
}

// Uncounted returns e without n successors on each side.
func (b *Book) Uncounted(e Equation, n core.Natural) Equation {
	less := func(t *Term) *Term { return b.Num(t.N.Sub(n), t.Base()) }
	result := Equation{From: less(e.From), To: less(e.To)}
	result.Proof = func() solver.Proof {
		x, y := b.Fresh("m", b.Nat), b.Fresh("n", b.Nat)
		h := b.Fresh("h", b.Eq(b.Nat, b.Num(n, x), b.Num(n, y)))
		return b.Cut([]*Term{x, y, h}, b.Eq(b.Nat, x, y), matched(h, Refl), b.Proof(result.From), b.Proof(result.To), e.Prove())()
	}
	return result
}

// Within rewrites the i-th part of t, which is Free.
func (b *Book) Within(t *Term, i int, e Equation) Equation {
	parts := make([]Equation, len(t.Parts))
	for k, p := range t.Parts {
		parts[k] = Same(p)
	}
	parts[i] = e
	return b.Congruence(t, parts)
}
