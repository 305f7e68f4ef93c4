package main

import (
	"context"
	"os"

	"github.com/spf13/cobra"

	"delc/modules"
	"delc/modules/evidence"
)

func verifyCommand() *cobra.Command {
	var opts modules.Options
	cmd := &cobra.Command{
		Use:   "verify FILE",
		Short: "Replay an exported file through the kernel alone",
		Args:  cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			data, err := os.ReadFile(args[0])
			if err != nil {
				return err
			}
			limitMemory(opts)
			return verify(interruptible(), args[0], data, opts)
		},
	}
	policyFlags(cmd, &opts)
	limitFlags(cmd, &opts)
	recheckFlag(cmd, &opts)
	return cmd
}

func verify(ctx context.Context, name string, data []byte, opts modules.Options) error {
	r, declarations := evidence.Verify(ctx, name, data, opts)
	if declarations == 0 {
		return conclude(r)
	}
	showDiagnostics(r)
	return summarise(r, count(declarations, "declaration"))
}
