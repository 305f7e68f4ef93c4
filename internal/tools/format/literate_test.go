package format

import (
	"strings"
	"testing"
)

func TestLiterateKeepsTheMarkdown(t *testing.T) {
	const page = "# A  title  \n\n```del\nlet a·:=·1\n```\n\n- item\n\n  ```del\n  /* x\n     y */\n  let b·:=·2\n\n  let c·:=·3\n  ```\n\n" +
		"> ```del\n> let d·:=·4\n>\n> let e·:=·5\n> ```\n\n```del ignore\nlet  f:=\n```\n\n```del\nlet  g :=\n```\nsplit\n```del\n   6\n```\nend"
	for _, end := range []string{"\n", "\r\n", "\r"} {
		page := strings.ReplaceAll(page, "\n", end)
		want := strings.ReplaceAll(page, "·", " ")
		for _, given := range []string{strings.ReplaceAll(page, "·", "   "), want} {
			if got, ds := Literate(given); got != want || ds != nil {
				t.Errorf("got %q, %v", got, ds)
			}
		}
	}
	const wrong = "text\n```del\nlet  a := (\n```\n"
	if got, ds := Literate(wrong); got != wrong || ds == nil {
		t.Errorf("got %q, %v", got, ds)
	}
}
