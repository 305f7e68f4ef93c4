package kernel

import (
	"delc/internal/core"
	"delc/termination"
)

// The codes of an Error. All but Malformed are also the codes of diagnostics.
const (
	Malformed   = "malformed"
	Mismatch    = "mismatch"
	Universe    = "universe"
	Coverage    = "coverage"
	Index       = "index"
	Constructor = "constructor"
	Positivity  = "positivity"
	Termination = "termination"
	Limit       = "limit"
)

// Error is why the kernel refused a group.
type Error struct {
	Code    string
	Message string
	Decl    *core.Global
	Pos     core.Pos          // of a call that may not terminate
	Con     *core.Constructor // the constructor at fault, if any,
	Field   int               // and its field, or -1 for its result
	Call    *Call             // set for Termination
}

// Call is a recursive call.
type Call struct {
	Decl           *core.Global
	Pos            core.Pos
	Caller, Callee string
	Env            *core.Env    // the context of the call
	Params         []core.Value // the caller's parameters, each a *core.Var
	Captured       int          // how many of the callee's parameters come before Args
	Args           []core.Term
	Arcs           []termination.Arc
}

func (e *Error) Error() string {
	if e.Decl == nil {
		return e.Message
	}
	return e.Decl.Name + ": " + e.Message
}

func (c *checker) fail(code, message string) {
	panic(&Error{Code: code, Message: message, Decl: c.decl, Con: c.con, Field: c.field})
}

func (c *checker) require(ok bool, code, message string) {
	if !ok {
		c.fail(code, message)
	}
}

// catch turns a refusal or a limit into an error. Any other panic goes on: it is no acceptance.
func (c *checker) catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case *Error:
		*err = r
	case core.Limit:
		if c.advisory {
			panic(r)
		}
		*err = &Error{Code: Limit, Message: string(r), Decl: c.decl}
	default:
		panic(r)
	}
}
