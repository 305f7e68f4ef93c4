package message

import (
	"fmt"
	"strings"

	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// Hint returns a note that says how to mend an error.
func Hint(format string, args ...any) diag.Note {
	return diag.Note{Label: "hint", Text: fmt.Sprintf(format, args...)}
}

func hints(format string, args ...any) []diag.Note { return []diag.Note{Hint(format, args...)} }

// mostListed is how many items of a list a message shows.
const mostListed = 20

// Listed joins the first items, and counts the rest.
func Listed(items []string, separator string) string {
	if len(items) == 0 {
		return "none"
	}
	if len(items) > mostListed {
		items = append(items[:mostListed:mostListed], fmt.Sprintf("… and %d more", len(items)-mostListed))
	}
	return strings.Join(items, separator)
}

// Count writes n with a noun, in the plural if need be.
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}

// Renaming returns the fix that puts another name in place of the one at a span, in brackets if that is.
func Renaming(at diag.Span, name, other string) diag.Fix {
	if int(at.End-at.Start) > len(name) || !syntax.IsOperator(name) {
		other = pretty.Bracketed(other)
	}
	return diag.Rewording(at, other)
}

// Suggest adds to d the candidate that name may be a slip for, if there is one.
func Suggest(d diag.Diagnostic, name string, candidates []string) diag.Diagnostic {
	meant := diag.Reworded(name, candidates)
	if len(meant) > 0 {
		d.Notes = append(d.Notes, Hint("did you mean `%s`?", strings.Join(meant, "` or `")))
	} else if near := diag.Nearest(name, candidates); near != "" {
		d.Notes = append(append(d.Notes, Hint("did you mean `%s`?", near)), diag.LookAlike(name, near)...)
		meant = []string{near}
	}
	for _, other := range meant {
		d.Fixes = append(d.Fixes, Renaming(d.Span, name, other))
	}
	return d
}
