package syntax

import "delc/internal/diag"

// expr parses a whole term: annotations, then arrows, operators and applications within.
func (p *parser) expr() Expr { return p.annotated(p.arrow()) }

func (p *parser) annotated(x Expr) Expr {
	if !p.accept(tColon) {
		return x
	}
	t := p.tail()
	return &Ann{Loc: p.from(x.Span().Start), X: x, Type: t}
}

// body parses the last term of a function, a fix or a rewrite.
func (p *parser) body() Expr {
	x := p.tail()
	if ann, ok := x.(*Ann); ok {
		ann.Trailing = true
	}
	return x
}

// tail parses a term that nests without brackets.
func (p *parser) tail() Expr {
	p.deepen()
	x := p.annotated(p.arrow())
	p.chain--
	return x
}

func (p *parser) arrow() Expr {
	var x Expr
	if k := p.tok.kind; (k == tLParen || k == tLBrace) && p.atBinder() {
		x = p.piOrApplication()
	} else {
		x = p.operand()
	}
	x = p.operators(x)
	if p.tok.kind != tArrow {
		return x
	}
	a := p.arrows.new()
	a.From, a.To = x, p.codomain()
	a.Loc = p.from(x.Span().Start)
	return a
}

func (p *parser) codomain() Expr {
	p.deepen()
	p.next()
	x := p.arrow()
	p.chain--
	return x
}

// operators continues a chain whose first operand is x.
func (p *parser) operators(x Expr) Expr {
	if !p.atOperator() {
		return x
	}
	operands, ops, chain := p.exprs.mark(), p.idents.mark(), p.chain
	p.exprs.push(x)
	for p.atOperator() {
		p.deepen() // the chain is flat only until its fixities are known
		p.idents.push(p.operator())
		p.exprs.push(p.operand())
	}
	p.chain = chain
	o := p.chains.new()
	o.Loc, o.Operands, o.Ops = p.from(x.Span().Start), p.exprs.since(operands), p.idents.since(ops)
	return o
}

func (p *parser) operand() Expr {
	switch p.tok.kind {
	case tLambda:
		return p.lambda()
	case tFix:
		return p.fix()
	case tLet:
		return p.let()
	case tIf:
		return p.conditional()
	case tRewrite:
		return p.rewrite()
	case tElim:
		return p.elim()
	case tCalc:
		return p.calc()
	case tBy:
		return p.solver()
	case tImport:
		return p.openIn()
	case tOperator:
		return p.prefixed()
	}
	if p.atQualifiedOperator() {
		return p.prefixed()
	} else if p.tok.kind == tSet {
		return p.application(p.set(true), p.args.mark())
	}
	return p.application(p.atom(), p.args.mark())
}

func (p *parser) atAtom() bool {
	return p.tok.kind.startsAtom() && !p.atQualifiedOperator() || p.tok.kind == tRecord && p.startsRecordValue(p.tok)
}

// application parses the arguments of head, after those pushed since mark.
func (p *parser) application(head Expr, mark int) Expr {
	for {
		if k := p.tok.kind; !k.startsAtom() && k != tRecord && k != tLBrace {
			break
		} else if k == tLParen || p.atAtom() {
			p.args.push(Arg{X: p.atom()})
		} else if p.tok.kind == tLBrace && !p.atBlock(head) {
			p.implicitArgument()
		} else {
			break
		}
		p.inRow(p.args.mark()-mark, "arguments")
	}
	if mark == p.args.mark() {
		return head
	}
	a := p.apps.new()
	a.Loc, a.Fun, a.Args = p.from(head.Span().Start), head, p.args.since(mark)
	return a
}

// atBlock reports whether the current "{", which follows an application of head, opens a block.
func (p *parser) atBlock(head Expr) bool {
	if p.braces != braceEndsSort {
		return p.braces == braceIsBlock
	}
	if _, ok := head.(*Set); ok {
		return true
	}
	// The sort may be a defined name. Then the block is the braces that end the declaration.
	l := p.after(p.tok)
	for depth := 1; depth > 0; {
		switch t := l.scan(); t.kind {
		case tLBrace:
			depth++
		case tRBrace:
			depth--
		case tEOF, tData, tMutual:
			return true
		case tRecord, tClass:
			if p.startsDeclaration(t) {
				return true
			}
		}
	}
	t := l.scan()
	return t.kind == tEOF || t.kind == tRBrace || t.kind == tSemicolon || p.startsDeclaration(t)
}

func (p *parser) implicitArgument() {
	b := p.open()
	var name Ident
	if l := p.after(p.tok); l.skipName(p.tok) && l.scan().kind == tDefine {
		name = p.name("the name of an argument")
		p.next()
	}
	x := p.expr()
	p.close(b, tRBrace, "`}`")
	p.args.push(Arg{true, name, x})
}

func (p *parser) atom() Expr {
	var x Expr
	switch p.tok.kind {
	case tName:
		n := p.names.new()
		n.Loc, n.Name, x = p.tok.loc(), p.spelling(p.tok), n
		p.next()
	case tLParen:
		if p.atBracketedOperator() {
			x = p.nameExpr(p.name(""))
		} else {
			b := p.open()
			x = p.parenthesised(b, p.expr())
		}
	default:
		x = p.otherAtom()
	}
	if p.tok.kind == tDot {
		return p.fields(x)
	}
	return x
}

func (p *parser) nameExpr(id Ident) Expr {
	n := p.names.new()
	*n = Name(id)
	return n
}

func (p *parser) otherAtom() Expr {
	t := p.tok
	switch t.kind {
	case tNumber:
		return p.number()
	case tDecimal:
		return p.decimal()
	case tString:
		return p.stringLiteral()
	case tSet:
		return p.set(false)
	case tLBracket:
		return p.list()
	case tWild:
		p.next()
		return &Wild{t.loc()}
	case tUndef:
		p.next()
		return &Undef{t.loc()}
	case tGoal:
		return &Goal{t.loc(), p.ident().Name[1:]}
	}
	if !p.atAtom() {
		p.expected("a term")
	}
	return p.recordLiteral()
}

// set parses a universe. Its level is a numeral, or any atom if it heads an application.
func (p *parser) set(head bool) Expr {
	s, start := p.sets.new(), p.tok.start
	p.next()
	if p.tok.kind == tNumber {
		s.Level = p.number()
	} else if head && p.atAtom() {
		s.Level = p.atom()
	}
	s.Loc = p.from(start)
	return s
}

func (p *parser) atBracketedOperator() bool {
	if c := p.at(int(p.tok.end)); byteClass[c] == 'w' || c == '(' {
		return false
	}
	l := p.after(p.tok)
	return l.skipName(p.tok)
}

// parenthesised finishes (first) or a tuple.
func (p *parser) parenthesised(b bracket, first Expr) Expr {
	if p.tok.kind == tComma {
		elems := p.commaSeparated(first)
		p.close(b, tRParen, "`,` or `)`")
		return &Tuple{p.from(b.start), elems}
	}
	p.close(b, tRParen, "`)`")
	x := p.parens.new()
	x.Loc, x.X = p.from(b.start), first
	return x
}

func (p *parser) commaSeparated(first Expr) []Expr {
	mark := p.exprs.mark()
	p.exprs.push(first)
	for p.accept(tComma) {
		p.exprs.push(p.expr())
	}
	return p.exprs.since(mark)
}

func (p *parser) list() Expr {
	b := p.open()
	var elems []Expr
	if p.tok.kind != tRBracket && !p.ranOut() {
		first := p.expr()
		if p.accept(tSemicolon) {
			count := p.expr()
			if p.tok.kind == tSemicolon && p.peek().kind != tRBracket {
				p.expectedWith("`]`", hint("elements are separated by commas: `[a, b, c]`; `[a; n]` is n copies of a"))
			}
			p.close(b, tRBracket, "`]`")
			return &Replicate{p.from(b.start), first, count}
		}
		elems = p.commaSeparated(first)
	}
	p.close(b, tRBracket, "`,` or `]`")
	return &List{p.from(b.start), elems}
}

// startsRecordValue reports whether the keyword "record" at t starts a term, and no declaration:
// "record {", "record (f x)", "record r.x" or "record r { x :=".
func (p *parser) startsRecordValue(t token) bool {
	l := p.after(t)
	first := l.scan()
	if !l.skipName(first) {
		return first.kind == tLBrace || first.kind == tLParen
	}
	k := l.scan().kind
	return k == tDot || k == tLBrace && l.skipName(l.scan()) && l.scan().kind == tDefine
}

func (p *parser) recordLiteral() Expr {
	start := p.keyword()
	var base Expr
	if p.tok.kind != tLBrace {
		base = p.atom()
	}
	var fields []FieldValue
	b := p.openBlock(hintUpdate)
	var item int32
	for p.more() {
		item = p.tok.start
		name := p.name("the name of a field")
		if !p.accept(tDefine) {
			p.expectedWith("`:=`", hint("a record's value is written `record { x := a ; y := b }`"))
		}
		fields = append(fields, FieldValue{name, p.expr()})
		if !p.accept(tSemicolon) {
			break
		}
	}
	p.endBlock(b, item, "fields")
	return &RecordLit{p.from(start), base, fields}
}

// dot takes a "." that must touch both its neighbours.
func (p *parser) dot() {
	before, dot := p.prev, p.tok
	if before.end != dot.start || p.peek().start != dot.end {
		p.fail(dot.span(), "this `.` must touch both its neighbours", hint("a field or a qualified name has no spaces: `p.x`"))
	}
	p.next()
}

// fields parses the selections that follow x.
func (p *parser) fields(x Expr) Expr {
	chain, start := p.chain, x.Span().Start
	for p.tok.kind == tDot && !p.endsBinders() {
		p.deepen()
		p.dot()
		var name Ident
		if p.tok.kind.isKeyword() && p.at(int(p.tok.end)) == '.' {
			name = p.ident() // part of a module's name, as in Data.Set.insert
		} else {
			name = p.name("a name")
		}
		x = &Dot{p.from(start), x, name}
	}
	p.chain = chain
	return x
}

// skipName reports whether t starts a name, an operator in brackets or [], and moves l past it.
func (l *lexer) skipName(t token) bool {
	switch t.kind {
	case tLParen:
		return l.scan().kind == tOperator && l.scan().kind == tRParen
	case tLBracket:
		return l.scan().kind == tRBracket
	}
	return t.kind == tName
}

// name parses a name, an operator in brackets or []. Its place includes the brackets.
func (p *parser) name(what string) Ident {
	if p.tok.kind == tName {
		return p.ident()
	}
	if l := p.after(p.tok); !l.skipName(p.tok) {
		p.notAName(what)
	}
	id := Ident{p.tok.loc(), "[]"}
	if p.next(); p.tok.kind == tOperator {
		id.Name = p.ident().Name
	}
	p.next()
	id.End = p.prev.end
	return id
}

func (p *parser) notAName(what string) {
	var notes []diag.Note
	switch k := p.tok.kind; {
	case k == tOperator && p.source(p.tok) != "|":
		notes = hint("an operator is named in brackets: `(" + p.source(p.tok) + ")`")
	case k == tNumber && p.prev.kind == tDot:
		notes = hint("a field is taken by its name, as in `p.fst`")
	case k.isKeyword() && !p.ranOut():
		notes = hint("a keyword cannot be a name; `" + p.source(p.tok) + "'` can")
	case k == tLParen && p.peek().kind.isFault():
		p.next()
	case k == tLParen && p.peek().kind >= tEquals && p.peek().kind <= tDefine:
		p.next()
		p.fail(p.tok.span(), p.describe(p.tok)+" is built into the language, and is not an operator", nil)
	}
	p.expectedWith(what, notes)
}

// nameOrWild parses what a binder or a let may bind.
func (p *parser) nameOrWild(what string) Ident {
	if p.tok.kind == tWild {
		return p.ident()
	}
	return p.name(what)
}
