package diag

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestPosition(t *testing.T) {
	text := "a\r\nb\rc\né😀d" + strings.Repeat("é", 3000) + "e\n"
	src := NewSource("", text)
	for at, want := range map[string][2]int{"a": {1, 1}, "b": {2, 1}, "c": {3, 1}, "d": {4, 3}, "e": {4, 3004}} {
		if line, column := src.Position(int32(strings.Index(text, at))); [2]int{line, column} != want {
			t.Errorf("%s is at %d:%d, want %v", at, line, column, want)
		}
	}
	if line, column := src.Position(1 << 30); line != 5 || column != 1 {
		t.Errorf("the end is at %d:%d", line, column)
	}
}

func render(path, text, message string, colour bool, notes ...Note) string {
	var b strings.Builder
	at := int32(strings.Index(text, "here"))
	Render(&b, NewSource(path, text), Diagnostic{Code: Scope, Span: Span{at, at + 4}, Message: message, Notes: notes}, colour)
	return b.String()
}

func TestRender(t *testing.T) {
	got := render("a\x1b.del", "\n\t漢e\u0301\x07\xE9 here\u202E\r\n", "two\nlines", false,
		Note{"expected", "A\n-> B"}, Note{"found", "C\u009B"}, Note{"", "plain"})
	want := "a<U+001B>.del:2:8: error[scope]: two<U+000A>lines\n" +
		" 2 |     漢e\u0301<U+0007><E9> here<U+202E>\n" +
		"   |                     ^^^^\n" +
		"   expected: A\n" +
		"             -> B\n" +
		"   found:    C<U+009B>\n" +
		"   plain\n"
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
	if !strings.Contains(render("a", "here", "m", true), "\x1b[1;31merror[scope]\x1b[0m") {
		t.Error("no colour")
	}
}

func TestLongLineIsWindowed(t *testing.T) {
	pad := strings.Repeat("x", 100_000)
	lines := strings.Split(render("a", pad+"here"+pad, "m", false), "\n")
	before, _, _ := strings.Cut(lines[1], "here")
	if len(lines[1]) > 200 || strings.Count(lines[1], "…") != 2 || Width(before) != strings.Index(lines[2], "^") {
		t.Errorf("got\n%s\n%s", lines[1], lines[2])
	}
}

func TestNearest(t *testing.T) {
	for name, want := range map[string]string{"lenght": "length", "nat": "Nat", "mab": "map", "x": "", "reverse": ""} {
		for _, candidates := range [][]string{{"length", "Nat", "map", "max", "y"}, {"y", "max", "map", "Nat", "length"}} {
			if got := Nearest(name, candidates); got != want {
				t.Errorf("Nearest(%q, %v) = %q, want %q", name, candidates, got, want)
			}
		}
	}
}

func TestLookAlike(t *testing.T) {
	for _, c := range []struct{ a, b, says string }{
		{"f x", "f \u0445", "`x` (U+0078) and `\u0445` (U+0445)"},
		{"\u0391", "\u0410", "(U+0391) and `\u0410` (U+0410)"},
		{"a \u2223 b", "a | b", "U+2223"},
		{"α", "β", ""}, {"x₁", "x₂", ""}, {"f x", "g \u0445", ""}, {"é", "é", ""}, {"é", "ee", ""},
	} {
		if notes := LookAlike(c.a, c.b); (notes == nil) != (c.says == "") || notes != nil && !strings.Contains(notes[0].Text, c.says) {
			t.Errorf("LookAlike(%q, %q) = %v", c.a, c.b, notes)
		}
	}
	if got := shape(foreignTwins); got != usualTwins {
		t.Errorf("the twins are out of step: %q", got)
	}
	if got := Nearest("\u0445", []string{"y", "x"}); got != "x" {
		t.Errorf("got %q", got)
	}
}
