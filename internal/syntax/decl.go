package syntax

import (
	"strings"

	"delc/internal/diag"
)

func (p *parser) imports() {
	for p.tok.kind == tImport || p.tok.kind == tPublic || p.atForeignHeader() {
		first := p.tok
		p.margin = max(p.indentation(first), 0)
		imp := &Import{}
		if d := p.attempt(func() { p.importLine(imp) }); d != nil {
			p.skipBroken(first, false)
			p.report(*d, first, p.prev.end)
			// The whole module is imported, so that its names cause no further error.
			imp.Only, imp.Hiding, imp.Names = false, false, nil
		}
		if imp.Module.Name != "" {
			imp.Loc = p.from(first.start)
			p.file.Imports = append(p.file.Imports, imp)
		}
	}
}

func (p *parser) importLine(imp *Import) {
	if first := p.tok; first.kind == tName {
		if p.next(); p.accept(tImport) {
			imp.Module = p.moduleName()
		}
		p.fail(first.span(), "expected an import or a declaration, found "+p.describe(first), hint(HabitHint(p.source(first))))
	}
	imp.Public = p.accept(tPublic)
	if !p.accept(tImport) {
		p.fail(p.prev.span(), "`public` goes only before `import`", hint("a declaration is public unless it is marked `private`"))
	}
	imp.Module = p.moduleName()
	switch word := p.source(p.tok); word {
	case "as":
		p.next()
		imp.As = p.moduleName()
	case "hiding":
		p.next()
		imp.Hiding, imp.Names = true, p.importedNames()
	case "(":
		imp.Only, imp.Names = true, p.importedNames()
	}
	if !p.atDeclarationEnd() {
		p.expectedWith("the end of the import", hint("write `import M`, `import M (a, b)`, `import M hiding (a, b)` or `import M as N`"))
	}
}

func (p *parser) moduleName() Ident {
	if p.tok.kind != tName && p.tok.kind != tSet {
		p.expectedWith("the name of a module", hint("the file `Data/Tree.del` is imported by `import Data.Tree`"))
	}
	start := p.tok.start
	parts := []string{p.ident().Name}
	for p.tok.kind == tDot {
		if p.dot(); !p.tok.kind.isWord() {
			p.expected("the rest of the module's name")
		}
		parts = append(parts, p.ident().Name)
	}
	return Ident{p.from(start), strings.Join(parts, ".")}
}

func (p *parser) importedNames() (names []Ident) {
	if p.tok.kind != tLParen {
		p.expected("`(`")
	}
	b := p.open()
	for more := p.tok.kind != tRParen; more; more = p.accept(tComma) {
		names = append(names, p.name("a name"))
	}
	p.close(b, tRParen, "`,` or `)`")
	return names
}

// startsDeclaration reports whether t can start an import or a declaration.
func (p *parser) startsDeclaration(t token) bool {
	switch t.kind {
	case tLet, tTheorem, tAxiom, tData, tMutual, tPrivate, tInfix, tInfixl, tInfixr, tImport, tPublic:
		return true
	case tRecord:
		l := p.after(t)
		return l.scan().kind != tLBrace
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
	if p.accept(tPrivate) {
		h.Private = true
		if h.Doc == "" {
			h.Doc = p.doc()
		}
	}
	switch k := p.tok.kind; {
	case k == tLet || k == tTheorem || k == tAxiom && in == nil:
		return p.definition(h, in, signature)
	case k == tData:
		return p.data(h)
	case k == tRecord:
		return p.record(h)
	case in != nil && p.startsDeclaration(p.tok):
		p.fail(p.tok.span(), p.describe(p.tok)+" cannot stand in a `mutual` group", hint("move it out of the group"))
	case k == tMutual:
		return p.mutual(h)
	case k == tInfix || k == tInfixl || k == tInfixr:
		return p.fixity(h)
	case k == tImport || k == tPublic && p.peek().kind == tImport:
		at := p.tok.span()
		if h.Private {
			p.fail(p.prev.span(), "an import cannot be marked `private`", hint("it is private already, unless it is marked `public`"))
		}
		p.accept(tPublic)
		p.next()
		p.fail(at, "this import comes after a declaration", hint("move it to the top of the file: all imports come first"))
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

func (p *parser) definition(h Header, in *group, signature **Def) Decl {
	d := p.defs.new()
	switch p.tok.kind {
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
	r := &Record{Header: p.typeHeader(h, hintRecord)}
	r.Type = p.subject(braceEndsSort)
	if !p.accept(tDefine) || p.tok.kind == tLBrace {
		p.expectedWith("`:=` and the name of a constructor", hint(hintRecord))
	}
	r.Constructor = p.name("the name of a constructor")
	if r.Fields = p.members("field", hintRecord); r.Fields == nil {
		p.fail(r.Name.Span(), "a record needs at least one field", hint("a type with one value is `data Unit : Set { tt : Unit }`"))
	}
	r.End = p.prev.end
	return r
}

func (p *parser) members(what, usage string) (members []Member) {
	b := p.openBlock(usage)
	var item int32
	for p.more() {
		item = p.tok.start
		if p.source(p.tok) == "|" {
			p.expectedWith("a "+what, hint(usage))
		}
		m := Member{Doc: p.doc()}
		m.Name = p.name("the name of a " + what)
		if !p.accept(tColon) {
			p.expectedWith("`:` and the type of this "+what, hint(usage))
		}
		m.Type = p.arrow()
		members = append(members, m)
		if !p.accept(tSemicolon) {
			break
		}
	}
	p.endBlock(b, item, what+"s")
	return members
}

func (p *parser) fixity(h Header) Decl {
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
	if f.Ops == nil || !p.atDeclarationEnd() {
		p.expectedWith("an operator", usage)
	}
	f.Loc = p.from(h.Start)
	return f
}

// A group is a mutual block that is being parsed.
type group struct{ private bool }

func (p *parser) mutual(h Header) Decl {
	margin, errors := p.margin, len(p.diags)
	at := p.tok.span()
	p.next()
	b := p.openBlock("a group is written `mutual { let rec f … let rec g … }`")
	m := &Mutual{Private: h.Private}
	in := &group{h.Private}
	indented := p.indentation(p.tok) > margin
	for p.tok.kind != tRBrace && p.tok.kind != tEOF {
		// A broken member may have swallowed the closing brace; then only layout is left to go by.
		if p.margin = margin; len(p.diags) > errors && indented && p.atMargin(p.tok) {
			break
		}
		m.Decls = append(m.Decls, p.declaration(in))
	}
	p.brackets--
	closed := p.accept(tRBrace)
	m.Loc = p.from(h.Start)
	sound := closed || len(p.diags) > errors
	complain := func(at diag.Span, message string, notes []diag.Note) {
		if sound = false; len(p.diags) == errors {
			p.diags = append(p.diags, diag.Diagnostic{Code: diag.Syntax, Span: at, Message: message, Notes: notes})
		}
	}
	if !sound {
		complain(diag.Span{Start: b.start, End: b.start + 1}, "this `{` is never closed", hint("add `}` after the group's last declaration"))
	} else if m.Decls == nil {
		complain(at, "this `mutual` group is empty", nil)
	}
	for _, d := range m.Decls {
		_, isDef := d.(*Def)
		_, firstIsDef := m.Decls[0].(*Def)
		if _, bad := d.(*BadDecl); bad || isDef != firstIsDef {
			complain(d.Span(), "a `mutual` group holds either functions or datatypes, not both", nil)
		}
	}
	if !sound {
		return &BadDecl{m.Loc, DeclaredNames(m)}
	}
	return m
}
