package elab

import (
	"slices"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/resolve"
	"delc/elab/internal/term"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
	"delc/internal/terms"
	"delc/kernel"
	"delc/positivity"
)

// refusal turns the kernel's error into a diagnostic. Termination, positivity and the sizes
// of fields are checked only there; any other refusal is a fault of the elaborator.
func (e declarer) refusal(err *kernel.Error, decls []syntax.Decl) diag.Diagnostic {
	decl := decls[max(0, slices.Index(e.Group, err.Decl))]
	d := diag.Diagnostic{Code: diag.Code(err.Code), Span: syntax.HeaderOf(decl).Name.Span(), Message: err.Message}
	switch {
	case err.Code == kernel.Termination:
		if loop := e.TerminationError(err.Call); loop.Span != (diag.Span{}) {
			d.Span = loop.Span
			d.Message, d.Notes = loop.Message, loop.Notes
		} else {
			d.Message, d.Notes = loop.Message, append(loop.Notes, message.Hint("the call is not written out: it is in an inferred argument or type"))
		}
	case err.Code == kernel.Limit:
		return message.LimitError(syntax.HeaderOf(decl).Name.Name, d.Span, core.Limit(err.Message))
	case err.Con != nil && (err.Code == kernel.Positivity || err.Code == kernel.Universe || err.Code == kernel.Constructor):
		d.Span = fieldSpan(decl, err.Con, err.Field-e.leading[err.Con])
		e.ExplainConstructor(&d, err)
		d.Notes = append(d.Notes, e.variableHint(decl, err)...)
	case e.Doubt != nil:
		return *e.Doubt
	case err.Code == kernel.Universe:
		d.Notes = []diag.Note{message.LevelRule}
	default:
		d.Code, d.Message = diag.Internal, "the kernel refused what the elaborator built: "+err.Message
		d.Notes = []diag.Note{message.FaultHint}
	}
	return d
}

// variableHint says where a parameter or a field that the kernel has refused comes from, if it is not written.
func (e declarer) variableHint(decl syntax.Decl, err *kernel.Error) []diag.Note {
	if err.Field >= 0 && err.Field < e.leading[err.Con] {
		return []diag.Note{message.Hint("this constructor has the field `%s` from a `variable`; one that the header mentions is a parameter instead",
			meta.FieldNames(err.Con)[err.Field])}
	}
	if err.Code == kernel.Constructor && e.variables.Signature(syntax.HeaderOf(decl).Params, resultOf(decl)) != nil {
		return []diag.Note{message.Hint("a `variable` that the header mentions is a parameter; to make it an index, bind it after the colon, as in `{n : Nat} -> …`")}
	}
	return nil
}

// followsFailure reports whether a refusal comes of a failed definition, which does not compute: it may hide an
// occurrence in a datatype, or stop the computation that a solver's proof rests on.
func (e declarer) followsFailure(err *kernel.Error) bool {
	stuck := false
	switch err.Code {
	case kernel.Termination, kernel.Limit, kernel.Universe, kernel.Constructor:
	case kernel.Positivity:
		stuck = positivity.Reason(err.Message) == positivity.InStuckType
	default:
		stuck = err.Decl != nil && e.Doubt == nil
	}
	return stuck && slices.ContainsFunc(terms.Uses(err.Decl), e.IsTainted)
}

// fieldSpan finds the type of a constructor's field, or its result, as far as it is written out.
func fieldSpan(decl syntax.Decl, con *core.Constructor, field int) diag.Span {
	if r, ok := decl.(*syntax.Record); ok {
		return r.Fields[max(field, 0)].Type.Span()
	}
	x := decl.(*syntax.Data).Constructors[con.Tag].Type
	for {
		switch t := resolve.Unparen(x).(type) {
		case *syntax.Arrow:
			if field == 0 {
				return t.From.Span()
			}
			x, field = t.To, field-1
		case *syntax.Pi:
			params := term.Flatten(t.Binders)
			if field >= 0 && field < len(params) {
				if params[field].Type == nil {
					return params[field].Name.Span()
				}
				return params[field].Type.Span()
			}
			x, field = t.Body, field-len(params)
		default:
			return x.Span()
		}
	}
}
