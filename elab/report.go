package elab

import (
	"fmt"
	"slices"
	"strings"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
	"delc/kernel"
)

// tryAgain is the panic that ends a hasty attempt at its first error.
type tryAgain struct{}

// fail marks the declaration as failed. By itself it says nothing: an error has been reported elsewhere.
func (e *elaborator) fail() {
	if e.hasty {
		panic(tryAgain{})
	}
	e.failed = true
}

// report records a diagnostic once: a branch may be elaborated for each of the cases that it takes.
func (e *elaborator) report(d diag.Diagnostic) {
	if d.Severity == diag.Error {
		e.fail()
	}
	type place struct {
		span diag.Span
		code diag.Code
	}
	if e.reported == nil {
		e.reported = map[any]bool{}
	}
	if key := (place{d.Span, d.Code}); !e.reported[key] {
		e.reported[key], e.diagnostics = true, append(e.diagnostics, d)
	}
}

func (e *elaborator) errorf(code diag.Code, span diag.Span, message string, notes ...diag.Note) {
	e.report(diag.Diagnostic{Code: code, Span: span, Message: message, Notes: notes})
}

func (e *elaborator) errorTerm(c context, code diag.Code, span diag.Span, message string, notes ...diag.Note) core.Term {
	e.errorf(code, span, message, notes...)
	return e.brokenTerm(c)
}

func hint(format string, args ...any) diag.Note {
	return diag.Note{Label: "hint", Text: fmt.Sprintf(format, args...)}
}

var messageStyle = pretty.Style{Limit: 400}

// printer returns a printer that knows the user's names for the variables of c.
func (e *elaborator) printer(c context, style pretty.Style) *pretty.Printer {
	p := pretty.New(e.m, scopeNames{e.scope}, style)
	seen := map[string]bool{}
	var aliases []*local
	for l := c.names; l != nil; l = l.up {
		if l.v != nil && !seen[l.Name] {
			seen[l.Name] = true
			p.Name(l.v, l.Name)
			aliases = append(aliases, l)
		}
	}
	// A variable that the user cannot name goes by the name of one that it has been unified with.
	for _, l := range aliases {
		if x, ok := e.m.Open(l.v).(*core.Var); ok && l.v.Learnt() && x.Meta == nil {
			p.Name(x, l.Name)
		}
	}
	return p
}

func (e *elaborator) show(c context, v core.Value) string { return e.printer(c, messageStyle).Print(v) }

func (e *elaborator) labelled(c context, label string, v core.Value) diag.Note {
	return diag.Note{Label: label, Text: e.show(c, v)}
}

// explaining is the number of steps that a message may spend on any one question.
const explaining = 200_000

// computed prints v in normal form, or as it is if that would be long.
func (e *elaborator) computed(c context, v core.Value) (text string) {
	style := messageStyle
	style.Normal = true
	if !e.m.Within(explaining, func() { text = e.printer(c, style).Print(v) }) || len(text) > style.Limit/2 {
		return e.show(c, v)
	}
	return text
}

// mentionsFailure reports whether one of vals relies on a declaration or a term that has an error.
func (e *elaborator) mentionsFailure(vals ...core.Value) (found bool) {
	search := core.Occurrence{M: e.m, Wanted: func(v core.Value) bool {
		if x, ok := v.(*core.Var); ok {
			return x.Meta != nil && metaOf(x).kind == brokenMeta
		}
		g, ok := v.(*core.Global)
		return ok && e.isTainted(g)
	}}
	e.m.Within(explaining, func() { found = search.InAny(vals) })
	return found
}

// isTainted reports whether unfolding g may meet a failed declaration.
func (e *elaborator) isTainted(g *core.Global) bool {
	if g.Kind != core.Definition || slices.Contains(e.group, g) {
		return g.Kind == core.Failed
	}
	tainted, known := e.tainted[g]
	if !known {
		if e.tainted == nil {
			e.tainted = map[*core.Global]bool{}
		}
		e.tainted[g] = false
		tainted = slices.ContainsFunc(kernel.Uses(g), e.isTainted)
		e.tainted[g] = tainted
	}
	return tainted
}

// excused reports whether v is stuck because of an earlier error, so that another would only be noise.
func (e *elaborator) excused(v core.Value) (excused bool) {
	e.m.Within(explaining, func() {
		head := headOf(e.m.Force(v))
		switch e.m.Force(v).(type) {
		case *core.ConVal, *core.NumVal, *core.Closure:
		default:
			excused = (head == nil || head == stuckHead) && e.mentionsFailure(v)
		}
	})
	return excused
}

// opaqueNotes names a theorem, an axiom or an unfinished function that keeps one of vals from computing.
func (e *elaborator) opaqueNotes(vals ...core.Value) (notes []diag.Note) {
	e.m.Within(explaining, func() {
		for _, v := range vals {
			g := e.stuckOn(v)
			switch {
			case g == nil || notes != nil:
			case slices.Contains(e.group, g) && g.Kind == core.Definition:
				notes = append(notes, hint("`%s` does not unfold inside its own definition", g.Name))
			case g.Kind == core.Theorem:
				notes = append(notes, hint("`%s` is a theorem, which never unfolds; declare it with `let` to compute with it", g.Name))
			case g.Kind == core.Axiom:
				notes = append(notes, hint("`%s` is an axiom, which does not compute", g.Name))
			}
		}
	})
	return notes
}

// stuckOn returns the global that keeps v from computing, or nil.
func (e *elaborator) stuckOn(v core.Value) *core.Global {
	m := e.m
	for {
		m.Tick()
		v = m.Expand(m.Force(v))
		head, args := core.Spine(v)
		switch x := head.(type) {
		case *core.Case:
			v = x.Scrut
		case *core.Field:
			v = x.Of
		case *core.Global:
			if x.Kind != core.Definition || x.Body == nil {
				return x
			}
			if len(args) < x.Arity {
				return nil
			}
			v = core.Apply(m.Eval(x.Body, nil), args...)
		default:
			return nil
		}
	}
}

// reportGoals reports the open goals, and notes the type of each undef.
func (e *elaborator) reportGoals() {
	defer e.m.Enter(e.m.Scope())
	for _, u := range e.undefs {
		e.m.Enter(u.scope)
		e.admissions[u.admission].Type = e.show(u.c, u.typ)
	}
	for _, n := range e.goals {
		e.m.Enter(n.scope)
		c := n.context()
		p := e.printer(c, pretty.Style{Limit: 2000})
		lines := e.contextLines(c, p)
		notes := []diag.Note{{Label: "goal", Text: p.Print(n.Type)}}
		if computed := e.computed(c, n.Type); computed != e.show(c, n.Type) {
			notes = append(notes, diag.Note{Label: "which is", Text: computed})
		}
		if n.Def != nil {
			notes = append(notes, diag.Note{Label: "must be", Text: p.Print(n.Def)})
		}
		if lines != nil {
			notes = append(notes, diag.Note{Label: "context", Text: strings.Join(lines, "\n")})
		}
		e.noteGoal(n, notes[0].Text, lines)
		e.errorf(diag.Hole, n.span, strings.TrimSuffix("open goal ?"+n.Name, " ?"), notes...)
	}
}

// mostContext is how many variables, from the innermost, a goal shows.
const mostContext = 60

// contextLines describes the variables of c, outermost first, as the enclosing elims have refined them.
func (e *elaborator) contextLines(c context, p *pretty.Printer) (lines []string) {
	names := map[*core.Var][]string{}
	seen := map[string]bool{}
	for l := c.names; l != nil; l = l.up {
		if l.v != nil && !seen[l.Name] {
			seen[l.Name], names[l.v] = true, append(names[l.v], l.Name)
		}
	}
	for i := core.Index(min(c.env.Len(), mostContext) - 1); i >= 0; i-- {
		x := c.env.At(i).(*core.Var)
		for _, name := range names[x] {
			line := pretty.Bracketed(name) + " : " + p.Print(x.Type)
			if x.Def != nil && !e.selves[x] {
				if value := p.Print(x.Def); value != name {
					line += " := " + value
				}
			}
			lines = append(lines, line)
		}
		if names[x] == nil && x.Def == nil && x.Name != "" && x.Name != "_" && x.Name != "y" && !seen[p.NameOf(x)] {
			lines = append(lines, p.NameOf(x)+" : "+p.Print(x.Type)+"   (not in scope)")
		}
	}
	return lines
}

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
		d.Message, d.Notes = "cannot infer this `_`", append(d.Notes, hint("nothing here determines it; write it out"))
	case binderMeta:
		d.Message = fmt.Sprintf("cannot infer the type of `%s`", n.Name)
		d.Notes = append(d.Notes, hint("give it, as in `(%s : Type)` or `{%[1]s : Type}`", n.Name))
	case levelMeta:
		d.Message, d.Notes = "cannot infer the universe of this type", append(d.Notes, hint("give it, as in `(type : Set)`"))
	default:
		d.Message, d.Notes = "cannot infer the type of this term", append(d.Notes, hint("give it, as in `(term : Type)`"))
	}
	return d
}

func (e *elaborator) unsolvedImplicit(n *meta, d diag.Diagnostic) diag.Diagnostic {
	c := n.context()
	function := "this function"
	fix := "f"
	if names := path(n.of); names != nil {
		fix = pretty.Bracketed(joined(names))
		function = "`" + joined(names) + "`"
	}
	data, args := datatype(e.m.Force(n.Type))
	switch {
	case n.literal && data != nil && data != core.Nat && e.unsolvedIn(n.Type) == nil:
		d.Code, d.Message = diag.Literal, "this literal is out of range for its type"
		if data != core.Eq || core.Blocker(e.m.Force(args[1])) != nil {
			d.Message = "cannot tell that this literal is in range for its type"
		}
		d.Notes = []diag.Note{e.labelled(c, "it needs", n.Type)}
	case n.literal:
		d.Message, d.Notes = "cannot infer all of this literal's type", []diag.Note{hint("give it, as in `(literal : Type)`")}
	case data == core.Eq && e.unsolvedIn(n.Type) == nil:
		d.Message = fmt.Sprintf("the implicit argument `%s` of %s is an equation that does not hold by computation", n.Name, function)
		d.Notes = append(d.Notes, hint("give a proof, as in `%s {%s := …}`", fix, n.Name))
	default:
		d.Message = fmt.Sprintf("cannot infer the implicit argument `%s` of %s", n.Name, function)
		d.Notes = append(d.Notes, hint("give it, as in `%s {%s := …}`", fix, n.Name))
	}
	return d
}

func (e *elaborator) stuckEquation(o origin) bool {
	e.errorf(diag.Unsolved, o.expr.Span(), "cannot tell whether this has the expected type",
		e.labelled(o.c, "expected", o.want), e.labelled(o.c, "found", o.found), hint("give the implicit arguments, or annotate a term"))
	return true
}

func (e *elaborator) notAType(c context, x syntax.Expr, typ core.Value) core.Term {
	if e.excused(typ) {
		return e.brokenTerm(c)
	}
	notes := []diag.Note{e.labelled(c, "its type", typ)}
	if headOf(e.m.Force(typ)) == functionHead {
		notes = append(notes, e.missingArguments(x, typ))
	}
	return e.errorTerm(c, diag.Mismatch, x.Span(), "a type is expected here, and this is not one", notes...)
}

// missingArguments explains a function that stands where its result should.
func (e *elaborator) missingArguments(x syntax.Expr, typ core.Value) diag.Note {
	if note, ok := swallowedNumeral(x); ok {
		return note
	}
	var tele core.Telescope
	tele.OverValue(typ)
	n := 0
	for pi := tele.Next(e.m); pi != nil && n < mostListed; pi = tele.Next(e.m) {
		if tele.Push(core.Fresh("")); !pi.Implicit {
			n++
		}
	}
	return hint("it is a function, and needs %s", count(n, "more argument"))
}

// swallowedNumeral recognises `Vec Set 2`.
func swallowedNumeral(x syntax.Expr) (diag.Note, bool) {
	if app, ok := unparen(x).(*syntax.App); ok {
		for _, arg := range app.Args {
			if set, ok := arg.X.(*syntax.Set); ok {
				if n, ok := set.Level.(*syntax.Number); ok {
					return hint("`Set %s` is one universe; for two arguments, write `(Set) %[1]s`", natural(n)), true
				}
			}
		}
	}
	return diag.Note{}, false
}

func (e *elaborator) tooManyArguments(s *spine, typ core.Value, args []syntax.Arg) {
	what := "this"
	if names := path(s.call.fun); names != nil {
		what = "`" + joined(names) + "`"
	}
	message := fmt.Sprintf("%s is given %s too many", what, count(len(args), "argument"))
	label := "without them"
	if len(args) == len(s.args) {
		message, label = what+" is not a function, but it is given an argument", "its type"
	}
	e.errorf(diag.Mismatch, args[0].X.Span().To(args[len(args)-1].X.Span()), message,
		append([]diag.Note{e.labelled(s.c, label, typ)}, e.opaqueNotes(typ)...)...)
}

func (e *elaborator) strayImplicit(s *spine, arg syntax.Arg) {
	if arg.Name.Name == "" {
		e.errorf(diag.Mismatch, arg.X.Span(), "an explicit argument is expected here, not an implicit one",
			e.labelled(s.c, "the rest of the type", s.tele.Rest(e.m)), hint("write it without the braces"))
		return
	}
	var names []string
	if s.g != nil {
		for pi, ok := e.fullType(s.target).(*core.Pi); ok; pi, ok = pi.Cod.(*core.Pi) {
			if pi.Implicit {
				names = append(names, pi.Name)
			}
		}
	}
	d := diag.Diagnostic{Code: diag.Scope, Span: arg.Name.Span(), Message: fmt.Sprintf("there is no implicit argument `%s` at this place", arg.Name.Name)}
	if names != nil {
		d.Notes = []diag.Note{{Label: "implicit arguments, in order", Text: listed(names, ", ")}}
	}
	e.report(d)
}
