package syntax

import (
	"slices"
	"strings"

	"delc/internal/diag"
)

// repairs returns the edit that the hint of a syntax error names, if it names one for the text at fault.
func repairs(d diag.Diagnostic, text string) []diag.Fix {
	at := d.Span
	word := text[at.Start:at.End]
	advises := func(start string) bool {
		return slices.ContainsFunc(d.Notes, func(n diag.Note) bool { return strings.HasPrefix(n.Text, start) })
	}
	write := func(meant string) []diag.Fix { return []diag.Fix{diag.Rewording(at, meant)} }
	arrow := isMapsTo(word) || word == "->" || word == "→"
	switch {
	case advises(hintBranches) && (arrow || isEquals(word)), advises(hintDefine) && isEquals(word):
		return write(":=")
	case advises(hintLambda) && arrow:
		at.Start = int32(len(strings.TrimRight(text[:at.Start], " ")))
		return write(".")
	case advises("put `;`") && word == "|":
		return write(";")
	case advises("put `;`") && word == "" && strings.HasSuffix(d.Message, "at the end of this line"):
		return []diag.Fix{diag.Replace("Add `;`", at, " ;")}
	case advises("a type follows a single colon") && word == "::":
		return write(":")
	case advises("an operator is named in brackets") && IsOperator(word):
		return write("(" + word + ")")
	case advises(hintNoSemicolon) && word == ";":
		return []diag.Fix{diag.Replace("Remove `;`", at, "")}
	case advises("a declaration is public unless") && word == "public", advises("it is private already") && word == "private":
		at.End = int32(len(text) - len(strings.TrimLeft(text[at.End:], " ")))
		return []diag.Fix{diag.Replace("Remove `"+word+"`", at, "")}
	}
	return nil
}
