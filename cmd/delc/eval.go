package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"delc/modules"
	"delc/modules/browse"
	"delc/modules/engine"
)

func evalCommand() *cobra.Command {
	var opts modules.Options
	cmd := &cobra.Command{
		Use:     "eval [--module M] TERM",
		Short:   "Print the normal form and the type of a term",
		Example: "  delc eval '2 + 2'\n  delc eval --module Std.List 'reverse [1, 2, 3]'",
		Args:    cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			ctx := interruptible()
			opts.Module = cmp.Or(opts.Module, engine.DefaultModule)
			r := check(ctx, new(engine.Session), browse.Evaluating(opts))
			if r.Status == modules.Proved {
				if v, ok := browse.Eval(ctx, r, args[0]); ok {
					if err := emit(v.Term + " : " + v.Type + "\n"); err != nil {
						return err
					}
				}
			}
			return conclude(r)
		},
	}
	checkFlags(cmd, &opts)
	cmd.Flags().StringVarP(&opts.Module, "module", "m", "", "use the scope of the module `M` (default: the main module, or else Std)")
	return cmd
}
