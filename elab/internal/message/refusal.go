package message

import (
	"fmt"

	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/kernel"
	"delc/positivity"
)

// Anonymous names a term that is checked by itself.
const Anonymous = "the term"

// FaultHint ends an error[internal].
var FaultHint = Hint("this is a fault in delc, not a verdict on the proof; please report it")

// LimitError says which limit the declaration of that name has reached.
func LimitError(name string, at diag.Span, limit core.Limit) diag.Diagnostic {
	subject := name
	if subject != Anonymous {
		subject = "`" + subject + "`"
	}
	d := diag.Diagnostic{Code: diag.Limit, Span: at, Message: fmt.Sprintf("%s could not be checked: %s", subject, limit), Stopped: limit == core.Stopped}
	if limit == core.OutOfFuel {
		d.Notes = []diag.Note{Hint("raise the limit with --fuel, or prove it without computing so much")}
	}
	return d
}

// ExplainConstructor words the kernel's refusal of a constructor into d.
func (e *Reporter) ExplainConstructor(d *diag.Diagnostic, err *kernel.Error) {
	m, data := e.M, err.Con.Data
	var c meta.Context
	open := func(t core.Term, n int) core.Term {
		for range n {
			pi := t.(*core.Pi)
			c, _ = c.Hidden(pi.Name, m.Eval(pi.Dom, c.Env), nil)
			t = pi.Cod
		}
		return t
	}
	rest := open(data.Type, data.Params)
	params := c
	sort := m.Eval(open(rest, data.Indices), c.Env)
	c = params
	var field core.Value
	if err.Field >= 0 {
		field = m.Eval(open(err.Con.Type, err.Field).(*core.Pi).Dom, c.Env)
	}
	switch {
	case err.Code == kernel.Positivity:
		who := "it"
		if len(e.Group) > 1 {
			who = "it, or another datatype of its group,"
		}
		d.Message = fmt.Sprintf("%s is not strictly positive: %s occurs %s", data.Name, who, err.Message)
		if field != nil && e.Computed(c, field) != e.Show(c, field) {
			d.Notes = []diag.Note{{Label: "the field is", Text: e.Computed(c, field)}}
		}
		d.Notes = append(d.Notes, positivityHint(positivity.Reason(err.Message)))
	case err.Code == kernel.Constructor:
		d.Message = fmt.Sprintf("the result of `%s` must repeat the parameters of %s unchanged", err.Con.Name, data.Name)
		d.Notes = []diag.Note{Hint("what varies between constructors is an index: declare it after the colon")}
	case field != nil && e.LevelOf(field) != nil && e.LevelOf(field) != meta.NoSet:
		p := e.Printer(c, Style)
		d.Message = fmt.Sprintf("this field is too large for %s", data.Name)
		d.Notes = []diag.Note{{Label: "field", Text: p.Print(field) + " : " + p.Print(&core.SortVal{Level: e.LevelOf(field)})},
			{Label: "datatype", Text: data.Name + " is in " + p.Print(sort)},
			Hint("declare %s in `%s`, or make this field a parameter, before the colon", data.Name,
				p.Print(&core.SortVal{Level: &core.MaxVal{A: e.LevelOf(field), B: m.Force(sort).(*core.SortVal).Level}}))}
	default:
		d.Notes = []diag.Note{LevelRule}
	}
}

func positivityHint(reason positivity.Reason) diag.Note {
	switch reason {
	case positivity.LeftOfArrow:
		return Hint("a value that holds a function out of its own type can be applied to itself, and so prove anything")
	case positivity.InOtherArgs:
		return Hint("that datatype may take its argument as the input of a function, or has it as an index; `List`, `Pair` and the like do not")
	case positivity.InRecord:
		return Hint("declare it with `data`")
	}
	return Hint("it may stand as a field, as the result of a function, or as an element of a `List`, a `Pair` and the like")
}

// Incomplete reports a use of the constructors of a datatype that is being declared.
func (e *Reporter) Incomplete(span diag.Span, data *core.Global) {
	e.Errorf(diag.Coverage, span, fmt.Sprintf("%s cannot be taken apart while it is being declared", data.Name),
		Hint("until its declaration is complete, its constructors are not known"))
}
