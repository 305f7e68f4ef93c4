package sequent

import (
	"slices"

	"delc/elab/internal/solver"
	"delc/elab/internal/solver/arith"
	"delc/elab/internal/solver/dag"
	"delc/elab/internal/solver/polynomial"
	"delc/elab/internal/solver/rewrite"
	"delc/internal/core"
)

// arithmeticSteps is what one question to arith may take.
const arithmeticSteps = 1_500_000

func hasArithmetic(g *solver.Goal) bool {
	return g.Global(polynomial.ArithModule, "computed_eq") != nil
}

func isInt(data *core.Global) bool { return solver.Is(data, "Std.Int", "Int") }

func isOrder(data *core.Global) bool {
	return solver.Is(data, "Std.Nat", "<=") || solver.Is(data, "Std.Int", "<=") || solver.Is(data, "Std.Int", "<")
}

func isArithmetic(data *core.Global) bool {
	return isOrder(data) || solver.Is(data, "Std.Nat", "Divides")
}

// IsNumber reports whether typ is Nat or Int, and arith can be asked about it.
func (p *Prover) IsNumber(typ *dag.Term) bool {
	data := p.B.Whnf(typ).Datatype()
	return p.arithmetic && data != nil && (data == core.Nat || isInt(data))
}

// Arithmetical reports whether arith can read a proposition.
func (p *Prover) Arithmetical(typ *dag.Term) bool {
	if !p.arithmetic || typ.Loose() {
		return false
	}
	typ = p.B.Whnf(typ)
	data, args := typ.Datatype(), typ.Args()
	isTest := func(t *dag.Term) bool {
		g := t.Head().Global
		return t.Kind == dag.App && g != nil && (g.Module.Name == "Std.Nat" || g.Module.Name == "Std.Int")
	}
	switch {
	case typ.Kind == dag.Pi:
		return p.Arithmetical(typ.Parts[0]) && p.Arithmetical(typ.Parts[1])
	case data == nil:
		return false
	case data == core.Eq:
		of := p.B.Whnf(args[0]).Datatype()
		return of != nil && (p.IsNumber(args[0]) || solver.Is(of, "Std.Fin", "Fin") ||
			solver.Is(of, "Std.Bool", "Bool") && (isTest(args[1]) || isTest(args[2])))
	case solver.Is(data, "Std.Logic", "Either") || solver.Is(data, "Std.Logic", "Pair") || solver.Is(data, "Std.Logic", "Iff"):
		return p.Arithmetical(args[2]) && p.Arithmetical(args[3])
	}
	return isArithmetic(data) || solver.Is(data, "Std.Logic", "Empty")
}

// Falsity returns a proposition that has no proof, and needs no import.
func (p *Prover) Falsity() *dag.Term { return p.B.Eq(p.B.Nat, p.B.Zero, p.B.Num(core.Small(1), nil)) }

// Contradiction proves any goal if the hypotheses of arithmetic contradict one another.
func (p *Prover) Contradiction(s *State) dag.Proof {
	if proof := p.byArithmetic(s, p.Falsity()); proof != nil {
		return p.Absurd(dag.Fact{Type: p.Falsity(), Proof: proof})
	}
	return nil
}

// byArithmetic asks arith for a lemma, from the hypotheses of arithmetic to the goal.
func (p *Prover) byArithmetic(s *State, goal *dag.Term) dag.Proof {
	c := Conjecture{Goal: goal}
	for _, h := range s.Facts {
		if h.Usual == nil && p.Arithmetical(h.Type) {
			c.Premises = append(c.Premises, h.Fact)
		}
	}
	if c.Premises == nil && (goal == p.Falsity() || rewrite.IsEmpty(goal)) {
		return nil
	}
	// To arith a stuck elim is an atom, and it could not write one of these.
	var stuck []*dag.Term
	p.Subterms(func(t *dag.Term) {
		if t.HasCase() && (t.Head().Kind == dag.Case || t.Kind == dag.Lam) {
			stuck = append(stuck, t)
		}
	}, c.Parts()...)
	for _, t := range slices.Backward(stuck) {
		c = p.Generalised(c, t)
	}
	statement := p.Statement(c)
	if statement.HasCase() {
		return nil
	}
	lemma, known := p.delegated[statement]
	if !known {
		p.B.Outside(func() {
			if proof, _ := p.Closed(statement).Try(arithmeticSteps, arith.Solve); proof != nil {
				named := p.B.Lemma(dag.Fact{Type: statement, Proof: dag.Ready(proof)})
				lemma = &named
			}
		})
		p.delegated[statement] = lemma
	}
	if lemma == nil {
		return nil
	}
	return p.Use(c, *lemma)
}

// Closed returns a statement without free variables as a goal for another solver, which must run Outside.
func (p *Prover) Closed(statement *dag.Term) *solver.Goal {
	return &solver.Goal{Session: p.Goal.Session, Env: p.Goal.Env, Target: p.B.Value(statement)}
}
