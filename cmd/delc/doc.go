package main

import (
	"path/filepath"

	"github.com/spf13/cobra"

	"delc/internal/tools/doc"
	"delc/modules"
	"delc/modules/engine"
)

func docCommand() *cobra.Command {
	var opts modules.Options
	var output string
	cmd := &cobra.Command{
		Use:   "doc [-o DIR] [PATH]",
		Short: "Write a static site that documents the package and what it imports",
		Long: "Write a static site that documents the package and what it imports.\n" +
			"It marks axioms and undefs whether they are allowed or not; delc check gives the verdict.\n" +
			"Errors are marked too, and make the exit status 1. No file that delc doc did not write is changed.",
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: completeSources,
		RunE: func(_ *cobra.Command, args []string) error {
			opts.Paths = args
			ctx := interruptible()
			r := check(ctx, new(engine.Session), doc.Options(opts))
			if !doc.Possible(r) {
				return conclude(r)
			}
			showDiagnostics(r)
			site, err := doc.Build(r)
			if err != nil {
				return err
			}
			if output == "" {
				output = site.DefaultFolder()
			}
			kept, err := site.Write(ctx, output)
			if ctx.Err() != nil {
				say("interrupted: the site is incomplete")
				return interrupted
			} else if err != nil {
				return err
			}
			for _, path := range kept {
				say("kept %s: it is no longer part of the site, but it has been edited", path)
			}
			return summarise(r, count(len(r.Modules), "module")+" documented in "+filepath.Join(output, "index.html"))
		},
	}
	checkFlags(cmd, &opts)
	cmd.Flags().StringVarP(&output, "output", "o", "", "the `DIR` to write (default: delc-doc, beside dep.toml)")
	_ = cmd.MarkFlagDirname("output")
	return cmd
}
