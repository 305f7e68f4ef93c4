// Package diag holds diagnostics as data, and renders them in one place.
package diag

// Span is a half-open range of byte offsets in a file's decoded text.
type Span struct{ Start, End int32 }

// To returns the span from the start of s to the end of last.
func (s Span) To(last Span) Span { return Span{s.Start, last.End} }

// Severity says whether a diagnostic spoils the verdict.
type Severity uint8

// The severities.
const (
	Error Severity = iota
	Warning
)

// Code names a kind of diagnostic. Codes are a supported interface.
type Code string

// The error codes. Encoding is also a warning, in comments.
const (
	Syntax      Code = "syntax"
	Encoding    Code = "encoding"
	Scope       Code = "scope"
	Duplicate   Code = "duplicate"
	Ambiguous   Code = "ambiguous"
	Mismatch    Code = "mismatch"
	Unsolved    Code = "unsolved"
	Instance    Code = "instance"
	Hole        Code = "hole"
	Pattern     Code = "pattern"
	Coverage    Code = "coverage"
	Index       Code = "index"
	Rewrite     Code = "rewrite"
	Unproved    Code = "unproved"
	Termination Code = "termination"
	Positivity  Code = "positivity"
	Universe    Code = "universe"
	Constructor Code = "constructor"
	Literal     Code = "literal"
	Axiom       Code = "axiom"
	Undef       Code = "undef"
	Import      Code = "import"
	Cycle       Code = "cycle"
	Manifest    Code = "manifest"
	Limit       Code = "limit"
	Internal    Code = "internal"
)

// The warning codes.
const (
	Unreachable Code = "unreachable"
	Unused      Code = "unused"
)

// Note is one labelled line under the quoted source, such as "expected: Nat".
// Text may have several lines, and Label may be empty.
type Note struct{ Label, Text string }

// Diagnostic is one finding in one file. Message is a single line.
type Diagnostic struct {
	Severity Severity
	Code     Code
	Span     Span
	Message  string
	Notes    []Note
	Goal     *Goal // of a hole, or of what a solver left unproved
	Fixes    []Fix // alternatives, the likeliest first
	// Stopped marks a limit that was imposed from outside the check. Only who imposed it can say why.
	Stopped bool
}
