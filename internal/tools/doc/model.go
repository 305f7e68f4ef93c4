package doc

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/internal/syntax/literate"
	"delc/internal/version"
	"delc/modules"
	"delc/modules/browse"
)

// site is all that the pages are made from.
type site struct {
	packages []*pkg    // the checked one, its dependencies by name, and the built-in library
	modules  []*module // in the order of packages, then by name
	byID     map[core.Module]*module
	builtin  *module // stands for the built-in names; it has no source
	errors   int

	markdown markdown
	index    []searchEntry
	files    map[string][]byte
}

type pkg struct {
	name, version string
	own, builtin  bool
	modules       []*module
}

type module struct {
	*modules.Module
	pkg          *pkg
	number       int    // its position in site.modules
	page, source string // the paths of its two pages
	path         string // of its file, within its package
	doc          string
	chapter      *chapter // if it is literate

	imports, users []*module // each once, by number
	depth          int       // the length of its longest chain of imports
	entities       []*entity // in source order, without members
	byName         map[string]*entity
	errors         []diag.Diagnostic
	marks          mark // those of all its declarations
}

// entity is a declaration, a constructor or a field.
type entity struct {
	module  *module
	name    syntax.Ident
	kind    string // the keyword that declares it, or "constructor" or "field"
	anchor  string // unique in its module
	doc     string
	private bool

	decl      syntax.Decl // nil for a member or a built-in name
	signature diag.Span
	others    diag.Span // in a member's signature, the later names that share its type
	owner     *entity   // of a member
	members   []*entity // the constructors, and then a record's fields

	marks mark
	rests []reason
}

func newSite(r *modules.Result) *site {
	s := &site{byID: map[core.Module]*module{}, builtin: builtinModule(), markdown: newMarkdown()}
	s.byID[core.Module{}] = s.builtin
	byFile := map[string]*module{}
	for _, checked := range r.Modules {
		m := &module{Module: checked, pkg: s.packageOf(checked), path: pathInPackage(checked), byName: map[string]*entity{}}
		s.byID[m.ID], byFile[m.File], m.pkg.modules = m, m, append(m.pkg.modules, m)
		for _, line := range checked.Imports {
			if line != nil && !slices.Contains(m.imports, s.byID[line.ID]) {
				imported := s.byID[line.ID]
				m.imports, imported.users = append(m.imports, imported), append(imported.users, m)
				m.depth = max(m.depth, imported.depth+1)
			}
		}
		m.doc = openingComment(browse.Tree(m.Module), m.Source.Text)
		if file, ok := browse.Markdown(checked); ok {
			m.chapter = newChapter(file)
			m.doc = cmp.Or(m.chapter.opening(), m.doc)
		}
		m.declare()
	}
	s.arrange()
	for _, d := range r.Diagnostics {
		if d.Severity == diag.Error {
			s.errors++
			if m := byFile[d.File]; m != nil {
				m.errors = append(m.errors, d.Diagnostic)
			}
		}
	}
	s.markAll(r)
	return s
}

func (s *site) packageOf(m *modules.Module) *pkg {
	name := m.ID.Package
	if name == "" {
		name = "files"
	}
	i := slices.IndexFunc(s.packages, func(p *pkg) bool { return p.name == name && p.own == m.Own && p.builtin == m.Builtin })
	if i < 0 {
		p := &pkg{name: name, version: browse.PackageVersion(m), own: m.Own, builtin: m.Builtin}
		if p.builtin {
			p.version = version.Number
		}
		i, s.packages = len(s.packages), append(s.packages, p)
	}
	return s.packages[i]
}

// role orders the packages, and says what each is to the reader.
func (p *pkg) role() (rank int, text string) {
	switch {
	case p.own:
		return 0, ""
	case p.builtin:
		return 2, "standard library"
	}
	return 1, "dependency"
}

// arrange orders the packages and the modules, and names their pages. No folder of the site is
// called src, since that would become the source folder of a package that the site is written into.
func (s *site) arrange() {
	slices.SortFunc(s.packages, func(a, b *pkg) int {
		x, _ := a.role()
		y, _ := b.role()
		return cmp.Or(cmp.Compare(x, y), strings.Compare(a.name, b.name))
	})
	folders := fileNames{}
	for _, p := range s.packages {
		slices.SortFunc(p.modules, func(a, b *module) int { return strings.Compare(a.ID.Name, b.ID.Name) })
		folder, names := folders.next(p.name), fileNames{}
		for _, m := range p.modules {
			file := folder + "/" + names.next(m.ID.Name) + ".html"
			m.number, m.page, m.source = len(s.modules), "api/"+file, "source/"+file
			s.modules = append(s.modules, m)
		}
	}
	for _, m := range s.modules {
		slices.SortFunc(m.imports, byNumber)
		slices.SortFunc(m.users, byNumber)
	}
}

func byNumber(a, b *module) int { return cmp.Compare(a.number, b.number) }

// fileNames hands out names that need no quoting in an address, and that differ on a file system
// that ignores letter case.
type fileNames map[string]int

func (taken fileNames) next(name string) string {
	const longest = 120
	var b strings.Builder
	for i, r := range name {
		if 'a' <= r|0x20 && r|0x20 <= 'z' || '0' <= r && r <= '9' || i > 0 && strings.ContainsRune("._-", r) {
			b.WriteRune(r)
		} else {
			fmt.Fprintf(&b, "~%x~", r)
		}
	}
	file := b.String()
	if len(file) > longest {
		file = fmt.Sprintf("%s%.8x", file[:longest], sha256.Sum256([]byte(name)))
	}
	key := strings.ToLower(file)
	if taken[key]++; taken[key] > 1 {
		return fmt.Sprintf("%s~%d", file, taken[key])
	}
	return file
}

// pathInPackage never tells where the package lies.
func pathInPackage(m *modules.Module) string {
	if m.Builtin {
		return strings.TrimPrefix(m.File, browse.LibraryPrefix)
	}
	if path, err := filepath.Rel(browse.PackageDir(m), m.File); err == nil && filepath.IsLocal(path) {
		return filepath.ToSlash(path)
	}
	return strings.ReplaceAll(m.ID.Name, ".", "/") + m.File[len(literate.Stem(m.File)):]
}

// declare lists what m's text declares, whether or not it checks.
func (m *module) declare() {
	anchors := map[string]int{}
	place := func(e *entity) *entity {
		e.module, e.anchor = m, e.title()
		if anchors[e.anchor]++; anchors[e.anchor] > 1 { // no name has both a letter or digit and a hyphen
			e.anchor += fmt.Sprintf("-%d", anchors[e.anchor])
		}
		return e
	}
	decls := browse.Tree(m.Module).Decls
	nameless := syntax.InstanceNames(decls)
	for d, h := range syntax.Headers(decls) {
		name := h.Name
		if def, ok := d.(*syntax.Def); ok {
			name.Name = cmp.Or(nameless[def], name.Name)
		}
		e := place(&entity{name: name, doc: h.Doc, private: h.Private, decl: d})
		addMembers := func(kind string, members ...syntax.Member) {
			for i, x := range members {
				member := &entity{name: x.Name, kind: kind, doc: x.Doc, private: e.private, owner: e, signature: upTo(x.Name.Span(), x.Type)}
				if i+1 < len(members) && members[i+1].Shared {
					last := i + 1
					for last+1 < len(members) && members[last+1].Shared {
						last++
					}
					member.others = diag.Span{Start: x.Name.End, End: members[last].Name.End}
				}
				e.members = append(e.members, place(member))
			}
		}
		e.signature = h.Span().To(h.Name.Span())
		if len(h.Params) > 0 {
			e.signature.End = h.Params[len(h.Params)-1].End
		}
		switch d := d.(type) {
		case *syntax.Def:
			e.kind, e.signature = [...]string{"let", "theorem", "axiom"}[d.Kind], upTo(e.signature, d.Type)
			if d.Instance {
				e.kind = "instance"
			}
			if namesType(d) {
				e.signature = upTo(e.signature, d.Body)
			}
		case *syntax.Data:
			e.kind, e.signature = "data", upTo(e.signature, d.Type)
			addMembers("constructor", d.Constructors...)
		case *syntax.Record:
			e.kind, e.signature = "record", upTo(e.signature, d.Type)
			if d.Class {
				e.kind = "class"
			}
			addMembers("constructor", syntax.Member{Name: d.Constructor})
			addMembers("field", d.Fields...)
		}
		m.entities = append(m.entities, e)
		if m.byName[name.Name] == nil {
			m.byName[name.Name] = e
		}
	}
}

func upTo(s diag.Span, last syntax.Expr) diag.Span {
	if last != nil {
		s.End = max(s.End, last.Span().End)
	}
	return s
}

// namesType reports whether d gives a name to a type. Statements that use it mean nothing
// without its body, so that counts as part of its signature.
func namesType(d *syntax.Def) bool {
	for typ := d.Type; d.Kind == syntax.LetDef; {
		switch x := typ.(type) {
		case *syntax.Pi:
			typ = x.Body
		case *syntax.Arrow:
			typ = x.To
		case *syntax.Paren:
			typ = x.X
		default:
			_, sort := typ.(*syntax.Set)
			return sort
		}
	}
	return false
}

// entrance is the page that a list of modules leads to.
func (m *module) entrance() string {
	if m.chapter != nil {
		return m.source
	}
	return m.page
}

// title is the name, after its type's if it is a member.
func (e *entity) title() string {
	if e.owner != nil {
		return e.owner.name.Name + "." + e.name.Name
	}
	return e.name.Name
}

// top returns the declaration that e is, or is a member of.
func (e *entity) top() *entity { return cmp.Or(e.owner, e) }

func (e *entity) withMembers() []*entity { return append([]*entity{e}, e.members...) }

// address is where e is documented. A private name is only in the source.
func (e *entity) address() string {
	if e.private {
		return e.sourceAddress()
	}
	// A browser takes :~: in a fragment for the start of a directive.
	return e.module.page + "#" + strings.ReplaceAll(url.PathEscape(e.anchor), ":", "%3A")
}

func (e *entity) sourceAddress() string {
	if e.module.Module == nil {
		return e.address()
	}
	return e.module.lineAddress(e.name.Start)
}

func (m *module) lineAddress(offset int32) string {
	if m.chapter != nil { // which numbers only its lines of code
		if offset = m.chapter.nearestCode(offset); offset < 0 {
			return m.source
		}
	}
	line, _ := m.Source.Position(offset)
	return fmt.Sprintf("%s#L%d", m.source, line)
}

// entityOf finds g; or its constructor con; or field, counted from 1, of that. It may return nil.
func (s *site) entityOf(g *core.Global, con *core.Constructor, field int) *entity {
	m := s.byID[*g.Module]
	if m == nil {
		return nil
	}
	e := m.byName[g.Name]
	if e == nil || con == nil {
		return e
	}
	if i := con.Tag + field; i < len(e.members) {
		return e.members[i]
	}
	return nil
}
