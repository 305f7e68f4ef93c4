package doc

import (
	"cmp"
	"fmt"
	"net/url"
	"path"
	"slices"
	"strings"
	"unicode"

	"github.com/yuin/goldmark/v2/ast"

	"delc/internal/diag"
	"delc/internal/syntax/literate"
)

// chapter is the Markdown of a literate module. It takes the place of the module's source page.
type chapter struct {
	*literate.File
	headings []*ast.Heading
	anchors  []string // of the headings
}

func newChapter(file *literate.File) *chapter {
	c := &chapter{File: file}
	taken := map[string]int{}
	_ = ast.Walk(file.Tree, func(n ast.Node, entering bool) (ast.WalkStatus, error) {
		if h, ok := n.(*ast.Heading); ok && entering {
			name := slug(plainWords(h, file.Source))
			for base := name; taken[name] > 0; taken[base]++ {
				name = fmt.Sprintf("%s-%d", base, taken[base])
			}
			taken[name]++
			c.headings, c.anchors = append(c.headings, h), append(c.anchors, headingPrefix+name)
		}
		return ast.WalkContinue, nil
	})
	return c
}

// headingPrefix keeps the anchors of headings apart from the page's own.
const headingPrefix = "h-"

// slug is the name by which a link on GitHub refers to a heading.
func slug(title string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == ' ':
			return '-'
		case r == '-' || r == '_' || unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark):
			return unicode.ToLower(r)
		}
		return -1
	}, title)
}

// opening returns the first paragraph, as Markdown.
func (c *chapter) opening() string {
	for n := c.Tree.FirstChild(); n != nil; n = n.NextSibling() {
		if p, ok := n.(*ast.Paragraph); ok && len(p.Source()) > 0 {
			return string(c.Source[p.Source()[0].Start:p.Source()[len(p.Source())-1].Stop])
		}
	}
	return ""
}

// nearestCode returns the offset in a block that is nearest before the given one, or else the first; or -1 if there is no block.
func (c *chapter) nearestCode(offset int32) int32 {
	if len(c.Blocks) == 0 {
		return -1
	}
	after := slices.IndexFunc(c.Blocks, func(b literate.Block) bool { return b.Start > offset })
	if after < 0 {
		after = len(c.Blocks)
	}
	shown := c.shown(c.Blocks[max(after-1, 0)])
	return min(max(offset, shown.Start), shown.End)
}

// shown is a block without its last line end.
func (c *chapter) shown(b literate.Block) diag.Span {
	return diag.Span{Start: b.Start, End: b.Start + int32(len(strings.TrimSuffix(strings.TrimSuffix(c.Code[b.Start:b.End], "\n"), "\r")))}
}

func (p *page) chapterBody(whole listing) {
	c := p.module.chapter
	w := proseWriter{page: p, source: c.Source, resolve: modulePage{page: p, code: whole.code}.resolver(diag.Span{}), whole: &whole}
	p.raw(`<div class="prose chapter">`)
	w.children(c.Tree)
	p.raw("</div>\n")
	if len(c.headings) == 0 {
		p.end(nil)
		return
	}
	p.end(func() {
		p.raw(`<ul>`)
		for i, h := range c.headings {
			p.f(`<li><a href="#%s">%s</a></li>`, url.PathEscape(c.anchors[i]), plainWords(h, c.Source))
		}
		p.raw(`</ul>`)
	})
}

// chapterNode writes what a chapter shows otherwise than a comment does, and reports whether n is such.
func (w proseWriter) chapterNode(n ast.Node) bool {
	c := w.module.chapter
	switch n := n.(type) {
	case *ast.Heading: // below the page's own
		level := min(n.Level+1, 6)
		w.f(`<h%d id="%s">`, level, c.anchors[slices.Index(c.headings, n)])
		w.children(n)
		w.f(`</h%d>`, level)
	case *ast.CodeBlock:
		i := slices.IndexFunc(c.Blocks, func(b literate.Block) bool { return b.Node == n })
		if i < 0 {
			return false
		}
		l, margin := *w.whole, c.Blocks[i].Margin
		l.part, l.indent = c.shown(c.Blocks[i]), len(margin)
		first := c.Code[l.part.Start:l.part.End]
		l.part.Start += int32(min(len(margin), len(first)-len(strings.TrimLeft(first, " \t"))))
		line, _ := w.module.Source.Position(l.part.Start)
		l.line = line - 1
		w.raw(`<pre class="source" tabindex="0"><code>`)
		l.write()
		w.raw("</code></pre>\n")
	case *ast.Link:
		address := w.inSite(n.Destination.Value(w.source))
		if address == "" || w.inLink {
			return false
		}
		w.inLink = true
		w.f(`<a href="%s">`, w.to(address))
		w.children(n)
		w.raw(`</a>`)
	case *ast.HTMLBlock:
		if text := strings.TrimSpace(n.Value.Str(w.source)); !isComment(text) {
			w.f(`<p>%s</p>`, text)
		}
	case *ast.RawHTML:
		if text := n.Value.Value(w.source); !isComment(text) {
			w.text(text)
		}
	default:
		return false
	}
	return true
}

func isComment(html string) bool {
	return strings.HasPrefix(html, "<!--") && strings.Index(html, "-->") == len(html)-len("-->")
}

// inSite returns the address of the module or the heading that a relative link means, or "".
func (w proseWriter) inSite(destination string) string {
	u, err := url.Parse(destination)
	if err != nil || u.Scheme != "" || u.Host != "" {
		return ""
	}
	file := path.Join(path.Dir(w.module.path), cmp.Or(u.Path, path.Base(w.module.path)))
	for _, m := range w.module.pkg.modules {
		if m.path != file {
			continue
		} else if m.chapter != nil && slices.Contains(m.chapter.anchors, headingPrefix+u.Fragment) {
			return m.source + "#" + url.PathEscape(headingPrefix+u.Fragment)
		}
		return m.source
	}
	return ""
}
