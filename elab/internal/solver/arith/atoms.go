package arith

import (
	"slices"

	"delc/elab/internal/solver"
	"delc/elab/internal/solver/polynomial"
	"delc/internal/core"
)

// specificationOf returns the lemma of Std.Internal.Arith that describes an operation, or "".
func specificationOf(head core.Value) string {
	g, ok := head.(*core.Global)
	if !ok {
		return ""
	}
	switch g.Module.Name + "." + g.Name {
	case "Std.Nat.pred":
		return "pred_spec"
	case "Std.Nat.-":
		return "sub_spec"
	case "Std.Nat.min":
		return "min_spec"
	case "Std.Nat.max":
		return "max_spec"
	case "Std.Nat./", "Std.Nat.%":
		return "div_spec"
	case "Std.Int.abs":
		return "abs_spec"
	case "Std.Int.to_nat":
		return "to_nat_spec"
	case "Std.Int.sign":
		return "sign_spec"
	case "Std.Int./":
		return "int_div_spec"
	case "Std.Int.quot":
		return "quot_spec"
	}
	return ""
}

// isOperation reports whether a function stays folded, so that the calls in its specification are the same atom.
func isOperation(head core.Value) bool {
	return specificationOf(head) != ""
}

// specification returns what is known of an atom, or nil.
func (p *problem) specification(a *polynomial.Atom) *solver.Fact {
	use := func(lemma string, args ...core.Value) *solver.Fact {
		f := p.Use(p.lemma(lemma), args...)
		return &f
	}
	switch lemma := specificationOf(a.Head); {
	case lemma != "":
		return use(lemma, a.Args...)
	case solver.Is(a.Head, "Std.Fin", "to_nat"):
		return use("fin_spec", a.Args...)
	case solver.Is(a.Head, natural, "^"):
		return use("pow_spec", a.Args...)
	case solver.Is(a.Head, polynomial.ArithModule, "bit"):
		return nil
	case solver.Is(a.Head, "Std.Nat.Internal", "div_loop"):
		return use("div_loop_spec", a.Args...)
	case solver.Is(a.Head, "Std.Nat.Internal", "mod_loop"):
		return use("mod_loop_spec", a.Args...)
	}
	var typ core.Value = p.z.Int
	if a.Nat != nil {
		typ = core.Nat
	}
	if parts := p.conditional(a.Form, typ); parts != nil {
		return use("if_spec", append([]core.Value{typ}, parts...)...)
	}
	return nil
}

// describe adds what is known of each atom, and of those that this brings in.
func (p *problem) describe() {
	type call struct {
		lemma core.Value
		args  []core.Value
	}
	var used []call // a quotient and its remainder share one
	for p.described < len(p.z.Atoms) {
		spec := p.specification(p.z.Atoms[p.described])
		if p.described++; spec == nil {
			continue
		}
		lemma, args := core.Spine(spec.Proof.(core.Value))
		if !slices.ContainsFunc(used, func(c call) bool { return c.lemma == lemma && slices.Equal(c.args, args) }) {
			used = append(used, call{lemma, args})
			p.hypothesis(*spec, 0)
		}
	}
	for _, m := range p.monomials {
		if !slices.ContainsFunc(m.Atoms(), func(i int) bool { return p.z.Atoms[i].Nat == nil }) {
			p.hypothesis(p.Use(p.lemma("nat_spec"), p.productOf(m)), 0)
			p.describePowers(m.Atoms())
		}
	}
}

// mostPowers bounds the factors of a product that describePowers describes.
const mostPowers = 64

// describePowers adds that a product of Nats is positive if its factors are, provided that all are powers: it may be one that was taken apart.
func (p *problem) describePowers(factors []int) {
	if len(factors) > mostPowers || slices.ContainsFunc(factors, func(i int) bool { return !solver.Is(p.z.Atoms[i].Head, natural, "^") }) {
		return
	}
	product := p.z.Atoms[factors[0]].Nat
	for _, i := range factors[1:] {
		p.hypothesis(p.Use(p.lemma("product_spec"), product, p.z.Atoms[i].Nat), 0)
		product = core.Apply(p.Std(natural, "*"), product, p.z.Atoms[i].Nat)
	}
}

// productOf returns a monomial as a Nat if all its factors are, and else as an Int.
func (p *problem) productOf(m polynomial.Monomial) (product core.Value) {
	module := natural
	if slices.ContainsFunc(m.Atoms(), func(i int) bool { return p.z.Atoms[i].Nat == nil }) {
		module = integer
	}
	for _, i := range m.Atoms() {
		factor := p.z.Atoms[i].Value
		if module == natural {
			factor = p.z.Atoms[i].Nat
		}
		if product != nil {
			factor = core.Apply(p.Std(module, "*"), product, factor)
		}
		product = factor
	}
	return product
}
