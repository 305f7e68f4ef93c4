package syntax

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"delc/internal/diag"
)

// This file finds the likely cause of a syntax error, which often lies before the token that fails.

// atForeignHeader reports whether the head of the file has a line such as "open import M".
func (p *parser) atForeignHeader() bool {
	word := p.source(p.tok)
	return word == "open" || word == "module"
}

// report records the error of the broken text from first to end. A habit from another language
// is legal text that goes wrong only later, so the error moves back to the habit if there is one.
func (p *parser) report(d diag.Diagnostic, first token, end int32) {
	if d.Code == diag.Syntax {
		p.blameHabit(&d, first, end)
		d.Fixes = append(d.Fixes, repairs(d, p.text)...)
	}
	p.diags = append(p.diags, d)
}

func (p *parser) blameHabit(d *diag.Diagnostic, first token, end int32) {
	failed := max(d.Span.Start, p.failedAt)
	l := lexer{text: p.text[:end], pos: int(first.start)}
	var matching token // a "match" or "case" that no elim has followed
	whereHint, lineEnd := hintWhere, int32(-1)
	blame := func(t token, message, advice string) {
		d.Span, d.Message, d.Notes, d.Fixes = t.span(), message, hint(advice), nil
	}
	foreign := func(t token, advice string) { blame(t, p.describe(t)+" is not a keyword of DeL", advice) }
	for t := l.scan(); t.kind != tEOF && t.start <= failed; t = l.scan() {
		word := p.source(t)
		switch {
		case t.kind == tData:
			whereHint = hintData
		case t.kind == tRecord && p.startsDeclaration(t):
			whereHint = hintRecord
		case t.kind == tClass:
			whereHint = hintClass
		case t.kind == tElim:
			matching = token{}
		case word == "match" || word == "case":
			matching = t
		case matching.end > 0 && (t.kind == tWith || word == "of" || t.kind == tLBrace && p.holdsBranches(t)):
			foreign(matching, hintElim)
			return
		case word == "where":
			foreign(t, whereHint)
			return
		case t.kind == tName && p.atMargin(t) && startsForeignDeclaration(word):
			foreign(t, declarationHabit(word))
			return
		case termHabit(word) == hintLambda && p.bindsThenArrow(t), word == "forall", word == "exists":
			foreign(t, termHabit(word))
			return
		case (word == "∀" || word == "∃") && (t.start == failed || p.bindsThenComma(t, failed)):
			foreign(t, termHabit(word))
			return
		case t.unicode && t.kind == tOperator && (t.start == failed || strings.ContainsAny(word, "∶⩴≕")) && !p.meantAsWritten(t):
			for i, r := range word {
				if _, ok := findLookAlike(r); ok {
					*d = badCharacter(p.text, t.start+int32(i))
					return
				}
			}
		case p.foreignComment(t) != "":
			if t.start > lineEnd {
				rest := p.text[t.start:end]
				lineEnd = t.start + int32(len(rest))
				if n := strings.IndexAny(rest, "\r\n"); n >= 0 {
					lineEnd = t.start + int32(n)
				}
			}
			if opener := p.foreignComment(t); p.indentation(t) >= 0 || failed < lineEnd {
				t.end = t.start + int32(len(opener))
				blame(t, "`"+opener+"` does not start a comment", hintComment)
				return
			}
		}
	}
}

// foreignComment returns the comment opener of another language that t starts, or "".
func (p *parser) foreignComment(t token) string {
	rest := p.text[t.start:]
	switch {
	case t.kind == tOperator && strings.HasPrefix(rest, "--") && !strings.HasSuffix(p.source(t), ">"), t.kind == tOperator && strings.HasPrefix(rest, "/-"),
		strings.HasPrefix(rest, "{- "), strings.HasPrefix(rest, "{-#"), strings.HasPrefix(rest, "(* "), strings.HasPrefix(rest, "(** "):
		return rest[:2]
	case t.kind == tOperator && rest[0] == '#' && p.atMargin(t):
		return "#"
	}
	return ""
}

// soon reports whether one of the few tokens after t is wanted, before any that ends the search.
func (p *parser) soon(t token, wanted func(token) bool) bool {
	l := p.after(t)
	for range 32 {
		if t = l.scan(); wanted(t) {
			return true
		} else if t.kind == tSemicolon || t.kind == tDefine || t.kind.isKeyword() && t.kind != tSet {
			break
		}
	}
	return false
}

func isMapsTo(symbol string) bool { return symbol == "=>" || symbol == "⇒" || symbol == "↦" }

func (p *parser) bindsThenArrow(fun token) bool {
	return p.soon(fun, func(t token) bool { return t.kind == tDot && p.at(int(t.end)) == ' ' || isMapsTo(p.source(t)) })
}

// bindsThenComma reports whether the failure is at the comma of "∀ x y, P".
func (p *parser) bindsThenComma(quantifier token, failed int32) bool {
	return p.soon(quantifier, func(t token) bool { return t.kind == tComma && t.start == failed })
}

// meantAsWritten reports whether the operator t is no slip for what it looks like. An arrow may be imported, and
// `->` would fail too wherever it does, but after an implicit binder.
func (p *parser) meantAsWritten(t token) bool {
	first, _ := utf8.DecodeRuneInString(p.source(t))
	like, _ := findLookAlike(first)
	return p.isKnownOperator(t) || like.meant == "->" && !strings.HasSuffix(strings.TrimSpace(p.text[:t.start]), "}")
}

// isKnownOperator reports whether the file names the operator t in brackets, or gives it a fixity.
func (p *parser) isKnownOperator(t token) bool {
	if p.known == nil {
		p.known = map[string]bool{}
		l, fixity := lexer{text: p.text}, false
		for before, t := l.scan(), l.scan(); t.kind != tEOF; before, t = t, l.scan() {
			fixity = before.kind >= tInfix && before.kind <= tInfixr || fixity && t.kind == tOperator
			if t.kind == tOperator && (fixity || before.kind == tLParen && p.at(int(t.end)) == ')') {
				p.known[p.source(t)] = true
			}
		}
	}
	return p.known[p.source(t)]
}

// adviceOnSuffix explains a failure at or after the ⁺ of Term⁺, which was meant as part of a name.
func (p *parser) adviceOnSuffix() []diag.Note {
	for _, t := range []token{p.tok, p.prev} {
		last, _ := utf8.DecodeLastRuneInString(p.text[:t.start])
		first, _ := utf8.DecodeRuneInString(p.source(t))
		if _, alike := findLookAlike(first); t.kind == tOperator && first >= utf8.RuneSelf && continuesName(last) && !alike {
			return hint(fmt.Sprintf("`%c` is an operator character, so it ends the name before it; a name may have letters, digits, subscripts, `_` and primes", first))
		}
	}
	return nil
}

func (p *parser) holdsBranches(brace token) bool {
	return p.soon(brace, func(t token) bool { return t.kind == tDefine || isMapsTo(p.source(t)) })
}

// adviceOnToken returns what to say of an unexpected token, whatever was expected.
func (p *parser) adviceOnToken() []diag.Note {
	switch k := p.tok.kind; {
	case k == tLambda || k == tBy || k == tImport || k == tFix || k == tElim || k == tIf || k == tRewrite || k == tCalc || k == tLet:
		if p.prev.kind.endsOperand() && !p.ranOut() {
			return hint("as an argument, this term needs brackets, as in `f (\\x. t)`")
		}
	case k == tRecord && !p.ranOut():
		return hint(hintUpdate)
	case k == tMark:
		return hint("a mark stands before a declaration")
	case k == tLBrace && p.prev.kind == tDefine && p.holdsBranches(p.tok):
		return hint("a record is built by `record { x := a ; y := b }`")
	case k == tOperator && p.prev.kind == tLParen, k == tRParen && p.prev.kind == tOperator:
		return hint("an operator needs both its operands, or neither: `\\x. x + 1`, or `(+) 1`")
	case k == tRParen && p.prev.kind == tLParen:
		return hint("`()` is not a term; an impossible case is closed by `elim t {}`")
	case k == tOperator && HabitHint(p.source(p.tok)) != "" && !p.meantAsWritten(p.tok):
		return hint(HabitHint(p.source(p.tok)))
	case k == tOperator && !p.prev.kind.endsOperand():
		return hint("an operator stands between two terms; alone, it is written `(" + p.source(p.tok) + ")`")
	}
	return nil
}

// missingSeparator fails in a block, where the item at start has run on into the next one.
func (p *parser) missingSeparator(start int32, items string) {
	l := lexer{text: p.text[:p.tok.start], pos: int(start)}
	var gap diag.Span
	depth := 0
	for before, t := l.scan(), l.scan(); t.kind != tEOF; before, t = t, l.scan() {
		if k := before.kind; k == tLParen || k == tLBrace || k == tLBracket {
			depth++
		} else if k.isCloser() {
			depth--
		}
		if depth == 0 && p.source(t) == "|" {
			p.fail(t.span(), "`|` does not separate "+items, hint("put `;` between "+items))
		} else if depth == 0 && p.indentation(t) >= 0 && before.kind.endsOperand() {
			gap = diag.Span{Start: before.end, End: before.end}
		}
	}
	if gap.End > 0 && p.tok.kind != tComma {
		p.fail(gap, "expected `;` at the end of this line", hint("put `;` between "+items+": a line break does not separate them"))
	}
	p.expectedWith("`;` or `}`", hint("put `;` between "+items))
}

// findOperator returns the first operator of the chain x that is wanted.
func findOperator(x Expr, wanted func(string) bool) (Ident, bool) {
	if o, ok := x.(*Ops); ok {
		for _, op := range o.Ops {
			if wanted(op.Name) {
				return op, true
			}
		}
	}
	return Ident{}, false
}

func isEquals(symbol string) bool { return symbol == "=" }
