// Package report writes the outcome of a check for other programs. It is not a supported
// interface, but the formats are.
package report

import (
	"encoding/json"
	"io"
	"path/filepath"
	"strings"

	"delc/internal/diag"
	"delc/modules"
)

// Formats lists the names that Write takes.
func Formats() []string { return []string{"json", "sarif", "junit", "github"} }

// Write writes r in one of the Formats.
func Write(w io.Writer, format string, r *modules.Result) error {
	switch format {
	case "sarif":
		return writeSARIF(w, r)
	case "junit":
		return writeJUnit(w, r)
	case "github":
		return writeGitHub(w, r)
	}
	checked, cached := r.Counts()
	type counts struct {
		Checked int `json:"checked"`
		Cached  int `json:"cached"`
	}
	return writeJSON(w, struct {
		Version     int       `json:"version"`
		OK          bool      `json:"ok"`
		Modules     counts    `json:"modules"`
		Diagnostics []finding `json:"diagnostics"`
	}{1, r.Status == modules.Proved, counts{checked, cached}, findings(r)})
}

// finding is a diagnostic with its place worked out. One that is about no file has zeros.
type finding struct {
	File      string `json:"file"`
	Line      int    `json:"line"`
	Column    int    `json:"column"`
	EndLine   int    `json:"endLine"`
	EndColumn int    `json:"endColumn"`
	Severity  string `json:"severity"`
	Code      string `json:"code"`
	Message   string `json:"message"`
}

func findings(r *modules.Result) []finding {
	list := make([]finding, len(r.Diagnostics))
	for i, d := range r.Diagnostics {
		f := finding{Severity: d.Severity.String(), Code: string(d.Code), Message: d.Message}
		for _, note := range d.Notes {
			f.Message += "\n" + strings.TrimPrefix(note.Label+": ", ": ") + strings.TrimRight(note.Text, "\n")
		}
		if d.Source != nil {
			f.File = filepath.ToSlash(d.Source.Path)
			f.Line, f.Column = d.Source.Position(d.Span.Start)
			f.EndLine, f.EndColumn = d.Source.Position(max(d.Span.Start, d.Span.End))
		}
		list[i] = f
	}
	return list
}

// printable keeps the lines of text, and shows its other control characters by number.
func printable(text string) string {
	lines := strings.Split(text, "\n")
	for i := range lines {
		lines[i] = diag.Printable(lines[i])
	}
	return strings.Join(lines, "\n")
}

func writeJSON(w io.Writer, value any) error {
	e := json.NewEncoder(w)
	e.SetEscapeHTML(false)
	e.SetIndent("", "  ")
	return e.Encode(value)
}
