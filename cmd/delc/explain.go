package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"delc/internal/diag"
	"delc/internal/tools/explain"
)

func explainCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "explain [CODE]",
		Short:   "Explain an error or warning code, with a refused program and its repair",
		Example: "  delc explain termination\n  delc explain              # lists the codes",
		Args:    cobra.MaximumNArgs(1),
		ValidArgsFunction: func(*cobra.Command, []string, string) ([]string, cobra.ShellCompDirective) {
			return explainedCodes(), cobra.ShellCompDirectiveNoFileComp
		},
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				var list strings.Builder
				for _, t := range explain.Topics() {
					fmt.Fprintf(&list, "%-12s %s\n", t.Code, t.Summary)
				}
				return emit(list.String())
			}
			// The code may be pasted as it is printed: error[mismatch].
			code := strings.ToLower(args[0])
			code = strings.Trim(code[strings.IndexByte(code, '[')+1:], "]:")
			codes := explainedCodes()
			if i := slices.Index(codes, code); i >= 0 {
				return emit(explain.Topics()[i].String())
			}
			if near := diag.Nearest(code, codes); near != "" {
				return fmt.Errorf("unknown code %q; did you mean %s?", args[0], near)
			}
			return fmt.Errorf("unknown code %q; delc explain lists the codes", args[0])
		},
	}
}

func explainedCodes() (codes []string) {
	for _, t := range explain.Topics() {
		codes = append(codes, t.Code)
	}
	return codes
}
