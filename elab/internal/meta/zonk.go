package meta

import (
	"slices"

	"delc/elab/internal/meta/look"
	"delc/internal/core"
)

// Complete replaces what is solved in a term of the context env, and reports whether that was all.
func (e *State) Complete(t *core.Term, env *core.Env) bool {
	defer e.M.Enter(e.M.Scope())
	z := e.zonker(nil)
	z.term(t, env.Len())
	return !z.gaps
}

// zonker replaces the solved metavariables of a term, in place.
type zonker struct {
	e     *State
	owner *core.Global // if not nil, the term is final, and belongs to this declaration
	gaps  bool         // an unsolved metavariable is left

	// The sparer is made, if it can be, once the solutions have passed their allowance. It is offered the rest.
	newSparer func(*State) Sparer
	sparer    Sparer
	spared    map[*core.Hole]bool
	excess    int

	rereading []core.Term // the terms around the part in hand that are being read back
	walk      int32       // marks the metavariables around it; one zonker may run inside another
}

// CircularAt is the panic of a solution that contains itself. The span may be empty.
type CircularAt Span

// cycle notes that a solution has led back to itself. The occurs check cannot rule that out: it sees values,
// whereas a stuck elim or a fix is read back as it was written, with the metavariables inside it.
func (z *zonker) cycle(at Span) {
	if z.gaps = true; z.owner != nil {
		panic(CircularAt(at))
	}
}

// replace puts t in slot only once it is finished, so that no term ever contains itself.
func (z *zonker) replace(slot *core.Term, t core.Term, depth int) {
	before := z.gaps
	z.gaps = false
	if z.term(&t, depth); !z.gaps || z.owner != nil {
		*slot = t
	}
	z.gaps = z.gaps || before
}

func (e *State) zonker(owner *core.Global) zonker {
	e.stamp++
	return zonker{e: e, owner: owner, walk: e.stamp}
}

// Zonk returns a term of the declaration in hand, under depth binders, as the kernel takes it.
func (e *State) Zonk(t core.Term, depth int) core.Term {
	z := e.zonker(e.Decl)
	defer e.M.Enter(e.M.Scope())
	z.term(&t, depth)
	return t
}

// A term's solutions may have so many nodes, and so many more for each of them, before their sharing is looked for.
const (
	allowance     = 4096
	allowanceEach = 24
	stepsPerNode  = 4
)

// Sparer takes on the reading back of a solution, or reports false.
type Sparer interface{ Spare(*Unknown) bool }

// ZonkSparing is Zonk for a closed term, but that it leaves in place each solved unknown that a Sparer takes on.
func (e *State) ZonkSparing(t core.Term, newSparer func(*State) Sparer) (core.Term, Sparer) {
	z := e.zonker(e.Decl)
	z.newSparer = newSparer
	defer e.M.Enter(e.M.Scope())
	z.term(&t, 0)
	return t, z.sparer
}

// term writes only where there is something to replace, since a part may be another module's.
// It loops on the last part of a term, so that a long list or chain of lets needs no stack.
func (z *zonker) term(slot *core.Term, depth int) {
	for slot != nil {
		slot, depth = z.allButLast(slot, depth)
	}
}

// allButLast does a term but for the part that it returns, if any.
func (z *zonker) allButLast(slot *core.Term, depth int) (*core.Term, int) {
	var parts []core.Term
	switch t := (*slot).(type) {
	case core.Index, *core.Global:
	case *core.Hole:
		z.hole(slot, t, depth)
	case *core.Con:
		parts = t.Fields
	case *core.App:
		if look.FlexibleHead(t.Fun) {
			z.reread(slot, depth)
			break
		}
		z.term(&t.Fun, depth)
		parts = t.Args
	case *core.Lam:
		return &t.Body, depth + 1
	case *core.Pi:
		z.term(&t.Dom, depth)
		return &t.Cod, depth + 1
	case *core.Let:
		z.term(&t.Type, depth)
		z.term(&t.Value, depth)
		return &t.Body, depth + 1
	default:
		if !z.claim(slot) {
			core.Children(t, func(part *core.Term, binders int) { z.term(part, depth+binders) })
		}
	}
	for i := range parts {
		if i == len(parts)-1 {
			return &parts[i], depth
		} else if _, variable := parts[i].(core.Index); !variable {
			z.term(&parts[i], depth)
		}
	}
	return nil, 0
}

// claim gives an elim or a fix its owner. One that has been met before is copied, since a node has one site;
// claim then reports true.
func (z *zonker) claim(slot *core.Term) bool {
	var owner **core.Global
	switch t := (*slot).(type) {
	case *core.Elim:
		owner = &t.Owner
	case *core.Fix:
		owner = &t.Owner
	}
	switch {
	case z.owner == nil || owner == nil:
	case *owner == nil:
		*owner = z.owner
	case *owner == z.owner:
		z.copy(slot, 0)
		return true
	}
	return false
}

// copy replaces a finished term by a copy, whose nodes have the same sites.
func (z *zonker) copy(slot *core.Term, _ int) {
	if h, ok := (*slot).(*core.Hole); ok && z.spared[h] {
		return
	} else if ok { // the term is not finished, so it is being copied into itself
		z.cycle(Of(h.Meta).Original().At)
	}
	s := z.e.ownSites[*slot]
	if *slot = core.Clone(*slot); s != nil {
		z.e.ownSites[*slot] = s
	}
	core.Children(*slot, z.copy)
}

func (z *zonker) hole(slot *core.Term, h *core.Hole, depth int) {
	e, n := z.e, Of(h.Meta)
	t := n.term
	switch {
	case n.Def == nil:
		z.gaps = true
		return
	case h != &n.Hole:
		z.reread(slot, depth)
		return
	case n.filling == z.walk:
		z.cycle(n.Original().At)
		return
	case n.Kind != Pending:
		if t := look.Atom(&n.Var); t != nil {
			*slot, z.excess = t, max(z.excess-allowanceEach, 0)
			return
		}
		e.M.Enter(n.Scope)
		if t = z.solution(n); t == nil {
			z.spared[h] = true
			return
		} else if !e.embedded && z.owner != nil {
			*slot = t
			return
		}
		if h, ok := t.(*core.Hole); ok && h.Meta.Def == nil {
			*slot, z.gaps = t, true
			return
		}
	}
	outer := n.filling
	n.filling = z.walk
	z.replace(slot, t, depth)
	n.filling = outer
}

// spares reports whether the sparer takes on n. It is made now if the allowance is spent.
func (z *zonker) spares(n *Unknown) bool {
	if z.excess > allowance && z.sparer == nil && z.newSparer != nil {
		z.sparer, z.spared = z.newSparer(z.e), map[*core.Hole]bool{}
	}
	return z.sparer != nil && z.sparer.Spare(n)
}

// solution reads back that of n, or returns nil if the sparer takes it on.
func (z *zonker) solution(n *Unknown) core.Term {
	e := z.e
	if z.owner == nil { // the reader may be in use
		return e.MustQuote(n.info.Env, &n.Var)
	}
	if z.spares(n) {
		return nil
	}
	e.reader = quoter{e: e, base: n.info.Env, depth: n.info.Env.Len(), lenient: true, bound: e.reader.bound[:0]}
	start := e.M.Steps()
	t := e.reader.value(&n.Var)
	if t == nil { // it is too large to be written out, so the allowance is spent
		if z.excess += allowance + 1; z.spares(n) {
			return nil
		}
		t = e.reader.must(&n.Var)
	}
	size := max(e.reader.size, int(e.M.Steps()-start)/stepsPerNode) // a chain of successors is long to read, and short to write
	if _, function := t.(*core.Lam); function && z.newSparer != nil {
		t = e.Reduced(t, &n.Var)
	}
	z.excess = max(z.excess+size-allowanceEach, 0)
	return t
}

// reread evaluates a term on fresh variables, and reads it back.
func (z *zonker) reread(slot *core.Term, depth int) {
	if z.owner == nil {
		z.gaps = true
		return
	}
	if slices.Contains(z.rereading, *slot) {
		z.cycle(Span{})
	}
	var env *core.Env
	for range depth {
		env, _ = env.Bind("x", nil, nil)
	}
	z.e.M.Enter(nil)
	z.rereading = append(z.rereading, *slot)
	z.replace(slot, z.e.MustQuote(env, z.e.M.Eval(*slot, env)), depth)
	z.rereading = z.rereading[:len(z.rereading)-1]
}
