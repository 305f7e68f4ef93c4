package lsp

import (
	"cmp"
	"slices"
	"strings"

	"delc/internal/diag"
	"delc/internal/tools/report"
)

// goalsMethod is delc's own request, for a goal panel. docs/editors.md describes it.
const goalsMethod = "delc/goals"

// longestHint is in characters. The whole type is in the hint's tooltip.
const longestHint = 80

type openGoal struct {
	report.Goal
	Range   textRange `json:"range"`
	Current bool      `json:"current"`

	span diag.Span
	hole bool // and not a solver that failed
}

// openGoals returns the goals of the module, by position. A branch that takes several cases has one for each.
func (v *view) openGoals() (goals []openGoal) {
	add := func(span diag.Span, data *diag.Goal, hole bool) {
		g := openGoal{Goal: *report.GoalOf(data), Range: v.rangeOf(span), span: span, hole: hole}
		if !slices.ContainsFunc(goals, func(old openGoal) bool {
			return old.span == span && old.Type == g.Type && slices.Equal(old.Context, g.Context)
		}) {
			goals = append(goals, g)
		}
	}
	for _, g := range v.module.Elab.Index.Goals {
		add(g.Span, g.Goal, true)
	}
	for _, d := range v.result.Diagnostics {
		if d.File == v.module.File && d.Goal != nil && d.Code != diag.Hole {
			add(d.Span, d.Goal, false)
		}
	}
	slices.SortStableFunc(goals, func(a, b openGoal) int { return cmp.Compare(a.span.Start, b.span.Start) })
	return goals
}

// goals marks as current the goal under the cursor, or else the nearest in the cursor's declaration.
func (v *view) goals(r *request) (any, error) {
	goals, cursor := append([]openGoal{}, v.openGoals()...), v.offset(r.Position)
	distance := func(g openGoal) int32 { return max(g.span.Start-cursor, cursor-g.span.End, 0) }
	here := slices.DeleteFunc(slices.Clone(goals), func(g openGoal) bool {
		return declarationAt(v.module.Syntax, g.span.Start) != declarationAt(v.module.Syntax, cursor)
	})
	if len(here) > 0 {
		nearest := slices.MinFunc(here, func(a, b openGoal) int { return cmp.Compare(distance(a), distance(b)) })
		for i := range goals {
			goals[i].Current = goals[i].span == nearest.span
		}
	}
	return object{"goals": goals}, nil
}

func (v *view) inlayHints(r *request) (any, error) {
	var spans []diag.Span
	types := map[diag.Span][]string{}
	for _, g := range v.openGoals() {
		if g.hole && touches(g.span, v.span(r.Range)) && !slices.Contains(types[g.span], g.Type) {
			spans, types[g.span] = append(spans, g.span), append(types[g.span], g.Type)
		}
	}
	hints := []inlayHint{}
	for _, span := range slices.Compact(spans) {
		label := []rune(": " + strings.Join(strings.Fields(strings.Join(types[span], " ; ")), " "))
		if len(label) > longestHint {
			label = append(label[:longestHint-1], '…')
		}
		const typeHint = 1
		hints = append(hints, inlayHint{v.position(span.End), string(label), typeHint, strings.Join(types[span], "\n"), true})
	}
	return hints, nil
}
