package diag

import "fmt"

// Hint returns the notes of a diagnostic that has one hint and nothing else.
func Hint(format string, args ...any) []Note {
	return []Note{{Label: "hint", Text: fmt.Sprintf(format, args...)}}
}
