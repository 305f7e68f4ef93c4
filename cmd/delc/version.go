package main

import (
	"github.com/spf13/cobra"

	"delc/internal/version"
)

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version of delc",
		Args:  cobra.NoArgs,
		RunE:  func(*cobra.Command, []string) error { return emit("delc " + version.Number + "\n") },
	}
}
