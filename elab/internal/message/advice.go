package message

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/internal/meta/inspect"
	"delc/elab/internal/meta/occur"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
)

// advice suggests the likeliest repair of a mismatch, of which left and right are the parts that differ.
func (e *Reporter) advice(o comparison, left, right core.Value) (notes []diag.Note) {
	e.M.Within(Explaining, func() {
		if notes = e.shapeAdvice(o, left, right); notes == nil {
			notes = e.equationAdvice(o, left, right)
		}
	})
	return notes
}

// advise adds the hints of a mismatch to d. What keeps its parts from computing, or from being refined, goes before all else.
func (e *Reporter) advise(d *diag.Diagnostic, o comparison, left, right core.Value, otherwise func() []diag.Note) {
	if notes := e.letAdvice(o); notes != nil {
		d.Notes = append(d.Notes, notes...)
		return
	}
	with, fixes := e.withAdvice(o)
	notes := append(e.OpaqueNotes(left, right), with...)
	if notes == nil {
		notes = otherwise()
	}
	d.Notes, d.Fixes = append(d.Notes, notes...), append(d.Fixes, fixes...)
}

// Contains reports whether part, of type typ, occurs in the computed value whole.
func (e *Reporter) Contains(whole, part, typ core.Value) bool {
	return occur.Contains(e.State, whole, part, typ)
}

func isTruthValue(forced core.Value) bool {
	data, _ := meta.Datatype(forced)
	if data == nil {
		return false
	}
	_, _, ok := pretty.Conditional(data)
	return ok
}

// TestHint is for a statement that stands where a test should.
const TestHint = "`=`, `<` and `<=` are statements, to be proved; the tests that give a Bool are `==`, `<?` and `<=?`"

// shapeAdvice is for two types of different kinds.
func (e *Reporter) shapeAdvice(o comparison, left, right core.Value) []diag.Note {
	m := e.M
	want, found := m.Force(o.Want), m.Force(o.Found)
	data, _ := meta.Datatype(found)
	switch {
	case meta.Blocker(want) != nil && meta.Blocker(found) == nil || meta.Blocker(found) != nil && meta.Blocker(want) == nil:
		return hints("no type fits the `_`: it would have to contain itself, or a variable that is not in its scope")
	case meta.HeadOf(found) == meta.FunctionHead && meta.HeadOf(want) != meta.FunctionHead:
		return e.missingArguments(o.Context, o.Source, found)
	case data != nil && len(data.Cons) == 0 && !slices.Contains(e.Group, data):
		return hints("this is a contradiction, from which anything follows: write `elim (…) {}` around it")
	case meta.HeadOf(want) == meta.FunctionHead && meta.HeadOf(found) != meta.FunctionHead:
		return hints("a function is expected: bind its argument, as in `\\x. …`")
	case meta.HeadOf(want) == meta.SortHead && o.typeFormer() != "":
		e.withdrawArguments(o.Args)
		return hints("this operator is for values; for types, write `%s A B`", o.typeFormer())
	case meta.HeadOf(found) == meta.SortHead && isTruthValue(want):
		return hints(TestHint)
	case meta.HeadOf(m.Force(left)) == meta.SortHead && meta.HeadOf(m.Force(right)) == meta.SortHead:
		return hints("universes are not cumulative: each type is in exactly one, and `Set` itself is in `Set 1`")
	}
	return nil
}

// typeFormer returns the datatype that x's operator stands for in other languages, or "".
func (x Source) typeFormer() string {
	if x.Function == nil {
		return ""
	}
	return map[string]string{"*": "Pair", "&&": "Pair", "+": "Either", "||": "Either"}[x.Function.Name]
}

// equationAdvice is for types that an equation would make the same.
func (e *Reporter) equationAdvice(o comparison, left, right core.Value) []diag.Note {
	m := e.M
	want, found := m.Force(o.Want), m.Force(o.Found)
	if o.Role == CalcEnds || e.UnsolvedIn(want, found) != nil {
		return nil
	}
	if inspect.IsEquation(want) && inspect.IsEquation(found) {
		_, a := meta.Datatype(want)
		_, b := meta.Datatype(found)
		switch {
		case m.Conv(a[1], b[2]) && m.Conv(a[2], b[1]):
			return hints("the equation is the other way round; use `sym`")
		case !m.Conv(a[1], b[1]) && !m.Conv(a[2], b[2]) && e.Contains(a[1], b[1], b[0]) && e.Contains(a[2], b[2], b[0]):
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

// reflAdvice says why two sides, whose type and values are args, did not compute to the same term.
func (e *Reporter) reflAdvice(o comparison, args []core.Value, left, right core.Value) (notes []diag.Note) {
	m, c := e.M, o.Context
	if name := e.hypothesis(c, o.Want); name != "" {
		return hints("`%s` proves it; `refl` does not look at hypotheses", name)
	}
	m.Within(Explaining, func() {
		for l := c.Names; l != nil; l = l.Up {
			if l.Var == nil || c.Lookup(l.Name) != l || !inspect.IsEquation(m.Force(l.Var.Type)) {
				continue
			}
			if _, h := meta.Datatype(m.Force(l.Var.Type)); !m.Conv(h[1], h[2]) && e.Contains(o.Want, h[1], h[0]) {
				notes = hints("`refl` does not look at hypotheses; to use `%s`, write `rewrite %[1]s in …`", pretty.Bracketed(l.Name))
				return
			}
		}
		for _, v := range []core.Value{left, right} {
			if forced := m.Force(v); stuckCall(forced) && meta.InContext(c.Env, core.Blocker(forced)) && isData(m.Force(core.Blocker(forced).Type)) {
				p := e.Printer(c, Style)
				notes = hints("`%s` computes no further until `%s` is known; match on `%[2]s`, or `rewrite` with a lemma or a recursive call",
					p.Print(v), p.Print(core.Blocker(forced)))
				return
			}
		}
		if meta.HeadOf(m.Force(args[0])) == meta.FunctionHead {
			notes = hints("that two functions agree on every argument makes them equal only by the axiom `funext`")
		}
	})
	return notes
}

func isData(forced core.Value) bool {
	data, _ := meta.Datatype(forced)
	return data != nil && !data.Record
}

// LevelRule says where a level may stand.
var LevelRule = Hint("`Level` is only the type of a function's argument, or of a datatype's parameter")

// BlameAnnotation reports whether the diagnostics from the given one on hold an error in an annotated term.
// The annotation may then be what is wrong, so nothing more is to be made of it.
// trailing says that it has no brackets of its own, and so may have been meant for more.
func (e *Reporter) BlameAnnotation(term diag.Span, trailing bool, from int) bool {
	last := &e.Diagnostics[len(e.Diagnostics)-1]
	if trailing && last.Code == diag.Mismatch && last.Span == term {
		last.Notes = append(slices.DeleteFunc(last.Notes, func(n diag.Note) bool { return n.Label == "hint" }),
			Hint("the annotation belongs to this term alone; to annotate more, bracket it: `(…) : Type`"))
	}
	return diag.HasErrors(e.Diagnostics[from:])
}
