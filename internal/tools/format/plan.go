package format

import "delc/internal/diag"

// style says when a gap becomes a line break. A comment can force one in any gap.
type style uint8

const (
	fixed    style = iota // never
	always                // always, and so its groups cannot fit on a line
	together              // if its group does not fit on the line
	fill                  // if the part after it does not fit, or the part before it took several lines
	hang                  // if the part after it does not fit
)

// A gap is the space before a token.
type gap struct {
	style  style
	tight  bool // no space, if it is not a break
	blank  bool // an empty line in the source is kept
	closer bool // the token closes a block, so comments before it are indented as the block's contents
	indent int8 // from the indentation of the line on which the group starts
	group  int32
	last   int32 // fill and hang: the last token of the part after the gap
	head   head  // of that part
}

// A head is the token at which a part opens a block, or 0. A part that needs several lines anyway
// stays on the current line if it fits as far as its head.
type head int32

// A group is a run of tokens whose gaps are decided together.
type group struct{ first, last int32 }

// A plan assigns a gap to each token in turn.
type plan struct {
	text    string
	tokens  []diag.Span
	gaps    []gap // one more than tokens: the last is the end of the file
	groups  []group
	next    int32 // the token to be taken next
	current int32 // the innermost open group
}

func newPlan(text string, tokens []diag.Span) *plan {
	return &plan{text: text, tokens: tokens, gaps: make([]gap, len(tokens)+1), groups: []group{{0, int32(len(tokens))}}}
}

// take passes over n tokens.
func (p *plan) take(n int) {
	for range n {
		p.next++
		p.gaps[p.next] = gap{indent: 4, group: p.current}
	}
}

// peek returns the text of the next token.
func (p *plan) peek() string {
	if int(p.next) == len(p.tokens) {
		return ""
	}
	return p.text[p.tokens[p.next].Start:p.tokens[p.next].End]
}

func (p *plan) takeIf(word string) {
	if p.peek() == word {
		p.take(1)
	}
}

// tight allows no space before the next token.
func (p *plan) tight() { p.gaps[p.next].tight = true }

// attach takes a token with no space before it.
func (p *plan) attach() {
	p.tight()
	p.take(1)
}

// word takes the tokens up to offset end, with no space between them.
func (p *plan) word(end int32) {
	p.take(1)
	p.attachUpTo(end)
}

func (p *plan) attachUpTo(end int32) {
	for p.tokens[p.next-1].End < end {
		p.attach()
	}
}

// open starts a group at the next token, and returns the group around it, for shut.
func (p *plan) open() (outer int32) {
	outer, p.current = p.current, int32(len(p.groups))
	p.groups = append(p.groups, group{first: p.next})
	return outer
}

func (p *plan) shut(outer int32) {
	p.groups[p.current].last = p.next - 1
	p.current = outer
	p.gaps[p.next].group = outer
}

// split lets the current group break before the next token.
func (p *plan) split(s style, indent int8) *gap {
	p.gaps[p.next] = gap{style: s, indent: indent, group: p.current}
	return &p.gaps[p.next]
}

// end closes the part after g, which is a fill or a hang.
func (p *plan) end(g *gap, h head) head {
	g.last, g.head = p.next-1, h
	return h
}
