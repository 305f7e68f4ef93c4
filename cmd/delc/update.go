package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"delc/modules"
	"delc/modules/packages"
)

func updateCommand() *cobra.Command {
	var opts modules.Options
	cmd := &cobra.Command{
		Use:   "update [NAME...]",
		Short: "Pin git dependencies to what their tags and branches are now",
		RunE: func(_ *cobra.Command, args []string) error {
			r, moves := packages.Update(interruptible(), opts, args)
			if r.Status != modules.Proved {
				return conclude(r)
			}
			for _, m := range moves {
				say("%s: %.12s -> %.12s", m.Package, cmp.Or(m.From, "none"), cmp.Or(m.To, "none"))
			}
			return summarise(r, count(len(moves), "pin")+" moved")
		},
	}
	fetchFlags(cmd, &opts)
	return cmd
}
