//go:build external

package agda

import (
	"maps"
	"slices"
)

// The generator has a small first-order model of both languages. It only steers generation
// towards valid programs: the verdicts come from the two checkers.

type form uint8

const (
	variable    form = iota
	constructor      // fully applied, without parameters
	call             // a function, fully applied
	family           // a datatype with its parameters and indices, Set, or = with a type and two sides
	arrow            // args[0] -> args[1]
	constant         // the function that always gives args[0]
	apply            // args[0] applied to args[1]
)

type term struct {
	form form
	name string
	args []*term
}

func node(f form, name string, args ...*term) *term { return &term{f, name, args} }

func (t *term) equal(u *term) bool {
	return t.form == u.form && t.name == u.name && slices.EqualFunc(t.args, u.args, (*term).equal)
}

func (t *term) mentions(name string) bool {
	return t.name == name || slices.ContainsFunc(t.args, func(a *term) bool { return a.mentions(name) })
}

// holds reports whether part is t, or lies in it through constructors only.
func (t *term) holds(part *term) bool {
	return t.equal(part) || t.form == constructor && slices.ContainsFunc(t.args, func(a *term) bool { return a.holds(part) })
}

type binder struct {
	name string
	typ  *term
}

// A signature is the type of a constructor or a function.
type signature struct {
	name   string
	params []binder
	result *term
}

type datatype struct {
	name         string
	parameter    bool // it has the parameter A : Set
	indices      []binder
	large        bool // it lives in Set 1
	constructors []signature
}

type function struct {
	signature
	body     *tree
	flat     bool  // DeL has one elim with nested patterns, not nested elims
	fallback *term // the body of a last branch that fits anything
}

// A tree is a leaf, or a split on a variable.
type tree struct {
	leaf     *term
	known    substitution // what the splits above a leaf have learnt
	gaps     []gap        // the constructors that are left out, though they may be possible
	on       string
	stuck    bool // some constructor can be neither matched nor ruled out, and no variable in scope is empty
	patterns []*term
	branches []*tree
}

// A gap is a missing branch.
type gap struct {
	emptyField bool // one of its pattern variables has no possible constructor
	emptyOther bool // some other variable in scope has none
	onSplit    bool // see emptyOnSplit
}

// A program is groups of datatypes, groups of functions, and equations that claim to hold by computation.
type program struct {
	datatypes [][]*datatype
	functions [][]*function
	claims    []*term
	numerals  bool // DeL has 2, not suc (suc zero)
}

type substitution map[string]*term

func (s substitution) with(name string, t *term) substitution {
	wider := substitution{name: t}
	maps.Copy(wider, s)
	return wider
}

// once replaces the variables of t, and leaves alone those of what it puts in.
func (s substitution) once(t *term) *term {
	if u := s[t.name]; t.form == variable && u != nil {
		return u
	}
	return t.mapped(s.once)
}

// fully replaces variables until none that s knows is left.
func (s substitution) fully(t *term) *term {
	if u := s[t.name]; t.form == variable && u != nil {
		return s.fully(u)
	}
	return t.mapped(s.fully)
}

func (t *term) mapped(f func(*term) *term) *term {
	u := node(t.form, t.name)
	for _, a := range t.args {
		u.args = append(u.args, f(a))
	}
	return u
}

// An evaluator computes terms as far as its fuel goes.
type evaluator struct {
	functions map[string]*function
	fuel      int
}

func (e *evaluator) normal(t *term) *term {
	if e.fuel--; e.fuel < 0 {
		return t
	}
	t = t.mapped(e.normal)
	if t.form == apply && t.args[0].form == constant {
		return t.args[0].args[0]
	}
	f := e.functions[t.name]
	if f == nil || f.body == nil {
		return t
	}
	env := substitution{}
	for i, p := range f.params {
		env[p.name] = t.args[i]
	}
	at := f.body
	for at.leaf == nil {
		value := env[at.on]
		i := slices.IndexFunc(at.patterns, func(p *term) bool { return p.name == value.name })
		if i < 0 {
			return t
		}
		for j, field := range at.patterns[i].args {
			env[field.name] = value.args[j]
		}
		at = at.branches[i]
	}
	return e.normal(env.once(at.leaf))
}

type outcome uint8

const (
	solved outcome = iota
	stuck
	impossible
)

// unify extends s so that the two lists are equal.
func (g *generator) unify(s substitution, as, bs []*term) (substitution, outcome) {
	worst := solved
	for i := range as {
		a, b := g.normal(s, as[i]), g.normal(s, bs[i])
		if b.form == variable {
			a, b = b, a
		}
		got := stuck
		switch {
		case a.equal(b):
			got = solved
		case a.form == variable && !b.mentions(a.name):
			s, got = s.with(a.name, b), solved
		case a.form == variable && b.holds(a), a.form == constructor && b.form == constructor && a.name != b.name:
			got = impossible
		case a.form == constructor && b.form == constructor:
			s, got = g.unify(s, a.args, b.args)
		}
		worst = max(worst, got)
	}
	return s, worst
}

// match solves the variables of pattern so that it is t. It passes over calls, which the caller compares later.
func match(s substitution, pattern, t *term) bool {
	switch {
	case pattern.form == variable && s[pattern.name] == nil:
		s[pattern.name] = t
		return true
	case pattern.form == variable || pattern.form == call:
		return true
	}
	return pattern.name == t.name && slices.EqualFunc(pattern.args, t.args, func(p, u *term) bool { return match(s, p, u) })
}

// emptyOnSplit reports whether splitting some variable would leave only cases with an empty field.
func (g *generator) emptyOnSplit(s scope) bool {
	defer func(names int) { g.names = names }(g.names)
	return slices.ContainsFunc(s.vars, func(v binder) bool {
		constructors, ok := g.constructors(g.normal(s.known, v.typ))
		return ok && !slices.ContainsFunc(constructors, func(c signature) bool {
			inner, _, got := g.enter(s, v, c)
			return got != impossible && !slices.ContainsFunc(inner.vars[len(s.vars):], func(field binder) bool { return g.isEmpty(inner, field) })
		})
	})
}
