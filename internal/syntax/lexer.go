package syntax

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"delc/internal/diag"
)

// A lexer is a position in a text. It is copied to look ahead.
type lexer struct {
	text     string
	pos      int
	comments *[]diag.Span // where to record comments; nil when looking ahead
}

// Classes of bytes: w continues a name, and o is part of an operator.
const byteClass = "" +
	"                                " +
	" o oooow  oo o owwwwwwwwwwo oooo" +
	" wwwwwwwwwwwwwwwwwwwwwwwwww   ow" +
	" wwwwwwwwwwwwwwwwwwwwwwwwww o o " +
	"                                " +
	"                                " +
	"                                " +
	"                                "

func isDigit(c byte) bool { return c-'0' < 10 }
func isHex(c byte) bool   { return isDigit(c) || (c|0x20)-'a' < 6 }

func isNoBreakSpace(r rune) bool { return r == 0xA0 || r == 0x2007 || r == 0x202F }

// isInvisible reports whether r shows as nothing, or changes how its neighbours are shown.
func isInvisible(r rune) bool {
	if r < utf8.RuneSelf {
		return r == 0x7F || r < ' ' && r != '\t' && r != '\n' && r != '\r' && r != '\f'
	}
	return unicode.In(r, unicode.Cc, unicode.Cf, unicode.Zl, unicode.Zp, unicode.Other_Default_Ignorable_Code_Point)
}

func isAccent(r rune) bool {
	return unicode.In(r, unicode.Mn, unicode.Mc) && !isInvisible(r) && !unicode.Is(unicode.Variation_Selector, r)
}

func isLetter(r rune) bool { return unicode.IsLetter(r) && (r < 0x1100 || !isInvisible(r)) }

func continuesName(r rune) bool {
	return isLetter(r) || '₀' <= r && r <= '₌' || unicode.IsDigit(r) || isAccent(r) || isPrime(r)
}

func isPrime(r rune) bool { return r == '\'' || r == '′' || r == '″' }

// isSymbol reports whether r, which is not ASCII, is an operator character.
func isSymbol(r rune) bool {
	switch r {
	case '·', '•':
		return true
	case utf8.RuneError, blankBraille, objectReplacement, nullNotehead:
		return false
	}
	return unicode.In(r, unicode.Sm, unicode.So)
}

// The symbols that show as nothing.
const (
	blankBraille      = 0x2800
	objectReplacement = 0xFFFC
	nullNotehead      = 0x1D159
)

// at returns the byte at offset i, or 0 past the end.
func (l *lexer) at(i int) byte {
	if i < len(l.text) {
		return l.text[i]
	}
	return 0
}

func (l *lexer) emit(k kind, start, end int) token {
	l.pos = end
	return token{start: int32(start), end: int32(end), kind: k}
}

// scan returns the next token.
func (l *lexer) scan() token {
	text := l.text
	for i := l.pos; i < len(text); {
		c, k := text[i], tBadChar
		if c == ' ' {
			i++
			continue
		} else if (c|0x20)-'a' < 26 {
			return l.word(i)
		}
		switch c {
		case '\n', '\t', '\r', '\f':
			i++
			continue
		case '(':
			k = tLParen
		case ')':
			k = tRParen
		case '{':
			k = tLBrace
		case '}':
			k = tRBrace
		case '[':
			k = tLBracket
		case ']':
			k = tRBracket
		case ',':
			k = tComma
		case ';':
			k = tSemicolon
		case '.':
			k = tDot
		case '\\':
			k = tLambda
		case '\'':
		case '@':
			if t := l.word(i + 1); text[t.start:t.end] == SimpMark || text[t.start:t.end] == TransMark {
				return l.emit(tMark, i, int(t.end))
			}
		case '"':
			return l.string(i)
		case '?':
			return l.goal(i)
		case '0', '1', '2', '3', '4', '5', '6', '7', '8', '9':
			return l.number(i)
		case '/':
			if !l.startsComment(i) {
				return l.symbol(i)
			}
			end, closed := l.commentEnd(i)
			if !closed {
				return l.emit(tOpenComment, i, end)
			}
			if l.comments != nil {
				*l.comments = append(*l.comments, diag.Span{Start: int32(i), End: int32(end)})
			}
			i = end
			continue
		default:
			switch {
			case byteClass[c] == 'w':
				return l.word(i)
			case byteClass[c] == 'o':
				return l.symbol(i)
			case c >= utf8.RuneSelf:
				r, size := utf8.DecodeRuneInString(text[i:])
				switch {
				case isNoBreakSpace(r):
					i += size
					continue
				case r == 'λ':
					return l.emit(tLambda, i, i+size)
				case isLetter(r):
					return l.word(i)
				case isSymbol(r):
					return l.symbol(i)
				}
				return l.emit(tBadChar, i, i+size)
			}
		}
		return l.emit(k, i, i+1)
	}
	return l.emit(tEOF, len(text), len(text))
}

func (l *lexer) startsComment(i int) bool {
	return l.text[i] == '/' && (l.at(i+1) == '/' || l.at(i+1) == '*')
}

func (l *lexer) commentEnd(i int) (end int, closed bool) {
	text := l.text
	if text[i+1] == '/' {
		for i < len(text) && text[i] != '\n' && text[i] != '\r' {
			i++
		}
		return i, true
	}
	for depth := 0; i+1 < len(text); i++ {
		switch text[i : i+2] {
		case "/*":
			depth++
			i++
		case "*/":
			depth--
			i++
			if depth == 0 {
				return i + 1, true
			}
		}
	}
	return len(text), false
}

func (l *lexer) word(start int) token {
	text, i, wide := l.text, start, false
	for {
		for uint(i) < uint(len(text)) && byteClass[text[i]] == 'w' {
			i++
		}
		if i >= len(text) || text[i] < utf8.RuneSelf {
			break
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		if !continuesName(r) {
			break
		}
		i, wide = i+size, true
	}
	l.pos = i
	return token{int32(start), int32(i), wordKind(text[start:i]), wide}
}

// symbol scans a run of operator characters, and then of primes. Accents belong to it, since ≠ decomposes to = and one.
func (l *lexer) symbol(start int) token {
	text, i, wide := l.text, start, false
	for i < len(text) && !l.startsComment(i) {
		if c := text[i]; byteClass[c] == 'o' {
			i++
			continue
		} else if c < utf8.RuneSelf {
			break
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		if !isSymbol(r) && !isAccent(r) {
			break
		}
		i, wide = i+size, true
	}
	for l.at(i) > ' ' {
		r, size := utf8.DecodeRuneInString(text[i:])
		if !isPrime(r) {
			break
		}
		i += size
	}
	l.pos = i
	return token{int32(start), int32(i), symbolKind(text[start:i]), wide}
}

func (l *lexer) goal(start int) token {
	r, _ := utf8.DecodeRuneInString(l.text[start+1:])
	if r != '_' && (r == 'λ' || !isLetter(r)) {
		return l.emit(tGoal, start, start+1)
	}
	t := l.word(start + 1)
	t.start, t.kind = int32(start), tGoal
	return t
}

func (l *lexer) string(start int) token {
	i := start + 1
	for ; i < len(l.text) && l.text[i] != '\n' && l.text[i] != '\r'; i++ {
		switch l.text[i] {
		case '"':
			return l.emit(tString, start, i+1)
		case '\\':
			if c := l.at(i + 1); c == '"' || c == '\\' {
				i++
			}
		}
	}
	return l.emit(tOpenString, start, i)
}

// digits skips digits with single underscores between them.
func (l *lexer) digits(i int, hex bool) int {
	for ; ; i++ {
		c := l.at(i)
		if c == '_' {
			c = l.at(i + 1)
		}
		if !isDigit(c) && (!hex || !isHex(c)) {
			return i
		}
	}
}

func (l *lexer) number(start int) token {
	k, i := tNumber, start
	if hasHexPrefix(l.text[i:]) && isHex(l.at(i+2)) {
		i = l.digits(i+2, true)
	} else {
		i = l.digits(i, false)
		if l.at(i) == '.' && isDigit(l.at(i+1)) {
			k, i = tDecimal, l.digits(i+1, false)
		}
		if l.at(i)|0x20 == 'e' {
			j := i + 1
			if l.at(j) == '+' || l.at(j) == '-' {
				j++
			}
			if isDigit(l.at(j)) {
				k, i = tDecimal, l.digits(j, false)
			}
		}
	}
	if end := int(l.word(i).end); end > i {
		return l.emit(tBadNumber, start, end)
	}
	return l.emit(k, start, i)
}

func hasHexPrefix(s string) bool { return strings.HasPrefix(s, "0x") || strings.HasPrefix(s, "0X") }
