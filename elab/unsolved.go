package elab

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// reportUnsolved reports the root cause, if anything is left unsolved or waiting.
func (e *elaborator) reportUnsolved() {
	defer e.m.Enter(e.m.Scope())
	var open []*meta
	for _, n := range e.metas {
		if n.Def == nil && n.kind < pendingMeta {
			open = append(open, n.original())
		}
	}
	pending := slices.DeleteFunc(slices.Clone(e.jobs), func(j *job) bool { return j.done || j.stuck == nil })
	if len(open)+len(pending)+e.unsolved == 0 {
		return
	}
	defer e.fail()
	// An implicit equation that does not hold is a cause by itself, and there may be several.
	said := false
	for _, n := range open {
		e.m.Enter(n.scope)
		if n.kind == implicitMeta && e.unsolvedIn(n.Type) == nil {
			if data, _ := datatype(e.m.Force(n.Type)); data == core.Eq || n.literal && data != nil && data != core.Nat {
				if said = true; !e.mentionsFailure(n.Type) {
					e.report(e.unsolvedError(n))
				}
			}
		}
	}
	stuck := func(tiers ...tier) bool {
		return slices.ContainsFunc(pending, func(j *job) bool {
			e.m.Enter(j.scope)
			return slices.Contains(tiers, j.tier) && j.stuck()
		})
	}
	unsolved := func(keep func(*meta) bool) bool {
		i := slices.IndexFunc(open, keep)
		if i >= 0 {
			e.m.Enter(open[i].scope)
			e.report(e.unsolvedError(open[i]))
		}
		return i >= 0
	}
	if said || stuck(ownTier) ||
		unsolved(func(n *meta) bool { return n.kind == binderMeta }) || stuck(structureTier, noDefault) ||
		unsolved(func(n *meta) bool { return n.kind == wildMeta && n.Type != core.Value(core.LevelType) }) ||
		unsolved(func(n *meta) bool { return n.kind <= wildMeta && n.Type != core.Value(core.LevelType) }) ||
		unsolved(func(*meta) bool { return true }) || stuck(lenientTier, numeralTier) {
		return
	}
	e.errorf(diag.Unsolved, e.metas[0].span, "cannot infer the type of this term", hint("give it, as in `(term : Type)`"))
}

func (e *elaborator) unsolvedError(n *meta) diag.Diagnostic {
	d := diag.Diagnostic{Code: diag.Unsolved, Span: n.span}
	if n.Type != nil && n.kind <= wildMeta {
		if typ := e.show(n.context(), n.Type); typ != "_" {
			d.Notes = []diag.Note{{Label: "its type", Text: typ}}
		}
	}
	switch n.kind {
	case implicitMeta:
		return e.unsolvedImplicit(n, d)
	case wildMeta:
		d.Message, d.Notes = "cannot infer this `_`", append(d.Notes, hint("nothing here determines it; write it out, or write `?` to see its context"))
	case binderMeta:
		d.Message = fmt.Sprintf("cannot infer the type of `%s`", n.Name)
		d.Notes = append(d.Notes, hint("give it, as in `(%s : Type)` or `{%[1]s : Type}`", n.Name))
		if e.decl.Type == nil && e.decl.Kind == core.Theorem {
			d.Notes = append(d.Notes, hint("the statement of a theorem is settled before its proof is read"))
		}
	case levelMeta:
		d.Message, d.Notes = "cannot infer the universe of this type", append(d.Notes, hint("give it, as in `(type : Set)`"))
	default:
		d.Message, d.Notes = "cannot infer the type of this term", append(d.Notes, hint("give it, as in `(term : Type)`"))
	}
	return d
}

func (e *elaborator) unsolvedImplicit(n *meta, d diag.Diagnostic) diag.Diagnostic {
	c := n.context()
	function := subjectOf(n.of)
	if path(n.of) == nil {
		function += " function"
	}
	data, args := datatype(e.m.Force(n.Type))
	switch {
	case n.literal && data != nil && data != core.Nat && e.unsolvedIn(n.Type) == nil:
		d.Code, d.Message = diag.Literal, "this literal is out of range for its type"
		if data != core.Eq || core.Blocker(e.m.Force(args[1])) != nil {
			d.Message = "cannot tell that this literal is in range for its type"
		}
		d.Notes = e.rangeNotes(n)
	case n.literal:
		d.Message, d.Notes = "cannot infer all of this literal's type", []diag.Note{hint("give it, as in `(literal : Type)`")}
	case data == core.Eq && e.unsolvedIn(n.Type) == nil:
		d.Message = fmt.Sprintf("the implicit argument `%s` of %s is an equation that does not hold by computation", n.Name, function)
		if computed := e.computed(c, n.Type); computed != e.show(c, n.Type) {
			d.Notes = append(d.Notes, diag.Note{Label: "which is", Text: computed})
		}
		d.Notes = append(d.Notes, hint("give a proof, as in `%s`", e.givingImplicit(n, cmp.Or(e.hypothesis(c, n.Type), "…"))))
	default:
		d.Message = fmt.Sprintf("cannot infer the implicit argument `%s` of %s", n.Name, function)
		d.Notes = append(d.Notes, hint("give it, as in `%s`", e.givingImplicit(n, "…")))
	}
	return d
}

// rangeNotes gives the type of a literal, and its side condition if the reader can make sense of that.
func (e *elaborator) rangeNotes(n *meta) (notes []diag.Note) {
	c := n.context()
	if typ := e.literalTypes[n.span]; typ != nil {
		notes = append(notes, e.labelled(c, "its type", typ))
	}
	side, shown := n.Type, n.Type
	if data, args := datatype(e.m.Force(side)); data == core.Eq {
		side = args[1]
		if con, ok := e.m.Force(args[2]).(*core.ConVal); ok && con.Con.Name == "true" {
			shown = side
		}
	}
	head, _ := core.Spine(e.m.Open(side))
	if g, ok := head.(*core.Global); ok && e.isHelper(g) && !syntax.IsOperator(g.Name) {
		return notes
	}
	return append(notes, e.labelled(c, "it needs", shown))
}

// givingImplicit writes a call that gives an implicit argument, after the explicit ones that come before it.
func (e *elaborator) givingImplicit(n *meta, value string) string {
	call := "f"
	if names := path(n.of); names != nil {
		call = pretty.Bracketed(joined(names))
	}
	for _, typ := range e.typesOfName(n.context(), n.of) {
		pis := e.parameters(typ)
		if i := slices.IndexFunc(pis, func(pi *core.Pi) bool { return pi.Implicit && pi.Name == n.Name }); i >= 0 {
			call += strings.Repeat(" …", len(slices.DeleteFunc(pis[:i], func(pi *core.Pi) bool { return pi.Implicit })))
			break
		}
	}
	return fmt.Sprintf("%s {%s := %s}", call, pretty.Bracketed(n.Name), value)
}

func (e *elaborator) stuckEquation(o origin) bool {
	e.errorf(diag.Unsolved, o.expr.Span(), "cannot tell whether this has the expected type",
		e.labelled(o.c, "expected", o.want), e.labelled(o.c, "found", o.found), hint("give the implicit arguments, or annotate a term"))
	return true
}
