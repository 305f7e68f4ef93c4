package match

import (
	"slices"
	"strings"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/inspect"
	"delc/elab/internal/resolve"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
)

// noteMissing notes that no branch takes the case in hand.
func (k *compiler) noteMissing(c meta.Context) {
	parts := make([]string, len(k.subjects))
	for i, s := range k.subjects {
		parts[i] = k.e.pattern(s, 0)
	}
	text := strings.Join(parts, ", ")
	if len(k.missing) > 0 && k.missing[len(k.missing)-1] == text { // below a large numeral, and above it
		return
	}
	k.missing = append(k.missing, text)
	if x := k.e.Index; x != nil {
		x.Gaps = append(x.Gaps, resolve.Gap{Elim: k.x.Span(), Pattern: k.e.withNames(c, text, k.subjects)})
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
	d := diag.Diagnostic{Code: diag.Coverage, Span: k.x.Span(), Message: headline, Notes: []diag.Note{{Label: "missing", Text: message.Listed(k.missing, "\n")}}}
	if len(k.x.Branches) == 0 && meta.HeadOf(e.M.Force(k.subjects[0].Type)).Indices > 0 {
		d.Notes = append(d.Notes, message.Hint("`{}` looks one constructor deep; if the contradiction lies deeper, match that far first"))
	} else {
		d.Notes = append(d.Notes, message.Hint("add a branch, such as `%s := ?`", k.missing[0]))
	}
	// A hypothesis about a matched call may rule the case out, once it is refined.
	for _, l := range c.Named() {
		if slices.ContainsFunc(k.subjects, func(s *Subject) bool { return s.Var == l.Var || s.name() == l.Name }) && len(k.x.Branches) > 0 {
			continue
		}
		if notes, fixes := e.Refining(c, l.Name); notes != nil {
			notes[0].Text = "`" + pretty.Bracketed(l.Name) + "` may rule a case out, but " + notes[0].Text
			d.Notes, d.Fixes = append(d.Notes, notes...), fixes
			break
		}
	}
	d.Fixes = append(d.Fixes, k.addBranches())
	e.Report(d)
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

// fieldsHint explains a constructor's pattern with the wrong number of fields.
func (k *compiler) fieldsHint(con *core.Constructor, args []syntax.Arg) diag.Note {
	e, extra := k.e, resolve.ExplicitCount(args)-inspect.ExplicitFields(con)
	for _, arg := range args {
		if name, ok := arg.X.(*syntax.Name); ok && extra > 0 && slices.ContainsFunc(e.Scope.Entry(name.Name).Symbols, func(sym *scope.Symbol) bool {
			sym.Ready()
			return sym.Global != nil && sym.Con > 0 && inspect.ExplicitFields(sym.Constructor()) > 0
		}) {
			return message.Hint("`%s` needs brackets around it and its own fields: `(%[1]s …)`", name.Name)
		}
	}
	if extra > 0 && con.Fields > inspect.ExplicitFields(con) {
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
