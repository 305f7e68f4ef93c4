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

// Write writes r in one of the Formats. Its paths are from the working folder, dir.
func Write(w io.Writer, format string, r *modules.Result, dir string) error {
	switch format {
	case "sarif":
		return writeSARIF(w, r, repositoryAround(dir))
	case "junit":
		return writeJUnit(w, r)
	case "github":
		return writeGitHub(w, r, repositoryAround(dir))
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
	File string `json:"file"`
	region
	Severity string `json:"severity"`
	Code     string `json:"code"`
	Message  string `json:"message"`
	Goal     *Goal  `json:"goal,omitempty"`
	Fixes    []fix  `json:"fixes,omitempty"`
}

type region struct {
	Line      int `json:"line"`
	Column    int `json:"column"`
	EndLine   int `json:"endLine"`
	EndColumn int `json:"endColumn"`
}

// Goal is the form of a goal in JSON.
type Goal struct {
	Type    string    `json:"type"`
	Context []Binding `json:"context"`
}

// Binding is a variable of a Goal.
type Binding struct {
	Name   string `json:"name"`
	Type   string `json:"type"`
	Value  string `json:"value,omitempty"`
	Hidden bool   `json:"hidden,omitempty"`
}

type fix struct {
	Title   string `json:"title"`
	Certain bool   `json:"certain"`
	Edits   []edit `json:"edits"`
}

type edit struct {
	File string `json:"file"`
	region
	Text string `json:"text"`
}

// GoalOf converts a goal.
func GoalOf(g *diag.Goal) *Goal {
	context := make([]Binding, len(g.Context))
	for i, b := range g.Context {
		context[i] = Binding(b)
	}
	return &Goal{g.Type, context}
}

func regionOf(source *diag.Source, span diag.Span) (r region) {
	r.Line, r.Column = source.Position(span.Start)
	r.EndLine, r.EndColumn = source.Position(max(span.Start, span.End))
	return r
}

func findings(r *modules.Result) []finding {
	list := make([]finding, len(r.Diagnostics))
	for i, d := range r.Diagnostics {
		f := finding{Severity: d.Severity.String(), Code: string(d.Code), Message: d.Message}
		for _, note := range d.Notes {
			f.Message += "\n" + strings.TrimPrefix(note.Label+": ", ": ") + strings.TrimRight(note.Text, "\n")
		}
		if d.Goal != nil {
			f.Goal = GoalOf(d.Goal)
		}
		if d.Source != nil {
			f.File, f.region = filepath.ToSlash(d.Source.Path), regionOf(d.Source, d.Span)
			for _, repair := range d.Fixes {
				edits := make([]edit, len(repair.Edits))
				for j, e := range repair.Edits {
					edits[j] = edit{f.File, regionOf(d.Source, e.Span), e.Text}
				}
				f.Fixes = append(f.Fixes, fix{repair.Title, repair.Certain, edits})
			}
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
