package doc

import (
	"strings"
	"unicode/utf8"

	"delc/internal/diag"
	"delc/internal/syntax"
)

func lineBreaks(text string) int {
	return strings.Count(text, "\n") + strings.Count(text, "\r") - strings.Count(text, "\r\n")
}

func splitLines(text string) []string {
	return strings.Split(strings.ReplaceAll(strings.ReplaceAll(text, "\r\n", "\n"), "\r", "\n"), "\n")
}

// blankLineAfter reports whether the first thing after an offset lies beyond an empty line, or there is none.
func blankLineAfter(text string, offset int32) bool {
	rest := text[offset:]
	gap := len(rest) - len(strings.TrimLeft(rest, " \t\r\n"))
	return gap == len(rest) || lineBreaks(rest[:gap]) > 1
}

// openingComment returns the comment that a file starts with, unless that belongs to a declaration.
func openingComment(file *syntax.File, text string) string {
	var lines []string
	end := int32(0)
	for _, c := range file.Comments {
		gap, comment := text[end:c.Start], text[c.Start:c.End]
		if strings.TrimSpace(gap) != "" || lines != nil && lineBreaks(gap) > 1 || strings.HasPrefix(comment, "///") && len(file.Imports) == 0 {
			break
		}
		if body, ok := strings.CutPrefix(comment, "/*"); ok {
			for _, line := range splitLines(strings.TrimSuffix(strings.TrimLeft(body, "*"), "*/")) {
				if starred := strings.TrimSpace(line) + " "; strings.HasPrefix(starred, "* ") {
					line = starred[2:]
				}
				lines = append(lines, strings.TrimSpace(line))
			}
		} else {
			lines = append(lines, strings.TrimPrefix(strings.TrimLeft(comment, "/"), " "))
		}
		end = c.End
	}
	if len(file.Imports) == 0 && !blankLineAfter(text, end) {
		return ""
	}
	return strings.TrimSpace(strings.Join(lines, "\n"))
}

// heading returns the title of the section that starts between two declarations, or "". A title
// is a short // comment between empty lines, which is neither a sentence nor code.
func heading(text string, comments []diag.Span) (title string) {
	const longest = 80
	for _, c := range comments {
		before := text[:c.Start]
		trimmed := strings.TrimRight(before, " \t\r\n")
		line, ok := strings.CutPrefix(text[c.Start:c.End], "// ")
		line = strings.Trim(line, " \t-=#")
		if ok && line != "" && trimmed != "" && lineBreaks(before[len(trimmed):]) > 1 && blankLineAfter(text, c.End) &&
			utf8.RuneCountInString(line) <= longest && !strings.HasSuffix(line, ".") && !strings.Contains(line, " :") {
			title = line
		}
	}
	return title
}
