package report

import (
	"fmt"
	"io"
	"strings"

	"delc/modules"
)

// Inert returns text with a space inside whatever GitHub's runner, which reads standard error
// too, would take for a command: "::" at the start of a line, and "##[" anywhere.
func Inert(text string) string {
	var b strings.Builder
	for line := range strings.Lines(strings.ReplaceAll(text, "##[", "## [")) {
		if strings.HasPrefix(strings.TrimSpace(line), "::") {
			line = strings.Replace(line, "::", ": :", 1)
		}
		b.WriteString(line)
	}
	return b.String()
}

// writeGitHub writes one workflow command per line. The runner ends a command's properties at
// the first "::" and its message at the end of the line, so neither may come from a user's text.
func writeGitHub(w io.Writer, r *modules.Result, repo repository) error {
	data := strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A")
	property := strings.NewReplacer("%", "%25", "\r", "%0D", "\n", "%0A", ":", "%3A", ",", "%2C")
	var out strings.Builder
	for _, f := range findings(r) {
		place := ""
		if f.File != "" {
			place = fmt.Sprintf("file=%s,line=%d,endLine=%d,", property.Replace(printable(repo.path(f.File))), f.Line, f.EndLine)
			if f.Line == f.EndLine { // GitHub takes columns within one line only
				place += fmt.Sprintf("col=%d,endColumn=%d,", f.Column, f.EndColumn)
			}
		}
		fmt.Fprintf(&out, "::%s %stitle=%s[%s]::%s\n", f.Severity, place, f.Severity, f.Code, data.Replace(printable(f.Message)))
	}
	_, err := io.WriteString(w, out.String())
	return err
}
