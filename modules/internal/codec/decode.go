package codec

import (
	"math"
	"math/big"

	"delc/internal/core"
)

// perStack is how deep one goroutine goes, since Go cannot recover from a stack overflow.
const perStack = 100_000

// Decoder reads what an Encoder wrote. It makes sure that terms are whole, and no more:
// whether they mean anything is for the kernel to say.
type Decoder struct {
	*Reader
	// Ref reads the rest of a reference that began with the number Builtins+n.
	// It returns nil if there is no such global.
	Ref func(n int) *core.Global

	// MaxDepth, if not 0, bounds the nesting of terms.
	MaxDepth int

	owner *core.Global
	depth int
}

// Head reads into g what Writer.Head wrote.
func (r *Reader) Head(g *core.Global) {
	g.Name = r.Text()
	kind, _ := r.Below(int(core.Failed) + 1)
	g.Kind = core.Kind(kind)
	n := r.Count()
	if n == 0 {
		return
	}
	if g.Kind != core.Datatype {
		r.Fail("only a datatype has constructors")
		return
	}
	cons := make([]core.Constructor, n)
	g.Cons = make([]*core.Constructor, n)
	for i := range cons {
		cons[i] = core.Constructor{Data: g, Name: r.Text(), Tag: i}
		g.Cons[i] = &cons[i]
	}
}

// Signature reads into g what Encoder.Signature wrote.
func (d *Decoder) Signature(g *core.Global) {
	if g.Kind == core.Undef {
		return
	}
	d.owner = g
	g.Mutual, g.Type = d.Bool(), d.term()
	if g.Kind != core.Datatype {
		return
	}
	g.Params, g.Indices, g.Record = d.Int(), d.Int(), d.Bool()
	for _, c := range g.Cons {
		c.Fields, c.Type = d.Int(), d.term()
	}
}

// Body reads into g what Encoder.Body wrote.
func (d *Decoder) Body(g *core.Global) {
	d.owner = g
	g.Arity, g.Rec, g.Height = d.Int(), d.Bool(), d.Int()
	op, _ := d.Below(math.MaxUint8 + 1)
	g.Fast.Op = core.Op(op)
	if d.Bool() {
		g.Fast.Uses = d.global()
	}
	g.Body = d.term()
}

// global never returns nil, so that reading can go on after an error.
func (d *Decoder) global() *core.Global {
	n := d.Int()
	if n < Builtins {
		return builtins()[n]
	}
	g := d.Ref(n - Builtins)
	if g == nil {
		d.Fail("a reference leads nowhere")
		return core.Nat
	}
	return g
}

func (d *Decoder) constructor() *core.Constructor {
	data := d.global()
	if tag, ok := d.Below(len(data.Cons)); ok {
		return data.Cons[tag]
	}
	return nil
}

func (d *Decoder) natural() core.Natural {
	digits := d.Bytes()
	if len(digits) > core.MaxNumeralBits/8+1 {
		d.Fail("a numeral is too large")
		return core.Natural{}
	}
	if len(digits) > 8 {
		return core.FromBig(new(big.Int).SetBytes(digits))
	}
	var n uint64
	for _, digit := range digits {
		n = n<<8 | uint64(digit)
	}
	return core.Small(n)
}

func (d *Decoder) terms() []core.Term {
	n := d.Count()
	if n == 0 {
		return nil
	}
	list := make([]core.Term, n)
	for i := range list {
		list[i] = d.term()
	}
	return list
}

func (d *Decoder) term() core.Term {
	t := d.optional()
	if t == nil {
		d.Fail("a term is missing")
	}
	return t
}

func (d *Decoder) optional() (t core.Term) {
	tag := d.Int()
	if tag >= tagIndex {
		return core.Index(tag - tagIndex)
	}
	switch d.depth++; {
	case d.depth == d.MaxDepth:
		d.Fail("terms nest too deeply")
	case d.depth%perStack == 0:
		t = core.OnNewStack(func() core.Term { return d.tagged(tag) })
	default:
		t = d.tagged(tag)
	}
	d.depth--
	return t
}

// tagged relies on Go making the calls in a composite literal from left to right.
func (d *Decoder) tagged(tag int) core.Term {
	switch tag {
	case tagNone:
		return nil
	case tagGlobal:
		return d.global()
	case tagSort:
		return &core.Sort{Level: d.term()}
	case tagLevelMax:
		return &core.LevelMax{A: d.term(), B: d.term()}
	case tagPi:
		return &core.Pi{Name: d.Text(), Implicit: d.Bool(), Dom: d.term(), Cod: d.term()}
	case tagLam:
		return &core.Lam{Name: d.Text(), Implicit: d.Bool(), Body: d.term()}
	case tagApp:
		return d.app()
	case tagCon:
		return &core.Con{Con: d.constructor(), Fields: d.terms()}
	case tagNum:
		return &core.Num{N: d.natural(), Base: d.optional()}
	case tagProj:
		return &core.Proj{Con: d.constructor(), Field: d.Int(), Of: d.term()}
	case tagLet:
		return &core.Let{Name: d.Text(), Type: d.optional(), Value: d.term(), Body: d.term()}
	case tagAnn:
		return &core.Ann{Term: d.term(), Type: d.term()}
	case tagFix:
		return &core.Fix{Name: d.Text(), Body: d.term(), Owner: d.owner}
	case tagElim:
		return d.elim()
	}
	d.Fail("a term has an unknown tag")
	return nil
}

// app makes a call of the usual size in one piece with its arguments.
func (d *Decoder) app() core.Term {
	fun, n := d.term(), d.Count()
	var t *core.App
	switch {
	case n == 0:
		t = &core.App{}
	case n <= 2:
		t = appWith(func(args *[2]core.Term) []core.Term { return args[:n:n] })
	case n <= 4:
		t = appWith(func(args *[4]core.Term) []core.Term { return args[:n:n] })
	default:
		t = &core.App{Args: make([]core.Term, n)}
	}
	t.Fun = fun
	for i := range t.Args {
		t.Args[i] = d.term()
	}
	return t
}

func appWith[Room any](args func(*Room) []core.Term) *core.App {
	both := new(struct {
		app  core.App
		room Room
	})
	both.app.Args = args(&both.room)
	return &both.app
}

func (d *Decoder) elim() core.Term {
	t := &core.Elim{Scrut: d.term(), Data: d.global(), Width: d.natural(), Plain: d.Bool(), Owner: d.owner}
	t.Branches = make([]core.Branch, d.Count())
	for i := range t.Branches {
		t.Branches[i] = core.Branch{Names: d.Texts(), Body: d.optional()}
	}
	return t
}
