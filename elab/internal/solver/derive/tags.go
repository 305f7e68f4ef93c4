package derive

import (
	"slices"

	"delc/elab/internal/solver"
	"delc/internal/core"
)

// byTags decides x = y in a size linear in the constructors, with three local functions of that size:
//
//	tag y       the number of y's constructor
//	Step P k    (fields of the k-th constructor) -> P (that constructor, applied)
//	apply P y   Step P (tag y) -> P y
//
// It matches on x alone. Where x has the k-th constructor and tag y = k, a Step P k gives P y, for P y = Dec (x = y).
// P must make sense at any indices, so there it compares the values together with their indices. A proof that two
// of those are equal cannot be matched if the indices are computed, so an indexed datatype has two more functions:
//
//	Fields k    the tuples of fields of the k-th constructor
//	encode y    (tag y, the fields of y)
func (d *deriver) byTags(g *solver.Goal, f function, x, y *core.Var) solver.Proof {
	equation := solver.Equal(x.Type, x, y)
	natEq, subst := g.Std("Std.Nat", "eq_dec"), g.Std("Std.Eq", "subst")
	if natEq == nil || subst == nil {
		return d.fail(g, equation, "its lemmas are not imported")
	}
	t := &tagging{deriver: d, function: f}
	inner := t.define(g, equation)
	if d.failure != nil {
		return nil
	}
	_, args := g.Datatype(x.Type)
	indices := args[f.data.Params:]
	tagOfY := core.Apply(t.tag, append(slices.Clip(indices), y)...)
	body := d.cases(inner, x, equation, func(g *solver.Goal, left solver.Case, k int) solver.Proof {
		sameTag := solver.Equal(core.Nat, solver.Nat(k), tagOfY)
		return d.depending(g, equation, core.Apply(natEq, solver.Nat(k), tagOfY), sameTag, func(g *solver.Goal, p *core.Var) solver.Proof {
			withIndices := func(v core.Value, typ core.Value) core.Value {
				return solver.Equal(t.total, t.packed(g, x, x.Type), t.packed(g, v, typ))
			}
			_, vars, other := t.any(g)
			motive := solver.Lambda(vars, d.decision(g, withIndices(other, other.Type)))
			inside, fields, right, rightType := t.constructed(g, k)
			if len(indices) > 0 {
				d.open[len(d.open)-1].encoded = t.encoded(inside)
			}
			step := solver.Lambda(fields, d.fields(inside, withIndices(right, rightType), left.Fields, fields))
			d.open[len(d.open)-1].encoded = nil
			moved := solver.Apply(subst, solver.Nat(0), t.level, core.Nat, solver.Apply(t.step, motive), solver.Nat(k), tagOfY, p, step)
			decision := call(solver.Apply(t.apply, motive), indices, y, moved)
			if len(indices) == 0 {
				return decision
			}
			return d.depending(g, equation, decision, withIndices(y, y.Type), func(g *solver.Goal, p *core.Var) solver.Proof {
				return d.cases(g, p, equation, func(*solver.Goal, solver.Case, int) solver.Proof { return solver.Make(d.dec, "yes", solver.Refl()) })
			})
		})
	})
	for _, let := range slices.Backward(t.lets) {
		let.Body, body = body, let
	}
	return body
}

// tagging is the local functions of byTags.
type tagging struct {
	*deriver
	function
	tag, step, apply *core.Var
	tuples, encode   *core.Var
	lets             []*solver.Let
	total, level     core.Value // the type of values with their indices, and its level
}

// any binds indices and a value at them, which is also the last of vars.
func (t *tagging) any(g *solver.Goal) (_ *solver.Goal, vars []*core.Var, y *core.Var) {
	g, vars, typ := indexed(g, t.data, t.params)
	g, y = g.Bind("y", typ, nil)
	return g, append(vars, y), y
}

// constructed binds the fields of the k-th constructor, and returns the value that they make, with its type.
func (t *tagging) constructed(g *solver.Goal, k int) (_ *solver.Goal, fields []*core.Var, v, typ core.Value) {
	made := &core.ConVal{Con: t.data.Cons[k]}
	g, fields = g.To(g.M.Under(made.Con.Type, nil, t.params...)).Intros()
	for _, x := range fields {
		made.Fields = append(made.Fields, x)
	}
	return g, fields, made, g.Target
}

// packed returns the tuple of v's indices and v.
func (t *tagging) packed(g *solver.Goal, v, typ core.Value) core.Value {
	_, args := g.Datatype(typ)
	for _, index := range slices.Backward(args[t.data.Params:]) {
		v = &core.ConVal{Con: g.Std("Std.Logic", "Sigma").Cons[0], Fields: []core.Value{index, v}}
	}
	return v
}

// define binds the three functions.
func (t *tagging) define(g *solver.Goal, equation core.Value) *solver.Goal {
	_, vars, y := t.any(g)
	var total solver.Proof = y.Type
	t.level = g.LevelOf(y.Type)
	for _, index := range slices.Backward(vars[:len(vars)-1]) {
		level := g.LevelOf(index.Type)
		total = solver.Apply(g.Std("Std.Logic", "Sigma"), level, t.level, index.Type, solver.Lambda([]*core.Var{index}, total))
		t.level = core.Max(level, t.level)
	}
	t.total = value(g, total)
	sort := &core.SortVal{Level: t.level}
	family := value(g, &solver.Pi{Vars: vars, Body: sort})
	let := func(name string, vars []*core.Var, result, body solver.Proof) (x *core.Var) {
		if t.failure == nil {
			body = solver.Lambda(vars, body)
			g, x = g.Bind(name, value(g, &solver.Pi{Vars: vars, Body: result}), nil)
			t.lets = append(t.lets, &solver.Let{Var: x, Value: body})
		}
		return x
	}

	inner, vars, y := t.any(g)
	t.tag = let("tag", vars, core.Nat, t.cases(inner, y, equation, func(_ *solver.Goal, _ solver.Case, k int) solver.Proof { return solver.Nat(k) }))

	inner, motive := g.Bind("P", family, nil)
	inner, number := inner.Bind("k", core.Nat, nil)
	t.step = let("Step", []*core.Var{motive, number}, sort, t.chain(inner, number, func(fields []*core.Var, v, typ core.Value) solver.Proof {
		_, args := g.Datatype(typ)
		return &solver.Pi{Vars: fields, Body: core.Apply(motive, append(slices.Clone(args[t.data.Params:]), v)...)}
	}))
	if t.failure != nil {
		return g
	}

	if t.data.Indices > 0 {
		sigma := g.Std("Std.Logic", "Sigma")
		inner, number = g.Bind("k", core.Nat, nil)
		// Each tuple ends in the value with its indices, which puts them all at one level.
		t.tuples = let("Fields", []*core.Var{number}, sort, t.chain(inner, number, func(fields []*core.Var, _, _ core.Value) solver.Proof {
			var tuple solver.Proof = t.total
			for _, x := range slices.Backward(fields) {
				tuple = solver.Apply(sigma, g.LevelOf(x.Type), t.level, x.Type, solver.Lambda([]*core.Var{x}, tuple))
			}
			return tuple
		}))
		inner, vars, y = t.any(g)
		t.encode = let("encode", vars, t.codes(g), t.cases(inner, y, equation, func(g *solver.Goal, c solver.Case, k int) solver.Proof {
			var tuple solver.Proof = t.packed(g, y, y.Type)
			for _, x := range slices.Backward(c.Fields) {
				tuple = &solver.Con{Con: sigma.Cons[0], Fields: []solver.Proof{x, tuple}}
			}
			return &solver.Con{Con: sigma.Cons[0], Fields: []solver.Proof{solver.Nat(k), tuple}}
		}))
	}

	inner, motive = g.Bind("P", family, nil)
	inner, vars, y = t.any(inner)
	var at []core.Value
	for _, x := range vars {
		at = append(at, x)
	}
	inner, step := inner.Bind("step", core.Apply(t.step, motive, core.Apply(t.tag, at...)), nil)
	t.apply = let("apply", slices.Concat([]*core.Var{motive}, vars, []*core.Var{step}), core.Apply(motive, at...),
		t.cases(inner, y, equation, func(_ *solver.Goal, c solver.Case, _ int) solver.Proof {
			return call(step, c.Pattern.(*core.ConVal).Fields)
		}))
	return g
}

// codes returns the type of what encode gives.
func (t *tagging) codes(g *solver.Goal) core.Value {
	return core.Apply(g.Std("Std.Logic", "Sigma"), solver.Nat(0), t.level, core.Nat, t.tuples)
}

// encoded returns the function that applies encode to both sides of an equation between values with their indices.
func (t *tagging) encoded(g *solver.Goal) func(core.Value, *core.Var) solver.Proof {
	return func(equation core.Value, p *core.Var) solver.Proof {
		pair := g.Std("Std.Logic", "Sigma").Cons[0]
		whole := &core.Var{Name: "t", Type: t.total, Depth: -1}
		var parts []solver.Proof
		var rest solver.Proof = whole
		for range t.data.Indices {
			parts, rest = append(parts, &solver.Proj{Of: rest, Con: pair}), &solver.Proj{Of: rest, Con: pair, Field: 1}
		}
		encode := solver.Lambda([]*core.Var{whole}, solver.Apply(t.encode, append(parts, rest)...))
		_, left, right, _ := g.Equation(equation)
		return solver.Apply(g.Std("Std.Eq", "cong"), t.level, t.level, t.total, t.codes(g), encode, left, right, p)
	}
}

// chain returns a type for each constructor, by its number: a chain of elims, whose last branch takes all numbers that are left.
func (t *tagging) chain(g *solver.Goal, number *core.Var, each func(fields []*core.Var, v, typ core.Value) solver.Proof) (chain solver.Proof) {
	slot := &chain
	for k := range t.data.Cons {
		_, fields, v, typ := t.constructed(g, k)
		step := each(fields, v, typ)
		if k == len(t.data.Cons)-1 {
			*slot = step
			break
		}
		less := &core.Var{Name: "k", Type: core.Nat, Depth: -1}
		elim := &solver.Elim{Scrut: number, Data: core.Nat, Plain: true, Branches: []solver.Branch{{Body: step}, {Fields: []*core.Var{less}}}}
		*slot, slot, number = elim, &elim.Branches[1].Body, less
	}
	return chain
}
