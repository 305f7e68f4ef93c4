// Package occur finds where terms occur in a value, up to computation: in the arguments of stuck
// calls, under binders, and in the branches of stuck elims.
//
// Its interface is Contains; Search, which also has the occurrences replaced by variables; and
// Pattern and Leftmost, for a term with parts left open.
package occur

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/elab/internal/meta/inspect"
	"delc/internal/core"
)

// Search looks for some targets at once. Each part of a value is compared with them only once,
// so the cost is the size of the value as a graph. Its answers hold while nothing is solved or learnt.
type Search struct {
	e       *meta.State
	targets []target
	known   map[core.Value]finding
	written bool // see InEither
	opener
}

// target is a term to look for, and the variable to put in its place.
type target struct {
	value    core.Value
	variable *core.Var
	// Both are false while its type is not known. A function may be a call less its last arguments.
	function, noFunction bool
}

// finding is whether a value holds a target, and the variable of the one that it is, if any.
type finding struct {
	holds bool
	is    *core.Var
}

// New returns a Search with no target yet.
func New(e *meta.State) *Search { return &Search{e: e, opener: opener{m: e.M}} }

// Add looks for part too, and has it replaced by y, which has its type. Of two equal targets, the first counts.
func (s *Search) Add(part core.Value, y *core.Var) {
	head := meta.HeadOf(s.m.Force(y.Type))
	s.targets = append(s.targets, target{part, y, head == meta.FunctionHead, inspect.Clash(head, meta.FunctionHead)})
	s.known = nil
}

// Contains reports whether part, of type typ, occurs in the computed value whole.
func Contains(e *meta.State, whole, part, typ core.Value) bool {
	s := New(e)
	s.Add(part, &core.Var{Type: typ})
	return s.In(whole)
}

// In reports whether a target occurs in the computed value v.
func (s *Search) In(v core.Value) bool { return s.find(v).holds }

// InEither is In. If that finds nothing, it also looks into the arguments of calls that are stuck only
// once they have unfolded, as `i + pos n` may; and from then on, s does.
func (s *Search) InEither(vals ...core.Value) bool {
	if !slices.ContainsFunc(vals, s.In) {
		s.written, s.known = true, nil
	}
	return slices.ContainsFunc(vals, s.In)
}

// inWritten reports whether v is a call that ends up stuck, with a target in its arguments as they are written.
func (s *Search) inWritten(v core.Value) bool {
	call, ok := s.m.Open(v).(*core.Call)
	if !ok || !s.written {
		return false
	}
	head, args := call.Head, call.Args
	return isStuckElim(s.expanded(s.m.Force(v))) && s.inArguments(head, args)
}

func isStuckElim(forced core.Value) bool {
	_, ok := forced.(*core.Case)
	return ok
}

func (s *Search) inArguments(head core.Value, args []core.Value) bool {
	for i, arg := range args {
		if !meta.TakesLevel(head, i) && s.In(arg) {
			return true
		}
	}
	return false
}

func (s *Search) find(v core.Value) finding {
	m := s.m
	m.Tick()
	v = m.Open(v)
	found, ok := s.known[v]
	if !ok {
		if m.Descend() {
			found = core.OnNewStack(func() finding { return s.look(v) })
		} else {
			found = s.look(v)
		}
		m.Ascend()
		if s.known == nil {
			s.known = map[core.Value]finding{}
		}
		s.known[v] = found
	}
	return found
}

// beside reports whether v is a costly call that lacks, for each target, the variable that the target is stuck on.
// No target can then be in it, so it need not be computed.
func (s *Search) beside(v core.Value) bool {
	if _, call := v.(*core.Call); !call || s.m.Within(meta.Glance, func() { s.m.Force(v) }) {
		return false
	}
	roots, seen := map[core.Value]bool{}, map[core.Value]bool{}
	for _, t := range s.targets {
		forced := s.e.Glimpse(t.value)
		x := core.Blocker(forced)
		if x == nil || x.Meta != nil || x.Def != nil || s.m.IsFunction(forced) {
			return false
		}
		roots[x] = true
	}
	for todo := []core.Value{v}; len(todo) > 0; {
		s.m.Tick()
		part := s.m.Open(todo[len(todo)-1])
		if todo = todo[:len(todo)-1]; seen[part] {
			continue
		}
		seen[part] = true
		if _, instance := part.(*core.Instance); instance || roots[part] || s.e.AsFlex(part).Unknown != nil {
			return false
		}
		s.e.Parts(part, func(inner core.Value) bool { todo = append(todo, inner); return true })
	}
	return true
}

func (s *Search) look(v core.Value) finding {
	if s.beside(v) {
		return finding{}
	}
	for _, t := range s.targets {
		if s.equals(v, t) {
			return finding{true, t.variable}
		}
	}
	return finding{holds: s.inWritten(v) || s.inParts(s.m.Force(v))}
}

// equals does not compare a function with what is none: conversion, which has no types, would go under all its binders.
func (s *Search) equals(v core.Value, t target) bool {
	if t.noFunction {
		_, function := v.(*core.Closure)
		if _, call := v.(*core.Call); call {
			s.m.Within(meta.Glance, func() { function = s.m.IsFunction(s.m.Force(v)) })
		}
		if function {
			return false
		}
	}
	return s.m.Conv(v, t.value)
}

func (s *Search) inParts(v core.Value) bool {
	switch v := s.expanded(v).(type) {
	case *core.SortVal, *core.MaxVal:
		return false
	case *core.NumVal:
		return s.successors(v) != nil || v.Base != nil && s.In(v.Base)
	case *core.Closure:
		_, body := s.Inside(v, 0)
		return s.In(body)
	case *core.PiVal:
		vars, body := s.Inside(v, 0)
		return s.In(vars[0].(*core.Var).Type) || s.In(body)
	case *core.Case:
		return s.In(v.Scrut) || s.anyBranch(v, s.In)
	case *core.Call:
		return s.prefix(v) != nil || s.In(v.Head) || s.inArguments(v.Head, v.Args)
	default:
		return !s.e.Parts(v, func(part core.Value) bool { return !s.In(part) })
	}
}

// prefix returns a call with a variable for its function and first arguments, if those are a target; or nil.
func (s *Search) prefix(call *core.Call) core.Value {
	for _, t := range s.targets {
		for n := len(call.Args) - 1; t.function && n > 0; n-- {
			if s.m.Conv(core.Apply(call.Head, call.Args[:n]...), t.value) {
				return core.Apply(t.variable, call.Args[n:]...)
			}
		}
	}
	return nil
}

// successors returns v as successors of a variable, if it is so of a target that is a successor or a numeral; or nil.
func (s *Search) successors(v *core.NumVal) core.Value {
	for _, t := range s.targets {
		number, ok := s.m.Force(t.value).(*core.NumVal)
		if !ok {
			continue
		}
		n, x := offset(s.m, v)
		k, y := offset(s.m, number)
		if n.Cmp(k) >= 0 && (x == y || x != nil && y != nil && s.m.Conv(x, y)) {
			return core.Successors(n.Sub(k), t.variable)
		}
	}
	return nil
}

// offset splits a number into all its successors, and what is under them: nil for zero.
func offset(m *core.Machine, v *core.NumVal) (n core.Natural, base core.Value) {
	for ok := true; ok; v, ok = base.(*core.NumVal) {
		m.Tick()
		if n, base = n.Add(v.N), v.Base; base != nil {
			base = m.Force(base)
		}
	}
	return n, base
}

// Replace implements meta.Replacer. It computes only on the way to an occurrence.
func (s *Search) Replace(v core.Value) core.Value {
	switch found := s.find(v); {
	case !found.holds:
		return nil
	case found.is != nil:
		return found.is
	case s.inWritten(v):
		return s.m.Open(v)
	}
	v = s.m.Force(v)
	switch w := v.(type) {
	case *core.NumVal:
		if replaced := s.successors(w); replaced != nil {
			return replaced
		}
	case *core.Call:
		if expanded := s.expanded(w); expanded != v && s.beyondArguments(w) {
			v = expanded
		}
	}
	if call, ok := v.(*core.Call); ok {
		if replaced := s.prefix(call); replaced != nil {
			return replaced
		}
	}
	return v
}

// beyondArguments reports whether a stuck call holds a target other than in its arguments.
func (s *Search) beyondArguments(call *core.Call) bool {
	args := slices.Clone(call.Args)
	for i, arg := range args {
		if !meta.TakesLevel(call.Head, i) && s.In(arg) {
			args[i] = core.Fresh("")
		}
	}
	return s.In(core.Apply(call.Head, args...))
}
