package lsp

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"delc/elab"
	"delc/elab/query"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
	"delc/modules"
	"delc/modules/browse"
)

// view is a module of a finished check.
type view struct {
	*worker
	*text
	uri    string
	result *modules.Result
	module *modules.Module // nil if a bad manifest, say, kept it from being found

	names []name // by position; see occurrences
}

// whole returns the text of the file, of which content is only the code if it is literate.
func (v *view) whole() string {
	if doc := v.open(v.module.File); doc != nil {
		return doc.content
	} else if prose, ok := browse.Markdown(v.module); ok {
		return prose.Text
	}
	return v.content
}

func (v *view) indexed() bool {
	return v.module != nil && v.module.Elab != nil && v.module.Elab.Index != nil
}

// name is an occurrence of a name. Its span leaves out the brackets of an operator.
type name struct {
	elab.Ref
	text string // in NFC
	// callee is set for n in f {n := a}, which is bound in the type of f; Con and Field are then f's.
	callee *core.Global
	label  bool // it is the n of \{n := x}, which is bound somewhere in callee
}

// place is where a name is declared, which is its identity. A built-in name has only its text.
type place struct {
	file string // without links
	span diag.Span
	text string
}

// bare returns the span of a name without its brackets.
func bare(content string, s diag.Span) diag.Span {
	if written := content[s.Start:s.End]; strings.HasPrefix(written, "(") {
		if tokens := syntax.Tokens(written); len(tokens) == 3 {
			return diag.Span{Start: s.Start + tokens[1].Start, End: s.Start + tokens[1].End}
		}
	}
	return s
}

func memberName(r elab.Ref) string {
	switch {
	case r.Field > 0:
		return pretty.FieldName(r.Con, r.Field-1)
	case r.Con != nil:
		return r.Con.Name
	}
	return r.Global.Name
}

func classOf(r elab.Ref) class {
	switch {
	case r.Global == nil:
		return classVariable
	case r.Field > 0:
		return classField
	case r.Con != nil:
		return classConstructor
	case r.Global.Kind == core.Datatype:
		return classType
	}
	return classFunction
}

// occurrences returns the names that are written in the module and were resolved. A name in
// an import list may have several meanings, and then comes once for each.
func (v *view) occurrences() []name {
	if v.names != nil {
		return v.names
	}
	file, names := v.module.Syntax, v.module.Elab.Scope
	written := func(r elab.Ref) name {
		r.Span = bare(v.content, r.Span)
		return name{Ref: r, text: norm.NFC.String(v.at(r.Span))}
	}
	bySpan := make(map[diag.Span]elab.Ref, len(v.module.Elab.Index.Refs))
	for _, r := range v.module.Elab.Index.Refs {
		// A literal stands for names that are not written, and a branch may be checked many times.
		n := written(r)
		if _, again := bySpan[r.Span]; !again && (r.Global == nil && r.Span != (diag.Span{}) || r.Global != nil && n.text == cmp.Or(r.As, memberName(r))) {
			bySpan[r.Span], v.names = r, append(v.names, n)
		}
	}
	add := func(id syntax.Ident, as string, symbols []*scope.Symbol) {
		for _, sym := range symbols {
			if sym.Global != nil {
				v.names = append(v.names, written(elab.Ref{Span: id.Span(), Global: sym.Global, Con: sym.Constructor(), Field: sym.Field, As: as,
					Type: func() string { return query.TypeOf(names, sym) }}))
			}
		}
	}
	for i, line := range file.Imports {
		if m := v.module.Imports[i]; m != nil && m.Interface() != nil && line.Names != nil {
			offered := scope.Importing(m.Interface())
			for k, id := range line.Names {
				if add(id, "", offered.Lookup(id.Name)); line.Renames != nil && line.Renames[k].Name != "" {
					add(line.Renames[k], line.Renames[k].Name, offered.Lookup(id.Name))
				}
			}
		}
	}
	for d := range syntax.All(file.Decls) {
		if fixity, ok := d.(*syntax.Fixity); ok {
			for _, op := range fixity.Ops {
				all := names.Lookup(op.Name)
				if own := slices.DeleteFunc(slices.Clone(all), func(s *scope.Symbol) bool { return s.Global == nil || *s.Global.Module != v.module.ID }); len(own) > 0 {
					all = own
				}
				add(op, "", all)
			}
		}
	}
	for _, d := range file.Decls {
		syntax.InspectDecl(d, func(x syntax.Expr) bool {
			if app, ok := x.(*syntax.App); ok {
				for _, arg := range app.Args {
					if callee := bySpan[headSpan(app)]; arg.Name.Name != "" && callee.Global != nil {
						v.names = append(v.names, name{Ref: elab.Ref{Span: arg.Name.Span(), Con: callee.Con, Field: callee.Field}, text: arg.Name.Name, callee: callee.Global})
					}
				}
			}
			return true
		})
	}
	v.names = append(v.names, labels(file, bySpan)...)
	slices.SortStableFunc(v.names, func(a, b name) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	return v.names
}

// members returns the constructors of a datatype, or the fields of a record.
func members(d syntax.Decl) []syntax.Member {
	switch d := d.(type) {
	case *syntax.Data:
		return d.Constructors
	case *syntax.Record:
		return d.Fields
	}
	return nil
}

// declarationAt returns the last declaration that starts by the offset, or nil. It is a block of variables only in its head.
func declarationAt(file *syntax.File, offset int32) syntax.Decl { return lastFrom(file.Decls, offset) }

func lastFrom(decls []syntax.Decl, offset int32) syntax.Decl {
	for _, d := range slices.Backward(decls) {
		if d.Span().Start > offset {
			continue
		}
		if block, ok := d.(*syntax.Block); ok {
			return cmp.Or(lastFrom(block.Decls, offset), d)
		}
		return d
	}
	return nil
}

// sharedBinder finds the `variable` of a name that holds at the offset.
func sharedBinder(decls []syntax.Decl, offset int32, name string) (at diag.Span, found bool) {
	for _, d := range decls {
		block, isBlock := d.(*syntax.Block)
		if d.Span().Start > offset || isBlock && block.End <= offset {
			continue
		}
		for _, b := range syntax.SharedBinders(d) {
			if i := slices.IndexFunc(b.Names, func(id syntax.Ident) bool { return id.Name == name }); i >= 0 {
				at, found = b.Names[i].Span(), true
			}
		}
		if inner, ok := sharedBinder(syntax.Members(d), offset, name); ok {
			at, found = inner, true
		}
	}
	return at, found
}

// nameAt returns the name under a position, or else the one that ends there.
func (v *view) nameAt(p position) (found name, ok bool) {
	offset := v.offset(p)
	for _, n := range v.occurrences() {
		if touches(n.Span, point(offset)) && (!ok || found.Span.End == offset && n.Span != found.Span) {
			found, ok = n, true
		}
	}
	return found, ok
}

// declared returns where n is declared, its module unless it is built in, and its doc comment.
func (v *view) declared(n name) (_ place, _ *modules.Module, doc string) {
	m, span := v.module, n.Binder
	if g := cmp.Or(n.Global, n.callee); g != nil {
		d, ok := browse.Find(v.result, g, n.Con, n.Field)
		if ok && n.label {
			d.Doc = ""
			d.Name, ok = labelBinder(d.Decl, n)
		} else if ok && n.callee != nil {
			d.Doc = ""
			if d.Name, ok = implicitBinder(d.Decl, n.Con, n.text); !ok {
				d.Name, ok = sharedBinder(browse.Tree(d.Module).Decls, d.Decl.Span().Start, n.text)
			}
		}
		if !ok {
			return place{text: n.text}, nil, ""
		}
		m, span, doc = d.Module, d.Name, d.Doc
	} else {
		// Inside its record, a field is a variable.
		for d := range syntax.Headers([]syntax.Decl{declarationAt(m.Syntax, span.Start)}) {
			for _, field := range members(d) {
				if field.Name.Span() == span {
					doc = field.Doc
				}
			}
		}
	}
	return place{v.real(m.File), bare(m.Source.Text, span), n.text}, m, doc
}

// implicitBinder finds an implicit argument in the signature of d, or of its constructor con,
// for which every parameter is implicit.
func implicitBinder(d syntax.Decl, con *core.Constructor, name string) (diag.Span, bool) {
	var params []syntax.Binder
	var typ syntax.Expr
	switch d := d.(type) {
	case *syntax.Def:
		params, typ = d.Params, d.Type
	case *syntax.Record:
		params = d.Params
	case *syntax.Data:
		if params, typ = d.Params, d.Type; con != nil {
			typ = d.Constructors[con.Tag].Type
		}
	}
	binders := slices.Clone(params)
	for typ != nil {
		switch x := typ.(type) {
		case *syntax.Pi:
			binders, typ = append(binders, x.Binders...), x.Body
		case *syntax.Arrow:
			typ = x.To
		default:
			typ = nil
		}
	}
	for i, b := range binders {
		for _, id := range b.Names {
			if id.Name == name && (b.Implicit || con != nil && i < len(params)) {
				return id.Span(), true
			}
		}
	}
	return diag.Span{}, false
}

// code fences text, with more backticks than it has in a row.
func code(text string) string {
	fence := "```"
	for strings.Contains(text, fence) {
		fence += "`"
	}
	return fence + "del\n" + text + "\n" + fence
}

// prose keeps the Markdown of a doc comment, but for HTML and images, which stay text.
func prose(doc string) string {
	parts := strings.Split(doc, "`")
	for i := range parts {
		if i%2 == 0 || i == len(parts)-1 {
			parts[i] = strings.NewReplacer("<", `\<`, "![", `!\[`, `\`, `\\`).Replace(parts[i])
		}
	}
	return strings.Join(parts, "`")
}

func (v *view) hover(r *request) (any, error) {
	var goals []string
	var span diag.Span
	for _, g := range v.module.Elab.Index.Goals {
		if text := code(notesText(g.Notes)); touches(g.Span, point(v.offset(r.Position))) && !slices.Contains(goals, text) {
			goals, span = append(goals, text), g.Span
		}
	}
	if goals != nil { // a branch that takes several cases has a goal for each
		return hover{markup{"markdown", strings.Join(goals, "\n\n")}, v.rangeOf(span)}, nil
	}
	if text, span := v.solvedAt(v.offset(r.Position)); text != "" {
		return hover{markup{"markdown", text}, v.rangeOf(span)}, nil
	}
	n, ok := v.nameAt(r.Position)
	if !ok || n.Type == nil {
		return nil, nil
	}
	parts := []string{code(strings.TrimSuffix(pretty.Bracketed(n.text)+" : "+n.Type(), " : "))}
	_, m, doc := v.declared(n)
	if doc != "" {
		parts = append(parts, prose(doc))
	}
	if m != nil && m != v.module {
		parts = append(parts, "From `"+m.Name+"`")
	}
	return hover{markup{"markdown", strings.Join(parts, "\n\n")}, v.rangeOf(n.Span)}, nil
}

// solvedAt says what the solver whose name is at an offset has used, in all the cases of its branch.
func (v *view) solvedAt(offset int32) (text string, span diag.Span) {
	var lemmas, hypotheses []string
	for _, s := range v.module.Elab.Index.Solved {
		if touches(s.Span, point(offset)) {
			text, span = "by "+s.Solver, s.Span
			lemmas, hypotheses = append(lemmas, s.Lemmas...), append(hypotheses, s.Hypotheses...)
		}
	}
	if text == "" {
		return "", span
	}
	listed := func(names []string) string {
		slices.Sort(names)
		return cmp.Or(strings.Join(slices.Compact(names), ", "), "none")
	}
	return code(text + "\nlemmas: " + listed(lemmas) + "\nhypotheses: " + listed(hypotheses)), span
}

func (v *view) locate(m *modules.Module, span diag.Span) location {
	uri, t := v.source(m.File, m.Source)
	return location{uri, t.rangeOf(span)}
}

func (v *view) definition(r *request) (any, error) {
	for i, line := range v.module.Syntax.Imports {
		if m := v.module.Imports[i]; m != nil && touches(line.Module.Span(), point(v.offset(r.Position))) {
			return v.locate(m, point(0)), nil
		}
	}
	if n, ok := v.nameAt(r.Position); ok {
		if at, m, _ := v.declared(n); m != nil {
			return v.locate(m, at.span), nil
		}
	} else if m := v.qualifierAt(v.offset(r.Position)); m != nil {
		return v.locate(m, point(0)), nil
	}
	return nil, nil
}

// qualifierAt returns the imported module whose name or alias is written at an offset, before a dot; or nil.
func (v *view) qualifierAt(offset int32) (found *modules.Module) {
	start := int32(len(strings.TrimRightFunc(v.content[:offset], inPath)))
	longest := 0
	for i, line := range browse.Tree(v.module).Imports {
		prefix := cmp.Or(line.As.Name, line.Module.Name) + "."
		if strings.HasPrefix(v.content[start:], prefix) && len(prefix) > max(longest, int(offset-start)) {
			found, longest = v.module.Imports[i], len(prefix)
		}
	}
	return found
}
