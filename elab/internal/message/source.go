package message

import (
	"delc/internal/core"
	"delc/internal/diag"
)

// Source is what a message needs to know of the text of a term.
type Source struct {
	Span  diag.Span
	Inner diag.Span // without its brackets
	Role  Role
	Blame diag.Span // for CalcEnds, the term that the chain starts from

	Name  string       // if the term is a name, perhaps qualified
	Types []core.Value // of each meaning of Name, before its implicit arguments

	Function *Source // if the term is an application
	Args     []Argument
}

// Role says what a term was being compared for, if not simply to check it.
type Role uint8

// The roles.
const (
	Checked    Role = iota
	BinderType      // the type that is written on a function's variable
	CalcEnds        // a whole calc, of which only the two ends matter
)

// Argument is an argument as it is written. Its own arguments are not described.
type Argument struct {
	Source
	Implicit  bool
	Label     string // the n of {n := …}
	LabelSpan diag.Span
	Universe  string // the n of `Set n`, if that is a numeral
	Elements  int    // of a tuple
}

// subject is what a message calls the term: its name, if it is one.
func (x Source) subject() string {
	if x.Name != "" {
		return "`" + x.Name + "`"
	}
	return "this"
}

// onlyType returns the type of a name that has one meaning, or nil.
func (x Source) onlyType() core.Value {
	if len(x.Types) == 1 {
		return x.Types[0]
	}
	return nil
}
