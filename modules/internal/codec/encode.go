package codec

import (
	"fmt"
	"slices"

	"delc/internal/core"
)

// The tags of terms, which docs/export-format.md fixes. The variable i has the tag tagIndex+i.
const (
	tagNone = iota
	tagGlobal
	tagSort
	tagLevelMax
	tagPi
	tagLam
	tagApp
	tagCon
	tagNum
	tagProj
	tagLet
	tagAnn
	tagFix
	tagElim
	tagIndex = 16
)

// builtins lists the globals that belong to no module. A reference to one is its position.
func builtins() [3]*core.Global { return [...]*core.Global{core.LevelType, core.Nat, core.Eq} }

// Builtins is the number of built-in globals; Encoder.Ref must write a number from here up first.
const Builtins = 3

// Encoder writes declarations. It leaves out positions and seals.
type Encoder struct {
	Writer
	// Ref writes a reference to a global that is not built in.
	Ref func(*core.Global)

	depth     uint
	anonymous bool // see Meaning
}

// Head writes what must be known of g before a term can refer to it.
func (w *Writer) Head(g *core.Global) {
	w.Text(g.Name)
	w.Int(int(g.Kind))
	w.Int(len(g.Cons))
	for _, c := range g.Cons {
		w.Text(c.Name)
	}
}

// Signature writes g's type, and its constructors' types.
func (e *Encoder) Signature(g *core.Global) {
	if g.Kind == core.Undef {
		return
	}
	e.Bool(g.Mutual && !e.anonymous)
	e.Term(g.Type)
	if g.Kind != core.Datatype {
		return
	}
	e.Int(g.Params)
	e.Int(g.Indices)
	e.Bool(g.Record)
	for _, c := range g.Cons {
		e.Int(c.Fields)
		e.Term(c.Type)
	}
}

// Body writes the body of a definition or theorem, and all that is derived from it.
func (e *Encoder) Body(g *core.Global) {
	e.Derived(g, g.Height)
	e.Term(g.Body)
}

// Derived writes what comes before the term of a body.
func (e *Encoder) Derived(g *core.Global, height int) {
	e.Int(g.Arity)
	e.Bool(g.Rec)
	e.Int(max(height, 0))
	e.Int(int(g.Fast.Op))
	e.Bool(g.Fast.Uses != nil)
	if g.Fast.Uses != nil {
		e.global(g.Fast.Uses)
	}
}

func (e *Encoder) global(g *core.Global) {
	if g.Module == nil || g.Module.Name == "" {
		all := builtins()
		if i := slices.Index(all[:], g); i >= 0 {
			e.Int(i)
			return
		}
	}
	e.Ref(g)
}

func (e *Encoder) constructor(c *core.Constructor) {
	e.global(c.Data)
	e.Int(c.Tag)
}

func (e *Encoder) natural(n core.Natural) {
	small, ok := n.Uint64()
	if !ok {
		e.Bytes(n.Big().Bytes())
		return
	}
	var digits [8]byte
	first := len(digits)
	for ; small > 0; small >>= 8 {
		first--
		digits[first] = byte(small)
	}
	e.Bytes(digits[first:])
}

func (e *Encoder) terms(list []core.Term) {
	e.Int(len(list))
	for _, t := range list {
		if i, ok := t.(core.Index); ok {
			e.Int(tagIndex + int(i))
		} else {
			e.Term(t)
		}
	}
}

// Term writes t, which may be nil.
func (e *Encoder) Term(t core.Term) {
	switch t := t.(type) {
	case nil:
		e.Int(tagNone)
	case core.Index:
		e.Int(tagIndex + int(t))
	case *core.Global:
		e.Int(tagGlobal)
		e.global(t)
	default:
		if e.depth++; e.depth%perStack == 0 {
			e.onNewStack(t)
		} else {
			e.compound(t)
		}
		e.depth--
	}
}

func (e *Encoder) onNewStack(t core.Term) {
	core.OnNewStack(func() bool { e.compound(t); return true })
}

func (e *Encoder) compound(t core.Term) {
	switch t := t.(type) {
	case *core.Sort:
		e.Int(tagSort)
		e.Term(t.Level)
	case *core.LevelMax:
		e.Int(tagLevelMax)
		e.Term(t.A)
		e.Term(t.B)
	case *core.Pi:
		e.Int(tagPi)
		e.binder(t.Name)
		e.Bool(t.Implicit)
		e.Term(t.Dom)
		e.Term(t.Cod)
	case *core.Lam:
		e.Int(tagLam)
		e.binder(t.Name)
		e.Bool(t.Implicit && !e.anonymous)
		e.Term(t.Body)
	case *core.App:
		if e.anonymous && len(t.Args) == 0 { // it only gives a name a place
			e.Term(t.Fun)
			return
		}
		e.Int(tagApp)
		e.Term(t.Fun)
		e.terms(t.Args)
	case *core.Con:
		e.Int(tagCon)
		e.constructor(t.Con)
		e.terms(t.Fields)
	case *core.Num:
		e.Int(tagNum)
		e.natural(t.N)
		e.Term(t.Base)
	case *core.Proj:
		e.Int(tagProj)
		e.constructor(t.Con)
		e.Int(t.Field)
		e.Term(t.Of)
	case *core.Let:
		e.Int(tagLet)
		e.binder(t.Name)
		e.Term(t.Type)
		e.Term(t.Value)
		e.Term(t.Body)
	case *core.Ann:
		e.Int(tagAnn)
		e.Term(t.Term)
		e.Term(t.Type)
	case *core.Fix:
		e.Int(tagFix)
		e.binder(t.Name)
		e.Term(t.Body)
	case *core.Elim:
		e.Int(tagElim)
		e.Term(t.Scrut)
		e.global(t.Data)
		e.natural(t.Width)
		e.Bool(t.Plain)
		e.Int(len(t.Branches))
		for _, b := range t.Branches {
			if !e.anonymous {
				e.Texts(b.Names)
			}
			e.Term(b.Body)
		}
	default:
		panic(fmt.Sprintf("codec: %T in an accepted declaration", t))
	}
}
