package diag

import "strings"

// Goal is what is left to prove at some place, as data for programs. The notes say the same to people.
type Goal struct {
	Type    string
	Context []Binding // outermost first
}

// Binding is a variable in the context of a goal.
type Binding struct {
	Name, Type string
	Value      string // what it is known to be, or ""
	Hidden     bool   // the source cannot name it there
}

// Edit replaces a span of a file's text.
type Edit struct {
	Span
	Text string
}

// Fix is one way to repair what a diagnostic is about, by edits to its file.
type Fix struct {
	Title string // in the imperative, such as "Remove the import"
	Edits []Edit // in order, and not overlapping
	// Certain is set if this is the only thing that the author can have meant, so that delc fix may apply it.
	Certain bool
	// Import, in place of Edits, is a module to import. The checker has no text, so a tool places the line.
	Import string
	// Reshape, in place of Edits, is a change around the diagnostic's span that a tool works out from the text.
	Reshape Reshape
}

// Reshape is a kind of edit that needs the text.
type Reshape uint8

// The kinds of Reshape. The zero value is none.
const (
	DropBraces Reshape = iota + 1
	BracesToBrackets
	MoveToImports
)

// Unbracing returns the fix that makes an implicit argument or binder explicit, in brackets if it needs them.
func Unbracing(bracket bool) Fix {
	if bracket {
		return Fix{Title: "Write it in brackets", Reshape: BracesToBrackets}
	}
	return Fix{Title: "Remove the braces", Reshape: DropBraces}
}

// Importing returns the fixes that each import one of the modules.
func Importing(modules ...string) (fixes []Fix) {
	for _, module := range modules {
		fixes = append(fixes, Fix{Title: "Import " + module, Import: module})
	}
	return fixes
}

// Rewording returns the fix that puts a word in place of the one at a span.
func Rewording(at Span, word string) Fix { return Replace("Write `"+word+"`", at, word) }

// Replace returns the fix that writes text in place of a span.
func Replace(title string, at Span, text string) Fix {
	return Fix{Title: title, Edits: []Edit{{at, text}}}
}

// Surely returns f as a certain fix.
func (f Fix) Surely() Fix {
	f.Certain = true
	return f
}

// Apply returns text with edits, which are in order and do not overlap.
func Apply(text string, edits ...Edit) string {
	var b strings.Builder
	done := int32(0)
	for _, e := range edits {
		b.WriteString(text[done:e.Start])
		b.WriteString(e.Text)
		done = e.End
	}
	return b.String() + text[done:]
}
