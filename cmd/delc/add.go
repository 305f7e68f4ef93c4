package main

import (
	"github.com/spf13/cobra"

	"delc/modules"
	"delc/modules/packages"
)

func addCommand() *cobra.Command {
	var opts modules.Options
	var d packages.Dependency
	cmd := &cobra.Command{
		Use:     "add NAME (--path DIR | --git URL [--tag T | --rev R | --branch B] [--dir DIR])",
		Short:   "Add a dependency to dep.toml",
		Example: "  delc add lists --path ../lists\n  delc add order --git https://example.org/order.git --tag v1.0 --prefix Ord",
		Args:    cobra.ExactArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			d.Name = args[0]
			r := packages.Add(interruptible(), opts, d)
			if r.Status == modules.Proved {
				return summarise(r, "added "+d.Name)
			}
			return conclude(r)
		},
	}
	f := cmd.Flags()
	f.StringVar(&d.Path, "path", "", "the package's `folder`")
	f.StringVar(&d.Git, "git", "", "the `URL` of the package's repository")
	f.StringVar(&d.Tag, "tag", "", "a `tag` in the repository")
	f.StringVar(&d.Rev, "rev", "", "a `commit` in the repository")
	f.StringVar(&d.Branch, "branch", "", "a `branch` in the repository")
	f.StringVar(&d.Dir, "dir", "", "the package's `folder` in the repository")
	f.StringVar(&d.Prefix, "prefix", "", "put this `name` before the names of its modules")
	return cmd
}
