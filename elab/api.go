// Package elab turns a parsed module into core declarations, and hands each to the kernel.
// It is entered through Check, or through Term for a term by itself. It is not a supported interface.
package elab

import (
	"sync/atomic"
	"time"

	"delc/elab/internal/resolve"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
)

// Config is everything besides its text that the check of a module depends on.
type Config struct {
	Module core.Module
	// Imports has one interface for each import line of the file, in order. A nil one could
	// not be had, and the caller has said why: unknown names are then not reported.
	Imports []*scope.Interface
	Fuel    int64        // 0 means scope.DefaultFuel
	Stop    *atomic.Bool // once set, the declaration in hand ends in error[limit], and the rest are skipped
	// Resume, if not nil, is called after a declaration has been stopped. If it clears Stop
	// and returns true, the rest are checked after all.
	Resume func() bool
	// Accepted, if not nil, is shown each group that the kernel accepts, one at a time, on the
	// kernel's goroutine. Only those in Result.Groups count.
	Accepted func([]*core.Global)
	// Library, if not nil, returns the modules of Std that offer a name, the likeliest first. It serves hints only.
	Library func(name string) []string
	// Pipeline runs the kernel on a goroutine of its own. The result is the same.
	Pipeline bool
	Profile  bool // fill in Result.Costs
	Index    bool // fill in Result.Index, for editors and documentation
}

// Decl is a named declaration of the module.
type Decl struct {
	Global  *core.Global
	Span    diag.Span // of its name
	Private bool
}

// Cost is what one declaration took.
type Cost struct {
	Name                   string
	Span                   diag.Span
	ElabTime, KernelTime   time.Duration
	ElabSteps, KernelSteps int64
	SolverTime             time.Duration // a part of ElabTime
	Unfolded               map[*core.Global]int64
}

// Result is the outcome of checking a module. Axioms and undefs are no errors here: the
// caller applies its policy to Decls and Admissions, with the help of kernel.Assumptions.
type Result struct {
	Interface   *scope.Interface
	Diagnostics []diag.Diagnostic // in source order
	// Groups is all that the kernel accepted, in order; a mutual group is one entry.
	// Replaying them through kernel.Checker.Add checks the module again.
	Groups     [][]*core.Global
	Decls      []Decl
	Admissions []Admission
	Costs      []Cost
	Index      *Index
	// Scope is the scope at the end of the module.
	Scope *scope.Scope

	shared []sharedFrom // in source order, for Recheck
}

// What a check finds out on the way, under the names by which other packages know it.
type (
	// Admission is one undef in the source.
	Admission = resolve.Admission
	// Index says what the names of a module mean.
	Index = resolve.Index
	// Ref is one occurrence of a name.
	Ref = resolve.Ref
	// Goal is an open goal.
	Goal = resolve.OpenGoal
)
