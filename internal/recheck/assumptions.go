package recheck

import (
	"context"
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// String gives MODULE.NAME, safe to print.
func (d *declaration) String() string { return plain(d.module.name + "." + d.name) }

// plain quotes a name unless it is all letters, digits and signs that stand left to right, so that none can pass for other text.
func plain(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool {
		return !unicode.In(r, unicode.Latin, unicode.Greek, unicode.Common) || !unicode.In(r, unicode.L, unicode.N, unicode.P, unicode.S) || strings.ContainsRune("\"#(){};\uFFFD", r)
	}) {
		return strconv.QuoteToASCII(name)
	}
	return name
}

// An Assumption is an axiom or an undef.
type Assumption struct {
	Name      string // as MODULE.NAME, safe to print
	AllowedAs string // for an axiom, VISIBLE.NAME; empty if the exported package cannot import its module
	Undef     bool
}

// Assumptions lists all that the file has, whether or not anything uses them.
func (f *File) Assumptions() (all []Assumption) {
	for _, d := range f.declarations {
		if d.kind == axiom && d.module.visible != "" {
			all = append(all, Assumption{d.String(), d.module.visible + "." + d.name, false})
		} else if d.kind == axiom || d.kind == undef {
			all = append(all, Assumption{d.String(), "", d.kind == undef})
		}
	}
	return all
}

// Statements prints each axiom of the file, and then each declaration that gives one its meaning, all the way down.
// Names are the file's own word, so each declaration carries its number after a #, and only what is built in has none.
// The variable xN is the one with N binders around its own. Nothing is cut or hidden.
func (f *File) Statements() string {
	p := &printer{budget: budget{ctx: context.Background(), limits: Limits{never, never}, deadline: never}, queued: map[*declaration]bool{}}
	for _, d := range f.declarations {
		if d.kind == axiom {
			p.mention(d)
		}
	}
	for i := 0; i < len(p.queue); i++ {
		d, self := p.queue[i], 0
		p.write(0, [...]string{definition: "let ", theorem: "theorem ", axiom: "axiom ", undef: "undef ", datatype: "data "}[d.kind], p.mention(d), " : ", d.typ)
		switch {
		case d.kind == axiom:
			p.write(0, "\n  // allowed as ", plain(d.module.visible+"."+d.name))
		case d.kind == datatype:
			p.write(0, fmt.Sprintf("\n  // parameters: %d; record: %t", d.parameters, d.record))
		case d.kind == definition && d.bindsItself():
			self = 1
			fallthrough
		case d.kind == definition:
			p.write(self, "\n  := ", strings.Repeat("fix x0. ", self), d.body)
		}
		for _, con := range d.constructors {
			p.write(d.parameters, "\n  ", con, " : ", con.typ)
		}
		p.write(0, "\n")
	}
	return p.out.String()
}

type printer struct {
	budget
	out    strings.Builder
	queue  []*declaration
	queued map[*declaration]bool
}

// mention gives the name of d, and sees to it that d is printed.
func (p *printer) mention(d *declaration) string {
	if d.number < builtins {
		return d.name
	} else if !p.queued[d] {
		p.queued[d], p.queue = true, append(p.queue, d)
	}
	return fmt.Sprintf("%v#%d", d, d.number)
}

// write prints text as it is, and terms under so many binders. Each compound term is in brackets.
func (p *printer) write(binders int, parts ...any) {
	x := "x" + strconv.Itoa(binders)
	for _, part := range parts {
		p.deeper(func() {
			switch t := part.(type) {
			case nil:
			case string:
				p.out.WriteString(t)
			case *constructor:
				p.write(0, p.mention(t.data), "/", plain(t.name), "#", strconv.Itoa(t.tag))
			case *varTerm:
				p.write(0, "x", strconv.Itoa(binders-1-t.index))
			case *globalTerm:
				p.write(0, p.mention(t.decl))
			case *piTerm:
				p.write(binders, "((", x, " : ", t.domain, ") -> ")
				p.write(binders+1, t.codomain, ")")
			default:
				p.compound(binders, t, x)
			}
		})
	}
}

// compound prints a word for the form of t, its subterms, and then what is under its binders.
func (p *printer) compound(binders int, t term, x string) {
	var word any = strings.TrimSuffix(strings.TrimPrefix(fmt.Sprintf("%T", t), "*recheck."), "Term")
	outside, under := subterms(t)
	switch t := t.(type) {
	case *appTerm:
		word, outside = t.fun, t.args
	case *conTerm:
		word = t.con
	case *numberTerm:
		word = t.n.String()
	case *fieldTerm:
		word = "field " + strconv.Itoa(t.position)
	case *elimTerm:
		word = "elim of width " + t.width.String()
	}
	p.write(binders, "(", word)
	for _, sub := range outside {
		if sub != nil {
			p.write(binders, " ", sub)
		}
	}
	if under != nil {
		p.write(binders+1, " ", x, ". ", under)
	} else if e, ok := t.(*elimTerm); ok {
		for tag, con := range e.data.constructors {
			p.write(binders+con.fields, " {", con, " := ", e.branches[tag], "}")
		}
	}
	p.write(0, ")")
}
