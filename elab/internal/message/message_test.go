package message_test

import (
	"strings"
	"testing"

	"delc/elab/internal/elabtest"
	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/internal/diag"
)

func TestTheLogTakesEachErrorOnce(t *testing.T) {
	p := elabtest.In(t, "")
	here, there := diag.Span{Start: 1, End: 2}, diag.Span{Start: 3, End: 4}
	p.Report(diag.Diagnostic{Severity: diag.Warning, Code: diag.Unreachable, Span: here})
	if p.Failed {
		t.Error("a warning has failed the declaration")
	}
	for _, at := range []diag.Span{here, there, here} {
		p.Errorf(diag.Scope, at, "unknown")
	}
	if len(p.Diagnostics) != 3 || !p.Failed {
		t.Errorf("got %v", p.Diagnostics)
	}
}

// No syntax is at hand here: the wording has only what Describe says.
func TestAMismatchIsWordedFromPlainData(t *testing.T) {
	for _, c := range []struct {
		source      message.Source
		found, want string
		says        []string
	}{
		{message.Source{Name: "xs"}, "Pair Nat (List Nat)", "Pair Nat (List Bool)", []string{"`xs` does not have", "`Nat` is not `Bool`"}},
		{message.Source{Name: "refl"}, "a = a", "a + 0 = a", []string{"`refl` cannot prove this", "match on `a`"}},
		{message.Source{}, "a = b", "b = a", []string{"use `sym`"}},
		{message.Source{}, "Nat -> Nat -> Nat", "Nat", []string{"needs 2 more arguments"}},
		{message.Source{Role: message.BinderType}, "Bool", "Nat", []string{"not the type of the argument"}},
	} {
		p := elabtest.In(t, "(a b : Nat)")
		origin := meta.Origin{Context: p.Context, Found: p.Value(c.found), Want: p.Value(c.want)}
		p.Describe = func(meta.Context, any) message.Source { return c.source }
		p.Explain(meta.Failure{Trouble: meta.Unequal, Origin: origin})
		text := p.Diagnostics[0].Message
		for _, note := range p.Diagnostics[0].Notes {
			text += "\n" + note.Text
		}
		for _, part := range c.says {
			if !strings.Contains(text, part) {
				t.Errorf("%s for %s does not say %q:\n%s", c.found, c.want, part, text)
			}
		}
	}
}

func TestWhatRestsOnAnErrorIsNotReportedAgain(t *testing.T) {
	p := elabtest.In(t, "")
	want := p.Value("Nat")
	_, broken := p.Broken(p.Context)
	p.Explain(meta.Failure{Trouble: meta.Unequal, Origin: meta.Origin{Found: broken, Want: want}})
	if len(p.Diagnostics) != 0 {
		t.Errorf("got %v", p.Diagnostics)
	}
}
