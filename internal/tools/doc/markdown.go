package doc

import (
	"net/url"
	"slices"
	"strings"

	"delc/internal/syntax/literate"

	"github.com/yuin/goldmark/v2/ast"
	"github.com/yuin/goldmark/v2/parser"
	"github.com/yuin/goldmark/v2/util"
)

// markdown parses CommonMark, less raw HTML, which therefore stays text.
//
// Only goldmark's parser is linked. Its renderer and extensions build tables when the program
// starts, which every run of delc would pay for; and this way all output goes through page.
type markdown struct{ parser parser.Parser }

func newMarkdown() markdown {
	return markdown{parser.New(parser.WithDefaultParsers(false),
		parser.WithBlockParsers(inOrder(parser.NewSetextHeadingParser(), parser.NewThematicBreakParser(), parser.NewListParser(),
			parser.NewListItemParser(), parser.NewCodeBlockParser(), parser.NewATXHeadingParser(), parser.NewFencedCodeBlockParser(),
			parser.NewBlockquoteParser(), parser.NewParagraphParser())...),
		parser.WithInlineParsers(inOrder(parser.NewCodeSpanParser(), parser.NewLinkParser(), parser.NewAutoLinkParser(), parser.NewEmphasisParser())...),
		parser.WithParagraphTransformers(inOrder(parser.LinkReferenceParagraphTransformer)...))}
}

func inOrder[T any](values ...T) (list []util.PrioritizedValue[T]) {
	for i, v := range values {
		list = append(list, util.Prioritized(v, i))
	}
	return list
}

// opening returns the first paragraph or heading of a comment, or nil.
func (m markdown) opening(source []byte) ast.Node {
	for n := m.parser.Parse(source).FirstChild(); n != nil; n = n.NextSibling() {
		if n.Kind() == ast.KindParagraph || n.Kind() == ast.KindHeading {
			return n
		}
	}
	return nil
}

// plain returns the words of a comment's first paragraph.
func (m markdown) plain(comment string) string {
	source := []byte(comment)
	if first := m.opening(source); first != nil {
		return plainWords(first, source)
	}
	return ""
}

func plainWords(n ast.Node, source []byte) string {
	var b strings.Builder
	_ = ast.Walk(n, func(n ast.Node, entering bool) (ast.WalkStatus, error) {
		if entering {
			b.WriteString(wordsOf(n, source))
		}
		return ast.WalkContinue, nil
	})
	return strings.Join(strings.Fields(b.String()), " ")
}

// wordsOf returns the text of a leaf.
func wordsOf(n ast.Node, source []byte) string {
	switch n := n.(type) {
	case *ast.Text:
		if n.SoftLineBreak() || n.HardLineBreak() {
			return n.Value.Value(source) + "\n"
		}
		return n.Value.Value(source)
	case *ast.CodeSpan:
		return n.Value.Value(source)
	case *ast.AutoLink:
		return n.Label.Value(source)
	}
	return ""
}

// prose writes a doc comment. Names in backquotes become links if resolve is not nil.
func (p *page) prose(comment string, resolve resolver) {
	if comment != "" {
		w := proseWriter{page: p, source: []byte(comment), resolve: resolve}
		p.raw(`<div class="prose">`)
		w.children(p.site.markdown.parser.Parse(w.source))
		p.raw(`</div>`)
	}
}

// summary writes the first paragraph of a comment, with no element around it.
func (p *page) summary(comment string) {
	w := proseWriter{page: p, source: []byte(comment)}
	if first := p.site.markdown.opening(w.source); first != nil {
		w.children(first)
	}
}

// inline writes one line, in which nothing opens a block.
func (p *page) inline(line string) { proseWriter{page: p}.line(line) }

type proseWriter struct {
	*page
	source  []byte
	resolve resolver
	inLink  bool
	whole   *listing // for a chapter, how its code is written
}

func (w proseWriter) line(text string) {
	w.source = []byte("# " + text + " #")
	w.children(w.site.markdown.parser.Parse(w.source).FirstChild())
}

func (w proseWriter) children(n ast.Node) {
	for child := n.FirstChild(); child != nil; child = child.NextSibling() {
		w.node(child)
	}
}

func (w proseWriter) element(tag markup, n ast.Node) {
	w.raw("<" + tag + ">")
	w.children(n)
	w.raw("</" + tag + ">")
}

func (w proseWriter) node(n ast.Node) {
	if w.whole != nil && w.chapterNode(n) {
		return
	}
	switch n := n.(type) {
	case *ast.Paragraph:
		if w.table(n) {
			return
		}
		if list, ok := n.Parent().Parent().(*ast.List); ok && list.IsTight {
			w.children(n)
		} else {
			w.element("p", n)
		}
	case *ast.Heading: // below the page's own headings
		w.element([...]markup{"h4", "h5", "h6"}[min(n.Level, 3)-1], n)
	case *ast.Blockquote:
		w.element("blockquote", n)
	case *ast.List:
		if n.IsOrdered() {
			w.f(`<ol start="%d">`, n.Start)
			w.children(n)
			w.raw(`</ol>`)
		} else {
			w.element("ul", n)
		}
	case *ast.ListItem:
		w.element("li", n)
	case *ast.ThematicBreak:
		w.raw(`<hr>`)
	case *ast.CodeBlock:
		text := strings.TrimSuffix(n.Value.Str(w.source), "\n")
		del, ignored := literate.Language(n, w.source)
		if w.raw(`<pre>`); ignored && w.whole != nil {
			w.span("badge unchecked", "not checked")
		}
		w.raw(`<code>`)
		if _, named := n.Language(w.source); del || !named && w.whole == nil {
			w.snippet(text, nil)
		} else {
			w.text(text)
		}
		w.raw(`</code></pre>`)
	case *ast.Emphasis:
		w.element("em", n)
	case *ast.Strong:
		w.element("strong", n)
	case *ast.CodeSpan:
		w.codeSpan(wordsOf(n, w.source))
	case *ast.Link:
		w.outside(n.Destination.Value(w.source), n)
	case *ast.AutoLink:
		w.outside(n.Destination.Value(w.source), n)
	case *ast.Image: // the site loads nothing, so a picture is a link to it
		w.outside(n.Destination.Value(w.source), n)
	case *ast.Text:
		if w.text(wordsOf(n, w.source)); n.HardLineBreak() {
			w.raw(`<br>`)
		}
	}
}

func (w proseWriter) codeSpan(text string) {
	var e *entity
	if name := text; w.resolve != nil && !w.inLink && !strings.Contains(name, " ") {
		if before, operator, ok := strings.Cut(name, "("); ok && strings.HasSuffix(operator, ")") {
			name = before + operator[:len(operator)-1]
		}
		e = w.resolve(name)
	}
	if e != nil {
		w.f(`<a href="%s"><code>%s</code></a>`, w.to(e.address()), text)
	} else {
		w.f(`<code>%s</code>`, text)
	}
}

// outside writes a link to the web or to a mailbox. Of any other, only the label remains.
func (w proseWriter) outside(destination string, n ast.Node) {
	u, err := url.Parse(destination)
	linked := err == nil && !w.inLink && (u.Scheme == "mailto" || (u.Scheme == "http" || u.Scheme == "https") && u.Host != "")
	if linked {
		w.inLink = true
		w.f(`<a href="%s" rel="noreferrer nofollow">`, u.String())
	}
	if n.FirstChild() != nil {
		w.children(n)
	} else if label := wordsOf(n, w.source); label != "" {
		w.text(label)
	} else {
		w.text(destination)
	}
	if linked {
		w.raw(`</a>`)
	}
}

// table writes a paragraph as a table, if it is one: rows of cells between bars, the second of them dashes.
func (w proseWriter) table(n *ast.Paragraph) bool {
	var rows [][]string
	for _, line := range n.Source() {
		rows = append(rows, cells(line.Str(w.source)))
	}
	notRule := func(cell string) bool { return !strings.Contains(cell, "-") || strings.Trim(cell, "-:") != "" }
	if len(rows) < 2 || len(rows[0]) != len(rows[1]) || slices.ContainsFunc(rows[1], notRule) || !strings.Contains(n.Source()[1].Str(w.source), "|") {
		return false
	}
	w.raw(`<table>`)
	for i, row := range slices.Concat(rows[:1], rows[2:]) {
		tag := [...]markup{"th", "td"}[min(i, 1)]
		w.raw(`<tr>`)
		for column, cell := range row {
			var alignment markup
			if rule := rows[1][min(column, len(rows[1])-1)]; strings.HasSuffix(rule, ":") && rule[0] == ':' {
				alignment = ` class="centre"`
			} else if strings.HasSuffix(rule, ":") {
				alignment = ` class="right"`
			}
			w.raw("<" + tag + alignment + ">")
			w.line(cell)
			w.raw("</" + tag + ">")
		}
		w.raw(`</tr>`)
	}
	w.raw(`</table>`)
	return true
}

// cells splits a row at each bar that has no backslash before it.
func cells(row string) []string {
	const bar = "\n" // which no row holds
	row = strings.ReplaceAll(strings.TrimSpace(row), `\|`, bar)
	list := strings.Split(strings.TrimSuffix(strings.TrimPrefix(row, "|"), "|"), "|")
	for i, cell := range list {
		list[i] = strings.TrimSpace(strings.ReplaceAll(cell, bar, "|"))
	}
	return list
}
