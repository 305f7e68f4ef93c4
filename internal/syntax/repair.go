package syntax

import (
	"slices"
	"strings"
	"unicode/utf8"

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

// HabitFixes returns the edit that HabitHint names for the unknown name at a span, if it names one.
func HabitFixes(name string, at diag.Span) []diag.Fix {
	meant := map[string]string{"Type": "Set", "Prop": "Set", "Set₀": "Set", "Set0": "Set", "Set₁": "(Set 1)", "Set1": "(Set 1)",
		"Set₂": "(Set 2)", "Set2": "(Set 2)", "ℕ": "Nat", "nat": "Nat", "succ": "suc", "Succ": "suc", "≡": "=", "¬": "Not", "≤": "<=", "≥": ">=",
		"rfl": "refl", "Refl": "refl", "eq_refl": "refl", "reflexivity": "refl", "sorry": "?", "admit": "?", "undefined": "?"}[name]
	if r, size := utf8.DecodeRuneInString(name); meant == "" && size == len(name) {
		like, _ := findLookAlike(r)
		meant = like.meant
	}
	if meant == "" || IsOperator(name) && int(at.End-at.Start) != len(name) { // or it is in brackets
		return nil
	}
	return []diag.Fix{diag.Rewording(at, meant)}
}

// straightened replaces the look-alike at a span; and if that opens a string, the one that ends it too.
func straightened(text string, at diag.Span, meant string) diag.Fix {
	fix := diag.Rewording(at, meant).Surely()
	for i, r := range text[at.End:] {
		if meant != `"` || r == '"' || r == '\n' || r == '\r' {
			break
		}
		if like, _ := findLookAlike(r); like.meant == meant {
			start := at.End + int32(i)
			fix.Edits = append(fix.Edits, diag.Edit{Span: diag.Span{Start: start, End: start + int32(utf8.RuneLen(r))}, Text: meant})
			break
		}
	}
	return fix
}
