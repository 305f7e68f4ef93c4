package ending_test

import (
	"testing"

	"delc/elab/internal/elabtest"
	"delc/elab/internal/meta/ending"
	"delc/internal/core"
)

func TestEndings(t *testing.T) {
	r := elabtest.Check(t, `
		record Box : Set 1 := box { A : Set }
		record Outer : Set 1 := outer { inner : Box }
		let True (b : Bool) : Set := if b then Unit else Empty
		let False (b : Bool) : Set := True (if b then false else true)
		let Either (b : Bool) : Set := if b then Unit else Bool
		let Listed (b : Bool) : Set := if b then Unit else List Nat
		let Maybe (b : Bool) : Set := if b then Unit else Nat -> Nat
		let Same (A : Set) : Set := A
		let Hidden (b : Bool) : Set := Same ({n : Nat} -> Nat)
		let Carrier (b : Box) : Set := b.A
		let Deep (o : Outer) : Set := Carrier o.inner
		let Built (b : Bool) : Set := Carrier (box (Nat -> Nat))
		let Local (b : Bool) : Set := let F := Nat -> Nat in F
		let rec Count (n : Nat) : Set := elim n { 0 := Unit ; suc k := Count k }
		let rec Grow (n : Nat) (A : Set) : Set := elim n { 0 := A ; suc k := Grow k (Nat -> A) }`)
	if len(r.Diagnostics) > 0 {
		t.Fatal(r.Diagnostics)
	}
	m, table := core.NewMachine(1_000_000, nil), &ending.Table{}
	call := func(name string, arg core.Value) core.Value {
		g := r.Scope.Lookup(name)[0].Global
		return core.Apply(g, []core.Value{arg, core.Fresh("")}[:g.Arity]...)
	}
	for name, want := range map[string]struct{ noFunction, oneValue bool }{
		"True": {true, true}, "False": {true, true}, "Count": {true, true},
		"Either": {true, false}, "Listed": {true, false}, "Same": {true, false}, "Carrier": {true, false}, "Deep": {true, false},
		"Maybe": {}, "Hidden": {}, "Built": {}, "Local": {}, "Grow": {},
	} {
		typ := call(name, core.Fresh(""))
		if none, _ := table.NoFunction(m, typ); none != want.noFunction || (table.OnlyValue(m, typ) != nil) != want.oneValue {
			t.Errorf("%s: no function is %v, and the only value %v; want %+v", name, none, table.OnlyValue(m, typ), want)
		}
	}
	function := m.Eval(&core.Pi{Dom: core.Nat, Cod: core.Nat}, nil)
	boxed := &core.ConVal{Con: r.Scope.Lookup("Box")[0].Global.Cons[0], Fields: []core.Value{function}}
	for name, arg := range map[string]core.Value{"Same": function, "Carrier": boxed} {
		if none, _ := table.NoFunction(m, call(name, arg)); none {
			t.Errorf("%s of a function type is taken for no function type", name)
		}
	}
}
