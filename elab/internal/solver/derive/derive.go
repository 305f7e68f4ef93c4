// Package derive is the solver behind `by derive`: it writes the function that decides equality on a datatype.
//
// For a few constructors the function matches on both values. For more, that would be quadratic, and where an index
// is computed it would be stuck; so it compares their numbers and matches only once (tags.go). A field is compared by
// a recursive call, by an instance, or by a function derived on the spot, which is how nested and mutual datatypes pass
// the termination check. A parameter that the recursion changes is an argument of the function (parameters.go).
package derive

import (
	"slices"

	"delc/elab/internal/solver"
	"delc/internal/core"
)

const (
	classes = "Std.Decidable.Class"
	// fewConstructors is the most for which every pair gets a branch.
	fewConstructors = 6
	// deepest bounds the nesting of derived functions.
	deepest = 64
)

// deriver holds the state of one run.
type deriver struct {
	dec     *core.Global
	open    []function // those being written, outermost first
	failure *solver.Failure
	stuckIn *core.Var // the function in which a match was stuck, if that is the failure
}

// function decides equality on data applied to params. It takes the parameters that vary, a test for each of those
// that is a type, the indices, and then the two values.
type function struct {
	data   *core.Global
	params []core.Value
	varies []bool // by parameter
	self   *core.Var
	// encoded, if not nil, turns a proof of an equation between values with their indices into one that can be matched.
	encoded func(equation core.Value, p *core.Var) solver.Proof
}

// Solve proves DecidableEq T, or Dec (x = y) under any binders.
func Solve(goal *solver.Goal) (solver.Proof, *solver.Failure) {
	g, vars := goal.Intros()
	d := &deriver{dec: g.Std("Std.Logic", "Dec")}
	var proof solver.Proof
	switch data, args := g.Datatype(g.Target); {
	case data != nil && solver.Is(data, classes, "DecidableEq"):
		inner, x := g.Bind("x", args[1], nil)
		inner, y := inner.Bind("y", args[1], nil)
		proof = &solver.Con{Con: data.Cons[0], Fields: []solver.Proof{&solver.Lam{Vars: []*core.Var{x, y}, Body: d.derived(inner, args[1], x, y)}}}
	case data != nil && data == d.dec:
		if typ, x, y, ok := g.Equation(args[1]); ok {
			proof = d.derived(g, typ, x, y)
			break
		}
		fallthrough
	default:
		return nil, g.Fail("the goal is neither `DecidableEq T` nor `Dec (x = y)`")
	}
	if d.failure != nil {
		return nil, d.failure
	}
	return solver.Lambda(vars, proof), nil
}

// fail notes the first failure, which is to decide an equation.
func (d *deriver) fail(g *solver.Goal, equation core.Value, reason string, hints ...string) solver.Proof {
	if d.failure == nil {
		d.failure = g.Fail(reason)
		d.failure.Left, d.failure.Hints = nil, hints
		_, args := g.Datatype(equation)
		d.failure.Culprit = args[0]
	}
	return nil
}

// decision returns the type Dec equation.
func (d *deriver) decision(g *solver.Goal, equation core.Value) core.Value {
	return core.Apply(d.dec, g.LevelOf(equation), equation)
}

// compared returns a decision of x = y for two fields, whose type the kernel can infer.
func (d *deriver) compared(g *solver.Goal, typ, x, y core.Value) solver.Proof {
	data, args := g.Datatype(typ)
	for _, f := range d.open {
		if f.data == data && f.serves(g, args) {
			return d.use(g, f, f.self, args, x, y)
		}
	}
	for _, f := range slices.Backward(g.Facts) {
		if pi, ok := g.M.Force(f.Type).(*core.PiVal); ok && data == nil && g.Alike(pi, d.testType(g, typ)) {
			return solver.Apply(f.Proof, x, y)
		}
	}
	recursive := core.Occurrence{M: g.M, Wanted: func(v core.Value) bool { return len(d.open) > 0 && v == core.Value(d.open[0].data) }}
	if class := g.Global(classes, "DecidableEq"); class != nil && data != core.Nat && !recursive.In(typ) {
		if instance := g.Instance(g.Env, core.Apply(class, g.LevelOf(typ), typ)); instance != nil {
			test := core.Apply(&core.Field{Of: instance, Con: class.Cons[0]}, x, y)
			return &solver.Ann{Proof: test, Type: d.decision(g, solver.Equal(typ, x, y))}
		}
	}
	return d.derived(g, typ, x, y)
}

func call(f solver.Proof, indices []core.Value, more ...solver.Proof) solver.Proof {
	var args []solver.Proof
	for _, index := range indices {
		args = append(args, index)
	}
	return solver.Apply(f, append(args, more...)...)
}

// indexed binds a variable for each index of a datatype, and returns the type at those.
func indexed(g *solver.Goal, data *core.Global, params []core.Value) (_ *solver.Goal, indices []*core.Var, typ core.Value) {
	args := slices.Clone(params)
	if data == core.Eq { // the one datatype without a Type
		g, index := g.Bind("y", params[0], nil)
		return g, []*core.Var{index}, core.Apply(data, append(args, index)...)
	}
	g, indices = g.To(g.Instantiate(g.M.Eval(data.Type, nil), params...)).Intros()
	for _, index := range indices {
		args = append(args, index)
	}
	return g, indices, core.Apply(data, args...)
}

// derived returns a decision of x = y by a new function.
func (d *deriver) derived(g *solver.Goal, typ, x, y core.Value) solver.Proof {
	equation := solver.Equal(typ, x, y)
	data, args := g.Datatype(typ)
	switch {
	case d.failure != nil:
		return nil
	case data == core.Nat && g.Std("Std.Nat", "eq_dec") != nil:
		return core.Apply(g.Std("Std.Nat", "eq_dec"), x, y)
	case data == nil || data == core.Nat:
		return d.fail(g, equation, "it meets a type that is no datatype and has no instance of `DecidableEq`",
			"for a parameter `A`, add the argument `{_ : DecidableEq A}`; equality of functions and of types is not decidable")
	case len(d.open) == deepest:
		return d.fail(g, equation, "the datatypes are nested too deeply", "derive an instance for one of the inner types first")
	}
	f := function{data: data, varies: varying(g, data)}
	over := func(g *solver.Goal) (_ *solver.Goal, vars []*core.Var, equation core.Value) {
		g, vars, f.params = d.parameters(g, f, args)
		g, indices, typ := indexed(g, data, f.params)
		g, a := g.Bind("x", typ, nil)
		g, b := g.Bind("y", typ, nil)
		return g, append(append(vars, indices...), a, b), solver.Equal(typ, a, b)
	}
	inner, vars, general := over(g)
	signature := &solver.Pi{Vars: vars, Body: d.decision(inner, general)}
	inner, f.self = g.Bind("decide", value(g, signature), nil)
	inner.Facts = g.Facts // only compared may call it
	inner, vars, _ = over(inner)
	d.open = append(d.open, f)
	a, b := vars[len(vars)-2], vars[len(vars)-1]
	var body solver.Proof
	if len(data.Cons) <= fewConstructors {
		body = d.byPairs(inner, a, b)
	}
	if len(data.Cons) > fewConstructors || d.stuckIn == f.self {
		d.failure, d.stuckIn = nil, nil
		body = d.byTags(inner, f, a, b)
	}
	d.open = d.open[:len(d.open)-1]
	return d.use(g, f, &solver.Ann{Proof: &solver.Fix{Self: f.self, Body: solver.Lambda(vars, body)}, Type: signature}, args, x, y)
}

// byPairs decides x = y with a branch for every two constructors.
func (d *deriver) byPairs(g *solver.Goal, x, y *core.Var) solver.Proof {
	equation := solver.Equal(x.Type, x, y)
	return d.cases(g, x, equation, func(g *solver.Goal, left solver.Case, _ int) solver.Proof {
		return d.cases(g, y, equation, func(g *solver.Goal, right solver.Case, _ int) solver.Proof {
			if left.Pattern.(*core.ConVal).Con != right.Pattern.(*core.ConVal).Con {
				return d.refuted(g, equation, nil)
			}
			return d.fields(g, equation, left.Fields, right.Fields)
		})
	})
}

// value returns what a proof stands for, in the context of g.
func value(g *solver.Goal, p solver.Proof) core.Value { return g.M.Eval(g.Term(p), g.Env) }

// cases matches on x, on the way to deciding an equation.
func (d *deriver) cases(g *solver.Goal, x *core.Var, equation core.Value, body func(g *solver.Goal, c solver.Case, tag int) solver.Proof) solver.Proof {
	data, cases := g.Cases(x, x.Type)
	if data == nil {
		if d.failure == nil {
			d.stuckIn = d.open[len(d.open)-1].self
		}
		return d.fail(g, equation, "matching is stuck on an index")
	}
	elim, outer := &solver.Elim{Scrut: x, Data: data}, g.M.Scope()
	for tag, c := range cases {
		if c.Goal != nil && d.failure == nil {
			g.M.Enter(c.Scope)
			c.Body = body(c.Goal, c, tag)
			g.M.Enter(outer)
		}
		elim.Branches = append(elim.Branches, c.Branch)
	}
	return elim
}

// refuted returns the answer no to an equation. Where that holds, so does the one that denial refutes.
func (d *deriver) refuted(g *solver.Goal, equation core.Value, denial *core.Var) solver.Proof {
	g, p := g.Bind("p", equation, nil)
	var absurd solver.Proof
	if encoded := d.open[len(d.open)-1].encoded; encoded != nil {
		absurd = &solver.Elim{Scrut: encoded(equation, p), Data: core.Eq, Branches: []solver.Branch{{Body: solver.Apply(denial, solver.Refl())}}}
	} else {
		absurd = d.cases(g, p, equation, func(*solver.Goal, solver.Case, int) solver.Proof { return solver.Apply(denial, solver.Refl()) })
	}
	return solver.Make(d.dec, "no", &solver.Lam{Vars: []*core.Var{p}, Body: absurd})
}

// depending decides an equation by a decision of one that follows from it. holds goes on where that part holds.
func (d *deriver) depending(g *solver.Goal, equation core.Value, decision solver.Proof, part core.Value,
	holds func(g *solver.Goal, p *core.Var) solver.Proof) solver.Proof {
	yes, p := g.Bind("p", part, nil)
	no, q := g.Bind("q", core.Apply(g.Std("Std.Logic", "Not"), g.LevelOf(part), part), nil)
	return &solver.Elim{Scrut: decision, Data: d.dec, Plain: true, Branches: []solver.Branch{
		{Fields: []*core.Var{p}, Body: holds(yes, p)},
		{Fields: []*core.Var{q}, Body: d.refuted(no, equation, q)},
	}}
}

// fields decides an equation between two values of one constructor. Once two fields are equal they are made the
// same, so that the types of the later ones are too.
func (d *deriver) fields(g *solver.Goal, equation core.Value, xs, ys []*core.Var) solver.Proof {
	for len(xs) > 0 && g.Alike(xs[0], ys[0]) {
		xs, ys = xs[1:], ys[1:]
	}
	if len(xs) == 0 {
		return solver.Make(d.dec, "yes", solver.Refl())
	}
	x, y := xs[0], ys[0]
	return d.depending(g, equation, d.compared(g, x.Type, x, y), solver.Equal(x.Type, x, y), func(g *solver.Goal, p *core.Var) solver.Proof {
		return d.cases(g, p, equation, func(g *solver.Goal, _ solver.Case, _ int) solver.Proof { return d.fields(g, equation, xs[1:], ys[1:]) })
	})
}
