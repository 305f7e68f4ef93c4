package diag

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// How much of a long line is quoted, in characters.
const (
	quoteLength = 160
	quoteBefore = 100 // at most, before the span
	cutBefore   = 40  // before the span, if the start of the line is cut off
)

// String returns "error" or "warning".
func (s Severity) String() string {
	if s == Warning {
		return "warning"
	}
	return "error"
}

// HasErrors reports whether any of ds is more than a warning.
func HasErrors(ds []Diagnostic) bool {
	for _, d := range ds {
		if d.Severity == Error {
			return true
		}
	}
	return false
}

// Render writes d in one call: its heading, its source line underlined, and its notes.
// With a nil src, the heading has no place. As with any report, a failed write is ignored.
func Render(w io.Writer, src *Source, d Diagnostic, colour bool) {
	paint := func(style, text string) string {
		if !colour {
			return text
		}
		return "\x1b[" + style + "m" + text + "\x1b[0m"
	}
	const bold, frame = "1", "34"
	accent := "1;31"
	if d.Severity == Warning {
		accent = "1;33"
	}
	heading := paint(accent, fmt.Sprintf("%s[%s]", d.Severity, Printable(string(d.Code)))) + ": " + paint(bold, Printable(d.Message))
	var b strings.Builder
	gutter := "  "
	if src == nil {
		b.WriteString(heading + "\n")
	} else {
		line, column := src.Position(d.Span.Start)
		fmt.Fprintf(&b, "%s %s\n", paint(bold, fmt.Sprintf("%s:%d:%d:", Printable(src.Path), line, column)), heading)
		number := " " + strconv.Itoa(line)
		gutter = strings.Repeat(" ", len(number))
		if before, marked, after := src.excerpt(d.Span); before+marked+after != "" {
			fmt.Fprintf(&b, "%s %s\n", paint(frame, number+" |"), strings.TrimRight(before+marked+after, " "))
			fmt.Fprintf(&b, "%s %s%s\n", paint(frame, gutter+" |"), strings.Repeat(" ", Width(before)),
				paint(accent, strings.Repeat("^", max(Width(marked), 1))))
		}
	}
	labels := 0
	for _, n := range d.Notes {
		labels = max(labels, Width(Printable(n.Label)))
	}
	for _, n := range d.Notes {
		lead, hang := "", ""
		if label := Printable(n.Label); label != "" {
			lead, hang = paint(bold, label+":")+strings.Repeat(" ", labels-Width(label)+1), strings.Repeat(" ", labels+2)
		}
		for line := range strings.SplitSeq(strings.TrimRight(n.Text, "\n"), "\n") {
			b.WriteString(strings.TrimRight(gutter+" "+lead+Printable(line), " ") + "\n")
			lead = hang
		}
	}
	_, _ = io.WriteString(w, b.String())
}

// excerpt returns the printable first line of span, in three parts. It reads only what it shows.
func (s *Source) excerpt(span Span) (before, marked, after string) {
	text, start := s.Text, s.clamp(span.Start)
	endsLine := func(i int) bool { return i < 0 || i >= len(text) || text[i] == '\n' || text[i] == '\r' }
	back := func(limit int) (i, count int) {
		for i = start; count < limit && !endsLine(i-1); count++ {
			_, size := utf8.DecodeLastRuneInString(text[:i])
			i -= size
		}
		return i, count
	}
	from, count := back(quoteBefore)
	if !endsLine(from - 1) {
		from, count = back(cutBefore)
		before = "…"
	}
	to := start
	for ; count < quoteLength && !endsLine(to); count++ {
		_, size := utf8.DecodeRuneInString(text[to:])
		to += size
	}
	end := min(max(int(span.End), start), to)
	if after = Printable(text[end:to]); !endsLine(to) {
		after += "…"
	}
	return before + Printable(text[from:start]), Printable(text[start:end]), after
}

// Printable returns s as one line that is safe on a terminal. A tab becomes spaces; control and
// invisible characters, and bytes that are not UTF-8, are shown by number.
func Printable(s string) string {
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case ' ' <= r && r <= '~':
			b.WriteByte(s[0])
		case r == '\t':
			b.WriteString("    ")
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&b, "<%02X>", s[0])
		case unicode.In(r, unicode.Cc, unicode.Cf, unicode.Zl, unicode.Zp, unicode.Other_Default_Ignorable_Code_Point):
			fmt.Fprintf(&b, "<%U>", r)
		default:
			b.WriteString(s[:size])
		}
		s = s[size:]
	}
	return b.String()
}

// Width returns the number of terminal columns that printable text takes.
func Width(s string) (columns int) {
	for _, r := range s {
		if r < 0x300 {
			columns++
		} else if k := width.LookupRune(r).Kind(); unicode.In(r, unicode.Mn, unicode.Me) || 0x1160 <= r && r <= 0x11FF {
			continue // joins the character before it
		} else if k == width.EastAsianWide || k == width.EastAsianFullwidth {
			columns += 2
		} else {
			columns++
		}
	}
	return columns
}
