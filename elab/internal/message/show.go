package message

import (
	"fmt"
	"strings"

	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
)

// mostContext is how many variables, from the innermost, a goal shows.
const mostContext = 60

// Goal describes a type to prove, with the variables of c as the enclosing elims have refined them.
func (e *Reporter) Goal(c meta.Context, p *pretty.Printer, typ core.Value) *diag.Goal {
	context := e.bindings(c, p) // first, so that the variables have their names
	return &diag.Goal{Context: context, Type: p.Print(typ)}
}

// ContextNotes returns the note that shows a goal's context, unless that is empty.
func ContextNotes(g *diag.Goal) []diag.Note {
	if g.Context == nil {
		return nil
	}
	lines := make([]string, len(g.Context))
	for i, b := range g.Context {
		if lines[i] = b.Name + " : " + b.Type; b.Hidden {
			lines[i] += "   (not in scope)"
		} else if b.Value != "" {
			lines[i] += " := " + b.Value
		}
	}
	return []diag.Note{{Label: "context", Text: strings.Join(lines, "\n")}}
}

func (e *Reporter) bindings(c meta.Context, p *pretty.Printer) (list []diag.Binding) {
	names := map[*core.Var][]string{}
	seen := map[string]bool{}
	for l := c.Names; l != nil; l = l.Up {
		if l.Var != nil && !seen[l.Name] {
			seen[l.Name], names[l.Var] = true, append(names[l.Var], l.Name)
		}
	}
	for i := core.Index(min(c.Env.Len(), mostContext) - 1); i >= 0; i-- {
		x := c.Env.At(i).(*core.Var)
		for _, name := range names[x] {
			b := diag.Binding{Name: pretty.Bracketed(name), Type: p.Print(x.Type)}
			if x.Def != nil && !e.Selves[x] {
				if value := p.Print(x.Def); value != name {
					b.Value = value
				}
			}
			list = append(list, b)
		}
		if names[x] == nil && x.Def == nil && x.Name != "" && x.Name != "_" && !seen[p.NameOf(x)] {
			list = append(list, diag.Binding{Name: p.NameOf(x), Type: p.Print(x.Type), Hidden: true})
		}
	}
	return list
}

// The styles of printing: for a part of a message, and for a goal or a type that is all that is shown.
var (
	Style     = pretty.Style{Limit: 400}
	LongStyle = pretty.Style{Limit: 2000}
)

// Printer returns a printer that knows the user's names for the variables of c.
func (e *Reporter) Printer(c meta.Context, style pretty.Style) *pretty.Printer {
	p := pretty.New(e.M, Names{e.Scope}, style)
	if p.Pending = pendingNumeral; style.Limit > 0 { // a message
		p.Unfold = e.Scope.IsPrivateImport
	}
	if p.Instances = e.Searches(c.Env); e.Scope.Opens {
		p.Imported = func(f *core.Field) string { return e.importedName(c, f) }
	}
	seen := map[string]bool{}
	var aliases []*meta.Local
	for l := c.Names; l != nil; l = l.Up {
		if l.Var != nil && !seen[l.Name] {
			seen[l.Name] = true
			p.Name(l.Var, l.Name)
			aliases = append(aliases, l)
		}
	}
	// A variable that the user cannot name goes by the name of one that it has been unified with.
	for _, l := range aliases {
		if x, ok := e.M.Open(l.Var).(*core.Var); ok && l.Var.Learnt() && x.Meta == nil {
			p.Name(x, l.Name)
		}
	}
	return p
}

// pendingNumeral returns the numeral that x stands for until its type is known, if it does.
func pendingNumeral(x *core.Var) (core.Natural, bool) {
	n, ok := meta.Of(x).Source.(core.Natural)
	return n, ok
}

// Show prints a value of the context c.
func (e *Reporter) Show(c meta.Context, v core.Value) string {
	return e.Printer(c, Style).Print(v)
}

// Labelled returns a note that shows v.
func (e *Reporter) Labelled(c meta.Context, label string, v core.Value) diag.Note {
	return diag.Note{Label: label, Text: e.Show(c, v)}
}

// unnamedNotes explains the variables of c that p has had to make up names for.
func (e *Reporter) unnamedNotes(c meta.Context, p *pretty.Printer) (notes []diag.Note) {
	for i := core.Index(min(c.Env.Len(), mostContext) - 1); i >= 0; i-- {
		x := c.Env.At(i).(*core.Var)
		if !p.Invented(x) {
			continue
		}
		what := "a variable that has been given no name"
		for l := c.Names; l != nil; l = l.Up {
			if l.Var == x {
				what = fmt.Sprintf("the earlier `%s`, which a later `%[1]s` hides", l.Name)
			}
		}
		notes = append(notes, diag.Note{Label: "where", Text: fmt.Sprintf("`%s : %s` is %s", p.NameOf(x), p.Print(x.Type), what)})
	}
	return notes
}

// hypothesis returns the name of a variable in scope whose type is typ, or "".
func (e *Reporter) hypothesis(c meta.Context, typ core.Value) (name string) {
	e.M.Within(Explaining, func() {
		for l := c.Names; l != nil && name == ""; l = l.Up {
			if l.Var != nil && c.Lookup(l.Name) == l && e.M.Conv(l.Var.Type, typ) {
				name = pretty.Bracketed(l.Name)
			}
		}
	})
	return name
}

// Explaining is the number of steps that a message may spend on any one question.
const Explaining = 200_000

// Computed prints v in normal form, short of other modules' helpers; or as it is if that would be long.
func (e *Reporter) Computed(c meta.Context, v core.Value) (text string) {
	style := Style
	style.Normal = true
	p := e.Printer(c, style)
	p.KeepFolded = e.exposes
	if !e.M.Within(Explaining, func() { text = p.Print(v) }) || len(text) > style.Limit/2 {
		return e.Show(c, v)
	}
	return text
}
