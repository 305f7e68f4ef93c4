package message

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/kernel"
	"delc/termination"
)

// TerminationError says what became of each argument of a call.
func (e *Reporter) TerminationError(call *kernel.Call) diag.Diagnostic {
	// The call's variables are the kernel's own, so only their names are used.
	p := pretty.New(e.M, Names{e.Scope}, Style)
	var env *core.Env
	written := e.namesAtCall(call)
	for i := core.Index(call.Env.Len() - 1); i >= 0; i-- {
		var x *core.Var
		if env, x = env.Bind(cmp.Or(written[i], call.Env.At(i).(*core.Var).Name), nil, nil); x.Name != "" && x.Name != "_" {
			p.Name(x, x.Name)
		}
	}
	var callee []*core.Pi
	if i := slices.IndexFunc(e.Group, func(g *core.Global) bool { return g.Name == call.Callee }); i >= 0 && call.Captured == 0 {
		callee = e.parameters(e.M.Eval(e.Group[i].Type, nil))
	}
	var lines []string
	computed, shrinks := false, false
	for j, arg := range call.Args {
		best := bestArc(call, j)
		shrinks = shrinks || best.Size == termination.Smaller
		if j < len(callee) && callee[j].Implicit && best.Size != termination.Smaller {
			continue
		}
		text, fate := p.Print(e.M.Eval(arg, env)), "may be larger than every parameter"
		switch best.Size {
		case termination.Smaller:
			fate = "is smaller than " + parameterName(call, best)
		case termination.Equal:
			if fate = "is no larger than " + parameterName(call, best); best.From == best.To && call.Params[best.From].(*core.Var).Name == text {
				fate = "is unchanged"
			}
		default:
			_, isCall := arg.(*core.App)
			computed = computed || isCall
		}
		lines = append(lines, "`"+text+"` "+fate)
	}
	d := diag.Diagnostic{Code: diag.Termination, Span: diag.Span(call.Pos),
		Message: fmt.Sprintf("this call of `%s` may go on for ever", call.Callee),
		Notes:   []diag.Note{{Label: "arguments", Text: cmp.Or(strings.Join(lines, "\n"), "none is given, so none is known to shrink")}}}
	if call.Caller != call.Callee {
		d.Notes = append(d.Notes, diag.Note{Label: "loop",
			Text: fmt.Sprintf("`%s` calls `%s`, which leads back to a call like this one", call.Caller, call.Callee)})
	}
	advice := "recurse on a part that `elim` has taken out of a parameter"
	switch {
	case shrinks:
		advice = "something shrinks here, but round the loop of calls it is dropped, or another call makes it grow again"
	case lines == nil && slices.ContainsFunc(callee, func(pi *core.Pi) bool { return !pi.Implicit }):
		advice = "a function that is passed on may be given anything; call it directly, from a local `let rec` if need be"
	case computed:
		advice = "the result of a top-level function never counts as smaller; " + advice + ", or on a further one that counts down"
	}
	d.Notes = append(d.Notes, Hint("%s", advice))
	return d
}

// RecursiveCall is where a function that is being defined is called.
type RecursiveCall struct {
	Span    diag.Span
	Context meta.Context
}

// namesAtCall returns the user's names for the variables of a call. Branches that begin alike share
// their variables, which the kernel knows by the names of the first.
func (e *Reporter) namesAtCall(call *kernel.Call) map[core.Index]string {
	names := map[core.Index]string{}
	i := slices.IndexFunc(e.RecursiveCalls, func(r RecursiveCall) bool {
		return r.Span == diag.Span(call.Pos) && r.Context.Env.Len() == call.Env.Len()
	})
	if i < 0 {
		return names
	}
	c := e.RecursiveCalls[i].Context
	for l := c.Names; l != nil; l = l.Up {
		if l.Var != nil && names[c.Term(l.Var)] == "" {
			names[c.Term(l.Var)] = l.Name
		}
	}
	return names
}

// bestArc returns the most that is known of the size of the j-th argument of a call.
func bestArc(call *kernel.Call, j int) (best termination.Arc) {
	for _, arc := range call.Arcs {
		if int(arc.To) == call.Captured+j && (arc.Size > best.Size || arc.Size == best.Size && arc.From == arc.To) {
			best = arc
		}
	}
	return best
}

func parameterName(call *kernel.Call, arc termination.Arc) string {
	if name := call.Params[arc.From].(*core.Var).Name; name != "" && name != "_" {
		return "the parameter `" + name + "`"
	}
	return fmt.Sprintf("parameter %d", arc.From+1)
}
