package lsp

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/internal/syntax/literate"
	"delc/modules"
)

// uses returns where the module names what is declared at a place.
func (v *view) uses(of place) (spans []diag.Span) {
	for _, n := range v.occurrences() {
		if n.text == of.text {
			if at, _, _ := v.declared(n); at == of {
				spans = append(spans, n.Span)
			}
		}
	}
	return slices.Compact(spans)
}

func (v *view) highlights(r *request) (any, error) {
	list := []object{}
	if n, ok := v.nameAt(r.Position); ok {
		at, _, _ := v.declared(n)
		for _, span := range v.uses(at) {
			list = append(list, object{"range": v.rangeOf(span)})
		}
	}
	return list, nil
}

// reach returns the paths in which a name may be used: the roots, the workspace folders that are
// packages, and the neighbours of a loose file.
func (w *worker) reach() []string {
	paths := w.roots()
	for _, dir := range w.folders {
		if isPackage(dir) && !slices.Contains(paths, w.real(dir)) {
			paths = append(paths, w.real(dir))
		}
	}
	return withNeighbours(paths)
}

func withNeighbours(paths []string) []string {
	for _, root := range paths {
		if !literate.IsSource(root) {
			continue
		}
		entries, _ := os.ReadDir(filepath.Dir(root))
		for _, e := range entries {
			path := filepath.Join(filepath.Dir(root), e.Name())
			if e.Type().IsRegular() && literate.IsSource(path) && e.Name()[0] != '.' && !slices.Contains(paths, path) {
				paths = append(paths, path)
			}
		}
	}
	return paths
}

// survey checks all that is in reach, with the proposed texts, and indexes the modules that have a word.
func (v *view) survey(word string, proposed map[string]string) (_ *modules.Result, views []*view) {
	opts, session := v.options(v.reach()...), &v.session
	for file, content := range proposed {
		opts.Overlay[file], session = []byte(blanked(content)), &v.trials
	}
	if len(opts.Paths) == 0 { // only the library is open
		return v.result, []*view{v}
	}
	open := opts.Keep
	has := func(m *modules.Module) bool {
		return !m.Builtin && strings.Contains(norm.NFC.String(m.Source.Text), word)
	}
	opts.Keep = func(m *modules.Module) bool { return open(m) || has(m) }
	result := session.Check(v.ctx, opts)
	for _, m := range result.Modules {
		other := &view{worker: v.worker, result: result, module: m}
		if other.indexed() && has(m) {
			if other.uri, other.text = v.source(m.File, m.Source); proposed[m.File] != "" {
				other.text = newText(m.Source.Text)
			}
			views = append(views, other)
		}
	}
	if v.module.Builtin {
		views = append(views, v)
	}
	return result, views
}

func (v *view) references(r *request) (any, error) {
	n, ok := v.nameAt(r.Position)
	if !ok {
		return nil, nil
	}
	at, home, _ := v.declared(n)
	list := []location{}
	if home != nil && r.Context.IncludeDeclaration {
		list = append(list, v.locate(home, at.span))
	}
	_, views := v.survey(n.text, nil)
	listed := map[location]bool{} // links may make one file two modules
	for _, other := range views {
		for _, span := range other.uses(at) {
			if l := (location{other.uri, other.rangeOf(span)}); (v.real(other.module.File) != at.file || span != at.span) && !listed[l] {
				listed[l], list = true, append(list, l)
			}
		}
	}
	return list, nil
}

func (v *view) renamable(p position) (name, place, error) {
	n, ok := v.nameAt(p)
	if !ok {
		return n, place{}, errors.New("there is no name here to rename")
	}
	at, home, _ := v.declared(n)
	switch {
	case home == nil || n.text == "[]":
		return n, at, fmt.Errorf("%s is built in", n.text)
	case n.As != "":
		return n, at, fmt.Errorf("%s is the name that an import gives to %s", n.text, memberName(n.Ref))
	case !home.Own && v.open(home.File) == nil || home.Builtin:
		return n, at, fmt.Errorf("%s is declared in %s, outside this package", n.text, home.Name)
	}
	return n, at, nil
}

func (v *view) prepareRename(r *request) (any, error) {
	n, _, err := v.renamable(r.Position)
	return v.rangeOf(n.Span), err
}

// rename checks the renamed texts, and refuses unless every name in them means what it did.
func (v *view) rename(r *request) (any, error) {
	n, at, err := v.renamable(r.Position)
	if err != nil {
		return nil, err
	}
	to := norm.NFC.String(strings.Trim(r.NewName, "() "))
	if syntax.IsOperator(n.text) && !syntax.IsOperator(to) {
		return nil, fmt.Errorf("%q is not an operator, as %s is", r.NewName, n.text)
	} else if !syntax.IsOperator(n.text) && !syntax.IsName(to) {
		return nil, fmt.Errorf("%q is not a name", r.NewName)
	}
	before, views := v.survey(n.text, nil)
	edit := workspaceEdit{map[string][]textEdit{}}
	proposed, expected := map[string]string{}, map[string][]diag.Span{}
	renamed := place{file: at.file, text: to}
	for _, other := range views {
		file, uses := other.module.File, other.uses(at)
		if span, ok := other.unresolved(n.text); ok && other.sees(at, n, span) {
			return nil, fmt.Errorf("cannot tell what %s means at %s:%d, which is not checked; mend that first",
				n.text, filepath.Base(file), other.lineOf(span.Start)+1)
		}
		if uses == nil {
			continue
		}
		changes := make([]change, len(uses))
		for i, span := range uses {
			changes[i] = change{span, to}
			start := moved(span.Start, changes[:i]...)
			if expected[file] = append(expected[file], diag.Span{Start: start, End: start + int32(len(to))}); v.real(file) == at.file && span == at.span {
				renamed.span = expected[file][i]
			}
		}
		edit.Changes[other.uri], proposed[file] = other.edits(changes...), applied(other.whole(), changes...)
	}
	after, views := v.survey(to, proposed)
	if d, ok := newError(before.Diagnostics, after.Diagnostics); ok {
		return nil, fmt.Errorf("renaming %s to %s would cause an error in %s: %s", n.text, to, filepath.Base(d.File), d.Message)
	}
	actual := map[string][]diag.Span{}
	for _, other := range views {
		if uses := other.uses(renamed); uses != nil {
			actual[other.module.File] = uses
		}
	}
	if !maps.EqualFunc(expected, actual, slices.Equal) {
		return nil, fmt.Errorf("renaming %s to %s would change what a name means", n.text, to)
	}
	return edit, nil
}

// sees reports whether an unchecked word at span could be the name n, which is declared at a place.
func (v *view) sees(at place, n name, span diag.Span) bool {
	if n.Global == nil && n.callee == nil {
		file := v.module.Syntax
		home := declarationAt(file, at.span.Start)
		return v.real(v.module.File) == at.file && (declarationAt(file, span.Start) == home || syntax.SharedBinders(home) != nil)
	}
	reached := map[string]bool{}
	for _, m := range v.result.Modules {
		reached[m.File] = v.real(m.File) == at.file || slices.ContainsFunc(m.Imports, func(i *modules.Module) bool { return i != nil && reached[i.File] })
	}
	return reached[v.module.File]
}

// unresolved finds a word that an error, or a branch that is never taken, has kept from being resolved.
func (v *view) unresolved(word string) (diag.Span, bool) {
	doubtful := map[syntax.Decl]bool{}
	file := v.module.Syntax
	for _, d := range v.result.Diagnostics {
		if d.File == v.module.File && d.Code != diag.Hole && d.Code != diag.Undef && d.Code != diag.Axiom {
			doubtful[declarationAt(file, d.Span.Start)] = true
		}
	}
	resolved := map[diag.Span]bool{}
	for _, n := range v.occurrences() {
		resolved[n.Span] = true
	}
	for _, t := range syntax.Tokens(blanked(v.content)) {
		if v.at(t) == word && !resolved[t] {
			if d := declarationAt(file, t.Start); d != nil && doubtful[d] {
				return t, true
			}
		}
	}
	return diag.Span{}, false
}

// newError returns an error of a kind that its file has more of than before. Open goals do not count.
func newError(before, after []modules.Diagnostic) (modules.Diagnostic, bool) {
	type kind struct {
		file string
		code diag.Code
	}
	had := map[kind]int{}
	for _, d := range before {
		had[kind{d.File, d.Code}]++
	}
	for _, d := range after {
		k := kind{d.File, d.Code}
		if had[k]--; had[k] < 0 && d.Code != diag.Hole && (d.Severity == diag.Error || d.Code == diag.Unreachable) {
			return d, true
		}
	}
	return modules.Diagnostic{}, false
}
