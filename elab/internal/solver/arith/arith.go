// Package arith is the solver behind `by arith`: linear arithmetic over Nat and Int.
//
// It reads the hypotheses and the negated goal as constraints on integers (claim.go), adds what the library
// says about each atom such as a - b (atoms.go), and asks package omega for a refutation. Only then does
// it build a term (write.go), in which the kernel reads the same constraints and follows the refutation.
package arith

import (
	"math/big"
	"slices"

	"delc/elab/internal/solver"
	"delc/elab/internal/solver/omega"
	"delc/elab/internal/solver/polynomial"
	"delc/internal/core"
)

const (
	logic   = "Std.Logic"
	natural = "Std.Nat"
	integer = "Std.Int"
	boolean = "Std.Bool"

	// largestProduct bounds the work of multiplying out one product; a larger one is an atom.
	largestProduct = 10_000
	// deepestField bounds how far into nested records hypotheses are looked for.
	deepestField = 8
)

// problem is one goal, read as constraints.
type problem struct {
	*solver.Goal
	z     *polynomial.Integers
	facts []fact
	// either is a disjunction among the hypotheses that is no claim as a whole, or nil.
	either *solver.Fact

	monomials []polynomial.Monomial // by the number of the variable that stands for each
	variables map[polynomial.Monomial]omega.Var
	described int // how many atoms have had their facts added
}

// fact is a proved claim.
type fact struct {
	proof   solver.Proof
	claim   *claim
	formula *omega.Formula
}

// Solve proves a goal of linear arithmetic, or any goal whose arithmetic hypotheses contradict one another.
func Solve(g *solver.Goal) (solver.Proof, *solver.Failure) {
	z := polynomial.NewIntegers(g.Session)
	if z == nil {
		return nil, g.Fail("its lemmas are not imported")
	}
	z.Keep, z.Largest = isOperation, largestProduct
	p := &problem{Goal: g, z: z, variables: map[polynomial.Monomial]omega.Var{}}
	var vars []*core.Var
	for inner, x := g.Intro(); inner != nil; inner, x = inner.Intro() {
		p.Goal, vars = inner, append(vars, x)
	}
	target := p.claim(p.Target)
	if target == nil {
		if proof, failure := p.byParts(); proof != nil {
			return solver.Lambda(vars, proof), nil
		} else if failure != nil {
			return nil, failure
		}
	}
	proof, failure := p.prove(target)
	if failure != nil && p.either != nil {
		proof = p.byCases(*p.either)
	}
	if proof == nil {
		return nil, failure
	}
	return solver.Lambda(vars, proof), nil
}

// byCases proves the target from each side of a disjunction, or returns nil.
func (p *problem) byCases(either solver.Fact) solver.Proof {
	rest := *p.Goal
	rest.Facts = nil
	for _, f := range p.Facts {
		rest.Facts = append(rest.Facts, p.without(f, either.Proof.(core.Value))...)
	}
	data, args := p.Datatype(either.Type)
	elim := &solver.Elim{Scrut: either.Proof, Data: data, Plain: true}
	for _, side := range args[2:] {
		inner, h := rest.Bind("h", side, nil)
		proof, _ := Solve(inner)
		if proof == nil {
			return nil
		}
		elim.Branches = append(elim.Branches, solver.Branch{Fields: []*core.Var{h}, Body: proof})
	}
	return elim
}

// without returns what is left of a fact if part, which may be a field inside it, is taken out.
func (p *problem) without(f solver.Fact, part core.Value) []solver.Fact {
	if f.Proof == solver.Proof(part) {
		return nil
	}
	field, ok := part.(*core.Field)
	if !ok {
		return []solver.Fact{f}
	}
	others := p.without(f, field.Of)
	if len(others) == 1 && others[0].Proof == f.Proof {
		return others
	}
	_, args := p.Datatype(p.TypeOf(field.Of))
	for i := range field.Con.Fields {
		if i != field.Field {
			others = append(others, solver.Fact{Proof: &core.Field{Of: field.Of, Con: field.Con, Field: i}, Type: p.M.FieldType(field.Of, field.Con, args, i)})
		}
	}
	return others
}

// unless proves a disjunction with a claim on one side, by proving the other side where the claim fails; or returns nil.
func (p *problem) unless(data *core.Global, sides []core.Value, side int) solver.Proof {
	prop := sides[side]
	if p.claim(prop) == nil {
		return nil
	}
	level := p.LevelOf(prop)
	denial := core.Apply(p.Std(logic, "Not"), level, prop)
	inner, fails := p.To(sides[1-side]).Bind("h", denial, nil)
	other, _ := Solve(inner)
	if other == nil {
		return nil
	}
	middle := core.Apply(data, level, level, prop, denial)
	decided, _ := Solve(p.To(middle))
	if decided == nil {
		return nil
	}
	_, holds := p.Bind("h", prop, nil)
	return &solver.Elim{Scrut: &solver.Ann{Proof: decided, Type: middle}, Data: data, Plain: true, Branches: []solver.Branch{
		{Fields: []*core.Var{holds}, Body: &solver.Con{Con: data.Cons[side], Fields: []solver.Proof{holds}}},
		{Fields: []*core.Var{fails}, Body: &solver.Con{Con: data.Cons[1-side], Fields: []solver.Proof{other}}},
	}}
}

// byParts proves a connective that is no claim as a whole, since it has a quantifier or something foreign inside.
// It returns nothing at all if only a contradiction is left to hope for.
func (p *problem) byParts() (solver.Proof, *solver.Failure) {
	data, args := p.Datatype(p.Target)
	switch {
	case data == nil:
	case solver.Is(data, logic, "Either"):
		for side, con := range data.Cons {
			if proof, _ := Solve(p.To(args[2+side])); proof != nil {
				return &solver.Con{Con: con, Fields: []solver.Proof{proof}}, nil
			}
			if proof := p.unless(data, args[2:], side); proof != nil {
				return proof, nil
			}
		}
	case solver.Is(data, logic, "Pair") || solver.Is(data, logic, "Iff"):
		both := &solver.Con{Con: data.Cons[0]}
		for i := range 2 {
			proof, failure := Solve(p.To(p.M.FieldType(core.Fresh("_"), both.Con, args, i)))
			if failure != nil {
				return nil, failure
			}
			both.Fields = append(both.Fields, proof)
		}
		return both, nil
	}
	return nil, nil
}

// prove proves the target, which is this claim; or, without one, from a contradiction.
func (p *problem) prove(target *claim) (solver.Proof, *solver.Failure) {
	goal := target
	if goal == nil {
		goal = p.claim(p.Std(logic, "Empty"))
	}
	denial := p.formula(goal).Not()
	for _, f := range p.Facts {
		p.hypothesis(f, deepestField)
	}
	p.describe()
	var formulas []*omega.Formula
	for _, f := range slices.Backward(p.facts) {
		formulas = append(formulas, f.formula)
	}
	refuted, model := omega.Decide(append(formulas, denial), p.Spend)
	if refuted == nil {
		return nil, p.failure(target != nil, model)
	}
	proof := p.write(goal, denial, refuted)
	if target == nil {
		return &solver.Elim{Scrut: proof, Data: p.Std(logic, "Empty"), Plain: true}, nil
	}
	return p.computing(proof), nil
}

// hypothesis adds a fact if it is a claim, or else the fields of it that are, if it is a record.
func (p *problem) hypothesis(f solver.Fact, depth int) {
	data, args := p.Datatype(f.Type)
	if data != nil && (data == core.Nat || data == p.z.Int) {
		return
	}
	if c := p.claim(f.Type); c != nil {
		p.add(f.Proof, c)
		return
	}
	record, isValue := f.Proof.(core.Value)
	if data != nil && isValue && solver.Is(data, "Std.Fin", "Fin") {
		p.z.Read(p.z.Pos(core.Apply(p.Std("Std.Fin", "to_nat"), args[0], record))) // describe bounds the atom
	}
	if data != nil && isValue && solver.Is(data, logic, "Either") && p.either == nil {
		p.either = &f
	}
	if data == nil || !data.Record || !isValue || depth == 0 {
		return
	}
	con := data.Cons[0]
	for i := range con.Fields {
		field := &core.Field{Of: record, Con: con, Field: i}
		p.hypothesis(solver.Fact{Proof: field, Type: p.M.FieldType(record, con, args, i)}, depth-1)
	}
}

func (p *problem) add(proof solver.Proof, c *claim) {
	p.facts = append(p.facts, fact{proof, c, p.formula(c)})
}

// computing wraps a proof about natural numbers, so that programs that match on it still compute.
func (p *problem) computing(proof solver.Proof) solver.Proof {
	switch data, args := p.Datatype(p.Target); {
	case data == core.Eq && p.M.Force(args[0]) == core.Value(core.Nat):
		return solver.Apply(p.lemma("computed_eq"), args[1], args[2], proof)
	case data != nil && solver.Is(data, natural, "<="):
		return solver.Apply(p.lemma("computed_le"), args[0], args[1], proof)
	}
	return proof
}

// failure offers the values that the model gives to variables as a counterexample, to be checked by computing.
func (p *problem) failure(isClaim bool, model omega.Model) *solver.Failure {
	failure := p.Fail("the goal does not follow from the hypotheses by linear arithmetic")
	if !isClaim {
		failure.Reason = "the goal is not one of arithmetic, and the hypotheses do not contradict one another"
	}
	failure.Guesses = map[*core.Var]core.Value{}
	for v, m := range p.monomials {
		atoms := m.Atoms()
		a := p.z.Atoms[atoms[0]]
		value := new(big.Int)
		if known := model[omega.Var(v)]; known != nil {
			value = known
		}
		switch x, variable := a.Form.(*core.Var); {
		case len(atoms) > 1:
			failure.Atoms = append(failure.Atoms, p.productOf(m))
		case variable && a.Nat != nil:
			failure.Guesses[x] = core.Numeral(core.FromBig(value))
		case variable:
			failure.Guesses[x] = p.z.Number(value)
		case p.specification(a) != nil:
		case solver.Is(a.Head, polynomial.ArithModule, "bit"):
			failure.Atoms = append(failure.Atoms, a.Args[0])
		case a.Nat != nil:
			failure.Atoms = append(failure.Atoms, a.Nat)
		default:
			failure.Atoms = append(failure.Atoms, a.Value)
		}
	}
	return failure
}

// lemma returns a declaration of Std.Internal.Arith.
func (p *problem) lemma(name string) *core.Global { return p.Std(polynomial.ArithModule, name) }
