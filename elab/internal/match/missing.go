package match

import (
	"slices"
	"strings"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/resolve"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// noteGap notes the case in hand, which is rendered as pattern.
func (k *compiler) noteGap(c meta.Context, pattern string) {
	if x := k.e.Index; x != nil {
		x.Gaps = append(x.Gaps, resolve.Gap{Elim: k.x.Span(), Pattern: k.e.withNames(c, pattern, k.subjects)})
	}
}

// skeleton returns the pattern of a constructor with _ for each field.
func (e *Matcher) skeleton(con *core.Constructor) string {
	whole := &Subject{con: con, parts: make([]*Subject, con.Fields), width: core.Small(1)}
	for i := range whole.parts {
		whole.parts[i] = &Subject{}
	}
	return e.pattern(whole, 0)
}

// The precedences of patterns, above those of all operators.
const (
	appliedPattern = 101
	atomicPattern  = 102
)

// pattern returns the pattern that the splits so far have made of x, in brackets if it binds more loosely than prec.
func (e *Matcher) pattern(x *Subject, prec int) string {
	text, own := e.barePattern(x)
	if own < prec {
		return "(" + text + ")"
	}
	return text
}

func (e *Matcher) barePattern(x *Subject) (string, int) {
	switch {
	case x.con == nil:
		return "_", atomicPattern
	case x.con.Data == core.Nat:
		return natPattern(x)
	}
	var words []string
	var operands []*Subject
	t := x.con.Type
	for _, part := range x.parts {
		pi := t.(*core.Pi)
		if t = pi.Cod; !pi.Implicit {
			words, operands = append(words, ""), append(operands, part)
		} else if part.con != nil {
			words = append(words, "{"+pi.Name+" := "+e.pattern(part, 0)+"}")
		}
	}
	name := x.con.Name
	switch binary := len(words) == 2 && len(operands) == 2; {
	case words == nil:
		return pretty.Bracketed(name), atomicPattern
	case binary && pretty.IsPair(x.con):
		return "(" + e.pattern(operands[0], 0) + ", " + e.pattern(operands[1], 0) + ")", atomicPattern
	case binary && syntax.IsOperator(name):
		assoc, level := message.Names{Scope: e.Scope}.Fixity(name)
		operand := func(part *Subject, side syntax.Assoc) string {
			if assoc == side && part.con == x.con {
				return e.pattern(part, level)
			}
			return e.pattern(part, level+1)
		}
		return operand(operands[0], syntax.Left) + " " + name + " " + operand(operands[1], syntax.Right), level
	}
	for i := range words {
		if words[i] == "" {
			words[i], operands = e.pattern(operands[0], atomicPattern), operands[1:]
		}
	}
	return pretty.Bracketed(name) + " " + strings.Join(words, " "), appliedPattern
}

func natPattern(x *Subject) (string, int) {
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
func (k *compiler) reportMissing(c meta.Context) {
	e := k.e
	headline := "this match leaves out a case"
	if len(k.missing) > 1 {
		headline = "this match leaves out some cases"
	}
	notes := []diag.Note{{Label: "missing", Text: message.Listed(k.missing, "\n")}}
	if name := k.evidence(c); name != "" {
		notes = append(notes, message.Hint("if `%s` rules a case out, match on it too: `elim …, %[1]s { …, _ := … }`", name))
	} else if len(k.x.Branches) == 0 && meta.HeadOf(e.M.Force(k.subjects[0].Type)).Indices > 0 {
		notes = append(notes, message.Hint("`{}` looks one constructor deep; if the contradiction lies deeper, match that far first"))
	} else {
		notes = append(notes, message.Hint("add a branch, such as `%s := ?`", k.missing[0]))
	}
	e.Report(diag.Diagnostic{Code: diag.Coverage, Span: k.x.Span(), Message: headline, Notes: notes, Fixes: []diag.Fix{k.addBranches()}})
}

// addBranches puts a goal for each missing case after the last branch.
func (k *compiler) addBranches() diag.Fix {
	text := strings.Join(k.missing, " := ? ; ") + " := ?"
	at := k.x.End - 1
	if n := len(k.x.Branches); n > 0 {
		at, text = k.x.Branches[n-1].End, " ; "+text
	} else {
		text = " " + text + " "
	}
	return diag.Replace("Add the missing branches", diag.Span{Start: at, End: at}, text)
}

// evidence returns the name of a variable that is not matched, and whose indices mention one that is; or "".
func (k *compiler) evidence(c meta.Context) (name string) {
	m := k.e.M
	m.Within(message.Explaining, func() {
		matched := func(v core.Value) bool {
			return slices.ContainsFunc(k.subjects, func(s *Subject) bool { return s.Var != nil && v == core.Value(s.Var) })
		}
		for l := c.Names; l != nil && name == ""; l = l.Up {
			if l.Var == nil || l.Var.Def != nil || matched(l.Var) || c.Lookup(l.Name) != l {
				continue
			}
			search := core.Occurrence{M: m, Wanted: matched}
			if data, args := meta.Datatype(m.Force(l.Var.Type)); data != nil && data.Indices > 0 && search.InAny(args) {
				name = pretty.Bracketed(l.Name)
			}
		}
	})
	return name
}

// fieldsHint explains a constructor's pattern with the wrong number of fields.
func (k *compiler) fieldsHint(con *core.Constructor, args []syntax.Arg) diag.Note {
	e, extra := k.e, resolve.ExplicitCount(args)-meta.ExplicitFields(con)
	for _, arg := range args {
		if name, ok := arg.X.(*syntax.Name); ok && extra > 0 && slices.ContainsFunc(e.Scope.Entry(name.Name).Symbols, func(sym *scope.Symbol) bool {
			sym.Ready()
			return sym.Global != nil && sym.Con > 0 && meta.ExplicitFields(sym.Constructor()) > 0
		}) {
			return message.Hint("`%s` needs brackets around it and its own fields: `(%[1]s …)`", name.Name)
		}
	}
	if extra > 0 && con.Fields > meta.ExplicitFields(con) {
		return message.Hint("write `%s`; an implicit field is left out, or matched in braces", e.skeleton(con))
	}
	return message.Hint("write `%s`", e.skeleton(con))
}

func conditionHint(typ core.Value) diag.Note {
	if meta.HeadOf(typ) == meta.SortHead {
		return message.Hint(message.TestHint)
	}
	return message.Hint("use a test that returns a Bool, or match with `elim`")
}
