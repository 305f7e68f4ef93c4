package fuzz

import (
	"context"
	"fmt"
	"math"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"
	"unicode"

	"delc/elab/query"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/kernel"
	"delc/modules"
	"delc/modules/browse"
	"delc/modules/engine"
)

const (
	fuel = 200_000
	// With so little fuel a check takes milliseconds, so one that outlasts patience is in a loop that burns none.
	patience = time.Minute
	endless  = "the check does not end"
)

// An oracle checks programs, and knows what must hold of any outcome.
type oracle struct {
	session engine.Session
	opts    modules.Options
}

func newOracle(t testing.TB) *oracle {
	debug.SetMaxStack(math.MaxInt32) // as the command does
	t.Setenv("DELC_CACHE", t.TempDir())
	opts := browse.Evaluating(modules.Options{Dir: t.TempDir(), Jobs: 1, Fuel: fuel, MaxMemory: 2 << 30, NoCache: true, AllowUndef: true})
	return &oracle{opts: opts}
}

// judge checks text, and says what is amiss with the outcome, or "".
func (o *oracle) judge(text string) (status modules.Status, complaint string) {
	// A loop that never looks at the clock can only be ended by ending the process.
	stuck := time.AfterFunc(2*patience, func() {
		debug.SetTraceback("all")
		panic("the check cannot be interrupted:\n" + text)
	})
	defer stuck.Stop()
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	r := o.check(ctx, text)
	status, m := r.Status, r.Entry()
	if m != nil && m.Elab != nil && status != modules.Fault && !r.Interrupted {
		complaint = silentFailure(r, m) + o.values(ctx, r, m)
	}
	if r.Interrupted {
		return status, endless
	}
	for _, d := range r.Diagnostics {
		switch {
		case d.Code == diag.Internal:
			return status, "a fault: " + d.Message
		case d.Code == diag.Limit && *limits:
			return status, "a limit: " + d.Message
		case d.Message == "" || strings.Contains(d.Message, "\n"):
			return status, fmt.Sprintf("a message is not one line: %q", d.Message)
		case d.Source != nil && (d.Span.Start < 0 || d.Span.End < d.Span.Start || int(d.Span.End) > len(d.Source.Text)):
			return status, "a span is out of range: " + d.Message
		}
	}
	var shown strings.Builder
	r.WriteDiagnostics(&shown, false)
	if strings.ContainsFunc(shown.String(), func(c rune) bool { return unicode.IsControl(c) && c != '\n' && c != '\t' }) {
		return status, "a control character reaches the terminal"
	}
	return status, complaint
}

func (o *oracle) check(ctx context.Context, text string) *modules.Result {
	opts := o.opts
	opts.Scratch = append([]byte{}, text...)
	opts.Index = len(text)%2 == 0 // as an editor asks
	return o.session.Check(ctx, opts)
}

// silentFailure looks for a declaration that is not accepted, though no error comes before its end.
func silentFailure(r *modules.Result, m *modules.Module) string {
	firstError := int32(math.MaxInt32)
	for _, d := range r.Diagnostics {
		if d.Severity == diag.Error && d.Code != diag.Axiom {
			firstError = min(firstError, d.Span.Start)
			if d.File != m.File || d.Code == diag.Syntax || d.Code == diag.Encoding { // these may lie past what they spoil
				return ""
			}
		}
	}
	accepted := map[diag.Span]bool{}
	for _, d := range m.Elab.Decls {
		accepted[d.Span] = d.Global.Seal != nil && d.Global.Kind != core.Failed
	}
	for _, d := range m.Syntax.Decls {
		members := []syntax.Decl{d}
		if group, ok := d.(*syntax.Mutual); ok {
			members = group.Decls
		}
		for _, member := range members {
			if names := syntax.DeclaredNames(member); len(names) > 0 && !accepted[names[0].Span()] && d.Span().End < firstError {
				return "`" + names[0].Name + "` is not accepted, and no error says why"
			}
		}
	}
	return ""
}

// values looks at the accepted members of datatypes that assume nothing.
// None is of an empty type, each computes, and what is printed for the last checks again.
func (o *oracle) values(ctx context.Context, r *modules.Result, m *modules.Module) string {
	var last browse.Value
	for _, d := range m.Elab.Decls {
		g := d.Global
		typ := g.Type
		if app, ok := typ.(*core.App); ok {
			typ = app.Fun
		}
		data, ok := typ.(*core.Global)
		if !ok || data.Kind != core.Datatype || g.Body == nil || len(kernel.Assumptions(g)) > 0 {
			continue
		}
		if len(data.Cons) == 0 {
			return "`" + g.Name + "` proves false"
		}
		value, shown, ds := query.Run(m.Elab.Scope, g)
		if i := slices.IndexFunc(ds, func(d diag.Diagnostic) bool { return d.Code != diag.Limit }); i >= 0 {
			return "running fails: " + ds[i].Message
		}
		if len(ds) == 0 && len(value) < 1000 {
			last = browse.Value{Term: value, Type: shown}
		}
	}
	if r.Status != modules.Proved || last.Term == "" {
		return ""
	}
	again := fmt.Sprintf("\nlet printed_again : %s := %s\n", last.Type, last.Term)
	if r := o.check(ctx, m.Source.Text+again); r.Status != modules.Proved && r.Status != modules.Limited {
		first := r.Diagnostics[slices.IndexFunc(r.Diagnostics, r.Fails)]
		return fmt.Sprintf("a printed value does not check again: %s%s", first.Message, again)
	}
	return ""
}

// cause reduces a complaint to what it shares with others of its kind.
func cause(complaint string) string {
	line, _, _ := strings.Cut(complaint, "\n")
	var b strings.Builder
	for i, part := range strings.Split(line, "`") {
		if i%2 == 0 {
			b.WriteString(strings.Join(strings.FieldsFunc(part, unicode.IsDigit), ""))
		}
	}
	return b.String()
}
