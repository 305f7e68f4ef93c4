package main

import (
	"github.com/spf13/cobra"

	"delc/modules"
	"delc/modules/browse"
	"delc/modules/engine"
)

func runCommand() *cobra.Command {
	var opts modules.Options
	cmd := &cobra.Command{
		Use:               "run [PATH]",
		Short:             "Check, then print the normal form of main",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeSources,
		RunE: func(_ *cobra.Command, args []string) error {
			opts.Paths = args
			return runMain(opts, true)
		},
	}
	checkFlags(cmd, &opts)
	return cmd
}

// runMain checks, and prints main. Unless one is required, it is no error if there is none.
func runMain(opts modules.Options, required bool) error {
	ctx := interruptible()
	r := check(ctx, new(engine.Session), browse.Evaluating(opts))
	if r.Status == modules.Proved && (required || browse.Main(r) != nil) {
		if v, ok := browse.Run(ctx, r); ok {
			if err := emit("main : " + v.Type + " := " + v.Term + "\n"); err != nil {
				return err
			}
		}
	}
	return conclude(r)
}
