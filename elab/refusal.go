package elab

import (
	"fmt"
	"slices"
	"strings"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
	"delc/internal/syntax"
	"delc/kernel"
	"delc/termination"
)

// refusal turns the kernel's error into a diagnostic. Termination, positivity and the sizes
// of fields are checked only there; any other refusal is a fault of the elaborator.
func (e *elaborator) refusal(err *kernel.Error, decls []syntax.Decl) diag.Diagnostic {
	decl := decls[max(0, slices.Index(e.group, err.Decl))]
	d := diag.Diagnostic{Code: diag.Code(err.Code), Span: header(decl).Name.Span(), Message: err.Message}
	switch {
	case err.Code == kernel.Termination:
		if loop := e.terminationError(err.Call); loop.Span != (diag.Span{}) {
			d.Span = loop.Span
			d.Message, d.Notes = loop.Message, loop.Notes
		} else {
			d.Message, d.Notes = loop.Message, append(loop.Notes, hint("the call is not written out: it is in an inferred argument or type"))
		}
	case err.Code == kernel.Limit:
		return limitError(header(decl).Name, core.Limit(err.Message))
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

var faultHint = hint("this is a fault in delc, not a verdict on the proof; please report it")

func limitError(name syntax.Ident, limit core.Limit) diag.Diagnostic {
	d := diag.Diagnostic{Code: diag.Limit, Span: name.Span(), Message: fmt.Sprintf("`%s` could not be checked: %s", name.Name, limit)}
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
		d.Message = fmt.Sprintf("%s is not strictly positive: it, or its group, occurs %s", data.Name, err.Message)
		if field != nil && e.computed(c, field) != e.show(c, field) {
			d.Notes = []diag.Note{{Label: "the field is", Text: e.computed(c, field)}}
		}
		d.Notes = append(d.Notes, hint("a datatype that could hold a function out of itself would give a loop, and so a proof of anything"))
	case err.Code == kernel.Constructor:
		d.Message = fmt.Sprintf("the result of `%s` must repeat the parameters of %s unchanged", err.Con.Name, data.Name)
		d.Notes = []diag.Note{hint("what varies between constructors is an index: declare it after the colon")}
	case field != nil && e.levelOf(field) != nil && e.levelOf(field) != noSet:
		p := e.printer(c, messageStyle)
		d.Message = fmt.Sprintf("this field is too large for %s", data.Name)
		d.Notes = []diag.Note{{Label: "field", Text: p.Print(field) + " : " + p.Print(&core.SortVal{Level: e.levelOf(field)})},
			{Label: "datatype", Text: data.Name + " is in " + p.Print(sort)},
			hint("declare %s in a universe at least as large, or make this a parameter", data.Name)}
	default:
		d.Notes = []diag.Note{levelRule}
	}
}

// terminationError says what became of each argument of a call.
func (e *elaborator) terminationError(call *kernel.Call) diag.Diagnostic {
	// The call's variables are the kernel's own, so only their names are used.
	p := pretty.New(e.m, scopeNames{e.scope}, messageStyle)
	var env *core.Env
	for i := core.Index(call.Env.Len() - 1); i >= 0; i-- {
		env, _ = env.Bind(call.Env.At(i).(*core.Var).Name, nil, nil)
	}
	named := map[string]bool{}
	for i := range core.Index(env.Len()) {
		if x := env.At(i).(*core.Var); x.Name != "" && x.Name != "_" && !named[x.Name] {
			named[x.Name] = true
			p.Name(x, x.Name)
		}
	}
	param := func(i int32) string {
		return p.NameOf(env.At(core.Index(env.Len() - 1 - int(call.Params[i].(*core.Var).Depth))).(*core.Var))
	}
	var lines []string
	for j, arg := range call.Args {
		best := termination.Arc{}
		for _, arc := range call.Arcs {
			if int(arc.To) == call.Captured+j && (arc.Size > best.Size || arc.Size == best.Size && arc.From == arc.To) {
				best = arc
			}
		}
		text := "`" + p.Print(e.m.Eval(arg, env)) + "` "
		switch best.Size {
		case termination.Smaller:
			text += "is smaller than `" + param(best.From) + "`"
		case termination.Equal:
			text += "is as large as `" + param(best.From) + "`"
		default:
			text += "is not known to be smaller than any argument of `" + call.Caller + "`"
		}
		lines = append(lines, text)
	}
	d := diag.Diagnostic{Code: diag.Termination, Span: diag.Span(call.Pos),
		Message: fmt.Sprintf("this call of `%s` may go on for ever", call.Callee)}
	if lines == nil {
		d.Notes = []diag.Note{{Label: "arguments", Text: "none is given, so none is known to shrink"}}
	} else {
		d.Notes = []diag.Note{{Label: "arguments", Text: strings.Join(lines, "\n")}}
	}
	if slices.ContainsFunc(call.Arcs, func(a termination.Arc) bool { return a.Size == termination.Smaller }) {
		d.Notes = append(d.Notes, hint("something shrinks here, but not from one call to the next for ever: it is lost, or grows again"))
	} else {
		d.Notes = append(d.Notes, hint("recurse on a part that `elim` has taken out of an argument, or use well-founded recursion"))
	}
	return d
}
