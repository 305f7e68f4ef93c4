package syntax

import (
	"slices"

	"delc/internal/diag"
)

// startsDeclaration reports whether t can start an import or a declaration.
func (p *parser) startsDeclaration(t token) bool {
	switch t.kind {
	case tLet, tTheorem, tAxiom, tData, tMutual, tPrivate, tInfix, tInfixl, tInfixr, tPublic, tClass, tInstance, tVariable, tMark:
		return true
	case tImport:
		return !p.opensInTerm(t)
	case tRecord:
		return !p.startsRecordValue(t)
	}
	return false
}

// atDeclarationEnd reports whether what follows is clearly no part of the declaration in hand.
func (p *parser) atDeclarationEnd() bool {
	k := p.tok.kind
	return k == tEOF || k == tOpenComment || p.startsDeclaration(p.tok) || k != tIn && p.atMargin(p.tok)
}

// declaration parses one declaration, at the top of the file or in a group, and recovers from its error.
func (p *parser) declaration(in *group) Decl {
	first := p.tok
	p.margin = max(p.indentation(first), 0)
	var decl Decl
	var signature *Def
	d := p.attempt(func() { decl = p.plainDeclaration(in, &signature) })
	if d == nil {
		return decl
	}
	p.skipBroken(first, in != nil)
	return p.salvage(*d, first, signature, in)
}

// plainDeclaration sets signature once that of a Def is complete.
func (p *parser) plainDeclaration(in *group, signature **Def) Decl {
	h := Header{Loc: p.tok.loc(), Doc: p.doc(), Private: in != nil && in.private}
	var marks []Ident
	for private := false; p.tok.kind == tMark || p.tok.kind == tPrivate && !private; {
		if p.accept(tPrivate) {
			private, h.Private = true, true
		} else {
			marks = append(marks, Ident{p.tok.loc(), p.source(p.tok)[1:]})
			p.next()
		}
		if h.Doc == "" {
			h.Doc = p.doc()
		}
	}
	switch k := p.tok.kind; {
	case k == tLet || k == tTheorem || k == tInstance || k == tAxiom && !in.isMutual():
		return p.definition(h, marks, in, signature)
	case k == tLBracket && len(marks) == 1 && marks[0].Start == h.Start && p.prev.kind == tMark && !in.isMutual():
		return p.markList(marks[0])
	case marks != nil:
		mark := "`@" + marks[0].Name
		p.fail(marks[0].Span(), mark+"` marks nothing here",
			hint("it stands before a `let`, a `theorem` or an `axiom`; or alone, outside any `mutual` group, as "+mark+" [name, name]`"))
	case k == tData:
		return p.data(h)
	case k == tRecord || k == tClass:
		return p.record(h)
	case in.isMutual() && p.startsDeclaration(p.tok):
		p.fail(p.tok.span(), p.describe(p.tok)+" cannot stand in a `mutual` group", hint("move it out of the group"))
	case k == tMutual:
		return p.mutual(h)
	case k == tInfix || k == tInfixl || k == tInfixr:
		return p.fixity(h, in)
	case k == tVariable:
		return p.variables(h)
	case k == tImport && in != nil:
		at := p.tok.span()
		p.next()
		p.fail(at, "this import comes after a declaration", hint("move it to the start of the block"))
	case k == tImport || k == tPublic && p.peek().kind == tImport:
		at := p.tok.span()
		if h.Private {
			p.fail(p.prev.span(), "an import cannot be marked `private`", hint("it is private already, unless it is marked `public`"))
		}
		p.accept(tPublic)
		p.next()
		panic(failure{diag.Diagnostic{Code: diag.Syntax, Span: at, Message: "this import comes after a declaration",
			Notes: hint("move it to the top of the file: all imports come first"),
			Fixes: []diag.Fix{{Title: "Move the import to the top", Reshape: diag.MoveToImports}}}})
	case k == tPublic:
		p.fail(p.tok.span(), "`public` goes only before `import`", hint("a declaration is public unless it is marked `private`"))
	case k == tSemicolon:
		p.expectedWith("a declaration", hint(hintNoSemicolon))
	case k == tName:
		p.expectedWith("a declaration", hint("a declaration starts with a keyword, as in `let f (x : A) : B := t`"))
	}
	p.expected("a declaration")
	return nil
}

func (p *parser) markList(mark Ident) Decl {
	m := &MarkList{Mark: mark}
	b := p.open()
	for more := true; more; more = p.accept(tComma) {
		m.Names = append(m.Names, p.path("the name of a lemma"))
	}
	p.close(b, tRBracket, "`,` or `]`")
	m.Loc = p.from(mark.Start)
	return m
}

func (p *parser) definition(h Header, marks []Ident, in *group, signature **Def) Decl {
	d := p.defs.new()
	d.Marks = marks
	switch p.tok.kind {
	case tInstance:
		d.Instance = true
	case tTheorem:
		d.Kind = TheoremDef
	case tAxiom:
		d.Kind = AxiomDef
	}
	p.next()
	d.Rec = d.Kind != AxiomDef && p.accept(tRec)
	d.Header = h
	d.Name = p.nameOrWild("a name")
	d.Params = p.parameters()
	if p.accept(tColon) {
		d.Type = p.expr()
	} else if d.Kind == AxiomDef {
		p.expected("`:` and the axiom's type")
	} else if d.Instance {
		p.expectedWith("`:` and the instance's class", hint("an instance is written `instance name : C A := t`, and its name may be `_`"))
	}
	if d.Kind != AxiomDef {
		if p.tok.kind != tDefine {
			p.notADefinition(d.Type)
		}
		p.next()
		*signature = d
		d.Body = p.expr()
	}
	d.End = p.prev.end
	if !p.atDeclarationEnd() && (in == nil || p.tok.kind != tRBrace) {
		p.overrun(d)
	}
	return d
}

// notADefinition fails where ":=" should follow a signature, whose type may be nil.
func (p *parser) notADefinition(typ Expr) {
	const open = "to leave the body open for now, write `:= ?`"
	equals, hasEquals := findOperator(lastPart(typ), isEquals)
	switch ended := p.atDeclarationEnd() || p.tok.kind == tIn; {
	case ended && hasEquals:
		p.fail(equals.Span(), "this definition has no `:=`", append(hint(hintDefine), hint(open)...))
	case p.tok.kind == tEquals:
		p.expectedWith("`:=`", hint(hintDefine))
	case p.source(p.tok) == "::":
		p.expectedWith("`:` or `:=`", hint("a type follows a single colon: `let x : A := t`"))
	case typ == nil && p.tok.kind == tArrow:
		p.expectedWith("`:` or `:=`", hint("the result's type follows a colon: `let f (x : A) : B := t`"))
	case typ == nil && (p.tok.kind == tNumber || p.tok.kind == tLBracket):
		p.expectedWith("`:` or `:=`", hint("a parameter is a name, not a pattern; "+hintElim))
	case typ == nil && p.tok.kind.isKeyword() && !ended:
		p.notAName("`:` or `:=`")
	case typ == nil:
		p.expected("`:` or `:=`")
	case ended:
		p.expectedWith("`:=` and a body", hint(open))
	}
	p.expected("`:=`")
}

// lastPart returns what a function type ends in.
func lastPart(t Expr) Expr {
	for {
		switch x := t.(type) {
		case *Arrow:
			t = x.To
		case *Pi:
			t = x.Body
		default:
			return t
		}
	}
}

// overrun fails at a token that follows a complete definition.
func (p *parser) overrun(d *Def) {
	notes := p.adviceOnToken()
	switch k := p.tok.kind; {
	case k.isCloser():
		p.fail(p.tok.span(), "this "+p.describe(p.tok)+" closes nothing", nil)
	case k == tSemicolon:
		notes = hint(hintNoSemicolon)
	case k == tComma:
		notes = hint("a tuple needs its brackets: `(a, b)`")
	case k == tIn:
		notes = hint("only a `let` inside a term has an `in`; as an argument, it needs brackets: `f (let x := t in u)`")
	case k == tDefine && d.Kind == AxiomDef:
		notes = hint("an axiom has no body; with one, it is a `theorem`")
	case k == tDefine:
		notes = hint("each definition starts with its own `let`")
	}
	p.expectedWith("the end of the declaration", notes)
}

// typeHeader parses a datatype or a record, up to the colon.
func (p *parser) typeHeader(h Header, usage string) Header {
	p.next()
	h.Name = p.name("a name")
	if l := p.after(p.tok); p.tok.kind != tLBrace || l.scan().kind != tRBrace {
		h.Params = p.parameters()
	}
	if !p.accept(tColon) {
		p.expectedWith("`:` and a sort", hint(usage))
	}
	return h
}

func (p *parser) data(h Header) Decl {
	d := &Data{Header: p.typeHeader(h, hintData)}
	d.Type = p.subject(braceEndsSort)
	d.Constructors = p.members("constructor", hintData)
	d.End = p.prev.end
	return d
}

func (p *parser) record(h Header) Decl {
	r, usage := &Record{Class: p.tok.kind == tClass}, hintRecord
	if r.Class {
		usage = hintClass
	}
	r.Header = p.typeHeader(h, usage)
	r.Type = p.subject(braceEndsSort)
	if !p.accept(tDefine) || p.tok.kind == tLBrace {
		p.expectedWith("`:=` and the name of a constructor", hint(usage))
	}
	r.Constructor = p.name("the name of a constructor")
	if r.Fields = p.members("field", usage); r.Fields == nil {
		p.fail(r.Name.Span(), "a record needs at least one field", hint("a type with one value is `data Unit : Set { tt : Unit }`"))
	}
	p.checkSharedFields(r.Fields)
	r.End = p.prev.end
	return r
}

// checkSharedFields refuses "x y : T x", where the two fields would not read x alike.
func (p *parser) checkSharedFields(fields []Member) {
	for first, end := 0, 1; end <= len(fields); end++ {
		if end < len(fields) && fields[end].Shared {
			continue
		}
		if earlier := fields[first : end-1]; len(earlier) > 0 {
			Inspect(fields[first].Type, func(x Expr) bool {
				if n, ok := x.(*Name); ok && slices.ContainsFunc(earlier, func(m Member) bool { return m.Name.Name == n.Name }) {
					p.fail(n.Span(), "`"+n.Name+"` is one of the fields that share this type", hint("give each field its own type"))
				}
				return true
			})
		}
		first = end
	}
}

func (p *parser) members(what, usage string) (members []Member) {
	b := p.openBlock(usage)
	var item int32
	for p.more() {
		item = p.tok.start
		if p.source(p.tok) == "|" {
			p.expectedWith("a "+what, hint(usage))
		}
		first := len(members)
		for more := true; more; more = p.tok.kind == tName || p.tok.kind == tLBracket || p.tok.kind == tLParen && p.atBracketedOperator() {
			m := Member{Doc: p.doc(), Shared: len(members) > first}
			if m.Shared && m.Doc == "" {
				m.Doc = members[first].Doc
			}
			m.Name = p.name("the name of a " + what)
			members = append(members, m)
		}
		if !p.accept(tColon) {
			p.expectedWith("`:` and the type of this "+what, hint(usage))
		}
		typ := p.arrow()
		for i := first; i < len(members); i++ {
			members[i].Type = typ
		}
		if !p.accept(tSemicolon) {
			break
		}
	}
	p.endBlock(b, item, what+"s")
	return members
}

func (p *parser) fixity(h Header, in *group) Decl {
	f := &Fixity{Private: h.Private}
	switch p.tok.kind {
	case tInfixr:
		f.Assoc = Right
	case tInfix:
		f.Assoc = NonAssoc
	}
	usage := hint("write a level from 1 to 100, then the operators without brackets: `infixl 60 + -`")
	if p.next(); p.tok.kind != tNumber {
		p.expectedWith("a level", usage)
	}
	level := p.number()
	if level.Small < 1 || level.Small > 100 {
		p.fail(level.Span(), "an operator's level is from 1 to 100", nil)
	}
	f.Level = int(level.Small)
	for p.tok.kind == tOperator && (f.Ops == nil || p.source(p.tok) != "--" || p.indentation(p.tok) < 0 || p.peek().kind != tName) {
		f.Ops = append(f.Ops, p.ident())
	}
	if f.Ops == nil || !p.atDeclarationEnd() && (in == nil || p.tok.kind != tRBrace) {
		p.expectedWith("an operator", usage)
	}
	f.Loc = p.from(h.Start)
	return f
}
