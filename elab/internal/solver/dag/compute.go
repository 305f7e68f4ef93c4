package dag

import (
	"slices"
	"strings"

	"delc/internal/core"
)

// LargeNumeral is the size from which a numeral is not taken apart a successor at a time.
const LargeNumeral = 64

// Large reports whether t begins with so many successors.
func (t *Term) Large() bool { return t.Kind == Num && t.N.Cmp(core.Small(LargeNumeral)) >= 0 }

// InStd reports whether g is a declaration of the standard library.
func InStd(g *core.Global) bool { return strings.HasPrefix(g.Module.Name, "Std.") }

// Definition returns the definition that t is a call of, with enough arguments to unfold; or nil.
func (t *Term) Definition() *core.Global {
	if head := t.Head(); head.Kind == Const && head.Global != nil {
		if g := head.Global; g.Kind == core.Definition && g.Body != nil && len(t.Args()) >= g.Arity {
			return g
		}
	}
	return nil
}

// Blocker returns the term whose constructor a call or a stuck elim waits for, or nil.
// begun says that the call has got past a constructor of its arguments.
func (b *Book) Blocker(t *Term) (on *Term, begun bool) {
	if head := t.Head(); head.Kind == Case {
		return head.Parts[CaseScrut], true
	}
	if t.Head().closed != nil {
		return b.waitedFor(t), false
	}
	g := t.Definition()
	if g == nil {
		return nil, false
	}
	body := g.Body
	for range g.Arity {
		body = body.(*core.Lam).Body
	}
	frame := append(make([]*Term, 0, 16), t.Args()[:g.Arity]...) // nil for what a let binds
	var argument func(core.Term) *Term
	argument = func(t core.Term) *Term {
		switch t := t.(type) {
		case core.Index:
			return frame[len(frame)-1-int(t)]
		case *core.Proj:
			if of := argument(t.Of); of != nil {
				return b.Proj(of, t.Con, t.Field)
			}
		}
		return nil
	}
	for {
		b.Spend(visitCost)
		switch x := body.(type) {
		case *core.Ann:
			body = x.Term
		case *core.Let:
			body, frame = x.Body, append(frame, nil)
		case *core.Elim:
			scrut := argument(x.Scrut)
			if scrut == nil {
				return nil, begun
			}
			tag, fields, ok := b.Select(scrut, x.Width)
			switch {
			case ok:
				begun = true
			case x.Data.Record:
				for i := range x.Data.Cons[0].Fields {
					fields = append(fields, b.Proj(scrut, x.Data.Cons[0], i))
				}
			case scrut.Kind == Num:
				return scrut.Base(), true
			default:
				return scrut, begun
			}
			body, frame = x.Branches[tag].Body, append(frame, fields...)
		default:
			return nil, begun
		}
	}
}

// waitedFor returns the variable that the machine finds t to be stuck on, or nil.
func (b *Book) waitedFor(t *Term) *Term {
	var on *core.Var
	if b.briefly(func() { on = core.Blocker(b.M.Force(b.Value(t))) }); on == nil {
		return nil
	}
	return b.known[on]
}

// Step returns what a call unfolds to, or nil if it stays a call. Its arguments are Current and computed.
func (b *Book) Step(t *Term) *Term {
	if t.steps == nil {
		next := b.unfold(t)
		if next == nil {
			next = t
		}
		t.steps = next
	}
	if t.steps == t {
		return nil
	}
	return b.Current(t.steps)
}

func (b *Book) unfold(t *Term) *Term {
	if t.Head().closed != nil || t.Kind == Proj && t.Parts[0].Definition() != nil && isStructure(t.Parts[0].Definition()) {
		return b.forced(t, true)
	}
	g := t.Definition()
	if g == nil || isStructure(g) {
		return nil
	}
	if on, _ := b.Blocker(t); on != nil {
		return nil
	}
	args := t.Args()
	numeral := func(t *Term) bool { return t.Kind == Num && t.Base() == nil }
	if g.Fast.Op != core.NoOp && !slices.ContainsFunc(args, func(t *Term) bool { return !numeral(t) }) {
		return b.forced(t, true)
	}
	switch g.Fast.Op {
	case core.Mul, core.Pow:
		// Arithmetic does better with 3 * n than with n + (n + (n + 0)).
		count := args[0]
		if g.Fast.Op == core.Pow {
			count = args[1]
		}
		if count.Large() || InStd(g) && numeral(count) && count.N.Cmp(core.Small(1)) > 0 {
			return nil
		}
	case core.NoOp, core.Quot, core.Rem:
		if (g.Rec || b.Kept(g)) && slices.ContainsFunc(args, (*Term).Large) && (!t.HasVar() || !slices.ContainsFunc(args, isCon)) {
			return b.closed(t)
		}
		if b.Kept(g) {
			return b.forced(t, true)
		}
	}
	v := b.Value(t)
	var next core.Value
	if !b.briefly(func() { next = b.M.Step(b.M.Open(v)) }) || next == v {
		return nil
	}
	return b.read(next, func() *Term { return b.TypeOf(t) })
}

// isStructure reports whether g makes a record of functions, such as an instance. Only its fields are computed.
func isStructure(g *core.Global) bool {
	typ := g.Type
	for pi, ok := typ.(*core.Pi); ok; pi, ok = typ.(*core.Pi) {
		typ = pi.Cod
	}
	data := HeadOf(typ)
	if data == nil || !data.Record {
		return false
	}
	for pi, ok := data.Cons[0].Type.(*core.Pi); ok; pi, ok = pi.Cod.(*core.Pi) {
		if _, function := pi.Dom.(*core.Pi); function {
			return true
		}
	}
	return false
}

// HeadOf returns the declaration that a core term is, or is a call of; or nil.
func HeadOf(t core.Term) *core.Global {
	for app, ok := t.(*core.App); ok; app, ok = t.(*core.App) {
		t = app.Fun
	}
	g, _ := t.(*core.Global)
	return g
}

func isCon(t *Term) bool { return t.Head().Kind == Con }

// closed computes a call on a large numeral, if it has no variable and gives a number or a bare constructor.
func (b *Book) closed(t *Term) *Term {
	if t.HasVar() {
		return nil
	}
	return b.forced(t, false)
}

// forced returns the constructor or the numeral that t computes to, or nil.
// One with fields is given only if they are wanted.
func (b *Book) forced(t *Term, fields bool) *Term {
	v := b.Value(t)
	done := b.briefly(func() {
		v = b.M.Force(v)
		for n, ok := v.(*core.NumVal); ok && n.Base != nil && !t.HasVar(); n, ok = v.(*core.NumVal) {
			v = core.Successors(n.N, b.M.Force(n.Base))
			if next, ok := v.(*core.NumVal); ok && next.N.Cmp(n.N) == 0 {
				break
			}
		}
	})
	switch x := v.(type) {
	case *core.NumVal:
		done = done && (x.Base == nil || t.Head().Global == nil)
	case *core.ConVal:
		// A record is always at hand, so that it is no sign of progress.
		done = done && (fields || len(x.Fields) == 0) && (!x.Con.Data.Record || t.Definition() == nil)
	default:
		done = done && t.Head().Global == nil && v != t.value
	}
	if !done {
		return nil
	}
	if u := b.read(v, func() *Term { return b.TypeOf(t) }); u != nil && u.Head() != t.Head() || u != nil && u.Size < t.Size {
		return u
	}
	return nil
}

// Compute returns t with every call unfolded that Step unfolds, but for open calls of what is Kept for the rules.
// It is equal to t by computation.
// The branches that bind fields are left as they are, since a recursion could go on for ever there.
func (b *Book) Compute(t *Term) *Term { return b.compute(b.Current(t)) }

func (b *Book) compute(t *Term) *Term {
	if t.computed != nil {
		return t.computed
	}
	b.Spend(2 * visitCost)
	u := t
	switch t.Kind {
	case Lam, Pi:
		if dom := b.compute(t.Parts[0]); t.Parts[1].Loose() {
			x := b.Fresh(t.Name, dom)
			u = b.Rebind(t, x, b.compute(b.Instantiate(t.Parts[1], x)))
		} else {
			u = b.With(t, []*Term{dom, b.compute(t.Parts[1])})
		}
	default:
		parts := append(make([]*Term, 0, usualParts), t.Parts...)
		for i, p := range parts {
			if t.Guarded(i) {
				continue
			}
			if parts[i] = b.compute(p); t.Kind == Case && i == CaseScrut && parts[i].Constructed() {
				break
			}
		}
		if u = b.With(t, parts); u != t {
			u = b.compute(u)
		} else if g := t.Definition(); g == nil || !t.HasVar() || !b.Kept(g) {
			if next := b.Step(t); next != nil {
				u = b.compute(next)
			}
		}
	}
	t.computed, u.computed = u, u
	return u
}

// Guarded reports whether the i-th part of t is one that is not computed: a branch that binds fields,
// or a declaration at the head of a call.
func (t *Term) Guarded(i int) bool {
	if t.Kind == App {
		return i == 0 && t.Parts[0].Kind == Const
	}
	return t.Kind == Case && i >= CaseFirst && t.Global.Cons[i-CaseFirst].Fields > 0
}
