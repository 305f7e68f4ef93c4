// Package literate finds the DeL source in a Markdown file, Name.del.md.
//
// Parse gives the blocks, and the file with all else blanked, so that an offset, a line or a column
// of the code is that of the Markdown. Fit adapts edits of the code to the Markdown around them.
package literate

import (
	"slices"
	"strings"

	"github.com/yuin/goldmark/v2/ast"
	"github.com/yuin/goldmark/v2/parser"

	"delc/internal/diag"
)

// The endings of the names of source files. Letter case does not count in them.
const (
	PlainSuffix = ".del"
	Suffix      = ".del.md"
)

// Ignore is the word after a fence's language that keeps the block out of the source.
const Ignore = "ignore"

func hasSuffix(name, suffix string) bool {
	return len(name) >= len(suffix) && strings.EqualFold(name[len(name)-len(suffix):], suffix)
}

// Is reports whether a file is a literate source, by its name.
func Is(name string) bool { return hasSuffix(name, Suffix) }

// IsSource reports whether a file is a source of either kind, by its name.
func IsSource(name string) bool { return hasSuffix(name, PlainSuffix) || Is(name) }

// Stem returns the name of a source file without its ending.
func Stem(name string) string {
	for _, suffix := range []string{Suffix, PlainSuffix} {
		if hasSuffix(name, suffix) {
			return name[:len(name)-len(suffix)]
		}
	}
	return name
}

// Block is a fenced block of source.
type Block struct {
	diag.Span        // whole lines, between the fences
	Margin    string // what starts a line of it: the indentation of a list, the marks of a quotation
	Node      *ast.CodeBlock
}

// File is a literate source.
type File struct {
	Text   string // the Markdown
	Code   string // as long as Text, with spaces for all but the line ends and the source
	Blocks []Block

	Tree   ast.Node // the CommonMark document
	Source []byte   // what Tree refers to: Text, with LF for each lone CR
}

// Parse reads text as CommonMark, so a block is source just where a reader is shown it as a del block.
func Parse(text string) *File {
	f := &File{Text: text, Source: []byte(text)}
	code := []byte(text)
	for i, c := range code {
		if c == '\r' && !strings.HasPrefix(text[i:], "\r\n") {
			f.Source[i] = '\n'
		} else if c != '\r' && c != '\n' {
			code[i] = ' '
		}
	}
	f.Tree = parser.New().Parse(f.Source)
	_ = ast.Walk(f.Tree, func(n ast.Node, entering bool) (ast.WalkStatus, error) {
		block, ok := n.(*ast.CodeBlock)
		if !ok || !entering || len(block.Value.Segments()) == 0 {
			return ast.WalkContinue, nil
		}
		if del, ignored := Language(block, f.Source); !del || ignored {
			return ast.WalkContinue, nil
		}
		lines := block.Value.Segments()
		b := Block{Span: diag.Span{Start: f.lineStart(lines[0].Start), End: int32(lines[len(lines)-1].Stop)}, Node: block}
		for _, line := range lines {
			copy(code[line.Start:], text[line.Start:line.Stop])
			if margin := text[f.lineStart(line.Start):line.Start]; len(margin) > len(b.Margin) {
				b.Margin = margin
			}
		}
		f.Blocks = append(f.Blocks, b)
		return ast.WalkContinue, nil
	})
	f.Code = string(code)
	return f
}

func (f *File) lineStart(offset int) int32 {
	return int32(strings.LastIndexAny(f.Text[:offset], "\r\n") + 1)
}

// Language reports whether a block is marked as DeL, and whether it is marked to be ignored.
// The marks may be written as for Pandoc, {.del}, or with commas between them.
func Language(block *ast.CodeBlock, source []byte) (del, ignored bool) {
	words := strings.Fields(strings.NewReplacer("{.", " ", " .", " ", "{", " ", "}", " ", ",", " ").Replace(block.Info.Value(source)))
	del = len(words) > 0 && strings.EqualFold(words[0], "del")
	return del, del && slices.Contains(words, Ignore)
}

// Fit returns edits of Code as edits of Text, in which each new line has its block's margin.
// It reports false if one of them reaches outside a block.
func (f *File) Fit(edits []diag.Edit) ([]diag.Edit, bool) {
	fitted := slices.Clone(edits)
	for i, e := range edits {
		at := slices.IndexFunc(f.Blocks, func(b Block) bool { return b.Start <= e.Start && e.End <= b.End })
		if at < 0 {
			return nil, false
		}
		if margin := f.Blocks[at].Margin; margin != "" {
			lines := strings.SplitAfter(e.Text, "\n")
			for j, line := range lines[1:] {
				// An edit copies its indentation from Code, where the margin is blank.
				blank := len(line) - len(strings.TrimLeft(line, " "))
				if lines[j+1] = margin + line[min(blank, len(margin)):]; strings.HasSuffix(line, "\n") && strings.TrimSpace(line) == "" {
					lines[j+1] = strings.TrimRight(margin, " \t") + strings.TrimLeft(line, " ")
				}
			}
			fitted[i].Text = strings.Join(lines, "")
		}
	}
	return fitted, true
}
