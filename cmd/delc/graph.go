package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"delc/internal/tools/report"
	"delc/modules"
)

func graphCommand() *cobra.Command {
	var opts modules.Options
	var format string
	var all bool
	cmd := &cobra.Command{
		Use:               "graph [PATH...]",
		Short:             "Print the imports as DOT or Mermaid",
		ValidArgsFunction: completeSources,
		RunE: func(_ *cobra.Command, args []string) error {
			if format != "dot" && format != "mermaid" {
				return fmt.Errorf("unknown format %q; the formats are dot, mermaid", format)
			}
			opts.Paths, opts.ImportsOnly = args, true
			r := modules.Check(interruptible(), opts)
			if r.Status != modules.Proved {
				return conclude(r)
			}
			return emit(report.Graph(r, format == "mermaid", all))
		},
	}
	fetchFlags(cmd, &opts)
	cmd.Flags().StringVar(&format, "format", "dot", "the `FORMAT`: dot or mermaid")
	cmd.Flags().BoolVar(&all, "all", false, "also draw the imports inside Std and the dependencies")
	return cmd
}
