package elab

import (
	"fmt"
	"maps"

	"delc/elab/internal/message"
	"delc/elab/internal/variable"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// importLine brings the names of an import into scope. from is nil if the module could not be had.
func (k *moduleChecker) importLine(line *syntax.Import, from *scope.Interface) {
	imp := &scope.Import{Reexport: scope.Reexport{From: from, As: line.As.Name, Only: line.Only, Hiding: line.Hiding},
		Name: line.Module.Name, At: core.Pos(line.Span())}
	for i, name := range line.Names {
		if imp.Names = append(imp.Names, name.Name); line.Renames != nil {
			imp.Renames = append(imp.Renames, variable.Brought(line.Selection, i).Name)
		}
	}
	for _, i := range k.Scope.Import(imp, line.Public) {
		name := line.Names[i]
		d := diag.Diagnostic{Code: diag.Scope, Span: name.Span(), Message: fmt.Sprintf("module %s has no public name `%s`", imp.Name, name.Name)}
		k.add(message.Suggest(d, name.Name, scope.NamesIn(from)))
	}
	if iface := k.result.Interface; line.Public {
		if iface.Partial = iface.Partial || from == nil || from.Partial; from != nil {
			iface.Reexports = append(iface.Reexports, imp.Reexport)
		}
	}
}

func (k *moduleChecker) warnOfUnusedImports() {
	for _, imp := range k.Scope.Unused() {
		k.add(diag.Diagnostic{Severity: diag.Warning, Code: diag.Unused, Span: diag.Span(imp.At),
			Message: fmt.Sprintf("nothing from %s is used", imp.Name), Notes: []diag.Note{message.Hint("remove this import")},
			Fixes: []diag.Fix{diag.Replace("Remove the import", diag.Span(imp.At), "").Surely()}})
	}
}

// fixities reads the fixity declarations, which hold in the whole file.
func (k *moduleChecker) fixities(decls []syntax.Decl) {
	for _, d := range decls {
		f, ok := d.(*syntax.Fixity)
		if !ok {
			continue
		}
		for _, op := range f.Ops {
			if old, twice := k.Scope.Fixities[op.Name]; twice && old != (scope.Fixity{Assoc: scope.Assoc(f.Assoc), Level: f.Level}) {
				k.add(diag.Diagnostic{Code: diag.Duplicate, Span: op.Span(), Message: fmt.Sprintf("`%s` already has another fixity in this file", op.Name)})
				continue
			}
			k.Scope.Fixities[op.Name] = scope.Fixity{Assoc: scope.Assoc(f.Assoc), Level: f.Level}
		}
	}
}

// exportFixities sends each public operator out with its fixity, even one that was imported.
func (k *moduleChecker) exportFixities() {
	iface := k.result.Interface
	iface.Fixities = maps.Clone(k.Scope.Fixities)
	for _, s := range iface.Symbols {
		if _, own := iface.Fixities[s.Name]; !own && k.Scope.Entry(s.Name).Fixity != nil {
			iface.Fixities[s.Name], _ = k.Scope.Fixity(s.Name)
		}
	}
}
