package diag

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// Each letter of the first string has a twin of the same shape, at the same place in the second.
const (
	foreignTwins = "аеорсухіјѕԁһԛԝАВЕКМНОРСТХУІЈЅοινρυΑΒΕΖΗΙΚΜΝΟΡΤΥΧɑɡıµ"
	usualTwins   = "aeopcyxijsdhqwABEKMHOPCTXYIJSoivpuABEZHIKMNOPTYXagiμ"
)

// shape replaces the letters of s that have a more usual twin.
func shape(s string) string {
	return strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf {
			return r
		}
		if i := strings.IndexRune(foreignTwins, r); i >= 0 {
			return []rune(usualTwins)[utf8.RuneCountInString(foreignTwins[:i])]
		}
		return r
	}, s)
}

// mayLookAlike reports whether a font might draw two different characters the same. It would
// not if both are ASCII, or are neighbours in one alphabet, as α and β or ₁ and ₂ are.
func mayLookAlike(a, b rune) bool {
	const alphabet = 32
	return max(a, b) >= utf8.RuneSelf && (max(a-b, b-a) > alphabet || min(a, b) < utf8.RuneSelf)
}

// LookAlike returns a note that tells two texts apart, if they differ only in characters that may look alike.
func LookAlike(a, b string) (notes []Note) {
	as, bs := []rune(a), []rune(b)
	if len(as) != len(bs) {
		return nil
	}
	for i, x := range as {
		switch y := bs[i]; {
		case x == y:
		case !mayLookAlike(x, y):
			return nil
		case notes == nil:
			notes = []Note{{Label: "note", Text: fmt.Sprintf("`%c` (%U) and `%c` (%U) are different characters", x, x, y, y)}}
		}
	}
	return notes
}
