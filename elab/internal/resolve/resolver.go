// Package resolve reads what a name or a chain of operators means where it is written, says why an
// unknown name is unknown, and keeps the index of meanings that editors ask.
//
// Its interface is Resolver, the Index that it fills, and a few helpers for syntax trees. It checks no types.
package resolve

import (
	"delc/elab/internal/instance"
	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// Resolver adds the reading of names to a Reporter.
type Resolver struct {
	message.Reporter
	File  *File
	Index *Index // nil unless an editor or the documentation wants one

	Found
	fullTypes map[scope.Target]core.Term
	chain     fieldChain
}

// File is the text of the module, for hints. Its Decls are nil where there is none.
type File struct {
	Decls []syntax.Decl
	// IsVariable, if not nil, reports whether a `variable` has declared a name.
	IsVariable func(name string) bool
	searched   int // see mostSearched
}

// Found is what one attempt at a declaration has come across.
type Found struct {
	Height     int // the greatest of the definitions that it mentions
	Sought     int // how many instances it has searched for
	Admissions []Admission
}

// Init readies e, which must not be moved afterwards, to read names in top, with the unknowns of state.
func (e *Resolver) Init(state *meta.State, top *scope.Scope) {
	e.State, e.Scope, e.File = state, top, &File{}
	e.Instances = instance.New(state, top)
	e.Describe, e.OnFailure = e.describe, e.Explain
}

// Admission is one undef in the source.
type Admission struct {
	Global *core.Global // of kind Undef; nil if it is in a dropped branch or a failed declaration
	In     string       // the name of the declaration
	Span   diag.Span
	Type   string
}
