// Package dag holds the terms that the rewriting solvers search on. It is not a supported interface.
//
// A Term is made once in its Book, so equal terms are one pointer. It carries enough to tell its
// type, and has no β-redex and no elim or field of a constructor. The Book reads values in, asks the
// machine what computes and what an elim learns, and so agrees with the kernel on both.
// A Proof is a recipe, which is followed only once the search has succeeded.
package dag

import (
	"math"
	"slices"

	"delc/elab/internal/solver"
	"delc/internal/core"
)

// Kind tells the forms of Term apart.
type Kind uint8

// The kinds, with their Parts.
const (
	Var   Kind = iota // a free variable
	Hole              // the variable of a pattern, with the number Index
	Bound             // the de Bruijn variable Index
	Const             // Global; or, without one, a closed function that the elaborator has lifted
	Con               // a constructor, as a function of its parameters and fields; it is always applied in full
	Num               // N successors of its one part, or of zero if it has none
	App               // a head that is no App, and arguments
	Lam               // a domain and a body
	Pi                // a domain and a codomain
	Sort              // a level
	Max               // two levels
	Proj              // a record, whose field Index it is
	Case              // see the constants below
)

// The parts of a Case, which is a stuck elim that refines nothing. A branch is a function of its fields.
const (
	CaseType  = 0
	CaseScrut = 1
	CaseFirst = 2
)

type flags uint8

const (
	hasVar flags = 1 << iota
	hasHole
	hasCase
)

// Term is an immutable term. One with a loose Bound is only a part of a binder, and has no type or value.
type Term struct {
	Kind     Kind
	Implicit bool // of a Pi, or of the variable that one was read with
	flags    flags
	ID       int32 // in order of making
	Size     int32 // as a tree, up to a bound
	loose    int32 // 1 + its largest loose Bound
	hash     uint32
	Symbols  Symbols // those that are in it
	Index    int
	Name     string
	Parts    []*Term
	Global   *core.Global      // of a Const; the datatype of a Case
	Con      *core.Constructor // of a Con or a Proj
	N        core.Natural      // of a Num; the width of a Case

	symbol   uint64    // of a declaration or a constructor
	variable *core.Var // of a Var that an elim can learn
	proof    Proof     // of a Var that stands for a proof which is not looked into
	closed   core.Term // of a Const without a declaration

	// What has been worked out.
	next            *Term // in its chain of the table
	typ             *Term
	value           core.Value
	computed, steps *Term
	slots           []Slot
	written         *written
}

// Book makes the terms of one goal.
type Book struct {
	*store
	M       *core.Machine
	goal    *solver.Goal
	base    *core.Scope
	env     *core.Env // has a place for each variable made, so that the later is the deeper
	count   int32
	current map[*core.Scope]map[*Term]*Term
	lemmas  []*binding
	checked map[*Term]bool

	// Kept says which definitions are not unfolded unless that gives a constructor.
	Kept func(*core.Global) bool

	Nat, Zero, Level *Term
}

// The cost of the Book's own work, in steps of the machine.
const (
	makeCost  = 8
	visitCost = 1
)

// usualParts is how many parts of a term are gathered on the stack.
const usualParts = 12

// NewBook returns a book for terms in the context of g.
func NewBook(g *solver.Goal) *Book {
	b := &Book{M: g.M, goal: g, base: g.M.Scope(), env: g.Env, store: takeStore(g.Session),
		current: map[*core.Scope]map[*Term]*Term{}, checked: map[*Term]bool{},
		Kept: func(*core.Global) bool { return false }}
	b.Nat, b.Level = b.Const(core.Nat), b.Const(core.LevelType)
	b.Zero = b.Num(core.Natural{}, nil)
	return b
}

// Spend counts steps against the budget of the search in hand, and does not return once that is spent.
func (b *Book) Spend(steps int) { b.goal.Spend(steps) }

// add returns a new term, to be filled in.
func (b *Book) add(kind Kind, name string) *Term {
	b.count++
	t := b.terms.New()
	t.Kind, t.Name, t.ID, t.Size = kind, name, b.count, 1
	return t
}

// node is a Term without its parts.
type node struct {
	Kind     Kind
	Implicit bool
	Index    int
	Name     string
	Global   *core.Global
	Con      *core.Constructor
	N        core.Natural
}

// intern returns the one term like n with these parts, which it does not keep.
func (b *Book) intern(n node, parts ...*Term) *Term {
	b.Spend(makeCost)
	small, _ := n.N.Uint64()
	wide := mix(uint64(n.Kind)+uint64(n.Index)<<8, small)
	for _, p := range parts {
		wide = mix(wide, uint64(p.ID))
	}
	hash := uint32(wide >> 32)
	for u := *b.chain(hash); u != nil; u = u.next {
		if u.hash == hash && u.Kind == n.Kind && u.Index == n.Index && u.Implicit == n.Implicit && u.Global == n.Global && u.Con == n.Con &&
			u.N.Cmp(n.N) == 0 && slices.Equal(u.Parts, parts) {
			return u
		}
	}
	t := b.add(n.Kind, n.Name)
	t.Implicit, t.Index, t.Global, t.Con, t.N, t.hash = n.Implicit, n.Index, n.Global, n.Con, n.N, hash
	switch n.Kind {
	case Bound:
		t.loose = int32(n.Index + 1)
	case Case:
		t.flags = hasCase
	}
	size := int64(1)
	for i, p := range parts {
		size += int64(p.Size)
		t.flags |= p.flags
		t.Symbols |= p.Symbols
		t.loose = max(t.loose, p.loose-int32(t.binders(i)))
	}
	t.Size, t.Parts = int32(min(size, math.MaxInt32)), b.keep(parts)
	b.enter(t)
	return t
}

// binders returns the number of variables that t binds in its i-th part.
func (t *Term) binders(i int) int {
	if i == 1 && (t.Kind == Lam || t.Kind == Pi) {
		return 1
	}
	return 0
}

// Loose reports whether t mentions a variable of a binder around it.
func (t *Term) Loose() bool { return t.loose > 0 }

// HasHole reports whether t is a pattern.
func (t *Term) HasHole() bool { return t.flags&hasHole != 0 }

// HasVar reports whether t mentions a free variable.
func (t *Term) HasVar() bool { return t.flags&hasVar != 0 }

// HasCase reports whether a stuck elim is in t.
func (t *Term) HasCase() bool { return t.flags&hasCase != 0 }

// Refinable reports whether t is a variable that an elim can learn.
func (t *Term) Refinable() bool { return t.variable != nil }

// Head returns the function of an App, or else t.
func (t *Term) Head() *Term {
	if t.Kind == App {
		return t.Parts[0]
	}
	return t
}

// Args returns the arguments of an App.
func (t *Term) Args() []*Term {
	if t.Kind == App {
		return t.Parts[1:]
	}
	return nil
}

// Constructor returns the constructor that t is made with, and its fields; or nil.
// For a number, ask for its Kind.
func (t *Term) Constructor() (*core.Constructor, []*Term) {
	if head := t.Head(); head.Kind == Con {
		return head.Con, t.Args()[head.Con.Data.Params:]
	}
	return nil, nil
}

// Constructed reports whether t is made with a constructor, or is a number.
func (t *Term) Constructed() bool { return t.Kind == Num || t.Head().Kind == Con }

// Datatype returns the datatype that t is an application of, or nil.
func (t *Term) Datatype() *core.Global {
	g := t.Head().Global
	if t.Head().Kind == Const && g != nil && g.Kind == core.Datatype && g != core.LevelType && len(t.Args()) == g.Params+g.Indices {
		return g
	}
	return nil
}

// Sides returns the sides of an equation, or nils.
func (t *Term) Sides() (left, right *Term) {
	if t.Datatype() == core.Eq {
		return t.Parts[2], t.Parts[3]
	}
	return nil, nil
}

// Base returns what a Num is successors of, or nil for a numeral.
func (t *Term) Base() *Term {
	if len(t.Parts) == 0 {
		return nil
	}
	return t.Parts[0]
}

// leaf returns the new term for a declaration or a constructor.
func (b *Book) leaf(key any, kind Kind, name string, symbol uint64) *Term {
	t := b.add(kind, name)
	t.symbol, t.Symbols, b.leaves[key] = symbol, only(symbol), t
	return t
}

// Const returns a declaration as a term.
func (b *Book) Const(g *core.Global) *Term {
	t := b.leaves[g]
	if t == nil {
		t = b.leaf(g, Const, g.Name, GlobalSymbol(g))
		t.Global = g
	}
	return t
}

// Construct returns a constructor, of Nat too, applied to its parameters and fields.
func (b *Book) Construct(con *core.Constructor, args ...*Term) *Term {
	switch {
	case con.Data != core.Nat:
		if b.leaves[con] == nil {
			b.leaf(con, Con, con.Name, constructorSymbol(con)).Con = con
		}
		return b.App(b.leaves[con], args...)
	case con.Tag == 0:
		return b.Zero
	}
	return b.Num(core.Small(1), args[0])
}

// Fresh returns a new variable.
func (b *Book) Fresh(name string, typ *Term) *Term { return b.freshOf(name, typ, b.Value(typ)) }

func (b *Book) freshOf(name string, typ *Term, value core.Value) *Term {
	b.Spend(3 * makeCost)
	var x *core.Var
	b.env, x = b.env.Bind(name, value, nil)
	return b.variableFor(x, typ)
}

func (b *Book) variableFor(x *core.Var, typ *Term) *Term {
	t := b.add(Var, x.Name)
	t.flags, t.variable, t.typ, t.value = hasVar, x, typ, x
	b.known[x] = t
	return t
}

// Named returns a variable that stands for the proof of a fact, so that a term can mention it.
func (b *Book) Named(f Fact) *Term {
	if f.Term != nil {
		return f.Term
	}
	// To the machine it is an axiom, since no elim may learn it.
	value := &core.Global{Module: &core.Module{}, Name: "_", Kind: core.Axiom}
	t := b.add(Var, "_")
	t.flags, t.typ, t.value, t.proof = hasVar, f.Type, value, b.inferable(f)
	b.known[value] = t
	return t
}

// NewHole returns a variable of a pattern.
func (b *Book) NewHole(index int, name string, typ *Term) *Term {
	t := b.Fresh(name, typ)
	t.Kind, t.Index, t.flags = Hole, index, hasVar|hasHole
	return t
}

func (b *Book) bound(i int) *Term { return b.intern(node{Kind: Bound, Index: i}) }

// Num returns n successors of base, which is nil for zero.
func (b *Book) Num(n core.Natural, base *Term) *Term {
	if base != nil && base.Kind == Num {
		n, base = n.Add(base.N), base.Base()
	}
	switch {
	case base == nil:
		return b.intern(node{Kind: Num, N: n})
	case n.IsZero():
		return base
	}
	return b.intern(node{Kind: Num, N: n}, base)
}

// App returns f applied to args.
func (b *Book) App(f *Term, args ...*Term) *Term {
	for len(args) > 0 && f.Kind == Lam {
		f, args = b.Instantiate(f.Parts[1], args[0]), args[1:]
	}
	if len(args) == 0 {
		return f
	}
	parts := make([]*Term, 0, usualParts)
	if f.Kind == App {
		parts = append(parts, f.Parts...)
	} else {
		parts = append(parts, f)
	}
	return b.intern(node{Kind: App}, append(parts, args...)...)
}

// Eq returns the equation between two terms of one type.
func (b *Book) Eq(typ, left, right *Term) *Term { return b.App(b.Const(core.Eq), typ, left, right) }

// Arrow returns the type of functions from dom to cod.
func (b *Book) Arrow(dom, cod *Term) *Term { return b.intern(node{Kind: Pi, Name: "h"}, dom, cod) }

func (b *Book) sort(level *Term) *Term { return b.intern(node{Kind: Sort}, level) }

func (b *Book) max(k, l *Term) *Term {
	below := func(k, l *Term) bool {
		return k == l || k == b.Zero || k.Kind == Num && l.Kind == Num && k.Base() == nil && k.N.Cmp(l.N) <= 0
	}
	switch {
	case below(k, l):
		return l
	case below(l, k):
		return k
	}
	return b.intern(node{Kind: Max}, k, l)
}

// Proj returns a field of a record.
func (b *Book) Proj(of *Term, con *core.Constructor, field int) *Term {
	if made, fields := of.Constructor(); made == con {
		return fields[field]
	}
	return b.intern(node{Kind: Proj, Con: con, Index: field}, of)
}

// lam makes a function, but for \x. f x, which is f.
func (b *Book) lam(name string, dom, body *Term) *Term {
	head, n := body.Head(), len(body.Parts)-1
	if body.Kind == App && body.Parts[n].Kind == Bound && body.Parts[n].Index == 0 && head.Kind != Con && head.Global != core.Eq {
		if f := b.App(head, body.Parts[1:n]...); !b.mentionsBound(f, 0) {
			return b.Instantiate(f, b.Zero)
		}
	}
	return b.intern(node{Kind: Lam, Name: name}, dom, body)
}

// Select returns the tag and the fields with which an elim of this width would go on, if t says.
func (b *Book) Select(t *Term, width core.Natural) (tag int, fields []*Term, ok bool) {
	if con, fields := t.Constructor(); con != nil {
		return con.Tag, fields, true
	}
	if t.Kind == Num && t.N.Cmp(width) >= 0 {
		return 1, []*Term{b.Num(t.N.Sub(width), t.Base())}, true
	}
	return 0, nil, t.Kind == Num && t.Base() == nil
}

// With returns a term like t, with other parts.
func (b *Book) With(t *Term, parts []*Term) *Term {
	if slices.Equal(parts, t.Parts) {
		return t
	}
	switch t.Kind {
	case App:
		return b.App(parts[0], parts[1:]...)
	case Num:
		return b.Num(t.N, parts[0])
	case Lam:
		return b.lam(t.Name, parts[0], parts[1])
	case Max:
		return b.max(parts[0], parts[1])
	case Proj:
		return b.Proj(parts[0], t.Con, t.Index)
	case Case:
		return b.elim(t.Global, t.N, parts)
	}
	return b.intern(node{Kind: t.Kind, Name: t.Name, Implicit: t.Implicit}, parts...)
}

// WithPart returns t with another i-th part.
func (b *Book) WithPart(t *Term, i int, part *Term) *Term {
	parts := append(make([]*Term, 0, usualParts), t.Parts...)
	parts[i] = part
	return b.With(t, parts)
}

func (b *Book) elim(data *core.Global, width core.Natural, parts []*Term) *Term {
	if tag, fields, ok := b.Select(parts[CaseScrut], width); ok {
		return b.App(parts[CaseFirst+tag], fields...)
	}
	return b.intern(node{Kind: Case, Global: data, N: width}, parts...)
}

// Less is a total order in which a term is above its parts, and which putting both terms in one place keeps.
func Less(s, t *Term) bool {
	for s != t {
		switch {
		case s.Size != t.Size:
			return s.Size < t.Size
		case s.Kind != t.Kind:
			return s.Kind > t.Kind
		case len(s.Parts) != len(t.Parts):
			return len(s.Parts) < len(t.Parts)
		}
		i := 0
		for i < len(s.Parts) && s.Parts[i] == t.Parts[i] {
			i++
		}
		if i == len(s.Parts) {
			return s.ID < t.ID
		}
		s, t = s.Parts[i], t.Parts[i]
	}
	return false
}
