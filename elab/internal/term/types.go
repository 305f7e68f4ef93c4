package term

import (
	"cmp"
	"slices"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/build"
	"delc/elab/internal/meta/inspect"
	"delc/elab/internal/resolve"
	"delc/elab/internal/slab"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// Param is one name of a binder.
type Param struct {
	Name     syntax.Ident
	implicit bool
	Type     syntax.Expr
	shares   bool // its type is written once, for it and the name before it
	form     *syntax.BinderForm
}

// Flatten returns a Param for each name of binders.
func Flatten(binders []syntax.Binder) []Param { return flatten(binders, &slab.Lists[Param]{}) }

// Flatten is the function of that name, for a list that is not needed after the attempt in hand.
func (e *Elaborator) Flatten(binders []syntax.Binder) []Param { return flatten(binders, &e.params) }

func flatten(binders []syntax.Binder, from *slab.Lists[Param]) []Param {
	n := 0
	for _, b := range binders {
		n += len(b.Names)
	}
	params := from.Make(n)[:0]
	for _, b := range binders {
		for i, name := range b.Names {
			params = append(params, Param{name, b.Implicit, b.Type, i > 0, b.Form})
		}
	}
	return params
}

func allTyped(binders []syntax.Binder) bool {
	return !slices.ContainsFunc(binders, func(b syntax.Binder) bool { return b.Type == nil })
}

// CheckType elaborates a type. Its level is not worked out, since few callers need it.
func (e *Elaborator) CheckType(c meta.Context, x syntax.Expr) core.Term {
	m := e.M
	m.Tick()
	switch x := resolve.Unparen(x).(type) {
	case *syntax.Set:
		if x.Level == nil {
			return &core.Sort{Level: meta.ZeroTerm}
		}
		return &core.Sort{Level: e.Check(c, x.Level, core.LevelType)}
	case *syntax.Pi:
		inner, pis := e.Telescope(c, e.Flatten(x.Binders))
		return build.Chain(pis, e.CheckType(inner, x.Body))
	case *syntax.Arrow:
		pi := &core.Pi{Dom: e.domain(c, x.From)}
		inner, _ := e.Bind(c, syntax.Ident{}, m.Lazy(pi.Dom, c.Env), nil)
		pi.Cod = e.CheckType(inner, x.To)
		return pi
	case *syntax.Wild:
		return &e.NewUnknown(c, meta.Blank, "", x.Span(), nil).Hole
	case *syntax.Ops:
		grouped := e.Regroup(x)
		if left, right, ok := sides(grouped); ok {
			t, _ := e.equation(c, left, right)
			return t
		}
		return e.inferType(c, grouped)
	default:
		return e.inferType(c, x)
	}
}

func (e *Elaborator) inferType(c meta.Context, x syntax.Expr) core.Term {
	var t core.Term
	var typ core.Value
	switch x.(type) {
	case *syntax.Name, *syntax.App, *syntax.Dot, *syntax.Prefix, *syntax.Quantifier:
		t, typ = e.Infer(c, x)
	default:
		t, typ = e.term(c, x, e.NewSort(c, x.Span()))
	}
	forced := e.M.Force(typ)
	if _, ok := forced.(*core.SortVal); !ok {
		if meta.Blocker(forced) == nil {
			return e.NotAType(c, e.Describe(c, x), typ)
		}
		e.Unify(c, x, typ, e.NewSort(c, x.Span()))
	}
	return e.Typed(c, t, typ)
}

// domain elaborates the type of an argument, which is the one place for Level.
func (e *Elaborator) domain(c meta.Context, x syntax.Expr) core.Term {
	if name, ok := resolve.Unparen(x).(*syntax.Name); ok && name.Name == "Level" && c.Lookup(name.Name) == nil && !e.levelRedefined() {
		return core.LevelType
	}
	t := e.CheckType(c, x)
	if inspect.BindsLevel(t) {
		e.noSetError(x)
	}
	return t
}

// FieldType elaborates the type of a record's field, under the binders pis, which c has.
func (e *Elaborator) FieldType(c meta.Context, pis []core.Pi, x syntax.Expr) core.Term {
	t := build.Chain(pis, e.domain(c, x))
	if inspect.BindsLevel(t) {
		e.noSetError(x)
	}
	return t
}

// levelRedefined reports whether a type of the file or its imports is named Level. It then hides the built-in one.
func (e *Elaborator) levelRedefined() bool {
	symbols := e.Scope.Entry("Level").Symbols
	if len(symbols) == 1 {
		return false
	}
	cands := scope.Candidates(nil, symbols, nil)
	return cands == nil || slices.ContainsFunc(cands, func(c scope.Candidate) bool {
		s := e.ShapeOf(c.Target)
		return len(s.params) == 0 && !inspect.Clash(s.Result, meta.SortHead)
	})
}

func (e *Elaborator) noSetError(x syntax.Expr) {
	e.Errorf(diag.Universe, x.Span(), "a function type that binds a level belongs to no Set",
		message.Hint("it can be the type of a declaration, but not of an argument, a field or an element; bind the level further out"))
}

// paramType elaborates the type of a parameter. outer is the names before its binder.
func (e *Elaborator) paramType(c meta.Context, outer *meta.Local, p Param) core.Term {
	if p.Type == nil {
		return &e.NewUnknown(c, meta.BinderType, p.Name.Name, p.Name.Span(), nil).Hole
	}
	return e.domain(meta.Context{Env: c.Env, Names: outer}, p.Type)
}

// Telescope binds parameters, and returns a Pi for each, to be chained.
func (e *Elaborator) Telescope(c meta.Context, params []Param) (meta.Context, []core.Pi) {
	pis := make([]core.Pi, len(params))
	var outer *meta.Local
	for i, p := range params {
		if !p.shares {
			outer = c.Names
		}
		pis[i] = core.Pi{Name: cmp.Or(p.label(), p.Name.Name), Implicit: p.implicit, Dom: e.paramType(c, outer, p)}
		var v *core.Var
		c, v = e.Bind(c, p.Name, e.M.Eval(pis[i].Dom, c.Env), nil)
		p.bound(v, "")
	}
	return c, pis
}

// typeAsTerm elaborates a universe or a function type where its own type matters.
func (e *Elaborator) typeAsTerm(c meta.Context, x syntax.Expr, want core.Value) (core.Term, core.Value) {
	t := e.CheckType(c, x)
	return e.conform(c, x, t, e.sortOf(c, x, e.M.Eval(t, c.Env)), want)
}

// sortOf returns the universe of the type v, which is x.
func (e *Elaborator) sortOf(c meta.Context, x syntax.Expr, v core.Value) core.Value {
	switch level := e.LevelOf(v); level {
	case meta.NoSet:
		e.noSetError(x)
		_, typ := e.Broken(c)
		return typ
	case nil:
		return e.SortLater(c, x, x.Span(), v)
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
func (e *Elaborator) equation(c meta.Context, left, right syntax.Expr) (core.Term, core.Value) {
	a, typ := e.Infer(c, left)
	if e.M.Open(typ) == core.Value(core.LevelType) {
		e.Errorf(diag.Universe, left.Span(), "there are no equations between levels")
		return e.Broken(c)
	}
	return e.Made.App(core.Eq, append(e.Made.List(3)[:0], e.Later(c, typ), a, e.Check(c, right, typ)), core.Pos{}), typ
}
