package elab

import (
	"cmp"
	"fmt"
	"slices"

	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// call is an application in the making.
type call struct {
	c    context
	x    syntax.Expr // all of it
	fun  syntax.Expr
	args []syntax.Arg
	want core.Value // nil if the type is to be inferred
}

// application elaborates fun applied to args, which may be none, with implicit arguments inserted.
func (e *elaborator) application(c context, x, fun syntax.Expr, args []syntax.Arg, want core.Value) (core.Term, core.Value) {
	for inner, ok := unparen(fun).(*syntax.App); ok; inner, ok = unparen(fun).(*syntax.App) {
		fun, args = inner.Fun, append(slices.Clip(inner.Args), args...)
	}
	a := call{c, x, unparen(fun), args, want}
	var few [4]candidate
	var cands []candidate
	switch f := a.fun.(type) {
	case *syntax.Name:
		if f.Name == "=" {
			t, typ := e.equation(c, args[0].X, args[1].X)
			return e.applyTerm(call{c, x, f, args[2:], want}, t, e.sortOf(c, x, typ))
		}
		if l := c.lookup(f.Name); l != nil {
			e.noteLocal(c, f.Span(), l)
			var t core.Term = c.term(l.v)
			if e.selves[l.v] {
				if e.recursiveCalls = append(e.recursiveCalls, recursiveCall{x.Span(), c}); len(args) == 0 {
					t = &core.App{Fun: t, Pos: core.Pos(x.Span())}
				}
			}
			return e.applyTerm(a, t, l.v.Type)
		}
		n := e.scope.entry(f.Name)
		if len(n.symbols) == 0 {
			e.unknownName(c, f)
		}
		cands = candidates(few[:0], n.symbols, n)
	case *syntax.Dot:
		var isName bool
		if cands, isName = e.qualifiedName(c, f); !isName {
			t, typ := e.field(c, f)
			return e.applyTerm(a, t, typ)
		}
	case *syntax.Ann:
		ann := &core.Ann{Type: e.checkType(c, f.Type)}
		typ := e.m.Eval(ann.Type, c.env)
		before := len(e.diagnostics)
		if ann.Term = e.check(c, f.X, typ); len(e.diagnostics) > before && e.blameAnnotation(f, before) {
			return e.brokenCall(a)
		}
		return e.applyTerm(a, ann, typ)
	default:
		t, typ := e.infer(c, f)
		return e.applyTerm(a, e.typed(c, t, typ), typ)
	}
	switch len(cands) {
	case 0:
		return e.brokenCall(a)
	case 1:
		return e.applyCandidate(a, cands[0])
	}
	return e.overloaded(a, cands)
}

// brokenCall gives up on a call, but still looks for errors in its arguments.
func (e *elaborator) brokenCall(a call) (core.Term, core.Value) {
	t, typ := e.broken(a.c)
	for _, arg := range a.args {
		e.check(a.c, arg.X, typ)
	}
	return t, typ
}

func (e *elaborator) applyTerm(a call, fun core.Term, typ core.Value) (core.Term, core.Value) {
	s := spine{call: a, fun: fun}
	s.tele.OverValue(typ)
	return e.arguments(&s)
}

func nameSpan(x syntax.Expr) diag.Span {
	if dot, ok := x.(*syntax.Dot); ok {
		return dot.Name.Span()
	}
	return x.Span()
}

func (e *elaborator) applyCandidate(a call, cand candidate) (core.Term, core.Value) {
	e.chosen(nameSpan(a.fun), cand)
	return e.applyTarget(a, cand.target)
}

func (e *elaborator) applyTarget(a call, t target) (core.Term, core.Value) {
	s := spine{call: a, target: t}
	switch {
	case t.g == core.LevelType:
		e.errorf(diag.Universe, a.fun.Span(), "`Level` cannot stand here", levelRule)
		return e.brokenCall(a)
	case t.con == nil:
		if s.fun = t.g; t.g.Kind != core.Datatype && t.g.Module == e.scope.module && slices.Contains(e.group, t.g) {
			e.recursiveCalls = append(e.recursiveCalls, recursiveCall{a.x.Span(), a.c})
		}
		s.tele.Over(t.g.Type, nil, nil)
		return e.arguments(&s)
	case t.field == 0 && a.want != nil && (len(a.args) == 0 || !a.args[0].Implicit):
		// The usual case: the expected type has the parameters.
		if data, args := datatype(e.m.Force(a.want)); data == t.g && explicitCount(a.args) == explicitFields(t.con) {
			s.tele.Over(t.con.Type, nil, args[:data.Params])
			s.conformed = data.Indices == 0
			return e.arguments(&s)
		}
	}
	s.params = t.g.Params
	s.tele.Over(e.fullType(t), nil, nil)
	return e.arguments(&s)
}

func explicitCount(args []syntax.Arg) (n int) {
	for _, arg := range args {
		if !arg.Implicit {
			n++
		}
	}
	return n
}

func explicitFields(con *core.Constructor) (n int) {
	for pi, ok := con.Type.(*core.Pi); ok; pi, ok = pi.Cod.(*core.Pi) {
		if !pi.Implicit {
			n++
		}
	}
	return n
}

// spine is a call whose function is known.
type spine struct {
	call
	target
	fun       core.Term // nil for a constructor or a field
	tele      core.Telescope
	terms     []core.Term
	params    int  // how many of terms are a datatype's parameters
	conformed bool // the result is known to have the wanted type
}

// anySort is the domain of refl's type argument, which may be at any level.
var anySort = &core.Global{Module: &core.Module{}, Name: "Set _", Kind: core.Axiom}

// arguments elaborates the arguments from left to right, and then compares the result with what is wanted.
func (e *elaborator) arguments(s *spine) (core.Term, core.Value) {
	m, c := e.m, s.c
	args, literal := s.args, e.literal
	e.literal = nil
	for {
		pi := s.tele.Next(m)
		if len(args) == 0 && (pi == nil || !pi.Implicit) {
			break
		}
		if pi == nil {
			return e.overApplied(s, args)
		}
		if s.terms == nil {
			s.terms = make([]core.Term, 0, len(args)+leadingImplicits(pi))
		}
		dom := s.tele.Domain(m)
		if dom == core.Value(anySort) {
			dom = e.newSort(c, s.x.Span())
		}
		if pi.Implicit && (len(args) == 0 || !args[0].Implicit || args[0].Name.Name != "" && args[0].Name.Name != pi.Name) {
			n := e.implicit(s, pi.Name, dom, literal)
			s.terms = append(s.terms, &n.hole)
			s.tele.Push(&n.Var)
			continue
		}
		if args[0].Implicit && !pi.Implicit {
			e.strayImplicit(s, args[0])
			return e.brokenCall(call{c: c, args: args})
		}
		if s.con != nil && s.field == 0 && !pi.Implicit && !e.lookAhead(s, len(args)) {
			return e.brokenCall(call{c: c, args: args})
		}
		t := e.check(c, args[0].X, dom)
		if s.field > 0 && len(s.terms) == s.params {
			t = e.typed(c, t, dom)
		}
		s.terms, args = append(s.terms, t), args[1:]
		s.tele.Push(m.Lazy(t, c.env))
	}
	if literal != nil && !e.hasty {
		if e.literalTypes == nil {
			e.literalTypes = map[diag.Span]core.Value{}
		}
		e.literalTypes[s.x.Span()] = s.tele.Rest(m)
	}
	t := e.assemble(s)
	if s.conformed {
		return t, s.want
	}
	return e.conform(c, s.x, t, s.tele.Rest(m), s.want)
}

func leadingImplicits(pi *core.Pi) (n int) {
	for ok := true; ok && pi.Implicit; pi, ok = pi.Cod.(*core.Pi) {
		n++
	}
	return n
}

// implicit makes the metavariable for an argument that is left out.
func (e *elaborator) implicit(s *spine, name string, typ core.Value, literal syntax.Expr) *meta {
	n := e.newMeta(s.c, implicitMeta, name, s.x.Span(), typ)
	n.of, n.literal = s.call.fun, literal != nil
	e.implicits = append(e.implicits, n)
	return n
}

// offerRefl makes a job of each implicit argument that is still unsolved, which few are.
func (e *elaborator) offerRefl() {
	for _, n := range e.implicits {
		if n.remainder().Def == nil {
			e.m.Enter(n.scope)
			e.suspend(&job{tier: reflTier, run: func(force bool) bool { return n.remainder().Def != nil || force && e.defaultToRefl(n) }})
		}
	}
	e.implicits = e.implicits[:0]
}

// defaultToRefl solves an implicit equation that holds by computation. It reports whether that is decided.
func (e *elaborator) defaultToRefl(n *meta) bool {
	typ := e.m.Force(n.Type)
	data, args := datatype(typ)
	if data != core.Eq {
		return !e.wait(blocker(typ))
	}
	if left := n.remainder(); left.kind == implicitMeta && e.m.Conv(args[1], args[2]) {
		e.assign(left, e.m.Eval(lambdas(left.arity, reflTerm), nil))
		return true
	}
	return !e.wait(e.unsolvedIn(args[1:]...))
}

// lookAhead compares a constructor's result with the wanted type before its explicit fields are
// elaborated, if it does not depend on them; so the indices flow inwards. It reports false on an error.
func (e *elaborator) lookAhead(s *spine, left int) bool {
	if s.conformed || s.want == nil || len(s.terms)-s.params+left != s.con.Fields || !e.shapeOf(s.target).independent {
		return true
	}
	ahead := s.tele
	for range left {
		ahead.Next(e.m)
		ahead.Push(core.Nat)
	}
	s.conformed = true
	return e.unify(s.c, s.x, ahead.Rest(e.m), s.want)
}

// assemble returns the term of a call whose arguments are elaborated.
func (e *elaborator) assemble(s *spine) core.Term {
	pos := core.Pos(s.x.Span())
	given := s.terms[min(s.params, len(s.terms)):]
	switch {
	case s.g == levelSuc && len(given) == 1:
		return successor(given[0])
	case s.g == levelMax && len(given) == 2:
		return &core.LevelMax{A: given[0], B: given[1]}
	case s.g == levelSuc || s.g == levelMax:
		return e.errorTerm(s.c, diag.Universe, s.x.Span(), fmt.Sprintf("`%s` needs all its arguments", s.g.Name), levelRule)
	case s.con == nil:
		if len(given) == 0 && !slices.Contains(e.group, s.g) {
			return s.fun
		}
		return &core.App{Fun: s.fun, Args: given, Pos: pos}
	case s.field > 0 && len(given) > 0:
		return apply(&core.Proj{Of: given[0], Con: s.con, Field: s.field - 1}, given[1:])
	case s.field == 0 && len(given) == s.con.Fields:
		return construct(s.con, given)
	case len(s.terms) == 0 && s.want != nil:
		return e.asFunction(s.target)
	}
	return apply(&core.Ann{Term: e.asFunction(s.target), Type: e.fullType(s.target)}, s.terms)
}

func successor(t core.Term) core.Term {
	if n, ok := t.(*core.Num); ok {
		return &core.Num{N: n.N.Add(core.Small(1)), Base: n.Base}
	}
	return &core.Num{N: core.Small(1), Base: t}
}

func construct(con *core.Constructor, fields []core.Term) core.Term {
	switch {
	case con.Data != core.Nat:
		return &core.Con{Con: con, Fields: fields}
	case con.Tag == 0:
		return zeroTerm
	}
	return successor(fields[0])
}

// variables returns the n innermost variables but the last skip, outermost first.
func variables(n, skip int) []core.Term {
	vars := make([]core.Term, n)
	for i := range vars {
		vars[i] = core.Index(skip + n - 1 - i)
	}
	return vars
}

// asFunction returns a constructor or a field as a function of its full type.
func (e *elaborator) asFunction(t target) core.Term {
	arity, body := 1, core.Term(&core.Proj{Of: core.Index(0), Con: t.con, Field: t.field - 1})
	if t.field == 0 {
		arity, body = t.con.Fields, construct(t.con, variables(t.con.Fields, 0))
	}
	pis := make([]core.Pi, t.g.Params+arity)
	typ := e.fullType(t)
	for i := range pis {
		pi := typ.(*core.Pi)
		pis[i].Implicit, typ = pi.Implicit, pi.Cod
	}
	return abstract(pis, body)
}

// fullType returns the closed type of a target. A datatype's parameters are implicit in it.
func (e *elaborator) fullType(t target) core.Term {
	if t.con == nil {
		return t.g.Type
	}
	if typ := e.fullTypes[t]; typ != nil {
		return typ
	}
	pis := make([]core.Pi, t.g.Params)
	if t.g == core.Eq {
		pis = []core.Pi{{Name: "A", Implicit: true, Dom: anySort}, {Name: "x", Implicit: true, Dom: core.Index(0)}}
	} else {
		typ := t.g.Type
		for i := range pis {
			pi := typ.(*core.Pi)
			pis[i], typ = core.Pi{Name: pi.Name, Implicit: true, Dom: pi.Dom}, pi.Cod
		}
	}
	result := t.con.Type
	if t.field > 0 {
		result = &core.Pi{Name: "r", Dom: apply(t.g, variables(t.g.Params, 0)), Cod: projectedType(t.con, t.field-1)}
	}
	if e.fullTypes == nil {
		e.fullTypes = map[target]core.Term{}
	}
	e.fullTypes[t] = chain(pis, result)
	return e.fullTypes[t]
}

// projectedType returns the type of a field, under the record's parameters and the record itself.
func projectedType(con *core.Constructor, field int) core.Term {
	pi := con.Type.(*core.Pi)
	for range field {
		pi = pi.Cod.(*core.Pi)
	}
	return core.Replace(pi.Dom, 0, func(t core.Term, depth int) core.Term {
		i, ok := t.(core.Index)
		switch outside := int(i) - depth; {
		case !ok || outside < 0:
			return nil
		case outside < field:
			return &core.Proj{Of: core.Index(depth), Con: con, Field: field - 1 - outside}
		}
		return i - core.Index(field) + 1
	})
}

// overApplied handles arguments for which the type so far has no binder, or none yet.
func (e *elaborator) overApplied(s *spine, args []syntax.Arg) (core.Term, core.Value) {
	c, typ := s.c, s.tele.Rest(e.m)
	rest := call{c, s.x, s.call.fun, args, s.want}
	if forced := e.m.Force(typ); blocker(forced) == nil || blocker(forced).kind == brokenMeta {
		if blocker(forced) == nil && !e.excused(forced) {
			e.tooManyArguments(s, typ, args)
		}
		return e.brokenCall(rest)
	}
	fun := e.typed(c, e.assemble(s), typ)
	if rest.want == nil {
		rest.want = e.newType(c, s.x.Span())
	}
	return e.whenKnown(c, rest.fun.Span(), rest.want, structureTier, "this function", func(force bool) core.Term {
		if e.asFlex(e.m.Force(typ)).solvable() && force {
			dom := e.newMeta(c, typeMeta, "", args[0].X.Span(), nil)
			inner, _ := c.hidden("x", &dom.Var, nil)
			cod := e.newMeta(inner, typeMeta, "", rest.x.Span(), nil)
			pi := &core.Pi{Name: cmp.Or(args[0].Name.Name, "x"), Implicit: args[0].Implicit, Dom: &dom.hole, Cod: &cod.hole}
			e.unify(c, rest.fun, typ, e.m.Eval(pi, c.env))
		}
		if e.wait(blocker(e.m.Force(typ))) {
			return nil
		}
		t, _ := e.applyTerm(rest, fun, typ)
		return t
	}), rest.want
}
