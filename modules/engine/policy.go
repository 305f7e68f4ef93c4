package engine

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/modules/internal/project"
)

// Allowance is the one declaration that an allowed name means.
type Allowance struct {
	File *project.File
	Name string
}

// SplitName takes MODULE.NAME apart. An operator may stand in brackets.
func SplitName(qualified string) (module, name string) {
	qualified = norm.NFC.String(qualified)
	dot := strings.LastIndexByte(qualified, '.')
	return qualified[:max(dot, 0)], strings.Trim(qualified[dot+1:], "()")
}

// Allowed resolves the allowed names. One that could mean two modules allows neither.
func (r *Run) Allowed() (list []Allowance) {
	add := func(from *project.Package, names []string) {
		for _, qualified := range names {
			module, name := SplitName(qualified)
			if found := from.Resolve(module); len(found) == 1 {
				list = append(list, Allowance{found[0], name})
			}
		}
	}
	add(r.Root, r.opts.AllowAxioms)
	if r.Home != nil {
		add(r.Home, r.Home.Manifest.AllowAxioms)
	}
	return list
}

// applyPolicy reports each assumption that is not allowed: the package's own where they
// stand, and others at each declaration that takes them in.
func (r *Run) applyPolicy(result *Result) {
	if !slices.ContainsFunc(r.Modules, func(m *Module) bool { return m.facts.Assumes }) {
		return
	}
	allowed := r.Allowed()
	counted := map[*Node]bool{}
	permits := func(a *Node) bool {
		// A failed declaration has an error of its own. A dependency's undef counts like an
		// axiom, so the name of its declaration allows it too.
		if a.Kind == core.Failed {
			return true
		}
		named := slices.Contains(allowed, Allowance{a.Module.file, a.Name})
		ok := a.Kind == core.Axiom && named || a.Kind == core.Undef && (r.opts.AllowUndef || named && !a.Module.Own)
		if ok && !counted[a] {
			counted[a] = true
			if a.Kind == core.Axiom {
				result.Axioms++
			} else {
				result.Undefs++
			}
		}
		return ok
	}
	g := r.trace(func(m *Module) bool { return !m.Own }, func(n *Node) bool { return n.Module.Own && n.Declared })
	for _, m := range r.Modules {
		if !m.Own || !m.facts.Assumes && g[m] == nil {
			continue
		}
		nodes := g.Nodes(m)
		for i := range nodes {
			n := &nodes[i]
			if n.Assumption() && !permits(n) {
				result.AddIn(m, ownAssumption(n))
			}
			if !n.Declared {
				continue
			}
			told := map[string]bool{} // a declaration may hold several undefs
			for _, path := range n.Rests {
				if name := path.Assumption.Qualified(); !permits(path.Assumption) && !told[name] {
					told[name] = true
					result.AddIn(m, takenIn(path))
				}
			}
		}
	}
}

func ownAssumption(n *Node) diag.Diagnostic {
	if n.Kind == core.Axiom {
		return diag.Diagnostic{Code: diag.Axiom, Span: n.Span, Message: fmt.Sprintf("the axiom %s is not allowed", n.Qualified()), Notes: howToAllow(n)}
	}
	d := diag.Diagnostic{Code: diag.Undef, Span: n.Span, Message: fmt.Sprintf("`%s` is unfinished: undef is not allowed", n.Name)}
	if n.Type != "" {
		d.Notes = []diag.Note{{Label: "type", Text: n.Type}}
	}
	d.Notes = append(d.Notes, howToAllow(n)...)
	return d
}

func takenIn(path *Path) diag.Diagnostic {
	a := path.Assumption
	d := diag.Diagnostic{Code: diag.Axiom, Span: path.at.Span,
		Message: fmt.Sprintf("`%s` rests on the axiom %s, which is not allowed", path.at.Name, a.Qualified())}
	through := path.Through()
	if a.Kind == core.Undef {
		d.Code, d.Message = diag.Undef, fmt.Sprintf("%s rests on an undef in %s, which is not allowed", path.at.Name, a.Qualified())
		through = slices.DeleteFunc(through, func(name string) bool { return name == a.Qualified() })
	}
	if len(through) > 0 {
		const shown = 10
		if len(through) > shown {
			through = append(through[:shown], "…")
		}
		d.Notes = []diag.Note{{Label: "through", Text: strings.Join(through, " -> ")}}
	}
	d.Notes = append(d.Notes, howToAllow(a)...)
	return d
}

func howToAllow(a *Node) []diag.Note {
	switch {
	case a.Kind == core.Undef:
		return diag.Hint("--allow-undef accepts it for now")
	case strings.Contains(a.Module.Name, "/"):
		return diag.Hint("to allow it, first make %s a direct dependency under which its module has a name of its own", a.Module.ID.Package)
	}
	return diag.Hint("to assume it, pass --allow-axiom %s, or list it in allow-axioms under [check] in dep.toml", a.Qualified())
}
