package kernel_test

import (
	"errors"
	"slices"
	"sync/atomic"
	"testing"

	"delc/internal/core"
	"delc/internal/coretest"
	"delc/internal/strictness"
	"delc/internal/terms"
	"delc/kernel"
)

func build(names *coretest.Names, text string) []*core.Global {
	return names.Group(coretest.Read(text)[0])
}

// accept adds the groups of text, and returns the last declaration.
func accept(t *testing.T, names *coretest.Names, text string) (last *core.Global) {
	t.Helper()
	for _, f := range coretest.Read(text) {
		group := names.Group(f)
		if err := kernel.New(fuel, nil, strictness.New).Add(group); err != nil {
			t.Fatal(err)
		}
		last = group[len(group)-1]
	}
	return last
}

// TestMisstatedFields changes one field of a declaration that is otherwise accepted.
func TestMisstatedFields(t *testing.T) {
	const (
		function = `(rec f (-> Nat Nat) (\ n (elim n Nat [0] [k (f k)])))`
		matching = `(def f (-> Bool Nat) (\ b (elim b Bool [0] [1])))`
		value    = `(def f Bool true)`
		datatype = `(data D 1 (-> [A Set] Nat Set) (a (D A 0)) (b (-> A (D A 1))))`
		record   = `(record R 0 Set (r (-> Nat R)))`
	)
	con := func(g *core.Global) *core.Con { return g.Body.(*core.Con) }
	for name, c := range map[string]struct {
		text, code, reason string
		edit               func(*core.Global)
	}{
		"low arity":         {function, kernel.Malformed, "arity is misstated", func(g *core.Global) { g.Arity = 0 }},
		"high arity":        {function, kernel.Malformed, "arity is misstated", func(g *core.Global) { g.Arity = 2 }},
		"not rec":           {function, kernel.Malformed, "does not say so", func(g *core.Global) { g.Rec = false }},
		"mutual":            {function, kernel.Malformed, "size is misstated", func(g *core.Global) { g.Mutual = true }},
		"unknown kind":      {function, kernel.Malformed, "kind of declaration", func(g *core.Global) { g.Kind = 99 }},
		"undef":             {function, kernel.Malformed, "kind of declaration", func(g *core.Global) { g.Kind = core.Undef }},
		"sealed":            {function, kernel.Malformed, "not new", func(g *core.Global) { g.Seal = true }},
		"width":             {matching, kernel.Malformed, "wrong width", func(g *core.Global) { g.Body.(*core.Lam).Body.(*core.Elim).Width = core.Small(1) }},
		"no constructor":    {value, kernel.Mismatch, "not of the expected", func(g *core.Global) { con(g).Con = nil }},
		"negative tag":      {value, kernel.Mismatch, "not of the expected", func(g *core.Global) { con(g).Con = &core.Constructor{Tag: -1} }},
		"copied":            {value, kernel.Mismatch, "not of the expected", func(g *core.Global) { c := *con(g).Con; con(g).Con = &c }},
		"negative params":   {datatype, kernel.Malformed, "negative", func(g *core.Global) { g.Params, g.Indices = -1, 3 }},
		"negative indices":  {datatype, kernel.Malformed, "negative", func(g *core.Global) { g.Params, g.Indices = 2, -1 }},
		"too many indices":  {datatype, kernel.Malformed, "arity is misstated", func(g *core.Global) { g.Indices = 1 << 62 }},
		"too few indices":   {datatype, kernel.Malformed, "does not end in a Set", func(g *core.Global) { g.Indices = 0 }},
		"nil constructor":   {datatype, kernel.Malformed, "misfiled", func(g *core.Global) { g.Cons[1] = nil }},
		"other's":           {datatype, kernel.Malformed, "misfiled", func(g *core.Global) { g.Cons[1].Data = core.Nat }},
		"wrong tag":         {datatype, kernel.Malformed, "misfiled", func(g *core.Global) { g.Cons[1].Tag = 0 }},
		"negative fields":   {datatype, kernel.Malformed, "misfiled", func(g *core.Global) { g.Cons[0].Fields = -1 }},
		"too many fields":   {datatype, kernel.Malformed, "arity is misstated", func(g *core.Global) { g.Cons[1].Fields = 1 << 62 }},
		"too few fields":    {datatype, kernel.Constructor, "does not end in its", func(g *core.Global) { g.Cons[1].Fields = 0 }},
		"untyped":           {datatype, kernel.Malformed, "missing", func(g *core.Global) { g.Cons[0].Type = nil }},
		"record of nothing": {record, kernel.Constructor, "a record has", func(g *core.Global) { g.Cons[0] = nil }},
	} {
		t.Run(name, func(t *testing.T) {
			names := coretest.Prelude(true)
			accept(t, names, c.text)
			group := build(names, c.text)
			c.edit(group[0])
			if err := refused(kernel.New(fuel, nil, strictness.New).Add(group), c.code, c.reason); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestMalformedGroups(t *testing.T) {
	names := coretest.Prelude(true)
	member := build(names, `(mutual (def f Nat 0) (def g Nat 0))`)[0]
	for reason, groups := range map[string][][]*core.Global{
		"the group is empty":  {nil},
		"missing, or not new": {{nil}, {core.Nat}, {core.Eq}, {core.LevelType}, {names.Globals["add"]}},
		"is repeated":         {{member, member}},
		"size is misstated":   {{member}},
		"a term is missing":   {{{}}},
	} {
		for _, group := range groups {
			if err := refused(kernel.New(fuel, nil, strictness.New).Add(group), kernel.Malformed, reason); err != nil {
				t.Error(err)
			}
		}
	}
}

// TestNilPointers puts a nil pointer of each kind of term in each place of a declaration.
func TestNilPointers(t *testing.T) {
	const text = `(def f (-> [l Level] (Set (lmax l 0)) (Pair Nat Nat) (List Nat)) (\ l A p
	  (let x Nat (suc (. p pair 0)) (cons ((: (fix g (\ n (elim n Nat [x] [k (g k)]))) (-> Nat Nat)) x) nil))))`
	names, k := coretest.Prelude(true), kernel.New(fuel, nil, strictness.New)
	accept(t, names, text)
	for _, missing := range []core.Term{(*core.Global)(nil), (*core.Sort)(nil), (*core.LevelMax)(nil), (*core.Pi)(nil),
		(*core.Lam)(nil), (*core.App)(nil), (*core.Con)(nil), (*core.Num)(nil), (*core.Proj)(nil), (*core.Let)(nil),
		(*core.Ann)(nil), (*core.Fix)(nil), (*core.Elim)(nil), (*core.Hole)(nil)} {
		for i := range places(build(names, text)) {
			group := build(names, text)
			*places(group)[i].term = missing
			if !neverSealed(k, group) {
				t.Errorf("a nil %T in place %d is accepted", missing, i)
			}
		}
	}
}

// neverSealed reports whether adding a group ends in a refusal or a panic, with nothing sealed.
func neverSealed(k *kernel.Checker, group []*core.Global) (ok bool) {
	defer func() { ok = (recover() != nil || ok) && group[0].Seal == nil }()
	return k.Add(group) != nil
}

// place is where a term stands, under so many binders.
type place struct {
	term  *core.Term
	depth int
}

func places(group []*core.Global) (all []place) {
	var visit func(t *core.Term, depth int)
	visit = func(t *core.Term, depth int) {
		if *t != nil {
			all = append(all, place{t, depth})
			core.Children(*t, func(part *core.Term, binders int) { visit(part, depth+binders) })
		}
	}
	for _, g := range group {
		visit(&g.Type, 0)
		visit(&g.Body, 0)
		for _, con := range g.Cons {
			visit(&con.Type, g.Params)
		}
	}
	return all
}

func TestForgedSeals(t *testing.T) {
	names := coretest.Prelude(true)
	for _, seal := range []any{true, names.Globals["add"].Seal} {
		forged := build(names, `(def forged Empty 0)`)[0]
		forged.Seal = seal
		err := kernel.New(fuel, nil, strictness.New).Add(build(names, `(def f Empty forged)`))
		if err := refused(err, kernel.Malformed, "forged has not been checked"); err != nil {
			t.Error(err)
		}
		if kernel.Assumptions(forged) != nil || kernel.Positive(forged) != nil {
			t.Error("a forged seal has facts")
		}
	}
}

// A fault must not pass for a refusal.
func TestOtherPanicsGoOn(t *testing.T) {
	names := coretest.Prelude(true)
	names.Globals["pred"].Body = &core.Lam{Body: &core.Num{N: core.Small(1), Base: &core.Ann{}}}
	group := build(names, `(def f (= Nat (pred 1) 0) (elim 0 Nat [refl] _))`)
	defer func() {
		if recover() != "core: unknown term" || group[0].Seal != nil {
			t.Error("the fault is hidden")
		}
	}()
	_ = kernel.New(fuel, nil, strictness.New).Add(group)
}

// The kernel remembers nothing of a body that it refused.
func TestRefusedDeclarationComesAgain(t *testing.T) {
	names, k := coretest.Prelude(true), kernel.New(fuel, nil, strictness.New)
	group := build(names, `(fast add _ (rec f (-> Nat Nat Nat) (\ m n (elim m Nat [n] [k (suc (add k n))]))))`)
	if err := refused(k.Add(group), kernel.Malformed, "do not hold"); err != nil {
		t.Fatal(err)
	}
	accept(t, names, `(rec twin (-> Nat Nat Nat) (\ m n (elim m Nat [n] [k (suc (add k n))])))`)
	group[0].Fast, group[0].Body = core.Fast{}, names.Term(coretest.Read(`(\ m n (elim m Nat [0] [k 0]))`)[0])
	if err := k.Add(group); err != nil {
		t.Fatal(err)
	}
	err := k.Add(build(names, `(def wrong (-> [m n Nat] (= Nat (f m n) (twin m n))) (\ m n refl))`))
	if err := refused(err, kernel.Mismatch, "index"); err != nil {
		t.Error(err)
	}
}

func globalNames(globals []*core.Global) (names []string) {
	for _, g := range globals {
		names = append(names, g.Name)
	}
	return names
}

func TestAssumptions(t *testing.T) {
	names := coretest.Prelude(true)
	accept(t, names, `(axiom A Set) (axiom a A) (axiom b Nat) (axiom c Nat) (data D 0 Set (d (-> A D)))`)
	failed := build(names, `(axiom failed Nat)`)
	failed[0].Kind = core.Failed
	if err := kernel.New(fuel, nil, strictness.New).Add(failed); err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string][]string{
		`(def f Nat (add 1 1))`:                   nil,
		`(axiom f Nat)`:                           {"f"},
		`(def f Nat (add b (add c b)))`:           {"b", "c"},
		`(def f Nat (let unused _ a 0))`:          {"A", "a"},
		`(def f Set D)`:                           {"A"},
		`(theorem t Nat b) (def f Nat t)`:         {"b"},
		`(def t Nat (undef Nat)) (def f Nat t)`:   {"undef"},
		`(def f Nat failed)`:                      {"failed"},
		`(mutual (def g Nat b) (def f Nat 0))`:    {"b"},
		`(def f Nat (elim 0 Nat [(: b Nat)] _ ))`: {"b"},
	} {
		if got := globalNames(kernel.Assumptions(accept(t, names, text))); !slices.Equal(got, want) {
			t.Errorf("%s rests on %v, want %v", text, got, want)
		}
	}
	if got := globalNames(kernel.Assumptions(names.Globals["undef"])); !slices.Equal(got, []string{"undef"}) {
		t.Errorf("an undef rests on %v", got)
	}
}

func TestRestore(t *testing.T) {
	names := coretest.Prelude(true)
	axiom := accept(t, names, `(axiom a Nat)`)
	kernel.Restore(build(names, `(data Box 2 (-> [A B Set] Set))`)[0], []bool{true, false}, []*core.Global{axiom})
	user := accept(t, names, `(data D 0 Set (d (-> (Box D Nat) D)))`)
	if got := kernel.Assumptions(user); !slices.Equal(got, []*core.Global{axiom}) {
		t.Errorf("D rests on %v", globalNames(got))
	}
	err := kernel.New(fuel, nil, strictness.New).Add(build(names, `(data D 0 Set (d (-> (Box Nat D) D)))`))
	if err := refused(err, kernel.Positivity, "not strictly positive"); err != nil {
		t.Error(err)
	}
}

func TestUses(t *testing.T) {
	names := coretest.Prelude(true)
	for text, want := range map[string][]string{
		`(def f Nat (elim (. (pair true 0) sigma 0) List [(pred 0)] [x xs (pred x)]))`: {"List", "Sigma", "Pair", "Bool", "pred"},
		`(data D 0 Set (d (-> Unit (= Nat 0 0) D)))`:                                   {"Unit", "D"},
		`(fast mul add (def f Nat 0))`:                                                 {"add"},
	} {
		if got := globalNames(terms.Uses(build(names, text)[0])); !slices.Equal(got, want) {
			t.Errorf("%s uses %v, want %v", text, got, want)
		}
	}
}

func TestErrorsSayWhere(t *testing.T) {
	names, k := coretest.Prelude(true), kernel.New(fuel, nil, strictness.New)
	group := build(names, `(data D 0 Set (a D) (b (-> Nat (-> D Nat) D)))`)
	err, _ := errors.AsType[*kernel.Error](k.Add(group))
	if err == nil || err.Con != group[0].Cons[1] || err.Field != 1 || err.Error() != "D: to the left of an arrow" {
		t.Errorf("got %#v", err)
	}
	group = build(names, `(mutual (def f Nat 0) (rec g (-> Nat Nat) (\ n (add f (g n)))))`)
	err, _ = errors.AsType[*kernel.Error](k.Add(group))
	if err == nil || err.Decl != group[1] || err.Call.Callee != "g" || len(err.Call.Arcs) != 1 {
		t.Errorf("got %#v", err)
	}
	if got := k.Add(nil).Error(); got != "the group is empty" {
		t.Errorf("got %q", got)
	}
}

func TestFuelAndStop(t *testing.T) {
	const text = `(def f (= Nat (down 1000) 0) refl)`
	names := coretest.Prelude(true)
	down := accept(t, names, `(rec down (-> Nat Nat) (\ n (elim n Nat [0] [k (down k)])))`)
	k := kernel.New(fuel, nil, strictness.New)
	if err := k.Add(build(names, text)); err != nil {
		t.Fatal(err)
	}
	if err := kernel.New(k.Steps(), nil, strictness.New).Add(build(names, text)); err != nil {
		t.Errorf("with just enough fuel: %v", err)
	}
	if err := refused(kernel.New(k.Steps()-1, nil, strictness.New).Add(build(names, text)), kernel.Limit, "fuel"); err != nil {
		t.Error(err)
	}
	var stop atomic.Bool
	stop.Store(true)
	if err := refused(kernel.New(fuel, &stop, strictness.New).Add(build(names, text)), kernel.Limit, "interrupted"); err != nil {
		t.Error(err)
	}
	counts := map[*core.Global]int64{}
	k.Count(counts)
	if err := k.Add(build(names, text)); err != nil || counts[down] != 1001 {
		t.Errorf("%v, with %d unfoldings", err, counts[down])
	}
}

func TestSurvey(t *testing.T) {
	names, m := coretest.Prelude(true), core.NewMachine(fuel, nil)
	for text, want := range map[string]int{
		`(rec f (-> Nat Nat) (fix g (\ n (elim n Nat [(undef Nat)] [k (f k)]))))`: 2,
		`(def f (-> [b Bool] (: (elim b Bool [Nat] [Nat]) Set) Nat) (\ b x 0))`:   1,
	} {
		g, sites := build(names, text)[0], map[core.Term]kernel.Site{}
		if err := kernel.SurveyType(m, &core.Let{Type: g.Type, Value: g.Body, Body: core.Nat}, nil, sites); err != nil || len(sites) != want {
			t.Errorf("%s: %v, with %d sites", text, err, len(sites))
		}
		if g.Seal != nil || names.Globals["undef"].Seal != nil || m.Frozen != nil {
			t.Errorf("%s: advice has sealed or frozen something", text)
		}
	}
	if err := refused(kernel.SurveyType(m, &core.Num{}, nil, nil), kernel.Mismatch, "a type is expected"); err != nil {
		t.Error(err)
	}
	defer func() {
		if r := recover(); r != core.OutOfFuel {
			t.Errorf("a limit ends advice with %v", r)
		}
	}()
	_ = kernel.SurveyType(core.NewMachine(0, nil), core.Nat, nil, nil)
}
