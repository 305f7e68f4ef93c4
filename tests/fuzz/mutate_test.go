package fuzz

import (
	"math/rand/v2"
	"strings"

	"delc/internal/diag"
	"delc/internal/syntax"
)

// In a template, $ is the text replaced, @ a subterm of the same declaration, % a name
// from that declaration, and & a name from the whole program.
var (
	replacements = []string{
		"_", "_", "_", "_", "?", "undef", "%", "%", "%", "%", "&", "&", "@", "@", "@", "0", "1", "2", "refl", "Nat", "(Set)", "(Set 1)",
		"Level", "(Set _)", "(Set %)", "(lsuc _)", "(lmax % _)", "18446744073709551616", "[]", "[$]", "[$; 2]", "($, @)", "(-$)", "1.5", `"a"`,
		"(suc $)", "(@ $)", "($ @)", "($ _)", "(_ $)", "($ {_})", "($ {@})", "($ {% := @})", "$.%", "$.&", "($ = @)", "($ = _)", "(@ -> $)",
		"(elim % {})", "(elim $ {})", "(record { & := $ })", "(\\%. $)", "(\\{%}. $)", "(\\(% : _). $)", "((% : _) -> $)", "({%} -> $)",
		"({l : Level} -> $)", "(fix % %. $)", "(% _)", "(& _ _)",
	}
	// Most wrappers keep the meaning, so that the mutant reaches the kernel.
	wrappers = []string{
		"($ : _)", "($ : @)", "((\\z. z) $)", "((\\(z : _). z) $)", "((\\z. $) %)", "((\\(% : _). $) %)", "((\\{z : Nat}. $) {0})",
		"(let z := $ in z)", "(let z : _ := $ in z)", "(let z := @ in $)", "(let % := % in $)", "(let z (y : Nat) := $ in z 0)",
		"(let z (y : _) : _ := $ in z %)", "(let z {l : Level} {Z : Set l} (y : Z) : Z := y in z $)", "(let (z, y) := % in $)",
		"(let rec z (y : Nat) : _ := elim y { 0 := $ ; suc y' := z y' } in z 1)", "(let rec z (y : Nat) : Nat := z y in $)",
		"((fix z y. elim y { 0 := $ ; suc y' := z y' } : Nat -> _) %)",
		"(elim 0 { _ := $ })", "(elim $ { z := z })", "(elim % { z := $ })", "(elim @ { _ := $ })", "(elim %, % { _, _ := $ })",
		"(elim % { 0 := $ ; suc z := $ })", "(elim % { 0 := $ ; _ := $ })", "(elim @ { 0 := $ ; suc % := $ })", "(elim % { refl := $ })", "(elim @ { refl := $ })",
		"(elim % { & := $ ; _ := $ })", "(elim % { & _ := $ ; & _ _ := $ })", "(elim % { [] := $ ; _ :: _ := $ })", "(elim % { (_, _) := $ })",
		"(elim % with z { _ := $ })", "(elim @ with z { y := $ })", "(elim % with z { 0 := $ ; suc y := $ })", "(elim @ with _ { 0 := $ ; _ := $ })",
		"(elim % with z { refl := $ })", "(elim (refl : % = _) { refl := $ })", "(elim (undef : % = @) { refl := $ })", "(elim (_ : Nat) { 0 := $ ; _ := $ })",
		"((elim % { 0 := \\z. z ; _ := \\z. z }) $)", "(if % then $ else $)", "(if @ then $ else _)",
		"(rewrite % in $)", "(rewrite @ in $)", "(rewrite (refl : % = _) in $)", "(rewrite (refl : @ = _) in $)", "(rewrite (undef : % = %) in $)",
		"(rewrite (undef : @ = @) in $)", "(calc _ { = _ by $ })", "(calc _ { = _ by refl ; = _ by $ })", "(calc @ { = @ by $ })",
	}
	patternTemplates = []string{"_", "_", "%", "%", "&", "0", "1", "(suc $)", "(& $)", "($ _)", "($ {%})", "($ {_})", "($ {% := 0})", "($, _)", "[]", "[$]", "refl", "@"}
	binderTemplates  = []string{"$ $", "$ (z : _)", "{z} $", "$ {z : @}", "$ (% : @)", "$ (z : % = %)", "$ {z : % = @}", "{l : Level} $", "$ (% : Level)", "%"}
	tokenTemplates   = []string{"", "$ $", "%", "&", "_", "rec", "$ rec", "theorem", "let", "private $", "with z $", "=", "->", ",", "{$}", "($)"}
)

type mutator struct {
	rng           *rand.Rand
	before, after string
	parent, text  string // the declaration, before and after the edits
	outline       *outline
	globals       []string
}

func pick[T any](rng *rand.Rand, xs []T) (x T) {
	if len(xs) > 0 {
		x = xs[rng.IntN(len(xs))]
	}
	return x
}

func splice(text string, at diag.Span, with string) string {
	return text[:at.Start] + with + text[at.End:]
}

// newMutator edits one declaration in an excerpt of p.
func newMutator(rng *rand.Rand, p *program) *mutator {
	m := &mutator{rng: rng}
	m.before, m.parent, m.after = p.excerpt(rng, rng.IntN(len(p.decls)))
	m.globals = append(outlineOf(m.before).names, "zero", "suc", "refl")
	return m
}

// next returns the excerpt with a few edits.
func (m *mutator) next() string {
	m.text = m.parent
	for edits := 1 + m.rng.IntN(2)*m.rng.IntN(3); edits > 0; edits-- {
		m.outline = outlineOf(m.text)
		m.text = m.edit()
	}
	return m.before + m.text + m.after
}

// keep has later mutants start from the last one. Piling up edits that check gives odd but valid programs.
func (m *mutator) keep() { m.parent = m.text }

func (m *mutator) place(xs []syntax.Expr) diag.Span {
	if len(xs) == 0 {
		return diag.Span{}
	}
	return pick(m.rng, xs).Span()
}

// atom returns the text at s, in brackets if it needs them.
func (m *mutator) atom(s diag.Span) string {
	if text := cut(m.text, s); syntax.IsName(text) {
		return text
	}
	return "(" + cut(m.text, s) + ")"
}

func (m *mutator) fill(at diag.Span, old string, templates []string) string {
	var b strings.Builder
	for _, c := range pick(m.rng, templates) {
		switch c {
		case '$':
			b.WriteString(old)
		case '@':
			b.WriteString(m.atom(m.place(m.outline.terms)))
		case '%':
			b.WriteString(m.local())
		case '&':
			b.WriteString(pick(m.rng, m.globals))
		default:
			b.WriteRune(c)
		}
	}
	return splice(m.text, at, b.String())
}

// local picks a name of the declaration, most often a bound one.
func (m *mutator) local() string {
	if b := pick(m.rng, m.outline.binders); len(b.Names) > 0 && m.rng.IntN(3) > 0 {
		return pick(m.rng, b.Names).Name
	}
	return pick(m.rng, m.outline.names)
}

func (m *mutator) edit() string {
	o := m.outline
	at := m.place(o.terms)
	switch n := m.rng.IntN(100); {
	case n < 22:
		return m.fill(at, m.atom(at), replacements)
	case n < 30:
		return splice(m.text, at, "_")
	case n < 35:
		return m.swap(at, m.place(o.terms))
	case n < 43:
		return splice(m.text, pick(m.rng, o.optional), "")
	case n < 49 && len(o.patterns) > 0:
		at = m.place(o.patterns)
		return m.fill(at, m.atom(at), patternTemplates)
	case n < 52 && len(o.branches) > 0:
		at = pick(m.rng, o.branches)
		return m.fill(at, cut(m.text, at), []string{"$ ; $", "_ := @ ; $", "$ ; _ := @", "$ ; % := ?", "$ ; _, _ := undef"})
	case n < 56 && len(o.binders) > 0:
		at = pick(m.rng, o.binders).Span()
		return m.fill(at, cut(m.text, at), binderTemplates)
	case n < 60 && len(o.binders) > 0:
		b := pick(m.rng, o.binders)
		inside := strings.TrimSpace(cut(m.text, b.Span()))
		if inside[0] == '(' || inside[0] == '{' {
			inside = inside[1 : len(inside)-1]
		}
		if b.Implicit {
			return splice(m.text, b.Span(), "("+inside+")")
		}
		return splice(m.text, b.Span(), "{"+inside+"}")
	case n < 62:
		return m.fill(pick(m.rng, o.decls), m.text, []string{"mutual { $ }", "$\n$", "mutual { $\nlet rec z (y : Nat) : Nat := @ }", "mutual { $\ndata Z : Set { z : @ -> Z } }"})
	case n < 66:
		at = pick(m.rng, syntax.Tokens(m.text))
		return m.fill(at, cut(m.text, at), tokenTemplates)
	}
	return m.fill(at, m.atom(at), wrappers)
}

// swap exchanges two terms; if one holds the other, the inner one takes its place.
func (m *mutator) swap(a, b diag.Span) string {
	if a.Start > b.Start || a.Start == b.Start && a.End < b.End {
		a, b = b, a
	}
	if b.Start < a.End {
		return splice(m.text, a, m.atom(b))
	}
	return splice(splice(m.text, b, m.atom(a)), a, m.atom(b))
}

// shrink returns the shortest text that it can find for which fails still holds.
func shrink(text string, fails func(string) bool) string {
	for progress := true; progress; {
		progress = false
		candidates := smaller(text)
		for i := 0; i < len(candidates); i++ {
			if c := candidates[i]; len(c) < len(text) && fails(c) {
				text, progress = c, true
				candidates = smaller(text)
				i--
			}
		}
	}
	return text
}

func smaller(text string) (candidates []string) {
	o := outlineOf(text)
	for _, s := range append(o.decls, o.optional...) {
		candidates = append(candidates, splice(text, s, ""))
	}
	for _, x := range o.terms {
		candidates = append(candidates, splice(text, x.Span(), "0"), splice(text, x.Span(), "Nat"))
		syntax.Inspect(x, func(part syntax.Expr) bool {
			if part != x {
				candidates = append(candidates, splice(text, x.Span(), cut(text, part.Span())))
			}
			return part == x
		})
	}
	return append(candidates, strings.TrimLeft(strings.ReplaceAll(text, "\n\n", "\n"), "\n"))
}
