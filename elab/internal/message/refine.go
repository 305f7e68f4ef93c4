package message

import (
	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// An enclosing elim or rewrite changes the goal, and leaves hypotheses as they were. The hints here show
// how to have it change one too.

// Unrefined returns a stuck term in typ that an enclosing plain elim has matched, and so learnt nothing of; or nil.
func (e *Reporter) Unrefined(c meta.Context, typ core.Value) core.Value {
	if l := e.unrefined(c, typ); l != nil {
		return l.Scrut
	}
	return nil
}

func (e *Reporter) unrefined(c meta.Context, typ core.Value) (found *meta.Local) {
	e.M.Within(Explaining, func() {
		for l := c.Names; l != nil && found == nil; l = l.Up {
			elim, ok := l.Source.(*syntax.Elim)
			if (l.Source == nil || ok && elim.With.Name == "") && e.leftIn(l, typ) {
				found = l
			}
		}
	})
	return found
}

// leftIn reports whether l records a term of which nothing has been learnt, and that typ has.
func (e *Reporter) leftIn(l *meta.Local, typ core.Value) bool {
	if l.Scrut == nil {
		return false
	}
	forced := e.M.Force(l.Scrut)
	if _, rewritten := l.Source.(*syntax.Rewrite); !rewritten {
		switch forced.(type) {
		case *core.Var, *core.ConVal, *core.NumVal:
			return false
		}
	}
	return meta.Blocker(forced) == nil && e.Contains(typ, l.Scrut, core.Nat)
}

// withAdvice notices an enclosing plain elim on a term that the goal mentions; or any enclosing form
// that has left its term in the type of a variable that o uses.
func (e *Reporter) withAdvice(o comparison) ([]diag.Note, []diag.Fix) {
	c := o.Context
	if l := e.unrefined(c, o.Want); l != nil {
		var fixes []diag.Fix
		if x, ok := l.Source.(*syntax.Elim); ok {
			fixes = []diag.Fix{{Title: "Add `with _`", Edits: []diag.Edit{after(x.Scrutinees[len(x.Scrutinees)-1], " with _")}}}
		}
		return hints("the goal mentions `%s`, and a plain `elim` on it does not refine the goal; write `elim %[1]s with h { … }`",
			e.Show(c, l.Scrut)), fixes
	}
	names := []string{o.Name}
	if o.Function != nil {
		names[0] = o.Function.Name
	}
	for _, arg := range o.Args {
		names = append(names, arg.Name)
	}
	for _, name := range names {
		if l := e.leaves(c, name); l != nil && e.leftIn(l, o.Found) && !e.leftIn(l, o.Want) {
			return e.refining(c, l, name)
		}
	}
	return nil, nil
}

// leaves returns the innermost form that encloses c but not the binder of name, and has left its term in that variable's type; or nil.
func (e *Reporter) leaves(c meta.Context, name string) (found *meta.Local) {
	hypothesis := c.Lookup(name)
	if name == "" || hypothesis == nil {
		return nil
	}
	e.M.Within(Explaining, func() {
		for l := c.Names; l != hypothesis && found == nil; l = l.Up {
			if e.leftIn(l, hypothesis.Var.Type) {
				found = l
			}
		}
	})
	return found
}

// Refining shows how an enclosing form could refine the variable of that name, if one has left it as it was.
func (e *Reporter) Refining(c meta.Context, name string) ([]diag.Note, []diag.Fix) {
	if l := e.leaves(c, name); l != nil {
		return e.refining(c, l, name)
	}
	return nil, nil
}

func (e *Reporter) refining(c meta.Context, l *meta.Local, name string) ([]diag.Note, []diag.Fix) {
	name, term := pretty.Bracketed(name), e.Show(c, l.Scrut)
	fix := diag.Fix{Title: "Refine `" + name + "` too"}
	if x, ok := l.Source.(*syntax.Rewrite); ok {
		if fix.Edits = []diag.Edit{after(x.Proof, " with "+name)}; x.With != nil {
			fix.Edits[0] = after(x.With[len(x.With)-1], ", "+name)
		} else if x.More != nil {
			fix.Edits[0] = after(x.More[len(x.More)-1], " with "+name)
		}
		return hints("`rewrite` leaves `%s` in the type of `%s`; to replace it there too, write `rewrite … with %[2]s in`", term, name), []diag.Fix{fix}
	}
	terms, equation := term, "_"
	x, written := l.Source.(*syntax.Elim)
	if written && len(x.Scrutinees) > 1 {
		terms = "…"
	}
	if written && x.With.Name != "" {
		equation = x.With.Name
	}
	notes := hints("matching on `%s` leaves the type of `%s` as it was; write `elim %s, %[2]s with %[4]s { … }`, and add `, %[2]s` to each pattern",
		term, name, terms, equation)
	if !written {
		return notes, nil
	}
	fix.Edits = []diag.Edit{after(x.Scrutinees[len(x.Scrutinees)-1], ", "+name)}
	if x.With.Name == "" {
		fix.Edits[0].Text += " with _"
	}
	for _, b := range x.Branches {
		fix.Edits = append(fix.Edits, after(b.Patterns[len(b.Patterns)-1], ", "+name))
	}
	return notes, []diag.Fix{fix}
}

// after returns the edit that adds text after a node.
func after(node interface{ Span() diag.Span }, text string) diag.Edit {
	end := node.Span().End
	return diag.Edit{Span: diag.Span{Start: end, End: end}, Text: text}
}
