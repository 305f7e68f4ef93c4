package message

import (
	"delc/elab/internal/instance"
	"delc/elab/internal/meta"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/pretty"
)

// searches lends the searches of one context to a printer.
type searches struct {
	*Reporter
	env *core.Env
}

// Searches returns what a printer needs to know of the instances of the context env.
func (e *Reporter) Searches(env *core.Env) pretty.Instances { return searches{e, env} }

func (s searches) IsClass(typ core.Value) bool {
	class, _ := s.Instances.ClassOf(typ)
	return class != nil
}

// Finds takes an instance that is still unknown for found, and so one whose type is.
func (s searches) Finds(v, typ core.Value, bound []*core.Var) (same bool) {
	if s.UnsolvedIn(v, typ) != nil {
		return true
	}
	if class, _ := meta.Datatype(s.Glimpse(typ)); !s.Instances.IsClass(class) {
		return true // a function into a class would be searched for under binders that are in no context
	}
	s.M.Within(Explaining, func() {
		found := s.Instances.FindAmong(s.env, bound, typ)
		same = found.Trouble == instance.Unreadable || found.Value != nil && s.M.Conv(found.Value, v)
	})
	return same
}

// ImportedField is the Source of a local that gives a name to the field of a record.
type ImportedField interface {
	// Field returns its meaning, and whether no other field has its name.
	Field() (meaning scope.Candidate, alone bool)
}

// importedName returns the name that an import in c gives to f, or "".
func (e *Reporter) importedName(c meta.Context, f *core.Field) string {
	for l := c.Names; l != nil; l = l.Up {
		if imported, ok := l.Source.(ImportedField); ok && c.Lookup(l.Name) == l {
			meaning, alone := imported.Field()
			if alone && meaning.Con == f.Con && meaning.Field == f.Field+1 && e.M.Conv(meaning.Given[len(meaning.Given)-1], f.Of) {
				return meaning.As
			}
		}
	}
	return ""
}
