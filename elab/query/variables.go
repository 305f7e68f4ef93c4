package query

import (
	"slices"
	"strings"

	"delc/elab"
	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/term"
	"delc/internal/core"
	"delc/internal/diag"
)

// Variable is a variable that can be named at a goal.
type Variable struct {
	Name, Type string
	Binder     diag.Span
	// Cases has a pattern for each possible constructor, if Splits is set.
	Cases  []string
	Splits bool
}

// at runs f, with a bounded number of steps, where the goal stands. A limit just ends it.
func at(g elab.Goal, steps int64, f func(asker, meta.Context)) {
	m := g.State.M
	defer func() {
		m.Enter(nil)
		if r := recover(); r != nil {
			if _, ok := r.(core.Limit); !ok {
				panic(r)
			}
		}
	}()
	m.Begin()
	m.Enter(g.Unknown.Scope)
	m.Within(steps, func() { f(asker{term.Resume(g.State, g.Scope)}, g.Unknown.Context()) })
}

// Variables returns the variables in scope, innermost first.
func Variables(g elab.Goal) (list []Variable) {
	at(g, 10*message.Explaining, func(e asker, c meta.Context) {
		for _, l := range c.Named() {
			v := Variable{Name: l.Name, Type: e.Show(c, l.Var.Type), Binder: l.At}
			e.M.Within(message.Explaining, func() { v.Cases, v.Splits = e.Matcher().Cases(c, l.Var, l.Name) })
			list = append(list, v)
		}
	})
	return list
}

// ArgumentCases returns a pattern for each possible constructor of the first explicit argument of a goal.
// It reports false if the goal is no function, or that cannot be matched.
func ArgumentCases(g elab.Goal) (cases []string, ok bool) {
	at(g, message.Explaining, func(e asker, c meta.Context) {
		var tele core.Telescope
		tele.OverValue(g.Unknown.Type)
		for pi := tele.Next(e.M); pi != nil; pi = tele.Next(e.M) {
			var x *core.Var
			if c, x = c.Hidden(pi.Name, tele.Domain(e.M), nil); !pi.Implicit {
				cases, ok = e.Matcher().Cases(c, x, "")
				return
			}
			tele.Push(x)
		}
	})
	return cases, ok
}

// Fields returns the fields of the record that a name, followed by fields, stands for.
func Fields(g elab.Goal, path []string) (list []Variable) {
	at(g, message.Explaining, func(e asker, c meta.Context) {
		record, rest := e.headOfPath(c, path)
		if record.typ == nil {
			return
		}
		fields := e.projections(record)
		for _, name := range rest {
			i := slices.IndexFunc(fields, func(h hypothesis) bool { return strings.HasSuffix(h.text, "."+name) })
			if i < 0 {
				return
			}
			fields = e.projections(fields[i])
		}
		for _, f := range fields {
			list = append(list, Variable{Name: f.text[strings.LastIndexByte(f.text, '.')+1:], Type: e.Show(c, f.typ)})
		}
	})
	return list
}

// headOfPath returns the variable or the declaration that a dotted path starts with, and the rest of it.
func (e asker) headOfPath(c meta.Context, path []string) (hypothesis, []string) {
	if l := c.Lookup(path[0]); l != nil {
		return hypothesis{value: l.Var, typ: l.Var.Type}, path[1:]
	}
	for n := len(path); n > 0; n-- {
		for _, sym := range e.Scope.Lookup(strings.Join(path[:n], ".")) {
			if g := sym.Global; g != nil && sym.Con == 0 && g.Type != nil {
				return hypothesis{value: e.M.Eval(g, nil), typ: e.M.Eval(g.Type, nil)}, path[n:]
			}
		}
	}
	return hypothesis{}, nil
}
