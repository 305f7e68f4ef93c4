package main

import (
	"github.com/spf13/cobra"

	"delc/modules/packages"
)

func initCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init NAME",
		Short: "Create a package in the folder NAME",
		Args:  cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			name, err := packages.Init(args[0])
			if err == nil {
				say("created the package %s; delc run, in its folder, checks it and prints main", name)
			}
			return err
		},
	}
}
