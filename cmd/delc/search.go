package main

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"delc/internal/diag"
	"delc/internal/tools/search"
	"delc/modules"
	"delc/modules/engine"
)

func searchCommand() *cobra.Command {
	var opts modules.Options
	var format string
	cmd := &cobra.Command{
		Use:   "search QUERY",
		Short: "Find declarations of Std and the package, by part of a name or by a pattern",
		Long: "List the declarations of Std, the package and its dependencies that match, each with the import to add.\n" +
			"Exit status 1 means that there are none.",
		Example: "  delc search comm\n  delc search 'reverse ++'\n  delc search '_ + _ = _ + _'\n  delc search 'Int, m * n = n * m'",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if format != "text" && format != "json" {
				return fmt.Errorf("unknown format %q; the formats are text, json", format)
			}
			limitMemory(opts)
			return runSearch(opts, diag.NewSource("<query>", strings.Join(args, " ")), format)
		},
	}
	limitFlags(cmd, &opts)
	fetchFlags(cmd, &opts)
	cmd.Flags().StringVar(&format, "format", "text", "list them in a `FORMAT`: text, json")
	return cmd
}

func runSearch(opts modules.Options, text *diag.Source, format string) error {
	refuse := func(ds []diag.Diagnostic) error {
		for _, d := range ds {
			diag.Render(os.Stderr, text, d, useColour())
		}
		return exitStatus(modules.Invalid)
	}
	q, ds := search.Parse(text.Text, 0, nil)
	if diag.HasErrors(ds) {
		return refuse(ds)
	}
	ctx := interruptible()
	catalogue := search.Open(ctx, new(engine.Session), opts)
	if !catalogue.Usable() {
		return conclude(catalogue.Result)
	}
	hits, ds := catalogue.Find(ctx, q)
	if ctx.Err() != nil {
		return interrupted
	} else if diag.HasErrors(ds) {
		return refuse(ds)
	}
	var out strings.Builder
	if format == "json" {
		e := json.NewEncoder(&out)
		e.SetEscapeHTML(false)
		e.SetIndent("", "  ")
		_ = e.Encode(append([]search.Hit{}, hits...)) // strings alone cannot fail
	} else {
		for _, h := range hits {
			out.WriteString(diag.Printable(h.String()) + "\n")
		}
	}
	if err := emit(out.String()); err != nil {
		return err
	}
	if catalogue.Status != modules.Proved {
		say("some modules have errors, so declarations may be missing; delc check shows them")
	}
	if hits == nil {
		say("%s", catalogue.Advice(q))
		return exitStatus(modules.Wrong)
	}
	return nil
}
