package doc

import (
	"bytes"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"delc/internal/pretty"
	"delc/internal/version"
)

// The pages that every site has.
const (
	overviewPath    = "index.html"
	graphPath       = "graph.html"
	assumptionsPath = "assumptions.html"
)

// policy lets a page load the site's own script, style and icon, and nothing else.
// Browsers differ on whether 'self' covers the files beside a page that is opened from disk.
const policy = "default-src 'none'; script-src 'self' file:; style-src 'self' file:; img-src 'self' file:; base-uri 'none'; form-action 'none'"

// markup is HTML. Only constants become markup, so nothing from a source file can be any.
type markup string

// page is a file of the site that is being written.
type page struct {
	site   *site
	path   string
	root   string  // the way from its folder to the site's
	module *module // that it is about, if any
	out    bytes.Buffer
}

func (p *page) raw(html markup) { p.out.WriteString(string(html)) }

// f writes markup, with its arguments as text. They may stand in an element or a quoted attribute.
func (p *page) f(format markup, args ...any) {
	for i, arg := range args {
		if _, number := arg.(int); !number {
			args[i] = escape(arg.(string))
		}
	}
	fmt.Fprintf(&p.out, string(format), args...)
}

func (p *page) text(s string) { p.out.WriteString(escape(s)) }

// escape makes text of s. What would reorder or hide its neighbours is spelt out.
func escape(s string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' || r == '<' || r == '>' || r == '&' || r == '"' }) {
		return s
	}
	var b strings.Builder
	for _, r := range s {
		switch {
		case r == '<':
			b.WriteString("&lt;")
		case r == '>':
			b.WriteString("&gt;")
		case r == '&':
			b.WriteString("&amp;")
		case r == '"':
			b.WriteString("&quot;")
		case unicode.IsControl(r) && r != '\n' && r != '\t' && r != '\f', r >= utf8.RuneSelf && unicode.Is(unicode.Bidi_Control, r):
			fmt.Fprintf(&b, "&lt;%U&gt;", r)
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}

// to returns an address within the site, as p has to write it.
func (p *page) to(address string) string {
	if path, _, found := strings.Cut(address, "#"); found && path == p.path {
		return address[len(path):]
	}
	if folder := p.path[:strings.LastIndexByte(p.path, '/')+1]; strings.HasPrefix(address, folder) {
		return address[len(folder):]
	}
	return p.root + address
}

// qualifiedLink names e so that it cannot be taken for anything else on p.
func (p *page) qualifiedLink(e *entity) {
	name := pretty.Bracketed(e.name.Name)
	if e.module != p.module {
		name = e.module.Name + "." + name
	}
	p.f(`<a class="name %s" href="%s">%s</a>`, e.class(), p.to(e.address()), name)
}

func count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// title is what the site is about: the package, or the loose file.
func (s *site) title() string {
	own := s.packages[0]
	for _, m := range own.modules {
		if m.ID.Package == "" && (m.Entry || len(own.modules) == 1) {
			return m.ID.Name
		}
	}
	return own.name
}

// begin starts a page, up to its content. The list of modules is left to the script,
// so that the size of a page does not grow with their number.
func (s *site) begin(path, title string, m *module) *page {
	p := &page{site: s, path: path, root: strings.Repeat("../", strings.Count(path, "/")), module: m}
	current := ""
	if m != nil {
		current = m.page
	}
	p.f(`<!DOCTYPE html>
<html lang="en" data-root="%[1]s" data-module="%[2]s">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="%[3]s">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="delc %[4]s">
<title>%[5]s · %[6]s</title>
<link rel="icon" href="%[1]sicon.svg">
<link rel="stylesheet" href="%[1]sstyle.css">
<script src="%[1]ssite.js"></script>
<script src="%[1]smodules.js" defer></script>
</head>
<body>
<a class="skip" href="#page-content">Skip to the content</a>
<header class="bar">
<button id="menu-button" type="button" aria-label="Menu" aria-expanded="false" aria-controls="site-menu"><svg viewBox="0 0 20 20" aria-hidden="true"><path d="M3 5h14M3 10h14M3 15h14"/></svg></button>
<a class="brand" href="%[1]sindex.html"><img src="%[1]sicon.svg" alt="" width="24" height="24"><b>%[6]s</b><span>%[7]s</span></a>
<div class="search" role="search"><svg viewBox="0 0 20 20" aria-hidden="true"><circle cx="9" cy="9" r="5.5"/><path d="m13 13 4 4"/></svg><input id="search-box" type="text" role="combobox" aria-label="Search" aria-expanded="false" aria-controls="search-results" aria-autocomplete="list" placeholder="Search" autocomplete="off" autocapitalize="off" spellcheck="false"><kbd aria-hidden="true">/</kbd>
<div id="search-panel" hidden><div id="search-results" role="listbox" aria-label="Results" tabindex="-1"></div><p id="search-status" role="status"></p></div></div>
<button id="theme-button" type="button" aria-label="Switch between light and dark" title="Switch between light and dark"><svg viewBox="0 0 20 20" aria-hidden="true"><circle cx="10" cy="10" r="7"/><path class="solid" d="M10 3a7 7 0 0 1 0 14z"/></svg></button>
</header>
<div class="frame">
<nav id="site-menu" aria-label="Site"><ul class="pages">`, p.root, current, policy, version.Number, title, s.title(), s.packages[0].version)
	for _, item := range [][2]string{{overviewPath, "Overview"}, {graphPath, "Import graph"}, {assumptionsPath, "Assumptions"}, {s.builtin.page, "Built-in names"}} {
		p.raw(`<li>`)
		p.navigation(item[0], item[1])
		p.raw(`</li>`)
	}
	p.raw("</ul></nav>\n<main id=\"page-content\">\n")
	return p
}

// navigation writes a link that shows whether it leads to this very page.
func (p *page) navigation(path, label string) {
	if path == p.path {
		p.f(`<a href="%s" aria-current="page">%s</a>`, p.to(path), label)
	} else {
		p.f(`<a href="%s">%s</a>`, p.to(path), label)
	}
}

// end adds the page to the site. If it has an outline, that writes it.
func (p *page) end(outline func()) {
	p.raw("</main>\n")
	if outline != nil {
		p.raw(`<nav class="outline" aria-label="On this page"><h2>On this page</h2>`)
		outline()
		p.raw("</nav>\n")
	}
	p.raw("</div>\n</body>\n</html>\n")
	p.site.files[p.path] = bytes.Clone(p.out.Bytes())
}
