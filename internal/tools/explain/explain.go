// Package explain holds, for each diagnostic code, its rule, a program that breaks it, and the repair.
package explain

import (
	_ "embed"
	"strings"
)

// text has a section for each code, headed "## code: summary". Its programs are run by the tests of the documentation.
//
//go:embed codes.md
var text string

// Topic explains one code.
type Topic struct {
	Code, Summary string
	body          string
}

// Topics returns the explanation of every code.
func Topics() (topics []Topic) {
	for _, section := range strings.Split(text, "\n## ")[1:] {
		heading, body, _ := strings.Cut(section, "\n")
		code, summary, _ := strings.Cut(heading, ": ")
		topics = append(topics, Topic{code, summary, strings.TrimSpace(body)})
	}
	return topics
}

// String returns the explanation for a terminal: programs are indented, and not fenced.
func (t Topic) String() string {
	var b strings.Builder
	b.WriteString(t.Code + ": " + t.Summary + "\n\n")
	fenced := false
	for line := range strings.SplitSeq(t.body, "\n") {
		switch {
		case strings.HasPrefix(line, "```"):
			fenced = !fenced
		case fenced && line != "":
			b.WriteString("    " + line + "\n")
		default:
			b.WriteString(line + "\n")
		}
	}
	return b.String()
}

// Rule returns the first paragraph of the explanation, on one line.
func (t Topic) Rule() string {
	paragraph, _, _ := strings.Cut(t.body, "\n\n")
	return strings.Join(strings.Fields(paragraph), " ")
}
