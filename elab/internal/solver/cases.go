package solver

import (
	"delc/internal/core"
	"delc/unify"
)

// Case is the goal in the branch for one constructor.
type Case struct {
	*Goal  // with the fields as further variables; nil if the constructor is impossible
	Branch // without its Body; the machine must Enter its Scope to work on the Goal
	// Pattern is the constructor applied to the fields.
	Pattern core.Value
}

// Cases returns the branches of an elim on a value of the type typ, by the kernel's own rule.
// It returns a nil datatype if typ is none, or if an equation between indices is stuck.
// The machine stays in its scope.
func (g *Goal) Cases(v, typ core.Value) (*core.Global, []Case) {
	s := unify.Scrutinee{Env: g.Env, Value: v}
	if s.Data, s.Args = g.Datatype(typ); s.Data == nil {
		return nil, nil
	}
	if s.Data == core.Nat {
		s.Width = core.Small(1)
	}
	outer := g.M.Scope()
	cases := make([]Case, len(s.Data.Cons))
	for tag := range cases {
		match := s.Match(g.M, tag, nil)
		scope := g.M.Scope()
		g.M.Enter(outer)
		switch match.Outcome {
		case unify.Stuck:
			return nil, nil
		case unify.Solved:
			c := Case{Branch: Branch{Scope: scope}, Pattern: match.Pattern}
			facts := make([]Fact, len(match.Fields))
			for i, field := range match.Fields {
				x := field.(*core.Var)
				c.Fields, facts[i] = append(c.Fields, x), Fact{Proof: x, Type: x.Type}
			}
			c.Goal = g.With(facts...)
			c.Env = match.Env
			cases[tag] = c
		}
	}
	return s.Data, cases
}
