package message

import (
	"fmt"
	"strings"

	"delc/internal/diag"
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

// Suggest adds to d the candidate that name may be a slip for, if there is one.
func Suggest(d diag.Diagnostic, name string, candidates []string) diag.Diagnostic {
	if reworded := diag.Reworded(name, candidates); len(reworded) > 0 {
		d.Notes = append(d.Notes, Hint("did you mean `%s`?", strings.Join(reworded, "` or `")))
	} else if near := diag.Nearest(name, candidates); near != "" {
		d.Notes = append(append(d.Notes, Hint("did you mean `%s`?", near)), diag.LookAlike(name, near)...)
	}
	return d
}
