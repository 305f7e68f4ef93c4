package report

import (
	"encoding/json"
	"encoding/xml"
	"reflect"
	"strings"
	"testing"

	"delc/internal/diag"
	"delc/internal/tools/explain"
	"delc/modules"
)

const (
	oddPath = "a b,c::d%\n::error::<x>.del"
	oddText = "x :: xs 100% <b>&\"</failure>]]> [a](b) {0}\n::stop-commands::now\r\x1b[31m\x00"
)

func written(t *testing.T, format string) string {
	t.Helper()
	r := &modules.Result{Status: modules.Wrong, Diagnostics: []modules.Diagnostic{{
		Source: diag.NewSource(oddPath, "let x"), File: oddPath,
		Diagnostic: diag.Diagnostic{Code: diag.Scope, Span: diag.Span{Start: 4, End: 5}, Message: "m", Notes: []diag.Note{{Label: "found", Text: oddText}}},
	}}}
	var out strings.Builder
	if err := Write(&out, format, r, t.TempDir()); err != nil {
		t.Fatal(err)
	}
	if strings.ContainsAny(out.String(), "\x1b\x00\r") {
		t.Errorf("a control character got through: %q", out.String())
	}
	return out.String()
}

func TestTextStaysTextInJSON(t *testing.T) {
	var got struct{ Diagnostics []finding }
	err := json.Unmarshal([]byte(written(t, "json")), &got)
	if want := (finding{File: oddPath, region: region{1, 5, 1, 6}, Severity: "error", Code: "scope", Message: "m\nfound: " + oddText}); err != nil || !reflect.DeepEqual(got.Diagnostics[0], want) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestTextStaysTextInSARIF(t *testing.T) {
	got := written(t, "sarif")
	if !json.Valid([]byte(got)) || !strings.Contains(got, `"./a%20b,c::d%25%0A::error::%3Cx%3E.del"`) || !strings.Contains(got, `\\[a\\](b) {{0}}`) {
		t.Error(got)
	}
}

func TestTextStaysTextInJUnit(t *testing.T) {
	var got testSuite
	err := xml.Unmarshal([]byte(written(t, "junit")), &got)
	if err != nil || got.Failures != 1 || !strings.Contains(got.Suite.Cases[0].Failure.Text, `<b>&"</failure>]]>`) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestTextStaysTextInGitHubCommands(t *testing.T) {
	const want = "::error file=a b%2Cc%3A%3Ad%25%0A%3A%3Aerror%3A%3A<x>.del,line=1,endLine=1,col=5,endColumn=6,title=error[scope]::" +
		"m%0Afound: x :: xs 100%25 <b>&\"</failure>]]> [a](b) {0}%0A::stop-commands::now<U+000D><U+001B>[31m<U+0000>\n"
	if got := written(t, "github"); got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
	if got := Inert("x :: xs ##[error]\n  ::error::\n"); got != "x :: xs ## [error]\n  : :error::\n" {
		t.Errorf("the log would hold %q", got)
	}
}

// GitHub requires both descriptions, and takes at most 1,024 characters of each.
func TestEveryRuleIsDescribed(t *testing.T) {
	for _, topic := range explain.Topics() {
		for _, key := range []string{"shortDescription", "fullDescription"} {
			if text := sarifRule(topic.Code)[key].(object)["text"].(string); len(text) <= len(topic.Code) || len(text) > 1024 {
				t.Errorf("the %s of %s is %q", key, topic.Code, text)
			}
		}
	}
}
