package elab

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// mostSearched bounds the declarations that a module's hints look through, all together:
// with thousands of unknown names among thousands of declarations, the later ones get none.
const mostSearched = 500_000

// unknownName reports a name that is not in scope, with the likeliest reason.
func (e *elaborator) unknownName(c context, x *syntax.Name) {
	type unknown string
	if e.fail(); e.scope.partial || !e.once(unknown(x.Name)) {
		return
	}
	d := diag.Diagnostic{Code: diag.Scope, Span: x.Span(), Message: fmt.Sprintf("`%s` is not in scope", x.Name)}
	if e.scope.searched += len(e.scope.decls); e.scope.searched <= mostSearched {
		if why := e.whyUnknown(c, x); why != "" {
			d.Notes = []diag.Note{hint("%s", why)}
		} else {
			d = e.guessName(d, x.Name, e.visible(c))
		}
	}
	e.report(d)
	if syntax.StartsForeignTerm(x.Name) && !e.afterForeignWord(d) {
		e.foreign = x.Span()
		e.diagnostics = slices.DeleteFunc(e.diagnostics, e.afterForeignWord)
	}
}

// afterForeignWord reports whether d lies after a word such as `fun` or `--`. What follows
// that in the declaration parses by accident, and its errors mean nothing.
func (e *elaborator) afterForeignWord(d diag.Diagnostic) bool {
	return e.foreign.End > 0 && d.Span.Start >= e.foreign.End
}

// guessName adds what an unknown name may have meant. One that Std has is a misspelling only of the user's own.
func (e *elaborator) guessName(d diag.Diagnostic, name string, visible []string) diag.Diagnostic {
	if missing := e.scope.missingImport(name); missing != "" {
		d.Notes = []diag.Note{hint("%s", missing)}
		if near := diag.Nearest(name, visible); near == "" || e.scope.entry(near).foreign > 0 {
			return d
		}
	}
	return suggest(d, name, visible)
}

// missingImport says which import of Std would bring a name, or returns "".
func (s *Scope) missingImport(name string) string {
	if s.library == nil || strings.HasPrefix(s.module.Name+".", "Std.") {
		return ""
	}
	imports := func(module string) bool {
		return slices.ContainsFunc(s.imports, func(imp *imported) bool { return imp.name == module })
	}
	offering := s.library(name)
	// Whoever imports Std module by module wants the one module, and most likely the laws of one that is there.
	if slices.ContainsFunc(s.imports, func(imp *imported) bool { return strings.HasPrefix(imp.name, "Std.") }) {
		offering = slices.DeleteFunc(slices.Clone(offering), func(module string) bool { return module == "Std" })
		if laws := slices.DeleteFunc(slices.Clone(offering), func(module string) bool {
			return !imports(strings.TrimSuffix(module, ".Properties"))
		}); len(laws) > 0 {
			offering = laws
		}
	} else if slices.Contains(offering, "Std") {
		offering = []string{"Std"}
	}
	if len(offering) == 0 || slices.ContainsFunc(offering, imports) {
		return ""
	}
	return fmt.Sprintf("it is in the standard library: write `import %s` at the top of the file", strings.Join(offering, "` or `import "))
}

// recordWith returns a variable of c that has a field of this name, or nil.
func (e *elaborator) recordWith(c context, field string) (found *local) {
	e.m.Within(explaining, func() {
		for l := c.names; l != nil && found == nil; l = l.up {
			if l.v == nil {
				continue
			}
			if data, _ := datatype(e.m.Force(l.v.Type)); data != nil && data.Record && len(data.Cons) > 0 && slices.Contains(fieldNames(data.Cons[0]), field) {
				found = l
			}
		}
	})
	return found
}

// inSignature reports whether x is in the parameters or the type of a declaration.
func (s *Scope) inSignature(x *syntax.Name) bool {
	return slices.ContainsFunc(s.decls, func(d syntax.Decl) bool {
		end := d.Span().End
		if def, ok := d.(*syntax.Def); ok && def.Body != nil {
			end = def.Body.Span().Start
		}
		return d.Span().Start <= x.Start && x.End <= end
	})
}

func (e *elaborator) whyUnknown(c context, x *syntax.Name) string {
	name := pretty.Bracketed(x.Name)
	for i := range core.Index(c.env.Len()) {
		if v := c.env.At(i).(*core.Var); v.Name == x.Name && v.Def == nil {
			return fmt.Sprintf("there is an implicit `%s` here, but it has not been bound; bind it as `{%[1]s}`", name)
		}
	}
	if why := e.scope.declaredElsewhere(x, e.decl); why != "" {
		return why
	}
	for _, imp := range e.scope.imports {
		if imp.From != nil && imp.From.lookup(x.Name).symbols != nil {
			qualifier := imp.name
			if imp.As != "" {
				qualifier = imp.As
			}
			return fmt.Sprintf("the import of %s leaves it out; write `%s.%s`", imp.name, qualifier, name)
		}
	}
	switch habit, record := syntax.HabitHint(x.Name), e.recordWith(c, x.Name); {
	case record != nil:
		return fmt.Sprintf("a field is written after its record: `%s.%s`", record.Name, name)
	case habit != "":
		return habit
	case len(x.Name) > 1 && strings.HasSuffix(x.Name, "-") && (x.Name == "=-" || e.declared(c, strings.TrimSuffix(x.Name, "-"))):
		return fmt.Sprintf("symbols that touch are one operator; leave a space, as in `a %s -b`", strings.TrimSuffix(x.Name, "-"))
	case utf8.RuneCountInString(x.Name) == 1 && !syntax.IsOperator(x.Name) && e.scope.inSignature(x):
		return fmt.Sprintf("a variable in a type must be bound before it is used, as in `{%s : …}`", name)
	}
	return ""
}

// declaredElsewhere explains a name that the file declares, but not in time.
func (s *Scope) declaredElsewhere(x *syntax.Name, current *core.Global) (why string) {
	name := pretty.Bracketed(x.Name)
	within := func(span diag.Span) bool { return span.Start <= x.Start && x.End <= span.End }
	for _, d := range s.decls {
		if def, ok := d.(*syntax.Def); ok && within(def.Span()) {
			syntax.Inspect(def.Body, func(part syntax.Expr) bool {
				if let, ok := part.(*syntax.Let); ok && let.Name.Name == x.Name && within(let.Value.Span()) {
					why = fmt.Sprintf("a definition that calls itself needs `rec`: write `let rec %s`", name)
				}
				return why == ""
			})
		}
		if why != "" {
			return why
		}
		if !slices.ContainsFunc(syntax.DeclaredNames(d), func(id syntax.Ident) bool { return id.Name == x.Name }) {
			continue
		}
		def, isDef := d.(*syntax.Def)
		switch {
		case !within(d.Span()) && isDef && def.Body != nil && mentions(def.Body, current.Name):
			return fmt.Sprintf("`%s` is declared further down; functions that call each other go in one `mutual { … }`", name)
		case !within(d.Span()):
			return fmt.Sprintf("`%s` is declared further down; a name is in scope only after its declaration", name)
		case isDef && def.Body != nil && within(def.Body.Span()):
			keyword := map[bool]string{false: "let", true: "theorem"}[def.Kind == syntax.TheoremDef]
			return fmt.Sprintf("a definition that calls itself needs `rec`: write `%s rec %s`", keyword, name)
		case current.Record && current.Name == x.Name:
			return "a record cannot be recursive; declare it with `data`"
		}
		return fmt.Sprintf("`%s` cannot be used here, before its declaration is complete", name)
	}
	return ""
}

func mentions(x syntax.Expr, name string) (found bool) {
	syntax.Inspect(x, func(part syntax.Expr) bool {
		if n, ok := part.(*syntax.Name); ok && n.Name == name {
			found = true
		}
		return !found
	})
	return found
}
