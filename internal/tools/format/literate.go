package format

import (
	"slices"
	"strings"

	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/internal/syntax/literate"
)

// File is Source for a file of either kind, which its name tells.
func File(name, text string) (string, []diag.Diagnostic) {
	if literate.Is(name) {
		return Literate(text)
	}
	return Source(text)
}

// Literate formats each block of source in a Markdown file by itself, and keeps every other byte.
// A block that is only a part of a declaration stays as it is.
func Literate(text string) (string, []diag.Diagnostic) {
	file := literate.Parse(text)
	if _, ds := syntax.Parse(file.Code); diag.HasErrors(ds) {
		_, ds = Source(file.Code) // which keeps the errors alone
		return text, ds
	}
	var edits []diag.Edit
	for _, b := range file.Blocks {
		if out, ds := Source(withoutMargin(file.Code[b.Start:b.End], b.Margin)); ds == nil {
			edits = append(edits, diag.Edit{Span: b.Span, Text: withMargin(out, b.Margin)})
		}
	}
	out := diag.Apply(text, edits...)
	before, after := file.Code, literate.Parse(out).Code
	if !slices.EqualFunc(keptTokens(before), keptTokens(after), func(a, b diag.Span) bool { return before[a.Start:a.End] == after[b.Start:b.End] }) {
		return text, []diag.Diagnostic{{Code: diag.Internal, Message: "formatting would change this file's meaning, so it is left as it is"}}
	}
	return out, nil
}

// lines splits text after each LF, or after each CR if it has no LF.
func lines(text string) []string {
	if strings.Contains(text, "\n") {
		return strings.SplitAfter(text, "\n")
	}
	return strings.SplitAfter(text, "\r")
}

func withoutMargin(code, margin string) string {
	list := lines(code)
	for i, line := range list {
		list[i] = line[min(len(margin), len(line)-len(strings.TrimLeft(line, " "))):]
	}
	return strings.Join(list, "")
}

func withMargin(code, margin string) string {
	list := lines(code)
	for i, line := range list {
		if strings.TrimSpace(line) != "" {
			list[i] = margin + line
		} else if line != "" {
			list[i] = strings.TrimRight(margin, " \t") + line
		}
	}
	return strings.Join(list, "")
}
