package doc

import (
	"encoding/json"
	"strings"
)

func (s *site) overviewPage() {
	own := s.packages[0]
	p := s.begin(overviewPath, "Overview", nil)
	public := 0
	for _, m := range own.modules {
		for _, e := range m.entities {
			if !e.private {
				public++
			}
		}
	}
	p.f(`<h1>%s <small>%s</small></h1><ul class="figures">`, s.title(), own.version)
	figure := func(address string, n int, one, many string) {
		number, noun, _ := strings.Cut(count(n, one, many), " ")
		p.f(`<li><a href="%s"><b>%s</b> %s</a></li>`, address, number, noun)
	}
	figure(graphPath, len(own.modules), "module", "modules")
	figure("#package-0", public, "public declaration", "public declarations")
	figure(assumptionsPath, s.assuming(), oneAssuming, manyAssuming)
	p.raw("</ul>\n")
	if s.errors > 0 {
		p.f(`<p class="notice error"><b>The check found %s.</b> What is marked in red is not proved, and may lack links.</p>`, count(s.errors, "error", "errors"))
	}
	for i, pkg := range s.packages {
		if _, role := pkg.role(); pkg.own {
			p.f(`<h2 id="package-%d">Modules</h2>`, i)
		} else {
			p.f(`<h2 id="package-%d">%s <small>%s</small> <span class="badge">%s</span></h2>`, i, pkg.name, pkg.version, role)
		}
		p.raw(`<dl class="listing">`)
		for _, m := range pkg.modules {
			p.f(`<div><dt><a class="name" href="%s">%s</a>`, m.entrance(), m.ID.Name)
			p.dot(m.marks)
			p.raw(`</dt><dd>`)
			p.summary(m.doc)
			p.raw("</dd></div>\n")
		}
		p.raw(`</dl>`)
	}
	p.end(nil)
}

// searchEntry is Entry in site.js.
type searchEntry struct {
	Name      string `json:"name"`
	Owner     string `json:"owner,omitempty"`
	Kind      string `json:"kind"`
	Module    int    `json:"module"` // -1 for a built-in name
	Fragment  string `json:"at,omitempty"`
	Signature string `json:"signature,omitempty"`
	Summary   string `json:"summary,omitempty"`
	Marks     string `json:"marks,omitempty"`
}

func (s *site) addToIndex(e *entity, signature string) {
	_, fragment, _ := strings.Cut(e.address(), "#")
	entry := searchEntry{Name: e.name.Name, Kind: e.kind, Module: e.module.number, Fragment: fragment,
		Signature: strings.Join(strings.Fields(signature), " "), Summary: s.markdown.plain(e.doc), Marks: strings.Join(e.top().marks.words(), " ")}
	if e.owner != nil {
		entry.Owner = e.owner.name.Name
	}
	if e.module == s.builtin {
		entry.Module = -1
	}
	s.index = append(s.index, entry)
}

// dataScripts writes the list of modules and the search index. They are scripts, since a page
// that is opened from disk cannot fetch data.
func (s *site) dataScripts() {
	type listed struct { // Module in site.js
		Name    string `json:"name"`
		Package string `json:"pkg"`
		Own     bool   `json:"own,omitempty"`
		Page    string `json:"page"`
	}
	var list []listed
	for _, m := range s.modules {
		list = append(list, listed{m.ID.Name, m.pkg.name, m.Own, m.page})
		s.index = append(s.index, searchEntry{Name: m.ID.Name, Kind: "module", Module: m.number, Summary: s.markdown.plain(m.doc)})
	}
	for name, data := range map[string]any{"modules": list, "search": s.index} {
		text, err := json.Marshal(data)
		if err != nil {
			panic(err)
		}
		s.files[name+".js"] = []byte(`document.dispatchEvent(new CustomEvent("delc-` + name + `", {detail: ` + string(text) + "}));\n")
	}
}
