// Package format lays DeL source out in its one style. It is not a supported interface.
//
// Only white space changes, and a ";" before "}" is dropped. The tree decides, for the gap
// before each token, whether a line may break there (decl.go, tree.go); the width decides whether it
// does (layout.go). Comments stay in their gaps, so none is lost or passes a token.
package format

import (
	"slices"
	"strings"

	"delc/internal/diag"
	"delc/internal/syntax"
)

// Source returns text formatted, with the line ends that its first line has.
// If text does not parse, it is returned as it is, with its errors.
func Source(text string) (string, []diag.Diagnostic) {
	file, ds := syntax.Parse(text)
	if diag.HasErrors(ds) {
		return text, slices.DeleteFunc(ds, func(d diag.Diagnostic) bool { return d.Severity != diag.Error })
	}
	tokens := keptTokens(text)
	p := newPlan(text, tokens)
	p.file(file)
	out := p.layOut(file.Comments)
	if i := strings.IndexAny(text, "\r\n"); i >= 0 && text[i] == '\r' {
		end := "\r"
		if strings.HasPrefix(text[i:], "\r\n") {
			end = "\r\n"
		}
		out = strings.ReplaceAll(out, "\n", end)
	}
	// A file is about to be overwritten, so a fault here must cost nothing.
	if !slices.EqualFunc(tokens, keptTokens(out), func(a, b diag.Span) bool { return text[a.Start:a.End] == out[b.Start:b.End] }) {
		return text, []diag.Diagnostic{{Code: diag.Internal, Message: "formatting would change this file's meaning, so it is left as it is"}}
	}
	return out, nil
}

// keptTokens returns the tokens of text, but for each ";" that ends a block.
func keptTokens(text string) []diag.Span {
	all := syntax.Tokens(text)
	kept := all[:0]
	for i, t := range all {
		if text[t.Start] != ';' || i+1 == len(all) || text[all[i+1].Start] != '}' {
			kept = append(kept, t)
		}
	}
	return kept
}
