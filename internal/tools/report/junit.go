package report

import (
	"cmp"
	"encoding/xml"
	"io"
	"maps"
	"slices"
	"strings"

	"delc/internal/diag"
	"delc/modules"
)

type testCase struct {
	Name    string   `xml:"name,attr"`
	Class   string   `xml:"classname,attr"`
	File    string   `xml:"file,attr,omitempty"`
	Failure *failure `xml:"failure"`
	Output  string   `xml:"system-out,omitempty"`
}

type failure struct {
	Message string `xml:"message,attr"`
	Type    string `xml:"type,attr"`
	Text    string `xml:",chardata"`
}

type testSuite struct {
	Name     string      `xml:"name,attr"`
	Tests    int         `xml:"tests,attr"`
	Failures int         `xml:"failures,attr"`
	Errors   int         `xml:"errors,attr"`
	Cases    []*testCase `xml:"testcase"`
	Suite    *testSuite  `xml:"testsuite"`
}

// writeJUnit makes a test case of each of the package's modules, and of any other file with a finding.
func writeJUnit(w io.Writer, r *modules.Result) error {
	byFile := map[string]*testCase{}
	for _, m := range r.Modules {
		if m.Own {
			byFile[m.File] = &testCase{Name: m.Name, Class: cmp.Or(m.ID.Package, "delc"), File: m.Source.Path}
		}
	}
	suite := testSuite{Name: "delc"}
	for _, d := range r.Diagnostics {
		c := byFile[d.File]
		if c == nil {
			c = &testCase{Name: "delc", Class: "delc"}
			if d.Source != nil {
				c.Name, c.File = d.Source.Path, d.Source.Path
			}
			byFile[d.File] = c
		}
		var text strings.Builder
		diag.Render(&text, d.Source, d.Diagnostic, false)
		if !r.Fails(d) {
			c.Output += text.String()
			continue
		}
		if c.Failure == nil {
			c.Failure = &failure{Message: diag.Printable(d.Message), Type: string(d.Code)}
			suite.Failures++
		}
		c.Failure.Text += text.String()
	}
	for _, file := range slices.Sorted(maps.Keys(byFile)) {
		suite.Cases = append(suite.Cases, byFile[file])
	}
	suite.Tests = len(suite.Cases)

	var out strings.Builder
	e := xml.NewEncoder(&out)
	e.Indent("", "  ")
	all := testSuite{Name: suite.Name, Tests: suite.Tests, Failures: suite.Failures, Suite: &suite}
	if err := e.EncodeElement(all, xml.StartElement{Name: xml.Name{Local: "testsuites"}}); err != nil {
		return err
	}
	_, err := io.WriteString(w, xml.Header+out.String()+"\n")
	return err
}
