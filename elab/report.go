package elab

import (
	"fmt"
	"slices"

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
	if e.once(place{d.Span, d.Code}) && !e.afterForeignWord(d) {
		e.diagnostics = append(e.diagnostics, d)
	}
}

// place is where, and of what kind, a diagnostic is.
type place struct {
	span diag.Span
	code diag.Code
}

// once reports whether this is the first time that the declaration has met key.
func (e *elaborator) once(key any) bool {
	if e.reported == nil {
		e.reported = map[any]bool{}
	}
	first := !e.reported[key]
	e.reported[key] = true
	return first
}

// withdraw takes back the type errors at span, and keeps out later ones: a better explanation is at hand.
func (e *elaborator) withdraw(span diag.Span) {
	for _, code := range []diag.Code{diag.Mismatch, diag.Universe} {
		if !e.once(place{span, code}) {
			e.diagnostics = slices.DeleteFunc(e.diagnostics, func(d diag.Diagnostic) bool { return d.Span == span && d.Code == code })
		}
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
	if p.Pending = pendingNumeral; style.Limit > 0 { // a message
		p.Unfold = e.scope.isPrivateImport
	}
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

// pendingNumeral returns the numeral that x stands for until its type is known, if it does.
func pendingNumeral(x *core.Var) (core.Natural, bool) {
	if number, ok := metaOf(x).of.(*syntax.Number); ok && metaOf(x).kind == pendingMeta {
		return natural(number), true
	}
	return core.Natural{}, false
}

func (e *elaborator) show(c context, v core.Value) string { return e.printer(c, messageStyle).Print(v) }

func (e *elaborator) labelled(c context, label string, v core.Value) diag.Note {
	return diag.Note{Label: label, Text: e.show(c, v)}
}

// subjectOf is what a message calls x: its name, if it is one.
func subjectOf(x syntax.Expr) string {
	if names := path(unparen(x)); names != nil {
		return "`" + joined(names) + "`"
	}
	return "this"
}

// unnamedNotes explains the variables of c that p has had to make up names for.
func (e *elaborator) unnamedNotes(c context, p *pretty.Printer) (notes []diag.Note) {
	for i := core.Index(min(c.env.Len(), mostContext) - 1); i >= 0; i-- {
		x := c.env.At(i).(*core.Var)
		if !p.Invented(x) {
			continue
		}
		what := "a variable that has been given no name"
		for l := c.names; l != nil; l = l.up {
			if l.v == x {
				what = fmt.Sprintf("the earlier `%s`, which a later `%[1]s` hides", l.Name)
			}
		}
		notes = append(notes, diag.Note{Label: "where", Text: fmt.Sprintf("`%s : %s` is %s", p.NameOf(x), p.Print(x.Type), what)})
	}
	return notes
}

// hypothesis returns the name of a variable in scope whose type is typ, or "".
func (e *elaborator) hypothesis(c context, typ core.Value) (name string) {
	e.m.Within(explaining, func() {
		for l := c.names; l != nil && name == ""; l = l.up {
			if l.v != nil && c.lookup(l.Name) == l && e.m.Conv(l.v.Type, typ) {
				name = pretty.Bracketed(l.Name)
			}
		}
	})
	return name
}

// explaining is the number of steps that a message may spend on any one question.
const explaining = 200_000

// computed prints v in normal form, short of other modules' helpers; or as it is if that would be long.
func (e *elaborator) computed(c context, v core.Value) (text string) {
	style := messageStyle
	style.Normal = true
	p := e.printer(c, style)
	p.KeepFolded = e.exposes
	if !e.m.Within(explaining, func() { text = p.Print(v) }) || len(text) > style.Limit/2 {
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
