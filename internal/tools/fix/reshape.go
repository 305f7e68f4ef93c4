package fix

import (
	"strings"

	"delc/internal/diag"
	"delc/internal/syntax"
)

// reshaped returns the fixes of d, with edits for those that have only a Reshape. It drops one that the text does not allow.
func (f *File) reshaped(d diag.Diagnostic) (fixes []diag.Fix) {
	for _, fix := range d.Fixes {
		switch fix.Reshape {
		case diag.DropBraces:
			fix.Edits = f.replaceBraces(d.Span, "", "")
		case diag.BracesToBrackets:
			fix.Edits = f.replaceBraces(d.Span, "(", ")")
		case diag.MoveToImports:
			fix.Edits = f.moveImport(d.Span.Start)
		}
		if fix.Reshape == 0 || fix.Edits != nil {
			fixes = append(fixes, fix)
		}
	}
	return fixes
}

// replaceBraces replaces the innermost braces around a span.
func (f *File) replaceBraces(inside diag.Span, left, right string) []diag.Edit {
	var open []diag.Span
	for _, t := range syntax.Tokens(f.code) {
		switch text := f.code[t.Start:t.End]; {
		case text == "{":
			open = append(open, t)
		case text == "}" && len(open) > 0:
			first := open[len(open)-1]
			if open = open[:len(open)-1]; first.End <= inside.Start && inside.End <= t.Start {
				return []diag.Edit{{Span: first, Text: left}, {Span: t, Text: right}}
			}
		}
	}
	return nil
}

// moveImport moves the import at an offset among the others, if it is all that is left of its line.
func (f *File) moveImport(start int32) []diag.Edit {
	line := strings.TrimRight(f.code[start:f.lineEnd(start)], " \t\r\n")
	parsed, ds := syntax.Parse(line)
	if len(ds) > 0 || len(parsed.Imports) != 1 || len(parsed.Decls) > 0 {
		return nil
	}
	module := parsed.Imports[0].Module.Name
	insertion := f.ImportLine(module)
	insertion.Text = strings.Replace(insertion.Text, "import "+module, line, 1)
	return []diag.Edit{insertion, {Span: diag.Span{Start: start, End: start + int32(len(line))}}}
}
