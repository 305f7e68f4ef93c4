package elab

import (
	"slices"
	"strconv"
	"strings"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/unify"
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
func (g Goal) at(steps int64, f func(c context)) {
	m := g.e.m
	defer func() {
		m.Enter(nil)
		if r := recover(); r != nil {
			if _, ok := r.(core.Limit); !ok {
				panic(r)
			}
		}
	}()
	m.Begin()
	m.Enter(g.meta.scope)
	m.Within(steps, func() { f(g.meta.context()) })
}

// named returns the locals of c that are not hidden, innermost first.
func (c context) named() (locals []*local) {
	seen := map[string]bool{}
	for l := c.names; l != nil; l = l.up {
		if l.v != nil && !seen[l.Name] {
			seen[l.Name], locals = true, append(locals, l)
		}
	}
	return locals
}

// Variables returns the variables in scope, innermost first.
func (g Goal) Variables() (list []Variable) {
	e := g.e
	g.at(10*explaining, func(c context) {
		for _, l := range c.named() {
			v := Variable{Name: l.Name, Type: e.show(c, l.v.Type), Binder: l.Span()}
			e.m.Within(explaining, func() { v.Cases, v.Splits = e.cases(c, l.v, l.Name) })
			list = append(list, v)
		}
	})
	return list
}

// Fields returns the fields of the record that a name, followed by fields, stands for.
func (g Goal) Fields(path []string) (list []Variable) {
	e := g.e
	g.at(explaining, func(c context) {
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
			list = append(list, Variable{Name: f.text[strings.LastIndexByte(f.text, '.')+1:], Type: e.show(c, f.typ)})
		}
	})
	return list
}

// headOfPath returns the variable or the declaration that a dotted path starts with, and the rest of it.
func (e *elaborator) headOfPath(c context, path []string) (hypothesis, []string) {
	if l := c.lookup(path[0]); l != nil {
		return hypothesis{value: l.v, typ: l.v.Type}, path[1:]
	}
	for n := len(path); n > 0; n-- {
		for _, sym := range e.scope.Lookup(strings.Join(path[:n], ".")) {
			if g := sym.Global; g != nil && sym.Con == 0 && g.Type != nil {
				return hypothesis{value: e.m.Eval(g, nil), typ: e.m.Eval(g.Type, nil)}, path[n:]
			}
		}
	}
	return hypothesis{}, nil
}

// cases returns the patterns of the constructors that x may be, and false if matching it is
// impossible or tells nothing new.
func (e *elaborator) cases(c context, x *core.Var, name string) (patterns []string, ok bool) {
	m := e.m
	data, args := datatype(m.Force(x.Type))
	if _, unknown := m.Open(x).(*core.Var); !unknown || data == nil {
		return nil, false
	}
	scrutinee := unify.Scrutinee{Env: c.env, Value: x, Data: data, Args: args, Width: natWidth(data)}
	outer := m.Scope()
	defer m.Enter(outer)
	for tag, con := range data.Cons {
		switch branch := scrutinee.Match(m, tag, nil); branch.Outcome {
		case unify.Stuck:
			return nil, false
		case unify.Solved:
			s := &subject{expr: &syntax.Name{Name: name}, con: con, width: natWidth(data), parts: e.fieldSubjects(branch.Fields)}
			patterns = append(patterns, e.withNames(c, e.scope.pattern(s, 0), []*subject{s}))
		}
		m.Enter(outer)
	}
	return patterns, true
}

// withNames gives a fresh name to each field that is `_` in the rendering of subjects.
func (e *elaborator) withNames(c context, pattern string, subjects []*subject) string {
	var names []string
	var walk func(s *subject, whole string)
	walk = func(s *subject, whole string) {
		t := s.con.Type
		for _, part := range s.parts {
			pi := t.(*core.Pi)
			t = pi.Cod
			like := e.nameFor(pi.Name, part.typ)
			if data, _ := datatype(e.m.Force(part.typ)); data == s.con.Data && whole != "" {
				like = whole + "'"
			}
			if part.con != nil {
				walk(part, whole)
			} else if !pi.Implicit {
				names = append(names, e.freshName(c, like, names))
			}
		}
	}
	for _, s := range subjects {
		switch name, _ := s.expr.(*syntax.Name); {
		case s.con == nil:
			names = append(names, "_")
		case name != nil && syntax.IsName(name.Name):
			walk(s, name.Name)
		default:
			walk(s, "")
		}
	}
	blanks := slices.DeleteFunc(syntax.Tokens(pattern), func(t diag.Span) bool { return pattern[t.Start:t.End] != "_" })
	if len(blanks) != len(names) { // a large numeral is rendered without its parts
		return pattern
	}
	for i, blank := range slices.Backward(blanks) {
		pattern = pattern[:blank.Start] + names[i] + pattern[blank.End:]
	}
	return pattern
}

// nameFor suggests a name for a variable whose binder was written with the name given, if any.
func (e *elaborator) nameFor(given string, typ core.Value) string {
	if syntax.IsName(given) {
		return given
	}
	switch head := headOf(e.m.Force(typ)); {
	case head == core.Nat:
		return "n"
	case head == functionHead:
		return "f"
	case head == sortHead:
		return "A"
	case head != nil && head.Kind == core.Datatype && syntax.IsOperator(head.Name), head == core.Eq:
		return "p"
	}
	return "x"
}

// freshName returns a name like the one given that hides nothing.
func (e *elaborator) freshName(c context, like string, taken []string) string {
	for i, name := 1, like; ; i++ {
		if c.lookup(name) == nil && len(e.scope.entry(name).symbols) == 0 && !slices.Contains(taken, name) {
			return name
		}
		name = strings.TrimRight(like, "'") + strconv.Itoa(i)
	}
}
