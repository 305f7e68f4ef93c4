package polynomial

import (
	"math/big"
	"slices"

	"delc/elab/internal/solver"
	"delc/internal/core"
)

// Writer makes the terms for one proof. Only the atoms that it meets are listed in that proof.
type Writer struct {
	r    *Reader
	term *core.Global
	// Atoms stands for the list of atoms, which Close binds.
	Atoms  *core.Var
	places map[int]int
	listed []core.Value
}

// Writer starts on a proof.
func (r *Reader) Writer() *Writer {
	list := core.Apply(r.Std("Std.List", "List"), r.Level, r.A)
	return &Writer{r: r, term: r.Std(Module, "Term"), Atoms: &core.Var{Name: "atoms", Type: list, Depth: -1}, places: map[int]int{}}
}

func (w *Writer) place(atom int) int {
	if _, known := w.places[atom]; !known {
		w.places[atom], w.listed = len(w.listed), append(w.listed, w.r.Atoms[atom].Value)
	}
	return w.places[atom]
}

// Close binds the list of atoms around a finished proof.
func (w *Writer) Close(body solver.Proof) solver.Proof {
	data := w.r.Std("Std.List", "List")
	list := solver.Make(data, "[]")
	for _, v := range slices.Backward(w.listed) {
		list = solver.Make(data, "::", v, list)
	}
	return &solver.Let{Var: w.Atoms, Value: list, Body: body}
}

// Term returns a Term for the value of n.
func (w *Writer) Term(n *Node) solver.Proof {
	switch n.kind {
	case atom:
		return solver.Make(w.term, "atom", solver.Nat(w.place(int(n.number.Int64()))))
	case literal:
		return solver.Make(w.term, "literal", w.r.coefficient(n.number))
	case added:
		return solver.Make(w.term, "added", n.x.Value, n.y.Value, w.Term(n.x), w.Term(n.y))
	case multiplied:
		return solver.Make(w.term, "multiplied", n.x.Value, n.y.Value, w.Term(n.x), w.Term(n.y))
	case raised:
		return solver.Make(w.term, "raised", n.x.Value, core.Numeral(core.FromBig(n.number)), w.Term(n.x))
	}
	return solver.Make(w.term, "equated", n.Value, n.x.Value, n.proof, w.Term(n.x))
}

// Identity proves that the values of two nodes with one polynomial are equal.
func (r *Reader) Identity(x, y *Node) solver.Proof {
	w := r.Writer()
	lemma := core.Apply(r.Std(Module, "identity"), r.Parameters(w.Atoms, x.Value, y.Value)...)
	return w.Close(solver.Apply(lemma, w.Term(x), w.Term(y), solver.Refl()))
}

// placed is a term of a polynomial, with the places of its factors in increasing order.
type placed struct {
	factors []int
	coef    *big.Int
}

// Poly returns p as a Poly.
func (w *Writer) Poly(p Poly) solver.Proof {
	var terms []placed
	for _, m := range p.Monomials() {
		factors := m.Atoms()
		for i, atom := range factors {
			factors[i] = w.place(atom)
		}
		slices.Sort(factors)
		terms = append(terms, placed{factors, p[m]})
	}
	return w.horner(terms, 0)
}

// horner writes terms that have no factors before the place first.
func (w *Writer) horner(terms []placed, first int) solver.Proof {
	data := w.r.Std(Module, "Poly")
	switch {
	case len(terms) == 0:
		return solver.Make(data, "constant", w.r.coefficient(new(big.Int)))
	case len(terms) == 1 && len(terms[0].factors) == 0:
		return solver.Make(data, "constant", w.r.coefficient(terms[0].coef))
	}
	var with, without []placed
	for _, t := range terms {
		if len(t.factors) > 0 && t.factors[0] == first {
			with = append(with, placed{t.factors[1:], t.coef})
		} else {
			without = append(without, t)
		}
	}
	return solver.Make(data, "horner", w.horner(with, first), w.horner(without, first+1))
}
