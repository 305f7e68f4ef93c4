package main

import (
	"io"
	"os"

	"github.com/spf13/cobra"

	"delc/internal/tools/lsp"
	"delc/modules"
)

func lspCommand() *cobra.Command {
	var opts modules.Options
	cmd := &cobra.Command{
		Use:   "lsp",
		Short: "Serve an editor, on standard input and output",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			if limitMemory(opts); onTerminal() {
				say("delc lsp is waiting for an editor's messages; Ctrl-C ends it")
			}
			stdio := struct {
				io.ReadCloser
				io.Writer
			}{io.NopCloser(os.Stdin), os.Stdout}
			if err := lsp.Serve(stdio, opts); err != nil {
				say("delc: %v", err)
				return exitStatus(1) // as the protocol asks
			}
			return nil
		},
	}
	policyFlags(cmd, &opts)
	limitFlags(cmd, &opts)
	fetchFlags(cmd, &opts)
	cmd.Flags().Bool("stdio", true, "changes nothing; some editors pass it")
	return cmd
}
