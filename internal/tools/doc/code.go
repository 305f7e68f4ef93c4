package doc

import (
	"strings"

	"delc/internal/diag"
	"delc/internal/syntax"
)

// listing writes a part of some code, as one element for each line.
type listing struct {
	skip diag.Span // what is left out of part
	*page
	code
	part diag.Span
	// whole is set for a module's source, whose lines have numbers and whose names lead to the source.
	whole bool
	// indent is how much to take from the start of each line but the first.
	indent int

	line  int
	marks map[int]*entity // by line, the declarations there that rest on something
}

func (l *listing) write() {
	l.openLine()
	at := l.part.Start
	list := l.in(l.part)
	for i := range list {
		t := &list[i]
		if at == l.skip.Start && l.skip.End > at {
			at = l.skip.End
		}
		if t.Start < at { // a part of a module's name, or of what is skipped
			continue
		}
		l.pieces(at, t.Start, nil)
		at = min(t.End, l.part.End)
		l.pieces(t.Start, at, t)
	}
	l.pieces(at, l.part.End, nil)
	l.closeLine()
}

func (l *listing) openLine() {
	if l.line++; l.whole {
		l.f(`<span class="l" id="L%[1]d"><a class="no" href="#L%[1]d" tabindex="-1" data-n="%[1]d"></a>`, l.line)
	} else {
		l.raw(`<span class="l">`)
	}
}

func (l *listing) closeLine() {
	if e := l.marks[l.line]; e != nil {
		l.badges(e)
	}
	l.raw("\n</span>")
}

// pieces writes a token, or the space between two if t is nil. Either may run over several lines.
func (l *listing) pieces(start, end int32, t *token) {
	text := l.code.text[start:end]
	if !strings.ContainsAny(text, "\r\n") {
		l.piece(text, t)
		return
	}
	for i, piece := range splitLines(text) {
		if i > 0 {
			l.closeLine()
			l.openLine()
			piece = piece[min(l.indent, len(piece)-len(strings.TrimLeft(piece, " \t"))):]
		}
		l.piece(piece, t)
	}
}

func (l *listing) piece(text string, t *token) {
	switch {
	case t == nil || t.class == "" || text == "":
		l.page.text(text)
	case t.entity != nil:
		class, address := t.class, t.entity.address()
		if l.whole && !t.declares {
			address = t.entity.sourceAddress()
		}
		if t.declares {
			class += " d"
		} else if words := t.entity.top().marks.words(); words != nil && class != classVariable {
			class += " on " + words[len(words)-1]
		}
		l.link(class, address, text)
	case t.module != nil && l.whole && t.module != l.site.builtin:
		l.link(t.class, t.module.source, text)
	case t.module != nil:
		l.link(t.class, t.module.page, text)
	case t.binder != nil && !l.whole && t.binder.shared: // this page does not declare it
		l.link(t.class, l.module.lineAddress(t.binder.Start), text)
	case t.binder == t && t.used:
		l.f(`<a class="v" id="v-%[1]d" href="#v-%[1]d">%s</a>`, int(t.Start), text)
	case t.binder != nil && t.binder != t:
		l.f(`<a class="v" href="#v-%d">%s</a>`, int(t.binder.Start), text)
	default:
		l.span(t.class, text)
	}
}

// link and span do without f, since most of a site is written by them.
func (p *page) link(class, address, text string) {
	p.raw(`<a class="`)
	p.text(class)
	p.raw(`" href="`)
	p.text(p.to(address))
	p.raw(`">`)
	p.text(text)
	p.raw(`</a>`)
}

func (p *page) span(class, text string) {
	p.raw(`<span class="`)
	p.text(class)
	p.raw(`">`)
	p.text(text)
	p.raw(`</span>`)
}

// excerpt writes a part of a module's code as it stands, less skip and the indentation of its first line.
func (p *page) excerpt(c code, part, skip diag.Span) {
	_, column := p.module.Source.Position(part.Start)
	before := c.text[max(0, int(part.Start)-column+1):part.Start]
	l := listing{page: p, code: c, part: part, skip: skip, indent: len(before) - len(strings.TrimLeft(before, " \t"))}
	l.write()
}

// resolver says what a name means in text that the checker has not seen, or returns nil.
type resolver func(name string) *entity

// snippet writes code that is in no module.
func (p *page) snippet(text string, resolve resolver) {
	file, _ := syntax.Parse(text)
	c := lex(text, file.Comments)
	for i := range c.tokens {
		if t := &c.tokens[i]; t.class == "" && resolve != nil {
			t.refer(resolve(c.word(t)))
		}
	}
	l := listing{page: p, code: c, part: diag.Span{End: int32(len(text))}}
	l.write()
}

func (m *module) sourceLabel() string {
	if m.chapter != nil {
		return "Chapter"
	}
	return "Source"
}

func (s *site) sourcePage(m *module, c code) {
	p := s.begin(m.source, m.ID.Name+" ("+strings.ToLower(m.sourceLabel())+")", m)
	p.moduleHeading()
	p.problems(m.errors)
	l := listing{page: p, code: c, whole: true, marks: map[int]*entity{}}
	l.part.End = int32(len(strings.TrimSuffix(strings.TrimSuffix(c.text, "\n"), "\r")))
	for _, e := range m.entities {
		if line, _ := m.Source.Position(e.name.Start); e.marks != 0 {
			l.marks[line] = e
		}
	}
	if m.chapter != nil {
		p.chapterBody(l)
		return
	}
	p.raw(`<pre class="source" tabindex="0"><code>`)
	l.write()
	// An error may lie at the very end, on the line after the last.
	if last := len(m.errors) - 1; last >= 0 && m.errors[last].Span.Start > l.part.End {
		l.openLine()
		l.closeLine()
	}
	p.raw("</code></pre>\n")
	p.end(nil)
}
