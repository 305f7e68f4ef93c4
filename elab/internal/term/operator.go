package term

import (
	"fmt"
	"slices"
	"strings"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

func (e *Elaborator) operators(c meta.Context, x *syntax.Ops, want core.Value) (core.Term, core.Value) {
	if want != nil && !e.Hasty && e.wrongChain(c, x, want) {
		return e.BrokenTerm(c), want
	}
	return e.dispatch(c, e.Regroup(x), want)
}

// prefixed elaborates x, which is the call app of an operator that stands first. Only a meaning with one explicit argument may.
func (e *Elaborator) prefixed(c meta.Context, x syntax.Expr, op *syntax.Ident, app *syntax.App, want core.Value) (core.Term, core.Value) {
	a := &call{c: c, x: app, fun: app.Fun, args: app.Args, want: want}
	cands, fits := e.Meanings(c, app.Fun), true
	if cands != nil {
		cands = slices.DeleteFunc(cands, func(cand scope.Candidate) bool { return e.explicitArguments(e.TypeOfMeaning(cand)) != 1 })
		fits = len(cands) > 0
	} else if l := c.Lookup(op.Name); l != nil && meta.Blocker(e.M.Force(l.Var.Type)) == nil {
		fits = e.explicitArguments(l.Var.Type) == 1
	}
	switch {
	case !fits:
		advice := message.Hint("an operator needs both operands or neither: write `\\x. x %s …`, or `%s`", op.Name, pretty.Bracketed(op.Name))
		if _, binds := x.(*syntax.Quantifier); binds {
			advice = message.Hint("an operator that binds a variable takes one argument, a function")
		}
		e.Errorf(diag.Syntax, op.Span(), fmt.Sprintf("`%s` cannot stand first, since it does not take exactly one explicit argument", op.Name), advice)
		return e.Broken(c)
	case len(cands) == 1:
		return e.applyCandidate(a, cands[0])
	case len(cands) > 1:
		return e.overloaded(a, cands)
	case !e.IsDeclared(c, op.Name) && !strings.Contains(op.Name, "."):
		e.UnknownName(c, (*syntax.Name)(op)) // what follows it may well be binders
		return e.Broken(c)
	}
	return e.application(c, app, app.Fun, app.Args, want)
}

// explicitArguments counts those that a type is written with. A result such as Not P adds none by unfolding.
func (e *Elaborator) explicitArguments(typ core.Value) (n int) {
	for {
		if typ = e.M.Open(typ); n == 0 {
			typ = e.M.Force(typ)
		}
		pi, ok := typ.(*core.PiVal)
		if !ok {
			return n
		}
		if typ = e.M.Under(pi.Pi.Cod, pi.Env, core.Fresh("")); !pi.Pi.Implicit {
			n++
		}
	}
}

// wrongChain reports a :: b :: [] if it is not as long as its type says, as it would the literal [a, b].
func (e *Elaborator) wrongChain(c meta.Context, x *syntax.Ops, want core.Value) bool {
	last, ok := x.Operands[len(x.Ops)].(*syntax.List)
	if !ok || slices.ContainsFunc(x.Ops, func(op syntax.Ident) bool { return op.Name != "::" }) ||
		c.Lookup("::") != nil || slices.ContainsFunc(e.Scope.Entry("::").Symbols, func(s *scope.Symbol) bool { return !scope.IsConstructor(s) }) {
		return false
	}
	if fixity, _ := e.Scope.Fixity("::"); len(x.Ops) > 1 && fixity.Assoc != scope.Right {
		return false
	}
	return e.wrongLength(c, &syntax.List{Loc: x.Loc, Elems: slices.Concat(x.Operands[:len(x.Ops)], last.Elems)}, want)
}
