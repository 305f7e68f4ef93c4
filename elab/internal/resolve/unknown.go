package resolve

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// mostSearched bounds the declarations that a module's hints look through, all together:
// with thousands of unknown names among thousands of declarations, the later ones get none.
const mostSearched = 500_000

// UnknownName reports a name that is not in scope, with the likeliest reason.
func (e *Resolver) UnknownName(c meta.Context, x *syntax.Name) {
	type unknown string
	if e.Fail(); e.Scope.Partial || !e.Once(unknown(x.Name)) {
		return
	}
	d := diag.Diagnostic{Code: diag.Scope, Span: x.Span(), Message: fmt.Sprintf("`%s` is not in scope", x.Name)}
	if e.File.searched += len(e.File.Decls); e.File.searched <= mostSearched {
		if why := e.whyUnknown(c, x, &d); why != "" {
			d.Notes = []diag.Note{message.Hint("%s", why)}
		} else {
			d = e.guessName(d, x.Name, e.visible(c))
		}
	}
	e.Report(d)
	if syntax.StartsForeignTerm(x.Name) {
		e.DropAfter(d)
	}
}

// guessName adds what an unknown name may have meant. One that Std has is a misspelling only of the user's own.
func (e *Resolver) guessName(d diag.Diagnostic, name string, visible []string) diag.Diagnostic {
	if missing := missingImport(e.Scope, name); missing != nil {
		d.Notes = []diag.Note{message.Hint("it is in the standard library: write `import %s` at the top of the file", strings.Join(missing, "` or `import "))}
		d.Fixes = diag.Importing(missing...)
		if near := diag.Nearest(name, visible); near == "" || e.Scope.Entry(near).Foreign > 0 {
			return d
		}
	}
	return message.Suggest(d, name, visible)
}

// missingImport returns the modules of Std whose import would bring a name.
func missingImport(s *scope.Scope, name string) []string {
	if s.Library == nil || strings.HasPrefix(s.Module.Name+".", "Std.") {
		return nil
	}
	imports := func(module string) bool {
		return slices.ContainsFunc(s.Imports, func(imp *scope.Import) bool { return imp.Name == module })
	}
	offering := s.Library(name)
	// Whoever imports Std module by module wants the one module, and most likely the laws of one that is there.
	if slices.ContainsFunc(s.Imports, func(imp *scope.Import) bool { return strings.HasPrefix(imp.Name, "Std.") }) {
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
		return nil
	}
	return offering
}

// recordWith returns a variable of c that has a field of this name, or nil.
func (e *Resolver) recordWith(c meta.Context, field string) (found *meta.Local) {
	e.M.Within(message.Explaining, func() {
		for l := c.Names; l != nil && found == nil; l = l.Up {
			if l.Var == nil {
				continue
			}
			if data, _ := meta.Datatype(e.M.Force(l.Var.Type)); data != nil && data.Record && len(data.Cons) > 0 && slices.Contains(meta.FieldNames(data.Cons[0]), field) {
				found = l
			}
		}
	})
	return found
}

// inSignature reports whether x is in the parameters or the type of a declaration.
func (f *File) inSignature(x *syntax.Name) bool {
	return slices.ContainsFunc(f.Decls, func(d syntax.Decl) bool {
		end := d.Span().End
		if def, ok := d.(*syntax.Def); ok && def.Body != nil {
			end = def.Body.Span().Start
		}
		return d.Span().Start <= x.Start && x.End <= end
	})
}

// whyUnknown returns a hint, or "". If that names an edit, d gets the fix.
func (e *Resolver) whyUnknown(c meta.Context, x *syntax.Name, d *diag.Diagnostic) string {
	name := pretty.Bracketed(x.Name)
	for i := range core.Index(c.Env.Len()) {
		if v := c.Env.At(i).(*core.Var); v.Name == x.Name && v.Def == nil {
			return fmt.Sprintf("there is an implicit `%s` here, but it has not been bound; bind it as `{%[1]s}`", name)
		}
	}
	if e.File.IsVariable != nil && e.File.IsVariable(x.Name) {
		return fmt.Sprintf("`%s` is a `variable`, which only a signature binds; mention it there, or add the parameter `{%[1]s : …}`", name)
	}
	if why := e.File.declaredElsewhere(x, e.Decl, d); why != "" {
		return why
	}
	for _, imp := range e.Scope.Imports {
		if imp.From != nil && imp.From.Lookup(x.Name) != nil {
			qualifier := imp.Name
			if imp.As != "" {
				qualifier = imp.As
			}
			d.Fixes = []diag.Fix{diag.Rewording(x.Span(), qualifier+"."+name)}
			if int(x.End-x.Start) == len(x.Name) { // an operator may stand between its operands
				d.Fixes[0] = diag.Rewording(x.Span(), qualifier+"."+x.Name)
			}
			return fmt.Sprintf("the import of %s leaves it out; write `%s.%s`", imp.Name, qualifier, name)
		}
	}
	switch habit, record := syntax.HabitHint(x.Name), e.recordWith(c, x.Name); {
	case record != nil:
		return fmt.Sprintf("a field is written after its record: `%s.%s`", record.Name, name)
	case habit != "" && !e.extendsOperator(c, x.Name):
		d.Fixes = syntax.HabitFixes(x.Name, x.Span())
		return habit
	case len(x.Name) > 1 && strings.HasSuffix(x.Name, "-") && (x.Name == "=-" || e.IsDeclared(c, strings.TrimSuffix(x.Name, "-"))):
		return fmt.Sprintf("symbols that touch are one operator; leave a space, as in `a %s -b`", strings.TrimSuffix(x.Name, "-"))
	case utf8.RuneCountInString(x.Name) == 1 && !syntax.IsOperator(x.Name) && e.File.inSignature(x):
		return fmt.Sprintf("a variable in a type must be bound before it is used, as in `{%s : …}`", name)
	}
	return ""
}

// extendsOperator reports whether name starts with a symbol beyond ASCII that an operator in scope has too.
// That symbol is then meant as written, whatever it looks like.
func (e *Resolver) extendsOperator(c meta.Context, name string) bool {
	first, size := utf8.DecodeRuneInString(name)
	return size > 1 && syntax.IsOperator(name) && slices.ContainsFunc(e.visible(c), func(other string) bool { return strings.ContainsRune(other, first) })
}

// declaredElsewhere explains a name that the file declares, but not in time.
func (f *File) declaredElsewhere(x *syntax.Name, current *core.Global, report *diag.Diagnostic) (why string) {
	needsRec := func(declared syntax.Ident) {
		report.Fixes = []diag.Fix{diag.Replace("Add `rec`", diag.Span{Start: declared.Start, End: declared.Start}, "rec ")}
	}
	name := pretty.Bracketed(x.Name)
	within := func(span diag.Span) bool { return span.Start <= x.Start && x.End <= span.End }
	for _, d := range f.Decls {
		if def, ok := d.(*syntax.Def); ok && within(def.Span()) {
			syntax.Inspect(def.Body, func(part syntax.Expr) bool {
				if let, ok := part.(*syntax.Let); ok && let.Name.Name == x.Name && within(let.Value.Span()) {
					needsRec(let.Name)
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
			needsRec(def.Name)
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
