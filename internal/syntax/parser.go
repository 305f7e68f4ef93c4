package syntax

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"delc/internal/diag"
)

// These bound the depth of every tree, and so the stack of whoever walks it.
const (
	maxBrackets = 100_000
	maxChain    = 200_000 // forms that nest without brackets: let, λ, ->, operators, else and the like
)

// braceRule says what a "{" means after an operand.
type braceRule uint8

const (
	braceIsArgument braceRule = iota
	braceIsBlock              // after elim and calc
	braceEndsSort             // in the type of a datatype
)

// The parser descends recursively and never backtracks. A failure unwinds to the declaration.
type parser struct {
	lexer
	tok      token
	prev     token
	braces   braceRule
	brackets int
	chain    int
	// binding is one more than brackets where the last prefix operator's operand began, and 0 outside one.
	// At that depth, a "." before a space ends a quantifier's binders.
	binding int

	file      File
	diags     []diag.Diagnostic
	margin    int             // the indentation of the declaration in hand
	failedAt  int32           // the token at which the last failure was noticed
	localLets []bool          // see hasIn
	known     map[string]bool // see isKnownOperator

	*Arena
}

// failure is the panic that abandons a declaration.
type failure struct{ diag.Diagnostic }

func (a *Arena) parser(text string, from int) *parser {
	a.reset()
	p := &parser{Arena: a}
	p.lexer = lexer{text: text, pos: from, comments: &p.file.Comments}
	p.next()
	return p
}

// Parse parses a module. The file is never nil: a broken declaration gives one error, and
// a *BadDecl or a Def with a *Bad body. Diagnostics, warnings among them, are in source order.
func Parse(text string) (*File, []diag.Diagnostic) { return new(Arena).Parse(text) }

// Parse is the function Parse, for a tree that lasts only until a is used again.
func (a *Arena) Parse(text string) (*File, []diag.Diagnostic) {
	if len(text) > MaxFileSize {
		return &File{}, tooLarge()
	}
	p := a.parser(text, 0)
	p.imports()
	p.declarationsUpTo(len(text))
	file := p.file
	return &file, p.diagnostics()
}

// declarationsUpTo parses the declarations that start before end.
func (p *parser) declarationsUpTo(end int) {
	for p.tok.kind != tEOF && int(p.tok.start) < end {
		d := p.declaration(nil) // recovery may add to Decls too
		p.file.Decls = append(p.file.Decls, d)
	}
}

// ParseImports returns the imports that Parse would, and reads no further.
func ParseImports(text string) []*Import {
	if len(text) > MaxFileSize {
		return nil
	}
	p := new(Arena).parser(text, 0)
	p.imports()
	return p.file.Imports
}

// ParseExpr parses a text that is one term. After an error, the term is a *Bad.
func ParseExpr(text string) (Expr, []diag.Diagnostic) {
	if len(text) > MaxFileSize {
		return &Bad{}, tooLarge()
	}
	p := new(Arena).parser(text, 0)
	first := p.tok
	var x Expr
	if d := p.attempt(func() {
		x = p.expr()
		p.expect(tEOF, "the end of the term")
	}); d != nil {
		p.report(*d, first, int32(len(text)))
		x = &Bad{Loc{0, int32(len(text))}}
	}
	return x, p.diagnostics()
}

func (p *parser) diagnostics() []diag.Diagnostic {
	ds := append(p.diags, commentWarnings(p.text, p.file.Comments)...)
	slices.SortStableFunc(ds, func(a, b diag.Diagnostic) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	return ds
}

// attempt runs parse, and returns its failure if it has one.
func (p *parser) attempt(parse func()) (d *diag.Diagnostic) {
	brackets := p.brackets
	defer func() {
		switch r := recover().(type) {
		case nil:
		case failure:
			d, p.failedAt = &r.Diagnostic, p.tok.start
			p.braces, p.brackets, p.chain, p.binding = braceIsArgument, brackets, 0, 0
		default:
			panic(r)
		}
	}()
	parse()
	return nil
}

func (p *parser) next() {
	p.prev = p.tok
	p.tok = p.scan()
}

// after returns a lexer for looking ahead of t.
func (p *parser) after(t token) lexer { return lexer{text: p.text, pos: int(t.end)} }

func (p *parser) peek() token {
	l := p.after(p.tok)
	return l.scan()
}

func (p *parser) accept(k kind) bool {
	if p.tok.kind != k {
		return false
	}
	p.next()
	return true
}

func (p *parser) expect(k kind, what string) {
	if !p.accept(k) {
		p.expected(what)
	}
}

func (p *parser) source(t token) string { return p.text[t.start:t.end] }

// from returns the place from start to the end of the last token taken.
func (p *parser) from(start int32) Loc { return Loc{start, p.prev.end} }

func (p *parser) spelling(t token) string {
	if t.unicode {
		return norm.NFC.String(p.source(t))
	}
	return p.source(t)
}

// ident takes the current token as a name.
func (p *parser) ident() Ident {
	id := Ident{p.tok.loc(), p.spelling(p.tok)}
	p.next()
	return id
}

// A bracket is an opener, and the rule for braces that holds again once it is closed.
type bracket struct {
	start int32
	outer braceRule
}

func (p *parser) open() bracket {
	if p.brackets++; p.brackets > maxBrackets {
		p.failWith(diag.Limit, p.tok.span(), "brackets are nested more than 100,000 deep", nil)
	}
	b := bracket{p.tok.start, p.braces}
	p.braces = braceIsArgument
	p.next()
	return b
}

func (p *parser) openBlock(usage string) bracket {
	if p.tok.kind != tLBrace {
		p.expectedWith("`{`", hint(usage))
	}
	return p.open()
}

func (p *parser) close(b bracket, closer kind, what string) {
	if p.tok.kind != closer {
		p.unclosed(b, what)
	}
	p.brackets--
	p.braces = b.outer
	p.next()
}

// more reports whether a block has a further item.
func (p *parser) more() bool {
	return p.tok.kind != tRBrace && p.tok.kind != tEOF && !p.startsDeclaration(p.tok)
}

// deepen counts one level of nesting without brackets. The caller takes it off again.
func (p *parser) deepen() {
	if p.chain++; p.chain > maxChain {
		p.failWith(diag.Limit, p.tok.span(), "this term is nested more than 200,000 deep", nil)
	}
}

// inRow bounds the length of a row of arguments or binders, each of which is a level of nesting to the checker.
func (p *parser) inRow(count int, what string) {
	if count > maxChain {
		p.failWith(diag.Limit, p.prev.span(), "there are more than 200,000 "+what+" in a row", nil)
	}
}

func hint(text string) []diag.Note { return []diag.Note{{Label: "hint", Text: text}} }

func (p *parser) failWith(code diag.Code, at diag.Span, message string, notes []diag.Note) {
	panic(failure{diag.Diagnostic{Code: code, Span: at, Message: message, Notes: notes}})
}

func (p *parser) fail(at diag.Span, message string, notes []diag.Note) {
	p.failWith(diag.Syntax, at, message, notes)
}

// ranOut reports whether the declaration in hand has no tokens left.
func (p *parser) ranOut() bool {
	if p.tok.kind == tLet {
		return p.atMargin(p.tok) && !p.hasIn(p.tok)
	}
	return p.tok.kind == tEOF || p.startsDeclaration(p.tok) && p.indentation(p.tok) >= 0
}

// expected fails at the current token, or where the declaration stopped short.
func (p *parser) expected(what string) { p.expectedWith(what, p.adviceOnToken()) }

func (p *parser) expectedWith(what string, notes []diag.Note) {
	t := p.tok
	if suffix := p.adviceOnSuffix(); suffix != nil {
		notes = suffix
	}
	switch {
	case t.kind.isFault():
		p.lexicalFault()
	case p.ranOut() && p.prev.end > 0:
		p.fail(diag.Span{Start: p.prev.end, End: p.prev.end}, fmt.Sprintf("expected %s after %s", what, p.describe(p.prev)), notes)
	}
	p.fail(t.span(), fmt.Sprintf("expected %s, found %s", what, p.describe(t)), notes)
}

func (p *parser) unclosed(b bracket, what string) {
	opener := p.text[b.start : b.start+1]
	at, message := diag.Span{Start: b.start, End: b.start + 1}, "this `"+opener+"` is never closed"
	closer := strings.NewReplacer("(", ")", "[", "]", "{", "}").Replace(opener)
	switch k := p.tok.kind; {
	case p.ranOut():
		p.fail(at, message, hint("add `"+closer+"` where its contents end"))
	case k.isCloser() || opener == "(" && (k == tDefine || k == tSemicolon):
		p.fail(at, message, hint("a `"+closer+"` must come before the next "+p.describe(p.tok)))
	}
	p.expected(what)
}

func (p *parser) lexicalFault() {
	t := p.tok
	switch t.kind {
	case tOpenComment:
		p.fail(diag.Span{Start: t.start, End: t.start + 2}, "this comment is never closed",
			hint("comments nest, so each `/*` needs its own `*/`"))
	case tOpenString:
		notes := hint("end it with `\"` on the same line; a line break is written `\\n`")
		if strings.ContainsAny(p.source(t), "“”") {
			notes = hint("a smart quote does not end it: write `\"`")
		}
		p.fail(diag.Span{Start: t.start, End: t.start + 1}, "this string is never closed", notes)
	case tBadNumber:
		p.fail(t.span(), p.describe(t)+" is neither a number nor a name",
			hint("numbers look like 42, 1_000, 0x2A, 3.14 or 6.02e23, and a name starts with a letter"))
	}
	panic(failure{badCharacter(p.text, t.start)})
}

func (p *parser) describe(t token) string {
	switch t.kind {
	case tEOF:
		return "the end of the text"
	case tString:
		return "a string"
	}
	text, count := p.source(t), 0
	for i := range text {
		if count++; count > 40 {
			text = text[:i] + "…"
			break
		}
	}
	if t.kind.isKeyword() {
		return "the keyword `" + text + "`"
	}
	return "`" + text + "`"
}

// doc returns the /// lines between the last token and the current one.
func (p *parser) doc() string {
	var lines []string
	for _, c := range slices.Backward(p.file.Comments) {
		if c.Start < p.prev.end {
			break
		}
		if line, ok := strings.CutPrefix(p.text[c.Start:c.End], "///"); ok && !strings.HasPrefix(line, "/") {
			lines = append(lines, strings.TrimRight(strings.TrimPrefix(line, " "), " \t"))
		}
	}
	slices.Reverse(lines)
	return strings.ToValidUTF8(strings.Join(lines, "\n"), "\uFFFD")
}
