package elab

import (
	"slices"
	"strings"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// skeleton returns the pattern of a constructor with _ for each field.
func (s *Scope) skeleton(con *core.Constructor) string {
	whole := &subject{con: con, parts: make([]*subject, con.Fields), width: core.Small(1)}
	for i := range whole.parts {
		whole.parts[i] = &subject{}
	}
	return s.pattern(whole, 0)
}

// The precedences of patterns, above those of all operators.
const (
	appliedPattern = 101
	atomicPattern  = 102
)

// pattern returns the pattern that the splits so far have made of x, in brackets if it binds more loosely than prec.
func (s *Scope) pattern(x *subject, prec int) string {
	text, own := s.barePattern(x)
	if own < prec {
		return "(" + text + ")"
	}
	return text
}

func (s *Scope) barePattern(x *subject) (string, int) {
	switch {
	case x.con == nil:
		return "_", atomicPattern
	case x.con.Data == core.Nat:
		return natPattern(x)
	}
	var words []string
	var operands []*subject
	t := x.con.Type
	for _, part := range x.parts {
		pi := t.(*core.Pi)
		if t = pi.Cod; !pi.Implicit {
			words, operands = append(words, ""), append(operands, part)
		} else if part.con != nil {
			words = append(words, "{"+pi.Name+" := "+s.pattern(part, 0)+"}")
		}
	}
	name := x.con.Name
	switch binary := len(words) == 2 && len(operands) == 2; {
	case words == nil:
		return pretty.Bracketed(name), atomicPattern
	case binary && pretty.IsPair(x.con):
		return "(" + s.pattern(operands[0], 0) + ", " + s.pattern(operands[1], 0) + ")", atomicPattern
	case binary && syntax.IsOperator(name):
		assoc, level := scopeNames{s}.Fixity(name)
		operand := func(part *subject, side syntax.Assoc) string {
			if assoc == side && part.con == x.con {
				return s.pattern(part, level)
			}
			return s.pattern(part, level+1)
		}
		return operand(operands[0], syntax.Left) + " " + name + " " + operand(operands[1], syntax.Right), level
	}
	for i := range words {
		if words[i] == "" {
			words[i], operands = s.pattern(operands[0], atomicPattern), operands[1:]
		}
	}
	return pretty.Bracketed(name) + " " + strings.Join(words, " "), appliedPattern
}

func natPattern(x *subject) (string, int) {
	n, base := core.Natural{}, x
	for ; base.con == core.Nat.Cons[1]; base = base.parts[0] {
		n = n.Add(base.width)
	}
	switch {
	case base.con != nil && base.width.Cmp(core.Small(1)) == 0:
		return n.String(), atomicPattern
	case n.IsZero() || n.Cmp(core.Small(wideNumeral)) > 0:
		return "_", atomicPattern
	}
	count, _ := n.Uint64()
	return strings.Repeat("suc (", int(count-1)) + "suc _" + strings.Repeat(")", int(count-1)), appliedPattern
}

// reportMissing lists the cases that no branch takes.
func (k *matcher) reportMissing(c context) {
	e := k.e
	message := "this match leaves out a case"
	if len(k.missing) > 1 {
		message = "this match leaves out some cases"
	}
	notes := []diag.Note{{Label: "missing", Text: listed(k.missing, "\n")}}
	if name := k.evidence(c); name != "" {
		notes = append(notes, hint("if `%s` rules a case out, match on it too: `elim …, %[1]s { …, _ := … }`", name))
	} else if len(k.x.Branches) == 0 && headOf(e.m.Force(k.subjects[0].typ)).Indices > 0 {
		notes = append(notes, hint("`{}` looks one constructor deep; if the contradiction lies deeper, match that far first"))
	} else {
		notes = append(notes, hint("add a branch, such as `%s := ?`", k.missing[0]))
	}
	e.errorf(diag.Coverage, k.x.Span(), message, notes...)
}

// evidence returns the name of a variable that is not matched, and whose indices mention one that is; or "".
func (k *matcher) evidence(c context) (name string) {
	m := k.e.m
	m.Within(explaining, func() {
		matched := func(v core.Value) bool {
			return slices.ContainsFunc(k.subjects, func(s *subject) bool { return s.v != nil && v == core.Value(s.v) })
		}
		for l := c.names; l != nil && name == ""; l = l.up {
			if l.v == nil || l.v.Def != nil || matched(l.v) || c.lookup(l.Name) != l {
				continue
			}
			search := core.Occurrence{M: m, Wanted: matched}
			if data, args := datatype(m.Force(l.v.Type)); data != nil && data.Indices > 0 && search.InAny(args) {
				name = pretty.Bracketed(l.Name)
			}
		}
	})
	return name
}

// fieldsHint explains a constructor's pattern with the wrong number of fields.
func (k *matcher) fieldsHint(con *core.Constructor, args []syntax.Arg) diag.Note {
	s, extra := k.e.scope, explicitCount(args)-explicitFields(con)
	for _, arg := range args {
		if name, ok := arg.X.(*syntax.Name); ok && extra > 0 && slices.ContainsFunc(s.entry(name.Name).symbols, func(sym *Symbol) bool {
			sym.load()
			return sym.Global != nil && sym.Con > 0 && explicitFields(sym.constructor()) > 0
		}) {
			return hint("`%s` needs brackets around it and its own fields: `(%[1]s …)`", name.Name)
		}
	}
	if extra > 0 && con.Fields > explicitFields(con) {
		return hint("write `%s`; an implicit field is left out, or matched in braces", s.skeleton(con))
	}
	return hint("write `%s`", s.skeleton(con))
}

func conditionHint(typ core.Value) diag.Note {
	if headOf(typ) == sortHead {
		return hint(testHint)
	}
	return hint("use a test that returns a Bool, or match with `elim`")
}
