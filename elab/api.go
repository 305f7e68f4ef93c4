// Package elab turns a parsed module into core declarations, and hands each to the kernel.
// It is not a supported interface.
package elab

import (
	"sync/atomic"
	"time"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// DefaultFuel is the number of steps that one declaration may take.
const DefaultFuel = 200_000_000

// Config is everything besides its text that the check of a module depends on.
type Config struct {
	Module core.Module
	// Imports has one interface for each import line of the file, in order. A nil one could
	// not be had, and the caller has said why: unknown names are then not reported.
	Imports []*Interface
	Fuel    int64        // 0 means DefaultFuel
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

// Symbol is a top-level name: a declaration, or a constructor of the datatype Global.
type Symbol struct {
	Name string
	// Global is nil if not even the declaration's type was sound.
	// A declaration that uses such a symbol fails without an error of its own.
	Global *core.Global
	Con    int // 1 + the constructor's tag, or 0
	// Field is 1 + the position of a field of that constructor, or 0. Only Scope.Members sets it.
	Field int
	// Load, if not nil, is called before Global is looked into. When it returns, Global and all
	// that it mentions, transitively, are filled in and sealed. It may be called concurrently.
	Load func()
}

// Fixity is how an operator groups.
type Fixity struct {
	Assoc syntax.Assoc
	Level int
}

// Interface is what a module offers to its importers. It is immutable.
type Interface struct {
	Module core.Module
	// Symbols are the module's own public names, in source order.
	Symbols []*Symbol
	// Fixities are the module's own fixity declarations.
	Fixities map[string]Fixity
	// Reexports are its public imports, in order.
	Reexports []Reexport
	// Partial is set if a public import could not be had.
	Partial bool

	exports lazyExports
}

// Reexport is a public import, with the meaning that the fields have in syntax.Import.
type Reexport struct {
	From         *Interface
	As           string
	Only, Hiding bool
	Names        []string
}

// Decl is a named declaration of the module.
type Decl struct {
	Global  *core.Global
	Span    diag.Span // of its name
	Private bool
}

// Admission is one undef in the source.
type Admission struct {
	Global *core.Global // of kind Undef; nil if it is in a dropped branch or a failed declaration
	In     string       // the name of the declaration
	Span   diag.Span
	Type   string
}

// Cost is what one declaration took.
type Cost struct {
	Name                   string
	Span                   diag.Span
	ElabTime, KernelTime   time.Duration
	ElabSteps, KernelSteps int64
	Unfolded               map[*core.Global]int64
}

// Result is the outcome of checking a module. Axioms and undefs are no errors here: the
// caller applies its policy to Decls and Admissions, with the help of kernel.Assumptions.
type Result struct {
	Interface   *Interface
	Diagnostics []diag.Diagnostic // in source order
	// Groups is all that the kernel accepted, in order; a mutual group is one entry.
	// Replaying them through kernel.Checker.Add checks the module again.
	Groups     [][]*core.Global
	Decls      []Decl
	Admissions []Admission
	Costs      []Cost
	Index      *Index
	// Scope is the scope at the end of the module.
	Scope *Scope
}
