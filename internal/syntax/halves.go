package syntax

import (
	"strings"

	"delc/internal/diag"
)

// ParseInHalves returns what Parse would, with a second goroutine on the second half of the text.
//
// That one starts at a guess, and drops its first declaration. Its work is used only if it meets
// no error, and the first parser comes between the same two tokens: from there on they would do the same.
func ParseInHalves(text string) (*File, []diag.Diagnostic) {
	start := likelyDeclaration(text, len(text)/2)
	if start < 0 || len(text) > MaxFileSize {
		return Parse(text)
	}
	rest := make(chan *half, 1)
	go func() { rest <- parseHalf(text, start) }()
	p := new(Arena).parser(text, 0)
	p.imports()
	p.declarationsUpTo(start + 1)
	if h := <-rest; h != nil && p.prev == h.prev && p.tok == h.first {
		p.file.Decls = append(p.file.Decls, h.decls...)
		p.file.Comments = append(p.file.Comments, h.comments...)
	} else {
		p.declarationsUpTo(len(text))
	}
	file := p.file
	return &file, p.diagnostics()
}

// half is what follows the token prev.
type half struct {
	prev, first token
	decls       []Decl
	comments    []diag.Span // those after first
}

func parseHalf(text string, start int) (h *half) {
	defer func() {
		if recover() != nil { // the first parser will meet the same fault, where it can be reported
			h = nil
		}
	}()
	p := new(Arena).parser(text, start)
	p.declaration(nil)
	h = &half{prev: p.prev, first: p.tok}
	comments := len(p.file.Comments)
	for p.tok.kind != tEOF && len(p.diags) == 0 {
		h.decls = append(h.decls, p.declaration(nil))
	}
	if h.comments = p.file.Comments[comments:]; len(p.diags) > 0 {
		return nil
	}
	return h
}

// likelyDeclaration returns the start of a line, from the given offset on, that begins like a declaration; or -1.
func likelyDeclaration(text string, from int) int {
	for {
		i := strings.IndexByte(text[from:], '\n')
		if i < 0 {
			return -1
		}
		if from += i + 1; strings.HasPrefix(text[from:], "let ") || strings.HasPrefix(text[from:], "theorem ") {
			return from
		}
	}
}
