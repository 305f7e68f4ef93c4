package main

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"delc/internal/tools/fix"
	"delc/internal/tools/report"
	"delc/internal/tools/watch"
	"delc/modules"
	"delc/modules/engine"
	"delc/modules/packages"
)

func checkCommand() *cobra.Command {
	var opts modules.Options
	var format string
	var watching, suggesting bool
	formats := append([]string{"text"}, report.Formats()...)
	cmd := &cobra.Command{
		Use:               "check [PATH...]",
		Short:             "Check the package, or the given packages, folders and files",
		ValidArgsFunction: completeSources,
		RunE: func(_ *cobra.Command, args []string) error {
			if !slices.Contains(formats, format) {
				return fmt.Errorf("unknown format %q; the formats are %s", format, strings.Join(formats, ", "))
			}
			if opts.Paths = args; opts.Recheck {
				opts.Proofs, opts.NoCache = true, true
			}
			if watching {
				return watchCheck(opts, format, suggesting)
			}
			ctx := interruptible()
			r := check(ctx, new(engine.Session), opts)
			if suggesting {
				fix.Suggest(ctx, r, opts)
			}
			return showCheck(r, opts, format)
		},
	}
	checkFlags(cmd, &opts)
	recheckFlag(cmd, &opts)
	cmd.Flags().StringVar(&format, "format", "text", "also report on standard output, in a `FORMAT`: "+strings.Join(report.Formats(), ", "))
	cmd.Flags().BoolVar(&watching, "watch", false, "check again whenever a file is saved")
	cmd.Flags().BoolVar(&suggesting, "suggest", false, "try the solvers on each open goal, and say what closes it")
	cmd.Flags().BoolVar(&opts.Profile, "profile", false, "list the costliest declarations, and the definitions unfolded most")
	_ = cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(formats, cobra.ShellCompDirectiveNoFileComp))
	return cmd
}

func showCheck(r *modules.Result, opts modules.Options, format string) error {
	if format == "github" {
		var text strings.Builder
		r.WriteDiagnostics(&text, false)
		_, _ = fmt.Fprint(os.Stderr, report.Inert(text.String()))
	} else {
		showDiagnostics(r)
	}
	profile := os.Stdout
	if format != "text" && !r.Interrupted {
		if format == "json" {
			fix.Complete(r)
		}
		here, _ := os.Getwd() // without it, the check has failed already
		if err := report.Write(os.Stdout, format, r, here); err != nil {
			return err
		}
		profile = os.Stderr
	}
	if opts.Profile && !r.Interrupted {
		if err := report.Profile(profile, r); err != nil {
			return err
		}
	}
	return summarise(r, checkedModules(r))
}

func watchCheck(opts modules.Options, format string, suggesting bool) error {
	var session engine.Session
	var hopeless error
	hopeful := false // some change could help
	ctx, giveUp := context.WithCancel(interruptible())
	defer giveUp()
	err := watch.Run(ctx, func(ctx context.Context) ([]string, func()) {
		r := check(ctx, &session, opts)
		if suggesting {
			fix.Suggest(ctx, r, opts)
		}
		hopeful = hopeful || len(r.Folders) > 0
		return r.Folders, func() {
			if onTerminal() {
				_, _ = fmt.Fprint(os.Stderr, "\x1b[H\x1b[2J")
			}
			if err := showCheck(r, opts, format); !hopeful {
				hopeless = err
				giveUp()
			}
		}
	}, packages.Affects)
	switch {
	case err != nil:
		return err
	case hopeless != nil:
		return hopeless
	}
	return interrupted
}
