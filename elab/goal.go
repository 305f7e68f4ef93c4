package elab

import (
	"strings"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
)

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
		e.noteGoal(n, notes)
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
