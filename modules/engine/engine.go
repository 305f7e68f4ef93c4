// Package engine checks DeL developments: it finds their modules, checks each once, in parallel
// and through the cache, and applies the policy on axioms. It is not a supported interface:
// Go programs use the package modules.
//
// Check and Session.Check turn Options into a Result, and Step.Check does one module for a build
// system. The packages beside this one read a Result's Runs, with their Modules and the Graph of
// what uses what, and record verdicts of their own in it with Add and Refuse.
package engine

import (
	"context"
	"crypto/sha256"
	"sync/atomic"

	"delc/elab"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/modules/internal/cache"
	"delc/modules/internal/project"
	"delc/modules/internal/unit"
)

// The defaults of the limits.
const (
	DefaultFuel      = scope.DefaultFuel
	DefaultMaxMemory = 4 << 30
)

// Options says what to check, and how. The zero value checks the package around the working folder.
type Options struct {
	Dir   string   // the folder that paths are relative to; "" for the working folder
	Paths []string // packages, folders and files

	Jobs      int   // how many modules are checked at once; 0 for the number of cores
	Fuel      int64 // steps per declaration; 0 for DefaultFuel
	MaxMemory int64 // bytes in use by the whole process; 0 for DefaultMaxMemory

	AllowAxioms  []string // as MODULE.NAME, besides those that the manifest allows
	AllowUndef   bool
	DenyWarnings bool

	NoCache         bool  // neither read nor write checked modules on disk
	CacheLimit      int64 // in bytes; 0 for 1 GiB
	Locked, Offline bool  // Refuse to change dep.lock; refuse to fetch

	// Tools is not a supported interface.
	Tools
}

// Tools holds the options that delc's own tools need.
type Tools struct {
	// Overlay replaces or adds files, by absolute path. A run with one caches only Std on disk.
	Overlay map[string][]byte
	// Module, instead of Paths, names the one module to check as an import in Dir would.
	// It may be DefaultModule.
	Module string
	// Scratch, instead of Paths, is the text of a module named ScratchModule, which sees
	// what a file in Dir would.
	Scratch []byte
	// Keep picks the modules whose Syntax and Elab are wanted. The cache cannot supply those.
	Keep func(*Module) bool
	// Index asks for Elab.Index in the kept modules.
	Index bool
	// Trim is called, concurrently, on the Elab of each kept module, and may drop what is not wanted.
	Trim func(*elab.Result)
	// Proofs gives imported theorems their bodies, which Eval, Run, Export and Audit need.
	Proofs bool
	// Profile checks the package's own modules afresh, and fills in their Costs.
	Profile bool
	// NoPolicy reports no axiom and no undef.
	NoPolicy bool
	// ImportsOnly stops once the import graph is known. The status then proves nothing.
	ImportsOnly bool
	// Progress is called, concurrently, as each module is begun.
	Progress func(done, total int, module string)

	// Recheck has evidence.Verify and evidence.Judge ask the second kernel too.
	Recheck bool
	// Judging keeps Std from being replaced and dep.lock from being written, and also checks the modules of the allowed axioms.
	Judging bool
	// OnlyStd, instead of Paths, names modules of the built-in library. Those that it lacks are left out.
	OnlyStd []string
	// Built, if set, supplies every module, and none is checked.
	Built *Outputs
}

// The special values of Tools.Module and Module.Name.
const (
	DefaultModule = "<default>" // the package's main module if there is one, and else Std
	ScratchModule = "<input>"
)

// Module is one source file in a run. An importer sees copies of a module's globals, so
// across modules a global is recognised by its Module and Name, not by its address.
type Module struct {
	ID   core.Module
	Name string // as the checked package imports it, or else PACKAGE/MODULE
	File string // the absolute path; for the built-in library, one that starts with "<std>/"
	// Source has the path as it is shown, and the decoded text.
	Source  *diag.Source
	Imports []*Module // for each import line, the module it means, or nil

	Own     bool // it belongs to the checked package
	Builtin bool // it belongs to the built-in library
	Entry   bool // it is the one file or module that was named, or else the package's main module
	Cached  bool // it did not have to be checked

	Syntax *syntax.File // if Tools.Keep picked it
	Elab   *elab.Result // likewise
	Costs  []elab.Cost  // with Tools.Profile

	file     *project.File
	lines    []*syntax.Import
	digest   [sha256.Size]byte
	unread   bool // there is no text to check
	fatal    bool // and that is not the sources' fault
	problems []diag.Diagnostic

	users   []*Module
	waiting atomic.Int32

	starved bool // memory ran out in some declaration, so the outcome holds for this run only
	pack    func() *cache.Pack
	key     cache.Key
	facts   unit.Facts
	linked  *unit.Linked // nil if the module could not be checked to its end
	stop    *atomic.Bool // the flag that Elab.Scope watches
}

// Interface returns what the module offers to importers, or nil if it could not be checked.
func (m *Module) Interface() *scope.Interface {
	if m.linked == nil {
		return nil
	}
	return m.linked.Interface()
}

// Linked returns the module's globals, or nil if it could not be checked.
func (m *Module) Linked() *unit.Linked { return m.linked }

// Origin returns the module's file within its package.
func (m *Module) Origin() *project.File { return m.file }

// ImportName returns the name in the import line that Imports[i] stands for.
func (m *Module) ImportName(i int) string { return m.lines[i].Module.Name }

// Stop returns the flag that computations in the scope of Elab watch.
func (m *Module) Stop() *atomic.Bool { return m.stop }

// Check checks a development. If ctx is cancelled, it soon returns a Result that is Interrupted.
func Check(ctx context.Context, opts Options) *Result { return new(Session).Check(ctx, opts) }
