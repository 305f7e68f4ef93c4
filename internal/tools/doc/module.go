package doc

import (
	"fmt"
	"slices"
	"strings"

	"delc/elab"
	"delc/elab/query"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
	"delc/modules/browse"
)

// section is a run of public declarations under one heading, which may be empty.
type section struct {
	title    string
	entities []*entity
}

func (m *module) sections() (list []section) {
	file, title, at := browse.Tree(m.Module), "", int32(0)
	for _, e := range m.entities {
		gap := within(file.Comments, diag.Span{Start: at, End: e.decl.Span().Start}, func(c diag.Span) int32 { return c.Start })
		if found := heading(m.Source.Text, gap); found != "" {
			title = found
		}
		if at = e.decl.Span().End; e.private {
			continue
		}
		if title != "" || list == nil {
			list, title = append(list, section{title: title}), ""
		}
		list[len(list)-1].entities = append(list[len(list)-1].entities, e)
	}
	return list
}

// modulePage is what is needed to write the documentation of one module.
type modulePage struct {
	*page
	code     code
	fixities map[string]string
	blocks   []diag.Span // of variables
}

func (s *site) modulePage(m *module, c code) {
	p := modulePage{s.begin(m.page, m.ID.Name, m), c, map[string]string{}, nil}
	for d := range syntax.All(browse.Tree(m.Module).Decls) {
		if block, ok := d.(*syntax.Block); ok {
			p.blocks = append(p.blocks, block.Span())
		} else if fixity, ok := d.(*syntax.Fixity); ok {
			for _, op := range fixity.Ops {
				p.fixities[op.Name] = fmt.Sprintf("%s %d", [...]string{"infixl", "infixr", "infix"}[fixity.Assoc], fixity.Level)
			}
		}
	}
	p.moduleHeading()
	p.raw(`<div class="lead">`)
	p.prose(m.doc, p.resolver(diag.Span{}))
	p.raw(`</div>`)
	p.problems(m.errors)
	p.neighbours("Imports", m.imports)
	p.neighbours("Imported by", m.users)
	sections := m.sections()
	if !p.reexports() && sections == nil {
		p.raw(`<p class="quiet">This module has no public declaration.</p>`)
	}
	if sections == nil {
		p.end(nil)
		return
	}
	p.raw(`<details class="neighbours contents"><summary>On this page</summary>`)
	p.outline(sections)
	p.raw("</details>\n")
	for i, section := range sections {
		if section.title != "" {
			p.f(`<h2 id="section-%d">`, i)
			p.inline(section.title)
			p.raw("</h2>\n")
		}
		for _, e := range section.entities {
			p.declaration(e)
		}
	}
	p.end(func() { p.outline(sections) })
}

// moduleHeading opens both of a module's pages.
func (p *page) moduleHeading() {
	m := p.module
	p.f(`<p class="crumbs"><a href="%s#package-%d">%s</a> / %s</p><h1>`,
		p.root+overviewPath, slices.Index(p.site.packages, m.pkg), m.pkg.name, m.path)
	for part := range strings.SplitAfterSeq(m.ID.Name, ".") {
		p.f(`%s<wbr>`, part)
	}
	p.raw(`</h1>`)
	if m.Name != m.ID.Name && !strings.Contains(m.Name, "/") {
		p.f(`<p class="quiet">%s imports it as <code>%s</code>.</p>`, p.site.title(), m.Name)
	}
	p.raw(`<nav class="tabs" aria-label="Views">`)
	p.navigation(m.page, "Documentation")
	p.navigation(m.source, m.sourceLabel())
	p.raw("</nav>\n")
}

func (p *page) problems(errors []diag.Diagnostic) {
	const most = 20
	if len(errors) == 0 {
		return
	}
	p.f(`<div class="notice error"><b>This module has %s.</b><ul>`, count(len(errors), "error", "errors"))
	for _, d := range errors[:min(len(errors), most)] {
		line, _ := p.module.Source.Position(d.Span.Start)
		p.f(`<li><a href="%s">Line %d</a>: %s</li>`, p.to(p.module.lineAddress(d.Span.Start)), line, d.Message)
	}
	if len(errors) > most {
		p.f(`<li>and %d more</li>`, len(errors)-most)
	}
	p.raw("</ul></div>\n")
}

func (p *page) neighbours(title string, list []*module) {
	if len(list) == 0 {
		return
	}
	p.f(`<details class="neighbours"><summary>%s %s</summary><ul class="chips">`, title, count(len(list), "module", "modules"))
	for _, m := range list {
		p.f(`<li><a class="name" href="%s">%s</a></li>`, p.to(m.page), m.Name)
	}
	p.raw("</ul></details>\n")
}

// reexports lists the public imports, and reports whether there are any.
func (p modulePage) reexports() (found bool) {
	for i, line := range browse.Tree(p.module.Module).Imports {
		if !line.Public {
			continue
		}
		if !found {
			p.raw(`<h2>Re-exports</h2><dl class="listing">`)
		}
		found = true
		p.raw(`<div><dt><pre>`)
		p.excerpt(p.code, line.Span(), diag.Span{})
		p.raw(`</pre></dt><dd>`)
		if imports := p.module.Imports; i < len(imports) && imports[i] != nil {
			p.summary(p.site.byID[imports[i].ID].doc)
		}
		p.raw("</dd></div>\n")
	}
	if found {
		p.raw(`</dl>`)
	}
	return found
}

func (p modulePage) outline(sections []section) {
	for i, section := range sections {
		if section.title != "" {
			p.f(`<h3><a href="#section-%d">%s</a></h3>`, i, p.site.markdown.plain(section.title))
		}
		p.raw(`<ul>`)
		for _, e := range section.entities {
			p.f(`<li><a href="%s">%s</a>`, p.to(e.address()), pretty.Bracketed(e.name.Name))
			p.dot(e.marks)
			p.raw(`</li>`)
		}
		p.raw(`</ul>`)
	}
}

func (p modulePage) declaration(e *entity) {
	p.f(`<section class="%s" id="%s"><div class="head"><pre>`, strings.Join(append([]string{"decl"}, e.marks.words()...), " "), e.anchor)
	p.excerpt(p.code, e.signature, diag.Span{})
	p.raw(`</pre><div class="tags">`)
	p.fixity(e)
	p.badges(e)
	p.f(`<a href="%s">source</a></div></div>`, p.to(e.sourceAddress()))
	signature := p.code.text[e.signature.Start:e.signature.End]
	if def, ok := e.decl.(*syntax.Def); ok && def.Type == nil {
		if typ := p.checkedType(e, "inferred type"); typ != "" {
			signature = "let " + pretty.Bracketed(e.name.Name) + " : " + typ
		}
	} else if p.sharesParameters(e) {
		p.checkedType(e, "in full")
	}
	p.prose(e.doc, p.resolver(e.signature))
	p.reasons(e)
	p.site.addToIndex(e, signature)
	for i, member := range e.members {
		if i == 0 || member.kind != e.members[i-1].kind {
			plural := "s"
			if i+1 == len(e.members) || e.members[i+1].kind != member.kind {
				plural = ""
			}
			p.f(`<h3 class="label">%s%s</h3>`, member.kind, plural)
		}
		p.f(`<div class="member" id="%s"><pre>`, member.anchor)
		p.excerpt(p.code, member.signature, member.others)
		written := p.code.text[member.signature.Start:member.signature.End]
		if member.others.End > 0 {
			written = p.code.text[member.signature.Start:member.others.Start] + p.code.text[member.others.End:member.signature.End]
		}
		p.raw(`</pre>`)
		p.fixity(member)
		p.prose(member.doc, p.resolver(e.decl.Span()))
		p.raw(`</div>`)
		p.site.addToIndex(member, written)
	}
	p.raw("</section>\n")
}

func (p modulePage) fixity(e *entity) {
	if text := p.fixities[e.name.Name]; text != "" {
		p.span("fixity", text)
	}
}

// sharesParameters reports whether e has parameters that its text does not show: those of a block, or variables.
func (p modulePage) sharesParameters(e *entity) bool {
	return slices.ContainsFunc(p.code.in(e.signature), func(t token) bool { return t.binder != nil && t.binder.shared }) ||
		slices.ContainsFunc(p.blocks, func(block diag.Span) bool { return block.Start <= e.name.Start && e.name.End <= block.End })
}

// checkedType writes and returns the type of a declaration whose text does not give all of it. A name
// in it is linked if the type mentions one thing of that name.
func (p modulePage) checkedType(e *entity, label string) string {
	if p.module.Elab == nil || p.module.Elab.Scope == nil {
		return ""
	}
	all := within(p.module.Elab.Decls, e.name.Span(), func(d elab.Decl) int32 { return d.Span.Start })
	if len(all) == 0 {
		return ""
	}
	typ := query.TypeOf(p.module.Elab.Scope, &scope.Symbol{Global: all[0].Global})
	if typ == "" {
		return ""
	}
	mentioned, seen := names{}, map[core.Term]bool{}
	for todo := []core.Term{all[0].Global.Type}; len(todo) > 0; todo = todo[1:] {
		if seen[todo[0]] {
			continue
		}
		seen[todo[0]] = true
		switch t := todo[0].(type) {
		case *core.Global:
			mentioned.add(p.site.entityOf(t, nil, 0))
		case *core.Con:
			mentioned.add(p.site.entityOf(t.Con.Data, t.Con, 0))
		case *core.Proj:
			mentioned.add(p.site.entityOf(t.Con.Data, t.Con, t.Field+1))
		case *core.Pi:
			mentioned[t.Name] = nil
		}
		core.Children(todo[0], func(part *core.Term, _ int) { todo = append(todo, *part) })
	}
	p.f(`<div class="inferred"><span class="label">%s</span><pre>`, label)
	p.snippet(typ, func(name string) *entity {
		if e, ok := mentioned[name]; ok {
			return e
		}
		return p.site.builtin.byName[name]
	})
	p.raw(`</pre></div>`)
	return typ
}

// names holds the one meaning of each name, or nil if it has several or is a variable.
type names map[string]*entity

func (n names) add(e *entity) {
	if e == nil {
		return
	}
	if other, known := n[e.name.Name]; !known {
		n[e.name.Name] = e
	} else if other != e {
		n[e.name.Name] = nil
	}
}

// resolver serves the doc comment of the code in part. A name means what it does in that code;
// or else its only meaning in the module; or else the only one that the module itself declares.
func (p modulePage) resolver(part diag.Span) resolver {
	return func(name string) *entity {
		used := names{}
		for _, t := range p.code.in(part) {
			if t.binder != nil && p.code.word(&t) == name {
				return nil
			}
			used.add(t.entity)
		}
		if e := used[name]; e != nil || p.module.Elab == nil || p.module.Elab.Scope == nil {
			return e
		}
		all := p.site.meanings(p.module.Elab.Scope, name)
		if len(all) > 1 {
			all = slices.DeleteFunc(all, func(e *entity) bool { return e.module != p.module })
		} else if all == nil {
			return p.site.builtin.byName[name]
		}
		if len(all) != 1 {
			return nil
		}
		return all[0]
	}
}
