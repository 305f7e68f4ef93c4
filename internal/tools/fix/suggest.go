package fix

import (
	"context"
	"slices"
	"strings"
	"sync/atomic"

	"delc/elab/query"
	"delc/internal/diag"
	"delc/modules"
	"delc/modules/engine"
)

// Suggest adds to each open goal of r what closes it. Only the modules that have one are checked again for that.
func Suggest(ctx context.Context, r *modules.Result, opts modules.Options) {
	isGoal := func(d modules.Diagnostic, file string) bool { return d.Code == diag.Hole && d.File == file }
	opts.Profile, opts.Index = false, true
	opts.Keep = func(m *modules.Module) bool {
		return slices.ContainsFunc(r.Diagnostics, func(d modules.Diagnostic) bool { return isGoal(d, m.File) })
	}
	if r.Interrupted || !slices.ContainsFunc(r.Modules, opts.Keep) {
		return
	}
	var stop atomic.Bool
	defer context.AfterFunc(ctx, func() { stop.Store(true) })()
	for _, m := range engine.Check(ctx, opts).Modules {
		for i := range r.Diagnostics {
			d := &r.Diagnostics[i]
			if m.Elab == nil || !isGoal(*d, m.File) {
				continue
			}
			term := query.Suggest(m.Elab, d.Span, &stop)
			if term == "" {
				d.Notes = append(slices.Clip(d.Notes), diag.Note{Label: "closed by", Text: "no solver"})
				continue
			}
			d.Notes = append(slices.Clip(d.Notes), diag.Note{Label: "closed by", Text: "`" + term + "`"})
			fill := diag.Replace("Fill with "+term, d.Span, term)
			if term != "refl" && !strings.HasSuffix(strings.TrimSpace(m.Source.Text[:d.Span.Start]), ":=") {
				fill.Edits[0].Text = "(" + term + ")"
			}
			d.Fixes = append(slices.Clip(d.Fixes), fill)
		}
	}
	r.Interrupted = stop.Load()
}
