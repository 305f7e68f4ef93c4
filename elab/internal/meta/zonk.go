package meta

import (
	"slices"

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

func (z *zonker) all(terms []core.Term, depth int) {
	for i := range terms {
		z.term(&terms[i], depth)
	}
}

// term writes only where there is something to replace, since a part may be another module's.
func (z *zonker) term(slot *core.Term, depth int) {
	switch t := (*slot).(type) {
	case core.Index, *core.Global:
		return
	case *core.Hole:
		z.hole(slot, t, depth)
		return
	case *core.Con:
		z.all(t.Fields, depth)
		return
	case *core.App:
		if flexibleHead(t.Fun) {
			z.reread(slot, depth)
			return
		}
		z.term(&t.Fun, depth)
		z.all(t.Args, depth)
		return
	case *core.Elim:
		if z.claim(slot, &t.Owner) {
			return
		}
	case *core.Fix:
		if z.claim(slot, &t.Owner) {
			return
		}
	}
	core.Children(*slot, func(part *core.Term, binders int) { z.term(part, depth+binders) })
}

// claim gives a node its owner. One that has been met before is copied, since a node has one site;
// claim then reports true.
func (z *zonker) claim(slot *core.Term, owner **core.Global) bool {
	switch {
	case z.owner == nil:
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

// flexibleHead reports whether t is a metavariable, or a field of one. Only the quoter
// applies such a term, and its solution may be a function or a constructor.
func flexibleHead(t core.Term) bool {
	for {
		switch x := t.(type) {
		case *core.Hole:
			return true
		case *core.Proj:
			t = x.Of
		case *core.App:
			t = x.Fun
		default:
			return false
		}
	}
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
		e.M.Enter(n.Scope)
		if z.excess > allowance && z.sparer == nil && z.newSparer != nil {
			z.sparer, z.spared = z.newSparer(e), map[*core.Hole]bool{}
		}
		if z.sparer != nil && z.sparer.Spare(n) {
			z.spared[h] = true
			return
		}
		if t = z.solution(n); !e.embedded && z.owner != nil {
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

func (z *zonker) solution(n *Unknown) core.Term {
	e := z.e
	if z.owner == nil { // the reader may be in use
		return e.MustQuote(n.info.Env, &n.Var)
	}
	e.reader = quoter{e: e, base: n.info.Env, depth: n.info.Env.Len(), lenient: true, bound: e.reader.bound[:0]}
	start := e.M.Steps()
	t := e.reader.must(&n.Var)
	size := max(e.reader.size, int(e.M.Steps()-start)/stepsPerNode) // a chain of successors is long to read, and short to write
	if _, function := t.(*core.Lam); function && z.newSparer != nil {
		t = e.contracted(t, n)
	}
	z.excess = max(z.excess+size-allowanceEach, 0)
	return t
}

// contracted returns F for the solution \x y. F x y of n, where F is a variable whose type n has too.
// A recursive function that passes F on would otherwise wrap it once more in each round.
func (e *State) contracted(t core.Term, n *Unknown) core.Term {
	body, count := t, 0
	for lam, ok := body.(*core.Lam); ok; lam, ok = body.(*core.Lam) {
		body, count = lam.Body, count+1
	}
	app, ok := body.(*core.App)
	if !ok || len(app.Args) != count || n.Type == nil {
		return t
	}
	for i, arg := range app.Args {
		if arg != core.Term(core.Index(count-1-i)) {
			return t
		}
	}
	if f, ok := app.Fun.(core.Index); ok && int(f) >= count {
		f -= core.Index(count)
		if typ := n.info.Env.At(f).(*core.Var).Type; typ != nil && e.M.Within(Glance, func() { ok = e.M.Conv(n.Type, typ) }) && ok {
			return f
		}
	}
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
