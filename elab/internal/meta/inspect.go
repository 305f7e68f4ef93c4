package meta

import (
	"slices"

	"delc/elab/internal/meta/look"
	"delc/internal/core"
)

// TakesLevel reports whether the i-th argument of head is a level, which only looks like a Nat.
func TakesLevel(head core.Value, i int) bool {
	g, ok := head.(*core.Global)
	if !ok {
		return false
	}
	pi, ok := g.Type.(*core.Pi)
	for ; ok && i > 0; i-- {
		pi, ok = pi.Cod.(*core.Pi)
	}
	return ok && pi.Dom == core.Term(core.LevelType)
}

// The heads of types, besides datatypes and axioms, which are their own. A nil head may be anything.
var (
	FunctionHead = &core.Global{Name: "a function"}
	SortHead     = &core.Global{Name: "a universe"}
	StuckHead    = &core.Global{Name: "a stuck type"}
)

// HeadOf returns the head of a forced type, or nil if it may yet be anything.
func HeadOf(forced core.Value) *core.Global {
	if on := core.Blocker(forced); on != nil && (on.Meta != nil || on.Depth == wildcard) {
		return nil
	}
	switch head, _ := core.Spine(forced); head := head.(type) {
	case *core.PiVal:
		return FunctionHead
	case *core.SortVal:
		return SortHead
	case *core.Global:
		switch head.Kind {
		case core.Failed:
			return nil
		case core.Datatype, core.Axiom:
			return head
		}
	}
	return StuckHead
}

// Datatype returns the datatype that a forced type is, with its arguments; or nil.
func Datatype(forced core.Value) (*core.Global, []core.Value) {
	head, args := core.Spine(forced)
	if g, ok := head.(*core.Global); ok && g.Kind == core.Datatype && g != core.LevelType &&
		len(args) == g.Params+g.Indices {
		return g, args
	}
	return nil, nil
}

// Wildcard returns a variable that stands for anything: a type that waits for it has no head. A trial may solve it.
func Wildcard(typ core.Value) *core.Var { return &core.Var{Type: typ, Depth: wildcard} }

// IsWildcard reports whether x comes from Wildcard.
func IsWildcard(x *core.Var) bool { return x.Depth == wildcard }

// IsBound reports whether Parts has made x, to look under a binder.
func IsBound(x *core.Var) bool { return x.Depth == boundVar }

// UnknownsIn returns the unsolved unknowns of vals as they are written, even where computing would remove them.
func (e *State) UnknownsIn(vals ...core.Value) (found []*Unknown) {
	seen := map[core.Value]bool{}
	for todo := slices.Clone(vals); len(todo) > 0 && e.unsolved > 0; {
		e.M.Tick()
		v := e.M.Open(todo[len(todo)-1])
		if todo = todo[:len(todo)-1]; seen[v] {
			continue
		}
		seen[v] = true
		switch x := v.(type) {
		case *core.Var:
			if x.Meta != nil {
				found = append(found, Of(x))
			}
		case *core.Instance:
			if todo = append(todo, x.Meta); x.Meta.Def != nil {
				todo[len(todo)-1] = e.M.Step(x)
			}
		default:
			e.Parts(v, func(part core.Value) bool { todo = append(todo, part); return true })
		}
	}
	return found
}

// FieldNames returns the names of the fields of con.
func FieldNames(con *core.Constructor) []string { return look.FieldNames(con) }
