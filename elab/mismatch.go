package elab

import (
	"fmt"
	"slices"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// mismatch reports two types that differ: both as they were written, and then the smallest parts that do.
func (e *elaborator) mismatch(o origin) {
	e.fail()
	m, c := e.m, o.c
	want, found := o.want, o.found
	left, right := want, found
	m.Within(10*explaining, func() { left, right = e.difference(want, found) })
	if e.excused(left) || e.excused(right) || e.reported[o] {
		return
	}
	d := diag.Diagnostic{Code: diag.Mismatch, Span: o.expr.Span(), Message: "this does not have the expected type"}
	wantText, foundText := e.apart(c, want, found)
	d.Notes = []diag.Note{{Label: "expected", Text: wantText}, {Label: "found", Text: foundText}}
	leftText, rightText := e.apart(c, left, right)
	differ := diag.Note{Label: "because", Text: fmt.Sprintf("`%s` is not `%s`", rightText, leftText)}

	data, args := datatype(m.Force(want))
	switch x := o.expr.(type) {
	case *binderType:
		d.Message = "this is not the type of the argument that is expected"
	case *calcEnds:
		d.Span, d.Message, d.Notes[1].Label = x.From.Span(), "this `calc` does not prove the expected equation", "it proves"
	case *syntax.Name:
		if x.Name == "refl" && data == core.Eq {
			d.Message, d.Notes = "`refl` cannot prove this: the two sides do not compute to the same term", d.Notes[:1]
			if computed := e.computed(c, want); computed != wantText {
				d.Notes = append(d.Notes, diag.Note{Label: "which is", Text: computed})
			}
			leftText, rightText = e.apart(c, args[1], args[2])
			wantText, foundText = leftText, rightText
			m.Within(10*explaining, func() { left, right = e.difference(args[1], args[2]) })
			leftText, rightText = e.apart(c, left, right)
			differ.Text = fmt.Sprintf("`%s` is not `%s`", leftText, rightText)
			if len(d.Notes) > 1 && d.Notes[1].Text == leftText+" = "+rightText {
				wantText, foundText = leftText, rightText
			}
		}
	}
	if n, ok := e.length(want); ok {
		if k, ok := e.length(found); ok && n.Cmp(k) != 0 && headOf(m.Force(want)) == headOf(m.Force(found)) {
			d.Message = fmt.Sprintf("expected %s but got %s", elements(n), k)
		}
	}
	if leftText != wantText || rightText != foundText {
		d.Notes = append(d.Notes, differ)
	}
	_, leftSort := m.Open(left).(*core.SortVal)
	_, rightSort := m.Open(right).(*core.SortVal)
	if leftSort && rightSort {
		d.Notes = append(d.Notes, hint("universes are not cumulative: each type is in exactly one, and `Set` itself is in `Set 1`"))
	}
	d.Notes = append(append(d.Notes, e.opaqueNotes(left, right)...), e.mismatchHints(o)...)
	e.report(d)
	e.reported[o] = true
}

func (e *elaborator) mismatchHints(o origin) (notes []diag.Note) {
	m := e.m
	m.Within(explaining, func() {
		want, found := m.Force(o.want), m.Force(o.found)
		if headOf(found) == functionHead && headOf(want) != functionHead {
			notes = append(notes, e.missingArguments(o.expr, found))
			return
		}
		if data, a := datatype(want); data == core.Eq {
			if data, b := datatype(found); data == core.Eq && m.Conv(a[1], b[2]) && m.Conv(a[2], b[1]) {
				notes = append(notes, hint("the equation is the other way round; use `sym`"))
				return
			}
		}
		for l := o.c.names; l != nil; l = l.up {
			if l.scrut == nil || core.Blocker(m.Force(l.scrut)) == nil || blocker(m.Force(l.scrut)) != nil {
				continue
			}
			if e.contains(o.want, l.scrut, core.Nat) {
				notes = append(notes, hint("the goal mentions `%s`, and a plain `elim` on it does not refine the goal; write `elim %[1]s with h { … }`",
					e.show(o.c, l.scrut)))
				return
			}
		}
	})
	return notes
}

// apart prints two different values so that they look different.
func (e *elaborator) apart(c context, a, b core.Value) (string, string) {
	var x, y string
	for i, style := range []pretty.Style{{}, {Qualified: true}, {Explicit: true}, {Explicit: true, Qualified: true}} {
		style.Limit = messageStyle.Limit
		p := e.printer(c, style)
		s, t := p.Print(a), p.Print(b)
		if s != t {
			return s, t
		}
		if i == 0 {
			x, y = s, t
		}
	}
	// Two versions of one module, in different packages.
	g, h := headOf(e.m.Force(a)), headOf(e.m.Force(b))
	if g != nil && h != nil && g.Module != nil && h.Module != nil && g.Module.Package != h.Module.Package {
		return x + " (of package " + g.Module.Package + ")", y + " (of package " + h.Module.Package + ")"
	}
	return x, y
}

// differs reports whether two values are different whatever is solved later.
func (e *elaborator) differs(a, b core.Value) bool {
	m := e.m
	if m.Conv(a, b) {
		return false
	}
	if e.unsolvedIn(a, b) == nil {
		return true
	}
	x, y := m.Force(a), m.Force(b)
	if blocker(x) != nil || blocker(y) != nil {
		return false
	}
	as, bs, alike := e.pairParts(x, y)
	for i := range as {
		if e.differs(as[i], bs[i]) {
			return true
		}
	}
	return !alike
}

// difference returns the smallest parts in which two values differ.
func (e *elaborator) difference(a, b core.Value) (core.Value, core.Value) {
	m := e.m
	for {
		m.Tick()
		x, y := m.Force(a), m.Force(b)
		as, bs, _ := e.pairParts(x, y)
		i := 0
		for i < len(as) && !e.differs(as[i], bs[i]) {
			i++
		}
		if i == len(as) {
			return e.smallest(a, x), e.smallest(b, y)
		}
		a, b = as[i], bs[i]
	}
}

// smallest chooses between a value as it was written and as it computes: a stuck elim says little.
func (e *elaborator) smallest(written, forced core.Value) core.Value {
	switch head, _ := core.Spine(forced); head.(type) {
	case *core.Case, *core.FixVal, *core.Closure:
		return written
	}
	if n, ok := forced.(*core.NumVal); ok && n.Base != nil {
		if closed, ok := e.closedNumber(n); ok {
			return core.Numeral(closed)
		}
	}
	return forced
}

// closedNumber computes v to a numeral, if it is one.
func (e *elaborator) closedNumber(v core.Value) (n core.Natural, ok bool) {
	for v != nil {
		e.m.Tick()
		num, ok := e.m.Force(v).(*core.NumVal)
		if !ok {
			return n, false
		}
		n, v = n.Add(num.N), num.Base
	}
	return n, true
}

// pairParts returns the parts of two forced values, if they are alike at the top.
func (e *elaborator) pairParts(a, b core.Value) (as, bs []core.Value, alike bool) {
	m := e.m
	switch x := a.(type) {
	case *core.ConVal:
		if y, ok := b.(*core.ConVal); ok && x.Con == y.Con {
			return x.Fields, y.Fields, true
		}
	case *core.NumVal:
		y, ok := b.(*core.NumVal)
		if !ok || x.N.IsZero() || y.N.IsZero() {
			break
		}
		_, closedX := e.closedNumber(x)
		if _, closedY := e.closedNumber(y); !closedX || !closedY {
			common := x.N.Min(y.N)
			return []core.Value{m.Less(x, common)}, []core.Value{m.Less(y, common)}, true
		}
	case *core.PiVal:
		if y, ok := b.(*core.PiVal); ok && x.Pi.Implicit == y.Pi.Implicit {
			v := core.Fresh(x.Pi.Name)
			return []core.Value{m.Eval(x.Pi.Dom, x.Env), m.Under(x.Pi.Cod, x.Env, v)},
				[]core.Value{m.Eval(y.Pi.Dom, y.Env), m.Under(y.Pi.Cod, y.Env, v)}, true
		}
	case *core.Call:
		if y, ok := b.(*core.Call); ok && x.Head == y.Head && len(x.Args) == len(y.Args) {
			as, bs = slices.Clone(x.Args), slices.Clone(y.Args)
			for i := range as {
				if takesLevel(x.Head, i) { // a level differs because a type does
					bs[i] = as[i]
				}
			}
			return as, bs, true
		}
	}
	return nil, nil, false
}

// levelMismatch reports a type that solves a metavariable from another universe.
func (e *elaborator) levelMismatch(o origin, typ, level core.Value, want *core.SortVal) {
	p := e.printer(o.c, messageStyle)
	found := "no Set"
	if level != noSet {
		found = p.Print(&core.SortVal{Level: level})
	}
	e.errorf(diag.Universe, o.expr.Span(), "the type of this is in the wrong universe",
		diag.Note{Label: "it needs", Text: fmt.Sprintf("`%s` to be in `%s`", p.Print(typ), p.Print(want))},
		diag.Note{Label: "but that is in", Text: found},
		hint("a definition works at every level if it takes `{a : Level} {A : Set a}`"))
}
