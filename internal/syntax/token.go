package syntax

import "delc/internal/diag"

type kind uint8

// The order matters: see startsAtom, isWord and isFault.
const (
	tEOF kind = iota

	tName
	tWild
	tNumber
	tDecimal
	tString
	tGoal
	tLParen
	tLBracket
	tSet
	tUndef

	tLet
	tRec
	tIn
	tFix
	tData
	tElim
	tTheorem
	tAxiom
	tRecord
	tMutual
	tImport
	tPublic
	tPrivate
	tInfix
	tInfixl
	tInfixr
	tIf
	tThen
	tElse
	tWith
	tRewrite
	tCalc
	tBy
	tClass
	tInstance
	tVariable

	tMark
	tOperator
	tEquals
	tArrow
	tColon
	tDefine
	tLambda
	tDot
	tComma
	tSemicolon
	tLBrace
	tRParen
	tRBracket
	tRBrace

	// Faults are tokens too, so that the parser reports only the first of a declaration.
	tBadChar
	tBadNumber
	tOpenString
	tOpenComment
)

func (k kind) startsAtom() bool { return k >= tName && k <= tUndef }
func (k kind) isKeyword() bool  { return k >= tSet && k <= tVariable }
func (k kind) isWord() bool     { return k == tName || k.isKeyword() }
func (k kind) isCloser() bool   { return k >= tRParen && k <= tRBrace }
func (k kind) isFault() bool    { return k >= tBadChar }

// endsOperand reports whether a term can end with a token of this kind.
func (k kind) endsOperand() bool {
	return k.isCloser() || k.isFault() || k.startsAtom() && k != tLParen && k != tLBracket
}

type token struct {
	start, end int32
	kind       kind
	unicode    bool // not all ASCII, so perhaps not in NFC
}

func (t token) span() diag.Span { return diag.Span{Start: t.start, End: t.end} }
func (t token) loc() Loc        { return Loc{t.start, t.end} }

func wordKind(word string) kind {
	switch word {
	case "_":
		return tWild
	case "Set":
		return tSet
	case "undef":
		return tUndef
	case "let":
		return tLet
	case "rec":
		return tRec
	case "in":
		return tIn
	case "fix":
		return tFix
	case "data":
		return tData
	case "elim":
		return tElim
	case "theorem":
		return tTheorem
	case "axiom":
		return tAxiom
	case "record":
		return tRecord
	case "mutual":
		return tMutual
	case "import":
		return tImport
	case "public":
		return tPublic
	case "private":
		return tPrivate
	case "infix":
		return tInfix
	case "infixl":
		return tInfixl
	case "infixr":
		return tInfixr
	case "if":
		return tIf
	case "then":
		return tThen
	case "else":
		return tElse
	case "with":
		return tWith
	case "rewrite":
		return tRewrite
	case "calc":
		return tCalc
	case "by":
		return tBy
	case "class":
		return tClass
	case "instance":
		return tInstance
	case "variable":
		return tVariable
	}
	return tName
}

func symbolKind(symbol string) kind {
	switch symbol {
	case ":":
		return tColon
	case "=":
		return tEquals
	case ":=", "≔":
		return tDefine
	case "->", "→":
		return tArrow
	}
	return tOperator
}

// IsKeyword reports whether name is a keyword.
func IsKeyword(name string) bool { return wordKind(name).isKeyword() }

// IsMark reports whether word is "@simp" or "@trans".
func IsMark(word string) bool { return isOneToken(word, tMark) }

// IsOperator reports whether name is an operator, and so needs brackets to stand alone.
func IsOperator(name string) bool { return isOneToken(name, tOperator) }

// IsName reports whether name is an ordinary name: no operator, keyword or "_".
func IsName(name string) bool { return isOneToken(name, tName) }

func isOneToken(text string, k kind) bool {
	l := lexer{text: text}
	t := l.scan()
	return t.kind == k && t.start == 0 && int(t.end) == len(text)
}

// Tokens returns the place of every token of text, in order. Comments are not tokens.
func Tokens(text string) (spans []diag.Span) {
	l := lexer{text: text}
	for t := l.scan(); t.kind != tEOF; t = l.scan() {
		spans = append(spans, t.span())
	}
	return spans
}
