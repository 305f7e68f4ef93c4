package meta

import (
	"slices"

	"delc/internal/core"
	"delc/kernel"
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

// TypeOf returns the type of a variable, a call or a field, or nil if that is not at hand.
func (e *State) TypeOf(v core.Value) core.Value {
	m := e.M
	var tele core.Telescope
	switch x := m.Peel(v).(type) {
	case *core.Global:
		if x.Type == nil {
			return nil
		}
		return m.Eval(x.Type, nil)
	case *core.Var:
		return x.Type
	case *core.Field:
		if of := e.TypeOf(x.Of); of != nil {
			if data, params := core.Spine(m.Force(of)); data == core.Value(x.Con.Data) {
				return kernel.FieldType(m, x.Of, x.Con, params, x.Field)
			}
		}
	case *core.Call:
		if g, ok := x.Head.(*core.Global); ok && g.Type != nil {
			tele.Over(g.Type, nil, nil)
		} else if head := e.TypeOf(x.Head); head != nil {
			tele.OverValue(head)
		} else {
			return nil
		}
		for _, arg := range x.Args {
			if tele.Next(m) == nil {
				return nil
			}
			tele.Push(arg)
		}
		return tele.Rest(m)
	}
	return nil
}

// Parts reports whether f holds of each immediate part of a peeled value.
// It looks under a binder with a variable of depth boundVar, and into a stuck elim only for what it captured.
func (e *State) Parts(v core.Value, f func(core.Value) bool) bool {
	m := e.M
	all := func(vals []core.Value) bool {
		for _, part := range vals {
			if !f(part) {
				return false
			}
		}
		return true
	}
	switch v := v.(type) {
	case *core.Call:
		return f(v.Head) && all(v.Args)
	case *core.ConVal:
		return all(v.Fields)
	case *core.NumVal:
		return v.Base == nil || f(v.Base)
	case *core.SortVal:
		return f(v.Level)
	case *core.MaxVal:
		return f(v.A) && f(v.B)
	case *core.Field:
		return f(v.Of)
	case *core.Closure:
		return f(m.Under(v.Lam.Body, v.Env, &core.Var{Depth: boundVar}))
	case *core.PiVal:
		return f(m.Eval(v.Pi.Dom, v.Env)) && f(m.Under(v.Pi.Cod, v.Env, &core.Var{Depth: boundVar}))
	case *core.Case:
		return all(m.Captured(v.Elim, v.Env))
	case *core.FixVal:
		return all(m.Captured(v.Fix, v.Env.Drop(1)))
	}
	return true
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

// FieldNames returns the names of the fields of con.
func FieldNames(con *core.Constructor) []string {
	names := make([]string, con.Fields)
	t := con.Type
	for i := range names {
		pi := t.(*core.Pi)
		names[i], t = pi.Name, pi.Cod
	}
	return names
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
