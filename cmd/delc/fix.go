package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"delc/internal/diag"
	"delc/internal/tools/fix"
	"delc/modules"
)

func fixCommand() *cobra.Command {
	var opts modules.Options
	var dry bool
	cmd := &cobra.Command{
		Use:   "fix [PATH...]",
		Short: "Apply the repairs that are certain, such as removing an unused import",
		Long: "Check as delc check does, and apply in place each repair that is certain.\n" +
			"The files that change are listed on standard output. The verdict is that of the repaired files.",
		ValidArgsFunction: completeSources,
		RunE: func(_ *cobra.Command, args []string) error {
			opts.Paths = args
			limitMemory(opts)
			changes, r := fix.Run(interruptible(), opts)
			if r.Interrupted {
				return conclude(r)
			}
			repairs := 0
			for _, c := range changes {
				if !dry {
					if err := c.Write(); err != nil {
						r.Refuse(modules.Invalid, diag.Import, "cannot fix %s: %v", c.Path, err)
						continue
					}
				}
				if repairs += c.Fixes; emit(diag.Printable(c.Path)+"\n") != nil {
					r.Status = r.Status.And(modules.Invalid)
				}
			}
			if dry && repairs > 0 { // the diagnostics would be of text that is not in the files
				say("failed: %s to make", count(repairs, "repair"))
				return exitStatus(r.Status.And(modules.Wrong))
			}
			showDiagnostics(r)
			return summarise(r, fmt.Sprintf("%s made", count(repairs, "repair")))
		},
	}
	checkFlags(cmd, &opts)
	cmd.Flags().BoolVar(&dry, "check", false, "change nothing; list the files that would change, and fail if there are any")
	return cmd
}
