package deduce

import (
	"slices"

	"delc/elab/internal/meta"
	"delc/internal/core"
)

const (
	guessSteps    = 200_000 // that looking through one equation for a guess may take
	mostUnfolding = 16      // steps by which each side is unfolded, for the two to show one function
)

// guesses is how far the guessing has come. It goes round the equations for as long as a round has found something.
type guesses struct {
	nextStalled, nextCompared int
	found                     bool
	spent                     map[meta.Origin]bool    // where a guess has solved nothing; each further one would only repeat it
	split                     map[*meta.Equation]bool // where a family has been guessed, though that may have had to wait
}

// Guess implements meta.Deducer.
func (d *deducer) Guess() bool {
	for {
		// An equation that has stalled is first read as it was written, since computing may have taken the call apart.
		for ; d.nextStalled < len(d.stalled); d.nextStalled++ {
			if q := d.stalled[d.nextStalled]; q.Waits() && (d.guessCalls(q, q.Origin.Found, q.Origin.Want) || d.guessCalls(q, q.A, q.B)) {
				return true
			}
		}
		for ; d.nextCompared < len(d.compared); d.nextCompared++ {
			c := d.compared[d.nextCompared]
			if q := (meta.Equation{A: c.origin.Found, B: c.origin.Want, Scope: c.scope, Origin: c.origin}); d.guessCalls(&q, q.A, q.B) {
				return true
			}
		}
		again := d.found
		if d.nextStalled, d.nextCompared, d.found = 0, 0, false; !again {
			return d.fillSingletons()
		}
	}
}

// guessCalls equates the arguments of the outermost two calls of one definition that face each other in a and b.
// It reports whether that has solved something.
func (d *deducer) guessCalls(q *meta.Equation, a, b core.Value) bool {
	d.M.Enter(q.Scope)
	var as, bs []core.Value
	if a == nil || d.spent[q.Origin] || !d.M.Within(guessSteps, func() { as, bs = d.facingCalls(a, b) }) || as == nil {
		return false
	}
	before := d.Solutions()
	if d.equateAll(q, as, bs); d.Solutions() > before {
		d.found = true
		return true
	}
	if d.spent == nil {
		d.spent = map[meta.Origin]bool{}
	}
	d.spent[q.Origin] = true
	return false
}

func (d *deducer) equateAll(q *meta.Equation, as, bs []core.Value) {
	for i := range as {
		d.Restate(q.Origin, as[i], bs[i])
	}
}

// facingCalls returns the arguments of two such calls, if equating them may solve something; or nil.
func (d *deducer) facingCalls(a, b core.Value) (as, bs []core.Value) {
	if !d.hasInferred(a, b) {
		return nil, nil
	}
	left, right := d.unfoldings(a), d.unfoldings(b)
	for _, x := range left {
		for _, y := range right {
			f, as := core.Spine(x)
			g, bs := core.Spine(y)
			if len(as) == 0 || len(as) != len(bs) || !d.sameDefinition(f, g) {
				continue
			}
			if !d.promising(as, bs) {
				continue
			}
			if d.facesUnknown(as, bs, mostSplits) {
				return as, bs
			}
			if as, bs = d.facingCallsIn(as, bs); as != nil {
				return as, bs
			}
		}
	}
	return d.facingCallsIn(d.facingParts(left[len(left)-1], right[len(right)-1]))
}

// facesUnknown reports whether some part, under at most depth constructors, is an unknown or faces one.
func (d *deducer) facesUnknown(as, bs []core.Value, depth int) bool {
	return !slices.EqualFunc(as, bs, func(a, b core.Value) bool {
		if a, b = d.Glimpse(a), d.Glimpse(b); d.IsFlexible(a) || d.IsFlexible(b) {
			return d.M.Conv(a, b)
		}
		if depth == 0 || meta.Blocker(a) != nil || meta.Blocker(b) != nil {
			return true
		}
		xs, ys := d.facingParts(a, b)
		return !d.facesUnknown(xs, ys, depth-1)
	})
}

func (d *deducer) facingCallsIn(xs, ys []core.Value) (as, bs []core.Value) {
	for i := 0; i < len(xs) && as == nil; i++ {
		as, bs = d.facingCalls(xs[i], ys[i])
	}
	return as, bs
}

// unfoldings returns v, and what it becomes step by step.
func (d *deducer) unfoldings(v core.Value) []core.Value {
	steps := []core.Value{d.M.Open(v)}
	for len(steps) < mostUnfolding {
		last := steps[len(steps)-1]
		next := d.M.Open(d.M.Step(last))
		if next == last {
			return steps
		}
		steps = append(steps, next)
	}
	return append(steps, d.M.Force(v))
}

func (d *deducer) sameDefinition(f, g core.Value) bool {
	if f, g = d.M.Open(f), d.M.Open(g); f != g {
		return false
	}
	switch f := f.(type) {
	case *core.Global:
		return f.Kind == core.Definition
	case *core.Closure, *core.FixVal: // a local definition
		return true
	}
	return false
}

// promising reports whether equating two lists of arguments may solve an unknown, and is not known to fail.
func (d *deducer) promising(as, bs []core.Value) (promising bool) {
	for i, a := range as {
		switch b := bs[i]; {
		case d.M.Conv(a, b):
		case !d.mayEqual(a, b, mostSplits) || !d.hasInferred(a, b) && d.UnsolvedIn(a, b) == nil:
			return false
		case d.has(func(n *meta.Unknown) bool { return n.Kind == meta.Goal || n.Kind == meta.Broken }, a, b):
			return false
		default:
			promising = promising || d.hasInferred(a, b)
		}
	}
	return promising
}

func (d *deducer) hasInferred(vals ...core.Value) bool {
	return d.has((*meta.Unknown).Solvable, vals...)
}

// has reports whether vals, as they are written, hold an unsolved unknown that wanted picks.
func (d *deducer) has(wanted func(*meta.Unknown) bool, vals ...core.Value) bool {
	return slices.ContainsFunc(d.UnknownsIn(vals...), wanted)
}

// facingParts returns the parts of two forced values that are alike at the top.
func (d *deducer) facingParts(a, b core.Value) (as, bs []core.Value) {
	m := d.M
	switch x := a.(type) {
	case *core.Call:
		if y, ok := b.(*core.Call); ok && m.Open(x.Head) == m.Open(y.Head) && len(x.Args) == len(y.Args) {
			return x.Args, y.Args
		}
	case *core.ConVal:
		if y, ok := b.(*core.ConVal); ok && x.Con == y.Con {
			return x.Fields, y.Fields
		}
	case *core.NumVal:
		if y, ok := b.(*core.NumVal); ok && !x.N.IsZero() && !y.N.IsZero() {
			common := x.N.Min(y.N)
			return []core.Value{m.Less(x, common)}, []core.Value{m.Less(y, common)}
		}
	case *core.Field:
		if y, ok := b.(*core.Field); ok && x.Con == y.Con && x.Field == y.Field {
			return []core.Value{x.Of}, []core.Value{y.Of}
		}
	case *core.Closure:
		if _, ok := b.(*core.Closure); ok {
			v := core.Fresh(x.Lam.Name)
			return []core.Value{core.Apply(a, v)}, []core.Value{core.Apply(b, v)}
		}
	case *core.PiVal:
		if y, ok := b.(*core.PiVal); ok {
			dom := m.Eval(x.Pi.Dom, x.Env)
			v := core.Fresh(x.Pi.Name)
			v.Type = dom
			return []core.Value{dom, m.Under(x.Pi.Cod, x.Env, v)}, []core.Value{m.Eval(y.Pi.Dom, y.Env), m.Under(y.Pi.Cod, y.Env, v)}
		}
	}
	return nil, nil
}

// GuessFamily implements meta.Deducer: the family takes all but the last arguments of the other side.
func (d *deducer) GuessFamily(awaited []*meta.Unknown) bool {
	return slices.ContainsFunc(d.stalled, func(q *meta.Equation) bool {
		d.M.Enter(q.Scope)
		return q.Waits() && (d.guessConstructor(q, q.A, q.B, awaited) || d.guessConstructor(q, q.B, q.A, awaited))
	})
}

func (d *deducer) guessConstructor(q *meta.Equation, side, other core.Value, awaited []*meta.Unknown) bool {
	f, ok := d.inferred(side)
	if !ok || len(f.Args) == 0 || !slices.Contains(awaited, f.Unknown) || d.split[q] || meta.Blocker(d.Glimpse(other)) != nil {
		return false
	}
	unknown := d.M.Open(side)
	for call, ok := unknown.(*core.Call); ok; call, ok = unknown.(*core.Call) {
		unknown = d.M.Open(call.Head)
	}
	for _, form := range d.unfoldings(other) {
		head, args := core.Spine(form)
		if kept := len(args) - len(f.Args); kept >= 0 {
			if d.split == nil {
				d.split = map[*meta.Equation]bool{}
			}
			d.split[q] = true
			d.Restate(q.Origin, unknown, core.Apply(head, args[:kept:kept]...))
			if f.Def != nil {
				d.equateAll(q, f.Args, args[kept:])
			}
			return f.Def != nil
		}
	}
	return false
}
