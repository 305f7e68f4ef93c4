// Command delc checks proofs in DeL. Exit status 0 means that they are proved.
package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"delc/internal/diag"
	"delc/internal/syntax/literate"
	"delc/internal/version"
	"delc/modules"
)

func main() {
	tuneRuntime()
	os.Exit(execute(os.Args[1:]))
}

// commands lists every command. Each has a file of its own.
func commands() []*cobra.Command {
	return []*cobra.Command{
		addCommand(),
		auditCommand(),
		bazelCommand(),
		checkCommand(),
		cleanCommand(),
		docCommand(),
		evalCommand(),
		explainCommand(),
		exportCommand(),
		fixCommand(),
		fmtCommand(),
		graphCommand(),
		initCommand(),
		judgeCommand(),
		lspCommand(),
		replCommand(),
		moduleCommand(),
		runCommand(),
		searchCommand(),
		updateCommand(),
		verifyCommand(),
		versionCommand(),
	}
}

// exitStatus is the error of a command that has already said what went wrong.
// Any other error is printed, and gives exit status 2.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// interrupted is what a shell reports for a program that Ctrl-C ended.
const interrupted exitStatus = 130

func execute(args []string) (status int) {
	defer func() {
		if cause := recover(); cause != nil {
			diag.Render(os.Stderr, nil, diag.Diagnostic{Code: diag.Internal, Message: fmt.Sprintf("a fault in delc: %v", cause)}, false)
			status = int(modules.Fault)
		}
	}()
	root := rootCommand()
	root.SetArgs(args)
	err := root.Execute()
	if said, ok := errors.AsType[exitStatus](err); ok {
		return int(said)
	}
	if err == nil {
		return 0
	}
	for line := range strings.Lines("delc: " + err.Error()) {
		say("%s", strings.TrimSuffix(line, "\n"))
	}
	return int(modules.Invalid)
}

func rootCommand() *cobra.Command {
	var opts modules.Options
	root := &cobra.Command{
		Use:   "delc [FILE.del]",
		Short: "delc checks proofs in DeL",
		Long: "delc checks proofs in DeL. Given a file, it checks it, and prints its main if it has one.\n\n" +
			"Exit status: 0 proved; 1 wrong or unfinished; 2 bad command line, manifest or file;\n" +
			"3 a limit was reached; 4 a fault in delc.",
		Version:                    version.Number,
		Args:                       cobra.ArbitraryArgs,
		ValidArgsFunction:          completeSources,
		SilenceErrors:              true,
		SilenceUsage:               true,
		SuggestionsMinimumDistance: 2,
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case len(args) == 0:
				_, _ = fmt.Fprint(os.Stderr, cmd.UsageString())
				return exitStatus(modules.Invalid)
			case !isFile(args[0]):
				if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
					return fmt.Errorf("unknown command %q; did you mean %s?", args[0], strings.Join(near, " or "))
				}
				return fmt.Errorf("%q is neither a command nor a .del file; see delc --help", args[0])
			case len(args) > 1:
				return errors.New("delc FILE.del takes one file; delc check takes several")
			}
			opts.Paths = args
			return runMain(opts, false)
		},
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	checkFlags(root, &opts)
	for _, cmd := range commands() {
		if cmd.Args != nil {
			cmd.Args = withUsage(cmd.Args)
		}
		root.AddCommand(cmd)
	}
	return root
}

// withUsage makes a wrong number of arguments show what the command takes.
func withUsage(valid cobra.PositionalArgs) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if err := valid(cmd, args); err != nil {
			return fmt.Errorf("%w\nusage: delc %s", err, cmd.Use)
		}
		return nil
	}
}

func completeSources(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
	return []string{"del", "md"}, cobra.ShellCompDirectiveFilterFileExt
}

// isFile tells a source file from a name on the command line.
func isFile(arg string) bool { return literate.IsSource(arg) }
