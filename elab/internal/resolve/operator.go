package resolve

import (
	"fmt"

	"delc/elab/internal/message"
	"delc/elab/scope"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// binary is an operator's application, in one allocation.
type binary struct {
	app  syntax.App
	args [2]syntax.Arg
}

// Regroup turns a chain of operators into applications of their names, by their fixities.
func (e *Resolver) Regroup(x *syntax.Ops) syntax.Expr {
	type pending struct {
		Left   syntax.Expr
		Op     *syntax.Ident
		Fixity scope.Fixity
	}
	stack := make([]pending, 0, 8)
	right := x.Operands[0]
	reduce := func() {
		top := stack[len(stack)-1]
		b := &binary{args: [2]syntax.Arg{{X: top.Left}, {X: right}}}
		b.app = syntax.App{Loc: syntax.Loc(top.Left.Span().To(right.Span())), Fun: (*syntax.Name)(top.Op), Args: b.args[:]}
		stack, right = stack[:len(stack)-1], &b.app
	}
	for i := range x.Ops {
		op := &x.Ops[i]
		fixity, agreed := e.Scope.Fixity(op.Name)
		if !agreed && len(x.Ops) > 1 {
			e.Errorf(diag.Ambiguous, op.Span(), fmt.Sprintf("the imports give `%s` different fixities", op.Name),
				message.Hint("declare its fixity in this file, or add brackets"))
			return &syntax.Bad{Loc: x.Loc}
		}
		for len(stack) > 0 && stack[len(stack)-1].Fixity.Level >= fixity.Level {
			top := stack[len(stack)-1]
			if top.Fixity.Level == fixity.Level {
				if top.Fixity.Assoc != fixity.Assoc || fixity.Assoc == scope.NonAssoc {
					e.ungroupable(top.Op, op, fixity.Level)
					return &syntax.Bad{Loc: x.Loc}
				}
				if fixity.Assoc == scope.Right {
					break
				}
			}
			reduce()
		}
		stack, right = append(stack, pending{Left: right, Op: op, Fixity: fixity}), x.Operands[i+1]
	}
	for len(stack) > 0 {
		reduce()
	}
	return right
}

func (e *Resolver) ungroupable(first, second *syntax.Ident, level int) {
	headline := fmt.Sprintf("`%s` and `%s` are both at level %d, and do not associate", first.Name, second.Name, level)
	fix := message.Hint("add brackets")
	if first.Name == second.Name {
		headline = fmt.Sprintf("`%s` does not associate", first.Name)
	}
	if second.Name == "=" && first.Name == "=" {
		fix = message.Hint("add brackets; to chain equations, write `calc a { = b by p ; = c by q }`")
	}
	e.Errorf(diag.Syntax, second.Span(), headline, fix)
}
