// Package ring is the solver behind `by ring`. It multiplies out both sides of an equation in a commutative
// semiring or ring, and if they come out alike, has the kernel do the same.
package ring

import (
	"delc/elab/internal/solver"
	"delc/elab/internal/solver/polynomial"
	"delc/internal/core"
)

// Solve proves an identity, under any binders. It uses no hypothesis.
func Solve(goal *solver.Goal) (solver.Proof, *solver.Failure) {
	g, vars := goal.Intros()
	typ, left, right, ok := g.Equation(g.Target)
	if !ok {
		return nil, g.Fail("the goal is not an equation")
	}
	var proof solver.Proof
	var failure *solver.Failure
	switch data, _ := g.Datatype(typ); {
	case data == core.Nat || data != nil && solver.Is(data, "Std.Int", "Int"):
		proof, failure = integers(g, data == core.Nat, left, right)
	default:
		r := polynomial.NewAlgebra(g, typ)
		if r == nil {
			return nil, g.Fail("the type of the two sides has no instance of `CommutativeSemiring` or `CommutativeRing`")
		}
		proof, failure = identity(g, r, left, right)
	}
	if failure != nil {
		return nil, failure
	}
	return solver.Lambda(vars, proof), nil
}

func integers(g *solver.Goal, natural bool, left, right core.Value) (solver.Proof, *solver.Failure) {
	z := polynomial.NewIntegers(g.Session)
	if z == nil {
		return nil, g.Fail("its lemmas are not imported")
	}
	if !natural {
		return identity(g, z.Reader, left, right)
	}
	proof, failure := identity(g, z.Reader, z.Pos(left), z.Pos(right))
	if failure != nil {
		return nil, failure
	}
	return solver.Apply(g.Std(polynomial.ArithModule, "computed_pos_eq"), left, right, proof), nil
}

func identity(g *solver.Goal, r *polynomial.Reader, left, right core.Value) (solver.Proof, *solver.Failure) {
	x, y := r.Read(left), r.Read(right)
	if !x.Poly.Equal(y.Poly) {
		failure := g.Fail("the two sides are different polynomials")
		failure.Atoms = r.Opaque()
		return nil, failure
	}
	return r.Identity(x, y), nil
}
