package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"delc/internal/diag"
	"delc/modules"
	"delc/modules/evidence"
)

func judgeCommand() *cobra.Command {
	var opts modules.Options
	cmd := &cobra.Command{
		Use:               "judge CHALLENGE SOLUTION",
		Short:             "Decide whether a solution proves what a challenge leaves as undef",
		Args:              cobra.ExactArgs(2),
		ValidArgsFunction: completeSources,
		RunE: func(_ *cobra.Command, args []string) error {
			if opts.AllowUndef {
				return errors.New("a solution may never rest on undef, so judge takes no --allow-undef")
			}
			limitMemory(opts)
			r, goals := evidence.Judge(interruptible(), args[0], args[1], opts)
			if len(goals) == 0 || r.Interrupted {
				return conclude(r)
			}
			showDiagnostics(r)
			var lines strings.Builder
			proved := 0
			for _, goal := range goals {
				line := "failed " + goal.Name + ": " + goal.Reason
				if goal.Reason == "" {
					line = "proved " + goal.Name
					proved++
				}
				lines.WriteString(diag.Printable(line) + "\n")
			}
			if err := emit(lines.String()); err != nil {
				return err
			}
			return summarise(r, fmt.Sprintf("%d of %s proved", proved, count(len(goals), "goal")))
		},
	}
	checkFlags(cmd, &opts)
	recheckFlag(cmd, &opts)
	_ = cmd.Flags().MarkHidden("allow-undef")
	_ = cmd.Flags().MarkHidden("no-cache") // it never uses one
	return cmd
}
