package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"delc/internal/version"
	"delc/modules"
	"delc/modules/bazel"
	"delc/modules/evidence"
)

func bazelCommand() *cobra.Command {
	var opts modules.Options
	var output, step string
	cmd := &cobra.Command{
		Use:   "bazel [-o DIR] [PATH]",
		Short: "Write a Bazel workspace that checks the package",
		Long: "Write a Bazel workspace that checks the package, with the limits and the policy given here.\n" +
			"In it, bazel test //:policy gives the verdict, and bazel test //:replay runs all terms through the kernel.",
		Args: cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if step != "" {
				return bazelStep(step, opts)
			}
			binary, err := os.Executable()
			if err != nil {
				return err
			}
			opts.Paths = args
			r, dir := bazel.WriteWorkspace(interruptible(), output, binary, opts)
			if r.Status != modules.Proved {
				return conclude(r)
			}
			say("wrote a workspace of %s in %s; there, run: bazel test //:policy", count(len(r.Modules), "module"), dir)
			if abs, _ := filepath.Abs(dir); strings.Contains(abs, " ") {
				say("Bazel 4 refuses a workspace with a space in its path; -o puts it elsewhere")
			}
			return nil
		},
	}
	policyFlags(cmd, &opts)
	limitFlags(cmd, &opts)
	fetchFlags(cmd, &opts)
	f := cmd.Flags()
	f.BoolVar(&opts.DenyWarnings, "deny-warnings", false, "fail on warnings")
	f.StringVarP(&output, "output", "o", "", "the `DIR` to write (default: bazel, in the package's folder)")
	f.StringVar(&step, "step", "", "for the workspace's own use")
	_ = f.MarkHidden("step")
	return cmd
}

// bazelStep is what the workspace runs: before each build, and as its two tests.
// The flags, which come from Bazel's --test_arg, add to the workspace's policy.
func bazelStep(step string, flags modules.Options) error {
	w, err := bazel.OpenWorkspace(".", version.Number)
	if err != nil {
		return err
	}
	opts := &w.Options
	opts.AllowAxioms = append(opts.AllowAxioms, flags.AllowAxioms...)
	opts.AllowUndef, opts.DenyWarnings = opts.AllowUndef || flags.AllowUndef, opts.DenyWarnings || flags.DenyWarnings
	limitMemory(*opts)
	ctx := interruptible()
	switch step {
	case "fresh":
		if r := w.Fresh(ctx); r.Status != modules.Proved {
			return conclude(r)
		}
		return nil
	case "policy":
		return conclude(w.Verdict(ctx, false))
	case "replay":
		r := w.Verdict(ctx, true)
		if r.Status != modules.Proved {
			return conclude(r)
		}
		data, err := evidence.Export(r)
		if err != nil {
			return err
		}
		return verify(ctx, "the build's terms", data, *opts)
	}
	return fmt.Errorf("unknown step %q", step)
}
