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
// P must make sense at any indices, so there it compares the values together with their indices.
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
			step := solver.Lambda(fields, d.fields(inside, withIndices(right, rightType), left.Fields, fields))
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
	t.step = let("Step", []*core.Var{motive, number}, sort, t.steps(inner, motive, number))
	if t.failure != nil {
		return g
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

// steps returns the body of Step: a chain of elims on the number, whose last branch takes all that are left.
func (t *tagging) steps(g *solver.Goal, motive, number *core.Var) (chain solver.Proof) {
	slot := &chain
	for k := range t.data.Cons {
		_, fields, v, typ := t.constructed(g, k)
		_, args := g.Datatype(typ)
		step := &solver.Pi{Vars: fields, Body: core.Apply(motive, append(slices.Clone(args[t.data.Params:]), v)...)}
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
