package elab

import (
	"fmt"
	"slices"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

func (e *elaborator) operators(c context, x *syntax.Ops, want core.Value) (core.Term, core.Value) {
	if want != nil && !e.hasty && e.wrongChain(c, x, want) {
		return e.brokenTerm(c), want
	}
	return e.dispatch(c, e.regroup(x), want)
}

// wrongChain reports a :: b :: [] if it is not as long as its type says, as it would the literal [a, b].
func (e *elaborator) wrongChain(c context, x *syntax.Ops, want core.Value) bool {
	last, ok := x.Operands[len(x.Ops)].(*syntax.List)
	if !ok || slices.ContainsFunc(x.Ops, func(op syntax.Ident) bool { return op.Name != "::" }) ||
		c.lookup("::") != nil || slices.ContainsFunc(e.scope.entry("::").symbols, func(s *Symbol) bool { return !isConstructor(s) }) {
		return false
	}
	if fixity, _ := e.scope.fixity("::"); len(x.Ops) > 1 && fixity.Assoc != syntax.Right {
		return false
	}
	return e.wrongLength(c, &syntax.List{Loc: x.Loc, Elems: slices.Concat(x.Operands[:len(x.Ops)], last.Elems)}, want)
}

// binary is an operator's application, in one allocation.
type binary struct {
	app  syntax.App
	args [2]syntax.Arg
}

// regroup turns a chain of operators into applications of their names, by their fixities.
func (e *elaborator) regroup(x *syntax.Ops) syntax.Expr {
	type pending struct {
		left   syntax.Expr
		op     *syntax.Ident
		fixity Fixity
	}
	stack := make([]pending, 0, 8)
	right := x.Operands[0]
	reduce := func() {
		top := stack[len(stack)-1]
		b := &binary{args: [2]syntax.Arg{{X: top.left}, {X: right}}}
		b.app = syntax.App{Loc: syntax.Loc(top.left.Span().To(right.Span())), Fun: (*syntax.Name)(top.op), Args: b.args[:]}
		stack, right = stack[:len(stack)-1], &b.app
	}
	for i := range x.Ops {
		op := &x.Ops[i]
		fixity, agreed := e.scope.fixity(op.Name)
		if !agreed && len(x.Ops) > 1 {
			e.errorf(diag.Ambiguous, op.Span(), fmt.Sprintf("the imports give `%s` different fixities", op.Name),
				hint("declare its fixity in this file, or add brackets"))
			return &syntax.Bad{Loc: x.Loc}
		}
		for len(stack) > 0 && stack[len(stack)-1].fixity.Level >= fixity.Level {
			top := stack[len(stack)-1]
			if top.fixity.Level == fixity.Level {
				if top.fixity.Assoc != fixity.Assoc || fixity.Assoc == syntax.NonAssoc {
					e.ungroupable(top.op, op, fixity.Level)
					return &syntax.Bad{Loc: x.Loc}
				}
				if fixity.Assoc == syntax.Right {
					break
				}
			}
			reduce()
		}
		stack, right = append(stack, pending{right, op, fixity}), x.Operands[i+1]
	}
	for len(stack) > 0 {
		reduce()
	}
	return right
}

func (e *elaborator) ungroupable(first, second *syntax.Ident, level int) {
	message := fmt.Sprintf("`%s` and `%s` are both at level %d, and do not associate", first.Name, second.Name, level)
	fix := hint("add brackets")
	if first.Name == second.Name {
		message = fmt.Sprintf("`%s` does not associate", first.Name)
	}
	if second.Name == "=" && first.Name == "=" {
		fix = hint("add brackets; to chain equations, write `calc a { = b by p ; = c by q }`")
	}
	e.errorf(diag.Syntax, second.Span(), message, fix)
}
