package syntax

import "strings"

// This file parses the imports of modules, and of records.

func (p *parser) imports() {
	for p.tok.kind == tImport || p.tok.kind == tPublic || p.atForeignHeader() {
		first := p.tok
		p.margin = max(p.indentation(first), 0)
		imp := &Import{}
		if d := p.attempt(func() { p.importLine(imp) }); d != nil {
			p.skipBroken(first, false)
			p.report(*d, first, p.prev.end)
			// The whole module is imported, so that its names cause no further error.
			imp.Selection = Selection{}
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
	if p.source(p.tok) == "as" {
		p.next()
		imp.As = p.moduleName()
	} else {
		imp.Selection = p.selection()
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
	parts := append(make([]string, 0, 4), p.ident().Name)
	for p.tok.kind == tDot {
		if p.dot(); !p.tok.kind.isWord() {
			p.expected("the rest of the module's name")
		}
		parts = append(parts, p.ident().Name)
	}
	return Ident{p.from(start), strings.Join(parts, ".")}
}

// selection parses the list of an import, if it has one.
func (p *parser) selection() (s Selection) {
	if s.Hiding = p.source(p.tok) == "hiding"; s.Hiding {
		if p.next(); p.tok.kind != tLParen {
			p.expected("`(`")
		}
	} else if s.Only = p.tok.kind == tLParen; !s.Only {
		return s
	}
	var renames []Ident
	renamed := false
	b := p.open()
	for more := p.tok.kind != tRParen; more; more = p.accept(tComma) {
		s.Names = append(s.Names, p.name("a name"))
		var to Ident
		if p.source(p.tok) == "as" {
			if s.Hiding {
				p.fail(p.tok.span(), "a hidden name cannot be renamed", hint("`as` goes in a list of what is imported: `import M (a as b)`"))
			}
			p.next()
			to, renamed = p.name("the new name"), true
		}
		renames = append(renames, to)
	}
	if renamed {
		s.Renames = renames
	}
	p.close(b, tRParen, "`,` or `)`")
	return s
}

// path parses a name, which may be qualified or have fields.
func (p *parser) path(what string) Expr { return p.fields(p.nameExpr(p.name(what))) }

func isPath(x Expr) bool {
	for dot, ok := x.(*Dot); ok; dot, ok = x.(*Dot) {
		x = dot.X
	}
	_, ok := x.(*Name)
	return ok
}

// opensInTerm reports whether the keyword "import" at t has an "in", and so starts a term.
func (p *parser) opensInTerm(t token) bool {
	l := p.after(t)
	for {
		before := t
		switch t = l.scan(); t.kind {
		case tName, tDot, tLParen, tRParen, tLBracket, tRBracket, tComma, tOperator:
		default:
			if before.kind != tDot || !t.kind.isKeyword() {
				return t.kind == tIn
			}
		}
	}
}

func (p *parser) openRecord() *Open {
	o := &Open{}
	o.Start = p.keyword()
	if p.tok.kind != tName {
		p.expectedWith("a variable of a record type", hint(hintOpen))
	}
	o.Record = p.path("")
	o.Selection = p.selection()
	if p.source(p.tok) == "as" {
		p.fail(p.tok.span(), "a record is imported under no other name", hint("`as` renames its fields, in a list: `import r (x as y)`"))
	}
	o.End = p.prev.end
	return o
}

func (p *parser) openIn() Expr {
	if p.ranOut() && p.atMargin(p.tok) {
		p.expected("a term") // a misplaced import of a module
	}
	x := &OpenIn{Open: p.openRecord()}
	if !p.accept(tIn) {
		p.expectedWith("`in`", hint(hintOpen))
	}
	x.Body = p.tail()
	x.Loc = p.from(x.Open.Start)
	return x
}
