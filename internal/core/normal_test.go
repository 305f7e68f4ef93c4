package core_test

import (
	"fmt"
	"maps"
	"slices"
)

// This file is a second, typed evaluator for a small language, which shares no code with the first.
// It makes terms together with their meanings, and prints meanings as η-long normal forms.

// simple is a type, as it is written.
type simple string

const (
	number   simple = "Nat"
	boolean  simple = "Bool"
	function simple = "(-> Nat Nat)"
	couple   simple = "(Pair Nat Bool)"
)

var simples = []simple{number, boolean, function, couple}

// A meaning is a neutral, 0, a successor, a bool, a func(meaning) meaning, or a [2]meaning.
type (
	meaning   any
	neutral   func(depth int) string
	successor struct{ of meaning }
	scope     map[string]meaning
)

func named(name string) neutral { return func(int) string { return name } }

func (s scope) with(name string, v meaning) scope {
	s = maps.Clone(s)
	s[name] = v
	return s
}

func apply(f, x meaning) meaning {
	if n, ok := f.(neutral); ok {
		return neutral(func(d int) string { return "(" + n(d) + " " + normal(number, x, d) + ")" })
	}
	return f.(func(meaning) meaning)(x)
}

func project(p meaning, i int) meaning {
	if n, ok := p.(neutral); ok {
		return neutral(func(d int) string { return fmt.Sprintf("(. %s pair %d)", n(d), i) })
	}
	return p.([2]meaning)[i]
}

func plus(m, n meaning) meaning {
	switch m := m.(type) {
	case successor:
		return successor{plus(m.of, n)}
	case neutral:
		return neutral(func(d int) string { return "(add " + m(d) + " " + normal(number, n, d) + ")" })
	}
	return n
}

// countFrom is a local recursive function that captures z.
func countFrom(z, n meaning) meaning {
	switch n := n.(type) {
	case successor:
		return successor{successor{countFrom(z, n.of)}}
	case neutral:
		return neutral(func(d int) string { return countText(normal(number, z, d), n(d)) })
	}
	return z
}

func countText(z, n string) string {
	return `(let z Nat ` + z + ` ((: (fix go (\ i (elim i Nat [z] [j (suc 2 (go j))]))) (-> Nat Nat)) ` + n + `))`
}

func normal(typ simple, v meaning, depth int) string {
	switch typ {
	case function:
		x := fmt.Sprint("v", depth)
		return `(\ ` + x + " " + normal(number, apply(v, named(x)), depth+1) + ")"
	case couple:
		return "(pair " + normal(number, project(v, 0), depth) + " " + normal(boolean, project(v, 1), depth) + ")"
	}
	switch v := v.(type) {
	case neutral:
		return v(depth)
	case successor:
		return "(suc " + normal(number, v.of, depth) + ")"
	}
	return fmt.Sprint(v)
}

type term struct {
	text string
	in   func(scope) meaning
}

type variable struct {
	name string
	typ  simple
}

// tape makes a term from a list of choices, so that a like list makes a like term.
type tape struct{ choices []int }

func (p *tape) next(n int) int {
	if len(p.choices) == 0 {
		return 0
	}
	choice := p.choices[0] % n
	p.choices = p.choices[1:]
	return choice
}

func (p *tape) term(typ simple, vars []variable, size int) term {
	x := fmt.Sprint("x", len(vars))
	part := func(typ simple) term { return p.term(typ, vars, size-1) }
	under := func(bound, typ simple) term {
		return p.term(typ, append(slices.Clip(vars), variable{x, bound}), size-1)
	}
	typed := func(text string) string { return "(: " + text + " " + string(typ) + ")" }
	if size <= 0 {
		fit := slices.DeleteFunc(slices.Clone(vars), func(v variable) bool { return v.typ != typ })
		name := fit[len(fit)-1-p.next(len(fit))].name
		return term{name, func(s scope) meaning { return s[name] }}
	}
	switch choice := p.next(12); {
	case choice == 0:
		return p.term(typ, vars, 0)
	case choice == 1:
		bound := simples[p.next(len(simples))]
		a, b := part(bound), under(bound, typ)
		return term{typed(fmt.Sprintf("(let %s %s %s %s)", x, bound, a.text, b.text)), func(s scope) meaning { return b.in(s.with(x, a.in(s))) }}
	case choice == 2:
		a := part(typ)
		return term{fmt.Sprintf("(id %s %s)", typ, a.text), a.in}
	case choice == 3:
		c, no, yes := part(boolean), part(typ), part(typ)
		text := func(c, no, yes string) string { return typed(fmt.Sprintf("(plain %s Bool [%s] [%s])", c, no, yes)) }
		return term{text(c.text, no.text, yes.text), func(s scope) meaning {
			if c, ok := c.in(s).(neutral); ok {
				return neutral(func(d int) string { return text(c(d), normal(typ, no.in(s), d), normal(typ, yes.in(s), d)) })
			}
			return map[meaning]term{false: no, true: yes}[c.in(s)].in(s)
		}}
	case choice == 4:
		n, zero, more := part(number), part(typ), under(number, typ)
		text := func(n, zero, x, more string) string {
			return typed(fmt.Sprintf("(plain %s Nat [%s] [%s %s])", n, zero, x, more))
		}
		return term{text(n.text, zero.text, x, more.text), func(s scope) meaning {
			switch n := n.in(s).(type) {
			case successor:
				return more.in(s.with(x, n.of))
			case neutral:
				return neutral(func(d int) string {
					v := fmt.Sprint("v", d)
					return text(n(d), normal(typ, zero.in(s), d), v, normal(typ, more.in(s.with(x, named(v))), d+1))
				})
			}
			return zero.in(s)
		}}
	case typ == function && choice < 10:
		body := under(number, number)
		return term{typed(`(\ ` + x + " " + body.text + ")"), func(s scope) meaning {
			return func(v meaning) meaning { return body.in(s.with(x, v)) }
		}}
	case typ == function:
		m := part(number)
		return term{"(add " + m.text + ")", func(s scope) meaning { return func(n meaning) meaning { return plus(m.in(s), n) } }}
	case typ == couple:
		a, b := part(number), part(boolean)
		return term{typed("(pair " + a.text + " " + b.text + ")"), func(s scope) meaning { return [2]meaning{a.in(s), b.in(s)} }}
	case choice == 5:
		of, field := part(couple), slices.Index(simples, typ)
		return term{fmt.Sprintf("(. %s pair %d)", of.text, field), func(s scope) meaning { return project(of.in(s), field) }}
	case typ == boolean:
		return term{typed(fmt.Sprint(choice%2 == 0)), func(scope) meaning { return choice%2 == 0 }}
	case choice == 6:
		return term{"0", func(scope) meaning { return 0 }}
	case choice == 7:
		n := part(number)
		return term{"(suc " + n.text + ")", func(s scope) meaning { return successor{n.in(s)} }}
	case choice == 8:
		f, n := part(function), part(number)
		return term{"(" + f.text + " " + n.text + ")", func(s scope) meaning { return apply(f.in(s), n.in(s)) }}
	case choice == 9:
		z, n := part(number), part(number)
		return term{countText(z.text, n.text), func(s scope) meaning { return countFrom(z.in(s), n.in(s)) }}
	default: // two functions with equal parts
		m, n := part(number), part(number)
		return term{fmt.Sprintf("(%s %s %s)", []string{"add", "plus"}[choice%2], m.text, n.text), func(s scope) meaning { return plus(m.in(s), n.in(s)) }}
	}
}
