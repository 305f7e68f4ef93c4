package engine

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"delc/internal/diag"
)

// Status is a verdict. Its values are delc's exit codes.
type Status int

// The verdicts.
const (
	Proved  Status = 0 // everything was checked, and nothing is assumed that was not allowed
	Wrong   Status = 1 // the sources are wrong or unfinished
	Invalid Status = 2 // a bad command line, manifest or dependency, or an unreadable file
	Limited Status = 3 // a limit was reached: no verdict
	Fault   Status = 4 // a fault in delc
)

// And returns the status that wins when both apply.
func (s Status) And(other Status) Status {
	rank := [...]int{Proved: 0, Limited: 1, Wrong: 2, Invalid: 3, Fault: 4}
	if rank[other] > rank[s] {
		return other
	}
	return s
}

// Diagnostic is a finding, with its file.
type Diagnostic struct {
	diag.Diagnostic
	Source *diag.Source // nil if it is about no file
	File   string       // as in Module
}

// Result is the outcome of a run.
type Result struct {
	Status      Status
	Diagnostics []Diagnostic // by path, then by position
	// Interrupted is set if the context was cancelled. Status is then not Proved.
	Interrupted bool

	// Modules holds every module of the run, each after its imports.
	Modules []*Module
	// Axioms and Undefs count the allowed assumptions that the checked package rests on.
	Axioms, Undefs int
	// Folders lists where a change could alter the outcome.
	Folders []string

	opts Options
	runs []*Run
}

// NewResult returns a Result that is Proved until something is added to it.
func NewResult(opts Options) *Result { return &Result{opts: opts.withDefaults()} }

// Options returns the options of the run, with their defaults filled in.
func (r *Result) Options() Options { return r.opts }

// Runs returns the check of each project that the paths came to.
func (r *Result) Runs() []*Run { return r.runs }

// WriteDiagnostics writes the diagnostics as the command line does.
func (r *Result) WriteDiagnostics(w io.Writer, colour bool) {
	for _, d := range r.Diagnostics {
		diag.Render(w, d.Source, d.Diagnostic, colour)
	}
}

// Entry returns the module whose Entry is set, or nil.
func (r *Result) Entry() *Module {
	for _, m := range r.Modules {
		if m.Entry {
			return m
		}
	}
	return nil
}

// Counts returns how many of the package's own modules were checked, and how many were cached.
func (r *Result) Counts() (checked, cached int) {
	for _, m := range r.Modules {
		if m.Own && m.Cached {
			cached++
		} else if m.Own {
			checked++
		}
	}
	return checked, cached
}

// Fails reports whether d keeps the status from being Proved.
func (r *Result) Fails(d Diagnostic) bool { return d.Severity == diag.Error || r.opts.DenyWarnings }

// Add records a diagnostic, and lets it bear on the status.
func (r *Result) Add(d Diagnostic) {
	r.Diagnostics = append(r.Diagnostics, d)
	status := Wrong
	switch {
	case !r.Fails(d):
		status = Proved
	case d.Code == diag.Internal:
		status = Fault
	case d.Code == diag.Limit:
		status = Limited
	}
	r.Status = r.Status.And(status)
}

// AddIn is Add, for diagnostics about m.
func (r *Result) AddIn(m *Module, ds ...diag.Diagnostic) {
	for _, d := range ds {
		r.Add(Diagnostic{d, m.Source, m.File})
	}
}

// Refuse records an error that is about no file, with at least the given status.
func (r *Result) Refuse(status Status, code diag.Code, format string, args ...any) {
	r.Add(Diagnostic{Diagnostic: diag.Diagnostic{Code: code, Message: fmt.Sprintf(format, args...)}})
	r.Status = r.Status.And(status)
}

// Guard, deferred, turns a panic into a fault, so that it is never taken for acceptance.
func (r *Result) Guard() {
	if cause := recover(); cause != nil {
		r.Add(Diagnostic{Diagnostic: fault(cause)})
	}
}

func fault(cause any) diag.Diagnostic {
	return diag.Diagnostic{Code: diag.Internal, Message: fmt.Sprintf("a fault in delc: %v", cause),
		Notes: diag.Hint("please report this, with the sources")}
}

// order sorts the diagnostics. With several projects, it drops what they report twice.
func (r *Result) order() {
	path := func(d Diagnostic) string {
		if d.Source == nil {
			return ""
		}
		return d.Source.Path
	}
	slices.SortStableFunc(r.Diagnostics, func(a, b Diagnostic) int {
		return cmp.Or(cmp.Compare(path(a), path(b)), cmp.Compare(a.Span.Start, b.Span.Start))
	})
	if len(r.runs) < 2 {
		return
	}
	type identity struct {
		file, message string
		span          diag.Span
	}
	seen := map[identity]bool{}
	r.Diagnostics = slices.DeleteFunc(r.Diagnostics, func(d Diagnostic) bool {
		id := identity{d.File, d.Message, d.Span}
		again := seen[id]
		seen[id] = true
		return again
	})
}
