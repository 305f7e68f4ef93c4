package lsp

import (
	"net/url"
	"path/filepath"
	"runtime"
	"sort"
	"strings"
	"unicode/utf16"

	"delc/internal/diag"
)

// text converts between byte offsets and the protocol's positions.
type text struct {
	content string
	starts  []int32 // of the lines
}

func newText(content string) *text {
	t := &text{content: content, starts: []int32{0}}
	for i := range len(content) {
		if c := content[i]; c == '\n' || c == '\r' && (i+1 == len(content) || content[i+1] != '\n') {
			t.starts = append(t.starts, int32(i+1))
		}
	}
	return t
}

func units(s string) (n int) {
	for _, r := range s {
		n += utf16.RuneLen(r)
	}
	return n
}

func (t *text) lineOf(offset int32) int {
	return sort.Search(len(t.starts), func(i int) bool { return t.starts[i] > offset }) - 1
}

func (t *text) position(offset int32) position {
	offset = min(max(offset, 0), int32(len(t.content)))
	line := t.lineOf(offset)
	return position{line, units(t.content[t.starts[line]:offset])}
}

// offset takes a position beyond its line, or beyond the text, for the end of that.
func (t *text) offset(p position) int32 {
	if p.Line >= len(t.starts) {
		return int32(len(t.content))
	}
	start, n := t.starts[max(p.Line, 0)], 0
	for i, r := range t.content[start:] {
		if n += utf16.RuneLen(r); n > p.Character || r == '\n' || r == '\r' {
			return start + int32(i)
		}
	}
	return int32(len(t.content))
}

func (t *text) rangeOf(s diag.Span) textRange {
	return textRange{t.position(s.Start), t.position(s.End)}
}

func (t *text) span(r textRange) diag.Span {
	start := t.offset(r.Start)
	return diag.Span{Start: start, End: max(start, t.offset(r.End))}
}

func (t *text) at(s diag.Span) string { return t.content[s.Start:s.End] }

// indentation returns the blanks that start the line of an offset.
func (t *text) indentation(offset int32) string {
	line := t.content[t.starts[t.lineOf(offset)]:]
	return line[:len(line)-len(strings.TrimLeft(line, " \t"))]
}

// change replaces a span.
type change diag.Edit

func asEdits(changes []change) []diag.Edit {
	edits := make([]diag.Edit, len(changes))
	for i, c := range changes {
		edits[i] = diag.Edit(c)
	}
	return edits
}

// applied returns content with changes, which are in order and do not overlap.
func applied(content string, changes ...change) string {
	return diag.Apply(content, asEdits(changes)...)
}

// moved returns where an offset that is inside none of the changes is after them.
func moved(offset int32, changes ...change) int32 {
	to := offset
	for _, c := range changes {
		if c.End <= offset {
			to += int32(len(c.Text)) - (c.End - c.Start)
		}
	}
	return to
}

func (t *text) edits(changes ...change) []textEdit {
	edits := make([]textEdit, len(changes))
	for i, c := range changes {
		edits[i] = textEdit{t.rangeOf(c.Span), c.Text}
	}
	return edits
}

func point(offset int32) diag.Span { return diag.Span{Start: offset, End: offset} }

// touches counts the ends in, since a cursor just after a name is on it.
func touches(a, b diag.Span) bool { return a.Start <= b.End && b.Start <= a.End }

func inside(inner, outer diag.Span) bool { return outer.Start <= inner.Start && inner.End <= outer.End }

// pathOf returns the file that a URI names, or "".
func pathOf(uri string) string {
	u, err := url.Parse(uri)
	if err != nil || u.Scheme != "file" || u.Path == "" {
		return ""
	}
	path := u.Path
	if runtime.GOOS == "windows" {
		if path = strings.TrimPrefix(path, "/"); u.Host != "" {
			path = "//" + u.Host + "/" + path
		}
	}
	return filepath.Clean(filepath.FromSlash(path))
}

func uriOf(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}
