// Guards takes out each guard of the trusted base in turn, and shows that a test then fails.
// Run it from the root of the repository, as go run ./scripts/guards.
//
// It builds the tests once, from an overlay in which every guard has a switch, and then runs them
// for each switch. It fails if a guard survives that redundant.txt does not account for.
package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"
)

const redundantPath = "scripts/guards/redundant.txt"

var trusted = []string{"internal/core", "internal/core/closed", "unify", "termination", "positivity", "kernel"}

type options struct {
	only, skip   *regexp.Regexp
	all, verbose bool
	jobs         int
}

func main() {
	o := options{only: regexp.MustCompile(""), skip: regexp.MustCompile("^TestMutation$")}
	flag.TextVar(o.only, "only", o.only, "take out only the guards whose names match this `regexp`")
	flag.TextVar(o.skip, "skip", o.skip, "do not run the tests that match this `regexp`")
	flag.BoolVar(&o.all, "all", false, "take out the guards listed as redundant too, and print those that a test catches")
	flag.BoolVar(&o.verbose, "v", false, "print every guard, with the test that catches it")
	flag.IntVar(&o.jobs, "j", runtime.NumCPU(), "how many tests run at once")
	flag.Parse()
	if err := run(o); err != nil {
		fmt.Fprintln(os.Stderr, "guards:", err)
		os.Exit(1)
	}
}

func run(o options) error {
	scratch, err := os.MkdirTemp("", "guards")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	guards, err := writeOverlay(scratch)
	if err != nil {
		return err
	}
	text, err := os.ReadFile(redundantPath)
	if err != nil {
		return err
	}
	listed, faults := readRedundant(string(text), guards)
	tests, err := survey(scratch, o.skip)
	if err != nil {
		return err
	}
	var workers errgroup.Group
	var mu sync.Mutex
	counts := map[outcome]int{}
	workers.SetLimit(max(1, o.jobs))
	for i, g := range guards {
		if !o.only.MatchString(g.name) {
			continue
		}
		workers.Go(func() (err error) {
			result, test := excused, ""
			if !listed[g.name] && !listed[g.function] || o.all && listed[g.name] {
				result, test, err = takeOut(i+1, tests)
			}
			mu.Lock()
			defer mu.Unlock()
			if listed[g.name] && test == "" {
				result = excused
			}
			if counts[result]++; err == nil && (o.verbose || result == survives || result == idle || listed[g.name] && test != "") {
				fmt.Printf("%s:%d\t%s\t%s\n", g.at.Filename, g.at.Line, g.name, strings.TrimSpace(string(result)+" "+test))
			}
			return err
		})
	}
	if err := workers.Wait(); err != nil {
		return err
	}
	// The tests read their scripts from the tree. One that has changed meanwhile would seem to catch every guard.
	for _, t := range tests {
		if err := command([]test{t}).Run(); err != nil {
			return fmt.Errorf("%s now fails with every guard in place, so the counts mean nothing: %w", t.name, err)
		}
	}
	untested := counts[survives] + counts[idle]
	fmt.Printf("%d fail a test, %d make one run away, %d are listed as redundant, %d survive\n",
		counts[fails], counts[runsAway], counts[excused], untested)
	if untested > 0 {
		faults = append(faults, fmt.Errorf("give each survivor a test, or a line in %s under its reason", redundantPath))
	}
	return errors.Join(faults...)
}

// readRedundant returns the guards and whole functions that text lists, and what is wrong with it.
// Each paragraph is a reason, in lines that start with #, and then the names that it covers.
func readRedundant(text string, guards []guard) (listed map[string]bool, faults []error) {
	listed = map[string]bool{}
	reason := false
	for i, line := range strings.Split(text, "\n") {
		switch line = strings.TrimSpace(line); {
		case line == "" || line[0] == '#':
			reason = line != ""
		case !reason:
			faults = append(faults, fmt.Errorf("%s:%d: no reason is given", redundantPath, i+1))
		case !slices.ContainsFunc(guards, func(g guard) bool { return g.name == line || g.function == line }):
			fmt.Printf("%s:%d\t%s\tis gone, and its line can go too\n", redundantPath, i+1, line)
		default:
			listed[line] = true
		}
	}
	return listed, faults
}
