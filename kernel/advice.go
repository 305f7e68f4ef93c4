package kernel

import "delc/internal/core"

// SurveyType lends the typing rules to the elaborator, on its own machine. It asks for
// no seals, and seals nothing: no verdict rests on its answers.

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

// SurveyType says whether t is a type in the context env, and adds the site of each Elim and Fix in it to sites, if that is not nil.
func SurveyType(m *core.Machine, t core.Term, env *core.Env, sites map[core.Term]Site) (err error) {
	c := &checker{m: m, advisory: true, sites: sites}
	defer m.Enter(m.Scope())
	defer c.catch(&err)
	c.sortOf(t, env)
	return nil
}
