package doc

import (
	"cmp"
	"slices"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"delc/elab"
	"delc/elab/scope"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/modules/browse"
)

// The style classes of code. They are short because pages repeat them.
const (
	classKeyword     = "k"
	classComment     = "r"
	classLiteral     = "n"
	classGoal        = "g"
	classModule      = "m"
	classVariable    = "v"
	classType        = "t"
	classConstructor = "c"
	classField       = "p"
	classFunction    = "f"
)

// token is a piece of code, with what it means. At most one of entity, module and binder is set.
type token struct {
	diag.Span
	class  string
	entity *entity
	module *module
	binder *token // where a variable is bound; the token itself, there

	declares bool // it is where entity is declared
	used     bool // it is the binder of another token
	shared   bool // it is declared by `variable`
}

func (t *token) resolved() bool { return t.entity != nil || t.module != nil || t.binder != nil }

func (t *token) refer(e *entity) {
	if t.entity = e; e != nil {
		t.class, t.binder = e.class(), nil
	}
}

func (e *entity) class() string {
	switch e.kind {
	case "data", "record", "class":
		return classType
	case "constructor":
		return classConstructor
	case "field":
		return classField
	}
	return classFunction
}

// code is a text with its tokens and comments, in order.
type code struct {
	text   string
	tokens []token
}

// lex classifies the tokens of a text by their spelling. The constructor [] is one token.
func lex(text string, comments []diag.Span) code {
	spans := syntax.Tokens(text)
	tokens := make([]token, 0, len(spans)+len(comments))
	for _, s := range spans {
		for ; len(comments) > 0 && comments[0].Start < s.Start; comments = comments[1:] {
			tokens = append(tokens, token{Span: comments[0], class: classComment})
		}
		t, word := token{Span: s}, text[s.Start:s.End]
		switch first, _ := utf8.DecodeRuneInString(word); {
		case word == "]" && len(tokens) > 0 && text[tokens[len(tokens)-1].Start:s.End] == "[]":
			tokens[len(tokens)-1].End = s.End
			continue
		case first == '?' || word == "undef":
			t.class = classGoal
		case syntax.IsKeyword(word) || syntax.IsMark(word):
			t.class = classKeyword
		case first == '"' || unicode.IsDigit(first):
			t.class = classLiteral
		}
		tokens = append(tokens, t)
	}
	for _, s := range comments {
		tokens = append(tokens, token{Span: s, class: classComment})
	}
	return code{text, tokens}
}

func (c code) word(t *token) string { return norm.NFC.String(c.text[t.Start:t.End]) }

func (c code) in(s diag.Span) []token {
	return within(c.tokens, s, func(t token) int32 { return t.Start })
}

// nameIn returns the token of a name that may be qualified or in brackets, or nil if s holds anything else.
func (c code) nameIn(s diag.Span) *token {
	list := c.in(s)
	last := len(list) - 1
	name := last
	if last >= 2 && c.word(&list[last]) == ")" && c.word(&list[last-2]) == "(" {
		name, last = last-1, last-2
	}
	if last < 0 || last > 0 && c.word(&list[last-1]) != "." {
		return nil
	}
	return &list[name]
}

// tokensOf returns m's code, in which each name means what it meant to the checker.
func (s *site) tokensOf(m *module) code {
	c := lex(m.Source.Text, browse.Tree(m.Module).Comments)
	for _, top := range m.entities {
		for _, e := range top.withMembers() {
			if t := c.nameIn(e.name.Span()); t != nil {
				t.refer(e)
				t.declares = true
			}
		}
	}
	for d := range syntax.All(browse.Tree(m.Module).Decls) {
		for _, b := range syntax.SharedBinders(d) {
			for _, name := range b.Names {
				if t := c.nameIn(name.Span()); t != nil {
					t.shared = true
				}
			}
		}
	}
	if m.Elab != nil && m.Elab.Index != nil {
		for _, ref := range m.Elab.Index.Refs {
			s.resolve(c, ref)
		}
		s.resolveFixities(m, c)
	}
	qualifiers := s.resolveImports(m, c)
	s.resolveRest(m, c, qualifiers)
	return c
}

func (s *site) resolve(c code, ref elab.Ref) {
	t := c.nameIn(ref.Span)
	if ref.Global != nil {
		e := s.entityOf(ref.Global, ref.Con, ref.Field)
		if e == nil {
			return
		}
		// A literal stands for names that are not written. Of those, a minus sign is worth a link.
		if all := c.in(ref.Span); len(all) > 1 && c.word(&all[0]) == "-" && (e.name.Name == "neg" || e.name.Name == "from_neg") {
			all[0].refer(e)
		} else if t != nil && !t.resolved() && c.word(t) == cmp.Or(ref.As, e.name.Name) {
			t.refer(e)
		}
		return
	}
	switch binder := c.nameIn(ref.Binder); {
	case t == nil || t.resolved(): // a branch may be checked many times
	case binder == nil || c.word(binder) != c.word(t) || c.word(t) == "_":
	case binder.declares: // inside its record, a field is a variable
		t.refer(binder.entity)
	default:
		t.class, t.binder = classVariable, binder
		binder.used = binder.used || binder != t
	}
}

// meanings returns what a name can stand for in a scope.
func (s *site) meanings(names *scope.Scope, name string) (list []*entity) {
	for _, sym := range names.Lookup(name) {
		if sym.Global == nil {
			continue
		}
		if sym.Load != nil {
			sym.Load()
		}
		if e := s.entityOf(sym.Global, sym.Constructor(), sym.Field); e != nil && !slices.Contains(list, e) {
			list = append(list, e)
		}
	}
	return list
}

// resolveFixities points each operator of a fixity at one of the overloads that share it: m's own, if it has one.
func (s *site) resolveFixities(m *module, c code) {
	for d := range syntax.All(browse.Tree(m.Module).Decls) {
		if fixity, ok := d.(*syntax.Fixity); ok {
			for _, op := range fixity.Ops {
				if all, t := s.meanings(m.Elab.Scope, op.Name), c.nameIn(op.Span()); all != nil && t != nil {
					t.refer(all[max(0, slices.IndexFunc(all, func(e *entity) bool { return e.module == m }))])
				}
			}
		}
	}
}

// resolveImports links the import lines, and returns the modules by the names that they give them.
func (s *site) resolveImports(m *module, c code) map[string]*module {
	qualifiers := map[string]*module{}
	for i, line := range browse.Tree(m.Module).Imports {
		var imported *module
		if i < len(m.Imports) && m.Imports[i] != nil {
			imported = s.byID[m.Imports[i].ID]
			qualifiers[cmp.Or(line.As.Name, line.Module.Name)] = imported
		}
		c.nameModule(c.in(line.Module.Span()), imported)
		c.nameModule(c.in(line.As.Span()), imported)
		c.markListWords(diag.Span{Start: line.Module.End, End: line.End})
		if imported == nil || imported.Interface() == nil || line.Names == nil {
			continue
		}
		offered := scope.Importing(imported.Interface())
		for k, name := range slices.Concat(line.Names, line.Renames) {
			if all, t := s.meanings(offered, line.Names[k%len(line.Names)].Name), c.nameIn(name.Span()); all != nil && t != nil {
				t.refer(all[0])
			}
		}
	}
	return qualifiers
}

// markListWords marks the words that are keywords only in the rest of an import.
func (c code) markListWords(s diag.Span) {
	rest := c.in(s)
	for i := range rest {
		if word := c.word(&rest[i]); rest[i].class == "" && (word == "as" || word == "hiding") {
			rest[i].class = classKeyword
		}
	}
}

// nameModule makes one link of the parts of a dotted name: the first token covers them all.
func (c code) nameModule(parts []token, m *module) {
	if len(parts) > 0 {
		parts[0].class, parts[0].module, parts[0].End = classModule, m, parts[len(parts)-1].End
	}
}

// resolveRest links what the checker's index leaves out: qualifiers, the names of implicit
// arguments, and the built-in names that are forms of the language.
func (s *site) resolveRest(m *module, c code, qualifiers map[string]*module) {
	for i := range c.tokens {
		if c.tokens[i].entity != nil {
			c.resolveQualifier(i, qualifiers)
		}
	}
	for _, d := range browse.Tree(m.Module).Decls {
		c.resolveForms(d)
	}
	for _, open := range syntax.Opens(browse.Tree(m.Module).Decls) {
		c.markListWords(open.Span())
	}
	for i := range c.tokens {
		if t := &c.tokens[i]; t.class == "" && slices.Contains([]string{"=", "Level", "lsuc", "lmax"}, c.word(t)) {
			t.refer(s.builtin.byName[c.word(t)])
		}
	}
}

// resolveQualifier links what stands before the name at a position, in Module.name or Module.Type.member.
func (c code) resolveQualifier(at int, qualifiers map[string]*module) {
	e := c.tokens[at].entity
	if at > 0 && c.word(&c.tokens[at-1]) == "(" {
		at--
	}
	start := at
	for start >= 2 && c.word(&c.tokens[start-1]) == "." && c.tokens[start-2].class == "" && syntax.IsName(c.word(&c.tokens[start-2])) {
		start -= 2
	}
	for end := at - 2; end >= start; end -= 2 {
		last := &c.tokens[end]
		if m := qualifiers[norm.NFC.String(c.text[c.tokens[start].Start:last.End])]; m != nil {
			c.nameModule(c.tokens[start:end+1], m)
			return
		} else if end < at-2 || e.owner == nil || c.word(last) != e.owner.name.Name { // a module that an import offers
			c.nameModule(c.tokens[start:end+1], e.module)
			return
		}
		last.refer(e.owner)
	}
}

// resolveArguments points the n of f {n := a} at f, whose type binds it.
func (c code) resolveArguments(app *syntax.App) {
	for _, arg := range app.Args {
		if t, callee := c.nameIn(arg.Name.Span()), c.nameIn(app.Fun.Span()); t != nil && callee != nil && !t.resolved() {
			t.class, t.entity, t.binder = classVariable, callee.entity, callee.binder
		}
	}
}

// resolveForms classes the words that are special only where they stand: solvers, and the n of \{n := x}.
func (c code) resolveForms(d syntax.Decl) {
	for _, name := range syntax.SolverNames(d) {
		if t := c.nameIn(name.Span()); t != nil && !t.resolved() {
			t.class = classKeyword
		}
	}
	label := func(binders []syntax.Binder) {
		for _, b := range binders {
			if b.Form == nil {
				continue
			}
			if t := c.nameIn(b.Form.Label.Span()); t != nil {
				t.class, t.binder = classVariable, t
			}
		}
	}
	syntax.InspectDecl(d, func(x syntax.Expr) bool {
		switch x := x.(type) {
		case *syntax.App:
			c.resolveArguments(x)
		case *syntax.Lambda:
			label(x.Binders)
		case *syntax.Fix:
			label(x.Binders)
		}
		return true
	})
}
