package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"delc/internal/diag"
	"delc/modules"
	"delc/modules/engine"
	"delc/modules/evidence"
)

func auditCommand() *cobra.Command {
	var opts modules.Options
	var definitions bool
	cmd := &cobra.Command{
		Use:   "audit [NAME...]",
		Short: "List each public statement, and the axioms and undefs that it rests on",
		Long: "List each public statement, and the axioms and undefs that it rests on.\n" +
			"A NAME is a declaration, a module, MODULE.NAME, or a .del file to audit in place of the package.\n" +
			"It lists assumptions whether they are allowed or not; delc check gives the verdict.",
		RunE: func(_ *cobra.Command, args []string) error {
			var names []string
			for _, arg := range args {
				if isFile(arg) {
					opts.Paths = append(opts.Paths, arg)
				} else {
					names = append(names, arg)
				}
			}
			opts.Proofs, opts.NoPolicy = true, true
			r := check(interruptible(), new(engine.Session), opts)
			if r.Status != modules.Proved {
				return conclude(r)
			}
			list, err := selectAudited(r, names)
			if err == nil {
				err = emit(formatAudit(list, definitions))
			}
			if err != nil {
				return err
			}
			showDiagnostics(r)
			return summarise(r, count(len(list), "declaration")+" listed")
		},
	}
	checkFlags(cmd, &opts)
	cmd.Flags().BoolVar(&definitions, "definitions", false, "also print the definitions and datatypes that the meanings rest on")
	return cmd
}

// selectAudited takes a bare name from the package itself, and a qualified one from any module of the run.
func selectAudited(r *modules.Result, names []string) ([]evidence.Audited, error) {
	matches := func(a evidence.Audited, name string) bool {
		name = strings.NewReplacer("(", "", ")", "").Replace(name)
		return name == a.Module.Name+"."+a.Name || name == a.Name && a.Module.Own || name == a.Module.Name && !a.Private
	}
	all := evidence.Audit(r, func(m *modules.Module) bool {
		return m.Own || slices.ContainsFunc(names, func(name string) bool { return strings.HasPrefix(name, m.Name) })
	})
	for _, name := range names {
		if slices.ContainsFunc(all, func(a evidence.Audited) bool { return matches(a, name) }) {
			continue
		}
		var known []string
		for _, a := range all {
			known = append(known, a.Name, a.Module.Name+"."+a.Name)
		}
		near := diag.Nearest(name, known)
		// The module that the user imports it from may only pass it on.
		for _, a := range evidence.Audit(r, func(*modules.Module) bool { return true }) {
			if !a.Private && a.Name == name[strings.LastIndexByte(name, '.')+1:] {
				near = a.Module.Name + "." + a.Name
			}
		}
		if near != "" {
			return nil, fmt.Errorf("there is no declaration %s; did you mean %s?", name, near)
		}
		return nil, fmt.Errorf("there is no declaration %s", name)
	}
	return slices.DeleteFunc(all, func(a evidence.Audited) bool {
		if len(names) == 0 {
			return a.Private
		}
		return !slices.ContainsFunc(names, func(name string) bool { return matches(a, name) })
	}), nil
}

// formatAudit lists the declarations, then the assumptions that are not among them, and then, if
// asked, all else that their meanings rest on.
func formatAudit(list []evidence.Audited, definitions bool) string {
	var b strings.Builder
	indented := func(start, text string) { b.WriteString(start + strings.ReplaceAll(text, "\n", "\n    ") + "\n") }
	statement := func(label string, a evidence.Audited, meaning string) {
		typ, constructors := a.Statement()
		indented(label+diag.Printable(a.Module.Name+"."+a.Name)+" : ", typ)
		for _, constructor := range constructors {
			indented("  constructor ", constructor)
		}
		if meaning != "" {
			indented("  meaning ", meaning)
		}
	}
	listing := evidence.NewListing(list)
	for _, a := range list {
		statement("", a, listing.Meaning(a))
		for _, rests := range a.Assumptions {
			b.WriteString(diag.Printable(assumptionLine(rests)) + "\n")
		}
	}
	for _, a := range listing.Assumed {
		statement("assumed ", a, listing.Meaning(a))
	}
	if definitions {
		for _, a := range listing.Used() {
			statement("used ", a, "")
			if body := a.Definition(); body != "" {
				indented("  := ", body)
			}
		}
	}
	return b.String()
}

func assumptionLine(rests evidence.Assumption) string {
	line := "  axiom " + rests.Name
	if rests.Kind == "undef" {
		line = "  undef in " + rests.Name
	}
	if len(rests.Path) > 1 {
		line += ", by " + strings.Join(rests.Path, " -> ")
	}
	return line
}
