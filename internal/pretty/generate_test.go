package pretty_test

import (
	"fmt"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

// simple is a type that terms are generated at: a template, and the types that fill it.
type simple struct {
	form  string
	parts []simple
}

func (s simple) String() string {
	parts := make([]any, len(s.parts))
	for i, part := range s.parts {
		parts[i] = part
	}
	return "(" + fmt.Sprintf(s.form, parts...) + ")"
}

var (
	nat     = simple{form: "Nat"}
	boolean = simple{form: "Bool"}
	set     = simple{form: "Set"}
	point   = simple{form: "Point"}
	box     = simple{form: "Box"}
)

type variable struct {
	name string
	typ  simple
}

// generator writes well-typed terms over testdata/prelude.del, with every bracket and annotation.
type generator struct {
	t    *rapid.T
	vars []variable
}

func pick[T any](g generator, items ...T) T {
	return items[rapid.IntRange(0, len(items)-1).Draw(g.t, "choice")]
}

func (g generator) smallType(depth int) simple {
	if depth == 0 {
		return pick(g, nat, boolean, box, point)
	}
	s := simple{form: pick(g, "Nat", "%s -> %s", "List %s", "Vec %s 2", "Maybe %s", "Pair %s %s", "%s <+> %s", "Nat -> {i : Nat} -> Nat -> %s")}
	for range strings.Count(s.form, "%s") {
		s.parts = append(s.parts, g.smallType(depth-1))
	}
	return s
}

// simpleType is mostly a function type, so that the term has variables to be stuck on.
func (g generator) simpleType(depth int) simple {
	result := pick(g, nat, set, g.smallType(depth))
	for range pick(g, 0, 1, 2, 3) {
		result = simple{"%s -> %s", []simple{pick(g, nat, g.smallType(1)), result}}
	}
	return result
}

// bind makes a variable, whose name may hide another, or a top-level name.
func (g generator) bind(typ simple) (generator, string) {
	name := pick(g, "a", "b", "a'", "x", "y", "(^)", "size")
	g.vars = append(slices.DeleteFunc(slices.Clone(g.vars), func(v variable) bool { return v.name == name }), variable{name, typ})
	return g, name
}

func (g generator) term(typ simple, depth int) string {
	choices := []func() string{func() string { return g.built(typ, depth) }}
	for _, v := range g.vars {
		if v.typ.String() == typ.String() {
			choices = append(choices, func() string { return v.name })
		}
		if depth > 0 && typ.form != "Set" {
			choices = append(choices, func() string { return g.using(v, typ, depth-1) })
		}
	}
	if depth > 0 && !strings.Contains(typ.String(), "Set") {
		choices = append(choices, choices[0], func() string { return g.computed(typ, depth-1) })
	}
	return "(" + pick(g, choices...)() + ")"
}

// built writes a term by the form of its type.
func (g generator) built(typ simple, depth int) string {
	below := max(depth-1, 0)
	part := func(i int) string { return g.term(typ.parts[i], below) }
	number := func() string { return g.term(nat, below) }
	switch typ.form {
	case "Nat":
		return g.number(depth)
	case "Set":
		return g.proposition(depth)
	case "Bool":
		return pick(g, "true", "false")
	case "Box":
		return pick(g, "none", "box {"+number()+"} "+number())
	case "Point":
		return "point " + number() + pick(g, " suc", " ((+) 1)")
	case "%s -> %s":
		inner, name := g.bind(typ.parts[0])
		return `\` + name + ". " + inner.term(typ.parts[1], depth)
	case "Nat -> {i : Nat} -> Nat -> %s":
		inner, name := g.bind(nat)
		return `\_ {` + name + "} _. " + inner.term(typ.parts[0], below)
	case "List %s":
		if depth == 0 {
			return "[]"
		}
		return part(0) + " :: " + g.term(typ, below)
	case "Vec %s 2":
		return "[" + part(0) + ", " + part(0) + "]"
	case "Maybe %s":
		return pick(g, "none", "some "+part(0))
	case "Pair %s %s":
		return part(0) + ", " + part(1)
	}
	return pick(g, "left "+part(0), "right "+part(1))
}

func (g generator) number(depth int) string {
	if depth == 0 {
		return pick(g, "0", "2", "40", "Prelude.y")
	}
	template := pick(g, "suc #", "# + #", "# - #", "# * #", "# +++ #", "# ~ #", "# & #", "hidden {#}", "later # {#} {#} #",
		"Prelude.size ([#] : List Nat)", "Prelude.size {Bool} []", "40 + #", "Point.x (point # suc)")
	return g.fill(template, nat, depth-1)
}

func (g generator) fill(template string, typ simple, depth int) string {
	for strings.Contains(template, "#") {
		template = strings.Replace(template, "#", g.term(typ, depth), 1)
	}
	return template
}

func (g generator) proposition(depth int) string {
	small := g.smallType(1)
	if depth == 0 {
		return small.String()
	}
	inner, name := g.bind(small)
	return pick(g,
		func() string { // an annotated term would be given its implicit arguments
			sides := pick(g, nat, box, simple{pick(g, "List %s", "Maybe %s", "Vec %s 2"), []simple{small}})
			return g.fill("(# : "+sides.String()+") = #", sides, depth-1)
		},
		func() string {
			return g.fill(pick(g, "Vec Bool #", "Second (Set) #", "Second (Set -> Set) #"), nat, depth-1)
		},
		func() string { return g.fill(pick(g, "# -> #", "# <+> #", "poly #", "List #"), set, depth-1) },
		func() string {
			return fmt.Sprintf(pick(g, "(%s : %s) -> %s", "{%s : %s} -> %s"), name, small, inner.term(set, depth-1))
		},
	)()
}

// computed writes a term that any type has.
func (g generator) computed(typ simple, depth int) string {
	other := g.smallType(1)
	inner, name := g.bind(other)
	return pick(g,
		func() string { return g.fill(pick(g, "id", "poly {0}")+" {"+typ.String()+"} #", typ, depth) },
		func() string {
			return fmt.Sprintf("let %s : %s := %s in %s", name, other, g.term(other, depth), inner.term(typ, depth))
		},
		func() string {
			return fmt.Sprintf("((fix go k. elim k { 0 := %s ; suc j := go j }) : Nat -> %s) %s", g.term(typ, depth), typ, g.term(nat, depth))
		},
		func() string {
			return fmt.Sprintf("elim (%s : Nat) { 100 := %s ; _ := %s }", g.term(nat, depth), g.term(typ, depth), g.term(typ, depth))
		},
	)()
}

// using writes a term that takes v apart.
func (g generator) using(v variable, typ simple, depth int) string {
	branch := func(pattern string, field simple) string {
		inner, name := g.bind(field)
		return fmt.Sprintf("elim %s { %s := %s ; _ := %s }", v.name, strings.Replace(pattern, "#", name, 1), inner.term(typ, depth), g.term(typ, depth))
	}
	through := func(value string, of simple) string {
		inner, name := g.bind(of)
		return fmt.Sprintf("let %s : %s := %s in %s", name, of, value, inner.term(typ, depth))
	}
	switch parts := v.typ.parts; v.typ.form {
	case "Nat":
		return branch(pick(g, "suc #", "suc (suc #)"), nat)
	case "Bool":
		return g.fill("if "+v.name+" then # else #", typ, depth)
	case "Box":
		return branch(pick(g, "box {#} _", "box #"), nat)
	case "Point":
		return through(fmt.Sprintf(pick(g, "(%s).x", "(%s).(%%) 1"), v.name), nat)
	case "%s -> %s":
		return through(v.name+" "+g.term(parts[0], depth), parts[1])
	case "Nat -> {i : Nat} -> Nat -> %s":
		return through(g.fill(v.name+" # {#} #", nat, depth), parts[0])
	case "List %s", "Vec %s 2":
		return branch("# :: _", parts[0])
	case "Maybe %s":
		return branch("some #", parts[0])
	case "Pair %s %s":
		return through("("+v.name+").snd", parts[1])
	}
	return branch("right #", v.typ.parts[1])
}
