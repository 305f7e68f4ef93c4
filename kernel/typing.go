package kernel

import (
	"delc/internal/core"
	"delc/termination"
	"delc/unify"
)

// checker holds the state of one group. A context is a core.Env of variables with types.
// A term is evaluated only after it has been checked.
type checker struct {
	m     *core.Machine
	decl  *core.Global
	con   *core.Constructor
	field int
	open  map[*core.Global]*function // the group

	assumptions []*core.Global
	assumed     map[*core.Global]bool

	caller  function
	created int
	local   map[*core.Var]*function // the variables that name a fix
	pending []*function             // the fixes whose termination is open
	frozen  map[*core.Fix]int
	calls   []termination.Call
	places  []Call              // of calls
	matches []termination.Match // of the enclosing branches, and of lambdas applied in place

	advisory bool // see advice.go
	sites    map[core.Term]Site
}

// check implements Γ ⊢ t ⇐ want. tail says that t is the result of c.caller,
// so that a Lam there binds another of its parameters.
func (c *checker) check(t core.Term, want core.Value, env *core.Env, tail bool) {
	if c.m.Tick(); c.m.Descend() {
		core.OnNewStack(func() bool { c.check(t, want, env, tail); return true })
	} else if want == core.Value(core.LevelType) {
		c.checkLevel(t, env)
	} else {
		c.checkTerm(t, want, env, tail)
	}
	c.m.Ascend()
}

func (c *checker) checkTerm(t core.Term, want core.Value, env *core.Env, tail bool) {
	switch t := t.(type) {
	case *core.Lam:
		c.checkLam(t, want, env, tail, nil)
	case *core.Con:
		c.checkCon(t, want, env)
	case *core.Let:
		inner, fn := c.bindLet(t, env)
		c.check(t.Body, want, inner, tail)
		c.endLet(fn, env)
	case *core.Elim:
		c.checkElim(t, want, env, tail)
	case *core.Fix:
		c.enter(c.checkFix(t, want, env), env, tail, core.Lambdas(t.Body))
	default:
		c.require(c.m.Conv(c.inferResult(t, env, tail), want), Mismatch, "a term does not have the expected type")
	}
}

// inferResult is infer. If the caller's result is (\xs. u : A) args, as after a rewrite, then u is its
// result too, just as under a let.
func (c *checker) inferResult(t core.Term, env *core.Env, tail bool) core.Value {
	if app, ok := t.(*core.App); ok && tail && appliedInPlace(app) {
		return c.inferInPlace(app, env, true)
	}
	return c.infer(t, env)
}

func appliedInPlace(t *core.App) bool {
	fun, ok := t.Fun.(*core.Ann)
	return ok && core.Lambdas(fun.Term) >= len(t.Args)
}

// inferInPlace is rule App for lambdas that are applied in place.
func (c *checker) inferInPlace(t *core.App, env *core.Env, tail bool) core.Value {
	fun := t.Fun.(*core.Ann)
	c.sortOf(fun.Type, env)
	typ := c.m.Eval(fun.Type, env)
	var tele core.Telescope
	tele.OverValue(typ)
	typed, given := c.m.Vars(len(t.Args))
	c.checkArgs(&tele, t.Args, env, typed)
	c.checkLam(fun.Term, typ, env, tail, given)
	return tele.Rest(c.m)
}

// checkLam implements rule Lam, for a run of lambdas. The first of them are given
// arguments already, and so bind no parameters.
//
//	Γ, x : A ⊢ t ⇐ B
//	-------------------------
//	Γ ⊢ \x. t ⇐ (x : A) -> B
func (c *checker) checkLam(t core.Term, want core.Value, env *core.Env, tail bool, given []core.Value) {
	params, matches := c.caller.params, len(c.matches)
	vars, vals := c.m.Vars(core.Lambdas(t))
	var tele core.Telescope
	tele.OverValue(want)
	for i := range vars {
		lam := t.(*core.Lam)
		c.require(tele.Next(c.m) != nil, Mismatch, "a function stands where none is expected")
		vars[i] = core.Var{Name: lam.Name, Type: tele.Domain(c.m), Depth: int32(env.Len() + i)}
		t = lam.Body
		tele.Push(vals[i])
	}
	for i, arg := range given {
		c.matches = append(c.matches, termination.Match{Value: arg, Pattern: vals[i]})
	}
	if tail && len(params) == 0 {
		c.caller.params = vals[len(given):]
	} else if tail {
		c.caller.params = append(params[:len(params):len(params)], vals[len(given):]...)
	}
	c.check(t, tele.Rest(c.m), c.m.Push(env, vals...), tail)
	c.caller.params, c.matches = params, c.matches[:matches]
}

// datatype returns the complete datatype that typ computes to, and its arguments.
func (c *checker) datatype(typ core.Value) (*core.Global, []core.Value) {
	head, args := core.Spine(c.m.Force(typ))
	data, _ := head.(*core.Global)
	c.require(data != nil && data.Kind == core.Datatype && data != core.LevelType, Mismatch, "a datatype is expected")
	// Otherwise a datatype could be judged empty before its constructors exist.
	c.require(c.open[data] == nil, Coverage, "a datatype is used before its group is complete")
	return data, args
}

func (c *checker) constructorOf(data *core.Global, con *core.Constructor) {
	c.require(con != nil && con.Tag >= 0 && con.Tag < len(data.Cons) && data.Cons[con.Tag] == con && data != core.Nat,
		Mismatch, "a constructor is not of the expected datatype")
}

// checkCon implements rule Con.
//
//	c : (Δ) -> D ps is    Γ ⊢ as ⇐ Δ[qs/ps]    is[qs/ps, as/Δ] ≡ js
//	-----------------------------------------------------------------
//	                     Γ ⊢ c as ⇐ D qs js
func (c *checker) checkCon(t *core.Con, want core.Value, env *core.Env) {
	m := c.m
	data, args := c.datatype(want)
	c.constructorOf(data, t.Con)
	c.require(len(t.Fields) == t.Con.Fields, Malformed, "a constructor has the wrong number of fields")
	var tele core.Telescope
	tele.Over(t.Con.Type, nil, args[:data.Params])
	c.checkArgs(&tele, t.Fields, env, nil)
	if data.Indices > 0 {
		head, result := core.Spine(m.Force(tele.Rest(m)))
		c.require(head == core.Value(data), Mismatch, "a constructor's result does not compute here")
		for i := data.Params; i < len(args); i++ {
			c.require(m.Conv(result[i], args[i]), Mismatch, "a constructor's index is not the expected one")
		}
	}
}

// checkArgs implements rule App, for a list of arguments.
//
//	Γ ⊢ f ⇒ (x : A) -> B    Γ ⊢ a ⇐ A
//	----------------------------------
//	         Γ ⊢ f a ⇒ B[a/x]
//
// typed is nil, or has a variable for each argument, which is given its type and value.
func (c *checker) checkArgs(tele *core.Telescope, args []core.Term, env *core.Env, typed []core.Var) {
	for i, arg := range args {
		c.require(tele.Next(c.m) != nil, Mismatch, "what is applied is not a function")
		domain := tele.Domain(c.m)
		c.check(arg, domain, env, false)
		value := c.m.Lazy(arg, env)
		if tele.Push(value); typed != nil {
			typed[i].Type, typed[i].Def = domain, value
		}
	}
}

// bindLet implements the premises of rule Let. It also returns the fix that t names, if any.
func (c *checker) bindLet(t *core.Let, env *core.Env) (*core.Env, *function) {
	var typ core.Value
	var fn *function
	if t.Type == nil {
		typ = c.infer(t.Value, env)
	} else {
		if t.Type != core.Term(core.LevelType) { // a let may name a level
			c.sortOf(t.Type, env)
		}
		typ = c.m.Eval(t.Type, env)
		if fix, ok := t.Value.(*core.Fix); ok && typ != core.Value(core.LevelType) { // no fix is a level
			fn = c.checkFix(fix, typ, env)
		} else {
			c.check(t.Value, typ, env, false)
		}
	}
	inner, x := c.m.Bind(env, t.Name, typ, c.m.Lazy(t.Value, env))
	if fn != nil {
		c.local[x], fn.called = fn, false
	}
	return inner, fn
}

// checkElim implements rule Elim. Each constructor is unified with the scrutinee: if that is
// solved, its branch is checked with what was learnt; if it is impossible, it has none.
func (c *checker) checkElim(t *core.Elim, want core.Value, env *core.Env, tail bool) {
	m := c.m
	s := unify.Scrutinee{Env: env, Width: t.Width, Plain: t.Plain}
	s.Data, s.Args = c.datatype(c.infer(t.Scrut, env))
	c.require(t.Data == s.Data && len(t.Branches) == len(s.Data.Cons), Malformed, "an elim is on another datatype")
	c.require(t.Width.IsZero() != (s.Data == core.Nat), Malformed, "an elim has the wrong width")
	s.Value = m.Lazy(t.Scrut, env)
	c.survey(t, want, env)
	outer := m.Scope()
	for tag, branch := range t.Branches {
		m.Tick()
		match := s.Match(m, tag, branch.Names)
		c.require(match.Outcome != unify.Stuck, Index, "an equation between indices is stuck")
		if match.Outcome == unify.Impossible {
			c.require(branch.Body == nil, Malformed, "an impossible constructor has a branch")
		} else {
			c.require(branch.Body != nil, Coverage, "a possible constructor has no branch")
			c.matches = append(c.matches, termination.Match{Value: s.Value, Pattern: match.Pattern})
			c.check(branch.Body, want, match.Env, tail)
			c.matches = c.matches[:len(c.matches)-1]
		}
		m.Enter(outer)
	}
}

// infer implements Γ ⊢ t ⇒ A.
func (c *checker) infer(t core.Term, env *core.Env) core.Value {
	return core.Nested(c.m, (*checker).inferTerm, c, t, env)
}

func (c *checker) inferTerm(t core.Term, env *core.Env) core.Value {
	m := c.m
	m.Tick()
	switch t := t.(type) {
	case core.Index:
		x := c.variable(t, env)
		c.call(c.local[x], &core.App{}, nil, env)
		return x.Type
	case *core.Global:
		return c.inferApp(&core.App{Fun: t}, env)
	case *core.App:
		if appliedInPlace(t) {
			return c.inferInPlace(t, env, false)
		}
		return c.inferApp(t, env)
	case *core.Sort, *core.Pi:
		return &core.SortVal{Level: c.levelOf(t, env)}
	case *core.Num:
		if t.Base != nil {
			c.check(t.Base, core.Nat, env, false)
		}
		return core.Nat
	case *core.Proj:
		return c.inferProj(t, env)
	case *core.Ann:
		c.sortOf(t.Type, env)
		typ := m.Eval(t.Type, env)
		c.check(t.Term, typ, env, false)
		return typ
	case *core.Let:
		inner, fn := c.bindLet(t, env)
		typ := c.infer(t.Body, inner)
		c.endLet(fn, env)
		return typ
	}
	c.fail(Malformed, "a term is missing, is a metavariable, or needs an expected type")
	return nil
}

func (c *checker) variable(i core.Index, env *core.Env) *core.Var {
	c.require(i >= 0 && int(i) < env.Len(), Malformed, "a variable is out of scope")
	return env.At(i).(*core.Var)
}

func (c *checker) inferApp(t *core.App, env *core.Env) core.Value {
	var tele core.Telescope
	var callee *function
	args := t.Args
	switch f := t.Fun.(type) {
	case *core.Global:
		switch {
		case f == core.Eq:
			return c.inferEq(args, env)
		case f == core.LevelType:
			c.fail(Universe, "Level is only the type of an argument or of a parameter")
		case f.Kind == core.Undef:
			tele.OverValue(c.inferUndef(f, args, env))
			args = args[1:]
		default:
			c.use(f)
			tele.Over(f.Type, nil, nil)
			if f.Kind != core.Datatype {
				callee = c.open[f]
			}
		}
	case core.Index:
		x := c.variable(f, env)
		tele.OverValue(x.Type)
		callee = c.local[x]
	case *core.Ann:
		fix, ok := f.Term.(*core.Fix)
		if !ok {
			tele.OverValue(c.infer(f, env))
			break
		}
		c.sortOf(f.Type, env)
		typ := c.m.Eval(f.Type, env)
		tele.OverValue(typ)
		callee = c.checkFix(fix, typ, env)
	default:
		tele.OverValue(c.infer(f, env))
	}
	var typed []core.Var
	var values []core.Value
	if callee != nil {
		typed, values = c.m.Vars(len(args))
	}
	c.checkArgs(&tele, args, env, typed)
	c.call(callee, t, values, env)
	return tele.Rest(c.m)
}

// inferEq implements rule Eq.
//
//	Γ ⊢ A ⇒ Set l    Γ ⊢ x ⇐ A    Γ ⊢ y ⇐ A
//	-----------------------------------------
//	            Γ ⊢ x = y ⇒ Set l
func (c *checker) inferEq(args []core.Term, env *core.Env) core.Value {
	c.require(len(args) == 3, Malformed, "an equation has a type and two sides")
	level := c.levelOf(args[0], env)
	typ := c.m.Eval(args[0], env)
	c.check(args[1], typ, env, false)
	c.check(args[2], typ, env, false)
	return &core.SortVal{Level: level}
}

// inferProj implements rule Proj: the type of a field, with the earlier fields projected too.
func (c *checker) inferProj(t *core.Proj, env *core.Env) core.Value {
	data, args := c.datatype(c.infer(t.Of, env))
	c.constructorOf(data, t.Con)
	c.require(data.Record && t.Field >= 0 && t.Field < t.Con.Fields, Mismatch, "there is no such field")
	return c.m.FieldType(c.m.Lazy(t.Of, env), t.Con, args, t.Field)
}

// inferUndef returns the type that an admitted term claims, and counts it as an assumption.
func (c *checker) inferUndef(g *core.Global, args []core.Term, env *core.Env) core.Value {
	c.require(len(args) > 0, Malformed, "an undef lacks its type")
	c.sortOf(args[0], env)
	if !c.advisory {
		if sealOf(g).owner == nil {
			g.Seal = &seal{owner: g, assumptions: []*core.Global{g}}
		}
		c.assume(g)
	}
	return c.m.Eval(args[0], env)
}
