package search

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"delc/elab/query"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// Query is what to search for.
type Query struct{ query.Wanted }

// Parse reads the query that text has from an offset on: parts between commas, each either
// words or a pattern. declared tells the short names that are no variables; it may be nil.
func Parse(text string, start int32, declared func(name string) bool) (q Query, ds []diag.Diagnostic) {
	q.IsVariable = func(name string) bool { return isShort(name) && (declared == nil || !declared(name)) }
	for _, part := range parts(text, start) {
		// An operator may be named in brackets, and a part of a name may be a keyword.
		words := strings.Fields(norm.NFC.String(text[part.Start:part.End]))
		for i, word := range words {
			if before, op, ok := strings.Cut(strings.TrimSuffix(word, ")"), "("); ok && syntax.IsOperator(op) {
				words[i] = before + op
			} else if op := strings.Trim(word, "_"); op != "" && syntax.IsOperator(op) { // as Agda names it
				words[i] = op
			}
		}
		isPattern := slices.ContainsFunc(words, func(word string) bool {
			return word == "_" || word == "->" || word == "→" || len(words) > 1 && q.IsVariable(word) ||
				word != "[]" && !syntax.IsOperator(word) && strings.ContainsAny(word, "()[]{}?\\") || strings.Trim(word, "0123456789") == "" && word != "0"
		})
		if !isPattern {
			q.Words = append(q.Words, words...)
			continue
		}
		x, errs := syntax.ParseExpr(strings.Repeat(" ", int(part.Start)) + text[part.Start:part.End])
		q.Patterns, ds = append(q.Patterns, x), append(ds, errs...)
	}
	if q.Words == nil && q.Patterns == nil {
		ds = append(ds, diag.Diagnostic{Code: diag.Syntax, Span: diag.Span{Start: start, End: start}, Message: "there is nothing to search for",
			Notes: diag.Hint("give a part of a name, such as `comm`, or a pattern, such as `_ + _ = _ + _`")})
	}
	return q, ds
}

// isShort reports whether a name is one letter, perhaps with an s, digits or primes: n, xs, m', x1.
func isShort(name string) bool {
	first, size := utf8.DecodeRuneInString(name)
	rest := strings.TrimRightFunc(name[size:], func(r rune) bool { return r == '\'' || unicode.IsNumber(r) })
	return unicode.IsLetter(first) && (rest == "" || rest == "s") && (unicode.IsLower(first) || len(name) == size)
}

// parts splits text at the commas that are outside brackets.
func parts(text string, start int32) (spans []diag.Span) {
	depth, from := 0, start
	for i := start; int(i) < len(text); i++ {
		switch text[i] {
		case '(', '[', '{':
			depth++
		case ')', ']', '}':
			depth--
		case ',':
			if depth == 0 {
				spans, from = append(spans, diag.Span{Start: from, End: i}), i+1
			}
		}
	}
	return append(spans, diag.Span{Start: from, End: int32(len(text))})
}
