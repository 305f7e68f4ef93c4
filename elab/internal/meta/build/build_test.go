package build_test

import (
	"testing"

	"delc/elab/internal/elabtest"
	"delc/elab/internal/meta/build"
	"delc/internal/core"
)

func TestBindersNeedNoCounting(t *testing.T) {
	p := elabtest.In(t, "(f : Nat -> Nat) (q : Pair Nat Bool)")
	b, f, typ := build.On(p.State), build.Var(p.Var("f")), p.Value("Nat -> Nat")
	pair := p.Scope.Lookup("pair")[0].Constructor()
	outer := p.Check(p.Context, p.Parse("f 7"), core.Nat)
	term := b.Lam("x", core.Nat, func(x *core.Var) build.Expr {
		return b.Let("y", core.Nat, build.App(f, build.Var(x)), func(y *core.Var) build.Expr {
			plus := b.Value(p.Value("(+)"))
			return build.App(plus, build.App(plus, build.Var(y), build.Field(build.Var(p.Var("q")), pair, 0)), b.Term(p.Context, outer))
		})
	})(p.Context)
	if !p.M.Conv(p.M.Eval(term, p.Context.Env), p.Value(`\(x : Nat). f x + q.fst + f 7`)) {
		t.Errorf("got %s", p.Text(p.M.Eval(term, p.Context.Env)))
	}
	if err := p.Accepts(term, typ); err != nil {
		t.Error(err)
	}
}

func TestElimLeavesOutImpossibleBranches(t *testing.T) {
	p := elabtest.In(t, "(n : Nat) (xs : Vec Bool (suc n))")
	var met []string
	truth := p.Value("Bool")
	head := build.On(p.State).Elim(p.Var("xs"), truth, func(con *core.Constructor, fields []*core.Var) build.Expr {
		met = append(met, con.Name)
		return build.Var(fields[1])
	})(p.Context)
	if len(met) != 1 || met[0] != "cons" {
		t.Errorf("branches were asked for %v", met)
	}
	if err := p.Accepts(head, truth); err != nil {
		t.Error(err)
	}
}

func TestFixRecurses(t *testing.T) {
	p := elabtest.In(t, "")
	b, typ, suc := build.On(p.State), p.Value("Nat -> Nat"), core.Nat.Cons[1]
	double := b.Fix("double", typ, func(self *core.Var) build.Expr {
		return b.Lam("n", core.Nat, func(n *core.Var) build.Expr {
			return b.Elim(n, core.Nat, func(con *core.Constructor, fields []*core.Var) build.Expr {
				if con != suc {
					return build.Con(con)
				}
				return build.Con(suc, build.Con(suc, build.App(build.Var(self), build.Var(fields[0]))))
			})
		})
	})(p.Context)
	if err := p.Accepts(double, typ); err != nil {
		t.Fatal(err)
	}
	if got := core.Apply(p.M.Eval(double, p.Context.Env), p.Value("4")); !p.M.Conv(got, p.Value("8")) {
		t.Errorf("double 4 is %s", p.Text(got))
	}
}
