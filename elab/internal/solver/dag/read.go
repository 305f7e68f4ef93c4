package dag

import (
	"slices"

	"delc/internal/core"
	"delc/kernel"
)

// Read returns a value as a term, folded as it is, or nil if it cannot. typ is its type;
// it may be nil for a type, a call or a variable.
func (b *Book) Read(v core.Value, typ *Term) *Term {
	return b.read(v, func() *Term { return typ })
}

func untyped() *Term { return nil }

// read asks for the type only if the value does not tell it.
func (b *Book) read(v core.Value, typ func() *Term) *Term {
	v = b.M.Peel(v)
	if t := b.known[v]; t != nil {
		return t
	}
	b.Spend(2 * visitCost)
	t := b.readParts(v, typ)
	if t == nil {
		t = b.lifted(v)
	}
	if _, number := v.(*core.NumVal); t != nil && !number {
		b.known[v] = t
	}
	return t
}

func (b *Book) readParts(v core.Value, typ func() *Term) *Term {
	m := b.M
	switch v := v.(type) {
	case *core.Global:
		if v.Kind == core.Undef {
			return nil
		}
		return b.Const(v)
	case *core.Var:
		return b.readVariable(v, typ)
	case *core.NumVal:
		if v.Base == nil {
			return b.Num(v.N, nil)
		}
		if base := b.Read(v.Base, b.Nat); base != nil {
			return b.Num(v.N, base)
		}
	case *core.MaxVal:
		if k, l := b.Read(v.A, b.Level), b.Read(v.B, b.Level); k != nil && l != nil {
			return b.max(k, l)
		}
	case *core.SortVal:
		if level := b.Read(v.Level, b.Level); level != nil {
			return b.sort(level)
		}
	case *core.PiVal:
		return b.readPi(v)
	case *core.Closure:
		if pi := b.shape(typ); pi != nil && pi.Kind == Pi {
			x := b.Fresh(v.Lam.Name, pi.Parts[0])
			if body := b.read(m.Under(v.Lam.Body, v.Env, x.value), func() *Term { return b.Instantiate(pi.Parts[1], x) }); body != nil {
				return b.Function(x, body)
			}
		}
	case *core.ConVal:
		if data := b.shape(typ); data != nil && data.Datatype() == v.Con.Data {
			return b.readArgs(b.Construct(v.Con, data.Args()[:v.Con.Data.Params]...), v.Fields)
		}
	case *core.Field:
		if of := b.read(v.Of, untyped); of != nil {
			return b.Proj(of, v.Con, v.Field)
		}
		return b.readNext(v, typ)
	case *core.Call:
		if head := b.read(v.Head, untyped); head != nil {
			return b.readArgs(head, append(make([]core.Value, 0, usualParts), v.Args...))
		}
		return b.readNext(v, typ)
	case *core.Case:
		return b.readCase(v, typ)
	case *core.Instance:
		return b.readNext(v, typ)
	}
	return nil
}

// binders reads the run of binders at the head of a type, and what is under them. It makes a variable of the given kind for each.
func (b *Book) binders(typ core.Term, env *core.Env, kind Kind) (vars []*Term, rest *Term) {
	for pi, ok := typ.(*core.Pi); ok; pi, ok = typ.(*core.Pi) {
		value := b.M.Eval(pi.Dom, env)
		dom := b.Read(value, nil)
		if dom == nil {
			return nil, nil
		}
		x := b.freshOf(pi.Name, dom, value)
		if x.Implicit = pi.Implicit; kind == Hole {
			x.Kind, x.Index, x.flags = Hole, len(vars), hasVar|hasHole
		}
		vars, env, typ = append(vars, x), env.Push(x.value), pi.Cod
	}
	return vars, b.Read(b.M.Eval(typ, env), nil)
}

func (b *Book) readPi(v *core.PiVal) *Term {
	if t := b.plain(v.Pi, 0); t != nil {
		return t
	}
	vars, t := b.binders(v.Pi, v.Env, Var)
	if t == nil {
		return nil
	}
	t = b.abstracted(t, vars)
	for i, x := range slices.Backward(vars) {
		t = b.intern(node{Kind: Pi, Name: x.Name, Implicit: x.Implicit}, b.abstracted(x.typ, vars[:i]), t)
	}
	return t
}

// plain copies a part of a closed type, under depth binders, if it is made of names alone, as most signatures are. Else it returns nil.
func (b *Book) plain(t core.Term, depth int) *Term {
	parts := make([]*Term, 0, usualParts)
	ok := true
	switch t := t.(type) {
	case core.Index:
		if int(t) < depth {
			return b.bound(int(t))
		}
		return nil
	case *core.Global:
		if t.Kind == core.Undef {
			return nil
		}
		return b.Const(t)
	case *core.Pi, *core.App, *core.Sort, *core.LevelMax, *core.Num:
		core.Children(t, func(part *core.Term, binders int) {
			if ok {
				parts = append(parts, b.plain(*part, depth+binders))
				ok = parts[len(parts)-1] != nil
			}
		})
	default:
		ok = false
	}
	if !ok {
		return nil
	}
	switch t := t.(type) {
	case *core.Pi:
		return b.intern(node{Kind: Pi, Name: t.Name, Implicit: t.Implicit}, parts...)
	case *core.App:
		return b.App(parts[0], parts[1:]...)
	case *core.Sort:
		return b.sort(parts[0])
	case *core.Num:
		return b.Num(t.N, append(parts, nil)[0])
	}
	return b.max(parts[0], parts[1])
}

// Statement returns holes for the binders at the head of a declaration's type, and what is under them.
func (b *Book) Statement(g *core.Global) (holes []*Term, rest *Term) {
	holes, rest = b.binders(g.Type, nil, Hole)
	return holes, must(rest)
}

func (b *Book) shape(typ func() *Term) *Term {
	if t := typ(); t != nil {
		return b.Whnf(t)
	}
	return nil
}

func (b *Book) readNext(v core.Value, typ func() *Term) *Term {
	if next := b.M.Step(v); next != v {
		return b.read(next, typ)
	}
	return nil
}

// readVariable reads a variable that the Book has not made or met.
func (b *Book) readVariable(x *core.Var, typ func() *Term) *Term {
	defined := x.Def != nil
	if defined && x.Learnt() && b.M.Scope() != b.base { // perhaps only by the search
		scope := b.M.Scope()
		b.M.Enter(b.base)
		defined = x.Def != nil
		b.M.Enter(scope)
	}
	switch {
	case defined && x.Type != nil:
		return b.read(x.Def, func() *Term { return b.Read(x.Type, nil) })
	case defined:
		return b.read(x.Def, typ)
	case x.Meta != nil || x.Type == nil || x.Depth < 0:
		return nil
	}
	return b.variableFor(x, nil)
}

func (b *Book) readArgs(f *Term, values []core.Value) *Term {
	args := slices.Grow(make([]*Term, 0, usualParts), len(values))[:len(values)]
	for i, v := range values {
		args[i] = b.read(v, func() *Term {
			if f.Global == core.Eq && f.Kind == Const {
				return args[0] // which is nil for the type itself
			}
			return b.Domain(b.App(f, args[:i]...))
		})
		if args[i] == nil {
			return nil
		}
	}
	return b.App(f, args...)
}

// readCase reads a stuck elim in place, provided that it checks there without refining anything.
func (b *Book) readCase(v *core.Case, typ func() *Term) *Term {
	e := v.Elim
	scrut := b.read(v.Scrut, func() *Term {
		if e.Data.Params+e.Data.Indices == 0 {
			return b.Const(e.Data)
		}
		return nil
	})
	if scrut == nil || e.Data.Indices > 0 || e.Data.Record {
		return b.readNext(v, typ)
	}
	if _, _, ok := b.Select(scrut, e.Width); ok {
		return b.readNext(v, typ)
	}
	result, of := typ(), b.Whnf(b.TypeOf(scrut))
	if result == nil || of.Datatype() != e.Data {
		return b.readNext(v, typ)
	}
	parts := []*Term{result, scrut}
	for tag, branch := range e.Branches {
		if branch.Body == nil {
			return b.readNext(v, typ)
		}
		fields := b.Fields(e.Data.Cons[tag], of)
		values := make([]core.Value, len(fields))
		for i, x := range fields {
			values[i] = x.value
		}
		var body *Term
		Attempt(func() { body = b.Read(b.M.Under(branch.Body, v.Env, values...), result) }) // it may be ill-typed
		if body == nil {
			return b.readNext(v, typ)
		}
		for _, x := range slices.Backward(fields) {
			body = b.Function(x, body)
		}
		parts = append(parts, body)
	}
	t := b.elim(e.Data, e.Width, parts)
	if _, call := e.Scrut.(*core.App); !e.Plain && !call && !b.WellTyped(t) {
		return b.readNext(v, typ)
	}
	return t
}

// Fields returns new variables for the fields of a constructor of the datatype typ.
func (b *Book) Fields(con *core.Constructor, typ *Term) []*Term {
	if con.Data == core.Nat && con.Fields > 0 {
		return []*Term{b.Fresh("n", b.Nat)}
	}
	fields := make([]*Term, con.Fields)
	if len(fields) > 0 {
		rest := b.TypeOf(b.Construct(con, typ.Args()[:con.Data.Params]...))
		for i := range fields {
			fields[i], rest = b.Open(rest)
		}
	}
	return fields
}

// WellTyped asks the kernel's rules about a term.
func (b *Book) WellTyped(t *Term) bool {
	ok, known := b.checked[t]
	if !known {
		statement := b.Eq(b.TypeOf(t), t, t)
		w := b.write(b.Forall(b.Variables(statement), statement))
		if ok = len(w.free) == 0; ok {
			ok = kernel.SurveyType(b.M, w.term, nil, nil) == nil
		}
		b.checked[t] = ok
	}
	return ok
}

// lifted reads a local recursive function, or an elim that refines something, as the elaborator reads it back:
// as a call of a closed function of what it has captured. That function is a Const without a declaration.
func (b *Book) lifted(v core.Value) *Term {
	m := b.M
	switch v.(type) {
	case *core.FixVal, *core.Case:
	default:
		return nil
	}
	if b.goal.Host == nil {
		return nil
	}
	// In a context of their own, the variables cannot be taken for those among which v was written.
	var env *core.Env
	seen := map[*core.Var]bool{}
	captured := core.Occurrence{M: m, Wanted: func(v core.Value) bool {
		if x, ok := v.(*core.Var); ok && x.Meta == nil && x.Depth >= 0 && !seen[x] {
			env, seen[x] = env.Push(x), true
		}
		return false
	}}
	captured.In(v)
	quoted := b.quoteAmong(env, v)
	var args []core.Value
	if app, ok := quoted.(*core.App); ok {
		for _, arg := range app.Args {
			args = append(args, m.Eval(arg, env))
		}
		quoted = app.Fun
	}
	function, ok := quoted.(*core.Ann)
	if !ok || len(m.Free(function)) > 0 {
		return nil
	}
	if b.leaves[function] == nil {
		typ := b.Read(m.Eval(function.Type, nil), nil)
		if typ == nil {
			return nil
		}
		t := b.add(Const, "_")
		t.typ, t.value, t.closed, b.leaves[function] = typ, m.Eval(function, nil), function, t
	}
	// In a branch of a stuck elim, the function relies on what that branch learns, and v does not.
	same := false
	if b.briefly(func() { same = m.Conv(core.Apply(b.leaves[function].value, args...), v) }); !same {
		return nil
	}
	return b.readArgs(b.leaves[function], args)
}

// quoteAmong reads v back in a context of variables that have their places there only meanwhile.
func (b *Book) quoteAmong(env *core.Env, v core.Value) core.Term {
	for i := range core.Index(env.Len()) {
		x := env.At(i).(*core.Var)
		defer func(depth int32) { x.Depth = depth }(x.Depth)
		x.Depth = int32(env.Len()-1) - int32(i)
	}
	return b.goal.Quote(env, v)
}
