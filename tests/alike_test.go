package tests

import (
	"strings"
	"testing"
)

func TestWhatPrintsAlikeIsToldApart(t *testing.T) {
	t.Parallel()
	long := "[" + strings.Repeat("1, ", 300)
	for text, says := range map[string]string{
		"let e (A \u0410 : Set) (x : A) : \u0410 := x":                                                                 "`\u0410` (U+0410) and `A` (U+0041) are different",
		"let e (x \u0445 : Nat) : suc x = suc \u0445 := refl":                                                          "`x` (U+0078) and `\u0445` (U+0445) are different",
		"let e (x : Nat) : Nat := \u0445":                                                                              "(U+0445) and `x` (U+0078) are different",
		"let e (n : Nat) (Nat : Set) : Nat := n":                                                                       "expected: (the variable Nat)",
		"let e (suc : Nat -> Nat) (n : Nat) : Nat.suc n = suc n := refl":                                               "is not `(the variable suc) n`",
		"let e : 0x" + strings.Repeat("f", 1000) + " = 0x" + strings.Repeat("f", 999) + "0 := refl":                    "949375` is not `…",
		listType + "let e (F : (Nat -> List Nat) -> Set) (p : F (\\x. " + long + "7])) : F (\\x. " + long + "8]) := p": "1, 7]` is not `…",
	} {
		if got := tryText(t, "check", text); got.Status != 1 || !strings.Contains(got.Stderr, says) {
			t.Errorf("%.80s should say %q: %s", text, says, got.brief())
		}
	}
}
