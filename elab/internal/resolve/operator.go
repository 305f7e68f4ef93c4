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

// pending is an operator whose right operand may yet grow. Left is nil if it stands first.
type pending struct {
	Left   syntax.Expr
	Op     *syntax.Ident
	Fixity scope.Fixity
}

func (p pending) applied(right syntax.Expr) syntax.Expr {
	if p.Left == nil {
		return &syntax.Prefix{Loc: syntax.Loc(p.Op.Span().To(right.Span())), Op: *p.Op, X: right}
	}
	b := &binary{args: [2]syntax.Arg{{X: p.Left}, {X: right}}}
	b.app = syntax.App{Loc: syntax.Loc(p.Left.Span().To(right.Span())), Fun: syntax.OperatorTerm(p.Op), Args: b.args[:]}
	return &b.app
}

// fixity returns how an operator groups. If the imports disagree and that matters, it reports so and returns false.
func (e *Resolver) fixity(op *syntax.Ident, matters bool) (f scope.Fixity, agreed bool) {
	if qualifier, name := syntax.SplitOperator(op.Name); qualifier != "" {
		f, agreed = e.Scope.QualifiedFixity(qualifier, name)
	} else {
		f, agreed = e.Scope.Fixity(name)
	}
	if !agreed && matters {
		e.Errorf(diag.Ambiguous, op.Span(), fmt.Sprintf("the imports give `%s` different fixities", op.Name),
			message.Hint("declare its fixity in this file, or add brackets"))
	}
	return f, agreed || !matters
}

// Regroup turns a chain of operators into applications of their names, by their fixities.
// An operator that stands first stays a Prefix, and takes all that binds tighter than it does.
func (e *Resolver) Regroup(x *syntax.Ops) syntax.Expr {
	stack := make([]pending, 0, 8)
	right := x.Operands[0]
	reduce := func() { stack, right = stack[:len(stack)-1], stack[len(stack)-1].applied(right) }
	for i := range x.Ops {
		for first, ok := right.(*syntax.Prefix); ok; first, ok = right.(*syntax.Prefix) {
			fixity, agreed := e.fixity(&first.Op, true)
			if !agreed {
				return &syntax.Bad{Loc: x.Loc}
			}
			stack, right = append(stack, pending{Op: &first.Op, Fixity: fixity}), first.X
		}
		op := &x.Ops[i]
		fixity, agreed := e.fixity(op, len(x.Ops) > 1 || len(stack) > 0)
		if !agreed {
			return &syntax.Bad{Loc: x.Loc}
		}
		for len(stack) > 0 && stack[len(stack)-1].Fixity.Level >= fixity.Level {
			top := stack[len(stack)-1]
			if top.Fixity.Level == fixity.Level && top.Left != nil {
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
