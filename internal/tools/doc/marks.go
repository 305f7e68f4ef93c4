package doc

import (
	"slices"
	"sort"
	"strings"

	"delc/internal/diag"
	"delc/modules"
	"delc/modules/evidence"
)

// mark is a set of things that a declaration takes on trust.
type mark uint8

const (
	onAxiom mark = 1 << iota
	onUndef
	onError
)

// markWords are the kinds of evidence.Assumption, in the order of the marks. They are style classes too.
var markWords = [...]string{"axiom", "undef", "error"}

func (m mark) words() (words []string) {
	for i, word := range markWords {
		if m&(1<<i) != 0 {
			words = append(words, word)
		}
	}
	return words
}

func marksOf(list []*module) (all mark) {
	for _, m := range list {
		all |= m.marks
	}
	return all
}

// reason says that a declaration rests on an assumption.
type reason struct {
	mark    mark
	on      *entity
	through []*entity // the start of a shortest chain between the two
	more    bool      // the chain is longer than that
}

const longestChain = 6

// markAll marks the declarations. No mark promises a proof, so whatever the check
// says nothing about counts as an error.
func (s *site) markAll(r *modules.Result) {
	qualified := map[string]*entity{}
	for _, m := range s.modules {
		for name, e := range m.byName {
			qualified[m.Name+"."+name] = e
		}
	}
	audited := map[*entity]bool{}
	for _, a := range evidence.Audit(r, func(*modules.Module) bool { return true }) {
		e := s.byID[a.Module.ID].byName[a.Name]
		if e == nil {
			continue
		}
		audited[e] = true
		for _, assumption := range a.Assumptions {
			why := reason{mark: 1 << slices.Index(markWords[:], assumption.Kind), on: qualified[assumption.Name]}
			for _, name := range assumption.Path[1:max(1, len(assumption.Path)-1)] {
				if why.more = len(why.through) == longestChain; why.more {
					break
				} else if step := qualified[name]; step != nil {
					why.through = append(why.through, step)
				}
			}
			e.restOn(why)
		}
	}
	for _, m := range s.modules {
		for _, e := range m.entities {
			if (!audited[e] || len(e.errors()) > 0) && !e.is(onError) {
				e.restOn(reason{mark: onError, on: e})
			}
			m.marks |= e.marks
		}
		if len(m.errors) > 0 {
			m.marks |= onError
		}
	}
}

func (e *entity) restOn(why reason) {
	if e.marks |= why.mark; why.on != nil {
		e.rests = append(e.rests, why)
	}
}

// is reports whether e itself is the axiom, holds the undef, or has failed.
func (e *entity) is(m mark) bool {
	return slices.ContainsFunc(e.rests, func(why reason) bool { return why.mark == m && why.on == e })
}

func (e *entity) errors() []diag.Diagnostic {
	return within(e.module.errors, e.decl.Span(), func(d diag.Diagnostic) int32 { return d.Span.Start })
}

// within returns the items of a sorted list that start in a span.
func within[T any](list []T, s diag.Span, start func(T) int32) []T {
	from := func(offset int32) int {
		return sort.Search(len(list), func(i int) bool { return start(list[i]) >= offset })
	}
	return list[from(s.Start):from(max(s.Start, s.End))]
}

// badges writes a label for each of e's marks.
func (p *page) badges(e *entity) {
	itself := [...]string{"axiom", "has undef", "does not check"}
	for i, word := range markWords {
		if e.is(1 << i) {
			p.f(`<span class="badge %s">%s</span>`, word, itself[i])
		} else if e.marks&(1<<i) != 0 {
			p.f(`<span class="badge %s">rests on %s</span>`, word, word)
		}
	}
}

// dot writes the small form of a mark.
func (p *page) dot(m mark) {
	if words := m.words(); words != nil {
		p.f(`<span class="dot %s" role="img" title="Rests on: %s"></span>`, words[len(words)-1], strings.Join(words, ", "))
	}
}

// reasons lists what e rests on, other than itself.
func (p *page) reasons(e *entity) {
	const most = 12
	list := slices.DeleteFunc(slices.Clone(e.rests), func(why reason) bool { return why.on == e })
	if len(list) == 0 {
		return
	}
	p.raw(`<ul class="rests">`)
	for _, why := range list[:min(len(list), most)] {
		p.f(`<li class="%s">Rests on %s `, why.mark.words()[0], map[mark]string{onAxiom: "the axiom", onUndef: "an undef in", onError: "an error in"}[why.mark])
		p.qualifiedLink(why.on)
		for i, step := range why.through {
			p.raw([...]markup{", through ", " → "}[min(i, 1)])
			p.qualifiedLink(step)
		}
		if why.more {
			p.raw(" → …")
		}
		p.raw(`</li>`)
	}
	if len(list) > most {
		p.f(`<li>and on %d more: see <a href="%s">all assumptions</a></li>`, len(list)-most, p.to(assumptionsPath))
	}
	p.raw(`</ul>`)
}

const (
	oneAssuming  = "declaration rests on an axiom or undef"
	manyAssuming = "declarations rest on an axiom or undef"
)

// assuming counts the declarations that the page of assumptions lists under some axiom or undef.
func (s *site) assuming() (n int) {
	for _, m := range s.modules {
		for _, e := range m.entities {
			if slices.ContainsFunc(e.rests, func(why reason) bool { return why.on != e && why.mark != onError }) {
				n++
			}
		}
	}
	return n
}

func (s *site) assumptionsPage() {
	const most = 300
	type assumption struct {
		on   *entity
		mark mark
	}
	users := map[assumption][]*entity{}
	var found [len(markWords)][]assumption
	for _, m := range s.modules {
		for _, e := range m.entities {
			for _, why := range e.rests {
				a := assumption{why.on, why.mark}
				if i := slices.Index(markWords[:], why.mark.words()[0]); why.on == e {
					found[i] = append(found[i], a)
				} else {
					users[a] = append(users[a], e)
				}
			}
		}
	}
	p := s.begin(assumptionsPath, "Assumptions", nil)
	p.f(`<h1>Assumptions</h1><p class="lead">All that these modules take on trust, whether it is allowed or not, `+
		`and what rests on it. A declaration without a mark is proved outright. In all, %s.</p>`, count(s.assuming(), oneAssuming, manyAssuming))
	if !slices.ContainsFunc(found[:], func(list []assumption) bool { return list != nil }) {
		p.raw(`<p class="notice">There is no axiom and no undef.</p>`)
	}
	for i, list := range found {
		if list != nil {
			p.f(`<h2>%s</h2>`, [...]string{"Axioms", "Declarations with an undef", "Declarations that do not check"}[i])
		}
		for _, a := range list {
			p.f(`<section class="decl %s"><div class="head"><pre>`, markWords[i])
			p.qualifiedLink(a.on)
			p.raw(`</pre></div>`)
			p.prose(a.on.doc, nil)
			p.f(`<p class="quiet">%s on it.</p><ul class="chips">`, count(len(users[a]), "declaration rests", "declarations rest"))
			for _, e := range users[a][:min(len(users[a]), most)] {
				p.raw(`<li>`)
				p.qualifiedLink(e)
				p.raw(`</li>`)
			}
			if more := len(users[a]) - most; more > 0 {
				p.f(`<li>and %d more</li>`, more)
			}
			p.raw("</ul></section>\n")
		}
	}
	p.end(nil)
}
