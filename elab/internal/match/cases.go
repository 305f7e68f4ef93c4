package match

import (
	"slices"
	"strconv"
	"strings"

	"delc/elab/internal/meta"
	"delc/elab/internal/meta/inspect"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/unify"
)

// Cases returns the patterns of the constructors that x may be, and false if matching it is
// impossible or tells nothing new.
func (e *Matcher) Cases(c meta.Context, x *core.Var, name string) (patterns []string, ok bool) {
	m := e.M
	data, args := meta.Datatype(m.Force(x.Type))
	if _, unknown := m.Open(x).(*core.Var); !unknown || data == nil {
		return nil, false
	}
	scrutinee := unify.Scrutinee{Env: c.Env, Value: x, Data: data, Args: args, Width: inspect.NatWidth(data)}
	outer := m.Scope()
	defer m.Enter(outer)
	for tag, con := range data.Cons {
		switch branch := scrutinee.Match(m, tag, nil); {
		case branch.Outcome == unify.Stuck && !e.mayGoOn(c, alternative{branch, m.Scope(), outer}):
			return nil, false
		case branch.Outcome != unify.Impossible:
			s := &Subject{Expr: &syntax.Name{Name: name}, con: con, width: inspect.NatWidth(data), parts: e.fieldSubjects(branch.Fields)}
			patterns = append(patterns, e.withNames(c, e.pattern(s, 0), []*Subject{s}))
		}
		m.Enter(outer)
	}
	return patterns, true
}

// mayGoOn reports whether a split that is stuck is so at a field of a record variable.
func (e *Matcher) mayGoOn(c meta.Context, alt alternative) bool {
	defer e.M.Enter(alt.scope)
	outer, inner := (&compiler{e: e}).roots(c, alt)
	return outer != nil || inner
}

// withNames gives a fresh name to each field that is `_` in the rendering of subjects.
func (e *Matcher) withNames(c meta.Context, pattern string, subjects []*Subject) string {
	var names []string
	var walk func(s *Subject, whole string)
	walk = func(s *Subject, whole string) {
		t := s.con.Type
		for _, part := range s.parts {
			pi := t.(*core.Pi)
			t = pi.Cod
			like := e.NameFor(pi.Name, part.Type)
			if data, _ := meta.Datatype(e.M.Force(part.Type)); data == s.con.Data && whole != "" {
				like = whole + "'"
			}
			if part.con != nil {
				walk(part, whole)
			} else if !pi.Implicit {
				names = append(names, e.FreshName(c, like, names))
			}
		}
	}
	for _, s := range subjects {
		switch name, _ := s.Expr.(*syntax.Name); {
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

// NameFor suggests a name for a variable whose binder was written with the name given, if any.
func (e *Matcher) NameFor(given string, typ core.Value) string {
	if syntax.IsName(given) {
		return given
	}
	switch head := meta.HeadOf(e.M.Force(typ)); {
	case head == core.Nat:
		return "n"
	case head == meta.FunctionHead:
		return "f"
	case head == meta.SortHead:
		return "A"
	case head != nil && head.Kind == core.Datatype && syntax.IsOperator(head.Name), head == core.Eq:
		return "p"
	}
	return "x"
}

// FreshName returns a name like the one given that hides nothing.
func (e *Matcher) FreshName(c meta.Context, like string, taken []string) string {
	for i, name := 1, like; ; i++ {
		if c.Lookup(name) == nil && len(e.Scope.Entry(name).Symbols) == 0 && !slices.Contains(taken, name) {
			return name
		}
		name = strings.TrimRight(like, "'") + strconv.Itoa(i)
	}
}
