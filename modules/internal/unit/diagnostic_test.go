package unit

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"delc/internal/diag"
	"delc/modules/internal/codec"
)

func TestDiagnosticsSurviveTheCache(t *testing.T) {
	span := diag.Span{Start: 3, End: 8}
	for _, want := range []diag.Diagnostic{
		{Code: diag.Scope, Message: "plain"},
		{Code: diag.Limit, Stopped: true},
		{Severity: diag.Warning, Code: diag.Hole, Span: span, Message: "full", Notes: []diag.Note{{Label: "hint", Text: "x"}},
			Goal:  &diag.Goal{Type: "n = 0", Context: []diag.Binding{{Name: "n", Type: "Nat", Value: "0"}, {Name: "k", Type: "Nat", Hidden: true}}},
			Fixes: []diag.Fix{diag.Replace("a", span, "b").Surely(), diag.Importing("M")[0]}},
	} {
		var w codec.Writer
		writeDiagnostic(&w, want)
		if diff := cmp.Diff(want, readDiagnostic(codec.NewReader(w.Buf))); diff != "" {
			t.Error(diff)
		}
	}
}
