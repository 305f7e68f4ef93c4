package derive

import (
	"slices"

	"delc/elab/internal/solver"
	"delc/internal/core"
)

// varying reports, for each parameter of data, whether its recursion changes it, or one that its type mentions.
func varying(g *solver.Goal, data *core.Global) []bool {
	varies := make([]bool, data.Params)
	if data.Params == 0 || data == core.Eq {
		return varies
	}
	g, vars := g.To(g.M.Eval(data.Type, nil)).Intros()
	var own []core.Value
	for _, x := range vars[:data.Params] {
		own = append(own, x)
	}
	// Another datatype may lead back to this one by its arguments, or by its fields if the two are mutual.
	seen := map[*core.Global]bool{data: true, core.Eq: true, core.Nat: true}
	var visit func(g *solver.Goal, typ core.Value)
	fields := func(g *solver.Goal, data *core.Global, params []core.Value) {
		for _, con := range data.Cons {
			inner, fields := g.To(g.M.Under(con.Type, nil, params...)).Intros()
			for _, x := range fields {
				visit(inner, x.Type)
			}
		}
	}
	visit = func(g *solver.Goal, typ core.Value) {
		if _, family := g.M.Force(typ).(*core.Closure); family {
			typ = core.Apply(typ, core.Fresh("_"))
		}
		other, args := g.Datatype(typ)
		if other == nil || other == core.Eq {
			return
		}
		for i, arg := range args[:other.Params] {
			if other == data && !g.Alike(arg, own[i]) {
				varies[i] = true
			}
			visit(g, arg)
		}
		if !seen[other] {
			seen[other] = true
			fields(g, other, args[:other.Params])
		}
	}
	fields(g, data, own)
	for i, x := range vars[:data.Params] {
		for _, y := range g.Variables(x.Type) {
			if j := slices.Index(vars, y); j >= 0 && varies[j] {
				varies[i] = true
			}
		}
	}
	return varies
}

// serves reports whether f can compare values of its datatype at these arguments.
func (f function) serves(g *solver.Goal, args []core.Value) bool {
	for i, param := range f.params {
		if !f.varies[i] && !g.Alike(param, args[i]) {
			return false
		}
	}
	return true
}

// isType reports whether the parameter of f that follows these is a type.
func (f function) isType(g *solver.Goal, before []core.Value) bool {
	_, x := g.To(g.Instantiate(g.M.Eval(f.data.Type, nil), before...)).Intro()
	_, sort := g.M.Force(x.Type).(*core.SortVal)
	return sort
}

// parameters binds a variable for each parameter that varies, with a test if it is a type. The others come from args.
func (d *deriver) parameters(g *solver.Goal, f function, args []core.Value) (_ *solver.Goal, vars []*core.Var, params []core.Value) {
	params = slices.Clone(args[:f.data.Params])
	for i := range params {
		if !f.varies[i] {
			continue
		}
		var x *core.Var
		g, x = g.To(g.Instantiate(g.M.Eval(f.data.Type, nil), params[:i]...)).Intro()
		params[i], vars = x, append(vars, x)
		if f.isType(g, params[:i]) {
			g, x = g.Bind("test", d.testType(g, x), nil)
			vars = append(vars, x)
		}
	}
	return g, vars, params
}

// testType returns (x y : typ) -> Dec (x = y).
func (d *deriver) testType(g *solver.Goal, typ core.Value) core.Value {
	inner, x := g.Bind("x", typ, nil)
	inner, y := inner.Bind("y", typ, nil)
	return value(g, &solver.Pi{Vars: []*core.Var{x, y}, Body: d.decision(inner, solver.Equal(typ, x, y))})
}

// use applies fun, which is f, to two values of its datatype at args.
func (d *deriver) use(g *solver.Goal, f function, fun solver.Proof, args []core.Value, x, y core.Value) solver.Proof {
	var leading []solver.Proof
	for i, arg := range args[:f.data.Params] {
		if !f.varies[i] {
			continue
		}
		if leading = append(leading, arg); f.isType(g, args[:i]) {
			inner, a := g.Bind("x", arg, nil)
			inner, b := inner.Bind("y", arg, nil)
			leading = append(leading, solver.Lambda([]*core.Var{a, b}, d.compared(inner, arg, a, b)))
		}
	}
	for _, index := range args[f.data.Params:] {
		leading = append(leading, index)
	}
	return solver.Apply(fun, append(leading, x, y)...)
}
