package term

import (
	"cmp"
	"fmt"
	"slices"

	"delc/elab/internal/message"
	"delc/elab/internal/meta"
	"delc/elab/internal/meta/build"
	"delc/elab/internal/meta/inspect"
	"delc/elab/internal/resolve"
	"delc/elab/scope"
	"delc/internal/core"
	"delc/internal/diag"
	"delc/internal/syntax"
)

// call is an application in the making.
type call struct {
	c    meta.Context
	x    syntax.Expr // all of it
	fun  syntax.Expr
	args []syntax.Arg
	want core.Value // nil if the type is to be inferred
	// literal is the literal whose conversion this is, if it is one.
	literal syntax.Expr
	choose  scope.Chooser // if not nil, it has a say among the meanings of the name
}

// application elaborates fun applied to args, which may be none, with implicit arguments inserted.
func (e *Elaborator) application(c meta.Context, x, fun syntax.Expr, args []syntax.Arg, want core.Value) (core.Term, core.Value) {
	for inner, ok := resolve.Unparen(fun).(*syntax.App); ok; inner, ok = resolve.Unparen(fun).(*syntax.App) {
		fun, args = inner.Fun, append(slices.Clip(inner.Args), args...)
	}
	a := &call{c: c, x: x, fun: resolve.Unparen(fun), args: args, want: want}
	if name, ok := a.fun.(*syntax.Name); ok && name.Name != "=" {
		if l, sym := e.Sole(c, name); l != nil {
			return e.applyLocal(a, l)
		} else if sym != nil {
			return e.applyTarget(a, sym.Target())
		}
	}
	return e.applyAny(a)
}

// applyAny is application for any function.
func (e *Elaborator) applyAny(a *call) (core.Term, core.Value) {
	c := a.c
	var cands []scope.Candidate
	switch f := a.fun.(type) {
	case *syntax.Name:
		if f.Name == "=" {
			t, typ := e.equation(c, a.args[0].X, a.args[1].X)
			a.args = a.args[2:]
			return e.applyTerm(a, t, e.sortOf(c, a.x, typ))
		}
		if k := e.crowdOf(c, f.Name); k != nil {
			return e.crowded(a, k)
		}
		l, meanings, known := e.Bare(c, f.Name, e.meanings[:0])
		if cap(meanings) > cap(e.meanings) {
			e.meanings = meanings
		}
		if l != nil {
			return e.applyLocal(a, l)
		}
		if cands = meanings; !known {
			e.UnknownName(c, f)
		}
	case *syntax.Dot:
		var isName bool
		if cands, isName = e.QualifiedName(c, f); !isName {
			t, typ := e.field(c, f)
			return e.applyTerm(a, t, typ)
		}
	case *syntax.Ann:
		ann := &core.Ann{Type: e.CheckType(c, f.Type)}
		typ := e.M.Eval(ann.Type, c.Env)
		before := len(e.Diagnostics)
		if ann.Term = e.Check(c, f.X, typ); len(e.Diagnostics) > before && e.BlameAnnotation(resolve.Unparen(f.X).Span(), f.Trailing, before) {
			return e.brokenCall(a)
		}
		return e.applyTerm(a, ann, typ)
	default:
		t, typ := e.Infer(c, f)
		return e.applyTerm(a, e.Typed(c, t, typ), typ)
	}
	switch len(cands) {
	case 0:
		return e.brokenCall(a)
	case 1:
		return e.applyCandidate(a, cands[0])
	}
	return e.overloaded(a, cands)
}

// applyLocal elaborates a call of a variable.
func (e *Elaborator) applyLocal(a *call, l *meta.Local) (core.Term, core.Value) {
	c, x := a.c, a.x
	e.NoteLocal(c, a.fun.Span(), l)
	var t core.Term = c.Term(l.Var)
	if e.Selves[l.Var] {
		if e.RecursiveCalls = append(e.RecursiveCalls, message.RecursiveCall{Span: x.Span(), Context: c}); len(a.args) == 0 {
			t = &core.App{Fun: t, Pos: core.Pos(x.Span())}
		}
	}
	return e.applyTerm(a, t, l.Var.Type)
}

// brokenCall gives up on a call, but still looks for errors in its arguments.
func (e *Elaborator) brokenCall(a *call) (core.Term, core.Value) {
	t, typ := e.Broken(a.c)
	for _, arg := range a.args {
		e.Check(a.c, arg.X, typ)
	}
	return t, typ
}

func (e *Elaborator) applyTerm(a *call, fun core.Term, typ core.Value) (core.Term, core.Value) {
	if len(a.args) == 0 && a.literal == nil {
		if pi := e.asPi(typ); pi == nil {
			return e.conform(a.c, a.x, fun, typ, a.want)
		} else if !pi.Pi.Implicit {
			return e.conform(a.c, a.x, fun, pi, a.want)
		}
	}
	s := e.newSpine(a, scope.Target{}, fun)
	s.tele.OverValue(typ)
	return e.arguments(s)
}

// newSpine returns a spine whose tele is still to be started. It is good until arguments returns.
func (e *Elaborator) newSpine(a *call, t scope.Target, fun core.Term) *spine {
	mark := e.spines.Mark()
	s := e.spines.Used()
	s.call, s.Target, s.fun, s.mark = *a, t, fun, mark
	s.terms, s.params, s.conformed, s.instances = nil, 0, false, nil
	return s
}

func (e *Elaborator) applyCandidate(a *call, cand scope.Candidate) (core.Term, core.Value) {
	e.Chosen(resolve.NameSpan(a.fun), cand)
	return e.applyTarget(a, cand.Target, cand.Given...)
}

// applyTarget elaborates a call of t, which first takes the given arguments unseen.
func (e *Elaborator) applyTarget(a *call, t scope.Target, given ...core.Value) (core.Term, core.Value) {
	g := t.Global
	if g == core.LevelType {
		e.Errorf(diag.Universe, a.fun.Span(), "`Level` cannot stand here", message.LevelRule)
		return e.brokenCall(a)
	}
	if _, plain := g.Type.(*core.Sort); plain && t.Con == nil && len(a.args) == 0 && g.Kind == core.Datatype && !slices.Contains(e.Group, g) {
		return e.applyTerm(a, g, e.M.Eval(g.Type, nil))
	}
	s := e.newSpine(a, t, nil)
	switch {
	case t.Con == nil:
		if s.fun = g; g.Kind != core.Datatype && g.Module == e.Scope.Module && slices.Contains(e.Group, g) {
			e.RecursiveCalls = append(e.RecursiveCalls, message.RecursiveCall{Span: a.x.Span(), Context: a.c})
		}
		s.tele.Over(g.Type, nil, nil)
		e.passUnseen(s, given)
		return e.arguments(s)
	case t.Field == 0 && a.want != nil && (len(a.args) == 0 || !a.args[0].Implicit):
		if g.Params+g.Indices == 0 && e.Costly(a.want) {
			break // the constructor knows its own type, and the comparison is the kernel's
		}
		// The usual case: the expected type has the parameters.
		if data, args := meta.Datatype(e.M.Force(a.want)); data == g && resolve.ExplicitCount(a.args) == inspect.ExplicitFields(t.Con) {
			s.tele.Over(t.Con.Type, nil, args[:data.Params])
			s.conformed = data.Indices == 0
			return e.arguments(s)
		}
	}
	s.params = g.Params
	s.tele.Over(e.FullType(t), nil, nil)
	e.passUnseen(s, given)
	return e.arguments(s)
}

func (e *Elaborator) passUnseen(s *spine, given []core.Value) {
	for _, v := range given {
		s.tele.Next(e.M)
		s.terms = append(s.terms, e.Later(s.c, v))
		s.tele.Push(v)
	}
}

// spine is a call whose function is known.
type spine struct {
	call
	scope.Target
	fun       core.Term // nil for a constructor or a field
	tele      core.Telescope
	terms     []core.Term
	params    int  // how many of terms are a datatype's parameters
	conformed bool // the result is known to have the wanted type
	// instances are the arguments of a class's type that the rest of the type does not mention.
	instances []*meta.Unknown
	mark      uint // of the stack of spines, below it
}

// arguments elaborates the arguments from left to right, and then compares the result with what is wanted.
func (e *Elaborator) arguments(s *spine) (core.Term, core.Value) {
	t, typ := e.eachArgument(s)
	e.spines.Rewind(s.mark)
	return t, typ
}

func (e *Elaborator) eachArgument(s *spine) (core.Term, core.Value) {
	m, c := e.M, s.c
	args := s.args
	// written says that the next binder, if there is one, stands in the type as it is.
	for written := s.Con != nil && (s.Con.Fields > 0 || !s.conformed); ; {
		if len(args) == 0 && !written {
			if s.conformed {
				break
			}
			rest := s.tele.Rest(m)
			if s.tele.OverValue(rest); e.asPi(rest) == nil {
				break
			}
		}
		pi := s.tele.Next(m)
		if len(args) == 0 && (pi == nil || !pi.Implicit) {
			break
		}
		if pi == nil {
			return e.overApplied(s, args)
		}
		if _, written = pi.Cod.(*core.Pi); s.terms == nil {
			s.terms = e.Made.List(len(args) + leadingImplicits(pi))[:0]
		}
		dom := s.tele.Domain(m)
		if dom == core.Value(resolve.AnySort) {
			dom = e.NewSort(c, s.x.Span())
		}
		if pi.Implicit && (len(args) == 0 || !args[0].Implicit || args[0].Name.Name != "" && args[0].Name.Name != pi.Name) {
			n := e.implicit(s, pi.Name, dom)
			if e.bindsInstance(pi) {
				e.expectInstance(s, pi, n)
			}
			if s.terms = append(s.terms, &n.Hole); s.Field > 0 && len(s.terms) == s.params+1 {
				s.terms[s.params] = e.Typed(c, &n.Hole, dom)
			}
			s.tele.Push(&n.Var)
			continue
		}
		if args[0].Implicit && !pi.Implicit {
			e.strayImplicit(s, args[:1])
			return e.brokenCall(&call{c: c, args: args})
		}
		if s.Con != nil && s.Field == 0 && !pi.Implicit && !e.lookAhead(s, len(args)) {
			return e.brokenCall(&call{c: c, args: args})
		}
		var t core.Term
		if len(s.terms) < s.params { // no term keeps the parameters of a datatype
			e.Unseen(func() { t = e.Check(c, args[0].X, dom) })
		} else {
			t = e.Check(c, args[0].X, dom)
		}
		if s.Field > 0 && len(s.terms) == s.params {
			t = e.Typed(c, t, dom)
		}
		s.terms, args = append(s.terms, t), args[1:]
		s.tele.Push(m.Lazy(t, c.Env))
	}
	if s.literal != nil && !e.Hasty {
		if e.LiteralTypes == nil {
			e.LiteralTypes = map[diag.Span]core.Value{}
		}
		e.LiteralTypes[s.x.Span()] = s.tele.Rest(m)
	}
	t, typ := e.assemble(s), s.want
	if !s.conformed {
		t, typ = e.conform(c, s.x, t, s.tele.Rest(m), s.want)
	}
	for _, n := range s.instances {
		e.seek(n, true)
	}
	return t, typ
}

// strayImplicit reports the first of args, which is in braces where an explicit argument is expected.
func (e *Elaborator) strayImplicit(s *spine, args []syntax.Arg) {
	var whole core.Term
	if s.Global != nil {
		whole = e.FullType(s.Target)
	}
	e.StrayImplicit(s.c, e.DescribeCall(s.c, s.call.fun, args).Args[0], s.tele.Rest(e.M), whole)
}

func leadingImplicits(pi *core.Pi) (n int) {
	for ok := true; ok && pi.Implicit; pi, ok = pi.Cod.(*core.Pi) {
		n++
	}
	return n
}

// implicit makes the metavariable for an argument that is left out.
func (e *Elaborator) implicit(s *spine, name string, typ core.Value) *meta.Unknown {
	n := e.NewUnknown(s.c, meta.Implicit, name, s.x.Span(), typ)
	n.Source, n.Literal = s.call.fun, s.literal != nil
	return n
}

// lookAhead compares a constructor's result with the wanted type before its explicit fields are
// elaborated, if it does not depend on them; so the indices flow inwards. It reports false on an error.
func (e *Elaborator) lookAhead(s *spine, left int) bool {
	if s.conformed || s.want == nil || len(s.terms)-s.params+left != s.Con.Fields || !e.independent(s.Con) {
		return true
	}
	ahead := s.tele
	for range left {
		ahead.Next(e.M)
		ahead.Push(core.Nat)
	}
	s.conformed = true
	return e.Unify(s.c, s.x, ahead.Rest(e.M), s.want)
}

// assemble returns the term of a call whose arguments are elaborated.
func (e *Elaborator) assemble(s *spine) core.Term {
	given := s.terms[min(s.params, len(s.terms)):]
	switch {
	case s.Global == scope.LevelSuc && len(given) == 1:
		return build.Successor(given[0])
	case s.Global == scope.LevelMax && len(given) == 2:
		return &core.LevelMax{A: given[0], B: given[1]}
	case s.Global == scope.LevelSuc || s.Global == scope.LevelMax:
		return e.ErrorTerm(s.c, diag.Universe, s.x.Span(), fmt.Sprintf("`%s` needs all its arguments", s.Global.Name), message.LevelRule)
	case s.Con == nil:
		if len(given) == 0 && !slices.Contains(e.Group, s.Global) {
			return s.fun
		}
		return e.Made.App(s.fun, given, core.Pos(s.x.Span()))
	case s.Field > 0 && len(given) > 0:
		return meta.Apply(&core.Proj{Of: given[0], Con: s.Con, Field: s.Field - 1}, given[1:])
	case s.Field == 0 && len(given) == s.Con.Fields && s.Global != core.Nat:
		return e.Made.Con(s.Con, given)
	case s.Field == 0 && len(given) == s.Con.Fields:
		return build.Construct(s.Con, given)
	case len(s.terms) == 0 && s.want != nil:
		return e.asFunction(s.Target)
	}
	return meta.Apply(&core.Ann{Term: e.asFunction(s.Target), Type: e.FullType(s.Target)}, s.terms)
}

// overApplied handles arguments for which the type so far has no binder, or none yet.
func (e *Elaborator) overApplied(s *spine, args []syntax.Arg) (core.Term, core.Value) {
	c, typ := s.c, s.tele.Rest(e.M)
	rest := &call{c: c, x: s.x, fun: s.call.fun, args: args, want: s.want}
	if forced := e.M.Force(typ); meta.Blocker(forced) == nil || meta.Blocker(forced).Kind == meta.Broken {
		if meta.Blocker(forced) == nil && !e.Excused(forced) {
			e.TooManyArguments(c, e.DescribeCall(c, s.call.fun, s.args), len(s.args)-len(args), typ)
		}
		return e.brokenCall(rest)
	}
	fun := e.Typed(c, e.assemble(s), typ)
	if rest.want == nil {
		rest.want = e.NewType(c, s.x.Span())
	}
	return e.whenKnown(c, rest.fun.Span(), rest.want, meta.StructureTier, "this function", func(force bool) core.Term {
		if e.IsFlexible(e.M.Force(typ)) && force {
			dom := e.NewUnknown(c, meta.TermType, "", args[0].X.Span(), nil)
			inner, _ := c.Hidden("x", &dom.Var, nil)
			cod := e.NewUnknown(inner, meta.TermType, "", rest.x.Span(), nil)
			pi := &core.Pi{Name: cmp.Or(args[0].Name.Name, "x"), Implicit: args[0].Implicit, Dom: &dom.Hole, Cod: &cod.Hole}
			e.Unify(c, rest.fun, typ, e.M.Eval(pi, c.Env))
		}
		if e.Wait(meta.Blocker(e.M.Force(typ))) {
			return nil
		}
		t, _ := e.applyTerm(rest, fun, typ)
		return t
	}), rest.want
}

// asFunction returns a constructor or a field as a function of its full type.
func (e *Elaborator) asFunction(t scope.Target) core.Term {
	arity, body := 1, core.Term(&core.Proj{Of: core.Index(0), Con: t.Con, Field: t.Field - 1})
	if t.Field == 0 {
		arity, body = t.Con.Fields, build.Construct(t.Con, build.Variables(t.Con.Fields, 0))
	}
	pis := make([]core.Pi, t.Global.Params+arity)
	typ := e.FullType(t)
	for i := range pis {
		pi := typ.(*core.Pi)
		pis[i].Implicit, typ = pi.Implicit, pi.Cod
	}
	return build.Abstract(pis, body)
}

// FieldFunction implements by.Terms.
func (e *Elaborator) FieldFunction(t scope.Target) core.Term { return e.asFunction(t) }

// General implements by.Terms.
func (e *Elaborator) General(c meta.Context, x syntax.Expr) (t core.Term, typ core.Value) {
	e.Unseen(func() { // the solver may not use it
		if dot, ok := x.(*syntax.Dot); ok {
			if _, isName := e.QualifiedName(c, dot); !isName {
				t, typ = e.field(c, dot)
				return
			}
		}
		t, typ = e.Infer(c, x)
	})
	return t, typ
}
