package message

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// ReportUnsolved reports the root cause, if anything is left unsolved or waiting.
func (e *Reporter) ReportUnsolved() {
	if e.Finished() {
		return
	}
	defer e.M.Enter(e.M.Scope())
	defer e.Fail()
	open := e.Open()
	stuck := func(tiers ...meta.Tier) func() bool { return func() bool { return e.BlameStuck(tiers...) } }
	unsolved := func(worst int) func() bool { return func() bool { return e.blameFirst(open, worst) } }
	// The likeliest causes come first. Each reports itself if it is there, and the rest would only follow from it.
	causes := []func() bool{
		func() bool { return e.blameConditions(open) },
		stuck(meta.OwnTier),
		unsolved(untypedVariable),
		stuck(meta.StructureTier, meta.LastTier, meta.NoDefault),
		unsolved(blankTerm),
		unsolved(implicitTerm),
		unsolved(incidental),
		stuck(meta.LenientTier, meta.NumeralTier),
	}
	for _, reported := range causes {
		if reported() {
			e.blameOthers()
			return
		}
	}
	e.Errorf(diag.Unsolved, e.Oldest().At, "cannot infer the type of this term", Hint("give it, as in `(term : Type)`"))
}

// The unknowns that a message would best be about come first.
const (
	untypedVariable = iota
	blankTerm
	implicitTerm
	blankLevel
	incidental // nothing that the user has written or left out
)

func rank(n *meta.Unknown) int {
	switch level := n.Type == core.Value(core.LevelType); {
	case n.Kind == meta.BinderType:
		return untypedVariable
	case n.Kind == meta.Blank && level:
		return blankLevel
	case n.Kind == meta.Blank:
		return blankTerm
	case n.Kind == meta.Implicit && !level:
		return implicitTerm
	}
	return incidental
}

// blameOthers reports the blanks that are unsolved for reasons of their own: one in each group that has no error yet.
func (e *Reporter) blameOthers() {
	for _, group := range e.Deducer.Independent() {
		if slices.ContainsFunc(group, func(n *meta.Unknown) bool {
			return n.Kind == meta.Pending || e.reported[place{n.At, diag.Unsolved}] || e.reported[place{n.At, diag.Literal}] ||
				e.reported[place{n.At, diag.Mismatch}]
		}) {
			continue
		}
		if first := slices.MinFunc(group, func(a, b *meta.Unknown) int { return cmp.Compare(rank(a), rank(b)) }); rank(first) < incidental {
			if e.M.Enter(first.Scope); first.Type == nil || !e.MentionsFailure(first.Type) {
				e.Report(e.UnsolvedError(first))
			}
		}
	}
}

// blameFirst reports the first of open that has at most this rank, if there is one.
func (e *Reporter) blameFirst(open []*meta.Unknown, worst int) bool {
	i := slices.IndexFunc(open, func(n *meta.Unknown) bool { return rank(n) <= worst })
	if i >= 0 {
		e.M.Enter(open[i].Scope)
		e.Report(e.UnsolvedError(open[i]))
	}
	return i >= 0
}

// blameConditions reports each implicit equation, or side condition of a literal, that does not hold: each is a cause by itself.
func (e *Reporter) blameConditions(open []*meta.Unknown) (found bool) {
	for _, n := range open {
		e.M.Enter(n.Scope)
		if n.Kind != meta.Implicit || e.UnsolvedIn(n.Type) != nil {
			continue
		}
		if data, _ := meta.Datatype(e.M.Force(n.Type)); data == core.Eq || n.Literal && data != nil && data != core.Nat {
			if found = true; !e.MentionsFailure(n.Type) {
				e.Report(e.UnsolvedError(n))
			}
		}
	}
	return found
}

// UnsolvedError says what n is, and how to give it.
func (e *Reporter) UnsolvedError(n *meta.Unknown) diag.Diagnostic {
	d := diag.Diagnostic{Code: diag.Unsolved, Span: n.At}
	if n.Type != nil && n.Kind <= meta.Blank {
		if typ := e.Show(n.Context(), n.Type); typ != "_" {
			d.Notes = []diag.Note{{Label: "its type", Text: typ}}
		}
	}
	switch n.Kind {
	case meta.Implicit:
		return e.unsolvedImplicit(n, d)
	case meta.Blank:
		d.Message, d.Notes = "cannot infer this `_`", append(d.Notes, Hint("nothing here determines it; write it out, or write `?` to see its context"))
		if e.Decl.Type == nil && (e.Decl.Kind == core.Theorem || e.Decl.Rec) {
			d.Notes[len(d.Notes)-1] = Hint("this statement is settled before the body is read: only a plain `let` fills a `_` in its type from its body; write it out")
		}
	case meta.BinderType:
		d.Message = fmt.Sprintf("cannot infer the type of `%s`", n.Name)
		d.Notes = append(d.Notes, Hint("give it, as in `(%s : Type)` or `{%[1]s : Type}`", n.Name))
		if n.Name == "_" { // it may be a pattern, which takes no type
			d.Message = "cannot infer the type of this argument"
			d.Notes[len(d.Notes)-1] = Hint("give the function's type, as in `((function) : Type)`")
		}
		if e.Decl.Type == nil && e.Decl.Kind == core.Theorem {
			d.Notes = append(d.Notes, Hint("the statement of a theorem is settled before its proof is read"))
		}
	case meta.Level:
		d.Message, d.Notes = "cannot infer the universe of this type", append(d.Notes, Hint("give it, as in `(type : Set)`"))
	default:
		d.Message, d.Notes = "cannot infer the type of this term", append(d.Notes, Hint("give it, as in `(term : Type)`"))
	}
	return d
}

func (e *Reporter) unsolvedImplicit(n *meta.Unknown, d diag.Diagnostic) diag.Diagnostic {
	c := n.Context()
	fun := e.Describe(c, n.Source)
	function := fun.subject()
	if fun.Name == "" {
		function += " function"
	}
	data, args := meta.Datatype(e.M.Force(n.Type))
	switch {
	case n.Literal && data != nil && data != core.Nat && e.UnsolvedIn(n.Type) == nil:
		d.Code, d.Message = diag.Literal, "this literal is out of range for its type"
		if data != core.Eq || core.Blocker(e.M.Force(args[1])) != nil {
			d.Message = "cannot tell that this literal is in range for its type"
		}
		d.Notes = e.rangeNotes(n)
	case n.Literal:
		d.Message, d.Notes = "cannot infer all of this literal's type", []diag.Note{Hint("give it, as in `(literal : Type)`")}
	case data == core.Eq && e.UnsolvedIn(n.Type) == nil:
		d.Message = fmt.Sprintf("the implicit argument `%s` of %s is an equation that does not hold by computation", n.Name, function)
		if computed := e.Computed(c, n.Type); computed != e.Show(c, n.Type) {
			d.Notes = append(d.Notes, diag.Note{Label: "which is", Text: computed})
		}
		d.Notes = append(d.Notes, Hint("give a proof, as in `%s`", e.givingImplicit(fun, n.Name, cmp.Or(e.hypothesis(c, n.Type), "…"))))
	default:
		d.Message = fmt.Sprintf("cannot infer the implicit argument `%s` of %s", n.Name, function)
		d.Notes = append(d.Notes, Hint("give it, as in `%s`", e.givingImplicit(fun, n.Name, "…")))
	}
	return d
}

// rangeNotes gives the type of a literal, and its side condition if the reader can make sense of that.
func (e *Reporter) rangeNotes(n *meta.Unknown) (notes []diag.Note) {
	c := n.Context()
	if typ := e.LiteralTypes[n.At]; typ != nil {
		notes = append(notes, e.Labelled(c, "its type", typ))
	}
	side, shown := n.Type, n.Type
	if data, args := meta.Datatype(e.M.Force(side)); data == core.Eq {
		side = args[1]
		if con, ok := e.M.Force(args[2]).(*core.ConVal); ok && con.Con.Name == "true" {
			shown = side
		}
	}
	head, _ := core.Spine(e.M.Open(side))
	if g, ok := head.(*core.Global); ok && e.isHelper(g) && !syntax.IsOperator(g.Name) {
		return notes
	}
	return append(notes, e.Labelled(c, "it needs", shown))
}

// givingImplicit writes a call that gives an implicit argument, after the explicit ones that come before it.
func (e *Reporter) givingImplicit(fun Source, name, value string) string {
	call := pretty.Bracketed(cmp.Or(fun.Name, "f"))
	for _, typ := range fun.Types {
		pis := e.parameters(typ)
		if i := slices.IndexFunc(pis, func(pi *core.Pi) bool { return pi.Implicit && pi.Name == name }); i >= 0 {
			call += strings.Repeat(" …", len(slices.DeleteFunc(pis[:i], func(pi *core.Pi) bool { return pi.Implicit })))
			break
		}
	}
	return fmt.Sprintf("%s {%s := %s}", call, pretty.Bracketed(name), value)
}
