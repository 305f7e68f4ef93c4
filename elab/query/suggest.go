package query

import (
	"math"
	"slices"
	"sync/atomic"

	"delc/elab"
	"delc/elab/internal/by"
	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/internal/diag"
)

// Suggest returns "refl", or the first solver's call such as "by arith", that closes the goal at span; or "".
// A branch that takes several cases has a goal for each, and all must be closed. stop may be nil.
func Suggest(r *elab.Result, span diag.Span, stop *atomic.Bool) string {
	goals := slices.DeleteFunc(slices.Clone(r.Index.Goals), func(g elab.Goal) bool { return g.Span != span })
	before := r.Index.Before(r.Scope, span.Start, nil) // without later marks
	closesAll := func(closes func(e asker, c meta.Context, want core.Value) bool) bool {
		return len(goals) > 0 && !slices.ContainsFunc(goals, func(g elab.Goal) (open bool) {
			m := g.State.M
			if g.Scope, open = before, true; stop != nil {
				defer func(outer func() bool) { m.Stop = outer }(m.Stop)
				m.Stop = stop.Load
			}
			at(g, math.MaxInt32, func(e asker, c meta.Context) {
				e.Selves = g.Selves
				open = g.Unknown.Type == nil || !closes(e, c, g.Unknown.Type)
			})
			return open
		})
	}
	if closesAll(func(e asker, _ meta.Context, want core.Value) (equal bool) {
		data, args := meta.Datatype(e.M.Force(want))
		return data == core.Eq && e.M.Within(searchSteps, func() { equal = e.M.Conv(args[1], args[2]) }) && equal
	}) {
		return "refl"
	}
	for _, name := range by.Names() {
		if closesAll(func(e asker, c meta.Context, want core.Value) bool { return e.Prover.Closes(name, c, want) }) {
			return "by " + name
		}
	}
	return ""
}
