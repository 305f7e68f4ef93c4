package elab

import (
	"fmt"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/build"
	"delc/elab/internal/meta/inspect"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

func resultOf(d syntax.Decl) syntax.Expr {
	switch d := d.(type) {
	case *syntax.Def:
		return d.Type
	case *syntax.Data:
		return d.Type
	}
	return d.(*syntax.Record).Type
}

// datatypes elaborates a group of datatypes and records into e.group.
func (e declarer) datatypes(decls []syntax.Decl) {
	sigs := make([]signature, len(decls))
	for i, d := range decls {
		e.Decl = e.Group[i]
		var ok bool
		if sigs[i], ok = e.signature(syntax.HeaderOf(d), resultOf(d)); ok {
			e.family(sigs[i], resultOf(d))
		}
	}
	if e.Failed {
		return
	}
	cons := make([][]*core.Constructor, len(decls))
	failed := false
	e.opened(func() {
		for i, d := range decls {
			e.Decl = e.Group[i]
			add := func(name syntax.Ident, at syntax.Expr, typ core.Term) *core.Constructor {
				con := &core.Constructor{Data: e.Decl, Name: name.Name, Tag: len(cons[i])}
				if cons[i] = append(cons[i], con); e.Settle() {
					e.constructor(con, sigs[i].c, at, e.Zonk(typ, sigs[i].c.Env.Len()))
				}
				failed, e.Failed = failed || e.Failed, false
				return con
			}
			if r, ok := d.(*syntax.Record); ok {
				add(r.Constructor, r.Type, e.recordType(sigs[i], r))
				continue
			}
			for _, member := range d.(*syntax.Data).Constructors {
				b := e.member(sigs[i], sigs[i].c, member.Type)
				typ := build.Chain(b.pis, e.CheckType(b.c, member.Type))
				e.repeatParameters(sigs[i].c, member.Type, typ)
				if con := add(member.Name, member.Type, typ); b.pis != nil {
					e.leading[con] = len(b.pis)
				}
			}
		}
	})
	e.Failed = failed
	for i, g := range e.Group {
		g.Cons = cons[i]
	}
}

// repeatParameters solves the parameters that the result of a constructor leaves to be inferred, as in
// `nil : Sorted []`. That is no guess: they can only be those of the datatype, which are the context around.
func (e declarer) repeatParameters(around meta.Context, written syntax.Expr, typ core.Term) {
	if !e.AnyUnsolved() || e.Decl.Params == 0 {
		return
	}
	m, data, params, c := e.M, e.Decl, around.Env, around
	end := m.Eval(typ, c.Env)
	try := func(bool) bool {
		end = m.Force(end)
		for pi, ok := end.(*core.PiVal); ok; pi, ok = end.(*core.PiVal) {
			var field *core.Var
			c, field = c.Hidden(pi.Pi.Name, m.Lazy(pi.Pi.Dom, pi.Env), nil)
			end = m.Force(m.Under(pi.Pi.Cod, pi.Env, field))
		}
		if e.Wait(meta.Blocker(end)) {
			return false
		}
		if head, args := core.Spine(end); head == core.Value(data) && len(args) >= data.Params {
			for i := data.Params - 1; i >= 0; i-- { // a type first, since it solves its level
				if e.IsFlexible(m.Force(args[i])) {
					e.Unify(c, written, args[i], params.At(core.Index(data.Params-1-i)))
				}
			}
		}
		return true
	}
	if !try(false) {
		e.Suspend(&meta.Job{Tier: meta.NoDefault, Run: try})
	}
}

// spelledOut returns a type of the context c as a chain of Pis, unfolded where it is not written so,
// with their number and what it ends in. final recognises an end that needs no unfolding.
func (e declarer) spelledOut(c meta.Context, typ core.Term, final func(core.Term) bool) (_ core.Term, n int, _ meta.Context, end core.Value) {
	m := e.M
	for slot := &typ; ; n++ {
		if _, ok := (*slot).(*core.Pi); !ok {
			end = m.Force(m.Eval(*slot, c.Env))
			if _, more := end.(*core.PiVal); more || !final(*slot) {
				*slot = e.Zonk(e.MustQuote(c.Env, end), c.Env.Len())
			}
		}
		pi, ok := (*slot).(*core.Pi)
		if !ok {
			return typ, n, c, end
		}
		c.Env, _ = m.Bind(c.Env, pi.Name, m.Lazy(pi.Dom, c.Env), nil)
		slot = &pi.Cod
	}
}

// family works out the parameters and indices of e.decl, whose type is elaborated.
func (e declarer) family(s signature, written syntax.Expr) {
	g := e.Decl
	g.Params = len(s.pis)
	slot := &g.Type
	for range g.Params {
		slot = &(*slot).(*core.Pi).Cod
	}
	var c meta.Context
	var end core.Value
	*slot, g.Indices, c, end = e.spelledOut(s.c, *slot, func(t core.Term) bool { _, ok := t.(*core.Sort); return ok })
	switch _, isSort := end.(*core.SortVal); {
	case !isSort && e.Excused(end):
		e.Fail()
	case !isSort:
		e.Errorf(diag.Mismatch, written.Span(), "the type of a datatype must end in a universe, such as `Set`", e.Labelled(c, "it ends in", end))
	case inspect.BindsLevel(*slot):
		e.Errorf(diag.Universe, written.Span(), "an index cannot be a level", message.Hint("make it a parameter: move it before the colon"))
	case g.Record && g.Indices > 0:
		e.Errorf(diag.Constructor, written.Span(), "a record has no indices", message.Hint("make them parameters, or declare it with `data`"))
	}
}

// recordType returns the type of a record's constructor.
func (e declarer) recordType(s signature, r *syntax.Record) core.Term {
	if len(r.Fields) == 0 {
		e.Errorf(diag.Constructor, r.Name.Span(), "a record needs a field", message.Hint("without one, declare it with `data`"))
	}
	c, pis := s.c, make([]core.Pi, len(r.Fields))
	seen := map[string]bool{}
	for i, f := range r.Fields {
		if seen[f.Name.Name] {
			e.Errorf(diag.Duplicate, f.Name.Span(), fmt.Sprintf("the field `%s` is declared twice", f.Name.Name))
		}
		b := e.member(s, c, f.Type)
		pis[i], seen[f.Name.Name] = core.Pi{Name: f.Name.Name, Dom: e.FieldType(b.c, b.pis, f.Type)}, true
		c, _ = e.Bind(c, f.Name, e.M.Eval(pis[i].Dom, c.Env), nil)
	}
	return build.Chain(pis, meta.Apply(e.Decl, build.Variables(e.Decl.Params, len(pis))))
}

// constructor fills in con from its finished type, in the context c of the parameters.
func (e declarer) constructor(con *core.Constructor, c meta.Context, written syntax.Expr, typ core.Term) {
	var end core.Value
	con.Type, con.Fields, c, end = e.spelledOut(c, typ, func(t core.Term) bool {
		app, ok := t.(*core.App)
		return ok && len(app.Args) > 0 && app.Fun == core.Term(con.Data)
	})
	if head, _ := core.Spine(end); head == core.Value(con.Data) {
		return
	}
	if e.Excused(end) {
		e.Fail()
		return
	}
	e.Errorf(diag.Constructor, fieldSpan(&syntax.Data{Constructors: []syntax.Member{{Type: written}}}, &core.Constructor{}, -1),
		fmt.Sprintf("the constructor `%s` must end in %s", con.Name, con.Data.Name), e.Labelled(c, "it ends in", end))
}
