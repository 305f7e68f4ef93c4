package main

import (
	"errors"

	"github.com/spf13/cobra"

	"delc/internal/atomicfile"
	"delc/modules"
	"delc/modules/engine"
	"delc/modules/evidence"
)

func exportCommand() *cobra.Command {
	var opts modules.Options
	var output string
	cmd := &cobra.Command{
		Use:               "export -o FILE [PATH]",
		Short:             "Check, then write the core terms for delc verify",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeSources,
		RunE: func(_ *cobra.Command, args []string) error {
			if isFile(output) {
				return errors.New("the output is binary, so its name must not end in .del")
			}
			opts.Paths, opts.Proofs, opts.NoCache = args, true, true
			r := check(interruptible(), new(engine.Session), opts)
			if r.Status == modules.Proved {
				data, err := evidence.Export(r)
				if err == nil {
					err = atomicfile.Write(output, data)
				}
				if err != nil {
					return err
				}
			}
			return conclude(r)
		},
	}
	checkFlags(cmd, &opts)
	cmd.Flags().StringVarP(&output, "output", "o", "", "the `FILE` to write")
	_ = cmd.MarkFlagRequired("output")
	return cmd
}
