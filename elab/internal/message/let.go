package message

import (
	"delc/elab/internal/meta"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/pretty"
)

// NoteLet notes the implicit arguments that are still open in the value of a let without a type.
// Its first use will settle them for all the others.
func (e *Reporter) NoteLet(name string, value core.Term) {
	app, ok := value.(*core.App)
	if e.Hasty || !ok {
		return
	}
	for _, arg := range app.Args {
		if hole, ok := arg.(*core.Hole); ok && hole.Meta.Def == nil && meta.Of(hole.Meta).Kind == meta.Implicit {
			if e.FixedByLet == nil {
				e.FixedByLet = map[*meta.Unknown]string{}
			}
			e.FixedByLet[meta.Of(hole.Meta)] = name
		}
	}
}

// letAdvice explains a mismatch with an implicit argument that an earlier use of a let has settled.
func (e *Reporter) letAdvice(o comparison) (notes []diag.Note) {
	var without func(core.Value) bool
	without = func(v core.Value) bool {
		e.M.Tick()
		x, ok := e.M.Peel(v).(*core.Var)
		switch {
		case !ok:
			return e.Parts(e.M.Peel(v), without)
		case x.Def == nil || x.Meta == nil:
			return true
		}
		name, fixed := e.FixedByLet[meta.Of(x)]
		if !fixed || x.Type == core.Value(core.LevelType) {
			return without(x.Def)
		}
		notes = hints("`let %s` has no type, so its implicit argument `%s` has one value for all its uses, and an earlier one has made that `%s`; "+
			"to keep it open, give `%[1]s` its full type, with `%[2]s` in braces", pretty.Bracketed(name), x.Name, e.Show(o.Context, x))
		return false
	}
	if e.FixedByLet != nil {
		e.M.Within(Explaining, func() { _ = without(o.Want) && without(o.Found) })
	}
	return notes
}
