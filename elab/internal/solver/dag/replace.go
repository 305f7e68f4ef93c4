package dag

import (
	"slices"

	"delc/internal/core"
)

// smallTerm is the size up to which walking a term as a tree is cheaper than remembering its parts.
const smallTerm = 48

type place struct {
	t     *Term
	depth int
}

// mapping is a walk that puts f's answer, where that is not nil, in place of a part under depth binders.
type mapping struct {
	b    *Book
	f    func(t *Term, depth int) *Term
	done map[place]*Term
}

func (w *mapping) walk(t *Term, depth int) *Term {
	if u := w.f(t, depth); u != nil {
		return u
	}
	if len(t.Parts) == 0 {
		return t
	}
	if t.Size > smallTerm {
		if u := w.done[place{t, depth}]; u != nil {
			return u
		}
	}
	w.b.Spend(visitCost)
	parts := make([]*Term, 0, usualParts)
	for i, p := range t.Parts {
		parts = append(parts, w.walk(p, depth+t.binders(i)))
	}
	u := w.b.With(t, parts)
	if t.Size > smallTerm {
		if w.done == nil {
			w.done = map[place]*Term{}
		}
		w.done[place{t, depth}] = u
	}
	return u
}

func (b *Book) mapped(t *Term, f func(*Term, int) *Term) *Term {
	w := mapping{b: b, f: f}
	return w.walk(t, 0)
}

// Replace puts f's answer, where that is not nil, in place of each outermost part of t. No answer may be Loose.
func (b *Book) Replace(t *Term, f func(*Term) *Term) *Term {
	return b.mapped(t, func(t *Term, _ int) *Term { return f(t) })
}

// Substitute replaces each of olds by the term at the same place in news.
func (b *Book) Substitute(t *Term, olds, news []*Term) *Term {
	return b.Replace(t, func(t *Term) *Term {
		if i := slices.Index(olds, t); i >= 0 {
			return news[i]
		}
		return nil
	})
}

// Fill replaces each hole that has a value.
func (b *Book) Fill(t *Term, values []*Term) *Term {
	return b.Replace(t, func(t *Term) *Term {
		switch {
		case !t.HasHole():
			return t
		case t.Kind == Hole && t.Index < len(values):
			return values[t.Index]
		}
		return nil
	})
}

// Instantiate gives values to the variables of the binders around body, the outermost first.
func (b *Book) Instantiate(body *Term, values ...*Term) *Term {
	return b.mapped(body, func(t *Term, depth int) *Term {
		switch {
		case int(t.loose) <= depth:
			return t
		case t.Kind != Bound:
			return nil
		case t.Index-depth >= len(values):
			return b.bound(t.Index - len(values))
		}
		return b.shifted(values[len(values)-1-(t.Index-depth)], depth)
	})
}

func (b *Book) shifted(t *Term, by int) *Term {
	if by == 0 || !t.Loose() {
		return t
	}
	return b.mapped(t, func(t *Term, depth int) *Term {
		switch {
		case int(t.loose) <= depth:
			return t
		case t.Kind == Bound:
			return b.bound(t.Index + by)
		}
		return nil
	})
}

func (b *Book) mentionsBound(t *Term, i int) bool {
	if int(t.loose) <= i || t.Kind == Bound {
		return t.Kind == Bound && t.Index == i
	}
	b.Spend(visitCost)
	for k, p := range t.Parts {
		if b.mentionsBound(p, i+t.binders(k)) {
			return true
		}
	}
	return false
}

// Dependent reports whether the codomain of a Pi mentions its variable.
func (t *Term) Dependent() bool { return t.Parts[1].Loose() }

// abstracted makes the variables bound ones, the last the innermost.
func (b *Book) abstracted(t *Term, vars []*Term) *Term {
	return b.mapped(t, func(t *Term, depth int) *Term {
		if !t.HasVar() {
			return t
		}
		if len(t.Parts) == 0 {
			if i := slices.Index(vars, t); i >= 0 {
				return b.bound(depth + len(vars) - 1 - i)
			}
		}
		return nil
	})
}

// Forall returns the type of functions from vars to body.
func (b *Book) Forall(vars []*Term, body *Term) *Term {
	body = b.abstracted(body, vars)
	for i, x := range slices.Backward(vars) {
		body = b.intern(node{Kind: Pi, Name: x.Name}, b.abstracted(b.Current(b.TypeOf(x)), vars[:i]), body)
	}
	return body
}

// Rebind returns a binder like the Lam or Pi t, whose variable is x.
func (b *Book) Rebind(t, x, body *Term) *Term {
	return b.With(t, []*Term{b.TypeOf(x), b.abstracted(body, []*Term{x})})
}

// Function returns \x. body.
func (b *Book) Function(x, body *Term) *Term {
	return b.lam(x.Name, b.TypeOf(x), b.abstracted(body, []*Term{x}))
}

// Open returns a new variable for a Lam or a Pi, and the body with it.
func (b *Book) Open(t *Term) (x, body *Term) {
	x = b.Fresh(t.Name, t.Parts[0])
	return x, b.Instantiate(t.Parts[1], x)
}

// Walk shows visit each part of the terms once, a part before its own parts. It leaves those out if visit returns false.
func (b *Book) Walk(visit func(*Term) bool, terms ...*Term) {
	seen := visited{}
	var walk func(terms []*Term)
	walk = func(terms []*Term) {
		for _, t := range terms {
			if seen.add(t) {
				if b.Spend(2 * visitCost); visit(t) {
					walk(t.Parts)
				}
			}
		}
	}
	walk(terms)
}

// Occurs reports whether part is in t.
func (b *Book) Occurs(part, t *Term) (found bool) {
	if t == part || t.Size <= part.Size || part.flags&^t.flags != 0 {
		return t == part
	}
	if t.Size <= smallTerm {
		b.Spend(visitCost)
		return slices.ContainsFunc(t.Parts, func(p *Term) bool { return b.Occurs(part, p) })
	}
	b.Walk(func(t *Term) bool {
		found = found || t == part
		return !found && t.Size > part.Size
	}, t)
	return found
}

// Variables returns the free variables of the terms and of their types, each after those in its own type.
func (b *Book) Variables(terms ...*Term) (vars []*Term) {
	seen := visited{}
	var walk func(t *Term)
	walk = func(t *Term) {
		if !t.HasVar() || !seen.add(t) {
			return
		}
		b.Spend(2 * visitCost)
		if len(t.Parts) == 0 {
			walk(b.Current(b.TypeOf(t)))
			vars = append(vars, t)
		}
		for _, p := range t.Parts {
			walk(p)
		}
	}
	for _, t := range terms {
		walk(t)
	}
	return vars
}

// visited is a set of the terms of one Book. Most Books have so few that a bit for each does.
type visited struct {
	early [16]uint64
	late  map[*Term]bool
}

// add reports whether t is new.
func (v *visited) add(t *Term) bool {
	if word, bit := int(t.ID/64), uint64(1)<<(t.ID%64); word < len(v.early) {
		old := v.early[word]
		v.early[word] |= bit
		return old&bit == 0
	}
	count := len(v.late)
	core.Put(&v.late, t, true)
	return len(v.late) > count
}

// Current returns t with what the elims around have learnt in place of its variables.
func (b *Book) Current(t *Term) *Term {
	scope := b.M.Scope()
	if scope == b.base || !t.HasVar() {
		return t
	}
	done := b.current[scope]
	if done == nil {
		done = map[*Term]*Term{}
		b.current[scope] = done
	}
	var walk func(t *Term) *Term
	walk = func(t *Term) *Term {
		if !t.HasVar() {
			return t
		}
		if u := done[t]; u != nil {
			return u
		}
		b.Spend(2 * visitCost)
		u := t
		if x := t.variable; x != nil && x.Def != nil {
			if learnt := b.Read(x.Def, b.TypeOf(t)); learnt != nil {
				u = walk(learnt)
			}
		} else if len(t.Parts) > 0 {
			parts := make([]*Term, 0, usualParts)
			for _, p := range t.Parts {
				parts = append(parts, walk(p))
			}
			u = b.With(t, parts)
		}
		done[t] = u
		return u
	}
	return walk(t)
}
