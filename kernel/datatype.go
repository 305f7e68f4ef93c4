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
		sig := c.signature(g)
		c.require(!g.Record || g.Indices == 0 && len(g.Cons) == 1 && g.Cons[0] != nil && g.Cons[0].Fields > 0,
			Constructor, "a record has no indices, and one constructor with one field or more")
		for tag, con := range g.Cons {
			c.require(con != nil && con.Data == g && con.Tag == tag && con.Fields >= 0, Malformed, "a constructor is misfiled")
			cons = append(cons, c.constructor(con, sig))
		}
	}
	positive, bad := positivity.Check(c.m, group, cons, Positive)
	if bad != nil {
		c.decl, c.con, c.field = bad.Con.Data, bad.Con, bad.Field
		c.fail(Positivity, string(bad.Reason))
	}
	return positive
}

// signature is the type of a datatype, opened with variables.
type signature struct {
	env                *core.Env // the context of the parameters
	params, indexTypes []core.Value
	level              core.Level
}

func (c *checker) signature(g *core.Global) (sig signature) {
	c.require(g.Params >= 0 && g.Indices >= 0, Malformed, "a datatype's arity is negative")
	var env *core.Env
	t := g.Type
	for i := 0; i < g.Params || i-g.Params < g.Indices; i++ {
		pi, ok := t.(*core.Pi)
		c.require(ok, Malformed, "a datatype's arity is misstated")
		var x *core.Var
		env, x = env.Bind(pi.Name, c.m.Eval(pi.Dom, env), nil)
		if i < g.Params {
			sig.env, sig.params = env, append(sig.params, x)
		} else {
			c.require(pi.Dom != core.Term(core.LevelType), Universe, "an index cannot be a level")
			sig.indexTypes = append(sig.indexTypes, x.Type)
		}
		t = pi.Cod
	}
	sort, ok := t.(*core.Sort)
	c.require(ok, Malformed, "a datatype's type does not end in a Set")
	sig.level = c.m.Level(c.m.Eval(sort.Level, env))
	return sig
}

// constructor checks that each field is small enough, and that the result
// is the constructor's own datatype with the parameters unchanged.
func (c *checker) constructor(con *core.Constructor, sig signature) positivity.Constructor {
	m, env, params := c.m, sig.env, sig.params
	opened := positivity.Constructor{Con: con, Params: params, IndexTypes: sig.indexTypes}
	t := con.Type
	c.con = con
	for c.field = 0; c.field < con.Fields; c.field++ {
		pi, ok := t.(*core.Pi)
		c.require(ok, Malformed, "a constructor's arity is misstated")
		// A universe that held a copy of itself would give Girard's paradox.
		c.require(m.Level(c.levelOf(pi.Dom, env)).AtMost(m, sig.level), Universe, "a field is too large for its datatype")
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
