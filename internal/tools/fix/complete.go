// Package fix turns the repairs that the checker proposes into edits of the user's files.
// It is not a supported interface.
//
// Complete lays out the fixes of a check, for a report or an editor. Run applies the certain ones.
package fix

import (
	"slices"
	"strings"

	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/internal/syntax/literate"
	"delc/modules"
	"delc/modules/browse"
)

// mostSought is how many unknown names are looked for among the package's modules, since each costs a read of them all.
const mostSought = 20

// Complete makes each fix of r a list of edits that fit the file as it is written, and adds
// the imports of the package's modules that declare an unknown name. A fix that cannot be made to fit is dropped.
func Complete(r *modules.Result) {
	files := map[string]*File{}
	for _, m := range r.Modules {
		files[m.File] = Of(m)
	}
	declaring := map[[2]string][]string{}
	for i, d := range r.Diagnostics {
		f := files[d.File]
		if f == nil { // a manifest
			continue
		}
		if name := f.unknownName(d.Diagnostic); name != "" {
			key := [2]string{d.File, name}
			if _, sought := declaring[key]; !sought && len(declaring) < mostSought {
				declaring[key] = f.declaring(name)
			}
			d.Fixes = slices.Concat(diag.Importing(declaring[key]...), d.Fixes)
		}
		r.Diagnostics[i].Fixes = f.Complete(d.Diagnostic)
	}
}

// File is the text of a checked module, for editing.
type File struct {
	module *modules.Module
	code   string
	prose  *literate.File // once it is needed
}

// Of returns the file of a module.
func Of(m *modules.Module) *File { return &File{module: m, code: m.Source.Text} }

// unknownName returns the name that d finds no declaration for, or "".
func (f *File) unknownName(d diag.Diagnostic) string {
	if d.Code != diag.Scope || !f.module.Own || int(d.Span.End) > len(f.code) {
		return ""
	}
	name := strings.Trim(f.code[d.Span.Start:d.Span.End], "()")
	if d.Message != "`"+name+"` is not in scope" {
		return ""
	}
	return name
}

// declaring leaves Std to the checker, which knows its re-exports.
func (f *File) declaring(name string) []string {
	return slices.DeleteFunc(browse.Declaring(f.module, name), func(module string) bool {
		return strings.HasPrefix(module+".", "Std.") ||
			slices.ContainsFunc(browse.Tree(f.module).Imports, func(line *syntax.Import) bool { return line.Module.Name == module })
	})
}

// Complete is the function of that name, for one diagnostic of this file.
func (f *File) Complete(d diag.Diagnostic) (complete []diag.Fix) {
	for _, fix := range f.reshaped(d) {
		edits := slices.Clone(fix.Edits)
		if fix.Import != "" {
			edits = []diag.Edit{f.ImportLine(fix.Import)}
		}
		for i, e := range edits {
			if e.Text == "" {
				edits[i].Span = f.withLine(e.Span)
			}
		}
		var fits bool
		if fix.Edits, fits = f.Fit(edits...); fits {
			complete = append(complete, fix)
		}
	}
	return complete
}

// Fit gives new lines the file's line ends, and in a literate file their block's margin.
// It reports false if an edit would touch prose.
func (f *File) Fit(edits ...diag.Edit) (_ []diag.Edit, fits bool) {
	if edits = slices.Clone(edits); literate.Is(f.module.File) {
		if f.markdown() == nil {
			return nil, false
		}
		if edits, fits = f.prose.Fit(edits); !fits {
			return nil, false
		}
	}
	if i := strings.IndexAny(f.code, "\r\n"); i >= 0 {
		for j, e := range edits {
			edits[j].Text = strings.ReplaceAll(e.Text, "\n", f.code[i:f.lineEnd(int32(i))])
		}
	}
	return edits, true
}

// markdown returns nil unless the file is literate, and is still as it was checked.
func (f *File) markdown() *literate.File {
	if f.prose == nil {
		if prose, same := browse.Markdown(f.module); same {
			f.prose = prose
		}
	}
	return f.prose
}

// block returns the stretch of code around an offset, with no prose in it.
func (f *File) block(offset int32) diag.Span {
	if f.markdown() != nil {
		for _, b := range f.prose.Blocks {
			if b.Start <= offset && offset < b.End {
				return b.Span
			}
		}
	}
	return diag.Span{End: int32(len(f.code))}
}

func (f *File) lineStart(offset int32) int32 {
	return int32(strings.LastIndexAny(f.code[:offset], "\r\n") + 1)
}

// lineEnd returns where the line after that of an offset starts.
func (f *File) lineEnd(offset int32) int32 {
	i := strings.IndexAny(f.code[offset:], "\r\n")
	switch {
	case i < 0:
		return int32(len(f.code))
	case strings.HasPrefix(f.code[int(offset)+i:], "\r\n"):
		i++
	}
	return offset + int32(i) + 1
}

func (f *File) blank(start, end int32) bool { return strings.Trim(f.code[start:end], " \t\r\n") == "" }

// withLine widens a removal to its lines if nothing else is on them, and to an empty line that
// would then follow another, or open the file.
func (f *File) withLine(s diag.Span) diag.Span {
	line, block := diag.Span{Start: f.lineStart(s.Start), End: f.lineEnd(s.End)}, f.block(s.Start)
	switch {
	case !f.blank(line.Start, s.Start):
		return s
	case !f.blank(s.End, line.End):
		if syntax.IsKeyword(strings.Fields(f.code[s.Start:s.End] + " .")[0]) { // an import, before a comment or another
			s.End = line.End - int32(len(strings.TrimLeft(f.code[s.End:line.End], " \t")))
		}
		return s
	}
	above := len(strings.TrimSuffix(strings.TrimSuffix(f.code[:line.Start], "\n"), "\r"))
	if next := f.lineEnd(line.End); next <= block.End && f.blank(line.End, next) && (line.Start == block.Start || f.blank(f.lineStart(int32(above)), line.Start)) {
		line.End = next
	}
	return line
}

// ImportLine inserts an import in order, or else before the first declaration and its comment.
func (f *File) ImportLine(module string) diag.Edit {
	file, line := browse.Tree(f.module), "import "+module
	insert := func(at int32, text string) diag.Edit {
		return diag.Edit{Span: diag.Span{Start: at, End: at}, Text: text}
	}
	for _, other := range file.Imports {
		if other.Module.Name > module {
			return insert(other.Start, line+"\n")
		}
	}
	if n := len(file.Imports); n > 0 {
		at := file.Imports[n-1].End
		for _, c := range file.Comments {
			if c.Start >= at && strings.Trim(f.code[at:c.Start], " \t") == "" {
				at = c.End
			}
		}
		return insert(at, "\n"+line)
	}
	at := file.Decls[0].Span().Start
	for _, c := range slices.Backward(file.Comments) {
		if c.End <= at && (strings.HasPrefix(f.code[c.Start:], "///") || f.lineEnd(c.End) >= f.lineStart(at) && c.Start > 0) {
			at = c.Start
		}
	}
	return insert(at, line+"\n\n")
}
