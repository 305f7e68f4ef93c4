package doc

import (
	"strings"
	"testing"

	"delc/modules"
)

func TestChapter(t *testing.T) {
	fence := strings.NewReplacer("'", "`")
	s := build(t, check(t, map[string]string{
		"app/dep.toml": "package = { name = 'app', literate = true }",
		"app/One.del.md": fence.Replace("# Twice <b>over</b>\n\nIt has 'double'; see [the next](Two.del.md#end) and [below](#twice-bobb).\n\n" +
			"> '''del\n> let double (n : Nat) : Nat :=\n>   n\n> '''\n\n<script>alert(1)</script>\n\n<!--\n'''del\nlet gone := 1\n'''\n-->\n\n" +
			"'''del ignore\nlet wrong : 0 = 1 := refl\n'''\n\n| a |\n|---|\n| [c](Two.del.md) |\n"),
		"app/Two.del.md":   fence.Replace("'''del\r\nimport One\r\nlet four := double 2\r\nlet open := (\r\n'''\r\n# End\r\n# End\r\n"),
		"app/Prose.del.md": "No code.",
	}, 1), modules.Wrong)
	verify(t, s)
	const one, two = "source/app/One.html", "source/app/Two.html"
	chapter := s.page(t, one).first(t, ".chapter")
	same(t, "heading", chapter.first(t, "h2").text(), "Twice <b>over</b>")
	same(t, "links in prose", linksIn(one, chapter.first(t, "p")), []string{"double api/app/One.html#double", "the next " + two + "#h-end", "below " + one})
	same(t, "code", texts(chapter.first(t, ".source").all(".l")), []string{"let double (n : Nat) : Nat :=\n", "  n\n"})
	same(t, "a use", linksIn(two, s.page(t, two).first(t, "#L3")), []string{"four api/app/Two.html#four", "double " + one + "#L6"})
	same(t, "an ignored block", chapter.first(t, ".unchecked").text(), "not checked")
	if text := chapter.text(); strings.Contains(text, "gone") || !strings.Contains(text, "<script>alert(1)</script>") || chapter.all("script") != nil {
		t.Errorf("HTML is not text, or a comment is shown:\n%s", text)
	}
	same(t, "the overview", linksIn(overviewPath, s.page(t, overviewPath).first(t, ".listing"))[0], "One "+one)
}

func TestBothPagesCountTheSameDeclarations(t *testing.T) {
	s := build(t, check(t, archive("demo"), 1), modules.Proved)
	listed := map[string]bool{}
	page := s.page(t, assumptionsPath)
	for _, section := range page.all(".decl") {
		for _, name := range texts(section.all("li")) {
			listed[name] = true
		}
	}
	want := count(len(listed), "declaration rests", "declarations rest") + " on an axiom or undef"
	same(t, "the index", s.page(t, overviewPath).first(t, ".figures").all("li")[2].text(), want)
	if !strings.Contains(page.first(t, ".lead").text(), want) {
		t.Errorf("the page of assumptions does not say %q", want)
	}
}
