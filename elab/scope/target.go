package scope

import "delc/internal/core"

// Target is what a top-level name may stand for: a global, a constructor, or a field as a function.
type Target struct {
	Global *core.Global
	Con    *core.Constructor
	Field  int // 1 + the position of the field of Con, or 0
	// Method is set for a field of a class as a top-level name: its record is an implicit argument.
	Method bool
}

// Name returns the bare name of t; for a field that is no method, with its record.
func (t Target) Name() string {
	switch {
	case t.Method:
		return t.FieldName()
	case t.Field > 0:
		return t.Global.Name + "." + t.FieldName()
	case t.Con != nil:
		return t.Con.Name
	}
	return t.Global.Name
}

// Candidate is one meaning of a name.
type Candidate struct {
	Target
	Symbol *Symbol
	Entry  *Entry // if the name is a bare one
	As     string // for an imported field, the name that it has been given
	// Given is the arguments that it takes unseen: the binders of its block, or the record that it is imported from.
	Given []core.Value
}

// Alias returns the name that an import has given c in place of its own, or "".
func (c Candidate) Alias() string {
	switch {
	case c.Entry != nil && c.Entry.name != c.Symbol.Name:
		return c.Entry.name
	case c.As != "" && c.As != c.FieldName():
		return c.As
	}
	return ""
}

// IsImportedField reports whether c is a field of a record that `import` has opened.
func (c Candidate) IsImportedField() bool { return c.Field > 0 && len(c.Given) > c.Global.Params }

// Candidates appends the meanings of symbols to list. If one has failed, it returns nothing.
func Candidates(list []Candidate, symbols []*Symbol, n *Entry) []Candidate {
	for _, s := range symbols {
		if s.Ready(); s.Global == nil {
			return nil
		}
		if s.Global != core.LevelType || len(symbols) == 1 { // it has no type to be told apart by
			list = append(list, Candidate{Target: s.Target(), Symbol: s, Entry: n})
		}
	}
	return list
}

// MembersOf returns the constructors of a datatype, and the fields of a record.
func MembersOf(data *core.Global) (members []Target) {
	for _, con := range data.Cons {
		members = append(members, Target{Global: data, Con: con})
		for i := 1; data.Record && i <= con.Fields; i++ {
			members = append(members, Target{Global: data, Con: con, Field: i})
		}
	}
	return members
}

// FieldName returns the name of a target that is a field.
func (t Target) FieldName() string {
	pi := t.Con.Type.(*core.Pi)
	for range t.Field - 1 {
		pi = pi.Cod.(*core.Pi)
	}
	return pi.Name
}

// Chooser returns those of the candidates that suit a use of the name best, or all. last says that nothing else will narrow them.
type Chooser func(cands []Candidate, last bool) []Candidate
