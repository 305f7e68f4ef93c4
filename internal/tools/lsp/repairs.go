package lsp

import (
	"slices"

	"delc/internal/diag"
	"delc/internal/tools/fix"
	"delc/modules"
)

// repairs offers the fixes of the diagnostics on the selected lines, if a check shows that they mend them.
// Imports and branches have actions of their own, which know more.
func (v *view) repairs(at diag.Span) (actions []codeAction) {
	for _, d := range v.result.Diagnostics {
		if d.File != v.module.File || d.Code == diag.Coverage || !v.onLines(d.Span, at) {
			continue
		}
		for _, f := range fix.Of(v.module).Complete(d.Diagnostic) {
			changes := make([]change, len(f.Edits))
			for i, e := range f.Edits {
				changes[i] = change(e)
			}
			if f.Import == "" && (f.Certain || v.mends(d, changes)) {
				actions = append(actions, codeAction{f.Title, kindFix, v.edit(changes), f.Certain})
			}
		}
	}
	return actions
}

// mends reports whether changes, which fit the file, leave no error in their own place or in that of d.
func (v *view) mends(d modules.Diagnostic, changes []change) bool {
	result := v.try(changes...)
	start := min(d.Span.Start, changes[0].Start)
	end := moved(max(d.Span.End, changes[len(changes)-1].End), changes...)
	return !result.Interrupted && !slices.ContainsFunc(result.Diagnostics, func(after modules.Diagnostic) bool {
		return after.File == d.File && after.Severity == diag.Error && after.Code != diag.Hole && start <= after.Span.Start && after.Span.Start < end
	})
}

// try checks the module with changes that fit the file.
func (v *view) try(changes ...change) *modules.Result {
	opts := v.options(v.module.File)
	opts.Overlay[v.module.File], opts.Keep = []byte(blanked(applied(v.whole(), changes...))), nil
	return v.trials.Check(v.ctx, opts)
}

// fitted gives changes the file's line ends and margins. It returns nil if they would touch its prose.
func (v *view) fitted(changes ...change) (fitted []change) {
	edits, _ := fix.Of(v.module).Fit(asEdits(changes)...)
	for _, e := range edits {
		fitted = append(fitted, change(e))
	}
	return fitted
}

func (v *view) edit(changes []change) workspaceEdit {
	return workspaceEdit{map[string][]textEdit{v.uri: v.edits(changes...)}}
}
