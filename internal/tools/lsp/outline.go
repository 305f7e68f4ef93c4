package lsp

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/internal/tools/format"
	"delc/modules/browse"
)

// formatting returns one edit, of the lines that change. A text that does not parse gets none.
func formatting(doc *document) (any, error) {
	old := strings.TrimPrefix(doc.content, byteOrderMark)
	out, ds := format.File(doc.path, old)
	if i := slices.IndexFunc(ds, func(d diag.Diagnostic) bool { return d.Code == diag.Internal }); i >= 0 {
		return nil, fmt.Errorf("a fault in delc: %s", ds[i].Message)
	}
	if out == old {
		return []textEdit{}, nil
	}
	a, b := strings.SplitAfter(old, "\n"), strings.SplitAfter(out, "\n")
	span := diag.Span{Start: int32(len(doc.content) - len(old)), End: int32(len(doc.content))}
	for ; len(a) > 0 && len(b) > 0 && a[0] == b[0]; a, b = a[1:], b[1:] {
		span.Start += int32(len(a[0]))
	}
	for ; len(a) > 0 && len(b) > 0 && a[len(a)-1] == b[len(b)-1]; a, b = a[:len(a)-1], b[:len(b)-1] {
		span.End -= int32(len(a[len(a)-1]))
	}
	return doc.edits(change{span, strings.Join(b, "")}), nil
}

func outline(t *text, file *syntax.File) []documentSymbol {
	symbol := func(id syntax.Ident, c class, whole diag.Span, typ syntax.Expr) documentSymbol {
		s := documentSymbol{Name: id.Name, Kind: c.symbolKind(), Range: t.rangeOf(whole), SelectionRange: t.rangeOf(id.Span())}
		if typ != nil {
			s.Detail = strings.Join(strings.Fields(t.at(typ.Span())), " ")
		}
		return s
	}
	list, nameless := []documentSymbol{}, syntax.InstanceNames(file.Decls)
	for d, h := range syntax.Headers(file.Decls) {
		var s documentSymbol
		member := classConstructor
		switch d := d.(type) {
		case *syntax.Def:
			s = symbol(h.Name, classFunction, h.Span(), d.Type)
			s.Name = cmp.Or(nameless[d], s.Name)
		case *syntax.Data:
			s = symbol(h.Name, classType, h.Span(), d.Type)
		case *syntax.Record:
			s, member = symbol(h.Name, classType, h.Span(), d.Type), classField
			s.Children = append(s.Children, symbol(d.Constructor, classConstructor, d.Constructor.Span(), nil))
		}
		for _, m := range members(d) {
			s.Children = append(s.Children, symbol(m.Name, member, m.Name.Span().To(m.Type.Span()), m.Type))
		}
		list = append(list, s)
	}
	return list
}

// resembles reports whether the letters of query come in name, in order, in any case.
func resembles(name, query string) bool {
	name = strings.ToLower(name)
	for _, r := range strings.ToLower(query) {
		var found bool
		if _, name, found = strings.Cut(name, string(r)); !found {
			return false
		}
	}
	return true
}

const mostSymbols = 1000

func (w *worker) workspaceSymbols(r *request) (any, error) {
	list := []symbolInformation{}
	opts := w.options(w.reach()...)
	opts.ImportsOnly = true
	for _, m := range w.session.Check(w.ctx, opts).Modules {
		if !m.Own {
			continue
		}
		uri, t := w.source(m.File, m.Source)
		for _, top := range outline(t, browse.Tree(m)) {
			for _, s := range append([]documentSymbol{top}, top.Children...) {
				if resembles(s.Name, r.Query) {
					list = append(list, symbolInformation{s.Name, s.Kind, location{uri, s.SelectionRange}, m.Name})
				}
			}
		}
	}
	slices.SortStableFunc(list, func(a, b symbolInformation) int { return cmp.Compare(len(a.Name), len(b.Name)) })
	return list[:min(len(list), mostSymbols)], nil
}

// lexicalClass classifies a token by its text alone.
func lexicalClass(word string) (class, bool) {
	switch first, _ := utf8.DecodeRuneInString(word); {
	case word == "Set":
		return classType, true
	case syntax.IsKeyword(word) || syntax.IsMark(word):
		return classKeyword, true
	case first == '"':
		return classString, true
	case first == '?':
		return classGoal, true
	case unicode.IsDigit(first):
		return classNumber, true
	}
	return classOperator, syntax.IsOperator(word) || word == "=" || word == "->" || word == "→"
}

func (v *view) semanticTokens(*request) (any, error) {
	type token struct {
		diag.Span
		class    class
		declares bool
	}
	file := v.module.Syntax
	known := map[diag.Span]token{}
	for _, n := range v.occurrences() {
		known[n.Span] = token{n.Span, classOf(n.Ref), n.Declares || n.Global == nil && inside(n.Span, n.Binder)}
	}
	for d, h := range syntax.Headers(file.Decls) {
		if _, ok := d.(*syntax.Def); ok { // even if its type has an error
			span := bare(v.content, h.Name.Span())
			known[span] = token{span, classFunction, true}
		}
		if record, ok := d.(*syntax.Record); ok {
			for _, field := range record.Fields {
				span := bare(v.content, field.Name.Span())
				known[span] = token{span, classField, true}
			}
		}
	}
	for _, d := range file.Decls {
		for _, solver := range syntax.SolverNames(d) {
			if _, named := known[solver.Span()]; !named {
				known[solver.Span()] = token{Span: solver.Span(), class: classKeyword}
			}
		}
	}
	var tokens []token
	for _, span := range syntax.Tokens(v.module.Source.Text) {
		t, ok := known[span]
		if !ok {
			t.Span = span
			t.class, ok = lexicalClass(v.at(span))
		}
		for i := 0; !ok && i < len(file.Imports) && file.Imports[i].Start <= span.Start; i++ {
			if line := file.Imports[i]; syntax.IsName(v.at(span)) && (inside(span, line.Module.Span()) || span == line.As.Span()) {
				t.class, ok = classModule, true
			} else if inside(span, line.Span()) && (v.at(span) == "as" || v.at(span) == "hiding") {
				t.class, ok = classKeyword, true
			}
		}
		if ok {
			tokens = append(tokens, t)
		}
	}
	for _, span := range file.Comments {
		tokens = append(tokens, token{Span: span, class: classComment})
	}
	slices.SortFunc(tokens, func(a, b token) int { return cmp.Compare(a.Start, b.Start) })

	// Each token is placed from the one before, and lies on one line.
	data, line, last := make([]int, 0, 5*len(tokens)), 0, int32(0)
	for _, t := range tokens {
		for start := t.Start; start < t.End; {
			on, end := v.lineOf(start), t.End
			if on+1 < len(v.starts) {
				end = min(end, v.starts[on+1])
			}
			if length := units(strings.TrimRight(v.content[start:end], "\r\n")); length > 0 {
				modifiers := 0
				if t.declares {
					modifiers = 1
				}
				data = append(data, on-line, units(v.content[max(last, v.starts[on]):start]), length, int(t.class), modifiers)
				line, last = on, start
			}
			start = end
		}
	}
	return semanticTokens{data}, nil
}
