package doc

import (
	"fmt"
	"maps"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"delc/internal/syntax"
	"delc/modules"
)

func same[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

// linksIn lists the links under n, but for those of variables and line numbers, as "TEXT FILE#ANCHOR".
func linksIn(page string, n node) (list []string) {
	for _, a := range n.all("a") {
		if href := a.attr("href"); !strings.HasPrefix(href, "#v-") && a.text() != "" {
			file, anchor := follow(page, href)
			list = append(list, strings.TrimSuffix(a.text()+" "+file+"#"+anchor, "#"))
		}
	}
	return list
}

func TestDemo(t *testing.T) {
	files := archive("demo")
	s := build(t, check(t, files, 4), modules.Proved)
	verify(t, s)
	const api, source = "api/demo/Main.html", "source/demo/Main.html"
	page, listing := s.page(t, api), s.page(t, source)

	t.Run("signatures are as written", func(t *testing.T) {
		for anchor, want := range map[string]string{
			"size": "let rec size {A : Set} (t : Tree A) : Nat", "Tree": "data Tree (A : Set) : Set", "Point.x": "x : Nat",
			"Tree.node": "node : Tree A -> A -> Tree A -> Tree A", ":~:": "let (:~:) (m n : Nat) : Set := m = n",
			"is_even": "let rec is_even\n    (n : Nat) : Bool", "größe₂'": "let größe₂' : List Nat", "singleton": "let singleton (n : Nat)",
		} {
			same(t, anchor, page.first(t, "#"+anchor, "pre").text(), want+"\n")
		}
		same(t, "inferred", linksIn(api, page.first(t, "#singleton", ".inferred")),
			[]string{"Nat builtin.html#Nat", "Tree " + api + "#Tree", "Nat builtin.html#Nat"})
		same(t, "fixity", page.first(t, "#⊕", ".fixity").text(), "infixl 60")
		same(t, "sections", texts(page.first(t, "main").all("h2")), []string{"Trees", "Points and operators", "Assumptions"})
		if page.all("#hidden") != nil || strings.Contains(string(s.files["search.js"]), `"hidden"`) || s.files["api/lib/Unused.html"] != nil {
			t.Error("a private name, or a module that is not imported, is documented")
		}
	})

	t.Run("names lead where the checker resolved them", func(t *testing.T) {
		// Each link is given by the file and the start of the line that it leads to.
		for line, wanted := range map[string][]string{
			"let overloads": {"+ demo/Main let (+)", "+ std/Std.Nat let rec (+)", "A demo/Main let rec size", "true std/Std.Bool "},
			"let utilities": {"Util demo/Util ", "answer demo/Util let answer", "O.Util other/Util ", "answer other/Util let answer"},
			"let (⊕)":       {"x demo/Main   x : Nat", "Point demo/Main record Point"},
			"  diagonal":    {"x demo/Main   x : Nat", "y demo/Main   y : Nat"},
			"let rec size ": {"Tree demo/Main data Tree", "leaf demo/Main   leaf"},
			"  node l x r":  {"E std/Std.Eq ", "cong std/Std.Eq let cong"},
			"let qualified": {"Std.Bool std/Std.Bool ", "Bool std/Std.Bool data Bool", "Std.Nat std/Std.Nat ", "+ std/Std.Nat let rec (+)"},
			"let größe":     {"[] std/Std.List   []"},
			"infixl":        {"⊕ demo/Main let (⊕)"},
			"import Std.Ax": {"Std.Axioms std/Std.Axioms ", "funext std/Std.Axioms axiom funext"},
			"let guess":     {"hidden demo/Main private let hidden"},
		} {
			lines := listing.all(".l")
			var got []string
			for _, link := range linksIn(source, lines[slices.IndexFunc(lines, func(l node) bool { return strings.HasPrefix(l.text(), line) })]) {
				text, target, _ := strings.Cut(link, " ")
				if file, anchor, _ := strings.Cut(target, "#"); strings.HasPrefix(file, "source/") {
					text += " " + strings.TrimSuffix(file[len("source/"):], ".html") + " "
					if anchor != "" {
						text += s.page(t, file).first(t, "#"+anchor).text()
					}
					got = append(got, text)
				}
			}
			for _, want := range wanted {
				if !slices.ContainsFunc(got, func(link string) bool { return strings.HasPrefix(link, want) }) {
					t.Errorf("the line %q lacks the link %q; it has %q", line, want, got)
				}
			}
		}
		if !slices.Contains(linksIn("source/lib/Lib.html", s.page(t, "source/lib/Lib.html")), "answer source/lib/Util.html#L1") {
			t.Error("Lib's answer is not that of its own Util")
		}
		same(t, "in a comment", linksIn(api, page.first(t, "#Tree", ".prose", "p")), []string{"size " + api + "#size"})
	})

	t.Run("marks", func(t *testing.T) {
		got := map[string][]string{}
		for _, decl := range page.all(".decl") {
			if marks := slices.Concat(texts(decl.all(".badge")), texts(slices.DeleteFunc(decl.all("li"), func(li node) bool { return li.attr("class") == "" }))); marks != nil {
				got[decl.attr("id")] = marks
			}
		}
		same(t, "marks", got, map[string][]string{
			"guess":           {"rests on axiom", "Rests on the axiom Lib.oracle, through hidden → Lib.wrapped"},
			"size_mirror_ext": {"rests on axiom", "Rests on the axiom Std.Axioms.funext"},
			"mirror_mirror":   {"has undef"},
			"both": {"rests on axiom", "rests on undef", "Rests on the axiom Lib.oracle, through guess → hidden → Lib.wrapped",
				"Rests on an undef in mirror_mirror"},
		})
		same(t, "in the source", len(listing.all(".badge")), 6)
		same(t, "the oracle's users", texts(s.page(t, assumptionsPath).first(t, ".decl").all("li")),
			[]string{"Main.hidden", "Main.guess", "Main.both", "Lib.wrapped"})
	})

	t.Run("the same anywhere, with any number of workers", func(t *testing.T) {
		again := build(t, check(t, files, 1), modules.Proved)
		for name := range maps.Keys(s.files) {
			same(t, name, string(again.files[name]), string(s.files[name]))
		}
	})
}

// TestLibrary documents Std and the examples, in which every name must be a link, or bind a variable that is not used.
func TestLibrary(t *testing.T) {
	if testing.Short() {
		t.Skip("the demo covers a part of Std")
	}
	r := modules.Check(t.Context(), Options(modules.Options{Dir: "../../..", NoCache: true}))
	s := build(t, r, modules.Proved)
	verify(t, s)
	model := newSite(r)
	for _, m := range model.modules {
		everyNameLeadsSomewhere(t, model, m)
		if m.marks == 0 {
			same(t, m.source, s.page(t, m.source).first(t, ".source").text(), m.Source.Text)
		}
	}
}

func everyNameLeadsSomewhere(t *testing.T, model *site, m *module) {
	t.Helper()
	c, end := model.tokensOf(m), int32(0)
	for _, token := range c.tokens {
		word := c.word(&token)
		if token.Start >= end && !token.resolved() && token.class != classKeyword && (syntax.IsName(word) || syntax.IsOperator(word) || word == "[]") {
			t.Errorf("%s: %s leads nowhere", m.lineAddress(token.Start), word)
		}
		end = max(end, token.End)
	}
}

func hostileFiles() map[string]string {
	files := archive("hostile")
	names := []string{"index", "a b#c%41", strings.Repeat("é", 100), "Main.html", "_x", "größe"}
	if runtime.GOOS == "linux" {
		names = append(names, `<img src=x onerror="injected=1">`, `"><script>injected=1`, "javascript:injected=1", "main", "a\nb?", "\xff", `..\x`)
	}
	for _, name := range names {
		files["app/"+name+".del"] = "/// \u202e \x00 \xff\naxiom a : Nat\nlet b : Nat := a\n"
	}
	return files
}

func TestTextStaysText(t *testing.T) {
	s := build(t, check(t, hostileFiles(), 0), modules.Wrong)
	verify(t, s)
	prose := s.page(t, "api/hostile/Main.html").first(t, "#payload", ".prose")
	for _, want := range []string{"<script>injected=1</script>", `<img src=x onerror="injected=1">`, "<!-- open", "<b> <b>", "a b c d"} {
		if !strings.Contains(prose.text(), want) {
			t.Errorf("the comment lost %q: %s", want, prose.text())
		}
	}
	same(t, "links", texts(prose.all("a")), []string{"k", "l", "remote", "inner"})
	if text := s.page(t, "source/hostile/index.html").first(t, ".r").text(); text != "/// <U+202E> <U+0000> \uFFFD" {
		t.Errorf("what is invisible shows as %q", text)
	}
}

func render(comment string) string {
	p := &page{site: &site{markdown: newMarkdown()}}
	p.prose(comment, nil)
	return strings.TrimSuffix(strings.TrimPrefix(p.out.String(), `<div class="prose">`), "</div>")
}

func TestMarkdown(t *testing.T) {
	for comment, want := range map[string]string{
		"*a* **b** `c < d` \\* &amp;\ne  \nf": "<p><em>a</em> <strong>b</strong> <code>c &lt; d</code> * &amp;\ne\n<br>f</p>",
		"# a\n#### b\n> c\n\n---":             "<h4>a</h4><h6>b</h6><blockquote><p>c</p></blockquote><hr>",
		"- a\n- b\n\n3. c\n\n4. d":            `<ul><li>a</li><li>b</li></ul><ol start="3"><li><p>c</p></li><li><p>d</p></li></ol>`,
		"```sh\nlet <\n```":                   "<pre><code>let &lt;</code></pre>",
		"```del\nlet\n```":                    "<pre><code><span class=\"l\"><span class=\"k\">let</span>\n</span></code></pre>",
		"[a][b]\n\n[b]: http://example.org":   `<p><a href="http://example.org" rel="noreferrer nofollow">a</a></p>`,
		"<a@example.org>":                     `<p><a href="mailto:a@example.org" rel="noreferrer nofollow">a@example.org</a></p>`,
		"a | b\n:-:|--:\n`x\\|y` | - 1 #":     `<table><tr><th class="centre">a</th><th class="right">b</th></tr><tr><td class="centre"><code>x|y</code></td><td class="right">- 1 #</td></tr></table>`,
		"a | b\nc | d":                        "<p>a | b\nc | d</p>",
	} {
		same(t, comment, render(comment), want)
	}
}

func FuzzMarkdown(f *testing.F) {
	f.Add(strings.ReplaceAll(archive("hostile")["app/Main.del"], "/// ", ""))
	f.Add("|||\n|-|-|\n|\r|\\|\n\n- > 1. `a`\n")
	f.Fuzz(func(t *testing.T, comment string) {
		s := &site{markdown: newMarkdown(), builtin: builtinModule(), packages: []*pkg{{}}, files: map[string][]byte{"style.css": {}, "site.js": {}, "icon.svg": {}}}
		for _, path := range []string{overviewPath, graphPath, assumptionsPath, s.builtin.page} {
			p := s.begin(path, comment, nil)
			p.prose(strings.ReplaceAll(strings.ToLower(comment), "http:", "https:"), nil)
			p.end(nil)
		}
		s.dataScripts()
		verify(t, &Site{files: s.files})
	})
}

func TestOpeningCommentsAndHeadings(t *testing.T) {
	for text, want := range map[string]string{
		"// a\n//\n//   b\nimport X":     "a\n\n  b",
		"/// a\nimport X":                "a",
		"/**\n * a\n *\n * b\n */\n\n":   "a\n\nb",
		"// a\r\n\r\n// b\r\nlet x := 0": "a",
		"// about x\nlet x := 0":         "",
		"/// about x\n\nlet x := 0":      "",
		"import X // a\n\n":              "",
	} {
		file, _ := syntax.Parse(text)
		same(t, text, openingComment(file, text), want)
	}
	for text, want := range map[string]string{
		"x\n\n// A title\n\ny": "A title", "x\n\n// --- A title ---\n\ny": "A title", "x\n\n// A sentence.\n\ny": "",
		"x\n\n// let z := 0\n\ny": "", "x // beside\n\ny": "", "x\n\n// above\ny": "", "// first\n\ny": "",
	} {
		file, _ := syntax.Parse(text)
		same(t, text, heading(text, file.Comments), want)
	}
}

func TestErrorsAreMarked(t *testing.T) {
	s := build(t, check(t, app(map[string]string{
		"Main": "let good : Nat := 1\r\nlet wrong : Nat := Set\rlet user : Nat := wrong\nlet typeless : Nope := 1\nlet silent : Nat := typeless\n" +
			"let good : Nat := 2\nlet goal : Nat := ?\nlet unparsed : Nat := (\ndata D : Set { c : (D -> Nat) -> D }\n" +
			"let dropped (n : Nat) : Nat := elim n { _ := 0 ; zero := undef }\nlet last : Nat := 0\nlet (",
		"A": "import B\nlet a : Nat := b\n", "B": "import A\nlet b : Nat := a\n", "Empty": "", "Binary": "let \xff := 0", "Open": "let x :=\n",
		"Comment": "let x := 0 /* open\n\n", "Import": "import\nimport A (\n", "Record": "record R : Set := r { r : Nat ; r : Nat }\nrecord S : Set := { }",
	}), 0), modules.Wrong)
	verify(t, s)
	page := s.page(t, "api/app/Main.html")
	got := map[string]string{}
	for _, decl := range page.all(".decl") {
		got[decl.attr("id")] = strings.Join(texts(decl.all(".badge")), ", ")
	}
	const failed = "does not check"
	same(t, "marks", got, map[string]string{"good": "", "wrong": failed, "user": "rests on error", "typeless": failed, "silent": failed,
		"good-2": failed, "goal": failed, "unparsed": failed, "D": failed, "dropped": "has undef", "last": ""})
	same(t, "line 3", s.page(t, "source/app/Main.html").first(t, "#L3").text(), "let user : Nat := wrongrests on error\n")
	for _, name := range []string{"A", "B"} {
		if s.page(t, "api/app/"+name+".html").first(t, ".decl").all(".badge") == nil {
			t.Errorf("%s, in a cycle, passes for proved", name)
		}
	}
	s.page(t, overviewPath).first(t, ".notice")
}

// TestDamagedSources cuts pieces out of the demo's main module, whatever that does to it.
func TestDamagedSources(t *testing.T) {
	_, text, _ := strings.Cut(archive("demo")["app/src/Main.del"], "import Util\n")
	text = "import Other as E\nimport Other (a)\n" + text
	sources := map[string]string{"Other": "let a := 0"}
	for i := 0; i < len(text); i += 97 {
		sources[fmt.Sprint("M", i)] = text[:i] + text[min(len(text), i+1+i%13):]
	}
	verify(t, build(t, check(t, app(sources), 0), modules.Wrong))
}
