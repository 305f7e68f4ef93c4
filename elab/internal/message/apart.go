package message

import (
	"unicode/utf8"

	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/internal/pretty"
)

// apart prints two different values so that they look different, if they differ in what a message has room for.
func (e *Reporter) apart(c meta.Context, a, b core.Value) (string, string) {
	return e.apartWithin(c, a, b, Style.Limit)
}

func (e *Reporter) apartWithin(c meta.Context, a, b core.Value, limit int) (x, y string) {
	for i, style := range []pretty.Style{{}, {Qualified: true}, {Explicit: true}, {Explicit: true, Qualified: true}} {
		style.Limit = limit
		p := e.Printer(c, style)
		s, t := p.Print(a), p.Print(b)
		if s != t {
			return s, t
		}
		if i == 0 {
			x, y = s, t
		}
	}
	// Two versions of one module, in different packages.
	g, h := meta.HeadOf(e.M.Force(a)), meta.HeadOf(e.M.Force(b))
	if g != nil && h != nil && g.Module != nil && h.Module != nil && g.Module.Package != h.Module.Package {
		return x + " (of package " + g.Module.Package + ")", y + " (of package " + h.Module.Package + ")"
	}
	// A variable hides a built-in name, which has no longer form.
	names := Names{e.Scope}
	p := pretty.New(e.M, names, pretty.Style{Limit: limit})
	for l := c.Names; l != nil; l = l.Up {
		if l.Var != nil && names.Declared(l.Name) && c.Lookup(l.Name) == l {
			p.Name(l.Var, "(the variable "+l.Name+")")
		}
	}
	if s, t := p.Print(a), p.Print(b); s != t {
		return s, t
	}
	return x, y
}

// How far two long texts are searched for a difference, and how much is shown on each side of it, in bytes.
const (
	searched = 1 << 16
	around   = 40
)

// partsApart is apart for the smallest parts that differ. Long ones are shown where they first do.
func (e *Reporter) partsApart(c meta.Context, a, b core.Value) (x, y string) {
	if x, y = e.apart(c, a, b); x != y {
		return x, y
	}
	s, t := x, y
	e.M.Within(10*Explaining, func() { s, t = e.apartWithin(c, a, b, searched) })
	if s == t {
		return x, y + " (they differ in a part that is not shown)"
	}
	at := 0
	for at < len(s) && at < len(t) && s[at] == t[at] {
		at++
	}
	return excerpt(s, at), excerpt(t, at)
}

func excerpt(text string, at int) string {
	from, to := max(at-around, 0), min(at+around, len(text))
	for from > 0 && !utf8.RuneStart(text[from]) {
		from--
	}
	for to < len(text) && !utf8.RuneStart(text[to]) {
		to++
	}
	part := text[from:to]
	if from > 0 {
		part = "…" + part
	}
	if to < len(text) {
		part += "…"
	}
	return part
}
