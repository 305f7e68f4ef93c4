// Package fuzz checks arbitrary and nearly valid programs in-process, looking for faults.
package fuzz

import (
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"delc/internal/diag"
	"delc/internal/syntax"
)

// sources returns the text of every .del file under the folders.
func sources(t testing.TB, folders ...string) (texts []string) {
	t.Helper()
	for _, folder := range folders {
		err := filepath.WalkDir(folder, func(path string, d fs.DirEntry, err error) error {
			if err != nil || d.IsDir() || filepath.Ext(path) != ".del" {
				return err
			}
			raw, err := os.ReadFile(path)
			texts = append(texts, string(raw))
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	return texts
}

// A program is a file, taken apart into declarations.
type program struct {
	preamble string // imports and fixities
	decls    []declaration
}

type declaration struct {
	text     string
	declares []string
	uses     []int // the earlier declarations whose names it mentions
}

func cut(text string, s diag.Span) string { return text[s.Start:s.End] }

// takeApart returns nil for a text that cannot stand alone.
func takeApart(text string) *program {
	file, _ := syntax.Parse(text)
	p := &program{}
	for _, line := range file.Imports {
		if name := line.Module.Name; name != "Std" && !strings.HasPrefix(name, "Std.") {
			return nil
		}
		p.preamble += cut(text, line.Span()) + "\n"
	}
	declaredBy := map[string][]int{}
	for _, d := range file.Decls {
		decl := declaration{text: cut(text, d.Span())}
		if _, ok := d.(*syntax.Fixity); ok {
			p.preamble += decl.text + "\n"
			continue
		}
		for _, token := range syntax.Tokens(decl.text) {
			decl.uses = append(decl.uses, declaredBy[cut(decl.text, token)]...)
		}
		for _, name := range syntax.DeclaredNames(d) {
			decl.declares = append(decl.declares, name.Name)
			declaredBy[name.Name] = append(declaredBy[name.Name], len(p.decls))
			if strings.HasPrefix(name.Name, "from_") || slices.Contains([]string{"[]", "neg", "replicate", "Pair"}, name.Name) {
				for _, token := range []string{"[", "-", ","} { // notation uses these without naming them
					declaredBy[token] = append(declaredBy[token], len(p.decls))
				}
			}
		}
		p.decls = append(p.decls, decl)
	}
	if len(p.decls) == 0 {
		return nil
	}
	return p
}

// excerpt returns the declaration at focus, between what it needs and some of what needs it.
// A mutant of that is checked far sooner than one of the whole file.
func (p *program) excerpt(rng *rand.Rand, focus int) (before, text, after string) {
	kept := make([]bool, len(p.decls))
	kept[focus], kept[rng.IntN(focus+1)] = true, true
	users := 0
	for i := focus + 1; i < len(p.decls) && users < 2; i++ {
		if slices.Contains(p.decls[i].uses, focus) && rng.IntN(2) == 0 {
			kept[i] = true
			users++
		}
	}
	for i, d := range slices.Backward(p.decls) {
		kept[i] = kept[i] || i < focus && slices.ContainsFunc(d.declares, func(name string) bool { return strings.HasPrefix(name, "from_") })
		switch {
		case !kept[i]:
			continue
		case i < focus:
			before = d.text + "\n" + before
		case i > focus:
			after = "\n" + d.text + after
		}
		for _, used := range d.uses {
			kept[used] = true
		}
	}
	return p.preamble + before, p.decls[focus].text, after + "\n"
}

// An outline lists the places in a text where an edit may go.
type outline struct {
	terms, patterns []syntax.Expr
	optional        []diag.Span // what can be left out: annotations, arguments, branches, members
	branches        []diag.Span
	binders         []syntax.Binder
	decls           []diag.Span
	names           []string
}

func outlineOf(text string) *outline {
	o := &outline{}
	file, _ := syntax.Parse(text)
	for _, line := range file.Imports {
		o.decls = append(o.decls, line.Span())
	}
	for _, d := range file.Decls {
		o.declaration(text, d)
	}
	for _, token := range syntax.Tokens(text) {
		if word := cut(text, token); syntax.IsName(word) && !slices.Contains(o.names, word) {
			o.names = append(o.names, word)
		}
	}
	return o
}

func (o *outline) declaration(text string, d syntax.Decl) {
	o.decls = append(o.decls, d.Span())
	var members []syntax.Member
	switch d := d.(type) {
	case *syntax.Mutual:
		for _, member := range d.Decls {
			o.declaration(text, member)
		}
	case *syntax.Def:
		o.parameters(text, d.Params, d.Type)
		o.term(text, d.Body)
	case *syntax.Data:
		o.parameters(text, d.Params, d.Type)
		members = d.Constructors
	case *syntax.Record:
		o.parameters(text, d.Params, d.Type)
		members = d.Fields
	}
	for _, m := range members {
		o.term(text, m.Type)
		o.optional = append(o.optional, withSeparator(text, m.Name.Span().To(m.Type.Span())))
	}
}

func (o *outline) parameters(text string, params []syntax.Binder, result syntax.Expr) {
	o.bind(text, params)
	for _, b := range params {
		o.term(text, b.Type)
	}
	o.term(text, result)
	o.annotation(text, result)
}

func (o *outline) bind(text string, binders []syntax.Binder) {
	o.binders = append(o.binders, binders...)
	for _, b := range binders {
		o.optional = append(o.optional, b.Span())
		if b.Implicit {
			o.annotation(text, b.Type)
		}
	}
}

func (o *outline) annotation(text string, typ syntax.Expr) {
	if typ != nil {
		colon := strings.LastIndexByte(text[:typ.Span().Start], ':')
		o.optional = append(o.optional, diag.Span{Start: int32(max(colon, 0)), End: typ.Span().End})
	}
}

// withSeparator extends s over a semicolon that follows it.
func withSeparator(text string, s diag.Span) diag.Span {
	if rest := strings.TrimLeft(text[s.End:], " \n"); strings.HasPrefix(rest, ";") {
		s.End = int32(len(text) - len(rest) + 1)
	}
	return s
}

func (o *outline) term(text string, root syntax.Expr) {
	patterns := map[syntax.Expr]bool{}
	syntax.Inspect(root, func(x syntax.Expr) bool {
		if patterns[x] {
			syntax.Inspect(x, func(p syntax.Expr) bool { o.patterns = append(o.patterns, p); return true })
			return false
		}
		o.terms = append(o.terms, x)
		switch x := x.(type) {
		case *syntax.App:
			for _, arg := range x.Args {
				if !arg.Implicit {
					o.optional = append(o.optional, arg.X.Span())
				}
			}
		case *syntax.Ann:
			o.annotation(text, x.Type)
		case *syntax.Let:
			o.bind(text, x.Params)
			o.annotation(text, x.Type)
		case *syntax.LetPattern:
			patterns[x.Pattern] = true
		case *syntax.Pi:
			o.bind(text, x.Binders)
		case *syntax.Lambda:
			o.bind(text, x.Binders)
		case *syntax.Fix:
			o.bind(text, x.Binders)
		case *syntax.Elim:
			for _, b := range x.Branches {
				o.branches = append(o.branches, b.Span())
				o.optional = append(o.optional, withSeparator(text, b.Span()))
				for _, p := range b.Patterns {
					patterns[p] = true
				}
			}
		}
		return true
	})
}
