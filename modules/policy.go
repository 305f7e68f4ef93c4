package modules

import (
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/modules/internal/project"
)

// allowance is the one declaration that an allowed name means.
type allowance struct {
	file *project.File
	name string
}

// splitName takes MODULE.NAME apart. An operator may stand in brackets.
func splitName(qualified string) (module, name string) {
	qualified = norm.NFC.String(qualified)
	dot := strings.LastIndexByte(qualified, '.')
	return qualified[:max(dot, 0)], strings.Trim(qualified[dot+1:], "()")
}

// allowed resolves the allowed names. One that could mean two modules allows neither.
func (r *run) allowed() (list []allowance) {
	add := func(from *project.Package, names []string) {
		for _, qualified := range names {
			module, name := splitName(qualified)
			if found := from.Resolve(module); len(found) == 1 {
				list = append(list, allowance{found[0], name})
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
func (r *run) applyPolicy(result *Result) {
	if !slices.ContainsFunc(r.modules, func(m *Module) bool { return m.facts.Assumes }) {
		return
	}
	allowed := r.allowed()
	counted := map[*node]bool{}
	permits := func(a *node) bool {
		// A failed declaration has an error of its own. A dependency's undef counts like an
		// axiom, so the name of its declaration allows it too.
		if a.Kind == core.Failed {
			return true
		}
		named := slices.Contains(allowed, allowance{a.module.file, a.Name})
		ok := a.Kind == core.Axiom && named || a.Kind == core.Undef && (r.opts.AllowUndef || named && !a.module.Own)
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
	g := r.trace(func(m *Module) bool { return !m.Own }, func(n *node) bool { return n.module.Own && n.Declared })
	for _, m := range r.modules {
		if !m.Own || !m.facts.Assumes && g[m] == nil {
			continue
		}
		nodes := g.nodes(m)
		for i := range nodes {
			n := &nodes[i]
			if n.Assumption() && !permits(n) {
				result.addIn(m, ownAssumption(n))
			}
			if !n.Declared {
				continue
			}
			told := map[string]bool{} // a declaration may hold several undefs
			for _, path := range n.rests {
				if name := path.assumption.qualified(); !permits(path.assumption) && !told[name] {
					told[name] = true
					result.addIn(m, takenIn(path))
				}
			}
		}
	}
}

func ownAssumption(n *node) diag.Diagnostic {
	if n.Kind == core.Axiom {
		return diag.Diagnostic{Code: diag.Axiom, Span: n.Span, Message: fmt.Sprintf("the axiom %s is not allowed", n.qualified()), Notes: howToAllow(n)}
	}
	d := diag.Diagnostic{Code: diag.Undef, Span: n.Span, Message: fmt.Sprintf("`%s` is unfinished: undef is not allowed", n.Name)}
	if n.Type != "" {
		d.Notes = []diag.Note{{Label: "type", Text: n.Type}}
	}
	d.Notes = append(d.Notes, howToAllow(n)...)
	return d
}

func takenIn(path *step) diag.Diagnostic {
	a := path.assumption
	d := diag.Diagnostic{Code: diag.Axiom, Span: path.at.Span,
		Message: fmt.Sprintf("`%s` rests on the axiom %s, which is not allowed", path.at.Name, a.qualified())}
	through := path.through()
	if a.Kind == core.Undef {
		d.Code, d.Message = diag.Undef, fmt.Sprintf("%s rests on an undef in %s, which is not allowed", path.at.Name, a.qualified())
		through = slices.DeleteFunc(through, func(name string) bool { return name == a.qualified() })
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

func howToAllow(a *node) []diag.Note {
	switch {
	case a.Kind == core.Undef:
		return hint("--allow-undef accepts it for now")
	case strings.Contains(a.module.Name, "/"):
		return hint("to allow it, first make %s a direct dependency under which its module has a name of its own", a.module.ID.Package)
	}
	return hint("to assume it, pass --allow-axiom %s, or list it in allow-axioms under [check] in dep.toml", a.qualified())
}
