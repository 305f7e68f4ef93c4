package arith

import (
	"cmp"
	"math/big"
	"slices"

	"delc/elab/internal/solver"
	"delc/elab/internal/solver/omega"
	"delc/elab/internal/solver/polynomial"
	"delc/internal/core"
)

// claim is a proposition that has been read. It mirrors Claim of Std.Internal.Linear.
type claim struct {
	form string     // the constructor, or one of the functions that stand for several
	prop core.Value // the proposition

	sides [2]core.Value // of an equation or an inequality
	x, y  *polynomial.Node
	a, b  *claim
	proof solver.Proof // that prop and a's are equivalent
}

// claim reads a proposition, or returns nil if it is not one of arithmetic.
func (p *problem) claim(prop core.Value) (c *claim) {
	p.M.Tick()
	if p.M.Descend() {
		c = core.OnNewStack(func() *claim { return p.read(prop) })
	} else {
		c = p.read(prop)
	}
	if p.M.Ascend(); c != nil {
		c.prop = prop
	}
	return c
}

func (p *problem) read(prop core.Value) *claim {
	if pi, ok := p.M.Force(prop).(*core.PiVal); ok {
		if slices.Contains(p.M.Free(pi.Pi.Cod), 0) {
			return nil
		}
		from, to := p.M.Eval(pi.Pi.Dom, pi.Env), p.M.Under(pi.Pi.Cod, pi.Env, core.Fresh("_"))
		if pi.Pi.Implicit {
			return p.equivalent("implicit_iff", from, to)
		}
		return p.connective("implication", from, to)
	}
	data, args := p.Datatype(prop)
	if data == nil {
		return nil
	}
	if data == core.Eq {
		return p.equation(args[0], args[1], args[2])
	}
	switch data.Module.Name + "." + data.Name {
	case "Std.Nat.<=":
		return p.relation("nat_le", args[0], args[1], p.z.Pos)
	case "Std.Int.<=":
		return p.relation("ordered", args[0], args[1], nil)
	case "Std.Int.<":
		return p.equivalent("int_lt_iff", args...)
	case "Std.Nat.Divides":
		return p.equivalent("divides_iff", args...)
	case "Std.Int.Divides":
		return p.equivalent("int_divides_iff", args...)
	case "Std.Logic.Empty":
		return &claim{form: "falsity"}
	case "Std.Logic.Unit":
		return p.equivalent("unit_iff")
	case "Std.Logic.Pair":
		return p.connective("conjunction", args[2], args[3])
	case "Std.Logic.Either":
		return p.connective("disjunction", args[2], args[3])
	case "Std.Logic.Iff":
		return p.equivalent("iff_iff", args[2], args[3])
	}
	return nil
}

func (p *problem) connective(form string, left, right core.Value) *claim {
	c := &claim{form: form, a: p.claim(left)}
	if c.a != nil {
		c.b = p.claim(right)
	}
	if c.b == nil {
		return nil
	}
	return c
}

func (p *problem) relation(form string, left, right core.Value, lift func(core.Value) core.Value) *claim {
	c := &claim{form: form, sides: [2]core.Value{left, right}}
	if lift != nil {
		left, right = lift(left), lift(right)
	}
	c.x, c.y = p.z.Read(left), p.z.Read(right)
	return c
}

// equivalent reads the right side of a lemma Iff P Q in place of its left.
func (p *problem) equivalent(lemma string, args ...core.Value) *claim {
	law := p.Use(p.lemma(lemma), args...)
	_, sides := p.Datatype(law.Type)
	if other := p.claim(sides[3]); other != nil {
		return &claim{form: "equivalent", a: other, proof: law.Proof}
	}
	return nil
}

func (p *problem) equation(typ, left, right core.Value) *claim {
	switch data, args := p.Datatype(typ); {
	case data == nil:
	case data == core.Nat:
		return p.relation("nat_eq", left, right, p.z.Pos)
	case data == p.z.Int:
		return p.relation("int_eq", left, right, nil)
	case solver.Is(data, "Std.Fin", "Fin"):
		return p.equivalent("fin_eq_iff", args[0], left, right)
	case solver.Is(data, boolean, "Bool"):
		con, isKnown := p.M.Force(right).(*core.ConVal)
		switch {
		case !isKnown:
			return p.equivalent("bool_eq_iff", left, right)
		case con.Con.Name == "false":
			return p.equivalent("false_iff", left)
		}
		return p.test(left)
	}
	return nil
}

// test reads the claim that a Bool is true.
func (p *problem) test(v core.Value) *claim {
	for e := p.M.Open(v); ; {
		head, args := p.Folded(e)
		if g, ok := head.(*core.Global); ok {
			switch g.Module.Name + "." + g.Name {
			case "Std.Nat.==":
				return p.equivalent("nat_eq_test", args...)
			case "Std.Nat.<=?":
				return p.equivalent("nat_le_test", args...)
			case "Std.Int.==":
				return p.equivalent("int_eq_test", args...)
			case "Std.Int.<=?":
				return p.equivalent("int_le_test", args...)
			case "Std.Int.<?":
				return p.equivalent("int_lt_test", args...)
			case "Std.Bool.not":
				return p.equivalent("not_iff", args...)
			case "Std.Bool.&&":
				return p.equivalent("and_iff", args...)
			case "Std.Bool.||":
				return p.equivalent("or_iff", args...)
			}
		}
		if parts := p.conditional(e, p.Std(boolean, "Bool")); parts != nil {
			return p.equivalent("if_iff", parts...)
		}
		next := p.M.Open(p.M.Step(e))
		if next == e {
			return p.equivalent("bit_iff", e)
		}
		e = next
	}
}

// conditional returns c, x and y if v is stuck as `if c then x else y` of the type typ, or else nil.
func (p *problem) conditional(v, typ core.Value) []core.Value {
	const glance = 1000 // v has been computed before, unless that takes long
	isStuck := false
	if p.M.Within(glance, func() { isStuck = p.M.Step(v) == v }); !isStuck {
		return nil
	}
	stuck, ok := p.M.Expand(v).(*core.Case)
	if !ok || !solver.Is(stuck.Elim.Data, boolean, "Bool") {
		return nil
	}
	parts := []core.Value{stuck.Scrut}
	for _, branch := range slices.Backward(stuck.Elim.Branches) {
		if branch.Body == nil {
			return nil
		}
		value := p.M.Eval(branch.Body, stuck.Env)
		if !p.Checks(value, typ) {
			return nil
		}
		parts = append(parts, value)
	}
	return parts
}

// formula mirrors the function form of Std.Internal.Linear.
func (p *problem) formula(c *claim) *omega.Formula {
	switch c.form {
	case "ordered", "nat_le":
		return p.atMost(c.x, c.y)
	case "int_eq", "nat_eq":
		return &omega.Formula{Kind: omega.Both, A: p.atMost(c.x, c.y), B: p.atMost(c.y, c.x)}
	case "falsity":
		return &omega.Formula{Linear: omega.Linear{Const: big.NewInt(-1)}}
	case "conjunction":
		return &omega.Formula{Kind: omega.Both, A: p.formula(c.a), B: p.formula(c.b)}
	case "disjunction":
		return &omega.Formula{Kind: omega.OneOf, A: p.formula(c.a), B: p.formula(c.b)}
	case "implication":
		return &omega.Formula{Kind: omega.OneOf, A: p.formula(c.a).Not(), B: p.formula(c.b)}
	}
	return p.formula(c.a)
}

// atMost returns x <= y, with a variable for each monomial.
func (p *problem) atMost(x, y *polynomial.Node) *omega.Formula {
	gap := y.Poly.Minus(x.Poly)
	l := omega.Linear{Const: new(big.Int)}
	for _, m := range gap.Monomials() {
		if m == "" {
			l.Const = gap[m]
			continue
		}
		if _, known := p.variables[m]; !known {
			p.variables[m], p.monomials = omega.Var(len(p.monomials)), append(p.monomials, m)
		}
		l.Terms = append(l.Terms, omega.Term{Var: p.variables[m], Coef: gap[m]})
	}
	slices.SortFunc(l.Terms, func(a, b omega.Term) int { return cmp.Compare(a.Var, b.Var) })
	return &omega.Formula{Linear: l}
}
