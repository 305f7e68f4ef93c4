package main

import (
	"github.com/spf13/cobra"

	"delc/modules/packages"
)

func cleanCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "clean",
		Short: "Remove the cached modules and the fetched dependencies",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			dir, err := packages.Clean()
			if err == nil {
				say("emptied the cache in %s", dir)
			}
			return err
		},
	}
}
