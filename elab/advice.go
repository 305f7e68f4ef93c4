package elab

import (
	"slices"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// advice suggests the likeliest repair of a mismatch, of which left and right are the parts that differ.
func (e *elaborator) advice(o origin, left, right core.Value) (notes []diag.Note) {
	if notes = e.opaqueNotes(left, right); notes != nil {
		return append(notes, e.withAdvice(o)...)
	}
	e.m.Within(explaining, func() {
		if notes = e.shapeAdvice(o, left, right); notes == nil {
			notes = e.equationAdvice(o, left, right)
		}
	})
	if with := e.withAdvice(o); with != nil {
		return with
	}
	return notes
}

func hints(format string, args ...any) []diag.Note { return []diag.Note{hint(format, args...)} }

func isTruthValue(forced core.Value) bool {
	data, _ := datatype(forced)
	if data == nil {
		return false
	}
	_, _, ok := pretty.Conditional(data)
	return ok
}

const testHint = "`=`, `<` and `<=` are statements, to be proved; the tests that give a Bool are `==`, `<?` and `<=?`"

// shapeAdvice is for two types of different kinds.
func (e *elaborator) shapeAdvice(o origin, left, right core.Value) []diag.Note {
	m := e.m
	want, found := m.Force(o.want), m.Force(o.found)
	data, _ := datatype(found)
	switch {
	case blocker(want) != nil && blocker(found) == nil || blocker(found) != nil && blocker(want) == nil:
		return hints("no type fits the `_`: it would have to contain itself, or a variable that is not in its scope")
	case headOf(found) == functionHead && headOf(want) != functionHead:
		return e.missingArguments(o.c, o.expr, found)
	case data != nil && len(data.Cons) == 0 && !slices.Contains(e.group, data):
		return hints("this is a contradiction, from which anything follows: write `elim (…) {}` around it")
	case headOf(want) == functionHead && headOf(found) != functionHead:
		return hints("a function is expected: bind its argument, as in `\\x. …`")
	case headOf(want) == sortHead && typeFormerFor(o.expr) != "":
		e.withdrawArguments(unparen(o.expr).(*syntax.App).Args)
		return hints("this operator is for values; for types, write `%s A B`", typeFormerFor(o.expr))
	case headOf(found) == sortHead && isTruthValue(want):
		return hints(testHint)
	case headOf(m.Force(left)) == sortHead && headOf(m.Force(right)) == sortHead:
		return hints("universes are not cumulative: each type is in exactly one, and `Set` itself is in `Set 1`")
	}
	return nil
}

// methodAdvice is for a function that is written after its argument, whose type is typ, like a field.
func (e *elaborator) methodAdvice(c context, x *syntax.Dot, typ core.Value) []diag.Note {
	if data, _ := datatype(e.m.Force(typ)); data != nil && data.Record || !e.declared(c, x.Name.Name) {
		return nil
	}
	return hints("a function comes before its argument: `%s …`", pretty.Bracketed(x.Name.Name))
}

// typeFormerFor returns the datatype that x's operator stands for in other languages, or "".
func typeFormerFor(x syntax.Expr) string {
	if app, ok := unparen(x).(*syntax.App); ok {
		if op, ok := app.Fun.(*syntax.Name); ok {
			return map[string]string{"*": "Pair", "&&": "Pair", "+": "Either", "||": "Either"}[op.Name]
		}
	}
	return ""
}

// equationAdvice is for types that an equation would make the same.
func (e *elaborator) equationAdvice(o origin, left, right core.Value) []diag.Note {
	m := e.m
	want, found := m.Force(o.want), m.Force(o.found)
	if _, calc := o.expr.(*calcEnds); calc || e.unsolvedIn(want, found) != nil {
		return nil
	}
	if isEquation(want) && isEquation(found) {
		_, a := datatype(want)
		_, b := datatype(found)
		switch {
		case m.Conv(a[1], b[2]) && m.Conv(a[2], b[1]):
			return hints("the equation is the other way round; use `sym`")
		case !m.Conv(a[1], b[1]) && !m.Conv(a[2], b[2]) && e.contains(a[1], b[1], b[0]) && e.contains(a[2], b[2], b[0]):
			return hints("it is about a part of each side; carry it to the whole with `cong`, or with `rewrite … in`")
		}
	}
	if stuckCall(m.Force(left)) || stuckCall(m.Force(right)) {
		return hints("types are compared by computation only; if these parts are equal by a lemma, `rewrite` with it")
	}
	return nil
}

// stuckCall reports whether a forced value is a call that waits for a variable.
func stuckCall(forced core.Value) bool {
	head, _ := core.Spine(forced)
	on := core.Blocker(forced)
	return on != nil && on.Meta == nil && head != core.Value(on)
}

// withAdvice notices an enclosing plain elim on a term that the goal mentions.
func (e *elaborator) withAdvice(o origin) []diag.Note {
	if scrut := e.unrefined(o.c, o.want); scrut != nil {
		return hints("the goal mentions `%s`, and a plain `elim` on it does not refine the goal; write `elim %[1]s with h { … }`",
			e.show(o.c, scrut))
	}
	return nil
}

// unrefined returns a stuck term in typ that an enclosing plain elim has matched, and so learnt nothing of; or nil.
func (e *elaborator) unrefined(c context, typ core.Value) (found core.Value) {
	m := e.m
	m.Within(explaining, func() {
		for l := c.names; l != nil && found == nil; l = l.up {
			if l.scrut == nil {
				continue
			}
			switch forced := m.Force(l.scrut); forced.(type) {
			case *core.Var, *core.ConVal, *core.NumVal:
			default:
				if blocker(forced) == nil && e.contains(typ, l.scrut, core.Nat) {
					found = l.scrut
				}
			}
		}
	})
	return found
}

// reflAdvice says why two sides, whose type and values are args, did not compute to the same term.
func (e *elaborator) reflAdvice(o origin, args []core.Value, left, right core.Value) (notes []diag.Note) {
	m, c := e.m, o.c
	if notes = append(e.opaqueNotes(left, right), e.withAdvice(o)...); notes != nil {
		return notes
	}
	if name := e.hypothesis(c, o.want); name != "" {
		return hints("`%s` proves it; `refl` does not look at hypotheses", name)
	}
	m.Within(explaining, func() {
		for l := c.names; l != nil; l = l.up {
			if l.v == nil || c.lookup(l.Name) != l || !isEquation(m.Force(l.v.Type)) {
				continue
			}
			if _, h := datatype(m.Force(l.v.Type)); !m.Conv(h[1], h[2]) && e.contains(o.want, h[1], h[0]) {
				notes = hints("`refl` does not look at hypotheses; to use `%s`, write `rewrite %[1]s in …`", pretty.Bracketed(l.Name))
				return
			}
		}
		for _, v := range []core.Value{left, right} {
			if forced := m.Force(v); stuckCall(forced) && inContext(c.env, core.Blocker(forced)) && isData(m.Force(core.Blocker(forced).Type)) {
				p := e.printer(c, messageStyle)
				notes = hints("`%s` computes no further until `%s` is known; match on `%[2]s`, or `rewrite` with a lemma or a recursive call",
					p.Print(v), p.Print(core.Blocker(forced)))
				return
			}
		}
		if headOf(m.Force(args[0])) == functionHead {
			notes = hints("that two functions agree on every argument makes them equal only by the axiom `funext`")
		}
	})
	return notes
}

func isData(forced core.Value) bool {
	data, _ := datatype(forced)
	return data != nil && !data.Record
}

// blameAnnotation reports whether the diagnostics from the given one on hold an error in the annotated term.
// The annotation may then be what is wrong, so nothing more is to be made of it.
func (e *elaborator) blameAnnotation(x *syntax.Ann, from int) bool {
	last := &e.diagnostics[len(e.diagnostics)-1]
	if x.Trailing && last.Code == diag.Mismatch && last.Span == unparen(x.X).Span() {
		last.Notes = append(slices.DeleteFunc(last.Notes, func(n diag.Note) bool { return n.Label == "hint" }),
			hint("the annotation belongs to this term alone; to annotate more, bracket it: `(…) : Type`"))
	}
	return diag.HasErrors(e.diagnostics[from:])
}
