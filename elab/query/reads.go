package query

import (
	"delc/elab/internal/term"
	"delc/elab/scope"
)

// IsTypeOf reports whether text, read in the scope, is the declared type of a loaded symbol.
func IsTypeOf(s *scope.Scope, text string, sym *scope.Symbol) bool {
	_, same := elaborates(s, text, term.New(s).FullType(sym.Target()), nil)
	return same
}
