// Package positivity checks that a group of datatypes is strictly positive.
// It is part of the trusted base, and not a supported interface.
package positivity

import (
	"slices"

	"delc/internal/core"
)

// Constructor is a well-typed constructor, opened with variables for its parameters and fields.
type Constructor struct {
	Con     *core.Constructor
	Params  []core.Value // each a *core.Var
	Fields  []core.Value // the types of the fields
	Indices []core.Value // those of its result
	// IndexTypes are the types of its datatype's indices, over the same Params.
	IndexTypes []core.Value
}

// Reason says what is wrong with an occurrence.
type Reason string

// The reasons.
const (
	LeftOfArrow Reason = "to the left of an arrow"
	InOwnArgs   Reason = "in an argument of a datatype being declared"
	InOtherArgs Reason = "in an argument of a datatype that is not strictly positive in it"
	InStuckType Reason = "in a type that does not compute to a datatype or a function type"
	InIndex     Reason = "in an index of the constructor's result"
	InRecord    Reason = "in a field of a record, which cannot be recursive"
)

// Violation is a forbidden occurrence of the group. Field is negative for the constructor's result.
type Violation struct {
	Con    *core.Constructor
	Field  int
	Reason Reason
}

// Check returns, for each datatype of the group, which of its parameters are strictly positive.
// earlier gives the same for any other datatype.
func Check(m *core.Machine, group []*core.Global, cons []Constructor,
	earlier func(*core.Global) []bool) (map[*core.Global][]bool, *Violation) {
	positive := make(map[*core.Global][]bool, len(group))
	for _, g := range group {
		positive[g] = slices.Repeat([]bool{true}, g.Params)
	}
	c := checker{earlier: earlier}
	c.target = core.Occurrence{M: m, Wanted: func(v core.Value) bool {
		g, ok := v.(*core.Global)
		return ok && positive[g] != nil
	}}
	for _, con := range cons {
		if v := c.constructor(con, con.Con.Data.Record); v != nil {
			return nil, v
		}
	}

	// Parameters are taken to be positive until shown not to be, since recursion may vary them.
	c.earlier = func(g *core.Global) []bool {
		if own := positive[g]; own != nil {
			return own
		}
		return earlier(g)
	}
	for changed := true; changed; {
		changed = false
		for _, con := range cons {
			for i, param := range con.Params {
				c.target = core.Occurrence{M: m, Wanted: func(v core.Value) bool { return v == param }}
				if own := positive[con.Con.Data]; own[i] && c.constructor(con, false) != nil {
					own[i], changed = false, true
				}
			}
		}
	}
	return positive, nil
}

// checker looks at the occurrences of a target: the group, or one parameter.
type checker struct {
	target  core.Occurrence
	earlier func(*core.Global) []bool
}

func (c *checker) constructor(con Constructor, record bool) *Violation {
	for i, field := range con.Fields {
		reason := c.positive(field)
		if record && c.target.In(field) {
			reason = InRecord
		}
		if reason != "" {
			return &Violation{con.Con, i, reason}
		}
	}
	// An index stands for an equation at its type, and an equation at A -> B speaks of every A.
	negative := func(typ core.Value) bool { return c.positive(typ) != "" }
	if c.target.InAny(con.Indices) || slices.ContainsFunc(con.IndexTypes, negative) {
		return &Violation{con.Con, -1, InIndex}
	}
	return nil
}

// positive checks a type, or a family of types; it returns "" if all is well.
// It keeps a list of the parts still to check, since a type may compute to any depth.
func (c *checker) positive(typ core.Value) Reason {
	m := c.target.M
	for todo := []core.Value{typ}; len(todo) > 0; {
		v := m.Open(todo[len(todo)-1])
		todo = todo[:len(todo)-1]
		if _, isPi := v.(*core.PiVal); !isPi && !c.target.In(v) {
			continue
		}
		v = m.Force(v)
		head, args := core.Spine(v)
		g, _ := head.(*core.Global)
		switch pi, isPi := v.(*core.PiVal); {
		case isPi:
			if c.target.In(m.Eval(pi.Pi.Dom, pi.Env)) {
				return LeftOfArrow
			}
			todo = append(todo, m.Under(pi.Pi.Cod, pi.Env, core.Fresh("")))
		case m.IsFunction(v):
			todo = append(todo, core.Apply(v, core.Fresh("")))
		case c.target.Wanted(head):
			if c.target.InAny(args) {
				return InOwnArgs
			}
		case g == nil || g.Kind != core.Datatype:
			return InStuckType
		default:
			params := c.earlier(g)
			for i, arg := range args {
				if i < len(params) && params[i] {
					todo = append(todo, arg)
				} else if c.target.In(arg) {
					return InOtherArgs
				}
			}
		}
	}
	return ""
}
