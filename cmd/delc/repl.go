package main

import (
	"os"
	"os/signal"
	"path/filepath"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"delc/internal/tools/repl"
	"delc/modules"
)

func replCommand() *cobra.Command {
	var opts modules.Options
	cmd := &cobra.Command{
		Use:               "repl [FILE.del|MODULE]",
		Short:             "Try terms and declarations at a prompt",
		Example:           "  delc repl\n  echo ':search reverse ++' | delc repl",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeSources,
		RunE: func(_ *cobra.Command, args []string) error {
			limitMemory(opts)
			cfg := repl.Config{Options: opts, In: os.Stdin, Out: os.Stdout, Err: os.Stderr, Colour: useColour(),
				Terminal: term.IsTerminal(int(os.Stdin.Fd())) && term.IsTerminal(int(os.Stdout.Fd()))}
			if len(args) > 0 {
				cfg.Load = args[0]
			}
			if cfg.Terminal { // in a pipeline, Ctrl-C ends delc with the rest
				interrupts := make(chan os.Signal, 1)
				signal.Notify(interrupts, os.Interrupt)
				cfg.Interrupts, cfg.History = interrupts, historyFile()
			}
			if status := repl.Run(cfg); status != modules.Proved {
				return exitStatus(status)
			}
			return nil
		},
	}
	limitFlags(cmd, &opts)
	fetchFlags(cmd, &opts)
	return cmd
}

func historyFile() string {
	if path, set := os.LookupEnv("DELC_HISTORY"); set {
		return path
	}
	if dir, err := os.UserConfigDir(); err == nil {
		return filepath.Join(dir, "delc", "history")
	}
	return ""
}
