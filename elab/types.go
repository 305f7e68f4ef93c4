package elab

import (
	"slices"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// param is one name of a binder.
type param struct {
	name     syntax.Ident
	implicit bool
	typ      syntax.Expr
	shares   bool // its type is written once, for it and the name before it
}

func flatten(binders []syntax.Binder) []param {
	n := 0
	for _, b := range binders {
		n += len(b.Names)
	}
	params := make([]param, 0, n)
	for _, b := range binders {
		for i, name := range b.Names {
			params = append(params, param{name, b.Implicit, b.Type, i > 0})
		}
	}
	return params
}

func allTyped(binders []syntax.Binder) bool {
	return !slices.ContainsFunc(binders, func(b syntax.Binder) bool { return b.Type == nil })
}

// checkType elaborates a type. Its level is not worked out, since few callers need it.
func (e *elaborator) checkType(c context, x syntax.Expr) core.Term {
	m := e.m
	m.Tick()
	switch x := unparen(x).(type) {
	case *syntax.Set:
		if x.Level == nil {
			return &core.Sort{Level: zeroTerm}
		}
		return &core.Sort{Level: e.check(c, x.Level, core.LevelType)}
	case *syntax.Pi:
		inner, pis := e.telescope(c, flatten(x.Binders))
		return chain(pis, e.checkType(inner, x.Body))
	case *syntax.Arrow:
		pi := &core.Pi{Dom: e.domain(c, x.From)}
		inner, _ := e.bind(c, syntax.Ident{}, m.Lazy(pi.Dom, c.env), nil)
		pi.Cod = e.checkType(inner, x.To)
		return pi
	case *syntax.Wild:
		return &e.newMeta(c, wildMeta, "", x.Span(), nil).hole
	case *syntax.Ops:
		grouped := e.regroup(x)
		if left, right, ok := sides(grouped); ok {
			t, _ := e.equation(c, left, right)
			return t
		}
		return e.inferType(c, grouped)
	default:
		return e.inferType(c, x)
	}
}

func (e *elaborator) inferType(c context, x syntax.Expr) core.Term {
	var t core.Term
	var typ core.Value
	switch x.(type) {
	case *syntax.Name, *syntax.App, *syntax.Dot:
		t, typ = e.infer(c, x)
	default:
		t, typ = e.term(c, x, e.newSort(c, x.Span()))
	}
	forced := e.m.Force(typ)
	if _, ok := forced.(*core.SortVal); !ok {
		if blocker(forced) == nil {
			return e.notAType(c, x, typ)
		}
		e.unify(c, x, typ, e.newSort(c, x.Span()))
	}
	return e.typed(c, t, typ)
}

// domain elaborates the type of an argument, which is the one place for Level.
func (e *elaborator) domain(c context, x syntax.Expr) core.Term {
	if name, ok := unparen(x).(*syntax.Name); ok && name.Name == "Level" && c.lookup(name.Name) == nil && !e.levelRedefined() {
		return core.LevelType
	}
	t := e.checkType(c, x)
	if bindsLevel(t) {
		e.noSetError(x)
	}
	return t
}

// levelRedefined reports whether a type of the file or its imports is named Level. It then hides the built-in one.
func (e *elaborator) levelRedefined() bool {
	symbols := e.scope.entry("Level").symbols
	if len(symbols) == 1 {
		return false
	}
	cands := candidates(nil, symbols, nil)
	return cands == nil || slices.ContainsFunc(cands, func(c candidate) bool {
		s := e.shapeOf(c.target)
		return len(s.params) == 0 && !clash(s.result, sortHead)
	})
}

func bindsLevel(t core.Term) bool {
	pi, ok := t.(*core.Pi)
	return ok && (pi.Dom == core.Term(core.LevelType) || bindsLevel(pi.Cod))
}

func (e *elaborator) noSetError(x syntax.Expr) {
	e.errorf(diag.Universe, x.Span(), "a function type that binds a level belongs to no Set",
		hint("it can be the type of a declaration, but not of an argument, a field or an element; bind the level further out"))
}

// paramType elaborates the type of a parameter. outer is the names before its binder.
func (e *elaborator) paramType(c context, outer *local, p param) core.Term {
	if p.typ == nil {
		return &e.newMeta(c, binderMeta, p.name.Name, p.name.Span(), nil).hole
	}
	return e.domain(context{c.env, outer}, p.typ)
}

// telescope binds parameters, and returns a Pi for each, to be chained.
func (e *elaborator) telescope(c context, params []param) (context, []core.Pi) {
	pis := make([]core.Pi, len(params))
	var outer *local
	for i, p := range params {
		if !p.shares {
			outer = c.names
		}
		pis[i] = core.Pi{Name: p.name.Name, Implicit: p.implicit, Dom: e.paramType(c, outer, p)}
		c, _ = e.bind(c, p.name, e.m.Eval(pis[i].Dom, c.env), nil)
	}
	return c, pis
}

// chain returns the function type from pis to result.
func chain(pis []core.Pi, result core.Term) core.Term {
	for i := len(pis) - 1; i >= 0; i-- {
		pis[i].Cod, result = result, &pis[i]
	}
	return result
}

// abstract returns the function of pis whose body is given.
func abstract(pis []core.Pi, body core.Term) core.Term {
	lams := make([]core.Lam, len(pis))
	for i := len(pis) - 1; i >= 0; i-- {
		lams[i] = core.Lam{Name: pis[i].Name, Implicit: pis[i].Implicit, Body: body}
		body = &lams[i]
	}
	return body
}

// typeAsTerm elaborates a universe or a function type where its own type matters.
func (e *elaborator) typeAsTerm(c context, x syntax.Expr, want core.Value) (core.Term, core.Value) {
	t := e.checkType(c, x)
	return e.conform(c, x, t, e.sortOf(c, x, e.m.Eval(t, c.env)), want)
}

// sortOf returns the universe of the type v, which is x.
func (e *elaborator) sortOf(c context, x syntax.Expr, v core.Value) core.Value {
	switch level := e.levelOf(v); level {
	case noSet:
		e.noSetError(x)
		_, typ := e.broken(c)
		return typ
	case nil:
		sort := e.newSort(c, x.Span())
		n := e.allocMeta(c, sort)
		n.Def, e.origin = v, origin{c, x, sort, sort}
		e.watchSort(n)
		return sort
	default:
		return &core.SortVal{Level: level}
	}
}

// sides takes a grouped equation apart.
func sides(x syntax.Expr) (left, right syntax.Expr, ok bool) {
	if app, isApp := x.(*syntax.App); isApp {
		if name, isName := app.Fun.(*syntax.Name); isName && name.Name == "=" {
			return app.Args[0].X, app.Args[1].X, true
		}
	}
	return nil, nil, false
}

// equation elaborates left = right, and also returns the type of its sides.
func (e *elaborator) equation(c context, left, right syntax.Expr) (core.Term, core.Value) {
	a, typ := e.infer(c, left)
	if e.m.Open(typ) == core.Value(core.LevelType) {
		e.errorf(diag.Universe, left.Span(), "there are no equations between levels")
		return e.broken(c)
	}
	return &core.App{Fun: core.Eq, Args: []core.Term{e.later(c, typ), a, e.check(c, right, typ)}}, typ
}

func equality(typ, a, b core.Value) core.Value { return core.Apply(core.Eq, typ, a, b) }

// datatype returns the datatype that a forced type is, with its arguments; or nil.
func datatype(forced core.Value) (*core.Global, []core.Value) {
	head, args := core.Spine(forced)
	if g, ok := head.(*core.Global); ok && g.Kind == core.Datatype && g != core.LevelType &&
		len(args) == g.Params+g.Indices {
		return g, args
	}
	return nil, nil
}
