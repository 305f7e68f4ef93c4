package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/text/unicode/norm"

	"delc/internal/syntax/literate"
	"delc/internal/version"
	"delc/modules"
	"delc/modules/bazel"
	"delc/modules/engine"
)

func moduleCommand() *cobra.Command {
	var opts modules.Options
	var imports []string
	var argsFile string
	step := engine.Step{Release: version.Number}
	cmd := &cobra.Command{
		Use:   "module -o PREFIX FILE",
		Short: "Check one file against its imports' interfaces, for a build system",
		Long: "Check one file against the interfaces of its imports, and read nothing else.\n" +
			"Write PREFIX.iface, PREFIX.facts and PREFIX.terms. Axioms and undefs are recorded, not refused.",
		ValidArgsFunction: completeSources,
		RunE: func(cmd *cobra.Command, args []string) error {
			if argsFile != "" {
				more, err := parseArgsFile(cmd, argsFile)
				if err != nil {
					return err
				}
				args = append(args, more...)
			}
			if len(args) != 1 || step.Output == "" {
				return errors.New("it takes one file, and -o\nusage: delc " + cmd.Use)
			}
			step.Source, step.Imports = args[0], map[string]string{}
			step.Package = norm.NFC.String(step.Package)
			file := filepath.Base(args[0])
			if step.Name == "" && literate.Is(file) {
				step.Name = literate.Stem(file)
			}
			step.Name = norm.NFC.String(cmp.Or(step.Name, strings.TrimSuffix(file, filepath.Ext(file))))
			for _, pair := range imports {
				name, file, _ := strings.Cut(pair, "=")
				if name = norm.NFC.String(name); name == "" || file == "" || cmp.Or(step.Imports[name], file) != file {
					return fmt.Errorf("--import is %q: write MODULE=FILE, once for each module", pair)
				}
				step.Imports[name] = file
			}
			limitMemory(opts)
			if r := step.Check(interruptible(), opts); r.Status != modules.Proved {
				return conclude(r)
			}
			return nil
		},
	}
	limitFlags(cmd, &opts)
	f := cmd.Flags()
	f.VarP(positive[int]{&opts.Jobs}, "jobs", "j", "use up to `N` cores (default: all)")
	f.StringVarP(&step.Output, "output", "o", "", "write the three files whose names start with `PREFIX`")
	f.StringVar(&step.Package, "package", "", "the `NAME` of the module's package")
	f.StringVar(&step.Name, "name", "", "the `MODULE`'s name in its package (default: the file's)")
	f.StringVar(&step.Shown, "show-as", "", "the `PATH` that messages give for the file")
	f.StringArrayVar(&imports, "import", nil, "the interface that an import means, as `MODULE=FILE`; may be repeated")
	f.StringArrayVar(&step.Indirect, "indirect", nil, "the interface `FILE` of a module further below; may be repeated")
	f.StringVar(&argsFile, "args", "", "read more arguments from `FILE`: one on each line, with %XX escapes")
	return cmd
}

// parseArgsFile sets the flags that the file has, and returns its other arguments.
func parseArgsFile(cmd *cobra.Command, path string) ([]string, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var args []string
	for line := range strings.Lines(string(text)) {
		if line = strings.TrimRight(line, "\r\n"); line != "" {
			args = append(args, bazel.Unescape(line))
		}
	}
	if err := cmd.Flags().Parse(args); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if cmd.Flags().Lookup("args").Value.String() != path {
		return nil, fmt.Errorf("%s: an argument file cannot name another", path)
	}
	return cmd.Flags().Args(), nil
}
