package crowd_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"delc/elab/internal/crowd"
	"delc/elab/internal/elabtest"
)

// A use of a name has the same outcome whether or not the name has enough meanings to be indexed.
func TestSameAsFewMeanings(t *testing.T) {
	types := func(n int) (text string) {
		for i := range n {
			text += strings.ReplaceAll("data T# (A : Set) : Set { stop : T# A ; go : A -> T# A -> T# A ; tag : Nat -> T# A }\n", "#", fmt.Sprint(i))
		}
		return text + "data Odd : Set { go : Odd ; tag : Bool -> Odd }\n"
	}
	for use, want := range map[string]string{
		"let x : T1 Nat := go 1 stop":                          "",
		"let x (t : T2 Nat) := go 1 (go 2 t)":                  "",
		"theorem x : go 1 stop = (go 1 stop : T1 Nat) := refl": "",
		"let x : Nat -> T1 Nat -> T1 Nat := go":                "",
		"let x (t : T2 Nat) := go {Nat} 1 t":                   "",
		"let x := tag true":                                    "",
		"let x (go : Nat) : Nat := go":                         "",
		"let x := go 1 stop":                                   "`stop` is ambiguous here",
		"let x : Nat := tag 1":                                 "no meaning of `tag` fits here",
		"let x := tag tt":                                      "no meaning of `tag` fits here",
		"let x (t : T2 Nat) := go 1 t t":                       "no meaning of `go` fits here",
		"record R : Set := r { stop : Nat } let x (v : R) : Nat := import v in stop": "",
	} {
		for _, n := range []int{3, 2 * crowd.Least} {
			var got []string
			for _, d := range elabtest.Check(t, types(n)+use).Diagnostics {
				got = append(got, d.Message)
			}
			if !slices.Equal(got, slices.DeleteFunc([]string{want}, func(s string) bool { return s == "" })) {
				t.Errorf("%s, among %d: got %q, want %q", use, n, got, want)
			}
		}
	}
}
