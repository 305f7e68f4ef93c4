// Command delc-recheck checks an export file with the second kernel, and holds nothing else of delc.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"delc/internal/recheck"
)

const usage = `usage: delc-recheck [--allow-axiom MODULE.NAME]... [--allow-undef] [--fuel N] FILE

Checks a file that "delc export" wrote, and prints the statement of every axiom in it.
Exit status: 0 proved, 1 refused, 2 bad command line or file, 3 a limit was reached, 4 a fault in delc-recheck.
`

const (
	proved   = 0
	badInput = int(recheck.Damaged)

	// Collecting garbage less often than Go does by default saves a third of the time.
	garbagePercent = 400
)

func main() {
	debug.SetGCPercent(garbagePercent)
	debug.SetMemoryLimit(recheck.DefaultMemory)
	os.Exit(run(os.Args[1:], os.Stdout, os.Stderr))
}

type options struct {
	path        string
	allowAxioms []string
	allowUndef  bool
	limits      recheck.Limits
}

// parse reads the command line. Flags may stand before and after the file.
func parse(args []string) (o options, err error) {
	flags := flag.NewFlagSet("delc-recheck", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.Func("allow-axiom", "", func(name string) error { o.allowAxioms = append(o.allowAxioms, name); return nil })
	flags.BoolVar(&o.allowUndef, "allow-undef", false, "")
	flags.Int64Var(&o.limits.Fuel, "fuel", recheck.DefaultFuel, "")
	var paths []string
	for err = flags.Parse(args); err == nil && flags.NArg() > 0; err = flags.Parse(flags.Args()[1:]) {
		paths = append(paths, flags.Arg(0))
	}
	switch {
	case err != nil:
		return o, err
	case len(paths) != 1:
		return o, errors.New("give exactly one file")
	case o.limits.Fuel <= 0:
		return o, errors.New("--fuel must be at least 1")
	}
	o.path = paths[0]
	return o, nil
}

// forbidden says what is wrong with each assumption that is not allowed. A name that two axioms claim allows neither.
func (o options) forbidden(all []recheck.Assumption) (reasons []string) {
	claims := map[string]int{}
	for _, a := range all {
		claims[a.AllowedAs]++
	}
	for _, a := range all {
		switch {
		case a.Undef && o.allowUndef:
		case a.Undef:
			reasons = append(reasons, a.Name+" is an undef, which needs --allow-undef")
		case a.AllowedAs == "":
			reasons = append(reasons, a.Name+" is an axiom of a module that the package cannot import, so nothing can allow it")
		case claims[a.AllowedAs] > 1:
			reasons = append(reasons, fmt.Sprintf("%s is one of several axioms that claim the name %q, so that allows none", a.Name, a.AllowedAs))
		case !slices.Contains(o.allowAxioms, a.AllowedAs):
			reasons = append(reasons, fmt.Sprintf("%s is an axiom, which needs --allow-axiom %q", a.Name, a.AllowedAs))
		}
	}
	return reasons
}

func run(args []string, stdout, stderr io.Writer) int {
	// fail reports on standard error. If that cannot be written, the status still tells.
	fail := func(status int, format string, args ...any) int {
		_, _ = fmt.Fprintf(stderr, "delc-recheck: "+format+"\n", args...)
		return status
	}
	say := func(text string) int {
		if _, err := io.WriteString(stdout, text); err != nil {
			return fail(badInput, "%v", err)
		}
		return proved
	}
	o, err := parse(args)
	if errors.Is(err, flag.ErrHelp) {
		return say(usage)
	} else if err != nil {
		return fail(badInput, "%v\n%s", err, usage)
	}
	data, err := os.ReadFile(o.path)
	if err != nil {
		return fail(badInput, "%v", err)
	}
	file, failure := recheck.Check(context.Background(), data, o.limits)
	if failure != nil {
		where := strings.TrimSuffix(o.path+": "+failure.Declaration, ": ")
		return fail(int(failure.Verdict), "%s: %s", where, failure.Reason)
	}
	status := say(file.Statements())
	for _, reason := range o.forbidden(file.Assumptions()) {
		status = max(status, fail(int(recheck.Refused), "%s: %s", o.path, reason))
	}
	if status != proved {
		return status
	}
	return say(fmt.Sprintf("rechecked %d declarations\n", file.Len()))
}
