package doc

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"delc/internal/diag"
	"delc/internal/tools/doc/layers"
)

// A picture has at most mostBoxes boxes. Modules that have no names to be grouped by are cut
// into runs of about runLength.
const (
	mostBoxes = 72
	runLength = 40
)

// box is a module in a picture, or a group of them that has a picture of its own.
type box struct {
	modules []*module
	name    string
	address string
}

func single(m *module) *box { return &box{modules: []*module{m}, name: m.Name, address: m.page} }

// depth orders boxes so that imports mostly come first; for single modules, always.
func (b *box) depth() (mean float64) {
	for _, m := range b.modules {
		mean += float64(m.depth)
	}
	return mean / float64(len(b.modules))
}

func byDepth(a, b *box) int { return cmp.Compare(a.depth(), b.depth()) }

// partition divides modules among the boxes of one picture. No box has them all, unless there is only one.
func partition(list []*module) (boxes []*box) {
	if len(list) <= mostBoxes {
		for _, m := range list {
			boxes = append(boxes, single(m))
		}
		return boxes
	}
	groups := byPrefix(list)
	if own := groups[0].modules; own[0].Own && !groups[1].modules[0].Own { // the checked package matters most
		if opened := append(partition(own), groups[1:]...); len(opened) <= mostBoxes {
			return opened
		}
	}
	if len(groups) <= mostBoxes {
		return groups
	}
	slices.SortStableFunc(groups, byDepth)
	size := max(2, (len(groups)+runLength-1)/runLength, runLength*len(groups)/len(list))
	for run := range slices.Chunk(groups, size) {
		joined := &box{name: run[0].name + " … " + run[len(run)-1].name}
		for _, g := range run {
			joined.modules = append(joined.modules, g.modules...)
		}
		if len(run) == 1 {
			joined = run[0]
		}
		boxes = append(boxes, joined)
	}
	return boxes
}

// byPrefix groups two modules or more by their packages, or else by the shortest start of their names that differs.
func byPrefix(list []*module) (groups []*box) {
	slices.SortFunc(list, byNumber)
	for parts := 0; len(groups) < 2; parts++ {
		type key struct {
			pkg    *pkg
			prefix string
		}
		found := map[key]*box{}
		groups = nil
		for _, m := range list {
			name := strings.Split(m.ID.Name, ".")
			k := key{m.pkg, strings.Join(name[:min(parts, len(name))], ".")}
			if found[k] == nil {
				found[k] = &box{name: cmp.Or(k.prefix, m.pkg.name)}
				groups = append(groups, found[k])
			}
			found[k].modules = append(found[k].modules, m)
		}
	}
	for i, g := range groups {
		if len(g.modules) == 1 {
			groups[i] = single(g.modules[0])
		}
	}
	return groups
}

// arrows returns the imports among boxes, less those that follow from others. Groups may import
// each other, so the arrows that go against the order of the boxes are thinned out separately.
func arrows(boxes []*box) (list []layers.Arrow) {
	position := map[*module]int{}
	for i, b := range boxes {
		for _, m := range b.modules {
			position[m] = i
		}
	}
	direct := map[layers.Arrow]bool{}
	for m, from := range position {
		for _, imported := range m.imports {
			if to, ok := position[imported]; ok {
				direct[layers.Arrow{From: from, To: to}] = true
			}
		}
	}
	for _, against := range []bool{false, true} {
		reach := make([]big.Int, len(boxes))
		for late := range boxes {
			for early := late - 1; early >= 0; early-- {
				a := layers.Arrow{From: late, To: early}
				if against {
					a = layers.Arrow{From: early, To: late}
				}
				if r := &reach[late]; direct[a] && r.Bit(early) == 0 {
					r.Or(r, &reach[early]).SetBit(r, early, 1)
					list = append(list, a)
				}
			}
		}
	}
	return list
}

// graphPages draws all the modules, and then each group that a picture has as one box.
func (s *site) graphPages() {
	type picture struct {
		*box
		parent *box
	}
	names := fileNames{}
	todo := []picture{{box: &box{slices.Clone(s.modules), "Import graph", graphPath}}}
	for ; len(todo) > 0; todo = todo[1:] {
		whole := todo[0]
		boxes := partition(whole.modules)
		slices.SortStableFunc(boxes, byDepth)
		for _, b := range boxes {
			if len(b.modules) > 1 {
				b.address = "graph/" + names.next(strings.ReplaceAll(b.name, " … ", "--")) + ".html"
				todo = append(todo, picture{b, whole.box})
			}
		}
		p := s.begin(whole.address, whole.name, nil)
		if whole.parent != nil {
			p.f(`<p class="crumbs"><a href="%s">%s</a> /</p>`, p.to(whole.parent.address), whole.parent.name)
		}
		p.f(`<h1>%s <small>%s</small></h1>`, whole.name, count(len(whole.modules), "module", "modules"))
		p.raw(`<p class="lead">An arrow leads from a module to one that it imports. Imports that follow from others are left out.`)
		if len(boxes) < len(whole.modules) {
			p.raw(` A stack stands for several modules, and leads to a picture of them.`)
		}
		p.f(`</p><ul class="legend"><li class="own">%s</li>`, s.title())
		if len(s.packages) > 1 {
			p.raw(`<li>other packages</li>`)
		}
		for _, word := range marksOf(whole.modules).words() {
			p.f(`<li class="%[1]s">something in it rests on an %[1]s</li>`, word)
		}
		p.raw(`</ul>`)
		p.draw(boxes)
		p.end(nil)
	}
}

// label returns the two lines in a box; the second is the one that stands out.
func (b *box) label() (small, large string) {
	const longest = 28
	if len(b.modules) > 1 {
		small, large = count(len(b.modules), "module", "modules"), b.name
	} else {
		cut := strings.LastIndexAny(b.name, "./")
		small, large = b.name[:max(cut, 0)], b.name[cut+1:]
	}
	shorten := func(text string) string {
		if r := []rune(text); len(r) > longest {
			return string(r[:longest/2]) + "…" + string(r[len(r)-longest/2+1:])
		}
		return text
	}
	return shorten(small), shorten(large)
}

const legibleOnPhone = 560 // pixels; a wider picture scrolls, and does not shrink to fit

// boxWidth relies on the font being a monospaced one, of the sizes in style.css.
func boxWidth(small, large string) int {
	return max(diag.Width(small)*61, diag.Width(large)*79, 300)/10 + 20
}

func (p *page) draw(boxes []*box) {
	widths := make([]int, len(boxes))
	for i, b := range boxes {
		widths[i] = boxWidth(b.label())
	}
	list := arrows(boxes)
	l := layers.LayOut(widths, list)
	class := "graph"
	if l.Width > legibleOnPhone {
		class += " wide"
	}
	p.f(`<div class="%[3]s" tabindex="0"><svg width="%[1]d" height="%[2]d" viewBox="0 0 %[1]d %[2]d" role="group" aria-label="Imports">`, l.Width, l.Height, class)
	for i, a := range list {
		p.f(`<path class="edge" data-from="%d" data-to="%d" d="%s"/>`+"\n", a.From, a.To, curve(l.Routes[i]))
	}
	for i, b := range boxes {
		at, left, top := l.Centres[i], l.Centres[i].X-widths[i]/2, l.Centres[i].Y-layers.BoxHeight/2
		class := "box"
		if slices.ContainsFunc(b.modules, func(m *module) bool { return m.Own }) {
			class += " own"
		}
		p.f(`<a class="%s" data-box="%d" href="%s"><title>%s</title>`, class, i, p.to(b.address), b.name)
		const rectangle = `<rect x="%d" y="%d" width="%d" height="%d" rx="7"/>`
		if len(b.modules) > 1 {
			p.f(rectangle, left+4, top+4, widths[i], layers.BoxHeight)
		}
		p.f(rectangle, left, top, widths[i], layers.BoxHeight)
		small, large := b.label()
		if small != "" {
			p.f(`<text class="small" x="%d" y="%d">%s</text>`, at.X, at.Y-5, small)
			at.Y += 7
		}
		p.f(`<text x="%d" y="%d">%s</text>`, at.X, at.Y+4, large)
		if words := marksOf(b.modules).words(); words != nil {
			p.f(`<circle class="%s" cx="%d" cy="%d" r="5"/>`, words[len(words)-1], left+widths[i]-2, top+2)
		}
		p.raw("</a>\n")
	}
	p.raw("</svg></div>\n")
}

// curve returns the path through some points, which is vertical at each, with an arrowhead at the last.
func curve(points []layers.Point) string {
	var b strings.Builder
	fmt.Fprintf(&b, "M%d %d", points[0].X, points[0].Y)
	for i, to := range points[1:] {
		from := points[i]
		fmt.Fprintf(&b, "C%d %d %d %[2]d %[3]d %d", from.X, (from.Y+to.Y)/2, to.X, to.Y)
	}
	down := cmp.Compare(points[len(points)-1].Y, points[0].Y)
	fmt.Fprintf(&b, "v%dm-3 %dl3 %dl3 %[2]d", layers.Arrowhead*down, -5*down, 5*down)
	return b.String()
}
