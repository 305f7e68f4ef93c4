// Package modules is the entry point for Go programs that check DeL developments.
//
//	result := modules.Check(ctx, modules.Options{Dir: "proofs"})
//	result.WriteDiagnostics(os.Stderr, false)
//	os.Exit(int(result.Status))
//
// Supported are Check, the fields of Options other than Tools, and a Result's Status, Diagnostics
// and WriteDiagnostics. All else, with the packages inside this one, serves delc's own tools and
// is not a supported interface. The package engine documents each field.
package modules

import (
	"context"

	"delc/modules/engine"
)

// Check checks a development. If ctx is cancelled, it soon returns a Result that is Interrupted.
func Check(ctx context.Context, opts Options) *Result { return engine.Check(ctx, opts) }

type (
	// Options says what to check, and how. The zero value checks the package around the working folder.
	Options = engine.Options
	// Tools is the part of Options that only delc's own tools need.
	Tools = engine.Tools
	// Result is the outcome of a check.
	Result = engine.Result
	// Status is a verdict. Its values are delc's exit codes.
	Status = engine.Status
	// Diagnostic is a finding, with its file.
	Diagnostic = engine.Diagnostic
	// Module is one source file of a check.
	Module = engine.Module
)

// The verdicts.
const (
	Proved  = engine.Proved  // everything was checked, and nothing is assumed that was not allowed
	Wrong   = engine.Wrong   // the sources are wrong or unfinished
	Invalid = engine.Invalid // a bad manifest or dependency, or an unreadable file
	Limited = engine.Limited // a limit was reached: no verdict
	Fault   = engine.Fault   // a fault in delc
)

// The defaults of the limits.
const (
	DefaultFuel      = engine.DefaultFuel
	DefaultMaxMemory = engine.DefaultMaxMemory
)
