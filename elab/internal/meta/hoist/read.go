package hoist

import (
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/level"
	"delc/internal/core"
)

const (
	partSize = 12      // nodes from which a value is worth a let
	mostSize = 1 << 16 // nodes that a piece may have if it cannot be given one
)

// part is a value that gets a let. Until that is placed, a made-up global stands for it.
type part struct {
	name       *core.Global
	value, typ core.Term // under depth binders; typ is nil if the kernel can infer it
	depth      int
	needs      int // how many of those binders, from the outside, it may mention
	number     int // parts are numbered after those that they mention
}

// piece is a value as it was read back.
type piece struct {
	term  core.Term // nil if it cannot be
	size  int
	depth int
	inner *core.Var // the innermost variable that it mentions, or nil
}

type key struct {
	v     core.Value
	scope *core.Scope
}

// reader reads back first-order values. A solution with a stuck elim or a fix in it is left to meta.
type reader struct {
	*meta.State
	known     map[key]*piece
	parts     map[*core.Global]*part
	solutions map[*core.Var]core.Term
	levels    level.Compactor

	env  *core.Env // the context of the solution in hand, and the binders inside it
	base int       // the length of that context
}

// Spare implements meta.Sparer: it reads the solution of n, and reports whether it could.
func (r *reader) Spare(n *meta.Unknown) bool {
	if r.solutions[&n.Var] == nil {
		r.env = n.Context().Env
		r.base = r.env.Len()
		if p := r.read(n.Def, n.Type); p.term != nil {
			r.solutions[&n.Var] = p.term
		}
	}
	return r.solutions[&n.Var] != nil
}

// read returns v in the context r.env. typ is its type, or nil if that is not at hand.
func (r *reader) read(v, typ core.Value) piece {
	for v = r.M.Peel(v); ; v = r.M.Peel(v) {
		x, isVar := v.(*core.Var)
		if isVar && meta.InContext(r.env, x) {
			return piece{term: meta.Context{Env: r.env}.Term(x), size: 1, inner: x}
		}
		if !isVar || x.Def == nil {
			break
		}
		if x.Type == core.Value(core.LevelType) {
			r.levels.Small(r.M, x)
		}
		if v = x.Def; typ == nil && x.Meta != nil {
			typ = x.Type
		}
	}
	if g, ok := v.(*core.Global); ok {
		return piece{term: g, size: 1}
	}
	k := key{v, r.M.Scope()}
	if p := r.known[k]; p != nil && r.fits(p) {
		return *p
	}
	p := deep(r.M, func() piece { return r.structure(v, typ) })
	if p.term != nil && p.size >= partSize && (p.inner == nil || int(p.inner.Depth) < r.base) {
		p = r.name(p, v, typ)
	}
	if p.depth = r.env.Len(); p.size > mostSize {
		p.term = nil
	}
	r.known[k] = &p
	return p
}

// fits reports whether what was read earlier is right where the reader stands.
func (r *reader) fits(p *piece) bool {
	_, named := p.term.(*core.Global)
	return p.term == nil || p.inner == nil || meta.InContext(r.env, p.inner) && (named || p.depth == r.env.Len())
}

// name makes a part of p, if the kernel can be told its type.
func (r *reader) name(p piece, v, typ core.Value) piece {
	made := &part{name: &core.Global{}, value: p.term, depth: r.env.Len()}
	switch v := v.(type) {
	case *core.NumVal: // it may be a level or a Nat
		return p
	case *core.MaxVal:
		made.typ = core.LevelType
	case *core.ConVal:
		if typ == nil && v.Con.Data.Params+v.Con.Data.Indices == 0 {
			typ = v.Con.Data
		}
	}
	whole := piece{term: made.name, inner: p.inner}
	if !meta.Inferable(p.term) {
		if typ == nil {
			return p
		}
		if made.typ = whole.add(r.read(typ, nil)); made.typ == nil || whole.inner != nil && int(whole.inner.Depth) >= r.base {
			return p
		}
	}
	if whole.size = 1; whole.inner != nil {
		made.needs = int(whole.inner.Depth) + 1
	}
	made.number, r.parts[made.name] = len(r.parts), made
	return whole
}

// add counts q as a part of p, and returns its term. If there is none, p has none either.
func (p *piece) add(q piece) core.Term {
	if p.size += q.size; q.term == nil {
		p.size = mostSize + 1
	}
	if q.inner != nil && (p.inner == nil || p.inner.Depth < q.inner.Depth) {
		p.inner = q.inner
	}
	return q.term
}

func (r *reader) structure(v, typ core.Value) piece {
	m, p := r.M, piece{size: 1}
	switch v := v.(type) {
	case *core.Call:
		p.term = r.call(&p, v)
	case *core.ConVal:
		var tele *core.Telescope
		if params, ok := r.parameters(v.Con.Data, typ); ok {
			tele = new(core.Telescope)
			tele.Over(v.Con.Type, nil, params)
		}
		p.term = &core.Con{Con: v.Con, Fields: r.arguments(&p, v.Fields, tele)}
	case *core.NumVal:
		p.term = r.number(&p, v)
	case *core.SortVal:
		p.term = &core.Sort{Level: p.add(r.read(v.Level, nil))}
	case *core.MaxVal:
		p.term = &core.LevelMax{A: p.add(r.read(v.A, nil)), B: p.add(r.read(v.B, nil))}
	case *core.PiVal:
		dom := m.Eval(v.Pi.Dom, v.Env)
		pi := &core.Pi{Name: v.Pi.Name, Implicit: v.Pi.Implicit, Dom: p.add(r.read(dom, nil))}
		if pi.Cod = r.under(&p, v.Pi.Cod, v.Env); dom != core.Value(core.LevelType) { // that must stay one chain
			p.term = pi
		}
	case *core.Closure:
		p.term = &core.Lam{Name: v.Lam.Name, Implicit: v.Lam.Implicit, Body: r.under(&p, v.Lam.Body, v.Env)}
	case *core.Field:
		if of := r.read(v.Of, nil); of.term != nil && meta.Inferable(of.term) {
			p.term = &core.Proj{Of: p.add(of), Con: v.Con, Field: v.Field}
		}
	case *core.Instance:
		if next := m.Step(v); next != core.Value(v) {
			return r.read(next, typ)
		}
	}
	if p.size > mostSize {
		p.term = nil
	}
	return p
}

func (r *reader) parameters(data *core.Global, typ core.Value) ([]core.Value, bool) {
	if data.Params == 0 || typ == nil {
		return nil, data.Params == 0
	}
	found, args := meta.Datatype(r.Glimpse(typ))
	if found != data {
		return nil, false
	}
	return args[:data.Params], true
}

// call reads a call of a name, and returns nil for any other.
func (r *reader) call(p *piece, v *core.Call) core.Term {
	head, args := v.Head, v.Args
	var tele *core.Telescope
	switch f := r.M.Peel(head).(type) {
	case *core.Global:
		if f.Type != nil {
			tele = new(core.Telescope)
			tele.Over(f.Type, nil, nil)
		}
	case *core.Var:
		if !meta.InContext(r.env, f) {
			return r.stepped(p, v)
		}
	case *core.Field:
	default:
		return r.stepped(p, v)
	}
	return meta.Apply(p.add(r.read(head, nil)), r.arguments(p, args, tele))
}

// stepped reads a call whose function has no name by what it becomes.
func (r *reader) stepped(p *piece, v *core.Call) core.Term {
	if next := r.M.Step(v); next != core.Value(v) {
		return p.add(r.read(next, nil))
	}
	return nil
}

// arguments reads vals. Their types, which a constructor among them needs for its let, come from tele, if that is not nil.
func (r *reader) arguments(p *piece, vals []core.Value, tele *core.Telescope) []core.Term {
	terms := make([]core.Term, len(vals))
	for i, v := range vals {
		var typ core.Value
		if tele != nil && tele.Next(r.M) == nil {
			tele = nil
		}
		if tele != nil {
			typ = tele.Domain(r.M)
			tele.Push(v)
		}
		if terms[i] = p.add(r.read(v, typ)); terms[i] == nil {
			break
		}
	}
	return terms
}

func (r *reader) number(p *piece, v *core.NumVal) core.Term {
	if v.Base == nil {
		return &core.Num{N: v.N}
	}
	base := p.add(r.read(v.Base, nil))
	if inner, ok := base.(*core.Num); ok {
		p.size--
		return &core.Num{N: v.N.Add(inner.N), Base: inner.Base}
	}
	return &core.Num{N: v.N, Base: base}
}

// under reads the body of a binder.
func (r *reader) under(p *piece, body core.Term, env *core.Env) core.Term {
	outer := r.env
	var x *core.Var
	r.env, x = outer.Bind("", nil, nil)
	inside := r.read(r.M.Under(body, env, x), nil)
	if r.env = outer; inside.inner == x {
		// What else it mentions is not known, so it may be anything outside x.
		if inside.inner = nil; outer != nil {
			inside.inner = outer.At(0).(*core.Var)
		}
	}
	return p.add(inside)
}
