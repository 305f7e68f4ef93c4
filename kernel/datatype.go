package kernel

import (
	"delc/internal/core"
	"delc/positivity"
)

// datatypes checks the constructors of a group, whose types are checked.
// It returns the strictly positive parameters of each datatype.
func (c *checker) datatypes(group []*core.Global) map[*core.Global][]bool {
	var cons []positivity.Constructor
	for _, g := range group {
		c.decl, c.con = g, nil
		env, params, level := c.signature(g)
		c.require(!g.Record || g.Indices == 0 && len(g.Cons) == 1 && g.Cons[0] != nil && g.Cons[0].Fields > 0,
			Constructor, "a record has no indices, and one constructor with one field or more")
		for tag, con := range g.Cons {
			c.require(con != nil && con.Data == g && con.Tag == tag && con.Fields >= 0, Malformed, "a constructor is misfiled")
			cons = append(cons, c.constructor(con, env, params, level))
		}
	}
	positive, bad := positivity.Check(c.m, group, cons, Positive)
	if bad != nil {
		c.decl, c.con, c.field = bad.Con.Data, bad.Con, bad.Field
		c.fail(Positivity, string(bad.Reason))
	}
	return positive
}

// signature returns the context of a datatype's parameters, those parameters, and its level.
func (c *checker) signature(g *core.Global) (*core.Env, []core.Value, core.Level) {
	c.require(g.Params >= 0 && g.Indices >= 0, Malformed, "a datatype's arity is negative")
	var env, paramEnv *core.Env
	var params []core.Value
	t := g.Type
	for i := 0; i < g.Params || i-g.Params < g.Indices; i++ {
		pi, ok := t.(*core.Pi)
		c.require(ok, Malformed, "a datatype's arity is misstated")
		var x *core.Var
		env, x = env.Bind(pi.Name, c.m.Eval(pi.Dom, env), nil)
		if i < g.Params {
			paramEnv, params = env, append(params, x)
		} else {
			c.require(pi.Dom != core.Term(core.LevelType), Universe, "an index cannot be a level")
		}
		t = pi.Cod
	}
	sort, ok := t.(*core.Sort)
	c.require(ok, Malformed, "a datatype's type does not end in a Set")
	return paramEnv, params, c.m.Level(c.m.Eval(sort.Level, env))
}

// constructor checks that each field is small enough, and that the result
// is the constructor's own datatype with the parameters unchanged.
func (c *checker) constructor(con *core.Constructor, env *core.Env, params []core.Value, level core.Level) positivity.Constructor {
	m := c.m
	opened := positivity.Constructor{Con: con, Params: params}
	t := con.Type
	c.con = con
	for c.field = 0; c.field < con.Fields; c.field++ {
		pi, ok := t.(*core.Pi)
		c.require(ok, Malformed, "a constructor's arity is misstated")
		// A universe that held a copy of itself would give Girard's paradox.
		c.require(m.Level(c.levelOf(pi.Dom, env)).AtMost(m, level), Universe, "a field is too large for its datatype")
		typ := m.Eval(pi.Dom, env)
		opened.Fields = append(opened.Fields, typ)
		env, _ = m.Bind(env, pi.Name, typ, nil)
		t = pi.Cod
	}
	c.field = -1
	c.levelOf(t, env)
	head, args := core.Spine(m.Force(m.Eval(t, env)))
	c.require(head == core.Value(con.Data), Constructor, "a constructor does not end in its datatype")
	for i, param := range params {
		c.require(m.Conv(args[i], param), Constructor, "a constructor's result changes a parameter")
	}
	opened.Indices = args[len(params):]
	return opened
}
