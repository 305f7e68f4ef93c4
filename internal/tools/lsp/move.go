package lsp

import (
	"path/filepath"
	"slices"
	"strings"

	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/modules"
	"delc/modules/browse"
)

// willRenameFiles returns the edits that keep imports, and names qualified by them, right once
// files or folders have moved. A module that leaves its package's sources gets none.
func (w *worker) willRenameFiles(r *request) (any, error) {
	moves, paths := map[string]string{}, w.reach()
	for _, f := range r.Files {
		from, to := pathOf(f.OldURI), pathOf(f.NewURI)
		if from == "" || to == "" {
			continue
		}
		from = checkedPath(from)
		moves[from] = checkedPath(to)
		paths = append(paths, withNeighbours([]string{packageAround(from)})...)
	}
	edit := workspaceEdit{map[string][]textEdit{}}
	if len(paths) == 0 {
		return edit, nil
	}
	newName := func(m *modules.Module) string {
		for from, to := range moves {
			if rest, ok := strings.CutPrefix(m.File, from); ok && (rest == "" || rest[0] == filepath.Separator) {
				return browse.NameAt(m, to+rest)
			}
		}
		return ""
	}
	moving := func(m *modules.Module) bool { return m != nil && newName(m) != "" && newName(m) != m.ID.Name }
	opts := w.options(paths...)
	open := opts.Keep
	opts.Keep = func(m *modules.Module) bool { return open(m) || slices.ContainsFunc(m.Imports, moving) }
	result := w.session.Check(w.ctx, opts)
	for _, m := range result.Modules {
		if !m.Own || !slices.ContainsFunc(m.Imports, moving) {
			continue
		}
		v := &view{worker: w, result: result, module: m}
		v.uri, v.text = w.source(m.File, m.Source)
		var changes []change
		for i, line := range browse.Tree(m).Imports {
			if i < len(m.Imports) && moving(m.Imports[i]) {
				prefix := strings.TrimSuffix(line.Module.Name, m.Imports[i].ID.Name)
				for _, span := range append(v.qualifiers(line, m.Imports[i]), line.Module.Span()) {
					changes = append(changes, change{span, prefix + newName(m.Imports[i])})
				}
			}
		}
		slices.SortFunc(changes, func(a, b change) int { return int(a.Start - b.Start) })
		edit.Changes[v.uri] = v.edits(slices.Compact(changes)...)
	}
	return edit, nil
}

// packageAround returns the folder of the package that a path lies in, or else the path.
func packageAround(path string) string {
	for dir := filepath.Dir(path); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if isPackage(dir) {
			return dir
		}
	}
	return path
}

// qualifiers returns where the declarations write the name of the module that line imports, before one of its names.
func (v *view) qualifiers(line *syntax.Import, imported *modules.Module) (spans []diag.Span) {
	file := browse.Tree(v.module)
	if line.As.Name != "" || len(file.Decls) == 0 {
		return nil
	}
	named := map[int32]bool{} // a variable or a datatype may have the module's name
	if v.indexed() {
		for _, n := range v.occurrences() {
			named[n.Span.Start] = true
		}
	}
	for _, t := range syntax.Tokens(blanked(v.content)) {
		end := t.Start + int32(len(line.Module.Name))
		if t.Start >= file.Decls[0].Span().Start && !named[t.Start] && strings.HasPrefix(v.content[t.Start:], line.Module.Name+".") &&
			!strings.HasSuffix(v.content[:t.Start], ".") && v.qualifierAt(t.Start) == imported {
			spans = append(spans, diag.Span{Start: t.Start, End: end})
		}
	}
	return spans
}
