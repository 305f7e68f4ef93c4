package format

import (
	"strings"

	"delc/internal/diag"
)

const (
	columns   = 100
	maxIndent = 60 // so that deep nesting cannot make the output quadratic
)

// A layout writes a plan out, in one pass: any run of tokens is measured in constant time.
type layout struct {
	*plan
	places []place
	states []groupState
	out    strings.Builder
	line   int
	column int
	indent int  // of the current line
	fresh  bool // nothing but indentation is on the current line
}

// A place is what is known of a token if everything is put on one line.
type place struct {
	comments   []diag.Span // in the gap before it
	ownLines   bool        // those comments need a line break
	start, end int         // columns
	breaks     int32       // how many gaps so far must break, its own included
	reach      int32       // the last token that must share its line
}

type groupState struct {
	indent int
	line   int // on which its latest part started
	broken bool
	inset  bool // it starts in the middle of a line
}

func (p *plan) layOut(comments []diag.Span) string {
	l := &layout{plan: p, places: make([]place, len(p.gaps)), states: make([]groupState, len(p.groups)), fresh: true}
	l.measure(comments)
	next := 1 // group 0 is the file
	for i := range int32(len(p.gaps)) {
		l.writeGap(i)
		for ; next < len(p.groups) && p.groups[next].first == i; next++ {
			l.states[next] = groupState{l.indent, l.line, !l.fits(l.column, i, p.groups[next].last), !l.fresh}
		}
		if int(i) < len(p.tokens) {
			l.write(l.source(p.tokens[i]))
		}
	}
	return l.out.String()
}

func (l *layout) source(s diag.Span) string { return l.text[s.Start:s.End] }

// gapSpan returns the source between token i and the one before it.
func (l *layout) gapSpan(i int32) diag.Span {
	s := diag.Span{End: int32(len(l.text))}
	if i > 0 {
		s.Start = l.tokens[i-1].End
	}
	if int(i) < len(l.tokens) {
		s.End = l.tokens[i].Start
	}
	return s
}

func (l *layout) measure(comments []diag.Span) {
	column, breaks := 0, int32(0)
	for i := range int32(len(l.gaps)) {
		at, span, n := &l.places[i], l.gapSpan(i), 0
		for ; n < len(comments) && comments[n].Start < span.End; n++ {
			c := comments[n]
			at.ownLines = at.ownLines || l.text[c.Start+1] == '/' || strings.ContainsAny(l.text[span.Start:c.End], "\r\n")
		}
		at.comments, comments = comments[:n], comments[n:]
		if at.ownLines || l.gaps[i].style == always {
			breaks++
		} else if n > 0 {
			// Comments within a line count as part of the token before them.
			for _, c := range at.comments {
				column += 1 + diag.Width(l.source(c))
			}
			l.places[i-1].end = column
		}
		if n > 0 || !l.gaps[i].tight {
			column++
		}
		if at.start = column; int(i) < len(l.tokens) {
			column += diag.Width(l.source(l.tokens[i]))
		}
		at.end, at.breaks = column, breaks
	}
	for i := len(l.tokens) - 1; i >= 0; i-- {
		l.places[i].reach = int32(i)
		if l.gaps[i+1].style == fixed && !l.places[i+1].ownLines {
			l.places[i].reach = l.places[i+1].reach
		}
	}
}

// fits reports whether the tokens from first to last, and what is fixed to them, fit on one line from column.
func (l *layout) fits(column int, first, last int32) bool {
	from, to := &l.places[first], &l.places[l.places[last].reach]
	return from.breaks == to.breaks && column+to.end-from.start <= columns
}

// breaks decides the gap before token i, whose comments are within the line and already written.
func (l *layout) breaks(i int32, indent int) bool {
	g := &l.gaps[i]
	state := &l.states[g.group]
	switch g.style {
	case fixed:
		return false
	case always:
		return true
	case together:
		return state.broken
	}
	spilled := state.line != l.line
	if l.fits(l.column+1, i, g.last) {
		return spilled && g.style == fill
	}
	return spilled || g.head == 0 || l.fits(indent, i, g.last) || !l.fits(l.column+1, i, int32(g.head))
}

func (l *layout) writeGap(i int32) {
	g, at, span := &l.gaps[i], &l.places[i], l.gapSpan(i)
	state := &l.states[g.group]
	indent := state.indent + int(g.indent)
	if g.indent == 0 && state.inset && !g.closer {
		indent += 2 // the lines of a let or an if cannot start under its keyword
	}
	indent = min(indent, maxIndent)
	for n, c := range at.comments {
		if ends := countLineEnds(l.text[span.Start:c.Start]); ends > 0 && g.closer {
			l.newLine(indent+2, ends > 1)
		} else if ends > 0 {
			l.newLine(indent, ends > 1 && (g.blank || n > 0))
		} else {
			l.space()
		}
		l.writeComment(l.source(c))
		span.Start = c.End
	}
	ends := countLineEnds(l.text[span.Start:span.End])
	switch {
	case at.ownLines && (ends > 0 || g.style == always), !at.ownLines && l.breaks(i, indent):
		l.newLine(indent, ends > 1 && int(i) < len(l.tokens) && (g.blank || at.ownLines && !g.closer))
	case !g.tight || len(at.comments) > 0:
		l.space()
	}
	if g.style != fixed {
		state.line = l.line
	}
}

// countLineEnds counts the line ends in a gap. A dropped ";" on a line of its own leaves no empty line.
func countLineEnds(s string) int {
	n := strings.Count(s, "\n") + strings.Count(s, "\r") - strings.Count(s, "\r\n")
	if strings.Contains(s, ";") {
		return min(n, 1)
	}
	return n
}

func (l *layout) writeComment(comment string) {
	if comment[1] == '/' {
		l.write(strings.TrimRight(comment, " \t"))
		return
	}
	comment = strings.ReplaceAll(strings.ReplaceAll(comment, "\r\n", "\n"), "\r", "\n")
	if last := strings.LastIndexByte(comment, '\n') + 1; last > 0 {
		l.write(comment[:last])
		l.line, l.column, comment = l.line+1, 0, comment[last:]
	}
	l.write(comment)
}

func (l *layout) write(s string) {
	l.out.WriteString(s)
	l.column += diag.Width(s)
	l.fresh = false
}

func (l *layout) space() {
	if !l.fresh {
		l.write(" ")
	}
}

func (l *layout) newLine(indent int, blank bool) {
	if l.out.Len() == 0 {
		return
	}
	if blank {
		l.out.WriteByte('\n')
	}
	l.out.WriteByte('\n')
	l.out.WriteString(strings.Repeat(" ", indent))
	l.line, l.column, l.indent, l.fresh = l.line+1, indent, indent, true
}
