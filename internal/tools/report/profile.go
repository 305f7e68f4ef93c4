package report

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"text/tabwriter"
	"time"

	"delc/elab"
	"delc/internal/diag"
	"delc/modules"
)

const profileRows = 20

// Profile lists the costliest declarations, and the definitions that were unfolded most.
func Profile(w io.Writer, r *modules.Result) error {
	type row struct {
		elab.Cost
		module *modules.Module
	}
	var rows []row
	unfolded := map[string]int64{}
	for _, m := range r.Modules {
		for _, cost := range m.Costs {
			rows = append(rows, row{cost, m})
			for g, count := range cost.Unfolded {
				unfolded[g.Module.Name+"."+g.Name] += count
			}
		}
	}
	slices.SortStableFunc(rows, func(a, b row) int { return cmp.Compare(b.ElabTime+b.KernelTime, a.ElabTime+a.KernelTime) })
	ms := func(d time.Duration) float64 { return d.Seconds() * 1000 }
	t := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	_, _ = fmt.Fprintln(t, "elaborator ms\tsteps\tof which solvers ms\tkernel ms\tsteps\t  declaration")
	for _, c := range rows[:min(len(rows), profileRows)] {
		line, _ := c.module.Source.Position(c.Span.Start)
		_, _ = fmt.Fprintf(t, "%.2f\t%d\t%.2f\t%.2f\t%d\t  %s\n", ms(c.ElabTime), c.ElabSteps, ms(c.SolverTime), ms(c.KernelTime), c.KernelSteps,
			diag.Printable(fmt.Sprintf("%s.%s (%s:%d)", c.module.Name, c.Name, c.module.Source.Path, line)))
	}
	names := slices.SortedFunc(maps.Keys(unfolded), func(a, b string) int {
		return cmp.Or(cmp.Compare(unfolded[b], unfolded[a]), cmp.Compare(a, b))
	})
	if len(names) > 0 {
		_, _ = fmt.Fprintln(t, "\nunfolded\t  definition")
	}
	for _, name := range names[:min(len(names), profileRows)] {
		_, _ = fmt.Fprintf(t, "%d\t  %s\n", unfolded[name], diag.Printable(name))
	}
	return t.Flush()
}
