package syntax

import "delc/internal/diag"

// This file parses the terms that start with a keyword.

// keyword takes the current token, and returns where it started.
func (p *parser) keyword() int32 {
	p.next()
	return p.prev.start
}

func (p *parser) lambda() Expr {
	x := &Lambda{}
	x.Start = p.keyword()
	x.Binders = p.functionBinders()
	x.Body = p.body()
	x.End = p.prev.end
	return x
}

func (p *parser) fix() Expr {
	x := &Fix{}
	x.Start = p.keyword()
	x.Name = p.nameOrWild("a name for the function")
	x.Binders = p.functionBinders()
	x.Body = p.body()
	x.End = p.prev.end
	return x
}

func (p *parser) functionBinders() []Binder {
	binders := p.binderRow(true)
	if binders == nil {
		p.notAName("a parameter")
	}
	if p.tok.kind == tColon {
		p.expectedWith("`.`", hint("a parameter with a type goes in brackets: `\\(x : A). t`"))
	} else if !p.accept(tDot) {
		p.expectedWith("`.`", hint(hintLambda))
	}
	return binders
}

func (p *parser) let() Expr {
	if p.ranOut() {
		p.expected("a term") // the next declaration has begun
	}
	start := p.keyword()
	if p.tok.kind == tLParen && !p.atBracketedOperator() {
		x := &LetPattern{Pattern: p.checkPattern(p.atom())}
		x.Value, x.Body = p.valueAndBody(start)
		x.Loc = p.from(start)
		return x
	}
	x := &Let{Rec: p.accept(tRec)}
	x.Name = p.nameOrWild("a name")
	x.Params = p.parameters()
	if p.accept(tColon) {
		x.Type = p.tail()
	}
	if p.tok.kind != tDefine {
		p.notADefinition(x.Type)
	}
	x.Value, x.Body = p.valueAndBody(start)
	x.Loc = p.from(start)
	return x
}

func (p *parser) valueAndBody(let int32) (value, body Expr) {
	p.expect(tDefine, "`:=`")
	value = p.tail()
	if !p.accept(tIn) {
		notes := hint("a local definition is written `let x := t in u`")
		if p.ranOut() || p.tok.kind == tLet {
			p.fail(diag.Span{Start: let, End: let + 3}, "this `let` has no `in`", notes)
		}
		p.expectedWith("`in`", notes)
	}
	return value, p.tail()
}

func (p *parser) conditional() Expr {
	x := &If{}
	x.Start = p.keyword()
	x.Cond = p.tail()
	p.expect(tThen, "`then`")
	x.Then = p.tail()
	p.expect(tElse, "`else`")
	x.Else = p.tail()
	x.End = p.prev.end
	return x
}

func (p *parser) rewrite() Expr {
	x := &Rewrite{}
	x.Start = p.keyword()
	if arrow := p.source(p.tok); arrow == "<-" || arrow == "←" {
		p.expectedWith("a term", hint("to rewrite from right to left, write `rewrite sym e in t`"))
	}
	x.Proof = p.tail()
	for p.accept(tComma) {
		x.More = append(x.More, p.tail())
		p.inRow(len(x.More), "equations")
	}
	for more := p.accept(tWith); more; more = p.accept(tComma) {
		x.With = append(x.With, p.name("the name of a variable"))
		p.inRow(len(x.With), "names")
	}
	if !p.accept(tIn) {
		p.expectedWith("`in`", hint(hintRewrite))
	}
	x.Body = p.body()
	x.End = p.prev.end
	return x
}

// subject parses a term that a block follows.
func (p *parser) subject(rule braceRule) Expr {
	if p.tok.kind == tLBrace && rule == braceIsBlock {
		p.expected("a term")
	}
	outer := p.braces
	p.braces = rule
	x := p.tail()
	p.braces = outer
	return x
}

func (p *parser) elim() Expr {
	start := p.keyword()
	if p.tok.kind == tLBrace {
		branches := p.branchBlock()
		return &ElimFunc{p.from(start), branches}
	}
	x := p.elims.new()
	mark := p.exprs.mark()
	for more := true; more; more = p.accept(tComma) {
		p.exprs.push(p.subject(braceIsBlock))
	}
	x.Scrutinees = p.exprs.since(mark)
	if p.accept(tWith) {
		if p.source(p.tok) == "|" || p.tok.kind == tLBrace {
			p.fail(p.prev.span(), "`with` must name an equation, as in `elim t with h { … }`", hint(hintElim))
		}
		x.With = p.nameOrWild("a name for the equation")
		for p.accept(tComma) {
			x.MoreWith = append(x.MoreWith, p.nameOrWild("a name for the equation"))
			if len(x.MoreWith) == len(x.Scrutinees) {
				p.fail(p.prev.span(), "`with` names more equations than there are terms", hint("each term has one: `elim t, u with h, k { … }`"))
			}
		}
	}
	x.Branches = p.branchBlock()
	x.Loc = p.from(start)
	return x
}

func (p *parser) branchBlock() []Branch {
	b := p.openBlock(hintElim)
	mark := p.branches.mark()
	var item int32
	for p.more() {
		item = p.tok.start
		p.branch()
		if !p.accept(tSemicolon) {
			break
		}
	}
	branches := p.branches.since(mark)
	p.endBlock(b, item, "branches")
	return branches
}

func (p *parser) branch() {
	start, mark := p.tok.start, p.exprs.mark()
	for more := true; more; more = p.accept(tComma) {
		if !p.tok.kind.startsAtom() && (p.tok.kind != tOperator || p.source(p.tok) == "|") {
			p.expectedWith("a pattern", hint(hintBranches))
		}
		p.exprs.push(p.operators(p.operand()))
	}
	patterns := p.exprs.since(mark)
	if !p.accept(tDefine) {
		for _, x := range patterns {
			if op, ok := findOperator(x, func(s string) bool { return isEquals(s) || isMapsTo(s) }); ok {
				p.fail(op.Span(), "expected `:=`, found `"+op.Name+"`", hint(hintBranches))
			}
		}
		p.expectedWith("`:=`", hint(hintBranches))
	}
	for _, x := range patterns {
		p.checkPattern(x)
	}
	body := p.expr()
	p.branches.push(Branch{p.from(start), patterns, body})
}

// endBlock closes a block of items that are separated by semicolons; the last item starts at last.
func (p *parser) endBlock(b bracket, last int32, items string) {
	if k := p.tok.kind; k == tDefine || k == tBy || k == tComma || k == tColon {
		p.missingSeparator(last, items)
	}
	p.close(b, tRBrace, "`;` or `}`")
}

// checkPattern fails unless x has only the forms that a pattern may.
func (p *parser) checkPattern(x Expr) Expr {
	if _, ok := x.(*Name); ok {
		return x
	}
	Inspect(x, func(part Expr) bool {
		switch part := part.(type) {
		case *Name, *Dot, *App, *Prefix, *Number, *List, *Tuple, *Paren, *Wild:
		case *Ops:
			if op, ok := findOperator(part, isEquals); ok {
				p.fail(op.Span(), "`=` cannot stand in a pattern", hint(hintBranches))
			}
		default:
			p.failWith(diag.Pattern, part.Span(), "this is not a pattern",
				hint("a pattern is made of constructors, variables, natural numerals, lists, tuples and `_`"))
		}
		return true
	})
	return x
}

// solver parses "by NAME", the names that it works on, and the terms that it is given.
func (p *parser) solver() Expr {
	x := &By{}
	x.Start = p.keyword()
	if p.tok.kind != tName {
		p.expectedWith("the name of a solver", hint(hintTactics))
	}
	x.Solver = p.ident()
	for p.tok.kind == tName || p.tok.kind == tLParen && p.atBracketedOperator() {
		x.On = append(x.On, p.path("a name"))
	}
	if p.tok.kind == tLBracket {
		b := p.open()
		if p.tok.kind != tRBracket {
			x.Given = p.commaSeparated(p.expr())
		}
		p.close(b, tRBracket, "`,` or `]`")
	}
	if p.atAtom() && !p.atMargin(p.tok) {
		p.expectedWith("the end of the solver's call", hint("terms are given in one list: `by "+x.Solver.Name+" [p, f x]`"))
	}
	x.End = p.prev.end
	return x
}

// AsSolver returns the proof of a calc step as a solver's call, if it has that shape: a name, further
// names, and at most one list, which is last. Whether it means a solver depends on what is in scope.
func AsSolver(proof Expr) *By {
	var args []Arg
	x := &By{Loc: Loc(proof.Span())}
	if app, ok := proof.(*App); ok {
		proof, args = app.Fun, app.Args
	}
	name, ok := proof.(*Name)
	if !ok {
		return nil
	}
	x.Solver = Ident(*name)
	for i, a := range args {
		switch list, isList := a.X.(*List); {
		case a.Implicit || !isPath(a.X) && (!isList || i < len(args)-1):
			return nil
		case isList:
			x.Given = list.Elems
		default:
			x.On = append(x.On, a.X)
		}
	}
	return x
}

func (p *parser) calc() Expr {
	x := &Calc{}
	x.Start = p.keyword()
	x.From = p.subject(braceIsBlock)
	b := p.openBlock(hintCalc)
	var item int32
	for x.Steps == nil || p.more() {
		item = p.tok.start
		if !p.atOperator() {
			p.expectedWith("`=` or another relation", hint(hintCalc))
		}
		step := Step{Rel: p.operator()}
		if p.tok.kind == tBy {
			p.expectedWith("a term", hint(hintCalc))
		}
		if step.To = p.expr(); p.accept(tBy) {
			step.Proof = p.expr()
		} else if k := p.tok.kind; k == tDefine || k == tComma {
			p.expectedWith("`by`", hint(hintCalc))
		}
		x.Steps = append(x.Steps, step)
		if !p.accept(tSemicolon) {
			break
		}
	}
	p.endBlock(b, item, "steps")
	x.End = p.prev.end
	return x
}
