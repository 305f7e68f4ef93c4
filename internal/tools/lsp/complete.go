package lsp

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"

	"delc/elab"
	"delc/elab/query"
	"delc/elab/scope"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/internal/syntax/literate"
	"delc/modules/browse"
)

const (
	mostCompletions = 100
	keywords        = "Set axiom by calc data elim else fix if import in infix infixl infixr let mutual private public rec record rewrite then theorem undef with"
)

// importList matches a line up to a place in the names that an import lists, and captures the module.
// It is compiled on demand, to spare every other command the time.
var importList = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\s*(?:public\s+)?import\s+([^\s(]+)[^(/]*\((?:[^()]|\([^()]*\))*$`)
})

// offer is a completion. A symbol is described only if it makes the list.
type offer struct {
	label, detail string
	class         class
	symbol        *scope.Symbol
}

func inName(r rune) bool {
	return unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) || r == '_' || r == '\''
}

func inPath(r rune) bool { return inName(r) || r == '.' }

func (v *view) completion(r *request) (any, error) {
	offset := v.offset(r.Position)
	list := completionList{Items: []completionItem{}}
	inText := func(s diag.Span) bool {
		return s.Start < offset && (offset < s.End || offset == s.End && strings.HasPrefix(v.at(s), "//"))
	}
	inBlock := func(b literate.Block) bool {
		return b.Start <= offset && (offset < b.End || offset == b.End && v.starts[v.lineOf(offset)] < offset)
	}
	prose := v.documents[v.uri].prose
	if slices.ContainsFunc(v.module.Syntax.Comments, inText) || prose != nil && !slices.ContainsFunc(prose.Blocks, inBlock) {
		return list, nil
	}
	line := v.content[v.starts[v.lineOf(offset)]:offset]
	path := line[len(strings.TrimRightFunc(line, inPath)):]
	dot := strings.LastIndexByte(path, '.')
	qualifier, prefix := path[:max(dot, 0)], path[dot+1:]
	if prefix != "" && prefix[0] >= '0' && prefix[0] <= '9' {
		return list, nil
	}

	var offers []offer
	names := v.module.Elab.Scope
	if words := strings.Fields(strings.TrimSuffix(line, path)); len(words) > 0 && words[len(words)-1] == "import" {
		offers = submodules(browse.Importable(v.module), qualifier)
	} else if listed := importList().FindStringSubmatch(line); listed != nil {
		offers = v.exports(listed[1])
	} else {
		rest := v.content[offset:]
		word := diag.Span{Start: offset - int32(len(path)), End: offset + int32(len(rest)-len(strings.TrimLeftFunc(rest, inName)))}
		goal, seen := v.probe(word)
		if names = cmp.Or(seen, names); dot >= 0 {
			offers = qualified(goal, names, qualifier)
		} else {
			offers = append(v.locals(goal, offset), unqualified(names)...)
		}
	}

	rank := func(o offer) int {
		if strings.HasPrefix(o.label, prefix) {
			return 0
		}
		return 1
	}
	offers = slices.DeleteFunc(offers, func(o offer) bool { return !resembles(o.label, prefix) || syntax.IsOperator(o.label) && dot < 0 })
	slices.SortStableFunc(offers, func(a, b offer) int { return rank(a) - rank(b) })
	list.IsIncomplete = len(offers) > mostCompletions
	replaced := v.rangeOf(diag.Span{Start: offset - int32(len(prefix)), End: offset})
	for i, o := range offers[:min(len(offers), mostCompletions)] {
		if syntax.IsOperator(o.label) {
			o.label = "(" + o.label + ")"
		}
		item := completionItem{Label: o.label, Detail: o.detail, SortText: fmt.Sprintf("%03d", i), TextEdit: textEdit{replaced, o.label}}
		if sym := o.symbol; sym != nil {
			d, _ := browse.Find(v.result, sym.Global, sym.Constructor(), sym.Field)
			o.class = classOf(elab.Ref{Global: sym.Global, Con: sym.Constructor(), Field: sym.Field})
			item.Detail, item.Documentation = query.TypeOf(names, sym), d.Doc
		}
		item.Kind = o.class.completionKind()
		list.Items = append(list.Items, item)
	}
	return list, nil
}

// probe checks the declaration in hand with a goal in place of the word being typed, to learn what
// is in scope there. If it does not parse, it is cut off at the word and its brackets are closed.
func (v *view) probe(word diag.Span) (*elab.Goal, *scope.Scope) {
	old := declarationAt(v.module.Syntax, word.Start)
	if old == nil {
		return nil, nil
	}
	start := old.Span().Start
	head := v.content[start:word.Start] + " ?"
	closers := ""
	for _, t := range syntax.Tokens(head) {
		if i := strings.Index("([{", head[t.Start:t.End]); i >= 0 {
			closers = ")]}"[i:i+1] + closers
		} else if closers != "" && head[t.Start:t.End] == closers[:1] {
			closers = closers[1:]
		}
	}
	var names *scope.Scope
	for _, tail := range []string{v.content[word.End:max(word.End, old.Span().End)], closers, closers + " := ?", " in ?" + closers} {
		result, _ := v.recheck(start, head+" "+tail)
		if result == nil {
			continue
		}
		names = result.Scope
		for _, g := range result.Index.Goals {
			if g.Span.Start == word.Start+1 {
				return &g, names
			}
		}
	}
	return nil, names
}

// locals falls back, where no goal could be placed, on all that the declaration has bound so far.
func (v *view) locals(goal *elab.Goal, offset int32) (offers []offer) {
	if goal != nil {
		for _, x := range query.Variables(*goal) {
			offers = append(offers, offer{label: x.Name, detail: x.Type, class: classVariable})
		}
	} else if d := declarationAt(v.module.Syntax, offset); d != nil {
		for _, n := range slices.Backward(v.occurrences()) {
			if n.Global == nil && n.Type != nil && d.Span().Start <= n.Span.Start && n.Span.End < offset &&
				!slices.ContainsFunc(offers, func(o offer) bool { return o.label == n.text }) {
				offers = append(offers, offer{label: n.text, detail: n.Type(), class: classVariable})
			}
		}
	}
	return offers
}

func symbolOffers(offers []offer, symbols []*scope.Symbol) []offer {
	for _, sym := range symbols {
		if sym.Global != nil {
			offers = append(offers, offer{label: sym.Name, symbol: sym})
		}
	}
	return offers
}

// exports offers the names of a module that the file imports.
func (v *view) exports(module string) (offers []offer) {
	for _, m := range v.module.Imports {
		if m != nil && m.Name == module && m.Interface() != nil {
			names := scope.Importing(m.Interface())
			for _, name := range names.Names() {
				offers = symbolOffers(offers, names.Lookup(name))
			}
			break
		}
	}
	return offers
}

func unqualified(names *scope.Scope) (offers []offer) {
	for _, name := range names.Names() {
		offers = symbolOffers(offers, names.Lookup(name))
	}
	for word := range strings.FieldsSeq(keywords) {
		offers = append(offers, offer{label: word, class: classKeyword})
	}
	return append(offers, submodules(names.Qualifiers(), "")...)
}

func qualified(goal *elab.Goal, names *scope.Scope, qualifier string) (offers []offer) {
	if qualifier == "" {
		return nil
	}
	if goal != nil {
		for _, f := range query.Fields(*goal, strings.Split(qualifier, ".")) {
			offers = append(offers, offer{label: f.Name, detail: f.Type, class: classField})
		}
	}
	return append(symbolOffers(offers, names.Members(qualifier)), submodules(names.Qualifiers(), qualifier)...)
}

// submodules offers the rest of each module name that starts with the qualifier.
func submodules(names []string, qualifier string) (offers []offer) {
	for _, name := range names {
		if rest, ok := strings.CutPrefix(name, strings.TrimPrefix(qualifier+".", ".")); ok {
			offers = append(offers, offer{label: rest, class: classModule})
		}
	}
	return offers
}
