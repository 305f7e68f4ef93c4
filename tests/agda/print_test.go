//go:build external

package agda

import (
	"fmt"
	"strings"
)

const agdaPrelude = `{-# OPTIONS --safe #-}
module Twin where
data Nat : Set where
  zero : Nat
  suc : Nat -> Nat
data Eq (A : Set) (x : A) : A -> Set where
  refl : Eq A x x
`

// A printer writes a program in DeL, or in Agda.
type printer struct {
	strings.Builder
	agda, numerals bool
}

func (p *program) del() string { return (&printer{numerals: p.numerals}).program(p) }

func (p *program) agda() string { return agdaPrelude + (&printer{agda: true}).program(p) }

// agdaModules returns one file, with each program in a module of its own, after the prelude that they share.
func agdaModules(programs []*program) string {
	shared := (&program{datatypes: programs[0].datatypes[:preludeSize], functions: programs[0].functions[:preludeSize]}).agda()
	text := shared
	for i, p := range programs {
		text += fmt.Sprintf("module P%d where\n", i)
		for line := range strings.Lines(strings.TrimPrefix(p.agda(), shared)) {
			text += "  " + line
		}
	}
	return text
}

func (p *printer) line(format string, args ...any) { fmt.Fprintf(&p.Builder, format+"\n", args...) }

func (p *printer) either(del, agda string) string {
	if p.agda {
		return agda
	}
	return del
}

func (p *printer) program(prog *program) string {
	for i, group := range prog.datatypes {
		printGroup(p, group, p.datatype)
		if i < preludeSize { // indices may use these functions
			printGroup(p, prog.functions[i], p.function)
		}
	}
	for _, group := range prog.functions[preludeSize:] {
		printGroup(p, group, p.function)
	}
	for i, claim := range prog.claims {
		p.line(p.either("let claim%d : %s := refl", "claim%d : %s\nclaim%[1]d = refl"), i, p.term(claim))
	}
	return p.String()
}

func printGroup[T any](p *printer, group []T, member func(x T, indent string)) {
	if len(group) == 1 {
		member(group[0], "")
		return
	}
	p.line("%s", p.either("mutual {", "mutual"))
	for _, x := range group {
		member(x, "  ")
	}
	p.line("%s", p.either("}", ""))
}

func (p *printer) terms(ts []*term, separator string) string {
	var parts []string
	for _, t := range ts {
		parts = append(parts, p.term(t))
	}
	return strings.Join(parts, separator)
}

// term prints t as an atom.
func (p *printer) term(t *term) string {
	n, base := 0, t
	for ; base.name == "suc"; base = base.args[0] {
		n++
	}
	switch {
	case p.numerals && base.name == "zero":
		return fmt.Sprint(n)
	case t.form == arrow:
		return "(" + p.terms(t.args, " -> ") + ")"
	case t.form == constant:
		return p.either(`(\_. `, `(\ _ -> `) + p.term(t.args[0]) + ")"
	case t.form == apply:
		return "(" + p.terms(t.args, " ") + ")"
	case t.name == "=" && p.agda:
		return "(Eq " + p.terms(t.args, " ") + ")"
	case t.name == "=":
		return "(" + p.terms(t.args[1:], " = ") + ")"
	case len(t.args) == 0 && t.name != "Set":
		return t.name
	}
	return "(" + strings.TrimSpace(t.name+" "+p.terms(t.args, " ")) + ")"
}

func (p *printer) binders(bs []binder, after string) (text string) {
	for _, b := range bs {
		text += fmt.Sprintf("(%s : %s)%s", b.name, p.term(b.typ), after)
	}
	return text
}

func (p *printer) datatype(d *datatype, indent string) {
	parameter, sort := "", "Set"
	if d.parameter {
		parameter = " (A : Set)"
	}
	if d.large {
		sort = p.either("Set 1", "Set1")
	}
	p.line("%sdata %s%s : %s%s %s", indent, d.name, parameter, p.binders(d.indices, " -> "), sort, p.either("{", "where"))
	for _, c := range d.constructors {
		p.line("%s  %s : %s%s%s", indent, c.name, p.binders(c.params, " -> "), p.term(c.result), p.either(" ;", ""))
	}
	if !p.agda {
		p.line("%s}", indent)
	}
}

func (p *printer) function(f *function, indent string) {
	var params []*term
	for _, b := range f.params {
		params = append(params, node(variable, b.name))
	}
	// Agda has a clause for each leaf, and so has DeL's flat form.
	start, between, define, end := indent+f.name+" ", " ", " = ", ""
	if p.agda {
		p.line("%s%s : %s%s", indent, f.name, p.binders(f.params, " -> "), p.term(f.result))
	} else {
		p.line("%slet rec %s %s: %s :=", indent, f.name, p.binders(f.params, " "), p.term(f.result))
		if !f.flat {
			p.line("%s  %s", indent, p.tree(f.body, indent+"  "))
			return
		}
		p.line("%s  elim %s {", indent, p.terms(params, ", "))
		defer p.line("%s  }", indent)
		start, between, define, end = indent+"    ", ", ", " := ", " ;"
	}
	var clauses func(t *tree, s substitution)
	clauses = func(t *tree, s substitution) {
		patterns := func(s substitution) string { return p.terms(s.fully(node(call, "", params...)).args, between) }
		switch {
		case t.leaf != nil:
			p.line("%s", start+patterns(s)+define+p.term(s.fully(t.leaf))+end)
		case len(t.branches) == 0:
			p.line("%s", start+patterns(s.with(t.on, node(constructor, "()"))))
		}
		for i, branch := range t.branches {
			clauses(branch, s.with(t.on, t.patterns[i]))
		}
	}
	clauses(f.body, nil)
	if f.fallback != nil {
		p.line("%s", start+"_"+strings.Repeat(between+"_", len(params)-1)+define+p.term(f.fallback)+end)
	}
}

func (p *printer) tree(t *tree, indent string) string {
	if t.leaf != nil {
		return p.term(t.leaf)
	}
	text := "elim " + t.on + " {"
	for i, branch := range t.branches {
		text += fmt.Sprintf("\n%s  %s := %s ;", indent, p.term(t.patterns[i]), p.tree(branch, indent+"  "))
	}
	return text + " }"
}
