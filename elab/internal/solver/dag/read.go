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
		if dom := b.Read(m.Eval(v.Pi.Dom, v.Env), nil); dom != nil {
			x := b.Fresh(v.Pi.Name, dom)
			if cod := b.Read(m.Under(v.Pi.Cod, v.Env, x.value), nil); cod != nil {
				return b.intern(Term{Kind: Pi, Name: v.Pi.Name, Implicit: v.Pi.Implicit}, dom, b.abstracted(cod, []*Term{x}))
			}
		}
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
			return b.readArgs(head, slices.Clone(v.Args))
		}
		return b.readNext(v, typ)
	case *core.Case:
		return b.readCase(v, typ)
	case *core.Instance:
		return b.readNext(v, typ)
	}
	return nil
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
	args := make([]*Term, len(values))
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
		b.leaf(function, Term{Kind: Const, Name: "_", typ: typ, value: m.Eval(function, nil), closed: function})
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

// Value returns a term as a value.
func (b *Book) Value(t *Term) core.Value {
	if t.value != nil {
		return t.value
	}
	values := func(terms []*Term) []core.Value {
		vals := make([]core.Value, len(terms))
		for i, t := range terms {
			vals[i] = b.Value(t)
		}
		return vals
	}
	b.Spend(makeCost)
	switch con, fields := t.Constructor(); {
	case con != nil:
		t.value = &core.ConVal{Con: con, Fields: values(fields)}
	case t.Kind == Num && t.Base() == nil:
		t.value = core.Numeral(t.N)
	case t.Kind == Num:
		t.value = core.Successors(t.N, b.Value(t.Base()))
	case t.Kind == App:
		t.value = core.Apply(b.Value(t.Parts[0]), values(t.Args())...)
	case t.Kind == Proj:
		t.value = &core.Field{Of: b.Value(t.Parts[0]), Con: t.Con, Field: t.Index}
	default:
		w := b.write(t)
		vals := values(w.free)
		slices.Reverse(vals)
		t.value = b.M.Eval(w.term, (*core.Env)(nil).Push(vals...))
	}
	if b.known[t.value] == nil {
		b.known[t.value] = t
	}
	return t.value
}

// written is a term in core form. Its free variable i is free[i].
type written struct {
	term core.Term
	free []*Term
}

func (b *Book) write(t *Term) *written {
	if t.written == nil {
		w := &written{}
		w.term = b.core(t, 0, w)
		t.written = w
	}
	return t.written
}

func (b *Book) core(t *Term, depth int, w *written) core.Term {
	b.Spend(2 * visitCost)
	part := func(i int) core.Term { return b.core(t.Parts[i], depth+t.binders(i), w) }
	from := func(first int) []core.Term {
		terms := make([]core.Term, len(t.Parts)-first)
		for i := range terms {
			terms[i] = part(first + i)
		}
		return terms
	}
	switch t.Kind {
	case Bound:
		return core.Index(t.Index)
	case Con:
		return &core.Con{Con: t.Con}
	case Num:
		if t.Base() == nil {
			return &core.Num{N: t.N}
		}
		return &core.Num{N: t.N, Base: part(0)}
	case App:
		if con := t.Parts[0]; con.Kind == Con {
			return &core.Con{Con: con.Con, Fields: from(1 + con.Con.Data.Params)}
		}
		return &core.App{Fun: part(0), Args: from(1)}
	case Lam:
		return &core.Lam{Name: t.Name, Body: part(1)}
	case Pi:
		return &core.Pi{Name: t.Name, Implicit: t.Implicit, Dom: part(0), Cod: part(1)}
	case Sort:
		return &core.Sort{Level: part(0)}
	case Max:
		return &core.LevelMax{A: part(0), B: part(1)}
	case Proj:
		return &core.Proj{Of: part(0), Con: t.Con, Field: t.Index}
	case Case:
		elim := &core.Elim{Scrut: part(CaseScrut), Data: t.Global, Width: t.N, Plain: true}
		for tag, con := range t.Global.Cons {
			fields := make([]*Term, con.Fields)
			for i := range fields {
				fields[i] = b.bound(len(fields) - 1 - i)
			}
			body := b.App(b.shifted(t.Parts[CaseFirst+tag], len(fields)), fields...)
			elim.Branches = append(elim.Branches, core.Branch{Body: b.core(body, depth+len(fields), w)})
		}
		return &core.Ann{Term: elim, Type: part(CaseType)}
	}
	if t.Global != nil {
		return t.Global
	}
	if t.closed != nil {
		return t.closed
	}
	i := slices.Index(w.free, t)
	if i < 0 {
		i, w.free = len(w.free), append(w.free, t)
	}
	return core.Index(depth + i)
}
