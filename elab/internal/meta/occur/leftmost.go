package occur

import (
	"delc/elab/internal/meta"
	"delc/internal/core"
)

// Side is the side of an equation that is to be found in a goal, with its type. Both may have open variables.
type Side struct{ Value, Type core.Value }

// Found is a part of a goal, and the sides that fit it.
type Found struct {
	Part  core.Value
	Sides []int
	// These are as in Pattern, for the first of Sides.
	Bindings []Binding
	Loose    bool
}

// Leftmost returns the leftmost outermost part of goal that one of sides fits, or nil. It goes first through
// the goal as it is written, but for the calls that recurse or give a constructor, which are computed: in a step of
// an induction, `suc k + 0` is `suc (k + 0)`. Only then does it go through all that the goal computes to.
func Leftmost(e *meta.State, goal core.Value, sides ...Side) *Found {
	w := &walk{opener: opener{m: e.M}, goal: goal, pattern: NewPattern(e), sides: sides}
	for _, w.computed = range []bool{false, true} {
		if w.seen = map[core.Value]bool{}; w.visit(goal) {
			return w.found
		}
	}
	return nil
}

type walk struct {
	opener
	goal     core.Value
	pattern  *Pattern
	sides    []Side
	computed bool
	seen     map[core.Value]bool
	found    *Found
}

func (w *walk) visit(v core.Value) (found bool) {
	m := w.m
	m.Tick()
	v = m.Open(v)
	if call, ok := v.(*core.Call); ok && !w.computed && (isRecursive(m.Open(call.Head)) || isConstructed(m.Force(v))) {
		v = m.Force(v)
	}
	if w.seen[v] {
		return false
	}
	w.seen[v] = true
	if m.Descend() {
		found = core.OnNewStack(func() bool { return w.fits(v) || w.visitParts(v) })
	} else {
		found = w.fits(v) || w.visitParts(v)
	}
	m.Ascend()
	return found
}

func isRecursive(head core.Value) bool {
	g, named := head.(*core.Global)
	_, local := head.(*core.FixVal)
	return local || named && g.Rec
}

func isConstructed(forced core.Value) bool {
	switch forced.(type) {
	case *core.ConVal, *core.NumVal:
		return true
	}
	return false
}

func (w *walk) fits(v core.Value) bool {
	p, found := w.pattern, Found{Part: v}
	for i, side := range w.sides {
		patterns, values := []core.Value{side.Value}, []core.Value{v}
		head, _ := core.Spine(w.m.Open(side.Value))
		_, function := head.(*core.Closure)
		// A side without a head of its own fits anything of its type.
		headless := function || isOpen(w.m.Open(head))
		if headless {
			if patterns, values = append(patterns, side.Type), append(values, TypeOf(p.e, v)); values[1] == nil {
				continue
			}
		}
		if p.Bindings, p.Loose = nil, false; p.Match(patterns, values, w.computed || headless) {
			if found.Sides = append(found.Sides, i); len(found.Sides) == 1 {
				found.Bindings, found.Loose = p.Bindings, p.Loose
			}
		}
	}
	if found.Sides == nil || p.mentionsLocal(v, nil) || !w.computed && !w.survives(v) {
		return false
	}
	w.found = &Found{v, found.Sides, found.Bindings, found.Loose}
	return true
}

// TypeOf returns the type of a value that is no level, or nil. A constructor has one only if its datatype has no arguments.
func TypeOf(e *meta.State, v core.Value) core.Value {
	switch v := e.M.Peel(v).(type) {
	case *core.NumVal:
		return core.Nat
	case *core.ConVal:
		if data := v.Con.Data; data.Params+data.Indices == 0 {
			return data
		}
	}
	return e.TypeOf(v)
}

// survives reports whether a part of the goal as it is written can be replaced: computing may leave nothing of it.
func (w *walk) survives(part core.Value) bool {
	s := New(w.pattern.e)
	s.Add(part, &core.Var{Type: meta.Wildcard(nil)})
	return s.InEither(w.goal)
}

func (w *walk) visitParts(v core.Value) bool {
	if w.computed {
		v = w.m.Force(v)
		// The arguments of a stuck call come first, and then what else the function holds.
		if expanded := w.expanded(v); expanded != v {
			return w.visitArguments(v.(*core.Call)) || w.visit(expanded)
		}
	}
	switch v := v.(type) {
	case *core.Call:
		return w.visitArguments(v)
	case *core.ConVal:
		return w.visitShown(v.Con.Type, v.Fields)
	case *core.NumVal:
		return v.Base != nil && w.visit(v.Base)
	case *core.Field:
		return w.visit(v.Of)
	case *core.Closure, *core.PiVal:
		vars, body := w.Inside(v, 0)
		x := vars[0].(*core.Var)
		w.pattern.local[x] = true
		return x.Type != nil && w.visit(x.Type) || w.visit(body)
	case *core.Case:
		if next := w.m.Step(v); next != core.Value(v) {
			return w.visit(next)
		}
		return w.visit(v.Scrut) || w.anyBranch(v, w.visit)
	}
	return false
}

func (w *walk) visitArguments(call *core.Call) bool {
	head, args := w.m.Open(call.Head), call.Args
	g, ok := head.(*core.Global)
	switch {
	case g == core.Eq:
		return w.visitShown(nil, args[1:]) || w.computed && w.visit(args[0])
	case ok:
		return w.visitShown(g.Type, args)
	}
	if _, redex := head.(*core.Closure); redex {
		return w.visit(w.m.Step(call))
	}
	return w.visit(head) || w.visitShown(nil, args)
}

// visitShown visits the arguments of a function of type typ, which may be nil. The user sees no implicit one.
func (w *walk) visitShown(typ core.Term, args []core.Value) bool {
	for _, arg := range args {
		pi, ok := typ.(*core.Pi)
		if ok {
			typ = pi.Cod
		}
		if hidden := ok && (pi.Dom == core.Term(core.LevelType) || pi.Implicit && !w.computed); !hidden && w.visit(arg) {
			return true
		}
	}
	return false
}
