package elab_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"delc/elab"
	"delc/elab/internal/elabtest"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

func TestAFailedDeclarationKeepsItsType(t *testing.T) {
	r := elabtest.Check(t, "let wrong : Nat := true\nlet user : Nat := suc wrong")
	if len(r.Diagnostics) != 1 {
		t.Errorf("got %v, want one error", r.Diagnostics)
	}
	last := r.Decls[len(r.Decls)-2:]
	if last[0].Global.Kind != core.Failed || last[1].Global.Kind != core.Definition {
		t.Errorf("the kinds are %v and %v", last[0].Global.Kind, last[1].Global.Kind)
	}
}

// Only the kernel finds that a call does not end, by which time a pipelined elaborator has gone on.
func TestThePipelineChangesNoResult(t *testing.T) {
	var text strings.Builder
	for i := range 200 {
		if fmt.Fprintf(&text, "let d%d : Nat := %d\n", i, i); i == 100 {
			text.WriteString("let rec loop (n : Nat) : Nat := loop n\n")
		}
	}
	file, _ := syntax.Parse(text.String())
	inStep, ahead := elab.Check(file, elab.Config{}), elab.Check(file, elab.Config{Pipeline: true})
	if len(inStep.Diagnostics) != 1 || inStep.Diagnostics[0].Code != diag.Termination {
		t.Fatalf("got %v", inStep.Diagnostics)
	}
	if !reflect.DeepEqual(inStep.Diagnostics, ahead.Diagnostics) || len(inStep.Groups) != len(ahead.Groups) {
		t.Errorf("with the pipeline: %v and %d groups, without: %d", ahead.Diagnostics, len(ahead.Groups), len(inStep.Groups))
	}
}

func TestRecheckSeesOnlyWhatComesBefore(t *testing.T) {
	const first = "let early := 0\n"
	r := elabtest.Check(t, first+"let middle := 1\nlet late := 2")
	for text, want := range map[string]bool{"let middle := early": true, "let middle := late": false} {
		file, _ := syntax.Parse(text)
		if _, proved := r.Recheck(int32(len(elabtest.Prelude+first)), file.Decls[0], nil); proved != want {
			t.Errorf("%s: proved is %v", text, proved)
		}
	}
}
