package elab

import (
	"fmt"
	"slices"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/kernel"
	"delc/positivity"
)

// refusal turns the kernel's error into a diagnostic. Termination, positivity and the sizes
// of fields are checked only there; any other refusal is a fault of the elaborator.
func (e *elaborator) refusal(err *kernel.Error, decls []syntax.Decl) diag.Diagnostic {
	decl := decls[max(0, slices.Index(e.group, err.Decl))]
	d := diag.Diagnostic{Code: diag.Code(err.Code), Span: syntax.HeaderOf(decl).Name.Span(), Message: err.Message}
	switch {
	case err.Code == kernel.Termination:
		if loop := e.terminationError(err.Call); loop.Span != (diag.Span{}) {
			d.Span = loop.Span
			d.Message, d.Notes = loop.Message, loop.Notes
		} else {
			d.Message, d.Notes = loop.Message, append(loop.Notes, hint("the call is not written out: it is in an inferred argument or type"))
		}
	case err.Code == kernel.Limit:
		return limitError(syntax.HeaderOf(decl).Name, core.Limit(err.Message))
	case err.Con != nil && (err.Code == kernel.Positivity || err.Code == kernel.Universe || err.Code == kernel.Constructor):
		d.Span = fieldSpan(decl, err.Con, err.Field)
		e.explainConstructor(&d, err)
	case e.doubt != nil:
		return *e.doubt
	case err.Code == kernel.Universe:
		d.Notes = []diag.Note{levelRule}
	default:
		d.Code, d.Message = diag.Internal, "the kernel refused what the elaborator built: "+err.Message
		d.Notes = []diag.Note{faultHint}
	}
	return d
}

// followsFailure reports whether a datatype was refused for an occurrence that a failed definition hides.
func (e *elaborator) followsFailure(err *kernel.Error) bool {
	return err.Code == kernel.Positivity && positivity.Reason(err.Message) == positivity.InStuckType &&
		slices.ContainsFunc(kernel.Uses(err.Decl), e.isTainted)
}

var faultHint = hint("this is a fault in delc, not a verdict on the proof; please report it")

func limitError(name syntax.Ident, limit core.Limit) diag.Diagnostic {
	subject := name.Name
	if subject != anonymous {
		subject = "`" + subject + "`"
	}
	d := diag.Diagnostic{Code: diag.Limit, Span: name.Span(), Message: fmt.Sprintf("%s could not be checked: %s", subject, limit)}
	if limit == core.OutOfFuel {
		d.Notes = []diag.Note{hint("raise the limit with --fuel, or prove it without computing so much")}
	}
	return d
}

// fieldSpan finds the type of a constructor's field, or its result, as far as it is written out.
func fieldSpan(decl syntax.Decl, con *core.Constructor, field int) diag.Span {
	if r, ok := decl.(*syntax.Record); ok {
		return r.Fields[max(field, 0)].Type.Span()
	}
	x := decl.(*syntax.Data).Constructors[con.Tag].Type
	for {
		switch t := unparen(x).(type) {
		case *syntax.Arrow:
			if field == 0 {
				return t.From.Span()
			}
			x, field = t.To, field-1
		case *syntax.Pi:
			params := flatten(t.Binders)
			if field >= 0 && field < len(params) {
				if params[field].typ == nil {
					return params[field].name.Span()
				}
				return params[field].typ.Span()
			}
			x, field = t.Body, field-len(params)
		default:
			return x.Span()
		}
	}
}

func (e *elaborator) explainConstructor(d *diag.Diagnostic, err *kernel.Error) {
	m, data := e.m, err.Con.Data
	var c context
	open := func(t core.Term, n int) core.Term {
		for range n {
			pi := t.(*core.Pi)
			c, _ = c.hidden(pi.Name, m.Eval(pi.Dom, c.env), nil)
			t = pi.Cod
		}
		return t
	}
	rest := open(data.Type, data.Params)
	params := c
	sort := m.Eval(open(rest, data.Indices), c.env)
	c = params
	var field core.Value
	if err.Field >= 0 {
		field = m.Eval(open(err.Con.Type, err.Field).(*core.Pi).Dom, c.env)
	}
	switch {
	case err.Code == kernel.Positivity:
		who := "it"
		if len(e.group) > 1 {
			who = "it, or another datatype of its group,"
		}
		d.Message = fmt.Sprintf("%s is not strictly positive: %s occurs %s", data.Name, who, err.Message)
		if field != nil && e.computed(c, field) != e.show(c, field) {
			d.Notes = []diag.Note{{Label: "the field is", Text: e.computed(c, field)}}
		}
		d.Notes = append(d.Notes, positivityHint(positivity.Reason(err.Message)))
	case err.Code == kernel.Constructor:
		d.Message = fmt.Sprintf("the result of `%s` must repeat the parameters of %s unchanged", err.Con.Name, data.Name)
		d.Notes = []diag.Note{hint("what varies between constructors is an index: declare it after the colon")}
	case field != nil && e.levelOf(field) != nil && e.levelOf(field) != noSet:
		p := e.printer(c, messageStyle)
		d.Message = fmt.Sprintf("this field is too large for %s", data.Name)
		d.Notes = []diag.Note{{Label: "field", Text: p.Print(field) + " : " + p.Print(&core.SortVal{Level: e.levelOf(field)})},
			{Label: "datatype", Text: data.Name + " is in " + p.Print(sort)},
			hint("declare %s in `%s`, or make this field a parameter, before the colon", data.Name,
				p.Print(&core.SortVal{Level: &core.MaxVal{A: e.levelOf(field), B: m.Force(sort).(*core.SortVal).Level}}))}
	default:
		d.Notes = []diag.Note{levelRule}
	}
}

func positivityHint(reason positivity.Reason) diag.Note {
	switch reason {
	case positivity.LeftOfArrow:
		return hint("a value that holds a function out of its own type can be applied to itself, and so prove anything")
	case positivity.InOtherArgs:
		return hint("that datatype may take its argument as the input of a function, or has it as an index; `List`, `Pair` and the like do not")
	case positivity.InRecord:
		return hint("declare it with `data`")
	}
	return hint("it may stand as a field, as the result of a function, or as an element of a `List`, a `Pair` and the like")
}
