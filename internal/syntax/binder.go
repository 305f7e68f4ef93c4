package syntax

// atBinder reports whether the current opener starts "(names :", "{names :" or "{names}".
func (p *parser) atBinder() bool {
	l := p.after(p.tok)
	for first := true; ; first = false {
		t := l.scan()
		if t.kind == tName || t.kind == tWild || t.kind == tLParen && l.skipName(t) {
			continue
		}
		return !first && (t.kind == tColon || t.kind == tRBrace && p.tok.kind == tLBrace)
	}
}

func (p *parser) boundNames() []Ident {
	mark := p.idents.mark()
	for {
		if p.tok.kind == tLBracket {
			p.expected("a name")
		}
		p.idents.push(p.nameOrWild("a name"))
		p.inRow(p.idents.mark()-mark, "names")
		if k := p.tok.kind; k != tName && k != tWild && (k != tLParen || !p.atBracketedOperator()) {
			return p.idents.since(mark)
		}
	}
}

// openBinder parses a bracketed binder up to its closer.
func (p *parser) openBinder() (Binder, bracket) {
	x := Binder{Implicit: p.tok.kind == tLBrace}
	b := p.open()
	x.Names = p.boundNames()
	if p.accept(tColon) {
		x.Type = p.expr()
	} else if p.tok.kind == tComma {
		p.expectedWith("`:`", hint("names are separated by spaces, as in `(x y : A)`; to take a tuple apart, use `\\(a, b). t` or `let (a, b) := p in t`"))
	} else if x.Implicit && p.tok.kind == tDefine {
		p.expectedWith("`}`", hint("only a function binds an implicit argument by name, as in `\\{n := k}. t`"))
	} else if !x.Implicit {
		p.expectedWith("`:`", hint("a name in round brackets needs a type, as in `(x : A)`; to match on it, use `elim`"))
	}
	return x, b
}

func (p *parser) closeBinder(x Binder, b bracket) {
	if p.tok.kind == tComma {
		p.expectedWith("the end of the binder", hint("each type has its own brackets: `(x : A) (y : B)`"))
	}
	if x.Implicit {
		p.close(b, tRBrace, "`}`")
	} else {
		p.close(b, tRParen, "`)`")
	}
	x.Loc = p.from(b.start)
	p.binders.push(x)
}

// parameters parses the binders of a declaration, if there are any.
func (p *parser) parameters() []Binder { return p.binderRow(false) }

// binderRow parses binders. Those of a function may be tuples, or have labels.
func (p *parser) binderRow(function bool) []Binder {
	mark := p.binders.mark()
	for {
		switch k := p.tok.kind; {
		case k == tName || k == tWild || k == tLParen && p.atBracketedOperator():
			names := p.idents.slab.take(1)
			names[0] = p.nameOrWild("")
			p.binders.push(Binder{Loc: names[0].Loc, Names: names})
		case function && k == tLParen && p.atTupleBinder():
			p.tupleBinder()
		case function && k == tLBrace && p.atLabel():
			p.labelledBinder()
		case k == tLParen || k == tLBrace:
			p.closeBinder(p.openBinder())
		default:
			return p.binders.since(mark)
		}
		p.inRow(p.binders.mark()-mark, "binders")
	}
}

// atTupleBinder reports whether the current "(" starts "(a, b)" or "((a, b) : A)", and not "(a, b : A)".
func (p *parser) atTupleBinder() bool {
	l := p.after(p.tok)
	outer, inner := false, false // where commas were seen
	for depth := 1; ; {
		switch k := l.scan().kind; {
		case k == tLParen || k == tLBracket || k == tLBrace:
			depth++
		case k.isCloser():
			if depth--; depth == 0 {
				return outer || inner
			}
		case k == tComma:
			outer, inner = outer || depth == 1, inner || depth > 1
		case k == tColon || k == tEOF || k == tLambda || k.isKeyword():
			return inner && !outer
		}
	}
}

func (p *parser) tupleBinder() {
	b := p.open()
	x := p.parenthesised(b, p.expr())
	p.binders.push(p.patternBinder(x))
}

// patternBinder rereads (a, b) or ((a, b) : A) as a binder.
func (p *parser) patternBinder(x Expr) Binder {
	b := Binder{Loc: Loc(x.Span()), Names: []Ident{{Loc(x.Span()), "_"}}}
	if paren, ok := x.(*Paren); ok {
		if ann, ok := paren.X.(*Ann); ok {
			x, b.Type = ann.X, ann.Type
		}
	}
	if _, ok := x.(*Tuple); !ok {
		p.fail(x.Span(), "this is not a binder", hint("a binder is `x`, `(x y : A)`, `(a, b)` or `((a, b) : A)`"))
	}
	b.Form = &BinderForm{Pattern: p.checkPattern(x)}
	return b
}

// atLabel reports whether the current "{" is followed by a name and ":=".
func (p *parser) atLabel() bool {
	l := p.after(p.tok)
	return l.skipName(l.scan()) && l.scan().kind == tDefine
}

func (p *parser) labelledBinder() {
	b := p.open()
	x := Binder{Implicit: true, Form: &BinderForm{Label: p.name("")}}
	p.next()
	x.Names = []Ident{p.nameOrWild("a name")}
	if p.accept(tColon) {
		x.Type = p.expr()
	}
	p.closeBinder(x, b)
}

// piOrApplication parses groups such as (x y : A). They are binders if an arrow follows them,
// and are otherwise reread, not reparsed, as annotated terms in an application.
func (p *parser) piOrApplication() Expr {
	mark, start := p.binders.mark(), p.tok.start
	var tuple Expr
	for {
		x, b := p.openBinder()
		if p.tok.kind == tComma && !x.Implicit {
			tuple = p.parenthesised(b, p.binderContents(x))
			break
		}
		p.closeBinder(x, b)
		p.inRow(p.binders.mark()-mark, "binders")
		if k := p.tok.kind; k != tLParen && (k != tLBrace || p.braces == braceIsBlock) || !p.atBinder() {
			break
		}
	}
	groups := p.binders.since(mark)
	if tuple == nil && p.tok.kind == tArrow {
		body := p.codomain()
		return &Pi{p.from(start), groups, body}
	}
	return p.rereadAsApplication(groups, tuple)
}

func (p *parser) rereadAsApplication(groups []Binder, tuple Expr) Expr {
	if len(groups) > 0 && groups[0].Implicit {
		p.expectedWith("`->`", hint("a term that starts with `{` is a function type, as in `{x : A} -> B`"))
	}
	var parts []Arg
	for _, g := range groups {
		x := p.binderContents(g)
		if !g.Implicit {
			x = &Paren{g.Loc, x}
		}
		parts = append(parts, Arg{Implicit: g.Implicit, X: x})
	}
	if tuple != nil {
		parts = append(parts, Arg{X: tuple})
	}
	if last := &parts[len(parts)-1]; !last.Implicit {
		last.X = p.fields(last.X)
	}
	mark := p.args.mark()
	for _, a := range parts[1:] {
		p.args.push(a)
	}
	return p.application(parts[0].X, mark)
}

// binderContents returns the inside of a binder, as a term.
func (p *parser) binderContents(b Binder) Expr {
	term := func(id Ident) Expr {
		if id.Name == "_" {
			return &Wild{id.Loc}
		}
		return p.nameExpr(id)
	}
	start, x := b.Names[0].Start, term(b.Names[0])
	if len(b.Names) > 1 {
		a := &App{Loc: Loc{start, b.Names[len(b.Names)-1].End}, Fun: x}
		for _, id := range b.Names[1:] {
			a.Args = append(a.Args, Arg{X: term(id)})
		}
		x = a
	}
	if b.Type == nil {
		return x
	}
	return &Ann{Loc: Loc{start, b.Type.Span().End}, X: x, Type: b.Type}
}
