package lsp

import (
	"cmp"
	"slices"
	"strings"

	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/internal/tools/fix"
	"delc/modules"
	"delc/modules/browse"
)

// addImports offers the modules that declare a name which is not in scope, the most basic first.
func (v *view) addImports(at diag.Span) (actions []action) {
	offered := map[string]bool{}
	for _, d := range v.result.Diagnostics {
		if d.File != v.module.File || d.Code != diag.Scope && d.Code != diag.Literal || !v.onLines(d.Span, at) {
			continue
		}
		name := v.wantedName(d.Diagnostic)
		candidates := browse.Declaring(v.module, name)
		if slices.Contains(browse.Importable(v.module), name) {
			candidates = append(candidates, name)
		}
		if slices.ContainsFunc(candidates, func(module string) bool { return offered[module] }) {
			continue // an import for an earlier name brings this one too
		}
		// A name may need more of the library than its own module: other overloads, instances, a solver's lemmas.
		for _, module := range candidates {
			for parts := strings.Split(module, "."); parts[0] == "Std" && len(parts) > 1; {
				parts = parts[:len(parts)-1]
				if around := strings.Join(parts, "."); !slices.Contains(candidates, around) {
					candidates = append(candidates, around)
				}
			}
		}
		// An unknown name hides other mistakes in its declaration, which are not the import's.
		// An import that leaves more errors than another does is the wrong one, though.
		var trials []importTrial
		for _, module := range candidates {
			if trial, mends := v.tryImport(module, d.Span); mends {
				trials = append(trials, trial)
			}
		}
		slices.SortStableFunc(trials, func(a, b importTrial) int { return cmp.Or(a.errors-b.errors, a.modules-b.modules) })
		for _, trial := range trials {
			if trial.errors == trials[0].errors && !offered[trial.module] {
				offered[trial.module] = true
				actions = append(actions, action{"Import " + trial.module, kindFix, []change{v.importLine(trial.module)}})
			}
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

func (v *view) importLine(module string) change { return change(fix.Of(v.module).ImportLine(module)) }

// importTrial is the outcome of a check with one more import.
type importTrial struct {
	module  string
	errors  int // that are left, but for goals and unknown names
	modules int // that the check needs
}

// tryImport checks the module with an import, which mends the name at span if that then checks
// and the import clashes with nothing.
func (v *view) tryImport(module string, span diag.Span) (trial importTrial, mends bool) {
	changes := v.fitted(v.importLine(module))
	result := v.try(changes...)
	trial = importTrial{module: module, modules: len(result.Modules)}
	start := moved(span.Start, changes...)
	var clashes []modules.Diagnostic
	for _, d := range result.Diagnostics {
		switch {
		case d.Severity != diag.Error || d.Code == diag.Hole:
		case d.File == v.module.File && d.Span.Start <= start && start < d.Span.End && d.Code != diag.Coverage:
			return trial, false
		case d.Code == diag.Import || d.Code == diag.Cycle || d.Code == diag.Ambiguous || d.File != v.module.File:
			clashes = append(clashes, d)
		case d.Code != diag.Scope:
			trial.errors++
		}
	}
	_, clash := newError(v.result.Diagnostics, clashes)
	return trial, !clash && !result.Interrupted
}
