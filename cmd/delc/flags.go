package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"delc/modules"
)

// checkFlags gives cmd the flags of every command that checks a package.
func checkFlags(cmd *cobra.Command, opts *modules.Options) {
	policyFlags(cmd, opts)
	limitFlags(cmd, opts)
	fetchFlags(cmd, opts)
	f := cmd.Flags()
	f.VarP(positive[int]{&opts.Jobs}, "jobs", "j", "check `N` modules at once (default: the number of cores)")
	f.BoolVar(&opts.DenyWarnings, "deny-warnings", false, "fail on warnings")
	f.BoolVar(&opts.NoCache, "no-cache", false, "check everything afresh, and cache nothing")
	cmd.PreRunE = func(*cobra.Command, []string) error {
		if limit := os.Getenv("DELC_CACHE_LIMIT"); limit != "" {
			if err := (size{&opts.CacheLimit}).Set(limit); err != nil {
				return fmt.Errorf("DELC_CACHE_LIMIT is %q: %w", limit, err)
			}
		}
		return nil
	}
}

func policyFlags(cmd *cobra.Command, opts *modules.Options) {
	cmd.Flags().Var(axioms{&opts.AllowAxioms}, "allow-axiom", "allow the axiom `MODULE.NAME`; may be repeated")
	cmd.Flags().BoolVar(&opts.AllowUndef, "allow-undef", false, "allow undef")
}

func recheckFlag(cmd *cobra.Command, opts *modules.Options) {
	cmd.Flags().BoolVar(&opts.Recheck, "recheck", false, "ask the second kernel too, and fail if the two disagree")
}

func limitFlags(cmd *cobra.Command, opts *modules.Options) {
	opts.Fuel, opts.MaxMemory = modules.DefaultFuel, modules.DefaultMaxMemory
	cmd.Flags().Var(positive[int64]{&opts.Fuel}, "fuel", "stop a declaration after `N` steps")
	cmd.Flags().Var(size{&opts.MaxMemory}, "max-memory", "stop at this `SIZE` of memory, such as 512MiB; a bare number is in MiB")
}

func fetchFlags(cmd *cobra.Command, opts *modules.Options) {
	cmd.Flags().BoolVar(&opts.Locked, "locked", false, "fail rather than change dep.lock")
	cmd.Flags().BoolVar(&opts.Offline, "offline", false, "fail rather than fetch a dependency")
}

// limitMemory makes the collector work harder near the limit, so that garbage does not pass it.
func limitMemory(opts modules.Options) {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(opts.MaxMemory + max(opts.MaxMemory/8, 16<<20))
	}
}

// positive is a flag whose value is 1 or more.
type positive[T int | int64] struct{ n *T }

func (positive[T]) Type() string     { return "number" }
func (p positive[T]) String() string { return strconv.FormatInt(int64(*p.n), 10) }

func (p positive[T]) Set(text string) error {
	n, err := strconv.ParseInt(strings.ReplaceAll(text, "_", ""), 10, 64)
	if err != nil || n < 1 || int64(T(n)) != n {
		return errors.New("it must be a whole number, from 1 up")
	}
	*p.n = T(n)
	return nil
}

// size is a flag whose value is in bytes.
type size struct{ bytes *int64 }

func (size) Type() string     { return "size" }
func (s size) String() string { return fmt.Sprintf("%dMiB", *s.bytes>>20) }

func (s size) Set(text string) error {
	text = strings.ToUpper(text)
	digits := strings.TrimRight(text, "KMGTIB ")
	n, err := strconv.ParseFloat(digits, 64)
	unit := strings.TrimSpace(text[len(digits):])
	shifts := map[string]int{"": 20, "B": 0}
	for i, letter := range []string{"K", "M", "G", "T"} {
		shifts[letter], shifts[letter+"B"], shifts[letter+"IB"] = 10*(i+1), 10*(i+1), 10*(i+1)
	}
	shift, known := shifts[unit]
	if n = math.Ldexp(n, shift); err != nil || !known || math.IsNaN(n) || n < 1 || n > 1<<60 {
		return errors.New("it must be a size such as 512MiB or 4GiB")
	}
	*s.bytes = int64(n)
	return nil
}

// axioms is a flag that collects qualified names.
type axioms struct{ names *[]string }

func (axioms) Type() string     { return "name" }
func (a axioms) String() string { return strings.Join(*a.names, ",") }

func (a axioms) Set(text string) error {
	for name := range strings.SplitSeq(text, ",") {
		if !strings.Contains(name, ".") {
			return errors.New("it needs its module: write MODULE.NAME")
		}
		*a.names = append(*a.names, strings.TrimSpace(name))
	}
	return nil
}
