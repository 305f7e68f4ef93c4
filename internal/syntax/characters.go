package syntax

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"delc/internal/diag"
)

// A lookAlike is a character that word processors and keyboards put in place of another.
type lookAlike struct{ name, meant string }

func findLookAlike(r rune) (lookAlike, bool) {
	var l lookAlike
	switch {
	case strings.ContainsRune("“”„‟«»", r):
		l = lookAlike{"a smart quote", `"`}
	case strings.ContainsRune("‘’‚‛", r):
		l = lookAlike{"a smart quote", "'"}
	case r == '´':
		l = lookAlike{"a look-alike of the apostrophe", "'"}
	case strings.ContainsRune("‐‑‒–—―−", r):
		l = lookAlike{"a dash, a look-alike of the hyphen", "-"}
	case r == '\u037E':
		l = lookAlike{"the Greek question mark, a look-alike of the semicolon", ";"}
	case strings.ContainsRune("∶꞉︓", r):
		l = lookAlike{"a look-alike of the colon", ":"}
	case r == '∷':
		l = lookAlike{"a look-alike of two colons", "::"}
	case strings.ContainsRune("⟶➔➙➜➝➞➡⭢", r):
		l = lookAlike{"a look-alike of the arrow", "->"}
	case strings.ContainsRune("⩴≕", r):
		l = lookAlike{"a look-alike of the definition sign", ":="}
	case strings.ContainsRune("∖⧵", r):
		l = lookAlike{"a look-alike of the backslash", `\`}
	case strings.ContainsRune("𝛌𝜆𝝀𝝺𝞴ƛ", r):
		l = lookAlike{"a look-alike of lambda", "λ"}
	case r == '∗':
		l = lookAlike{"a look-alike of the asterisk", "*"}
	case r == '∣':
		l = lookAlike{"a look-alike of the bar", "|"}
	case r == '。' || r == '․':
		l = lookAlike{"a look-alike of the full stop", "."}
	case '！' <= r && r <= '～':
		l = lookAlike{"a full-width look-alike", string(r - '！' + '!')}
	}
	return l, l.name != ""
}

func invisibleName(r rune) string {
	switch {
	case unicode.Is(unicode.Bidi_Control, r):
		return "a direction-changing character"
	case r == 0xFEFF:
		return "an invisible byte-order mark"
	case unicode.IsControl(r):
		return "an invisible control character"
	}
	return "an invisible character"
}

// badCharacter describes the character at offset i, which cannot stand in code.
func badCharacter(text string, i int32) diag.Diagnostic {
	r, size := utf8.DecodeRuneInString(text[i:])
	d := diag.Diagnostic{Code: diag.Encoding, Span: diag.Span{Start: i, End: i + int32(size)}}
	like, isLookAlike := findLookAlike(r)
	switch {
	case r == utf8.RuneError && size == 1:
		likely := "Latin-1"
		if text[i] < 0xA0 {
			likely = "Windows-1252"
		}
		d.Message = fmt.Sprintf("the byte 0x%02X is not UTF-8; the file is probably in %s", text[i], likely)
		d.Notes = hint("save the file as UTF-8")
	case r == utf8.RuneError:
		d.Message = "U+FFFD stands for a character that was lost in a change of encoding"
		d.Notes = hint("type the character again")
	case isInvisible(r) || unicode.Is(unicode.Variation_Selector, r):
		d.Message, d.Notes = fmt.Sprintf("%U is %s", r, invisibleName(r)), hint("remove it")
		d.Fixes = []diag.Fix{diag.Replace("Remove it", d.Span, "")}
		// The others may be shown as a break, or reorder the line, so the text could read otherwise without them.
		d.Fixes[0].Certain = unicode.In(r, unicode.Cf, unicode.Variation_Selector) && !unicode.Is(unicode.Bidi_Control, r)
	case unicode.Is(unicode.Zs, r) || r == blankBraille || r == objectReplacement || r == nullNotehead:
		d.Message, d.Notes = fmt.Sprintf("%U is an invisible look-alike of the space", r), hint("write a plain space")
		d.Fixes = []diag.Fix{diag.Replace("Write a plain space", d.Span, " ").Surely()}
	case isLookAlike:
		d.Code, d.Message = diag.Syntax, fmt.Sprintf("`%c` (%U) is %s", r, r, like.name)
		d.Notes = hint("write `" + like.meant + "`")
		d.Fixes = []diag.Fix{straightened(text, d.Span, like.meant)}
	default:
		d.Code, d.Message = diag.Syntax, fmt.Sprintf("`%c` (%U) cannot start a name or an operator", r, r)
		switch r {
		case '\'':
			d.Notes = hint("text goes between double quotes, and `'` can only continue a name")
		case '`':
			d.Notes = hint("only operators stand between their arguments: write `f a b`")
			if strings.HasPrefix(text[i:], "```") {
				d.Notes = hint("this is the fence of a Markdown code block; remove it, or name the file NAME.del.md")
			}
		case '⟨', '⟩':
			d.Notes = hint("a tuple is written `(a, b)`")
		case '′', '″':
			d.Notes = hint("a prime can only continue a name, or end an operator")
		case '@':
			d.Notes = hint("an implicit argument is given in braces: `f {a}` or `f {n := a}`; the marks are `@simp` and `@trans`")
		}
	}
	return d
}

// commentWarnings warns, once for each comment, of what could make it look like code.
func commentWarnings(text string, comments []diag.Span) (ds []diag.Diagnostic) {
	for _, c := range comments {
		for i, r := range text[c.Start:c.End] {
			if (r < ' ' || r > '~') && isInvisible(r) {
				d := badCharacter(text, c.Start+int32(i))
				d.Severity, d.Message = diag.Warning, fmt.Sprintf("this comment holds %U, %s", r, invisibleName(r))
				d.Fixes[0].Certain = false // prose may need it
				ds = append(ds, d)
				break
			}
		}
	}
	return ds
}
