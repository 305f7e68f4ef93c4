package syntax

import "delc/internal/diag"

// Layout never decides what a correct program means. Here it guides the guess at where
// a broken declaration ends.

// indentation returns the number of blanks before t, or -1 if it is not first on its line.
func (p *parser) indentation(t token) int {
	i := int(t.start)
	for i > 0 && (p.text[i-1] == ' ' || p.text[i-1] == '\t') {
		i--
	}
	if i > 0 && p.text[i-1] != '\n' && p.text[i-1] != '\r' {
		return -1
	}
	return int(t.start) - i
}

// atMargin reports whether t starts a line that is indented no more than the declaration in hand.
func (p *parser) atMargin(t token) bool {
	n := p.indentation(t)
	return n >= 0 && n <= p.margin
}

// hasIn reports whether some "in" pairs with this "let", as one does with every correct local let.
// The pairs are found once for the whole text, in which no two lets start within three bytes.
func (p *parser) hasIn(let token) bool {
	if p.localLets == nil {
		p.localLets = make([]bool, len(p.text)/3+1)
		var open []int32
		l := lexer{text: p.text}
		for t := l.scan(); t.kind != tEOF; t = l.scan() {
			if t.kind == tLet || t.kind == tRewrite || t.kind == tImport || t.kind == tVariable {
				open = append(open, t.start)
			} else if last := len(open) - 1; t.kind == tIn && last >= 0 {
				p.localLets[open[last]/3] = true
				open = open[:last]
			}
		}
	}
	return p.localLets[let.start/3]
}

// resumesHere reports whether the current token seems to start the next declaration.
func (p *parser) resumesHere() bool {
	t := p.tok
	switch {
	case t.kind == tName:
		return p.atMargin(t) && startsForeignDeclaration(p.source(t))
	case !p.startsDeclaration(t):
		return false
	case t.kind == tLet && p.atMargin(t):
		return p.prev.kind.endsOperand() || !p.hasIn(t)
	case t.kind == tLet:
		return p.indentation(t) < 0 && p.prev.kind.endsOperand() && !p.hasIn(t) && p.seemsDefinition()
	}
	// Elsewhere on a line, it may be a keyword that was used as a name.
	return p.atMargin(t) || p.prev.kind == tRBrace
}

// seemsDefinition reports whether a name follows the current "let", and then a binder, ":" or ":=".
func (p *parser) seemsDefinition() bool {
	l := p.after(p.tok)
	t := l.scan()
	if t.kind == tRec {
		return true
	}
	if !l.skipName(t) {
		return false
	}
	k := l.scan().kind
	return k == tDefine || k == tColon || k == tLParen || k == tLBrace
}

// skipBroken moves past the declaration that starts at first. In a group, it stops at the closing brace.
func (p *parser) skipBroken(first token, inGroup bool) {
	if p.tok.start == first.start || p.prev == first && first.kind == tPrivate || p.prev.kind == tMark {
		p.next()
	}
	depth := 0
	count := func(k kind) {
		switch k {
		case tLBrace:
			depth++
		case tRBrace:
			depth--
		}
	}
	if inGroup {
		l := lexer{text: p.text, pos: int(first.start)}
		for t := l.scan(); t.start < p.tok.start; t = l.scan() {
			count(t.kind)
		}
	}
	for p.tok.kind != tEOF && !p.resumesHere() && (!inGroup || p.tok.kind != tRBrace || depth > 0) {
		count(p.tok.kind)
		p.next()
	}
}

// salvage reports the error of the declaration just skipped, and returns what can be kept of it.
func (p *parser) salvage(d diag.Diagnostic, first token, signature *Def, in *group) Decl {
	p.report(d, first, p.prev.end)
	if signature != nil {
		p.distrustPrevious(d, first, in)
		signature.Body = &Bad{Loc{min(p.bodyStart(signature), p.prev.end), p.prev.end}}
		signature.End = p.prev.end
		if swallowed := p.guessNames(first, p.prev.end); len(swallowed) > 1 && in == nil {
			p.file.Decls = append(p.file.Decls, signature)
			return &BadDecl{Loc{swallowed[1].Start, p.prev.end}, swallowed[1:]}
		}
		return signature
	}
	return &BadDecl{p.from(first.start), p.guessNames(first, p.prev.end)}
}

func (p *parser) bodyStart(d *Def) int32 {
	l := lexer{text: p.text, pos: int(d.Name.End)}
	if d.Type != nil {
		l.pos = int(d.Type.Span().End)
	} else if n := len(d.Params); n > 0 {
		l.pos = int(d.Params[n-1].End)
	}
	l.scan()
	return l.scan().start
}

// distrustPrevious handles "let a := f let x := t in u". The second let was taken for a declaration
// until its "in", so the body before it is incomplete, and must not be checked.
func (p *parser) distrustPrevious(d diag.Diagnostic, first token, in *group) {
	n := len(p.file.Decls)
	if in != nil || n == 0 || p.text[d.Span.Start:d.Span.End] != "in" || p.indentation(first) == 0 {
		return
	}
	if before, ok := p.file.Decls[n-1].(*Def); ok && before.Body != nil {
		before.Body = &Bad{Loc(before.Body.Span())}
	}
}

// guessBlockNames is guessNames for "variable": the variables, and what starts each line of the block.
func (p *parser) guessBlockNames(first token, end int32) (names []Ident) {
	l := lexer{text: p.text[:end], pos: int(first.end)}
	var member token
	for t, binding, depth := l.scan(), true, 0; ; t = l.scan() {
		starts := t.kind != tVariable && p.indentation(t) >= 0 && p.startsDeclaration(t) && (t.kind != tLet || !p.hasIn(t))
		if member.end > 0 && (starts || t.kind == tEOF) {
			names = append(names, p.guessNames(member, t.start)...)
		}
		switch k := t.kind; {
		case k == tEOF:
			return names
		case starts:
			member = t
		case k == tLParen || k == tLBrace:
			binding, depth = depth == 0, depth+1
		case k == tRParen || k == tRBrace:
			depth--
		case k == tName && binding && member.end == 0:
			names = append(names, Ident{t.loc(), p.spelling(t)})
		default:
			binding = false
		}
	}
}

// guessNames returns what the broken text from first to end seems to declare.
func (p *parser) guessNames(first token, end int32) (names []Ident) {
	if first.kind == tVariable {
		return p.guessBlockNames(first, end)
	}
	l := lexer{text: p.text[:end], pos: int(first.start)}
	seen := map[string]bool{"_": true}
	var keyword string
	var before token
	parens, braces, naming, fixed := 0, 0, true, 0
	for t := l.scan(); t.kind != tEOF; before, t = t, l.scan() {
		if t.start > p.failedAt && !naming && (keyword == "let" || keyword == "rec" || keyword == "theorem" || keyword == "axiom" || keyword == "instance") {
			break // what was skipped starts no declaration, and may be huge
		}
		word := p.source(t)
		opens := p.startsDeclaration(t) || t.kind == tRec || startsForeignDeclaration(word)
		if opens && (naming || t.kind == tName && p.atMargin(t)) {
			if t.kind == tImport || t.kind == tVariable || word == "open" || word == "module" || t.kind >= tInfix && t.kind <= tInfixr {
				return names
			}
			keyword, naming = word, true
			continue
		}
		rest := l
		if rest.skipName(t) || t.kind == tOperator && naming && keyword != "" {
			isData := keyword == "data" || keyword == "inductive" || keyword == "Inductive"
			sep := p.source(before)
			id := Ident{Loc{t.start, int32(rest.pos)}, p.spelling(t)}
			if inner := l; t.kind == tLParen {
				id.Name = p.spelling(inner.scan())
			} else if t.kind == tLBracket {
				id.Name = "[]"
			}
			member := isData && parens == 0 && braces <= 1 &&
				(rest.scan().kind == tColon || sep == "|" || sep == ";" || sep == "{" || sep == "=" && braces == 0)
			if (naming || member || (keyword == "record" || keyword == "class") && before.kind == tDefine) && !seen[id.Name] {
				names, seen[id.Name] = append(names, id), true
			}
			if naming {
				fixed = len(names)
			}
		}
		naming = false
		switch t.kind {
		case tLParen:
			parens++
		case tRParen:
			parens--
		case tLBrace:
			braces++
		case tRBrace:
			// Braces that more of the type follows held a binder, not the constructors.
			next := l
			if braces--; braces == 0 && next.scan().kind != tEOF {
				for _, id := range names[fixed:] {
					delete(seen, id.Name)
				}
				names = names[:fixed]
			}
		}
	}
	return names
}
