package literate

import (
	"strings"
	"testing"

	"delc/internal/diag"
)

func TestSourceIsWhatAReaderSeesAsDel(t *testing.T) {
	for markdown, want := range map[string]string{
		"é a\n```del\nb\n```\nc\n~~~del\nd\n~~~":       "b d",
		"```del\r\na\r\n```\r\nb":                      "a",
		"```del\ra\r```\rb\r```del\rc\r```":            "a c",
		"``` DeL title=x\na\n```\n```{.del}\nb\n```":   "a b",
		"```del\u00a0\na\n```":                         "a",
		"```del\na":                                    "a",
		"1. x\n\n   ```del\n   a\n   ```\n":            "a",
		"- ```del\n\ta\n  ```\n":                       "a",
		"> ```del\n> a\n>\n> b\n> ```\n":               "a b",
		"````del\n/*\n```\n*/\n````":                   "/* ``` */",
		"```del ignore\na\n```\n```del,ignore\nb\n```": "",
		"```\na\n```\n```delphi\nb\n```\n\n    c\n":    "",
		"````markdown\n```del\na\n```\n````":           "",
		"<!--\n```del\na\n```\n-->":                    "",
		"<details>\n\n```del\na\n```\n\n</details>":    "a",
		"```del\n```":                                  "",
	} {
		f := Parse(markdown)
		if got := strings.Join(strings.Fields(f.Code), " "); got != want || len(f.Code) != len(markdown) {
			t.Errorf("%q has the source %q, want %q", markdown, f.Code, want)
		}
		if word, _, _ := strings.Cut(want, " "); word != "" {
			at := int32(strings.Index(f.Code, word))
			line, column := diag.NewSource("", f.Code).Position(at)
			if l, c := diag.NewSource("", markdown).Position(at); l != line || c != column || !strings.HasPrefix(markdown[at:], word) {
				t.Errorf("%q: %q has moved", markdown, word)
			}
		}
	}
}

func TestEditsKeepTheMarkdownWhole(t *testing.T) {
	const text = "> ```del\n> let a := 1\n> ```\nprose\n```del\nlet b := 2\n```\n"
	f, at := Parse(text), int32(strings.Index(text, "let a"))
	edits, ok := f.Fit([]diag.Edit{{Span: diag.Span{Start: at, End: at}, Text: "import A\n\n"}})
	if got := diag.Apply(text, edits...); !ok || !strings.HasPrefix(got, "> ```del\n> import A\n>\n> let a := 1\n") {
		t.Errorf("got %q", got)
	}
	if _, ok := f.Fit([]diag.Edit{{Span: diag.Span{Start: at, End: int32(strings.Index(text, "let b"))}}}); ok {
		t.Error("an edit may remove prose")
	}
}

func TestNames(t *testing.T) {
	for name, stem := range map[string]string{"A.del": "A", "A.DEL.MD": "A", "A.md": "A.md", "A.del.md.bak": "A.del.md.bak"} {
		if Stem(name) != stem || IsSource(name) != (stem != name) {
			t.Errorf("%s has the stem %s", name, Stem(name))
		}
	}
}
