package lsp

import (
	"slices"
	"strings"

	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/modules"
)

// addImports offers the modules that declare a name which is not in scope, the most basic first.
func (v *view) addImports(at diag.Span) (actions []action) {
	offered, weights := map[string]bool{}, map[string]int{}
	for _, d := range v.result.Diagnostics {
		if d.File != v.module.File || d.Code != diag.Scope && d.Code != diag.Literal || !v.onLines(d.Span, at) {
			continue
		}
		name := v.wantedName(d.Diagnostic)
		candidates := v.module.Declaring(name)
		if slices.Contains(v.module.Importable(), name) {
			candidates = append(candidates, name)
		}
		if slices.ContainsFunc(candidates, func(module string) bool { return offered[module] }) {
			continue // an import for an earlier name brings this one too
		}
		var clean, others []action
		for _, module := range candidates {
			a := action{"Import " + module, kindFix, []change{v.importLine(module)}}
			mends, harmless, weight := v.tryImport(a.changes[0], d.Span)
			if weights[a.title] = weight; mends && harmless {
				clean = append(clean, a)
			} else if mends {
				others = append(others, a)
			}
		}
		// An unknown name hides other mistakes in its declaration. Those are not the import's.
		if clean == nil {
			clean = others
		}
		slices.SortStableFunc(clean, func(a, b action) int { return weights[a.title] - weights[b.title] })
		for _, a := range clean {
			offered[strings.TrimPrefix(a.title, "Import ")], actions = true, append(actions, a)
		}
	}
	return actions
}

// wantedName returns the name that an error misses. A list or a literal stands for names that are not written.
func (v *view) wantedName(d diag.Diagnostic) string {
	written := v.at(bare(v.content, d.Span))
	if quoted := strings.Split(d.Message, "`"); strings.HasPrefix(written, "[") && len(quoted) > 2 {
		return quoted[1]
	}
	switch x, _ := syntax.ParseExpr(written); x.(type) {
	case *syntax.String:
		return "from_chars"
	case *syntax.Decimal:
		return "from_ratio"
	case *syntax.Number:
		return "from_nat"
	case *syntax.Neg:
		return "from_neg"
	}
	return written
}

// importLine inserts an import in order, or else before the first declaration and its comment.
func (v *view) importLine(module string) change {
	file, line := v.module.Syntax, "import "+module
	for _, other := range file.Imports {
		if other.Module.Name > module {
			return change{point(other.Start), v.withLineEnds(line + "\n")}
		}
	}
	if n := len(file.Imports); n > 0 {
		at := file.Imports[n-1].End
		for _, c := range file.Comments {
			if c.Start >= at && strings.Trim(v.content[at:c.Start], " \t") == "" {
				at = c.End
			}
		}
		return change{point(at), v.withLineEnds("\n" + line)}
	}
	at := file.Decls[0].Span().Start
	for _, c := range slices.Backward(file.Comments) {
		if c.End <= at && (strings.HasPrefix(v.at(c), "///") || v.lineOf(c.End)+1 >= v.lineOf(at) && c.Start > 0) {
			at = c.Start
		}
	}
	return change{point(at), v.withLineEnds(line + "\n\n")}
}

// tryImport checks the module with an import. It mends the name at span if that then checks, and the
// import clashes with nothing; it is harmless if, besides, no other error comes to light.
func (v *view) tryImport(c change, span diag.Span) (mends, harmless bool, modulesNeeded int) {
	opts := v.options(v.module.File)
	opts.Overlay[v.module.File], opts.Keep = []byte(blanked(applied(v.content, c))), nil
	result := v.trials.Check(v.ctx, opts)
	span = diag.Span{Start: moved(span.Start, c), End: moved(span.End, c)}
	var clashes, rest []modules.Diagnostic
	for _, d := range result.Diagnostics {
		switch {
		case d.Severity != diag.Error || d.Code == diag.Hole:
		case d.File == v.module.File && d.Span.Start <= span.Start && span.Start < d.Span.End && d.Code != diag.Coverage:
			return false, false, 0
		case d.Code == diag.Import || d.Code == diag.Cycle || d.Code == diag.Ambiguous || d.File != v.module.File:
			clashes = append(clashes, d)
		case d.Code != diag.Scope:
			rest = append(rest, d)
		}
	}
	_, clash := newError(v.result.Diagnostics, clashes)
	_, more := newError(v.result.Diagnostics, rest)
	return !clash && !result.Interrupted, !more, len(result.Modules)
}
