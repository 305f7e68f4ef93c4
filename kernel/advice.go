package kernel

import "delc/internal/core"

// The functions here lend the typing rules to the elaborator, on its own machine. They ask for
// no seals, and seal nothing: no verdict rests on their answers.

// Site is where an Elim or a Fix stands: its context, what is known there, and its type.
type Site struct {
	Env   *core.Env
	Scope *core.Scope
	Type  core.Value
}

func (c *checker) survey(t core.Term, typ core.Value, env *core.Env) {
	if c.sites != nil {
		c.sites[t] = Site{env, c.m.Scope(), typ}
	}
}

// Survey adds the site of each Elim and Fix in g to sites.
func Survey(m *core.Machine, g *core.Global, sites map[core.Term]Site) (err error) {
	c := &checker{m: m, decl: g, advisory: true, sites: sites}
	defer m.Enter(m.Scope())
	defer c.catch(&err)
	m.Enter(nil)
	c.sortOf(g.Type, nil)
	if g.Body != nil {
		c.check(g.Body, m.Eval(g.Type, nil), nil, false)
	}
	if g.Kind == core.Datatype {
		env := c.signature(g).env
		for _, con := range g.Cons {
			c.sortOf(con.Type, env)
		}
	}
	return nil
}

// SurveyType says whether t is a type in the context env, and adds its sites as Survey does.
func SurveyType(m *core.Machine, t core.Term, env *core.Env, sites map[core.Term]Site) (err error) {
	c := &checker{m: m, advisory: true, sites: sites}
	defer m.Enter(m.Scope())
	defer c.catch(&err)
	c.sortOf(t, env)
	return nil
}
