// Package ending tells what a type that is a call may be, without computing it: that it is no function type,
// or that it has at most one value.
//
// The first is asked of the type of nearly every term, and computing the type may be costly: a decision procedure
// may stand in it, or the carrier of a record that extends a thousand others. The interface is Table.
package ending

import (
	"slices"

	"delc/internal/core"
)

// Table holds what the definitions end in. The zero value is ready to use.
type Table struct{ known map[*core.Global]*ending }

// ending is what a call of a definition with all its arguments may compute to.
type ending struct {
	anything bool
	parts    []part // besides these, only a datatype, a universe, or something stuck
	length   int    // of the longest chain of definitions on the way there
	recurs   bool
	// only is the constructor of the one type with a value that it may be, if that has a single value and mixed is not set.
	only  *core.Constructor
	mixed bool
}

// part is an argument, or a field of it at any depth.
type part struct {
	argument  int
	projected bool
}

// longChain is the length from which a chain of definitions is not worth unfolding for a glance.
const longChain = 16

// NoFunction reports whether typ is a call that cannot compute to a function type. Its false means nothing.
// long says that computing it takes many steps, whatever its arguments.
func (t *Table) NoFunction(m *core.Machine, typ core.Value) (none, long bool) {
	e, args := t.ofCall(m, typ)
	if e == nil {
		return false, false
	}
	return !e.anything && !slices.ContainsFunc(e.parts, func(p part) bool { return !isStuck(m, args[p.argument]) }), e.length > longChain
}

// OnlyValue returns the one constructor that typ has, if it has any value at all, as `if b then Unit else Empty` does; or nil.
func (t *Table) OnlyValue(m *core.Machine, typ core.Value) *core.Constructor {
	if e, _ := t.ofCall(m, typ); e != nil && !e.anything && !e.mixed && e.parts == nil {
		return e.only
	}
	return nil
}

// ofCall returns the ending of a definition with all its arguments, and those; or nil.
func (t *Table) ofCall(m *core.Machine, typ core.Value) (*ending, []core.Value) {
	if call, ok := typ.(*core.Call); ok {
		if g, ok := call.Head.(*core.Global); ok && g.Kind == core.Definition && g.Body != nil && len(call.Args) == g.Arity {
			return t.of(m, g), call.Args
		}
	}
	return nil, nil
}

// admit notes that con, if not nil, is a possible value.
func (e *ending) admit(con *core.Constructor) {
	if con != nil {
		e.only, e.mixed = con, e.mixed || con.Fields+con.Data.Indices > 0 || e.only != nil && e.only != con
	}
}

// isStuck reports whether v is a variable without a value, or a field of one.
func isStuck(m *core.Machine, v core.Value) bool {
	for {
		switch x := m.Open(v).(type) {
		case *core.Field:
			v = x.Of
		case *core.Var:
			return true
		default:
			return false
		}
	}
}

func (t *Table) of(m *core.Machine, g *core.Global) *ending {
	if e := t.known[g]; e != nil {
		return e
	}
	body := g.Body
	for range g.Arity {
		body = body.(*core.Lam).Body
	}
	w := &walk{t: t, m: m, g: g, ending: ending{anything: g.Mutual}}
	w.term(body, 0)
	// A recursive call may pass anything for an argument that is returned.
	w.anything = w.anything || w.recurs && w.parts != nil
	core.Put(&t.known, g, &w.ending)
	return &w.ending
}

// walk finds the ending of g.
type walk struct {
	ending
	t *Table
	m *core.Machine
	g *core.Global
}

// term adds a result, which is under depth binders besides the arguments.
func (w *walk) term(t core.Term, depth int) bool {
	if w.anything {
		return true
	}
	inside := func(t core.Term, depth int) { core.Nested(w.m, (*walk).term, w, t, depth) }
	switch t := t.(type) {
	case nil:
	case *core.Sort:
		w.mixed = true
	case *core.Ann:
		inside(t.Term, depth)
	case *core.Let:
		inside(t.Body, depth+1)
	case *core.Elim:
		for i, branch := range t.Branches {
			inside(branch.Body, depth+t.Binders(i))
		}
	case *core.Global:
		w.call(t, nil, depth)
	case *core.App:
		if g, ok := t.Fun.(*core.Global); ok {
			w.call(g, t.Args, depth)
		} else {
			w.anything = true
		}
	default:
		w.variable(t, depth, false)
	}
	return true
}

func (w *walk) call(g *core.Global, args []core.Term, depth int) {
	switch {
	case g.Kind == core.Datatype:
		if w.mixed = w.mixed || len(g.Cons) > 1; len(g.Cons) == 1 {
			w.admit(g.Cons[0])
		}
	case g.Kind != core.Definition || g.Body == nil || len(args) != g.Arity:
		w.anything = true
	case g == w.g:
		w.recurs = true
	default:
		e := core.Nested(w.m, (*Table).of, w.t, w.m, g)
		w.anything, w.mixed, w.length = e.anything, w.mixed || e.mixed, max(w.length, e.length+1)
		w.admit(e.only)
		for _, p := range e.parts {
			if p.projected {
				w.variable(args[p.argument], depth, true)
			} else {
				core.Nested(w.m, (*walk).term, w, args[p.argument], depth)
			}
		}
	}
}

// variable adds a result that should be an argument or a field of one; with projected, a field of that.
func (w *walk) variable(t core.Term, depth int, projected bool) {
	for field, ok := t.(*core.Proj); ok; field, ok = t.(*core.Proj) {
		t, projected = field.Of, true
	}
	i, ok := t.(core.Index)
	if p := (part{w.g.Arity - 1 - (int(i) - depth), projected}); !ok || int(i) < depth {
		w.anything = true
	} else if !slices.Contains(w.parts, p) {
		w.parts = append(w.parts, p)
	}
}
