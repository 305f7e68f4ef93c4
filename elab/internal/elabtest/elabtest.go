// Package elabtest sets the scene for the tests of the elaborator's packages: a checked module, or a
// place in one with variables in scope. Its interface is Check and In.
package elabtest

import (
	"testing"

	"delc/elab"
	"delc/elab/internal/meta"
	"delc/elab/internal/term"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/kernel"
)

// Prelude is what every module here starts with.
const Prelude = `
infixl 60 +
infixl 70 *
infixr 55 ::
data Empty : Set {}
data Unit : Set { tt : Unit }
data Bool : Set { false : Bool ; true : Bool }
data List (A : Set) : Set { [] : List A ; (::) : A -> List A -> List A }
data Vec (A : Set) : Nat -> Set { nil : Vec A 0 ; cons : {n : Nat} -> A -> Vec A n -> Vec A (suc n) }
record Pair (A B : Set) : Set := pair { fst : A ; snd : B }
let rec (+) (m n : Nat) : Nat := elim m { 0 := n ; suc k := suc (k + n) }
let rec (*) (m n : Nat) : Nat := elim m { 0 := 0 ; suc k := n + k * n }
`

// Check checks the Prelude and then text, with an index.
func Check(t testing.TB, text string) *elab.Result {
	t.Helper()
	file, ds := syntax.Parse(Prelude + text)
	if diag.HasErrors(ds) {
		t.Fatalf("%s does not parse: %s", text, ds[0].Message)
	}
	return elab.Check(file, elab.Config{Module: core.Module{Name: "Test"}, Index: true})
}

// Place is an elaborator at the start of a careful attempt, with some variables in scope.
type Place struct {
	*term.Elaborator
	Context meta.Context
	t       testing.TB
}

// In returns a Place with the Prelude and these binders in scope.
func In(t testing.TB, binders string) Place {
	t.Helper()
	r := Check(t, "let here "+binders+" : Nat := ?")
	if len(r.Diagnostics) != 1 {
		t.Fatalf("the binders %s give %v", binders, r.Diagnostics)
	}
	goal := r.Index.Goals[0]
	e := term.Resume(goal.State, goal.Scope)
	e.Index = r.Index // which keeps the variables from being recycled
	e.Begin([]syntax.Decl{&syntax.Def{}}, false)
	return Place{e, goal.Unknown.Context(), t}
}

// Parse parses an expression.
func (p Place) Parse(text string) syntax.Expr {
	p.t.Helper()
	x, ds := syntax.ParseExpr(text)
	if diag.HasErrors(ds) {
		p.t.Fatalf("%s does not parse: %s", text, ds[0].Message)
	}
	return x
}

// Value elaborates an expression, and returns its value. Its blanks stay unsolved.
func (p Place) Value(text string) core.Value {
	p.t.Helper()
	t, _ := p.Infer(p.Context, p.Parse(text))
	if p.ApplyDefaults(meta.LastTier); p.Failed {
		p.t.Fatalf("%s gives %v", text, p.Diagnostics)
	}
	return p.M.Eval(t, p.Context.Env)
}

// Var returns a variable by its name.
func (p Place) Var(name string) *core.Var { return p.Context.Lookup(name).Var }

// Blank returns a new unknown of the given type.
func (p Place) Blank(typ string) *meta.Unknown {
	return p.NewUnknown(p.Context, meta.Blank, "", meta.Span{}, p.Value(typ))
}

// Text prints a value.
func (p Place) Text(v core.Value) string { return p.Show(p.Context, v) }

// Accepts finishes t, and returns the kernel's answer to whether it has the type typ.
func (p Place) Accepts(t core.Term, typ core.Value) error {
	p.t.Helper()
	var probe core.Term = &core.Let{Type: p.Later(p.Context, typ), Value: t, Body: core.Nat}
	if !p.Settle() {
		p.t.Fatalf("the term is not finished: %v", p.Diagnostics)
	}
	return kernel.SurveyType(p.M, p.Zonk(probe, p.Context.Env.Len()), p.Context.Env, nil)
}
